//! Which counters are broken, judged by what the prior and all other observations predict for each.
//!
//! A sound counter has the learned errors. A broken one reads anything from nothing to twice the traffic,
//! and more often too little: a lane is dead, or part of the day is missing.

use std::f64::consts::TAU;

use super::dense;
use super::likelihood::Likelihood;
use super::observed::Counted;
use crate::Result;
use crate::objective::jury::Jury;
use crate::objective::learned::Sizes;
use crate::portable::{exp, ln};

/// The share of counters that are taken to be broken before any is seen.
const BROKEN_SHARE: f64 = 0.03;
/// The share of those that read too little.
const UNDER_SHARE: f64 = 0.8;
/// A count that is at least this likely to be sound keeps all of its weight.
const SOUND: f64 = 0.8;
/// The least trust, which keeps every variance finite.
const LEAST_TRUST: f64 = 1e-4;
/// Verdicts seldom change after the third time that all counts are gone through.
const SWEEPS: usize = 3;
/// A smaller change in trust is not worth its pass over S⁻¹,
const SLIGHT: f64 = 0.02;
/// and a larger one than this calls for the sizes to be learned again.
const OVERTURNED: f64 = 0.3;

/// What is thought of one counter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Verdict {
    /// The share of its pull that the count is left.
    pub trust: f64,
    /// What is added to its variance to that end.
    pub widening: f64,
}

impl Verdict {
    pub const SOUND: Self = Self { trust: 1.0, widening: 0.0 };

    /// For a count with this `chance` of being sound, that the others predict with this `variance`.
    pub fn new(chance: f64, variance: f64) -> Self {
        let trust = (chance / SOUND).clamp(LEAST_TRUST, 1.0);
        Self { trust, widening: variance * (trust.recip() - 1.0) }
    }
}

/// What came of judging the counters.
#[derive(Default)]
pub(super) struct Hearing {
    pub has_overturned: bool,
    /// What turns the deviance with widened variances into that with some counters broken.
    pub surcharge: f64,
}

/// Revises the `verdicts` on the counts, which are those that the `likelihood` has.
pub(super) fn judge(
    likelihood: &Likelihood<'_>,
    sizes: &Sizes,
    counted: &Counted,
    verdicts: &mut [Verdict],
) -> Result<Hearing> {
    if !counted.is_robust {
        return Ok(Hearing::default());
    }
    let factor = likelihood.factorise(sizes)?;
    let (precision, prices) =
        (dense::inverse(&*factor, likelihood.stated.len())?, factor.solve_vector(likelihood.surprises)?);
    let mut jury =
        Jury { precision, prices, variances: verdicts.iter().map(|verdict| verdict.widening).collect() };
    let (before, vehicles) = (verdicts.to_vec(), |row: usize| counted.counts[row].reading.value);
    for _ in 0..SWEEPS {
        for row in order(&jury, verdicts) {
            let [sound, broken] = densities(jury.without(row), vehicles(row));
            // A count that only bounds the flow tells too little to be found out.
            let is_exact = counted.counts[row].reading.side == crate::Side::Both;
            let verdict = if is_exact {
                Verdict::new(sound / (sound + broken), jury.without(row).1)
            } else {
                Verdict::SOUND
            };
            if (verdict.trust - verdicts[row].trust).abs() > SLIGHT
                || verdict.widening > 2.0 * verdicts[row].widening
            {
                jury.set_variance(row, verdict.widening);
                verdicts[row] = verdict;
            }
        }
    }
    let surcharge = |row: usize| {
        let (miss, variance) = jury.without(row);
        let (widened, [sound, broken]) =
            (variance + verdicts[row].widening, densities((miss, variance), vehicles(row)));
        -2.0 * ln(sound + broken) - miss * miss / widened - ln(TAU * widened)
    };
    Ok(Hearing {
        surcharge: (0..verdicts.len()).filter(|&row| verdicts[row].widening > 0.0).map(surcharge).sum(),
        has_overturned: before
            .iter()
            .zip(&*verdicts)
            .any(|(before, after)| (before.trust - after.trust).abs() > OVERTURNED),
    })
}

/// The trusted counts, the worst first, since one broken counter makes its sound neighbours look wrong too.
/// Then the others, the likeliest first.
fn order(jury: &Jury, verdicts: &[Verdict]) -> Vec<usize> {
    let key = |row: usize| {
        let (miss, variance) = jury.without(row);
        miss * miss / if verdicts[row].trust < 0.5 { variance } else { -variance }
    };
    let mut rows: Vec<usize> = (0..verdicts.len()).collect();
    rows.sort_by(|&a, &b| key(a).total_cmp(&key(b)));
    rows
}

/// How likely a sound and a broken counter are to count `vehicles`, and so to differ by `miss` from a
/// prediction of this `variance`.
fn densities((miss, variance): (f64, f64), vehicles: f64) -> [f64; 2] {
    let variance = variance.max(f64::MIN_POSITIVE);
    let range = (vehicles - miss).max(vehicles).max(2.0 * variance.sqrt());
    let side = if miss < 0.0 { UNDER_SHARE } else { 1.0 - UNDER_SHARE };
    [
        exp(-0.5 * miss * miss / variance) / (TAU * variance).sqrt(),
        BROKEN_SHARE / (1.0 - BROKEN_SHARE) * side / range,
    ]
}
