//! The observations as a linear function of the prior's errors, about one equilibrium.

use ndarray::{Array2, Axis};
use rayon::prelude::*;

use super::dense::{Effects, Kernel};
use crate::linear::LinearSolver;
use crate::newton::Bounds;
use crate::newton::reduced::jacobian::{BLOCK, Block, Jacobian};
use crate::objective::ErrorKind;
use crate::objective::learned::PriorErrors;
use crate::vectors::column;
use crate::{Result, Watch};

pub(super) struct Tangent<'a> {
    pub prior: &'a PriorErrors,
    pub jacobian: Jacobian,
    /// The trips that a unit of error adds to each cell: none if it is held at a bound.
    pub scales: Vec<f64>,
}

impl<'a> Tangent<'a> {
    /// Where the cells have these `errors`.
    pub fn new(prior: &'a PriorErrors, jacobian: Jacobian, errors: &[f64], bounds: &Bounds) -> Self {
        let scale = |(k, &error): (usize, &f64)| {
            let ((ratio, slope), (low, high)) =
                (PriorErrors::ratio(error), (bounds.lower()[k], bounds.upper()[k]));
            let trips = prior.centre[k] * ratio;
            // A cell that starts beyond a bound has yet to be drawn over it.
            let is_held = trips < low && error < 0.0 || trips > high && error > 0.0 || low == high;
            if is_held { 0.0 } else { prior.centre[k] * slope }
        };
        Self { prior, jacobian, scales: errors.iter().enumerate().map(scale).collect() }
    }

    /// What these relative `errors` of the cells add to the observations.
    pub fn times(&self, errors: &[f64]) -> Vec<f64> {
        self.jacobian
            .times(&errors.iter().zip(&self.scales).map(|(error, scale)| error * scale).collect::<Vec<_>>())
    }

    /// Uᵀ diag(scales) `pulls`: how pulls on the trips bear on each pattern.
    pub fn on_patterns(&self, pulls: &[f64]) -> Vec<f64> {
        self.prior.patterns.transposed_times(&self.scales, column(pulls)).into_flattened()
    }

    /// The covariance between the observations that each kind of error causes at a size of 1. It is
    /// incomplete if `watch` stops the work.
    pub fn kernels(&self, solver: &dyn LinearSolver, watch: Watch<'_>) -> Result<Vec<(ErrorKind, Kernel)>> {
        let (size, patterns) = (self.jacobian.residual_count(), &self.prior.patterns);
        let mut effects = Array2::zeros((size, patterns.len()));
        let blocks: Vec<_> = effects.axis_chunks_iter_mut(Axis(0), BLOCK).collect();
        let of_blocks = blocks.into_par_iter().enumerate().map_init(Vec::new, |trips, (block, mut rows)| {
            let (first, lanes) = (block * BLOCK, 0..rows.nrows());
            if watch.stop().is_some() {
                return vec![Vec::new(); self.prior.own.len()];
            }
            let pulls = self.jacobian.rows_of(block);
            let on_patterns = patterns.transposed_times(&self.scales, &pulls);
            rows.indexed_iter_mut()
                .for_each(|((lane, pattern), effect)| *effect = on_patterns[pattern][lane] as f32);
            let of_kind = |(_, shape): &(ErrorKind, Vec<f64>)| {
                let moved = |((pull, scale), variance): ((&Block, &f64), &f64)| {
                    pull.map(|pull| pull * scale * scale * variance)
                };
                trips.clear();
                trips.extend(pulls.iter().zip(&self.scales).zip(shape).map(moved));
                let columns = self.jacobian.times_block(trips);
                lanes
                    .clone()
                    .map(|lane| columns[first + lane..].iter().map(|row| row[lane]).collect())
                    .collect()
            };
            self.prior.own.iter().map(of_kind).collect::<Vec<Vec<Vec<f64>>>>()
        });
        let mut blocks: Vec<_> = of_blocks.collect();
        let mut kernels = Vec::new();
        for (index, (kind, _)) in self.prior.own.iter().enumerate() {
            kernels.push((
                *kind,
                Kernel::Full(blocks.iter_mut().flat_map(|block| std::mem::take(&mut block[index])).collect()),
            ));
        }
        let effects = Effects(effects);
        for (kind, columns) in patterns.kinds().iter().take_while(|_| watch.stop().is_none()) {
            kernels.push((*kind, effects.kernel(columns.clone(), solver)?));
        }
        Ok(kernels)
    }
}
