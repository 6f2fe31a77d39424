//! The stage `trade_off`: what a closer fit costs in trips moved, and what it gains on counts left out.

use odlift_core::Status;
use odlift_core::analysis::{self, Change, FitSummary, Folds, MatrixPair};
use odlift_formats::Field;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use smart_default::SmartDefault;

use super::cross_validate::objectives;
use super::trials::{Trials, check_folds, deal};
use crate::Result;
use crate::load::Findings;
use crate::plan::{Checker, Positive};
use crate::run::{Made, Role, Run, Solution, Work, made, nothing_but};
use crate::terms::Term;

const FILE: &str = "trade_off.csv";
const KEY: &str = "stages.trade_off";

/// Estimates at several strengths of the prior, and measures each on counts that are left out.
#[derive(Clone, Debug, SmartDefault, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct TradeOff {
    /// What the prior's weights are multiplied by. The run itself has 1.
    #[default([0.1, 1.0, 10.0, 100.0, 1000.0].map(Positive).to_vec())]
    strengths: Vec<Positive>,
    /// The parts that the counts are dealt into. Each is left out of one estimation at each strength.
    #[schemars(range(min = 2))]
    #[default(5)]
    folds: usize,
    /// Another seed deals other folds.
    seed: u64,
}

impl Work for TradeOff {
    fn role(&self) -> Role {
        Role::Tests
    }

    fn check(&mut self, _: &[&str], checker: &mut Checker<'_>) {
        check_folds(KEY, self.folds, checker);
        if self.strengths.is_empty() {
            checker.refuse(&format!("{KEY}.strengths"), "the list is empty; give some, as in `[0.1, 1, 10]`");
        }
        self.strengths.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.strengths.dedup();
    }

    fn vet(&self, run: &Run<'_>, findings: &mut Findings) {
        let mut cause = Folds::deal(run.counts, &run.problem.network, self.folds, self.seed)
            .err()
            .map(|cause| cause.to_string());
        // A term that is supplied from Rust may be the prior.
        if run.plan.supplied.terms.is_empty()
            && !objectives(run).iter().all(|terms| terms.0.iter().any(Term::is_prior))
        {
            cause = Some("this stage varies the strength of the prior; add a prior to the objective".into());
        }
        // A file at fault gives no counts, which would only be a second fault of the same cause.
        if let Some(cause) = cause.filter(|_| findings.faults.is_empty()) {
            findings.refuse(run.plan, KEY, &cause);
        }
    }

    fn files(&self, _: &Run<'_>) -> Vec<&'static str> {
        vec![FILE]
    }

    fn run(&self, run: &Run<'_>, solution: &mut Solution) -> Result<Made<'_>> {
        if solution.is_halted() {
            return nothing_but(run, "there is no trade-off, since the run was stopped before it");
        }
        let Some(points) = self.try_all(run, solution)? else {
            solution.status = Status::Interrupted;
            return nothing_but(run, "there is no trade-off, since its stage was interrupted");
        };
        made(|_, _, results| {
            results.summary.trade_off = points.clone();
            results.add_rows(FILE, ["strength", "moved_share", "fit_rmse", "left_out_rmse"], points, fields);
            Ok(())
        })
    }
}

impl TradeOff {
    /// One point for each strength, unless the run is interrupted.
    fn try_all(&self, run: &Run<'_>, solution: &Solution) -> Result<Option<Vec<analysis::TradeOff>>> {
        let (folds, mut start) = (deal(run, self.folds, self.seed)?, run.start_again(solution)?);
        let (mut trials, mut points) =
            (Trials::start(run, self.strengths.len() * (folds.count() + 1)), Vec::new());
        for &Positive(strength) in &self.strengths {
            start.prior_strength = strength;
            let whole = trials.estimate(&start, &start.terms, run.counts)?.equilibrium;
            let Some(left_out) = trials.leave_out(&start, &start.terms, &folds)? else { return Ok(None) };
            let matrices = MatrixPair { prior: whole.demand(), estimate: whole.trips() };
            let moved_share = Change::new(matrices, None, None, run.criteria).moved_share;
            let fit = FitSummary::of_counts(run.counts, whole.flows(), run.criteria);
            let errors = [fit.and_then(|fit| fit.rmse_percent), folds.rmse(&left_out)];
            points.push(analysis::TradeOff::new(strength, moved_share, errors));
        }
        trials.finish("trade-off");
        Ok(Some(points))
    }
}

fn fields(point: &analysis::TradeOff) -> [Field<'_>; 4] {
    [point.strength.into(), point.moved_share.into(), point.fit_rmse.into(), point.left_out_rmse.into()]
}
