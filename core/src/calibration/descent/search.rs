//! The search along a step, which assigns each trial and judges it by the true flows.

use super::Descent;
use crate::Result;
use crate::calibration::Work;
use crate::calibration::likelihood::Likelihood;
use crate::calibration::observed::Observed;
use crate::calibration::unknowns::Unknowns;
use crate::equilibrium::Equilibrium;
use crate::linear::Cholesky;
use crate::newton::reduced::trial::{LOOSEST_GAP, Trial};
use crate::objective::Point;
use crate::objective::learned::Sizes;
use crate::vectors::{difference, distance, dot, weighted_squares};

const MOST_TRIALS: usize = 3;
/// What the length is multiplied by after a trial that fails, and after one that succeeds.
const SHORTER: f64 = 0.4;
const LONGER: f64 = 1.5;
/// Roads go this share of the way that the matrix does: their derivative is only a mean over blurred costs.
const ROAD_PACE: f64 = 0.5;
/// A step of the opening may multiply the merit by this much.
const MOST_RISE: f64 = 2.0;
/// No trial is judged while its last round moved the observations by more than this share of their variance.
const MOST_DOUBT: f64 = 0.002;

/// −2 log of the chance of some errors and of the misses that they leave, but for a constant.
pub(super) struct Merit<'a> {
    observed: &'a Observed,
    variances: Unknowns,
    /// Of the covariance of all that is no unknown,
    noise_factor: Box<dyn Cholesky>,
    /// and its diagonal.
    noise_variances: Vec<f64>,
}

impl<'a> Merit<'a> {
    pub fn new(
        observed: &'a Observed,
        likelihood: &Likelihood<'_>,
        sizes: &Sizes,
        variances: Unknowns,
        corrects_roads: bool,
    ) -> Result<Self> {
        let mut noise = likelihood.noise(!corrects_roads);
        let noise_factor = noise.factorise(sizes)?;
        (0..observed.len())
            .filter(|&row| observed.is_met(row))
            .for_each(|row| noise.stated[row] = observed.stated[row]);
        Ok(Self { observed, variances, noise_factor, noise_variances: noise.variances(sizes) })
    }

    pub fn at(&self, errors: &Unknowns, point: Point<'_>) -> Result<f64> {
        let misses: Vec<f64> = self.observed.residuals.iter().map(|residual| residual.miss(point)).collect();
        // The step has not heard of a one-sided observation that was met, but must pay for breaking it.
        let broken = (0..misses.len())
            .filter(|&row| self.observed.is_met(row))
            .map(|row| misses[row].powi(2) / self.noise_variances[row]);
        let of_errors: f64 = errors.price(&self.variances).iter().sum();
        Ok(of_errors + dot(&misses, &self.noise_factor.solve_vector(&misses)?) + broken.sum::<f64>())
    }
}

impl Descent<'_, '_> {
    /// Moves towards `target` from a merit of `value`, and returns the gain. A step of the opening has a `length`.
    pub(super) fn search(
        &mut self,
        target: &Unknowns,
        merit: &Merit<'_>,
        value: f64,
        length: Option<f64>,
        promise: f64,
    ) -> Result<f64> {
        let ceiling = if length.is_some() { MOST_RISE * value } else { value };
        self.length = length.unwrap_or(self.length);
        for _ in 0..MOST_TRIALS {
            let mut errors = self.state.errors.towards(target, self.length, ROAD_PACE * self.length);
            self.factors.inspect(|factors| factors.confine(&mut errors.roads));
            let Some(trial) = self.assign(&errors, merit)? else { break };
            let reached = merit.at(&errors, trial.point())?;
            if reached < ceiling {
                let step = distance(trial.trips(), self.work.equilibrium.trips());
                (self.state.errors, *self.work.equilibrium) = (errors, trial);
                self.length = (LONGER * self.length).min(1.0);
                self.record(step, (promise - (value - reached)).max(0.0));
                return Ok(value - reached);
            }
            self.length *= SHORTER;
        }
        Ok(0.0)
    }

    /// The equilibrium under these `errors`, unless the work is stopped meanwhile.
    fn assign(&self, errors: &Unknowns, merit: &Merit<'_>) -> Result<Option<Equilibrium>> {
        let Work { equilibrium, bounds, options, watch, .. } = &self.work;
        let mut start = Equilibrium::clone(equilibrium);
        if let Some(factors) = self.factors {
            start.set_costs(factors.costs(&errors.roads)?);
        }
        let is_at_rest = |before: &[f64], now: &[f64], _: Point<'_>| {
            weighted_squares(&difference(now, before), &merit.noise_variances)
                <= MOST_DOUBT * now.len() as f64
        };
        let (residuals, full_gap) = (&merit.observed.residuals, options.relative_gap);
        let trial = Trial { residuals, loosest_gap: LOOSEST_GAP, full_gap, watch: *watch };
        trial.assign(start, &errors.trips(&self.state.prior, bounds), is_at_rest)
    }
}
