//! Classes, turns and periods, on a network whose answers can be worked out by hand.

mod classes;
mod periods;
mod surveys;
mod together;
mod turns;

use odlift::Pipeline;
use odlift_tests::{Scratch, assert_near};

use crate::{finished, refusal, with};

const CLASSES: &str = "classes: {car: {}, truck: {pce: 2.5}}";
const ASSIGN: &str = "stages: [warm_start, report]";
const EVEN_WEIGHTS: &str = "objective: [counts: {weight: 1}, prior: {weight: 1}]";

/// Trips from `s` run east to `m`. There two thirds turn left by `u`, and a third go on by `l`, to meet at `t`.
struct Fork(Scratch);

impl Fork {
    fn new() -> Self {
        let links = "link_id,from_node,to_node,free_flow_time,slope,length,toll\n\
            in,s,m,1,0,1,0\nupper,m,u,10,0.01,8,0\nlower,m,l,10,0.02,2,0\nout1,u,t,1,0,1,0\nout2,l,t,1,0,1,0\n";
        let nodes = "node_id,x,y\ns,0,0\nm,100,0\nu,100,100\nl,200,0\nt,200,100\n";
        let fork = Self(Scratch::empty());
        fork.with("links.csv", links)
            .with("nodes.csv", nodes)
            .with("prior.csv", "origin,destination,trips\ns,t,900\n")
    }

    fn with(self, name: &str, content: &str) -> Self {
        self.0.write(name, content);
        self
    }

    /// Gives the links one more column, which is blank but for `link`.
    fn with_column(self, name: &str, link: &str, value: &str) -> Self {
        let cell = |row: &str| match row.split(',').next().unwrap() {
            "link_id" => name,
            own if own == link => value,
            _ => "",
        };
        let links: String =
            self.0.read("links.csv").lines().map(|row| format!("{row},{}\n", cell(row))).collect();
        self.with("links.csv", &links)
    }

    /// Each of `keys` is a line such as `network.turns: turns.csv`.
    fn pipeline(&self, keys: &[&str]) -> odlift::Result<Pipeline> {
        let usual = "network: {path: links.csv, nodes: nodes.csv, through_zones: true}\ncost: linear\nprior: prior.csv";
        with(Pipeline::from_yaml(usual)?.relative_to(self.0.root()), keys)
    }

    #[track_caller]
    fn run(&self, keys: &[&str]) -> Saved {
        Saved::of(self.pipeline(keys))
    }

    #[track_caller]
    fn refusal(&self, keys: &[&str]) -> String {
        refusal(self.pipeline(keys))
    }
}

/// The folder of a finished run.
struct Saved(Scratch);

impl Saved {
    #[track_caller]
    fn of(pipeline: odlift::Result<Pipeline>) -> Self {
        let folder = Scratch::empty();
        finished(pipeline).save(folder.root()).unwrap();
        Self(folder)
    }

    fn header(&self, table: &str) -> String {
        self.0.read(table).lines().next().unwrap().to_owned()
    }

    /// The numbers under `column`, in the rows that have each of the `cells`.
    #[track_caller]
    fn column(&self, table: &str, column: &str, cells: &[&str]) -> Vec<f64> {
        let text = self.0.read(table);
        let mut rows = text.lines().map(|row| row.split(',').collect::<Vec<_>>());
        let position = rows.next().unwrap().iter().position(|name| *name == column).unwrap();
        let chosen = rows.filter(|row| cells.iter().all(|cell| row.contains(cell)));
        chosen.map(|row| row[position].parse().unwrap()).collect()
    }

    #[track_caller]
    fn assert(&self, table: &str, column: &str, cells: &[&str], expected: &[f64]) {
        assert_near(&self.column(table, column, cells), expected, 0.05);
    }

    #[track_caller]
    fn assert_trips(&self, expected: &[f64]) {
        self.assert("matrix.csv", "trips", &[], expected);
    }

    fn summary(&self) -> serde_json::Value {
        self.0.json("summary.json")
    }
}
