//! Counts that give a position in place of a link.

use odlift_formats::*;
use serde_json::{Value as Json, json};

use super::files::{DEGREES, geojson};
use crate::support::*;

/// Two-way roads cross at node 0. `bend` leaves the north end for the east end by way of (300, 300), and `up` and
/// `down` are the carriageways of one road, 30 m apart.
const ROADS: &str = "link_id,from_node,to_node,directed,geometry
north,0,1,false,
east,0,2,false,
south,0,3,false,
west,0,4,false,
bend,1,2,true,\"LINESTRING (500000 5800300, 500300 5800300, 500300 5800000)\"
up,5,6,true,
down,7,8,true,
";
const NODES: [[i32; 2]; 9] =
    [[0, 0], [0, 300], [300, 0], [0, -300], [-300, 0], [1030, 0], [1030, 300], [1000, 300], [1000, 0]];

fn town(keys: Json) -> NetworkData {
    let folder = Folder::new();
    let rows =
        NODES.iter().enumerate().map(|(id, [x, y])| format!("{id},{},{}\n", 500_000 + x, 5_800_000 + y));
    let nodes = folder.file("nodes.csv", format!("node_id,x,y\n{}", String::from_iter(rows)));
    clean(read_network(&folder.file("links.csv", ROADS).with(options(keys)), Some(&nodes)))
}

fn read_on(data: &NetworkData, source: &Source) -> Result<Loaded<Counts>> {
    read_counts(&source.clone().against(data.background.clone()), &data.network)
}

fn read(text: &str, keys: Json) -> Result<Loaded<Counts>> {
    with_file(text, keys, |source| read_on(&town(json!({"crs": "EPSG:32633"})), source))
}

/// Each count as the nodes of its links, then its value.
fn found(counts: &Counts) -> Vec<String> {
    let network = town(json!({})).network;
    let ends = |link| [network.tail(link), network.head(link)].map(|node| network.node_label(node)).join(">");
    let describe = |count: &odlift_core::Count| {
        format!(
            "{} {}",
            count.roads().iter().copied().map(ends).collect::<Vec<_>>().join("+"),
            count.reading.value
        )
    };
    counts.counts.iter().map(describe).collect()
}

#[test]
fn a_count_finds_the_link_that_runs_its_way() {
    for (position, heading, links) in [
        ("500008,5800150", "N,", "0>1"),
        ("500008,5800150", "southbound,", "1>0"),
        ("500008,5800150", ",172", "1>0"),
        ("499850,5799990", "WB,", "0>4"),
        ("500008,5800150", "both,", "0>1+1>0"),
        ("500310,5800200", "S,", "1>2"),
        ("500150,5800290", ",", "1>2"),
        ("501028,5800150", "S,", "7>8"),
        ("501020,5800150", "C,", "5>6+7>8"),
    ] {
        let counts =
            clean(read(&format!("x,y,direction,bearing,count\n{position},{heading},7\n"), json!({})));
        assert_eq!(found(&counts), [format!("{links} 7")], "{position} {heading}");
    }
}

#[test]
fn a_count_in_doubt_is_listed_and_warned_of_and_is_no_count() {
    for (row, doubt) in [
        ("500008,5800150,", "no direction, and the road runs both ways"),
        ("500001,5800001,N", "may as well be on"),
        ("500060,5800150,N", "over 50 m away"),
        ("500600,5800150,N", "no link is within 50 m"),
        ("500150,5800300,W", "off its direction"),
        ("500150,5800300,both", "the link is one-way"),
        ("500008,5800150,inbound", "no point of the compass"),
        (",,N", "no position"),
    ] {
        let loaded =
            read(&format!("id,x,y,direction,count\nsure,500008,5800150,N,1\nodd,{row},2\n"), json!({}))
                .unwrap();
        assert_warns(&loaded, &["t.csv:3:", "`odd` was left out", doubt]);
        assert_eq!(found(&loaded.value), ["0>1 1"]);
        let [sure, odd] = &loaded.value.matches[..] else { panic!("{row}") };
        assert!(sure.doubt.is_none() && (sure.distance.unwrap() - 8.0).abs() < 0.1, "{sure:?}");
        assert_has(odd.doubt.as_ref().unwrap(), &[doubt]);
    }
}

#[test]
fn max_distance_widens_the_search_and_a_named_link_needs_none() {
    let far = "x,y,direction,count\n499940,5800150,N,7\n";
    assert_refused(read(far, json!({})), &["all 1 counts are in doubt", "`max_distance`"]);
    assert_eq!(found(&clean(read(far, json!({"max_distance": 70})))), ["0>1 7"]);
    let mixed = "link_id,x,y,direction,count\nup,500008,5800150,N,1\n,500008,5800150,N,2\n";
    assert_eq!(found(&clean(read(mixed, json!({})))), ["5>6 1", "0>1 2"]);
    assert_refused(
        read("link_id,count\nup,1\n", json!({"max_distance": 70})),
        &["`max_distance` has no effect"],
    );
}

/// On the road `north`, by PROJ.
const PLACE: [f64; 2] = [15.0, 52.351_642];

#[test]
fn degrees_in_any_layout_are_brought_into_the_networks_system() {
    let [x, y] = PLACE;
    for text in [
        format!("latitude,longitude,direction_of_travel,all_motor_vehicles\n{y},{x},N,7\n"),
        format!("easting,northing,lat,lon,dir,count\n1,2,{y},{x},N,7\n"),
        format!("Coordinates,direction,count\n\"({y}, {x})\",N,7\n"),
        format!("geometry,direction,count\nPOINT ({x} {y}),N,7\n"),
        geojson(json!([{"direction": "N", "count": 7}]), &[&[PLACE]]),
    ] {
        assert_eq!(found(&clean(read(&text, json!({})))), ["0>1 7"], "{text}");
    }
    let folder = Folder::new();
    let layer = folder.shapefile("counts", "DIR:C,COUNT\nN,7\n", &[&[PLACE]], DEGREES);
    assert_eq!(found(&clean(read_on(&town(json!({"crs": "32633"})), &layer))), ["0>1 7"]);
    assert_refused(read_on(&town(json!({})), &layer), &["`network.crs`"]);
}

#[test]
fn one_row_off_the_earth_spoils_no_other() {
    let [x, y] = PLACE;
    let loaded =
        read(&format!("lon,lat,direction,count\n{x},{y},N,7\n9999,9999,N,8\n0,0,N,9\n"), json!({})).unwrap();
    assert_eq!(found(&loaded.value), ["0>1 7"]);
    assert_warns(&loaded, &["t.csv:3:", "not on the earth"]);
    assert_refused(read("lon,lat,count\n", json!({})), &["no rows"]);
}

#[test]
fn a_system_of_their_own_is_named_and_swapped_axes_are_noticed() {
    let mercator = "x,y,direction,count\n1669792.4,6863958.3,N,7\n";
    assert_eq!(found(&clean(read(mercator, json!({"crs": "EPSG:3857"})))), ["0>1 7"]);
    let swapped = "x,y,direction,count\n52.351642,15.0,N,7\n";
    assert_refused(read(swapped, json!({})), &["`columns: {x: y, y: x}`"]);
    assert_eq!(found(&clean(read(swapped, json!({"columns": {"x": "y", "y": "x"}})))), ["0>1 7"]);
}

#[test]
fn columns_for_each_heading_are_a_roads_or_a_junctions() {
    let text = "x,y,NB,SB,EB,WB\n500005,5800150,1,2,0,0\n500005,5800005,3,4,5,6\n";
    let expected = ["0>1 1", "1>0 2", "3>0 3", "4>0 5", "1>0 4", "2>0 6"];
    assert_eq!(found(&read(text, json!({})).unwrap().value), expected);
    let legs = "x,y,NORTH_LEG_IN,NORTH_LEG_OUT,SOUTH_LEG_IN\n500005,5800005,1,2,3\n";
    assert_eq!(found(&clean(read(legs, json!({})))), ["3>0 3", "1>0 1", "0>1 2"]);
    // A survey of one-way streets may have no column for the north or the east.
    assert_eq!(found(&clean(read("x,y,SB\n500005,5800150,2\n", json!({})))), ["1>0 2"]);
    assert_eq!(found(&clean(read("x,y,SB,WB\n500005,5800005,4,6\n", json!({})))), ["1>0 4", "2>0 6"]);
}

#[test]
fn a_sheet_of_movements_finds_its_junction() {
    let data = town(json!({}));
    let counts = clean(with_file("x,y,NBL\n500005,5800005,9\n", json!({}), |source| read_on(&data, source)));
    let turn = counts.counts[0].part.as_ref().unwrap().turns[0];
    assert_eq!([turn.from, turn.to].map(|link| data.network.link_label(link)), ["south", "west"]);
}
