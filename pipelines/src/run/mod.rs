//! What a stage is, what it works on, and what every run says of its solution.

mod diagnosis;
mod figures;
mod flows;
mod journal;
mod matches;
mod tables;

use std::any::Any;

use odlift_core::analysis::{Criteria, Estimate, OutlierSearch};
use odlift_core::calibration::Calibration;
use odlift_core::equilibrium::Equilibrium;
use odlift_core::objective::{Objective, Point, Weighting};
use odlift_core::{Count, Iteration, Status};

pub(crate) use diagnosis::contradicting;
pub(crate) use flows::PAIR_FLOWS;
pub(crate) use journal::Journal;

use crate::Result;
use crate::load::{Findings, Problem};
use crate::plan::{Checker, Plan};
use crate::results::Results;
use crate::terms::{Basis, Terms};

/// What a stage's keys stand for. The methods are called in this order.
pub(crate) trait Work: Any + Sync {
    fn role(&self) -> Role;

    /// Checks the keys before any data is read. `stages` are the names of all that are listed.
    fn check(&mut self, _stages: &[&str], _checker: &mut Checker<'_>) {}

    /// Refuses, before any solving, what the data cannot support.
    fn vet(&self, _run: &Run<'_>, _findings: &mut Findings) {}

    /// The files that it may write.
    fn files(&self, run: &Run<'_>) -> Vec<&'static str>;

    /// Does the work, and hands back what it made.
    fn run(&self, run: &Run<'_>, solution: &mut Solution) -> Result<Made<'_>>;
}

/// A stage's part in a run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// Runs first wherever it is listed, since even a test starts from the prior's equilibrium.
    Assigns,
    /// Improves the solution, and is run again by the stages that test it.
    Estimates,
    /// Needs an estimation.
    Tests,
    /// Works on the final solution, with or without an estimation.
    Describes,
}

/// Adds a stage's tables and its part of the summary to the results, once the solution is final.
pub(crate) type Made<'a> = Box<dyn FnOnce(&Run<'_>, &Solution, &mut Results) -> Result<()> + 'a>;

pub(crate) fn made<'a>(
    publish: impl FnOnce(&Run<'_>, &Solution, &mut Results) -> Result<()> + 'a,
) -> Result<Made<'a>> {
    Ok(Box::new(publish))
}

/// What a stage hands back if it has only a warning to show.
pub(crate) fn nothing_but<'a>(run: &Run<'_>, warning: &str) -> Result<Made<'a>> {
    run.journal.warn(warning);
    made(|_, _, _| Ok(()))
}

/// What no stage changes.
#[derive(Clone, Copy)]
pub(crate) struct Run<'a> {
    pub plan: &'a Plan<'a>,
    pub problem: &'a Problem,
    /// As the pipeline lists it.
    pub objective: &'a Terms,
    pub stages: &'a [&'a dyn Work],
    pub criteria: &'a Criteria,
    /// The counts to fit: the problem's, unless some are left out.
    pub counts: &'a [Count],
    pub journal: &'a Journal<'a>,
    /// Whether it only tests an estimation, so that nothing that is made will be published.
    pub is_trial: bool,
}

impl<'a> Run<'a> {
    /// The keys of the stage `T`, if it is listed.
    pub(crate) fn keys<T: Work>(&self) -> Option<&'a T> {
        self.stages.iter().find_map(|&stage| (stage as &dyn Any).downcast_ref())
    }

    pub(crate) fn estimates(&self) -> bool {
        self.stages.iter().any(|stage| stage.role() == Role::Estimates)
    }

    /// The prior's equilibrium once more, for a stage that comes after `solution` has left it.
    pub(crate) fn start_again(&self, solution: &Solution) -> Result<Solution> {
        let run = Run { journal: &self.journal.muted(), is_trial: true, ..*self };
        let mut start =
            Solution::new(solution.equilibrium.emptied(self.problem.costs.clone()), solution.terms.clone());
        for stage in self.stages.iter().filter(|stage| stage.role() == Role::Assigns) {
            drop(stage.run(&run, &mut start)?);
        }
        Ok(start)
    }

    /// Runs the estimating stages quietly, from the prior's equilibrium, on other `terms` and `counts`.
    pub(crate) fn estimate_again(
        &self,
        from: &Solution,
        terms: &Terms,
        counts: &[Count],
    ) -> Result<Solution> {
        let run = Run { counts, journal: &self.journal.muted(), is_trial: true, ..*self };
        let mut solution = Solution::new(from.equilibrium.clone(), terms.clone());
        (solution.prior_flows, solution.distances) = (from.prior_flows.clone(), from.distances.clone());
        solution.prior_strength = from.prior_strength;
        for stage in self.stages.iter().filter(|stage| stage.role() == Role::Estimates) {
            drop(stage.run(&run, &mut solution)?);
        }
        Ok(solution)
    }
}

/// The best answer so far, which passes from stage to stage.
pub(crate) struct Solution {
    pub equilibrium: Equilibrium,
    /// How the last solver ended.
    pub status: Status,
    /// The objective in force.
    pub terms: Terms,
    /// What the weights of its prior are multiplied by.
    pub prior_strength: f64,
    /// The link flows at the prior's equilibrium.
    pub prior_flows: Vec<f64>,
    /// Each pair's mean route length there, if the links have lengths and the pipeline estimates.
    pub distances: Option<Vec<f64>>,
    pub estimation: Option<Estimation>,
}

/// How a matrix was estimated.
pub(crate) struct Estimation {
    /// As it ended, with all that its terms have learned.
    pub objective: Objective,
    /// Empty if the run was halted before it began.
    pub iterations: Vec<Iteration>,
    /// How much time the search for outliers may take.
    pub outlier_search: OutlierSearch,
    /// If the objective is learned.
    pub calibration: Option<Calibration>,
    /// The flows of the final matrix on the network as given, if that was open to correction.
    pub uncorrected_flows: Option<Vec<f64>>,
}

impl Solution {
    pub(crate) fn new(equilibrium: Equilibrium, terms: Terms) -> Self {
        let (status, prior_flows) = (Status::Converged, Vec::new());
        Self {
            equilibrium,
            status,
            terms,
            prior_strength: 1.0,
            prior_flows,
            distances: None,
            estimation: None,
        }
    }

    /// Whether the user's patience ran out, so that later stages should solve nothing more.
    pub(crate) fn is_halted(&self) -> bool {
        self.status.is_halted()
    }

    /// The prior and its equilibrium flows.
    pub(crate) fn prior_point(&self) -> Point<'_> {
        Point::new(self.equilibrium.demand().trips(), &self.prior_flows)
    }

    /// The final matrix and its flows on the network as given, if that was open to correction.
    pub(crate) fn uncorrected_point(&self) -> Option<Point<'_>> {
        Some(Point::new(self.equilibrium.trips(), self.estimation.as_ref()?.uncorrected_flows.as_ref()?))
    }

    pub(crate) fn fresh_objective(&self, run: &Run<'_>) -> Result<Objective> {
        let basis = Basis {
            problem: run.problem,
            counts: run.counts,
            equilibrium: &self.equilibrium,
            distances: self.distances.as_deref(),
        };
        Ok(self.terms.build(run.plan, &basis)?.with_prior_strength(self.prior_strength))
    }

    /// The fitted counts with the weights that they were given or learned to deserve, and the rule for others.
    pub(crate) fn weighted_counts(&self, run: &Run<'_>) -> (Vec<Count>, Weighting) {
        let learned = self.estimation.as_ref().and_then(|done| done.calibration.as_ref()?.weighted_counts());
        learned.unwrap_or_else(|| (run.counts.to_vec(), self.terms.count_weighting()))
    }

    /// The estimation as it ended, if there is one.
    pub(crate) fn estimate<'a>(&'a self, problem: &'a Problem) -> Option<Estimate<'a>> {
        let (objective, bounds) = (&self.estimation.as_ref()?.objective, &problem.prior.bounds);
        Some(Estimate { equilibrium: &self.equilibrium, objective, bounds, solver: &*problem.solver })
    }
}
