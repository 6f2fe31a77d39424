//! The loop of a calibration: linearise, learn, solve, and search along the step.

mod learning;
mod record;
mod search;

use learning::Kernels;
use search::Merit;

use super::corrections::{Corrections, Testimony};
use super::factors::TimeFactors;
use super::observed::Observed;
use super::road_errors::RoadErrors;
use super::schedule::Schedule;
use super::step::StepProblem;
use super::tangent::Tangent;
use super::{Calibration, Work};
use crate::newton::reduced::jacobian::Jacobian;
use crate::newton::reduced::local::LocalModel;
use crate::vectors::{add_scaled, dot};
use crate::{Result, Status};

/// Routes switch at every step, which jolts the merit. So a gain only counts from this many times the
/// objective's tolerance.
const JOLT: f64 = 3.0;

/// How far the observations lie from what the prior, linearised, makes of them.
#[derive(Default)]
struct Surprises {
    values: Vec<f64>,
    /// The part of each one's variance that is not learned.
    stated: Vec<f64>,
}

pub(super) struct Descent<'a, 'w> {
    work: Work<'w>,
    state: &'a mut Calibration,
    roads: &'a RoadErrors,
    /// None while the matrix is estimated alone.
    factors: Option<&'a TimeFactors<'a>>,
    kernels: Kernels,
    /// Those of the last step. There are none while the kernels are renewed.
    surprises: Surprises,
    /// The share of the way to the model's minimum that the next step tries first.
    length: f64,
}

impl<'a, 'w> Descent<'a, 'w> {
    pub fn new(
        mut work: Work<'w>,
        state: &'a mut Calibration,
        roads: &'a RoadErrors,
        factors: Option<&'a TimeFactors<'a>>,
    ) -> Self {
        work.watch = work
            .watch
            .limited_to(work.options.time_limit.map(|limit| limit.saturating_sub(state.started.elapsed())));
        Self {
            work,
            state,
            roads,
            factors,
            kernels: Kernels::default(),
            surprises: Surprises::default(),
            length: 1.0,
        }
    }

    pub fn run(&mut self, schedule: &Schedule) -> Result<()> {
        self.enter_bounds()?;
        let mut step = 0;
        self.state.status = loop {
            if let Some(reason) = self.work.watch.stop() {
                break reason;
            } else if self.state.steps >= self.work.options.max_iterations {
                break Status::IterationLimit;
            }
            self.state.steps += 1;
            if self.step(schedule, step)? && self.work.watch.stop().is_none() {
                break Status::Settled;
            }
            step += 1;
        };
        Ok(())
    }

    /// Returns whether no step worth taking is left.
    fn step(&mut self, schedule: &Schedule, step: usize) -> Result<bool> {
        let others_learn = self.let_others_learn()?;
        let (prior, point) = (self.state.prior.clone(), self.work.equilibrium.point());
        let observed = Observed::new(&self.state.counted, self.work.objective, point)?;
        let mut jacobian = Jacobian::new(self.work.equilibrium, &observed.residuals)?;
        let (rerouted, friction) = schedule.smoothing(step);
        jacobian.sensitivities.smooth(rerouted, friction)?;
        let errors = self.state.errors.of_cells(&prior);
        let tangent = Tangent::new(&prior, jacobian, &errors, self.work.bounds);

        let learns = schedule.learns(step) || !self.kernels.are_for(&observed);
        if learns && !self.renew_kernels(&observed, &tangent)? {
            return Ok(false);
        }
        let mut surprises = observed.shortfalls.clone();
        add_scaled(&mut surprises, 1.0, &tangent.times(&errors));
        if self.factors.is_some() {
            add_scaled(&mut surprises, 1.0, &self.kernels.roads.times(&self.state.errors.roads));
        }
        self.surprises = Surprises { values: surprises, stated: observed.silenced() };
        if learns {
            self.learn(&observed, step)?;
        }

        let (sizes, likelihood) = (self.acting_sizes(), self.state.belief.likelihood(&self.whole()));
        let variances = self.variances(&sizes);
        let roads = self.factors.map(|_| &self.kernels.roads);
        let problem = StepProblem {
            tangent: &tangent,
            likelihood: &likelihood,
            sizes: &sizes,
            variances: &variances,
            roads,
        };
        let prices = problem.prices(self.work.watch)?;
        let target = problem.errors(&prices);
        let blame = problem.blame(&prices, &observed, self.state.counted.len());
        let merit = Merit::new(&observed, &likelihood, &sizes, variances, self.factors.is_some())?;
        drop(tangent);
        let value = merit.at(&self.state.errors, self.work.equilibrium.point())?;
        let promise = (value - dot(&prices, &self.surprises.values)).max(0.0);
        self.state.blame = blame;
        self.record_start(promise);

        let gain = self.search(&target, &merit, value, schedule.length(step), promise)?;
        let is_spent = gain <= JOLT * self.work.options.objective_tolerance * value;
        Ok(is_spent && schedule.length(step).is_none() && !others_learn)
    }

    /// Lets the other terms change their weights. Returns whether any still does.
    fn let_others_learn(&mut self) -> Result<bool> {
        let Work { equilibrium, objective, solver, .. } = &mut self.work;
        let is_learning = objective.is_learning();
        if is_learning {
            let local = LocalModel::new(equilibrium, objective)?;
            objective.refit(&local.evidence(equilibrium.point(), *solver))?;
        }
        Ok(is_learning)
    }

    /// What the descent has made of each road, and which counts speak for it.
    pub fn corrections(&self, factors: &TimeFactors<'_>) -> Result<Corrections> {
        let costs = self.work.equilibrium.costs();
        if self.surprises.values.is_empty() {
            return Ok(Corrections::between(&factors.given, costs));
        }
        let (sizes, likelihood) = (self.acting_sizes(), self.state.belief.likelihood(&self.whole()));
        let testimony = Testimony {
            roads: self.roads,
            effects: &self.kernels.roads,
            variances: &self.variances(&sizes).roads,
            explanation: &likelihood.at(sizes)?,
        };
        testimony.corrections(costs, &factors.given, &self.state.counted.counts)
    }
}
