//! Cost functions bound to the links of one network.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Cost, CostError, CostModel, Curve, Parameter, require_not_negative};
use crate::{Error, LinkId, Network, Result};

/// Which function some links get, and the parameter values for those that have none of their own.
#[derive(Clone)]
#[non_exhaustive]
pub struct CostRule {
    /// The function.
    pub model: Arc<dyn CostModel>,
    /// Values that rank below a link's own column and above the function's defaults.
    pub parameters: BTreeMap<String, f64>,
    /// The link types that it is for. With none, it takes every link that no other rule names.
    pub link_types: Option<Vec<String>>,
    /// Link columns that share a parameter's name, but were meant for another function.
    pub ignored_columns: Vec<String>,
    /// The link column of each parameter that has another name than its own.
    pub columns: BTreeMap<String, String>,
}

impl CostRule {
    /// `model` on every link.
    pub fn new(model: Arc<dyn CostModel>) -> Self {
        let (parameters, ignored_columns, columns) = Default::default();
        Self { model, parameters, link_types: None, ignored_columns, columns }
    }

    /// Internal to odlift: the link column that the parameter `name` is read from, unless that is ignored.
    #[doc(hidden)]
    pub fn column_of<'a>(&'a self, name: &'a str) -> Option<&'a str> {
        let is_ignored = self.ignored_columns.iter().any(|ignored| ignored == name);
        (!is_ignored).then(|| self.columns.get(name).map_or(name, String::as_str))
    }

    fn names(&self, link_type: Option<&str>) -> bool {
        self.link_types.iter().flatten().any(|named| Some(named.as_str()) == link_type)
    }

    fn values(&self, declared: &[Parameter], network: &Network, link: LinkId) -> Result<Vec<f64>, String> {
        let value = |Parameter { name, default }: &Parameter| {
            let own = self.column_of(name).and_then(|column| network.attribute(link, column));
            let given = own.or_else(|| self.parameters.get(name).copied());
            given.or(*default).ok_or_else(|| {
                format!("`{name}` is missing; give the link a value in a column of that name, or set it under the cost's `parameters`")
            })
        };
        declared.iter().map(value).collect()
    }
}

/// What a unit of `toll` and a unit of `length` cost, in units of time.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct CostWeights {
    /// Multiplies the links' `toll`.
    pub toll: f64,
    /// Multiplies the links' `length`.
    pub distance: f64,
}

impl CostWeights {
    /// These two weights.
    pub fn new(toll: f64, distance: f64) -> Self {
        Self { toll, distance }
    }

    fn charge(self, network: &Network, link: LinkId) -> Result<f64, String> {
        let mut charge = 0.0;
        for (column, weight) in [("toll", self.toll), ("length", self.distance)] {
            if weight != 0.0 {
                let value = network.attribute(link, column).unwrap_or(0.0);
                require_not_negative(column, value)?;
                charge += weight * value;
            }
        }
        Ok(charge)
    }

    fn check(self, network: &Network) -> Result<()> {
        for (setting, column, weight) in
            [("toll_weight", "toll", self.toll), ("distance_weight", "length", self.distance)]
        {
            require_not_negative(setting, weight).map_err(Error::Invalid)?;
            if weight > 0.0 && network.attribute_names().all(|name| name != column) {
                return Err(Error::Invalid(format!(
                    "`{setting}` is {weight}, but the links have no `{column}`; add that column, or remove the weight"
                )));
            }
        }
        Ok(())
    }
}

/// The generalised cost of every link: its time plus its weighted toll and length.
pub struct LinkCosts {
    network: Arc<Network>,
    models: Vec<Arc<dyn CostModel>>,
    /// Each link's position in `models`, and its parameter values.
    bindings: Arc<[(usize, Vec<f64>)]>,
    /// What each link's time function is multiplied by. The closed forms have it folded in.
    time_factors: Vec<f64>,
    /// Each link's closed form and fixed charge: all that the hot loop reads.
    curves: Vec<(Option<Curve>, f64)>,
}

impl LinkCosts {
    /// Gives each link of `network` its function and parameters, and checks them.
    pub fn new(network: Arc<Network>, rules: &[CostRule], weights: CostWeights) -> Result<Self> {
        weights.check(&network)?;
        let declared: Vec<_> = rules.iter().map(declared_parameters).collect::<Result<_>>()?;
        let models = rules.iter().map(|rule| rule.model.clone()).collect();
        let (mut bindings, mut curves, mut faults) = (Vec::new(), Vec::new(), Vec::new());
        for link in network.links() {
            let chosen = choose_rule(rules, &network, link)?;
            let model = &*rules[chosen].model;
            let bound = rules[chosen].values(&declared[chosen], &network, link).and_then(|values| {
                model.check(&values)?;
                curves.push((model.curve(&values), weights.charge(&network, link)?));
                bindings.push((chosen, values));
                Ok(())
            });
            faults.extend(bound.err().map(|cause| fault(model, &network, link, None, cause)));
        }
        if !faults.is_empty() {
            return Err(Error::Links(faults));
        }
        let time_factors = vec![1.0; network.link_count()];
        Ok(Self { network, models, bindings: bindings.into(), time_factors, curves })
    }

    /// The same costs, with each link's whole time function multiplied by its factor, in place of any that
    /// it had. Tolls and lengths cost what they did.
    pub fn with_time_factors(&self, time_factors: Vec<f64>) -> Result<Self> {
        let is_valid = |factor: &f64| *factor > 0.0 && factor.is_finite();
        if time_factors.len() != self.time_factors.len() || !time_factors.iter().all(is_valid) {
            return Err(Error::Invalid("each link needs a time factor that is finite and above 0".into()));
        }
        let mut curves = self.curves.clone();
        for ((link, (curve, _)), &factor) in self.network.links().zip(&mut curves).zip(&time_factors) {
            let (model, values) = self.function(link);
            *curve = model.curve(values).map(|curve| curve.times(factor));
        }
        let (network, models, bindings) = (self.network.clone(), self.models.clone(), self.bindings.clone());
        Ok(Self { network, models, bindings, time_factors, curves })
    }

    /// What each link's time function is multiplied by: 1 unless the network was corrected.
    pub fn time_factors(&self) -> &[f64] {
        &self.time_factors
    }

    /// The part of the cost of `link` at `flow` that is time.
    pub fn time(&self, link: LinkId, flow: f64) -> Result<f64, CostError> {
        Ok((self.evaluate(link, flow)?.time - self.charge(link)).max(0.0))
    }

    /// How much more each link costs under these `weights` than under the network's own.
    pub fn surcharges(&self, weights: CostWeights) -> Result<Vec<f64>> {
        weights.check(&self.network)?;
        let surcharge = |link: LinkId| {
            let charge = weights.charge(&self.network, link);
            let charge =
                charge.map_err(|cause| fault(self.function(link).0, &self.network, link, None, cause))?;
            Ok(charge - self.charge(link))
        };
        self.network.links().map(surcharge).collect()
    }

    /// The weighted toll and length of `link`.
    pub fn charge(&self, link: LinkId) -> f64 {
        self.curves[link.index()].1
    }

    /// The network whose links these are.
    pub fn network(&self) -> &Arc<Network> {
        &self.network
    }

    /// The function of `link`, and its parameter values.
    pub fn function(&self, link: LinkId) -> (&dyn CostModel, &[f64]) {
        let (model, values) = &self.bindings[link.index()];
        (&*self.models[*model], values)
    }

    /// The cost of `link` at `flow`, and its slope: both finite and not negative.
    #[inline(always)]
    pub fn evaluate(&self, link: LinkId, flow: f64) -> Result<Cost, CostError> {
        let (curve, charge) = &self.curves[link.index()];
        let Cost { time, slope } = match curve {
            Some(curve) => curve.at(flow),
            None => {
                let Cost { time, slope } =
                    self.call(link, flow, |model, values| model.evaluate(values, flow))?;
                let factor = self.time_factors[link.index()];
                Cost { time: factor * time, slope: factor * slope }
            }
        };
        if time >= 0.0 && slope >= 0.0 && time + slope < f64::INFINITY {
            return Ok(Cost { time: time + charge, slope });
        }
        Err(self.broken_contract(link, flow, time, slope))
    }

    /// The second derivative of the cost of `link` at `flow`.
    pub fn curvature(&self, link: LinkId, flow: f64) -> Result<f64, CostError> {
        Ok(self.time_factors[link.index()]
            * self.call(link, flow, |model, values| model.curvature(values, flow))?)
    }

    /// The Beckmann objective: the sum over links of the cost's integral up to the flow.
    pub fn beckmann(&self, flows: &[f64]) -> Result<f64, CostError> {
        let term = |(link, &flow): (LinkId, &f64)| {
            let integral = self.call(link, flow, |model, values| model.integral(values, flow))?;
            Ok(self.time_factors[link.index()] * integral + self.charge(link) * flow)
        };
        self.network.links().zip(flows).map(term).sum()
    }

    #[inline(never)]
    fn call<T>(
        &self,
        link: LinkId,
        flow: f64,
        method: impl FnOnce(&dyn CostModel, &[f64]) -> Result<T, String>,
    ) -> Result<T, CostError> {
        let (model, values) = self.function(link);
        method(model, values).map_err(|cause| self.fault(link, flow, cause))
    }

    #[cold]
    fn broken_contract(&self, link: LinkId, flow: f64, time: f64, slope: f64) -> CostError {
        let rule = if !(time + slope).is_finite() {
            "both must be finite"
        } else if time < 0.0 {
            "a time must not be negative"
        } else {
            "a negative slope means that the time decreases as the flow grows, which it must not"
        };
        self.fault(link, flow, format!("it gave time {time} and slope {slope}; {rule}"))
    }

    pub(super) fn fault(&self, link: LinkId, flow: f64, cause: String) -> CostError {
        fault(self.function(link).0, &self.network, link, Some(flow), cause)
    }
}

fn fault(
    model: &dyn CostModel,
    network: &Network,
    link: LinkId,
    flow: Option<f64>,
    cause: String,
) -> CostError {
    CostError {
        function: model.name().to_owned(),
        link: network.describe_link(link),
        link_id: link,
        flow,
        cause,
    }
}

/// The parameters of the rule's function, after checking that the rule sets no others.
fn declared_parameters(rule: &CostRule) -> Result<Vec<Parameter>> {
    let declared = rule.model.parameters();
    let names: Vec<&str> = declared.iter().map(|parameter| parameter.name.as_str()).collect();
    match rule.parameters.keys().find(|key| !names.contains(&key.as_str())) {
        Some(unknown) => Err(Error::Invalid(format!(
            "cost function `{}` has no parameter `{unknown}`; it takes {}",
            rule.model.name(),
            names.join(", ")
        ))),
        None => Ok(declared),
    }
}

fn choose_rule(rules: &[CostRule], network: &Network, link: LinkId) -> Result<usize> {
    let link_type = network.link_type(link);
    let is_named = rules.iter().any(|rule| rule.names(link_type));
    let applies = |rule: &CostRule| if is_named { rule.names(link_type) } else { rule.link_types.is_none() };
    let mut applying = (0..rules.len()).filter(|&index| applies(&rules[index]));
    let problem = match (applying.next(), applying.next()) {
        (Some(only), None) => return Ok(only),
        (Some(_), Some(_)) => {
            "has two cost functions; name each link type once, and leave at most one function without `link_types`"
        }
        (None, _) => {
            "has no cost function; add its type to a function's `link_types`, or list one function without them"
        }
    };
    let link_type = link_type.map_or("no type".to_owned(), |name| format!("type `{name}`"));
    Err(Error::Invalid(format!("{}, of {link_type}, {problem}", network.describe_link(link))))
}
