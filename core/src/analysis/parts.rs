//! Figures for the parts of a run: its classes, its journey times and its sectors.

use serde::{Deserialize, Serialize};

use super::{Check, Criteria, FitSummary, MatrixPair, relative_change, rmse_percent};
use crate::traffic::{Selection, Traffic};
use crate::{Count, Journey, Sectors};

/// The trips of one class or one period, and the fit to the counts of it alone. Each pair is `[prior, estimate]`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PartFit {
    /// The class or the period.
    pub name: String,
    /// Its vehicle trips.
    pub trips: [f64; 2],
    /// The fit to its counts.
    pub counts: Option<[FitSummary; 2]>,
    /// The fit to its validation counts.
    pub validation: Option<[FitSummary; 2]>,
}

/// One for each declared class, and one for each declared period. `sets` are the counts and the validation counts.
pub fn fit_by_part(
    traffic: &Traffic,
    matrices: MatrixPair<'_>,
    sets: [&[Count]; 2],
    flows: [&[f64]; 2],
    criteria: &Criteria,
) -> [Vec<PartFit>; 2] {
    let mut trips = vec![[0.0; 2]; traffic.layer_count()];
    for (cell, estimate) in matrices.cells() {
        trips[cell.layer] = [trips[cell.layer][0] + cell.trips, trips[cell.layer][1] + estimate];
    }
    let part = |name: &String, own: Selection| {
        let is_own = |count: &&Count| {
            let of = count.part.as_ref().map(|part| &part.selection);
            of.is_some_and(|of| {
                if own.classes.is_empty() { of.periods == own.periods } else { of.classes == own.classes }
            })
        };
        let [counts, validation] = sets.map(|counts| {
            let counts: Vec<_> = counts.iter().filter(is_own).cloned().collect();
            FitSummary::before_and_after(&counts, flows, criteria)
        });
        let trips = [0, 1].map(|matrix| traffic.layers(&own).map(|layer| trips[layer][matrix]).sum());
        PartFit { name: name.clone(), trips, counts, validation }
    };
    let classes = traffic.classes.iter().enumerate().filter(|_| traffic.has_classes());
    let periods = traffic.periods.iter().enumerate().filter(|_| traffic.has_periods());
    [
        classes
            .map(|(at, class)| part(&class.name, Selection { classes: vec![at], periods: Vec::new() }))
            .collect(),
        periods
            .map(|(at, period)| part(&period.name, Selection { classes: Vec::new(), periods: vec![at] }))
            .collect(),
    ]
}

/// How well the journey times are met. Each pair is `[prior, estimate]`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct JourneyFit {
    /// The number of routes.
    pub routes: usize,
    /// The share of them that are within the tolerance.
    pub passing: [Check; 2],
    /// The root of the mean squared miss, as a percentage of the mean time.
    pub rmse_percent: [Option<f64>; 2],
}

/// The fit of `journeys` under the prior's and the estimate's `measures`, if there are any.
pub fn journey_fit(
    journeys: &[Journey],
    traffic: &Traffic,
    measures: [&[f64]; 2],
    criteria: &Criteria,
) -> Option<JourneyFit> {
    journeys.first()?;
    let values = measures.map(|measures| {
        let judged =
            |own: &Journey| (own.reading.value, own.reading.judged(own.legs(traffic, measures).sum()));
        journeys.iter().map(judged).collect::<Vec<_>>()
    });
    let passing = values.each_ref().map(|values| {
        let passed =
            values.iter().filter(|&&(observed, modelled)| criteria.journey_passes(observed, modelled));
        Check::over(passed.count() as f64 / values.len() as f64, criteria.pass_share)
    });
    Some(JourneyFit {
        routes: journeys.len(),
        passing,
        rmse_percent: values.map(|values| rmse_percent(&values)),
    })
}

/// The trips from one sector to another, before and after.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SectorChange {
    /// Where they start.
    pub origin: String,
    /// Where they end.
    pub destination: String,
    /// Those of the prior.
    pub prior: f64,
    /// Those of the estimate.
    pub estimate: f64,
    /// The change, as a share of the prior's.
    pub change: Check,
}

/// One for each pair of `sectors` that has trips.
pub fn sector_changes(sectors: &Sectors, matrices: MatrixPair<'_>, criteria: &Criteria) -> Vec<SectorChange> {
    let mut trips = std::collections::BTreeMap::<_, [f64; 2]>::new();
    for (cell, estimate) in matrices.cells() {
        if let Some(ends) =
            sectors.of_zone[cell.origin.index()].zip(sectors.of_zone[cell.destination.index()])
        {
            let sums = trips.entry(ends).or_default();
            *sums = [sums[0] + cell.trips, sums[1] + estimate];
        }
    }
    let row = |((origin, destination), [prior, estimate]): ((usize, usize), [f64; 2])| {
        let value = relative_change(prior, estimate).unwrap_or(0.0);
        let change = Check { value, met: value.abs() <= criteria.sector_tolerance };
        SectorChange {
            origin: sectors.names[origin].clone(),
            destination: sectors.names[destination].clone(),
            prior,
            estimate,
            change,
        }
    };
    trips.into_iter().map(row).collect()
}
