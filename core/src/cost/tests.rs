#![expect(clippy::disallowed_methods, reason = "expected values come from another library")]

use std::sync::Arc;

use super::*;
use crate::{LinkId, Network, NetworkBuilder};

#[track_caller]
fn assert_near(found: f64, expected: f64, relative: f64) {
    assert!((found - expected).abs() <= relative * expected.abs() + 1e-14, "{found} is not {expected}");
}

fn time(model: &dyn CostModel, parameters: &[f64], flow: f64) -> f64 {
    model.evaluate(parameters, flow).unwrap().time
}

/// Parallel links, each with a type and some columns.
fn network(links: &[(&str, &[(&str, f64)])]) -> Arc<Network> {
    let mut builder = NetworkBuilder::default();
    let (tail, head) = (builder.node("a"), builder.node("b"));
    for (number, (link_type, columns)) in (1..).zip(links) {
        let link = builder.link(&number.to_string(), tail, head);
        builder.set_link_type(link, link_type);
        columns.iter().for_each(|&(name, value)| builder.set_attribute(link, name, value));
    }
    Arc::new(builder.build().unwrap())
}

fn rule(model: impl CostModel + 'static, link_types: &[&str], parameters: &[(&str, f64)]) -> CostRule {
    let mut rule = CostRule::new(Arc::new(model));
    rule.link_types = (!link_types.is_empty()).then(|| link_types.iter().map(|&name| name.into()).collect());
    rule.parameters = parameters.iter().map(|&(name, value)| (name.into(), value)).collect();
    rule
}

const ROAD: &[(&str, f64)] = &[("free_flow_time", 2.0), ("capacity", 100.0)];

#[test]
fn bpr_follows_its_formula_for_every_kind_of_power() {
    for beta in [0.0, 0.5, 1.0, 2.0, 4.0, 4.5, 7.0, 20.0] {
        for flow in [0.0, 30.0, 250.0] {
            let expected = 2.0 * (1.0 + 0.3 * f64::powf(flow / 100.0, beta));
            assert_near(time(&Bpr, &[2.0, 100.0, 0.3, beta], flow), expected, 1e-13);
        }
    }
}

#[test]
fn conical_meets_the_conditions_that_spiess_derived_it_from() {
    for alpha in [1.1, 2.0, 4.0, 12.0] {
        let at = |flow| Conical.evaluate(&[3.0, 200.0, alpha], flow).unwrap();
        assert_near(at(0.0).time, 3.0, 1e-13);
        assert_near(at(200.0).time, 6.0, 1e-13);
        assert_near(at(200.0).slope, 3.0 * alpha / 200.0, 1e-13);
        assert_near(at(1e9).slope, 2.0 * 3.0 * alpha / 200.0, 1e-6);
        assert!(at(0.0).slope > 0.0);
    }
}

#[test]
fn akcelik_gives_the_delays_of_queueing_theory() {
    let delay = |period, flow| time(&Akcelik, &[2.0, 800.0, 0.4, period, 60.0], flow) - 2.0;
    assert_eq!(delay(1.0, 0.0), 0.0);
    // At capacity, √(J T / 2c) hours.
    assert_near(delay(1.0, 800.0), 60.0 * f64::sqrt(0.4 / 1600.0), 1e-13);
    // Over a long period, the steady queue: J X / (c (1 − X)) hours.
    assert_near(delay(1e7, 600.0), 60.0 * 0.4 * 0.75 / (800.0 * 0.25), 1e-7);
    // With no randomness, the mean wait in a queue that grows steadily: T (X − 1) / 2 hours.
    let regular = |flow| Akcelik.evaluate(&[2.0, 800.0, 0.0, 0.5, 60.0], flow).unwrap();
    assert_near(regular(1200.0).time, 2.0 + 60.0 * 0.5 * 0.5 / 2.0, 1e-13);
    assert_eq!(regular(800.0), Cost { time: 2.0, slope: 0.0 });
}

#[test]
fn slopes_curvatures_and_integrals_match_the_times() {
    let cases: [(&dyn CostModel, &[f64]); 6] = [
        (&Bpr, &[2.0, 100.0, 0.15, 4.0]),
        (&Bpr, &[2.0, 100.0, 0.8, 2.5]),
        (&Linear, &[2.0, 0.01]),
        (&Conical, &[2.0, 100.0, 6.0]),
        (&Akcelik, &[2.0, 100.0, 0.4, 1.0, 60.0]),
        (&Akcelik, &[2.0, 1.0, 1.6, 0.25, 60.0]),
    ];
    for (model, values) in cases {
        let at = |flow| model.evaluate(values, flow).unwrap();
        for flow in [20.0, 100.0, 340.0] {
            let (below, above) = (at(flow - 1e-3), at(flow + 1e-3));
            assert_near(at(flow).slope, (above.time - below.time) / 2e-3, 1e-6);
            assert_near(model.curvature(values, flow).unwrap(), (above.slope - below.slope) / 2e-3, 1e-4);
            let strips =
                (0..100_000).map(|strip| at(flow * (f64::from(strip) + 0.5) / 1e5).time * flow / 1e5);
            assert_near(model.integral(values, flow).unwrap(), strips.sum(), 1e-8);
        }
    }
}

#[test]
fn a_link_of_infinite_capacity_never_congests() {
    let network = network(&[("", &[("free_flow_time", 2.0), ("capacity", f64::INFINITY), ("slope", 0.0)])]);
    for model in built_in() {
        let costs = LinkCosts::new(network.clone(), &[CostRule::new(model)], CostWeights::default()).unwrap();
        assert_eq!(costs.evaluate(LinkId::new(0), 1e9), Ok(Cost { time: 2.0, slope: 0.0 }));
    }
}

#[test]
fn parameters_out_of_range_are_refused_by_name() {
    let cases: [(&dyn CostModel, &[f64], &str); 8] = [
        (&Bpr, &[-1.0, 100.0, 0.15, 4.0], "`free_flow_time` is -1"),
        (&Bpr, &[1.0, 0.0, 0.15, 4.0], "`capacity` is 0"),
        (&Bpr, &[1.0, 100.0, 0.15, f64::NAN], "`beta` is NaN"),
        (&Linear, &[1.0, -0.5], "`slope` is -0.5"),
        (&Conical, &[1.0, 100.0, 1.0], "`alpha` is 1"),
        (&Conical, &[1.0, -5.0, 4.0], "`capacity` is -5"),
        (&Akcelik, &[1.0, 100.0, -0.1, 1.0, 60.0], "`delay_parameter` is -0.1"),
        (&Akcelik, &[1.0, 100.0, 0.1, 0.0, 60.0], "`period` is 0"),
    ];
    for (model, values, expected) in cases {
        let message = model.check(values).unwrap_err();
        assert!(message.starts_with(expected), "{message}");
    }
}

#[test]
fn a_column_ranks_above_the_rule_and_the_rule_above_the_default() {
    let network = network(&[("", ROAD), ("", &[ROAD[0], ROAD[1], ("alpha", 0.9)])]);
    let mut rules = [rule(Bpr, &[], &[("alpha", 0.5)])];
    let values = |rules: &[CostRule], link| {
        let costs = LinkCosts::new(network.clone(), rules, CostWeights::default()).unwrap();
        costs.function(LinkId::new(link)).1.to_vec()
    };
    assert_eq!(values(&rules, 0), [2.0, 100.0, 0.5, 4.0]);
    assert_eq!(values(&rules, 1), [2.0, 100.0, 0.9, 4.0]);
    rules[0].ignored_columns.push("alpha".into());
    assert_eq!(values(&rules, 1), [2.0, 100.0, 0.5, 4.0]);
}

#[test]
fn link_types_mix_functions_and_charges_add_to_each() {
    let network =
        network(&[("street", ROAD), ("motorway", &[ROAD[0], ROAD[1], ("toll", 50.0), ("length", 3.0)])]);
    let rules = [rule(Linear, &[], &[("slope", 0.01)]), rule(Conical, &["motorway"], &[])];
    let costs = LinkCosts::new(network, &rules, CostWeights::new(0.02, 0.5)).unwrap();
    assert_near(costs.evaluate(LinkId::new(0), 100.0).unwrap().time, 3.0, 1e-14);
    assert_near(costs.evaluate(LinkId::new(1), 100.0).unwrap().time, 4.0 + 1.0 + 1.5, 1e-14);
    let motorway = Conical.integral(&[2.0, 100.0, 4.0], 10.0).unwrap() + 2.5 * 10.0;
    assert_near(costs.beckmann(&[100.0, 10.0]).unwrap(), 250.0 + motorway, 1e-14);
}

#[test]
fn rules_that_do_not_fit_the_network_are_refused() {
    let cases = [
        (vec![rule(Bpr, &["motorway"], &[])], "link 1 (a -> b), of type `street`, has no cost function"),
        (vec![rule(Bpr, &["street"], &[]), rule(Conical, &["street"], &[])], "has two cost functions"),
        (vec![rule(Bpr, &[], &[("gamma", 1.0)])], "`bpr` has no parameter `gamma`"),
        (vec![rule(Linear, &[], &[])], "`linear` on link 1 (a -> b): `slope` is missing"),
    ];
    for (rules, expected) in cases {
        let error =
            LinkCosts::new(network(&[("street", ROAD)]), &rules, CostWeights::default()).err().unwrap();
        assert!(error.to_string().contains(expected), "{error}");
    }
}

/// A function of the ratio of flow to capacity, with its derivative by that ratio.
struct Custom(fn(f64) -> (f64, f64));

impl CostModel for Custom {
    fn name(&self) -> &str {
        "custom"
    }

    fn parameters(&self) -> Vec<Parameter> {
        vec![Parameter::required("capacity")]
    }

    fn evaluate(&self, parameters: &[f64], flow: f64) -> Result<Cost, String> {
        let (time, slope) = self.0(flow / parameters[0]);
        Ok(Cost { time, slope: slope / parameters[0] })
    }
}

/// Only the second link can be loaded past its capacity.
fn verify(function: fn(f64) -> (f64, f64)) -> Result<(), CostError> {
    let network = network(&[("", &[("capacity", 1e6)]), ("", &[("capacity", 64.0)])]);
    LinkCosts::new(network, &[rule(Custom(function), &[], &[])], CostWeights::default()).unwrap().verify(1e5)
}

#[test]
fn verification_passes_sound_functions_however_odd() {
    assert_eq!(verify(|_| (0.0, 0.0)), Ok(()));
    assert_eq!(verify(|r| (1e6 + r.powi(10), 10.0 * r.powi(9))), Ok(()));
    assert_eq!(verify(|r| (r.exp(), r.exp())), Ok(()));
    assert_eq!(verify(|r| (2.0 + (r - 2.5).tanh(), (r - 2.5).cosh().powi(-2))), Ok(()));
    // One of the flows tried lies exactly on this kink.
    assert_eq!(verify(|r| (r.max(2.5), f64::from(r > 2.5))), Ok(()));
}

#[test]
fn verification_names_the_cause_the_link_and_the_flow() {
    type Function = fn(f64) -> (f64, f64);
    let cases: [(Function, &str); 5] = [
        (|r| (if r > 1.0 { f64::NAN } else { 1.0 }, 0.0), "finite"),
        (|r| (if r > 1.0 { -1.0 } else { 1.0 }, 0.0), "negative"),
        (|r| (if r > 1.0 { 1.0 } else { 2.0 }, 0.0), "decreases"),
        (|r| (1.0, if r > 1.0 { -1.0 } else { 0.0 }), "decreases"),
        (|r| (r * r, if r > 1.0 { 2.02 * r } else { 2.0 * r }), "finite differences"),
    ];
    for (function, cause) in cases {
        let error = verify(function).unwrap_err();
        assert_eq!(error.link, "link 2 (a -> b)");
        assert!(error.cause.contains(cause) && (64.0..80.0).contains(&error.flow.unwrap()), "{error}");
    }
}

#[test]
fn a_time_factor_multiplies_the_whole_time_function_and_no_charge() {
    /// BPR's function without its closed form, as a plugin's is.
    struct Opaque;
    impl CostModel for Opaque {
        fn name(&self) -> &str {
            "opaque"
        }
        fn parameters(&self) -> Vec<Parameter> {
            Bpr.parameters()
        }
        fn evaluate(&self, parameters: &[f64], flow: f64) -> Result<Cost, String> {
            Bpr.evaluate(parameters, flow)
        }
    }
    let (link, tolled) = (LinkId::new(0), [ROAD, &[("toll", 7.0)]].concat());
    for rule in [rule(Bpr, &[], &[]), rule(Opaque, &[], &[])] {
        let given =
            LinkCosts::new(network(&[("road", &tolled)]), &[rule], CostWeights::new(1.0, 0.0)).unwrap();
        let costs = given.with_time_factors(vec![3.0]).unwrap().with_time_factors(vec![1.5]).unwrap();
        let cost = costs.evaluate(link, 100.0).unwrap();
        assert_near(cost.time, 1.5 * 2.3 + 7.0, 1e-13);
        assert_near(cost.slope, 1.5 * 0.012, 1e-13);
        assert_near(costs.time(link, 100.0).unwrap(), 1.5 * 2.3, 1e-13);
        assert_near(costs.curvature(link, 100.0).unwrap(), 1.5 * 3.6e-4, 1e-5);
        assert_near(costs.beckmann(&[100.0]).unwrap(), 1.5 * 206.0 + 700.0, 1e-9);
        assert!(given.with_time_factors(vec![0.0]).is_err());
    }
}
