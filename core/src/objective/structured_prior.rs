//! A prior whose errors are shared by the whole matrix, by origins and by destinations:
//! d = d̄ (1 + matrix error + origin error + destination error + cell error).
//!
//! The four sizes, and how noisy the observations are, are learned by maximising the marginal
//! likelihood of the linearised model.

use std::ops::Range;

use ndarray::{Array2, ArrayView1};

use super::{Evidence, Factors, ObjectiveTerm, Point, PriorModel, QuadraticModel};
use crate::linear::LinearSolver;
use crate::portable::{exp, ln};
use crate::vectors::dot;
use crate::{Demand, PairId, Result, ZoneId};

/// The names under which the relative standard deviations are reported, the observations' factor last.
const NAMES: [&str; 5] = ["matrix_sd", "origin_sd", "destination_sd", "cell_sd", "observation_sd_factor"];
const CELL: usize = 3;
const OBSERVATION: usize = 4;
/// The variances before any learning: errors of 14%, and observations as good as their weights say.
const USUAL: [f64; 5] = [0.02, 0.02, 0.02, 0.02, 1.0];
/// Relative errors run from 1% to 100%. Observations are never taken for better than stated.
const RANGES: [Range<f64>; 5] = [1e-4..1.0, 1e-4..1.0, 1e-4..1.0, 1e-4..1.0, 1.0..1e4];
/// The variance of a log variance about its usual value. It steadies sizes that few counts speak of.
const LOG_VARIANCE: f64 = 4.0;
/// The sizes are learned again at this many points, since the first linearisation is far from the data.
const REFITS: usize = 5;
const STEPS_PER_REFIT: usize = 8;
/// A change in log variance under this moves no estimate visibly.
const SETTLED: f64 = 0.02;

/// The term `structured_prior`.
#[derive(Clone, Debug)]
pub struct StructuredPrior {
    centre: Vec<f64>,
    own_weights: Vec<(PairId, f64)>,
    /// The matrix, origin and destination errors, at a relative size of 1.
    shared: [Factors; 3],
    variances: [f64; 5],
    refits: usize,
}

impl StructuredPrior {
    /// The term centred on `demand`. The pairs in `own_weights` err on their own, with those weights.
    pub fn new(demand: &Demand, own_weights: &[(PairId, f64)]) -> Self {
        let mut shares_errors = vec![true; demand.pair_count()];
        own_weights.iter().for_each(|(pair, _)| shares_errors[pair.index()] = false);
        let group_by = |zone: &dyn Fn(PairId) -> ZoneId| {
            let mut pairs: Vec<_> = demand.pairs().filter(|pair| shares_errors[pair.index()]).collect();
            pairs.sort_by_key(|&pair| zone(pair));
            let mut factors = Factors::default();
            for group in pairs.chunk_by(|&a, &b| zone(a) == zone(b)) {
                factors.push(group.iter().map(|&pair| (pair, demand.trips()[pair.index()])));
            }
            factors
        };
        Self {
            centre: demand.trips().to_vec(),
            own_weights: own_weights.to_vec(),
            shared: [
                group_by(&|_| ZoneId::new(0)),
                group_by(&|pair| demand.origin(pair)),
                group_by(&|pair| demand.destination(pair)),
            ],
            variances: USUAL,
            refits: 0,
        }
    }

    /// The covariance of the residuals that each variance causes at a size of 1.
    fn kernels(&self, evidence: &dyn Evidence) -> [Array2<f64>; 5] {
        let nothing = vec![0.0; self.centre.len()];
        let [matrix, origins, destinations] =
            self.shared.each_ref().map(|factors| evidence.covariance(&nothing, factors));
        let mut squares: Vec<f64> = self.centre.iter().map(|trips| trips * trips).collect();
        let mut noise = Array2::from_diag(&ArrayView1::from(&evidence.variances()));
        if !self.own_weights.is_empty() {
            // Stated weights, of cells as of observations, are taken to be off by the same factor.
            let mut stated = nothing;
            for &(pair, weight) in &self.own_weights {
                let square = std::mem::take(&mut squares[pair.index()]);
                stated[pair.index()] = if weight > 0.0 { weight.recip() } else { square };
            }
            noise += &evidence.covariance(&stated, &Factors::default());
        }
        [matrix, origins, destinations, evidence.covariance(&squares, &Factors::default()), noise]
    }
}

impl ObjectiveTerm for StructuredPrior {
    fn name(&self) -> &str {
        "structured_prior"
    }

    /// Other terms keep their weights, so noisier observations appear as a tighter prior.
    fn model(&self, _point: Point<'_>) -> QuadraticModel {
        let variance = |kind: usize| self.variances[kind] / self.variances[OBSERVATION];
        let mut weights: Vec<f64> =
            self.centre.iter().map(|trips| (variance(CELL) * trips * trips).recip().min(1e100)).collect();
        self.own_weights.iter().for_each(|&(pair, weight)| weights[pair.index()] = weight);
        let mut prior = PriorModel::independent(self.centre.clone(), weights);
        prior.variance_scale = self.variances[OBSERVATION];
        for (kind, shared) in self.shared.iter().enumerate() {
            let size = variance(kind).sqrt();
            shared.columns().for_each(|column| {
                prior.factors.push(column.iter().map(|&(pair, trips)| (pair, size * trips)))
            });
        }
        QuadraticModel::of_prior(prior)
    }

    fn is_learning(&self) -> bool {
        self.refits < REFITS
    }

    fn refit(&mut self, evidence: &dyn Evidence) -> Result<()> {
        let (kernels, misses) = (self.kernels(evidence), evidence.misses(&self.centre));
        for _ in 0..STEPS_PER_REFIT {
            let before = self.variances;
            self.variances = improve(before, &kernels, &misses, evidence.solver())?;
            if before.iter().zip(self.variances).all(|(before, after)| ln(after / before).abs() < SETTLED) {
                break;
            }
        }
        self.refits += 1;
        Ok(())
    }

    fn learned(&self) -> Vec<(String, f64)> {
        NAMES.iter().zip(self.variances).map(|(&name, variance)| (name.to_owned(), variance.sqrt())).collect()
    }
}

/// One Newton step in the log variances, on the average of the observed and expected information.
fn improve(
    variances: [f64; 5],
    kernels: &[Array2<f64>; 5],
    misses: &[f64],
    solver: &dyn LinearSolver,
) -> Result<[f64; 5]> {
    let mut covariance = Array2::zeros(kernels[0].dim());
    kernels.iter().zip(variances).for_each(|(kernel, variance)| covariance.scaled_add(variance, kernel));
    let factor = solver.cholesky(covariance.view())?;
    let (inverse, prices) = (factor.solve(Array2::eye(misses.len()).view())?, factor.solve_vector(misses)?);

    // The part of the misses that each kind of error explains.
    let parts = Array2::from_shape_fn((misses.len(), 5), |(row, kind)| {
        variances[kind]
            * kernels[kind].row(row).iter().zip(&prices).map(|(entry, price)| entry * price).sum::<f64>()
    });
    let mut curvature = solver.multiply(parts.t(), factor.solve(parts.view())?.view())?;
    let mut descent = [0.0; 5];
    for kind in 0..5 {
        let expected = variances[kind] * kernels[kind].iter().zip(&inverse).map(|(a, b)| a * b).sum::<f64>();
        let observed = dot(&parts.column(kind).to_vec(), &prices);
        descent[kind] = observed - expected - 2.0 * ln(variances[kind] / USUAL[kind]) / LOG_VARIANCE;
        // Far above its best value a variance has little observed curvature, and would be sent too far.
        curvature[[kind, kind]] += 2.0 / LOG_VARIANCE + (expected - observed).max(0.0);
        let limit = if descent[kind] < 0.0 { RANGES[kind].start } else { RANGES[kind].end };
        if variances[kind] == limit {
            curvature.row_mut(kind).fill(0.0);
            curvature.column_mut(kind).fill(0.0);
            (curvature[[kind, kind]], descent[kind]) = (1.0, 0.0);
        }
    }
    let step = solver.cholesky(curvature.view())?.solve_vector(&descent)?;
    let length = step.iter().fold(1.0_f64, |length, change| length.min(1.5 / change.abs()));
    Ok(std::array::from_fn(|kind| {
        (variances[kind] * exp(length * step[kind])).clamp(RANGES[kind].start, RANGES[kind].end)
    }))
}
