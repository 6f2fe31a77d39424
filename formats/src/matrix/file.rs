//! Hands a matrix's file to the reader of its format.

use std::path::Path;

use super::collector::Collector;
use super::{binary, dmd, emme, omx, table, tntp, tuba, visum};
use crate::Source;
use crate::dataset::{Dataset, VisumTables};
use crate::faults::listed;
use crate::input::Input;
use crate::layers::LayerReader;
use crate::log::{Log, WHOLE_FILE};
use crate::signature::{BinaryMatrix, TextMatrix};
use crate::source::{member, names_in};
use crate::table::{Table, Zones};

pub(super) fn collect(source: &Source, zones: Zones, log: &mut Log) -> Option<Collector> {
    if let Some(advice) =
        source.folder().filter(|folder| member(folder, "demand").is_none()).and_then(advice_on)
    {
        log.begin(source);
        return log.fail(WHOLE_FILE, advice);
    }
    let source = &source.or_member("demand");
    let (input, options) = (Input::open(source, log)?, &source.options);
    let (mut collector, layers) = (Collector::default(), &LayerReader::new(source, log)?);
    match input {
        Input::TextMatrix(TextMatrix::Tuba, text) => {
            if let Some(table) = tuba::open(text, options, layers, &mut collector, log)? {
                table::read(table, source, layers, zones, &mut collector, log)?;
            }
        }
        Input::Tntp(_) | Input::Omx(_) | Input::TextMatrix(..) | Input::BinaryMatrix(..) => {
            read_whole(input, source, layers, zones, &mut collector, log)?
        }
        Input::Dataset(Dataset::Visum(_)) if options.layer.is_none() => {
            read_whole(input, source, layers, zones, &mut collector, log)?
        }
        input => {
            let table = Table::find(input, &table::SCHEMA, options, Some(zones), log)?;
            table::read(table, source, layers, zones, &mut collector, log)?;
        }
    }
    collector.finish(log);
    Some(collector)
}

/// Reads a format that has no columns to choose from.
fn read_whole(
    input: Input,
    source: &Source,
    layers: &LayerReader,
    zones: Zones,
    collector: &mut Collector,
    log: &mut Log,
) -> Option<()> {
    let (options, format) = (&source.options, input.format());
    log.accept(options.refuse_idle(&[&["factor", "class", "period"]], &format!("this format ({format})")))?;
    if !options.columns.is_empty() {
        log.warn(
            "idle setting",
            WHOLE_FILE,
            format!("`columns` has no effect on this format ({format}); remove it"),
        );
    }
    if !input.names_matrices() {
        collector.layer = log.accept(layers.layer_of_file())?;
    }
    match input {
        Input::Tntp(text) => tntp::read(&text, collector, log),
        Input::Omx(path) => log.shielded(|log| omx::read(path, options, layers, collector, log)),
        Input::TextMatrix(TextMatrix::Visum, text) => visum::read(&text, collector, log),
        Input::TextMatrix(TextMatrix::VisumDemand, text) => {
            dmd::read(&VisumTables::new(text, log)?, options, layers, collector, log)
        }
        Input::Dataset(Dataset::Visum(tables)) => dmd::read(&tables, options, layers, collector, log),
        Input::TextMatrix(TextMatrix::Emme, text) => {
            emme::read(&text, options, layers, zones, collector, log)
        }
        Input::BinaryMatrix(BinaryMatrix::Emme, bytes) => binary::read_emme(&bytes, collector, log),
        Input::BinaryMatrix(BinaryMatrix::Aequilibrae, bytes) => {
            binary::read_aequilibrae(&bytes, options, layers, collector, log)
        }
        _ => unreachable!("the others are tables"),
    }?;
    if let Some(factor) = options.factor {
        collector.matrix.cells.iter_mut().for_each(|cell| cell.trips *= factor);
        log.fact("factor", factor);
    }
    Some(())
}

/// What to name in place of a `folder` that is not GMNS: an AequilibraE project, or a table in parts.
fn advice_on(folder: &Path) -> Option<String> {
    let files = |within: &str, extensions: &[&str]| {
        let names = names_in(&folder.join(within)).map(|name| format!("{within}{}", name.to_string_lossy()));
        let mut names: Vec<_> =
            names.filter(|name| extensions.iter().any(|own| name.to_lowercase().ends_with(own))).collect();
        names.sort();
        Some(names).filter(|names| !names.is_empty()).map(listed)
    };
    let project = files("matrices/", &[".omx", ".aem"])
        .map(|names| format!("this is a folder; name one of its matrices: {names}"));
    project.or_else(|| {
        files("", &[".parquet"]).map(|names| {
            format!("this is a folder of Parquet files; name one of {names}, or list several to add them up")
        })
    })
}
