//! How well modelled flows match counts.

use serde::{Deserialize, Serialize};

use super::{Check, Criteria, ratio};
use crate::Count;

/// GEH = √(2 (m − c)² / (m + c)), and 0 where both are 0.
pub fn geh(observed: f64, modelled: f64) -> f64 {
    let sum = observed + modelled;
    if sum > 0.0 { (2.0 * (modelled - observed).powi(2) / sum).sqrt() } else { 0.0 }
}

/// The RMSE of `(observed, modelled)` values, as a percentage of the mean observed.
pub fn rmse_percent(values: &[(f64, f64)]) -> Option<f64> {
    let observed: f64 = values.iter().map(|(observed, _)| observed).sum();
    ratio(100.0 * rmse(values), observed / values.len() as f64)
}

fn rmse(values: &[(f64, f64)]) -> f64 {
    let squares: f64 = values.iter().map(|(observed, modelled)| (modelled - observed).powi(2)).sum();
    (squares / values.len() as f64).sqrt()
}

/// The fit of one set of counts under one matrix.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FitSummary {
    /// The number of counts.
    pub counts: usize,
    /// The root of the mean squared miss, in vehicles.
    pub rmse: f64,
    /// That, as a percentage of the mean count.
    pub rmse_percent: Option<f64>,
    /// The mean GEH.
    pub mean_geh: f64,
    /// The share of counts that pass by GEH.
    pub geh_share: Check,
    /// The share of counts that pass by flow difference.
    pub flow_share: Check,
    /// The share of counts that pass by either, which is what TAG asks. Results of odlift 0.1 have none.
    #[serde(default)]
    pub either_share: Option<Check>,
}

impl FitSummary {
    /// The fit of link `flows` to `counts`, if there are any. A one-sided count that is met has no miss.
    pub fn of_counts(counts: &[Count], flows: &[f64], criteria: &Criteria) -> Option<Self> {
        let judged = |count: &Count| (count.reading.value, count.reading.judged(count.modelled(flows)));
        Self::judged(&counts.iter().map(judged).collect::<Vec<_>>(), |row| criteria.over(counts[row].hours))
    }

    /// Internal to odlift: the same, under the prior's and the estimate's `flows`.
    #[doc(hidden)]
    pub fn before_and_after(counts: &[Count], flows: [&[f64]; 2], criteria: &Criteria) -> Option<[Self; 2]> {
        let [before, after] = flows.map(|flows| Self::of_counts(counts, flows, criteria));
        Some([before?, after?])
    }

    /// The fit of `(observed, modelled)` values, if there are any.
    pub fn of(values: &[(f64, f64)], criteria: &Criteria) -> Option<Self> {
        Self::judged(values, |_| *criteria)
    }

    fn judged(values: &[(f64, f64)], criteria_of: impl Fn(usize) -> Criteria) -> Option<Self> {
        values.first()?;
        let mean = |measure: &dyn Fn(&Criteria, f64, f64) -> f64| {
            let each =
                values.iter().enumerate().map(|(row, value)| measure(&criteria_of(row), value.0, value.1));
            each.sum::<f64>() / values.len() as f64
        };
        let share = |passes: fn(&Criteria, f64, f64) -> bool| {
            let share = mean(&|criteria, observed, modelled| f64::from(passes(criteria, observed, modelled)));
            Check::over(share, criteria_of(0).pass_share)
        };
        Some(Self {
            counts: values.len(),
            rmse: rmse(values),
            rmse_percent: rmse_percent(values),
            mean_geh: mean(&Criteria::hourly_geh),
            geh_share: share(|criteria, observed, modelled| {
                criteria.hourly_geh(observed, modelled) < criteria.geh
            }),
            flow_share: share(Criteria::flow_passes),
            either_share: Some(share(Criteria::count_passes)),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{LinkId, Reading, Side};

    #[test]
    fn a_summary_matches_figures_worked_by_hand() {
        // GEH 5 exactly, which fails, and GEH 0.
        let fit = FitSummary::of(&[(75.0, 125.0), (425.0, 425.0)], &Criteria::default()).unwrap();
        assert_eq!(fit.mean_geh, 2.5);
        assert_eq!(fit.geh_share, Check { value: 0.5, met: false });
        assert_eq!(fit.flow_share, Check { value: 1.0, met: true });
        assert!((fit.rmse_percent.unwrap() - 200f64.sqrt()).abs() < 1e-12);
    }

    #[test]
    fn a_count_passes_by_either_criterion() {
        // By its difference alone, by its GEH of 4.5 alone, by both, and by neither.
        let values = [(20.0, 110.0), (10_000.0, 10_450.0), (500.0, 510.0), (500.0, 700.0)];
        let fit = FitSummary::of(&values, &Criteria::default()).unwrap();
        assert_eq!(
            [fit.geh_share.value, fit.flow_share.value, fit.either_share.unwrap().value],
            [0.5, 0.5, 0.75]
        );
    }

    #[test]
    fn exactly_the_required_share_is_not_enough() {
        let values = [[(100.0, 100.0); 17].as_slice(), &[(100.0, 900.0); 3]].concat();
        let fit = FitSummary::of(&values, &Criteria::default()).unwrap();
        assert_eq!(fit.geh_share, Check { value: 0.85, met: false });
    }

    #[test]
    fn a_one_sided_count_that_is_met_has_no_miss() {
        let reading = Reading { side: Side::AtMost, ..Reading::new(500.0) };
        let counts = [Count::new("cap", vec![LinkId::new(0)], reading)];
        let rmse = |flow| FitSummary::of_counts(&counts, &[flow], &Criteria::default()).unwrap().rmse;
        assert_eq!([rmse(100.0), rmse(530.0)], [0.0, 30.0]);
    }

    #[test]
    fn no_counts_and_zero_counts_give_no_nan() {
        assert_eq!(FitSummary::of(&[], &Criteria::default()), None);
        assert_eq!(rmse_percent(&[]), None);
        let fit = FitSummary::of(&[(0.0, 0.0)], &Criteria::default()).unwrap();
        assert_eq!((fit.mean_geh, fit.rmse_percent), (0.0, None));
    }
}
