//! What a run makes of its inputs together: its doubts, the ways out that they name, and the zones it keeps.

use odlift::Pipeline;
use odlift_tests::{Scratch, assert_mentions, assert_near};

use crate::{changed, flows};

/// Zones 1, 2 and 3 hang off the road from 7 to 8, and the way through zone 3 is the quicker.
fn village() -> Scratch {
    let village = Scratch::empty();
    let links = "from_node,to_node,free_flow_time,capacity\n1,7,1,5000\n7,8,9,1000\n8,2,1,5000\n7,3,1,5000\n3,8,1,5000\n";
    village.write("links.csv", links).write("prior.csv", "o,d,trips\n1,2,600\n3,3,0\n");
    village.write("pipeline.yaml", "network: links.csv\nprior: prior.csv\nstages: [warm_start, report]\n");
    village
}

fn with(folder: &Scratch, keys: &[(&str, &str)]) -> Pipeline {
    changed(folder.pipeline(), keys).unwrap()
}

/// The warnings of a run, which must be those of `check`.
fn doubts(pipeline: &Pipeline) -> String {
    let mut both = [pipeline.run().unwrap().summary().warnings.clone(), pipeline.check().unwrap().warnings];
    both.iter_mut().for_each(|warnings| warnings.sort());
    assert_eq!(both[0], both[1]);
    both[0].join("\n")
}

const CLOSED: (&str, &str) = ("network.through_zones", "false");

#[test]
fn trips_through_a_centroid_are_named_until_the_user_decides() {
    let village = village();
    assert_mentions(&doubts(&village.pipeline()), &["600 trips pass through", "1 zone: 3", "through_zones"]);
    assert_eq!(doubts(&with(&village, &[("network.through_zones", "true")])), "");
    let closed = with(&village, &[CLOSED]).run().unwrap();
    assert_near(&flows(&closed), &[600.0, 600.0, 600.0, 0.0, 0.0], 1e-6);
    assert_eq!(closed.summary().assumptions["zones"], "closed to through traffic");
}

#[test]
fn an_overload_is_named_whatever_the_period_and_a_factor_ends_it() {
    let village = village();
    village.write("counts.csv", "from_node,to_node,count\n7,8,4800\n");
    let day = [CLOSED, ("prior.factor", "8"), ("counts", "counts.csv"), ("stages.report.period_hours", "8")];
    let found =
        ["the count is over 3 times", "the prior's flow is over 3 times", "(4.8x)", "capacity_factor"];
    assert_mentions(&doubts(&with(&village, &day)), &found);
    let scaled = with(&village, &day).set("network.capacity_factor", 4.8).unwrap();
    assert_eq!(doubts(&scaled), "");
    assert_near(&[scaled.run().unwrap().flows()[1].cost], &[9.0 * 1.15], 1e-9);
}

#[test]
fn hourly_capacities_are_named_under_a_longer_period() {
    let village = village();
    village.write("links.csv", village.read("links.csv").replace("capacity", "Capacity (veh/h)"));
    assert_eq!(doubts(&with(&village, &[CLOSED])), "");
    let long = with(&village, &[CLOSED, ("stages.report.period_hours", "2")]);
    assert_mentions(&doubts(&long), &["hourly", "`network.capacity_factor: 2`"]);
    assert_eq!(doubts(&long.set("network.capacity_factor", 2).unwrap()), "");
}

#[test]
fn zeros_on_busy_links_are_named_before_the_period_is_blamed() {
    let village = village();
    village.write("counts.csv", "a,b,count\n1,7,0\n7,8,640\n8,2,0\n7,3,0\n");
    let pipeline = with(&village, &[CLOSED, ("counts", "counts.csv")]);
    let warning = doubts(&pipeline);
    assert_mentions(&warning, &["2 of 4 counts are 0", "`counts.zeros: missing`"]);
    assert!(!warning.contains("period"), "{warning}");
    let blank = pipeline.set("counts.zeros", "missing").unwrap();
    assert_eq!((doubts(&blank).as_str(), blank.run().unwrap().fit().len()), ("", 1));
}

#[test]
fn a_missing_route_is_blamed_on_the_links_that_were_left_out() {
    let village = village();
    village.write("links.csv", "a,b,fftt,capacity,allowed_uses\n1,7,1,900,\n7,2,1,900,bus\n2,3,1,900,walk\n");
    let error = village.pipeline().run().unwrap_err().to_string();
    assert_mentions(&error, &["no route", "left out: 2 (7 -> 2), since each has no cars"]);
    assert!(!error.contains("2 -> 3") && !error.contains("directions"), "{error}");
}

#[test]
fn a_flawed_column_stops_only_a_run_that_uses_it() {
    let village = village();
    village.write("links.csv", "a,b,fftt,capacity,toll\n1,2,1,900,yes\n2,3,1,900,0\n");
    assert_mentions(&doubts(&village.pipeline()), &["`toll` is `yes`"]);
    let formula = "{formula: 'fftt + flow / capacity + Toll', parameters: {Toll: 0}}";
    for tolled in [("network.toll_weight", "1"), ("cost", formula)] {
        let error = with(&village, &[tolled]).run().unwrap_err();
        assert_mentions(&error.to_string(), &["links.csv:2: `toll` is `yes`"]);
    }
}

#[test]
fn a_prior_in_parts_is_their_sum_and_repeats_from_its_resolved_pipeline() {
    let toy = Scratch::toy();
    toy.write("cars.csv", "o,d,trips\nwest,east,400\nsouth,east,200\n");
    toy.write("vans.csv", "o,d,period,trips\nwest,east,AM,25\nwest,east,PM,70\n");
    let parts = with(
        &toy,
        &[
            ("prior", "[cars.csv, {path: vans.csv, where: {period: AM}}]"),
            ("prior.parts.2.factor", "4"),
            ("prior.factor", "2"),
        ],
    );
    let (whole, summed) = (toy.pipeline().run().unwrap(), parts.run().unwrap());
    assert_eq!(summed.matrix(), whole.matrix());
    assert_eq!(Pipeline::from_yaml(summed.resolved_yaml()).unwrap().run().unwrap().matrix(), whole.matrix());

    toy.write("vans.csv", "o,d,trips,max\nwest,east,25,30\n");
    let refusal = |prior| with(&toy, &[("prior", prior)]).run().unwrap_err().to_string();
    assert_mentions(&refusal("[cars.csv, vans.csv]"), &["from west to east", "several parts"]);
    assert_mentions(&refusal("{path: cars.csv, parts: vans.csv}"), &["has a `path` too"]);
    assert_mentions(&refusal("[{path: cars.csv, min_factor: 1}]"), &["min_factor"]);
}

#[test]
fn the_estimate_has_every_zone_of_the_prior() {
    let village = village();
    village.write("counts.csv", "a,b,count\n1,7,640\n");
    let keys = [("counts", "counts.csv"), ("stages", "[warm_start, lifted_newton]")];
    assert_eq!(with(&village, &keys).run().unwrap().matrix().unwrap().zones(), ["1", "2", "3"]);
}

#[test]
fn geojson_is_in_degrees_where_the_system_is_known() {
    let village = village();
    village.write("nodes.csv", "id,x,y\n1,0,0\n7,111319.490793,0\n");
    let keys = [("network.nodes", "nodes.csv"), ("network.crs", "EPSG:3857")];
    with(&village, &keys).run().unwrap().save(village.path("out")).unwrap();
    let line = &village.json("out/flows.geojson")["features"][0]["geometry"]["coordinates"];
    assert_eq!(*line, serde_json::json!([[0.0, 0.0], [1.0, 0.0]]));
}

#[cfg(unix)]
#[test]
fn a_rebuilt_plugin_is_picked_up_though_the_system_keeps_the_old_one() {
    let source = |minutes: u8| {
        format!(
            r#"#define _GNU_SOURCE
#include <dlfcn.h>
#include "odlift_plugin.h"
static int32_t evaluate(const double *p, double flow, double *time, double *slope) {{
    (void)p; (void)flow;
    *time = {minutes}; *slope = 0; return 0;
}}
static const odlift_cost_function functions[] = {{{{"flat", 0, 0, evaluate}}}};
static const odlift_plugin plugin = {{ODLIFT_ABI_VERSION, functions, 1}};
const odlift_plugin *odlift_plugin_entry(void) {{
    Dl_info self;
    dladdr(&plugin, &self);
    dlopen(self.dli_fname, RTLD_NOW); /* never closed, so the library stays */
    return &plugin;
}}"#
        )
    };
    let village = village();
    let pipeline = with(&village, &[("cost", "{plugin: flat.so, function: flat}")]);
    for minutes in [2, 5] {
        village.c_plugin("next.so", &source(minutes));
        std::fs::rename(village.path("next.so"), village.path("flat.so")).unwrap();
        assert_eq!(pipeline.run().unwrap().flows()[0].cost, f64::from(minutes));
    }
    let mut file = std::fs::File::options().append(true).open(village.path("flat.so")).unwrap();
    std::io::Write::write_all(&mut file, b"more").unwrap();
    assert_mentions(&pipeline.run().unwrap_err().to_string(), &["flat.so", "overwritten", "restart"]);
}

#[test]
fn costs_that_cannot_be_meant_are_named() {
    let village = village();
    let idle = with(&village, &[CLOSED, ("cost.parameters", "{capacity: 900, alpha: 1}")]);
    assert_mentions(&doubts(&idle), &["`capacity` has no effect", "`network.columns: {capacity: none}`"]);
    assert_eq!(doubts(&idle.set_yaml("network.columns", "{capacity: none}").unwrap()), "");

    village.write("prior.csv", "o,d,trips\n1,2,600\n");
    village.write("links.csv", "from_node,to_node,t0,capacity,alpha,beta\n1,2,2,300,4,0.15\n");
    assert_mentions(&doubts(&village.pipeline()), &["links.csv:2", "{alpha: beta, beta: alpha}"]);
    let turned = with(&village, &[("network.columns", "{alpha: beta, beta: alpha}")]).run().unwrap();
    assert_near(&[turned.flows()[0].cost], &[6.8], 1e-12);

    village.write("links.csv", "from_node,to_node,t0,capacity\n1,2,0,300\n");
    assert_mentions(&doubts(&village.pipeline()), &["every link takes no time"]);
}
