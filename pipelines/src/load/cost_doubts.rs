//! Settings of `cost` that are valid, but can hardly be meant.

use std::collections::BTreeSet;

use odlift_core::cost::{CostRule, Formula, Parameter};
use odlift_core::{LinkId, Network};

use crate::plan::Plan;
use crate::wording::unknown;

fn warning(plan: &Plan<'_>, message: &str) -> String {
    plan.document.fault("cost", message).to_string()
}

/// A formula in `volume` would take that for a column, and give every link a fixed time.
pub(super) fn formulas_without_flow(plan: &Plan<'_>) -> Vec<String> {
    let general = plan.inputs.cost.iter().filter(|entry| entry.link_types.is_none());
    let formulas = general.filter_map(|entry| Formula::parse(entry.formula.as_ref()?).ok());
    let message = "the formula has no `flow`, so its links never congest; call the link's volume `flow`";
    formulas.filter(|formula| !formula.has_flow()).map(|_| warning(plan, message)).collect()
}

/// A warning for each type that `cost` names and no link has. After a slip, its links get another function.
pub(super) fn absent_link_types(plan: &Plan<'_>, network: &Network) -> Vec<String> {
    let named = plan.inputs.cost.iter().filter_map(|cost| cost.link_types.as_ref()).flatten();
    unknown_link_types(named, network).map(|cause| warning(plan, &cause)).collect()
}

/// What is wrong with each of the `names` that is no link's type.
pub(crate) fn unknown_link_types<'a>(
    names: impl IntoIterator<Item = &'a String>,
    network: &Network,
) -> impl Iterator<Item = String> {
    let types: BTreeSet<_> = network.links().filter_map(|link| network.link_type(link)).collect();
    let types = Vec::from_iter(types);
    names.into_iter().filter_map(move |name| match types[..] {
        [] => Some(format!("no link is of the type `{name}`, since the network has no `link_type`")),
        _ => (!types.contains(&name.as_str())).then(|| unknown("link type", name, &types)),
    })
}

/// A warning for each of the `parameters` that no link takes, since all have their own. A default needs none.
pub(super) fn idle_parameters(plan: &Plan<'_>, rules: &[CostRule], network: &Network) -> Vec<String> {
    let mut warnings = Vec::new();
    for rule in rules {
        let is_covered = |link: &LinkId| {
            let is_named =
                |types: &Vec<String>| types.iter().any(|name| network.link_type(*link) == Some(name));
            rule.link_types.as_ref().is_none_or(is_named)
        };
        for Parameter { name, default, .. } in rule.model.parameters() {
            let mut links = network.links().filter(is_covered).peekable();
            if rule.parameters.get(&name).is_some_and(|value| Some(*value) != default)
                && let Some(column) = rule.column_of(&name)
                && links.peek().is_some()
                && links.all(|link| network.attribute(link, column).is_some())
            {
                let message = format!(
                    "the parameter `{name}` has no effect, since each link has its own; remove it, or leave the column \
                     unread with `network.columns: {{{column}: none}}`"
                );
                warnings.push(warning(plan, &message));
            }
        }
    }
    warnings
}
