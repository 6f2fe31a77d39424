//! `check`: what it understands, and what it finds.

use odlift::Review;
use odlift_tests::{Scratch, assert_mentions};

const LINKS: &str = "\
link_id,from_node,to_node,free_flow_time,capacity,length
bypass,west,east,20,1000,20
lane,west,south,5,1000,5
high street,south,east,5,1000,5
";

fn review(change: impl Fn(&Scratch) -> &Scratch) -> Review {
    let toy = Scratch::toy();
    toy.write("links.csv", LINKS).write("counts.csv", "link_id,count\nhigh street,1200\n");
    change(&toy).pipeline().set("cost", "bpr").unwrap().check().unwrap()
}

#[test]
fn sound_data_gets_its_totals_and_no_warning() {
    let review = review(|toy| toy.append("prior.csv", "west,west,25"));
    assert_mentions(
        &review.to_string(),
        &["UTF-8", "1425.0 (25.0 intrazonal", "1 (1200.0 vehicles)", "counts, prior"],
    );
    assert_eq!((review.warnings, review.faults), (vec![], vec![]));
}

#[test]
fn a_fault_does_not_hide_the_rest_of_the_review() {
    let review = review(|toy| toy.append("prior.csv", "east,west,1").append("counts.csv", "tunnel,5"));
    assert_mentions(&review.faults.join("\n"), &["east -> west", "counts.csv:3"]);
    assert_mentions(&review.to_string(), &["1.0 unreachable"]);
}

#[test]
fn doubtful_data_is_warned_of() {
    let warnings = |change: fn(&Scratch) -> &Scratch| review(change).warnings.join("\n");
    let spur =
        warnings(|toy| toy.append("links.csv", "spur,east,quarry,1,1000,1").append("counts.csv", "spur,50"));
    assert_mentions(&spur, &["no trip can use: spur"]);

    let metres = warnings(|toy| toy.append("links.csv", "ring,west,east,30,1000,30000"));
    assert_mentions(&metres, &["links.csv:5", "free speed", "ring (1000.0x)"]);

    let daily_counts = warnings(|toy| toy.append("counts.csv", "bypass,12000"));
    assert_mentions(
        &daily_counts,
        &["the count is over 3 times the capacity: bypass (12.0x)", "same period"],
    );

    let slip = warnings(|toy| toy.write("counts.csv", "id,link_id,count\nsite 7,bypass,12000\n"));
    assert_mentions(&slip, &["capacity: site 7 (12.0x)"]);

    let daily_trips = warnings(|toy| toy.write("prior.csv", "origin,destination,trips\nsouth,east,9000\n"));
    assert_mentions(&daily_trips, &["the prior's flow is over 3 times the capacity: high street (9.0x)"]);
}

#[test]
fn declared_zones_with_no_way_in_or_out_are_listed() {
    let review = review(|toy| {
        toy.write("nodes.csv", "node_id,x,y,zone_id\nwest,0,0,west\nsouth,1,0,south\neast,2,0,east\n").write(
            "pipeline.yaml",
            "network: {path: links.csv, nodes: nodes.csv}\nprior: prior.csv\ncounts: counts.csv",
        )
    });
    assert_eq!(review.warnings, ["1 zone with no way out: east", "1 zone with no way in: west"]);
}

#[test]
fn a_long_list_is_capped() {
    let counts: String = (0..25).map(|_| "spur,50\n").collect();
    let review =
        review(|toy| toy.append("links.csv", "spur,east,quarry,1,1000,1").append("counts.csv", &counts));
    assert_mentions(&review.warnings.join("\n"), &["25 counts", "and 15 more"]);
}
