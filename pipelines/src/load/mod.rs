//! From a plan to a problem: reads every input, and gathers every fault before giving up.

mod backend;
mod bounds;
mod cost;
mod cost_doubts;
mod cut_off;
mod memory;
mod observations;
mod obstacles;
mod plausibility;
mod prior;
mod provenance;
mod roads;
mod suite_costs;
mod traffic;
mod unreachable;
mod zones;

use std::path::PathBuf;
use std::sync::Arc;

use odlift_core::Network;
use odlift_core::cost::LinkCosts;
use odlift_core::equilibrium::Equilibrium;
use odlift_core::linear::LinearSolver;
use odlift_core::traffic::Traffic;
use odlift_formats::{LinkPlaces, Loaded, Source, Understood};

pub use backend::{Backend, backends};
pub(crate) use cost_doubts::unknown_link_types;
pub(crate) use memory::{available_bytes, too_many_gigabytes};
pub(crate) use observations::{Observations, Reader};
pub(crate) use plausibility::Plausibility;
pub(crate) use prior::PriorMatrix;
pub use provenance::InputRecord;
pub(crate) use provenance::Provenance;
pub(crate) use roads::Roads;
pub(crate) use zones::{dead_ends, in_use as zones_in_use};

use crate::error::Faults;
use crate::plan::{Inputs, Plan};
use crate::{Error, Result};

/// Everything that the stages work on.
pub(crate) struct Problem {
    /// The plan's inputs, with the defaults that depend on the data filled in.
    pub inputs: Inputs,
    pub network: Arc<Network>,
    pub places: LinkPlaces,
    pub length_unit: Option<String>,
    pub roads: Roads,
    pub costs: Arc<LinkCosts>,
    pub traffic: Arc<Traffic>,
    pub prior: PriorMatrix,
    pub observations: Observations,
    pub solver: Arc<dyn LinearSolver>,
}

impl Problem {
    /// The network with no trips on it yet.
    pub(crate) fn empty_equilibrium(&self) -> Result<Equilibrium> {
        Equilibrium::with_traffic(self.costs.clone(), self.prior.demand.clone(), self.traffic.clone())
            .map_err(|error| self.explain(error))
    }

    /// An error of a solver, with the network file's line if it is about a link.
    pub(crate) fn explain(&self, error: impl Into<odlift_core::Error>) -> Error {
        explain(&self.places, error.into())
    }
}

fn explain(places: &LinkPlaces, error: odlift_core::Error) -> Error {
    match &error {
        odlift_core::Error::Cost(cause) => cost::explain(places, std::slice::from_ref(cause)),
        odlift_core::Error::Links(causes) => cost::explain(places, causes),
        _ => error.into(),
    }
}

/// What loading has to say, whether or not it succeeds.
#[derive(Default)]
pub(crate) struct Findings {
    pub understood: Vec<(&'static str, Understood)>,
    pub plugins: Vec<PathBuf>,
    pub warnings: Vec<String>,
    pub faults: Faults,
}

impl Findings {
    /// Notes a fault at the line of the dotted `key`.
    pub(crate) fn refuse(&mut self, plan: &Plan<'_>, key: &str, message: &str) {
        self.faults.push(plan.document.fault(key, message));
    }

    /// What a reader gave, once all that it said is noted.
    fn take<T>(&mut self, key: &'static str, read: odlift_formats::Result<Loaded<T>>) -> Option<T> {
        let loaded = self.faults.keep(read)?;
        self.understood.extend(loaded.understood.into_iter().map(|understood| (key, understood)));
        self.warnings.extend(loaded.warnings);
        Some(loaded.value)
    }
}

/// The problem, as far as it can be built. It may be solved only if `findings` has no faults.
pub(crate) fn load(
    plan: &Plan<'_>,
    read_for_terms: fn(&mut Reader<'_>),
    findings: &mut Findings,
) -> Option<Problem> {
    let mut inputs = plan.inputs.clone();
    let solver = findings.faults.keep(choose_solver(plan));
    let mut rules = findings.faults.keep(cost::rules(plan, &mut findings.plugins));
    cost::fill_defaults(&mut inputs.cost, rules.as_deref().unwrap_or_default());
    findings.warnings.extend(cost_doubts::formulas_without_flow(plan));
    let nodes = plan.source("network.nodes");
    let read = odlift_formats::read_network(
        &plan.source("network")?.clone().against(traffic::declared(&inputs)),
        nodes,
    );
    let Some(data) = findings.take("network", read) else {
        note_missing_files(plan, &mut findings.faults);
        return None;
    };
    rules = rules.and_then(|rules| suite_costs::adopt(&mut inputs.cost, rules, &data, plan, findings));
    cost::follow_headers(rules.as_deref_mut().unwrap_or_default(), &data);
    for (key, understood) in findings.understood.iter_mut().skip(1) {
        if nodes.is_some_and(|nodes| is_about(understood, nodes)) {
            *key = "network.nodes";
        }
    }
    roads::vet(&data, &inputs, rules.as_deref().unwrap_or_default(), findings);
    let (mut network, places, background) = (data.network, data.places, data.background);

    let matrix = prior::read(plan, &network, &background, findings);
    let (cells, listed) = matrix.as_ref().map_or((&[][..], &[][..]), |matrix| (&matrix.cells, &matrix.zones));
    let is_open = inputs.network.through_zones.is_none() && !background.is_tntp;
    let open_centroids =
        if is_open { zones::centroids(&network, listed, &data.centroids) } else { Vec::new() };
    zones::apply_through_zones(&mut inputs.network.through_zones, &mut network, listed);
    let roads =
        Roads { capacities: data.capacities, geography: background.geography.clone(), open_centroids };

    let network = Arc::new(network);
    let mut traffic = traffic::of(&mut inputs, &network, &data.uses);
    traffic.turns = data.turns;
    let bans = traffic::read_turns(&mut traffic, plan, &network, &background, findings);
    let observations =
        Observations::read(plan, &network, &background, &mut traffic, read_for_terms, findings);

    let total_trips = cells.iter().map(|cell| cell.trips).sum();
    cost::keep_tntp_alpha_from_conical(rules.as_deref_mut().unwrap_or_default(), &findings.understood);
    findings.warnings.extend(cost_doubts::absent_link_types(plan, &network));
    findings.warnings.extend(cost_doubts::idle_parameters(
        plan,
        rules.as_deref().unwrap_or_default(),
        &network,
    ));
    let costs = rules.map(|rules| {
        let bind = |network| cost::bind(&inputs, network, &rules, total_trips);
        let costs = bind(network.clone())?;
        traffic::bind_periods(&mut traffic, &network, &data.uses, bind).map(|()| costs)
    });
    let costs = costs.and_then(|costs| findings.faults.keep(costs.map_err(|error| explain(&places, error))));
    costs.iter().for_each(|costs| traffic::vet(&traffic, costs, &data.uses, plan, findings));
    let costs = costs.and_then(|costs| cost::corrected(costs, plan, &background, findings));
    let rules = cut_off::Rules { network: &network, traffic: &traffic, links: &places, bans: &bans };
    let prior = PriorMatrix::new(matrix?, plan, &rules, &background, findings)?;
    let length_unit = data.length_unit;
    Some(Problem {
        inputs,
        network,
        places,
        length_unit,
        roads,
        costs: Arc::new(costs?),
        traffic: Arc::new(traffic),
        prior,
        observations,
        solver: solver?,
    })
}

fn is_about(understood: &Understood, source: &Source) -> bool {
    match (source.path(), &understood.path) {
        (Some(own), Some(read)) => own == read || odlift_formats::companion_files(own).contains(read),
        (own, _) => own.is_none() && understood.name == source.name(),
    }
}

fn choose_solver(plan: &Plan<'_>) -> Result<Arc<dyn LinearSolver>> {
    match &plan.supplied.solver {
        Some(solver) => Ok(solver.clone()),
        None => backend::choose(&plan.inputs.backend).map_err(|cause| plan.document.fault("backend", &cause)),
    }
}

/// The other inputs cannot be read without the network, but one that is absent can be named.
fn note_missing_files(plan: &Plan<'_>, faults: &mut Faults) {
    for (key, source) in plan.sources.iter().filter(|(key, _)| !matches!(*key, "network" | "network.nodes")) {
        if let Some(path) = source.path().filter(|path| !path.exists()) {
            faults.push(
                Error::input(format!("there is no such file; check the path of `{key}`")).at(path.display()),
            );
        }
    }
}

impl From<odlift_formats::Faults> for Error {
    fn from(found: odlift_formats::Faults) -> Self {
        let mut faults = Faults::default();
        found.lines().into_iter().for_each(|line| faults.push(Self::input(line)));
        faults.into_error()
    }
}
