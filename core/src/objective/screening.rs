//! Which counters are broken, judged by what the prior and all other observations predict for each.
//!
//! A loss on the misses alone cannot tell: where the prior is weak, the matrix bends until a broken count
//! is met.

use ndarray::Array2;

use super::Evidence;
use super::jury::Jury;
use crate::Result;
use crate::portable::exp;

/// The share of counters that are taken to be broken before any is seen.
const BROKEN_SHARE: f64 = 0.07;
/// A count that is at least this likely to be sound keeps all of its weight.
const SOUND: f64 = 0.8;
/// The least chance of being sound, which keeps every variance finite.
const LEAST_CHANCE: f64 = 1e-4;
/// A count starts as a suspect if the prior alone misses it by this many standard deviations. It is then
/// judged by the others without having a say in their judgement, so two broken ones cannot back each other.
const SUSPECT: f64 = 1.5;
/// Verdicts seldom change after the third time that all counts are gone through.
const SWEEPS: usize = 4;
/// One in two, and three in four, standard normal variables are smaller than these in size.
pub(crate) const NORMAL_MEDIAN: f64 = 0.6745;
const NORMAL_QUARTILE: f64 = 1.15;
/// A prior is often far better than its weights say, and its errors are then taken as smaller. They are
/// taken as no less than this share of what is stated, nor than leaves a miss this many counts' variance.
const LEAST_NOISE: f64 = 0.2;
const LEAST_SPREAD: f64 = 8.0;
/// So few counts can be near their predictions by luck, and a quarter of them can be broken by luck.
const FEW_COUNTS: usize = 20;
/// Added to each variance in proportion, so that a repeated count of huge weight leaves S positive definite.
pub(crate) const RIDGE: f64 = 1e-12;

/// A count among the evidence.
pub(super) struct Counter {
    pub row: usize,
    pub vehicles: f64,
    /// As stated.
    pub variance: f64,
}

/// The share of its weight that each of the `counters` deserves. There is no telling without a whole prior.
pub(super) fn trust(evidence: &dyn Evidence, counters: &[Counter]) -> Result<Option<Vec<f64>>> {
    let prior = evidence.prior();
    let cells: Vec<f64> = prior.weights.iter().map(|weight| weight.recip()).collect();
    if counters.is_empty() || cells.iter().any(|variance| variance.is_infinite()) {
        return Ok(None);
    }
    let (mut covariance, surprises) =
        (evidence.covariance(&cells, &prior.factors), evidence.misses(&prior.centre));
    let predicted = covariance.diag().to_vec();
    let by_prior =
        |counter: &Counter| surprises[counter.row].abs() / (predicted[counter.row] + counter.variance).sqrt();
    let (mut variances, suspect) = (evidence.variances(), SUSPECT * typical(counters.iter().map(by_prior)));
    for counter in counters {
        let chance = if by_prior(counter) > suspect { LEAST_CHANCE } else { 1.0 };
        variances[counter.row] = widened(counter, predicted[counter.row], chance);
    }
    covariance.diag_mut().iter_mut().zip(&variances).for_each(|(entry, own)| *entry += own + RIDGE * *entry);
    let factor = evidence.solver().cholesky(covariance.view())?;
    let (precision, prices) = (
        factor.solve(Array2::eye(variances.len()).view())?.as_standard_layout().into_owned(),
        factor.solve_vector(&surprises)?,
    );
    let mut jury = Jury { precision, prices, variances };

    let mut order: Vec<&Counter> = counters.iter().collect();
    order.sort_by(|left, right| by_prior(left).total_cmp(&by_prior(right)));
    for _ in 0..SWEEPS {
        let noise = typical(counters.iter().map(|counter| jury.score(counter)));
        order.iter().for_each(|counter| jury.judge(counter, noise));
    }
    Ok(Some(counters.iter().map(|counter| counter.variance / jury.variances[counter.row]).collect()))
}

/// How many times larger than stated the errors are, going by the smaller of their `scores`.
fn typical(scores: impl Iterator<Item = f64>) -> f64 {
    let mut scores: Vec<f64> = scores.collect();
    scores.sort_by(f64::total_cmp);
    if scores.len() <= FEW_COUNTS {
        return (scores[(scores.len() - 1) / 2] / NORMAL_MEDIAN).max(1.0);
    }
    let least = (FEW_COUNTS as f64 / scores.len() as f64).max(LEAST_NOISE);
    (scores[3 * (scores.len() - 1) / 4] / NORMAL_QUARTILE).max(least)
}

/// The variance at which a count moves its prediction, of variance `predicted`, `chance` times as far as it
/// would if it were sound.
fn widened(counter: &Counter, predicted: f64, chance: f64) -> f64 {
    counter.variance + (predicted + counter.variance) * (chance.recip() - 1.0)
}

impl Jury {
    fn score(&self, counter: &Counter) -> f64 {
        let (miss, predicted) = self.without(counter.row);
        miss.abs() / (predicted + counter.variance).sqrt()
    }

    /// Sets the variance of `counter` by the chance that it is sound. A sound counter has a normal error,
    /// `noise` times as large as stated. A broken one reads anything from nothing to twice the traffic.
    fn judge(&mut self, counter: &Counter, noise: f64) {
        let (miss, predicted) = self.without(counter.row);
        let stated = predicted + counter.variance;
        let deviation = (noise * noise * stated).max(stated.min(LEAST_SPREAD * counter.variance)).sqrt();
        let range = 2.0 * (counter.vehicles - miss).max(counter.vehicles).max(2.0 * deviation);
        let density = exp(-0.5 * (miss / deviation).powi(2)) / (deviation * std::f64::consts::TAU.sqrt());
        let (sound, broken) = ((1.0 - BROKEN_SHARE) * density, BROKEN_SHARE / range);
        let chance = (sound / (sound + broken) / SOUND).clamp(LEAST_CHANCE, 1.0);
        self.set_variance(counter.row, widened(counter, predicted, chance));
    }
}
