//! J: the derivative of the objective's residuals by the trips, applied without ever being formed.

use ndarray::{Array2, Axis};
use rayon::prelude::*;

use crate::equilibrium::{Equilibrium, Sensitivities};
use crate::objective::Residual;
use crate::ragged::Ragged;
use crate::vectors::{add_scaled, column};
use crate::{LinkId, PairId, Result};

/// Columns that go through the routes together: one cache line of doubles.
pub(crate) const BLOCK: usize = 8;

/// One value for each of [`BLOCK`] columns.
pub(crate) type Block = [f64; BLOCK];

pub(crate) struct Jacobian {
    pub sensitivities: Sensitivities,
    pub(super) on_links: Ragged<(LinkId, f64)>,
    pub(super) on_pairs: Ragged<(PairId, f64)>,
}

impl Jacobian {
    pub fn new(equilibrium: &Equilibrium, residuals: &[Residual]) -> Result<Self> {
        let on_links: Ragged<_> = residuals.iter().map(|residual| residual.links.iter().copied()).collect();
        let on_pairs = residuals.iter().map(|residual| residual.pairs.iter().copied()).collect();
        let sensitivities =
            Sensitivities::new(equilibrium, Some(&observed(&on_links, equilibrium.flows().len())))?;
        Ok(Self { sensitivities, on_links, on_pairs })
    }

    pub fn residual_count(&self) -> usize {
        self.on_links.len()
    }

    /// J `trip_change`.
    pub fn times(&self, trip_change: &[f64]) -> Vec<f64> {
        self.times_block(column(trip_change)).into_flattened()
    }

    /// Jᵀ `prices`.
    pub fn transposed_times(&self, prices: &[f64]) -> Vec<f64> {
        self.transposed_times_block(column(prices)).into_flattened()
    }

    pub fn times_block<const N: usize>(&self, trip_changes: &[[f64; N]]) -> Vec<[f64; N]> {
        let flows = self.sensitivities.flow_changes(trip_changes);
        let row = |row: usize| {
            let (links, pairs) = (&self.on_links[row], &self.on_pairs[row]);
            let mut sum = [0.0; N];
            links.iter().for_each(|&(link, factor)| add_scaled(&mut sum, factor, &flows[link.index()]));
            pairs
                .iter()
                .for_each(|&(pair, factor)| add_scaled(&mut sum, factor, &trip_changes[pair.index()]));
            sum
        };
        (0..self.residual_count()).map(row).collect()
    }

    pub fn transposed_times_block<const N: usize>(&self, prices: &[[f64; N]]) -> Vec<[f64; N]> {
        let mut link_weights = vec![[0.0; N]; self.sensitivities.shares().link_count()];
        for (links, price) in self.on_links.rows().zip(prices) {
            links
                .iter()
                .for_each(|&(link, factor)| add_scaled(&mut link_weights[link.index()], factor, price));
        }
        let mut pulls = self.sensitivities.trip_gradients(link_weights);
        for (pairs, price) in self.on_pairs.rows().zip(prices) {
            pairs.iter().for_each(|&(pair, factor)| add_scaled(&mut pulls[pair.index()], factor, price));
        }
        pulls
    }

    /// The rows of J in the `block` of that number, each in a lane.
    pub fn rows_of(&self, block: usize) -> Vec<Block> {
        let mut units = vec![[0.0; BLOCK]; self.residual_count()];
        units[block * BLOCK..].iter_mut().zip(0..BLOCK).for_each(|(unit, lane)| unit[lane] = 1.0);
        self.transposed_times_block(&units)
    }

    /// J C Jᵀ, a block of columns at a time. `covariance` multiplies a block by C in place.
    pub fn kernel(&self, covariance: impl Fn(&mut [Block]) + Sync) -> Array2<f64> {
        let size = self.residual_count();
        let mut kernel = Array2::zeros((size, size));
        let blocks: Vec<_> = kernel.axis_chunks_iter_mut(Axis(0), BLOCK).collect();
        blocks.into_par_iter().enumerate().for_each(|(block, mut rows)| {
            let mut pulls = self.rows_of(block);
            covariance(&mut pulls);
            let columns = self.times_block(&pulls);
            rows.indexed_iter_mut().for_each(|((lane, residual), entry)| *entry = columns[residual][lane]);
        });
        kernel
    }
}

fn observed(on_links: &Ragged<(LinkId, f64)>, link_count: usize) -> Vec<bool> {
    let mut observed = vec![false; link_count];
    on_links.items().iter().for_each(|(link, _)| observed[link.index()] = true);
    observed
}
