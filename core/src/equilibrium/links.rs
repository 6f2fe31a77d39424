//! The loads of one period with their costs and slopes, kept in step.

use std::sync::Arc;

use super::cycle::Cycle;
use crate::LinkId;
use crate::cost::{Cost, CostError, LinkCosts};
use crate::traffic::Period;

#[derive(Clone)]
pub(super) struct LinkState {
    pub functions: Arc<LinkCosts>,
    /// 1 / the period's hours.
    per_hour: f64,
    preloads: Vec<f64>,
    /// In PCE over the whole period.
    pub flows: Vec<f64>,
    pub costs: Vec<f64>,
    pub slopes: Vec<f64>,
}

impl LinkState {
    pub fn empty(usual: &Arc<LinkCosts>, period: &Period, preloads: &[f64]) -> Self {
        let [flows, costs, slopes] = std::array::repeat(vec![0.0; preloads.len()]);
        let (functions, per_hour) = (period.functions(usual), period.hours.recip());
        Self { functions, per_hour, preloads: preloads.to_vec(), flows, costs, slopes }
    }

    pub fn set_all(&mut self, flows: &[f64]) -> Result<(), CostError> {
        flows.iter().enumerate().try_for_each(|(link, &flow)| self.set(LinkId::new(link), flow))
    }

    /// Rounding may leave a drained link a hair below zero, where no cost function is defined.
    #[inline(always)]
    pub fn set(&mut self, link: LinkId, flow: f64) -> Result<(), CostError> {
        let flow = flow.max(0.0);
        let Cost { time, slope } = self.functions.evaluate(link, self.hourly(link, flow))?;
        let index = link.index();
        (self.flows[index], self.costs[index], self.slopes[index]) = (flow, time, slope * self.per_hour);
        Ok(())
    }

    /// What the cost function sees of `flow`.
    #[inline(always)]
    pub fn hourly(&self, link: LinkId, flow: f64) -> f64 {
        flow * self.per_hour + self.preloads[link.index()]
    }

    /// The part of the cost of `link` that is time.
    pub fn time(&self, link: LinkId) -> f64 {
        (self.costs[link.index()] - self.functions.charge(link)).max(0.0)
    }

    /// Whether `link` would cost more with `added` PCE on it.
    pub fn would_rise(&self, link: LinkId, added: f64) -> bool {
        let loaded = self.functions.evaluate(link, self.hourly(link, self.flows[link.index()] + added));
        loaded.is_err() || loaded.is_ok_and(|cost| cost.time > self.costs[link.index()])
    }

    /// The integral of the costs over the loads.
    pub fn beckmann(&self) -> Result<f64, CostError> {
        let hourly: Vec<_> = self
            .functions
            .network()
            .links()
            .map(|link| self.hourly(link, self.flows[link.index()]))
            .collect();
        Ok((self.functions.beckmann(&hourly)? - self.functions.beckmann(&self.preloads)?) / self.per_hour)
    }

    /// The cost and the slope along each side of `cycle`.
    #[inline(always)]
    pub fn along(&self, cycle: Cycle<&[LinkId]>) -> [Cost; 2] {
        let add = |sum: Cost, link: &LinkId| Cost {
            time: sum.time + self.costs[link.index()],
            slope: sum.slope + self.slopes[link.index()],
        };
        let ([first, second], start) =
            (cycle.sides(), |side: usize| Cost { time: cycle.extras[side], slope: 0.0 });
        [first.iter().fold(start(0), add), second.iter().fold(start(1), add)]
    }
}
