//! The stages. Each is one file, and one line in the list below, which also gives their order.

mod trials;

use crate::plan::{Checker, catalogue};
use crate::run::{Role, Work};

catalogue! {
    /// One step of a run.
    Stage: Work = [
        cross_validate::CrossValidate,
        warm_start::WarmStart,
        lifted_newton::LiftedNewton,
        calibrate_network::CalibrateNetwork,
        uncertainty::Uncertainty,
        trade_off::TradeOff,
        select_link::SelectLink,
        skims::Skims,
        report::Report,
    ]
}

impl Stage {
    /// Its place in the order.
    pub(crate) fn rank(&self) -> Option<usize> {
        Self::NAMES.iter().position(|&name| name == self.name())
    }
}

/// Checks that each stage will find what it needs from those before it, and then its own keys.
pub(crate) fn check(stages: &mut [Stage], checker: &mut Checker<'_>) {
    let names: Vec<&str> = stages.iter().map(Stage::name).collect();
    let mut latest = None::<&Stage>;
    for (position, stage) in stages.iter().enumerate() {
        let (key, order) = (format!("stages.{}", stage.name()), Stage::NAMES.join(", "));
        if names[..position].contains(&stage.name()) {
            checker.refuse(&key, "this stage is listed twice; keep one");
        } else if let Some(earlier) = latest.filter(|earlier| earlier.rank() > stage.rank()) {
            checker.refuse(&key, &format!("must come before `{}`; the order is {order}", earlier.name()));
        }
        // What only looks at the final solution may stand anywhere before the report.
        if !matches!(stage, Stage::TradeOff(_)) && stage.role() != Role::Describes
            || matches!(stage, Stage::Report(_))
        {
            latest = Some(stage);
        }
    }
    let [assigns, estimates] =
        [Role::Assigns, Role::Estimates].map(|role| stages.iter().any(|stage| stage.role() == role));
    if !assigns {
        checker
            .refuse("stages", "`warm_start` is missing; add it, since the later stages start from its flows");
    }
    for stage in stages {
        if stage.role() == Role::Tests && !estimates {
            let key = format!("stages.{}", stage.name());
            checker.refuse(&key, "this stage tests an estimation; add `lifted_newton`, or remove it");
        }
        stage.check(&names, checker);
    }
}
