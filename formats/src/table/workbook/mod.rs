//! The sheets of a workbook as rows of cells: xlsx, the older .xls, and OpenDocument's .ods.

mod archive;
mod biff;
mod cells;
mod ods;
mod xls;
mod xlsx;

pub(super) use cells::{Budget, Sheet};

use crate::faults::{listed, shown};
use crate::signature::Workbook;

/// The `chosen` sheet, or else all of them.
pub(super) fn sheets(kind: Workbook, bytes: &[u8], chosen: Option<&str>) -> Result<Vec<Sheet>, String> {
    let mut names = Vec::new();
    let is_wanted = &mut |name: &str| {
        names.push(name.to_owned());
        chosen.is_none_or(|chosen| name.trim().to_lowercase() == chosen.trim().to_lowercase())
    };
    let sheets = match kind {
        Workbook::Xlsx => xlsx::sheets(bytes, is_wanted),
        Workbook::Xls => xls::sheets(bytes, is_wanted),
        Workbook::Ods => ods::sheets(bytes, is_wanted),
    }?;
    match chosen.filter(|_| sheets.is_empty()) {
        Some(chosen) => {
            Err(format!("there is no sheet `{}`; set `sheet` to one of {}", shown(chosen), listed(names)))
        }
        None => Ok(sheets),
    }
}
