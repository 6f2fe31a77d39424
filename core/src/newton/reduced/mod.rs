//! The reduced method: damped Gauss–Newton steps in the trips alone, on the equilibrium's sensitivities.
//!
//! f has a kink wherever a route enters or leaves use, and exact steps from far away get caught among
//! them. So a run opens on a smoothed model, and takes exact steps once it is near.

mod cells;
mod curvature;
mod damping;
mod dormant;
mod fixed_shares;
pub(crate) mod jacobian;
pub(crate) mod local;
mod opening;
mod run;
mod step;
#[cfg(test)]
mod tests;
pub(crate) mod trial;

use damping::Damping;
use run::Run;

use super::{Bounds, Options, Outcome};
use crate::equilibrium::Equilibrium;
use crate::linear::LinearSolver;
use crate::objective::Objective;
use crate::{Result, Status, Watch};

/// A small gain ends the run only if the model promised less than this many times the tolerance.
/// Otherwise the step met a kink, and a shorter one may gain more.
const SPENT: f64 = 10.0;

pub(super) fn solve(
    equilibrium: &mut Equilibrium,
    objective: &mut Objective,
    bounds: &Bounds,
    options: &Options,
    solver: &dyn LinearSolver,
    watch: Watch<'_>,
) -> Result<Outcome> {
    let mut run = Run::start(equilibrium, objective, bounds, options, solver, watch)?;
    let mut damping = open(&mut run)?;
    let mut has_settled = false;
    loop {
        let reason = run.stop_reason().or(has_settled.then_some(Status::Settled));
        if let Some(reason) = reason
            && let Some(status) = run.confirm(reason)?
        {
            return Ok(run.finish(status));
        }
        has_settled = descend(&mut run, &mut damping)?;
    }
}

/// Walks through the opening. The walk may go uphill; only its new lows become iterations.
fn open(run: &mut Run<'_>) -> Result<Damping> {
    let (mut uphill, mut damping) = (None, Damping::default());
    // A dormant count hides a cycle, and may leave the merit at zero far from the minimum.
    let has_dormant = run.has_dormant();
    for stage in opening::stages(run.cycle_count() + usize::from(has_dormant)) {
        let reason = if has_dormant { run.limit() } else { run.stop_reason() };
        if reason.is_some() {
            break;
        }
        damping = stage.damping;
        let local = run.model(uphill.as_ref(), Some(&stage))?;
        let step = run.step(&local, damping, stage.trust)?;
        let Some(trial) = run.assign(&step.trips, uphill.take(), &local, opening::PRECISION)? else { break };
        drop(local);
        uphill = run.keep_if_lower(trial)?;
    }
    Ok(damping)
}

/// One exact step, damped until the true objective falls. Returns whether no step worth taking is left.
fn descend(run: &mut Run<'_>, damping: &mut Damping) -> Result<bool> {
    let local = run.model(None, None)?;
    let (value, model_value) = (run.value(), local.value());
    let (precision, worthwhile) = (run.objective_tolerance(), run.objective_tolerance() * value);
    let mut was_refused = false;
    loop {
        let step = run.step(&local, *damping, 1.0)?;
        let predicted = model_value - local.predict(&step);
        // More damping can only promise less.
        if predicted <= 0.0 || was_refused && predicted < worthwhile || damping.is_exhausted() {
            return Ok(run.may_settle());
        }
        let Some(trial) = run.assign(&step.trips, None, &local, precision)? else { return Ok(false) };
        let gain = value - run.value_at(&trial);
        let was_held_back = damping.adapt(gain / predicted) && !was_refused;
        if run.keep_if_lower(trial)?.is_none() {
            let is_spent = gain < worthwhile && predicted < SPENT * worthwhile && !was_held_back;
            return Ok(is_spent && run.may_settle());
        }
        was_refused = true;
    }
}
