//! The observations: first the counts whose errors are learned, then such journey times, then all others.

use super::dense::Kernel;
use crate::objective::{ErrorKind, LearnedCounts, Loss, Objective, Point, Residual, Weighting};
use crate::{Count, Result, Side};

/// A counter's error goes by a mean of the count and the flow, in which the count has this share. With
/// more, low counts would be trusted over high ones, and the matrix would come out too small.
const COUNT_SHARE: f64 = 0.25;
/// A one-sided observation that is met gets this many times the variance that it could have, and so no say.
const SILENCED: f64 = 1e6;

/// The counts whose errors are learned, without those of no weight.
#[derive(Clone, Default)]
pub(super) struct Counted {
    pub counts: Vec<Count>,
    /// Whether a counter may be broken.
    pub is_robust: bool,
}

impl Counted {
    pub fn new(term: &LearnedCounts) -> Self {
        let counts = term.counts().iter().filter(|count| count.reading.has_weight()).cloned().collect();
        Self { counts, is_robust: term.loss() == Loss::Robust }
    }

    pub fn len(&self) -> usize {
        self.counts.len()
    }

    pub fn mean(&self) -> f64 {
        let (sum, number) = self.total(self.counts.iter().map(|count| count.reading.value));
        (sum / number.max(1.0)).max(1.0)
    }

    /// The sum and the number of the counts' `values`. A bound may lie far from any flow, so bounds are left out
    /// unless there is nothing else.
    pub fn total(&self, values: impl Iterator<Item = f64>) -> (f64, f64) {
        let is_exact = |count: &Count| count.reading.side == Side::Both;
        let has_exact = self.counts.iter().any(is_exact);
        let typical = self.counts.iter().zip(values).filter(|(count, _)| is_exact(count) || !has_exact);
        typical.fold((0.0, 0.0), |(sum, number), (_, value)| (sum + value, number + 1.0))
    }

    /// The counts with these `variances`, and the rule that gives about the same.
    pub fn weighted(&self, variances: &[f64]) -> Option<(Vec<Count>, Weighting)> {
        let mut counts = self.counts.clone();
        counts
            .iter_mut()
            .zip(variances)
            .for_each(|(count, variance)| count.reading.weight = Some(variance.recip()));
        let (sum, number) = self.total(variances.iter().copied());
        let dispersion = sum / (self.mean() * number);
        dispersion.is_normal().then_some((counts, Weighting::Dispersion(dispersion)))
    }
}

/// All observations, as they stand at one point.
pub(super) struct Observed {
    pub residuals: Vec<Residual>,
    /// Each target minus its modelled value.
    pub shortfalls: Vec<f64>,
    /// The part of each variance that is not learned.
    pub stated: Vec<f64>,
    /// The row and the time of each journey whose error is learned.
    journeys: Vec<(usize, f64)>,
}

impl Observed {
    pub fn of_counts(counted: &Counted, point: Point<'_>) -> Self {
        let stated =
            counted.counts.iter().map(|count| count.reading.weight.map_or(0.0, f64::recip)).collect();
        let residuals: Vec<_> =
            counted.counts.iter().map(|count| Weighting::Dispersion(1.0).residual(count)).collect();
        let shortfalls = residuals.iter().map(|residual| shortfall(residual, point)).collect();
        Self { shortfalls, residuals, stated, journeys: Vec::new() }
    }

    /// With those of the `objective`'s other terms.
    pub fn new(counted: &Counted, objective: &mut Objective, point: Point<'_>) -> Result<Self> {
        let mut observed = Self::of_counts(counted, point);
        let journeys = objective.learned_journeys().map(|term| term.observations()).unwrap_or_default();
        let others = objective.stated_residuals(point)?.into_iter().map(|residual| (residual, None));
        for (residual, time) in journeys.into_iter().chain(others) {
            observed.journeys.extend(time.map(|time| (observed.residuals.len(), time)));
            observed.stated.push(if time.is_some() { 0.0 } else { residual.weight.recip() });
            observed.shortfalls.push(shortfall(&residual, point));
            observed.residuals.push(residual);
        }
        Ok(observed)
    }

    pub fn len(&self) -> usize {
        self.residuals.len()
    }

    /// Whether the observation is one-sided and met, and so says nothing here.
    pub fn is_met(&self, row: usize) -> bool {
        let side = self.residuals[row].side;
        side != Side::Both && side.penalised(-self.shortfalls[row]) == 0.0
    }

    /// The stated variances, with the observations that are met silenced.
    pub fn silenced(&self) -> Vec<f64> {
        let variance = |(row, &stated): (usize, &f64)| {
            let size = self.residuals[row].target.abs() + self.shortfalls[row].abs();
            if self.is_met(row) { SILENCED * (stated + size * size + 1.0) } else { stated }
        };
        self.stated.iter().enumerate().map(variance).collect()
    }

    /// The variance of each observation at a size of 1, for each kind of error that measuring it has.
    pub fn own_kernels(&self, counted: &Counted) -> Vec<(ErrorKind, Kernel)> {
        let mut kernels = self.counter_kernels(counted);
        if !self.journeys.is_empty() {
            let mut diagonal = vec![0.0; self.len()];
            self.journeys.iter().for_each(|&(row, time)| diagonal[row] = time * time);
            kernels.push((ErrorKind::Journeys, Kernel::Diagonal(diagonal)));
        }
        kernels
    }

    fn counter_kernels(&self, counted: &Counted) -> Vec<(ErrorKind, Kernel)> {
        let mean = counted.mean();
        let kernel = |variance: &dyn Fn(f64) -> f64| {
            let mut diagonal = vec![0.0; self.len()];
            for (row, count) in
                counted.counts.iter().enumerate().filter(|(_, count)| count.reading.weight.is_none())
            {
                diagonal[row] =
                    variance((count.reading.value - (1.0 - COUNT_SHARE) * self.shortfalls[row]).max(1.0));
            }
            Kernel::Diagonal(diagonal)
        };
        if counted.counts.iter().all(|count| count.reading.weight.is_some()) {
            return Vec::new();
        }
        vec![
            (ErrorKind::Poisson, kernel(&|level| level * mean)),
            (ErrorKind::Relative, kernel(&|level| level * level)),
            (ErrorKind::Flat, kernel(&|_| mean * mean)),
        ]
    }
}

fn shortfall(residual: &Residual, point: Point<'_>) -> f64 {
    residual.target - residual.modelled(point)
}
