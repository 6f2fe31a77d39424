//! The opening: a schedule that goes from a smooth, forgiving model to nearly the exact one.
//!
//! Its figures were chosen on forty cases over six networks. The mean objective depends little on them.

use super::damping::Damping;
use crate::portable::nearest_pow;

/// The fraction of the objective to which the opening's equilibria are solved.
pub(super) const PRECISION: f64 = 1e-2;
/// The length for one cycle. Four doublings of the cycles add three steps.
const LEAST_LENGTH: usize = 6;
/// A step among more kinks has to be shorter: this many cycles double the damping.
const CYCLES_PER_DAMPING: f64 = 200.0;

/// One step of the opening.
pub(super) struct Stage {
    /// The part of the rerouting term that is taken.
    pub rerouted: f64,
    /// How much stiffer each cycle is made.
    pub friction: f64,
    /// The part of their weight that the observations get.
    pub trust: f64,
    pub damping: Damping,
}

/// The stages for an equilibrium with `cycle_count` independent cycles. With none there is nothing to smooth.
pub(super) fn stages(cycle_count: usize) -> impl Iterator<Item = Stage> {
    let length = if cycle_count == 0 { 0 } else { LEAST_LENGTH + 3 * (cycle_count + 1).ilog2() as usize / 4 };
    (0..length).map(move |number| {
        let progress = number as f64 / (length - 1) as f64;
        let between = |first: f64, last: f64| first * nearest_pow(last / first, progress);
        Stage {
            rerouted: 1.0 - between(0.5, 0.004),
            friction: between(0.3, 0.01),
            trust: between(0.3, 30.0).min(1.0),
            damping: Damping::new(between(0.1, 3.0) * (1.0 + cycle_count as f64 / CYCLES_PER_DAMPING)),
        }
    })
}
