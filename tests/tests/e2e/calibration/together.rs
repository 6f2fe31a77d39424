//! A calibration with each of the other features.

use odlift_tests::{Scratch, assert_near};

use super::{CALIBRATE, FORKS, Forks, estimated, factors, findings, run, saved, validation_error};
use crate::backends::on_each_backend;
use crate::{flows, trips};

const TWO_PERIODS: &str = "periods: {am: {hours: 1}, pm: {hours: 1}}";

#[test]
fn every_backend_and_a_formula_find_the_same_factors() {
    let forks = Forks::miscoded_by(3.0);
    let expected = factors(&forks.calibrate(&["cost: {formula: free_flow_time + slope * flow}"])).concat();
    assert!(expected[0] > 1.05);
    for results in on_each_backend(&forks.calibration()) {
        assert_near(&factors(&results).concat(), &expected, 1e-3);
    }
}

#[test]
fn a_plugins_time_is_corrected_like_any_other() {
    let signals = Scratch::example("signals");
    let plain = run(signals.pipeline(), &["stages: [warm_start]"]);
    let rows: String = plain.flows().iter().map(|link| format!("{},1.5\n", link.link_id)).collect();
    signals.write("corrections.csv", format!("link_id,time_factor\n{rows}"));
    let results =
        run(signals.pipeline(), &[CALIBRATE[0], CALIBRATE[1], "network.corrections: corrections.csv"]);
    let unscaled = run(signals.pipeline(), &CALIBRATE);
    assert_near(&[results.summary().total_cost / unscaled.summary().total_cost], &[1.5], 0.01);
    assert!(results.summary().objective < results.summary().prior_objective);
}

#[test]
fn cells_keep_to_their_bounds() {
    let forks = Forks::miscoded_by(3.0);
    forks.write("prior.csv", "origin,destination,trips", |k| format!("o{k},d{k},800"));
    let results = forks.calibrate(&["prior.max_factor: 1.2"]);
    assert_near(&trips(&results), &[960.0; FORKS], 1e-6);
    assert!(factors(&results).iter().step_by(2).all(|[upper, lower]| upper > lower));
}

#[test]
fn trip_ends_speak_for_the_trips_that_no_count_sees() {
    let forks = Forks::miscoded_by(3.0);
    forks.0.append("links.csv", "lane,farm,mill,5,0.01,lane").append("prior.csv", "farm,mill,1000");
    forks.0.write("ends.csv", "zone,production,sd\nfarm,1200,1\n");
    let results = forks.calibrate(&["trip_ends: ends.csv"]);
    assert_near(&estimated(&results, "trip_ends"), &[1200.0], 2.0);
    assert_near(&estimated(&results, "counts"), &[500.0; 2 * FORKS], 15.0);
}

#[test]
fn a_count_of_one_period_or_class_corrects_the_other_too() {
    for (declared, column, [seen, unseen]) in
        [(TWO_PERIODS, "period", ["am", "pm"]), ("classes: {car: {}, van: {}}", "class", ["car", "van"])]
    {
        let forks = Forks::miscoded_by(0.0);
        let cells = |k| format!("o{k},d{k},1000,{seen}\no{k},d{k},1000,{unseen}");
        forks.write("prior.csv", &format!("origin,destination,trips,{column}"), cells);
        let counts = |k| format!("upper{k},{0},{seen}\nlower{k},{0},{seen}", [700, 350][k % 2]);
        forks.write("counts.csv", &format!("link_id,count,{column}"), counts);
        let matrix = saved(&forks.calibrate(&[declared]), "matrix.csv");
        let cell = |pair: &str| -> f64 {
            let row = matrix.lines().find(|row| row.starts_with(pair) && row.ends_with(unseen)).unwrap();
            row.split(',').nth(2).unwrap().parse().unwrap()
        };
        assert!(cell("o0,d0") > 1100.0 && cell("o1,d1") < 920.0, "{matrix}");
    }
}

#[test]
fn turning_counts_of_classes_over_a_day_correct_the_roads() {
    let forks = Forks::miscoded_by(3.0);
    let layers = ["600,car,am", "200,truck,am", "600,car,pm", "200,truck,pm"];
    forks.write("prior.csv", "origin,destination,trips,class,period", |k| {
        layers.map(|layer| format!("o{k},d{k},{layer}")).join("\n")
    });
    forks.write("counts.csv", "from_node,via_node,to_node,count,class", |k| {
        format!("o{k},u{k},d{k},600,car\no{k},l{k},d{k},600,car")
    });
    let declared = [TWO_PERIODS, "classes: {car: {}, truck: {pce: 2}}"];
    let results = forks.calibrate(&declared);
    assert_near(&estimated(&results, "counts"), &[600.0; 2 * FORKS], 25.0);
    assert!(findings(&results).blame.unwrap().roads > 0.9);
    assert_near(&flows(&forks.forecast(&results, &declared)), &flows(&results), 0.01);
}

/// The counts say only that a fork's roads take equally long. As coded, they take 15 minutes and 12 or 18.
#[test]
fn journey_times_set_the_factors_that_counts_cannot_see() {
    let (forks, truth) = (Forks::miscoded_by(3.0), [1.3, 0.8, 1.0]);
    forks.write("times.csv", "route,link_id,time", |k| {
        ["upper", "lower"].map(|road| format!("{road}{k},{road}{k},{}", 15.0 * truth[k % 3])).join("\n")
    });
    let expected: Vec<f64> =
        (0..FORKS).flat_map(|k| [15.0 / [12.0, 18.0][k % 2] * truth[k % 3], truth[k % 3]]).collect();
    let learned_sd = |keys: &[&str], tolerance| {
        let results = forks.calibrate(&[&["journey_times: times.csv"], keys].concat());
        assert_near(&factors(&results).concat(), &expected, tolerance);
        assert_near(&trips(&results), &[1000.0; FORKS], 15.0);
        findings(&results)
            .errors
            .iter()
            .find(|error| error.name == "journey_time_sd")
            .and_then(|error| error.sd)
    };
    assert!(learned_sd(&[], 0.15).is_some_and(|sd| sd <= 0.1));
    assert_eq!(learned_sd(&["objective.journey_times.relative_sd: 0.01"], 0.05), None);
}

#[test]
fn a_day_with_every_kind_of_observation_is_calibrated_with_its_uncertainty() {
    let day = Scratch::example("day");
    let results = run(day.pipeline(), &[CALIBRATE[0], CALIBRATE[1], "stages.uncertainty: {}"]);
    assert!(validation_error(&results) < validation_error(&run(day.pipeline(), &[])));
    assert!(results.summary().uncertainty.as_ref().unwrap().total.explained > Some(0.9));
}
