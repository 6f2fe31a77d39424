//! Which files a path stands for: a folder for the network in it, and a file for those that go with it.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::{aequilibrae, emme};
use crate::Source;
use crate::dataset::shapefile_parts;
use crate::faults::listed;
use crate::log::Log;
use crate::source::{Data, member, names_in};

/// The file of the links, and whether it is that of a GMNS folder.
pub(super) fn links_file(source: &Source, log: &mut Log) -> Option<(Source, bool)> {
    let Some(folder) = source.folder() else { return Some((source.clone(), false)) };
    match suite_in(folder) {
        Ok(Some(path)) => Some((Source { data: Data::File(path), ..source.clone() }, false)),
        Ok(None) => Some((source.or_member("link"), true)),
        Err(message) => {
            log.begin(source);
            log.accept(Err(message))
        }
    }
}

fn suite_in(folder: &Path) -> Result<Option<PathBuf>, String> {
    match aequilibrae::database(folder) {
        _ if member(folder, "link").is_some() => Ok(None),
        Some(database) => Ok(Some(database)),
        None => emme::network_in(folder)?.map_or_else(|| refuse_other_files(folder), |path| Ok(Some(path))),
    }
}

/// A folder of these may hold anything, so the user must say which is the network.
fn refuse_other_files(folder: &Path) -> Result<Option<PathBuf>, String> {
    let is_ours = |name: &String| {
        [".shp", ".gpkg", ".net", ".nwp"].iter().any(|ending| name.to_lowercase().ends_with(ending))
    };
    let names: BTreeSet<_> =
        names_in(folder).map(|name| name.to_string_lossy().into_owned()).filter(is_ours).collect();
    if names.is_empty() {
        Ok(None)
    } else {
        Err(format!("the folder has no link.csv; name the file of the links, of {}", listed(names)))
    }
}

/// The files other than GMNS's that reading `path` may touch.
pub fn companion_files(path: &Path) -> Vec<PathBuf> {
    let inner = path.is_dir().then(|| suite_in(path).ok()?).flatten();
    let file = inner.as_deref().unwrap_or(path);
    let transactions = emme::beside(file).into_iter().map(|(_, path)| path);
    shapefile_parts(file).into_iter().chain(transactions).chain(inner.clone()).collect()
}
