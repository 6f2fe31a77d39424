//! From the keys `classes`, `periods` and those on turns, and from the network's files, to a [`Traffic`].

use std::collections::BTreeMap;
use std::sync::Arc;

use odlift_core::Network;
use odlift_core::cost::{CostWeights, LinkCosts};
use odlift_core::traffic::{Class, Period, Traffic, Turn};
use odlift_formats::{Background, DeclaredPeriod, Uses};

use super::Findings;
use crate::plan::{Inputs, Plan, Positive};

/// All that the network's reader must be told beforehand.
pub(super) fn declared(inputs: &Inputs) -> Arc<Background> {
    let mut background = Background::default();
    let declared = &mut background.declared;
    for (name, class) in &inputs.classes {
        declared.classes.push((name.clone(), class.mode.as_ref().unwrap_or(name).clone()));
    }
    for (name, period) in &inputs.periods {
        let (hours, start) = (period.hours.0, period.start.map(|start| start.0));
        declared.periods.push(DeclaredPeriod { name: name.clone(), hours, start, number: period.number });
    }
    declared.preload = inputs.network.preload.or((!inputs.classes.is_empty()).then_some(true));
    Arc::new(background)
}

/// The classes, periods and preloads. Each class's PCE is written out in `inputs`.
pub(super) fn of(inputs: &mut Inputs, network: &Network, uses: &Uses) -> Traffic {
    let (mut traffic, usual) = (Traffic::plain(network), &inputs.network);
    let mut classes = Vec::new();
    for (((name, keys), closed), pce) in inputs.classes.iter_mut().zip(&uses.closed).zip(&uses.pces) {
        let pce = keys.pce.get_or_insert(Positive(pce.unwrap_or(1.0))).0;
        let toll = keys.toll_weight.unwrap_or(usual.toll_weight).0;
        let weights = CostWeights::new(toll, keys.distance_weight.unwrap_or(usual.distance_weight).0);
        classes.push(Class { name: name.clone(), pce, weights: Some(weights), closed: closed.clone() });
    }
    if !classes.is_empty() {
        traffic.classes = classes;
    }
    if !inputs.periods.is_empty() {
        let periods = inputs.periods.iter();
        traffic.periods = periods
            .map(|(name, keys)| Period { name: name.clone(), hours: keys.hours.0, costs: None })
            .collect();
    }
    traffic.preloads = uses.preloads.clone().unwrap_or(traffic.preloads);
    traffic.u_turns = usual.u_turns.unwrap_or(true);
    traffic
}

/// Adds the rules of `network.turns` to `traffic`, and gives the place of each ban.
pub(super) fn read_turns(
    traffic: &mut Traffic,
    plan: &Plan<'_>,
    network: &Network,
    background: &Arc<Background>,
    findings: &mut Findings,
) -> BTreeMap<Turn, String> {
    let source = plan.source("network.turns").map(|source| source.clone().against(background.clone()));
    let read = source
        .and_then(|source| findings.take("network.turns", odlift_formats::read_turns(&source, network)));
    let turns = read.unwrap_or_default();
    turns.freed.iter().for_each(|turn| _ = traffic.turns.remove(turn));
    traffic.turns.extend(turns.rules);
    turns.places
}

/// Gives costs of their own to the periods in which links differ. `bind` makes them for a network.
pub(super) fn bind_periods(
    traffic: &mut Traffic,
    network: &Network,
    uses: &Uses,
    bind: impl Fn(Arc<Network>) -> odlift_core::Result<LinkCosts>,
) -> odlift_core::Result<()> {
    for (period, changes) in
        traffic.periods.iter_mut().zip(&uses.changes).filter(|(_, changes)| !changes.is_empty())
    {
        let mut own = network.clone();
        changes.iter().for_each(|&(link, name, value)| own.set_attribute(link, name, value));
        period.costs = Some(Arc::new(bind(Arc::new(own))?));
    }
    Ok(())
}

/// Refuses what was asked for and that the network's files cannot give.
pub(super) fn vet(
    traffic: &Traffic,
    costs: &LinkCosts,
    uses: &Uses,
    plan: &Plan<'_>,
    findings: &mut Findings,
) {
    for class in &traffic.classes {
        if let Some(Err(cause)) = class.weights.map(|weights| costs.surcharges(weights)) {
            findings.refuse(plan, &format!("classes.{}", class.name), &cause.to_string());
        }
    }
    if plan.inputs.network.preload == Some(true) && uses.preloads.is_none() {
        let message = "the links have no `preload`; add that column, or name yours under `network.columns`";
        findings.refuse(plan, "network.preload", message);
    }
}
