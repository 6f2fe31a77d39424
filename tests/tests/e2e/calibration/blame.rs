//! One kind of fault at a time, with its known answer.

use odlift_tests::{Scratch, assert_mentions, assert_near};

use super::{CALIBRATE, FORKS, Forks, estimated, factors, findings, run, validation_error};
use crate::{refusal, trips, with};

#[test]
fn miscoded_roads_are_corrected_and_the_matrix_stays() {
    let results = Forks::miscoded_by(3.0).calibrate(&[]);
    assert_near(&trips(&results), &[1000.0; FORKS], 10.0);
    assert_near(&estimated(&results, "counts"), &[500.0; 2 * FORKS], 15.0);
    // With 500 on each, the lower road takes 15 minutes as coded, and the upper 12 or 18.
    let ratios: Vec<f64> = factors(&results).iter().map(|[upper, lower]| upper / lower).collect();
    assert_near(&ratios, &[15.0 / 12.0, 15.0 / 18.0].repeat(FORKS / 2), 0.03);
    let uncorrected: Vec<f64> = results.fit().iter().map(|row| row.uncorrected.unwrap()).collect();
    assert_near(&uncorrected, &[650.0, 350.0, 350.0, 650.0].repeat(FORKS / 2), 10.0);

    assert!(findings(&results).blame.unwrap().roads > 0.9);
    let roads = &findings(&results).corrections.as_ref().unwrap().roads_to_check;
    let fork = |name: &str| name.trim_start_matches(|letter: char| !letter.is_ascii_digit()).to_owned();
    assert!(roads.len() >= FORKS && roads.is_sorted_by(|a, b| a.score >= b.score));
    assert!(roads.iter().all(|road| fork(&road.counts[0].id) == fork(&road.links[0].link_id)));
}

#[test]
fn a_wrong_matrix_is_corrected_and_the_roads_stay() {
    let forks = Forks::miscoded_by(0.0);
    forks.write("prior.csv", "origin,destination,trips", |k| format!("o{k},d{k},{}", 700 + 50 * k));
    let results = forks.calibrate(&[]);
    assert_near(&trips(&results), &[1000.0; FORKS], 10.0);
    assert_eq!(factors(&results), [[1.0; 2]; FORKS]);
    assert!(findings(&results).blame.unwrap().matrix > 0.9);
}

#[test]
fn a_bound_that_is_met_changes_nothing_and_is_no_misfit() {
    let forks = Forks::miscoded_by(3.0);
    let unbounded = forks.calibrate(&[]);
    let counts = |k| format!("upper{k},500,false\nlower{k},500,false\nupper_end{k},99999,true");
    forks.write("counts.csv", "link_id,count,upper_bound_flag", counts);
    let bounded = forks.calibrate(&[]);
    assert_near(&factors(&bounded).concat(), &factors(&unbounded).concat(), 0.01);
    assert!(findings(&bounded).blame.unwrap().roads > 0.9, "{:?}", findings(&bounded).blame);
    assert_eq!(bounded.summary().warnings, unbounded.summary().warnings);
}

#[test]
fn a_broken_counter_loses_its_say() {
    let city = Scratch::example("city");
    let calibrate = || run(city.pipeline(), &CALIBRATE);
    let sound = calibrate();
    city.write("counts.csv", city.read("counts.csv").replace("C66-WB,5,1062", "C66-WB,5,320"));
    let broken = calibrate();
    assert!(broken.summary().discounted_counts.iter().any(|count| count.id == "C66-WB"));
    assert!(validation_error(&broken) < 1.1 * validation_error(&sound));
    assert!(!findings(&sound).network_in_doubt && !findings(&broken).network_in_doubt);
}

#[test]
fn a_run_that_takes_a_miscoded_network_as_right_names_calibrate() {
    let warnings =
        |minutes, keys| run(Forks::miscoded_by(minutes).estimation(), keys).summary().warnings.concat();
    assert_mentions(&warnings(3.0, &[]), &["blames the matrix", "`odlift calibrate`"]);
    assert_mentions(&warnings(3.0, &["objective: learned"]), &["taken as noise", "`calibrate_network`"]);
    assert_eq!(warnings(0.0, &[]), "");
}

#[test]
fn factors_keep_to_their_limits_and_frozen_links_to_their_times() {
    let results = Forks::miscoded_by(3.0).calibrate(&[
        "stages.calibrate_network: {min_factor: 0.9, max_factor: 1.1, frozen_link_types: [lower]}",
        "stages.calibrate_network.frozen_links: [{link_id: upper0}, {from_node: o1, to_node: u1}]",
    ]);
    let (upper, lower): (Vec<_>, Vec<_>) = factors(&results).into_iter().map(Into::into).unzip();
    assert_eq!(lower, [1.0; FORKS]);
    assert_near(&upper, &[vec![1.0; 2], [1.1, 0.9].repeat(FORKS / 2 - 1)].concat(), 1e-9);
}

#[test]
fn senseless_settings_are_refused_by_name() {
    let forks = Forks::miscoded_by(3.0);
    for (key, parts) in [
        ("objective: [counts, prior]", ["calibrate_network", "`objective: learned`"]),
        ("objective: [counts: {errors: learned}, prior]", ["counts.errors", "`learned_prior`"]),
        ("objective: [counts: {dispersion: 2}, learned]", ["`dispersion`", "`errors: stated`"]),
        ("stages: [warm_start, calibrate_network]", ["calibrate_network", "add `lifted_newton`"]),
        ("stages.lifted_newton.method: full", ["`full`", "use `reduced`"]),
        ("stages.calibrate_network.min_factor: 1.2", ["min_factor", "1 or less"]),
        ("stages.calibrate_network.max_factor: 0.8", ["max_factor", "1 or more"]),
        ("stages.calibrate_network.frozen_link_types: [uper]", ["`uper`", "`upper`"]),
        ("stages.calibrate_network.frozen_links: [{link_id: ferry}]", ["frozen_links", "ferry"]),
    ] {
        assert_mentions(&refusal(with(forks.calibration(), &[key])), &parts);
    }
}
