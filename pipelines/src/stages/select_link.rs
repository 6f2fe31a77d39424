//! The stage `select_link`: whose trips use a link.

use odlift_core::{Cell, LinkId};
use odlift_report::SelectedLink;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::Result;
use crate::load::Findings;
use crate::plan::{Checker, LinkName};
use crate::results::{link_fields, zone_fields};
use crate::run::{Made, Role, Run, Solution, Work, made};

const FILE: &str = "select_link.csv";
const LINKS: &str = "stages.select_link.links";

/// Lists the trips of each pair that use some links.
#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct SelectLink {
    /// Each by `from_node` and `to_node`, or by `link_id`.
    links: Vec<LinkName>,
}

impl Work for SelectLink {
    fn role(&self) -> Role {
        Role::Describes
    }

    fn check(&mut self, _: &[&str], checker: &mut Checker<'_>) {
        if self.links.is_empty() || self.links.iter().any(LinkName::is_vague) {
            checker
                .refuse(LINKS, "name each link, as in `links: [{from_node: 10, to_node: 15}, {link_id: 7}]`");
        }
    }

    fn vet(&self, run: &Run<'_>, findings: &mut Findings) {
        let network = &run.problem.network;
        for link in self.links.iter().filter(|link| link.find(network).is_empty()) {
            findings.refuse(run.plan, LINKS, &link.why_unknown(network));
        }
    }

    fn files(&self, _: &Run<'_>) -> Vec<&'static str> {
        vec![FILE]
    }

    fn run(&self, _: &Run<'_>, _: &mut Solution) -> Result<Made<'_>> {
        made(|run, solution, results| {
            let (shared, demand) = (solution.proportional(run)?, &run.problem.prior.demand);
            let (mut rows, mut selected) = (Vec::<(LinkId, Cell)>::new(), Vec::<SelectedLink>::new());
            for link in self.links.iter().flat_map(|link| link.find(&run.problem.network)) {
                if selected.iter().all(|known| known.link != link) {
                    let [of_pairs, flows] = shared.select(link, solution.equilibrium.trips());
                    let users = demand.pairs().zip(of_pairs).filter(|&(_, flow)| flow > 0.0);
                    rows.extend(users.map(|(pair, flow)| (link, demand.cell(pair, flow))));
                    selected.push(SelectedLink { link, flows });
                }
            }
            results.shelf.put(selected);
            let columns = ["link_id", "from_node", "to_node", "origin", "destination", "flow"];
            results.add_by_layer(FILE, columns, run.names(), rows, |(link, cell), network| {
                let ([id, from, to], [origin, destination]) =
                    (link_fields(network, *link), zone_fields(network, cell));
                ([id, from, to, origin, destination, cell.trips.into()], cell.layer)
            });
            Ok(())
        })
    }
}
