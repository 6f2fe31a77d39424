//! Internal: Wardrop's equilibrium on routes, with warm restarts and exact sensitivities.
//!
//! Each round searches from every origin for cheaper routes, in parallel, and then balances the routes
//! that are known. Periods are solved side by side. No result depends on the number of threads.

mod balance;
mod blurred;
mod cycle;
mod detour;
mod explore;
mod independent;
mod junctions;
mod layout;
mod links;
mod proportional;
mod provisional;
mod rerouting;
mod round;
mod sensitivities;
mod shares;
mod skims;
mod solve;
mod sparse_cholesky;
mod tree;

use std::sync::Arc;

pub(crate) use blurred::{DRAWS, Draws};
pub(crate) use detour::Detour;
use layout::Layout;
use links::LinkState;
pub use proportional::Proportional;
pub use sensitivities::Sensitivities;
pub(crate) use shares::Shares;
pub use skims::Skim;
use tree::RouteTree;

use crate::cost::LinkCosts;
use crate::objective::Point;
use crate::traffic::Traffic;
use crate::vectors::{column, dot};
use crate::{Demand, LinkId, Network, PairId, Result};

/// One of a pair's routes, and the trips on it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Route {
    /// The links, from the origin on.
    pub links: Vec<LinkId>,
    /// The trips that take it.
    pub flow: f64,
}

/// Trips assigned to the routes of a network.
#[derive(Clone)]
pub struct Equilibrium {
    costs: Arc<LinkCosts>,
    demand: Arc<Demand>,
    layout: Arc<Layout>,
    /// The routes that balancing works on, made of arcs.
    shares: Shares,
    periods: Vec<LinkState>,
    trips: Vec<f64>,
    relative_gap: f64,
    /// Where there are classes, periods or turns, the flows are those of this.
    proportional: Option<Arc<Proportional>>,
}

impl Equilibrium {
    /// An empty network, ready to [`solve`](Self::solve) for any trips on the pairs of `demand`.
    pub fn new(costs: Arc<LinkCosts>, demand: Arc<Demand>) -> Self {
        let traffic = Arc::new(Traffic::plain(costs.network()));
        Self::with_traffic(costs, demand, traffic).expect("only a class's own weights can be at fault")
    }

    /// The same, with classes, periods and turns.
    pub fn with_traffic(costs: Arc<LinkCosts>, demand: Arc<Demand>, traffic: Arc<Traffic>) -> Result<Self> {
        let layers = 0..traffic.layer_count();
        let starts = costs.network().zones().flat_map(|zone| layers.clone().map(move |layer| (zone, layer)));
        let trees = starts.map(|(zone, layer)| RouteTree::new(zone, layer, demand.pairs_in(zone, layer)));
        let trees: Vec<_> = trees.filter(|tree| !tree.pairs.is_empty()).collect();
        let layout = Arc::new(Layout::new(&costs, traffic, trees.len().div_ceil(layers.len()))?);
        let empty = |period| LinkState::empty(&costs, period, &layout.traffic.preloads);
        Ok(Self {
            shares: Shares::new(trees, layout.arcs.links.len()),
            periods: layout.traffic.periods.iter().map(empty).collect(),
            trips: vec![0.0; demand.pair_count()],
            relative_gap: 1.0,
            proportional: None,
            layout,
            costs,
            demand,
        })
    }

    /// The same pairs and traffic on an empty network with these `costs`, which differ only in time factors.
    pub fn emptied(&self, costs: Arc<LinkCosts>) -> Self {
        Self::with_traffic(costs, self.demand.clone(), self.traffic().clone())
            .expect("the classes were accepted once")
    }

    /// The same loads, shared between classes, turns and pairs in the one way that has the most entropy.
    pub fn proportional(&self) -> Result<Arc<Proportional>> {
        self.proportional.clone().map_or_else(|| Proportional::new(self).map(Arc::new), Ok)
    }

    /// The classes, periods and turns.
    pub fn traffic(&self) -> &Arc<Traffic> {
        &self.layout.traffic
    }

    /// The network.
    pub fn network(&self) -> &Network {
        self.costs.network()
    }

    /// The links' cost functions.
    pub fn costs(&self) -> &Arc<LinkCosts> {
        &self.costs
    }

    /// The pairs.
    pub fn demand(&self) -> &Arc<Demand> {
        &self.demand
    }

    /// The trips of each pair.
    pub fn trips(&self) -> &[f64] {
        &self.trips
    }

    /// The flow on each link, and after them any other [measures](crate::traffic::Measure).
    pub fn flows(&self) -> &[f64] {
        self.proportional.as_ref().map_or(&self.periods[0].flows, |shared| &shared.flows)
    }

    /// The generalised cost of each link at its flow, in the first period.
    pub fn link_costs(&self) -> &[f64] {
        &self.periods[0].costs
    }

    /// The slope of each link's cost at its flow, in the first period.
    pub fn slopes(&self) -> &[f64] {
        &self.periods[0].slopes
    }

    /// The PCE on each link in `period`, and each link's cost there under the network's own weights.
    pub fn in_period(&self, period: usize) -> [&[f64]; 2] {
        [&self.periods[period].flows, &self.periods[period].costs]
    }

    /// The part of each link's cost in `period` that is time.
    pub(crate) fn times(&self, period: usize) -> Vec<f64> {
        self.network().links().map(|link| self.periods[period].time(link)).collect()
    }

    /// What one more unit of load adds to each link's time in `period`.
    pub(crate) fn slopes_in(&self, period: usize) -> &[f64] {
        &self.periods[period].slopes
    }

    /// What each arc costs `layer`.
    fn arc_costs(&self, layer: usize) -> Vec<f64> {
        self.layout.arc_costs(layer, &self.periods[self.layout.traffic.period_of(layer)].costs)
    }

    /// The Beckmann objective, in PCE.
    pub fn beckmann(&self) -> Result<f64> {
        let on_links: f64 = self.periods.iter().map(LinkState::beckmann).sum::<Result<_, _>>()?;
        Ok(on_links + self.extra_costs(|layer| self.layout.traffic.pce(layer)))
    }

    /// What all vehicles pay together.
    pub fn total_cost(&self) -> f64 {
        let (traffic, Some(shared)) = (&self.layout.traffic, &self.proportional) else {
            return dot(self.flows(), self.link_costs());
        };
        let of_layer = |layer| {
            dot(traffic.of_layer(&shared.flows, layer), &self.periods[traffic.period_of(layer)].costs)
        };
        (0..traffic.layer_count()).map(of_layer).sum::<f64>() + self.extra_costs(|_| 1.0)
    }

    /// The classes' surcharges and the turns' penalties, with each layer's vehicles times its `weight`.
    fn extra_costs(&self, weight: impl Fn(usize) -> f64) -> f64 {
        self.proportional.as_ref().map_or(0.0, |shared| shared.extra_costs(self, weight))
    }

    /// The trips and the flows together.
    pub fn point(&self) -> Point<'_> {
        Point::new(self.trips(), self.flows())
    }

    /// 1 − (trips × least cost) / (flow × cost).
    pub fn relative_gap(&self) -> f64 {
        self.relative_gap
    }

    /// One set of routes that `pair` may use. One with no trips has its cheapest route.
    pub fn routes(&self, pair: PairId) -> Vec<Route> {
        let trees = &self.shares.trees;
        let tree = &trees[trees.partition_point(|tree| tree.pairs.end <= pair.index())];
        let used = tree
            .choices_of((pair.index() - tree.pairs.start) as u32)
            .iter()
            .filter(|choice| choice.share > 0.0);
        used.map(|choice| {
            let mut links: Vec<_> =
                tree.links_back(choice.route).map(|arc| self.layout.arcs.link(arc)).collect();
            links.reverse();
            Route { links, flow: choice.share * self.trips[pair.index()] }
        })
        .collect()
    }

    /// For each pair, the sum of `link_values` along a route, averaged over its trips.
    pub fn mean_over_routes(&self, link_values: &[f64]) -> Vec<f64> {
        let Some(shared) = &self.proportional else {
            return self.shares.gather(column(link_values)).into_flattened();
        };
        let mut values = link_values.to_vec();
        values.resize(shared.flows.len(), 0.0);
        shared.shares.gather(column(&values)).into_flattened()
    }

    /// How the flows respond to the trips here, rerouting included.
    pub fn sensitivities(&self) -> Result<Sensitivities> {
        Sensitivities::new(self, None)
    }
}
