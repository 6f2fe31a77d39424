//! A scenario's turns as bans and fixed penalties.

use std::collections::BTreeMap;

use odlift_core::Network;
use odlift_core::traffic::{Turn, TurnRule};
use rustc_hash::{FxHashMap, FxHashSet};

use super::scenario::Scenario;
use super::{expression, files};
use crate::log::{Log, WHOLE_FILE};
use crate::network::turns::{ListedTurn, on_network};
use crate::roads::end_labels;
use crate::{LeftOut, Source};

/// The turns of a file that is named apart from the `network`, which may be of any format.
pub(crate) fn read_turns(
    text: &str,
    source: &Source,
    network: &Network,
    log: &mut Log,
) -> Option<BTreeMap<Turn, TurnRule>> {
    log.accept(source.options.refuse_idle(&[], "Emme's turns"))?;
    let (scenario, background) = (files::with_functions(text, source, log)?, &source.background);
    if scenario.turns_file.is_none() {
        return log.fail(
            WHOLE_FILE,
            "this Emme batch-in file has no turns; name the one that starts with `t turns`",
        );
    }
    let open = network.links().map(|link| end_labels(network, link));
    let links: Vec<_> =
        open.chain(background.left_out.iter().flat_map(LeftOut::ways).map(Into::into)).collect();
    Some(on_network(&scenario.listed_turns(&links, background.declared.classes.len().max(1), log), network))
}

impl Scenario {
    /// At a node with any record, turns that are not listed are free, and U-turns are banned.
    pub fn listed_turns(&self, links: &[[&str; 2]], classes: usize, log: &mut Log) -> Vec<ListedTurn> {
        let Some(file) = self.turns_file else { return Vec::new() };
        log.current = file;
        let ban = TurnRule { penalty: 0.0, banned_for: (0..classes).collect() };
        let known: FxHashSet<_> = links.iter().copied().collect();
        let at_junctions = links.iter().filter(|[_, head]| self.junctions.contains(*head));
        let mut rules: FxHashMap<_, _> =
            at_junctions.map(|&[tail, head]| ([tail, head, tail].map(String::from), ban.clone())).collect();
        let (mut foreign, mut approximated) = (Vec::new(), BTreeMap::new());
        for (nodes @ [from, via, to], turn) in &self.turns {
            if [[from, via], [via, to]].iter().any(|ends| !known.contains(&ends.map(String::as_str))) {
                foreign.push(turn.line);
                continue;
            }
            let name = format!("fp{}", turn.code);
            let rule = match turn.code {
                0 => ban.clone(),
                ..0 => TurnRule::default(),
                _ => {
                    let found = self
                        .functions
                        .get(&name)
                        .and_then(|function| expression::idle_penalty(&function.text, turn.data).ok());
                    if found.is_none_or(|(_, has_flow)| has_flow) {
                        approximated.entry(name).or_insert((turn.line, found.is_some()));
                    }
                    TurnRule { penalty: found.map_or(0.0, |(penalty, _)| penalty), ..TurnRule::default() }
                }
            };
            rules.insert(nodes.clone(), rule);
        }
        let banned = self.turns.values().filter(|turn| turn.code == 0).count();
        log.fact("turns", format_args!("{banned} banned and {} allowed", self.turns.len() - banned));
        if let Some(&line) = foreign.iter().min() {
            let (count, all) = (foreign.len(), self.turns.len());
            log.warn("left out", line, format!("{count} of the {all} turns are on links that the network lacks, and were left out; check that the file is of this scenario"));
        }
        for (name, (line, is_known)) in approximated {
            let what = if is_known {
                "depends on the flow, which is left out, so its turns take their time at no flow"
            } else {
                "is missing or cannot be worked out, so its turns take no time"
            };
            log.warn(
                "turn function",
                line,
                format!("`{name}` {what}; `network.turns` can give them a `penalty`"),
            );
        }
        log.current = 0;
        rules.into_iter().filter(|(_, rule)| *rule != TurnRule::default()).collect()
    }
}
