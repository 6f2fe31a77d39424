//! Link counts whose variances are learned: those of the counters, and of the routes that pass them.

use super::{ErrorKind, Learned};
use crate::Count;
use crate::objective::{Fit, Loss, ObjectiveTerm, Point, QuadraticModel, Residual, Weighting};

/// The term `counts`, with `errors: learned`.
#[derive(Clone, Debug)]
pub struct LearnedCounts {
    counts: Vec<Count>,
    loss: Loss,
    /// Each at the weight that it has if its counter is sound.
    residuals: Vec<Residual>,
    /// The share of that weight that it is left.
    trust: Vec<f64>,
    /// The variances that were learned.
    sizes: Vec<(ErrorKind, f64)>,
}

impl LearnedCounts {
    /// The term for `counts`. One with a weight of its own keeps that as its counter's.
    pub fn new(counts: &[Count], loss: Loss) -> Self {
        let residuals = counts.iter().map(|count| Weighting::Dispersion(1.0).residual(count)).collect();
        Self { counts: counts.to_vec(), loss, residuals, trust: vec![1.0; counts.len()], sizes: Vec::new() }
    }

    pub(crate) fn counts(&self) -> &[Count] {
        &self.counts
    }

    pub(crate) fn loss(&self) -> Loss {
        self.loss
    }

    /// Takes the `sizes` of the errors, and the variance and trust of each count that has weight.
    pub(crate) fn set_learned(
        &mut self,
        sizes: Vec<(ErrorKind, f64)>,
        counts: impl Iterator<Item = (f64, f64)>,
    ) {
        let weighted = (0..self.counts.len()).filter(|&index| self.counts[index].reading.has_weight());
        for (index, (variance, trust)) in weighted.zip(counts) {
            (self.residuals[index].weight, self.trust[index]) = (variance.recip(), trust);
        }
        self.sizes = sizes;
    }
}

impl ObjectiveTerm for LearnedCounts {
    fn name(&self) -> &str {
        "counts"
    }

    fn model(&self, _point: Point<'_>) -> QuadraticModel {
        let trusted = |(residual, trust): (&Residual, &f64)| Residual {
            weight: residual.weight * trust,
            ..residual.clone()
        };
        QuadraticModel::of_residuals(self.residuals.iter().zip(&self.trust).map(trusted))
    }

    fn fit(&self, point: Point<'_>) -> Vec<Fit> {
        let fit = |(count, &influence): (&Count, &f64)| Fit {
            influence,
            ..Fit::new(&count.id, count.reading.value, count.modelled(point.flows))
        };
        self.counts.iter().zip(&self.trust).map(fit).collect()
    }

    fn learned(&self) -> Vec<(String, f64)> {
        self.sizes.iter().map(|(kind, variance)| (kind.name().to_owned(), variance.sqrt())).collect()
    }

    fn as_learned(&mut self) -> Option<Learned<'_>> {
        Some(Learned::Counts(self))
    }
}
