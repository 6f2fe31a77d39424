//! Finds the two edges of a square matrix, and tells one from a table whose header is missing or unknown.

use odlift_core::Network;
use rustc_hash::FxHashSet;

use super::grid::TextRow;
use crate::label::{self, as_integer};
use crate::number::{Mark, is_digits, under_either_mark as number};

/// How many rows or columns of names, sums and indices may stand before those of the ids.
const FRAME_DEPTH: usize = 4;

/// What is known of the zones before a matrix is read.
#[derive(Clone, Copy)]
pub(crate) enum Zones<'n> {
    Unknown,
    Of(&'n Network),
}

impl Zones<'_> {
    pub fn may_have(self, id: &str) -> bool {
        matches!(self, Self::Unknown) && is_digits(id) || self.have(id)
    }

    pub fn have(self, id: &str) -> bool {
        matches!(self, Self::Of(network) if network.find_zone(id).is_some())
    }
}

/// Where a square matrix has its ids.
pub(super) struct Edges {
    /// The position of the top edge among the rows.
    pub index: usize,
    /// That row, with its corner.
    pub top: TextRow,
    /// The column of the side edge.
    pub side: usize,
}

fn id(cell: &str) -> String {
    label::from_text(cell, Mark::Point).into_owned()
}

/// R puts an `X` before each name of a column that is a number, and leaves those of the rows alone.
pub(super) fn without_prefix(mut rows: Vec<TextRow>) -> Vec<TextRow> {
    if let [(_, top), (_, first), ..] = &mut rows[..]
        && let Some(id) = first.first().filter(|id| is_digits(id))
        && top.contains(&format!("X{id}"))
        && top[1..].iter().all(|name| name.strip_prefix('X').is_some_and(is_digits))
    {
        for name in top.iter_mut().filter(|name| name.strip_prefix('X').is_some_and(is_digits)) {
            name.remove(0);
        }
    }
    rows
}

pub(super) fn edges(rows: &[TextRow], zones: Zones) -> Option<Edges> {
    let width = rows.iter().map(|(_, cells)| cells.len()).max().filter(|&width| width > 1)?;
    let widest = rows.iter().position(|(_, cells)| cells.len() == width)?;
    let edges = |index: usize, side| {
        let mut top = rows[index].clone();
        top.1.resize(width, String::new());
        Edges { index, top, side }
    };

    // R, and anything aligned with spaces, leaves the corner out.
    if let Some(index) = widest.checked_sub(1)
        && let (line, cells) = &rows[index]
        && cells.len() + 1 == width
        && cells.iter().map(|cell| id(cell)).zip(side_of(rows, index, 0)).all(|(top, side)| top == side)
    {
        return Some(Edges { index, top: (*line, [&[String::new()], &cells[..]].concat()), side: 0 });
    }

    let corner = &rows[widest].1[0];
    let (top, side) = (top_of(rows, widest, 0), side_of(rows, widest, 0));
    let mirrors = top.iter().zip(&side).all(|(top, side)| top == side);
    let could_be_trips = || is_symmetric(&rows[widest..]) && !top.iter().all(|id| zones.have(id));
    let is_usual = if number(corner).is_some() {
        // This could be the first row of data, unless both edges list the same zones.
        mirrors
            && side.len() >= top.len().min(rows.len() - 1).max(2)
            && (rise_by(&top, 1..2) || !could_be_trips())
    } else if corner.is_empty() && mirrors && has_blank_diagonal(&rows[widest..]) && could_be_trips() {
        rise_by(&top, 1..i64::MAX) || top.iter().any(|id| number(id).is_none())
    } else {
        let side: FxHashSet<_> = side.iter().collect();
        let known = top.iter().filter(|id| side.contains(id) || zones.may_have(id)).count();
        !side.is_empty() && known * 2 >= top.len() && !zones.may_have(corner)
    };

    // Names or an index may come first, and a margin without a heading may make the top edge short.
    let tops = widest.saturating_sub(FRAME_DEPTH)..rows.len().min(widest + FRAME_DEPTH);
    let places = tops.flat_map(|index| (0..FRAME_DEPTH).map(move |side| (index, side)));
    let inner = places.filter(|&(index, side)| {
        let cells = &rows[index].1;
        (index, side) != (widest, 0)
            && cells.len() > side + 2
            && cells.len() + 1 >= width
            && cells[..=side].iter().all(|cell| number(cell).is_none())
    });
    let usual = agreement(rows, widest, 0, zones).filter(|_| is_usual).unwrap_or_default();
    let scored = inner.filter_map(|(index, side)| Some((agreement(rows, index, side, zones)?, index, side)));
    match scored.rev().max_by_key(|(score, ..)| *score) {
        Some((score, index, side)) if score > usual && score.1 >= 2 => Some(edges(index, side)),
        _ => is_usual.then(|| edges(widest, 0)),
    }
}

fn top_of(rows: &[TextRow], index: usize, side: usize) -> Vec<String> {
    rows[index].1[side + 1..].iter().filter(|cell| !cell.is_empty()).map(|cell| id(cell)).collect()
}

fn side_of(rows: &[TextRow], index: usize, side: usize) -> Vec<String> {
    rows[index + 1..]
        .iter()
        .map(|(_, cells)| cells.get(side).map(|cell| id(cell)).unwrap_or_default())
        .collect()
}

/// How many ids the two edges share that could be zones, and how many in all. `None` if they are few.
fn agreement(rows: &[TextRow], index: usize, side: usize, zones: Zones) -> Option<(usize, usize)> {
    let top: FxHashSet<_> = top_of(rows, index, side).into_iter().collect();
    let side: FxHashSet<_> = side_of(rows, index, side).into_iter().collect();
    let shared = || top.intersection(&side);
    let longest = top.len().min(rows.len() - index - 1);
    (shared().count() * 2 >= longest)
        .then(|| (shared().filter(|id| zones.may_have(id)).count(), shared().count()))
}

/// A symmetric matrix without ids has the same numbers along both edges too.
fn is_symmetric(rows: &[TextRow]) -> bool {
    let cell = |row: usize, column: usize| rows[row].1.get(column).and_then(|cell| number(cell));
    (1..rows.len()).all(|row| (1..row).all(|column| cell(row, column) == cell(column, row)))
}

fn has_blank_diagonal(rows: &[TextRow]) -> bool {
    rows.iter().enumerate().all(|(at, (_, cells))| cells.get(at).is_none_or(String::is_empty))
}

fn rise_by(ids: &[String], steps: std::ops::Range<i64>) -> bool {
    let step = |pair: &[String]| as_integer(&pair[1])?.checked_sub(as_integer(&pair[0])?);
    ids.windows(2).all(|pair| step(pair).is_some_and(|step| steps.contains(&step)))
}
