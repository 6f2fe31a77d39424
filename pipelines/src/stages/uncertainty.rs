//! The stage `uncertainty`: standard deviations, and the links worth counting next.

use odlift_core::Status;
use odlift_core::analysis::{self, CountPlan, Deviation, OutlierSearch, Suggestion, UncertaintyTables};
use odlift_core::objective::Weighting;
use odlift_formats::{Field, LayerNames};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use smart_default::SmartDefault;

use super::cross_validate::objectives;
use crate::Result;
use crate::load::{Findings, PriorMatrix, Problem, available_bytes};
use crate::results::{Results, Table};
use crate::run::{Made, Role, Run, Solution, Work, made, nothing_but};
use crate::terms::{self, Terms};

const CELLS: &str = "cell_uncertainty.csv";
const ZONES: &str = "zone_uncertainty.csv";
const FLOWS: &str = "flow_uncertainty.csv";
const SUGGESTIONS: &str = "suggested_counts.csv";
/// The variance ratio of m observations has a standard deviation of √(2 / m) about 1. It is worth a
/// warning from this many of those above 2, where the standard deviations are 30% too small.
const RATIO_MARGIN: f64 = 3.0;

/// Gives standard deviations, and the links worth counting next.
#[derive(Clone, Debug, SmartDefault, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Uncertainty {
    /// How many links to name as worth counting next.
    #[default(10)]
    suggest_counts: usize,
}

impl Work for Uncertainty {
    fn role(&self) -> Role {
        Role::Tests
    }

    fn vet(&self, run: &Run<'_>, findings: &mut Findings) {
        // A file at fault gives no observations, which would only be a second fault of the same cause.
        if !findings.faults.is_empty() {
            return;
        }
        let Problem { network, prior, observations, .. } = run.problem;
        let mut refuse = |cause: &str| findings.refuse(run.plan, "stages.uncertainty", cause);
        // A term that is supplied from Rust may be the prior.
        let has_prior =
            |terms| weighs_every_cell(terms, prior).unwrap_or(!run.plan.supplied.terms.is_empty());
        if !objectives(run).iter().all(has_prior) {
            refuse(analysis::Uncertainty::NEEDS_PRIOR);
        }
        let (fitted, wanted) = (terms::fitted(observations), self.suggest_counts);
        analysis::Uncertainty::check_size(network, &prior.demand, fitted, wanted, available_bytes())
            .unwrap_or_else(|cause| refuse(&cause.to_string()));
    }

    fn files(&self, _: &Run<'_>) -> Vec<&'static str> {
        vec![CELLS, ZONES, FLOWS, SUGGESTIONS]
    }

    /// The estimate is worth more than its standard deviations, so a failure here is only a warning.
    fn run(&self, run: &Run<'_>, solution: &mut Solution) -> Result<Made<'_>> {
        let Some(estimate) = solution.estimate(run.problem).filter(|_| !solution.is_halted()) else {
            return nothing_but(
                run,
                "there are no standard deviations, since the run was stopped before them",
            );
        };
        let (counts, weighting) = solution.weighted_counts(run);
        let plan = CountPlan { counts: &counts, weighting, wanted: self.suggest_counts };
        let (summary, deviations) = match analysis::Uncertainty::new(estimate, plan, run.journal.watch()) {
            Ok(Some(found)) => found,
            Ok(None) => {
                solution.status = Status::Interrupted;
                return nothing_but(
                    run,
                    "there are no standard deviations, since their stage was interrupted",
                );
            }
            Err(cause) => return nothing_but(run, &format!("there are no standard deviations: {cause}")),
        };
        warn(run, &summary);
        // Allowing for rerouting takes as long as the standard deviations do, so it comes with them.
        solution.estimation.iter_mut().for_each(|done| done.outlier_search = OutlierSearch::Rerouting);
        made(|run, solution, results| {
            add_tables(
                results,
                LayerNames::of(&run.problem.traffic),
                UncertaintyTables::new(&solution.equilibrium, &deviations),
            );
            let columns = ["link_id", "from_node", "to_node", "flow", "sd", "gain"];
            results.add_rows(SUGGESTIONS, columns, summary.suggestions.clone(), suggestion);
            results.summary.uncertainty = Some(summary);
            results.shelf.put(deviations);
            Ok(())
        })
    }
}

/// Whether the prior among `terms`, if there is one, gives weight to each cell that is not frozen.
fn weighs_every_cell(terms: &Terms, prior: &PriorMatrix) -> Option<bool> {
    let term = terms.0.iter().find(|term| term.is_prior())?;
    let mut has_weight = vec![term.weighting() != Weighting::Uniform(0.0); prior.demand.pair_count()];
    prior.own_weights.iter().for_each(|&(pair, weight)| has_weight[pair.index()] = weight > 0.0);
    let is_frozen =
        prior.bounds.lower().iter().zip(prior.bounds.upper()).map(|(lower, upper)| lower == upper);
    Some(has_weight.into_iter().zip(is_frozen).all(|(has_weight, is_frozen)| has_weight || is_frozen))
}

fn warn(run: &Run<'_>, uncertainty: &analysis::Uncertainty) {
    let limit = 2.0 + RATIO_MARGIN * (2.0 / terms::fitted(&run.problem.observations) as f64).sqrt();
    if let Some(ratio) = uncertainty.variance_ratio.filter(|&ratio| ratio > limit) {
        run.journal.warn(&format!(
            "the observations stray from the prior with {ratio:.1} times the variance that the weights allow, \
             so the standard deviations are too small; raise the dispersions, or use `structured_prior`"
        ));
    }
}

fn add_tables(results: &mut Results, layers: LayerNames, tables: UncertaintyTables) {
    let columns = |own: &[&'static str]| [own, &["prior_sd", "sd", "explained"]].concat();
    let write = |own: &[Field<'_>],
                 Deviation { prior_sd, sd, explained, .. },
                 names: &[String],
                 table: &mut Table<'_>| {
        let names: Vec<_> = names.iter().map(Field::from).collect();
        table.row(&[own, &[prior_sd.into(), sd.into(), explained.into()], &names].concat())
    };
    let [cells, zones, flows] = std::array::repeat(results.shelf.put(tables));
    results.add_table(
        CELLS,
        &[columns(&["origin", "destination", "trips"]), layers.columns.clone()].concat(),
        move |table| {
            cells.cells.iter().try_for_each(|row| {
                write(
                    &[(&row.origin).into(), (&row.destination).into(), row.trips.into()],
                    row.deviation,
                    layers.of_layer(row.layer),
                    table,
                )
            })
        },
    );
    results.add_table(ZONES, &columns(&["zone", "end", "trips"]), move |table| {
        zones.zones.iter().try_for_each(|row| {
            write(&[(&row.zone).into(), (&row.end).into(), row.trips.into()], row.deviation, &[], table)
        })
    });
    results.add_table(FLOWS, &columns(&["link_id", "from_node", "to_node", "flow"]), move |table| {
        flows.flows.iter().try_for_each(|row| {
            let [link, from, to] = [&row.link_id, &row.from_node, &row.to_node].map(Field::from);
            write(&[link, from, to, row.flow.into()], row.deviation, &[], table)
        })
    });
}

fn suggestion(row: &Suggestion) -> [Field<'_>; 6] {
    let [link, from, to] = [&row.link_id, &row.from_node, &row.to_node].map(Field::from);
    [link, from, to, row.flow.into(), row.sd.into(), row.gain.into()]
}
