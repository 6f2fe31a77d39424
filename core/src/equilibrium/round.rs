//! One round of one period: search for cheaper routes, measure the gap, and balance.

use rayon::prelude::*;

use super::balance::{Balancer, Catalogue};
use super::explore::{Findings, Thrift};
use super::layout::Layout;
use super::links::LinkState;
use super::shares::load_tree;
use super::tree::RouteTree;
use crate::vectors::{column, dot};
use crate::{Demand, Error, Result, Watch};

/// Once a round has cut the excess cost on the known routes to this fraction, new routes gain more.
const BALANCED: f64 = 0.05;
/// Balancing aims at this fraction of the target, to leave room for the routes that are not yet known.
const SAFETY: f64 = 0.2;

/// The routes and the loads of one period.
pub(super) struct Assignment<'a> {
    pub layout: &'a Layout,
    pub demand: &'a Demand,
    pub trips: &'a [f64],
    pub links: &'a mut LinkState,
    /// Sorted by layer.
    pub trees: Vec<&'a mut RouteTree>,
}

/// What a period carries from round to round.
#[derive(Default)]
pub(super) struct Progress {
    pub gap: f64,
    /// Whether the gap was measured, and nothing has moved since.
    pub is_measured: bool,
    excess: f64,
    total_cost: f64,
    findings: Vec<Findings>,
    cycles: Catalogue,
}

impl Progress {
    pub fn at_gap(gap: f64) -> Self {
        Self { gap, ..Self::default() }
    }
}

impl Assignment<'_> {
    /// Puts the trips on their routes.
    pub fn load(&mut self) -> Result<()> {
        let (layout, trips) = (self.layout, column(self.trips));
        let of_layer = |trees: &[&mut RouteTree]| {
            let (mut flows, mut through) = (vec![[0.0]; layout.arcs.links.len()], Vec::new());
            trees
                .iter()
                .for_each(|tree| load_tree(tree, &trips[tree.pairs.clone()], &mut through, &mut flows));
            (layout.traffic.pce(trees[0].layer), flows)
        };
        let mut loads = vec![0.0; self.links.flows.len()];
        for (pce, flows) in
            self.trees.par_chunk_by(|a, b| a.layer == b.layer).map(of_layer).collect::<Vec<_>>()
        {
            layout.arcs.links.iter().zip(flows).for_each(|(link, [flow])| loads[link.index()] += pce * flow);
        }
        Ok(self.links.set_all(&loads)?)
    }

    /// Gives the pairs the cheaper routes that are worth having, and measures the gap.
    pub fn explore(&mut self, progress: &mut Progress) -> Result<()> {
        let (layout, links) = (self.layout, &*self.links);
        let on_links = dot(&links.flows, &links.costs);
        let pair_count: usize = self.trees.iter().map(|tree| tree.pairs.len()).sum();
        let explore = |trees: &mut [&mut RouteTree]| {
            let layer = trees[0].layer;
            let thrift = Thrift::new(progress.gap, on_links / pair_count as f64 / layout.traffic.pce(layer));
            let costs = layout.arc_costs(layer, &links.costs);
            layout.round(layer, &costs, self.demand, self.trips, thrift).explore(trees)
        };
        let findings: Vec<_> =
            self.trees.par_chunk_by_mut(|a, b| a.layer == b.layer).flat_map_iter(explore).collect();
        if let Some(pair) = findings.iter().find_map(|findings| findings.unreachable) {
            let [origin, destination] = [self.demand.origin(pair), self.demand.destination(pair)]
                .map(|zone| links.functions.network().zone_label(zone));
            return Err(Error::Invalid(format!(
                "no route leads from zone {origin} to zone {destination}; join them, or remove their trips"
            )));
        }
        let in_pce = |part: fn(&Findings) -> f64| -> f64 {
            self.trees
                .iter()
                .zip(&findings)
                .map(|(tree, own)| layout.traffic.pce(tree.layer) * part(own))
                .sum()
        };
        let excess = in_pce(|own| own.excess);
        progress.total_cost = if layout.is_plain { on_links } else { in_pce(|own| own.least) + excess };
        progress.gap = if excess > 0.0 { excess / progress.total_cost } else { 0.0 };
        (progress.excess, progress.findings, progress.is_measured) = (excess, findings, true);
        Ok(())
    }

    /// Moves trips between the known routes, on the way to the `target` gap.
    pub fn balance(self, progress: &mut Progress, target: f64, watch: Watch<'_>) -> Result<()> {
        let enough = (BALANCED * progress.excess).max(SAFETY * target * progress.total_cost);
        let mut explored: Vec<_> =
            self.trees.into_iter().zip(std::mem::take(&mut progress.findings)).collect();
        let mut balancer = Balancer::new(self.layout, &explored, std::mem::take(&mut progress.cycles));
        balancer.balance(self.links, enough, watch)?;
        (progress.cycles, progress.is_measured) = (balancer.store(&mut explored), false);
        Ok(())
    }
}
