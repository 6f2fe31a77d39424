//! The proportional equilibrium: of all route flows that give the links their loads, the one with the most entropy.
//!
//! It is a logit choice among all least-cost routes, with a multiplier for each link whose time rises with its
//! load. No route is listed. The least-cost arcs of an origin form a tree of dominators, in which a step is a link,
//! or a *fork*: a choice of ways, each a run of links and smaller forks. Origins that meet the same fork share it, so
//! the multipliers are found on a few thousand forks, however many pairs there are.

mod bush;
mod entropy;
mod forks;
mod response;
mod tables;

use std::sync::Arc;

use rayon::prelude::*;

use bush::Bushes;
pub(super) use forks::Forks;
pub(super) use response::Response;

use super::cycle::Cycle;
use super::tree::RouteTree;
use super::{Equilibrium, Shares};
use crate::Result;
use crate::portable::pow;
use crate::vectors::{column, dot};

/// Routes count as equally cheap within the gap to this power, as a share of the mean trip's cost. The gap is a
/// mean, and single cycles are further out of balance.
const TIE_POWER: f64 = 0.7;
/// Under this gap, the rounding in the costs decides.
const LEAST_GAP: f64 = 1e-13;
/// A run that was stopped above this gap has no ties worth finding.
const MOST_GAP: f64 = 1e-4;
/// Loads are matched within this part of the same share, taken of the mean load.
const MATCHING: f64 = 0.01;
/// A way with less than this many such tolerances is one that the loads leave no room for.
const IN_USE: f64 = 10.0;
/// One under a single tolerance is emptied, unless it has this share of a fork that is that small itself.
const TRACE: f64 = 1e-3;

/// Flows by class, turn and pair that depend on the equilibrium alone, and not on how it was found.
pub struct Proportional {
    pub(super) shares: Shares,
    forks: Arc<Forks>,
    /// Every measure.
    pub(super) flows: Vec<f64>,
    /// The vehicles that pass each fork.
    passing: Vec<f64>,
    /// In PCE.
    least_flow: f64,
}

impl Proportional {
    pub(super) fn new(equilibrium: &Equilibrium) -> Result<Self> {
        let Equilibrium { layout, periods, trips, .. } = equilibrium;
        let (traffic, all) =
            (&layout.traffic, |part: fn(&_) -> &Vec<f64>| periods.iter().flat_map(part).copied().collect());
        let (loads, costs, slopes): (Vec<f64>, Vec<f64>, Vec<f64>) =
            (all(|period| &period.flows), all(|period| &period.costs), all(|period| &period.slopes));
        let closeness = pow(equilibrium.relative_gap.clamp(LEAST_GAP, MOST_GAP), TIE_POWER);
        let pce_of =
            |tree: &RouteTree| traffic.pce(tree.layer) * trips[tree.pairs.clone()].iter().sum::<f64>();
        let all_pce = equilibrium.shares.trees.iter().map(pce_of).sum::<f64>().max(f64::MIN_POSITIVE);
        let tie = closeness * dot(&loads, &costs) / all_pce;
        let tolerance = MATCHING * closeness * loads.iter().sum::<f64>() / loads.len() as f64;

        let of_layer = |layer| Bushes::new(equilibrium, layer, tie, all_pce).grow();
        let mut bushes: Vec<_> = (0..traffic.layer_count()).into_par_iter().flat_map_iter(of_layer).collect();
        bushes.sort_by_key(|bush| bush.tree.pairs.start);
        let (trees, mut forks) = Forks::gather(traffic.clone(), bushes);
        let steps = Shares::new(trees, forks.item_count());
        let direct = steps.load_steps(column(trips));
        let passing = entropy::maximise(&mut forks, &direct, &loads, &slopes, tolerance)?
            .split_off(traffic.measure_count());
        forks.close_ways(|fork, share| share < TRACE && passing[fork][0] * share < tolerance);
        let mut flows = direct;
        forks.distribute(&mut flows);
        let passing = flows.split_off(traffic.measure_count()).into_flattened();
        traffic.add_up(&mut flows);
        let mut flows = flows.into_flattened();
        let links = equilibrium.network().links();
        let times = periods.iter().flat_map(|period| links.clone().map(|link| period.time(link)));
        traffic.times_mut(&mut flows).iter_mut().zip(times).for_each(|(measure, time)| *measure = time);
        let forks = Arc::new(forks);
        let shares = Shares::through(steps.trees, forks.clone());
        Ok(Self { shares, forks, flows, passing, least_flow: IN_USE * tolerance })
    }

    /// Every [measure](crate::traffic::Measure).
    pub fn flows(&self) -> &[f64] {
        &self.flows
    }

    /// Cycles of loads along which traffic can move either way.
    pub(super) fn cycles_in_use(&self) -> Vec<Cycle> {
        self.forks.cycles(|fork, share| self.passing[fork] * self.forks.pce(fork) * share > self.least_flow)
    }
}
