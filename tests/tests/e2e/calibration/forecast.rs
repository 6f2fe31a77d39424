//! `network.corrections`.

use odlift::Results;
use odlift_tests::{assert_mentions, assert_near};

use super::{Forks, run, saved};
use crate::{flows, refusal, with};

const ASSIGN: [&str; 2] = ["stages: [warm_start]", "network.corrections: corrections.csv"];

impl Forks {
    /// The matrix of `results` on the network with their corrections.
    pub(super) fn forecast(&self, results: &Results, keys: &[&str]) -> Results {
        self.0.write("corrections.csv", saved(results, "link_corrections.csv"));
        self.0.write("matrix.csv", saved(results, "matrix.csv"));
        run(self.estimation(), &[keys, &ASSIGN, &["prior: matrix.csv"]].concat())
    }
}

#[test]
fn the_matrix_with_its_corrections_gives_the_runs_own_flows() {
    let forks = Forks::miscoded_by(3.0);
    let results = forks.calibrate(&[]);
    assert_near(&flows(&forks.forecast(&results, &[])), &flows(&results), 1e-3);
}

/// 2 (10 + 0.01 x) = 10 + 0.01 (1500 − x) at x = 166.7.
#[test]
fn a_factor_multiplies_the_whole_time_of_the_link_that_its_nodes_name() {
    let forks = Forks::miscoded_by(0.0);
    forks.write("prior.csv", "origin,destination,trips", |k| format!("o{k},d{k},1500"));
    forks
        .0
        .write("corrections.csv", "link_id,from_node,to_node,time_factor\nlower5,o0,u0,2\nferry,o0,d0,3\n");
    let results = run(forks.estimation(), &ASSIGN);
    assert_near(&flows(&results)[..1], &[166.67], 0.01);
    assert_near(&flows(&results)[4..], &[750.0; 44], 0.01);
    assert_mentions(&results.summary().warnings.concat(), &["match no link", "o0->d0"]);
}

#[test]
fn a_faulty_table_is_refused_with_its_line() {
    let forks = Forks::miscoded_by(0.0);
    for (rows, parts) in [
        ("upper0,0", ["corrections.csv:2", "above 0"]),
        ("upper0,slow", ["corrections.csv:2", "slow"]),
        ("upper0,1.2\nupper0,1.3", ["corrections.csv:3", "line 2"]),
    ] {
        forks.0.write("corrections.csv", format!("link_id,time_factor\n{rows}\n"));
        assert_mentions(&refusal(with(forks.estimation(), &ASSIGN)), &parts);
    }
}
