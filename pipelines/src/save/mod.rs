//! Writing a run's files so that a folder never holds a mix that looks complete.
//!
//! A folder is complete if it has `summary.json`. Under a lock, all files are first written to a hidden
//! folder. Then the earlier run's files move out, its summary first, and the new ones move in, the
//! summary last. A failed move is undone, and the next run tidies up after a kill.

mod checks;
mod in_use;
mod lock;
mod single;
mod swap;

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use rayon::prelude::*;

pub(crate) use checks::{check, refuse_estimate};
pub(crate) use single::{create_file, replace_file};

use crate::results::{Results, SUMMARY};
use crate::{Error, Result};

/// Where the new files are written.
const INCOMING: &str = ".odlift-incoming";
/// Where the earlier run's files wait until the new ones are in place.
const OUTGOING: &str = ".odlift-outgoing";
/// How a folder's name starts that takes the new files if one of the earlier run's is open in another program.
const SET_ASIDE: &str = "new-";

type Writer<'a> = dyn Fn(&mut dyn Write) -> io::Result<()> + Sync + 'a;

/// A file's name, and how to write it.
pub(crate) struct OutputFile<'a> {
    pub name: &'a str,
    pub write: Box<Writer<'a>>,
}

impl<'a> OutputFile<'a> {
    pub(crate) fn new(name: &'a str, write: impl Fn(&mut dyn Write) -> io::Result<()> + Sync + 'a) -> Self {
        Self { name, write: Box::new(write) }
    }

    fn write_into(&self, folder: &Path) -> io::Result<()> {
        let mut file = File::create_new(folder.join(self.name))?;
        (self.write)(&mut file)?;
        // Some file systems tell of a full disk only now.
        file.sync_data()
    }
}

impl Results {
    /// Writes the files into `folder`, in place of an earlier run's.
    ///
    /// They appear whole or not at all, `summary.json` last. After an error the folder is as it was,
    /// unless Windows holds one of its files open: the error then names a new folder in it, which has the results.
    /// An input of the run is never replaced.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<()> {
        save(folder.as_ref(), &self.output_files(), &self.protected)
    }

    /// Every file, the summary last.
    pub(crate) fn output_files(&self) -> Vec<OutputFile<'_>> {
        let summary =
            OutputFile::new(SUMMARY, |out| writeln!(out, "{}", serde_json::to_string_pretty(&self.summary)?));
        self.files.iter().map(|(name, write)| OutputFile::new(name, &**write)).chain([summary]).collect()
    }
}

/// Replaces the earlier run in `folder` by `files`, of which the last is the summary.
pub(crate) fn save(folder: &Path, files: &[OutputFile<'_>], protected: &[PathBuf]) -> Result<()> {
    let names: Vec<&str> = files.iter().map(|file| file.name).collect();
    checks::check_names(folder, &names, protected)?;
    let failed = |cause| Error::output(folder, &cause);
    fs::create_dir_all(folder).map_err(failed)?;
    let _lock = lock::take(folder).map_err(failed)?;
    swap::tidy_after_kill(folder, protected).map_err(failed)?;

    let incoming = folder.join(INCOMING);
    fs::create_dir(&incoming).map_err(failed)?;
    let write = |file: &OutputFile<'_>| {
        file.write_into(&incoming).map_err(|cause| Error::output(&folder.join(file.name), &cause))
    };
    let saved = files.par_iter().try_for_each(write);
    let saved =
        saved.and_then(|()| swap::swap(folder, &names, protected).map_err(|cause| set_aside(folder, cause)));
    // What cannot be removed is hidden, and the next run tries again.
    let _ = fs::remove_dir_all(&incoming);
    saved
}

/// A long run is not lost because its user opened the earlier results meanwhile.
fn set_aside(folder: &Path, cause: io::Error) -> Error {
    let free = (1..).map(|number| folder.join(format!("{SET_ASIDE}{number}"))).find(|path| !path.exists());
    let is_moved = |aside: &PathBuf| in_use::patiently(|| fs::rename(folder.join(INCOMING), aside)).is_ok();
    let cause = match free.filter(|aside| in_use::is_cause(&cause) && is_moved(aside)) {
        Some(aside) => io::Error::other(format!(
            "a file there {}; the results are in {}",
            in_use::ADVICE,
            aside.display()
        )),
        None => cause,
    };
    Error::output(folder, &cause)
}
