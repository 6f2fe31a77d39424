//! The survey sheet: a row for each junction, and a column for each movement, such as `NBL`.
//!
//! `NB` is the heading on arrival, so `NBL` comes from the south and leaves to the west.

use odlift_core::traffic::Turn;
use odlift_core::{LinkId, Network, NodeId};

use super::link_finder::{LinkFinder, Miss};
use crate::faults::{listed, shown};
use crate::keys::*;
use crate::plane::{angle_between, bearing};
use crate::roads::pairs;
use crate::table::Key;

/// By heading, clockwise from north, and then left, through, right and U-turn.
pub(super) static MOVEMENTS: [&Key; 16] =
    [&NBL, &NBT, &NBR, &NBU, &EBL, &EBT, &EBR, &EBU, &SBL, &SBT, &SBR, &SBU, &WBL, &WBT, &WBR, &WBU];

/// A road within this many degrees of a direction is meant by it, if no other might be.
const SURE: f64 = 40.0;
/// One up to this many degrees away might be.
const POSSIBLE: f64 = 50.0;

pub(super) struct Junctions<'n> {
    network: &'n Network,
    /// For each node, those that links lead to it from, and those that they lead on to.
    neighbours: Vec<[Vec<NodeId>; 2]>,
    are_degrees: bool,
}

impl<'n> Junctions<'n> {
    pub fn new(network: &'n Network) -> Self {
        let mut neighbours = vec![[Vec::new(), Vec::new()]; network.node_count()];
        for (tail, head) in network.links().map(|link| (network.tail(link), network.head(link))) {
            neighbours[head.index()][0].push(tail);
            neighbours[tail.index()][1].push(head);
        }
        for nodes in neighbours.iter_mut().flatten() {
            nodes.sort_unstable();
            nodes.dedup();
        }
        // Longitudes and latitudes, unless the links are as long as those of a drawing.
        let is_short = |link: LinkId| {
            let ends = network.coordinates(network.tail(link)).zip(network.coordinates(network.head(link)));
            ends.is_none_or(|([x, y], [u, v])| y.abs() <= 90.0 && (x - u).hypot(y - v) < 0.5)
        };
        Self { network, neighbours, are_degrees: network.links().all(is_short) }
    }

    /// The turns of the movement at this position in [`MOVEMENTS`], at the node `id`.
    pub fn find(&self, id: &str, movement: usize, finder: &LinkFinder) -> Result<Vec<Turn>, Miss> {
        let name = format!("`{}` at node {}", MOVEMENTS[movement].name.to_uppercase(), shown(id));
        let via = self.network.find_node(id).ok_or_else(|| {
            Miss::Unknown(format!("there is no node `{}`; correct the id, or remove the row", shown(id)))
        })?;
        let [into, out] = &self.neighbours[via.index()];
        let from = self.nearest(into, |node| self.heading(node, via), 90.0 * (movement / 4) as f64, &name)?;
        let to = match movement % 4 {
            3 => from,
            turn => {
                let others: Vec<_> = out.iter().copied().filter(|&node| node != from).collect();
                self.nearest(
                    &others,
                    |node| self.heading(via, node),
                    self.heading(from, via)? + 90.0 * (turn as f64 - 1.0),
                    &name,
                )?
            }
        };
        let [from, via, to] = [from, via, to].map(|node| self.network.node_label(node));
        let turns: Vec<_> = pairs(finder.joining(from, via), finder.joining(via, to)).collect();
        if turns.is_empty() { Err(absent(&name)) } else { Ok(turns) }
    }

    /// The link that enters or leaves `via`, heading so many right angles from north.
    pub fn leg(
        &self,
        via: NodeId,
        heading: usize,
        is_leaving: bool,
        finder: &LinkFinder,
    ) -> Result<LinkId, Miss> {
        let name = format!(
            "`{}` at node {}",
            ["NB", "EB", "SB", "WB"][heading],
            shown(self.network.node_label(via))
        );
        let ends = |node| if is_leaving { [via, node] } else { [node, via] };
        let nodes = &self.neighbours[via.index()][usize::from(is_leaving)];
        let node = self.nearest(
            nodes,
            |node| self.heading(ends(node)[0], ends(node)[1]),
            90.0 * heading as f64,
            &name,
        )?;
        let [from, to] = ends(node).map(|node| self.network.node_label(node));
        finder.choose(from, to, None)
    }

    /// In degrees, clockwise from north.
    fn heading(&self, from: NodeId, to: NodeId) -> Result<f64, Miss> {
        let place = |node| {
            self.network.coordinates(node).ok_or_else(|| {
                let node = shown(self.network.node_label(node));
                Miss::Ambiguous(format!("movements are matched by coordinates, and node {node} has none; give them under `network.nodes`, or name each turn by its three nodes"))
            })
        };
        let ([x, y], [u, v]) = (place(from)?, place(to)?);
        if [x, y] == [u, v] {
            let [from, to] = [from, to].map(|node| shown(self.network.node_label(node)));
            return Err(Miss::Ambiguous(format!(
                "nodes {from} and {to} are in one place, so their link has no direction; name each turn by its three nodes"
            )));
        }
        let narrowing = if self.are_degrees { y.to_radians().cos() } else { 1.0 };
        Ok(bearing([0.0, y], [(u - x) * narrowing, v]))
    }

    /// The one of `nodes` whose road has the `wanted` heading.
    fn nearest(
        &self,
        nodes: &[NodeId],
        heading: impl Fn(NodeId) -> Result<f64, Miss>,
        wanted: f64,
        name: &str,
    ) -> Result<NodeId, Miss> {
        let mut near = Vec::new();
        for &node in nodes {
            let off = angle_between(heading(node)?, wanted);
            near.extend((off <= POSSIBLE).then_some((node, off)));
        }
        // Nobody counts a zone's connector where a road runs the same way.
        if near.iter().any(|&(node, _)| self.network.is_through(node)) {
            near.retain(|&(node, _)| self.network.is_through(node));
        }
        match near[..] {
            [(node, off)] if off <= SURE => Ok(node),
            [] => Err(absent(name)),
            _ => {
                let roads = listed(
                    near.iter()
                        .map(|(node, off)| format!("{} ({off:.0}° off)", self.network.node_label(*node))),
                );
                Err(Miss::Ambiguous(format!(
                    "{name} is in doubt, as it could be by the node {roads}; name this junction's turns by their three nodes"
                )))
            }
        }
    }
}

fn absent(name: &str) -> Miss {
    Miss::Unknown(format!(
        "no road runs the way of {name}; check the node and the coordinates, or leave the cell blank"
    ))
}
