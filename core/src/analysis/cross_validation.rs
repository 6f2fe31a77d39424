//! The error on counts that an estimation never saw.

use std::collections::BTreeMap;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};

use super::lots::Lots;
use super::{Candidate, CrossValidation, Prediction, rmse_percent};
use crate::{Count, Error, Network, Result, Status};

const ALL_AKIN: &str =
    "all counts are of one road or one `group`, so those that are left out are no independent test";

/// Counts, dealt into folds.
#[derive(Clone, Debug)]
pub struct Folds<'a> {
    /// Each count with its fold.
    dealt: Vec<(&'a Count, usize)>,
    network: &'a Network,
    folds: usize,
    seed: u64,
    /// Why the folds are not as they were asked for, if they are not.
    pub remark: Option<String>,
}

/// What one objective predicts for each count, from the folds that do not hold it.
#[derive(Clone, Debug)]
pub struct Trial {
    objective: String,
    predicted: Vec<f64>,
    unfinished_folds: usize,
}

impl<'a> Folds<'a> {
    /// Deals by the `seed` and the counts' places and names alone, never by their values or their order.
    ///
    /// Counts of one road or one group stay together, or one would give the other away. Those with no
    /// weight are not to be believed, so they are in no fold.
    pub fn deal(counts: &'a [Count], network: &'a Network, asked: usize, seed: u64) -> Result<Self> {
        let counts: Vec<_> = counts.iter().filter(|count| count.reading.has_weight()).collect();
        let places = Lots::by_place(&counts);
        if !(2..=places.count).contains(&asked) {
            return Err(Error::Invalid(match places.count {
                0 | 1 => "this needs counts at two places or more; add counts, or remove the stage".into(),
                most => format!("counts at {most} places make 2 to {most} folds, not {asked}; set `folds`"),
            }));
        }
        let (lots, remark) = match places.by_kinship(&counts, network) {
            Lots { count: 1, .. } => (places, Some(ALL_AKIN.into())),
            lots @ Lots { count, .. } if count < asked => {
                let remark = format!(
                    "the counts are of {count} roads or groups, so there are {count} folds, not {asked}"
                );
                (lots, Some(remark))
            }
            lots => (lots, None),
        };
        let (mut random, folds) = (ChaCha8Rng::seed_from_u64(seed), asked.min(lots.count));
        let mut of_lot = vec![0; lots.count];
        let mut shuffled: Vec<_> = of_lot.iter_mut().map(|fold| (random.next_u64(), fold)).collect();
        shuffled.sort_by_key(|(key, _)| *key);
        shuffled.into_iter().enumerate().for_each(|(position, (_, fold))| *fold = position % folds);
        let dealt = counts.into_iter().zip(lots.of_count).map(|(count, lot)| (count, of_lot[lot])).collect();
        Ok(Self { dealt, network, folds, seed, remark })
    }

    /// The number of folds.
    pub fn count(&self) -> usize {
        self.folds
    }

    /// The error of a `trial`, as a percentage of the mean count.
    pub fn rmse(&self, trial: &Trial) -> Option<f64> {
        rmse_percent(&self.judged(&trial.predicted))
    }

    /// Tries the `objective` of that description. `estimate` gets the counts outside one fold, and gives
    /// link flows. There is no result if it is interrupted.
    pub fn try_out<E>(
        &self,
        objective: String,
        mut estimate: impl FnMut(&[Count]) -> Result<(Vec<f64>, Status), E>,
    ) -> Result<Option<Trial>, E> {
        let mut trial = Trial { objective, predicted: vec![0.0; self.dealt.len()], unfinished_folds: 0 };
        for left_out in 0..self.folds {
            let kept = self.dealt.iter().filter(|&&(_, fold)| fold != left_out);
            let (flows, status) = estimate(&kept.map(|&(count, _)| count.clone()).collect::<Vec<_>>())?;
            if status == Status::Interrupted {
                return Ok(None);
            }
            trial.unfinished_folds += usize::from(!status.is_finished());
            for (predicted, &(count, fold)) in trial.predicted.iter_mut().zip(&self.dealt) {
                if fold == left_out {
                    *predicted = count.modelled(&flows);
                }
            }
        }
        Ok(Some(trial))
    }

    /// Chooses the first of the `trials` with the least error, and gives its predictions.
    pub fn judge(&self, trials: &[Trial], prior_flows: &[f64]) -> (CrossValidation, Vec<Prediction>) {
        let prior: Vec<f64> = self.dealt.iter().map(|(count, _)| count.modelled(prior_flows)).collect();
        let squares = |trial: &Trial| -> f64 {
            self.judged(&trial.predicted).iter().map(|(observed, flow)| (flow - observed).powi(2)).sum()
        };
        let best = (0..trials.len()).min_by(|&a, &b| squares(&trials[a]).total_cmp(&squares(&trials[b])));
        let best = best.expect("an objective was tried");
        let candidate = |(index, trial): (usize, &Trial)| Candidate {
            objective: trial.objective.clone(),
            rmse: self.rmse(trial),
            unfinished_folds: trial.unfinished_folds,
            chosen: index == best,
        };
        let candidates: Vec<_> = trials.iter().enumerate().map(candidate).collect();
        let prediction = |(row, &(count, fold)): (usize, &(&Count, usize))| Prediction {
            id: count.id.clone(),
            fold: fold + 1,
            observed: count.reading.value,
            prior: prior[row],
            predicted: trials[best].predicted[row],
        };
        let summary = CrossValidation {
            folds: self.folds,
            seed: self.seed,
            prior_rmse: rmse_percent(&self.judged(&prior)),
            estimate_rmse: candidates[best].rmse,
            baseline_rmse: rmse_percent(&self.judged(&self.baseline())),
            candidates,
        };
        (summary, self.dealt.iter().enumerate().map(prediction).collect())
    }

    /// For each count, the mean of the others that count the same traffic on its link type, or else of all others.
    fn baseline(&self) -> Vec<f64> {
        let kind = |count: &'a Count| {
            let part = count.part.as_ref().map(|part| (&part.selection, part.turns.is_empty()));
            (count.roads().first().and_then(|&link| self.network.link_type(link)), part)
        };
        let (mut sums, mut all) = (BTreeMap::new(), (0.0, 0.0));
        for &(count, _) in &self.dealt {
            for (sum, number) in [sums.entry(kind(count)).or_insert((0.0, 0.0)), &mut all] {
                (*sum, *number) = (*sum + count.reading.value, *number + 1.0);
            }
        }
        let of_others = |&(count, _): &(&'a Count, usize)| {
            let (sum, number) = Some(sums[&kind(count)]).filter(|&(_, number)| number > 1.0).unwrap_or(all);
            (sum - count.reading.value) / (number - 1.0)
        };
        self.dealt.iter().map(of_others).collect()
    }

    /// `(observed, modelled)`, where a one-sided count that is met has no miss.
    fn judged(&self, modelled: &[f64]) -> Vec<(f64, f64)> {
        let readings = self.dealt.iter().map(|(count, _)| count.reading);
        readings.zip(modelled).map(|(reading, &flow)| (reading.value, reading.judged(flow))).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{LinkId, NetworkBuilder, Reading};

    /// Links 0 to 19 leave a hub, and 20 to 39 come back. Even ones are of one type, and odd ones of another.
    fn star() -> Network {
        let mut builder = NetworkBuilder::default();
        for link in 0..40 {
            let (hub, tip) = (builder.node("hub"), builder.node(&(link % 20).to_string()));
            let (tail, head) = if link < 20 { (hub, tip) } else { (tip, hub) };
            let id = builder.link(&link.to_string(), tail, head);
            builder.set_link_type(id, ["even", "odd"][link % 2]);
        }
        builder.build().unwrap()
    }

    fn counts(links: impl IntoIterator<Item = usize>) -> Vec<Count> {
        let count = |link: usize| Count::new(link.to_string(), vec![LinkId::new(link)], Reading::new(100.0));
        links.into_iter().map(count).collect()
    }

    fn folds_of(counts: &[Count], seed: u64) -> Vec<usize> {
        Folds::deal(counts, &star(), 3, seed).unwrap().dealt.iter().map(|&(_, fold)| fold).collect()
    }

    #[test]
    fn folds_are_even_and_follow_the_seed_but_not_the_order_of_the_rows() {
        let folds = folds_of(&counts(0..10), 1);
        assert_eq!([0, 1, 2].map(|fold| folds.iter().filter(|&&own| own == fold).count()), [4, 3, 3]);
        assert!(folds_of(&counts((0..10).rev()), 1).iter().rev().eq(&folds));
        assert_ne!(folds_of(&counts(0..10), 2), folds);
    }

    #[test]
    fn counts_of_one_link_share_a_fold() {
        let folds = folds_of(&counts((0..20).chain(0..20)), 1);
        assert_eq!(folds[..20], folds[20..]);
    }

    #[test]
    fn the_two_directions_of_a_road_share_a_fold() {
        let folds = folds_of(&counts(0..40), 1);
        assert_eq!(folds[..20], folds[20..]);
    }

    #[test]
    fn counts_of_one_group_share_a_fold_and_without_groups_those_of_one_id() {
        let (mut grouped, mut named) = (counts(0..20), counts(0..20));
        for row in 0..20 {
            (grouped[row].id, grouped[row].group) = ("same".into(), Some((row % 10).to_string()));
            named[row].id = (row % 10).to_string();
        }
        for folds in [folds_of(&grouped, 1), folds_of(&named, 1)] {
            assert_eq!(folds[..10], folds[10..]);
            assert!(folds.contains(&2));
        }
    }

    #[test]
    fn too_few_roads_make_fewer_folds_and_say_so() {
        let (counts, network) = (counts([0, 1, 20, 21]), star());
        let folds = Folds::deal(&counts, &network, 4, 0).unwrap();
        assert_eq!(folds.count(), 2);
        assert!(folds.remark.unwrap().contains("2 folds, not 4"));
    }

    #[test]
    fn the_baseline_is_the_mean_of_the_others_of_a_link_type() {
        let (mut counts, network) = (counts([0, 2, 4, 1]), star());
        counts
            .iter_mut()
            .zip([10.0, 20.0, 60.0, 500.0])
            .for_each(|(count, value)| count.reading.value = value);
        assert_eq!(Folds::deal(&counts, &network, 2, 0).unwrap().baseline(), [40.0, 35.0, 15.0, 30.0]);
    }

    #[test]
    fn the_least_error_is_chosen_and_unfinished_folds_are_counted() {
        let (counts, network) = (counts(0..4), star());
        let folds = Folds::deal(&counts, &network, 2, 0).unwrap();
        let trial = |flow, status| folds.try_out(String::new(), |_| Ok::<_, ()>((vec![flow; 4], status)));
        let trials = [trial(130.0, Status::Settled), trial(90.0, Status::TimeLimit)];
        let (summary, _) = folds.judge(&trials.map(|trial| trial.unwrap().unwrap()), &[50.0; 4]);
        assert_eq!((summary.prior_rmse, summary.estimate_rmse), (Some(50.0), Some(10.0)));
        let candidates = summary.candidates.iter().map(|tried| (tried.chosen, tried.unfinished_folds));
        assert!(candidates.eq([(false, 0), (true, 2)]));
        assert!(trial(0.0, Status::Interrupted).unwrap().is_none());
    }
}
