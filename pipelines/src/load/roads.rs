//! What the network's files say beyond its links, and the few readings of them that decide the answer.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use odlift_core::ZoneId;
use odlift_core::cost::CostRule;
use odlift_formats::{Capacities, Geography, NetworkData};

use super::{Findings, Problem};
use crate::Error;
use crate::plan::Inputs;

pub(crate) struct Roads {
    pub capacities: Capacities,
    pub geography: Arc<Geography>,
    /// The zones that look like no junction, and that routes may cross only by default.
    pub open_centroids: Vec<ZoneId>,
}

/// Refuses a flawed column that the costs use, and names the tables that were passed over.
pub(super) fn vet(data: &NetworkData, inputs: &Inputs, rules: &[CostRule], findings: &mut Findings) {
    let toll_weights =
        || inputs.classes.values().filter_map(|class| class.toll_weight).chain([inputs.network.toll_weight]);
    let reads = |rule: &CostRule, column: &str| {
        rule.model.parameters().iter().any(|parameter| rule.column_of(&parameter.name) == Some(column))
    };
    let is_used = |column: &str| {
        column == "toll" && toll_weights().any(|weight| weight.0 > 0.0)
            || rules.iter().any(|rule| reads(rule, column))
    };
    for flaw in data.flaws.iter().filter(|flaw| is_used(flaw.attribute)) {
        findings.faults.push(Error::input(flaw.message.clone()));
    }
    let is_of_turns = |path: &Path| {
        path.file_stem().is_some_and(|stem| stem.to_string_lossy().to_lowercase().starts_with("movement"))
    };
    for path in
        data.unread_tables.iter().filter(|path| !(is_of_turns(path) && inputs.network.turns.is_some()))
    {
        let fix = if is_of_turns(path) {
            "name it as `network.turns`"
        } else {
            "give each of `periods` its `start`"
        };
        findings.warnings.push(format!(
            "{}: the table was not read, so the result is that of the links alone; to use it, {fix}",
            path.display()
        ));
    }
}

impl Problem {
    /// What capacity is for, the period, and whether routes may cross zones, each in words.
    pub(crate) fn assumptions(&self, period_hours: f64) -> BTreeMap<String, String> {
        let hours = if period_hours == 1.0 { "hour" } else { "hours" };
        let period = if self.traffic.has_periods() {
            let each =
                self.traffic.periods.iter().map(|period| format!("{} {} h", period.name, period.hours));
            format!("{}; capacities are taken as hourly", each.collect::<Vec<_>>().join(", "))
        } else {
            format!("the same for trips, counts and capacities; judged as {period_hours} {hours}")
        };
        let classes = self.traffic.classes.iter().filter(|_| self.traffic.has_classes());
        let classes =
            classes.map(|class| format!("{} {} PCE", class.name, class.pce)).collect::<Vec<_>>().join(", ");
        let zones = match self.inputs.network.through_zones {
            Some(true) => "routes may cross them",
            Some(false) => "closed to through traffic",
            None => "closed to through traffic below <FIRST THRU NODE>",
        };
        let all = [
            ("capacity", self.roads.capacities.meaning.as_str()),
            ("period", &period),
            ("zones", zones),
            ("classes", &classes),
        ];
        all.into_iter()
            .filter(|(_, text)| !text.is_empty())
            .map(|(name, text)| (name.into(), text.into()))
            .collect()
    }
}
