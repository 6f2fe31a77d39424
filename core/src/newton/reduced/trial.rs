//! The assignment of a step that is being tried, which need only be exact enough to judge it.

use super::local::misses;
use crate::equilibrium::Equilibrium;
use crate::objective::{Point, Residual};
use crate::{Result, Watch};

/// No trial is judged on an equilibrium with a wider gap than this.
pub(crate) const LOOSEST_GAP: f64 = 1e-4;

/// The same gap pins the flows of one network far better than those of another. So between the `loosest_gap`
/// and the `full_gap`, a trial ends once its `residuals` have come to rest.
pub(crate) struct Trial<'a> {
    pub residuals: &'a [Residual],
    pub loosest_gap: f64,
    pub full_gap: f64,
    pub watch: Watch<'a>,
}

impl Trial<'_> {
    /// Assigns `trips` from the routes of `start`, unless the work is stopped meanwhile. `is_at_rest` gets the
    /// misses before and after a round, and the point that it reached.
    pub fn assign(
        &self,
        mut start: Equilibrium,
        trips: &[f64],
        is_at_rest: impl Fn(&[f64], &[f64], Point<'_>) -> bool,
    ) -> Result<Option<Equilibrium>> {
        let mut last = None;
        let mut is_enough = |point: Point<'_>, gap: f64| {
            let now = misses(self.residuals, point);
            let before = last.replace(now.clone());
            gap <= self.loosest_gap && before.is_some_and(|before| is_at_rest(&before, &now, point))
        };
        let status = start.solve_until(trips, self.full_gap, self.watch, Some(&mut is_enough))?;
        Ok((!status.is_halted()).then_some(start))
    }
}
