//! The nodes of lines that name none, as TransCAD exports them: each end is at the node that lies there.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::nodes::Node;
use crate::crs::Ground;
use crate::dataset::{Cell, Layer};
use crate::faults::shown;
use crate::keys::{FROM_NODE, TO_NODE};
use crate::log::Log;
use crate::number::median;
use crate::plane::{Point, distance};

/// In metres. Exports round their coordinates, while no two junctions are this close.
const TOLERANCE: f64 = 1.0;

type Places = RTree<GeomWithData<Point, usize>>;

/// Adds `from_node` and `to_node`. An end at none of `nodes` gets an id that no zone can be mistaken for. Those ids.
pub(super) fn add_columns(
    layer: &mut Layer,
    nodes: &[Node],
    ground: &Ground,
    log: &mut Log,
) -> Option<Vec<String>> {
    let place = |(at, node): (usize, &Node)| Some(GeomWithData::new(ground.place(node.position?)?, at));
    let (listed, mut made) =
        (Places::bulk_load(nodes.iter().enumerate().filter_map(place).collect()), Places::new());
    // A drawing's unit may be far more than a metre.
    let lengths = layer.records.iter().filter_map(|record| ground.length(record.shape.line()?));
    let tolerance = median(lengths).map_or(TOLERANCE, |length| TOLERANCE.min(length / 50.0));
    let (mut matched, mut loose) = (0, Vec::new());
    for record in &mut layer.records {
        let ends = record
            .shape
            .line()
            .and_then(|line| Some([ground.place(line[0])?, ground.place(line[line.len() - 1])?]));
        let Some(ends) = ends else {
            log.fault(
                "no line",
                record.line,
                "the row has no line on the map, and no column names its nodes; draw it, or remove it",
            );
            continue;
        };
        for end in ends {
            let metres =
                |other: &GeomWithData<Point, usize>| distance(end, *other.geom()) * ground.scale(end);
            let mut nearest = listed.nearest_neighbor_iter(end);
            let (first, second) = (nearest.next(), nearest.next());
            let id = match first.filter(|first| metres(first) <= tolerance) {
                Some(first) => {
                    let id = &nodes[first.data].id;
                    if let Some(second) = second.filter(|second| metres(second) <= metres(first)) {
                        let (id, other) = (shown(id), shown(&nodes[second.data].id));
                        log.fault("nodes in one place", record.line, format_args!("the nodes {id} and {other} are both at an end of this line; export the links with columns for their nodes"));
                    }
                    matched += 1;
                    id.clone()
                }
                None => {
                    let known = made
                        .nearest_neighbor(end)
                        .filter(|known| metres(known) <= tolerance)
                        .map(|known| known.data);
                    let number = known.unwrap_or_else(|| {
                        made.insert(GeomWithData::new(end, made.size() + 1));
                        loose.extend(first.map(|first| (record.line, made.size(), metres(first))));
                        made.size()
                    });
                    made_id(number)
                }
            };
            record.cells.push(Cell::Text(id));
        }
    }
    if let Some((line, _, metres)) = loose.first().filter(|_| matched == 0) {
        return log.fail(*line, format!("no line ends at a node, and this one is {metres:.0} m from any; check that both layers are of one network, and in one system"));
    }
    for (line, number, metres) in loose {
        log.warn("loose end", line, format_args!("the line ends {metres:.0} m from any node, so it was given the node `end{number}`; check the layer of nodes"));
    }
    log.fact("nodes", format_args!("by the lines' ends, {} of them made", made.size()));
    layer.header.extend([&FROM_NODE, &TO_NODE].map(|key| key.name.to_owned()));
    log.is_clean().then(|| (1..=made.size()).map(made_id).collect())
}

fn made_id(number: usize) -> String {
    format!("end{number}")
}
