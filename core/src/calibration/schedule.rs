//! The first steps of a descent, which go from a smooth and cautious model to a nearly exact one.
//!
//! Flows are far from linear in trips and times. So these steps grow shorter, and may go uphill.

use crate::portable::pow;

/// The steps of the opening after which their length is halved.
const HALVED_AFTER: f64 = 4.0;

pub(super) struct Schedule {
    /// The steps before only those downhill count.
    opening: usize,
    /// The steps before which the sizes of the errors are learned again. Each costs many steps' time.
    learning: &'static [usize],
    /// The part of the rerouting term that is left out, at first and in the end.
    unrouted: [f64; 2],
    /// How much stiffer each cycle is made, at first and in the end.
    friction: [f64; 2],
}

pub(super) const MATRIX: Schedule =
    Schedule { opening: 7, learning: &[0, 1, 3], unrouted: [0.5, 0.02], friction: [0.1, 0.01] };

/// Routes keep changing as the times do, so the model stays smooth.
pub(super) const NETWORK: Schedule =
    Schedule { opening: 6, learning: &[0, 2], unrouted: [0.5, 0.5], friction: [0.1, 0.1] };

impl Schedule {
    pub fn learns(&self, step: usize) -> bool {
        self.learning.contains(&step)
    }

    /// The share of the way to the model's minimum that a step of the opening goes.
    pub fn length(&self, step: usize) -> Option<f64> {
        (step < self.opening).then(|| 1.0 / (1.0 + step as f64 / HALVED_AFTER))
    }

    /// The part of the rerouting term that is taken, and the friction.
    pub fn smoothing(&self, step: usize) -> (f64, f64) {
        let progress = (step as f64 / (self.opening - 1) as f64).min(1.0);
        let between = |[first, last]: [f64; 2]| first * pow(last / first, progress);
        (1.0 - between(self.unrouted), between(self.friction))
    }
}
