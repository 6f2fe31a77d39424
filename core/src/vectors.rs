//! Small operations on slices, each summed in one fixed order.

use rayon::prelude::*;

/// The entries that one thread takes at a time. Fewer are not worth waking another.
const CHUNK: usize = 1 << 14;

/// `entry(0)`, `entry(1)` and so on, worked out on all cores.
pub(crate) fn table_of(length: usize, entry: impl Fn(usize) -> f64 + Sync + Send) -> Vec<f64> {
    (0..length).into_par_iter().with_min_len(CHUNK).map(entry).collect()
}

/// The sum of that table, with the same bits on any number of threads.
pub(crate) fn sum_of(length: usize, term: impl Fn(usize) -> f64 + Sync) -> f64 {
    let of_chunk = |chunk: usize| {
        let (start, end) = (chunk * CHUNK, length.min((chunk + 1) * CHUNK));
        // Two sums, so that each addition need not wait for the last.
        let add = |[even, odd]: [f64; 2], k| [odd, even + term(k)];
        (start..end).fold([0.0; 2], add).iter().sum::<f64>()
    };
    let parts: Vec<f64> = (0..length.div_ceil(CHUNK)).into_par_iter().map(of_chunk).collect();
    parts.iter().fold(0.0, |sum, part| sum + part)
}

/// `target += factor · source`.
#[inline(always)]
pub(crate) fn add_scaled(target: &mut [f64], factor: f64, source: &[f64]) {
    for (target, source) in target.iter_mut().zip(source) {
        *target += factor * source;
    }
}

pub(crate) fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).fold(0.0, |sum, (left, right)| sum + left * right)
}

/// Σ value² / variance.
pub(crate) fn weighted_squares(values: &[f64], variances: &[f64]) -> f64 {
    values.iter().zip(variances).fold(0.0, |sum, (value, variance)| sum + value * value / variance)
}

pub(crate) fn difference(left: &[f64], right: &[f64]) -> Vec<f64> {
    table_of(left.len().min(right.len()), |k| left[k] - right[k])
}

pub(crate) fn distance(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).fold(0.0, |sum, (left, right)| sum + (left - right).powi(2)).sqrt()
}

/// A vector as a block of one column, for the operations that take several.
pub(crate) fn column(vector: &[f64]) -> &[[f64; 1]] {
    vector.as_chunks().0
}

/// Runs `work`, which must be `#[inline(always)]`, compiled for these `instructions`. The `FnOnce` bound
/// matters: any other closure is called through a shim that is compiled without them.
#[inline(always)]
pub(crate) fn vectorised<T>(instructions: pulp::Arch, work: impl FnOnce() -> T) -> T {
    instructions.dispatch(work)
}
