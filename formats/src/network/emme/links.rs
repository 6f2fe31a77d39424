//! A scenario's links as a table.

use super::scenario::{Link, Scenario};
use crate::dataset::{Cell, Layer, Record, Shape};
use crate::faults::shown;
use crate::keys::*;
use crate::log::Log;
use crate::number::median;
use crate::plane::distance;
use crate::table::Key;

pub(super) static OWN: [(&Key, &str); 7] = [
    (&OWN_LINK_ID, "link_id"),
    (&FROM_NODE, "from_node"),
    (&TO_NODE, "to_node"),
    (&ALLOWED_USES, "modes"),
    (&LINK_TYPE, "link_type"),
    (&LENGTH, "length"),
    (&LANES, "lanes"),
];
pub(super) const USER_DATA: [&str; 3] = ["ul1", "ul2", "ul3"];

impl Scenario {
    /// Each link's type is its function, since that is what `cost` goes by.
    pub fn layer(&self, log: &mut Log) -> Option<Layer> {
        let ends = |link: &Link| {
            Some(link.ends.each_ref().map(|id| self.nodes.get(id)))
                .and_then(|[from, to]| Some([from?.position, to?.position]))
        };
        let span = |link: &Link| ends(link).map(|[from, to]| distance(from, to));
        let scale = median(
            self.links().filter_map(|link| Some(link.length? / span(link).filter(|&span| span > 0.0)?)),
        );
        let own = OWN.iter().map(|(_, header)| *header).chain(USER_DATA).chain(["type"]).map(String::from);
        let header = own.chain(self.attributes.iter().map(|(name, _)| name.clone()));
        let mut layer = Layer { header: header.collect(), ..Layer::default() };
        for link in self.links() {
            let ([from, to], line) = (&link.ends, link.line);
            let Some([first, last]) = ends(link) else {
                log.fault("unknown node", line, format_args!("the link from {} to {} has a node that the file lacks; export the whole base network", shown(from), shown(to)));
                continue;
            };
            let length = link.length.or_else(|| {
                log.warn(
                    "length",
                    line,
                    "the length `*` was taken from the coordinates, at the scale of the median link",
                );
                Some(scale? * span(link)?)
            });
            let texts = [&format!("{from}-{to}"), from, to, &link.modes, &format!("fd{}", link.function)]
                .map(|text| Cell::of(text));
            let extras = self
                .attributes
                .iter()
                .enumerate()
                .map(|(at, (_, default))| link.extras.get(at).copied().flatten().or(*default));
            let numbers = [length].into_iter().chain(link.numbers.map(Some)).chain(extras);
            let cells = texts
                .into_iter()
                .chain(numbers.map(|number| number.map_or(Cell::Blank, Cell::Number)))
                .collect();
            let inner = link.vertices.values().copied();
            let shape = if link.vertices.is_empty() {
                Shape::None
            } else {
                Shape::Line([first].into_iter().chain(inner).chain([last]).collect())
            };
            layer.records.push(Record { line, cells, shape });
        }
        Some(layer).filter(|_| log.is_clean())
    }
}
