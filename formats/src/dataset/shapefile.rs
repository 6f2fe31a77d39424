//! A shapefile's parts: shapes, their index, their table, its encoding and their system.

use std::path::{Path, PathBuf};

use super::blob::Bytes;
use super::{Layer, Shape, dbf};
use crate::Source;
use crate::limits::{FILE_BYTES, MIB};
use crate::log::{Log, WHOLE_FILE};
use crate::source::names_in;

const ENDINGS: [&str; 5] = ["shp", "dbf", "shx", "prj", "cpg"];
const HEADER_BYTES: usize = 100;

/// The file beside `path` with the same name and this `ending`, in any case.
fn part(path: &Path, ending: &str) -> Option<PathBuf> {
    let usual = [ending.to_owned(), ending.to_uppercase()].map(|ending| path.with_extension(ending));
    usual.iter().find(|path| path.is_file()).cloned().or_else(|| {
        let (folder, wanted) = (path.parent()?, usual[0].file_name()?);
        names_in(folder).filter(|name| name.eq_ignore_ascii_case(wanted)).min().map(|name| folder.join(name))
    })
}

/// The files that are read with `path`, if it is a part of a shapefile.
pub(crate) fn parts(path: &Path) -> Vec<PathBuf> {
    let is_part = path
        .extension()
        .is_some_and(|own| ENDINGS[..3].iter().any(|ending| own.eq_ignore_ascii_case(ending)));
    ENDINGS.iter().filter(|_| is_part).filter_map(|ending| part(path, ending)).collect()
}

/// The layer, and the name of its format. The same is read whichever part is `given`.
pub(super) fn read(
    path: &Path,
    given: Vec<u8>,
    encoding: Option<&str>,
    log: &mut Log,
) -> Option<(Layer, &'static str)> {
    let is_index = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("shx"));
    let own = if dbf::is_dbase(&given) {
        "dbf"
    } else if is_index {
        "shx"
    } else {
        "shp"
    };
    let (current, mut given) = (log.current, Some(given));
    let contents = ENDINGS.map(|ending| match given.take_if(|_| ending == own) {
        Some(given) => Some(given),
        None => content(&part(path, ending)?, log),
    });
    log.current = current;
    let [shapes, table, index, system, code_page] = Some(contents).filter(|_| log.is_clean())?;
    let text = |bytes: Vec<u8>| {
        String::from_utf8_lossy(&bytes).trim_matches(['\u{FEFF}', ' ', '\r', '\n', '\0']).to_owned()
    };
    let Some(table) = table else {
        return log.fail(WHOLE_FILE, "the shapefile's table is missing; put its .dbf file beside it");
    };
    let mut layer = dbf::read(&table, encoding, code_page.map(text).as_deref(), log)?;
    let Some(shapes) = shapes else { return Some((layer, "DBF")) };
    let (starts, count) = (starts(&shapes, index.as_deref()), dbf::record_count(&table));
    if starts.len() != count {
        let message = format!(
            "there are {} shapes for {count} records, so the parts do not belong together; export them again",
            starts.len()
        );
        return log.fail(WHOLE_FILE, message);
    }
    let mut budget = shapes.len();
    for record in &mut layer.records {
        // An index could name one long shape over and over.
        let bytes = record_at(&shapes, starts[record.line - 1]).filter(|bytes| bytes.len() <= budget);
        budget -= bytes.map_or(0, <[u8]>::len);
        record.shape = bytes
            .and_then(shape)
            .or_else(|| log.fail(record.line, "the shape is damaged; export the file again"))?;
    }
    Some((Layer { crs: system.map(text).filter(|text| !text.is_empty()), ..layer }, "shapefile"))
}

fn content(path: &Path, log: &mut Log) -> Option<Vec<u8>> {
    log.begin(&Source::file(path));
    log.file().format = "part of a shapefile".into();
    if path.metadata().is_ok_and(|metadata| metadata.len() > FILE_BYTES as u64) {
        return log.fail(
            WHOLE_FILE,
            format!("the file is over the limit of {} MiB; export a smaller area", FILE_BYTES / MIB),
        );
    }
    log.accept(std::fs::read(path).map_err(|error| format!("the file cannot be read: {error}")))
}

/// Lengths and offsets are big-endian, and count pairs of bytes.
fn size_at(bytes: &[u8], at: usize) -> Option<usize> {
    Bytes { rest: bytes.get(at..)?, is_big_endian: true }.count()?.checked_mul(2)
}

fn record_at(shapes: &[u8], start: usize) -> Option<&[u8]> {
    shapes.get(start + 8..)?.get(..size_at(shapes, start + 4)?)
}

/// Where each shape starts. After an edit, only the index knows their order.
fn starts(shapes: &[u8], index: Option<&[u8]>) -> Vec<usize> {
    match index {
        Some(index) => (HEADER_BYTES..index.len()).step_by(8).filter_map(|at| size_at(index, at)).collect(),
        None => {
            let next = |&start: &usize| Some(start + 8 + record_at(shapes, start)?.len());
            std::iter::successors(Some(HEADER_BYTES), next).filter(|start| start + 8 < shapes.len()).collect()
        }
    }
}

/// Types above 10 add heights or measures, which stand behind all that is read here.
fn shape(record: &[u8]) -> Option<Shape> {
    let mut bytes = Bytes::new(record);
    match bytes.count()? {
        0 => Some(Shape::None),
        1 | 11 | 21 => Some(Shape::of_points(&[bytes.point(0)?])),
        8 | 18 | 28 => {
            let (_bounds, count) = (bytes.take::<32>()?, bytes.count()?);
            Some(Shape::of_points(&bytes.points(count, 0)?))
        }
        3 | 13 | 23 => {
            let (_bounds, parts, count) = (bytes.take::<32>()?, bytes.count()?, bytes.count()?);
            let mut starts = (0..parts).map(|_| bytes.count()).collect::<Option<Vec<_>>>()?;
            starts.push(count);
            let points = bytes.points(count, 0).filter(|_| starts.is_sorted())?;
            Some(Shape::of_lines(starts.windows(2).map(|ends| points[ends[0]..ends[1]].to_vec()).collect()))
        }
        5 | 15 | 25 | 31 => Some(Shape::Other),
        _ => None,
    }
}
