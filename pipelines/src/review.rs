//! `odlift check`: what was understood, and all that looks wrong, before any time goes into solving.

use std::fmt;

use odlift_core::Watch;
use serde::{Deserialize, Serialize};

use crate::job::Job;
use crate::load::{Findings, Plausibility, Problem, dead_ends};
use crate::plan::CostSettings;
use crate::run::{Journal, Run};
use crate::stages::Stage;
use crate::stages::lifted_newton::LiftedNewton;
use crate::terms::Term;

/// A few passes spread the trips well enough to tell the absurd from the congested.
const ROUGH_GAP: f64 = 0.1;

/// A review of a pipeline's data. `Display` gives its sections.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Review {
    /// What was read and what it amounts to.
    pub sections: Vec<Section>,
    /// What looks wrong, but would not stop a run.
    pub warnings: Vec<String>,
    /// What would stop a run.
    pub faults: Vec<String>,
}

/// Facts on one topic.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Section {
    /// The topic.
    pub title: String,
    /// Each fact's name and text.
    pub facts: Vec<(String, String)>,
}

impl Review {
    pub(crate) fn of(job: &Job<'_>) -> Self {
        let mut findings = Findings::default();
        let problem = job.load(&mut findings);
        let mut sections = vec![read(&findings)];
        if let Some(problem) = &problem {
            job.with_run(problem, &Journal::new(&()), |run| {
                sections.extend([totals(problem), assumptions(run), intentions(job, run)]);
                doubt(run, &mut findings);
                findings.warnings.extend(job.contradictions(run));
            });
        }
        sections.retain(|section| !section.facts.is_empty());
        Self {
            sections,
            warnings: findings.warnings,
            faults: findings.faults.into_error().messages().to_vec(),
        }
    }
}

impl Section {
    fn new<'a>(title: &str, facts: impl IntoIterator<Item = (&'a str, String)>) -> Self {
        Self {
            title: title.to_owned(),
            facts: facts.into_iter().map(|(name, text)| (name.to_owned(), text)).collect(),
        }
    }
}

impl fmt::Display for Review {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for section in &self.sections {
            writeln!(formatter, "{}", section.title)?;
            section.facts.iter().try_for_each(|(name, text)| writeln!(formatter, "  {name:<15}{text}"))?;
        }
        Ok(())
    }
}

fn doubt(run: &Run<'_>, findings: &mut Findings) {
    let (problem, network) = (run.problem, &run.problem.network);
    // No run warns of these, since they change nothing unless they have trips, which is a fault.
    let zones: Vec<_> = network.zones().filter(|_| network.declares_zones()).collect();
    findings.warnings.extend(dead_ends(network, &zones, &zones));
    let doubts = Plausibility { problem, period_hours: run.criteria.period_hours, is_thorough: true };
    findings.warnings.extend(doubts.of_inputs());
    if let Some(flows) = findings.faults.keep(rough_flows(problem)) {
        findings.warnings.extend(doubts.of_flows(&flows));
    }
}

fn rough_flows(problem: &Problem) -> crate::Result<Vec<f64>> {
    let demand = &problem.prior.demand;
    if demand.pair_count() == 0 {
        return Ok(vec![0.0; problem.traffic.measure_count()]);
    }
    let mut equilibrium = problem.empty_equilibrium()?;
    equilibrium.solve(demand.trips(), ROUGH_GAP, Watch::default()).map_err(|error| problem.explain(error))?;
    Ok(equilibrium.flows().to_vec())
}

fn assumptions(run: &Run<'_>) -> Section {
    Section {
        title: "Assumptions".into(),
        facts: run.problem.assumptions(run.criteria.period_hours).into_iter().collect(),
    }
}

fn read(findings: &Findings) -> Section {
    let files = findings.understood.iter().flat_map(|(key, understood)| {
        let facts = understood.facts.iter().map(|(name, value)| ("", format!("  {name}: {value}")));
        [(*key, format!("{} ({})", understood.name, understood.format))].into_iter().chain(facts)
    });
    Section::new(
        "Read",
        files.chain(findings.plugins.iter().map(|path| ("plugin", path.display().to_string()))),
    )
}

fn totals(problem: &Problem) -> Section {
    let (network, prior, observations) = (&problem.network, &problem.prior, &problem.observations);
    let zones = if network.declares_zones() {
        network.zone_count().to_string()
    } else {
        "any node may be a zone".into()
    };
    let closed = network.nodes().filter(|&node| !network.is_through(node)).count();
    let placed = network.nodes().filter(|&node| network.coordinates(node).is_some()).count();
    let total = prior.demand.total(prior.demand.trips());
    let sum = |cells: &[odlift_core::Cell]| cells.iter().fold(0.0, |sum, cell| sum + cell.trips);
    let unreachable = sum(&prior.unreachable);
    let intrazonal = (sum(prior.demand.passed_cells()) - unreachable).max(0.0);
    let mut facts = vec![
        ("links", network.link_count().to_string()),
        (
            "nodes",
            format!(
                "{} ({placed} with coordinates, {closed} closed to through traffic)",
                network.node_count()
            ),
        ),
        ("zones", zones),
        ("trips", format!("{total:.1} ({intrazonal:.1} intrazonal, {unreachable:.1} unreachable)")),
        ("pairs", format!("{} ({} seeded)", prior.demand.pair_count(), prior.seeded.len())),
    ];
    facts.extend(problem.length_unit.clone().map(|unit| ("length unit", unit)));
    for (name, counts) in observations.on_links().into_iter().filter(|(_, counts)| !counts.is_empty()) {
        let vehicles: f64 = counts.iter().map(|count| count.reading.value).sum();
        facts.push((name, format!("{} ({vehicles:.1} vehicles)", counts.len())));
    }
    let others = Term::observed().filter(|term| term.table().is_some());
    let others =
        others.filter_map(|term| Some((term.name(), term.fitted(observations).filter(|&rows| rows > 0)?)));
    facts.extend(others.map(|(name, rows)| (name, rows.to_string())));
    Section::new("Totals", facts)
}

/// A suite brings dozens of formulas, which `resolved.yaml` has in full.
fn costs(entries: &[CostSettings]) -> String {
    let formulas = entries.iter().filter(|entry| entry.formula.is_some()).count();
    let describe = |entry: &CostSettings| match &entry.link_types {
        Some(types) if entry.formula.is_some() && formulas > 1 => {
            format!("a formula for {}", types.join(" and "))
        }
        Some(types) => format!("{} for {}", entry.text(), types.join(" and ")),
        None => entry.text().to_owned(),
    };
    entries.iter().map(describe).collect::<Vec<_>>().join(", ")
}

fn intentions(job: &Job<'_>, run: &Run<'_>) -> Section {
    let (inputs, list) = (&run.problem.inputs, |names: Vec<&str>| names.join(", "));
    let mut facts =
        vec![("cost", costs(&inputs.cost)), ("stages", list(job.stages.iter().map(Stage::name).collect()))];
    if let Some(stage) = run.keys::<LiftedNewton>() {
        let terms = job.objective.completed(&run.problem.observations);
        facts.push(("objective", list(terms.0.iter().map(Term::name).collect())));
        facts.push(("method", format!("{} on {}", stage.method.name(), inputs.backend)));
    }
    Section::new("Plan", facts)
}
