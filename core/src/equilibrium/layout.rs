//! The network as each layer sees it: its arcs, and what they cost beside the links' shared costs.

use std::sync::Arc;

use super::cycle::{Cycle, Key, Scratch, link_key, mixed};
use super::explore::{Round, Thrift};
use super::tree::{Node, RouteTree};
use crate::cost::LinkCosts;
use crate::routing::{ArcId, Arcs, Router};
use crate::traffic::Traffic;
use crate::{Demand, LinkId, Result};

pub(super) struct Layout {
    pub traffic: Arc<Traffic>,
    pub is_plain: bool,
    pub arcs: Arcs,
    pub router: Router,
    /// By class and link: what its own weights add.
    pub surcharges: Vec<Vec<f64>>,
    /// By class and arc: that, and the turn's penalty. Infinite where the class may not pass.
    pub extras: Vec<Vec<f64>>,
    /// By class and arc. Arcs that load the same link at the same extra are alike to the balancing.
    keys: Vec<Vec<Key>>,
    /// For each arc, the number of its turn among the gauged.
    gauges: Vec<Option<usize>>,
}

impl Layout {
    pub fn new(costs: &LinkCosts, traffic: Arc<Traffic>, origins_in_a_layer: usize) -> Result<Self> {
        let (network, classes) = (costs.network(), Vec::from_iter(0..traffic.classes.len()));
        let arcs = Arcs::new(network, &traffic, &classes);
        let (mut surcharges, mut extras) = (Vec::new(), Vec::new());
        for (position, class) in traffic.classes.iter().enumerate() {
            let own = class
                .weights
                .map_or(Ok(vec![0.0; network.link_count()]), |weights| costs.surcharges(weights))?;
            let mut on_links = own.clone();
            class.closed.iter().for_each(|link| on_links[link.index()] = f64::INFINITY);
            let penalty = |turn| traffic.penalty(network, turn, position).unwrap_or(f64::INFINITY);
            let extra = |arc| on_links[arcs.link(arc).index()] + arcs.turn(arc).map_or(0.0, penalty);
            extras.push(arcs.ids().map(extra).collect::<Vec<_>>());
            surcharges.push(own);
        }
        let key = |(&link, extra): (&LinkId, &f64)| link_key(link).wrapping_add(mixed(extra.to_bits()));
        let keys = extras.iter().map(|extras| arcs.links.iter().zip(extras).map(key).collect()).collect();
        let mut gauges = vec![None; arcs.links.len()];
        for (gauge, &turn) in traffic.gauged().iter().enumerate() {
            arcs.along(turn.to)
                .filter(|&arc| arcs.turn(arc) == Some(turn))
                .for_each(|arc| gauges[arc.index()] = Some(gauge));
        }
        let (router, is_plain) = (Router::new(&arcs, origins_in_a_layer), traffic.is_plain());
        Ok(Self { traffic, is_plain, arcs, router, surcharges, extras, keys, gauges })
    }

    /// What each arc costs `layer`, when its period's links have these `link_costs`.
    pub fn arc_costs(&self, layer: usize, link_costs: &[f64]) -> Vec<f64> {
        let extras = &self.extras[self.traffic.class_of(layer)];
        // A surcharge may take back the network's charge, and rounding must not leave less than nothing.
        self.arcs
            .links
            .iter()
            .zip(extras)
            .map(|(link, extra)| (link_costs[link.index()] + extra).max(0.0))
            .collect()
    }

    /// The searches of `layer`, when its arcs have these `costs`.
    pub fn round<'a>(
        &'a self,
        layer: usize,
        costs: &'a [f64],
        demand: &'a Demand,
        trips: &'a [f64],
        thrift: Thrift,
    ) -> Round<'a> {
        Round::new(
            self.router.customise(costs),
            &self.keys[self.traffic.class_of(layer)],
            demand,
            trips,
            thrift,
        )
    }

    /// Gives each pair of some new `trees`, which are of one `layer`, its cheapest route at these `costs`.
    pub fn find_cheapest(&self, trees: &mut [RouteTree], layer: usize, costs: &[f64], demand: &Demand) {
        let round = self.round(layer, costs, demand, demand.trips(), Thrift::new(0.0, 0.0));
        round.explore(&mut Vec::from_iter(trees));
    }

    /// The links, and the extra costs, by which two `routes` of `tree` differ.
    pub fn cycle_between(&self, tree: &RouteTree, routes: [Node; 2], scratch: &mut Scratch) -> Cycle {
        let of_arcs = Cycle::between(tree, routes, scratch);
        if self.is_plain {
            return of_arcs;
        }
        of_arcs.on_links(&self.arcs, &self.extras[self.traffic.class_of(tree.layer)], scratch)
    }

    /// The measure that counts the turn of `arc` for `layer`, if that turn is gauged.
    pub fn gauge(&self, layer: usize, arc: ArcId) -> Option<LinkId> {
        Some(self.traffic.on_gauge(layer, self.gauges[arc.index()]?))
    }

    /// The measure that counts the link of `arc` for `layer`.
    pub fn on_link(&self, layer: usize, arc: ArcId) -> LinkId {
        self.traffic.on_link(layer, self.arcs.link(arc))
    }
}
