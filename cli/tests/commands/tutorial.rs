//! docs/tutorial.md, followed as a reader would follow it.
//!
//! | block | what the test does |
//! |---|---|
//! | `sh` | runs each line, which must succeed |
//! | `text` | finds each line in what the last command printed; `...` stands for the rest of a line |
//! | `diff FILE` | edits that file |
//! | another language and `FILE` | finds it in that file |

use std::path::{Path, PathBuf};

use odlift_tests::{Scratch, assert_mentions};

use crate::{command, expect};

const PAGE: &str = include_str!("../../../docs/tutorial.md");

/// Another platform rounds otherwise, and so may end at another local minimum.
const LAST_DIGITS_OFF: f64 = 10.0;
const SHARE_OFF_OVER_A_THOUSAND: f64 = 0.01;

struct Reader {
    scratch: Scratch,
    folder: PathBuf,
    printed: String,
    /// The folder that the last `--out` named.
    results: PathBuf,
}

impl Reader {
    fn read(&self, file: impl AsRef<Path>) -> String {
        self.scratch.read(self.folder.join(file).to_str().unwrap())
    }

    fn run(&mut self, line: &str) {
        match line.split_once(' ').unwrap() {
            ("cd", folder) => self.folder.push(folder),
            ("odlift", arguments) => {
                let mut command = command(&self.scratch, arguments);
                let done =
                    expect(command.current_dir(self.scratch.root().join(&self.folder)).output().unwrap(), 0);
                self.printed = done.stdout + &done.stderr;
                if let Some((_, results)) = arguments.split_once("--out ") {
                    self.results = results.into();
                }
            }
            _ => panic!("`{line}` would need a shell"),
        }
    }

    fn edit(&self, file: &str, diff: &str) {
        let side = |sign| -> String {
            diff.split_inclusive('\n').filter_map(|line| line.strip_prefix(sign)).collect()
        };
        let (text, old) = (self.read(file), side('-'));
        assert_eq!(text.matches(&old).count(), 1, "{file} should hold this once:\n{old}");
        self.scratch.write(self.folder.join(file).to_str().unwrap(), text.replace(&old, &side('+')));
    }

    fn follow(&mut self, block: &str) {
        let (label, body) = block.split_once('\n').unwrap();
        match label.split(' ').collect::<Vec<_>>()[..] {
            ["sh"] => body.lines().for_each(|line| self.run(line)),
            ["text"] => {
                for quoted in body.lines() {
                    let is_printed = self.printed.lines().any(|line| line_agrees(quoted, line));
                    assert!(is_printed, "`{quoted}` is not in:\n{}", self.printed);
                }
            }
            ["diff", file] => self.edit(file, body),
            [_, file] => assert_mentions(&self.read(file), &[body]),
            _ => panic!("nothing tests a block of `{label}`"),
        }
    }

    /// Words in “curly quotes” must be the report's.
    fn compare_with_report(&self, prose: &str) {
        for quoted in prose.split(['“', '”']).skip(1).step_by(2) {
            let report = self.read(self.results.join("report.html"));
            assert!(report.contains(&quoted.replace('\n', " ")), "the report does not say “{quoted}”");
        }
    }
}

/// The measurement in `word`, as it is written. A plain whole number is an id or a tally, and so is none.
fn figure(word: &str) -> Option<&str> {
    let text = word.trim_start_matches(['(', '+']).trim_end_matches([')', ',', '.', ':']);
    let is_measured =
        text.contains(['%', '.', ',']) && text.starts_with(|first: char| first.is_ascii_digit());
    is_measured.then_some(text)
}

fn word_agrees(quoted: &str, printed: &str) -> bool {
    let value = |figure: &str| figure.replace([',', '%'], "").parse::<f64>().ok();
    let values = || Some((figure(quoted)?, value(figure(quoted)?)?, value(figure(printed)?)?));
    let Some((text, expected, found)) = values() else { return quoted == printed };
    let decimals = text.split_once('.').map_or(0, |(_, digits)| digits.trim_end_matches('%').len());
    let tolerance = match text.contains(',') {
        true => SHARE_OFF_OVER_A_THOUSAND * expected,
        false => LAST_DIGITS_OFF / 10f64.powi(decimals as i32),
    };
    (found - expected).abs() <= tolerance
}

fn line_agrees(quoted: &str, printed: &str) -> bool {
    let (start, mut words) = (quoted.strip_suffix("..."), printed.split_whitespace());
    let mut expected = start.unwrap_or(quoted).split_whitespace();
    expected.all(|quoted| words.next().is_some_and(|printed| word_agrees(quoted, printed)))
        && (start.is_some() || words.next().is_none())
}

/// Each stretch of prose, with the block that follows it.
fn parts() -> impl Iterator<Item = (&'static str, Option<&'static str>)> {
    let mut pieces = PAGE.split("```");
    std::iter::from_fn(move || Some((pieces.next()?, pieces.next())))
}

#[test]
fn the_commands_print_what_the_page_shows() {
    let mut reader =
        Reader { scratch: Scratch::empty(), folder: "".into(), printed: String::new(), results: "".into() };
    for (prose, block) in parts() {
        reader.compare_with_report(prose);
        block.inspect(|block| reader.follow(block));
    }
    assert!(reader.read(reader.results.join("matrix.mtx")).starts_with("$O"));
}

#[test]
fn the_prose_quotes_only_figures_that_a_block_shows() {
    let blocks = parts().filter_map(|(_, block)| block);
    let shown: Vec<_> = blocks.flat_map(str::split_whitespace).filter_map(figure).collect();
    let prose = parts().flat_map(|(prose, _)| prose.split_whitespace());
    let (held, loose): (Vec<_>, Vec<_>) = prose.filter_map(figure).partition(|figure| shown.contains(figure));
    assert!(!held.is_empty() && loose.is_empty(), "no block shows {loose:?}");
}

#[test]
fn a_figure_may_drift_but_an_id_may_not() {
    let quoted = "link 130, RMSE 8.9% of 32,114 ...";
    assert!(line_agrees(quoted, "  link 130,  RMSE 9.2% of 32,200 trips"));
    for other in
        ["link 131, RMSE 8.9% of 32,114", "link 130, RMSE 10.1% of 32,114", "link 130, RMSE 8.9% of 33,000"]
    {
        assert!(!line_agrees(quoted, other), "{other}");
    }
}
