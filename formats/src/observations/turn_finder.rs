//! Finds the turns that a row names: by three nodes, or by two links.

use odlift_core::traffic::{Selection, Turn};

use super::direction::Way;
use super::link_finder::{LinkFinder, Miss};
use crate::faults::shown;
use crate::keys::*;
use crate::roads::pairs;
use crate::table::{Key, Names, Row, Table, squashed};

/// Cube and Emme name the nodes in the order of the alphabet, so that the one after the link's is the last.
const LAST_NODE: Names = Names("c cnode nodec cnodeid knode");

/// The keys of a turn's three nodes, in the order of travel.
#[derive(Clone, Copy)]
pub(super) struct TurnColumns([&'static Key; 3]);

impl TurnColumns {
    pub fn of(table: &mut Table) -> Self {
        if squashed(table.header_of(&TO_NODE)) == "b"
            && !table.has(&VIA_NODE)
            && table.claim(&THIRD_NODE).is_some()
        {
            return Self([&FROM_NODE, &TO_NODE, &THIRD_NODE]);
        }
        let is_last = LAST_NODE.have(table.header_of(&VIA_NODE));
        Self(if is_last { [&FROM_NODE, &TO_NODE, &VIA_NODE] } else { [&FROM_NODE, &VIA_NODE, &TO_NODE] })
    }

    /// Whether `row` names a turn, and not a link. Suites write 0 or -1 for no node.
    pub fn is_turn(self, row: &Row, finder: &LinkFinder) -> bool {
        let is_node =
            |id: String| !matches!(id.as_str(), "0" | "-1") || finder.network.find_node(&id).is_some();
        row.word(&TO_LINK).is_some()
            || [&VIA_NODE, &THIRD_NODE].into_iter().any(|key| row.word(key).is_some_and(is_node))
    }

    /// The name of the row's turn, such as `4->11->14`, and that turn. Parallel links make it several.
    pub fn find(self, row: &mut Row, finder: &LinkFinder) -> Option<(String, Result<Vec<Turn>, Miss>)> {
        let network = finder.network;
        if row.word(&TO_LINK).is_none() {
            let [from, via, to] = self.0.map(|key| row.id(key));
            let (from, via, to) = (from?, via?, to?);
            let side = |from, to| match finder.joining(from, to) {
                [] => finder.choose(from, to, None).map(|link| vec![link]),
                links => Ok(links.to_vec()),
            };
            let turns = side(&from, &via).and_then(|into| Ok(pairs(&into, &side(&via, &to)?).collect()));
            return Some((format!("{from}->{via}->{to}"), turns));
        }
        let first =
            if row.get(&FROM_LINK).is_none() && row.get(&LINK_ID).is_some() { &LINK_ID } else { &FROM_LINK };
        let (from, to, via) =
            (row.id(first), row.id(&TO_LINK), row.label(&JUNCTION).or_else(|| row.label(&VIA_NODE)));
        let (from, to) = (from?, to?);
        let side = |id| match finder.with_label(id) {
            [] => finder.with_id(id, Way::AsNamed, row).map(|link| vec![link]),
            links => Ok(links.to_vec()),
        };
        let turns = side(&from).and_then(|into| {
            let meets = |turn: &Turn| {
                let node = network.head(turn.from);
                node == network.tail(turn.to)
                    && via.as_ref().is_none_or(|via| network.node_label(node) == via)
            };
            let (out, place) =
                (side(&to)?, via.as_ref().map_or(String::new(), |via| format!(" at node {}", shown(via))));
            match pairs(&into, &out).filter(meets).collect::<Vec<_>>()[..] {
                [turn] => Ok(vec![turn]),
                [] => {
                    let [into, out] = [into[0], out[0]].map(|link| network.describe_link(link));
                    Err(Miss::Ambiguous(format!(
                        "{into} and {out} do not meet{place}; correct the links, or remove the row"
                    )))
                }
                _ => {
                    Err(Miss::Ambiguous("the two links meet at both their ends; give `via_node` too".into()))
                }
            }
        });
        Some((format!("{from}=>{to}"), turns))
    }
}

/// Why no vehicle of `selection` may make any of `turns`, if none may.
pub(super) fn why_closed(turns: &[Turn], selection: &Selection, finder: &LinkFinder) -> Option<String> {
    let (network, first) = (finder.network, *turns.first()?);
    let name = first.labels(network).map(|node| shown(node).to_string()).join(" -> ");
    if !network.is_through(network.head(first.from)) {
        return Some(format!(
            "the turn {name} is at a zone's node, which no route may cross (`network.through_zones`)"
        ));
    }
    let traffic = finder.background.traffic.as_ref()?;
    let mut classes = (0..traffic.classes.len()).filter(|&class| selection.has_class(class));
    let is_open =
        classes.any(|class| turns.iter().any(|&turn| traffic.penalty(network, turn, class).is_some()));
    let by = if traffic.turns.contains_key(&first) { "network.turns" } else { "network.u_turns" };
    (!is_open).then(|| format!("the turn {name} is banned by `{by}`"))
}
