//! Whether the misses of an estimation that took the network as right call it into doubt.

use super::hypotheses::{Belief, Inquiry};
use super::likelihood::Likelihood;
use super::observed::{Counted, Observed};
use super::road_errors::RoadErrors;
use super::routes::Routes;
use super::schedule::MATRIX;
use super::tangent::Tangent;
use super::{LEAST_SUPPORT, learned_prior};
use crate::equilibrium::Equilibrium;
use crate::linear::LinearSolver;
use crate::newton::reduced::jacobian::Jacobian;
use crate::objective::learned::Sizes;
use crate::vectors::{add_scaled, difference};
use crate::{Count, Result, Side, Watch};

/// Fewer counts than this seldom tell.
const LEAST_COUNTS: usize = 20;
/// More would only make the test slow.
const MOST_COUNTS: usize = 400;
/// On a right network an estimation leaves less than this of each count's squared miss over its value, so
/// the test is not worth its time.
const WELL_FITTED: f64 = 1.0;

/// Whether `counts` speak for errors in the roads' times, by a calibration's test. `equilibrium` is that of
/// a matrix that was fitted to them.
pub fn is_network_in_doubt(
    equilibrium: &Equilibrium,
    counts: &[Count],
    solver: &dyn LinearSolver,
    watch: Watch<'_>,
) -> Result<bool> {
    let counts: Vec<_> = counts
        .iter()
        .filter(|count| count.reading.side == Side::Both && count.reading.has_weight())
        .collect();
    let misfit = |count: &&Count| {
        (count.modelled(equilibrium.flows()) - count.reading.value).powi(2) / count.reading.value.max(1.0)
    };
    if counts.len() < LEAST_COUNTS
        || counts.iter().map(misfit).sum::<f64>() < WELL_FITTED * counts.len() as f64
    {
        return Ok(false);
    }
    let size = counts.len().min(MOST_COUNTS);
    let sample = (0..size).map(|index| counts[index * counts.len() / size].clone());
    let counted = Counted { counts: sample.collect(), is_robust: true };
    let observed = Observed::of_counts(&counted, equilibrium.point());

    let (demand, prior) = (equilibrium.demand(), learned_prior(equilibrium, &[]).errors);
    let mut jacobian = Jacobian::new(equilibrium, &observed.residuals)?;
    let (rerouted, friction) = MATRIX.smoothing(0);
    jacobian.sensitivities.smooth(rerouted, friction)?;
    let mut surprises = jacobian.times(&difference(equilibrium.trips(), demand.trips()));
    add_scaled(&mut surprises, 1.0, &observed.shortfalls);

    let roads = RoadErrors::new(equilibrium)?;
    let routes = Routes::new(equilibrium, &observed.residuals, &roads, &[], watch)?;
    let mut kernels = routes.road_kernels(&roads, solver)?;
    kernels.push(routes.detours(counted.mean()));
    kernels
        .extend(Tangent { prior: &prior, jacobian, scales: demand.trips().to_vec() }.kernels(solver, watch)?);
    kernels.extend(observed.own_kernels(&counted));
    if watch.stop().is_some() {
        return Ok(false);
    }
    let whole = Likelihood::new(&kernels, observed.stated.clone(), &surprises, solver, watch);
    let (_, support) = Inquiry { whole: &whole, counted: &counted }
        .compare(Belief::trusting(Sizes::usual(), counted.len()), false)?;
    Ok(support > LEAST_SUPPORT && watch.stop().is_none())
}
