//! Which way the counted traffic runs: a point of the compass, or a bearing.

use crate::faults::shown;
use crate::keys::{BEARING, DIRECTION, TWO_WAY};
use crate::observations::direction::BOTH;
use crate::plane::angle_between;
use crate::table::{Row, squashed};

/// Clockwise from north.
const COMPASS: [&str; 8] = ["n", "ne", "e", "se", "s", "sw", "w", "nw"];
/// A measured bearing is as good as exact within this many degrees.
const LEEWAY_OF_BEARING: f64 = 10.0;
/// By how many degrees a road commonly strays beyond a heading's leeway.
const STRAY: f64 = 15.0;
/// One that strays by more than this is in doubt.
const MOST_STRAY: f64 = 25.0;

#[derive(Clone, Copy)]
pub(super) struct Heading {
    degrees: f64,
    /// How many degrees to either side it stands for.
    leeway: f64,
}

impl Heading {
    /// One of the eight points, counted clockwise from north.
    pub fn compass(point: usize) -> Self {
        Self { degrees: 45.0 * point as f64, leeway: if point.is_multiple_of(2) { 45.0 } else { 22.5 } }
    }

    /// `N`, `NB`, `North` or `north-east bound`.
    fn named(word: &str) -> Option<Self> {
        let letters = [("north", "n"), ("south", "s"), ("east", "e"), ("west", "w"), ("bound", "b")];
        let word = letters.into_iter().fold(squashed(word), |word, (long, short)| word.replace(long, short));
        COMPASS.iter().position(|point| *point == word.strip_suffix('b').unwrap_or(&word)).map(Self::compass)
    }

    /// The heading of `row`, and whether it counts both ways. Otherwise, words that follow "since".
    pub fn of_row(row: &mut Row) -> Result<(Option<Self>, bool), String> {
        let bearing = row.word(&BEARING).map(|word| {
            let degrees = word
                .trim_end_matches('°')
                .replace(',', ".")
                .parse()
                .ok()
                .filter(|degrees| (-180.0..=360.0).contains(degrees));
            let measured = degrees.map(|degrees| Self { degrees, leeway: LEEWAY_OF_BEARING });
            measured
                .or_else(|| Self::named(&word))
                .ok_or_else(|| format!("its bearing `{}` is no angle", shown(&word)))
        });
        let (bearing, flag, word) =
            (bearing.transpose()?, row.flag(&TWO_WAY), row.word(&DIRECTION).unwrap_or_default());
        // Britain's counts have `C` for both ways combined.
        let says_both = BOTH.have(&word) || word == "c";
        match Self::named(&word) {
            None if !word.is_empty() && !says_both => {
                Err(format!("its direction `{}` is no point of the compass, nor `both`", shown(&word)))
            }
            None if says_both && flag == Some(false) => {
                Err("its direction and its `two_way` disagree".into())
            }
            named => Ok((bearing.or(named), flag.unwrap_or(says_both))),
        }
    }

    /// By how many degrees a road of this `bearing` runs another way.
    pub fn off(self, bearing: f64) -> f64 {
        angle_between(self.degrees, bearing)
    }

    pub fn admits(self, off: f64) -> bool {
        off <= self.leeway + MOST_STRAY
    }

    pub fn likelihood(self, off: f64) -> f64 {
        bell((off - self.leeway).max(0.0) / STRAY)
    }
}

/// The normal density, relative to its peak.
pub(super) fn bell(deviations: f64) -> f64 {
    (-deviations * deviations / 2.0).exp()
}
