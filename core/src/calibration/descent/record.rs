//! What a descent leaves behind: its iterations, its last equilibrium, and terms that know what it learned.

use super::Descent;
use crate::calibration::ErrorSize;
use crate::calibration::dense::Kernel;
use crate::calibration::observed::Observed;
use crate::objective::learned::ErrorKind;
use crate::{Event, Iteration, Result, Status};

impl Descent<'_, '_> {
    /// The prior itself may lie outside the bounds.
    pub(super) fn enter_bounds(&mut self) -> Result<()> {
        let trips = self.state.errors.trips(&self.state.prior, self.work.bounds);
        if trips != self.work.equilibrium.trips() {
            self.work.equilibrium.solve(&trips, self.work.options.relative_gap, self.work.watch)?;
        }
        Ok(())
    }

    /// Gives the counts their weights, for all that judges the result without a calibration at hand.
    pub(super) fn tell_terms(&mut self, observed: &Observed) {
        let (belief, mut whole) = (&self.state.belief, self.whole());
        whole.stated.clone_from(&observed.stated);
        let noise = whole.noise(belief.doubts_roads);
        let kinds = noise.kernels.iter().map(|&(kind, _)| kind).filter(|&kind| kind != ErrorKind::Journeys);
        let sizes = kinds.map(|kind| (kind, belief.sizes[kind])).collect();
        let variances = noise.variances(&belief.sizes);
        let mut own = whole.noise(false).variances(&belief.sizes);
        own.truncate(self.state.counted.len());
        let trust = belief.verdicts.iter().map(|verdict| verdict.trust);
        if let (_, Some(counts)) = self.work.objective.learned() {
            counts.set_learned(sizes, variances.into_iter().zip(trust));
        }
        if let Some(journeys) = self.work.objective.learned_journeys() {
            journeys.set_learned(belief.sizes[ErrorKind::Journeys]);
        }
        let (counted, mean) = (&self.state.counted, self.state.counted.mean());
        let size = |&(kind, kernel): &(ErrorKind, &Kernel)| {
            let (sum, counts) = counted.total(kernel.diagonal());
            let effect = (belief.sizes[kind] * sum / counts).sqrt() / mean;
            ErrorSize::new(
                kind,
                belief.sizes[kind],
                (counts > 0.0 && kind != ErrorKind::Journeys).then_some(effect),
            )
        };
        let mut kernels = belief.likelihood(&self.whole()).kernels;
        kernels.sort_by_key(|&(kind, _)| kind as usize);
        (self.state.sizes, self.state.counter_variances) = (kernels.iter().map(size).collect(), own);
    }

    /// `merit` is what the linear model still promises.
    fn measure(&mut self, number: usize, step: f64, merit: f64) -> Iteration {
        let [value, _] = self.state.errors.price(&self.variances(&self.acting_sizes()));
        let equilibrium = &*self.work.equilibrium;
        if let (Some(prior), _) = self.work.objective.learned() {
            (prior.sizes, prior.reached) =
                (self.state.belief.sizes, Some((equilibrium.trips().to_vec(), value)));
        }
        Iteration::new(
            number,
            self.work.objective.value(equilibrium.point()),
            merit,
            step,
            equilibrium.relative_gap(),
        )
    }

    pub(super) fn record(&mut self, step: f64, merit: f64) {
        let iteration = self.measure(self.state.iterations.len(), step, merit);
        self.state.iterations.push(iteration);
        self.work.watch.notify(Event::Iteration(iteration));
    }

    pub(super) fn record_start(&mut self, merit: f64) {
        if self.state.iterations.is_empty() {
            self.record(0.0, merit);
        }
    }

    /// Assigns the trips to an empty network. If that is stopped, the flows stay as they were.
    pub fn assign_afresh(&mut self) -> Result<()> {
        self.kernels = Default::default();
        if self.state.status.is_halted() {
            return Ok(());
        }
        let known = &mut *self.work.equilibrium;
        let mut fresh = known.emptied(known.costs().clone());
        match fresh.solve(known.trips(), self.work.options.relative_gap, self.work.watch)? {
            status if status.is_halted() => self.state.status = status,
            _ => *known = fresh,
        }
        Ok(())
    }

    /// Solves the last equilibrium to the full gap, and measures the last iteration there.
    pub fn finish(mut self) -> Result<()> {
        self.kernels = Default::default();
        let target = self.work.options.relative_gap;
        if !self.state.status.is_halted() && self.work.equilibrium.relative_gap() > target {
            let trips = self.work.equilibrium.trips().to_vec();
            let status = self.work.equilibrium.solve(&trips, target, self.work.watch)?;
            if status != Status::Converged {
                self.state.status = status;
            }
        }
        let known = self.state.iterations.pop();
        let mut last = self.measure(self.state.iterations.len(), 0.0, 0.0);
        // Before any model was made, the whole objective may be there to gain.
        (last.step, last.merit) = known.map_or((0.0, last.objective), |known| (known.step, known.merit));
        self.state.iterations.push(last);
        Ok(())
    }
}
