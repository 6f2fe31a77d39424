//! The stage `skims`: what a trip takes between any two zones.

use std::io::{self, Write};

use odlift_core::equilibrium::Skim;
use odlift_core::{Cell, Network, ZoneId};
use odlift_formats::{DENSE_ZONES, LayerNames, write_omx};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use smart_default::SmartDefault;

use crate::Result;
use crate::load::{Findings, too_many_gigabytes, zones_in_use};
use crate::results::zone_fields;
use crate::run::{Made, Role, Run, Solution, Work, made};

const TABLE: &str = "skims.csv";
const MATRICES: &str = "skims.omx";
const VALUES: [&str; 3] = ["cost", "time", "distance"];
/// A pair is held with its route, as a skim, and as a line of the file.
const BYTES_PER_SKIM: u64 = 256;

/// Gives the cost, time and distance between all zones, at the final equilibrium.
#[derive(Clone, Debug, SmartDefault, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Skims {
    /// Whether to write skims.omx beside skims.csv.
    #[default(true)]
    omx: bool,
}

fn zones(run: &Run<'_>) -> Vec<ZoneId> {
    zones_in_use(&run.problem.network, &run.problem.prior.zones)
}

fn values(skim: &Skim) -> [f64; 3] {
    [skim.cost, skim.time, skim.distance]
}

impl Work for Skims {
    fn role(&self) -> Role {
        Role::Describes
    }

    fn vet(&self, run: &Run<'_>, findings: &mut Findings) {
        let (zones, layers) = (zones(run).len(), run.problem.traffic.layer_count());
        let mut refuse = |message: String| findings.refuse(run.plan, "stages.skims", &message);
        if let Some(size) = too_many_gigabytes(zones, layers, BYTES_PER_SKIM) {
            refuse(format!(
                "the skims of {zones} zones take about {size} GB, more than is free; remove the stage"
            ));
        } else if self.omx && zones > DENSE_ZONES {
            refuse(format!("OMX takes up to {DENSE_ZONES} zones, not {zones}; set `omx: false`"));
        }
    }

    fn files(&self, _: &Run<'_>) -> Vec<&'static str> {
        [TABLE].into_iter().chain(self.omx.then_some(MATRICES)).collect()
    }

    fn run(&self, _: &Run<'_>, _: &mut Solution) -> Result<Made<'_>> {
        made(|run, solution, results| {
            let (zones, (network, layers)) = (zones(run), run.names());
            let skims = solution.equilibrium.skims(&zones).map_err(|error| run.problem.explain(error))?;
            let columns = ["origin", "destination", VALUES[0], VALUES[1], VALUES[2]];
            let skims = results.add_by_layer(TABLE, columns, run.names(), skims, |skim, network| {
                let ([origin, destination], [cost, time, distance]) =
                    (zone_fields(network, &skim.cell), values(skim).map(Into::into));
                ([origin, destination, cost, time, distance], skim.cell.layer)
            });
            if self.omx {
                results.add_file(MATRICES, move |out| write_matrices(out, &skims, &zones, &network, &layers));
            }
            Ok(())
        })
    }
}

/// A matrix for each value and layer, with NaN where no route leads.
fn write_matrices(
    out: &mut dyn Write,
    skims: &[Skim],
    zones: &[ZoneId],
    network: &Network,
    layers: &LayerNames,
) -> io::Result<()> {
    let position = |zone| ZoneId::new(zones.partition_point(|&other| other < zone));
    let matrix = |(value, layer): (usize, usize)| {
        let cell = |skim: &Skim| {
            Cell::new(position(skim.cell.origin), position(skim.cell.destination), values(skim)[value])
        };
        (
            layers.matrix_name(Some(VALUES[value]), layer),
            skims.iter().filter(|skim| skim.cell.layer == layer).map(cell).collect(),
        )
    };
    let all = (0..VALUES.len()).flat_map(|value| (0..layers.count()).map(move |layer| (value, layer)));
    let labels: Vec<_> = zones.iter().map(|&zone| network.zone_label(zone).to_owned()).collect();
    write_omx(out, &labels, all.map(matrix), f64::NAN)
}
