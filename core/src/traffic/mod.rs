//! Internal: who travels, when, and which turns they may take.
//!
//! A *layer* is one class in one period. A plain run has one layer, and no rule for any turn.

mod measures;

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

pub use measures::{Measure, Selection};

use crate::cost::{CostWeights, LinkCosts};
use crate::{LinkId, Network};

/// Vehicles that take the same room, and face the same costs.
#[derive(Clone, Debug)]
pub struct Class {
    /// Empty where no classes are declared.
    pub name: String,
    /// The passenger car equivalents of one vehicle.
    pub pce: f64,
    /// In place of the network's.
    pub weights: Option<CostWeights>,
    /// The links that it may not use.
    pub closed: Vec<LinkId>,
}

/// A part of the day, with an equilibrium of its own.
#[derive(Clone)]
pub struct Period {
    /// Empty where no periods are declared.
    pub name: String,
    /// What its flows are divided by before the cost functions see them.
    pub hours: f64,
    /// In place of the network's, where the period has capacities or times of its own.
    pub costs: Option<Arc<LinkCosts>>,
}

impl Period {
    /// The `usual` cost functions, or its own with the time factors of those.
    pub(crate) fn functions(&self, usual: &Arc<LinkCosts>) -> Arc<LinkCosts> {
        let Some(own) = &self.costs else { return usual.clone() };
        Arc::new(own.with_time_factors(usual.time_factors().to_vec()).expect("the factors suit these links"))
    }
}

/// The move from one link onto the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Turn {
    /// The link that is left.
    pub from: LinkId,
    /// The link that is entered.
    pub to: LinkId,
}

impl Turn {
    /// Whether it leads straight back.
    pub fn is_u_turn(self, network: &Network) -> bool {
        network.tail(self.from) == network.head(self.to)
    }

    /// The user's ids for its three nodes.
    pub fn labels(self, network: &Network) -> [&str; 3] {
        [network.tail(self.from), network.head(self.from), network.head(self.to)]
            .map(|node| network.node_label(node))
    }
}

/// What a turn costs, and who may not take it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TurnRule {
    /// In units of time.
    pub penalty: f64,
    /// Positions among the classes.
    pub banned_for: Vec<usize>,
}

/// All that an assignment must know beside the links and the trips.
#[derive(Clone)]
pub struct Traffic {
    /// At least one.
    pub classes: Vec<Class>,
    /// At least one.
    pub periods: Vec<Period>,
    /// Each link's fixed load, in PCE an hour.
    pub preloads: Vec<f64>,
    /// The turns that are not free.
    pub turns: BTreeMap<Turn, TurnRule>,
    /// Whether a route may turn back at a node.
    pub u_turns: bool,
    /// Whether something observes the links' times.
    pub is_timed: bool,
    /// The turns whose flows are measured, in the order in which they were asked for.
    gauged: Vec<Turn>,
}

impl fmt::Debug for Traffic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Traffic").field("classes", &self.classes).finish_non_exhaustive()
    }
}

impl Traffic {
    /// One class in one hour, free to take every turn of `network`.
    pub fn plain(network: &Network) -> Self {
        Self {
            classes: vec![Class { name: String::new(), pce: 1.0, weights: None, closed: Vec::new() }],
            periods: vec![Period { name: String::new(), hours: 1.0, costs: None }],
            preloads: vec![0.0; network.link_count()],
            turns: BTreeMap::new(),
            u_turns: true,
            is_timed: false,
            gauged: Vec::new(),
        }
    }

    /// Whether the links' flows say all that there is to say. Then they are the only measures.
    pub fn is_plain(&self) -> bool {
        !(self.has_classes() || self.has_periods() || self.has_turns() || self.is_timed)
            && self.preloads.iter().all(|&preload| preload == 0.0)
    }

    /// Whether classes are declared.
    pub fn has_classes(&self) -> bool {
        !self.classes[0].name.is_empty()
    }

    /// Whether periods are declared.
    pub fn has_periods(&self) -> bool {
        !self.periods[0].name.is_empty()
    }

    /// Whether any turn has a rule or is measured.
    pub fn has_turns(&self) -> bool {
        !(self.turns.is_empty() && self.gauged.is_empty())
    }

    /// The number of layers.
    pub fn layer_count(&self) -> usize {
        self.classes.len() * self.periods.len()
    }

    /// The layer of a class in a period, both by position.
    pub fn layer(&self, class: usize, period: usize) -> usize {
        period * self.classes.len() + class
    }

    /// The position of the class of `layer`.
    pub fn class_of(&self, layer: usize) -> usize {
        layer % self.classes.len()
    }

    /// The position of the period of `layer`.
    pub fn period_of(&self, layer: usize) -> usize {
        layer / self.classes.len()
    }

    /// The room that a vehicle of `layer` takes.
    pub fn pce(&self, layer: usize) -> f64 {
        self.classes[self.class_of(layer)].pce
    }

    /// The names of the class and the period of `layer`.
    pub fn names(&self, layer: usize) -> [&str; 2] {
        [&self.classes[self.class_of(layer)].name, &self.periods[self.period_of(layer)].name]
    }

    /// What tells `layer` from the others after a name: ` (truck, am)`. With one layer, nothing.
    pub fn suffix(&self, layer: usize) -> String {
        let names: Vec<_> = self.names(layer).into_iter().filter(|name| !name.is_empty()).collect();
        if self.layer_count() > 1 { format!(" ({})", names.join(", ")) } else { String::new() }
    }

    /// What `turn` costs `class`, unless it is banned.
    pub fn penalty(&self, network: &Network, turn: Turn, class: usize) -> Option<f64> {
        let rule = self.turns.get(&turn);
        let is_banned = rule.is_some_and(|rule| rule.banned_for.contains(&class))
            || !self.u_turns && turn.is_u_turn(network);
        (!is_banned).then(|| rule.map_or(0.0, |rule| rule.penalty))
    }

    /// For each node, whether routes must know by which link they came to it.
    pub(crate) fn junctions_to_expand(&self, network: &Network) -> Vec<bool> {
        // A route that avoids a turn may turn back any distance away, so forbidding that concerns every node.
        let mut is_expanded = vec![!self.u_turns && !self.turns.is_empty(); network.node_count()];
        for turn in self.turns.keys().chain(&self.gauged) {
            is_expanded[network.head(turn.from).index()] = true;
        }
        network.nodes().map(|node| is_expanded[node.index()] && network.is_through(node)).collect()
    }
}
