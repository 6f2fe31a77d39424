//! One cycle's imbalance, and its removal on the real cost functions.

use super::members::Members;
use crate::LinkId;
use crate::cost::CostError;
use crate::equilibrium::cycle::Cycle;
use crate::equilibrium::links::LinkState;

/// A cost difference under this fraction of the cycle's cost is rounding.
const ROUNDING: f64 = 2e-16;
/// How often a shift that overshoots is cut back before the next cycle gets its turn.
const MOST_CORRECTIONS: usize = 20;

/// A cycle whose dearer side has flow. Of two level sides, the first counts as the dearer.
#[derive(Clone, Copy)]
pub(super) struct Imbalance<'a> {
    pub number: usize,
    pub cycle: Cycle<&'a [LinkId]>,
    /// What the second side costs more than the first.
    pub tilt: f64,
    /// How fast that grows as flow moves onto the second side.
    pub stiffness: f64,
    /// The flow on the dearer side.
    pub flow: f64,
}

impl<'a> Imbalance<'a> {
    #[inline(always)]
    pub fn of(
        number: usize,
        cycle: Cycle<&'a [LinkId]>,
        members: &Members,
        links: &LinkState,
    ) -> Option<Self> {
        let [first, second] = links.along(cycle);
        let tilt = second.time - first.time;
        let tilt = if tilt.abs() > ROUNDING * (first.time.abs() + second.time.abs()) { tilt } else { 0.0 };
        let stiffness = (first.slope + second.slope).max(f64::MIN_POSITIVE);
        let flow = members.movable(number, usize::from(tilt > 0.0));
        (flow > 0.0).then_some(Self { number, cycle, tilt, stiffness, flow })
    }

    /// What the flow on the dearer side pays too much.
    pub fn excess(&self) -> f64 {
        self.tilt.abs() * self.flow
    }

    /// The flow that can leave each side, while `members` are as they were at the review.
    pub fn rooms(&self, members: &Members) -> [f64; 2] {
        let dearer = usize::from(self.tilt > 0.0);
        [0, 1].map(|side| if side == dearer { self.flow } else { members.movable(self.number, side) })
    }

    /// Whether the dearer side stays so even when it is empty.
    pub fn drains(&self) -> bool {
        self.flow * self.stiffness <= self.tilt.abs()
    }

    /// Takes a Newton step along the cycle, from the costs as they are now.
    pub fn remove(&self, members: &mut Members, links: &mut LinkState) -> Result<(), CostError> {
        let Some(Self { number, cycle, tilt, stiffness, flow }) =
            Self::of(self.number, self.cycle, members, links)
        else {
            return Ok(());
        };
        let (from, saving, sides) = (usize::from(tilt > 0.0), tilt.abs(), cycle.sides());
        let mut move_flow = |amount: f64| -> Result<f64, CostError> {
            let mut saving = cycle.extras[from] - cycle.extras[1 - from];
            for (side, sign) in [(sides[from], -1.0), (sides[1 - from], 1.0)] {
                for &link in side {
                    links.set(link, links.flows[link.index()] + sign * amount)?;
                    saving -= sign * links.costs[link.index()];
                }
            }
            Ok(saving)
        };
        // An empty link has no slope to warn of its congestion, so Newton's step can overshoot by far.
        let mut amount = flow.min(saving / stiffness);
        let mut left = move_flow(amount)?;
        for _ in 0..MOST_CORRECTIONS {
            if left >= -0.9 * saving {
                break;
            }
            let shorter = amount * (saving / (saving - left)).max(0.25);
            left = move_flow(shorter - amount)?;
            amount = shorter;
        }
        members.transfer(number, from, if amount == flow { f64::INFINITY } else { amount });
        Ok(())
    }
}
