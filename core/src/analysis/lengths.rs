//! The distribution of trip lengths, before and after.

use serde::{Deserialize, Serialize};

use super::{Check, Criteria, ratio, relative_change};
use crate::portable::{log10, pow};

/// The histogram has at most about this many bins, each of a round width.
const MOST_BINS: f64 = 24.0;
/// Trips longer than this many standard deviations above the mean share the last bin.
const DEVIATIONS_SHOWN: f64 = 4.0;

/// The mean and standard deviation of the length of a trip.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Spread {
    /// The mean.
    pub mean: f64,
    /// The standard deviation.
    pub sd: f64,
}

impl Spread {
    fn of(distances: &[f64], trips: &[f64]) -> Option<Self> {
        let total: f64 = trips.iter().sum();
        let mean_of = |measure: &dyn Fn(f64) -> f64| {
            ratio(
                distances.iter().zip(trips).map(|(&distance, trips)| measure(distance) * trips).sum(),
                total,
            )
        };
        let mean = mean_of(&|distance| distance)?;
        Some(Self { mean, sd: mean_of(&|distance| (distance - mean).powi(2))?.sqrt() })
    }
}

/// The trips of at least one length and under another.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LengthBin {
    /// The lower edge.
    pub from: f64,
    /// The upper edge. The last bin also holds all longer trips.
    pub to: f64,
    /// Trips in the prior.
    pub prior: f64,
    /// Trips in the estimate.
    pub estimate: f64,
}

/// How the lengths of routed trips changed. A pair has the same length in both matrices.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LengthChange {
    /// In the prior.
    pub prior: Spread,
    /// In the estimate.
    pub estimate: Spread,
    /// The change in the mean, as a share of the prior's.
    pub mean_change: Option<Check>,
    /// The change in the standard deviation, as a share of the prior's.
    pub sd_change: Option<Check>,
    /// Trips by length.
    pub histogram: Vec<LengthBin>,
}

impl LengthChange {
    /// There is none where either matrix has no trips, or no trip has a length.
    pub(super) fn of(distances: &[f64], trips: [&[f64]; 2], criteria: &Criteria) -> Option<Self> {
        let prior = Spread::of(distances, trips[0]).filter(|spread| spread.mean > 0.0)?;
        let estimate = Spread::of(distances, trips[1])?;
        let check = |before, after| {
            relative_change(before, after)
                .map(|change| Check::near(change, 0.0, criteria.trip_length_tolerance))
        };
        let has_spread = prior.sd > prior.mean * f64::EPSILON.sqrt();
        let longest = distances.iter().copied().fold(0.0, f64::max);
        Some(Self {
            prior,
            estimate,
            mean_change: check(prior.mean, estimate.mean),
            sd_change: check(prior.sd, estimate.sd).filter(|_| has_spread),
            histogram: histogram(distances, trips, longest.min(prior.mean + DEVIATIONS_SHOWN * prior.sd)),
        })
    }
}

fn histogram(distances: &[f64], [prior, estimate]: [&[f64]; 2], reach: f64) -> Vec<LengthBin> {
    let width = round_width(reach / MOST_BINS);
    let last = (reach / width) as usize;
    let edge = |bin: usize| bin as f64 * width;
    let empty = |bin| LengthBin { from: edge(bin), to: edge(bin + 1), prior: 0.0, estimate: 0.0 };
    let mut bins: Vec<_> = (0..=last).map(empty).collect();
    for (pair, distance) in distances.iter().enumerate() {
        let bin = &mut bins[last.min((distance / width) as usize)];
        bin.prior += prior[pair];
        bin.estimate += estimate[pair];
    }
    bins
}

/// The least of 1, 2 or 5 times a power of ten that is at least `width`.
fn round_width(width: f64) -> f64 {
    let power = pow(10.0, log10(width).floor());
    [1.0, 2.0, 5.0].into_iter().map(|step| step * power).find(|&round| round >= width).unwrap_or(10.0 * power)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn change(distances: &[f64], prior: &[f64], estimate: &[f64]) -> Option<LengthChange> {
        LengthChange::of(distances, [prior, estimate], &Criteria::default())
    }

    #[test]
    fn lengths_are_weighted_by_trips() {
        let change = change(&[10.0, 20.0], &[5.0, 5.0], &[2.0, 8.0]).unwrap();
        assert_eq!(change.prior, Spread { mean: 15.0, sd: 5.0 });
        assert_eq!(change.estimate, Spread { mean: 18.0, sd: 4.0 });
        assert_eq!(change.mean_change, Some(Check { value: 0.2, met: false }));
        assert_eq!(change.sd_change, Some(Check { value: -0.2, met: false }));
        assert_eq!(change.histogram[10], LengthBin { from: 10.0, to: 11.0, prior: 5.0, estimate: 2.0 });
    }

    #[test]
    fn a_rare_long_trip_joins_the_last_bin() {
        let change = change(&[1.0, 1000.0], &[1e6, 1.0], &[1e6, 3.0]).unwrap();
        let last = change.histogram.last().unwrap();
        assert!(last.to < 10.0);
        assert_eq!((last.prior, last.estimate), (1.0, 3.0));
    }

    #[test]
    fn what_is_undefined_is_left_out() {
        assert_eq!(change(&[], &[], &[]), None);
        assert_eq!(change(&[0.0], &[1.0], &[1.0]), None);
        assert_eq!(change(&[3.0], &[1.0], &[0.0]), None);
        assert_eq!(change(&[0.1, 0.1], &[0.3, 0.7], &[0.9, 0.2]).unwrap().sd_change, None);
    }
}
