//! The ways in which the roads' times may be wrong: each alone, and all of a class together.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::equilibrium::Equilibrium;
use crate::objective::ErrorKind;
use crate::portable::{hypot, ln, pow};
use crate::ragged::Ragged;
use crate::roads::Roads;
use crate::{LinkId, Result};

/// A road that is shorter than this share of the average errs no more, in proportion, than one that long.
const SHORTEST: f64 = 0.1;
/// A road's relative error falls as this power of its time: at 0.5 its pieces would err apart, and at 0 as one.
const EVENING_OUT: f64 = 0.3;
/// Delay errs this many times as much as free time does, since it goes by a high power of the capacity.
const DELAY_ERROR: f64 = 3.0;

/// A figure of the road that has these links.
type Trait<'a> = &'a dyn Fn(&[LinkId]) -> f64;

pub(super) struct RoadErrors {
    pub roads: Roads,
    /// The time of the average road, one way.
    pub mean_time: f64,
    /// For each error, what one unit of it adds to the logarithm of some roads' times.
    pub columns: Ragged<(usize, f64)>,
}

impl RoadErrors {
    /// The errors of the network of `equilibrium`, whose flows tell how congested each road is.
    pub fn new(equilibrium: &Equilibrium) -> Result<Self> {
        let (network, costs) = (equilibrium.network(), equilibrium.costs());
        let roads = Roads::serving(network, equilibrium.demand());
        let free = network.links().map(|link| costs.time(link, 0.0)).collect::<Result<Vec<_>, _>>()?;
        let mut loaded = free.clone();
        for period in 0..equilibrium.traffic().periods.len() {
            loaded.iter_mut().zip(equilibrium.times(period)).for_each(|(most, time)| *most = most.max(time));
        }
        let total =
            |links: &[LinkId], values: &[f64]| links.iter().map(|link| values[link.index()]).sum::<f64>();
        let times: Vec<f64> = roads.links().rows().map(|links| total(links, &free) / 2.0).collect();
        let mean_time = (times.iter().sum::<f64>() / times.len() as f64).max(f64::EPSILON);
        let alone = |(road, links): (usize, &[LinkId])| {
            let delay = 1.0 - total(links, &free) / total(links, &loaded).max(f64::EPSILON);
            [(
                road,
                pow((times[road] / mean_time).max(SHORTEST), -EVENING_OUT) * hypot(DELAY_ERROR * delay, 1.0),
            )]
        };
        let mut columns: Ragged<_> = roads.links().rows().enumerate().map(alone).collect();

        let mut types: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (road, links) in roads.links().rows().enumerate() {
            types.entry(network.link_type(links[0])).or_default().push((road, 1.0));
        }
        types.into_values().for_each(|roads| columns.push(roads));
        let attribute = |links: &[LinkId], name| {
            links.iter().map(|&link| network.attribute(link, name).unwrap_or(0.0)).sum::<f64>()
        };
        // Times may also err with speed, size and congestion, as when a weight or a curve is wrong.
        let traits: [Trait<'_>; 3] = [
            &|links| attribute(links, "length") / total(links, &free),
            &|links| attribute(links, "capacity") / links.len() as f64,
            &|links| total(links, &loaded) / total(links, &free),
        ];
        for of_road in traits {
            columns.push(standardised(roads.links().rows().map(|links| ln(of_road(links))).collect()));
        }
        Ok(Self { roads, mean_time, columns })
    }

    /// The columns of each kind. The first errors are those of single roads, in their order.
    pub fn kinds(&self) -> [(ErrorKind, Range<usize>); 2] {
        [
            (ErrorKind::RoadTimes, 0..self.roads.len()),
            (ErrorKind::RoadClasses, self.roads.len()..self.columns.len()),
        ]
    }

    /// What one unit of its own error adds to the logarithm of the time of `road`.
    pub fn size(&self, road: usize) -> f64 {
        self.columns[road][0].1
    }

    /// The logarithm of each road's time factor under these `errors`.
    pub fn log_factors(&self, errors: &[f64]) -> Vec<f64> {
        let mut logs = vec![0.0; self.roads.len()];
        for (column, error) in self.columns.rows().zip(errors) {
            column.iter().for_each(|&(road, weight)| logs[road] += weight * error);
        }
        logs
    }
}

/// The finite `values` about their median, in units of their spread, and no further out than two of those:
/// connectors have made-up speeds and capacities.
fn standardised(values: Vec<f64>) -> Vec<(usize, f64)> {
    /// Values that differ less than this in their logarithms are much the same.
    const LEAST_SPREAD: f64 = 0.1;
    let mut sorted: Vec<f64> = values.iter().copied().filter(|value| value.is_finite()).collect();
    sorted.sort_by(f64::total_cmp);
    let [low, median, high] =
        [1, 3, 5].map(|sixths| sorted.get(sorted.len() * sixths / 6).copied().unwrap_or(0.0));
    let spread = (median - low).min(high - median).max(LEAST_SPREAD);
    let finite = values.into_iter().enumerate().filter(|(_, value)| value.is_finite());
    finite.map(|(road, value)| (road, ((value - median) / spread).clamp(-2.0, 2.0))).collect()
}
