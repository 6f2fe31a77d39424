//! The errors that a calibration solves for, and the trips that they make of the prior.

use crate::newton::Bounds;
use crate::objective::learned::PriorErrors;
use crate::vectors::{column, weighted_squares};

/// A value for each error, or its variance.
#[derive(Clone, Debug, Default)]
pub(super) struct Unknowns {
    pub patterns: Vec<f64>,
    /// What each cell has alone.
    pub cells: Vec<f64>,
    /// Empty while the roads' times are left as they are.
    pub roads: Vec<f64>,
}

impl Unknowns {
    pub fn none(prior: &PriorErrors) -> Self {
        Self {
            patterns: vec![0.0; prior.patterns.len()],
            cells: vec![0.0; prior.centre.len()],
            roads: Vec::new(),
        }
    }

    /// The point at `length` along the line from here to `target`. Roads go `road_length` of the way.
    pub fn towards(&self, target: &Self, length: f64, road_length: f64) -> Self {
        let mix = |from: &[f64], to: &[f64], length: f64| {
            from.iter().zip(to).map(|(from, to)| from + length * (to - from)).collect()
        };
        Self {
            patterns: mix(&self.patterns, &target.patterns, length),
            cells: mix(&self.cells, &target.cells, length),
            roads: mix(&self.roads, &target.roads, road_length),
        }
    }

    /// The sum of the squared errors over their `variances`: for the matrix, and for the roads.
    pub fn price(&self, variances: &Self) -> [f64; 2] {
        let of_patterns = weighted_squares(&self.patterns, &variances.patterns);
        let of_cells = weighted_squares(&self.cells, &variances.cells);
        [of_patterns + of_cells, weighted_squares(&self.roads, &variances.roads)]
    }

    /// Each cell's whole relative error.
    pub fn of_cells(&self, prior: &PriorErrors) -> Vec<f64> {
        let mut errors = self.cells.clone();
        prior.patterns.add_times(column(&self.patterns), &vec![1.0; errors.len()], errors.as_chunks_mut().0);
        errors
    }

    pub fn trips(&self, prior: &PriorErrors, bounds: &Bounds) -> Vec<f64> {
        let trips = |(k, error): (usize, f64)| bounds.clamp(k, prior.centre[k] * PriorErrors::ratio(error).0);
        self.of_cells(prior).into_iter().enumerate().map(trips).collect()
    }
}
