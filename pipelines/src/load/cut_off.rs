//! The banned turns and closed links that keep a class from a zone.

use std::collections::{BTreeMap, BTreeSet};

use odlift_core::traffic::{Traffic, Turn};
use odlift_core::{Cell, LinkId, Network, NodeId};
use odlift_formats::LinkPlaces;

use super::obstacles;
use crate::wording::capped_list;

/// The network with its rules, and where those were given.
pub(super) struct Rules<'a> {
    pub network: &'a Network,
    pub traffic: &'a Traffic,
    pub links: &'a LinkPlaces,
    pub bans: &'a BTreeMap<Turn, String>,
}

impl Rules<'_> {
    /// The fewest rules whose lifting would join some of `cells`, if there are any.
    pub fn blame(&self, cells: &[Cell]) -> Option<String> {
        let mut leaving = vec![Vec::new(); self.network.node_count()];
        self.network.links().for_each(|link| leaving[self.network.tail(link).index()].push(link));
        let blamed: BTreeSet<_> =
            obstacles::traced(cells).flat_map(|cell| self.on_best_route(cell, &leaving)).collect();
        (!blamed.is_empty())
            .then(|| format!("Their routes need {}. Allow those", capped_list(blamed.into_iter())))
    }

    fn on_best_route(&self, cell: &Cell, leaving: &[Vec<LinkId>]) -> Vec<String> {
        let (network, class) = (self.network, self.traffic.class_of(cell.layer));
        let moves = |from: Option<LinkId>, node: NodeId| {
            leaving[node.index()].iter().map(move |&to| (to.index(), self.obstacle(from, to, class)))
        };
        let head = |link: usize| network.head(LinkId::new(link));
        let onward = |link: usize| {
            if network.is_through(head(link)) {
                moves(Some(LinkId::new(link)), head(link)).collect()
            } else {
                Vec::new()
            }
        };
        let first = network.zone_nodes(cell.origin).iter().flat_map(|&node| moves(None, node)).collect();
        let is_goal = |link: usize| network.zone_nodes(cell.destination).contains(&head(link));
        obstacles::fewest(network.link_count(), first, onward, is_goal)
    }

    /// What keeps `class` from going on to the link `to`, in words.
    fn obstacle(&self, from: Option<LinkId>, to: LinkId, class: usize) -> Option<String> {
        let (network, own) = (self.network, &self.traffic.classes[class]);
        if own.closed.binary_search(&to).is_ok() {
            let (link, place) = (network.describe_link(to), self.links.place(to));
            return Some(format!("{link}, which {place} closes to `{}`", own.name));
        }
        let turn = Turn { from: from?, to };
        self.traffic.penalty(network, turn, class).is_none().then(|| {
            let by = match self.bans.get(&turn) {
                Some(place) => format!("{place} bans"),
                None if self.traffic.turns.contains_key(&turn) => {
                    "the network's turns do not allow".to_owned()
                }
                None => "`network.u_turns` bans".to_owned(),
            };
            format!("the turn {}, which {by}", turn.labels(network).join(" -> "))
        })
    }
}
