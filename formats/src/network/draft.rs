//! A network as its files list it, before ids become positions.

use odlift_core::{Network, NetworkBuilder};
use rustc_hash::{FxHashMap, FxHashSet};

use super::attributes::Flaw;
use super::capacity::Basis;
use super::modes::NOT_FOR_MODE;
use super::nodes::{Node, Nodes};
use super::turns::ListedTurn;
use super::units::Units;
use crate::LeftOut;
use crate::faults::{listed, shown};
use crate::label::{as_integer, lookalikes, natural_order};
use crate::log::{Log, WHOLE_FILE};
use crate::plane::Point;
use crate::unit::Unit;

#[derive(Clone, Default)]
pub(super) struct Link {
    pub line: usize,
    pub id: String,
    pub from: String,
    pub to: String,
    pub link_type: Option<String>,
    /// Its numbers, each under a position in [`Draft::attributes`].
    pub values: Vec<(usize, f64)>,
    /// Whether it is the second link of a two-way row.
    pub is_way_back: bool,
    /// Whether it runs against its row's line.
    pub is_reversed: bool,
    /// Whether its type or name calls it a zone's connector.
    pub is_connector: bool,
    /// Whether its capacity is the whole link's, whatever the table's `capacity` is for.
    pub has_whole_capacity: bool,
    /// The classes that may not use it.
    pub closed_for: Vec<usize>,
    pub preload: f64,
    /// The attributes that it has otherwise in some periods, each with the period's position.
    pub by_period: Vec<(usize, &'static str, f64)>,
}

impl Link {
    /// The other link of its two-way row.
    pub fn way_back(&self) -> Self {
        let (from, to) = (self.to.clone(), self.from.clone());
        Self { from, to, is_way_back: true, is_reversed: true, ..self.clone() }
    }

    pub fn left_out(self, is_two_way: bool, reason: &'static str, log: &mut Log) -> LeftOut {
        // A suite's network has every mode, so links for others are no surprise.
        if !self.is_way_back && reason != NOT_FOR_MODE {
            let [id, from, to] = [&self.id, &self.from, &self.to].map(|label| shown(label));
            log.warn(
                "link left out",
                self.line,
                format_args!("link {id} ({from} -> {to}) {reason}, and was left out"),
            );
        }
        LeftOut { id: self.id, from: self.from, to: self.to, is_two_way, reason }
    }
}

/// A suite's own function for the time on the links of one type.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DelayFunction {
    /// The type of the links that have it, such as `fd1`.
    pub link_type: String,
    /// The function as a formula, or why it cannot be one, as `file:line: what; fix`.
    pub formula: Result<String, String>,
    /// The names in it that the suite fills from elsewhere, and that are 0 unless it does.
    pub extras: Vec<String>,
    /// What to warn of if it is used.
    pub caveat: Option<String>,
}

#[derive(Default)]
pub(super) struct Draft {
    pub links: Vec<Link>,
    /// The nodes of these stay, so that their trips are unreachable and not unknown.
    pub left_out: Vec<LeftOut>,
    /// Where the links have no ids: the headers that could be those of ids.
    pub unread_ids: Option<Vec<String>>,
    pub flaws: Vec<Flaw>,
    pub basis: Basis,
    pub is_gmns: bool,
    pub is_tntp: bool,
    /// Whether it is a GIS layer or a suite's own file, and no table of text.
    pub is_layer: bool,
    pub crs: Option<String>,
    /// The line of each row that has one, as it is drawn.
    pub shapes: FxHashMap<usize, Vec<Point>>,
    pub groups: FxHashMap<String, String>,
    /// The PCE that GMNS gives each use.
    pub pces: FxHashMap<String, f64>,
    pub has_preloads: bool,
    /// The names of the links' numbers. A column that proved to be text has none.
    pub attributes: Vec<Option<String>>,
    /// The file's own names for the known ones.
    pub renamed: Vec<(String, &'static str)>,
    pub nodes: Vec<Node>,
    /// Each zone with one of its nodes.
    pub zones: Vec<(String, String)>,
    /// Nodes with a lower number are closed to through traffic.
    pub first_through: Option<i64>,
    /// Whether the format closes every zone to through traffic.
    pub closes_zones: bool,
    pub turns: Vec<ListedTurn>,
    pub functions: Vec<DelayFunction>,
    pub cost_caveat: Option<String>,
    /// The unit of the times, if their header states one.
    pub time_unit: Option<Unit>,
    /// The units, where they matter, and the attribute that holds the speeds.
    pub units: Option<(Units, String)>,
}

impl Draft {
    pub fn leave_out(&mut self, is_closed: impl Fn(&Link) -> bool, reason: &'static str, log: &mut Log) {
        let closed = self.links.extract_if(.., |link| is_closed(link));
        self.left_out.extend(closed.map(|link| link.left_out(false, reason, log)));
    }

    pub fn node_ids(&self) -> FxHashSet<&str> {
        let mut ids = self.linked_nodes();
        ids.extend(self.left_out.iter().flat_map(|link| [link.from.as_str(), link.to.as_str()]));
        ids.extend(self.nodes.iter().map(|node| node.id.as_str()));
        ids
    }

    /// The nodes that are marked as centroids, or that only connectors touch.
    pub fn centroids(&self) -> impl Iterator<Item = &str> {
        let ends = |is_connector| {
            let links = self.links.iter().filter(move |link| link.is_connector == is_connector);
            links.flat_map(|link| [link.from.as_str(), link.to.as_str()])
        };
        let on_roads: FxHashSet<_> =
            if ends(true).next().is_some() { ends(false).collect() } else { FxHashSet::default() };
        let marked = self.nodes.iter().filter(|node| node.is_centroid).map(|node| node.id.as_str());
        marked.chain(ends(true).filter(move |id| !on_roads.contains(id)))
    }

    /// A column of zones on nearly every node says where the node lies, and not where trips start.
    fn warn_of_membership(&self, log: &mut Log) {
        let linked = self.linked_nodes();
        let zoned = || self.zones.iter().filter(|(_, node)| linked.contains(node.as_str()));
        let (nodes, zones) = (zoned().count(), zoned().map(|(zone, _)| zone).collect::<FxHashSet<_>>().len());
        if nodes * 5 > linked.len() * 4 && nodes * 4 > zones * 5 {
            let message = format!(
                "{nodes} of {} nodes are in one of {zones} zones, and trips start and end at any node of theirs; if the column only says \
                 where a node lies, give `zone_id` on centroids alone, or leave it unread with `columns: {{zone_id: none}}` under `nodes`",
                linked.len()
            );
            log.warn("zones", WHOLE_FILE, message);
        }
    }

    pub fn linked_nodes(&self) -> FxHashSet<&str> {
        self.links.iter().flat_map(|link| [link.from.as_str(), link.to.as_str()]).collect()
    }

    /// Takes the coordinates of `nodes`, and their zones in place of any others.
    pub fn add_nodes(&mut self, Nodes { list: nodes, crs, are_zones_named }: Nodes, log: &mut Log) {
        let mut unlisted = self.linked_nodes();
        let linked = unlisted.len();
        for node in &nodes {
            unlisted.remove(node.id.as_str());
        }
        let mut unlisted: Vec<_> = unlisted.into_iter().collect();
        unlisted.sort_by_cached_key(|id| natural_order(id));
        let (count, ids) = (unlisted.len(), listed(unlisted.iter().take(5)));
        if count == linked && linked > 0 {
            let message =
                format!("none of the links' nodes, such as {ids}, is here; check the column of ids");
            log.fault("unlisted nodes", WHOLE_FILE, message);
        } else if count > 0 && nodes.iter().any(|node| node.position.is_some()) {
            let message =
                format!("{count} of the links' nodes, such as {ids}, are not here and stay off the map");
            log.warn("unlisted nodes", WHOLE_FILE, message);
        }
        let zones: Vec<_> =
            nodes.iter().filter_map(|node| Some((node.zone.clone()?, node.id.clone()))).collect();
        if !zones.is_empty() {
            self.zones = zones;
        }
        self.crs = self.crs.take().or(crs);
        self.nodes = nodes;
        if !are_zones_named {
            self.warn_of_membership(log);
        }
    }

    /// Orders nodes and zones by id, so that the order of a file's rows does not show in a matrix.
    pub fn build(&self, log: &mut Log) -> Option<Network> {
        let mut ids = self.node_ids();
        ids.extend(self.zones.iter().map(|(_, node)| node.as_str()));
        let mut ids: Vec<_> = ids.into_iter().collect();
        ids.sort_by_cached_key(|id| natural_order(id));
        if let Some(message) = lookalikes("nodes", ids.iter().copied()) {
            log.warn("case", WHOLE_FILE, message);
        }

        let mut builder = NetworkBuilder::default();
        let nodes: FxHashMap<_, _> = ids.into_iter().map(|id| (id, builder.node(id))).collect();
        for (id, &node) in &nodes {
            if self.first_through.zip(as_integer(id)).is_some_and(|(first, number)| number < first) {
                builder.set_through(node, false);
            }
        }
        for (id, position) in self.nodes.iter().filter_map(|node| Some((node.id.as_str(), node.position?))) {
            builder.set_coordinates(nodes[id], position);
        }
        let mut zones: Vec<_> =
            self.zones.iter().map(|(zone, node)| (natural_order(zone), nodes[node.as_str()])).collect();
        zones.sort_unstable();
        for ((.., zone), node) in zones {
            builder.zone(zone, node);
            if self.closes_zones {
                builder.set_through(node, false);
            }
        }
        for link in &self.links {
            let id = builder.link(&link.id, nodes[link.from.as_str()], nodes[link.to.as_str()]);
            if let Some(link_type) = &link.link_type {
                builder.set_link_type(id, link_type);
            }
            for &(attribute, value) in &link.values {
                if let Some(name) = &self.attributes[attribute] {
                    builder.set_attribute(id, name, value);
                }
            }
        }
        let cause =
            self.left_out.first().map(|link| format!(": the first {}", link.reason)).unwrap_or_default();
        log.accept(
            builder.build().map_err(|error| format!("{error} that vehicles may use{cause}; check the file")),
        )
    }
}
