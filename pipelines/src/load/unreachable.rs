//! Why no route joins some zones.

use std::collections::{BTreeMap, BTreeSet};

use odlift_core::traffic::Traffic;
use odlift_core::{Cell, Network, NodeId};
use odlift_formats::LeftOut;

use super::{obstacles, zones};
use crate::wording::{capped_list, counted};

/// `3 -> 7`, with the class and the period where there are several.
pub(super) fn name(cell: &Cell, network: &Network, traffic: &Traffic) -> String {
    let [origin, destination] = [cell.origin, cell.destination].map(|zone| network.zone_label(zone));
    format!("{origin} -> {destination}{}", traffic.suffix(cell.layer))
}

pub(super) fn describe(cells: &[Cell], network: &Network, traffic: &Traffic) -> String {
    let trips: f64 = cells.iter().map(|cell| cell.trips).sum();
    let (origins, destinations): (Vec<_>, Vec<_>) =
        cells.iter().map(|cell| (cell.origin, cell.destination)).unzip();
    let causes = zones::dead_ends(network, &origins, &destinations);
    format!(
        "no route joins {} of zones, with {trips:.1} trips: {}{}",
        counted(cells.len(), "pair"),
        capped_list(cells.iter().map(|cell| name(cell, network, traffic))),
        if causes.is_empty() { String::new() } else { format!(" ({})", causes.join("; ")) }
    )
}

/// The links that were `left_out` and that would join some of `cells`, if there are any, with the reasons.
pub(super) fn blame(cells: &[Cell], network: &Network, left_out: &[LeftOut]) -> Option<String> {
    left_out.first()?;
    let mut ways = vec![Vec::new(); network.node_count()];
    network
        .links()
        .for_each(|link| ways[network.tail(link).index()].push((network.head(link).index(), None)));
    for (index, link) in left_out.iter().enumerate() {
        for (from, to) in
            link.ways().filter_map(|(from, to)| network.find_node(from).zip(network.find_node(to)))
        {
            ways[from.index()].push((to.index(), Some(index)));
        }
    }
    let on_best_route = |cell: &Cell| {
        let [starts, ends] = [cell.origin, cell.destination].map(|zone| network.zone_nodes(zone));
        let first = starts.iter().flat_map(|node| ways[node.index()].clone()).collect();
        let onward =
            |node| if network.is_through(NodeId::new(node)) { ways[node].clone() } else { Vec::new() };
        obstacles::fewest(network.node_count(), first, onward, |node| ends.contains(&NodeId::new(node)))
    };
    let blamed: BTreeSet<_> = obstacles::traced(cells).flat_map(on_best_route).collect();
    let mut by_reason = BTreeMap::<_, Vec<_>>::new();
    for LeftOut { id, from, to, reason, .. } in blamed.into_iter().map(|index| &left_out[index]) {
        by_reason.entry(reason).or_default().push(format!("{id} ({from} -> {to})"));
    }
    let causes = by_reason
        .into_iter()
        .map(|(reason, links)| format!("{}, since each {reason}", capped_list(links.into_iter())));
    let causes = causes.collect::<Vec<_>>().join("; ");
    (!causes.is_empty())
        .then(|| format!("Their routes need links or connectors that were left out: {causes}. Correct those"))
}
