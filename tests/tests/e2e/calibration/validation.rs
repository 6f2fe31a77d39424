//! Folds that give nothing away, and the stage `trade_off`.

use odlift_tests::{assert_mentions, assert_near};

use super::{FORKS, Forks, run, saved};
use crate::{refusal, with};

#[test]
fn counts_of_one_group_or_station_share_a_fold() {
    let forks = Forks::miscoded_by(0.0);
    for column in ["group", "station", "id"] {
        let counts = |k| format!("upper{k},500,site{0}\nlower{k},500,site{0}", k / 2);
        forks.write("counts.csv", &format!("link_id,count,{column}"), counts);
        let results = run(forks.estimation(), &["stages.cross_validate.folds: 6"]);
        let mut folds: Vec<_> = results.predictions().unwrap().iter().map(|row| row.fold).collect();
        folds.dedup();
        assert_eq!(folds.len(), FORKS / 2, "{column}");
    }
}

/// The forks err in a pattern that goes with their times, so the others tell how to correct each.
#[test]
fn a_count_is_predicted_on_roads_that_were_corrected_without_it() {
    let forks = Forks::miscoded_by(3.0);
    let validate = |first_fork| {
        let counts = |k| {
            let upper = if k == 0 { first_fork } else { 500 };
            format!("upper{k},{upper},{k}\nlower{k},{},{k}", 1000 - upper)
        };
        forks.write("counts.csv", "link_id,count,group", counts);
        forks.calibrate(&["stages.cross_validate.folds: 12"])
    };
    let (even, uneven) = (validate(500), validate(550));
    assert_eq!(even.predictions().unwrap()[0].predicted, uneven.predictions().unwrap()[0].predicted);
    let folds = even.summary().cross_validation.as_ref().unwrap();
    assert_near(&[folds.prior_rmse.unwrap(), folds.baseline_rmse.unwrap()], &[30.0, 0.0], 1e-3);
    assert!(folds.estimate_rmse.unwrap() < 10.0, "{folds:?}");
}

/// Two counts of 600, each of variance 600, against a prior of 1000 with variance 100,000 / strength: the
/// cell moves by 200 / (1 + 0.012 strength).
#[test]
fn a_stronger_prior_moves_less_and_fits_worse() {
    let forks = Forks::miscoded_by(0.0);
    forks.write("counts.csv", "link_id,count,group", |k| format!("upper{k},600,{k}\nlower{k},600,{k}"));
    let table = saved(
        &run(forks.estimation(), &["stages.trade_off: {strengths: [100, 1], folds: 2}"]),
        "trade_off.csv",
    );
    let (header, rows) = table.split_once('\n').unwrap();
    let figures: Vec<f64> =
        rows.lines().flat_map(|row| row.split(',')).map(|cell| cell.parse().unwrap()).collect();
    assert_eq!(header, "strength,moved_share,fit_rmse,left_out_rmse");
    assert_near(&figures, &[1.0, 0.1976, 0.198, 16.667, 100.0, 0.0909, 9.091, 16.667], 0.005);

    let learned = forks.calibrate(&["stages.trade_off: {strengths: [1, 1e8], folds: 2}"]);
    let [usual, firm] = &learned.summary().trade_off[..] else { panic!("two strengths") };
    assert!(firm.moved_share < 0.9 * usual.moved_share && firm.fit_rmse > usual.fit_rmse);
}

#[test]
fn a_trade_off_that_cannot_be_made_is_refused() {
    let forks = Forks::miscoded_by(0.0);
    for (keys, part) in [
        (&["stages.trade_off.strengths: []"][..], "empty"),
        (&["stages.trade_off.folds: 1"], "2 or more"),
        (&["stages.trade_off: {}", "objective: [counts]"], "add a prior"),
    ] {
        assert_mentions(&refusal(with(forks.estimation(), keys)), &["trade_off", part]);
    }
}
