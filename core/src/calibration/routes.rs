//! What other routes could do to the observations.
//!
//! The exact derivative of a flow by a road's time sees only the routes in use, and without congestion it
//! is zero until one switches. So costs are blurred, and the derivative is that of a logit model: the
//! covariance, within each pair, of taking the road and of passing the count. A pair's choice is the sharper,
//! the less the blur makes its routes differ. A time that is observed has its own roads' factors in it directly,
//! and all roads' through the traffic that they divert.

use ndarray::Array2;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::SeedableRng;
use rand_distr::{Distribution, StandardNormal};

use super::dense::{Effects, Kernel};
use super::road_errors::RoadErrors;
use crate::equilibrium::{DRAWS, Draws, Equilibrium};
use crate::linear::LinearSolver;
use crate::objective::{ErrorKind, Residual};
use crate::portable::exp;
use crate::ragged::Ragged;
use crate::traffic::Measure;
use crate::{LinkId, Result, Watch};

/// The standard deviation of the logarithm of a road's blurred cost.
const BLUR: f64 = 0.3;
/// Routes are taken to differ by at least this share of the average road's time, so that no choice is
/// infinitely sharp.
const LEAST_DIFFERENCE: f64 = 0.1;

pub(super) struct Routes {
    /// B: what each of the roads' errors does to the observations.
    pub effects: Effects,
    /// The covariance of the observations if each trip chose its route by itself, each column from the
    /// diagonal down.
    choices: Vec<Vec<f64>>,
}

impl Routes {
    /// The routes near those of `equilibrium`. The time of a link that is `frozen` is taken as right. They
    /// are incomplete if `watch` stops the work.
    pub fn new(
        equilibrium: &Equilibrium,
        residuals: &[Residual],
        errors: &RoadErrors,
        frozen: &[bool],
        watch: Watch<'_>,
    ) -> Result<Self> {
        let (network, traffic, roads) = (equilibrium.network(), equilibrium.traffic(), &errors.roads);
        let on_measures: Ragged<_> =
            residuals.iter().map(|residual| residual.links.iter().copied()).collect();
        let observers = on_measures.transposed(equilibrium.flows().len());
        let times: Vec<_> = (0..traffic.periods.len()).map(|period| equilibrium.times(period)).collect();
        let free_time = |period: usize, link: LinkId| {
            if frozen.get(link.index()) == Some(&true) { 0.0 } else { times[period][link.index()] }
        };

        let mut random = ChaCha8Rng::seed_from_u64(0);
        let draw = || {
            let factor = |_| exp(BLUR * Distribution::<f64>::sample(&StandardNormal, &mut random));
            let factors: Vec<f64> = (0..roads.len()).map(factor).collect();
            network.links().map(|link| factors[roads.of(link)]).collect()
        };
        let (size, width) = (residuals.len(), errors.columns.len());
        let (mut effects, mut choices) =
            (vec![0.0_f32; size * width], Vec::from_iter((0..size).map(|first| vec![0.0; size - first])));
        let (mut passed, mut taken, is_plain) = (Vec::new(), Vec::<Stretch>::new(), traffic.is_plain());
        let mut timed = Vec::new();
        let is_link = |step: LinkId| step.index() < network.link_count();
        equilibrium.for_each_blurred_pair(draw, watch, |pair, steps| {
            let layer = equilibrium.demand().layer(pair);
            passed.clear();
            for &(step, draws) in steps {
                let of_layer = (!is_plain && is_link(step)).then(|| traffic.on_link(layer, step));
                let seen = [step].into_iter().chain(of_layer).flat_map(|measure| &observers[measure.index()]);
                passed.extend(seen.map(|&(row, factor)| (row, draws, factor)));
            }
            let (period, links) = (traffic.period_of(layer), steps.iter().filter(|(step, _)| is_link(*step)));
            let (trips, slopes) = (equilibrium.trips()[pair.index()], equilibrium.slopes_in(period));
            timed.clear();
            // How fast the routes' times close in on each other, as their traffic shifts.
            let mut feedback = 0.0;
            for &(link, draws) in links.clone().filter(|_| traffic.is_timed) {
                let (slope, seen) = (slopes[link.index()], &observers[traffic.time_of(period, link).index()]);
                timed.extend(
                    seen.iter().map(|&(row, factor)| (row, draws, factor * slope * traffic.pce(layer))),
                );
                feedback +=
                    covariance(draws, draws) * slope * traffic.vehicles(equilibrium.flows(), period, link);
            }
            if passed.is_empty() && timed.is_empty() {
                return;
            }
            taken.clear();
            for &(link, draws) in links {
                let road = roads.of(link);
                let (time, free_time) = (times[period][link.index()], free_time(period, link));
                match taken.last_mut() {
                    Some(last) if (last.road, last.draws) == (road, draws) => {
                        (last.time, last.free_time) = (last.time + time, last.free_time + free_time)
                    }
                    _ => taken.push(Stretch { road, draws, time, free_time }),
                }
            }
            let spread = taken
                .iter()
                .map(|stretch| covariance(stretch.draws, stretch.draws) * stretch.time.powi(2))
                .sum::<f64>();
            let sharpness = (BLUR * (spread.sqrt() + LEAST_DIFFERENCE * errors.mean_time)).recip();
            let mut divert = |row: usize, draws: Draws, weight: f64| {
                let effects = &mut effects[row * width..];
                for stretch in &taken {
                    effects[stretch.road] -=
                        (sharpness * weight * stretch.free_time * covariance(draws, stretch.draws)) as f32;
                }
            };
            // Without the feedback, a slower road could seem to shed so much traffic that it gets quicker.
            for &(row, draws, factor) in &timed {
                divert(row, draws, trips * factor / (1.0 + sharpness * feedback));
            }
            for &(row, draws, factor) in &passed {
                let weight = trips * factor;
                divert(row, draws, weight);
                for &(other, others, factor) in passed.iter().filter(|(other, ..)| *other >= row) {
                    choices[row][other - row] += weight * factor * covariance(draws, others);
                }
            }
        });
        for (row, residual) in residuals.iter().enumerate() {
            for &(measure, factor) in &residual.links {
                if let Measure::Time(period, link) = traffic.measure(measure) {
                    effects[row * width + roads.of(link)] += (factor * free_time(period, link)) as f32;
                }
            }
        }
        for row in effects.chunks_mut(width) {
            let by_road = row[..roads.len()].to_vec();
            for (effect, column) in row.iter_mut().zip(errors.columns.rows()) {
                *effect = column.iter().map(|&(road, weight)| weight * f64::from(by_road[road])).sum::<f64>()
                    as f32;
            }
        }
        let effects =
            Effects(Array2::from_shape_vec((size, width), effects).expect("a row for each residual"));
        Ok(Self { effects, choices })
    }

    /// The covariances that errors in the roads' times cause.
    pub fn road_kernels(
        &self,
        errors: &RoadErrors,
        solver: &dyn LinearSolver,
    ) -> Result<Vec<(ErrorKind, Kernel)>> {
        errors
            .kinds()
            .into_iter()
            .map(|(kind, columns)| Ok((kind, self.effects.kernel(columns, solver)?)))
            .collect()
    }

    /// The covariance of what no derivative foresees: routes that switch whole, in lumps of `mean_count` trips.
    pub fn detours(mut self, mean_count: f64) -> (ErrorKind, Kernel) {
        self.choices.iter_mut().flatten().for_each(|entry| *entry *= mean_count);
        (ErrorKind::Detours, Kernel::Full(self.choices))
    }
}

/// Links of one road that a pair takes in the same draws.
struct Stretch {
    road: usize,
    draws: Draws,
    time: f64,
    /// The part of that which is not frozen.
    free_time: f64,
}

/// The covariance of two things that happen in these draws.
#[inline]
fn covariance(one: Draws, other: Draws) -> f64 {
    let count = |draws: Draws| draws.count_ones() as i32;
    f64::from(DRAWS as i32 * count(one & other) - count(one) * count(other)) / (DRAWS * DRAWS) as f64
}
