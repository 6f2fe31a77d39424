//! A calibration that is stopped says what it did, and no more.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use odlift::{Event, Observer, Status};

use super::{Forks, factors, findings};
use crate::with;

/// Lets the network's correction take two steps, and then goes on for `patience` more polls.
struct Impatient {
    /// The steps that are left, once that stage has begun.
    steps: AtomicUsize,
    patience: AtomicUsize,
}

fn count_down(counter: &AtomicUsize) -> bool {
    counter.fetch_update(Relaxed, Relaxed, |left| left.checked_sub(1)).is_ok()
}

impl Observer for Impatient {
    fn notify(&self, event: Event<'_>) {
        match event {
            Event::Stage("calibrate_network") => self.steps.store(2, Relaxed),
            Event::Iteration(_) => _ = count_down(&self.steps),
            _ => {}
        }
    }

    fn interrupted(&self) -> bool {
        self.steps.load(Relaxed) == 0 && !count_down(&self.patience)
    }
}

/// The errors are learned again before the third step. A stop within that leaves nothing to score the roads by.
#[test]
fn roads_that_were_corrected_before_a_stop_are_counted() {
    let forks = Forks::miscoded_by(3.0);
    let mut was_unscored = false;
    for patience in 0..3 {
        let observer = Impatient { steps: usize::MAX.into(), patience: patience.into() };
        let results = forks.calibration().run_with(&observer).unwrap();
        assert_eq!(results.status(), Status::Interrupted);
        let roads = factors(&results).concat().into_iter().filter(|&factor| factor != 1.0).count();
        let corrections = findings(&results).corrections.as_ref().unwrap();
        let links = corrections.corrected_links;
        was_unscored |= corrections.roads_to_check.is_empty();
        assert!(roads > 0 && links == 2 * roads, "{links} links of {roads} roads after {patience} polls");
    }
    assert!(was_unscored, "no stop fell within the learning");
}

#[test]
fn starting_values_are_not_passed_off_as_learned() {
    let forks = Forks::miscoded_by(3.0);
    for (objective, steps, is_warned) in [
        ("learned", 0, true),
        ("learned", 1, false),
        ("[counts, structured_prior]", 0, true),
        ("[counts, structured_prior]", 1, false),
        ("[counts, prior]", 0, false),
    ] {
        let keys =
            [format!("objective: {objective}"), format!("stages.lifted_newton.max_iterations: {steps}")];
        let results = with(forks.estimation(), &[&keys[0], &keys[1]]).unwrap().run().unwrap();
        let warnings = &results.summary().warnings;
        let says_so = warnings.iter().any(|warning| warning.contains("nothing was learned"));
        assert_eq!(says_so, is_warned, "{keys:?}: {warnings:?}");
    }
}
