//! A prior whose cells err alone and in patterns, each kind by as much as the counts show.

use std::sync::Arc;

use super::{ErrorKind, Learned, Patterns, ScaledPatterns, Setting, Sizes};
use crate::PairId;
use crate::objective::{Factors, ObjectiveTerm, Point, PriorModel, QuadraticModel};
use crate::portable::{exp, ln};
use crate::vectors::add_scaled;

/// A cell that is emptied is taken to keep this share of its trips, so that its error is finite.
const LEAST_RATIO: f64 = 1e-6;

/// The ways in which a prior may be wrong. An error e is relative: see [`ratio`](Self::ratio).
#[derive(Debug)]
pub(crate) struct PriorErrors {
    pub centre: Vec<f64>,
    pub patterns: Arc<Patterns>,
    /// For each kind of error that a cell has alone, every cell's variance at a size of 1.
    pub own: Vec<(ErrorKind, Vec<f64>)>,
}

impl PriorErrors {
    /// The trips over the prior's at this `error`, and the derivative of that. A cell grows in
    /// proportion, and shrinks exponentially so that it never runs out.
    pub fn ratio(error: f64) -> (f64, f64) {
        if error < 0.0 { [exp(error).max(LEAST_RATIO); 2].into() } else { (1.0 + error, 1.0) }
    }

    fn error(ratio: f64) -> f64 {
        if ratio < 1.0 { ln(ratio.max(LEAST_RATIO)) } else { ratio - 1.0 }
    }

    /// The variance of each cell's own error.
    pub fn own_variances(&self, sizes: &Sizes) -> Vec<f64> {
        let mut variances = vec![0.0; self.centre.len()];
        self.own.iter().for_each(|(kind, shape)| add_scaled(&mut variances, sizes[*kind], shape));
        variances
    }
}

/// The term `learned_prior`.
#[derive(Clone, Debug)]
pub struct LearnedPrior {
    pub(crate) errors: Arc<PriorErrors>,
    pub(crate) sizes: Sizes,
    /// What those are divided by.
    pub(crate) strength: f64,
    /// The last trips that a calibration reached, and the value there. It knows the errors behind them,
    /// which otherwise take a long solve to find.
    pub(crate) reached: Option<(Vec<f64>, f64)>,
}

impl LearnedPrior {
    pub(crate) fn new(setting: &Setting<'_>, own_weights: &[(PairId, f64)]) -> Self {
        let (centre, mut patterns) = (setting.demand.trips().to_vec(), Patterns::new(setting));
        let (mut cells, mut small, mut stated) =
            (vec![1.0; centre.len()], smallness(setting), vec![0.0; centre.len()]);
        for &(pair, weight) in own_weights.iter().filter(|(_, weight)| *weight > 0.0) {
            let k = pair.index();
            patterns.exclude(pair);
            (cells[k], small[k], stated[k]) =
                (0.0, 0.0, (weight * centre[k] * centre[k]).recip().clamp(1e-100, 1e100));
        }
        let mut own =
            vec![(ErrorKind::Cells, cells), (ErrorKind::SmallCells, small), (ErrorKind::StatedCells, stated)];
        own.retain(|(_, shape)| shape.iter().any(|&variance| variance > 0.0));
        let errors = Arc::new(PriorErrors { centre, patterns: Arc::new(patterns), own });
        Self { errors, sizes: Sizes::usual(), strength: 1.0, reached: None }
    }
}

/// How many times each cell goes into the one that a typical trip of its layer is in.
fn smallness(setting: &Setting<'_>) -> Vec<f64> {
    let (demand, mut sums) = (setting.demand, vec![(0.0, 0.0); setting.traffic.layer_count()]);
    let cells = || demand.pairs().map(|pair| demand.layer(pair)).zip(demand.trips());
    cells().for_each(|(layer, trips)| sums[layer] = (sums[layer].0 + trips * trips, sums[layer].1 + trips));
    cells().map(|(layer, trips)| (sums[layer].0 / sums[layer].1 / trips).min(LEAST_RATIO.recip())).collect()
}

impl ObjectiveTerm for LearnedPrior {
    fn name(&self) -> &str {
        "learned_prior"
    }

    fn model(&self, point: Point<'_>) -> QuadraticModel {
        let tangent = |(&trips, &prior): (&f64, &f64)| {
            let error = PriorErrors::error(trips / prior);
            let slope = prior * PriorErrors::ratio(error).1;
            (trips - slope * error, slope)
        };
        let (centre, scales): (Vec<_>, Vec<_>) =
            point.trips.iter().zip(&self.errors.centre).map(tangent).unzip();
        let sizes = self.sizes.with_prior_strength(self.strength);
        let variances = self.errors.own_variances(&sizes);
        let weights = variances
            .iter()
            .zip(&scales)
            .map(|(variance, scale)| (variance * scale * scale).recip().min(1e100));
        let mut prior = PriorModel::independent(centre, weights.collect());
        let deviations = sizes.of_columns(self.errors.patterns.kinds()).into_iter().map(f64::sqrt).collect();
        prior.factors = Factors::of_patterns(ScaledPatterns {
            patterns: self.errors.patterns.clone(),
            scales,
            deviations,
        });
        QuadraticModel::of_prior(prior)
    }

    fn value(&self, point: Point<'_>) -> f64 {
        match &self.reached {
            Some((trips, value)) if trips == point.trips => *value,
            _ => self.model(point).value(point),
        }
    }

    fn learned(&self) -> Vec<(String, f64)> {
        let is_used = |kind: ErrorKind| {
            self.errors.patterns.kinds().iter().any(|(used, _)| *used == kind)
                || self.errors.own.iter().any(|(used, _)| *used == kind)
        };
        let kinds = ErrorKind::of_matrix().filter(|&kind| is_used(kind));
        kinds.map(|kind| (kind.name().to_owned(), self.sizes[kind].sqrt())).collect()
    }

    fn as_learned(&mut self) -> Option<Learned<'_>> {
        Some(Learned::Prior(self))
    }
}
