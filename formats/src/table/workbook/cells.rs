//! Gathers the cells of sheets, within the limits on what a workbook may unpack to.

use std::fmt::Display;

use calamine::Data;

use crate::faults::shown;
use crate::limits::{COLUMNS, MIB, SHEET_CELLS, WORKBOOK_BYTES};
use crate::table::grid::{SparseRow, Value};
use crate::table::moment;
use crate::table::sheet::Look;

pub(super) const LOCKED: &str = "the workbook is protected by a password; save it without one";

/// Is shown the name of each sheet, and says whether to read it.
pub(super) type IsWanted<'a> = &'a mut dyn FnMut(&str) -> bool;

#[derive(Default)]
pub(in crate::table) struct Sheet {
    pub name: String,
    pub rows: Vec<SparseRow>,
    pub look: Look,
    width: usize,
}

/// The bytes that a workbook may still unpack to. Many cells may share one long string, or be one that is repeated.
pub(in crate::table) struct Budget(usize);

impl Budget {
    /// What a cell with a number takes, roughly, in a sheet's XML.
    pub const CELL: usize = 16;

    pub fn new() -> Self {
        Self(WORKBOOK_BYTES)
    }

    pub fn spend(&mut self, bytes: usize) -> Result<(), String> {
        let too_large = || {
            format!(
                "the workbook unpacks to more than the limit of {} MiB; save the sheet as CSV",
                WORKBOOK_BYTES / MIB
            )
        };
        self.0 = self.0.checked_sub(bytes).ok_or_else(too_large)?;
        Ok(())
    }

    pub fn spend_on(&mut self, cell: &Value) -> Result<(), String> {
        self.spend(Self::CELL + if let Value::Text(text) = cell { text.len() } else { 0 })
    }

    pub fn left(&self) -> usize {
        self.0
    }
}

impl Sheet {
    pub(super) fn named(name: String) -> Self {
        Self { name, ..Self::default() }
    }

    /// Adds a cell that is not blank. Cells come row by row.
    pub(super) fn add(
        &mut self,
        line: usize,
        column: usize,
        value: Value<'static>,
        budget: &mut Budget,
    ) -> Result<(), String> {
        budget.spend_on(&value)?;
        match self.rows.last_mut() {
            Some((last, filled)) if *last == line => filled.push((column, value)),
            _ => self.rows.push((line, vec![(column, value)])),
        }
        self.width = self.width.max(column.saturating_add(1));
        if self.width > COLUMNS || self.rows.len() * self.width > SHEET_CELLS {
            let sheet = shown(&self.name);
            return Err(format!(
                "the sheet `{sheet}` spans more than the limit of {SHEET_CELLS} cells; clear stray cells, or save it as CSV"
            ));
        }
        Ok(())
    }
}

pub(super) fn damaged(format: &str, error: impl Display) -> String {
    format!(
        "this is not a readable {format} workbook ({}); save it again as .xlsx or CSV",
        shown(&error.to_string())
    )
}

/// Errors become text, so that they fail as numbers instead of passing for some.
pub(super) fn value(data: &Data) -> Value<'static> {
    match data {
        Data::Int(number) => Value::Integer(*number),
        Data::Float(number) => Value::Number(*number),
        Data::String(text) => Value::owned(text),
        Data::DateTimeIso(text) | Data::DurationIso(text) => Value::Date(text.as_str().into()),
        Data::Bool(flag) => Value::owned(&flag.to_string()),
        Data::DateTime(serial) => moment::of_serial(serial),
        Data::Error(error) => Value::owned(&error.to_string()),
        Data::Empty => Value::BLANK,
    }
}
