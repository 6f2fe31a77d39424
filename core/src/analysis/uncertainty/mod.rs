//! Standard deviations from the linearised model, whose trips have the covariance
//! Σ = C − C Jᵀ S⁻¹ J C once the observations are known.
//!
//! Only S, of observations × observations, is ever dense. All else is applied a block of columns at a time.

mod posterior;
mod quantities;
mod suggest;
pub(super) mod tables;

use posterior::Posterior;
use quantities::Quantities;
pub use suggest::CountPlan;

use super::linearised::Linearised;
use super::{Deviation, Deviations, Estimate, Uncertainty, ratio};
use crate::vectors::dot;
use crate::{Demand, Error, Network, Result, Watch, memory};

impl Uncertainty {
    /// The uncertainty of `estimate`, in sum and in full. There is none if `watch` stops the work.
    pub fn new(
        estimate: Estimate<'_>,
        plan: CountPlan<'_>,
        watch: Watch<'_>,
    ) -> Result<Option<(Self, Deviations)>> {
        let Estimate { equilibrium, objective, bounds, solver } = estimate;
        let model = Linearised::new(equilibrium, objective, bounds)?
            .ok_or_else(|| Error::Unsupported(Self::NEEDS_PRIOR.into()))?;
        let posterior = Posterior::new(&model, solver)?;
        let quantities = Quantities::new(equilibrium, watch)?;
        let Some(before) = quantities.prior_variances(&model)? else { return Ok(None) };
        let Some(explained) = posterior.explained_variances(&quantities)? else { return Ok(None) };
        let after: Vec<f64> = before.iter().zip(explained).map(|(all, part)| (all - part).max(0.0)).collect();
        let Some(suggestions) = suggest::best_links(plan, &posterior, &quantities, &after)? else {
            return Ok(None);
        };

        let [before, after] = [&before, &after].map(|variances| quantities.split(variances));
        let deviation = |before: f64, after: f64| Deviation {
            prior_sd: (model.variance_scale * before).sqrt(),
            sd: (model.variance_scale * after).sqrt(),
            explained: ratio(before - after, before),
        };
        let each = |before: &[f64], after: &[f64]| -> Vec<_> {
            before.iter().zip(after).map(|(&before, &after)| deviation(before, after)).collect()
        };
        // Over those that are uncertain at all, so that unused links and empty zones flatter nothing.
        let typical = |before: &[f64], after: &[f64]| {
            let number = before.iter().filter(|&&variance| variance > 0.0).count().max(1) as f64;
            deviation(before.iter().sum::<f64>() / number, after.iter().sum::<f64>() / number)
        };
        let mut productions = each(before.trip_ends, after.trip_ends);
        let deviations = Deviations {
            total: deviation(before.total, after.total),
            cells: each(before.cells, after.cells),
            attractions: productions.split_off(productions.len() / 2),
            productions,
            flows: each(before.flows, after.flows),
        };
        let surprises = model.surprises();
        let misfit = dot(&surprises, &posterior.factor.solve_vector(&surprises)?);
        let summary = Self {
            assumptions: Self::ASSUMPTIONS.to_owned(),
            total: deviations.total,
            cells: typical(before.cells, after.cells),
            trip_ends: typical(before.trip_ends, after.trip_ends),
            flows: typical(before.flows, after.flows),
            variance_ratio: ratio(misfit, model.variance_scale * surprises.len() as f64),
            suggestions,
        };
        Ok(Some((summary, deviations)))
    }

    /// Why an objective without a whole prior has no uncertainty.
    pub const NEEDS_PRIOR: &str = "a cell with no prior weight has no finite standard deviation; list `prior` or \
        `structured_prior` in the objective, and give no cell a weight of 0";

    /// Refuses, before any of it is allocated, work that would not fit into `available_bytes`.
    pub fn check_size(
        network: &Network,
        demand: &Demand,
        observations: usize,
        suggestions: usize,
        available_bytes: Option<u64>,
    ) -> Result<()> {
        let values = (demand.pair_count() + network.link_count()) as f64;
        let columns = quantities::COLUMNS_HELD + suggestions.min(network.link_count());
        // S, its factor and a copy of that; the columns in work and one for each suggestion; the tables.
        let needed = 24.0 * (observations as f64).powi(2) + (8.0 * columns as f64 + 200.0) * values;
        let Some(shortage) = memory::shortage(needed, available_bytes) else { return Ok(()) };
        Err(Error::Unsupported(format!(
            "{} pairs, {observations} observations and {suggestions} suggestions need {shortage}; suggest fewer \
             counts, or remove the stage",
            demand.pair_count(),
        )))
    }
}
