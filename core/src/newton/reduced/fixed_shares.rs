//! J diag(variances) Jᵀ as it would be with no rerouting. A pair then touches few residuals, so this takes about
//! as long as a dozen products.

use ndarray::Array2;
use rayon::prelude::*;

use super::jacobian::Jacobian;
use crate::ragged::{Ragged, SparseSum};

/// The origins whose columns are held at a time.
const BATCH: usize = 32;

/// Some pairs' columns of J, each sorted by residual and times the pair's standard deviation.
type Columns = Ragged<(u32, f64)>;

impl Jacobian {
    /// The lower triangle.
    pub fn fixed_share_kernel(&self, variances: &[f64]) -> Array2<f64> {
        let (size, shares) = (self.residual_count(), self.sensitivities.shares());
        let by_link = self.on_links.transposed(shares.link_count());
        let by_pair = self.on_pairs.transposed(shares.pair_count());
        let counted = shares.restricted(&Vec::from_iter(by_link.rows().map(|row| !row.is_empty())));
        let origins = counted.origins();
        let columns_of = |sum: &mut SparseSum<usize>, origin| {
            let (mut columns, mut column) = (Columns::default(), Vec::new());
            origins.for_each_pair(origin, |pair, links| {
                sum.add(&by_pair[pair.index()], 1.0);
                links.iter().for_each(|&(link, share)| sum.add(&by_link[link.index()], share));
                let deviation = variances[pair.index()].sqrt();
                column.extend(sum.take().map(|(residual, entry)| (residual as u32, deviation * entry)));
                column.sort_unstable_by_key(|&(residual, _)| residual);
                columns.push(column.drain(..));
            });
            columns
        };
        let mut kernel = vec![0.0; size * size];
        for first in (0..origins.len()).step_by(BATCH) {
            let batch = (first..origins.len().min(first + BATCH)).into_par_iter();
            add_outer_products(
                &batch.map_init(|| SparseSum::new(size), columns_of).collect::<Vec<_>>(),
                &mut kernel,
                size,
            );
        }
        Array2::from_shape_vec((size, size), kernel).expect("the kernel is square")
    }
}

/// Each thread has rows of its own and goes through the pairs in order, so their number changes no bit.
fn add_outer_products(batch: &[Columns], kernel: &mut [f64], size: usize) {
    // A power of two, which makes a row's owner quick to tell.
    let hands = 1 << rayon::current_num_threads().ilog2();
    let mut dealt: Vec<Vec<&mut [f64]>> = (0..hands).map(|_| Vec::new()).collect();
    kernel.chunks_mut(size.max(1)).enumerate().for_each(|(row, entries)| dealt[row % hands].push(entries));
    dealt.into_par_iter().enumerate().for_each(|(hand, mut rows)| {
        for column in batch.iter().flat_map(Ragged::rows) {
            for (at, &(row, value)) in column.iter().enumerate() {
                if row as usize & (hands - 1) == hand {
                    let entries = &mut *rows[row as usize >> hands.trailing_zeros()];
                    column[..=at].iter().for_each(|&(other, entry)| entries[other as usize] += value * entry);
                }
            }
        }
    });
}
