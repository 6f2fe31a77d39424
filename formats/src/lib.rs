//! Files to the types of `odlift-core`, and back. Internal to odlift: use the crate `odlift` instead.
//!
//! Every reader takes a [`Source`]. It returns its value with an account of what was understood
//! ([`Loaded`]), or all that is wrong with the data at once ([`Faults`]). `docs/formats.md` describes
//! the formats and their limits.

mod access;
mod background;
mod crs;
mod dataset;
mod faults;
mod foreign;
mod geography;
mod input;
mod keys;
mod label;
mod layers;
mod limits;
mod log;
mod matrix;
mod network;
mod number;
mod observations;
mod options;
mod plane;
mod roads;
mod signature;
mod source;
mod table;
mod text;
mod thrift;
mod tntp;
mod transactions;
mod unit;
mod weight;
mod write;

pub use background::{Background, Declared, DeclaredPeriod, LeftOut};
pub use faults::{Faults, Result};
pub use geography::{Geography, Lines};
pub use layers::LayerNames;
pub use limits::DENSE_ZONES;
pub use log::{Loaded, Understood};
pub use matrix::{CellSettings, LabelledMatrix, Matrix, read_labelled_matrix, read_matrix};
pub use network::{
    Capacities, DelayFunction, Flaw, LinkPlaces, NetworkData, Uses, companion_files, read_network,
};
pub use observations::{
    CountMatch, Counts, Turns, read_corrections, read_counts, read_journeys, read_od_counts, read_od_shares,
    read_screenlines, read_sectors, read_trip_ends, read_trip_lengths, read_turns,
};
pub use options::{Direction, Options};
pub use source::{Column, Frame, Source};
pub use write::{
    Features, Field, MatrixFormat, TableWriter, write_geojson, write_geopackage, write_matrix, write_omx,
};
