//! What the fuzzer and the seeded test do with an input. `docs/fuzzing.md` says how to run them.

mod files;
mod layers;
mod readers;
mod settings;

use readers::{matrix, network, observations, table};

/// A parser, or a few that share their files. Its seeds are in `fuzz/seeds`, under its name.
pub struct Target {
    /// Such as `parquet`.
    pub name: &'static str,
    /// Whether the input was accepted. It panics where the answer is unsound.
    pub read: fn(&[u8]) -> bool,
}

impl Target {
    /// Readers tell a format by its content, so many of these differ only in their seeds.
    pub const ALL: &[Self] = &[
        Self { name: "links", read: network },
        Self { name: "observations", read: observations },
        Self { name: "matrix_table", read: matrix },
        Self { name: "tntp", read: table },
        Self { name: "xlsx", read: table },
        Self { name: "xls", read: table },
        Self { name: "ods", read: table },
        Self { name: "parquet", read: matrix },
        Self { name: "omx", read: matrix },
        Self { name: "visum_matrix", read: matrix },
        Self { name: "emme_matrix", read: matrix },
        Self { name: "tuba", read: matrix },
        Self { name: "binary_matrix", read: matrix },
        Self { name: "shapefile", read: network },
        Self { name: "geojson", read: network },
        Self { name: "sqlite", read: network },
        Self { name: "visum_network", read: network },
        Self { name: "emme_network", read: network },
        Self { name: "layered_links", read: layers::network },
        Self { name: "layered_data", read: layers::data },
        Self { name: "formula", read: settings::formula },
        Self { name: "pipeline", read: settings::pipeline },
    ];
}
