//! The `odlift` binary as users meet it: arguments, messages, exit codes and signals.

mod plugins;
mod reading;
mod solving;
mod tools;
mod tutorial;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

use std::process::{Command, Output};

use odlift_tests::Scratch;

const ODLIFT: &str = env!("CARGO_BIN_EXE_odlift");

struct Finished {
    stdout: String,
    stderr: String,
}

/// The command with `arguments`, which are separated by spaces, in `folder`.
fn command(folder: &Scratch, arguments: &str) -> Command {
    let mut command = Command::new(ODLIFT);
    command.current_dir(folder.root()).args(arguments.split_whitespace()).env_remove("CLICOLOR_FORCE");
    command
}

/// Runs the command, which must end with `exit`.
#[track_caller]
fn odlift(folder: &Scratch, arguments: &str, exit: i32) -> Finished {
    expect(command(folder, arguments).output().unwrap(), exit)
}

#[track_caller]
fn expect(output: Output, exit: i32) -> Finished {
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.code(), Some(exit), "{stdout}{stderr}");
    Finished { stdout, stderr }
}
