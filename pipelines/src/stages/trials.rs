//! What the stages that estimate again and again have in common.

use odlift_core::analysis::{Folds, Trial};
use odlift_core::{Count, Event, Observer};

use crate::Result;
use crate::plan::Checker;
use crate::run::{Run, Solution};
use crate::terms::Terms;
use crate::wording::counted;

/// Refuses too few `folds` under the key of this `stage`.
pub(super) fn check_folds(stage: &str, folds: usize, checker: &mut Checker<'_>) {
    if folds < 2 {
        checker.refuse(&format!("{stage}.folds"), &format!("must be 2 or more, not {folds}"));
    }
}

/// The run's counts in folds, with a warning if those are not as they were asked for.
pub(super) fn deal<'a>(run: &Run<'a>, folds: usize, seed: u64) -> Result<Folds<'a>> {
    let folds = Folds::deal(run.counts, &run.problem.network, folds, seed)?;
    folds.remark.iter().for_each(|remark| run.journal.warn(remark));
    Ok(folds)
}

/// A known number of estimations, whose progress is shown.
pub(super) struct Trials<'a> {
    run: &'a Run<'a>,
    total: usize,
    done: usize,
    unfinished: usize,
}

impl<'a> Trials<'a> {
    pub(super) fn start(run: &'a Run<'a>, total: usize) -> Self {
        run.journal.notify(Event::Progress { done: 0, total });
        Self { run, total, done: 0, unfinished: 0 }
    }

    pub(super) fn estimate(&mut self, start: &Solution, terms: &Terms, counts: &[Count]) -> Result<Solution> {
        let solution = self.run.estimate_again(start, terms, counts)?;
        self.done += 1;
        self.unfinished += usize::from(!solution.status.is_finished());
        self.run.journal.notify(Event::Progress { done: self.done, total: self.total });
        Ok(solution)
    }

    /// Estimates once without each of the `folds`, unless the run is interrupted.
    pub(super) fn leave_out(
        &mut self,
        start: &Solution,
        terms: &Terms,
        folds: &Folds<'_>,
    ) -> Result<Option<Trial>> {
        folds.try_out(terms.to_string(), |counts| {
            let solution = self.estimate(start, terms, counts)?;
            Ok((solution.equilibrium.flows().to_vec(), solution.status))
        })
    }

    /// Warns if any estimation of this `work` stopped short.
    pub(super) fn finish(self, work: &str) {
        if self.unfinished > 0 {
            self.run.journal.warn(&format!(
                "{} of the {work} stopped short, so its errors may be too high; raise the limits of `lifted_newton`",
                counted(self.unfinished, "estimation")
            ));
        }
    }
}
