//! The units of a link table, and the signs that they are wrong.

use odlift_core::{LinkId, Network};

use crate::Options;
use crate::crs::is_on_globe;
use crate::faults::{listed, shown};
use crate::keys::LENGTH;
use crate::log::{Log, WHOLE_FILE};
use crate::number::median;
use crate::table::Table;
use crate::unit::{KM, KMH, MILE, MPH, Measure, Unit};

/// The median link of any road network is between these lengths, in km.
const USUAL_LENGTH: [f64; 2] = [0.005, 30.0];
/// Its speed is between these, in km/h.
const USUAL_SPEED: [f64; 2] = [8.0, 150.0];
/// Its length over the distance between its nodes is between these. Miles taken for km fall outside.
const USUAL_DETOUR: [f64; 2] = [0.75, 1.55];

#[derive(Clone, Copy)]
pub(super) struct Units {
    pub length: Unit,
    speed: Unit,
    /// Whether nothing names either unit.
    pub are_assumed: bool,
    is_one_assumed: bool,
}

impl Units {
    /// From the options, else the header, else those `declared` beside the table, else the first cells.
    /// One unit brings its like, and miles and mph are the default.
    pub fn of(
        table: &mut Table,
        speeds: Option<usize>,
        options: &Options,
        declared: [Option<Unit>; 2],
    ) -> Result<Self, String> {
        let columns = [
            (table.column(&LENGTH), Measure::Length, &options.length_unit, "length_unit"),
            (speeds, Measure::Speed, &options.speed_unit, "speed_unit"),
        ];
        let (mut stated, mut found) = ([None; 2], [None; 2]);
        for (at, (column, measure, set, setting)) in columns.into_iter().enumerate() {
            let set = set.as_ref().map(|name| named(name, setting, measure)).transpose()?;
            stated[at] = set
                .or(column.and_then(|column| Unit::of_header(&table.header[column], measure)))
                .or(declared[at]);
            found[at] = stated[at].or_else(|| table.attached_unit(column?, measure));
        }
        let [length, speed] =
            if found[0].or(found[1]).is_some_and(Unit::is_metric) { [KM, KMH] } else { [MILE, MPH] };
        let units = [found[0].unwrap_or(length), found[1].unwrap_or(speed)];
        for (at, fix) in ["`length_unit` decides", "`speed_unit` decides"].into_iter().enumerate() {
            if let Some(column) = columns[at].0 {
                table.measure(column, units[at], stated[at].is_none().then_some(fix));
            }
        }
        Ok(Self {
            length: units[0],
            speed: units[1],
            are_assumed: found == [None; 2],
            is_one_assumed: found.contains(&None),
        })
    }

    pub fn describe(self) -> String {
        let note = if self.is_one_assumed { " (assumed where not stated)" } else { "" };
        format!("{} and {}{note}", self.length.name, self.speed.name)
    }

    pub fn minutes(self, length: f64, speed: f64) -> f64 {
        60.0 * length / speed * (self.length.size / self.speed.size)
    }

    /// Warns where the links are absurd in these units. The first doubt about the network as a whole.
    pub fn review(self, network: &Network, speeds: &str, lines: &[usize], log: &mut Log) -> Option<String> {
        let value = |link, name: &str| network.attribute(link, name).filter(|&value| value > 0.0);
        let km = |link| Some(value(link, LENGTH.name)? * self.length.size);
        let kmh = |link| Some(value(link, speeds)? * self.speed.size);
        let is_outside = |[low, high]: [f64; 2]| move |value: &f64| !(low..=high).contains(value);
        let detour = |link| Some(km(link)? / crow_flight(network, link)?);
        let of_length = median(network.links().filter_map(km)).filter(is_outside(USUAL_LENGTH));
        let of_length =
            of_length.map(|length| format!("the median link is {length:.3} km long")).or_else(|| {
                let ratio = median(network.links().filter_map(detour))
                    .filter(is_outside(USUAL_DETOUR))
                    .filter(|_| is_in_degrees(network))?;
                Some(format!("the median link is {ratio:.2} times as long as the distance between its nodes"))
            });
        let of_length = of_length
            .map(|what| format!("{what}; if `length` is not in {}, set `length_unit`", self.length.name));
        let of_speed = median(network.links().filter_map(kmh)).filter(is_outside(USUAL_SPEED)).map(|speed| {
            format!(
                "the median speed is {speed:.0} km/h; if `{speeds}` is not in {}, set `speed_unit`",
                self.speed.name
            )
        });
        of_length.iter().chain(&of_speed).for_each(|doubt| log.warn("units", WHOLE_FILE, doubt));
        for (link, speed) in network.links().filter_map(|link| Some((link, kmh(link)?))) {
            if speed > 2.0 * USUAL_SPEED[1] && of_speed.is_none() {
                log.warn(
                    "absurd speed",
                    lines[link.index()],
                    format_args!("`{speeds}` is {speed:.0} km/h; check it"),
                );
            }
        }
        of_length.or(of_speed)
    }
}

pub(super) fn named(name: &str, setting: &str, measure: Measure) -> Result<Unit, String> {
    Unit::named(name, measure).ok_or_else(|| {
        format!(
            "`{setting}` is `{}`; choose from {}",
            shown(name),
            listed(Unit::all(measure).map(|unit| unit.name))
        )
    })
}

/// Whether the coordinates are longitudes and latitudes of one region. Sketches start at the origin.
fn is_in_degrees(network: &Network) -> bool {
    let mut positions = network.nodes().filter_map(|node| network.coordinates(node));
    positions.all(|[x, y]| is_on_globe([x, y]) && x.abs() + y.abs() > 5.0)
}

/// The distance in km between the nodes of `link`, taken as longitudes and latitudes.
fn crow_flight(network: &Network, link: LinkId) -> Option<f64> {
    const KM_PER_DEGREE: f64 = 111.2;
    let ([x0, y0], [x1, y1]) =
        (network.coordinates(network.tail(link))?, network.coordinates(network.head(link))?);
    Some(KM_PER_DEGREE * ((x1 - x0) * y0.to_radians().cos()).hypot(y1 - y0)).filter(|&km| km > 0.0)
}
