//! From the pipeline's `cost` to each link's function.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use odlift_core::Network;
use odlift_core::cost::{Conical, CostError, CostModel, CostRule, CostWeights, Formula, LinkCosts, built_in};
use odlift_formats::{Background, LinkPlaces, NetworkData, Understood};

use super::Findings;
use crate::error::Faults;
use crate::plan::{CostSettings, Inputs, Plan};
use crate::wording::{counted, unknown};
use crate::{Error, Result};

/// Enough links with one fault to show the pattern.
const SHOWN_LINKS: usize = 3;

/// One rule for each entry of `cost`. The path of each plugin that is loaded is added to `plugins`.
pub(super) fn rules(plan: &Plan<'_>, plugins: &mut Vec<PathBuf>) -> Result<Vec<CostRule>> {
    let rule = |entry: &CostSettings| {
        let model = model(entry, plan, plugins);
        let mut rule = CostRule::new(model.map_err(|cause| plan.document.fault("cost", &cause))?);
        rule.parameters = entry.parameters.clone();
        rule.link_types = entry.link_types.clone();
        Ok(rule)
    };
    plan.inputs.cost.iter().map(rule).collect()
}

/// Writes the functions' defaults out, for `resolved.yaml`.
pub(super) fn fill_defaults(entries: &mut [CostSettings], rules: &[CostRule]) {
    for (entry, rule) in entries.iter_mut().zip(rules) {
        for (name, default) in
            rule.model.parameters().into_iter().filter_map(|own| Some((own.name, own.default?)))
        {
            entry.parameters.entry(name).or_insert(default);
        }
    }
}

/// The caller's own models come before the built-in ones.
fn model(
    entry: &CostSettings,
    plan: &Plan<'_>,
    plugins: &mut Vec<PathBuf>,
) -> Result<Arc<dyn CostModel>, String> {
    match (&entry.formula, entry.function.as_str()) {
        (Some(formula), "") if entry.plugin.is_none() => return Ok(Arc::new(Formula::parse(formula)?)),
        (Some(_), _) => return Err("a `formula` takes the place of `function` and `plugin`; keep one".into()),
        (None, "") => return Err("the key `function` is missing; add it, or a `formula`".into()),
        (None, _) => {}
    }
    if let Some(path) = &entry.plugin {
        let plugin = odlift_loader::Plugin::load(path).map_err(|error| error.to_string())?;
        if !plugins.iter().any(|loaded| loaded == plugin.path()) {
            plugins.push(plugin.path().to_owned());
        }
        return plugin.function(&entry.function).map_err(|error| error.to_string());
    }
    let models = [plan.supplied.cost_models.clone(), built_in()].concat();
    models.iter().find(|model| model.name() == entry.function).cloned().ok_or_else(|| {
        if entry.function.contains(['*', '+', '(']) {
            return "this is no function's name; give a formula as `cost: {formula: \"...\"}`".into();
        }
        unknown(
            "cost function",
            &entry.function,
            &models.iter().map(|model| model.name()).collect::<Vec<_>>(),
        )
    })
}

/// A formula may call a column as its header does: in any case, and `t0` though that is our `free_flow_time`.
pub(super) fn follow_headers(rules: &mut [CostRule], data: &NetworkData) {
    let is_attribute = |name: &str| data.network.attribute_names().any(|known| known == name);
    for rule in rules.iter_mut().filter(|rule| rule.model.name() == Formula::NAME) {
        let names: Vec<_> = rule.model.parameters().into_iter().map(|parameter| parameter.name).collect();
        for name in names.iter().filter(|name| !is_attribute(name)) {
            // Where a formula has both `t` and `T`, a column `t` is the first's alone.
            let lower = name.to_lowercase();
            if lower == *name || !names.contains(&lower) {
                let ours = data.renamed.iter().find(|(theirs, _)| *theirs == lower);
                rule.columns.insert(name.clone(), ours.map_or(lower, |(_, ours)| (*ours).to_owned()));
            }
        }
    }
}

/// A TNTP file's B is read as `alpha`. It is BPR's, and means nothing to the conical function.
pub(super) fn keep_tntp_alpha_from_conical(rules: &mut [CostRule], understood: &[(&str, Understood)]) {
    if understood.iter().any(|(key, file)| *key == "network" && file.format == "TNTP") {
        let conical = rules.iter_mut().filter(|rule| rule.model.name() == Conical.name());
        conical.for_each(|rule| rule.ignored_columns.push("alpha".into()));
    }
}

/// Gives each link its function, and tries those that are not built in on flows up to `total_trips`.
pub(super) fn bind(
    inputs: &Inputs,
    network: Arc<Network>,
    rules: &[CostRule],
    total_trips: f64,
) -> odlift_core::Result<LinkCosts> {
    let weights = CostWeights::new(inputs.network.toll_weight.0, inputs.network.distance_weight.0);
    let costs = LinkCosts::new(network, rules, weights)?;
    costs.verify(total_trips)?;
    Ok(costs)
}

/// `costs` with the factors of `network.corrections`, if there are any.
pub(super) fn corrected(
    costs: LinkCosts,
    plan: &Plan<'_>,
    background: &Arc<Background>,
    findings: &mut Findings,
) -> Option<LinkCosts> {
    const KEY: &str = "network.corrections";
    let Some(source) = plan.source(KEY) else { return Some(costs) };
    let read = odlift_formats::read_corrections(&source.clone().against(background.clone()), costs.network());
    let factors = findings.take(KEY, read)?;
    findings.faults.keep(costs.with_time_factors(factors))
}

/// The `faults` at their links' lines: the first few of each kind, then how many more there are.
pub(super) fn explain(places: &LinkPlaces, faults: &[CostError]) -> Error {
    // A cause starts with the parameter that it is about, and goes on with the link's own value.
    let mut kinds: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for fault in faults {
        kinds.entry((&fault.function, fault.cause.split(' ').next())).or_default().push(fault);
    }
    let mut all = Faults::default();
    for faults in kinds.into_values() {
        for (index, fault) in faults.iter().take(SHOWN_LINKS + 1).enumerate() {
            let message = match index {
                SHOWN_LINKS => format!("... and {} like it", counted(faults.len() - index, "more link")),
                _ => fault.to_string(),
            };
            all.push(Error::input(message).at(places.place(fault.link_id)));
        }
    }
    all.into_error()
}
