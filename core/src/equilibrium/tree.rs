//! The routes of one origin in one layer, stored as a tree of shared beginnings.
//!
//! A route is one node of the tree: the links from the root to it. Routes from one origin mostly share
//! their first links, so the tree is several times smaller than a list of them, and one pass over it
//! prices or loads them all.

use std::ops::Range;

use crate::{LinkId, ZoneId};

/// The position of a node in its tree. A parent comes before its children.
pub(super) type Node = u32;

/// The route with no links.
pub(super) const ROOT: Node = 0;

/// A node: its parent's route, extended by one link.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub parent: Node,
    pub link: LinkId,
}

/// A route that a pair knows.
#[derive(Clone, Copy, Debug)]
pub(super) struct Choice {
    /// The pair, counted from the origin's first.
    pub pair: u32,
    pub route: Node,
    /// The part of the pair's trips that takes it.
    pub share: f64,
    /// Whether it ever had a share.
    pub was_used: bool,
}

#[derive(Clone, Debug)]
pub(super) struct RouteTree {
    pub origin: ZoneId,
    pub layer: usize,
    pub pairs: Range<usize>,
    /// The root's own step is a placeholder.
    pub steps: Vec<Step>,
    /// Sorted by pair. Once loaded, every pair has some, and their shares add up to 1.
    pub choices: Vec<Choice>,
    /// How many steps there were when all were last in use.
    pub pruned_size: usize,
}

impl RouteTree {
    pub fn new(origin: ZoneId, layer: usize, pairs: Range<usize>) -> Self {
        let root = Step { parent: ROOT, link: LinkId::new(0) };
        Self { origin, layer, pairs, steps: vec![root], choices: Vec::new(), pruned_size: 0 }
    }

    /// Adds the route of `parent`, extended by `link`.
    pub fn push(&mut self, parent: Node, link: LinkId) -> Node {
        self.steps.push(Step { parent, link });
        (self.steps.len() - 1) as Node
    }

    /// `route` and the nodes above it, but for the root.
    pub fn nodes_back(&self, route: Node) -> impl Iterator<Item = Node> {
        let nodes = std::iter::successors(Some(route), |&node| Some(self.steps[node as usize].parent));
        nodes.take_while(|&node| node != ROOT)
    }

    /// The links of `route`, last first.
    pub fn links_back(&self, route: Node) -> impl Iterator<Item = LinkId> {
        self.nodes_back(route).map(|node| self.steps[node as usize].link)
    }

    /// The choices of each pair in turn.
    pub fn by_pair(&self) -> impl Iterator<Item = &[Choice]> {
        self.choices.chunk_by(|a, b| a.pair == b.pair)
    }

    /// The choices of one pair, counted from the origin's first.
    pub fn choices_of(&self, pair: u32) -> &[Choice] {
        let from = &self.choices[self.choices.partition_point(|choice| choice.pair < pair)..];
        &from[..from.partition_point(|choice| choice.pair == pair)]
    }

    /// Fills `sums` with a value for each node, built up from the root's by `extend`.
    #[inline(always)]
    pub fn accumulate<T: Copy>(&self, sums: &mut Vec<T>, root: T, extend: impl Fn(T, LinkId) -> T) {
        sums.resize(self.steps.len(), root);
        sums[ROOT as usize] = root;
        for (node, step) in self.steps.iter().enumerate().skip(1) {
            sums[node] = extend(sums[step.parent as usize], step.link);
        }
    }

    /// The tree of the choices in use, with only the links that `keep` accepts.
    pub fn restricted(&self, keep: impl Fn(LinkId) -> bool) -> Self {
        self.rebuilt(self.choices.iter().filter(|choice| choice.share > 0.0).copied().collect(), keep)
    }

    /// Drops the steps that no choice uses any more.
    pub fn prune(&mut self) {
        let choices = std::mem::take(&mut self.choices);
        *self = self.rebuilt(choices, |_| true);
    }

    fn rebuilt(&self, mut choices: Vec<Choice>, keep: impl Fn(LinkId) -> bool) -> Self {
        let mut used = vec![false; self.steps.len()];
        choices.iter().for_each(|choice| used[choice.route as usize] = true);
        for (node, step) in self.steps.iter().enumerate().rev() {
            used[step.parent as usize] |= used[node];
        }
        let (mut steps, mut size) = (self.steps.clone(), 1);
        let mut moved = vec![ROOT; self.steps.len()];
        for (node, step) in self.steps.iter().enumerate().skip(1) {
            // Written either way, so that the loop has no branch to mispredict.
            let (parent, stays) = (moved[step.parent as usize], used[node] & keep(step.link));
            steps[size] = Step { parent, link: step.link };
            moved[node] = std::hint::select_unpredictable(stays, size as Node, parent);
            size += usize::from(stays);
        }
        steps.truncate(size);
        steps.shrink_to_fit();
        choices.iter_mut().for_each(|choice| choice.route = moved[choice.route as usize]);
        Self {
            origin: self.origin,
            layer: self.layer,
            pairs: self.pairs.clone(),
            steps,
            choices,
            pruned_size: size,
        }
    }
}
