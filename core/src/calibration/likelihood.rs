//! The sizes of the errors that make the surprises likeliest.
//!
//! The surprises y are normal, of covariance S = Σ θₖ Kₖ + the variances that are stated. Each log θₖ is
//! held towards its usual value, so that a few counts cannot mislead it.

use ndarray::{Array2, Axis};

use super::dense::{self, Kernel};
use crate::linear::{Cholesky, LinearSolver};
use crate::objective::ErrorKind;
use crate::objective::learned::{Sizes, Source};
use crate::objective::screening::RIDGE;
use crate::portable::{exp, ln};
use crate::vectors::{add_scaled, dot};
use crate::{Result, Watch};

/// A step that promises to lower the deviance by less than this is not worth its factorisation.
const SETTLED: f64 = 0.3;
/// No step multiplies a variance by more than e to this power.
const LONGEST_STEP: f64 = 2.0;
/// No variance ends further from its usual size than e to this power.
const RANGE: f64 = 12.0;
const MOST_HALVINGS: usize = 4;
/// Sums of kernels are rounded, which must not cost them their definiteness.
const ROUNDING: f64 = 1e3 * RIDGE;

#[derive(Clone)]
pub(super) struct Likelihood<'a> {
    pub kernels: Vec<(ErrorKind, &'a Kernel)>,
    /// The part of each observation's variance that is not learned.
    pub stated: Vec<f64>,
    pub surprises: &'a [f64],
    solver: &'a dyn LinearSolver,
    watch: Watch<'a>,
}

/// The likelihood at one set of sizes.
pub(super) struct Explanation {
    pub sizes: Sizes,
    /// Of S.
    pub factor: Box<dyn Cholesky>,
    /// λ = S⁻¹y.
    pub prices: Vec<f64>,
    /// −2 log of the likelihood, with the price of unusual sizes.
    pub deviance: f64,
}

impl<'a> Likelihood<'a> {
    pub fn new(
        kernels: &'a [(ErrorKind, Kernel)],
        stated: Vec<f64>,
        surprises: &'a [f64],
        solver: &'a dyn LinearSolver,
        watch: Watch<'a>,
    ) -> Self {
        Self {
            kernels: kernels.iter().map(|(kind, kernel)| (*kind, kernel)).collect(),
            stated,
            surprises,
            solver,
            watch,
        }
    }

    /// Without the kinds of error that `keep` refuses.
    pub fn only(&self, keep: impl Fn(ErrorKind) -> bool) -> Self {
        let mut part = self.clone();
        part.kernels.retain(|&(kind, _)| keep(kind));
        part
    }

    /// With only the errors that are no unknowns: the counters', and the roads' if it `has_roads`.
    pub fn noise(&self, has_roads: bool) -> Self {
        self.only(|kind| kind.source() == Source::Counters || has_roads && kind.source() == Source::Roads)
    }

    /// S `vector`.
    pub fn times(&self, sizes: &Sizes, vector: &[f64]) -> Vec<f64> {
        let mut product: Vec<f64> =
            self.stated.iter().zip(vector).map(|(variance, entry)| variance * entry).collect();
        self.kernels
            .iter()
            .for_each(|(kind, kernel)| add_scaled(&mut product, sizes[*kind], &kernel.times(vector)));
        product
    }

    pub fn factorise(&self, sizes: &Sizes) -> Result<Box<dyn Cholesky>> {
        let mut covariance = dense::square(&self.stated);
        self.kernels.iter().for_each(|(kind, kernel)| kernel.add_to(&mut covariance, sizes[*kind]));
        covariance.diag_mut().mapv_inplace(|variance| variance * (1.0 + ROUNDING));
        Ok(self.solver.cholesky(covariance.view())?)
    }

    /// The diagonal of S.
    pub fn variances(&self, sizes: &Sizes) -> Vec<f64> {
        let mut variances = self.stated.clone();
        for (kind, kernel) in &self.kernels {
            variances.iter_mut().zip(kernel.diagonal()).for_each(|(sum, entry)| *sum += sizes[*kind] * entry);
        }
        variances
    }

    pub fn at(&self, sizes: Sizes) -> Result<Explanation> {
        let factor = self.factorise(&sizes)?;
        let prices = factor.solve_vector(self.surprises)?;
        let volume: f64 = factor.lower().diag().iter().map(|pivot| 2.0 * ln(*pivot)).sum();
        let oddness: f64 =
            self.kernels.iter().map(|&(kind, _)| departure(&sizes, kind).powi(2) / kind.looseness()).sum();
        Ok(Explanation { deviance: dot(&prices, self.surprises) + volume + oddness, sizes, factor, prices })
    }

    /// Up to `steps` Newton steps from `sizes`.
    pub fn maximise(&self, sizes: Sizes, steps: usize) -> Result<Explanation> {
        let mut best = self.at(sizes)?;
        for _ in (0..steps).take_while(|_| self.watch.stop().is_none()) {
            let (direction, promise) = self.newton(&best)?;
            let longest =
                direction.iter().fold(1.0_f64, |length, change| length.min(LONGEST_STEP / change.abs()));
            let before = best.deviance;
            for halvings in 0..MOST_HALVINGS {
                let (mut sizes, length) = (best.sizes, longest * 0.5_f64.powi(halvings as i32));
                for (&(kind, _), change) in self.kernels.iter().zip(&direction) {
                    let most = greatest_departure(kind);
                    sizes[kind] =
                        kind.usual() * exp((departure(&sizes, kind) + length * change).clamp(-RANGE, most));
                }
                let trial = self.at(sizes)?;
                if trial.deviance < best.deviance {
                    best = trial;
                    break;
                }
            }
            if promise < SETTLED || best.deviance == before {
                break;
            }
        }
        Ok(best)
    }

    /// The step in the log variances, on the average of the observed and expected information, and its gain.
    fn newton(&self, at: &Explanation) -> Result<(Vec<f64>, f64)> {
        let (precision, parts) =
            (dense::rough_inverse(&*at.factor, self.stated.len(), self.solver)?, self.parts(at));
        let mut curvature = self.solver.multiply(parts.view(), at.factor.solve(parts.t())?.view())?;
        let mut descent = Vec::new();
        for (index, (&(kind, kernel), part)) in self.kernels.iter().zip(parts.axis_iter(Axis(0))).enumerate()
        {
            let (expected, observed) =
                (at.sizes[kind] * kernel.trace_with(&precision), dot(&part.to_vec(), &at.prices));
            let pull = observed - expected - 2.0 * departure(&at.sizes, kind) / kind.looseness();
            let is_held = pull > 0.0 && departure(&at.sizes, kind) >= greatest_departure(kind);
            descent.push(if is_held { 0.0 } else { pull });
            // Far above its best value a variance has little observed curvature, and would be sent too far.
            let diagonal = &mut curvature[[index, index]];
            *diagonal += ROUNDING * *diagonal + 2.0 / kind.looseness() + 0.5 * (expected - observed).max(0.0);
        }
        let step = self.solver.cholesky(curvature.view())?.solve_vector(&descent)?;
        let promise = dot(&step, &descent) / 2.0;
        Ok((step, promise))
    }

    /// θₖ Kₖ λ, a row for each kernel: the part of the surprises that its kind of error explains.
    fn parts(&self, at: &Explanation) -> Array2<f64> {
        let part = |&(kind, kernel): &(ErrorKind, &Kernel)| {
            kernel.times(&at.prices).into_iter().map(move |entry| at.sizes[kind] * entry)
        };
        let shape = (self.kernels.len(), self.stated.len());
        Array2::from_shape_vec(shape, self.kernels.iter().flat_map(part).collect())
            .expect("a row for each kernel")
    }
}

/// A journey's time errs by no more than is usual, or it could take all the blame for its roads.
fn greatest_departure(kind: ErrorKind) -> f64 {
    if kind == ErrorKind::Journeys { 0.0 } else { RANGE }
}

/// The logarithm of a variance over its usual size.
fn departure(sizes: &Sizes, kind: ErrorKind) -> f64 {
    ln(sizes[kind] / kind.usual())
}
