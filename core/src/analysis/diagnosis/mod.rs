//! Tells bad counts from a solver's failure.

mod contradictions;
mod outliers;
mod passages;
#[cfg(test)]
mod tests;

pub use contradictions::contradictions;

use super::linearised::Linearised;
use super::{Diagnosis, DiscountedCount, Estimate, OutlierSearch, Unreached};
use crate::objective::{Fit, Objective, Point, Weighting};
use crate::routing::usable_links;
use crate::{Count, Result};

/// Chance gives one sound count in 16,000 a score above this, in standard deviations.
const SUSPECT: f64 = 4.0;
/// The robust loss halves a count's weight at 2.4 standard deviations, which 1 sound count in 60 exceeds.
const DISCOUNTED_INFLUENCE: f64 = 0.5;
/// A flow under this share of its count is what an assignment has left on a route that it is emptying.
const TRACE: f64 = 1e-6;

impl Diagnosis {
    /// Examines `counts`, weighted by `weighting`, beside the `estimate` that was fitted to them.
    /// The result says what became of the `search` that is asked for.
    pub fn new(
        estimate: Estimate<'_>,
        counts: &[Count],
        weighting: Weighting,
        search: OutlierSearch,
    ) -> Result<Self> {
        let Estimate { equilibrium, objective, bounds, solver } = estimate;
        let (network, demand) = (equilibrium.network(), &**equilibrium.demand());
        let by_conservation = || {
            let usable = usable_links(network, demand);
            let contradictions = contradictions::find(network, demand, &usable, counts, weighting);
            (contradictions, unreached(counts, equilibrium.flows(), &usable))
        };
        let by_the_model = || match search {
            OutlierSearch::Skipped => Ok(Default::default()),
            _ => Linearised::new(equilibrium, objective, bounds)?
                .map_or(Ok(Default::default()), |model| outliers::find(model, search, solver)),
        };
        let ((contradictions, unreached), outliers) = rayon::join(by_conservation, by_the_model);
        let (outliers, outlier_search) = outliers?;
        Ok(Self { contradictions, unreached, outliers, outlier_search })
    }
}

fn unreached(counts: &[Count], flows: &[f64], usable: &[bool]) -> Vec<Unreached> {
    let is_unreached = |count: &&Count| {
        let reading = count.reading;
        let wants_traffic = reading.side.penalised(-reading.value) < 0.0 && reading.has_weight();
        wants_traffic && count.modelled(flows) < TRACE * reading.value
    };
    let finding = |count: &Count| Unreached {
        id: count.id.clone(),
        observed: count.reading.value,
        usable: count.roads().iter().any(|link| usable[link.index()]),
    };
    let mut found: Vec<_> = counts.iter().filter(is_unreached).map(finding).collect();
    found.sort_by(|left, right| right.observed.total_cmp(&left.observed));
    found
}

/// The counts that a robust loss leaves under half of their weight at `point`, the least trusted first.
pub fn discounted_counts(objective: &Objective, point: Point<'_>) -> Vec<DiscountedCount> {
    let fits = objective.terms().iter().flat_map(|term| term.fit(point));
    let finding = |Fit { id, observed, modelled, influence, .. }| DiscountedCount {
        id,
        observed,
        estimated: modelled,
        influence,
    };
    let mut found: Vec<_> = fits.filter(|fit| fit.influence < DISCOUNTED_INFLUENCE).map(finding).collect();
    found.sort_by(|left, right| left.influence.total_cmp(&right.influence));
    found
}
