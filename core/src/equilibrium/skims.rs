//! What a trip takes between any two zones.

use rayon::prelude::*;

use super::Equilibrium;
use super::tree::RouteTree;
use crate::routing::unreachable_pairs;
use crate::{Cell, Demand, PairId, Result, ZoneId};

/// One pair of zones in one layer. Where it has trips, these are means over its routes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Skim {
    /// The two zones and the layer.
    pub cell: Cell,
    /// The time, and the toll and length at its class's weights.
    pub cost: f64,
    /// On links and at turns.
    pub time: f64,
    /// In the unit of the links' `length`.
    pub distance: f64,
}

impl Equilibrium {
    /// The skims between all different `zones` that a route joins, by origin, layer and destination.
    pub fn skims(&self, zones: &[ZoneId]) -> Result<Vec<Skim>> {
        let (layout, network, layers) = (&self.layout, self.network(), 0..self.layout.traffic.layer_count());
        let ends = zones
            .iter()
            .flat_map(|&origin| zones.iter().map(move |&destination| Cell::new(origin, destination, 1.0)));
        let all = Demand::new(
            layers.clone().flat_map(|layer| ends.clone().map(move |cell| cell.in_layer(layer))).collect(),
        )?;
        let all = all.passing(&unreachable_pairs(network, &layout.traffic, &all));

        let shared = self.proportional()?;
        let mut on_links = vec![[0.0; 2]; shared.flows.len()];
        for (layer, link) in layers.clone().flat_map(|layer| network.links().map(move |link| (layer, link))) {
            let charge =
                self.costs.charge(link) + layout.surcharges[layout.traffic.class_of(layer)][link.index()];
            on_links[layout.traffic.on_link(layer, link).index()] =
                [charge, network.attribute(link, "length").unwrap_or(0.0)];
        }
        let of_used = shared.shares.gather(&on_links);
        let of_layer = |layer: usize| {
            let costs = self.arc_costs(layer);
            let mut trees: Vec<_> =
                zones.iter().map(|&zone| RouteTree::new(zone, layer, all.pairs_in(zone, layer))).collect();
            layout.find_cheapest(&mut trees, layer, &costs, &all);
            let (mut skims, mut sums) = (Vec::new(), Vec::new());
            for tree in &trees {
                tree.accumulate(&mut sums, (0.0, [0.0; 2]), |(cost, [charge, distance]), arc| {
                    let own = on_links[layout.on_link(layer, arc).index()];
                    (cost + costs[arc.index()], [charge + own[0], distance + own[1]])
                });
                skims.extend(tree.pairs.clone().zip(&tree.choices).map(|(pair, choice)| {
                    let (cell, (cost, cheapest)) =
                        (all.cell(PairId::new(pair), 0.0), sums[choice.route as usize]);
                    let [charge, distance] =
                        self.demand.find_cell(&cell).map_or(cheapest, |used| of_used[used.index()]);
                    // Equally cheap routes differ in their penalties too, so the time is what is left of the cost.
                    Skim { cell, cost, time: (cost - charge).max(0.0), distance }
                }));
            }
            skims
        };
        let mut skims: Vec<Skim> = layers.into_par_iter().flat_map_iter(of_layer).collect();
        skims.sort_by_key(|skim| skim.cell.origin);
        Ok(skims)
    }
}
