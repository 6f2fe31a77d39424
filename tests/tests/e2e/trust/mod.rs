//! Whether the controls improve a matrix, and whether what a run says of its errors can be believed.

mod coverage;
mod cross_validation;
mod diagnosis;
pub mod synthetic;
mod terms;
mod uncertainty;

use std::sync::OnceLock;

use odlift::{Event, Observer, Pipeline, Results};
use odlift_tests::data;

use crate::{changed, finished};

/// The results of `pipeline` with each key set to its YAML value. The run must finish.
#[track_caller]
fn run(pipeline: &Pipeline, settings: &[(&str, &str)]) -> Results {
    finished(changed(pipeline.clone(), settings))
}

/// The public case `name`, without the report.
fn case(name: &str) -> Option<Pipeline> {
    let pipeline = Pipeline::from_path(data(&format!("cases/{name}/pipeline.yaml"))?).unwrap();
    Some(pipeline.set_yaml("stages", "[warm_start, lifted_newton]").unwrap())
}

/// Interrupts a run as soon as the stage of this name begins.
struct StopAt(&'static str, OnceLock<()>);

impl Observer for StopAt {
    fn notify(&self, event: Event<'_>) {
        if matches!(event, Event::Stage(name) if name == self.0) {
            self.1.get_or_init(|| ());
        }
    }

    fn interrupted(&self) -> bool {
        self.1.get().is_some()
    }
}
