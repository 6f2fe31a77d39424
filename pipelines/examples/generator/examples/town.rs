//! Writes a synthetic town to a folder that `odlift run` takes as it is.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use odlift_town::{Plan, Town};

/// Write a synthetic town. With no options it is the example `city`.
#[derive(Parser)]
struct Arguments {
    /// The folder for pipeline.yaml and its data
    folder: PathBuf,
    /// Write the data of the example `tutorial` instead
    #[arg(long, conflicts_with = "Plan")]
    tutorial: bool,
    #[command(flatten)]
    plan: Plan,
}

fn run(Arguments { folder, tutorial, plan }: Arguments) -> Result<(), Box<dyn std::error::Error>> {
    let town = if tutorial { Town::for_tutorial() } else { Town::generate(&plan) }?;
    town.write(&folder).map_err(|error| format!("cannot write to {}: {error}", folder.display()))?;
    println!("{}", town.figures);
    Ok(())
}

fn main() -> ExitCode {
    match run(Arguments::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
