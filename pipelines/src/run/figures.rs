//! The figures of the summary that any solution has.

use odlift_core::Count;
use odlift_core::analysis::{MatrixPair, fit_by_part, journey_fit, sector_changes};
use odlift_core::objective::ObjectiveTerm;

use super::{Run, Solution};
use crate::Result;
use crate::load::Provenance;
use crate::results::Results;
use crate::results::summary::{
    Change, FORMAT_VERSION, FitChange, FitSummary, ScreenlineFit, Summary, TermSummary,
};

impl Solution {
    /// Results with these figures, for the stages to add to.
    pub(crate) fn results(&self, run: &Run<'_>, provenance: Provenance, resolved: String) -> Result<Results> {
        let (problem, equilibrium, observations) =
            (run.problem, &self.equilibrium, &run.problem.observations);
        let matrices = MatrixPair { prior: &problem.prior.demand, estimate: equilibrium.trips() };
        let (flows, sets) =
            ([&self.prior_flows, equilibrium.flows()], [&observations.counts[..], &observations.validation]);
        let [classes, periods] = fit_by_part(&problem.traffic, matrices, sets, flows, run.criteria);
        let [journey_times, validation_times] = observations
            .journeys()
            .map(|(_, journeys)| journey_fit(journeys, &problem.traffic, flows, run.criteria));
        let objective = self.estimation.as_ref().map(|estimation| &estimation.objective);
        let last = self.estimation.as_ref().and_then(|estimation| estimation.iterations.last());
        let summary = Summary {
            format_version: FORMAT_VERSION,
            odlift_version: crate::VERSION.to_owned(),
            status: self.status,
            method: None,
            backend: problem.solver.name().to_owned(),
            objective: objective.map(|objective| objective.value(equilibrium.point())),
            prior_objective: objective.map(|objective| objective.value(self.prior_point())),
            iterations: last.map_or(0, |last| last.number),
            merit: last.map(|last| last.merit),
            relative_gap: equilibrium.relative_gap(),
            beckmann: equilibrium.beckmann().map_err(|error| problem.explain(error))?,
            total_cost: equilibrium.total_cost(),
            total_trips: problem.prior.demand.total(equilibrium.trips()),
            unreachable_trips: problem.prior.unreachable.iter().fold(0.0, |sum, cell| sum + cell.trips),
            counts: self.fit_change(run, &problem.observations.counts),
            validation: self.fit_change(run, &problem.observations.validation),
            screenlines: self.screenline_fit(run),
            classes,
            periods,
            journey_times,
            validation_times,
            sectors: observations
                .sectors
                .iter()
                .flat_map(|sectors| sector_changes(sectors, matrices, run.criteria))
                .collect(),
            terms: objective.iter().flat_map(|all| all.terms()).map(|term| self.term(&**term)).collect(),
            discounted_counts: Vec::new(),
            change: objective.map(|_| self.change(run)),
            diagnosis: None,
            calibration: self.estimation.as_ref().and_then(|done| Some(done.calibration.as_ref()?.summary())),
            cross_validation: None,
            trade_off: Vec::new(),
            uncertainty: None,
            assumptions: problem.assumptions(run.criteria.period_hours),
            warnings: Vec::new(),
            timings: Default::default(),
            inputs: provenance.inputs,
            plugins: provenance.plugins,
            fingerprint: provenance.fingerprint,
            files: Vec::new(),
        };
        let (shelf, files) = Default::default();
        Ok(Results { summary, resolved, shelf, files, protected: provenance.protected })
    }

    fn term(&self, term: &dyn ObjectiveTerm) -> TermSummary {
        TermSummary {
            name: term.name().to_owned(),
            prior: term.value(self.prior_point()),
            estimate: term.value(self.equilibrium.point()),
            learned: term.learned().into_iter().collect(),
        }
    }

    fn fit_change(&self, run: &Run<'_>, counts: &[Count]) -> Option<FitChange> {
        let flows = [&self.prior_flows, self.equilibrium.flows()];
        let [prior, estimate] = FitSummary::before_and_after(counts, flows, run.criteria)?;
        Some(FitChange { prior, estimate })
    }

    fn screenline_fit(&self, run: &Run<'_>) -> Option<ScreenlineFit> {
        let (lines, criteria) = (&run.problem.observations.screenlines, run.criteria);
        let passing = |flows| {
            let passes = |line: &&Count| {
                criteria.screenline_passes(line.reading.value, line.reading.judged(line.modelled(flows)))
            };
            lines.iter().filter(passes).count()
        };
        (!lines.is_empty()).then(|| ScreenlineFit {
            screenlines: lines.len(),
            prior_passing: passing(&self.prior_flows),
            estimate_passing: passing(self.equilibrium.flows()),
        })
    }

    fn change(&self, run: &Run<'_>) -> Change {
        let prior = &run.problem.prior;
        let matrices = MatrixPair { prior: &prior.demand, estimate: self.equilibrium.trips() };
        let bounds = (prior.bounds.lower(), prior.bounds.upper());
        let change = Change::new(matrices, self.distances.as_deref(), Some(bounds), run.criteria);
        let warning = if self.terms.is_learned() {
            change.warning_with("bound the cells with `prior.min_factor` and `prior.max_factor`")
        } else {
            change.warning()
        };
        if let Some(warning) = warning {
            run.journal.warn(&warning);
        }
        change
    }
}
