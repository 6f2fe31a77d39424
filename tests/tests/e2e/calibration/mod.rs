//! Whether a calibration blames the matrix, the roads and the counters where each is at fault.

mod accuracy;
mod blame;
mod forecast;
mod stopping;
mod together;
mod validation;

use odlift::summary::CalibrationSummary;
use odlift::{Pipeline, Results};
use odlift_tests::Scratch;

use crate::{finished, with};

const CALIBRATE: [&str; 2] = ["objective: learned", "stages: [warm_start, lifted_newton, calibrate_network]"];
const FORKS: usize = 12;

/// Separate forks, each with 1000 trips and two equal roads, so that 500 take either. Both are counted.
struct Forks(Scratch);

impl Forks {
    /// The upper roads are coded this much too quick in even forks, and too slow in odd ones. Each minute
    /// sends 50 trips the wrong way.
    fn miscoded_by(minutes: f64) -> Self {
        let forks = Self(Scratch::empty());
        forks.write("links.csv", "link_id,from_node,to_node,free_flow_time,slope,link_type", |k| {
            let upper = if k % 2 == 0 { 10.0 - minutes } else { 10.0 + minutes };
            format!(
                "upper{k},o{k},u{k},{upper},0.01,upper\nupper_end{k},u{k},d{k},0,0,upper\n\
                 lower{k},o{k},l{k},10,0.01,lower\nlower_end{k},l{k},d{k},0,0,lower"
            )
        });
        forks.write("prior.csv", "origin,destination,trips", |k| format!("o{k},d{k},1000"));
        forks.write("counts.csv", "link_id,count", |k| format!("upper{k},500\nlower{k},500"));
        forks
    }

    fn write(&self, name: &str, header: &str, rows: impl Fn(usize) -> String) {
        self.0.write(name, (0..FORKS).fold(format!("{header}\n"), |text, k| text + &rows(k) + "\n"));
    }

    fn estimation(&self) -> Pipeline {
        let yaml = "{network: links.csv, cost: linear, prior: prior.csv, counts: counts.csv}";
        Pipeline::from_yaml(yaml).unwrap().relative_to(self.0.root())
    }

    fn calibration(&self) -> Pipeline {
        with(self.estimation(), &CALIBRATE).unwrap()
    }

    #[track_caller]
    fn calibrate(&self, keys: &[&str]) -> Results {
        run(self.calibration(), keys)
    }
}

#[track_caller]
fn run(pipeline: Pipeline, keys: &[&str]) -> Results {
    finished(with(pipeline, keys))
}

fn findings(results: &Results) -> &CalibrationSummary {
    results.summary().calibration.as_ref().unwrap()
}

fn saved(results: &Results, table: &str) -> String {
    let folder = Scratch::empty();
    results.save(folder.root()).unwrap();
    folder.read(table)
}

/// The time factors of the upper and the lower road of each fork.
fn factors(results: &Results) -> Vec<[f64; 2]> {
    let table = saved(results, "link_corrections.csv");
    let of_links: Vec<f64> =
        table.lines().skip(1).map(|row| row.split(',').nth(3).unwrap().parse().unwrap()).collect();
    of_links.chunks(4).map(|links| [links[0], links[2]]).collect()
}

/// What the estimate gives for each observation of the `set`.
fn estimated(results: &Results, set: &str) -> Vec<f64> {
    results.fit().iter().filter(|row| row.set == set).map(|row| row.estimated).collect()
}

fn validation_error(results: &Results) -> f64 {
    results.summary().validation.as_ref().unwrap().estimate.rmse_percent.unwrap()
}
