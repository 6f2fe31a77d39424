//! The stage `lifted_newton`: the estimation itself.

use odlift_core::Iteration;
use odlift_core::analysis::OutlierSearch;
use odlift_core::calibration::{self, Calibration, is_network_in_doubt};
use odlift_core::newton::{self, FullStep, MeritScale, Method, Options};
use odlift_core::objective::Objective;
use odlift_formats::{Field, MatrixFormat, write_matrix};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use smart_default::SmartDefault;

use super::cross_validate::objectives;
use crate::Result;
use crate::load::{Findings, Problem, available_bytes};
use crate::plan::{Checker, NotNegative, Positive};
use crate::results::Results;
use crate::run::{Estimation, Made, PAIR_FLOWS, Role, Run, Solution, Work, made};
use crate::terms::{self, Terms};

const MATRIX: &str = "matrix.csv";
const ITERATIONS: &str = "iterations.csv";
const RESOLVED: &str = "resolved.yaml";
const DIAGNOSIS: &str = "diagnosis.csv";
const LEARNED: &str = "learned.csv";

/// Estimates the matrix by the lifted semismooth Newton method.
#[derive(Clone, Debug, SmartDefault, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct LiftedNewton {
    /// The form of the method.
    pub method: Method,
    /// The iterations after which it stops short.
    #[default(Options::default().max_iterations)]
    max_iterations: usize,
    /// The seconds after which it stops short.
    time_limit: Option<NotNegative>,
    /// It has converged when the merit is under this times `merit_scale`.
    #[default(NotNegative(Options::default().tolerance))]
    tolerance: NotNegative,
    /// What `tolerance` is relative to.
    merit_scale: MeritScale,
    /// `reduced` has settled when its best step gains less than this share of the objective.
    #[default(NotNegative(Options::default().objective_tolerance))]
    objective_tolerance: NotNegative,
    /// The relative gap of the final equilibrium.
    #[default(Positive(Options::default().relative_gap))]
    relative_gap: Positive,
    /// How `full` treats its singular matrix.
    step: FullStep,
    /// Whether to write each pair's flow on each link to pair_flows.csv.
    pub pair_flows: bool,
}

impl LiftedNewton {
    pub(crate) fn options(&self) -> Options {
        let mut options = Options::default();
        (options.method, options.merit_scale, options.step) = (self.method, self.merit_scale, self.step);
        options.max_iterations = self.max_iterations;
        options.time_limit = self.time_limit.and_then(NotNegative::seconds);
        (options.tolerance, options.objective_tolerance) = (self.tolerance.0, self.objective_tolerance.0);
        options.relative_gap = self.relative_gap.0;
        options
    }

    fn publish(&self, run: &Run<'_>, solution: &Solution, results: &mut Results) -> Result<()> {
        results.summary.method = Some(self.method.name().to_owned());
        let matrix = results.shelf.put(solution.matrix(run));
        results.add_file(MATRIX, move |out| write_matrix(out, matrix.labelled(), MatrixFormat::Long));
        let iterations = solution.estimation.iter().flat_map(|done| done.iterations.clone()).collect();
        let columns = ["iteration", "objective", "merit", "step", "relative_gap"];
        results.add_rows(ITERATIONS, columns, iterations, iteration_fields);
        let resolved = results.resolved.clone();
        results.add_file(RESOLVED, move |out| out.write_all(resolved.as_bytes()));
        if self.pair_flows {
            solution.publish_pair_flows(run, results)?;
        }
        let terms = results.summary.terms.clone();
        if terms.iter().any(|term| !term.learned.is_empty()) {
            results.add_table(LEARNED, &["term", "name", "value"], move |table| {
                let mut rows = terms.iter().flat_map(|term| term.learned.iter().map(|row| (&term.name, row)));
                rows.try_for_each(|(term, (name, &value))| {
                    table.row(&[term.into(), name.into(), value.into()])
                })
            });
        }
        solution.diagnose(run, DIAGNOSIS, results)
    }
}

fn iteration_fields(row: &Iteration) -> [Field<'_>; 5] {
    [row.number.into(), row.objective.into(), row.merit.into(), row.step.into(), row.relative_gap.into()]
}

impl Work for LiftedNewton {
    fn role(&self) -> Role {
        Role::Estimates
    }

    fn check(&mut self, _: &[&str], checker: &mut Checker<'_>) {
        if self.step == FullStep::AsPublished && self.method != Method::Full {
            checker.refuse("stages.lifted_newton.step", "`as_published` needs `method: full`");
        }
    }

    fn vet(&self, run: &Run<'_>, findings: &mut Findings) {
        run.problem.observations.review(&run.problem.network, &run.problem.prior.demand, findings);
        if self.method == Method::Full && !run.problem.traffic.is_plain() {
            findings.refuse(run.plan, "stages.lifted_newton.method", Method::FULL_IS_PLAIN);
        }
        if objectives(run).iter().any(Terms::is_learned) {
            let Problem { network, observations, .. } = run.problem;
            findings.faults.keep(Calibration::check_size(
                network,
                terms::fitted(observations),
                available_bytes(),
            ));
            if self.method == Method::Full {
                let cause = "`full` cannot minimise `learned` or `learned_prior`; use `reduced`";
                findings.refuse(run.plan, "stages.lifted_newton.method", cause);
            }
        }
    }

    fn files(&self, _: &Run<'_>) -> Vec<&'static str> {
        let always = [MATRIX, ITERATIONS, RESOLVED, DIAGNOSIS, LEARNED];
        always.into_iter().chain(self.pair_flows.then_some(PAIR_FLOWS)).collect()
    }

    fn run(&self, run: &Run<'_>, solution: &mut Solution) -> Result<Made<'_>> {
        let (mut objective, mut iterations, mut calibration) =
            (solution.fresh_objective(run)?, Vec::new(), None);
        let starting_values = learned_by(&objective);
        if !solution.is_halted() {
            let Problem { prior, solver, .. } = run.problem;
            let (equilibrium, options, watch) =
                (&mut solution.equilibrium, &self.options(), run.journal.watch());
            let (objective, bounds, solver) = (&mut objective, &prior.bounds, &**solver);
            let explain = |error| run.problem.explain(error);
            (solution.status, iterations) = if solution.terms.is_learned() {
                let work = calibration::Work { equilibrium, objective, bounds, options, solver, watch };
                let done = calibration.insert(Calibration::of_matrix(work).map_err(explain)?);
                (done.status, done.iterations.clone())
            } else {
                let outcome = newton::estimate(equilibrium, objective, bounds, options, solver, watch)
                    .map_err(explain)?;
                (outcome.status, outcome.iterations)
            };
        }
        warn_if_short(run, solution);
        let has_learned = starting_values.is_empty() || starting_values != learned_by(&objective);
        if !has_learned && !solution.status.is_finished() {
            run.journal
                .warn("nothing was learned before the stop; the sizes of the errors are starting values");
        }
        let outlier_search = OutlierSearch::FixedRoutes;
        solution.estimation =
            Some(Estimation { objective, iterations, outlier_search, calibration, uncorrected_flows: None });
        if !run.is_trial
            && !solution.is_halted()
            && run.stages.iter().filter(|stage| stage.role() == Role::Estimates).count() == 1
        {
            warn_of_network(run, solution);
        }
        made(|run, solution, results| self.publish(run, solution, results))
    }
}

fn learned_by(objective: &Objective) -> Vec<(String, f64)> {
    objective.terms().iter().flat_map(|term| term.learned()).collect()
}

pub(super) fn warn_if_short(run: &Run<'_>, solution: &Solution) {
    if !solution.status.is_finished() {
        let status = solution.status.as_str();
        run.journal
            .warn(&format!("the estimation stopped short ({status}); the matrix is the best one so far"));
    }
}

/// For a run that takes the network as right. The estimate is worth more than this test, which may fail unheard.
fn warn_of_network(run: &Run<'_>, solution: &Solution) {
    let (solver, watch) = (&*run.problem.solver, run.journal.watch());
    let advice = match solution.estimation.as_ref().and_then(|done| done.calibration.as_ref()) {
        Some(calibration) => calibration.doubts_network().then_some(
            "those misses were taken as noise; `odlift calibrate`, or the stage `calibrate_network`, corrects the roads too",
        ),
        None => is_network_in_doubt(&solution.equilibrium, run.counts, solver, watch).is_ok_and(|is| is).then_some(
            "this estimation blames the matrix for them, and may leave it worse than the prior; use `odlift calibrate`, \
             or `objective: learned` with the stage `calibrate_network`",
        ),
    };
    if let Some(advice) = advice {
        run.journal.warn(&format!("the counts show errors in the network's travel times: {advice}"));
    }
}
