//! The terms whose errors a [calibration](crate::calibration) sizes from the counts.

mod counts;
mod geography;
mod gravity;
mod kinds;
mod patterns;
mod prior;
mod scaled;

pub use counts::LearnedCounts;
pub use kinds::Source;
pub(crate) use kinds::{ErrorKind, Sizes};
pub(crate) use patterns::{Patterns, Setting};
pub use prior::LearnedPrior;
pub(crate) use prior::PriorErrors;
pub(crate) use scaled::ScaledPatterns;

/// Internal: a term that a calibration learns.
#[non_exhaustive]
pub enum Learned<'a> {
    /// `learned_prior`.
    Prior(&'a mut LearnedPrior),
    /// `counts`, with `errors: learned`.
    Counts(&'a mut LearnedCounts),
    /// `journey_times`, without a `relative_sd`.
    Journeys(&'a mut super::JourneyTimes),
}
