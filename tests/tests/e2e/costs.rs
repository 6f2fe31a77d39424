//! Cost functions from the pipeline to the result. The plugins' failures are tested on the command.

use odlift::{Pipeline, Results};
use odlift_tests::{Scratch, assert_near, data};

use crate::{flows, trips};

/// The first block of code in `language` on the page about extending odlift.
fn documented(language: &str) -> &'static str {
    let page = include_str!("../../../docs/extending.md");
    page.split_once(&format!("```{language}")).unwrap().1.split_once("```").unwrap().0
}

#[track_caller]
fn assert_same_result(one: &Results, other: &Results) {
    assert_near(&trips(one), &trips(other), 1e-5);
    assert_near(&flows(one), &flows(other), 1e-5);
    assert_near(&[one.summary().beckmann / other.summary().beckmann], &[1.0], 1e-9);
}

#[test]
fn bpr_as_a_plugin_in_c_or_rust_gives_the_result_of_the_built_in() {
    let example = Scratch::example("codina-barcelo");
    example.c_plugin("c.so", documented("c\n")).rust_plugin("rust.so", documented("rust\n"));
    for method in ["full", "reduced"] {
        let pipeline = example.pipeline().set("stages.lifted_newton.method", method).unwrap();
        let built_in = pipeline.run().unwrap();
        for library in ["c.so", "rust.so"] {
            let cost = format!("{{plugin: {library}, function: my_bpr, parameters: {{alpha: 10}}}}");
            let results = pipeline.clone().set_yaml("cost", &cost).unwrap().run().unwrap();
            assert!(results.summary().plugins[0].ends_with(library));
            assert_same_result(&results, &built_in);
        }
    }
}

/// Winnipeg has fractional powers and links of constant cost. The figure is that of its published flows.
#[test]
fn bpr_as_a_c_plugin_reaches_the_published_equilibrium_of_winnipeg() {
    let Some(folder) = data("networks/winnipeg") else { return };
    let scratch = Scratch::empty();
    scratch.c_plugin("c.so", documented("c\n"));
    let yaml = "{cost: {plugin: c.so, function: my_bpr}, stages: [warm_start: {relative_gap: 1e-11}]}";
    let pipeline = Pipeline::from_yaml(yaml).unwrap().relative_to(scratch.root());
    let pipeline = pipeline
        .set("network", folder.join("net.tntp"))
        .unwrap()
        .set("prior", folder.join("trips.tntp"))
        .unwrap();
    assert_near(&[pipeline.run().unwrap().summary().beckmann / 827_911.494630], &[1.0], 1e-9);
}

/// The cost of a link of 2 minutes and capacity 1000, with `trips` on it.
fn cost_at(scratch: &Scratch, network: &str, cost: &str, trips: f64) -> f64 {
    scratch.write("links.csv", "from_node,to_node,free_flow_time,capacity\n1,2,2,1000\n");
    scratch.write("prior.csv", format!("origin,destination,trips\n1,2,{trips}\n"));
    let yaml = format!("{{network: {network}, prior: prior.csv, cost: {cost}, stages: [warm_start]}}");
    Pipeline::from_yaml(&yaml).unwrap().relative_to(scratch.root()).run().unwrap().flows()[0].cost
}

#[test]
fn the_example_plugins_give_the_times_worked_out_by_hand() {
    let scratch = Scratch::empty();
    scratch.rust_plugin("davidson.so", include_str!("../../../plugins/examples/davidson/src/lib.rs"));
    let davidson = |trips| cost_at(&scratch, "links.csv", "{plugin: davidson.so, function: davidson}", trips);
    // At 950 the time is 11.5, and its slope 0.2.
    assert_near(&[davidson(500.0), davidson(1050.0)], &[2.5, 31.5], 1e-9);

    scratch.c_plugin("signal.so", include_str!("../../../plugins/examples/signal_delay.c"));
    let signal = "{plugin: signal.so, function: signal_delay, parameters: {green: 45}}";
    // At capacity, the wait at red is half of the red time, and the overflow 900 √(4 / 900) seconds.
    assert_near(&[cost_at(&scratch, "links.csv", signal, 900.0)], &[2.0 + (22.5 + 60.0) / 60.0], 1e-9);
}

#[test]
fn the_example_plugin_builds_by_the_command_that_it_gives() {
    let example = Scratch::example("signals");
    let shipped = example.pipeline().run().unwrap();
    std::fs::remove_file(example.path("signal_delay.so")).unwrap();
    let yaml = example.read("pipeline.yaml");
    let arguments = yaml.lines().find_map(|line| line.strip_prefix("#   cc ")).unwrap().split(' ');
    assert!(
        std::process::Command::new("cc")
            .args(arguments)
            .current_dir(example.root())
            .status()
            .unwrap()
            .success()
    );
    assert_same_result(&example.pipeline().run().unwrap(), &shipped);
}

#[test]
fn both_methods_agree_on_a_network_of_mixed_functions() {
    let example = Scratch::example("signals");
    let reduced = example.pipeline().run().unwrap();
    let full = example.pipeline().set("stages.lifted_newton.method", "full").unwrap().run().unwrap();
    assert!(full.status().is_finished());
    assert_near(&[full.summary().objective.unwrap() / reduced.summary().objective.unwrap()], &[1.0], 1e-3);
}

#[test]
fn conical_does_not_take_the_b_of_a_tntp_file_for_its_alpha() {
    let scratch = Scratch::empty();
    scratch.write("net.tntp", "<NUMBER OF ZONES> 2\n<END OF METADATA>\n1 2 1000 1 2 0.15 4 0 0 1 ;\n");
    // With α = 2, β is 1.5, and at twice the capacity the root is 2.5.
    let cost = cost_at(&scratch, "net.tntp", "{function: conical, parameters: {alpha: 2}}", 2000.0);
    assert_near(&[cost], &[2.0 * (2.0 + 2.5 + 2.0 - 1.5)], 1e-9);
}
