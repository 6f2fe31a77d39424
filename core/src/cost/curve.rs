//! The closed forms of the built-in cost functions.

use super::Cost;
use crate::portable::pow;

/// Below this ratio of flow to capacity, a power under 1 takes the slope there: at 0 it is infinite.
pub(super) const LEAST_RATIO: f64 = 1e-12;
/// Whole powers up to this are multiplied out, which is faster than `powf`.
pub(super) const LARGEST_WHOLE_POWER: f64 = 16.0;

/// Internal: a built-in function with one link's parameters folded in.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Curve {
    /// `base + slope · x`.
    Line { base: f64, slope: f64 },
    /// `base + delay · (x · per_capacity)^power`, for a whole power of 2 or more.
    Whole { base: f64, delay: f64, per_capacity: f64, power: u8 },
    /// The same for any other positive power.
    Fractional { base: f64, delay: f64, per_capacity: f64, power: f64 },
    /// `base + delay · (z + √(z² + rounding))`, with z = x · per_capacity − 1.
    Conical { base: f64, delay: f64, per_capacity: f64, rounding: f64 },
    /// `base + delay · (z + √(z² + spread · (z + 1)))`, with the same z.
    Akcelik { base: f64, delay: f64, per_capacity: f64, spread: f64 },
}

impl Curve {
    /// `base + delay · (x · per_capacity)^power`, in its quickest form.
    pub(super) fn power(base: f64, delay: f64, per_capacity: f64, power: f64) -> Self {
        if power == 0.0 {
            Self::Line { base: base + delay, slope: 0.0 }
        } else if delay == 0.0 || per_capacity == 0.0 {
            Self::Line { base, slope: 0.0 }
        } else if power == 1.0 {
            Self::Line { base, slope: delay * per_capacity }
        } else if power.fract() == 0.0 && power <= LARGEST_WHOLE_POWER {
            Self::Whole { base, delay, per_capacity, power: power as u8 }
        } else {
            Self::Fractional { base, delay, per_capacity, power }
        }
    }

    /// For such a curve, t″ = (`power` − 1) t′ / x, whose limit at 0 is taken from just above.
    pub(super) fn curvature_of_power(&self, power: f64, flow: f64) -> f64 {
        let flow = flow.max(1e-12);
        (power - 1.0) * self.at(flow).slope / flow
    }

    /// The curve whose time is `factor` times this one's.
    pub(crate) fn times(mut self, factor: f64) -> Self {
        let (Self::Line { base, slope: delay }
        | Self::Whole { base, delay, .. }
        | Self::Fractional { base, delay, .. }
        | Self::Conical { base, delay, .. }
        | Self::Akcelik { base, delay, .. }) = &mut self;
        (*base, *delay) = (factor * *base, factor * *delay);
        self
    }

    #[inline(always)]
    pub(crate) fn at(&self, flow: f64) -> Cost {
        match *self {
            Self::Line { base, slope } => Cost { time: base + slope * flow, slope },
            Self::Whole { base, delay, per_capacity, power } => {
                let ratio = flow * per_capacity;
                let lower = match power {
                    4 => delay * ratio * ratio * ratio,
                    _ => (1..power).fold(delay, |product, _| product * ratio),
                };
                Cost { time: base + lower * ratio, slope: f64::from(power) * lower * per_capacity }
            }
            Self::Fractional { base, delay, per_capacity, power } => {
                let ratio = flow * per_capacity;
                let lower = delay * pow(ratio.max(LEAST_RATIO), power - 1.0);
                Cost { time: base + lower * ratio, slope: power * lower * per_capacity }
            }
            Self::Conical { base, delay, per_capacity, rounding } => {
                let (height, root) = hyperbola(flow * per_capacity - 1.0, rounding);
                Cost { time: base + delay * height, slope: delay * per_capacity * height / root }
            }
            Self::Akcelik { base, delay, per_capacity, spread } => {
                let ratio = flow * per_capacity;
                let (height, root) = hyperbola(ratio - 1.0, spread * ratio);
                Cost {
                    time: base + delay * height,
                    slope: delay * per_capacity * (height + spread / 2.0) / root,
                }
            }
        }
    }
}

/// z + √(z² + `offset`), in a form that does not cancel below capacity, and that root, kept above 0.
#[inline]
fn hyperbola(z: f64, offset: f64) -> (f64, f64) {
    let root = (z * z + offset).sqrt();
    (if z < 0.0 { offset / (root - z) } else { z + root }, root.max(f64::MIN_POSITIVE))
}
