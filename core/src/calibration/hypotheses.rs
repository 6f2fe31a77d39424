//! Whether the network is right, and which counters are broken. Each answer bears on the other.
//!
//! A few broken counters look like many noisy ones, or like wrong roads, and once the learned errors are
//! that large nobody stands out. So the search starts both from large errors with every counter trusted, and
//! from small ones with the most surprising counts set aside. The likelier end wins.

use super::broken::{self, Verdict};
use super::likelihood::Likelihood;
use super::observed::Counted;
use crate::Result;
use crate::objective::ErrorKind;
use crate::objective::learned::{Sizes, Source};
use crate::portable::ln;

/// How often verdicts and sizes are revised in turn, at most.
const MOST_TURNS: usize = 4;
const STEPS_PER_TURN: usize = 3;
/// Sizes have settled once no variance changes by more than this in its logarithm.
const SETTLED: f64 = 0.3;
/// The strict start has these shares of the usual variances of the prior, and of all others,
const STRICT: [f64; 2] = [0.3, 0.02];
/// and sets this share of the counts aside.
const SUSPECT_SHARE: f64 = 0.2;

/// What is believed of the errors.
#[derive(Clone)]
pub(super) struct Belief {
    pub sizes: Sizes,
    /// One for each count whose errors are learned.
    pub verdicts: Vec<Verdict>,
    /// Whether routes may err at all.
    pub doubts_roads: bool,
}

impl Belief {
    pub fn trusting(sizes: Sizes, count: usize) -> Self {
        Self { sizes, verdicts: vec![Verdict::SOUND; count], doubts_roads: true }
    }

    /// The `whole` likelihood, without the errors that this belief denies and with its verdicts.
    pub fn likelihood<'a>(&self, whole: &Likelihood<'a>) -> Likelihood<'a> {
        let mut likelihood = whole.only(|kind| self.doubts_roads || kind.source() != Source::Roads);
        likelihood
            .stated
            .iter_mut()
            .zip(&self.verdicts)
            .for_each(|(stated, verdict)| *stated += verdict.widening);
        likelihood
    }

    /// The same belief, with roads and counters no better than usual.
    pub fn cautious(mut self) -> Self {
        for &kind in ErrorKind::ALL.iter().filter(|kind| kind.source() != Source::Matrix) {
            self.sizes[kind] = self.sizes[kind].max(kind.usual());
        }
        self
    }
}

/// The observations, linearised, before any verdict.
pub(super) struct Inquiry<'a> {
    pub whole: &'a Likelihood<'a>,
    pub counted: &'a Counted,
}

impl Inquiry<'_> {
    /// The likeliest belief near `belief`, and its deviance.
    pub fn refine(&self, mut belief: Belief) -> Result<(Belief, f64)> {
        let mut deviance = f64::INFINITY;
        for _ in 0..MOST_TURNS {
            let hearing = broken::judge(
                &belief.likelihood(self.whole),
                &belief.sizes,
                self.counted,
                &mut belief.verdicts,
            )?;
            let found = belief.likelihood(self.whole).maximise(belief.sizes, STEPS_PER_TURN)?;
            let has_moved =
                ErrorKind::ALL.iter().any(|&kind| ln(found.sizes[kind] / belief.sizes[kind]).abs() > SETTLED);
            (belief.sizes, deviance) = (found.sizes, found.deviance + hearing.surcharge);
            if !(hearing.has_overturned || has_moved) {
                break;
            }
        }
        Ok((belief, deviance))
    }

    /// The likeliest beliefs that the network is right and that it is not, the latter also sought near
    /// `doubting`; and the support for the latter, which is the fall in deviance.
    pub fn compare(&self, doubting: Belief, is_first: bool) -> Result<([Belief; 2], f64)> {
        let (right, mut wrong) = (self.refine(self.strict(false))?, self.refine(doubting)?);
        if is_first && self.counted.is_robust {
            wrong = std::cmp::min_by(wrong, self.refine(self.strict(true))?, |a, b| a.1.total_cmp(&b.1));
        }
        Ok(([right.0, wrong.0], right.1 - wrong.1))
    }

    /// Sizes the errors anew after roads were corrected, which may clear a counter but condemns none: a road
    /// that is not yet right is the likelier cause.
    pub fn reconsider(&self, mut belief: Belief) -> Result<Belief> {
        let before = belief.sizes;
        belief.sizes = belief.likelihood(self.whole).maximise(before, 2 * STEPS_PER_TURN)?.sizes;
        if belief.verdicts.iter().any(|verdict| *verdict != Verdict::SOUND) {
            let mut again = belief.verdicts.clone();
            broken::judge(&belief.likelihood(self.whole), &belief.sizes, self.counted, &mut again)?;
            let cleared = belief.verdicts.iter_mut().zip(again).filter(|(old, new)| new.trust > old.trust);
            cleared.for_each(|(old, new)| *old = new);
        }
        // Routes that switch whole are no longer noise, and pass for errors of the prior. So its sizes go half way.
        for kind in ErrorKind::of_matrix() {
            belief.sizes[kind] = (belief.sizes[kind] * before[kind]).sqrt();
        }
        Ok(belief)
    }

    fn strict(&self, doubts_roads: bool) -> Belief {
        let mut belief = Belief { doubts_roads, ..Belief::trusting(Sizes::usual(), self.counted.len()) };
        for &kind in ErrorKind::ALL.iter().filter(|&&kind| kind != ErrorKind::StatedCells) {
            belief.sizes[kind] *= STRICT[usize::from(kind.source() != Source::Matrix)];
        }
        if self.counted.is_robust {
            let variances = self.whole.variances(&belief.sizes);
            let score = |row: usize| self.whole.surprises[row].powi(2) / variances[row];
            let mut rows: Vec<usize> = (0..self.counted.len()).collect();
            rows.sort_by(|&a, &b| score(b).total_cmp(&score(a)));
            for &row in &rows[..(SUSPECT_SHARE * rows.len() as f64) as usize] {
                belief.verdicts[row] = Verdict::new(0.0, variances[row]);
            }
        }
        belief
    }
}
