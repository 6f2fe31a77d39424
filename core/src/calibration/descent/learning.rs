//! The kernels of all kinds of error, and what a descent learns from them.

use super::{Descent, Surprises};
use crate::Result;
use crate::calibration::dense::{Effects, Kernel};
use crate::calibration::hypotheses::{Belief, Inquiry};
use crate::calibration::likelihood::Likelihood;
use crate::calibration::observed::Observed;
use crate::calibration::routes::Routes;
use crate::calibration::tangent::Tangent;
use crate::calibration::unknowns::Unknowns;
use crate::objective::ErrorKind;
use crate::objective::learned::{Sizes, Source};

/// The covariances between the observations.
#[derive(Default)]
pub(super) struct Kernels {
    all: Vec<(ErrorKind, Kernel)>,
    /// B: what each of the roads' errors does to the observations. Kept only if they are corrected.
    pub roads: Effects,
    /// The last belief that the network has errors, which need not be the likelier one.
    doubting: Option<Belief>,
}

impl Kernels {
    /// A term of the user's may have more observations at one point than another.
    pub fn are_for(&self, observed: &Observed) -> bool {
        self.all.first().is_some_and(|(_, kernel)| kernel.diagonal().count() == observed.len())
    }
}

impl Descent<'_, '_> {
    /// Returns false if the work was stopped meanwhile.
    pub(super) fn renew_kernels(&mut self, observed: &Observed, tangent: &Tangent<'_>) -> Result<bool> {
        let (work, counted, kernels) = (&self.work, &self.state.counted, &mut self.kernels);
        // The routes near an equilibrium change little while it moves, and are dear to find.
        let keeps_routes = kernels.are_for(observed);
        kernels.all.retain(|(kind, _)| keeps_routes && kind.source() == Source::Roads);
        self.surprises = Surprises::default();
        if !keeps_routes && self.state.sees_roads {
            let frozen = self.factors.map_or(&[][..], |factors| &factors.limits.frozen);
            let routes = Routes::new(work.equilibrium, &observed.residuals, self.roads, frozen, work.watch)?;
            kernels.all = routes.road_kernels(self.roads, work.solver)?;
            match self.factors {
                // All that routes do is now for the roads' times to explain.
                Some(_) => kernels.roads = routes.effects,
                None => kernels.all.push(routes.detours(counted.mean())),
            }
        }
        kernels.all.extend(tangent.kernels(work.solver, work.watch)?);
        kernels.all.extend(observed.own_kernels(counted));
        Ok(work.watch.stop().is_none())
    }

    /// The likelihood of the last surprises, before any verdict.
    pub(super) fn whole(&self) -> Likelihood<'_> {
        Likelihood::new(
            &self.kernels.all,
            self.surprises.stated.clone(),
            &self.surprises.values,
            self.work.solver,
            self.work.watch,
        )
    }

    pub(super) fn learn(&mut self, observed: &Observed, step: usize) -> Result<()> {
        let (whole, belief) = (self.whole(), self.state.belief.clone());
        let inquiry = Inquiry { whole: &whole, counted: &self.state.counted };
        let (mut doubting, mut support) = (self.kernels.doubting.clone(), self.state.support);
        let belief = if self.factors.is_some() {
            inquiry.reconsider(belief)?
        } else if !self.state.sees_roads {
            inquiry.refine(belief)?.0
        } else if let Some(before) = doubting {
            let ([right, wrong], fall) = inquiry.compare(before, support.is_none())?;
            (doubting, support) = (Some(wrong.clone()), Some(fall));
            if fall > 0.0 { wrong } else { right }
        } else {
            // At the prior the linearisation itself errs much, and a bold step could not be made good.
            doubting.insert(inquiry.refine(belief)?.0).clone().cautious()
        };
        if self.work.watch.stop().is_none() || step == 0 {
            (self.state.belief, self.kernels.doubting, self.state.support) = (belief, doubting, support);
            self.tell_terms(observed);
        }
        Ok(())
    }

    /// The learned sizes, with the prior at its strength.
    pub(super) fn acting_sizes(&self) -> Sizes {
        self.state.belief.sizes.with_prior_strength(self.state.strength)
    }

    /// The variance of each unknown.
    pub(super) fn variances(&self, sizes: &Sizes) -> Unknowns {
        let prior = &self.state.prior;
        Unknowns {
            patterns: sizes.of_columns(prior.patterns.kinds()),
            cells: prior.own_variances(sizes),
            roads: sizes.of_columns(&self.roads.kinds()),
        }
    }
}
