//! Where data comes from: a file or a table in memory, and how to read it.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::{Background, Options};

/// A file, a GMNS folder or a table in memory, with its [`Options`].
#[derive(Clone, Debug)]
pub struct Source {
    pub(crate) data: Data,
    pub(crate) options: Options,
    pub(crate) background: Arc<Background>,
}

#[derive(Clone, Debug)]
pub(crate) enum Data {
    File(PathBuf),
    Memory(String, Arc<Frame>),
}

impl Source {
    /// The file or GMNS folder at `path`. Messages show the path as it is given.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self { data: Data::File(path.into()), options: Options::default(), background: Arc::default() }
    }

    /// A table in memory, which messages call `name`. They count its rows from 1.
    pub fn memory(name: impl Into<String>, frame: Arc<Frame>) -> Self {
        Self {
            data: Data::Memory(name.into(), frame),
            options: Options::default(),
            background: Arc::default(),
        }
    }

    /// The same data, read with `options`.
    pub fn with(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// The same data, for the network that has this `background`.
    pub fn against(self, background: Arc<Background>) -> Self {
        Self { background, ..self }
    }

    /// What messages call it.
    pub fn name(&self) -> String {
        match &self.data {
            Data::File(path) => path.display().to_string(),
            Data::Memory(name, _) => name.clone(),
        }
    }

    /// Where it is, unless it is in memory.
    pub fn path(&self) -> Option<&Path> {
        match &self.data {
            Data::File(path) => Some(path),
            Data::Memory(..) => None,
        }
    }

    pub(crate) fn folder(&self) -> Option<&Path> {
        self.path().filter(|path| path.is_dir())
    }

    /// The GMNS table `name` if this is a folder, and otherwise this source itself.
    pub(crate) fn or_member(&self, name: &str) -> Self {
        let Some(folder) = self.folder() else { return self.clone() };
        let path = member(folder, name).unwrap_or_else(|| folder.join(format!("{name}.csv")));
        Self { data: Data::File(path), ..self.clone() }
    }
}

/// The file of the GMNS table `name` in `folder`: `name.csv`, else the same in another case or the plural.
pub(crate) fn member(folder: &Path, name: &str) -> Option<PathBuf> {
    let names = [format!("{name}.csv"), format!("{name}s.csv")];
    let exact = folder.join(&names[0]);
    if exact.is_file() {
        return Some(exact);
    }
    let found =
        names_in(folder).filter(|file| names.iter().any(|name| file.eq_ignore_ascii_case(name))).min()?;
    Some(folder.join(found))
}

/// The entries of `folder`, which is the present one if it is empty. One that cannot be listed has none.
pub(crate) fn names_in(folder: &Path) -> impl Iterator<Item = OsString> + use<> {
    Path::new(".").join(folder).read_dir().into_iter().flatten().flatten().map(|entry| entry.file_name())
}

/// A table in memory: named columns of one length.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Frame {
    columns: Vec<(String, Column)>,
}

impl Frame {
    /// The same table with one more column.
    pub fn with(mut self, name: impl Into<String>, column: Column) -> Self {
        self.columns.push((name.into(), column));
        self
    }

    /// The columns, in order.
    pub fn columns(&self) -> &[(String, Column)] {
        &self.columns
    }
}

/// One column of a [`Frame`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Column {
    /// Text, read as a file's would be. An empty string is blank.
    Text(Vec<String>),
    /// Numbers. NaN is blank.
    Number(Vec<f64>),
    /// Whole numbers.
    Integer(Vec<i64>),
}

impl Column {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Text(values) => values.len(),
            Self::Number(values) => values.len(),
            Self::Integer(values) => values.len(),
        }
    }
}
