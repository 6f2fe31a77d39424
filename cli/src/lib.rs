//! The `odlift` command line, as a function, so that the Python package can ship it too.

mod args;
mod calibration;
mod commands;
mod exit;
mod figures;
mod interrupt;
mod print;
mod progress;
mod result;
mod trust;

use std::ffi::OsString;

use clap::Parser;
use odlift::{Error, ErrorKind};

use crate::args::Command;
use crate::exit::Exit;

/// Runs the command line `args`, of which the first is the program's name, and gives its exit code.
///
/// The solving commands take over Ctrl-C for the rest of the process.
pub fn run(args: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> u8 {
    let exit = match args::Cli::try_parse_from(args) {
        Ok(cli) => {
            let has_only_flags =
                matches!(cli.command, Command::Calibrate(_) | Command::Estimate(_) | Command::Assign { .. });
            commands::run(cli.command).unwrap_or_else(|error| fail(&error, has_only_flags))
        }
        Err(usage) => {
            // Help that nobody reads to the end is no failure.
            let _ = usage.print();
            if usage.use_stderr() { Exit::BadInput } else { Exit::Done }
        }
    };
    exit as u8
}

fn fail(error: &Error, has_only_flags: bool) -> Exit {
    error.messages().iter().for_each(|message| print::error(message));
    let advises_yaml =
        |message: &String| message.split('`').skip(1).step_by(2).any(|quoted| quoted.contains(": "));
    if has_only_flags && error.messages().iter().any(advises_yaml) {
        print::note(r#"set such a key under its input's name, as in --set "counts.columns={count: AM}""#);
    }
    if error.kind() == ErrorKind::Input { Exit::BadInput } else { Exit::Failure }
}
