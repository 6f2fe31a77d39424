//! How far to trust the result, for standard output: a paragraph for each thing that the run found out.

use odlift::Summary;
use odlift::summary::{CrossValidation, Deviation, TermSummary, TradeOff, Uncertainty};

use crate::calibration;
use crate::figures::{grouped, percent, row};
use crate::print::DIM;

/// The files have the rest.
const MOST_NAMED: usize = 5;
const LINE_WIDTH: usize = 100;

/// Each paragraph starts with an empty line.
pub fn describe(summary: &Summary) -> Vec<String> {
    let paragraphs = [
        diagnosis(summary),
        summary
            .calibration
            .as_ref()
            .map_or_else(|| summary.terms.iter().flat_map(learned).collect(), calibration::errors),
        summary.calibration.iter().flat_map(calibration::roads).collect(),
        summary.cross_validation.iter().flat_map(cross_validation).collect(),
        trade_off(&summary.trade_off),
        summary.uncertainty.iter().flat_map(uncertainty).collect(),
    ];
    let said = paragraphs.into_iter().filter(|lines: &Vec<String>| !lines.is_empty());
    said.flat_map(|lines| [String::new()].into_iter().chain(lines)).collect()
}

fn diagnosis(summary: &Summary) -> Vec<String> {
    let Some(diagnosis) = &summary.diagnosis else { return Vec::new() };
    let findings = [
        ("contradictions", diagnosis.contradictions.len()),
        ("reached by no route", diagnosis.unreached.len()),
        ("outliers", diagnosis.outliers.len()),
        ("discounted by the robust loss", summary.discounted_counts.len()),
    ];
    let found = findings.iter().filter(|(_, number)| *number > 0);
    let rows: Vec<_> = found.map(|(name, number)| row(name, "", &number.to_string())).collect();
    headed("Doubtful counts, in diagnosis.csv:", rows)
}

fn learned(term: &TermSummary) -> Vec<String> {
    let rows = term.learned.iter().map(|(name, value)| row(name, "", &format!("{value:.3}")));
    headed(&format!("Learned by {}:", term.name), rows.collect())
}

fn headed(heading: &str, mut rows: Vec<String>) -> Vec<String> {
    if !rows.is_empty() {
        rows.insert(0, heading.to_owned());
    }
    rows
}

fn cross_validation(validation: &CrossValidation) -> Vec<String> {
    let mut lines = vec![
        format!("Cross-validation in {} folds:", validation.folds),
        row("RMSE on counts left out", &percent(validation.prior_rmse), &percent(validation.estimate_rmse)),
        row("guessing the link type's mean", "", &percent(validation.baseline_rmse)),
    ];
    if validation.candidates.len() > 1 {
        lines.extend(validation.candidates.iter().map(|candidate| {
            let mark = if candidate.chosen { "chosen" } else { "" };
            format!("  {mark:<6}{:>8}  {}", percent(candidate.rmse), candidate.objective)
        }));
    }
    lines
}

fn trade_off(points: &[TradeOff]) -> Vec<String> {
    let line = |[strength, moved, fit, left_out]: [&str; 4]| {
        format!("  {strength:>10}{moved:>14}{fit:>14}{left_out:>16}")
    };
    let rows = points.iter().map(|point| {
        let [moved, fit, left_out] =
            [Some(100.0 * point.moved_share), point.fit_rmse, point.left_out_rmse].map(percent);
        line([&point.strength.to_string(), &moved, &fit, &left_out])
    });
    let head = points.first().map(|_| {
        format!("{DIM}{}{DIM:#}", line(["strength", "trips moved", "RMSE fitted", "RMSE left out"]))
    });
    headed("At other strengths of the prior:", head.into_iter().chain(rows).collect())
}

fn uncertainty(uncertainty: &Uncertainty) -> Vec<String> {
    let figure = |sd: f64| if sd < 100.0 { format!("{sd:.1}") } else { grouped(sd) };
    let line = |(name, deviation): (&str, Deviation)| {
        let explained = percent(deviation.explained.map(|share| 100.0 * share));
        format!(
            "{}{explained:>9} of the variance explained",
            row(name, &figure(deviation.prior_sd), &figure(deviation.sd))
        )
    };
    let rows = [
        ("total trips", uncertainty.total),
        ("typical cell", uncertainty.cells),
        ("typical zone total", uncertainty.trip_ends),
        ("typical link flow", uncertainty.flows),
    ];
    let mut lines = headed("Standard deviations:", rows.map(line).to_vec());
    lines.extend(wrapped(&uncertainty.assumptions).iter().map(|line| format!("  {DIM}{line}{DIM:#}")));
    let best = uncertainty.suggestions.iter().take(MOST_NAMED).map(|link| {
        let name = format!("link {}, from {} to {}", link.link_id, link.from_node, link.to_node);
        format!("  {name:<34}would remove {:.1}% of the cells' variance", 100.0 * link.gain)
    });
    let best = headed("Worth counting next:", best.collect());
    lines.extend((!best.is_empty()).then(String::new).into_iter().chain(best));
    lines
}

fn wrapped(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < LINE_WIDTH => *line += &format!(" {word}"),
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}
