//! Balancing on the tangents of the cost functions, where a pass calls none of them.

use super::imbalance::Imbalance;
use super::leap::{self, Lever};
use super::members::Members;
use crate::LinkId;
use crate::cost::CostError;
use crate::equilibrium::links::LinkState;
use crate::vectors::add_scaled;

/// Passes over the cycles between two reviews.
const PASSES: usize = 12;
/// After the first pass, a shift goes this many times as far as its own cycle asks: its neighbours will undo a part.
const OVER_RELAXATION: f64 = 1.4;
/// A cycle that is found level after this many passes is left to the next review.
const WATCHED_PASSES: usize = 3;
/// A move may raise the slope of the Beckmann objective along it by this many times its first size.
const MOST_RECOIL: f64 = 1.9;
/// How often a move that overshoots is cut back before it is given up.
const MOST_CUTS: usize = 30;

#[derive(Clone, Copy)]
struct Line {
    /// By how much the link's cost has risen. Kept apart from the cost, so that rounding does not swallow it.
    rise: f64,
    slope: f64,
}

pub(super) struct Tangent<'a> {
    unbalanced: &'a [Imbalance<'a>],
    /// The flow that has moved onto the second side of each.
    shifts: Vec<f64>,
    lines: Vec<Line>,
    members: &'a mut Members,
    first_flows: Vec<f64>,
}

impl<'a> Tangent<'a> {
    pub fn new(unbalanced: &'a [Imbalance<'a>], members: &'a mut Members, links: &LinkState) -> Self {
        let lines = links.slopes.iter().map(|&slope| Line { rise: 0.0, slope }).collect();
        Self {
            unbalanced,
            shifts: vec![0.0; unbalanced.len()],
            lines,
            first_flows: members.flows.clone(),
            members,
        }
    }

    /// Balances each cycle in turn, by Gauss and Seidel's method. An excess cost that is `slight` may stay.
    pub fn relax(&mut self, slight: f64) {
        let mut unspent = Vec::from_iter(0..self.unbalanced.len());
        unspent.retain(|&at| self.shift(at, -self.tilt(at) / self.unbalanced[at].stiffness));
        for pass in 1..PASSES {
            unspent.retain(|&at| {
                let (tilt, Imbalance { flow, stiffness, .. }) = (self.tilt(at), self.unbalanced[at]);
                if tilt.abs() * flow <= slight {
                    return pass < WATCHED_PASSES;
                }
                self.shift(at, -OVER_RELAXATION * tilt / stiffness)
            });
        }
    }

    /// Balances the cycles all at once, by Newton's method. It must be the first move.
    pub fn leap(&mut self, slopes: &[f64]) {
        let lever = |imbalance: &'a Imbalance<'a>| Lever { imbalance, rooms: imbalance.rooms(self.members) };
        for (at, shift) in leap::shifts(&Vec::from_iter(self.unbalanced.iter().map(lever)), slopes) {
            self.shift(at, shift);
        }
    }

    /// Puts the shifts on the `links`, as far as the real costs gain by them. Returns whether that is all the way.
    pub fn settle(self, links: &mut LinkState) -> Result<bool, CostError> {
        let (mut changes, mut descent) = (vec![0.0; links.flows.len()], 0.0);
        for (own, &shift) in self.unbalanced.iter().zip(&self.shifts).filter(|(_, shift)| **shift != 0.0) {
            descent -= shift * own.tilt;
            for (side, change) in own.cycle.sides().into_iter().zip([-shift, shift]) {
                side.iter().for_each(|link| changes[link.index()] += change);
            }
        }
        let changed = changes.into_iter().enumerate().filter(|&(_, change)| change != 0.0);
        let before = |(link, change)| (LinkId::new(link), change, links.flows[link], links.costs[link]);
        let changed: Vec<(LinkId, f64, f64, f64)> = changed.map(before).collect();
        let mut recoil_at = |part: f64| {
            changed.iter().try_fold(0.0, |recoil, &(link, change, flow, cost)| {
                links.set(link, flow + part * change)?;
                Ok::<_, CostError>(recoil + change * (links.costs[link.index()] - cost))
            })
        };
        let (mut part, mut cuts) = (1.0, 0);
        while let recoil = recoil_at(part)?
            && recoil > MOST_RECOIL * descent
            && part > 0.0
        {
            cuts += 1;
            part *= if descent > 0.0 && cuts < MOST_CUTS { (descent / recoil).max(0.25) } else { 0.0 };
        }
        if cuts > 0 {
            self.members.flows.iter_mut().for_each(|flow| *flow *= part);
            add_scaled(&mut self.members.flows, 1.0 - part, &self.first_flows);
        }
        Ok(cuts == 0)
    }

    /// What the second side of the cycle `at` now costs more than the first.
    #[inline]
    fn tilt(&self, at: usize) -> f64 {
        let rise = |side: &[LinkId]| {
            let add = |[even, odd]: [f64; 2], link: &LinkId| [odd, even + self.lines[link.index()].rise];
            side.iter().fold([0.0; 2], add).iter().sum::<f64>()
        };
        let [first, second] = self.unbalanced[at].cycle.sides();
        self.unbalanced[at].tilt + (rise(second) - rise(first))
    }

    /// Moves up to `wanted` onto the second side of the cycle `at`. Returns whether there was any flow to move.
    #[inline]
    fn shift(&mut self, at: usize, wanted: f64) -> bool {
        let Imbalance { number, cycle, .. } = self.unbalanced[at];
        let shift = self.members.transfer(number, usize::from(wanted < 0.0), wanted.abs()).copysign(wanted);
        if shift == 0.0 {
            return false;
        }
        self.shifts[at] += shift;
        for (side, change) in cycle.sides().into_iter().zip([-shift, shift]) {
            for link in side {
                let line = &mut self.lines[link.index()];
                line.rise += change * line.slope;
            }
        }
        true
    }
}
