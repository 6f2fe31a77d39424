#![expect(clippy::disallowed_methods, reason = "expected values come from another library")]

use super::*;
use crate::cost::{Akcelik, Bpr, Conical};

const BPR: &str = "free_flow_time * (1 + alpha * (flow / capacity)^beta)";

fn at(text: &str, flow: f64) -> Cost {
    Formula::parse(text).unwrap().evaluate(&[], flow).unwrap()
}

#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance * (1.0 + expected.abs()), "{found} is not {expected}");
}

/// Holds the formula, and its closed form if it has one, against `model` with these `values`.
#[track_caller]
fn assert_agrees(text: &str, model: &dyn CostModel, values: &[f64]) {
    let (formula, names) = (Formula::parse(text).unwrap(), model.parameters());
    let value = |own: &Parameter| values[names.iter().position(|known| known.name == own.name).unwrap()];
    let own: Vec<_> = formula.parameters().iter().map(value).collect();
    for flow in [0.0, 1.0, 450.0, 900.0, 4000.0] {
        let expected = model.evaluate(values, flow).unwrap();
        let folded = formula.curve(&own).map(|curve| curve.at(flow));
        for found in folded.into_iter().chain([formula.evaluate(&own, flow).unwrap()]) {
            assert_close(found.time, expected.time, 1e-12);
            assert_close(found.slope, expected.slope, 1e-12);
        }
        assert_close(formula.integral(&own, flow).unwrap(), model.integral(values, flow).unwrap(), 1e-9);
        if flow > 0.0 {
            assert_close(
                formula.curvature(&own, flow).unwrap(),
                model.curvature(values, flow).unwrap(),
                1e-8,
            );
        }
    }
}

#[test]
fn operators_bind_as_in_mathematics() {
    for (text, value) in [
        ("2 + 3 * 4 - 6 / 3 / 2", 13.0),
        ("10 - 4 - 3", 3.0),
        ("-2^2 + 2^3^2 + 2^-1 + 3**2", 517.5),
        (".5e1 + 1E-1 + 2.", 7.1),
        ("(1 + 1 < 3) + 2 * (3 <= 3) + 4 * (3 > 3) + 8 * (3 >= 4) + 16 * (3 == 3) + 32 * (3 != 3)", 19.0),
        ("trunc(27 / 10) - trunc(-1.9)", 3.0),
        ("min(4, 2, 3) + MAX(1, 5) * if(0, 100, 2) + ln(exp(3)) + sqrt(\n16)", 19.0),
    ] {
        assert_close(at(text, 0.0).time, value, 1e-15);
    }
}

#[test]
fn the_built_in_functions_can_be_written_out() {
    let spelt_otherwise = "free_flow_time + alpha * free_flow_time * flow^beta / capacity^beta";
    for text in [BPR, spelt_otherwise] {
        for beta in [4.0, 1.0, 0.0, 4.7, 20.0] {
            assert_agrees(text, &Bpr, &[2.0, 900.0, 0.15, beta]);
        }
    }
    for values in [[2.0, 900.0, 0.15, 0.5], [2.0, f64::INFINITY, 0.15, 4.0], [0.0, 0.0, 0.15, 4.0]] {
        assert_agrees(BPR, &Bpr, &values);
    }
    let conical = "free_flow_time * (2 + sqrt(alpha^2 * (1 - flow / capacity)^2 + ((2*alpha - 1) / (2*alpha - 2))^2) \
                   - alpha * (1 - flow / capacity) - (2*alpha - 1) / (2*alpha - 2))";
    assert_agrees(conical, &Conical, &[2.0, 900.0, 4.0]);
    let akcelik = "free_flow_time + units_per_hour * period / 4 * (flow / capacity - 1 \
                   + sqrt((flow / capacity - 1)^2 + 8 * delay_parameter * flow / capacity^2 / period))";
    assert_agrees(akcelik, &Akcelik, &[2.0, 900.0, 0.1, 1.0, 60.0]);
}

#[test]
fn slopes_are_those_worked_out_by_hand() {
    for (text, flow, time, slope) in [
        ("flow / (10 - flow)", 8.0, 4.0, 2.5),
        ("2^flow", 3.0, 8.0, 8.0 * 2f64.ln()),
        ("flow * ln(flow) + exp(2 * flow)", 1.0, 2f64.exp(), 1.0 + 2.0 * 2f64.exp()),
        ("max(flow, 3) + min(3, 2 * flow - 3)", 3.0, 6.0, 1.0),
        ("if(flow < 5, 1 / (5 - flow), flow^2)", 5.0, 25.0, 10.0),
        ("(flow < 4) / 2 * (1 / (5 - flow)) + 7", 5.0, 7.0, 0.0),
    ] {
        assert_close(at(text, flow).time, time, 1e-15);
        assert_close(at(text, flow).slope, slope, 1e-15);
    }
}

#[test]
fn only_a_sound_power_gets_a_closed_form_and_so_goes_unchecked() {
    let has_curve = |text| Formula::parse(text).unwrap().curve(&[]).is_some();
    assert!(
        ["3", "1 + sqrt(flow / 4)", "if(2 > 1, 2 * flow, -flow)", "1 - -flow^2"].into_iter().all(has_curve)
    );
    for text in ["5 - flow", "flow - 1", "flow^-1", "(flow + 1)^2", "flow / 0", "flow + flow^2", "ln(0 - 1)"]
    {
        assert!(!has_curve(text), "{text}");
    }
}

#[test]
fn what_is_no_number_is_never_hidden() {
    for text in
        ["max(1, sqrt(a))", "min(ln(a), 1)", "if(sqrt(a), 1, 2)", "1 + (sqrt(a) > 0)", "1 / (a + flow)"]
    {
        let cause = Formula::parse(text).unwrap().evaluate(&[-1.0], 1.0).unwrap_err();
        assert!(cause.contains("given a -1"), "{text}: {cause}");
    }
}

#[test]
fn a_slip_is_named_with_its_place() {
    for (text, message) in [
        ("", "at the end of the formula: expected a number"),
        ("2 * (1 + flow", "character 5 of the formula, `(1 + flow`: this bracket is never closed"),
        ("flow)", "never opened"),
        ("α * 2 flow", "character 7 of the formula, `flow`: expected one of"),
        ("(1 + 0,15 * flow)", "with a point"),
        ("log(flow)", "the functions are min, max, exp, ln, sqrt, trunc, if"),
        ("if(flow, 1)", "write `if(test, then, else)`"),
        ("min(flow)", "write `min(a, b)`"),
        ("sqrt flow", "write `sqrt(x)`"),
        ("1 < flow < 2", "do not chain"),
        ("1.2.3", "write a number like"),
        ("flow × 2", "`× 2`"),
    ] {
        let cause = Formula::parse(text).unwrap_err();
        assert!(cause.contains(message), "{text}: {cause}");
    }
}

#[test]
fn size_and_nesting_are_limited() {
    let nested = |depth| format!("{}flow{}", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(at(&nested(64), 2.0).time, 2.0);
    assert_eq!(at(&vec!["flow"; 500].join("+"), 2.0).time, 1000.0);
    for text in
        [nested(65), nested(100_000), "-".repeat(100_000), "2^".repeat(100_000), "exp(".repeat(100_000)]
    {
        assert!(Formula::parse(&text).unwrap_err().contains("64 levels"));
    }
    assert!(Formula::parse(&vec!["flow"; 100_000].join("+")).unwrap_err().contains("limit of 1000"));
}
