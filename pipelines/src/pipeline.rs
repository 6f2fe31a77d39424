//! A pipeline: its settings, and whatever the caller supplies in place of files and built-in parts.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use odlift_core::cost::CostModel;
use odlift_core::linear::LinearSolver;
use odlift_core::objective::ObjectiveTerm;
use odlift_core::{Demand, Network, Observer};
use odlift_formats::Frame;
use serde::Serialize;

use crate::job::{Job, estimates, vocabulary};
use crate::plan::yaml::{self, Document};
use crate::plan::{Checker, IN_MEMORY, Plan, Supplied, Vocabulary};
use crate::{Error, Input, Result, Results, Review, save};

/// Beyond any machine's cores. Many more would only exhaust the system's threads.
const MAX_THREADS: usize = 1024;

/// What to read, what to solve and what to report.
///
/// Making one only parses its YAML. The keys and the data are checked when it is run or checked.
#[derive(Clone, Default)]
pub struct Pipeline {
    document: Document,
    file: Option<PathBuf>,
    folder: PathBuf,
    supplied: Supplied,
    threads: usize,
    spares_estimate: bool,
}

impl Pipeline {
    /// A pipeline with no settings yet. Its paths are relative to the current folder.
    pub fn new() -> Self {
        Self::default()
    }

    /// The pipeline in a YAML file. Its paths are relative to that file.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let folder = path.parent().map(Path::to_owned).unwrap_or_default();
        Ok(Self { document: Document::read(path)?, file: Some(path.to_owned()), folder, ..Self::default() })
    }

    /// The pipeline in YAML or JSON `text`.
    pub fn from_yaml(text: &str) -> Result<Self> {
        Ok(Self { document: Document::parse(text, String::new())?, ..Self::default() })
    }

    /// The pipeline in any value of the YAML's shape, such as a `serde_json::Value`.
    pub fn from_value(settings: impl Serialize) -> Result<Self> {
        Ok(Self { document: Document::of_tree(to_tree(settings)?, String::new())?, ..Self::default() })
    }

    /// Takes the pipeline's paths as relative to `folder`.
    pub fn relative_to(self, folder: impl Into<PathBuf>) -> Self {
        Self { folder: folder.into(), ..self }
    }

    /// Sets a dotted key. An entry of a list goes by its name: `stages.lifted_newton.method`.
    pub fn set(mut self, key: &str, value: impl Serialize) -> Result<Self> {
        self.document.set(key, to_tree(value)?, &vocabulary())?;
        Ok(self)
    }

    /// Like [`set`](Self::set), with the value as YAML text: `{dispersion: 10}`.
    pub fn set_yaml(self, key: &str, value: &str) -> Result<Self> {
        let value = yaml::parse_value(value).map_err(|error| error.at(format_args!("cannot set `{key}`")))?;
        self.set(key, value)
    }

    /// Reads `input` from `table`, which has the columns that its file would have.
    pub fn table(mut self, input: Input, table: impl Into<Arc<Frame>>) -> Self {
        self.supplied.tables.insert(input.key().to_owned(), table.into());
        self
    }

    /// Like [`table`](Self::table), for the input with any dotted `key`.
    pub fn table_at(mut self, key: &str, table: impl Into<Arc<Frame>>) -> Result<Self> {
        if !vocabulary().is_input(key) {
            return Err(Error::input("this key takes no table; those that name an input file do").at(key));
        }
        self.supplied.tables.insert(key.to_owned(), table.into());
        Ok(self)
    }

    /// Lets `cost` choose `model` by its name. A pipeline that has no `cost` uses it on every link.
    pub fn cost_model(mut self, model: impl CostModel + 'static) -> Self {
        self.supplied.cost_models.push(Arc::new(model));
        self
    }

    /// Adds a term to the objective. `build` is called with the loaded network and prior, once for
    /// each estimation.
    pub fn objective_term<T: ObjectiveTerm + 'static>(
        mut self,
        build: impl Fn(&Network, &Demand) -> Result<T> + Send + Sync + 'static,
    ) -> Self {
        self.supplied.terms.push(Arc::new(move |network, demand| Ok(Box::new(build(network, demand)?))));
        self
    }

    /// Uses `solver`, whatever `backend` says.
    pub fn linear_solver(mut self, solver: impl LinearSolver + 'static) -> Self {
        self.supplied.solver = Some(Arc::new(solver));
        self
    }

    /// Runs on this many threads. 0, the default, means one for each core. The results are the same.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Has [`run_into`](Self::run_into) refuse to put a mere assignment in place of an estimate. This is
    /// for a folder that the user has not named.
    #[doc(hidden)]
    pub fn sparing_estimate(self) -> Self {
        Self { spares_estimate: true, ..self }
    }

    /// Runs the stages, and holds the results in memory.
    pub fn run(&self) -> Result<Results> {
        self.run_with(&())
    }

    /// Like [`run`](Self::run), with an `observer` that hears of the progress and may stop it.
    pub fn run_with(&self, observer: &dyn Observer) -> Result<Results> {
        self.with_job(|job| job.run(None, observer))
    }

    /// Runs and [saves](Results::save). A `folder` that cannot take the results is refused before solving.
    pub fn run_into(&self, folder: impl AsRef<Path>, observer: &dyn Observer) -> Result<Results> {
        let folder = folder.as_ref();
        self.with_job(|job| {
            if self.spares_estimate && !estimates(&job.stages) {
                save::refuse_estimate(folder)?;
            }
            let results = job.run(Some(folder), observer)?;
            results.save(folder)?;
            Ok(results)
        })
    }

    /// Reads and reviews all inputs. It is an error only if the settings are at fault: faults in the
    /// data are part of the review.
    pub fn check(&self) -> Result<Review> {
        self.with_job(|job| Ok(Review::of(job)))
    }

    /// A hash of odlift's version, the settings and the inputs' bytes, without parsing those. A run
    /// records it in [`Summary::fingerprint`](crate::Summary::fingerprint). It cannot see into cost
    /// models, terms and solvers that are supplied from Rust.
    pub fn fingerprint(&self) -> Result<String> {
        self.with_job(|job| Ok(job.plan.hashes().fingerprint(&job.identity()?)))
    }

    pub(crate) fn with_job<T: Send>(&self, work: impl FnOnce(&Job<'_>) -> Result<T> + Send) -> Result<T> {
        if self.threads > MAX_THREADS {
            return Err(Error::input(format!(
                "{} threads are too many; use {MAX_THREADS} at most",
                self.threads
            )));
        }
        let words = vocabulary();
        let mut checker = Checker { document: &self.completed_document(&words)?, faults: Default::default() };
        let plan = Plan::new(&mut checker, &words, &self.supplied, (&self.folder, self.file.as_deref()))?;
        let job = Job::new(plan, &words, checker)?;
        on_threads(self.threads, || work(&job))
    }

    /// The document, with the keys that stand for what was supplied.
    fn completed_document(&self, words: &Vocabulary) -> Result<Document> {
        let mut document = self.document.clone();
        for key in self.supplied.tables.keys() {
            document.set(&format!("{key}.path"), IN_MEMORY.into(), words)?;
        }
        if let Some(model) = self.supplied.cost_models.last().filter(|_| !document.has("cost")) {
            document.set("cost", model.name().into(), words)?;
        }
        if let Some(solver) = &self.supplied.solver {
            document.set("backend", solver.name().into(), words)?;
        }
        Ok(document)
    }
}

impl fmt::Debug for Pipeline {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Pipeline").field("document", &self.document).finish_non_exhaustive()
    }
}

/// Does `work` in a pool of its own. With 0 `threads`, that has one for each core.
pub(crate) fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|cause| Error::failure(format!("cannot start threads: {cause}")))?.install(work)
}

fn to_tree(value: impl Serialize) -> Result<serde_yaml::Value> {
    serde_yaml::to_value(value)
        .map_err(|cause| Error::input(format!("this value cannot be a setting: {cause}")))
}
