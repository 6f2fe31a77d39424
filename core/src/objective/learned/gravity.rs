//! How far each cell of a prior stands out from what its zones and its length lead one to expect.
//!
//! In a prior from a survey or a sample, much of that is noise, and the counts can tell how much.

use crate::portable::ln;
use crate::vectors::dot;
use crate::{Demand, PairId};

/// The fit only has to take out the bulk of the zones' and lengths' effects.
const SWEEPS: usize = 12;
/// A cell that stands out further than this logarithm is taken to have a cause.
const MOST_ROUGHNESS: f64 = 2.0;

/// The logarithm of each cell over its fit by a gravity model, with a factor for each band of length. Each
/// of the `layers` has a model of its own.
pub(super) fn roughness(demand: &Demand, layers: usize, band: impl Fn(PairId) -> usize) -> Vec<f64> {
    let grouped = |by: &dyn Fn(PairId) -> usize| {
        Vec::from_iter(demand.pairs().map(|pair| by(pair) * layers + demand.layer(pair)))
    };
    let groupings = [
        grouped(&|pair| demand.origin(pair).index()),
        grouped(&|pair| demand.destination(pair).index()),
        grouped(&band),
    ];
    let mut fitted = vec![1.0; demand.pair_count()];
    for groups in groupings.iter().cycle().take(SWEEPS * groupings.len()) {
        let mut totals = vec![(0.0, 0.0); groups.iter().max().map_or(0, |last| last + 1)];
        for ((&group, trips), fitted) in groups.iter().zip(demand.trips()).zip(&fitted) {
            totals[group] = (totals[group].0 + trips, totals[group].1 + fitted);
        }
        for (&group, fitted) in groups.iter().zip(&mut fitted) {
            let (wanted, total) = totals[group];
            *fitted = (*fitted / total * wanted).max(f64::MIN_POSITIVE);
        }
    }
    let log = |(trips, fitted): (&f64, f64)| ln(trips / fitted).clamp(-MOST_ROUGHNESS, MOST_ROUGHNESS);
    let logs: Vec<f64> = demand.trips().iter().zip(fitted).map(log).collect();
    let mean = dot(&logs, demand.trips()) / demand.trips().iter().sum::<f64>();
    logs.into_iter().map(|log| log - mean).collect()
}
