//! Moves trips between known routes until they cost the same.
//!
//! Thousands of pairs may face the same choice, such as one of two bridges. So the unit of work is the
//! distinct cycle: it is priced once, and as few pairs as will do carry the shift. All cycles are found and
//! reviewed in parallel. Those that are out of balance then move in turn, since they share links.

mod catalogue;
mod imbalance;
mod leap;
mod members;
mod tangent;

use rayon::prelude::*;

pub(super) use catalogue::Catalogue;
use imbalance::Imbalance;
use members::Members;
use tangent::Tangent;

use super::explore::Findings;
use super::layout::Layout;
use super::links::LinkState;
use super::tree::RouteTree;
use crate::Watch;
use crate::cost::CostError;

/// Reviews in one round. Past these, new routes help more.
const MOST_REVIEWS: usize = 25;
/// A round that needs more reviews than this is creeping, and worth a factorisation for each.
const CREEPING: usize = 4;
/// The cycles that are left as they are add up to at most this part of the excess cost that may remain.
const SLIGHT: f64 = 0.2;

pub(super) struct Balancer {
    catalogue: Catalogue,
    members: Members,
}

impl Balancer {
    pub fn new(layout: &Layout, explored: &[(&mut RouteTree, Findings)], known: Catalogue) -> Self {
        let (catalogue, members) = known.next(layout, explored);
        Self { catalogue, members }
    }

    /// Balances until the excess cost on the known routes is under `enough`, or the reviews run out.
    pub fn balance(&mut self, links: &mut LinkState, enough: f64, watch: Watch<'_>) -> Result<(), CostError> {
        let Self { catalogue, members } = self;
        let slight = SLIGHT * enough / catalogue.len() as f64;
        for review in 0..MOST_REVIEWS {
            let mut unbalanced =
                catalogue.select(|number, cycle| Imbalance::of(number, cycle, members, links));
            let excess: f64 = unbalanced.iter().map(Imbalance::excess).sum();
            if review > 0 && excess <= enough || watch.stop().is_some() {
                break;
            }
            // Newton's step needs every cycle that could give way, even a level one.
            let is_creeping = review >= CREEPING;
            let could_give_way = |own: &Imbalance<'_>| own.rooms(members).iter().all(|&room| room > 0.0);
            // However little a dear route carries, it must be emptied, or the sensitivities count it as in use.
            unbalanced
                .retain(|own| own.excess() > slight || own.drains() || is_creeping && could_give_way(own));
            let mut tangent = Tangent::new(&unbalanced, members, links);
            if is_creeping {
                tangent.leap(&links.slopes);
            }
            tangent.relax(slight);
            if !tangent.settle(links)? {
                unbalanced.iter().try_for_each(|own| own.remove(members, links))?;
            }
        }
        Ok(())
    }

    /// Writes the flows back as shares.
    pub fn store(self, explored: &mut [(&mut RouteTree, Findings)]) -> Catalogue {
        let mut rest = &self.members.flows[..];
        let own_flows =
            |(_, findings): &(_, Findings)| rest.split_off(..findings.flows.len()).unwrap_or_default();
        let flows: Vec<_> = explored.iter().map(own_flows).collect();
        explored.par_iter_mut().zip(flows).with_min_len(32).for_each(|((tree, findings), mut rest)| {
            for rivals in &findings.rivals {
                let choices = &mut tree.choices[rivals.clone()];
                let flows;
                (flows, rest) = rest.split_at(choices.len());
                let total: f64 = flows.iter().sum();
                // Trips so few that their flows underflow keep the shares that they had.
                if total > 0.0 {
                    choices.iter_mut().zip(flows).for_each(|(choice, flow)| {
                        choice.share = flow / total;
                        choice.was_used |= *flow > 0.0;
                    });
                }
            }
        });
        self.catalogue
    }
}
