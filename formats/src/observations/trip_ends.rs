//! Trip ends: the productions and attractions of zones.

use odlift_core::{End, Network, Reading, TripEnd, ZoneId};

use super::repeats::Repeats;
use super::{conclude, qualified, reading};
use crate::faults::shown;
use crate::keys::*;
use crate::log::Log;
use crate::matrix::unknown_zone;
use crate::table::{Key, Row, Schema, Table};
use crate::{Loaded, Result, Source};

static SCHEMA: Schema = Schema {
    what: "trip ends",
    keys: &[
        &ZONE,
        &PRODUCTION,
        &ATTRACTION,
        &WEIGHT,
        &SD,
        &BOUND,
        &UPPER_BOUND_FLAG,
        &MEASUREMENT_TYPE,
        &ORIGIN_ZONE,
        &DESTINATION_ZONE,
        &COUNT,
    ],
    needs: &[&[&ZONE, &PRODUCTION], &[&ZONE, &ATTRACTION], &[&MEASUREMENT_TYPE, &COUNT]],
    amounts: &[&PRODUCTION, &ATTRACTION, &COUNT],
    ..Schema::PLAIN
};

/// Reads the trip ends of the zones of `network`: from their own table, or from GMNS measurements.
pub fn read_trip_ends(source: &Source, network: &Network) -> Result<Loaded<Vec<TripEnd>>> {
    Log::run(|log| {
        let source = source.or_member("measurement");
        let table = Table::open(&source, &SCHEMA, log)?;
        let (mut ends, mut lines) = (Vec::new(), Repeats::new());
        table.for_each_row(log, |row| {
            let found = if table.has(&MEASUREMENT_TYPE) {
                [measurement(row, network, &source), None]
            } else {
                both_ends(row, network, &source)
            };
            for end in found.into_iter().flatten() {
                if let Some(line) =
                    lines.note((end.zone, end.end == End::Production, end.reading.side as u8), row.line)
                {
                    let zone = shown(network.zone_label(end.zone));
                    row.warn(
                        "repeated zone",
                        format_args!("zone `{zone}` is also on line {line}; both rows are observations"),
                    );
                }
                ends.push(end);
            }
        });
        lines.review(&table, "zone", log);
        conclude("trip ends", ends.len(), log);
        Some(ends)
    })
}

fn both_ends(row: &mut Row, network: &Network, source: &Source) -> [Option<TripEnd>; 2] {
    let values = [(End::Production, row.amount(&PRODUCTION)), (End::Attraction, row.amount(&ATTRACTION))];
    if values.iter().all(|(_, value)| value.is_none()) {
        return [None, None];
    }
    let (zone, mut reading) = (zone(row, &ZONE, network, source), qualified(row, 0.0));
    values.map(|(end, value)| {
        reading.value = value?;
        Some(TripEnd::new(zone?, end, reading))
    })
}

fn measurement(row: &mut Row, network: &Network, source: &Source) -> Option<TripEnd> {
    let end = end_of(row)?;
    let reading = reading(row, &COUNT)?;
    measured_end(row, end, reading, network, source)
}

/// Whether a GMNS measurement, or a row of a table without types, is a count.
pub(super) fn is_on_road(row: &Row) -> bool {
    matches!(row.word(&MEASUREMENT_TYPE).as_deref(), None | Some("link"))
}

/// The end of the trips that a measurement is of, unless it is a count.
pub(super) fn end_of(row: &mut Row) -> Option<End> {
    match row.word(&MEASUREMENT_TYPE).as_deref() {
        _ if is_on_road(row) => None,
        Some("production") => Some(End::Production),
        Some("attraction") => Some(End::Attraction),
        _ => row.reject(&MEASUREMENT_TYPE, "write `link`, `production` or `attraction`, or remove the row"),
    }
}

/// A production's zone is under `o_zone_id` and an attraction's under `d_zone_id`, if not the only one given.
pub(super) fn measured_end(
    row: &mut Row,
    end: End,
    reading: Reading,
    network: &Network,
    source: &Source,
) -> Option<TripEnd> {
    let proper = if end == End::Production { &ORIGIN_ZONE } else { &DESTINATION_ZONE };
    let key = [proper, &ORIGIN_ZONE, &DESTINATION_ZONE, &ZONE].into_iter().find(|key| row.get(key).is_some());
    Some(TripEnd::new(zone(row, key.unwrap_or(proper), network, source)?, end, reading))
}

pub(super) fn zone(row: &mut Row, key: &Key, network: &Network, source: &Source) -> Option<ZoneId> {
    let id = row.id(key)?;
    let zone = network.find_zone(&id);
    if zone.is_none() {
        row.fault(
            "unknown zone",
            format_args!("zone `{}` {}", shown(&id), unknown_zone(&id, network, &source.background)),
        );
    }
    zone
}
