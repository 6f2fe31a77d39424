//! The stage `cross_validate`: the estimation again and again, each time without one fold of the counts.

use odlift_core::Status;
use odlift_core::analysis::{CrossValidation, Folds, Prediction};
use odlift_formats::Field;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use smart_default::SmartDefault;

use super::trials::{Trials, check_folds, deal};
use crate::Result;
use crate::load::Findings;
use crate::plan::Checker;
use crate::run::{Made, Role, Run, Solution, Work, made, nothing_but};
use crate::terms::Terms;

const FILE: &str = "cross_validation.csv";
const KEY: &str = "stages.cross_validate";
const CHOICES: &str = "stages.cross_validate.choose_from";

/// Measures the error on counts that are left out, and can choose the objective by it.
#[derive(Clone, Debug, SmartDefault, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct CrossValidate {
    /// The parts that the counts are dealt into. Each is left out of one estimation.
    #[schemars(range(min = 2))]
    #[default(5)]
    folds: usize,
    /// Another seed deals other folds.
    seed: u64,
    /// Whole objectives, of which the one with the least error takes the place of `objective`.
    #[serde(skip_serializing_if = "Option::is_none")]
    choose_from: Option<Vec<Terms>>,
}

impl Work for CrossValidate {
    fn role(&self) -> Role {
        Role::Tests
    }

    fn check(&mut self, _: &[&str], checker: &mut Checker<'_>) {
        check_folds(KEY, self.folds, checker);
        if self.choose_from.as_ref().is_some_and(Vec::is_empty) {
            checker
                .refuse(CHOICES, "the list is empty; name objectives, as in `[[prior], [structured_prior]]`");
        }
        self.choose_from.iter_mut().flatten().for_each(|terms| terms.check(CHOICES, checker));
    }

    fn vet(&self, run: &Run<'_>, findings: &mut Findings) {
        let faults = &mut findings.faults;
        self.choose_from
            .iter()
            .flatten()
            .for_each(|terms| terms.vet(CHOICES, run.plan, &run.problem.observations, faults));
        // A file at fault gives no counts, which would only be a second fault of the same cause.
        if faults.is_empty()
            && let Err(cause) = Folds::deal(run.counts, &run.problem.network, self.folds, self.seed)
        {
            faults.push(run.plan.document.fault(KEY, &cause.to_string()));
        }
    }

    fn files(&self, _: &Run<'_>) -> Vec<&'static str> {
        vec![FILE]
    }

    fn run(&self, run: &Run<'_>, solution: &mut Solution) -> Result<Made<'_>> {
        if solution.is_halted() {
            return nothing_but(run, "there is no cross-validation, since the run was stopped before it");
        }
        let (folds, mut objectives) = (deal(run, self.folds, self.seed)?, objectives(run));
        let mut trials = Trials::start(run, objectives.len() * folds.count());
        let tried = objectives.iter().map(|terms| trials.leave_out(solution, terms, &folds));
        let Some(tried) = tried.collect::<Result<Option<Vec<_>>>>()? else {
            solution.status = Status::Interrupted;
            return nothing_but(run, "there is no cross-validation, since it was interrupted");
        };
        trials.finish("cross-validation");
        let (summary, predictions) = folds.judge(&tried, &solution.prior_flows);
        warn(run, &summary);
        if let Some(best) = summary.candidates.iter().position(|candidate| candidate.chosen) {
            solution.terms = objectives.swap_remove(best);
        }
        made(|_, _, results| {
            results.summary.cross_validation = Some(summary);
            results.add_rows(FILE, ["id", "fold", "observed", "prior", "predicted"], predictions, fields);
            Ok(())
        })
    }
}

/// The objectives that the estimation may end up with.
pub(super) fn objectives(run: &Run<'_>) -> Vec<Terms> {
    let choices = run.keys::<CrossValidate>().and_then(|stage| stage.choose_from.as_deref());
    let listed = choices.unwrap_or(std::slice::from_ref(run.objective));
    listed.iter().map(|terms| terms.completed(&run.problem.observations)).collect()
}

fn fields(row: &Prediction) -> [Field<'_>; 5] {
    [(&row.id).into(), row.fold.into(), row.observed.into(), row.prior.into(), row.predicted.into()]
}

fn warn(run: &Run<'_>, summary: &CrossValidation) {
    if let Some((prior, estimate)) = summary.prior_rmse.zip(summary.estimate_rmse)
        && estimate > prior
    {
        run.journal.warn(&format!(
            "on counts that were left out, the estimate does worse than the prior ({estimate:.1}% against \
             {prior:.1}%); give the prior more weight, or look for bad counts"
        ));
    }
    if let Some((baseline, estimate)) = summary.baseline_rmse.zip(summary.estimate_rmse)
        && estimate > baseline
    {
        run.journal.warn(&format!(
            "on counts that were left out, the estimate does worse than the mean count of each link type \
             ({estimate:.1}% against {baseline:.1}%); check that the counts are of these links, lanes and hours"
        ));
    }
}
