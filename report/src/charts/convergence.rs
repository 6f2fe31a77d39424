//! The solver's progress, on a logarithmic scale.

use odlift_core::Iteration;
use plotters::prelude::*;

use super::frame::{Axis, BLUE, Chart, Drawn, Key, ORANGE, chart};
use crate::numbers::plain;

/// Zero has no logarithm; it is drawn here, where double precision ends.
const SMALLEST_SHOWN: f64 = 1e-16;

struct Line {
    name: &'static str,
    colour: RGBColor,
    figure: fn(&Iteration) -> f64,
}

pub(super) fn objective(iterations: &[Iteration]) -> Drawn<Chart> {
    let line = Line { name: "Objective", colour: BLUE, figure: |at| at.objective };
    draw(iterations, "Objective (log scale)", &[line])
}

pub(super) fn merit(iterations: &[Iteration]) -> Drawn<Chart> {
    let lines = [
        Line { name: "Merit", colour: BLUE, figure: |at| at.merit },
        Line { name: "Relative gap", colour: ORANGE, figure: |at| at.relative_gap },
    ];
    draw(iterations, "Value (log scale)", &lines)
}

fn draw(iterations: &[Iteration], title: &str, lines: &[Line]) -> Drawn<Chart> {
    let points = |line: &Line| -> Vec<(f64, f64)> {
        // A 0 on the way, as when one step's model promised nothing, would dwarf all the rest.
        let last_above_zero = iterations.iter().rfind(|at| (line.figure)(at) > 0.0).map_or(0, |at| at.number);
        let is_dip = |at: &Iteration| (line.figure)(at) == 0.0 && at.number < last_above_zero;
        let known = iterations.iter().filter(|at| (line.figure)(at).is_finite() && !is_dip(at));
        known.map(|at| (at.number as f64, (line.figure)(at).max(SMALLEST_SHOWN).log10())).collect()
    };
    let powers = || lines.iter().flat_map(points).map(|(_, power)| power);
    let low = powers().reduce(f64::min).unwrap_or(0.0).floor();
    let high = powers().fold(low + 1.0, f64::max).ceil();
    let last = iterations.iter().map(|at| at.number).fold(1, usize::max) as f64;
    // One notation for the whole axis.
    let is_plain = low >= -2.0 && high <= 4.0;
    let label =
        |&power: &f64| if is_plain { plain(10f64.powf(power)) } else { format!("1e{}", plain(power)) };
    let axes = [
        Axis { most_ticks: whole_ticks(last), ..Axis::new("Iteration", 0.0..last) },
        Axis { most_ticks: whole_ticks(high - low), label: &label, ..Axis::new(title, low..high) },
    ];
    let key = lines
        .iter()
        .filter(|_| lines.len() > 1)
        .map(|line| Key::new(line.name, "line", line.colour))
        .collect();
    chart(axes, key, |plot| {
        lines.iter().try_for_each(|line| {
            let series = LineSeries::new(points(line), line.colour.filled().stroke_width(4)).point_size(4);
            plot.draw_series(series).map(drop)
        })
    })
}

/// Few enough ticks that none falls between two whole numbers.
fn whole_ticks(span: f64) -> usize {
    (span as usize + 1).min(8)
}
