//! The commands and their arguments. The comments are the text of `--help`.

use std::path::PathBuf;

use clap::builder::styling::{AnsiColor, Styles};
use clap::{Args, Parser, Subcommand, ValueHint};

const STYLES: Styles = Styles::plain()
    .header(AnsiColor::Green.on_default().bold())
    .usage(AnsiColor::Green.on_default().bold())
    .literal(AnsiColor::Cyan.on_default().bold())
    .error(AnsiColor::Red.on_default().bold());

const OVERVIEW: &str = "\
Try it:
  odlift example miscoded town
  odlift run town/pipeline.yaml --out town/results

The manual's tutorial, docs/tutorial.md, goes from a suite's export to a reviewed matrix.

Exit codes:
  0  done
  1  a failure, such as a full disk
  2  bad arguments or input; nothing was written
  3  stopped short; the best result so far was written";

/// Update an origin-destination matrix so that its Wardrop equilibrium fits traffic counts
#[derive(Parser)]
#[command(name = "odlift", bin_name = "odlift", version, styles = STYLES, after_help = OVERVIEW)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Fit the counts by correcting the matrix, the roads' times or the counters, whichever is wrong
    #[command(after_help = "\
Examples:
  odlift calibrate --network net.tntp --prior trips.omx --counts counts.csv --out base
  odlift calibrate --network net.tntp --prior trips.omx --counts survey.xlsx --set \"counts.columns={count: AM peak}\"
  odlift assign --network scheme.tntp --corrections base/link_corrections.csv --demand future.omx --out scheme

It writes matrix.csv, link_corrections.csv and report.html. The matrix fits the counts only together with the
corrections, so a forecast takes both, as in the last example.

It is short for a pipeline with `objective: learned` and the stage `calibrate_network`.")]
    Calibrate(Estimation),
    /// Fit the counts by changing the matrix alone, taking the network as right
    #[command(after_help = "\
Example:
  odlift estimate --network net.tntp --prior trips.omx --counts counts.csv --out results")]
    Estimate(Estimation),
    /// Assign a matrix to equilibrium, and write the link flows
    #[command(after_help = "\
Example:
  odlift assign --network net.tntp --demand trips.tntp --gap 1e-10 --out flows

For --set, the demand is the pipeline's `prior`: --set prior.matrix=car")]
    Assign {
        #[command(flatten)]
        network: Network,
        /// The matrix to assign: a table, OMX, TNTP, or a suite's own. Repeat the flag to add several up
        #[arg(long, value_name = "FILE", required = true, display_order = 1)]
        demand: Vec<PathBuf>,
        /// Also write each pair's flow on each link
        #[arg(long)]
        pair_flows: bool,
        /// The relative gap at which the assignment ends
        #[arg(long, default_value = "1e-8", value_parser = positive, allow_hyphen_values = true)]
        gap: f64,
        #[command(flatten)]
        solving: Solving,
    },
    /// Run a pipeline: a YAML file that names the inputs, the objective and the stages
    #[command(after_help = "\
Examples:
  odlift run pipeline.yaml --out results
  odlift run pipeline.yaml --set objective.prior.dispersion=10
  odlift run pipeline.yaml --set stages.lifted_newton.time_limit=60

Ctrl-C stops the run and keeps the best matrix so far.")]
    Run {
        /// The pipeline's file
        pipeline: PathBuf,
        #[command(flatten)]
        solving: Solving,
    },
    /// Read and review a pipeline's data, and say what was understood
    #[command(
        after_help = "It writes nothing. It exits with 2 if a run would, and with 0 after mere warnings."
    )]
    Check {
        /// The pipeline's file
        pipeline: PathBuf,
        #[command(flatten)]
        changes: Changes,
    },
    /// List the examples, or write one with its data
    #[command(after_help = "Example:\n  odlift example miscoded town\n\nNo file is ever overwritten.")]
    Example {
        /// The example to write
        name: Option<String>,
        /// The folder to write it to [default: its name]
        #[arg(value_name = "DIR", value_hint = ValueHint::DirPath)]
        folder: Option<PathBuf>,
    },
    /// Convert a matrix to CSV, OMX, TNTP, xlsx, Parquet, or the text of Visum, Emme or TUBA
    #[command(after_help = "\
Examples:
  odlift convert trips.tntp trips.omx
  odlift convert skims.omx car.csv --matrix car --square
  odlift convert day.csv am.omx --where period=AM --sum-over purpose")]
    Convert(Box<Convert>),
    /// List the linear algebra backends
    Backends,
    /// Print the JSON schema of a pipeline, for editors
    Schema,
    /// Print a script that completes odlift's arguments in a shell
    #[command(
        after_help = "Example:\n  odlift completions bash > ~/.local/share/bash-completion/completions/odlift"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub struct Estimation {
    #[command(flatten)]
    pub network: Network,
    /// The matrix to update: a table, OMX, TNTP, or a suite's own. Repeat the flag to add several up
    #[arg(long, value_name = "FILE", required = true, display_order = 1)]
    pub prior: Vec<PathBuf>,
    /// The counts to fit: a table of `count` by `link_id`, by `from_node` and `to_node`, or by position
    #[arg(long, value_name = "FILE", display_order = 2)]
    pub counts: PathBuf,
    /// Counts that are reported on, and never fitted
    #[arg(long, value_name = "FILE", display_order = 3)]
    pub validation: Option<PathBuf>,
    #[command(flatten)]
    pub solving: Solving,
}

#[derive(Args)]
#[command(next_display_order = 10)]
pub struct Network {
    /// The network: TNTP, a link table, a GMNS folder, a layer of lines, or the files of Visum, Emme or AequilibraE
    #[arg(long = "network", value_name = "FILE", display_order = 0)]
    pub path: PathBuf,
    /// The nodes' coordinates, for the map, and perhaps their zones
    #[arg(long, value_name = "FILE")]
    pub nodes: Option<PathBuf>,
    /// A calibration's link_corrections.csv, to apply to the links' times
    #[arg(long, value_name = "FILE")]
    pub corrections: Option<PathBuf>,
    /// What a unit of toll costs, in units of time
    #[arg(long, value_name = "WEIGHT", default_value_t = 0.0, allow_negative_numbers = true)]
    pub toll_weight: f64,
    /// What a unit of length costs, in units of time
    #[arg(long, value_name = "WEIGHT", default_value_t = 0.0, allow_negative_numbers = true)]
    pub distance_weight: f64,
    /// The cost function: bpr, linear, conical, akcelik, or a formula of `flow` [default: the network's own, or bpr]
    #[arg(long, value_name = "FUNCTION")]
    pub cost: Option<String>,
}

#[derive(Args)]
pub struct Solving {
    /// The folder for the results, which replace an earlier run's [default: results]
    #[arg(long, short, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub out: Option<PathBuf>,
    #[command(flatten)]
    pub changes: Changes,
    /// The threads to use; the results are the same at any number [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    pub threads: Option<u16>,
    /// Show no progress, only warnings and the result
    #[arg(long, short)]
    pub quiet: bool,
}

#[derive(Args)]
pub struct Changes {
    /// The linear algebra: faer, nalgebra or lapack [default: the pipeline's, or faer]
    #[arg(long, value_name = "NAME")]
    pub backend: Option<String>,
    /// Set a dotted key of the pipeline to a YAML value; may be repeated
    #[arg(long, value_name = "KEY=VALUE", value_parser = key_and_value)]
    pub set: Vec<(String, String)>,
}

#[derive(Args)]
pub struct Convert {
    /// The matrix to read
    pub from: PathBuf,
    /// The file to write or replace, in the format of its extension
    pub to: PathBuf,
    /// The format to write: csv, omx, tntp, xlsx, parquet, visum, emme or tuba [default: by the extension]
    #[arg(long = "to", value_name = "FORMAT")]
    pub to_format: Option<String>,
    /// Write a CSV file or a Visum matrix with a row for each origin, and not for each cell
    #[arg(long)]
    pub square: bool,
    /// The matrix to read, of a file that has several
    #[arg(long, value_name = "NAME")]
    pub matrix: Option<String>,
    /// The zone ids to read, of an OMX or AequilibraE matrix that has several lookups
    #[arg(long, value_name = "NAME")]
    pub lookup: Option<String>,
    /// The sheet to read, of a workbook
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,
    /// The header of a column to read, as in trips=AM; may be repeated
    #[arg(long, alias = "column", value_name = "NAME=HEADER", value_parser = key_and_value)]
    pub columns: Vec<(String, String)>,
    /// The format to read, such as csv, tntp or tuba [default: detected]
    #[arg(long, value_name = "NAME")]
    pub format: Option<String>,
    /// The text encoding to read [default: detected]
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,
    /// The separator to read: one character, tab or space [default: detected]
    #[arg(long, value_name = "CHAR")]
    pub separator: Option<String>,
    /// The decimal mark to read: . or , [default: detected]
    #[arg(long, value_name = "CHAR")]
    pub decimal: Option<String>,
    /// `false` if the table has no header; --columns then gives positions, as in trips=3
    #[arg(long, value_name = "BOOL")]
    pub header: Option<bool>,
    /// Read only the rows with one of these values, as in year=2023,2024; may be repeated
    #[arg(long = "where", value_name = "COLUMN=VALUES", value_parser = key_and_value)]
    pub only: Vec<(String, String)>,
    /// Add up the rows that differ only in these columns
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    pub sum_over: Option<Vec<String>>,
    /// Multiply the trips
    #[arg(long, value_name = "NUMBER", allow_negative_numbers = true)]
    pub factor: Option<f64>,
    /// Set a key for reading, as a pipeline's `prior` takes it; may be repeated
    #[arg(long, value_name = "KEY=VALUE", value_parser = key_and_value)]
    pub set: Vec<(String, String)>,
}

fn key_and_value(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) = text.split_once('=').ok_or("write a key, then `=`, then its value")?;
    Ok((key.trim().to_owned(), value.to_owned()))
}

fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|number: &f64| *number > 0.0 && number.is_finite())
        .ok_or("give a number above 0, such as 1e-8")
}
