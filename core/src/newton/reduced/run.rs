//! The state of a reduced run: the best point so far, its history, and the reasons to stop.

use super::damping::Damping;
use super::dormant;
use super::jacobian::Jacobian;
use super::local::LocalModel;
use super::opening::Stage;
use super::step::{Memory, Step};
use super::trial::{LOOSEST_GAP, Trial};
use crate::equilibrium::Equilibrium;
use crate::linear::LinearSolver;
use crate::newton::{Bounds, Options, Outcome};
use crate::objective::{Objective, Point};
use crate::vectors::distance;
use crate::{Event, Iteration, Result, Status, Watch};

/// A step is solved until it has all but this fraction of its gain.
const STEP_ACCURACY: f64 = 0.2;
/// A gain under this fraction of the objective is rounding.
const NEGLIGIBLE: f64 = 1e-12;
/// A trial's gain or loss may be in doubt by this fraction, which cannot change its sign.
const DOUBTFUL_PART: f64 = 0.2;
/// If the full gap moves the objective by more than this many tolerances, the run settled on noise.
const MOST_DRIFT: f64 = 10.0;

pub(super) struct Run<'a> {
    best: &'a mut Equilibrium,
    objective: &'a mut Objective,
    bounds: &'a Bounds,
    options: &'a Options,
    solver: &'a dyn LinearSolver,
    watch: Watch<'a>,
    /// The exact model at `best`, if no step has used it up.
    local: Option<LocalModel>,
    iterations: Vec<Iteration>,
    memory: Memory,
    loosest_gap: f64,
    /// The first iteration, after the start, that is measured on the objective as it now stands.
    first_comparable: usize,
    /// Whether a term has changed its weights since the last iteration was measured.
    has_learned: bool,
}

impl<'a> Run<'a> {
    pub fn start(
        best: &'a mut Equilibrium,
        objective: &'a mut Objective,
        bounds: &'a Bounds,
        options: &'a Options,
        solver: &'a dyn LinearSolver,
        watch: Watch<'a>,
    ) -> Result<Self> {
        let trips: Vec<f64> =
            best.trips().iter().enumerate().map(|(k, &trips)| bounds.clamp(k, trips)).collect();
        if trips != best.trips() {
            best.solve(&trips, options.relative_gap, watch)?;
        }
        let (local, iterations, memory) = (None, Vec::new(), Memory::default());
        let mut run = Self {
            best,
            objective,
            bounds,
            options,
            solver,
            watch,
            local,
            iterations,
            memory,
            loosest_gap: LOOSEST_GAP,
            first_comparable: 1,
            has_learned: false,
        };
        run.record(0.0)?;
        Ok(run)
    }

    pub fn cycle_count(&self) -> usize {
        self.local.as_ref().map_or(0, |local| local.jacobian.sensitivities.cycle_count())
    }

    pub fn has_dormant(&self) -> bool {
        self.local.as_ref().is_some_and(|local| !dormant::worst(self.best, local).is_empty())
    }

    pub fn value(&self) -> f64 {
        self.value_at(self.best)
    }

    pub fn value_at(&self, equilibrium: &Equilibrium) -> f64 {
        self.objective.value(equilibrium.point())
    }

    pub fn objective_tolerance(&self) -> f64 {
        self.options.objective_tolerance
    }

    /// The model at `uphill`, or else at the best point, after any term that is learning has learned from it.
    pub fn model(&mut self, uphill: Option<&Equilibrium>, stage: Option<&Stage>) -> Result<LocalModel> {
        let at = uphill.unwrap_or(self.best);
        let mut local = match self.local.take() {
            Some(local) if uphill.is_none() => local,
            _ => LocalModel::new(at, self.objective)?,
        };
        if self.objective.is_learning() {
            if let Some(stage) = stage {
                local.jacobian.sensitivities.smooth(stage.rerouted, stage.friction)?;
            }
            self.objective.refit(&local.evidence(at.point(), self.solver))?;
            self.memory.forget_curvature();
            (self.has_learned, self.first_comparable) = (true, self.iterations.len());
            local = LocalModel::new(at, self.objective)?;
        }
        if let Some(stage) = stage {
            if let Some(residuals) = dormant::with_secants(at, &local) {
                local.jacobian = Jacobian::new(at, &residuals)?;
            }
            local.jacobian.sensitivities.smooth(stage.rerouted, stage.friction)?;
        }
        Ok(local)
    }

    pub fn step(&mut self, local: &LocalModel, damping: Damping, trust: f64) -> Result<Step> {
        let problem = local.damped(damping.factor(), trust, self.bounds);
        problem.solve(STEP_ACCURACY, NEGLIGIBLE, &mut self.memory, self.solver, self.watch)
    }

    /// Assigns `trips` from the routes of `uphill`, or else of the best point. Returns nothing if the run
    /// is stopped meanwhile.
    ///
    /// Rounds go on until the last one moved the objective by less than `precision` of it, or by a small part
    /// of its distance from the best.
    pub fn assign(
        &self,
        trips: &[f64],
        uphill: Option<Equilibrium>,
        local: &LocalModel,
        precision: f64,
    ) -> Result<Option<Equilibrium>> {
        let (best_value, full_gap) = (self.value(), self.options.relative_gap);
        let is_at_rest = |before: &[f64], now: &[f64], point: Point<'_>| {
            let distance = (self.objective.value(point) - best_value).abs();
            local.doubt(before, now) <= (precision * best_value).max(DOUBTFUL_PART * distance)
        };
        let trial =
            Trial { residuals: &local.residuals, loosest_gap: self.loosest_gap, full_gap, watch: self.watch };
        trial.assign(uphill.unwrap_or_else(|| self.best.clone()), trips, is_at_rest)
    }

    /// Makes `trial` the next iteration if it is lower than the best point. If not, gives it back.
    pub fn keep_if_lower(&mut self, trial: Equilibrium) -> Result<Option<Equilibrium>> {
        if self.value_at(&trial) >= self.value() {
            return Ok(Some(trial));
        }
        let step = distance(trial.trips(), self.best.trips());
        *self.best = trial;
        self.record(step)?;
        Ok(None)
    }

    fn record(&mut self, step: f64) -> Result<()> {
        let iteration = self.measure(self.iterations.len(), step)?;
        self.iterations.push(iteration);
        self.watch.notify(Event::Iteration(iteration));
        Ok(())
    }

    fn measure(&mut self, number: usize, step: f64) -> Result<Iteration> {
        let merit = self.local.insert(LocalModel::new(self.best, self.objective)?).merit(self.bounds);
        self.has_learned = false;
        Ok(Iteration::new(number, self.value(), merit, step, self.best.relative_gap()))
    }

    pub fn may_settle(&self) -> bool {
        !self.objective.is_learning() && self.watch.stop().is_none()
    }

    fn last(&self) -> Iteration {
        self.iterations[self.iterations.len() - 1]
    }

    pub fn stop_reason(&self) -> Option<Status> {
        let is_measured = !self.objective.is_learning() && !self.has_learned;
        let has_converged =
            is_measured && self.options.has_converged(self.last().merit, self.iterations[0].merit);
        has_converged.then_some(Status::Converged).or_else(|| self.limit())
    }

    /// The reason to stop short, if there is one.
    pub fn limit(&self) -> Option<Status> {
        let is_last = self.last().number >= self.options.max_iterations;
        is_last.then_some(Status::IterationLimit).or_else(|| self.watch.stop())
    }

    /// Solves the best point to the full gap, and checks that `reason` still holds there.
    pub fn confirm(&mut self, reason: Status) -> Result<Option<Status>> {
        let (loose_value, loose_gap) = (self.value(), self.best.relative_gap());
        let mut assignment = Status::Converged;
        if loose_gap > self.options.relative_gap && !reason.is_halted() {
            let trips = self.best.trips().to_vec();
            assignment = self.best.solve(&trips, self.options.relative_gap, self.watch)?;
        }
        if self.has_learned || self.best.relative_gap() != loose_gap {
            self.revise()?;
        }
        let holds = match reason {
            _ if assignment != Status::Converged => return Ok(Some(assignment)),
            Status::Converged => self.stop_reason() == Some(Status::Converged),
            Status::Settled => {
                (self.value() - loose_value).abs() <= MOST_DRIFT * self.objective_tolerance() * loose_value
            }
            _ => true,
        };
        if !holds {
            self.loosest_gap = loose_gap / 100.0;
        }
        Ok(holds.then_some(reason))
    }

    /// Measures the last iteration again. Those before it that only a looser gap made lower were no progress.
    fn revise(&mut self) -> Result<()> {
        let Iteration { number, step, .. } = self.last();
        let mut revised = self.measure(number, step)?;
        self.iterations.pop();
        let was_flattered = |earlier: &mut Iteration| {
            earlier.objective < revised.objective && earlier.relative_gap > revised.relative_gap
        };
        while self.iterations.len() > self.first_comparable && self.iterations.pop_if(was_flattered).is_some()
        {
        }
        revised.number = self.iterations.len();
        self.iterations.push(revised);
        Ok(())
    }

    pub fn finish(self, status: Status) -> Outcome {
        Outcome { status, iterations: self.iterations }
    }
}
