//! What was measured on the roads and in the zones.

use crate::traffic::{Selection, Traffic, Turn};
use crate::{LinkId, ZoneId};

/// Which misses of an observed value are penalised.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Side {
    /// Too much and too little alike.
    #[default]
    Both,
    /// The value is an upper bound: only too much.
    AtMost,
    /// The value is a lower bound: only too little.
    AtLeast,
}

impl Side {
    /// The part of `miss`, modelled minus observed, that is penalised.
    pub fn penalised(self, miss: f64) -> f64 {
        match self {
            Self::Both => miss,
            Self::AtMost => miss.max(0.0),
            Self::AtLeast => miss.min(0.0),
        }
    }
}

/// An observed value, and how far it is to be trusted.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reading {
    /// What was observed.
    pub value: f64,
    /// The weight of its squared miss, 1 / variance. Without one, the term's rule decides.
    pub weight: Option<f64>,
    /// Which misses are penalised.
    pub side: Side,
}

impl Reading {
    /// A two-sided reading with no weight of its own.
    pub fn new(value: f64) -> Self {
        Self { value, weight: None, side: Side::Both }
    }

    /// A weight of 0 says that it is not to be believed.
    pub(crate) fn has_weight(self) -> bool {
        self.weight != Some(0.0)
    }

    /// The value by which `modelled` is judged: a one-sided reading that is met has no miss.
    pub fn judged(self, modelled: f64) -> f64 {
        if self.side.penalised(modelled - self.value) == 0.0 { self.value } else { modelled }
    }
}

/// The traffic counted on one link, or in total across several: a screenline.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Count {
    /// The user's name for it.
    pub id: String,
    /// The links, or other [measures](crate::traffic::Measure), whose flows add up to it.
    pub links: Vec<LinkId>,
    /// The vehicles counted.
    pub reading: Reading,
    /// What it counts, unless that is all the traffic of its `links`.
    pub part: Option<Part>,
    /// The hours that it covers, where periods are declared.
    pub hours: Option<f64>,
    /// Counts of one group are left out together. Without one, those of one `id` are.
    pub group: Option<String>,
}

/// Some of the traffic on some roads.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Part {
    /// The links that it is counted on. A turn is counted on the link that it leaves.
    pub roads: Vec<LinkId>,
    /// The turns, if it is counted by turn.
    pub turns: Vec<Turn>,
    /// The classes and periods.
    pub selection: Selection,
}

impl Count {
    /// The count `id` over `links`.
    pub fn new(id: impl Into<String>, links: Vec<LinkId>, reading: Reading) -> Self {
        Self { id: id.into(), links, reading, part: None, hours: None, group: None }
    }

    /// The links of the network that it stands on.
    pub fn roads(&self) -> &[LinkId] {
        self.part.as_ref().map_or(&self.links, |part| &part.roads)
    }

    /// Points a count that was read off the roads at the measures of `traffic`.
    pub fn place_in(&mut self, traffic: &mut Traffic) {
        let Some(Part { roads, turns, selection }) = &self.part else {
            self.hours = traffic.hours(&Selection::default());
            return;
        };
        self.hours = traffic.hours(selection);
        self.links = match turns[..] {
            [] => roads.iter().flat_map(|&link| traffic.measure_link(link, selection)).collect(),
            _ => turns.iter().flat_map(|&turn| traffic.measure_turn(turn, selection)).collect(),
        };
    }

    /// What the count would read under the link `flows`.
    pub fn modelled(&self, flows: &[f64]) -> f64 {
        self.links.iter().map(|link| flows[link.index()]).sum()
    }
}

/// One of the two ends of a trip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// Trips that start in a zone.
    Production,
    /// Trips that end in a zone.
    Attraction,
}

/// The trips that start or end in a zone, intrazonal ones included.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TripEnd {
    /// The zone.
    pub zone: ZoneId,
    /// Whether the trips start or end there.
    pub end: End,
    /// Their number.
    pub reading: Reading,
}

impl TripEnd {
    /// The total at one `end` of the trips of `zone`.
    pub fn new(zone: ZoneId, end: End, reading: Reading) -> Self {
        Self { zone, end, reading }
    }
}

/// The share of trips whose length is at least `from` and less than `to`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LengthBand {
    /// The lower edge, in the unit of the links' `length`.
    pub from: f64,
    /// The upper edge, which may be infinite.
    pub to: f64,
    /// The share, from 0 to 1. A weight of its own applies to the miss in trips.
    pub share: Reading,
}

impl LengthBand {
    /// The band from `from` up to `to`.
    pub fn new(from: f64, to: f64, share: Reading) -> Self {
        Self { from, to, share }
    }
}

/// The trips, or the share of them, from some zones to some zones.
#[derive(Clone, Debug, PartialEq)]
pub struct Exchange {
    /// Its name in the results.
    pub id: String,
    /// Where the trips start.
    pub origins: Vec<ZoneId>,
    /// Where they end. Sorted.
    pub destinations: Vec<ZoneId>,
    /// Their classes and periods.
    pub selection: Selection,
    /// The hours of those periods, where periods are declared.
    pub hours: Option<f64>,
    /// What was observed.
    pub reading: Reading,
}

/// The time that was measured along a route.
#[derive(Clone, Debug, PartialEq)]
pub struct Journey {
    /// Its name in the results.
    pub id: String,
    /// In the order of travel.
    pub links: Vec<LinkId>,
    /// The position of its period.
    pub period: usize,
    /// In the unit of the links' times.
    pub reading: Reading,
}

impl Journey {
    /// The penalty of the turn onto each link. There is none before the first.
    pub fn penalties<'a>(&'a self, traffic: &'a Traffic) -> impl Iterator<Item = f64> + 'a {
        let rules = self.links.windows(2).map(|two| traffic.turns.get(&Turn { from: two[0], to: two[1] }));
        [0.0].into_iter().chain(rules.map(|rule| rule.map_or(0.0, |rule| rule.penalty)))
    }

    /// The time that each link takes under these `measures`, with the turn onto it.
    pub fn legs<'a>(&'a self, traffic: &'a Traffic, measures: &'a [f64]) -> impl Iterator<Item = f64> + 'a {
        let times = self.links.iter().map(|&link| measures[traffic.time_of(self.period, link).index()]);
        times.zip(self.penalties(traffic)).map(|(time, penalty)| time + penalty)
    }
}

/// Groups of zones.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sectors {
    /// The user's ids.
    pub names: Vec<String>,
    /// The position of each zone's sector, if it has one.
    pub of_zone: Vec<Option<usize>>,
}

impl Sectors {
    /// The zones of the sector at this position, in order.
    pub fn zones(&self, sector: usize) -> Vec<ZoneId> {
        (0..self.of_zone.len()).filter(|&zone| self.of_zone[zone] == Some(sector)).map(ZoneId::new).collect()
    }
}
