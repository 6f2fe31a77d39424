//! How near an unused link or turn is to being used.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::Equilibrium;
use super::tree::RouteTree;
use crate::routing::{ArcId, Through};
use crate::traffic::Measure;
use crate::{LinkId, PairId};

/// The difference between a way through a link or turn, and the route that its pair takes instead.
pub(crate) struct Detour {
    pub extra_cost: f64,
    /// How much that rises with each vehicle that makes the detour.
    pub stiffness: f64,
    /// Its derivative by the measures.
    pub slopes: Vec<(LinkId, f64)>,
}

/// What the arcs and the pairs of one layer cost.
struct Prices<'a> {
    arcs: Vec<f64>,
    /// Those that have trips, each with its tree.
    pairs: Vec<(PairId, f64, &'a RouteTree)>,
}

impl Equilibrium {
    /// For each of `measures`, the least detour that any trip could make to be counted there.
    pub(crate) fn least_detours(&self, measures: &[LinkId]) -> Vec<Option<Detour>> {
        let (traffic, arcs) = (&self.layout.traffic, &self.layout.arcs);
        let prices: Vec<_> =
            (0..traffic.layer_count()).into_par_iter().map(|layer| self.prices(layer)).collect();
        let least = |&measure: &LinkId| {
            let (layers, link, turn) = match traffic.measure(measure) {
                Measure::Total(link) => (0..prices.len(), link, None),
                Measure::Link(layer, link) => (layer..layer + 1, link, None),
                Measure::Turn(layer, turn) => (layer..layer + 1, turn.to, Some(turn)),
                Measure::Time(..) => return None,
            };
            let counted = || arcs.along(link).filter(move |&arc| turn.is_none() || arcs.turn(arc) == turn);
            let tried = prices[layers].iter().flat_map(|prices| counted().map(move |arc| (prices, arc)));
            let detours = tried.filter_map(|(prices, arc)| self.least_detour(prices, arc));
            detours.min_by(|a, b| a.extra_cost.total_cmp(&b.extra_cost))
        };
        measures.par_iter().map(least).collect()
    }

    fn prices(&self, layer: usize) -> Prices<'_> {
        let arcs = self.arc_costs(layer);
        let (mut pairs, mut sums) = (Vec::new(), Vec::new());
        for tree in self.shares.trees.iter().filter(|tree| tree.layer == layer) {
            tree.accumulate(&mut sums, 0.0, |sum, arc| sum + arcs[arc.index()]);
            for (pair, choices) in
                tree.pairs.clone().zip(tree.by_pair()).filter(|&(pair, _)| self.trips[pair] > 0.0)
            {
                let cost = choices
                    .iter()
                    .fold(0.0, |cost, choice| cost + choice.share * sums[choice.route as usize]);
                pairs.push((PairId::new(pair), cost, tree));
            }
        }
        Prices { arcs, pairs }
    }

    fn least_detour(&self, prices: &Prices<'_>, arc: ArcId) -> Option<Detour> {
        let (demand, layout) = (&self.demand, &self.layout);
        let through = Through::new(layout.router.graph(), &prices.arcs, arc);
        let (extra_cost, pair, tree) = (prices.pairs.iter())
            .map(|&(pair, cost, tree)| {
                (through.cost(demand.origin(pair), demand.destination(pair)) - cost, pair, tree)
            })
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .filter(|(extra_cost, ..)| extra_cost.is_finite())?;
        let route = self.routes(pair).into_iter().max_by(|a, b| a.flow.total_cmp(&b.flow))?;
        let mut signs = BTreeMap::new();
        let way = through
            .arcs(demand.origin(pair), demand.destination(pair))
            .map(|arc| (layout.arcs.link(arc), 1.0));
        for (link, sign) in way.chain(route.links.into_iter().map(|link| (link, -1.0))) {
            *signs.entry(link).or_insert(0.0) += sign;
        }
        signs.retain(|_, sign| *sign != 0.0);
        let period = layout.traffic.period_of(tree.layer);
        let slope = |link: LinkId| self.periods[period].slopes[link.index()];
        let derivative = |(&link, &sign): (&LinkId, &f64)| {
            if layout.is_plain {
                (link, sign * slope(link))
            } else {
                (layout.traffic.time_of(period, link), sign)
            }
        };
        Some(Detour {
            extra_cost: extra_cost.max(0.0),
            stiffness: layout.traffic.pce(tree.layer) * signs.keys().map(|&link| slope(link)).sum::<f64>(),
            slopes: signs.iter().map(derivative).collect(),
        })
    }
}
