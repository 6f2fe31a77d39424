//! A network from a GIS layer of lines, with its nodes from a layer of points or from the lines' ends.

use super::draft::Draft;
use super::nodes::{self, Lineage, Node, Nodes};
use super::table::Dialect;
use super::{aequilibrae, ends, lengths, links, suite_names, table};
use crate::crs::{Ground, System, look_like_degrees};
use crate::dataset::{Dataset, Kind, Layer, Outline};
use crate::keys::{FROM_NODE, TO_NODE};
use crate::log::{Log, WHOLE_FILE};
use crate::table::Table;
use crate::{Options, Source};

pub(super) fn read(
    mut dataset: Dataset,
    source: &Source,
    nodes: Option<&Source>,
    log: &mut Log,
) -> Option<Draft> {
    let (mut options, is_project) = (source.options.clone(), aequilibrae::is_project(&dataset));
    let merit = |outline: &Outline| {
        let is_line = u8::from(outline.kind == Kind::Line);
        links::SCHEMA.merit(outline, &options) * (2 + is_line) + is_line
    };
    let mut layer =
        dataset.choose(options.layer.as_deref().or(is_project.then_some("links")), "links", merit, log)?;
    let mut nodes = match nodes {
        Some(nodes) => Some(nodes::read(&nodes.or_member("node"), Lineage::Layer, log)?),
        None => nodes::beside(&mut dataset, source, log)?,
    };
    let nodes_entry = std::mem::replace(&mut log.current, 0);
    if let Some(nodes) = &mut nodes {
        share_system(&mut layer, nodes, log)?;
    }
    let system = system_of(&layer, &options);
    let ground = Ground::of(system.as_ref());
    if lacks_ends(&layer, &options) {
        add_ends(&mut layer, nodes.as_mut(), &ground, log)?;
        options.columns.retain(|ours, _| ![FROM_NODE.name, TO_NODE.name].contains(&ours.as_str()));
    }
    let mut dialect = Dialect::default();
    if is_project {
        dialect = aequilibrae::dialect(&mut dataset, source, log)?;
    } else if system.is_some() && layer.has(Kind::Line) {
        dialect.units[0] = lengths::measure(&mut layer, &options, &ground, log);
    }
    let (crs, source) = (layer.crs.take(), source.clone().with(options));
    let table = Table::of_layer(layer, &links::SCHEMA, &source.options, None, log)?;
    let mut draft = table::read(table, &source, dialect, log).filter(|_| log.is_clean())?;
    draft.crs = crs.or(draft.crs);
    lengths::warn_if_lacking(&draft, log);
    if let Some(nodes) = nodes {
        log.current = nodes_entry;
        draft.add_nodes(nodes, log);
    }
    // Where every node is a zone, as in the textbooks' networks, zones are junctions.
    if draft.zones.len() == draft.nodes.len() {
        draft.nodes.iter_mut().for_each(|node| node.is_centroid = false);
    } else {
        draft.closes_zones = is_project;
    }
    Some(draft)
}

fn system_of(layer: &Layer, options: &Options) -> Option<System> {
    let named = options.crs.as_ref().or(layer.crs.as_ref()).and_then(|text| System::parse(text).ok());
    let starts = layer.records.iter().filter_map(|record| Some(record.shape.line()?[0]));
    named.or_else(|| look_like_degrees(starts).then(System::wgs_84))
}

/// Whether `layer` has shapes, and no columns for its nodes that were found or named.
fn lacks_ends(layer: &Layer, options: &Options) -> bool {
    (layer.has(Kind::Line) || layer.has(Kind::Point))
        && links::SCHEMA.met_need(&links::SCHEMA.find(&layer.header, &options.columns)).is_none()
        && ![&FROM_NODE, &TO_NODE].iter().any(|key| suite_names::is_named(options, key))
}

fn add_ends(layer: &mut Layer, nodes: Option<&mut Nodes>, ground: &Ground, log: &mut Log) -> Option<()> {
    if !layer.has(Kind::Line) {
        let message = "this is a layer of points; give it as `nodes`, and the layer of lines as the network";
        return log.fail(WHOLE_FILE, message);
    }
    let made = ends::add_columns(layer, nodes.as_ref().map_or(&[], |nodes| &nodes.list), ground, log)?;
    if let Some(nodes) = nodes {
        nodes.list.extend(made.into_iter().map(|id| Node::at(id, None)));
    }
    Some(())
}

/// Brings the nodes into the system of the lines, where both have one.
fn share_system(layer: &mut Layer, nodes: &mut Nodes, log: &mut Log) -> Option<()> {
    let system = |text: &Option<String>| System::parse(text.as_ref()?).ok();
    if let (Some(from), Some(to)) = (system(&nodes.crs), system(&layer.crs)) {
        let convert = from.converter(&to);
        for position in nodes.list.iter_mut().filter_map(|node| node.position.as_mut()) {
            let message = || {
                format!(
                    "the nodes do not fit their system `{}`, or that of the lines; correct it in a GIS",
                    from.name
                )
            };
            *position = convert(*position).or_else(|| log.fail(WHOLE_FILE, message()))?;
        }
    }
    layer.crs = layer.crs.take().or(nodes.crs.take());
    nodes.crs = None;
    Some(())
}
