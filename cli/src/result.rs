//! The short result of a run, for standard output.

use std::path::Path;

use odlift::Summary;
use odlift::summary::{Change, FitChange, JourneyFit};

use crate::figures::{grouped, percent, row, significant};
use crate::print::{BOLD, DIM, DOUBTFUL, GOOD};
use crate::trust;

pub fn describe(summary: &Summary, folder: &Path) -> String {
    let mut lines = vec![headline(summary), String::new()];
    match &summary.change {
        Some(change) => lines.extend(estimation(summary, change)),
        None => lines.extend(assignment(summary)),
    }
    lines.push(String::new());
    lines.extend(summary.assumptions.iter().map(|(topic, text)| format!("  {DIM}{topic:<10}{text}{DIM:#}")));
    let files = summary.files.join(", ");
    lines.extend([
        String::new(),
        format!("Results in {BOLD}{}{BOLD:#}: {DIM}{files}{DIM:#}", folder.display()),
    ]);
    lines.join("\n") + "\n"
}

fn headline(summary: &Summary) -> String {
    let style = if summary.status.is_finished() { GOOD } else { DOUBTFUL };
    let steps = match (&summary.method, summary.iterations) {
        (None, _) => String::new(),
        (_, 1) => " after 1 iteration".to_owned(),
        (_, count) => format!(" after {count} iterations"),
    };
    let remark =
        if summary.status.is_finished() { "" } else { "; stopped short, with the best result so far" };
    let seconds = summary.timings.get("total").copied().unwrap_or_default();
    let (status, gap) = (summary.status.as_str(), summary.relative_gap);
    format!("{style}{status}{style:#}{steps} in {seconds:.2} s, at relative gap {gap:.1e}{remark}")
}

fn assignment(summary: &Summary) -> Vec<String> {
    let figures = [
        ("trips", summary.total_trips),
        ("total cost", summary.total_cost),
        ("Beckmann objective", summary.beckmann),
    ];
    let parts = summary
        .classes
        .iter()
        .chain(&summary.periods)
        .map(|part| (format!("  {}", part.name), part.trips[1]));
    let mut figures = figures.map(|(name, value)| (name.to_owned(), value)).to_vec();
    figures.splice(1..1, parts);
    figures.into_iter().map(|(name, value)| format!("  {name:<20}{:>16}", significant(value))).collect()
}

fn estimation(summary: &Summary, change: &Change) -> Vec<String> {
    let mut lines = vec![format!("{DIM}{}{DIM:#}", row("", "prior", "estimate"))];
    if let Some((before, after)) = summary.prior_objective.zip(summary.objective) {
        lines.push(row("objective", &significant(before), &significant(after)));
    }
    for (name, fit) in [("counts", &summary.counts), ("validation", &summary.validation)] {
        lines.extend(fit.iter().flat_map(|fit| fit_rows(name, fit)));
    }
    if let Some(fit) = &summary.screenlines {
        let [before, after] =
            [fit.prior_passing, fit.estimate_passing].map(|count| format!("{count} of {}", fit.screenlines));
        lines.push(row("screenlines within tolerance", &before, &after));
    }
    lines.extend(journey_rows(summary));
    lines.push(row("trips", &grouped(change.prior_total), &grouped(change.estimate_total)));
    for part in summary.classes.iter().chain(&summary.periods) {
        lines.push(row(&format!("  {}", part.name), &grouped(part.trips[0]), &grouped(part.trips[1])));
    }
    lines.extend([String::new(), movement(change)]);
    lines.extend(trust::describe(summary));
    lines
}

fn fit_rows(name: &str, fit: &FitChange) -> [String; 3] {
    let [errors, passes, either] = [
        [fit.prior.rmse_percent, fit.estimate.rmse_percent],
        [fit.prior, fit.estimate].map(|fit| Some(100.0 * fit.geh_share.value)),
        [fit.prior, fit.estimate].map(|fit| Some(100.0 * fit.either_share?.value)),
    ]
    .map(|figures| figures.map(percent));
    let name = format!("{name} ({})", grouped(fit.prior.counts as f64));
    [
        row(&format!("{name:<20}RMSE"), &errors[0], &errors[1]),
        row(&format!("{:<20}pass by GEH", ""), &passes[0], &passes[1]),
        row(&format!("{:<20}pass by either", ""), &either[0], &either[1]),
    ]
}

fn journey_rows(summary: &Summary) -> Vec<String> {
    let sets = [("journey times", summary.journey_times), ("validation times", summary.validation_times)];
    let rows = |(name, fit): (&str, JourneyFit)| {
        let [errors, passes] = [fit.rmse_percent, fit.passing.map(|share| Some(100.0 * share.value))]
            .map(|figures| figures.map(percent));
        [
            row(&format!("{name:<20}RMSE"), &errors[0], &errors[1]),
            row(&format!("{:<20}pass", ""), &passes[0], &passes[1]),
        ]
    };
    sets.into_iter().filter_map(|(name, fit)| Some((name, fit?))).flat_map(rows).collect()
}

fn movement(change: &Change) -> String {
    let cells =
        change.cells.map(|line| format!(" (slope {:.2}, R² {:.2})", line.slope.value, line.r_squared.value));
    format!(
        "The total moved by {:+.1}%, and the cells by {:.1}% of the prior's trips{}.",
        100.0 * change.total_change,
        100.0 * change.moved_share,
        cells.unwrap_or_default()
    )
}
