//! The model and the numerics of odlift. Nothing here touches a file, a terminal or YAML.
//!
//! Three traits are open to other code: [`CostModel`](cost::CostModel),
//! [`ObjectiveTerm`](objective::ObjectiveTerm) and [`LinearSolver`](linear::LinearSolver). They and the
//! types that they mention stay compatible between releases. Modules marked *internal* serve odlift's
//! other crates and may change; use the crate `odlift` to run an estimation.
//!
//! Equation numbers are those of Lotito and Parente, *Estimación de matrices O-D mediante técnicas de
//! elevación y métodos de Newton semisuaves*.

pub mod analysis;
pub mod calibration;
pub mod cost;
mod demand;
pub mod equilibrium;
mod error;
mod gradients;
mod ids;
pub mod linear;
mod memory;
mod network;
pub mod newton;
pub mod objective;
mod observation;
mod ordering;
mod portable;
mod progress;
mod ragged;
mod roads;
pub mod routing;
mod sets;
pub mod traffic;
mod vectors;

pub use demand::{Cell, Demand};
pub use error::{Error, Result};
pub use ids::{LinkId, NodeId, PairId, ZoneId};
pub use network::{Network, NetworkBuilder};
pub use observation::{Count, End, Exchange, Journey, LengthBand, Part, Reading, Sectors, Side, TripEnd};
pub use progress::{Event, Iteration, Observer, Status, Watch};
