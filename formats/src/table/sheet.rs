//! What the user of a sheet sees beyond its values: hidden rows and columns, and merged cells.

use std::fmt::{self, Display};
use std::ops::RangeInclusive;

use super::grid::Grid;
use super::workbook::Budget;
use super::{Table, Value};
use crate::faults::shown;
use crate::log::{Log, WHOLE_FILE};

/// Lines count from 1, as the sheet's rows do, and columns from 0.
#[derive(Default)]
pub(super) struct Look {
    pub is_hidden: bool,
    /// In ascending order.
    pub hidden_lines: Vec<usize>,
    pub hidden_columns: Vec<RangeInclusive<usize>>,
    pub merged: Vec<Merged>,
    /// The lines and columns of cells whose text is struck through.
    pub struck: Vec<(usize, usize)>,
    /// The lines and columns of formulas whose 0 may be a placeholder.
    pub doubted_zeros: Vec<(usize, usize)>,
}

pub(super) struct Merged {
    pub lines: RangeInclusive<usize>,
    pub columns: RangeInclusive<usize>,
}

/// As a spreadsheet names it: `B2:B3`.
impl Display for Merged {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { lines, columns } = self;
        write!(f, "{}{}:{}{}", letters(*columns.start()), lines.start(), letters(*columns.end()), lines.end())
    }
}

fn letters(column: usize) -> String {
    let leading = (column / 26).checked_sub(1).map(letters).unwrap_or_default();
    format!("{leading}{}", char::from(b'A' + (column % 26) as u8))
}

impl Table<'_> {
    /// Gives a merged cell's value to each row that it spans, and names what else the user sees otherwise.
    pub(super) fn apply_look(&mut self, look: Look, is_chosen: bool, log: &mut Log) -> Option<()> {
        if look.is_hidden && !is_chosen {
            log.warn(
                "hidden",
                WHOLE_FILE,
                "the sheet is hidden, and was read; name it with `sheet`, or another",
            );
        }
        let is_read = |column: usize| self.is_square || self.columns.takes(column);
        let is_hidden = |column: &usize| look.hidden_columns.iter().any(|hidden| hidden.contains(column));
        for column in (0..self.header.len()).filter(is_hidden).filter(|&column| is_read(column)) {
            let message = format_args!(
                "the column `{}` is hidden, and was read; unhide it, or delete it",
                shown(&self.header[column])
            );
            log.warn("hidden", self.header_line, message);
        }
        for &(line, column) in
            look.doubted_zeros.iter().filter(|(line, column)| *line > self.header_line && is_read(*column))
        {
            let name = shown(self.header.get(column).map_or("", String::as_str));
            let message = format_args!(
                "`{name}` is a formula that holds 0 and may never have been calculated; recalculate the workbook, and save it"
            );
            log.warn("formula", line, message);
        }
        let header_line = self.header_line;
        let mut struck = look
            .struck
            .iter()
            .filter(|&&(line, column)| line > header_line && is_read(column) && self.is_filled(line, column));
        if let Some(&(line, _)) = struck.next() {
            let count = struck.count() + 1;
            let message = format_args!(
                "cells that are struck through ({count}) were read like the others, from this row on; delete what does not count"
            );
            log.warn("struck", line, message);
        }
        for merged in look.merged.iter().filter(|merged| merged.lines.contains(&header_line)) {
            let column = *merged.columns.start();
            if merged.columns.contains(&(column + 1))
                && self.columns.iter().any(|(key, at)| at == column && key.kind.is_number())
            {
                let header = shown(&self.header[column]);
                let message = format_args!(
                    "`{header}` heads several columns ({merged}), of which only the first was read; give each its own header"
                );
                log.warn("merged cells", header_line, message);
            }
        }
        self.hidden_lines = look.hidden_lines;
        let mut budget = Budget::new();
        let mut below_header = look.merged.iter().filter(|merged| *merged.lines.start() > header_line);
        below_header.try_for_each(|merged| self.spread(merged, &mut budget, log))
    }

    fn is_filled(&self, line: usize, column: usize) -> bool {
        let Grid::Sparse(rows) = &self.grid else { return false };
        let row = rows.binary_search_by_key(&line, |(line, _)| *line);
        row.is_ok_and(|row| rows[row].1.iter().any(|(at, _)| *at == column))
    }

    fn spread(&mut self, merged: &Merged, budget: &mut Budget, log: &mut Log) -> Option<()> {
        let Grid::Sparse(rows) = &mut self.grid else { return Some(()) };
        let (top, column) = (*merged.lines.start(), *merged.columns.start());
        let first = rows.partition_point(|(line, _)| *line < top);
        let count = rows[first..].partition_point(|(line, _)| merged.lines.contains(line));
        let Some(((_, cells), below)) = rows[first..first + count].split_first_mut() else { return Some(()) };
        let Some((_, value)) = cells.iter().find(|(at, _)| *at == column) else { return Some(()) };
        let amounts = self.columns.iter().filter(|(key, _)| self.schema.is_amount(key));
        let is_amount = amounts.map(|(_, at)| at).any(|at| merged.columns.contains(&at))
            || self.is_square && self.side.is_none_or(|side| column > side);
        let is_shared = !below.is_empty() || self.is_square && merged.columns.end() > &column;
        if is_amount && is_shared && !matches!(value, Value::Text(_)) && self.schema.what != "screenlines" {
            let hint = if self.schema.what == "counts" {
                ", or keep one row and set `two_way` to true for both directions' sum"
            } else {
                ""
            };
            let value = value.text();
            let message = format_args!(
                "{merged} is one merged cell, so its {value} could be each one's or their sum; give each cell its own{hint}"
            );
            log.fault("merged cells", top, message);
            return Some(());
        }
        let mut covered = self
            .columns
            .iter()
            .filter(|(key, at)| key.kind.is_number() && *at > column && merged.columns.contains(at));
        if let Some((_, at)) = covered.next().filter(|_| !matches!(value, Value::Text(_))) {
            let header = shown(&self.header[at]);
            log.warn(
                "merged cells",
                top,
                format_args!(
                    "{merged} is one merged cell, so `{header}` was read as blank; give each cell its own value"
                ),
            );
        }
        for (_, cells) in below {
            log.accept(budget.spend_on(value))?;
            cells.push((column, value.clone()));
        }
        Some(())
    }
}
