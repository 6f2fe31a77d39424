//! Tables without a header: read where `header: false` says so, and noticed where it does not.

use super::columns::Columns;
use super::grid::{Grid, TextRow};
use super::schema::Schema;
use crate::number::under_either_mark;

fn is_number(cell: &str) -> bool {
    under_either_mark(cell).is_some()
}

/// The position among `rows` of the first that is data and no title, and the widest row's width.
pub(super) fn start(rows: &[TextRow]) -> Option<(usize, usize)> {
    let is_data = |(_, cells): &TextRow| {
        cells.len() > 1 && !cells[0].starts_with('#') && cells.iter().any(|cell| is_number(cell))
    };
    let width = rows.iter().filter(|row| is_data(row)).map(|(_, cells)| cells.len()).max()?;
    // A title that ends in a year is parted by spaces into as many cells as a row.
    let numbers = |(_, cells): &TextRow| cells.iter().filter(|cell| is_number(cell)).count();
    let words = |row: &TextRow| row.1.iter().filter(|cell| !cell.is_empty()).count() - numbers(row);
    let has_words = rows.iter().filter(|row| is_data(row) && words(row) > 0).count() * 2 > rows.len();
    let is_title = |row: &TextRow| {
        !is_data(row) || !has_words && words(row) > numbers(row) && !is_number(&row.1[row.1.len() - 1])
    };
    Some((rows.iter().position(|row| !is_title(row))?, width))
}

/// The positions 1 to `width`, which stand for the columns' names.
pub(super) fn positions(width: usize) -> Vec<String> {
    (1..=width).map(|position| position.to_string()).collect()
}

pub(super) fn count_rows(grid: &Grid, skip: usize) -> usize {
    let mut rows = 0;
    // A row that cannot be split is reported when the rows are read.
    let _ = grid.walk(skip, |_, _| {
        rows += 1;
        std::ops::ControlFlow::Continue(())
    });
    rows
}

/// Whether the row at `index`, in which the user's `columns` were found, is one of data.
pub(super) fn is_data(rows: &[TextRow], index: usize, columns: &Columns) -> bool {
    let header = &rows[index].1;
    let ids = || columns.iter().filter(|(key, _)| !key.kind.is_number()).map(|(_, column)| column);
    let recurs = |name: &String| {
        rows[index + 1..].iter().any(|(_, cells)| ids().any(|column| cells.get(column) == Some(name)))
    };
    let mut numbers = columns.iter().filter(|(key, _)| key.kind.is_number());
    // pandas heads the columns of a frame without names 0, 1, 2.
    let is_counted =
        header.iter().filter(|cell| !cell.is_empty()).enumerate().all(|(at, cell)| *cell == at.to_string());
    !is_counted
        && numbers.all(|(_, column)| is_number(&header[column]))
        && ids().all(|column| is_number(&header[column]) || recurs(&header[column]))
}

/// Whether no row above the first of data could be its header.
pub(super) fn lacks_header(rows: &[TextRow]) -> bool {
    let Some((index, _)) = start(rows) else { return false };
    let kinds = |(_, cells): &TextRow| {
        cells.iter().map(|cell| cell.is_empty() || is_number(cell)).collect::<Vec<_>>()
    };
    let first = &rows[index];
    let is_like_next =
        rows.get(index + 1).is_none_or(|next| kinds(next).iter().zip(kinds(first)).all(|(a, b)| *a == b));
    is_like_next && rows[..index].iter().all(|(_, cells)| cells.len() + 1 < first.1.len().max(3))
}

/// Says that there is no header, and how to go on.
pub(super) fn advice(schema: &Schema, may_be_square: bool) -> String {
    let need = schema.needs.first().copied().unwrap_or_default();
    let example: Vec<_> =
        need.iter().enumerate().map(|(at, key)| format!("{}: {}", key.name, at + 1)).collect();
    let square = " (a square matrix has zone ids along the top and the side, and no number in its corner; with `header: false` alone, its zones are numbered from 1; a matrix of TUBA or SATURN takes `format: tuba`)";
    format!(
        "the file has no header, and a table of {} needs a header; add one, or set `header: false` and give positions, as in `columns: {{{}}}`{}",
        schema.what,
        example.join(", "),
        if may_be_square { square } else { "" }
    )
}
