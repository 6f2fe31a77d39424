//! Nodes with their coordinates and zones: from a table, TNTP or a layer of points.

use rustc_hash::FxHashMap;

use crate::dataset::Dataset;
use crate::faults::{listed, shown};
use crate::input::Input;
use crate::keys::{NODE_ID, NODE_TYPE, X, Y, ZONE_OF_NODE};
use crate::log::{Log, WHOLE_FILE};
use crate::plane::Point;
use crate::table::{Grid, Row, Schema, Separator, Table};
use crate::{Options, Source};

#[derive(PartialEq)]
pub(super) struct Node {
    pub id: String,
    pub position: Option<[f64; 2]>,
    pub zone: Option<String>,
    pub is_centroid: bool,
}

impl Node {
    pub fn at(id: String, position: Option<Point>) -> Self {
        Self { id, position, zone: None, is_centroid: false }
    }
}

pub(super) struct Nodes {
    pub list: Vec<Node>,
    /// The system of their coordinates, if their file names it.
    pub crs: Option<String>,
    /// Whether the user has said which column holds the zones, or that none does.
    pub are_zones_named: bool,
}

/// What kind of links the nodes belong to, which decides how they mark their zones.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Lineage {
    Table,
    Gmns,
    Layer,
}

static SCHEMA: Schema = Schema {
    what: "nodes",
    keys: &[&NODE_ID, &X, &Y, &ZONE_OF_NODE, &NODE_TYPE],
    needs: &[&[&NODE_ID, &X, &Y], &[&NODE_ID, &ZONE_OF_NODE]],
    ..Schema::PLAIN
};

pub(super) fn read(source: &Source, lineage: Lineage, log: &mut Log) -> Option<Nodes> {
    of_table(open(source, log)?, lineage, &source.options, log)
}

/// The nodes in the database that has the links, if one layer is plainly theirs.
pub(super) fn beside(dataset: &mut Dataset, links: &Source, log: &mut Log) -> Option<Option<Nodes>> {
    let mut options = Options::default();
    let outlines = dataset.outlines().unwrap_or_default().iter().filter(|outline| !outline.is_empty);
    let rated: Vec<_> = outlines.map(|outline| (SCHEMA.merit(outline, &options), &outline.name)).collect();
    let best = rated.iter().map(|(merit, _)| *merit).max().filter(|&merit| merit > 0);
    let names: Vec<_> =
        rated.iter().filter(|(merit, _)| Some(*merit) == best).map(|(_, name)| *name).collect();
    // Other points, such as counts, may have an `id` too.
    options.layer = match names[..] {
        [] => return Some(None),
        [name] if ["node", "knoten", "junction"].iter().any(|word| name.to_lowercase().contains(word)) => {
            Some(name.clone())
        }
        _ => {
            let fix = "if one has the nodes, name it with `nodes: {path: ..., layer: ...}`";
            log.warn("nodes", WHOLE_FILE, format!("the layers {} were not read; {fix}", listed(names)));
            return Some(None);
        }
    };
    log.begin(links);
    log.file().format = dataset.format().into();
    of_table(Table::of_dataset(dataset, &SCHEMA, &options, None, log)?, Lineage::Layer, &options, log)
        .map(Some)
}

fn of_table(table: Table, lineage: Lineage, options: &Options, log: &mut Log) -> Option<Nodes> {
    let (mut nodes, mut seen) = (Vec::<Node>::new(), FxHashMap::default());
    let is_flag = !table.header_of(&NODE_TYPE).to_lowercase().contains("type");
    let are_zones_named = options.columns.contains_key(ZONE_OF_NODE.name);
    let marks_zones = lineage == Lineage::Layer && !table.has(&ZONE_OF_NODE) && !are_zones_named;
    let has_zone_numbers = marks_zones && is_flag && holds_numbers(&table);
    table.for_each_row(log, |row| {
        let Some(mut node) = node(row, is_flag) else { return };
        if has_zone_numbers {
            node.zone = row.label(&NODE_TYPE).filter(|zone| zone != "0").map(String::from);
            node.is_centroid = node.zone.is_some();
        } else if marks_zones && node.is_centroid {
            node.zone = Some(node.id.clone());
        }
        let (first, line) = *seen.entry(node.id.clone()).or_insert((nodes.len(), row.line));
        match nodes.get(first) {
            None => nodes.push(node),
            Some(first) if *first == node => {}
            Some(_) => {
                let id = shown(&node.id);
                row.fault(
                    "repeated node",
                    format_args!("node `{id}` is also on line {line}, with other values; keep one"),
                );
            }
        }
    });
    if lineage == Lineage::Gmns
        || nodes.iter().filter(|node| matches!(node.zone.as_deref(), Some("0" | "-1"))).count() * 3
            > nodes.len()
    {
        clear_placeholder_zones(&mut nodes, log);
    }
    if lineage == Lineage::Layer && table.origin.is_some() {
        // A GIS fills every empty number with 0.
        log.withdraw("zones");
    }
    Some(Nodes { list: nodes, crs: table.origin.and_then(|origin| origin.crs), are_zones_named })
}

/// Whether the column of centroids has more than flags: TransCAD puts the zone's id there.
fn holds_numbers(table: &Table) -> bool {
    let mut is_found = false;
    table.scan(|_, row| {
        let number = table.column(&NODE_TYPE).and_then(|column| row.get(column)?.number(table.mark));
        is_found |= number.is_some_and(|number| number > 1.0);
    });
    is_found
}

fn open<'s>(source: &'s Source, log: &mut Log) -> Option<Table<'s>> {
    match Input::open(source, log)? {
        Input::Tntp(text) if has_no_header(&text) => {
            let header = [&NODE_ID, &X, &Y].map(|key| key.name.to_owned()).to_vec();
            let grid = Grid::Text { text: text.into(), separator: Separator::Tntp };
            Table::with_header(grid, 0, header, &SCHEMA, &source.options, log)
        }
        input => Table::find(input, &SCHEMA, &source.options, None, log),
    }
}

fn has_no_header(text: &str) -> bool {
    let mut starts = text.lines().filter_map(|line| line.trim_start().chars().next());
    starts.find(|start| !matches!(start, '~' | '<')).is_some_and(|start| start.is_ascii_digit())
}

fn node(row: &mut Row, is_flag: bool) -> Option<Node> {
    let position = [row.number(&X), row.number(&Y)];
    if position.iter().any(Option::is_some) {
        row.require(&X);
        row.require(&Y);
    }
    let zone = row.word(&ZONE_OF_NODE).and(row.label(&ZONE_OF_NODE)).map(String::from);
    let is_centroid = row.word(&NODE_TYPE).is_some_and(|kind| {
        kind.contains("centroid") || is_flag && ["1", "true", "yes"].contains(&kind.as_str())
    });
    Some(Node {
        is_centroid,
        id: row.id(&NODE_ID)?.into(),
        position: position[0].zip(position[1]).map(Into::into),
        zone,
    })
}

/// DTALite's files, and many exports, give the nodes that are in no zone a `zone_id` of 0 or -1.
fn clear_placeholder_zones(nodes: &mut [Node], log: &mut Log) {
    for placeholder in ["0", "-1"] {
        let has_it = |node: &Node| node.zone.as_deref() == Some(placeholder);
        let count = nodes.iter().filter(|node| has_it(node)).count();
        if count > 1 {
            nodes.iter_mut().filter(|node| has_it(node)).for_each(|node| node.zone = None);
            let message = format!(
                "{count} nodes have the `zone_id` {placeholder}, which was read as no zone; if it is one, give it another id"
            );
            log.warn("zones", WHOLE_FILE, message);
        }
    }
}
