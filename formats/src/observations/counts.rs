//! Counts on links and turns, and GMNS measurements: link counts, productions and attractions in one table.

use odlift_core::{Count, Network, Reading, TripEnd};

use super::link_finder::Unknown;
use super::located::{BY_POSITION, CountMatch, Locator};
use super::places::Places;
use super::repeats::Repeats;
use super::survey::MOVEMENTS;
use super::trip_ends::{end_of, is_on_road, measured_end};
use super::{conclude, reading};
use crate::keys::*;
use crate::log::{Log, WHOLE_FILE};
use crate::options::is_second;
use crate::table::{Schema, Table};
use crate::{Loaded, Result, Source};

/// What a table of counts holds.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Counts {
    /// The counts, in the order of the rows.
    pub counts: Vec<Count>,
    /// The productions and attractions of a GMNS `measurement.csv`.
    pub trip_ends: Vec<TripEnd>,
    /// What was found for the rows that give a position.
    pub matches: Vec<CountMatch>,
}

static SCHEMA: Schema = Schema {
    what: "counts",
    keys: &[
        &COUNT,
        &LINK_ID,
        &FROM_NODE,
        &TO_NODE,
        &COUNT_ID,
        &TWO_WAY,
        &DIRECTION,
        &VIA_NODE,
        &FROM_LINK,
        &TO_LINK,
        &NBL,
        &NBT,
        &NBR,
        &NBU,
        &EBL,
        &EBT,
        &EBR,
        &EBU,
        &SBL,
        &SBT,
        &SBR,
        &SBU,
        &WBL,
        &WBT,
        &WBR,
        &WBU,
        &WEIGHT,
        &SD,
        &BOUND,
        &UPPER_BOUND_FLAG,
        &MEASUREMENT_TYPE,
        &ORIGIN_ZONE,
        &DESTINATION_ZONE,
    ],
    optional: &[&CLASS, &PERIOD, &JUNCTION, &GROUP],
    reserve: &[&X, &Y, &POSITION, &BEARING, &NB, &EB, &SB, &WB, &NB_OUT, &EB_OUT, &SB_OUT, &WB_OUT],
    needs: &[
        &[&COUNT, &LINK_ID],
        &[&COUNT, &FROM_NODE, &TO_NODE],
        &[&COUNT, &FROM_LINK, &TO_LINK],
        &[&COUNT, &X, &Y],
        &[&COUNT, &POSITION],
        &[&NB, &X, &Y],
        &[&EB, &X, &Y],
        &[&SB, &X, &Y],
        &[&WB, &X, &Y],
        &[&NB, &POSITION],
        &[&EB, &POSITION],
        &[&SB, &POSITION],
        &[&WB, &POSITION],
        &[&NBT],
        &[&EBT],
        &[&SBT],
        &[&WBT],
        &[&NBL],
        &[&EBL],
        &[&SBL],
        &[&WBL],
        &[&NBR],
        &[&EBR],
        &[&SBR],
        &[&WBR],
    ],
    amounts: &[
        &COUNT, &NBL, &NBT, &NBR, &NBU, &EBL, &EBT, &EBR, &EBU, &SBL, &SBT, &SBR, &SBU, &WBL, &WBT, &WBR,
        &WBU, &NB, &EB, &SB, &WB, &NB_OUT, &EB_OUT, &SB_OUT, &WB_OUT,
    ],
    options: &["zeros", "unknown_links", "class", "period", "crs", "max_distance"],
    ..Schema::PLAIN
};

/// Reads counts on the links of `network`. A GMNS folder gives its `measurement.csv`.
pub fn read_counts(source: &Source, network: &Network) -> Result<Loaded<Counts>> {
    Log::run(|log| {
        let source = source.or_member("measurement");
        let (options, mut table) = (&source.options, Table::open(&source, &SCHEMA, log)?);
        let skips_zeros =
            log.accept(is_second("zeros", &options.zeros, ["observed", "missing"]))? == Some(true);
        let drops =
            log.accept(is_second("unknown_links", &options.unknown_links, ["error", "drop"]))? == Some(true);
        let is_sheet = !table.has(&COUNT) && MOVEMENTS.iter().any(|key| table.has(key));
        let mut places = Places::new(
            network,
            &source,
            &mut table,
            if drops { Unknown::Dropped } else { Unknown::Droppable },
            log,
        )?;
        let names_junctions =
            !is_sheet || table.has(&VIA_NODE) || table.claim_chosen(&JUNCTION, options, log).is_some();
        let mut locator = Locator::of(&mut table, &source, network, log)?;
        if !names_junctions && locator.is_none() {
            return log.fail(table.header_line, "a sheet of movements needs each junction's `node_id`, or its `x` and `y`; add that column, or name yours with `columns: {node_id: \"...\"}`");
        }
        table.claim_chosen(&GROUP, options, log);
        if options.sum_over.is_none() {
            table.sum_over_lanes(log);
        }
        let (mut read, mut blank, mut repeats) = (Counts::default(), 0, Repeats::new());
        table.for_each_row(log, |row| {
            let is_observed = |reading: &Reading| !skips_zeros || reading.value != 0.0;
            let group = row.label(&GROUP).map(String::from);
            let mut add = |mut count: Count, line| {
                count.group.clone_from(&group);
                repeats.note((count.links.clone(), count.part.clone(), count.reading.side as u8), line);
                read.counts.push(count);
            };
            if let Some(locator) = locator.as_mut().filter(|_| is_on_road(row) && Locator::is_for(row)) {
                let counts = locator.counts(row, &places, |row, key| reading(row, key).filter(is_observed));
                return counts.into_iter().for_each(|count| add(count, row.line));
            }
            for (movement, key) in MOVEMENTS.iter().enumerate().filter(|_| is_sheet) {
                let found = reading(row, key)
                    .filter(is_observed)
                    .and_then(|reading| places.movement(row, movement, reading));
                found.into_iter().for_each(|count| add(count, row.line));
            }
            let Some(reading) = reading(row, &COUNT).filter(is_observed) else {
                blank += usize::from(!is_sheet);
                return;
            };
            if let Some(end) = end_of(row) {
                read.trip_ends.extend(measured_end(row, end, reading, network, &source));
            } else if is_on_road(row)
                && let Some(mut count) = places.count(row, reading)
            {
                count.id = row.label(&COUNT_ID).map_or(count.id, String::from);
                add(count, row.line);
            }
        });
        places.finder.finish(log);
        let has_counts = !read.counts.is_empty();
        match locator {
            Some(locator) => read.matches = locator.finish(has_counts, log),
            None if !has_counts && !log.is_clean() && table.claim(&X).is_some() => {
                log.fault(
                    "positions",
                    WHOLE_FILE,
                    format!("if these columns name no links of the network, {BY_POSITION}"),
                );
            }
            None => {}
        }
        repeats.review(&table, "link", log);
        if blank > 0 {
            log.fact("rows without a count", blank);
        }
        if read.trip_ends.is_empty() {
            conclude("counts", read.counts.len(), log);
        } else {
            log.fact("counts", read.counts.len());
            log.fact("trip ends", read.trip_ends.len());
        }
        Some(read)
    })
}
