//! Rows of different lengths in one flat array.

use std::ops::{Index, Range};

use crate::{LinkId, PairId};

/// Rows of `T`, stored back to back.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Ragged<T> {
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T> Default for Ragged<T> {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl<T> Ragged<T> {
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn push(&mut self, row: impl IntoIterator<Item = T>) {
        self.items.extend(row);
        self.starts.push(self.items.len());
    }

    /// Where `row` lies among all [`items`](Self::items).
    #[inline]
    pub fn span(&self, row: usize) -> Range<usize> {
        self.starts[row]..self.starts[row + 1]
    }

    pub fn starts(&self) -> &[usize] {
        &self.starts
    }

    pub fn items(&self) -> &[T] {
        &self.items
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[T]> + Clone {
        self.starts.windows(2).map(|ends| &self.items[ends[0]..ends[1]])
    }
}

impl<T: Copy> Ragged<T> {
    /// Sorts `(row, item)` entries into `row_count` rows. Each row keeps the order of its entries.
    pub fn grouped(row_count: usize, entries: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        let mut starts = vec![0; row_count + 1];
        entries.clone().for_each(|(row, _)| starts[row + 1] += 1);
        for row in 0..row_count {
            starts[row + 1] += starts[row];
        }
        let mut items =
            entries.clone().next().map_or(Vec::new(), |(_, filler)| vec![filler; starts[row_count]]);
        let mut next = starts.clone();
        entries.for_each(|(row, item)| {
            items[next[row]] = item;
            next[row] += 1;
        });
        Self { starts, items }
    }
}

impl<T> Index<usize> for Ragged<T> {
    type Output = [T];

    #[inline]
    fn index(&self, row: usize) -> &[T] {
        &self.items[self.span(row)]
    }
}

impl<T, Row: IntoIterator<Item = T>> FromIterator<Row> for Ragged<T> {
    fn from_iter<Rows: IntoIterator<Item = Row>>(rows: Rows) -> Self {
        let mut ragged = Self::default();
        rows.into_iter().for_each(|row| ragged.push(row));
        ragged
    }
}

impl<Column: Position> Ragged<(Column, f64)> {
    /// The transpose of a sparse matrix with `column_count` columns.
    pub fn transposed(&self, column_count: usize) -> Ragged<(usize, f64)> {
        let entries = |row| self[row].iter().map(move |&(column, value)| (column.position(), (row, value)));
        Ragged::grouped(column_count, (0..self.len()).flat_map(entries))
    }
}

/// What names a column of a sparse row.
pub(crate) trait Position: Copy + PartialEq {
    fn position(self) -> usize;
}

impl Position for usize {
    fn position(self) -> usize {
        self
    }
}

impl Position for LinkId {
    fn position(self) -> usize {
        self.index()
    }
}

impl Position for PairId {
    fn position(self) -> usize {
        self.index()
    }
}

/// A sum of sparse rows, in memory that is reused.
pub(crate) struct SparseSum<Column = LinkId> {
    entries: Vec<(Column, f64)>,
    /// For each column, where it stands among the entries, if it does.
    places: Vec<usize>,
}

impl<Column: Position> SparseSum<Column> {
    pub fn new(column_count: usize) -> Self {
        Self { entries: Vec::new(), places: vec![0; column_count] }
    }

    pub fn add(&mut self, row: &[(Column, f64)], factor: f64) {
        for &(column, value) in row {
            match self.entries.get_mut(self.places[column.position()]) {
                Some((known, sum)) if *known == column => *sum += factor * value,
                _ => {
                    self.places[column.position()] = self.entries.len();
                    self.entries.push((column, factor * value));
                }
            }
        }
    }

    /// The sum so far, after which it starts again from nothing.
    pub fn take(&mut self) -> impl Iterator<Item = (Column, f64)> {
        self.entries.drain(..)
    }
}
