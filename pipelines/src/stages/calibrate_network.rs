//! The stage `calibrate_network`: a time factor for each road, estimated together with the matrix.

use odlift_core::calibration::{self, Corrections, FactorLimits};
use odlift_core::{LinkId, Network, Status};
use odlift_formats::Field;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use smart_default::SmartDefault;

use super::cross_validate::objectives;
use super::lifted_newton::{LiftedNewton, warn_if_short};
use super::warm_start::USUAL_GAP;
use crate::Result;
use crate::load::{Findings, Problem, unknown_link_types};
use crate::plan::{Checker, LinkName, Positive};
use crate::results::Results;
use crate::run::{Made, Role, Run, Solution, Work, made};

const FILE: &str = "link_corrections.csv";
pub(super) const COLUMNS: [&str; 5] = ["link_id", "from_node", "to_node", "time_factor", "score"];
const KEY: &str = "stages.calibrate_network";

/// Corrects the roads' times together with the matrix, if the counts show that they are wrong.
#[derive(Clone, Debug, SmartDefault, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct CalibrateNetwork {
    /// No link's time is multiplied by less than this.
    #[default(Positive(0.5))]
    min_factor: Positive,
    /// No link's time is multiplied by more than this.
    #[default(Positive(2.0))]
    max_factor: Positive,
    /// The links that keep their times.
    frozen_links: Vec<LinkName>,
    /// The link types that keep their times.
    frozen_link_types: Vec<String>,
}

impl Work for CalibrateNetwork {
    fn role(&self) -> Role {
        Role::Estimates
    }

    fn check(&mut self, stages: &[&str], checker: &mut Checker<'_>) {
        if !stages.contains(&"lifted_newton") {
            checker.refuse(KEY, "this stage goes on from an estimation; add `lifted_newton` before it");
        }
        if self.frozen_links.iter().any(LinkName::is_vague) {
            checker.refuse(
                &format!("{KEY}.frozen_links"),
                "name each link, as in `[{from_node: 10, to_node: 15}, {link_id: 7}]`",
            );
        }
        if self.min_factor.0 > 1.0 {
            checker
                .refuse(&format!("{KEY}.min_factor"), "must be 1 or less, so that a road may stay as it is");
        }
        if self.max_factor.0 < 1.0 {
            checker
                .refuse(&format!("{KEY}.max_factor"), "must be 1 or more, so that a road may stay as it is");
        }
    }

    fn vet(&self, run: &Run<'_>, findings: &mut Findings) {
        let mut refuse = |key: &str, cause: &str| findings.refuse(run.plan, key, cause);
        if objectives(run).iter().any(|terms| !terms.is_learned() || terms.learns_counts() == Some(false)) {
            refuse(
                KEY,
                "this stage needs the errors of the prior and of the counts to be learned; write `objective: learned`",
            );
        }
        if let Err((key, cause)) = self.limits(&run.problem.network) {
            refuse(&format!("{KEY}.{key}"), &cause);
        }
    }

    fn files(&self, _: &Run<'_>) -> Vec<&'static str> {
        vec![FILE]
    }

    fn run(&self, run: &Run<'_>, solution: &mut Solution) -> Result<Made<'_>> {
        let (Problem { network, costs, prior, solver, .. }, is_halted) = (run.problem, solution.is_halted());
        let options = &run.keys::<LiftedNewton>().expect("`check` asks for it").options();
        let Solution { equilibrium, estimation, status, .. } = solution;
        let estimation = estimation.as_mut().expect("`lifted_newton` has run");
        let (mut corrections, watch) = (Corrections::none(costs), run.journal.watch());
        if let Some(calibration) = estimation.calibration.as_mut().filter(|_| !is_halted) {
            let (objective, bounds, solver) = (&mut estimation.objective, &prior.bounds, &**solver);
            let work = calibration::Work { equilibrium, objective, bounds, options, solver, watch };
            let limits = self.limits(network).expect("`vet` has found the links");
            corrections =
                calibration.correct_network(work, &limits).map_err(|error| run.problem.explain(error))?;
            (*status, estimation.iterations) = (calibration.status, calibration.iterations.clone());
        }
        let mut uncorrected = equilibrium.flows().to_vec();
        if !run.is_trial && corrections.time_factors != costs.time_factors() {
            let mut as_given = equilibrium.emptied(costs.clone());
            let ending = as_given.solve(equilibrium.trips(), USUAL_GAP.0.max(options.relative_gap), watch);
            if ending.map_err(|error| run.problem.explain(error))? == Status::Interrupted {
                *status = Status::Interrupted;
                run.journal
                    .warn("the fit without corrections is rough, since its assignment was interrupted");
            }
            uncorrected = as_given.flows().to_vec();
        }
        estimation.uncorrected_flows = Some(uncorrected);
        warn_if_short(run, solution);
        made(|run, solution, results| {
            publish(run, solution, corrections, results);
            Ok(())
        })
    }
}

impl CalibrateNetwork {
    /// Or else the key at fault, and why.
    fn limits(&self, network: &Network) -> Result<FactorLimits, (&'static str, String)> {
        if let Some(cause) = unknown_link_types(&self.frozen_link_types, network).next() {
            return Err(("frozen_link_types", cause));
        }
        let is_of_type =
            |link| self.frozen_link_types.iter().any(|name| network.link_type(link) == Some(name));
        let mut frozen: Vec<bool> = network.links().map(is_of_type).collect();
        for name in &self.frozen_links {
            let links = name.find(network);
            if links.is_empty() {
                return Err(("frozen_links", name.why_unknown(network)));
            }
            links.iter().for_each(|link| frozen[link.index()] = true);
        }
        Ok(FactorLimits { least: self.min_factor.0, most: self.max_factor.0, frozen })
    }
}

fn publish(run: &Run<'_>, solution: &Solution, corrections: Corrections, results: &mut Results) {
    let (network, sets) = (&run.problem.network, [run.counts, &run.problem.observations.validation]);
    if let Some((summary, uncorrected)) =
        results.summary.calibration.as_mut().zip(solution.uncorrected_point())
    {
        summary.corrections =
            Some(corrections.summary(&solution.equilibrium, uncorrected.flows, sets, run.criteria));
    }
    let labels: Vec<_> = network.links().map(|link: LinkId| network.link_labels(link)).collect();
    let corrections = results.shelf.put(corrections);
    results.add_table(FILE, &COLUMNS, move |table| {
        let mut links = labels.iter().enumerate();
        links.try_for_each(|(link, labels)| table.row(&fields(&corrections, link, labels.each_ref())))
    });
}

/// The row of the `link` that has these `labels`.
pub(super) fn fields<'a>(corrections: &Corrections, link: usize, labels: [&'a String; 3]) -> [Field<'a>; 5] {
    let [id, from, to] = labels.map(Field::from);
    [id, from, to, corrections.time_factors[link].into(), corrections.scores[link].into()]
}
