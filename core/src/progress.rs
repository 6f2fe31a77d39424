//! How a solver tells of its progress, learns that it should stop, and says why it did.

use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

/// Why a solver ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// The merit, or for an assignment the relative gap, is under its tolerance.
    Converged,
    /// At an equilibrium within its gap, the best step found gains less than the objective tolerance.
    Settled,
    /// The iterations ran out.
    IterationLimit,
    /// The time ran out.
    TimeLimit,
    /// The observer asked for a stop.
    Interrupted,
    /// The gap or the merit stopped falling above its tolerance.
    Stalled,
}

impl Status {
    /// Whether the solver finished its work, and did not stop short.
    pub fn is_finished(self) -> bool {
        matches!(self, Self::Converged | Self::Settled)
    }

    /// Internal to odlift: whether the user's patience ran out, so that nothing more should be solved.
    #[doc(hidden)]
    pub fn is_halted(self) -> bool {
        matches!(self, Self::Interrupted | Self::TimeLimit)
    }

    /// The name that output files use.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Converged => "converged",
            Self::Settled => "settled",
            Self::IterationLimit => "iteration_limit",
            Self::TimeLimit => "time_limit",
            Self::Interrupted => "interrupted",
            Self::Stalled => "stalled",
        }
    }
}

/// The state of an estimation after one iteration. Number 0 is the start.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Iteration {
    /// How many steps were taken.
    pub number: usize,
    /// The objective f.
    pub objective: f64,
    /// ½‖Φ‖², or what remains of it in the reduced method.
    pub merit: f64,
    /// The Euclidean length of the last change in trips.
    pub step: f64,
    /// The relative gap of the flows.
    pub relative_gap: f64,
}

impl Iteration {
    /// A record with these figures.
    pub fn new(number: usize, objective: f64, merit: f64, step: f64, relative_gap: f64) -> Self {
        Self { number, objective, merit, step, relative_gap }
    }
}

/// Something that happened during a run.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// The stage of this name began.
    Stage(&'a str),
    /// An assignment measured its gap.
    Gap {
        /// The relative gap now.
        relative_gap: f64,
        /// The gap at which the assignment ends.
        target: f64,
    },
    /// An estimation finished an iteration.
    Iteration(Iteration),
    /// Work of a known size advanced.
    Progress {
        /// The parts that are done.
        done: usize,
        /// The parts in all.
        total: usize,
    },
    /// Something that the user should know and need not act on.
    Note(&'a str),
    /// Something that the user should look into.
    Warning(&'a str),
}

/// Hears of a run's progress, and may stop it. `()` does neither.
pub trait Observer: Sync {
    /// Called as things happen. It should return quickly.
    fn notify(&self, _event: Event<'_>) {}

    /// Polled often. Once true, the run ends with the best result so far.
    fn interrupted(&self) -> bool {
        false
    }
}

impl Observer for () {}

/// An observer together with a deadline.
#[derive(Clone, Copy)]
pub struct Watch<'a> {
    observer: &'a dyn Observer,
    deadline: Option<Instant>,
}

impl<'a> Watch<'a> {
    /// Watches with no deadline.
    pub fn new(observer: &'a dyn Observer) -> Self {
        Self { observer, deadline: None }
    }

    /// Also stops once `limit` has passed from now.
    pub fn limited_to(self, limit: Option<Duration>) -> Self {
        let deadline = limit.and_then(|limit| Instant::now().checked_add(limit));
        Self { deadline: deadline.into_iter().chain(self.deadline).min(), ..self }
    }

    /// Tells the observer.
    pub fn notify(&self, event: Event<'_>) {
        self.observer.notify(event);
    }

    /// The reason to stop now, if there is one.
    pub fn stop(&self) -> Option<Status> {
        if self.observer.interrupted() {
            return Some(Status::Interrupted);
        }
        self.deadline.filter(|&deadline| Instant::now() >= deadline).map(|_| Status::TimeLimit)
    }
}

impl Default for Watch<'_> {
    fn default() -> Self {
        Self::new(&())
    }
}
