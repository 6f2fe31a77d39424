//! The relative errors that cells share. Each pattern is a weighted sum of groups of pairs, such as all
//! pairs from one zone, of every class and period. A pair is in a handful of groups, however many patterns it
//! has a part in.

use std::ops::Range;

use super::geography::Centres;
use super::{ErrorKind, gravity};
use crate::portable::{exp, ln};
use crate::ragged::Ragged;
use crate::traffic::Traffic;
use crate::vectors::{add_scaled, dot};
use crate::{Demand, Network, PairId};

/// The region is cut into this many sectors, from coarse to fine.
const SECTORS: [usize; 3] = [12, 25, 50];
const FINEST: usize = SECTORS[SECTORS.len() - 1];
/// The places about which nearby zones err together.
const CENTRES: usize = 100;
/// How far that reaches, as a share of the mean trip.
const REACH: f64 = 0.25;
/// Bands of length lie at these logarithms of a trip's cost over the mean.
const BANDS: [f64; 8] = [-2.0, -1.5, -1.0, -0.5, 0.0, 0.5, 1.0, 1.5];

/// A prior on its network. The costs at its equilibrium say which zones are near, and which trips are long.
pub(crate) struct Setting<'a> {
    pub network: &'a Network,
    pub demand: &'a Demand,
    pub traffic: &'a Traffic,
    pub link_costs: &'a [f64],
    pub pair_costs: &'a [f64],
}

/// U: a column for each pattern, and a row for each pair.
#[derive(Debug, PartialEq)]
pub(crate) struct Patterns {
    /// Each pair's groups and its weight in them, one pair after another.
    members: Vec<(u32, f32)>,
    groups_per_pair: usize,
    group_count: usize,
    columns: Ragged<(usize, f64)>,
    kinds: Vec<(ErrorKind, Range<usize>)>,
}

impl Patterns {
    pub fn new(setting: &Setting<'_>) -> Self {
        let Setting { network, demand, traffic, link_costs, pair_costs } = *setting;
        let mut trip_ends = vec![0.0; network.zone_count()];
        for (pair, trips) in demand.pairs().zip(demand.trips()) {
            trip_ends[demand.origin(pair).index()] += trips;
            trip_ends[demand.destination(pair).index()] += trips;
        }
        let zones: Vec<_> = network.zones().filter(|zone| trip_ends[zone.index()] > 0.0).collect();
        let centres = Centres::new(network, link_costs, &trip_ends, CENTRES);
        let sectors: Vec<usize> = network.zones().map(|zone| centres.nearest(zone, FINEST)).collect();
        let mean_cost =
            (dot(pair_costs, demand.trips()) / demand.trips().iter().sum::<f64>()).max(f64::MIN_POSITIVE);
        let band = |pair: PairId| {
            let length = ln(pair_costs[pair.index()] / mean_cost);
            ((length - BANDS[0]) / (BANDS[1] - BANDS[0])).clamp(0.0, BANDS.len() as f64 - 1.001)
        };
        let roughness = gravity::roughness(demand, traffic.layer_count(), |pair| (3.0 * band(pair)) as usize);

        let destinations = network.zone_count();
        let sector_pairs = 2 * destinations;
        let bands = sector_pairs + FINEST * FINEST;
        let rough = bands + BANDS.len();
        // Where there are several layers, a pair is also in a group for each of its ends in its own layer.
        let ends_in = |layer: usize| rough + 1 + layer * 2 * destinations;
        let groups_per_pair = if traffic.layer_count() > 1 { 8 } else { 6 };
        let groups_of = |pair: PairId| {
            let (origin, destination, band) =
                (demand.origin(pair).index(), demand.destination(pair).index(), band(pair));
            let groups = [
                (origin, 1.0),
                (destinations + destination, 1.0),
                (sector_pairs + sectors[origin] * FINEST + sectors[destination], 1.0),
                (bands + band as usize, 1.0 - band.fract()),
                (bands + band as usize + 1, band.fract()),
                (rough, roughness[pair.index()]),
                (ends_in(demand.layer(pair)) + origin, 1.0),
                (ends_in(demand.layer(pair)) + destinations + destination, 1.0),
            ];
            groups.into_iter().take(groups_per_pair).map(|(group, weight)| (group as u32, weight as f32))
        };
        let members = demand.pairs().flat_map(groups_of).collect();
        let group_count = ends_in(traffic.layer_count());
        let mut patterns =
            Self { members, groups_per_pair, group_count, columns: Ragged::default(), kinds: Vec::new() };

        let indices = || zones.iter().map(|zone| zone.index());
        let both_ends = |zone: usize, weight: f64| {
            [zone, destinations + zone].map(|group| (group, weight * 0.5_f64.sqrt()))
        };
        patterns.add(ErrorKind::Matrix, [indices().map(|zone| (zone, 1.0))]);
        patterns.add(ErrorKind::Origins, indices().map(|zone| [(zone, 1.0)]));
        patterns.add(ErrorKind::Destinations, indices().map(|zone| [(destinations + zone, 1.0)]));
        patterns.add(ErrorKind::Zones, indices().map(|zone| both_ends(zone, 1.0)));
        let reach = REACH * mean_cost;
        let nearby =
            smooth(zones.len(), centres.len(), |zone, centre| centres.distance(centre, zones[zone]) / reach);
        let nearby = nearby
            .rows()
            .map(|near| near.iter().flat_map(|&(zone, weight)| both_ends(zones[zone].index(), weight)));
        patterns.add(ErrorKind::NearbyZones, nearby);
        patterns.add(ErrorKind::Sectors, between_sectors(&centres, sector_pairs));
        let lengths = smooth(BANDS.len(), BANDS.len(), |a, b| (BANDS[a] - BANDS[b]).powi(2));
        patterns.add(
            ErrorKind::Lengths,
            lengths.rows().map(|near| near.iter().map(|&(band, weight)| (bands + band, weight))),
        );
        patterns.add(ErrorKind::Roughness, [[(rough, 1.0)]]);

        let parts = parts(traffic);
        let in_part = |layers: &[usize], end: usize| {
            Vec::from_iter(layers.iter().map(|&layer| (ends_in(layer) + end, 1.0)))
        };
        let ends = || indices().flat_map(|zone| [zone, destinations + zone]);
        patterns
            .add(ErrorKind::Parts, parts.iter().map(|part| indices().flat_map(|zone| in_part(part, zone))));
        patterns.add(ErrorKind::PartEnds, parts.iter().flat_map(|part| ends().map(|end| in_part(part, end))));
        patterns
    }

    fn add(&mut self, kind: ErrorKind, columns: impl IntoIterator<Item: IntoIterator<Item = (usize, f64)>>) {
        let first = self.len();
        columns.into_iter().for_each(|column| self.columns.push(column));
        self.kinds.extend((self.len() > first).then_some((kind, first..self.len())));
    }

    /// Takes `pair` out of every pattern.
    pub fn exclude(&mut self, pair: PairId) {
        self.members[pair.index() * self.groups_per_pair..][..self.groups_per_pair].fill((0, 0.0));
    }

    pub fn len(&self) -> usize {
        self.columns.len()
    }

    /// The columns of each kind.
    pub fn kinds(&self) -> &[(ErrorKind, Range<usize>)] {
        &self.kinds
    }

    /// `cells += diag(scales) U errors`.
    pub fn add_times<const N: usize>(&self, errors: &[[f64; N]], scales: &[f64], cells: &mut [[f64; N]]) {
        let mut groups = vec![[0.0; N]; self.group_count];
        for (column, error) in self.columns.rows().zip(errors) {
            column.iter().for_each(|&(group, weight)| add_scaled(&mut groups[group], weight, error));
        }
        for ((members, scale), cell) in self.members.chunks_exact(self.groups_per_pair).zip(scales).zip(cells)
        {
            members.iter().for_each(|&(group, weight)| {
                add_scaled(cell, scale * f64::from(weight), &groups[group as usize])
            });
        }
    }

    /// Uᵀ diag(`scales`) `pulls`.
    pub fn transposed_times<const N: usize>(&self, scales: &[f64], pulls: &[[f64; N]]) -> Vec<[f64; N]> {
        let mut groups = vec![[0.0; N]; self.group_count];
        for ((members, scale), pull) in self.members.chunks_exact(self.groups_per_pair).zip(scales).zip(pulls)
        {
            members.iter().for_each(|&(group, weight)| {
                add_scaled(&mut groups[group as usize], scale * f64::from(weight), pull)
            });
        }
        let total = |column: &[(usize, f64)]| {
            let mut total = [0.0; N];
            column.iter().for_each(|&(group, weight)| add_scaled(&mut total, weight, &groups[group]));
            total
        };
        self.columns.rows().map(total).collect()
    }
}

/// The layers of each class and of each period, where there are several.
fn parts(traffic: &Traffic) -> Vec<Vec<usize>> {
    let of = |count: usize, part_of: fn(&Traffic, usize) -> usize| {
        let layers =
            move |part| (0..traffic.layer_count()).filter(|&layer| part_of(traffic, layer) == part).collect();
        (0..count).filter(move |_| count > 1).map(layers)
    };
    of(traffic.classes.len(), Traffic::class_of)
        .chain(of(traffic.periods.len(), Traffic::period_of))
        .collect()
}

/// For each centre, the weights of the places that feel its error, falling as e^−`distance`. Each place
/// gets a variance of 1 in all.
fn smooth(places: usize, centres: usize, distance: impl Fn(usize, usize) -> f64) -> Ragged<(usize, f64)> {
    const NEGLIGIBLE: f64 = 4.0;
    let mut entries = Vec::new();
    for place in 0..places {
        let least = (0..centres).map(|centre| distance(place, centre)).fold(f64::INFINITY, f64::min);
        let beyond = (0..centres).map(|centre| (centre, distance(place, centre) - least));
        let near =
            beyond.filter(|&(_, beyond)| beyond < NEGLIGIBLE).map(|(centre, beyond)| (centre, exp(-beyond)));
        let norm = near.clone().map(|(_, weight)| weight * weight).sum::<f64>().sqrt();
        entries.extend(near.map(|(centre, weight)| (centre, (place, weight / norm))));
    }
    Ragged::grouped(centres, entries.into_iter())
}

/// For each two sectors of each fineness, the groups of the trips between them, in both directions.
fn between_sectors(centres: &Centres, first_group: usize) -> Vec<Vec<(usize, f64)>> {
    let (finest, weight) = (FINEST.min(centres.len()), (SECTORS.len() as f64).sqrt().recip());
    let of_fineness = |count: usize| {
        let coarse: Vec<usize> = (0..finest).map(|fine| centres.nearest(centres.zone(fine), count)).collect();
        let mut columns = vec![Vec::new(); count * count];
        for (from, to) in (0..finest).flat_map(|from| (0..finest).map(move |to| (from, to))) {
            let column = coarse[from].min(coarse[to]) * count + coarse[from].max(coarse[to]);
            columns[column].push((first_group + from * FINEST + to, weight));
        }
        columns.into_iter().filter(|column| !column.is_empty())
    };
    SECTORS.into_iter().flat_map(of_fineness).collect()
}
