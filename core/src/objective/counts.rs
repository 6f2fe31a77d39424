//! Link counts: Σ βₐ (xₐ − x̄ₐ)², or a robust loss in place of the square.

use super::screening::{self, Counter};
use super::{Evidence, Fit, ObjectiveTerm, Point, QuadraticModel, Residual, Weighting};
use crate::portable::ln_1p;
use crate::{Count, Result};

/// The scales, in standard deviations, at which each loss is 95% as efficient as the square on normal errors.
const HUBER_SCALE: f64 = 1.345;
const CAUCHY_SCALE: f64 = 2.385;
/// Huber's loss is convex, so it brings the matrix near before Cauchy's may give up on a count.
const HUBER_ITERATIONS: usize = 5;

/// What a miss costs.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize, schemars::JsonSchema,
)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Loss {
    /// Its square.
    #[default]
    Squared,
    /// Cauchy's loss, after the counts that the rest of the data predicts badly have lost their weight.
    Robust,
}

/// The term `counts`.
#[derive(Clone, Debug)]
pub struct Counts {
    ids: Vec<String>,
    residuals: Vec<Residual>,
    /// The share of its weight that the screening for broken counters has left each count.
    trust: Vec<f64>,
    loss: Loss,
    refits: usize,
}

impl Counts {
    /// The term for `counts`.
    pub fn new(counts: &[Count], weighting: Weighting, loss: Loss) -> Self {
        Self {
            ids: counts.iter().map(|count| count.id.clone()).collect(),
            residuals: counts.iter().map(|count| weighting.residual(count)).collect(),
            trust: vec![1.0; counts.len()],
            loss,
            refits: 0,
        }
    }

    /// The loss of a weighted `square`, and its derivative by that square.
    fn loss(&self, square: f64) -> (f64, f64) {
        match self.loss {
            Loss::Robust if !self.is_learning() => {
                let ratio = square / CAUCHY_SCALE.powi(2);
                (CAUCHY_SCALE.powi(2) * ln_1p(ratio), 1.0 / (1.0 + ratio))
            }
            Loss::Robust if square > HUBER_SCALE.powi(2) => {
                (HUBER_SCALE * (2.0 * square.sqrt() - HUBER_SCALE), HUBER_SCALE / square.sqrt())
            }
            _ => (square, 1.0),
        }
    }

    /// The loss of the count at `index`, and the share of its weight that acts at `point`.
    fn judge(&self, index: usize, point: Point<'_>) -> (f64, f64) {
        let (loss, slope) = self.loss(self.trust[index] * self.residuals[index].value(point));
        (loss, self.trust[index] * slope)
    }

    /// The counts that are among the `evidence`: their positions here, and what the screening needs of them.
    fn counters(&self, evidence: &dyn Evidence) -> (Vec<usize>, Vec<Counter>) {
        let (all, mut next) = (evidence.residuals(), 0);
        let own = self.model(evidence.point()).residuals.into_iter().enumerate();
        own.filter_map(|(index, residual)| {
            let row = next + all[next..].iter().position(|&other| *other == residual)?;
            next = row + 1;
            Some((
                index,
                Counter { row, vehicles: residual.target, variance: self.residuals[index].weight.recip() },
            ))
        })
        .unzip()
    }
}

impl ObjectiveTerm for Counts {
    fn name(&self) -> &str {
        "counts"
    }

    fn model(&self, point: Point<'_>) -> QuadraticModel {
        QuadraticModel::of_residuals(self.residuals.iter().enumerate().map(|(index, residual)| Residual {
            weight: residual.weight * self.judge(index, point).1,
            ..residual.clone()
        }))
    }

    fn value(&self, point: Point<'_>) -> f64 {
        (0..self.residuals.len()).map(|index| self.judge(index, point).0).sum()
    }

    fn is_learning(&self) -> bool {
        self.loss == Loss::Robust && self.refits <= HUBER_ITERATIONS
    }

    fn refit(&mut self, evidence: &dyn Evidence) -> Result<()> {
        let (indices, counters) = self.counters(evidence);
        if let Some(trust) = screening::trust(evidence, &counters)? {
            self.trust.fill(1.0);
            indices.into_iter().zip(trust).for_each(|(index, trust)| self.trust[index] = trust);
        }
        self.refits += 1;
        Ok(())
    }

    fn fit(&self, point: Point<'_>) -> Vec<Fit> {
        let fit = |(index, residual): (usize, &Residual)| Fit {
            influence: self.judge(index, point).1,
            ..Fit::new(&self.ids[index], residual.target, residual.modelled(point))
        };
        self.residuals.iter().enumerate().map(fit).collect()
    }
}
