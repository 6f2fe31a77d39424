//! Road networks, with their nodes: from a link table, TNTP, GMNS, a layer of lines, or a suite's own files.

mod aequilibrae;
mod attributes;
mod capacity;
mod doubts;
mod draft;
mod emme;
mod ends;
mod gmns;
mod lengths;
mod lines;
mod links;
mod map;
mod modes;
mod nodes;
mod periods;
mod sides;
mod sources;
mod suite_names;
mod table;
mod tntp;
mod turns;
mod units;
mod visum;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use odlift_core::traffic::{Turn, TurnRule};
use odlift_core::{LinkId, Network, NodeId};

use crate::dataset::Dataset;
use crate::input::Input;
use crate::keys::{FREE_FLOW_TIME, ZONE_OF_NODE};
use crate::log::{Log, WHOLE_FILE, place};
use crate::table::Table;
use crate::{Background, Declared, Loaded, Result, Source};
pub use attributes::Flaw;
pub use capacity::Capacities;
pub use draft::DelayFunction;
use draft::Draft;
pub(crate) use emme::read_turns as read_emme_turns;
use nodes::Lineage;
pub use sources::companion_files;
use table::Dialect;

/// A network, and where its links came from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NetworkData {
    /// The network. Its nodes and zones are in the order of their ids.
    pub network: Network,
    /// The file and line of each link.
    pub places: LinkPlaces,
    /// The unit of `length`, where GMNS or a setting states it. Times are then minutes.
    pub length_unit: Option<String>,
    /// How the capacities were understood.
    pub capacities: Capacities,
    /// The nodes that the files mark as centroids, or as the ends of connectors alone.
    pub centroids: Vec<NodeId>,
    /// The file's own name for each attribute that we know, such as `t0` for `free_flow_time`.
    pub renamed: Vec<(String, &'static str)>,
    /// The turns that a suite's own file bans or delays.
    pub turns: BTreeMap<Turn, TurnRule>,
    /// A suite's own functions for the links' times.
    pub functions: Vec<DelayFunction>,
    /// What to warn of unless the pipeline sets `cost`.
    pub cost_caveat: Option<String>,
    /// The columns that a run must not compute with.
    pub flaws: Vec<Flaw>,
    /// The GMNS tables beside the links that would change the result, and were not read.
    pub unread_tables: Vec<PathBuf>,
    /// The classes, periods and preloads as the files have them.
    pub uses: Uses,
    /// What the readers of the other inputs can explain their faults with.
    pub background: Arc<Background>,
}

/// What the network's files say of the classes and periods that are declared.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Uses {
    /// For each class, the links that are closed to it.
    pub closed: Vec<Vec<LinkId>>,
    /// For each class, the PCE in GMNS's `use_definition.csv`.
    pub pces: Vec<Option<f64>>,
    /// For each link, if they were asked for and there is such a column.
    pub preloads: Option<Vec<f64>>,
    /// For each period, the attributes that links have otherwise.
    pub changes: Vec<Vec<(LinkId, &'static str, f64)>>,
}

impl Uses {
    fn of(draft: &Draft, declared: &Declared) -> Self {
        let links = || draft.links.iter().enumerate().map(|(at, link)| (LinkId::new(at), link));
        let closed =
            |class| links().filter(|(_, link)| link.closed_for.contains(&class)).map(|(id, _)| id).collect();
        let mut changes = vec![Vec::new(); declared.periods.len()];
        for (id, link) in links() {
            link.by_period.iter().for_each(|&(period, name, value)| changes[period].push((id, name, value)));
        }
        Self {
            closed: (0..declared.classes.len()).map(closed).collect(),
            pces: declared
                .classes
                .iter()
                .map(|(_, mode)| draft.pces.get(&mode.to_lowercase()).copied())
                .collect(),
            preloads: draft.has_preloads.then(|| draft.links.iter().map(|link| link.preload).collect()),
            changes,
        }
    }
}

/// The file and line of each link of a network.
#[derive(Clone, Debug)]
pub struct LinkPlaces {
    name: String,
    in_memory: bool,
    lines: Vec<usize>,
}

impl LinkPlaces {
    /// Where `link` was given: `net.tntp:14`.
    pub fn place(&self, link: LinkId) -> String {
        let line = self.lines.get(link.index()).copied().unwrap_or(WHOLE_FILE);
        place(&self.name, self.in_memory, line).to_string()
    }
}

/// Reads a network in any of its formats. `nodes` adds coordinates and zones, and takes the
/// place of a folder's `node.csv`.
pub fn read_network(links: &Source, nodes: Option<&Source>) -> Result<Loaded<NetworkData>> {
    Log::run(|log| {
        let (file, in_gmns_folder) = sources::links_file(links, log)?;
        let mut draft = read_draft(&file, in_gmns_folder, nodes, log)?;
        log.current = 0;
        if draft.is_layer || file.options.crs.is_some() {
            map::place_nodes_on_lines(&mut draft);
        }
        let capacities = capacity::settle(&mut draft, &file.options, log);
        periods::read_times_of_day(&mut draft, &file, log)?;
        log.current = 0;
        let declared = &links.background.declared;
        if draft.is_tntp && declared.periods.iter().any(|period| period.number.is_some()) {
            return log
                .fail(WHOLE_FILE, "a period has a `number`, but TNTP has no `VDF_` columns; remove it");
        }
        doubts::warn_of_doubled_roads(&draft, log);
        let network = draft.build(log)?;
        let lines = draft.links.iter().map(|link| link.line).collect();
        let places = LinkPlaces { name: log.file().name.clone(), in_memory: file.path().is_none(), lines };
        let units = draft.units.as_ref().and_then(|(units, speeds)| {
            let doubt = units.review(&network, speeds, &places.lines, log);
            // Only GMNS has default units. Times from absurd figures in a mere guess are none.
            let is_guess = units.are_assumed && !draft.is_gmns;
            let flaw = doubt
                .filter(|_| is_guess)
                .map(|doubt| Flaw { attribute: FREE_FLOW_TIME.name, message: log.about_file(&doubt) });
            draft.flaws.extend(flaw);
            (!is_guess).then_some(units.length)
        });
        let geography = Arc::new(map::geography(&draft, &network, file.options.crs.as_deref(), log));
        Some(NetworkData {
            length_unit: units.map(|unit| unit.name.to_owned()),
            centroids: draft.centroids().filter_map(|id| network.find_node(id)).collect(),
            turns: turns::on_network(&draft.turns, &network),
            unread_tables: if draft.is_gmns { gmns::unread_tables(&file) } else { Vec::new() },
            uses: Uses::of(&draft, declared),
            flaws: draft.flaws,
            renamed: draft.renamed,
            functions: draft.functions,
            cost_caveat: draft.cost_caveat,
            // TNTP has no ids, and a program that builds both tables knows its rows' numbers.
            background: Arc::new(Background {
                left_out: draft.left_out,
                is_tntp: draft.is_tntp,
                unread_ids: draft
                    .unread_ids
                    .filter(|columns| !draft.is_tntp && (file.path().is_some() || !columns.is_empty())),
                length_unit: units,
                time_unit: draft.time_unit,
                groups: draft.groups,
                geography,
                declared: declared.clone(),
                traffic: None,
            }),
            network,
            places,
            capacities,
        })
    })
}

/// The links, with their nodes and zones.
fn read_draft(links: &Source, in_gmns_folder: bool, nodes: Option<&Source>, log: &mut Log) -> Option<Draft> {
    let draft = match Input::open(links, log) {
        Some(Input::Dataset(Dataset::Visum(_)) | Input::Emme(_)) if nodes.is_some() => {
            return log.fail(WHOLE_FILE, "the file has its own nodes and zones; remove `nodes`");
        }
        Some(Input::Dataset(Dataset::Visum(tables))) => return visum::read(&tables, links, log),
        Some(Input::Emme(transactions)) => return emme::read(transactions, links, log),
        Some(Input::Dataset(dataset)) => return lines::read(dataset, links, nodes, log),
        Some(Input::Tntp(text)) => tntp::read(text, &links.options, log),
        input => {
            input.and_then(|input| Table::find(input, &links::SCHEMA, &links.options, None, log)).and_then(
                |table| table::read(table, links, Dialect { in_gmns_folder, ..Dialect::default() }, log),
            )
        }
    };
    let is_gmns = draft.as_ref().is_some_and(|draft| draft.is_gmns);
    let source = nodes.cloned().or_else(|| gmns::companion(links, "node").filter(|_| is_gmns));
    let lineage = if is_gmns { Lineage::Gmns } else { Lineage::Table };
    let nodes = source.as_ref().map(|source| nodes::read(&source.or_member("node"), lineage, log));
    let mut draft = draft.filter(|_| log.is_clean())?;
    let names_zones = source.is_some_and(|source| source.options.columns.contains_key(ZONE_OF_NODE.name));
    if let Some(nodes) = nodes {
        draft.add_nodes(nodes?, log);
    }
    if is_gmns && draft.zones.is_empty() && !names_zones {
        let ids = draft.node_ids();
        draft.zones = gmns::zones(links, |id| ids.contains(id), log);
    }
    Some(draft)
}
