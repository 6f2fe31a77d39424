//! Functions that round alike on every system. Those of `f64` call the system's own library, and one last bit
//! is enough to lead an estimate to another local minimum. `clippy.toml` keeps them out of this crate.

pub(crate) use libm::{exp, hypot, log as ln, log1p as ln_1p, log10, pow};
