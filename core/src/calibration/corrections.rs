//! Each link's time factor, how sure the counts are of it, and the roads that are most worth a look.

use ndarray::Axis;
use rayon::prelude::*;

use super::dense::Effects;
use super::likelihood::Explanation;
use super::road_errors::RoadErrors;
use crate::cost::LinkCosts;
use crate::portable::ln;
use crate::{Count, LinkId, Result};

/// More than anyone will go through.
const MOST_ROADS: usize = 30;
/// A road with a lower score has only taken its small share of some miss.
const LEAST_SCORE: f64 = 0.5;
const MOST_WITNESSES: usize = 3;
/// A count is named if it has this share of the pull of the count that has most.
const LEAST_PULL: f64 = 0.2;

/// What a calibration made of the network.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Corrections {
    /// By link: what its time function is multiplied by, with any factor that it was given.
    pub time_factors: Vec<f64>,
    /// By link: this calibration's part of that.
    pub changes: Vec<f64>,
    /// By link: the size of the logarithm of that, over its standard deviation given the counts.
    pub scores: Vec<f64>,
    /// The surest first.
    pub roads_to_check: Vec<RoadToCheck>,
}

/// A road whose time the counts call into doubt.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RoadToCheck {
    /// Its links that were corrected, in both directions.
    pub links: Vec<LinkId>,
    /// The counts that pull most towards its factor, the strongest first.
    pub witnesses: Vec<Count>,
}

impl Corrections {
    /// Those that leave `costs` as they are.
    pub fn none(costs: &LinkCosts) -> Self {
        Self::between(costs, costs)
    }

    /// Those that turn the `given` costs into these `costs`, with nothing known to speak for them.
    pub(super) fn between(given: &LinkCosts, costs: &LinkCosts) -> Self {
        let time_factors = costs.time_factors().to_vec();
        Self {
            changes: time_factors.iter().zip(given.time_factors()).map(|(now, given)| now / given).collect(),
            scores: vec![0.0; time_factors.len()],
            time_factors,
            roads_to_check: Vec::new(),
        }
    }
}

/// The linear model of the last step.
pub(super) struct Testimony<'a> {
    pub roads: &'a RoadErrors,
    /// B.
    pub effects: &'a Effects,
    /// Of the roads' errors, before any count is seen.
    pub variances: &'a [f64],
    pub explanation: &'a Explanation,
}

impl Testimony<'_> {
    /// What turned the `given` costs into these `costs`. The first observations are `counts`.
    pub fn corrections(&self, costs: &LinkCosts, given: &LinkCosts, counts: &[Count]) -> Result<Corrections> {
        let (deviations, roads) = (self.deviations()?, &self.roads.roads);
        let unscored = Corrections::between(given, costs);
        let log = |link: LinkId| ln(unscored.changes[link.index()]);
        let scores: Vec<f64> =
            costs.network().links().map(|link| log(link).abs() / deviations[roads.of(link)]).collect();
        let corrected = |road: usize| {
            roads.links()[road].iter().copied().filter(|link| scores[link.index()] >= LEAST_SCORE)
        };
        let mut ranked: Vec<_> =
            (0..roads.len()).filter_map(|road| Some((road, corrected(road).next()?))).collect();
        ranked.sort_by(|(_, a), (_, b)| scores[b.index()].total_cmp(&scores[a.index()]));
        let to_check = |&(road, first): &(usize, LinkId)| RoadToCheck {
            links: corrected(road).collect(),
            witnesses: self.witnesses(road, log(first).signum(), counts),
        };
        let roads_to_check = ranked.iter().map(to_check).take(MOST_ROADS).collect();
        Ok(Corrections { scores, roads_to_check, ..unscored })
    }

    /// Of the logarithm of each road's factor. An error of variance θ and effect b keeps θ − θ² bᵀS⁻¹b.
    fn deviations(&self) -> Result<Vec<f64>> {
        let information = |errors| {
            let effects = self.effects.panel(errors);
            Ok((&self.explanation.factor.solve(effects.view())? * &effects).sum_axis(Axis(0)).to_vec())
        };
        let panels: Vec<_> = Effects::panels(0..self.variances.len()).collect();
        let information = panels.into_par_iter().map(information).collect::<Result<Vec<_>>>()?.concat();
        let mut variances = vec![0.0; self.roads.roads.len()];
        for ((column, &prior), information) in self.roads.columns.rows().zip(self.variances).zip(information)
        {
            let left = prior * (1.0 - prior * information).max(f64::EPSILON);
            column.iter().for_each(|&(road, weight)| variances[road] += weight * weight * left);
        }
        Ok(variances.into_iter().map(f64::sqrt).collect())
    }

    /// The counts that pull the time of `road` in this `direction`.
    fn witnesses(&self, road: usize, direction: f64, counts: &[Count]) -> Vec<Count> {
        let pull = |count: usize| {
            direction * f64::from(self.effects.row(count)[road]) * self.explanation.prices[count]
        };
        let mut rows: Vec<usize> = (0..counts.len()).filter(|&count| pull(count) > 0.0).collect();
        rows.sort_by(|&a, &b| pull(b).total_cmp(&pull(a)));
        let strong =
            rows.iter().take(MOST_WITNESSES).filter(|&&count| pull(count) >= LEAST_PULL * pull(rows[0]));
        strong.map(|&count| counts[count].clone()).collect()
    }
}
