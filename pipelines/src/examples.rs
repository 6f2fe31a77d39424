//! The examples that are built into odlift, each a pipeline with its data.

use std::path::Path;

use crate::wording::unknown;
use crate::{Error, Result, save};

/// The example in the folder `examples/NAME`, with the files that are listed, and perhaps some from elsewhere.
macro_rules! example {
    ($name:literal $description:literal: $($file:literal)+ $(+ $other:literal = $path:expr),*) => {
        Example {
            name: $name,
            description: $description,
            files: &[
                $(($file, include_bytes!(concat!("../examples/", $name, "/", $file))),)+
                $(($other, include_bytes!($path)),)*
            ],
        }
    };
}

static EXAMPLES: &[Example] = &[
    example!("miscoded" "a synthetic town whose matrix and roads are both wrong, to calibrate; start here":
        "pipeline.yaml" "links.csv"
        + "nodes.csv" = "../examples/city/nodes.csv",
        + "prior.csv" = "../examples/city/prior.csv",
        + "counts.csv" = "../examples/city/counts.csv",
        + "validation.csv" = "../examples/city/validation.csv",
        + "truth.csv" = "../examples/city/truth.csv"),
    example!("tutorial" "a synthetic Visum export and count sheet, with three faults that the manual's tutorial finds":
        "pipeline.yaml" "model.net" "am.mtx" "survey.csv"),
    example!("city" "a synthetic town of 60 zones, with a river, a ring road and 150 counts":
        "pipeline.yaml" "nodes.csv" "links.csv" "prior.csv" "counts.csv" "validation.csv" "truth.csv"
        "screenlines.csv" "trip_ends.csv" "trip_lengths.csv"),
    example!("junctions" "a synthetic town centre with cars, trucks, banned turns and a junction survey":
        "pipeline.yaml" "nodes.csv" "links.csv" "turns.csv" "prior.csv" "counts.csv" "survey.csv" "validation.csv"
        "truth.csv"),
    example!("day" "the same centre over three periods, with daily counts, phone data and journey times":
        "pipeline.yaml" "prior.csv" "counts.csv" "validation.csv" "sectors.csv" "phones.csv" "times.csv" "truth.csv"
        + "nodes.csv" = "../examples/junctions/nodes.csv",
        + "links.csv" = "../examples/junctions/links.csv",
        + "turns.csv" = "../examples/junctions/turns.csv"),
    example!("two-routes" "a synthetic toy with three zones and two counts, small enough to check by hand":
        "pipeline.yaml" "links.csv" "prior.csv" "counts.csv"),
    example!("codina-barcelo" "the paper's small network with its objectives f1 to f6, solved by its own method":
        "pipeline.yaml" "f1.yaml" "f2.yaml" "f3.yaml" "f4.yaml" "f5.yaml" "f5-as-tabled.yaml" "f6.yaml" "links.csv"
        "prior-390-410.csv" "prior-400-400.csv" "counts-4-8.csv" "counts-8-12.csv" "counts-8-12-even.csv"),
    example!("signals" "a synthetic town with cost functions by link type, one of them from a C plugin":
        "pipeline.yaml" "links.csv" "prior.csv" "counts.csv"
        + "signal_delay.c" = concat!(env!("OUT_DIR"), "/signal_delay.c"),
        + "odlift_plugin.h" = concat!(env!("OUT_DIR"), "/odlift_plugin.h"),
        + "signal_delay.so" = concat!(env!("OUT_DIR"), "/signal_delay.so")),
];

/// A pipeline with its data.
#[derive(Clone, Copy, Debug)]
pub struct Example {
    /// Its name.
    pub name: &'static str,
    /// What it shows, in a few words.
    pub description: &'static str,
    files: &'static [(&'static str, &'static [u8])],
}

/// The examples that are built in.
pub fn examples() -> &'static [Example] {
    EXAMPLES
}

impl Example {
    /// The example called `name`.
    pub fn named(name: &str) -> Result<Self> {
        let names: Vec<&str> = EXAMPLES.iter().map(|example| example.name).collect();
        let found = EXAMPLES.iter().find(|example| example.name == name);
        found.copied().ok_or_else(|| Error::input(unknown("example", name, &names)))
    }

    /// Writes `pipeline.yaml` and its data into `folder`.
    ///
    /// If a file there has one of their names and another content, nothing is written.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<()> {
        let folder = folder.as_ref();
        // A library that could not be compiled for this target is empty.
        let files = self.files.iter().filter(|(_, content)| !content.is_empty());
        let files = files.map(|&(name, content)| (folder.join(name), content));
        let (present, absent): (Vec<_>, Vec<_>) =
            files.partition(|(path, _)| path.symlink_metadata().is_ok());
        let is_same =
            |path: &Path, content| path.is_file() && std::fs::read(path).is_ok_and(|found| found == content);
        if let Some((path, _)) = present.iter().find(|(path, content)| !is_same(path, *content)) {
            let message = "this exists and differs from the example's; choose another folder";
            return Err(Error::input(message).at(path.display()));
        }
        save::check(folder, &[], &[])?;
        absent.iter().try_for_each(|(path, content)| save::create_file(path, content))
    }
}
