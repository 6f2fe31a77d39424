//! The low-rank part of a prior's covariance.

use super::learned::ScaledPatterns;
use crate::PairId;
use crate::gradients::ConjugateGradients;
use crate::ragged::Ragged;
use crate::vectors::{add_scaled, column};

/// The prior's value is compared between steps that gain 1e-4 of it, so its solve must be far finer.
const RELATIVE_RESIDUAL: f64 = 1e-12;

/// Errors that several pairs share: the sparse columns of U.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Factors {
    columns: Ragged<(PairId, f64)>,
    /// Further columns, which overlap too much to be listed pair by pair.
    patterns: Option<ScaledPatterns>,
}

impl Factors {
    pub(crate) fn of_patterns(patterns: ScaledPatterns) -> Self {
        Self { columns: Ragged::default(), patterns: Some(patterns) }
    }

    /// Adds an error, by the trips that one standard deviation of it adds to each pair.
    pub fn push(&mut self, loadings: impl IntoIterator<Item = (PairId, f64)>) {
        self.columns.push(loadings);
    }

    /// The number of shared errors.
    pub fn len(&self) -> usize {
        self.columns.len() + self.patterns.as_ref().map_or(0, ScaledPatterns::len)
    }

    /// Whether no error is shared.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub(crate) fn loadings(&self) -> &[(PairId, f64)] {
        self.columns.items()
    }

    pub(crate) fn columns(&self) -> impl ExactSizeIterator<Item = &[(PairId, f64)]> + Clone {
        self.columns.rows()
    }

    /// The same errors on the pairs that `keep` accepts, each column multiplied by its `scale`.
    pub(crate) fn part(&self, keep: impl Fn(PairId) -> bool, scale: impl Fn(usize) -> f64) -> Self {
        let mut part = Self::default();
        for (factor, column) in self.columns().enumerate() {
            let scale = scale(factor);
            part.push(
                column
                    .iter()
                    .filter(|&&(pair, _)| keep(pair))
                    .map(|&(pair, loading)| (pair, scale * loading)),
            );
        }
        let first = self.columns.len();
        part.patterns = self.patterns.as_ref().map(|all| all.part(keep, |column| scale(first + column)));
        part
    }

    /// U `errors`: the trips that they add to each pair.
    pub(crate) fn times(&self, errors: &[f64], pair_count: usize) -> Vec<f64> {
        let mut trips = vec![[0.0]; pair_count];
        self.add_times(column(errors), &mut trips);
        trips.into_flattened()
    }

    pub(crate) fn add_times<const N: usize>(&self, errors: &[[f64; N]], trips: &mut [[f64; N]]) {
        for (column, error) in self.columns().zip(errors) {
            column.iter().for_each(|&(pair, loading)| add_scaled(&mut trips[pair.index()], loading, error));
        }
        if let Some(patterns) = &self.patterns {
            patterns.add_times(&errors[self.columns.len()..], trips);
        }
    }

    /// Uᵀ `pulls`.
    pub(crate) fn transposed_times<const N: usize>(&self, pulls: &[[f64; N]]) -> Vec<[f64; N]> {
        let total = |column: &[(PairId, f64)]| {
            let mut total = [0.0; N];
            column.iter().for_each(|&(pair, loading)| add_scaled(&mut total, loading, &pulls[pair.index()]));
            total
        };
        self.columns()
            .map(total)
            .chain(self.patterns.iter().flat_map(|patterns| patterns.transposed_times(pulls)))
            .collect()
    }

    /// `pulls ← (diag(variances) + U Uᵀ) pulls`.
    pub(crate) fn covariance_times<const N: usize>(&self, variances: &[f64], pulls: &mut [[f64; N]]) {
        let errors = self.transposed_times(pulls);
        pulls.iter_mut().zip(variances).for_each(|(pull, variance)| *pull = pull.map(|pull| pull * variance));
        self.add_times(&errors, pulls);
    }

    /// The shared errors z that minimise zᵀz + Σ weight · (error − U z)².
    pub(crate) fn explain(&self, errors: &[f64], weights: &[f64]) -> Vec<f64> {
        let pulls: Vec<_> = errors.iter().zip(weights).map(|(error, weight)| [error * weight]).collect();
        self.solve(weights, self.transposed_times(&pulls).into_flattened())
    }

    /// The diagonal of I + Uᵀ diag(`weights`) U.
    pub(crate) fn stiffness(&self, weights: &[f64]) -> Vec<f64> {
        let term = |&(pair, loading): &(PairId, f64)| weights[pair.index()] * loading * loading;
        let listed = self.columns().map(|column| 1.0 + column.iter().map(term).sum::<f64>());
        listed.chain(self.patterns.iter().flat_map(|patterns| patterns.stiffness(weights))).collect()
    }

    /// Solves (I + Uᵀ diag(`weights`) U) z = `right` by conjugate gradients. Scaled by its diagonal, the
    /// matrix has few distinct eigenvalues when each pair shares few errors.
    pub(crate) fn solve(&self, weights: &[f64], right: Vec<f64>) -> Vec<f64> {
        let diagonal = self.stiffness(weights);
        let scaled =
            |residual: &[f64]| -> Vec<f64> { residual.iter().zip(&diagonal).map(|(r, d)| r / d).collect() };
        let mut search = ConjugateGradients::new(scaled(&right), right);
        let (enough, mut trips) = (search.size * RELATIVE_RESIDUAL.powi(2), vec![[0.0]; weights.len()]);
        for _ in 0..100 + 2 * self.len() {
            if search.size <= enough {
                break;
            }
            search.advance(&self.stiffness_times(weights, &search.direction, &mut trips));
            search.turn(scaled(&search.residual));
        }
        search.solution
    }

    /// (I + Uᵀ diag(`weights`) U) `errors`. `trips` is scratch, and all zero between calls.
    fn stiffness_times(&self, weights: &[f64], errors: &[f64], trips: &mut [[f64; 1]]) -> Vec<f64> {
        self.add_times(column(errors), trips);
        let mut product = errors.to_vec();
        let term =
            |&(pair, loading): &(PairId, f64)| loading * weights[pair.index()] * trips[pair.index()][0];
        for (entry, column) in product.iter_mut().zip(self.columns()) {
            *entry += column.iter().map(term).sum::<f64>();
        }
        if let Some(patterns) = &self.patterns {
            let pulls: Vec<_> = trips.iter().zip(weights).map(|([trips], weight)| [trips * weight]).collect();
            add_scaled(
                &mut product[self.columns.len()..],
                1.0,
                patterns.transposed_times(&pulls).as_flattened(),
            );
            trips.fill([0.0]);
        }
        self.loadings().iter().for_each(|(pair, _)| trips[pair.index()] = [0.0]);
        product
    }
}
