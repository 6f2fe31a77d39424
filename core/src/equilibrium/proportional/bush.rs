//! From an origin's least-cost arcs to its tree of dominators, and the forks on it.

use rayon::prelude::*;

use crate::equilibrium::Equilibrium;
use crate::equilibrium::cycle::{Key, link_key, mixed};
use crate::equilibrium::tree::{Choice, Node, ROOT, RouteTree};
use crate::ragged::Ragged;
use crate::routing::{ArcId, Distances, LANES};
use crate::{LinkId, PairId};

/// What a vertex has in place of a node: it was not met yet, is being looked at, or leads nowhere for now.
const UNSEEN: Node = Node::MAX;
const WAITING: Node = Node::MAX - 1;
const BARRED: Node = Node::MAX - 2;

/// One origin's routes. A step is an *item*: a measure or, past the last measure, one of its own `forks`.
pub(super) struct Bush {
    pub tree: RouteTree,
    /// Each one's key, and where its ways end. Equal keys mean equal forks, whatever the origin.
    pub forks: Vec<(Key, usize)>,
    /// The items of each way, last first.
    pub ways: Ragged<LinkId>,
}

/// What the origins of one layer have in common.
pub(super) struct Bushes<'a> {
    equilibrium: &'a Equilibrium,
    layer: usize,
    arc_costs: Vec<f64>,
    /// An arc's cost less the margin of a tie. It is infinite on a link that must stay empty.
    lenient_costs: Vec<f64>,
    tie: f64,
}

impl<'a> Bushes<'a> {
    /// Costs within `tie` are equal. No link can be given more than `all_pce`.
    pub fn new(equilibrium: &'a Equilibrium, layer: usize, tie: f64, all_pce: f64) -> Self {
        let layout = &equilibrium.layout;
        let links = &equilibrium.periods[layout.traffic.period_of(layer)];
        let arc_costs = layout.arc_costs(layer, &links.costs);
        let stays_empty = |link: LinkId| links.flows[link.index()] == 0.0 && links.would_rise(link, all_pce);
        let lenient =
            |(&link, cost): (&LinkId, &f64)| if stays_empty(link) { f64::INFINITY } else { cost - tie };
        let lenient_costs = layout.arcs.links.iter().zip(&arc_costs).map(lenient).collect();
        Self { equilibrium, layer, arc_costs, lenient_costs, tie }
    }

    pub fn grow(&self) -> Vec<Bush> {
        let search = self.equilibrium.layout.router.customise(&self.arc_costs);
        let trees: Vec<_> =
            self.equilibrium.shares.trees.iter().filter(|tree| tree.layer == self.layer).collect();
        let batches = trees.par_chunks(LANES).map_init(
            || Distances::new(search.graph),
            |distances, trees| {
                search.run(&trees.iter().map(|tree| tree.origin).collect::<Vec<_>>(), distances);
                let grow = |(lane, routes): (usize, &&RouteTree)| {
                    Growth::new(self, routes, distances, lane).finish(routes)
                };
                trees.iter().enumerate().map(grow).collect::<Vec<_>>()
            },
        );
        batches.flatten_iter().collect()
    }
}

/// A bush in the making.
struct Growth<'a> {
    common: &'a Bushes<'a>,
    distances: &'a Distances,
    lane: usize,
    bush: Bush,
    /// By vertex.
    nodes: Vec<Node>,
    /// By arc.
    is_admitted: Vec<bool>,
    /// The vertices that wait for their tails, each with how many of its arcs were looked at.
    stack: Vec<(usize, usize)>,
    barred: Vec<usize>,
    /// Where the ways into a vertex leave the tree, each with the gauge that it passes and its link.
    arrivals: Vec<(Node, [Option<LinkId>; 2])>,
}

impl<'a> Growth<'a> {
    fn new(common: &'a Bushes<'a>, routes: &RouteTree, distances: &'a Distances, lane: usize) -> Self {
        let graph = common.equilibrium.layout.router.graph();
        let mut nodes = vec![UNSEEN; graph.vertex_count()];
        graph.starts(routes.origin).iter().for_each(|&vertex| nodes[vertex] = ROOT);
        let mut tree = RouteTree::new(routes.origin, routes.layer, routes.pairs.clone());
        tree.steps.reserve(routes.steps.len());
        tree.choices.reserve(routes.pairs.len());
        let bush = Bush { tree, forks: Vec::new(), ways: Ragged::default() };
        let (is_admitted, stack, barred, arrivals) =
            (vec![false; common.arc_costs.len()], Vec::new(), Vec::new(), Vec::new());
        Self { common, distances, lane, bush, nodes, is_admitted, stack, barred, arrivals }
    }

    /// Gives each pair the least-cost routes. Any of its `routes` that is not among them keeps its share, so that
    /// the loads can always be met, and the gap stays what it was.
    fn finish(mut self, routes: &RouteTree) -> Bush {
        let equilibrium = self.common.equilibrium;
        let graph = equilibrium.layout.router.graph();
        let destinations =
            || routes.pairs.clone().map(|pair| equilibrium.demand.destination(PairId::new(pair)));
        let (mut ends, mut arrivals) = (Vec::with_capacity(routes.pairs.len()), Vec::new());
        for destination in destinations() {
            let (least, finishes) =
                (self.distances.to_zone(self.lane, destination), graph.finishes(destination));
            for &vertex in finishes {
                if self.is_finish(vertex, least) {
                    self.reach(vertex, least);
                }
            }
            let reached = finishes
                .iter()
                .filter(|&&vertex| self.is_finish(vertex, least) && self.nodes[vertex] < BARRED);
            arrivals.clear();
            arrivals.extend(reached.map(|&vertex| (self.nodes[vertex], [None; 2])));
            std::mem::swap(&mut self.arrivals, &mut arrivals);
            ends.push(self.join());
        }
        let (mut is_among, mut copies) = (Vec::new(), vec![UNSEEN; routes.steps.len()]);
        routes.accumulate(&mut is_among, true, |is_among, arc| is_among & self.is_admitted[arc.index()]);
        copies[ROOT as usize] = ROOT;
        for ((choices, end), destination) in routes.by_pair().zip(ends).zip(destinations()) {
            let (least, mut shared) = (self.distances.to_zone(self.lane, destination), 0.0);
            for choice in choices.iter().filter(|choice| choice.share > 0.0) {
                let last = routes.links_back(choice.route).next().map(|arc| graph.head(arc));
                if end < BARRED
                    && is_among[choice.route as usize]
                    && last.is_none_or(|vertex| self.is_finish(vertex, least))
                {
                    shared += choice.share;
                } else {
                    let route = self.copy(routes, choice.route, &mut copies);
                    self.bush.tree.choices.push(Choice { route, ..*choice });
                }
            }
            self.bush.tree.choices.extend((shared > 0.0).then_some(Choice {
                route: end,
                share: shared,
                ..choices[0]
            }));
        }
        self.bush.tree.steps.shrink_to_fit();
        self.bush
    }

    /// Whether a route that costs the `least` to a zone may end at this `vertex` of it.
    fn is_finish(&self, vertex: usize, least: f64) -> bool {
        !self.common.equilibrium.layout.router.graph().is_open(vertex)
            || self.distances.leaving(self.lane, vertex) <= least + self.common.tie
    }

    /// Gives `finish` a node, and first every vertex on a least-cost way to it. An arc that would close a loop,
    /// as links with no cost can, is left out.
    fn reach(&mut self, finish: usize, least: f64) {
        let (layout, layer) = (&self.common.equilibrium.layout, self.common.layer);
        let graph = layout.router.graph();
        self.stack.extend((self.nodes[finish] == UNSEEN).then_some((finish, 0)));
        while let Some((vertex, looked_at)) = self.stack.pop() {
            self.nodes[vertex] = WAITING;
            let (distances, lane, costs) = (self.distances, self.lane, &self.common.lenient_costs);
            let label = if graph.is_open(vertex) { distances.leaving(lane, vertex) } else { least };
            let is_least = |arc: ArcId, tail| distances.leaving(lane, tail) + costs[arc.index()] <= label;
            let arcs = &graph.incoming[vertex];
            let mut rest = arcs.iter().enumerate().skip(looked_at);
            if let Some((at, arc)) =
                rest.find(|(_, arc)| self.nodes[arc.vertex()] == UNSEEN && is_least(arc.link, arc.vertex()))
            {
                self.stack.extend([(vertex, at + 1), (arc.vertex(), 0)]);
                continue;
            }
            self.arrivals.clear();
            for arc in arcs
                .iter()
                .filter(|arc| self.nodes[arc.vertex()] < BARRED && is_least(arc.link, arc.vertex()))
            {
                self.is_admitted[arc.link.index()] = true;
                let items = [layout.gauge(layer, arc.link), Some(layout.on_link(layer, arc.link))];
                self.arrivals.push((self.nodes[arc.vertex()], items));
            }
            self.nodes[vertex] = self.join();
            self.barred.extend((self.nodes[vertex] == BARRED).then_some(vertex));
        }
        self.barred.drain(..).for_each(|vertex| self.nodes[vertex] = UNSEEN);
    }

    /// The node that stands for all the `arrivals`.
    fn join(&mut self) -> Node {
        let Self { arrivals, bush, .. } = self;
        let (first, items) = match arrivals[..] {
            [] => return BARRED,
            [(node, items)] => {
                return items.into_iter().flatten().fold(node, |node, item| bush.tree.push(node, item));
            }
            [first, ..] => first,
        };
        // The ways into a port end on one link. Without it, the junction's other ports have the same fork.
        let last = items[1].filter(|_| arrivals.iter().all(|(_, own)| own[1] == items[1]));
        let parent = |node: Node| bush.tree.steps[node as usize].parent;
        let dominator = arrivals.iter().fold(first, |mut one, &(mut other, _)| {
            while one != other {
                (one, other) = (parent(one.max(other)), one.min(other));
            }
            one
        });
        let first_fork = self.common.equilibrium.layout.traffic.measure_count();
        let mut key: Key = 0;
        for &(node, [gauge, link]) in arrivals.iter() {
            let above = bush.tree.nodes_back(node).take_while(|&node| node != dominator);
            let own = link.filter(|_| last.is_none()).into_iter().chain(gauge);
            bush.ways.push(own.chain(above.map(|node| bush.tree.steps[node as usize].link)));
            let key_of = |item: &LinkId| {
                item.index().checked_sub(first_fork).map_or(link_key(*item), |fork| bush.forks[fork].0)
            };
            key = key.wrapping_add(mixed(
                bush.ways[bush.ways.len() - 1].iter().map(key_of).fold(1, Key::wrapping_add),
            ));
        }
        let fork = bush.tree.push(dominator, LinkId::new(first_fork + bush.forks.len()));
        bush.forks.push((mixed(key), bush.ways.len()));
        last.map_or(fork, |link| bush.tree.push(fork, link))
    }

    /// Takes a `route` of `routes` over as it is. `copies` has the nodes of those that were taken before.
    fn copy(&mut self, routes: &RouteTree, route: Node, copies: &mut [Node]) -> Node {
        let (layout, layer) = (&self.common.equilibrium.layout, self.common.layer);
        let new: Vec<_> =
            routes.nodes_back(route).take_while(|&node| copies[node as usize] == UNSEEN).collect();
        for node in new.into_iter().rev() {
            let step = routes.steps[node as usize];
            let items = layout.gauge(layer, step.link).into_iter().chain([layout.on_link(layer, step.link)]);
            copies[node as usize] =
                items.fold(copies[step.parent as usize], |node, item| self.bush.tree.push(node, item));
        }
        copies[route as usize]
    }
}
