//! Questions about a network's links that several readers ask.

use odlift_core::traffic::Turn;
use odlift_core::{LinkId, Network};

/// The ids of the nodes that `link` leaves and enters.
pub(crate) fn end_labels(network: &Network, link: LinkId) -> [&str; 2] {
    [network.tail(link), network.head(link)].map(|node| network.node_label(node))
}

pub(crate) fn are_opposite(network: &Network, one: LinkId, other: LinkId) -> bool {
    (network.tail(one), network.head(one)) == (network.head(other), network.tail(other))
}

/// The turn from each link of `into` to each of `out`.
pub(crate) fn pairs<'a>(into: &'a [LinkId], out: &'a [LinkId]) -> impl Iterator<Item = Turn> + 'a {
    into.iter().flat_map(move |&from| out.iter().map(move |&to| Turn { from, to }))
}
