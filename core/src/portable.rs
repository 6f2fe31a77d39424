//! Functions that round alike on every system. Those of `f64` call the system's own library, and one last bit
//! is enough to lead an estimate to another local minimum. `clippy.toml` keeps them out of this crate.

pub(crate) use libm::{exp, hypot, log as ln, log1p as ln_1p, log10, pow};
use qd::Quad;

/// The nearest number to the true power of a positive `base`, which [`pow`] may miss by a bit. It is slow.
pub(crate) fn nearest_pow(base: f64, power: f64) -> f64 {
    let Quad(high, low) = (Quad::from_f64(base).ln() * Quad::from_f64(power)).exp();
    high + low
}

#[cfg(test)]
mod tests {
    /// IEEE 754 has a square root and a product rounded to the nearest too.
    #[test]
    fn a_power_is_the_nearest_number() {
        for base in (1..2000).map(|step| f64::from(step) / 7.0) {
            assert_eq!(
                [0.0, 0.5, 1.0, 2.0].map(|power| super::nearest_pow(base, power)),
                [1.0, base.sqrt(), base, base * base]
            );
        }
    }
}
