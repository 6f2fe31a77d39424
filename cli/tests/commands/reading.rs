//! The flags that say how to read, what a run says of its reading, and the estimate that it must not lose.

use odlift_tests::{Scratch, assert_mentions};

use crate::odlift;

const TOY: &str = "--network links.csv --cost linear --quiet";

#[test]
fn an_assignment_replaces_an_estimate_only_in_a_folder_that_is_named() {
    let toy = Scratch::toy();
    let assign = format!("assign {TOY} --demand prior.csv");
    odlift(&toy, &assign, 0);
    odlift(&toy, &assign, 0);
    odlift(&toy, "run pipeline.yaml", 0);
    let estimate = toy.files("results");
    for command in [assign.as_str(), "run pipeline.yaml --set stages=[warm_start]"] {
        assert_mentions(&odlift(&toy, command, 2).stderr, &["holds an estimate", "--out"]);
        assert_eq!(toy.files("results"), estimate);
    }
    odlift(&toy, &format!("{assign} --out results"), 0);
    assert!(!toy.path("results/matrix.csv").exists());
}

#[test]
fn an_assignment_adds_up_its_matrices_and_splits_its_flows_by_pair() {
    let toy = Scratch::toy();
    toy.write("vans.csv", "o,d,trips\nsouth,east,50\n");
    for flag in ["--pair-flows", "--set stages.lifted_newton.pair_flows=true"] {
        let run = odlift(&toy, &format!("assign {TOY} --demand prior.csv --demand vans.csv {flag}"), 0);
        assert_mentions(&toy.read("results/pair_flows.csv"), &["south,east,high street,south,east,450\n"]);
        assert_mentions(&run.stdout, &["routes may cross them", "judged as 1 hour"]);
    }
}

#[test]
fn convert_takes_the_keys_of_a_table_as_flags_or_by_set() {
    let folder = Scratch::empty();
    folder.write("day.csv", "1,2,car,am,10\n1,2,van,am,2\n1,2,car,pm,99\n2,1,car,am,4\n");
    assert_mentions(&odlift(&folder, "convert day.csv am.csv", 2).stderr, &["no header", "--header false"]);
    for keys in [
        "--header false --columns origin=1 --columns destination=2 --columns trips=5 --where 4=am --sum-over 3 --factor 0.5",
        "--set header=false --columns origin=1 --set columns.destination=2 --set columns.trips=5 --set where.4=am --set sum_over=3 --set factor=0.5",
    ] {
        odlift(&folder, &format!("convert day.csv am.csv {keys}"), 0);
        assert_eq!(folder.read("am.csv"), "origin,destination,trips\n1,2,6\n2,1,2\n");
    }
}

#[test]
fn a_count_passes_by_either_criterion_wherever_it_is_judged() {
    let toy = Scratch::toy();
    // The lane carries 200: 90 more than its count, which is a GEH of 7.2.
    toy.write("counts.csv", "link_id,count\nlane,110\n");
    toy.write("prior.csv", "o,d,trips,min,max\nwest,south,200,200,200\nsouth,east,400,,\n");
    let stdout = odlift(&toy, "run pipeline.yaml", 0).stdout;
    let row =
        |name| stdout.lines().find(|line| line.contains(name)).unwrap().split_whitespace().last().unwrap();
    assert_eq!([row("pass by GEH"), row("pass by either")], ["0.0%", "100.0%"]);
    assert_eq!(toy.json("results/summary.json")["counts"]["estimate"]["either_share"]["met"], true);
    assert_mentions(&toy.read("results/report.html"), &["Yes, those it was fitted to"]);
}

#[test]
fn a_calibration_that_was_stopped_before_its_test_does_not_clear_the_network() {
    let toy = Scratch::toy();
    let calibrate = format!("calibrate {TOY} --prior prior.csv --counts counts.csv");
    assert_mentions(&odlift(&toy, &calibrate, 0).stdout, &["do not call the network into doubt"]);
    let stopped = odlift(&toy, &format!("{calibrate} --set stages.lifted_newton.max_iterations=0"), 3);
    assert_mentions(&stopped.stdout, &["not put to the test"]);
    assert_mentions(&toy.read("results/report.html"), &["not put to the test"]);
}

#[test]
fn advice_on_a_key_says_how_to_set_it_where_there_is_no_pipeline() {
    let toy = Scratch::toy();
    toy.write("counts.csv", "link_id,AM\nlane,110\n");
    let estimate = format!("estimate {TOY} --prior prior.csv --counts counts.csv");
    assert_mentions(&odlift(&toy, &estimate, 2).stderr, &["columns: {count:", "--set \"counts.columns="]);
    assert!(!odlift(&toy, "run pipeline.yaml", 2).stderr.contains("--set"));
    odlift(&toy, &format!("{estimate} --set counts.columns.count=AM"), 0);
}
