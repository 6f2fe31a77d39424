//! The error on the counts by their volume and by their link type, as agencies ask to see it.

use std::collections::BTreeMap;

use odlift_core::Count;
use odlift_core::analysis::FitSummary;
use serde::Serialize;

use crate::Run;
use crate::numbers::plain;

/// The counts are cut into about this many groups of volume.
const VOLUMES: usize = 6;
/// With fewer counts, the table of them all says more.
const LEAST_COUNTS: usize = 20;

#[derive(Serialize)]
pub(crate) struct Grouping {
    by: &'static str,
    groups: Vec<Group>,
}

#[derive(Serialize)]
struct Group {
    name: String,
    /// Of its fitted counts and of its validation counts, each as `[prior, estimate]`.
    fits: [Option<[FitSummary; 2]>; 2],
}

/// A grouping that would hold all counts in one group is left out.
pub(crate) fn of(run: &Run<'_>) -> Vec<Grouping> {
    let edges = edges(run.counts.iter().chain(run.validation).map(|count| count.reading.value).collect());
    let volume = |count: &Count| {
        let rank = edges.partition_point(|&edge| edge <= count.reading.value);
        let name = match (edges[..rank].last(), edges.get(rank)) {
            (Some(&low), Some(&high)) => format!("{} to {}", plain(low), plain(high)),
            (Some(&low), None) => format!("{} and over", plain(low)),
            (None, high) => format!("under {}", plain(*high.unwrap_or(&0.0))),
        };
        (rank, name)
    };
    let link_type = |count: &Count| match count.roads().first().and_then(|&link| run.network.link_type(link))
    {
        Some(name) => (0, name.to_owned()),
        None => (1, "none".to_owned()),
    };
    let is_worthwhile = run.counts.len() + run.validation.len() >= LEAST_COUNTS;
    let groupings = [grouping(run, "volume", volume), grouping(run, "link type", link_type)];
    groupings.into_iter().filter(|grouping| is_worthwhile && grouping.groups.len() > 1).collect()
}

/// `group` gives a count's rank and name.
fn grouping(run: &Run<'_>, by: &'static str, group: impl Fn(&Count) -> (usize, String)) -> Grouping {
    let mut members = BTreeMap::<_, [Vec<Count>; 2]>::new();
    for (set, counts) in [run.counts, run.validation].into_iter().enumerate() {
        counts.iter().for_each(|count| members.entry(group(count)).or_default()[set].push(count.clone()));
    }
    let fit = |counts: Vec<Count>| {
        FitSummary::before_and_after(&counts, [run.prior_flows, run.flows], run.criteria)
    };
    let groups = members.into_iter().map(|((_, name), sets)| Group { name, fits: sets.map(fit) });
    Grouping { by, groups: groups.collect() }
}

/// Round numbers that cut the `values` into groups of about the same size.
fn edges(mut values: Vec<f64>) -> Vec<f64> {
    values.sort_by(f64::total_cmp);
    let cuts = (1..VOLUMES).filter_map(|cut| values.get(cut * values.len() / VOLUMES));
    let mut edges: Vec<_> = cuts.filter(|&&value| value >= 1.0).map(|&value| rounded(value)).collect();
    edges.dedup();
    edges
}

/// The nearest of 1, 2, 5, 10, 20 and so on.
fn rounded(value: f64) -> f64 {
    let power = 10_f64.powf(value.log10().floor());
    let distance = |round: &f64| (round / value).ln().abs();
    let rounds = [1.0, 2.0, 5.0, 10.0].map(|digit| digit * power);
    rounds.into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(power)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn edges_are_round_distinct_and_never_zero() {
        assert_eq!(edges(vec![0.0, 0.0, 180.0, 230.0, 4100.0, 8000.0]), [200.0, 5000.0, 10_000.0]);
        assert!(edges(Vec::new()).is_empty());
    }
}
