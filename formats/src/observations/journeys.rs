//! Journey times: a row for each link in the order of travel, with the route's time once or repeated.

use odlift_core::traffic::{Selection, Turn};
use odlift_core::{Journey, Network, Reading};
use rustc_hash::FxHashMap;

use super::conclude;
use super::link_finder::{LinkFinder, Unknown};
use super::screenlines::agree;
use super::turn_finder::why_closed;
use crate::faults::shown;
use crate::keys::*;
use crate::layers::LayerReader;
use crate::log::{Log, WHOLE_FILE};
use crate::table::{SIGNS_OF_AMOUNTS, Schema, Table};
use crate::unit::{MINUTE, Measure, Unit};
use crate::weight::{own_weight, weight_key};
use crate::{Loaded, Result, Source};

static SCHEMA: Schema = Schema {
    what: "journey times",
    keys: &[&ROUTE, &TIME, &LINK_ID, &FROM_NODE, &TO_NODE, &DIRECTION, &WEIGHT, &SD],
    optional: &[&PERIOD],
    needs: &[&[&ROUTE, &TIME, &LINK_ID], &[&ROUTE, &TIME, &FROM_NODE, &TO_NODE]],
    options: &["period"],
    ..Schema::PLAIN
};

/// What the rows so far say about one route in one period.
struct Route {
    journey: Journey,
    line: usize,
    time: Option<f64>,
    /// Whether a row of it was at fault, so that the next cannot be expected to join.
    is_broken: bool,
}

/// Reads the times along routes through `network`, in the order in which they are first named.
pub fn read_journeys(source: &Source, network: &Network) -> Result<Loaded<Vec<Journey>>> {
    Log::run(|log| {
        let mut table = Table::open(source, &SCHEMA, log)?;
        let layers = LayerReader::of(&mut table, source, log)?;
        let unit = Unit::of_header(table.header_of(&TIME), Measure::Time).unwrap_or(MINUTE);
        for column in [&TIME, &SD].map(|key| table.column(key)).into_iter().flatten() {
            table.measure(column, unit, None);
        }
        let scale = source.background.link_time_of(unit);
        if let Some(Unit { name, .. }) = source.background.time_unit.filter(|own| *own != MINUTE) {
            log.warn("units", WHOLE_FILE, format!("the results give these times in the links' unit, {name}, and pass a difference of 1 {name} for one minute; give the links' times in minutes"));
        }
        let mut finder = LinkFinder::new(network, source, &table, Unknown::Refused);
        let (mut routes, mut positions, mut periods) =
            (Vec::<Route>::new(), FxHashMap::default(), FxHashMap::default());
        table.for_each_row(log, |row| {
            let Some(name) = row.id(&ROUTE) else { return };
            let so_far = periods.get(name.as_ref()).copied().filter(|_| row.get(&PERIOD).is_none());
            let Some(period) = so_far.or_else(|| layers.one(1, "the routes", row)) else { return };
            periods.insert(name.to_string(), period);
            let position = *positions.entry((name.to_string(), period)).or_insert(routes.len());
            if position == routes.len() {
                let own = source.background.declared.periods.get(period).map(|period| format!(" {}", period.name));
                let id = format!("{name}{}", own.unwrap_or_default());
                let journey = Journey { id, links: Vec::new(), period, reading: Reading::new(0.0) };
                routes.push(Route { journey, line: row.line, time: None, is_broken: false });
            }
            let Route { journey, time, is_broken, .. } = &mut routes[position];
            agree(time, row.number(&TIME).map(|time| time * scale), &TIME, "route", row);
            let weight_key = weight_key(row);
            agree(&mut journey.reading.weight, own_weight(row).map(|weight| weight / scale.powi(2)), weight_key, "route", row);
            let found = finder.find(row).map(|(_, links)| links[0]);
            if let Some((&from, to)) = journey.links.last().zip(found).filter(|_| !*is_broken) {
                let [last, next] = [from, to].map(|link| network.describe_link(link));
                if network.head(from) != network.tail(to) {
                    row.fault("broken route", format_args!("{next} does not go on from {last}; list each link of the route `{}`, in the order of travel", shown(&name)));
                } else if let Some(reason) = why_closed(&[Turn { from, to }], &Selection::default(), &finder) {
                    row.fault("banned turn", format_args!("{reason}; allow it, or correct the route"));
                }
            }
            *is_broken = found.is_none();
            journey.links.extend(found);
        });
        finder.finish(log);
        table.warn_of_signs(&SIGNS_OF_AMOUNTS, &[], log);
        for Route { journey, line, time, .. } in &mut routes {
            journey.reading.value = time.filter(|&time| time > 0.0).unwrap_or_else(|| {
                log.fault(
                    "blank cell",
                    *line,
                    format_args!(
                        "the route `{}` has no `time` above 0; give it on one of its rows",
                        shown(&journey.id)
                    ),
                );
                0.0
            });
        }
        conclude("routes", routes.len(), log);
        Some(routes.into_iter().map(|route| route.journey).collect())
    })
}
