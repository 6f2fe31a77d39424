//! A run's progress on standard error: a bar on a terminal, and plain lines in a log.

use std::io::{IsTerminal, stderr};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use odlift::{Event, Iteration, Observer};

use crate::figures::significant;
use crate::print;

const SPINNER: &str = "{spinner:.cyan} {prefix:<14.bold} {wide_msg} {elapsed:.dim}";
const BAR: &str = "{spinner:.cyan} {prefix:<14.bold} {bar:24.cyan/dim} {wide_msg} {elapsed:.dim}";
const BAR_STEPS: u64 = 1000;
const TICK: Duration = Duration::from_millis(100);

pub struct Progress {
    /// Hidden unless standard error is a terminal.
    bar: ProgressBar,
    logs: bool,
    /// Whether the stage has told of iterations or parts, beside which its assignments' gaps are noise.
    has_outer_loop: AtomicBool,
    interrupted: Arc<AtomicBool>,
    told_of_stop: AtomicBool,
}

impl Progress {
    pub fn new(quiet: bool, interrupted: Arc<AtomicBool>) -> Self {
        let bar = if quiet || !stderr().is_terminal() {
            ProgressBar::hidden()
        } else {
            ProgressBar::new(BAR_STEPS)
        };
        if !bar.is_hidden() {
            bar.set_style(style(SPINNER));
            bar.enable_steady_tick(TICK);
        }
        let logs = !quiet && bar.is_hidden();
        Self { bar, logs, has_outer_loop: false.into(), interrupted, told_of_stop: false.into() }
    }

    /// Shows `message`, beside a bar if the `share` that is done is known.
    fn show(&self, share: Option<f64>, message: String) {
        if !self.bar.is_hidden() {
            self.bar.set_style(style(if share.is_some() { BAR } else { SPINNER }));
            self.bar.set_position((share.unwrap_or(0.0).clamp(0.0, 1.0) * BAR_STEPS as f64) as u64);
            self.bar.set_message(message);
        }
    }

    fn log(&self, line: &str) {
        if self.logs {
            print::aside(line);
        }
    }
}

impl Observer for Progress {
    fn notify(&self, event: Event<'_>) {
        match event {
            Event::Stage(name) => {
                self.has_outer_loop.store(false, Ordering::Relaxed);
                self.bar.set_prefix(name.to_owned());
                self.show(None, String::new());
                self.log(&format!("{name} ..."));
            }
            // The gap falls about geometrically, so its logarithm tells how far along it is.
            Event::Gap { relative_gap, target } if !self.has_outer_loop.load(Ordering::Relaxed) => {
                self.show(Some(relative_gap.ln() / target.ln()), format!("relative gap {relative_gap:.1e}"));
            }
            Event::Iteration(Iteration { number, objective, merit, .. }) => {
                self.has_outer_loop.store(true, Ordering::Relaxed);
                let line =
                    format!("iteration {number}: objective {}, merit {merit:.1e}", significant(objective));
                self.log(&format!("  {line}"));
                self.show(None, line);
            }
            Event::Progress { done, total } => {
                self.has_outer_loop.store(true, Ordering::Relaxed);
                self.log(&format!("  {done} of {total}"));
                self.show(Some(done as f64 / total as f64), format!("{done} of {total}"));
            }
            Event::Note(note) => self.bar.suspend(|| print::note(note)),
            Event::Warning(warning) => self.bar.suspend(|| print::warning(warning)),
            _ => {}
        }
    }

    fn interrupted(&self) -> bool {
        let interrupted = self.interrupted.load(Ordering::Relaxed);
        if interrupted && !self.told_of_stop.swap(true, Ordering::Relaxed) {
            self.bar
                .suspend(|| print::note("stopping with the best result so far; Ctrl-C again quits at once"));
        }
        interrupted
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

fn style(template: &str) -> ProgressStyle {
    let style = ProgressStyle::with_template(template).expect("the templates are valid");
    // The fonts of Windows' older console lack the finer glyphs.
    if cfg!(windows) { style.tick_chars(r"|/-\ ") } else { style.progress_chars("━╸─") }
}
