//! Each observation beside what the prior and the estimate make of it.

use std::collections::HashMap;

use odlift_core::analysis::FitSummary;
use odlift_core::{Count, Side};
use serde::Serialize;

use crate::Run;

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Set {
    Fitted,
    Validation,
}

/// One count. Each pair of figures is `[prior, estimate]`.
#[derive(Serialize)]
pub(crate) struct Row<'a> {
    pub id: &'a str,
    pub set: Set,
    links: Vec<usize>,
    /// The ends of its link, in the user's ids.
    place: String,
    pub observed: f64,
    /// The sign that goes before a one-sided count.
    side: &'static str,
    pub modelled: [f64; 2],
    pub geh: [f64; 2],
    /// The hours that it covers, where periods are declared.
    #[serde(skip)]
    pub hours: Option<f64>,
    /// The share of its weight that is left, where it was discounted.
    #[serde(skip_serializing_if = "Option::is_none")]
    discounted: Option<f64>,
}

impl<'a> Row<'a> {
    fn new(run: &Run<'_>, count: &'a Count, set: Set, discounted: Option<f64>) -> Self {
        let modelled = [run.prior_flows, run.flows].map(|flows| count.modelled(flows));
        let turn = count.part.as_ref().and_then(|part| part.turns.first());
        let place = match (turn, count.roads()) {
            (Some(turn), _) => turn.labels(run.network).join(" → "),
            (None, &[link]) => {
                let ends = [run.network.tail(link), run.network.head(link)];
                ends.map(|node| run.network.node_label(node)).join(" → ")
            }
            (None, roads) => format!("{} links", roads.len()),
        };
        Self {
            id: &count.id,
            set,
            links: indices(count),
            place,
            observed: count.reading.value,
            side: side_sign(count),
            modelled,
            geh: modelled.map(|flow| {
                run.criteria.over(count.hours).hourly_geh(count.reading.value, count.reading.judged(flow))
            }),
            hours: count.hours,
            discounted,
        }
    }
}

fn indices(count: &Count) -> Vec<usize> {
    count.roads().iter().map(|link| link.index()).collect()
}

fn side_sign(count: &Count) -> &'static str {
    match count.reading.side {
        Side::AtMost => "≤ ",
        Side::AtLeast => "≥ ",
        _ => "",
    }
}

/// The fitted counts, then those for validation.
pub(crate) fn rows<'a>(run: &Run<'a>) -> Vec<Row<'a>> {
    // Two counts may share an id, but hardly a value too.
    let key = |id, observed: f64| (id, observed.to_bits());
    let influences: HashMap<_, _> =
        run.discounted.iter().map(|count| (key(&count.id, count.observed), count.influence)).collect();
    let fitted = |count: &'a Count| {
        Row::new(run, count, Set::Fitted, influences.get(&key(&count.id, count.reading.value)).copied())
    };
    let held = |count| Row::new(run, count, Set::Validation, None);
    run.counts.iter().map(fitted).chain(run.validation.iter().map(held)).collect()
}

/// The fit of one set of counts, before and after.
#[derive(Serialize)]
pub(crate) struct SetFit {
    name: Set,
    prior: FitSummary,
    estimate: FitSummary,
    met: bool,
}

/// The sets that have counts.
pub(crate) fn sets(run: &Run<'_>) -> Vec<SetFit> {
    let fit = |(name, counts)| {
        let [prior, estimate] =
            FitSummary::before_and_after(counts, [run.prior_flows, run.flows], run.criteria)?;
        Some(SetFit { name, prior, estimate, met: estimate.either_share.is_some_and(|share| share.met) })
    };
    [(Set::Fitted, run.counts), (Set::Validation, run.validation)].into_iter().filter_map(fit).collect()
}

#[derive(Serialize)]
pub(crate) struct Screenline<'a> {
    id: &'a str,
    links: Vec<usize>,
    observed: f64,
    side: &'static str,
    prior: Crossing,
    estimate: Crossing,
}

#[derive(Serialize)]
struct Crossing {
    flow: f64,
    /// As a share of the observed total, unless that is zero.
    difference: Option<f64>,
    met: bool,
}

pub(crate) fn screenlines<'a>(run: &Run<'a>) -> Vec<Screenline<'a>> {
    let screenline = |line: &'a Count| {
        let observed = line.reading.value;
        let [prior, estimate] =
            [run.prior_flows, run.flows].map(|flows| line.modelled(flows)).map(|flow| Crossing {
                flow,
                difference: (observed > 0.0).then(|| flow / observed - 1.0),
                met: run.criteria.screenline_passes(observed, line.reading.judged(flow)),
            });
        Screenline { id: &line.id, links: indices(line), observed, side: side_sign(line), prior, estimate }
    };
    run.screenlines.iter().map(screenline).collect()
}
