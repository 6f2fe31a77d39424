//! Refuses a problem that would not fit in memory, before any of it is allocated.

use super::{Method, full};
use crate::{Demand, Error, Network, Result, memory};

/// Refuses a problem that is too large for `method`, or for `available_bytes`. With no method, the
/// problem is one assignment.
pub fn check_size(
    network: &Network,
    demand: &Demand,
    observations: usize,
    method: Option<Method>,
    available_bytes: Option<u64>,
) -> Result<()> {
    let mut needed = peak_bytes(network, demand, observations, method.is_some());
    if method == Some(Method::Full) {
        full::check_size(network, demand)?;
        needed += full::peak_bytes(network, demand);
    }
    let Some(shortage) = memory::shortage(needed, available_bytes) else { return Ok(()) };
    Err(Error::Unsupported(format!(
        "{} pairs, {} links and {observations} observations need {shortage}; use a larger machine, or fewer \
         zones or observations",
        demand.pair_count(),
        network.link_count(),
    )))
}

/// The factors are fitted to the peaks of the benchmarks, and err on the high side.
fn peak_bytes(network: &Network, demand: &Demand, observations: usize, estimates: bool) -> f64 {
    let nodes = network.node_count() as f64;
    // Routes to n places spread over a plane form a tree of about √(n × nodes) links.
    let tree_steps = |zone| 2.0 * (demand.pairs_from(zone).len() as f64 * nodes).sqrt();
    let (steps, pairs) = (network.zones().map(tree_steps).sum::<f64>(), demand.pair_count() as f64);
    let routes = 16.0 * steps + 48.0 * pairs;
    let assignment = 2.5 * routes + 150.0 * pairs + 1000.0 * network.link_count() as f64;
    let estimation = 1.5 * routes + 250.0 * pairs + 24.0 * (observations as f64).powi(2);
    assignment + if estimates { estimation } else { 0.0 }
}
