//! What users type: formulas and pipelines.

use std::fs;

use odlift::Pipeline;
use odlift_core::cost::{CostModel, Formula};
use tempfile::TempDir;

/// A formula that is accepted must answer at any flow, with finite numbers or an error.
pub fn formula(bytes: &[u8]) -> bool {
    let Ok(formula) = Formula::parse(&String::from_utf8_lossy(bytes)) else { return false };
    let parameters: Vec<_> =
        [2.0, 0.15, 1000.0, 4.0, 0.0].into_iter().cycle().take(formula.parameters().len()).collect();
    for flow in [0.0, 1.0, 1500.0, 1e12] {
        if let Ok(cost) = formula.evaluate(&parameters, flow) {
            assert!(cost.time.is_finite() && cost.slope.is_finite());
        }
        formula.curvature(&parameters, flow).ok();
    }
    formula.integral(&parameters, 1500.0).is_ok()
}

/// A pipeline, then lines `--set KEY=VALUE`. Without slashes, its paths stay in an empty folder.
pub fn pipeline(bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes).replace(['/', '\\'], "_").replace("..", "_");
    let (mut parts, folder) = (text.split("\n--set "), TempDir::new().expect("a temporary folder"));
    // As a file it is also decoded, but not checked, since it may name any path.
    let file = folder.path().join("pipeline.yaml");
    fs::write(&file, bytes).expect("room on the disk");
    Pipeline::from_path(file).ok();
    let pipeline = Pipeline::from_yaml(parts.next().unwrap_or_default()).and_then(|pipeline| {
        parts
            .filter_map(|part| part.split_once('='))
            .try_fold(pipeline, |pipeline, (key, value)| pipeline.set_yaml(key, value))
    });
    let review = pipeline.and_then(|pipeline| pipeline.relative_to(folder.path()).threads(1).check());
    review.inspect_err(|error| assert!(!error.to_string().is_empty())).is_ok()
}
