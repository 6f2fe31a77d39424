//! Finds the multipliers under which a logit choice at every fork gives the links their loads.
//!
//! They minimise a convex function whose gradient is the loads' shortfall, and whose Hessian is S: the covariance
//! of link use within each pair, summed over its PCE. S has the small rank of the cycles, so only that many
//! *pivots* need a multiplier. The other loads follow from theirs.

use super::Forks;
use crate::LinkId;
use crate::equilibrium::independent::keep_independent;
use crate::equilibrium::rerouting::gram;
use crate::equilibrium::sparse_cholesky::SparseCholesky;
use crate::linear::Breakdown;
use crate::ragged::{Ragged, SparseSum};
use crate::vectors::{add_scaled, dot};

/// A way that must end empty loses a factor of e in each step, so this is enough for any tolerance.
const MOST_STEPS: usize = 200;
const MOST_HALVINGS: usize = 30;
/// About the most that a step changes a multiplier. A nearly empty way has no curvature to hold it back.
const REACH: f64 = 4.0;
/// Added to the unit diagonal, for pivots that only a nearly empty way tells apart.
const RIDGE: f64 = 1e-12;
/// An entry of a way's difference from the others that is under this is rounding.
const NEGLIGIBLE: f64 = 1e-13;

/// Sets the shares of `forks`, and returns the flow on every item. `direct` is what the trees put on each.
pub(super) fn maximise(
    forks: &mut Forks,
    direct: &[[f64; 1]],
    loads: &[f64],
    slopes: &[f64],
    tolerance: f64,
) -> Result<Vec<[f64; 1]>, Breakdown> {
    let pivots = Pivots::new(forks, keep_independent(&mut forks.cycles(|_, _| true), slopes));
    let traffic = forks.traffic.clone();
    let try_out = |forks: &mut Forks, multipliers: &[f64]| {
        let mut costs = vec![[0.0]; traffic.measure_count()];
        traffic.spread(&pivots.scatter(multipliers.as_chunks().0), |_| 1.0, &mut costs);
        forks.choose(costs.into_flattened());
        let mut flows = direct.to_vec();
        forks.distribute(&mut flows);
        let made = traffic.loads(&flows);
        let excess: Vec<f64> =
            pivots.loads.iter().map(|load| made[load.index()][0] - loads[load.index()]).collect();
        (flows, excess)
    };
    let mut multipliers = vec![0.0; pivots.loads.len()];
    let (mut flows, mut excess) = try_out(forks, &multipliers);
    for _ in 0..MOST_STEPS {
        if excess.iter().all(|excess| excess.abs() <= tolerance) {
            break;
        }
        let damping: Vec<f64> = excess.iter().map(|excess| excess.abs() / REACH).collect();
        let covariance =
            pivots.covariance(forks, flows[traffic.measure_count()..].as_flattened(), &damping)?;
        let mut step = covariance.solve(excess.as_chunks::<1>().0).into_flattened();
        let (before, start) = (excess.clone(), multipliers.clone());
        for _ in 0..MOST_HALVINGS {
            multipliers.clone_from(&start);
            add_scaled(&mut multipliers, 1.0, &step);
            (flows, excess) = try_out(forks, &multipliers);
            // The function's own values are lost in rounding long before its slope along the step is.
            if dot(&step, &excess) >= -0.5 * dot(&step, &before) {
                break;
            }
            step.iter_mut().for_each(|step| *step /= 2.0);
        }
    }
    Ok(flows)
}

/// The loads that have multipliers.
pub(super) struct Pivots {
    pub loads: Vec<LinkId>,
    load_count: usize,
    /// Of each way, the pivots by their number, and past them the forks by theirs.
    ways: Ragged<LinkId>,
}

impl Pivots {
    pub fn new(forks: &Forks, loads: Vec<LinkId>) -> Self {
        let load_count = forks.traffic.periods.len() * forks.traffic.link_count();
        let mut numbers = vec![None; load_count];
        loads.iter().enumerate().for_each(|(number, load)| numbers[load.index()] = Some(number));
        let number = |&item: &LinkId| match forks.fork_of(item) {
            Some(fork) => Some(loads.len() + fork),
            None => numbers[forks.traffic.load_of(item)?.index()],
        };
        let ways = forks.ways.rows().map(|way| way.iter().filter_map(number).map(LinkId::new)).collect();
        Self { loads, load_count, ways }
    }

    /// A value for each load: these at the pivots, and 0 elsewhere.
    pub fn scatter<const N: usize>(&self, values: &[[f64; N]]) -> Vec<[f64; N]> {
        let mut all = vec![[0.0; N]; self.load_count];
        self.loads.iter().zip(values).for_each(|(load, value)| all[load.index()] = *value);
        all
    }

    /// S on the pivots plus the diagonal `damping`, for these vehicles `passing` each fork.
    pub fn covariance(
        &self,
        forks: &Forks,
        passing: &[f64],
        damping: &[f64],
    ) -> Result<Covariance, Breakdown> {
        let size = self.loads.len();
        let mut means: Ragged<_> = (0..size).map(|pivot| [(LinkId::new(pivot), 1.0)]).collect();
        let (mut differences, mut weights, mut sum) = (Ragged::default(), Vec::new(), SparseSum::new(size));
        let (mut mean, mut own) = (Vec::new(), Vec::new());
        for (fork, ways) in forks.iter() {
            // Each way is held against the mean of those before it, which makes the terms independent.
            let mut before = 0.0;
            mean.clear();
            for (way, share) in ways.map(|way| (way, forks.shares[way])).filter(|&(_, share)| share > 0.0) {
                self.ways[way].iter().for_each(|item| sum.add(&means[item.index()], 1.0));
                sum.add(&mean, -1.0);
                own.clear();
                own.extend(sum.take().filter(|(_, entry)| entry.abs() > NEGLIGIBLE));
                if before > 0.0 {
                    differences.push(own.iter().copied());
                    weights.push(passing[fork] * forks.pce(fork) * before * share / (before + share));
                }
                before += share;
                sum.add(&mean, 1.0);
                sum.add(&own, share / before);
                mean.clear();
                mean.extend(sum.take());
            }
            means.push(mean.iter().copied());
        }
        let by_pivot = differences.transposed(size);
        let scale = |(row, damping): (&[(usize, f64)], &f64)| {
            let diagonal =
                row.iter().fold(*damping, |sum, &(term, entry)| sum + weights[term] * entry * entry);
            if diagonal.is_normal() { diagonal.sqrt().recip() } else { 0.0 }
        };
        let scales: Vec<f64> = by_pivot.rows().zip(damping).map(scale).collect();
        let scaled = by_pivot
            .rows()
            .zip(&scales)
            .map(|(row, scale)| row.iter().map(move |&(term, entry)| (LinkId::new(term), entry * scale)));
        let triangle = gram(&scaled.collect(), &weights);
        let with_unit_diagonal = triangle.rows().enumerate().map(|(pivot, row)| {
            row.iter().map(move |&(other, entry)| (other, if other == pivot { 1.0 } else { entry }))
        });
        Ok(Covariance { factor: SparseCholesky::new(&with_unit_diagonal.collect(), RIDGE)?, scales })
    }
}

/// S on the pivots, factorised.
pub(super) struct Covariance {
    factor: SparseCholesky,
    /// What gives it a unit diagonal.
    scales: Vec<f64>,
}

impl Covariance {
    pub fn solve<const N: usize>(&self, right: &[[f64; N]]) -> Vec<[f64; N]> {
        let scaled = |values: &[[f64; N]]| -> Vec<_> {
            values.iter().zip(&self.scales).map(|(lanes, scale)| lanes.map(|value| value * scale)).collect()
        };
        scaled(&self.factor.solve(&scaled(right)))
    }
}
