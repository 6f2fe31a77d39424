//! The loop of an assignment: explore, measure the gap, and balance.

use std::sync::Arc;

use rayon::prelude::*;

use super::Equilibrium;
use super::round::{Assignment, Progress};
use crate::cost::LinkCosts;
use crate::objective::Point;
use crate::vectors::column;
use crate::{Error, Event, Result, Status, Watch};

/// The hardest public networks take under a hundred rounds to a gap of 1e-12.
const MOST_ROUNDS: usize = 2000;
/// A gap that sets no new low for this many rounds has met the rounding in the costs.
const PATIENCE: usize = 40;
/// The gap that new trips are taken to cause, until it is measured.
const MOVED_GAP: f64 = 1e-4;
/// Flows by class and turn are not to be trusted at a wider gap than this.
const LOOSEST_SHARED: f64 = 1e-5;

/// Says from the trips, the flows and the gap whether an assignment may end.
type IsEnough<'a> = &'a mut dyn FnMut(Point<'_>, f64) -> bool;

impl Equilibrium {
    /// Assigns `trips` until the gap is at most `relative_gap`, starting from the routes of the last call.
    /// However it ends, the flows carry all the trips, and the gap reported is theirs.
    pub fn solve(&mut self, trips: &[f64], relative_gap: f64, watch: Watch<'_>) -> Result<Status> {
        self.solve_until(trips, relative_gap, watch, None)
    }

    /// Like [`solve`](Self::solve), but has also converged once `is_enough` says so after a round.
    pub(crate) fn solve_until(
        &mut self,
        trips: &[f64],
        relative_gap: f64,
        watch: Watch<'_>,
        mut is_enough: Option<IsEnough<'_>>,
    ) -> Result<Status> {
        if trips.len() != self.trips.len() || !trips.iter().all(|&trips| trips >= 0.0 && trips.is_finite()) {
            return Err(Error::Invalid(
                "an assignment needs trips for each pair, finite and not negative".into(),
            ));
        }
        let last_gap = if self.trips == trips { self.relative_gap } else { relative_gap.max(MOVED_GAP) };
        self.trips.copy_from_slice(trips);
        self.load()?;
        let at_gap = |gap| Vec::from_iter(self.layout.traffic.periods.iter().map(|_| Progress::at_gap(gap)));
        let (mut unloaded, mut progress) = (at_gap(0.0), at_gap(last_gap));
        if self.shares.trees.iter().any(|tree| tree.choices.is_empty()) {
            self.in_each_period(&mut unloaded, |mut period, progress| period.explore(progress))?;
            self.load()?;
        }
        let (mut lowest, mut lowest_round, earlier) =
            (f64::INFINITY, 0, self.proportional.take().map(|shared| shared.flows.clone()));
        for round in 1.. {
            self.in_each_period(
                &mut progress,
                |mut period, own| if own.is_measured { Ok(()) } else { period.explore(own) },
            )?;
            self.relative_gap = progress.iter().map(|own| own.gap).fold(0.0, f64::max);
            watch.notify(Event::Gap { relative_gap: self.relative_gap, target: relative_gap });
            if self.relative_gap < lowest {
                (lowest, lowest_round) = (self.relative_gap, round);
            }
            let mut ending = (self.relative_gap <= relative_gap).then_some(Status::Converged);
            if let Some(is_enough) = &mut is_enough
                && ending.is_none()
                && (self.layout.is_plain || earlier.is_some())
            {
                let flows = self.provisional_flows(earlier.as_deref());
                let is_enough = is_enough(Point::new(trips, &flows), self.relative_gap);
                let is_trusted = self.layout.is_plain || self.relative_gap <= LOOSEST_SHARED;
                ending = (is_enough && is_trusted).then_some(Status::Converged);
            }
            let ending = (ending.or_else(|| watch.stop()))
                .or((round >= lowest_round + PATIENCE).then_some(Status::Stalled))
                .or((round == MOST_ROUNDS).then_some(Status::IterationLimit));
            if let Some(status) = ending {
                return self.share_out().map(|()| status);
            }
            self.in_each_period(&mut progress, |period, own| {
                if own.gap <= relative_gap { Ok(()) } else { period.balance(own, relative_gap, watch) }
            })?;
        }
        unreachable!("the last round ends the loop")
    }

    /// Takes other `costs` for the same network, and keeps the routes for the next [`solve`](Self::solve).
    pub fn set_costs(&mut self, costs: Arc<LinkCosts>) {
        for (links, period) in self.periods.iter_mut().zip(&self.layout.traffic.periods) {
            links.functions = period.functions(&costs);
        }
        (self.costs, self.relative_gap) = (costs, self.relative_gap.max(MOVED_GAP));
    }

    fn in_each_period(
        &mut self,
        progress: &mut [Progress],
        work: impl Fn(Assignment<'_>, &mut Progress) -> Result<()> + Sync,
    ) -> Result<()> {
        let (layout, demand, trips) = (&*self.layout, &*self.demand, &self.trips[..]);
        let mut periods: Vec<_> = self
            .periods
            .iter_mut()
            .map(|links| Assignment { layout, demand, trips, links, trees: Vec::new() })
            .collect();
        self.shares
            .trees
            .iter_mut()
            .for_each(|tree| periods[layout.traffic.period_of(tree.layer)].trees.push(tree));
        periods.iter_mut().for_each(|period| period.trees.sort_by_key(|tree| tree.layer));
        // Collected first, so that the fault that is reported does not depend on the threads.
        let outcomes: Vec<_> =
            periods.into_par_iter().zip(progress).map(|(period, own)| work(period, own)).collect();
        outcomes.into_iter().collect()
    }

    fn load(&mut self) -> Result<()> {
        if self.layout.is_plain {
            return Ok(self.periods[0].set_all(self.shares.load(column(&self.trips)).as_flattened())?);
        }
        let mut unused = Vec::from_iter(self.periods.iter().map(|_| Progress::default()));
        self.in_each_period(&mut unused, |mut period, _| period.load())
    }

    fn share_out(&mut self) -> Result<()> {
        if !self.layout.is_plain {
            self.proportional = Some(self.proportional()?);
        }
        Ok(())
    }
}
