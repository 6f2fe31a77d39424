//! The rerouting term Z (ZᵀDZ)⁻¹ ZᵀD: how trips added to a road push others off it.
//!
//! Z holds independent cycles between used routes, and D the links' slopes.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::Equilibrium;
use super::cycle::{Cycle, Key, Scratch, link_key, oriented};
use super::sparse_cholesky::SparseCholesky;
use super::tree::{Choice, Node, ROOT, RouteTree};
use crate::LinkId;
use crate::linear::Breakdown;
use crate::ragged::Ragged;
use crate::routing::Graph;
use crate::vectors::{add_scaled, vectorised};

/// Added to the Gram matrix's unit diagonal. Two cycles that differ only on links of far smaller slope
/// then share a shift, where otherwise rounding would split it.
const RIDGE: f64 = 1e-11;

pub(super) struct Rerouting {
    /// The columns of Z, scaled so that ZᵀDZ has a unit diagonal.
    cycles: Ragged<(LinkId, f64)>,
    slopes: Vec<f64>,
    gram: Ragged<(usize, f64)>,
    factor: SparseCholesky,
    /// How much of the term is taken.
    part: f64,
}

impl Rerouting {
    /// For `candidates` that are independent.
    pub fn new(candidates: &[Cycle], slopes: Vec<f64>) -> Result<Self, Breakdown> {
        let scaled = candidates.iter().map(|cycle| {
            let scale = cycle.signed().map(|(link, _)| slopes[link.index()]).sum::<f64>().sqrt().recip();
            cycle.signed().map(move |(link, sign)| (link, sign * scale))
        });
        let cycles: Ragged<_> = scaled.collect();
        let gram = gram(&cycles, &slopes);
        Ok(Self { factor: SparseCholesky::new(&gram, RIDGE)?, gram, cycles, slopes, part: 1.0 })
    }

    pub fn cycle_count(&self) -> usize {
        self.cycles.len()
    }

    /// Takes only `part` of the term, with every cycle stiffer by the fraction `friction`.
    pub fn smooth(&mut self, part: f64, friction: f64) -> Result<(), Breakdown> {
        (self.part, self.factor) = (part, SparseCholesky::new(&self.gram, RIDGE + friction)?);
        Ok(())
    }

    /// `flows −= Z (ZᵀDZ)⁻¹ ZᵀD flows`.
    pub fn divert<const N: usize>(&self, flows: &mut [[f64; N]]) {
        self.project(flows, |link| self.slopes[link.index()], |_| self.part);
    }

    /// The transpose of [`divert`](Self::divert).
    pub fn divert_transposed<const N: usize>(&self, weights: &mut [[f64; N]]) {
        self.project(weights, |_| self.part, |link| self.slopes[link.index()]);
    }

    fn project<const N: usize>(
        &self,
        values: &mut [[f64; N]],
        before: impl Fn(LinkId) -> f64,
        after: impl Fn(LinkId) -> f64,
    ) {
        vectorised(
            pulp::Arch::new(),
            #[inline(always)]
            || {
                let mut imbalances = vec![[0.0; N]; self.cycles.len()];
                for (imbalance, cycle) in imbalances.iter_mut().zip(self.cycles.rows()) {
                    for &(link, entry) in cycle {
                        add_scaled(imbalance, entry * before(link), &values[link.index()]);
                    }
                }
                for (shift, cycle) in self.factor.solve(&imbalances).iter().zip(self.cycles.rows()) {
                    for &(link, entry) in cycle {
                        add_scaled(&mut values[link.index()], -entry * after(link), shift);
                    }
                }
            },
        );
    }
}

/// One cycle for each distinct way in which the used routes of an origin part and meet again.
pub(super) fn distinct_cycles(equilibrium: &Equilibrium) -> Vec<Cycle> {
    let (graph, trees) = (equilibrium.layout.router.graph(), &equilibrium.shares.trees);
    let memory = || (Vec::new(), vec![ROOT; graph.vertex_count()]);
    let found: Vec<_> = trees
        .par_iter()
        .map_init(memory, |(keys, firsts), tree| meetings(tree, equilibrium.trips(), graph, keys, firsts))
        .collect();
    let mut seen = FxHashSet::default();
    let all =
        trees.iter().zip(&found).flat_map(|(tree, found)| found.iter().map(move |meeting| (tree, meeting)));
    let distinct: Vec<_> = all.filter(|(_, (key, _))| seen.insert(*key)).collect();
    distinct
        .par_iter()
        .with_min_len(64)
        .map_init(Scratch::default, |scratch, (tree, (_, routes))| Cycle::between(tree, *routes, scratch))
        .collect()
}

/// The used routes of `tree` that reach one vertex by different links, or one zone at different vertices.
/// `firsts` holds the first used route to each vertex, and is all [`ROOT`] between calls.
fn meetings(
    tree: &RouteTree,
    trips: &[f64],
    graph: &Graph,
    keys: &mut Vec<Key>,
    firsts: &mut [Node],
) -> Vec<(Key, [Node; 2])> {
    let is_used =
        |choice: &&Choice| choice.share > 0.0 && trips[tree.pairs.start + choice.pair as usize] > 0.0;
    let mut used = vec![false; tree.steps.len()];
    tree.choices.iter().filter(is_used).for_each(|choice| used[choice.route as usize] = true);
    for (node, step) in tree.steps.iter().enumerate().rev() {
        used[step.parent as usize] |= used[node];
    }
    let link = |node: Node| tree.steps[node as usize].link;
    let mut meetings = Vec::new();
    for node in (1..tree.steps.len() as Node).filter(|&node| used[node as usize]) {
        match &mut firsts[graph.head(link(node))] {
            first @ &mut ROOT => *first = node,
            first if link(*first) != link(node) => meetings.push([*first, node]),
            _ => {}
        }
    }
    tree.steps.iter().for_each(|step| firsts[graph.head(step.link)] = ROOT);
    for choices in tree.by_pair().filter(|choices| choices.len() > 1) {
        let mut routes = choices.iter().filter(is_used).map(|choice| choice.route);
        if let Some(first) = routes.next() {
            meetings.extend(
                routes
                    .filter(|&route| graph.head(link(route)) != graph.head(link(first)))
                    .map(|route| [first, route]),
            );
        }
    }
    if !meetings.is_empty() {
        tree.accumulate(keys, 0, |key, link| key.wrapping_add(link_key(link)));
    }
    meetings.into_iter().map(|routes| oriented(routes.map(|route| (keys[route as usize], route)))).collect()
}

/// The lower triangle of ZᵀDZ.
pub(super) fn gram(cycles: &Ragged<(LinkId, f64)>, slopes: &[f64]) -> Ragged<(usize, f64)> {
    let by_link = cycles.transposed(slopes.len());
    let (mut sums, mut touched, mut gram) = (vec![None; cycles.len()], Vec::new(), Ragged::default());
    for (row, cycle) in cycles.rows().enumerate() {
        sums[row] = Some(0.0);
        touched.push(row);
        for &(link, entry) in cycle.iter().filter(|(link, _)| slopes[link.index()] > 0.0) {
            for &(column, other) in by_link[link.index()].iter().take_while(|&&(column, _)| column <= row) {
                *sums[column].get_or_insert_with(|| {
                    touched.push(column);
                    0.0
                }) += entry * slopes[link.index()] * other;
            }
        }
        gram.push(touched.drain(..).filter_map(|column| Some((column, sums[column].take()?))));
    }
    gram
}
