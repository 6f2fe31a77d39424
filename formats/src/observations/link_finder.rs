//! Finds the links that a row names: by their nodes, by their id, or by both.

use std::borrow::Cow;

use odlift_core::{LinkId, Network, NodeId};
use rustc_hash::FxHashMap;

use super::direction::{Directions, Way};
use crate::faults::{listed, shown};
use crate::keys::{FROM_NODE, LINK_ID, TO_NODE};
use crate::log::{Log, WHOLE_FILE};
use crate::roads::{are_opposite, end_labels};
use crate::table::{Row, Table};
use crate::{Background, Source};

/// Why a row names no one link.
pub(super) enum Miss {
    Unknown(String),
    Ambiguous(String),
}

/// What becomes of a row whose link the network lacks.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Unknown {
    Refused,
    /// Refused, though `unknown_links` could drop it.
    Droppable,
    Dropped,
}

pub(super) struct LinkFinder<'n> {
    pub network: &'n Network,
    pub background: &'n Background,
    by_id: FxHashMap<&'n str, Vec<LinkId>>,
    by_nodes: FxHashMap<(NodeId, NodeId), Vec<LinkId>>,
    directions: Directions,
    unknown: Unknown,
    dropped: Vec<String>,
    /// The first line whose link is known by its id alone.
    first_by_id: Option<usize>,
}

impl<'n> LinkFinder<'n> {
    pub fn new(network: &'n Network, source: &'n Source, table: &Table, unknown: Unknown) -> Self {
        let (by_id, by_nodes, dropped, first_by_id) = Default::default();
        let (background, directions) = (&*source.background, Directions::of(table, &source.options));
        let mut finder =
            Self { network, background, by_id, by_nodes, directions, unknown, dropped, first_by_id };
        for link in network.links() {
            finder.by_id.entry(network.link_label(link)).or_default().push(link);
            finder.by_nodes.entry((network.tail(link), network.head(link))).or_default().push(link);
        }
        finder
    }

    /// The row's link, and with `two_way` its other direction too, under a name such as `12->31`.
    pub fn find(&mut self, row: &mut Row) -> Option<(String, Vec<LinkId>)> {
        let way = self.directions.way(row);
        let (name, link) = match (row.label(&LINK_ID), row.label(&FROM_NODE), row.label(&TO_NODE)) {
            (id, Some(from), Some(to)) => {
                let link = self.between(row, &from, &to, id.as_deref());
                let is_own = |id: &Cow<str>| {
                    link.as_ref().is_ok_and(|link| {
                        self.by_id.get(id.as_ref()).is_some_and(|links| links[..] == [*link])
                    })
                };
                (id.filter(is_own).map_or_else(|| format!("{from}->{to}"), String::from), link)
            }
            (Some(id), ..) => {
                self.first_by_id.get_or_insert(row.line);
                (id.to_string(), self.with_id(&id, way, row))
            }
            _ => {
                row.fault(
                    "blank cell",
                    "the row names no link; give `link_id`, or `from_node` and `to_node`",
                );
                return None;
            }
        };
        let found = link.and_then(|link| self.turned(name.clone(), link, way, row));
        self.settle(found, name, row)
    }

    /// What was `found` for the row called `name`. A miss is logged, or the row is dropped.
    pub fn settle<T>(&mut self, found: Result<T, Miss>, name: String, row: &mut Row) -> Option<T> {
        match found {
            Ok(found) => return Some(found),
            Err(Miss::Ambiguous(message)) => row.fault("ambiguous link", message),
            Err(Miss::Unknown(_)) if self.unknown == Unknown::Dropped => self.dropped.push(name),
            Err(Miss::Unknown(message)) if self.unknown == Unknown::Refused => {
                row.fault("unknown link", message)
            }
            Err(Miss::Unknown(message)) => {
                row.fault("unknown link", message + "; `unknown_links: drop` leaves such counts out")
            }
        }
        None
    }

    /// Says what concerns the rows together.
    pub fn finish(self, log: &mut Log) {
        if !self.dropped.is_empty() {
            let (count, names) = (self.dropped.len(), listed(&self.dropped));
            log.warn(
                "unknown link",
                WHOLE_FILE,
                format!("counts on links that the network lacks ({count}) were dropped: {names}"),
            );
            log.fact(
                "dropped",
                self.dropped.iter().map(|name| shown(name).to_string()).collect::<Vec<_>>().join(", "),
            );
        }
        if let Some((line, columns)) = self.first_by_id.zip(self.background.unread_ids.as_ref()) {
            let column = shown(columns.first().map_or("...", String::as_str));
            log.warn("row numbers", line, format!("the network has no column of link ids, so `link_id` was matched to the numbers of its rows; name its column with `columns: {{link_id: \"{column}\"}}` under `network`, or give `from_node` and `to_node` here"));
        }
    }

    /// The links that `way` means along `link`, and their name.
    fn turned(
        &self,
        name: String,
        link: LinkId,
        way: Way,
        row: &mut Row,
    ) -> Result<(String, Vec<LinkId>), Miss> {
        let network = self.network;
        let is_two_way_id = self.by_id[network.link_label(link)].len() == 2 && row.get(&FROM_NODE).is_none();
        if way == Way::PerhapsBack && !is_two_way_id {
            row.warn("direction", "the `direction` is `BA`, but the row was put on the link as it is named; name the column under `columns` to put such rows on the way back");
        }
        if way == Way::AsNamed || way == Way::PerhapsBack && !is_two_way_id {
            return Ok((name, vec![link]));
        }
        let [tail, head] = end_labels(network, link);
        let back = self.choose(head, tail, Some(network.link_label(link))).map_err(|miss| {
            let (link, head, tail) = (network.describe_link(link), shown(head), shown(tail));
            let cause = if way == Way::Both {
                "`two_way` or `direction` asks for both ways"
            } else {
                "`direction` asks for the way back"
            };
            let fix = if way == Way::Both {
                "give the sum of two carriageways as a screenline"
            } else {
                "name the other carriageway itself"
            };
            match miss {
                Miss::Unknown(_) => {
                    Miss::Unknown(format!("{cause} of {link}, but no link runs from {head} to {tail}; {fix}"))
                }
                Miss::Ambiguous(_) => Miss::Ambiguous(format!(
                    "{cause} of {link}, but several links run from {head} to {tail}; {fix}"
                )),
            }
        })?;
        Ok(match way {
            Way::Both if back != link => (name, vec![link, back]),
            Way::Both => (name, vec![link]),
            _ => (format!("{head}->{tail}"), vec![back]),
        })
    }

    /// An id that serves both directions gives the one that is listed first.
    pub fn with_id(&self, id: &str, way: Way, row: &Row) -> Result<LinkId, Miss> {
        let (network, name) = (self.network, shown(id));
        let opposed = |a, b| are_opposite(network, a, b);
        match self.with_label(id) {
            &[link] => Ok(link),
            &[link, back] if opposed(link, back) && (way != Way::AsNamed || Directions::is_forward(row)) => {
                Ok(link)
            }
            &[link, back] if opposed(link, back) => Err(Miss::Ambiguous(format!(
                "link `{name}` runs both ways; give `from_node` and `to_node` for one direction, or set `two_way` to true for their sum"
            ))),
            [] => Err(Miss::Unknown(match self.background.left_out.iter().find(|link| link.id == id) {
                Some(link) => format!(
                    "link `{name}` was left out of the network, since it {}; correct that, or remove the row",
                    link.reason
                ),
                None => match self.spelt_otherwise(id) {
                    Some(own) => format!(
                        "link `{name}` is in the network only as `{}`; ids are text, so spell them alike",
                        shown(own)
                    ),
                    None => format!("link `{name}` is not in the network; correct the id, or remove the row"),
                },
            })),
            _ => Err(Miss::Ambiguous(format!(
                "link `{name}` is the id of several links; give `from_node` and `to_node` too"
            ))),
        }
    }

    /// The link's id that `id` is without its leading zeros, or in another case.
    fn spelt_otherwise(&self, id: &str) -> Option<&str> {
        let spellings = [id.trim_start_matches('0').to_owned(), id.to_lowercase(), id.to_uppercase()];
        spellings.iter().find_map(|spelling| Some(*self.by_id.get_key_value(spelling.as_str())?.0))
    }

    /// Published measurement files have ids that are plainly wrong, so the nodes decide.
    fn between(&self, row: &mut Row, from: &str, to: &str, id: Option<&str>) -> Result<LinkId, Miss> {
        let link = self.choose(from, to, id).map_err(|miss| {
            let are_no_nodes = [from, to].iter().all(|node| self.network.find_node(node).is_none());
            match (miss, id) {
                (Miss::Unknown(message), Some(id)) if are_no_nodes && !self.with_label(id).is_empty() => Miss::Unknown(format!(
                    "{message}; if these columns hold no nodes, `columns: {{from_node: none, to_node: none}}` leaves the link to its id"
                )),
                (miss, _) => miss,
            }
        })?;
        if let Some(id) = id.filter(|id| *id != self.network.link_label(link)) {
            let (id, link) = (shown(id), self.network.describe_link(link));
            row.warn(
                "link id",
                format_args!("`link_id` is `{id}`, but the nodes are those of {link}, which was taken"),
            );
        }
        Ok(link)
    }

    pub fn choose(&self, from: &str, to: &str, id: Option<&str>) -> Result<LinkId, Miss> {
        let label = |link: &LinkId| self.network.link_label(*link);
        let links = self.joining(from, to);
        let mut named = links.iter().filter(|link| links.len() == 1 || id == Some(label(link)));
        if let (Some(&link), None) = (named.next(), named.next()) {
            return Ok(link);
        }
        let ends = format!("from {} to {}", shown(from), shown(to));
        if !links.is_empty() {
            let ids = listed(links.iter().map(label));
            return Err(Miss::Ambiguous(format!("the links {ids} all run {ends}; choose with `link_id`")));
        }
        let mut left_out = self.background.left_out.iter();
        Err(Miss::Unknown(
            if let Some(link) = left_out.find(|link| link.ways().any(|way| way == (from, to))) {
                format!(
                    "the link {ends} was left out of the network, since it {}; correct that, or remove the row",
                    link.reason
                )
            } else if let Some(node) =
                [from, to].into_iter().find(|node| self.network.find_node(node).is_none())
            {
                format!(
                    "no link {ends} (there is no node `{}`); correct the id, or remove the row",
                    shown(node)
                )
            } else if self.joining(to, from).is_empty() {
                format!("no link {ends}; correct the nodes, or remove the row")
            } else {
                format!(
                    "no link {ends} (there is one from {} to {}); check the direction",
                    shown(to),
                    shown(from)
                )
            },
        ))
    }

    pub fn with_label(&self, id: &str) -> &[LinkId] {
        self.by_id.get(id).map_or(&[], Vec::as_slice)
    }

    pub fn joining(&self, from: &str, to: &str) -> &[LinkId] {
        let ends = self.network.find_node(from).zip(self.network.find_node(to));
        ends.and_then(|ends| self.by_nodes.get(&ends)).map_or(&[], Vec::as_slice)
    }
}
