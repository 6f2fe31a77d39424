//! Finds the link or the junction at a place, and says when it cannot be sure.
//!
//! A count is taken to lie anywhere along its link, and its position to be off by a normal error. That gives each
//! link nearby a likelihood, which its heading then scales.

use std::collections::BTreeMap;

use odlift_core::{LinkId, Network, NodeId};
use rstar::RTree;
use rstar::primitives::{GeomWithData, Line};

use super::heading::{Heading, bell};
use crate::Geography;
use crate::crs::Ground;
use crate::faults::shown;
use crate::plane::{Point, angle_between, bearing, distance};
use crate::roads;

/// The error of a position, in metres. It is taken as larger where even the nearest link is far.
const LEAST_ERROR: f64 = 10.0;
/// A match is sure if it is this many times as likely as all others together.
const SURE_ODDS: f64 = 3.0;
/// A zone's connector is no real road, so that it is seldom what was counted.
const CONNECTOR_CHANCE: f64 = 0.02;
/// The two carriageways of a road are at least this many degrees apart.
const OPPOSED: f64 = 150.0;

/// What lies at a place.
pub(super) struct Found<T> {
    /// The likeliest, each with its distance in metres. A road of two carriageways has both.
    pub best: Vec<(T, f64)>,
    /// Why it may be another, in words that follow "since".
    pub doubt: Option<String>,
}

impl<T> Found<T> {
    pub fn nothing(doubt: impl Into<String>) -> Self {
        Self { best: Vec::new(), doubt: Some(doubt.into()) }
    }
}

#[derive(Clone, Copy)]
struct Candidate {
    link: LinkId,
    metres: f64,
    /// Its bearing where it is nearest.
    bearing: f64,
    /// By how many degrees it runs another way than was counted.
    off: f64,
    likelihood: f64,
}

pub(super) struct Atlas<'n> {
    network: &'n Network,
    geography: &'n Geography,
    ground: Ground,
    max_distance: f64,
    pieces: RTree<GeomWithData<Line<Point>, LinkId>>,
    /// Each link's bearing from end to end.
    bearings: Vec<f64>,
    /// For each node, the nodes that roads join it to.
    neighbours: Vec<Vec<NodeId>>,
}

impl<'n> Atlas<'n> {
    pub fn new(network: &'n Network, geography: &'n Geography, ground: Ground, max_distance: f64) -> Self {
        let (mut pieces, mut bearings) = (Vec::new(), Vec::new());
        let mut neighbours = vec![Vec::new(); network.node_count()];
        for link in network.links() {
            let line: Vec<_> =
                geography.line(network, link).into_iter().filter_map(|point| ground.place(point)).collect();
            let own = line.windows(2).filter(|ends| ends[0] != ends[1]);
            pieces.extend(own.map(|ends| GeomWithData::new(Line::new(ends[0], ends[1]), link)));
            bearings.push(line.first().zip(line.last()).map_or(0.0, |(&first, &last)| bearing(first, last)));
            let [tail, head] = [network.tail(link), network.head(link)];
            for (node, other) in [(tail, head), (head, tail)] {
                if !geography.is_connector(link) && !neighbours[node.index()].contains(&other) {
                    neighbours[node.index()].push(other);
                }
            }
        }
        Self {
            network,
            geography,
            ground,
            max_distance,
            pieces: RTree::bulk_load(pieces),
            bearings,
            neighbours,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.pieces.size() == 0
    }

    /// Those just beyond `max_distance` are no match, but may cast doubt on one.
    fn pieces_near(&self, place: Point) -> impl Iterator<Item = &GeomWithData<Line<Point>, LinkId>> {
        let reach = (self.max_distance + 3.0 * LEAST_ERROR) / self.ground.scale(place);
        self.pieces.locate_within_distance(place, reach * reach)
    }

    pub fn has_links_near(&self, place: Point) -> bool {
        self.pieces_near(place).next().is_some()
    }

    /// The link at `place`. For a count of `both_ways`, its way back too.
    pub fn link(&self, place: Point, heading: Option<Heading>, both_ways: bool) -> Found<LinkId> {
        let mut candidates = self.candidates(place, heading, both_ways);
        if candidates.is_empty() {
            return Found::nothing(format!("no link is within {} m", self.max_distance));
        }
        let best = candidates.remove(0);
        let is_back =
            |other: &mut Candidate| both_ways && angle_between(other.bearing, best.bearing) >= OPPOSED;
        let backs: Vec<_> = candidates.extract_if(.., is_back).collect();
        if !both_ways {
            return Found {
                best: vec![(best.link, best.metres)],
                doubt: self.doubt(best, &candidates, heading),
            };
        }
        // A two-way road would otherwise count twice against `best`.
        let mut rivals = Vec::<Candidate>::new();
        for other in candidates {
            if rivals.iter().all(|rival| !self.are_opposite(rival.link, other.link)) {
                rivals.push(other);
            }
        }
        let is_one_way = |own: &&Candidate| {
            rivals.iter().all(|other| !self.are_opposite(own.link, other.link))
                && !self.geography.is_connector(own.link)
        };
        let carriageways: Vec<_> = backs.iter().filter(is_one_way).copied().collect();
        let (back, doubt_of_back) =
            match (backs.iter().find(|back| self.are_opposite(best.link, back.link)), &carriageways[..]) {
                (Some(&back), _) => (Some(back), None),
                (None, [back, others @ ..]) => (Some(*back), self.doubt(*back, others, None)),
                (None, []) => (None, Some("it is for both ways, and the link is one-way".to_owned())),
            };
        let doubt = self.doubt(best, &rivals, heading).or(doubt_of_back);
        let mut best: Vec<_> = [best].into_iter().chain(back).collect();
        best.sort_by_key(|own| heading.is_some_and(|heading| heading.off(own.bearing) > 90.0));
        Found { best: best.into_iter().map(|own| (own.link, own.metres)).collect(), doubt }
    }

    pub fn are_opposite(&self, one: LinkId, other: LinkId) -> bool {
        roads::are_opposite(self.network, one, other)
    }

    /// The links near `place`, the likeliest first.
    fn candidates(&self, place: Point, heading: Option<Heading>, both_ways: bool) -> Vec<Candidate> {
        let (scale, mut by_link) = (self.ground.scale(place), BTreeMap::<_, Vec<_>>::new());
        self.pieces_near(place).for_each(|piece| by_link.entry(piece.data).or_default().push(*piece.geom()));
        let off = |bearing: f64| {
            let off = heading.map_or(0.0, |heading| heading.off(bearing));
            if both_ways { off.min(180.0 - off) } else { off }
        };
        let candidate = |(&link, pieces): (&LinkId, &Vec<Line<Point>>)| {
            let measured = pieces.iter().map(|piece| (distance(place, piece.nearest_point(&place)), piece));
            let (apart, piece) = measured.min_by(|a, b| a.0.total_cmp(&b.0))?;
            let bearing = bearing(piece.from, piece.to);
            // A compass letter often names the road's general heading, and not that of a bend in it.
            let off = off(bearing).min(off(self.bearings[link.index()]));
            Some(Candidate { link, metres: apart * scale, bearing, off, likelihood: 0.0 })
        };
        let mut candidates: Vec<_> = by_link.iter().filter_map(candidate).collect();
        let fitting = candidates.iter().filter(|own| heading.is_none_or(|heading| heading.admits(own.off)));
        let roads = fitting.filter(|own| !self.geography.is_connector(own.link));
        let error =
            error_at(roads.map(|own| own.metres).reduce(f64::min).unwrap_or(self.max_distance)) / scale;
        for own in &mut candidates {
            let nearness: f64 = by_link[&own.link].iter().map(|piece| nearness(place, piece, error)).sum();
            let is_closed = |node| !self.network.is_through(node);
            let is_connector = self.geography.is_connector(own.link)
                || is_closed(self.network.tail(own.link))
                || is_closed(self.network.head(own.link));
            own.likelihood = nearness
                * heading.map_or(1.0, |heading| heading.likelihood(own.off))
                * if is_connector { CONNECTOR_CHANCE } else { 1.0 };
        }
        candidates.sort_by(|a, b| b.likelihood.total_cmp(&a.likelihood));
        candidates
    }

    fn doubt(&self, best: Candidate, rivals: &[Candidate], heading: Option<Heading>) -> Option<String> {
        let is_contested =
            best.likelihood < SURE_ODDS * rivals.iter().map(|rival| rival.likelihood).sum::<f64>();
        Some(match rivals.first().filter(|_| is_contested) {
            _ if best.metres > self.max_distance => format!("the link is over {} m away", self.max_distance),
            _ if heading.is_some_and(|heading| !heading.admits(best.off)) => {
                format!("the link runs {:.0}° off its direction", best.off)
            }
            _ if self.geography.is_connector(best.link) => "the link is a zone's connector".to_owned(),
            Some(rival) if heading.is_none() && self.are_opposite(best.link, rival.link) => {
                "it has no direction, and the road runs both ways".to_owned()
            }
            Some(rival) => format!(
                "it may as well be on {}, {:.0} m away",
                self.network.describe_link(rival.link),
                rival.metres
            ),
            None => return None,
        })
    }

    /// The node at `place` where three roads or more meet.
    pub fn junction(&self, place: Point) -> Found<NodeId> {
        let network = self.network;
        let ends =
            self.pieces_near(place).flat_map(|piece| [network.tail(piece.data), network.head(piece.data)]);
        let measured = |node: NodeId| {
            Some((
                node,
                distance(place, self.ground.place(network.coordinates(node)?)?) * self.ground.scale(place),
            ))
        };
        let mut nodes: Vec<_> =
            ends.filter(|node| self.neighbours[node.index()].len() > 2).filter_map(measured).collect();
        nodes.sort_by(|a, b| a.1.total_cmp(&b.1).then(a.0.cmp(&b.0)));
        nodes.dedup();
        let Some((&best, rivals)) = nodes.split_first().filter(|(best, _)| best.1 <= self.max_distance)
        else {
            return Found::nothing(format!("no junction is within {} m", self.max_distance));
        };
        let likelihood = |&(_, metres): &(NodeId, f64)| bell(metres / error_at(best.1));
        let is_contested = likelihood(&best) < SURE_ODDS * rivals.iter().map(likelihood).sum::<f64>();
        let doubt = rivals.first().filter(|_| is_contested).map(|&(node, metres)| {
            format!("it may as well be at node {}, {metres:.0} m away", shown(network.node_label(node)))
        });
        Found { best: vec![best], doubt }
    }
}

/// The error of a position that is so many `metres` from the nearest road.
fn error_at(metres: f64) -> f64 {
    LEAST_ERROR.max(metres / 2.0)
}

/// The normal density of `place` around each point of `piece`, summed along it.
fn nearness([x, y]: Point, piece: &Line<Point>, error: f64) -> f64 {
    // The logistic curve is within 0.01 of the normal distribution's.
    let below = |at: f64| 1.0 / (1.0 + (-1.702 * at / error).exp());
    let length = distance(piece.from, piece.to);
    let [east, north] = [0, 1].map(|axis| (piece.to[axis] - piece.from[axis]) / length);
    let [dx, dy] = [x - piece.from[0], y - piece.from[1]];
    let (along, across) = (dx * east + dy * north, dx * north - dy * east);
    bell(across / error) * (below(length - along) - below(-along))
}
