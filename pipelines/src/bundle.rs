//! A run's files in memory, for the Python package.

use std::io::Write;
use std::path::{Path, PathBuf};

use odlift_core::Observer;
use rayon::prelude::*;

use crate::pipeline::on_threads;
use crate::save::{self, OutputFile};
use crate::{Error, Pipeline, Result};

/// Results as the bytes that saving them would write. Internal to odlift: it may change in any release.
#[doc(hidden)]
pub struct Bundle {
    /// Each file's name and content, `summary.json` last.
    pub files: Vec<(String, Vec<u8>)>,
    /// The run's input files, which saving must not replace.
    pub protected: Vec<PathBuf>,
}

impl Bundle {
    /// Runs `pipeline`. A `folder` that could not take the results is refused before solving.
    pub fn of(pipeline: &Pipeline, folder: Option<&Path>, observer: &dyn Observer) -> Result<Self> {
        pipeline.with_job(|job| {
            let results = job.run(folder, observer)?;
            let files = results.output_files().par_iter().map(render).collect::<Result<_>>()?;
            Ok(Self { files, protected: results.protected })
        })
    }

    /// Refuses a `folder` that can take no files at all.
    pub fn check(folder: &Path) -> Result<()> {
        save::check(folder, &[], &[])
    }

    /// Writes the files as [`Results::save`](crate::Results::save) does.
    pub fn save(&self, folder: &Path) -> Result<()> {
        let files: Vec<_> = (self.files.iter())
            .map(|(name, content)| OutputFile::new(name, |out: &mut dyn Write| out.write_all(content)))
            .collect();
        // Python forks, and in the child rayon's global pool would wait for threads that are gone.
        on_threads(1, || save::save(folder, &files, &self.protected))
    }
}

fn render(file: &OutputFile<'_>) -> Result<(String, Vec<u8>)> {
    let mut content = Vec::new();
    (file.write)(&mut content).map_err(|cause| Error::output(Path::new(file.name), &cause))?;
    Ok((file.name.to_owned(), content))
}
