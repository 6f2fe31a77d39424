//! What a calibration learned, for standard output.

use odlift::summary::{CalibrationSummary, ErrorSize, SuspectRoad};

use crate::figures::{grouped, percent};

/// The report has the rest.
const MOST_NAMED: usize = 5;

/// Where the misfit went, and the kinds of error that move the counts most.
pub fn errors(calibration: &CalibrationSummary) -> Vec<String> {
    let Some(blame) = calibration.blame else { return Vec::new() };
    let [matrix, roads, counters] = [blame.matrix, blame.roads, blame.counters].map(|share| 100.0 * share);
    let mut errors: Vec<_> = calibration.errors.iter().collect();
    errors.sort_by(|a, b| b.effect.unwrap_or(0.0).total_cmp(&a.effect.unwrap_or(0.0)));
    let line =
        |error: &ErrorSize| Some(format!("  about {:>3.0}% in {}", 100.0 * error.sd?, error.description));
    let head = [
        format!(
            "The prior's misfit is {matrix:.0}% the matrix's, {roads:.0}% the roads' and {counters:.0}% the counters'."
        ),
        "The errors that matter most:".to_owned(),
    ];
    head.into_iter().chain(errors.into_iter().filter_map(line).take(MOST_NAMED)).collect()
}

pub fn roads(calibration: &CalibrationSummary) -> Vec<String> {
    let Some(corrections) = &calibration.corrections else { return Vec::new() };
    if calibration.support.is_none() {
        return vec!["The network was not put to the test, so it was left as it is.".to_owned()];
    } else if !calibration.network_in_doubt {
        return vec!["The counts do not call the network into doubt, so it was left as it is.".to_owned()];
    }
    let (links, change) = (grouped(corrections.corrected_links as f64), 100.0 * corrections.typical_change);
    let mut lines = vec![format!("The times of {links} links were corrected, typically by {change:.0}%.")];
    if let Some(fit) = corrections.uncorrected_counts {
        lines.push(format!(
            "Without link_corrections.csv, this matrix misses the counts by {}.",
            percent(fit.rmse_percent)
        ));
    }
    let road = |road: &SuspectRoad| {
        let link = &road.links[0];
        let name = format!("link {}, from {} to {}", link.link_id, link.from_node, link.to_node);
        format!("  {name:<34}time × {:.2}, score {:.1}", road.time_factor, road.score)
    };
    lines.extend(corrections.roads_to_check.first().map(|_| "Roads to check first:".to_owned()));
    lines.extend(corrections.roads_to_check.iter().take(MOST_NAMED).map(road));
    lines
}
