//! The turns that a suite's own network file bans or delays.

use std::collections::BTreeMap;

use odlift_core::Network;
use odlift_core::traffic::{Turn, TurnRule};
use rustc_hash::FxHashMap;

use crate::roads::{end_labels, pairs};

/// The ids of a turn's nodes in the order of travel, and its rule.
pub(super) type ListedTurn = ([String; 3], TurnRule);

/// Those of `listed` whose links are in `network`. Between parallel links, a rule holds for all.
pub(super) fn on_network(listed: &[ListedTurn], network: &Network) -> BTreeMap<Turn, TurnRule> {
    let mut links = FxHashMap::<_, Vec<_>>::default();
    for link in network.links().filter(|_| !listed.is_empty()) {
        links.entry(end_labels(network, link)).or_default().push(link);
    }
    let mut turns = BTreeMap::new();
    for ([from, via, to], rule) in listed {
        let [into, out] = [[from, via], [via, to]]
            .map(|ends| links.get(&ends.map(String::as_str)).map_or(&[][..], Vec::as_slice));
        turns.extend(pairs(into, out).map(|turn| (turn, rule.clone())));
    }
    turns
}
