//! From the roads' errors to the links' costs, within what the user allows.

use std::sync::Arc;

use super::road_errors::RoadErrors;
use crate::cost::LinkCosts;
use crate::portable::{exp, ln};
use crate::{Error, LinkId, Result};

/// What a calibration may do to the links' times.
#[derive(Clone, Debug)]
pub struct FactorLimits {
    /// The least time factor.
    pub least: f64,
    /// The greatest.
    pub most: f64,
    /// For each link, whether it keeps its time.
    pub frozen: Vec<bool>,
}

pub(super) struct TimeFactors<'a> {
    /// The costs before this calibration. They may have factors from an earlier one.
    pub given: Arc<LinkCosts>,
    errors: &'a RoadErrors,
    pub limits: &'a FactorLimits,
}

impl<'a> TimeFactors<'a> {
    pub fn new(given: Arc<LinkCosts>, errors: &'a RoadErrors, limits: &'a FactorLimits) -> Result<Self> {
        if !(0.0 < limits.least
            && limits.least <= 1.0
            && 1.0 <= limits.most
            && limits.frozen.len() == given.network().link_count())
        {
            return Err(Error::Invalid("time factors need limits around 1, and a word on each link".into()));
        }
        Ok(Self { given, errors, limits })
    }

    /// The factor of `link`, if its road's has the logarithm `log`. A factor that was given may stay beyond
    /// the limits, but goes no further.
    fn of_link(&self, link: LinkId, log: f64) -> f64 {
        let given = self.given.time_factors()[link.index()];
        if self.limits.frozen[link.index()] {
            return given;
        }
        (given * exp(log)).clamp(self.limits.least.min(given), self.limits.most.max(given))
    }

    /// Takes back as much of each road's own error as its limits would cut off.
    pub fn confine(&self, errors: &mut [f64]) {
        for (road, log) in self.errors.log_factors(errors).into_iter().enumerate() {
            if let Some(&link) =
                self.errors.roads.links()[road].iter().find(|link| !self.limits.frozen[link.index()])
            {
                let allowed = ln(self.of_link(link, log) / self.given.time_factors()[link.index()]);
                errors[road] += (allowed - log) / self.errors.size(road);
            }
        }
    }

    pub fn costs(&self, errors: &[f64]) -> Result<Arc<LinkCosts>> {
        let logs = self.errors.log_factors(errors);
        let factors =
            self.given.network().links().map(|link| self.of_link(link, logs[self.errors.roads.of(link)]));
        Ok(Arc::new(self.given.with_time_factors(factors.collect())?))
    }
}
