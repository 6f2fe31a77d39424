//! The examples that have everything, with the other stages and terms.

use odlift_tests::Scratch;

use super::Saved;
use crate::changed;

const EXAMPLES: [&str; 2] = ["junctions", "day"];

fn run(example: &Scratch, keys: &[(&str, &str)]) -> Saved {
    Saved::of(changed(example.pipeline(), keys))
}

fn validation(saved: &Saved, matrix: &str) -> f64 {
    saved.summary()["validation"][matrix]["rmse"].as_f64().unwrap()
}

#[test]
fn the_examples_predict_unseen_counts_better_than_their_priors_without_a_warning() {
    for name in EXAMPLES {
        let saved = run(&Scratch::example(name), &[]);
        assert!(validation(&saved, "estimate") < 0.7 * validation(&saved, "prior"), "{name}");
        assert_eq!(saved.summary()["warnings"], serde_json::json!([]), "{name}");
    }
}

#[test]
fn bounds_a_learning_prior_cross_validation_and_uncertainty_work_with_layers() {
    for name in EXAMPLES {
        let example = Scratch::example(name);
        let keys = [
            ("prior", "{path: prior.csv, min_factor: 0.6, max_factor: 1.5}"),
            ("objective", "[counts: {loss: robust}, structured_prior]"),
            ("stages", "[cross_validate: {folds: 3}, warm_start, lifted_newton, uncertainty, report]"),
        ];
        let saved = run(&example, &keys);
        let left_out = |key: &str| saved.summary()["cross_validation"][key].as_f64().unwrap();
        assert!(left_out("estimate_rmse") < left_out("prior_rmse"), "{name}");
        let [before, after] =
            ["prior_sd", "sd"].map(|column| saved.column("cell_uncertainty.csv", column, &["truck"]));
        assert!(before.iter().zip(&after).all(|(before, after)| after <= before), "{name}");
        assert!(after.iter().sum::<f64>() < before.iter().sum::<f64>(), "{name}");
        let most = |trips: Vec<f64>| trips.into_iter().fold(0.0, f64::max);
        let [estimate, prior] = [(&saved, "matrix.csv"), (&Saved(example), "prior.csv")]
            .map(|(folder, table)| most(folder.column(table, "trips", &["truck"])));
        assert!(estimate <= 1.5 * prior, "{name}");
    }
}

#[test]
fn the_number_of_threads_changes_no_byte() {
    let example = Scratch::example("day");
    let [one, several] =
        [1, 3].map(|threads| Saved::of(Ok(example.pipeline().threads(threads))).0.tables(""));
    assert!(one == several);
}
