//! The generator against the committed example, and at other sizes.

use std::fs;
use std::path::Path;

use odlift_town::{Plan, Town};

fn rows(town: &Town, file: &str) -> usize {
    town.files.iter().find(|(name, _)| *name == file).unwrap().1.lines().count() - 1
}

fn assert_committed(town: Town, example: &str, flags: &str) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(example);
    for (name, text) in town.files {
        let committed = fs::read_to_string(folder.join(name)).unwrap();
        assert!(
            committed.lines().eq(text.lines()),
            "{name} differs; if that is meant, run `cargo run -p odlift-town --example town -- pipelines/examples/{example}{flags}`"
        );
    }
}

#[test]
fn the_committed_examples_are_the_generators() {
    assert_committed(Town::generate(&Plan::default()).unwrap(), "city", "");
    assert_committed(Town::for_tutorial().unwrap(), "tutorial", " --tutorial");
}

#[test]
fn the_example_miscoded_is_the_same_town_with_other_links() {
    let [right, miscoded] =
        [0.0, 0.2].map(|miscoding| Town::generate(&Plan { miscoding, ..Plan::default() }).unwrap().files);
    let changed: Vec<_> = miscoded.iter().filter(|file| !right.contains(file)).collect();
    assert!(matches!(changed[..], [("links.csv", _)]));
    assert!(changed[0].1.lines().eq(include_str!("../../miscoded/links.csv").lines()));
}

#[test]
fn other_plans_give_congested_towns_of_the_size_asked_for() {
    for (links, zones, seed) in [(800, 30, 2), (2000, 80, 3), (8000, 200, 4)] {
        let plan = Plan { links, zones, pairs: Some(20 * zones), counts: 41, seed, ..Plan::default() };
        let town = Town::generate(&plan).unwrap();
        assert!(rows(&town, "links.csv").abs_diff(links) < links / 7, "{}", town.figures);
        assert_eq!([rows(&town, "prior.csv"), rows(&town, "counts.csv")], [20 * zones, 41]);
        assert!((1.05..2.0).contains(&town.figures.travel_time_index), "{}", town.figures);
    }
}

#[test]
fn more_counts_than_roads_are_refused() {
    let error = Town::generate(&Plan { counts: 5000, ..Plan::default() }).err().unwrap();
    assert!(error.to_string().contains("at most"), "{error}");
}
