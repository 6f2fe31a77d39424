//! From the cells of a matrix file to the pairs that are estimated.

use std::collections::HashSet;
use std::sync::Arc;

use odlift_core::newton::Bounds;
use odlift_core::routing::unreachable_pairs;
use odlift_core::traffic::Traffic;
use odlift_core::{Cell, Demand, Network, PairId, ZoneId};
use odlift_formats::{Background, Matrix, Source};

use super::cut_off::Rules;
use super::{Findings, bounds, memory, unreachable, zones};
use crate::plan::{Plan, Unreachable};
use crate::{Error, Result};

/// A seeded cell is held in several forms while the pairs are sorted out.
const BYTES_PER_SEED: u64 = 128;

pub(crate) struct PriorMatrix {
    pub demand: Arc<Demand>,
    /// The zones that the file lists, with or without trips.
    pub zones: Vec<ZoneId>,
    pub bounds: Bounds,
    /// The pairs whose row has a `weight` or `sd`.
    pub own_weights: Vec<(PairId, f64)>,
    /// The cells with trips that no route can carry. They pass through.
    pub unreachable: Vec<Cell>,
    /// The cells that were empty until `empty_cells` seeded them.
    pub seeded: HashSet<(ZoneId, usize, ZoneId)>,
}

/// The sum of the prior's parts.
pub(super) fn read(
    plan: &Plan<'_>,
    network: &Network,
    background: &Arc<Background>,
    findings: &mut Findings,
) -> Option<Matrix> {
    let read = |part: &Source| {
        findings
            .take("prior", odlift_formats::read_matrix(&part.clone().against(background.clone()), network))
    };
    // Every part is read, so that the faults of all come at once.
    let parts: Vec<_> = plan.prior_parts().map(read).collect();
    let mut parts: Vec<_> = parts.into_iter().collect::<Option<_>>()?;
    if parts.len() == 1 {
        return parts.pop();
    }
    findings.faults.keep(Matrix::sum(parts).map_err(|ends| {
        let [origin, destination] = [ends.0, ends.1].map(|zone| network.zone_label(zone));
        let message = format!(
            "the cell from {origin} to {destination} is in several parts, and has a weight or a bound in one; \
             give such cells in one part only"
        );
        plan.document.fault("prior", &message)
    }))
}

impl PriorMatrix {
    pub(super) fn new(
        matrix: Matrix,
        plan: &Plan<'_>,
        rules: &Rules<'_>,
        background: &Background,
        findings: &mut Findings,
    ) -> Option<Self> {
        let Rules { network, traffic, .. } = *rules;
        let (settings, name) =
            (&plan.inputs.prior, plan.prior_parts().map(Source::name).collect::<Vec<_>>().join(" + "));
        let seeds = seeds(&matrix, settings.empty_cells.0, network, traffic);
        let seeds =
            findings.faults.keep(seeds.map_err(|cause| plan.document.fault("prior.empty_cells", &cause)))?;
        let seeded = seeds.iter().map(Cell::key).collect();
        let mut cells = matrix.cells;
        cells.extend(seeds);

        let (demand, unreachable) = findings.faults.keep(route(cells, network, traffic))?;
        if !unreachable.is_empty() {
            let found = unreachable::describe(&unreachable, network, traffic);
            let fix = rules
                .blame(&unreachable)
                .or_else(|| unreachable::blame(&unreachable, network, &background.left_out));
            let fix = fix.as_deref().unwrap_or("Check the links' directions and `network.through_zones`");
            match settings.unreachable {
                Unreachable::Keep => {
                    findings.warnings.push(format!("{name}: {found}; they pass through unchanged"))
                }
                Unreachable::Error => findings.faults.push(Error::input(format!(
                    "{name}: {found}. {fix}, or pass these trips through unchanged with `prior.unreachable: keep`"
                ))),
            }
        }
        if demand.pair_count() == 0 && (unreachable.is_empty() || settings.unreachable == Unreachable::Keep) {
            findings.faults.push(Error::input(format!(
                "{name}: no trips load the network; give trips between different zones that a route joins, \
                 or seed the matrix with `prior.empty_cells`"
            )));
        }
        let own_weight = |row: &odlift_formats::CellSettings| demand.find_cell(&row.cell()).zip(row.weight);
        let own_weights = matrix.settings.iter().filter_map(own_weight).collect();
        let bounds =
            bounds::of(&demand, &matrix.settings, settings, |cell| unreachable::name(cell, network, traffic))
                .map_err(|error| error.at(&name));
        let bounds = findings.faults.keep(bounds)?;
        Some(Self { demand: Arc::new(demand), zones: matrix.zones, bounds, own_weights, unreachable, seeded })
    }
}

/// A cell of `trips` for each empty pair of zones that a route joins, unless its row has a `max` of 0.
fn seeds(matrix: &Matrix, trips: f64, network: &Network, traffic: &Traffic) -> Result<Vec<Cell>, String> {
    if trips == 0.0 {
        return Ok(Vec::new());
    }
    let zones = zones::in_use(network, &matrix.zones);
    if let Some(size) = memory::too_many_gigabytes(zones.len(), traffic.layer_count(), BYTES_PER_SEED) {
        return Err(format!(
            "seeding every pair of {} zones takes about {size} GB, more than is free; seed chosen cells in the file",
            zones.len()
        ));
    }
    let closed = matrix.settings.iter().filter(|row| row.max == Some(0.0)).map(|row| row.cell().key());
    let taken: HashSet<_> = matrix.cells.iter().map(Cell::key).chain(closed).collect();
    let pairs = zones
        .iter()
        .flat_map(|&origin| zones.iter().map(move |&destination| Cell::new(origin, destination, trips)));
    let all = pairs.flat_map(|cell| (0..traffic.layer_count()).map(move |layer| cell.in_layer(layer)));
    let seeds = all.filter(|cell| cell.origin != cell.destination && !taken.contains(&cell.key())).collect();
    let (demand, _) = route(seeds, network, traffic).map_err(|error| error.to_string())?;
    Ok(demand.pairs().map(|pair| demand.cell(pair, trips)).collect())
}

/// The demand of `cells`, and those of them that no route can carry, which it passes through.
fn route(cells: Vec<Cell>, network: &Network, traffic: &Traffic) -> Result<(Demand, Vec<Cell>)> {
    let demand = Demand::new(cells)?;
    let pairs = unreachable_pairs(network, traffic, &demand);
    let unreachable = pairs.iter().map(|&pair| demand.cell(pair, demand.trips()[pair.index()])).collect();
    Ok((if pairs.is_empty() { demand } else { demand.passing(&pairs) }, unreachable))
}
