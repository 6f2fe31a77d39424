//! The one table reader under every input: text, a workbook or a frame, with columns found by name.

mod columns;
mod decimal;
mod filter;
mod grid;
mod header;
mod headerless;
mod layer;
mod margins;
mod measured;
mod moment;
mod pairs;
mod parquet;
mod row;
mod schema;
mod sheet;
mod split;
mod square;
mod sums;
mod unread;
mod walk;
mod ways;
mod workbook;

use std::ops::ControlFlow;

use columns::Columns;
pub(crate) use columns::{UNREAD, headed};
use filter::Filter;
pub(crate) use filter::compared;
use grid::TextRow;
pub(crate) use grid::{Grid, Value};
pub(crate) use margins::names_sums;
use measured::ColumnUnits;
pub(crate) use pairs::Pair;
use pairs::Pairs;
pub(crate) use row::Row;
pub(crate) use schema::{Key, Kind, Schema, squashed, words};
use sheet::Look;
pub(crate) use split::Separator;
pub(crate) use square::Zones;
pub(crate) use unread::{LANE, Names, SIGNS_OF_AMOUNTS, Sign};

use crate::faults::{listed, shown};
use crate::input::Input;
use crate::limits::HEADER_ROWS;
use crate::log::{Log, WHOLE_FILE};
use crate::number::Mark;
use crate::{Options, Source};

/// A table whose header, columns and decimal mark are known.
pub(crate) struct Table<'s> {
    grid: Grid<'s>,
    schema: &'static Schema,
    /// The rows above the data, blank ones aside.
    skip: usize,
    pub header: Vec<String>,
    pub header_line: usize,
    columns: Columns,
    /// The cells that a row must have, to reach the last column that is needed.
    pub needed_width: usize,
    pub mark: Mark,
    /// Whether the header holds zone ids, and no names of columns.
    pub is_square: bool,
    /// The column of a square matrix's ids, unless its zones are only numbered.
    pub side: Option<usize>,
    filter: Filter,
    /// The columns that rows are added up over.
    summed: Vec<usize>,
    pub factor: f64,
    units: ColumnUnits,
    hidden_lines: Vec<usize>,
    pairs: Pairs,
    /// What it has beyond its cells, if it is a layer.
    pub origin: Option<layer::Origin>,
}

/// Where a grid has its header and its columns.
#[derive(Default)]
struct Layout {
    /// The rows above the data, the header among them.
    skip: usize,
    header: TextRow,
    columns: Columns,
    side: Option<usize>,
}

impl<'s> Table<'s> {
    pub fn open(source: &'s Source, schema: &'static Schema, log: &mut Log) -> Option<Self> {
        Self::find(Input::open(source, log)?, schema, &source.options, None, log)
    }

    /// Seeks the header in `input`.
    pub fn find(
        input: Input<'s>,
        schema: &'static Schema,
        options: &Options,
        zones: Option<Zones>,
        log: &mut Log,
    ) -> Option<Self> {
        // In a link table, any name may be a cost function's parameter.
        let is_open = schema.key("capacity").is_some();
        if let Some(name) = options.columns.keys().find(|name| {
            !is_open && schema.key(name).is_none() && schema.optional.iter().all(|key| key.name != *name)
        }) {
            let (name, what, known) =
                (shown(name), schema.what, listed(schema.keys.iter().map(|key| key.name)));
            return log.fail(WHOLE_FILE, format!("`columns` names `{name}`; a table of {what} has {known}"));
        }
        match input {
            Input::Dataset(mut dataset) => Self::of_dataset(&mut dataset, schema, options, zones, log),
            input => header::find(ways::grids(input, schema, options, log)?, schema, options, zones, log),
        }
    }

    /// The table of a format that has its `header` elsewhere than in the rows.
    pub fn with_header(
        grid: Grid<'s>,
        skip: usize,
        header: Vec<String>,
        schema: &'static Schema,
        options: &Options,
        log: &mut Log,
    ) -> Option<Self> {
        if options.header.is_some() {
            return log.fail(WHOLE_FILE, "`header` has no effect on this format; remove it");
        }
        let columns = schema.find(&header, &options.columns);
        if schema.met_need(&columns).is_none() {
            return log.fail(WHOLE_FILE, schema.lack(&header, &columns));
        }
        Self::new(
            grid,
            Layout { skip, header: (WHOLE_FILE, header), columns, side: None },
            None,
            schema,
            options,
            log,
        )
    }

    fn new(
        grid: Grid<'s>,
        Layout { skip, header: (header_line, header), mut columns, side }: Layout,
        look: Option<Look>,
        schema: &'static Schema,
        options: &Options,
        log: &mut Log,
    ) -> Option<Self> {
        if !columns.problems.is_empty() {
            columns.problems.iter().for_each(|problem| log.fault("header", header_line, problem));
            return None;
        }
        columns.doubts.iter().for_each(|doubt| log.warn("header", header_line, doubt));
        let need = schema.met_need(&columns);
        // A row that cannot be split is reported when the rows are read.
        let mut opening_rows = 1..HEADER_ROWS;
        let _ = grid.walk(skip, |_, row| {
            columns.release_times(need.unwrap_or_default(), row);
            opening_rows.next().map_or(ControlFlow::Break(()), |_| ControlFlow::Continue(()))
        });
        let needed = need.into_iter().flatten().filter_map(|key| columns.get(key));
        let mut table = Self {
            needed_width: needed.max().map_or(1, |last| last + 1),
            is_square: need.is_none(),
            mark: Mark::Point,
            filter: Filter::default(),
            summed: Vec::new(),
            factor: options.factor.unwrap_or(1.0),
            units: ColumnUnits::default(),
            hidden_lines: Vec::new(),
            pairs: Pairs::default(),
            origin: None,
            grid,
            schema,
            skip,
            header,
            header_line,
            columns,
            side,
        };
        log.accept(table.refuse_idle(options))?;
        table.describe(log);
        table.apply_look(look.unwrap_or_default(), options.sheet.is_some(), log)?;
        table.mark = decimal::decide(&table, options.decimal.as_deref(), log)?;
        table.filter = Filter::of(&table, options, log)?;
        table.summed = table.summed_columns(options, log)?;
        Some(table)
    }

    fn refuse_idle(&self, options: &Options) -> Result<(), String> {
        if self.is_square {
            return options.refuse_idle(&[&["header", "factor", "class", "period"]], "a square matrix");
        }
        let with_amounts: &[&str] =
            if self.schema.amounts.is_empty() { &[] } else { &["sum_over", "factor"] };
        options.refuse_idle(&[&["header", "where"], with_amounts, self.schema.options], self.schema.what)
    }

    fn describe(&self, log: &mut Log) {
        if let Some(separator) = self.grid.separator().filter(|&separator| separator != Separator::Tntp) {
            log.fact("separator", separator);
        }
        if self.header_line > 1 {
            log.fact("header on line", self.header_line);
        }
        if self.factor != 1.0 {
            log.fact("factor", self.factor);
        }
        if self.is_square {
            return log.fact(
                "layout",
                if self.side.is_some() { "square" } else { "square, with zones numbered from 1" },
            );
        }
        let taken = self.columns.iter().map(|(key, column)| match &self.header[column] {
            theirs if theirs == key.name => key.name.to_owned(),
            theirs => format!("{} = `{}`", key.name, shown(theirs)),
        });
        log.fact("columns", taken.collect::<Vec<_>>().join(", "));
        if self.other_columns().next().is_some() {
            log.fact("other columns", listed(self.other_columns().map(|column| &self.header[column])));
        }
    }

    pub fn column(&self, key: &Key) -> Option<usize> {
        self.columns.get(key)
    }

    pub fn has(&self, key: &Key) -> bool {
        self.column(key).is_some()
    }

    pub fn may_have(&self, key: &Key) -> bool {
        self.schema.optional.iter().any(|own| std::ptr::eq(*own, key))
    }

    /// A frame has blanks of its own, so where it needs an id, text such as `null` is one. `NaN` never is.
    pub fn spells_id(&self, text: &str) -> bool {
        self.grid.is_typed() && text != "NaN"
    }

    /// Whether the first row has a number in `column`.
    pub fn starts_with_number(&self, column: usize) -> bool {
        let mut number = None;
        let _ = self.grid.walk(self.skip, |_, row| {
            number = row.get(column).and_then(|cell| cell.number(self.mark));
            ControlFlow::Break(())
        });
        number.is_some()
    }

    /// The file's name for `key`.
    pub fn header_of<'a>(&'a self, key: &'a Key) -> &'a str {
        self.column(key).map_or(key.name, |column| self.name_at(column))
    }

    /// The columns that have a name, but none of the schema's.
    pub fn other_columns(&self) -> impl Iterator<Item = usize> {
        (0..self.header.len()).filter(|&column| {
            !self.columns.takes(column) && !self.header[column].is_empty() && !self.is_way_back(column)
        })
    }

    /// Reads `key` too, which the schema lacks since only some runs give it a meaning. Its column, if any.
    pub fn claim(&mut self, key: &'static Key) -> Option<usize> {
        self.columns.best_free(key, &self.header).inspect(|&column| self.columns.put(key, column))
    }

    /// Like [`claim`](Self::claim), but the user's `columns` decides, and a column that is summed over stays so.
    pub fn claim_chosen(&mut self, key: &'static Key, options: &Options, log: &mut Log) -> Option<usize> {
        let column = match options.columns.get(key.name).map(String::as_str) {
            Some(UNREAD) => None,
            Some(name) => self.named_in("columns", name, log),
            None => self.columns.best_free(key, &self.header),
        };
        column.filter(|column| !self.summed.contains(column)).inspect(|&column| self.columns.put(key, column))
    }

    /// Reads `key` from `column`, in place of whatever either stood for.
    pub fn assign(&mut self, key: &'static Key, column: usize) {
        self.columns.release(|own, taken| taken == column || std::ptr::eq(own, key));
        self.columns.put(key, column);
    }

    pub fn release(&mut self, key: &Key) {
        self.columns.release(|own, _| std::ptr::eq(own, key));
    }

    /// How many of the cells in `column` pass the `test`.
    pub fn count(&self, column: usize, test: impl Fn(&Value) -> bool) -> usize {
        let mut count = 0;
        self.scan(|_, row| count += usize::from(test(row.get(column).unwrap_or(&Value::BLANK))));
        count
    }

    /// The column that the key `setting` calls `name`: by its header, or else by our name for it.
    pub fn named_in(&self, setting: &str, name: &str, log: &mut Log) -> Option<usize> {
        let ours = || self.column(self.schema.key(name)?);
        headed(&self.header, name).first().copied().or_else(ours).or_else(|| {
            let (name, all) = (shown(name), listed(&self.header));
            log.fail(self.header_line, format!("`{setting}` names `{name}`, but the headers are {all}"))
        })
    }
}
