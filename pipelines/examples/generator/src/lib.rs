//! A seeded generator of synthetic towns: streets, trips, an outdated prior, and what a survey would find.
//!
//! `cargo run -p odlift-town --example town -- pipelines/examples/city` writes the example `city` again.

mod land;
mod noise;
mod plane;
mod roads;
mod streets;
mod survey;
mod tables;
mod trips;
mod tutorial;
mod zones;

use std::path::Path;
use std::sync::Arc;
use std::{fmt, fs, io};

use odlift_core::cost::{Bpr, CostRule, CostWeights, LinkCosts};
use odlift_core::equilibrium::Equilibrium;
use odlift_core::{Demand, Error, Network, Result, Watch};
use rand::SeedableRng;

use land::Land;
use survey::Survey;

type Random = rand_chacha::ChaCha8Rng;

/// Up to this size the flows are solved so closely that rounded counts do not depend on the solver.
const MOST_LINKS_SOLVED_EXACTLY: usize = 5_000;
const EXACT_GAP: f64 = 1e-12;
/// Beyond it speed matters more, and the error left is small beside the counts' noise.
const QUICK_GAP: f64 = 1e-5;
/// Close enough to find the bottlenecks.
const ROUGH_GAP: f64 = 0.1;
/// A road with more flow than this over its capacity is widened.
const TOLERATED_LOAD: f64 = 1.35;
/// A wider road draws traffic, and so moves the bottleneck on.
const ROUNDS_OF_WIDENING: usize = 3;

/// The size of a town. The default is the example `city`.
#[derive(Clone, Copy, Debug, clap::Args)]
pub struct Plan {
    /// About how many directed links, connectors included
    #[arg(long, default_value_t = Plan::default().links)]
    pub links: usize,
    /// How many zones
    #[arg(long, default_value_t = Plan::default().zones)]
    pub zones: usize,
    /// Keep only this many origin-destination pairs, the busiest [default: all]
    #[arg(long)]
    pub pairs: Option<usize>,
    /// How many counts to fit; a third as many again are kept for validation
    #[arg(long, default_value_t = Plan::default().counts)]
    pub counts: usize,
    /// How wrong the times and capacities in links.csv are: the standard deviation of their logarithms
    #[arg(long, default_value_t = Plan::default().miscoding)]
    pub miscoding: f64,
    /// The same seed and sizes give the same town
    #[arg(long, default_value_t = Plan::default().seed)]
    pub seed: u64,
}

impl Default for Plan {
    fn default() -> Self {
        Self { links: 1500, zones: 60, pairs: None, counts: 150, miscoding: 0.0, seed: 3 }
    }
}

impl Plan {
    fn check(&self) -> Result<()> {
        let problem = if self.links < 500 {
            "a town needs at least 500 links"
        } else if self.zones < 10 || self.zones > self.links / 12 {
            "a town needs at least 10 zones, and 12 links for each"
        } else if self.counts == 0 || self.pairs == Some(0) {
            "a town needs at least one count and one pair"
        } else if !(0.0..=1.0).contains(&self.miscoding) {
            "the miscoding is from 0 to 1"
        } else {
            return Ok(());
        };
        Err(Error::Invalid(problem.into()))
    }
}

/// A generated town.
pub struct Town {
    /// The name and text of each file.
    pub files: Vec<(&'static str, String)>,
    /// Its size and its congestion.
    pub figures: Figures,
}

impl Town {
    /// Lays out the town of `plan`, and assigns its true trips to find the counts.
    pub fn generate(plan: &Plan) -> Result<Self> {
        plan.check()?;
        let random = &mut Random::seed_from_u64(plan.seed);
        let land = Land::new(plan.links - zones::LINKS_PER_ZONE * plan.zones, random);
        let mut map = roads::lay_out(&land, random);
        streets::fill_in(&mut map, &land, random);
        let zones = zones::place(&mut map, &land, plan.zones, random);
        let mut network = Arc::new(tables::network(&map, &land, &zones, &vec![1.0; map.roads.len()])?);
        let truth = Arc::new(trips::truth(&network, &zones, plan.pairs, random)?);
        let prior = trips::outdated(&truth, zones.len(), random);
        let mut widths = vec![1.0; map.roads.len()];
        for _ in 0..ROUNDS_OF_WIDENING {
            widen(&mut widths, &assign(&network, &truth, ROUGH_GAP)?);
            network = Arc::new(tables::network(&map, &land, &zones, &widths)?);
        }
        let equilibrium = assign(&network, &truth, QUICK_GAP)?;
        let survey = Survey { map: &map, land: &land, equilibrium: &equilibrium };
        let [counts, validation] = survey.counts(plan.counts, random)?;
        let files = vec![
            ("pipeline.yaml", include_str!("../pipeline.yaml").to_owned()),
            ("nodes.csv", tables::nodes(&network)),
            ("prior.csv", tables::matrix(&network, &prior)),
            ("truth.csv", tables::matrix(&network, &truth.cells(truth.trips()))),
            ("counts.csv", counts),
            ("validation.csv", validation),
            ("screenlines.csv", survey.screenlines(random)),
            ("trip_ends.csv", survey.trip_ends(random)),
            ("trip_lengths.csv", survey.trip_lengths()),
            ("links.csv", tables::links(&miscoded(&network, plan.miscoding, random))),
        ];
        Ok(Self { files, figures: Figures::of(&equilibrium) })
    }

    /// Writes the files into `folder`, which is made if need be.
    pub fn write(&self, folder: &Path) -> io::Result<()> {
        fs::create_dir_all(folder)?;
        self.files.iter().try_for_each(|(name, text)| fs::write(folder.join(name), text))
    }
}

/// `network` with errors in each road's time and capacity, the same in both directions.
fn miscoded(network: &Network, sd: f64, random: &mut Random) -> Network {
    let mut coded = network.clone();
    for (name, precision) in [("free_flow_time", 1e3), ("capacity", 1.0)] {
        let factors: Vec<_> = (0..network.link_count() / 2).map(|_| noise::log_normal(sd, random)).collect();
        for (link, value) in network.links().zip(tables::column(network, name)) {
            coded.set_attribute(
                link,
                name,
                (value * factors[link.index() / 2] * precision).round() / precision,
            );
        }
    }
    coded
}

/// Raises each road's multiple of its class's capacity, as a town would at its worst bottlenecks.
fn widen(widths: &mut [f64], traffic: &Equilibrium) {
    for (width, both_ways) in widths.iter_mut().zip(loads(traffic).chunks(2)) {
        *width = (*width * both_ways[0].max(both_ways[1]) / TOLERATED_LOAD).ceil().max(*width);
    }
}

/// Each link's flow over its capacity.
fn loads(equilibrium: &Equilibrium) -> Vec<f64> {
    let capacities = tables::column(equilibrium.network(), "capacity");
    equilibrium.flows().iter().zip(capacities).map(|(flow, capacity)| flow / capacity).collect()
}

fn assign(network: &Arc<Network>, truth: &Arc<Demand>, gap_if_large: f64) -> Result<Equilibrium> {
    let costs = LinkCosts::new(network.clone(), &[CostRule::new(Arc::new(Bpr))], CostWeights::default())?;
    let mut equilibrium = Equilibrium::new(Arc::new(costs), truth.clone());
    let gap = if network.link_count() <= MOST_LINKS_SOLVED_EXACTLY { EXACT_GAP } else { gap_if_large };
    let status = equilibrium.solve(truth.trips(), gap, Watch::default())?;
    if !status.is_finished() {
        let (status, gap) = (status.as_str(), equilibrium.relative_gap());
        let figures = Figures::of(&equilibrium);
        return Err(Error::Invalid(format!(
            "the assignment ended `{status}` at gap {gap:.1e}; try another seed\n{figures}"
        )));
    }
    Ok(equilibrium)
}

/// A town's size, and its congestion under the true trips.
#[derive(Clone, Copy, Debug)]
pub struct Figures {
    /// Directed links.
    pub links: usize,
    /// Origin-destination pairs.
    pub pairs: usize,
    /// Trips in the hour.
    pub trips: f64,
    /// Time spent travelling, over the time that the same routes take when empty.
    pub travel_time_index: f64,
    /// The share of links with more flow than capacity.
    pub overloaded_share: f64,
    /// The largest ratio of flow to capacity.
    pub worst_load: f64,
}

impl Figures {
    fn of(equilibrium: &Equilibrium) -> Self {
        let (network, flows) = (equilibrium.network(), equilibrium.flows());
        let time = |costs: &[f64]| flows.iter().zip(costs).map(|(flow, cost)| flow * cost).sum::<f64>();
        let loads = loads(equilibrium).into_iter();
        Self {
            links: flows.len(),
            pairs: equilibrium.trips().len(),
            trips: equilibrium.trips().iter().sum(),
            travel_time_index: time(equilibrium.link_costs())
                / time(&tables::column(network, "free_flow_time")),
            overloaded_share: loads.clone().filter(|&load| load > 1.0).count() as f64 / flows.len() as f64,
            worst_load: loads.fold(0.0, f64::max),
        }
    }
}

impl fmt::Display for Figures {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{} links, {} pairs, {:.0} trips", self.links, self.pairs, self.trips)?;
        write!(
            out,
            "congestion adds {:.0}% to travel time; {:.1}% of links are over capacity, the worst at {:.2} times",
            100.0 * (self.travel_time_index - 1.0),
            100.0 * self.overloaded_share,
            self.worst_load
        )
    }
}
