//! Matrices in each format that we read.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io::{self, Write};

use odlift_core::{Cell, ZoneId};

use super::{
    Field, MatrixFormat, TableWriter, buffered, omx, parquet, suites, unfit, workbook, write_number,
};
use crate::{CellSettings, LabelledMatrix, LayerNames};

/// Writes `matrix`. An error of the kind `InvalidInput` says that `format` cannot hold it.
pub fn write_matrix(out: impl Write, matrix: &LabelledMatrix, format: MatrixFormat) -> io::Result<()> {
    format.refuse(matrix).map_err(unfit)?;
    match format {
        MatrixFormat::Long => {
            let long = Long::of(matrix);
            let mut table = TableWriter::new(out, &long.header())?;
            long.for_each_row(|row| table.row(row))?;
            table.finish()
        }
        MatrixFormat::Square => write_square(out, matrix),
        MatrixFormat::Tntp => write_tntp(out, matrix),
        MatrixFormat::Omx => {
            let of_layer = |layer| {
                (
                    matrix.name_of(layer),
                    matrix.cells().iter().filter(|cell| cell.layer == layer).copied().collect(),
                )
            };
            omx::write_omx(out, matrix.zones(), (0..matrix.layers.count()).map(of_layer), 0.0)
        }
        MatrixFormat::Xlsx => workbook::write(out, &Long::of(matrix)),
        MatrixFormat::Parquet => parquet::write(out, &Long::of(matrix)),
        MatrixFormat::Visum => suites::write_visum_list(out, matrix),
        MatrixFormat::VisumSquare => suites::write_visum_square(out, matrix),
        MatrixFormat::Emme => suites::write_emme(out, matrix),
        MatrixFormat::Tuba => suites::write_tuba(out, matrix),
    }
}

impl LabelledMatrix {
    /// The name of the matrix of `layer`, in a file that has one for each.
    pub(super) fn name_of(&self, layer: usize) -> String {
        self.layers.matrix_name(self.layers.columns.is_empty().then_some("trips"), layer)
    }

    /// The cells from each zone in turn.
    pub(super) fn rows(&self) -> impl Iterator<Item = Vec<Cell>> {
        let mut cells = Cow::from(self.cells());
        if !cells.is_sorted_by_key(|cell| cell.origin) {
            cells.to_mut().sort_by_key(|cell| cell.origin);
        }
        let mut start = 0;
        (0..self.zones().len()).map(move |zone| {
            let count = cells[start..].partition_point(|cell| cell.origin.index() == zone);
            start += count;
            cells[start - count..start].to_vec()
        })
    }

    /// Every cell from each zone in turn, empty ones too.
    fn dense_rows(&self) -> impl Iterator<Item = Vec<f64>> {
        self.rows().map(|cells| {
            let mut row = vec![0.0; self.zones().len()];
            cells.iter().for_each(|cell| row[cell.destination.index()] = cell.trips);
            row
        })
    }
}

/// A matrix as a table with a row for each cell.
pub(super) struct Long<'m> {
    pub zones: &'m [String],
    layers: &'m LayerNames,
    pub cells: Cow<'m, [Cell]>,
    settings: BTreeMap<(ZoneId, ZoneId), &'m CellSettings>,
}

impl<'m> Long<'m> {
    /// Adds rows of no trips for what would be lost: the settings of an empty cell, and an empty zone.
    fn of(matrix: &'m LabelledMatrix) -> Self {
        let settings: BTreeMap<_, _> =
            matrix.settings().iter().map(|cell| ((cell.origin, cell.destination), cell)).collect();
        let mut cells = Cow::from(matrix.cells());
        if matrix.owns_zones {
            let mut is_named = vec![false; matrix.zones().len()];
            let ends = |cell: &Cell| (cell.origin, cell.destination);
            for (origin, destination) in cells.iter().map(ends).chain(settings.keys().copied()) {
                (is_named[origin.index()], is_named[destination.index()]) = (true, true);
            }
            let unnamed = (0..is_named.len())
                .filter(|&zone| !is_named[zone])
                .map(|zone| (ZoneId::new(zone), ZoneId::new(zone)));
            let empty: Vec<_> =
                unnamed.chain(settings.keys().copied()).map(|(from, to)| Cell::new(from, to, 0.0)).collect();
            if !empty.is_empty() {
                cells.to_mut().extend(empty);
                cells.to_mut().sort_by_key(ends);
                cells.to_mut().dedup_by_key(|cell| ends(cell));
            }
        }
        Self { zones: matrix.zones(), layers: &matrix.layers, cells, settings }
    }

    pub fn header(&self) -> Vec<&'static str> {
        let all = &["origin", "destination", "trips", "weight", "min", "max"];
        [if self.settings.is_empty() { &all[..3] } else { all }, &self.layers.columns].concat()
    }

    pub fn for_each_row(&self, mut write: impl FnMut(&[Field]) -> io::Result<()>) -> io::Result<()> {
        let (zone, mut row) = (|zone: ZoneId| Field::Text(&self.zones[zone.index()]), Vec::new());
        self.cells.iter().try_for_each(|cell| {
            row.clear();
            row.extend([zone(cell.origin), zone(cell.destination), cell.trips.into()]);
            if !self.settings.is_empty() {
                let own = self.settings.get(&(cell.origin, cell.destination));
                row.extend(own.map_or([None; 3], |own| [own.weight, own.min, own.max]).map(Field::from));
            }
            row.extend(self.layers.of_layer(cell.layer).iter().map(Field::from));
            write(&row)
        })
    }
}

fn write_square(out: impl Write, matrix: &LabelledMatrix) -> io::Result<()> {
    let header: Vec<_> = [""].into_iter().chain(matrix.zones().iter().map(String::as_str)).collect();
    let mut table = TableWriter::new(out, &header)?;
    for (zone, row) in matrix.zones().iter().zip(matrix.dense_rows()) {
        table
            .row(&[zone.into()].into_iter().chain(row.into_iter().map(Field::Number)).collect::<Vec<_>>())?;
    }
    table.finish()
}

fn write_tntp(out: impl Write, matrix: &LabelledMatrix) -> io::Result<()> {
    const ENTRIES_ON_A_LINE: usize = 5;
    let zones = matrix.zones();
    let mut out = buffered(out);
    writeln!(
        out,
        "<NUMBER OF ZONES> {}\n<TOTAL OD FLOW> {}\n<END OF METADATA>",
        zones.len(),
        matrix.total()
    )?;
    for (zone, row) in zones.iter().zip(matrix.rows()) {
        writeln!(out, "\nOrigin {zone}")?;
        for line in row.chunks(ENTRIES_ON_A_LINE) {
            for cell in line {
                write!(out, "  {} : ", zones[cell.destination.index()])?;
                write_number(&mut out, cell.trips)?;
                out.write_all(b";")?;
            }
            writeln!(out)?;
        }
    }
    out.flush()
}
