//! One Gauss–Newton step: the errors that the linearised observations make likeliest.
//!
//! They are Σ Jᵀ λ, for the prices λ = S⁻¹y. The kernels in S are those of the last learning, which are
//! dear to renew. So they only precondition conjugate gradients on the S of the present equilibrium.

use super::Blame;
use super::dense::Effects;
use super::likelihood::Likelihood;
use super::observed::Observed;
use super::tangent::Tangent;
use super::unknowns::Unknowns;
use crate::gradients::ConjugateGradients;
use crate::objective::learned::{Sizes, Source};
use crate::vectors::{add_scaled, dot, weighted_squares};
use crate::{Result, Watch};

/// The solve ends once it misses the observations by this share of their own variance, on average. Against
/// S, a miss of many times the stated deviation of a precise observation would pass for none.
const NEGLIGIBLE: f64 = 0.01;
const MOST_ITERATIONS: usize = 100;

pub(super) struct StepProblem<'a> {
    pub tangent: &'a Tangent<'a>,
    pub likelihood: &'a Likelihood<'a>,
    pub sizes: &'a Sizes,
    /// Σ.
    pub variances: &'a Unknowns,
    /// B, if the roads are among the unknowns.
    pub roads: Option<&'a Effects>,
}

impl StepProblem<'_> {
    /// λ.
    pub fn prices(&self, watch: Watch<'_>) -> Result<Vec<f64>> {
        let (factor, surprises) = (self.likelihood.factorise(self.sizes)?, self.likelihood.surprises);
        let rest = self.likelihood.only(|kind| kind.source() != Source::Matrix);
        let noise = self.likelihood.noise(self.roads.is_none()).variances(self.sizes);
        let is_missed =
            |residual: &[f64]| weighted_squares(residual, &noise) > NEGLIGIBLE * noise.len() as f64;
        let mut search = ConjugateGradients::new(factor.solve_vector(surprises)?, surprises.to_vec());
        for _ in 0..MOST_ITERATIONS {
            if !search.size.is_normal() || watch.stop().is_some() {
                break;
            }
            let errors = self.of_matrix(&search.direction).of_cells(self.tangent.prior);
            let mut product = rest.times(self.sizes, &search.direction);
            add_scaled(&mut product, 1.0, &self.tangent.times(&errors));
            search.advance(&product);
            if !is_missed(&search.residual) {
                break;
            }
            search.turn(factor.solve_vector(&search.residual)?);
        }
        Ok(search.solution)
    }

    /// The errors at these `prices`.
    pub fn errors(&self, prices: &[f64]) -> Unknowns {
        let roads = self.roads.map(|effects| scaled(effects.transposed_times(prices), &self.variances.roads));
        Unknowns { roads: roads.unwrap_or_default(), ..self.of_matrix(prices) }
    }

    fn of_matrix(&self, prices: &[f64]) -> Unknowns {
        let pulls = self.tangent.jacobian.transposed_times(prices);
        Unknowns {
            patterns: scaled(self.tangent.on_patterns(&pulls), &self.variances.patterns),
            cells: scaled(scaled(pulls, &self.tangent.scales), &self.variances.cells),
            roads: Vec::new(),
        }
    }

    /// The surprises at the first `counts` rows are a sum of a part from each source. A source's share is
    /// the projection of its part on that sum. A bound that is met is no miss, and nobody is blamed for it.
    pub fn blame(&self, prices: &[f64], observed: &Observed, counts: usize) -> Option<Blame> {
        let surprise = |row: usize| if observed.is_met(row) { 0.0 } else { self.likelihood.surprises[row] };
        let surprises = &Vec::from_iter((0..counts).map(surprise));
        let share = |source: Source| {
            let mut part = self.likelihood.only(|kind| kind.source() == source);
            if source != Source::Counters {
                part.stated.fill(0.0);
            }
            dot(&part.times(self.sizes, prices), surprises) / dot(surprises, surprises)
        };
        let (roads, counters) = (share(Source::Roads), share(Source::Counters));
        let shares = [1.0 - roads - counters, roads, counters].map(|share| share.max(0.0));
        let [matrix, roads, counters] = shares.map(|share| share / shares.iter().sum::<f64>());
        (matrix + roads + counters).is_finite().then_some(Blame { matrix, roads, counters })
    }
}

fn scaled(mut values: Vec<f64>, factors: &[f64]) -> Vec<f64> {
    values.iter_mut().zip(factors).for_each(|(value, factor)| *value *= factor);
    values
}
