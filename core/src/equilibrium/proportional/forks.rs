//! The distinct forks of all origins, and the shares of their ways.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::bush::Bush;
use crate::LinkId;
use crate::equilibrium::cycle::{Cycle, Scratch};
use crate::equilibrium::tree::RouteTree;
use crate::portable::{exp, ln};
use crate::ragged::{Ragged, SparseSum};
use crate::traffic::{Measure, Traffic};
use crate::vectors::add_scaled;

/// An *item* is a measure or, past the last measure, a fork. A fork comes after all that its ways hold.
pub(in crate::equilibrium) struct Forks {
    pub traffic: Arc<Traffic>,
    layers: Vec<usize>,
    /// Where each fork's ways start, and where the last one's end.
    starts: Vec<usize>,
    /// The items of each way, last first.
    pub(super) ways: Ragged<LinkId>,
    /// The part of its fork's traffic that takes each way.
    pub(super) shares: Vec<f64>,
}

impl Forks {
    /// Merges the forks of `bushes`, and returns their trees in terms of those.
    pub(super) fn gather(traffic: Arc<Traffic>, bushes: Vec<Bush>) -> (Vec<RouteTree>, Self) {
        let first_fork = traffic.measure_count();
        let mut all = Self {
            traffic,
            layers: Vec::new(),
            starts: vec![0],
            ways: Ragged::default(),
            shares: Vec::new(),
        };
        let (mut known, mut trees) = (FxHashMap::default(), Vec::new());
        for Bush { mut tree, forks, ways } in bushes {
            let (mut items, mut start) = (Vec::new(), 0);
            let merged = |items: &[LinkId], item: LinkId| {
                item.index().checked_sub(first_fork).map_or(item, |own| items[own])
            };
            for (key, end) in forks {
                let item = *known.entry((tree.layer, key)).or_insert_with(|| {
                    (start..end)
                        .for_each(|way| all.ways.push(ways[way].iter().map(|&item| merged(&items, item))));
                    all.shares.resize(all.ways.len(), 1.0 / (end - start) as f64);
                    all.starts.push(all.ways.len());
                    all.layers.push(tree.layer);
                    LinkId::new(all.item_count() - 1)
                });
                items.push(item);
                start = end;
            }
            tree.steps.iter_mut().for_each(|step| step.link = merged(&items, step.link));
            trees.push(tree);
        }
        (trees, all)
    }

    pub fn item_count(&self) -> usize {
        self.traffic.measure_count() + self.layers.len()
    }

    /// Each fork's number and ways, the innermost first.
    pub(super) fn iter(&self) -> impl DoubleEndedIterator<Item = (usize, Range<usize>)> {
        self.starts.windows(2).map(|ends| ends[0]..ends[1]).enumerate()
    }

    pub(super) fn fork_of(&self, item: LinkId) -> Option<usize> {
        item.index().checked_sub(self.traffic.measure_count())
    }

    pub(super) fn layer(&self, fork: usize) -> usize {
        self.layers[fork]
    }

    pub(super) fn pce(&self, fork: usize) -> f64 {
        self.traffic.pce(self.layers[fork])
    }

    /// Adds each fork's flow to the items of its ways.
    pub fn distribute<const N: usize>(&self, flows: &mut [[f64; N]]) {
        self.distribute_with(flows, |_, _| [0.0; N]);
    }

    /// The same, with the flow that is `added` to each way of each fork.
    fn distribute_with<const N: usize>(
        &self,
        flows: &mut [[f64; N]],
        added: impl Fn(usize, usize) -> [f64; N],
    ) {
        let first_fork = self.traffic.measure_count();
        for (fork, ways) in self.iter().rev() {
            for way in ways {
                let mut flow = added(fork, way);
                add_scaled(&mut flow, self.shares[way], &flows[first_fork + fork]);
                self.ways[way].iter().for_each(|item| add_scaled(&mut flows[item.index()], 1.0, &flow));
            }
        }
    }

    /// Extends the `values` of the measures by each fork's mean.
    pub fn average<const N: usize>(&self, values: Vec<[f64; N]>) -> Vec<[f64; N]> {
        self.average_with(values, |_| {})
    }

    /// The same, and tells `each_way` the sum along each way in turn.
    fn average_with<const N: usize>(
        &self,
        mut values: Vec<[f64; N]>,
        mut each_way: impl FnMut([f64; N]),
    ) -> Vec<[f64; N]> {
        values.reserve(self.layers.len());
        for (_, ways) in self.iter() {
            let mut mean = [0.0; N];
            for way in ways {
                let mut sum = [0.0; N];
                self.ways[way].iter().for_each(|item| add_scaled(&mut sum, 1.0, &values[item.index()]));
                add_scaled(&mut mean, self.shares[way], &sum);
                each_way(sum);
            }
            values.push(mean);
        }
        values
    }

    /// For each measure, its covariance with the sum of `values` along a route, over the vehicles `passing`.
    pub(super) fn covary<const N: usize>(
        &self,
        values: Vec<[f64; N]>,
        passing: impl Fn(usize) -> f64,
    ) -> Vec<[f64; N]> {
        let (count, mut sums) = (values.len(), Vec::with_capacity(self.shares.len()));
        let mut flows = self.average_with(values, |sum| sums.push(sum));
        let means = flows[count..].to_vec();
        flows.fill([0.0; N]);
        self.distribute_with(&mut flows, |fork, way| {
            let vehicles = passing(fork) * self.shares[way];
            std::array::from_fn(|lane| vehicles * (sums[way][lane] - means[fork][lane]))
        });
        flows.truncate(count);
        flows
    }

    /// Empties the ways that have next to nothing: the loads left no room for them.
    pub(super) fn close_ways(&mut self, is_empty: impl Fn(usize, f64) -> bool) {
        for (fork, ends) in self.starts.windows(2).enumerate() {
            let shares = &mut self.shares[ends[0]..ends[1]];
            shares.iter_mut().filter(|share| is_empty(fork, **share)).for_each(|share| *share = 0.0);
            let total: f64 = shares.iter().sum();
            shares.iter_mut().for_each(|share| *share /= total);
        }
    }

    /// Sets the shares to those of a logit choice, where each measure has this cost in `values`.
    pub(super) fn choose(&mut self, mut values: Vec<f64>) {
        for ends in self.starts.windows(2) {
            let shares = &mut self.shares[ends[0]..ends[1]];
            for (cost, way) in shares.iter_mut().zip(ends[0]..) {
                *cost = self.ways[way].iter().map(|item| values[item.index()]).sum();
            }
            let least = shares.iter().copied().fold(f64::INFINITY, f64::min);
            shares.iter_mut().for_each(|cost| *cost = exp(least - *cost));
            let total: f64 = shares.iter().sum();
            shares.iter_mut().for_each(|share| *share /= total);
            values.push(least - ln(total));
        }
    }

    /// For each item, whether it adds to a measure that is `kept`.
    pub fn leading_to(&self, kept: &[bool]) -> Vec<bool> {
        let mut leads = kept.to_vec();
        for layer in 0..self.traffic.layer_count() {
            self.traffic
                .of_layer_mut(&mut leads, layer)
                .iter_mut()
                .zip(kept)
                .for_each(|(own, total)| *own |= total);
        }
        for (_, ways) in self.iter() {
            leads.push(ways.flat_map(|way| &self.ways[way]).any(|item| leads[item.index()]));
        }
        leads
    }

    /// For each item, what one vehicle on it adds to the measures that are `kept`, or to all.
    pub fn measures_of_items(&self, kept: Option<&[bool]>) -> Ragged<(LinkId, f64)> {
        let own = |measure: LinkId| {
            let total = match self.traffic.measure(measure) {
                Measure::Link(_, link) => Some(link),
                _ => None,
            };
            let both = [measure].into_iter().chain(total);
            both.filter(|measure| kept.is_none_or(|kept| kept[measure.index()])).map(|measure| (measure, 1.0))
        };
        let count = self.traffic.measure_count();
        let (mut items, mut sum): (Ragged<_>, _) =
            ((0..count).map(LinkId::new).map(own).collect(), SparseSum::new(count));
        for (_, ways) in self.iter() {
            for way in ways {
                self.ways[way].iter().for_each(|item| sum.add(&items[item.index()], self.shares[way]));
            }
            items.push(sum.take());
        }
        items
    }

    /// The cycles of loads between each fork's busiest way and those others that `is_open(fork, share)` admits.
    pub(super) fn cycles(&self, is_open: impl Fn(usize, f64) -> bool) -> Vec<Cycle> {
        let (mut busiest, mut cycles, mut scratch) =
            (Ragged::<LinkId>::default(), Vec::new(), Scratch::default());
        for (fork, ways) in self.iter() {
            let loads = |way: usize| {
                let mut loads = Vec::new();
                for &item in &self.ways[way] {
                    match self.fork_of(item) {
                        Some(inner) => loads.extend(&busiest[inner]),
                        None => loads.extend(self.traffic.load_of(item)),
                    }
                }
                loads
            };
            let best = ways
                .clone()
                .max_by(|&a, &b| self.shares[a].total_cmp(&self.shares[b]))
                .expect("a fork has ways");
            let main = loads(best);
            for way in ways.filter(|&way| way != best && is_open(fork, self.shares[way])) {
                scratch.sides = [main.clone(), loads(way)];
                cycles.push(Cycle::of_sides(&mut scratch));
            }
            busiest.push(main);
        }
        cycles
    }
}
