//! What a calibration reports. Ids are the user's own.

use serde::{Deserialize, Serialize};

use super::{Corrections, ErrorSource, RoadToCheck};
use crate::analysis::{Criteria, FitSummary};
use crate::equilibrium::Equilibrium;
use crate::objective::ErrorKind;
use crate::portable::ln;
use crate::{Count, LinkId};

/// What `objective: learned` made of the misses.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CalibrationSummary {
    /// Twice the logarithm of the likelihood ratio of a network with errors to a right one.
    pub support: Option<f64>,
    /// Whether that is enough to correct roads.
    pub network_in_doubt: bool,
    /// Where the misfit went, if there was any.
    pub blame: Option<Blame>,
    /// Each kind of error, at its learned size.
    pub errors: Vec<ErrorSize>,
    /// What the stage `calibrate_network` did.
    pub corrections: Option<CorrectionSummary>,
}

/// The shares of the prior's squared misses on the counts that each source of error explains. They add up to 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Blame {
    /// Errors of the prior.
    pub matrix: f64,
    /// Errors of the roads' times, and of the choice between routes.
    pub roads: f64,
    /// Errors of the counters, and whatever else neither of those explains.
    pub counters: f64,
}

/// One kind of error.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ErrorSize {
    /// Its name in `learned.csv`.
    pub name: String,
    /// Where it lies.
    pub source: ErrorSource,
    /// What errs, in plain words.
    pub description: String,
    /// Its standard deviation, as a share of that. The choice between routes has none of its own.
    pub sd: Option<f64>,
    /// The root of the mean squared miss that it causes on the counts, as a share of the mean count.
    pub effect: Option<f64>,
}

impl ErrorSize {
    pub(super) fn new(kind: ErrorKind, variance: f64, effect: Option<f64>) -> Self {
        let (name, description) = (kind.name().to_owned(), kind.description().to_owned());
        let sd = (kind != ErrorKind::Detours).then(|| variance.sqrt());
        Self { name, source: kind.source(), description, sd, effect }
    }
}

/// The changes to the roads' times.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CorrectionSummary {
    /// The number of links whose time changed.
    pub corrected_links: usize,
    /// The root of the mean squared logarithm of the factors, over all vehicles' time on the links.
    pub typical_change: f64,
    /// The fit of the final matrix to the counts, on the network as given.
    pub uncorrected_counts: Option<FitSummary>,
    /// The same for the validation counts.
    pub uncorrected_validation: Option<FitSummary>,
    /// The surest first. Each is a suspicion, and no finding.
    pub roads_to_check: Vec<SuspectRoad>,
}

/// A road whose time the counts call into doubt.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SuspectRoad {
    /// Its links that were corrected, in both directions.
    pub links: Vec<SuspectLink>,
    /// What this run multiplied its time by.
    pub time_factor: f64,
    /// How sure the counts are of that, in standard deviations.
    pub score: f64,
    /// The counts that pull most towards its factor, the strongest first.
    pub counts: Vec<Witness>,
}

/// A link of a [`SuspectRoad`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SuspectLink {
    /// The link.
    pub link_id: String,
    /// The node that it leaves.
    pub from_node: String,
    /// The node that it enters.
    pub to_node: String,
}

/// A count that speaks for a correction.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Witness {
    /// The count's id.
    pub id: String,
    /// The vehicles counted.
    pub observed: f64,
    /// What the final matrix gives on the network as given.
    pub uncorrected: f64,
    /// What it gives on the corrected one.
    pub estimated: f64,
}

impl Corrections {
    /// In figures. `equilibrium` is the final one, and `uncorrected` are the flows of its matrix without
    /// these corrections. `sets` are the counts and the validation counts.
    pub fn summary(
        &self,
        equilibrium: &Equilibrium,
        uncorrected: &[f64],
        sets: [&[Count]; 2],
        criteria: &Criteria,
    ) -> CorrectionSummary {
        let (network, flows) = (equilibrium.network(), equilibrium.flows());
        let link = |&link: &LinkId| {
            let [link_id, from_node, to_node] = network.link_labels(link);
            SuspectLink { link_id, from_node, to_node }
        };
        let witness = |count: &Count| Witness {
            id: count.id.clone(),
            observed: count.reading.value,
            uncorrected: count.modelled(uncorrected),
            estimated: count.modelled(flows),
        };
        let road = |road: &RoadToCheck| SuspectRoad {
            links: road.links.iter().map(link).collect(),
            time_factor: self.changes[road.links[0].index()],
            score: self.scores[road.links[0].index()],
            counts: road.witnesses.iter().map(witness).collect(),
        };
        let spent: Vec<f64> =
            equilibrium.times(0).iter().zip(flows).map(|(time, flow)| time * flow).collect();
        let squares: f64 =
            spent.iter().zip(&self.changes).map(|(spent, change)| spent * ln(*change).powi(2)).sum();
        let [uncorrected_counts, uncorrected_validation] =
            sets.map(|counts| FitSummary::of_counts(counts, uncorrected, criteria));
        CorrectionSummary {
            corrected_links: self.changes.iter().filter(|&&change| change != 1.0).count(),
            typical_change: (squares / spent.iter().sum::<f64>().max(f64::MIN_POSITIVE)).sqrt(),
            uncorrected_counts,
            uncorrected_validation,
            roads_to_check: self.roads_to_check.iter().map(road).collect(),
        }
    }
}
