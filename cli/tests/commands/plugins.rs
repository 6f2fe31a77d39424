//! Each way in which a plugin can fail ends with exit code 2, the cause, and nothing written.

use odlift_tests::{Scratch, assert_mentions};

use crate::{command, expect, odlift};

/// A sound plugin, which each test breaks in one place.
const PLUGIN: &str = r#"
#include "odlift_plugin.h"
static const odlift_parameter parameters[] = {{"free_flow_time", NAN}, {"slope", NAN}};
static int32_t evaluate(const double *p, double flow, double *time, double *slope) {
    *time = p[0] + p[1] * flow;
    *slope = p[1];
    return 0;
}
const odlift_cost_function functions[] = {{"line", parameters, 2, evaluate}};
const odlift_plugin plugin = {ODLIFT_ABI_VERSION, functions, 1};
const odlift_plugin *odlift_plugin_entry(void) { return &plugin; }
"#;

const RUN: &str = "run pipeline.yaml --out out";

fn toy() -> Scratch {
    let toy = Scratch::toy();
    let cost = "cost: {plugin: line.so, function: line}";
    toy.write("pipeline.yaml", toy.read("pipeline.yaml").replace("cost: linear", cost));
    toy
}

pub fn toy_with(sound: &str, broken: &str) -> Scratch {
    assert!(PLUGIN.contains(sound));
    let toy = toy();
    toy.c_plugin("line.so", &PLUGIN.replace(sound, broken));
    toy
}

#[track_caller]
fn assert_refused(toy: &Scratch, settings: &str, parts: &[&str]) {
    assert_mentions(&odlift(toy, &format!("{RUN} {settings}"), 2).stderr, parts);
    assert!(!toy.path("out").exists());
}

#[test]
fn the_example_runs_as_it_is_written_and_names_its_plugin() {
    let folder = Scratch::empty();
    odlift(&folder, "example signals town", 0);
    assert_mentions(
        &odlift(&folder, "run town/pipeline.yaml --out out", 0).stderr,
        &["plugin", "signal_delay.so"],
    );
}

#[test]
fn a_library_that_breaks_the_abi_is_refused() {
    for (sound, broken, cause) in [
        ("{ODLIFT_ABI_VERSION,", "{2,", "ABI version 2, and this odlift needs version 1"),
        ("*odlift_plugin_entry", "*entry", "no symbol `odlift_plugin_entry`"),
        ("return &plugin", "return NULL", "returned NULL"),
        ("functions, 1}", "functions, 0}", "no functions"),
        ("functions, 1}", "NULL, 1}", "the list of functions is NULL"),
        ("2, evaluate}", "2, 0 ? evaluate : NULL}", "`evaluate` of `line` is NULL"),
        ("{\"line\"", "{NULL", "a function has no name"),
        ("\"slope\"", "\"free_flow_time\"", "two parameters are called `free_flow_time`"),
        ("\"line\"", "\"curve\"", "no function `line`; it has curve"),
    ] {
        assert_refused(&toy_with(sound, broken), "", &["line.so", cause]);
    }
}

/// Other systems refuse to link such a library in the first place.
#[cfg(target_os = "linux")]
#[test]
fn a_symbol_that_the_library_lacks_is_found_at_loading() {
    let toy = toy_with("return 0;", "extern int32_t absent(void); return absent();");
    assert_refused(&toy, "", &["line.so", "undefined symbol: absent"]);
}

#[test]
fn a_file_that_is_no_library_is_refused() {
    assert_refused(toy().write("line.so", PLUGIN), "", &["line.so", "cannot be loaded", "-shared"]);
}

#[test]
fn the_search_path_is_never_asked() {
    let (elsewhere, toy) = (toy_with("", ""), toy());
    odlift(&elsewhere, RUN, 0);
    let output = command(&toy, RUN).env("LD_LIBRARY_PATH", elsewhere.root()).output().unwrap();
    assert_mentions(&expect(output, 2).stderr, &["line.so", "never searched"]);
}

#[test]
fn a_parameter_that_is_missing_or_unknown_is_named() {
    let missing = toy_with("\"slope\"", "\"growth\"");
    assert_refused(&missing, "", &["links.csv:2", "link bypass (west -> east)", "`growth` is missing"]);
    let unknown = "cost={plugin: line.so, function: line, parameters: {grwoth: 1}}";
    let output = command(&missing, RUN).args(["--set", unknown]).output().unwrap();
    assert_mentions(&expect(output, 2).stderr, &["no parameter `grwoth`", "growth"]);
}

#[test]
fn a_function_that_breaks_its_contract_is_refused_before_solving() {
    for (broken, cause) in [
        ("if (flow > 900) *time = NAN;", "must be finite"),
        ("if (flow > 900) *slope = INFINITY;", "must be finite"),
        ("if (flow > 900) *time = -1;", "must not be negative"),
        ("if (flow > 900) *time -= 5;", "decreases"),
        ("if (flow > 900) *slope *= 2;", "finite differences"),
        ("if (flow > 900) return 7;", "error code 7"),
    ] {
        let toy = toy_with("return 0;", &format!("{broken}\n    return 0;"));
        let parts = ["links.csv:2", "`line` on link bypass (west -> east) at flow 9", cause];
        assert_refused(&toy, "", &parts);
        let checked = odlift(&toy, "check pipeline.yaml", 2);
        assert_mentions(&(checked.stdout + &checked.stderr), &parts);
    }
}

/// The check tries flows up to the prior's 1400 trips, and these counts lead well past that.
#[test]
fn a_failure_during_the_solve_names_the_link_and_the_flow() {
    for (broken, cause) in [("return 7;", "error code 7"), ("*time = NAN;", "must be finite")] {
        let toy = toy_with("return 0;", &format!("if (flow > 1500) {{ {broken} }}\n    return 0;"));
        toy.write("counts.csv", "link_id,count\nbypass,1200\nhigh street,2100\n");
        odlift(&toy, "check pipeline.yaml", 0);
        for method in ["reduced", "full"] {
            let settings = format!("--set stages.lifted_newton.method={method}");
            assert_refused(&toy, &settings, &["links.csv:", "`line` on link ", " at flow ", cause]);
        }
    }
}

#[test]
fn a_panic_in_a_rust_plugin_stops_at_the_boundary() {
    let source = r#"
        fn line([time, slope]: [f64; 2], flow: f64) -> odlift_plugin::Cost {
            assert!(flow < 900.0, "too many cars");
            odlift_plugin::Cost { time: time + slope * flow, slope }
        }
        odlift_plugin::export! { line(free_flow_time, slope) }
    "#;
    let parts = ["too many cars", "link bypass (west -> east) at flow 9", "the plugin panicked"];
    assert_refused(toy().rust_plugin("line.so", source), "", &parts);
}
