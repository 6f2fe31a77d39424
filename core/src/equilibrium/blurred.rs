//! The routes that pairs would take if the costs were somewhat other than they are.

use super::Equilibrium;
use super::tree::RouteTree;
use crate::routing::LANES;
use crate::{LinkId, PairId, Watch};

/// A set of draws, one bit for each.
pub(crate) type Draws = u16;

/// How many sets of costs each pair is routed under.
pub(crate) const DRAWS: usize = Draws::BITS as usize;

/// Origins are routed in about this many batches. Each has draws of its own, so chance evens out over
/// them, and only one batch's routes are held at a time.
const BATCHES: usize = 16;

impl Equilibrium {
    /// Finds each pair's shortest route [`DRAWS`] times, with each link's cost multiplied by its factor from
    /// `draw`. Then visits the pair with the links and measured turns that some but not all of those routes
    /// take, and the draws in which they do. It ends early if `watch` says so.
    pub(crate) fn for_each_blurred_pair(
        &self,
        mut draw: impl FnMut() -> Vec<f64>,
        watch: Watch<'_>,
        mut visit: impl FnMut(PairId, &[(LinkId, Draws)]),
    ) {
        let (mut taken, mut steps) = (vec![0; self.flows().len()], Vec::<(LinkId, Draws)>::new());
        let mut trees: Vec<_> = self.shares.trees.iter().collect();
        trees.sort_by_key(|tree| tree.layer);
        let batch_size = trees.len().div_ceil(BATCHES).next_multiple_of(LANES).max(1);
        let batches = trees.chunk_by(|a, b| a.layer == b.layer).flat_map(|layer| layer.chunks(batch_size));
        for batch in batches.take_while(|_| watch.stop().is_none()) {
            let drawn: Vec<_> = (0..DRAWS).map(|_| self.shortest_routes(batch, &draw())).collect();
            for (origin, tree) in batch.iter().enumerate() {
                for (offset, pair) in tree.pairs.clone().enumerate() {
                    for (bit, trees) in drawn.iter().enumerate() {
                        let mut take = |step: LinkId| {
                            if taken[step.index()] == 0 {
                                steps.push((step, 0));
                            }
                            taken[step.index()] |= 1 << bit;
                        };
                        for arc in trees[origin].links_back(trees[origin].choices[offset].route) {
                            take(self.layout.arcs.link(arc));
                            self.layout.gauge(tree.layer, arc).map(&mut take);
                        }
                    }
                    steps.retain_mut(|(step, draws)| {
                        *draws = std::mem::take(&mut taken[step.index()]);
                        *draws != Draws::MAX
                    });
                    visit(PairId::new(pair), &steps);
                    steps.clear();
                }
            }
        }
    }

    /// Trees for the origins of `batch`, which are of one layer, with one route for each pair.
    fn shortest_routes(&self, batch: &[&RouteTree], factors: &[f64]) -> Vec<RouteTree> {
        let (layout, layer) = (&self.layout, batch[0].layer);
        let mut costs = self.arc_costs(layer);
        costs.iter_mut().zip(&layout.arcs.links).for_each(|(cost, link)| *cost *= factors[link.index()]);
        let mut trees: Vec<_> =
            batch.iter().map(|tree| RouteTree::new(tree.origin, layer, tree.pairs.clone())).collect();
        layout.find_cheapest(&mut trees, layer, &costs, &self.demand);
        trees
    }
}
