//! Newton's step on independent cycles. It sees what single cycles cannot: a change of route that takes several
//! shifts, which cancel on the congested links.

use std::cmp::Reverse;

use super::imbalance::Imbalance;
use crate::equilibrium::independent::Span;
use crate::equilibrium::rerouting::gram;
use crate::equilibrium::sparse_cholesky::SparseCholesky;
use crate::portable::ln;

/// Added to the unit diagonal.
const RIDGE: f64 = 1e-13;
/// Cycles whose room differs by less than this factor are taken in the order given.
const SIMILAR_ROOM: f64 = 8.0;
/// Friction alone would let this part of the mean tilt use up a cycle's room.
const FRICTION: f64 = 0.1;
/// A shift that overruns its room gets more friction, by this many times the overrun, and all are solved again.
const BRAKE: f64 = 4.0;
const MOST_SOLVES: usize = 3;

pub(super) struct Lever<'a> {
    pub imbalance: &'a Imbalance<'a>,
    /// The flow that can leave each side.
    pub rooms: [f64; 2],
}

impl Lever<'_> {
    fn room(&self) -> f64 {
        self.rooms[0].min(self.rooms[1])
    }

    /// What gives the cycle a stiffness of 1.
    fn scale(&self) -> f64 {
        self.imbalance.stiffness.sqrt().recip()
    }
}

/// The flow to move onto the second side of some of the `levers`, each with its position.
pub(super) fn shifts(levers: &[Lever<'_>], slopes: &[f64]) -> Vec<(usize, f64)> {
    let (positions, basis): (Vec<_>, Vec<_>) = roomiest_basis(levers, slopes).into_iter().unzip();
    let columns = basis.iter().map(|lever| {
        let scale = lever.scale();
        lever.imbalance.cycle.signed().map(move |(link, sign)| (link, sign * scale))
    });
    let gram = gram(&columns.collect(), slopes);
    let pushes: Vec<_> = basis.iter().map(|lever| [-lever.imbalance.tilt * lever.scale()]).collect();
    let mean_tilt = basis.iter().map(|lever| lever.imbalance.tilt.abs()).sum::<f64>() / basis.len() as f64;
    let friction = |lever: &&Lever<'_>| FRICTION * mean_tilt / lever.room() / lever.imbalance.stiffness;
    let (mut frictions, mut shifts) = (Vec::from_iter(basis.iter().map(friction)), Vec::new());
    for _ in 0..MOST_SOLVES {
        let Ok(factor) = SparseCholesky::with_ridges(&gram, |row| RIDGE + frictions[row]) else { break };
        shifts =
            factor.solve(&pushes).iter().zip(&basis).map(|([shift], lever)| shift * lever.scale()).collect();
        let mut all_fit = true;
        for ((shift, lever), friction) in shifts.iter().zip(&basis).zip(&mut frictions) {
            let overrun = shift.abs() / lever.rooms[usize::from(*shift < 0.0)];
            if overrun > 1.0 {
                (all_fit, *friction) = (false, *friction * BRAKE * overrun);
            }
        }
        if all_fit {
            break;
        }
    }
    positions.into_iter().zip(shifts).filter(|(_, shift)| shift.is_finite()).collect()
}

/// Independent cycles that can move both ways, those with the most room first.
fn roomiest_basis<'a>(levers: &'a [Lever<'a>], slopes: &[f64]) -> Vec<(usize, &'a Lever<'a>)> {
    let mut basis: Vec<_> = levers.iter().enumerate().filter(|(_, lever)| lever.room() > 0.0).collect();
    basis.sort_by_cached_key(|(_, lever)| Reverse((ln(lever.room()) / ln(SIMILAR_ROOM)).floor() as i32));
    let mut span = Span::new(slopes.len());
    basis.retain(|(_, lever)| span.extend_by(lever.imbalance.cycle, slopes));
    basis
}
