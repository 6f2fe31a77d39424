//! Screenlines: a row for each link, with the line's total once or repeated.

use odlift_core::traffic::{Selection, Turn};
use odlift_core::{Count, LinkId, Network, Part, Reading, Side};
use rustc_hash::FxHashMap;

use super::link_finder::Unknown;
use super::places::Places;
use super::repeats::Repeats;
use super::{conclude, side};
use crate::faults::shown;
use crate::keys::*;
use crate::log::Log;
use crate::table::{Key, Row, Schema, Table};
use crate::weight::{own_weight, weight_key};
use crate::{Loaded, Result, Source};

static SCHEMA: Schema = Schema {
    what: "screenlines",
    keys: &[
        &SCREENLINE,
        &TOTAL,
        &LINK_ID,
        &FROM_NODE,
        &TO_NODE,
        &TWO_WAY,
        &DIRECTION,
        &VIA_NODE,
        &WEIGHT,
        &SD,
        &BOUND,
        &UPPER_BOUND_FLAG,
    ],
    needs: &[&[&SCREENLINE, &TOTAL, &LINK_ID], &[&SCREENLINE, &TOTAL, &FROM_NODE, &TO_NODE]],
    optional: &[&CLASS, &PERIOD],
    amounts: &[&TOTAL],
    options: &["class", "period"],
    ..Schema::PLAIN
};

/// What the rows so far say about one screenline.
#[derive(Default)]
struct Screenline {
    id: String,
    line: usize,
    links: Vec<LinkId>,
    turns: Vec<Turn>,
    selection: Selection,
    has_total: bool,
    total: Option<f64>,
    weight: Option<f64>,
    side: Option<Side>,
}

/// Reads screenlines across the links of `network`, in the order in which they are first named.
pub fn read_screenlines(source: &Source, network: &Network) -> Result<Loaded<Vec<Count>>> {
    Log::run(|log| {
        let mut table = Table::open(source, &SCHEMA, log)?;
        let mut places = Places::new(network, source, &mut table, Unknown::Refused, log)?;
        let mut screenlines = Vec::<Screenline>::new();
        let (mut positions, mut crossings) = (FxHashMap::default(), Repeats::new());
        table.for_each_row(log, |row| {
            // Any traffic will do to have the place checked.
            let (Some(id), Some(place)) = (row.id(&SCREENLINE), places.count(row, Reading::new(1.0))) else { return };
            let Part { roads, turns, selection } =
                place.part.unwrap_or(Part { roads: place.links, turns: Vec::new(), selection: Selection::default() });
            let id = format!("{id}{}", places.suffix(&selection));
            let position = *positions.entry(id.clone()).or_insert(screenlines.len());
            if position == screenlines.len() {
                screenlines.push(Screenline { id, line: row.line, selection, ..Screenline::default() });
            }
            let screenline = &mut screenlines[position];
            screenline.take_values(row);
            if !screenline.links.is_empty() && screenline.turns.is_empty() != turns.is_empty() {
                row.fault("mixed screenline", "a screenline is of links or of turns, and not of both; give this link by its turns");
            }
            for link in roads {
                if let Some(line) = crossings.note((position, link, turns.clone()), row.line) {
                    let link = network.describe_link(link);
                    row.fault(
                        "repeated link",
                        format_args!("{link} is in this screenline already, on line {line}; keep one, choose rows with `where`, or add them up with `sum_over`"),
                    );
                }
                screenline.links.push(link);
            }
            screenline.turns.extend(turns);
        });
        places.finder.finish(log);
        crossings.review(&table, "link", log);
        let counts: Vec<_> =
            screenlines.into_iter().filter_map(|screenline| screenline.finish(log)).collect();
        conclude("screenlines", counts.len(), log);
        Some(counts)
    })
}

impl Screenline {
    fn take_values(&mut self, row: &mut Row) {
        self.has_total |= row.get(&TOTAL).is_some();
        let weight_key = weight_key(row);
        agree(&mut self.total, row.amount(&TOTAL), &TOTAL, "screenline", row);
        agree(&mut self.weight, own_weight(row), weight_key, "screenline", row);
        agree(&mut self.side, side(row), &BOUND, "screenline", row);
    }

    fn finish(self, log: &mut Log) -> Option<Count> {
        if !self.has_total {
            let message = format_args!(
                "the screenline `{}` has no `total`; give it on one of its rows",
                shown(&self.id)
            );
            log.fault("blank cell", self.line, message);
        }
        let mut reading = Reading::new(self.total?);
        (reading.weight, reading.side) = (self.weight, self.side.unwrap_or_default());
        let mut count = Count::new(self.id, self.links.clone(), reading);
        let part = Part { roads: self.links, turns: self.turns, selection: self.selection };
        count.part = Some(part).filter(|part| !part.turns.is_empty() || !part.selection.is_everything());
        Some(count)
    }
}

/// Takes a `value` that holds for all the rows of one `whole`.
pub(super) fn agree<T: Copy + PartialEq>(
    earlier: &mut Option<T>,
    value: Option<T>,
    key: &Key,
    whole: &str,
    row: &mut Row,
) {
    if value.is_some_and(|value| *earlier.get_or_insert(value) != value) {
        row.reject::<()>(key, &format!("an earlier row of this {whole} differs, so give the whole {whole}'s value once, or the same on each row"));
    }
}
