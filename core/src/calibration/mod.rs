//! Internal: asks of each miss whether the matrix, the network or the counter is wrong.
//!
//! A count's miss is the sum of independent errors of several kinds. Linearised,
//! each kind gives a covariance between the counts. Their sizes are those that make the misses likeliest, and
//! one solve then gives the likeliest error of every kind.
//!
//! 1. [`Calibration::of_matrix`] estimates the matrix alone. A miss that other routes could explain is noise.
//! 2. [`Calibration::correct_network`] also gives each road a time factor, if the counts speak for that.

mod broken;
mod corrections;
mod dense;
mod descent;
mod doubt;
mod factors;
mod findings;
mod hypotheses;
mod likelihood;
mod observed;
mod road_errors;
mod routes;
mod schedule;
mod step;
mod tangent;
mod unknowns;

use std::sync::Arc;
use std::time::Instant;

pub use corrections::{Corrections, RoadToCheck};
use descent::Descent;
pub use doubt::is_network_in_doubt;
pub use factors::FactorLimits;
use factors::TimeFactors;
pub use findings::{
    Blame, CalibrationSummary, CorrectionSummary, ErrorSize, SuspectLink, SuspectRoad, Witness,
};
use hypotheses::Belief;
use observed::Counted;
use road_errors::RoadErrors;
use unknowns::Unknowns;

pub use crate::objective::learned::Source as ErrorSource;

use crate::equilibrium::Equilibrium;
use crate::linear::LinearSolver;
use crate::newton::{Bounds, Options};
use crate::objective::learned::{PriorErrors, Setting, Sizes};
use crate::objective::{LearnedPrior, Objective, Weighting};
use crate::{Count, Error, Iteration, Network, PairId, Result, Status, Watch, memory};

/// Roads are corrected if twice the logarithm of the likelihood ratio is over this. Corrections would
/// harm a right network that has ties.
const LEAST_SUPPORT: f64 = 10.0;

/// What a calibration works on.
pub struct Work<'a> {
    /// Solved. It is left at the result.
    pub equilibrium: &'a mut Equilibrium,
    /// With the term `learned_prior`. Its terms are left with what was learned.
    pub objective: &'a mut Objective,
    /// The bounds on the trips.
    pub bounds: &'a Bounds,
    /// The limits and tolerances.
    pub options: &'a Options,
    /// The backend for dense work.
    pub solver: &'a dyn LinearSolver,
    /// Hears of each step, and may stop the work.
    pub watch: Watch<'a>,
}

/// The term `learned_prior`, centred on the demand of a solved `equilibrium`. The pairs in `own_weights` err
/// on their own, with those weights, unless the weight is 0.
pub fn learned_prior(equilibrium: &Equilibrium, own_weights: &[(PairId, f64)]) -> LearnedPrior {
    let (network, demand, traffic) = (equilibrium.network(), equilibrium.demand(), equilibrium.traffic());
    let (link_costs, pair_costs) =
        (equilibrium.link_costs(), &equilibrium.mean_over_routes(equilibrium.link_costs()));
    LearnedPrior::new(&Setting { network, demand, traffic, link_costs, pair_costs }, own_weights)
}

/// A calibration, as far as it has come.
pub struct Calibration {
    prior: Arc<PriorErrors>,
    /// What the prior's learned variances are divided by.
    strength: f64,
    counted: Counted,
    /// Whether anything is observed that could speak of the roads.
    sees_roads: bool,
    /// The limits on time and steps are for both parts together.
    started: Instant,
    steps: usize,
    errors: Unknowns,
    belief: Belief,
    /// Each count's variance, as far as its counter causes it.
    counter_variances: Vec<f64>,
    /// Twice the logarithm of the likelihood ratio of a network with errors to a right one, once that is known.
    support: Option<f64>,
    /// Where the misfit went, if there was any.
    blame: Option<Blame>,
    sizes: Vec<ErrorSize>,
    /// The start, then each step.
    pub iterations: Vec<Iteration>,
    /// Why the last work ended.
    pub status: Status,
}

impl Calibration {
    /// Estimates the matrix from the prior's equilibrium, and learns the sizes of all errors.
    pub fn of_matrix(work: Work<'_>) -> Result<Self> {
        let (Some(prior), counts) = work.objective.learned() else {
            return Err(Error::Unsupported("a calibration needs the term `learned_prior`".into()));
        };
        let counted = counts.map(|term| Counted::new(term)).unwrap_or_default();
        let mut calibration = Self {
            errors: Unknowns::none(&prior.errors),
            prior: prior.errors.clone(),
            strength: prior.strength,
            belief: Belief::trusting(Sizes::usual(), counted.len()),
            sees_roads: counted.len() > 0 || work.equilibrium.traffic().is_timed,
            started: Instant::now(),
            steps: 0,
            counted,
            counter_variances: Vec::new(),
            support: None,
            blame: None,
            sizes: Vec::new(),
            iterations: Vec::new(),
            status: Status::Settled,
        };
        let roads = RoadErrors::new(work.equilibrium)?;
        let mut descent = Descent::new(work, &mut calibration, &roads, None);
        descent.run(&schedule::MATRIX)?;
        descent.finish()?;
        Ok(calibration)
    }

    /// Whether the counts speak for errors in the roads' times.
    pub fn doubts_network(&self) -> bool {
        self.support.is_some_and(|support| support > LEAST_SUPPORT)
    }

    /// What was learned.
    pub fn summary(&self) -> CalibrationSummary {
        let (support, network_in_doubt) = (self.support, self.doubts_network());
        CalibrationSummary {
            support,
            network_in_doubt,
            blame: self.blame,
            errors: self.sizes.clone(),
            corrections: None,
        }
    }

    /// Estimates the roads' time factors together with the matrix, unless the network is not in doubt.
    ///
    /// Either way the last assignment starts from an empty network. Where equilibria are not unique, it then
    /// finds the one that anyone will who assigns the results.
    pub fn correct_network(&mut self, work: Work<'_>, limits: &FactorLimits) -> Result<Corrections> {
        let (given, is_in_doubt) = (work.equilibrium.costs().clone(), self.doubts_network());
        let roads = RoadErrors::new(work.equilibrium)?;
        let factors = TimeFactors::new(given.clone(), &roads, limits)?;
        self.errors.roads = vec![0.0; if is_in_doubt { roads.columns.len() } else { 0 }];
        let mut descent = Descent::new(work, self, &roads, Some(&factors));
        let mut corrections = Corrections::none(&given);
        if is_in_doubt {
            descent.run(&schedule::NETWORK)?;
            corrections = descent.corrections(&factors)?;
        }
        descent.assign_afresh()?;
        descent.finish()?;
        Ok(corrections)
    }

    /// The fitted counts, each with the weight that its counter was learned to deserve, and the rule that
    /// would weight one more. There are none if their errors were not learned.
    pub fn weighted_counts(&self) -> Option<(Vec<Count>, Weighting)> {
        self.counted.weighted(&self.counter_variances)
    }

    /// Refuses more `observations` than `available_bytes` can hold the covariances of.
    pub fn check_size(network: &Network, observations: usize, available_bytes: Option<u64>) -> Result<()> {
        // A dozen triangles and three squares of doubles; then the effects of roads and of patterns.
        let columns = (network.link_count() + 3 * network.zone_count() + 2000) as f64;
        let needed = observations as f64 * (72.0 * observations as f64 + 4.0 * columns);
        let Some(shortage) = memory::shortage(needed, available_bytes) else { return Ok(()) };
        Err(Error::Unsupported(format!(
            "learning the errors of {observations} observations needs {shortage}; use a larger machine, fewer \
             observations, or `structured_prior`"
        )))
    }
}
