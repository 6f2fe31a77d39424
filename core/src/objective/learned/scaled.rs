//! The patterns as the low-rank part of a prior's covariance.

use std::sync::Arc;

use super::Patterns;
use crate::PairId;

/// diag(`scales`) U diag(`deviations`): the patterns in trips, each at its standard deviation.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ScaledPatterns {
    pub patterns: Arc<Patterns>,
    pub scales: Vec<f64>,
    pub deviations: Vec<f64>,
}

impl ScaledPatterns {
    pub fn len(&self) -> usize {
        self.deviations.len()
    }

    pub fn part(&self, keep: impl Fn(PairId) -> bool, scale: impl Fn(usize) -> f64) -> Self {
        let kept = |(pair, &scale): (usize, &f64)| if keep(PairId::new(pair)) { scale } else { 0.0 };
        Self {
            patterns: self.patterns.clone(),
            scales: self.scales.iter().enumerate().map(kept).collect(),
            deviations: self
                .deviations
                .iter()
                .enumerate()
                .map(|(column, deviation)| scale(column) * deviation)
                .collect(),
        }
    }

    pub fn add_times<const N: usize>(&self, errors: &[[f64; N]], trips: &mut [[f64; N]]) {
        self.patterns.add_times(&self.sized(errors), &self.scales, trips);
    }

    pub fn transposed_times<const N: usize>(&self, pulls: &[[f64; N]]) -> Vec<[f64; N]> {
        self.sized(&self.patterns.transposed_times(&self.scales, pulls))
    }

    /// Roughly the diagonal of I + Uᵀ diag(`weights`) U, which is enough to precondition with.
    pub fn stiffness(&self, weights: &[f64]) -> Vec<f64> {
        let pulls: Vec<_> =
            weights.iter().zip(&self.scales).map(|(weight, scale)| [weight * scale]).collect();
        self.sized(&self.transposed_times(&pulls)).iter().map(|[sum]| 1.0 + sum.abs()).collect()
    }

    fn sized<const N: usize>(&self, errors: &[[f64; N]]) -> Vec<[f64; N]> {
        errors
            .iter()
            .zip(&self.deviations)
            .map(|(error, deviation)| error.map(|error| error * deviation))
            .collect()
    }
}
