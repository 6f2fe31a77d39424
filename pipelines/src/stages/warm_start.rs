//! The stage `warm_start`: the prior's equilibrium.

use odlift_core::equilibrium::Equilibrium;
use odlift_core::newton;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::lifted_newton::LiftedNewton;
use crate::load::{Findings, available_bytes};
use crate::plan::{Checker, NotNegative, Positive};
use crate::run::{Made, PAIR_FLOWS, Role, Run, Solution, Work, made};
use crate::{Result, terms};

const FIT: &str = "fit.csv";
pub(super) const USUAL_GAP: Positive = Positive(1e-8);
/// Flows by class and turn settle later than their totals. At this gap they are within 0.01%.
const SPLITTING_GAP: Positive = Positive(1e-11);

/// Assigns the prior to equilibrium.
#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct WarmStart {
    /// The relative gap at which the assignment ends. By default 1e-8, or 1e-11 if its flows are the result and
    /// are split by class, turn or selected link.
    relative_gap: Option<Positive>,
    /// The seconds after which it stops short.
    time_limit: Option<NotNegative>,
    /// Whether to write each pair's final flow on each link to pair_flows.csv.
    pair_flows: bool,
}

impl WarmStart {
    fn writes_pair_flows(&self, run: &Run<'_>) -> bool {
        self.pair_flows && !run.keys::<LiftedNewton>().is_some_and(|stage| stage.pair_flows)
    }
}

impl Work for WarmStart {
    fn role(&self) -> Role {
        Role::Assigns
    }

    fn check(&mut self, stages: &[&str], checker: &mut Checker<'_>) {
        let is_split =
            ["classes", "network.turns", "turn_counts"].iter().any(|key| checker.document.has(key))
                || stages.contains(&"select_link");
        let is_final = !stages.contains(&"lifted_newton");
        self.relative_gap.get_or_insert(if is_split && is_final { SPLITTING_GAP } else { USUAL_GAP });
    }

    fn vet(&self, run: &Run<'_>, findings: &mut Findings) {
        let (problem, method) = (run.problem, run.keys::<LiftedNewton>().map(|stage| stage.options().method));
        let (demand, fitted) = (&problem.prior.demand, terms::fitted(&problem.observations));
        findings.faults.keep(newton::check_size(&problem.network, demand, fitted, method, available_bytes()));
    }

    fn files(&self, run: &Run<'_>) -> Vec<&'static str> {
        run.flow_files()
            .into_iter()
            .chain([FIT])
            .chain(run.matches_file())
            .chain(self.writes_pair_flows(run).then_some(PAIR_FLOWS))
            .collect()
    }

    fn run(&self, run: &Run<'_>, solution: &mut Solution) -> Result<Made<'_>> {
        let watch = run.journal.watch().limited_to(self.time_limit.and_then(NotNegative::seconds));
        let (equilibrium, target) = (&mut solution.equilibrium, self.relative_gap.unwrap_or(USUAL_GAP).0);
        let solved = equilibrium.solve(run.problem.prior.demand.trips(), target, watch);
        solution.status = solved.map_err(|error| run.problem.explain(error))?;
        if !solution.status.is_finished() {
            run.journal.warn(&format!(
                "the assignment of the prior stopped short ({}) at a relative gap of {:.1e}, above {target:e}",
                solution.status.as_str(),
                equilibrium.relative_gap()
            ));
        }
        solution.prior_flows = equilibrium.flows().to_vec();
        solution.distances = run.estimates().then(|| distances(equilibrium)).flatten();
        made(|run, solution, results| {
            solution.publish_flows(run, results)?;
            run.publish_matches(results);
            if let Some(fit) = Some(solution.fit(run)).filter(|fit| !fit.is_empty()) {
                let (columns, fit) = (fit[0].columns(), results.shelf.put(fit));
                results.add_table(FIT, &columns, move |table| {
                    fit.iter().try_for_each(|row| table.row(&row.fields()))
                });
            }
            if self.writes_pair_flows(run) {
                solution.publish_pair_flows(run, results)?;
            }
            Ok(())
        })
    }
}

fn distances(equilibrium: &Equilibrium) -> Option<Vec<f64>> {
    let network = equilibrium.network();
    let lengths: Vec<f64> =
        network.links().map(|link| network.attribute(link, "length").unwrap_or(0.0)).collect();
    lengths.iter().any(|&length| length > 0.0).then(|| equilibrium.mean_over_routes(&lengths))
}
