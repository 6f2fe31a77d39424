//! odlift from the pipeline to the files, through the library. The command's own tests are in `cli/tests`.

mod backends;
mod calibration;
mod controls;
mod costs;
mod docs;
mod formulas;
mod layers;
mod library;
mod loading;
mod output;
mod paper;
mod public_networks;
mod readings;
mod release;
mod review;
mod settings;
mod suites;
mod trust;
mod yaml;

use odlift::{ErrorKind, Pipeline, Results};

/// The trips of the matrix's cells, in order.
fn trips(results: &Results) -> Vec<f64> {
    results.matrix().unwrap().cells().map(|(_, _, trips)| trips).collect()
}

fn flows(results: &Results) -> Vec<f64> {
    results.flows().iter().map(|link| link.flow).collect()
}

/// `pipeline` with each key set to its YAML value.
fn changed(pipeline: Pipeline, settings: &[(&str, &str)]) -> odlift::Result<Pipeline> {
    settings.iter().try_fold(pipeline, |pipeline, (key, value)| pipeline.set_yaml(key, value))
}

/// The same for `lines` such as `prior.max_factor: 2`.
fn with(pipeline: Pipeline, lines: &[&str]) -> odlift::Result<Pipeline> {
    changed(pipeline, &Vec::from_iter(lines.iter().map(|line| line.split_once(": ").unwrap())))
}

/// The results of `pipeline`, which must neither be refused nor stop short.
#[track_caller]
fn finished(pipeline: odlift::Result<Pipeline>) -> Results {
    let results = pipeline.and_then(|pipeline| pipeline.run()).unwrap();
    assert!(results.status().is_finished(), "{:?}", results.status());
    results
}

/// The message with which `pipeline` is refused as bad input.
#[track_caller]
fn refusal(pipeline: odlift::Result<Pipeline>) -> String {
    let error = pipeline.and_then(|pipeline| pipeline.run()).map(|results| results.status()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Input, "{error}");
    error.to_string()
}
