//! Emme's transaction files: how they are told apart, and how their records are cut up.

use std::fs::File;
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};

use crate::faults::shown;
use crate::limits::{MIB, TABLES, WORKBOOK_BYTES};
use crate::source::names_in;

/// Enough for the comments above a file's first table.
const HEAD_BYTES: u64 = 1 << 16;

/// What a file of an Emme scenario holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Holds {
    Network,
    Modes,
    Functions,
    Turns,
    Shapes,
    LinkAttributes,
}

impl Holds {
    /// By its first line that is no comment.
    pub fn of(text: &str) -> Option<Self> {
        let is_comment = |line: &&str| line.is_empty() || line.starts_with(['c', 'C', '/']);
        let mut lines = text
            .trim_start_matches('\u{FEFF}')
            .split(['\r', '\n'])
            .map(str::trim)
            .filter(|line| !is_comment(line));
        let first = lines.next()?;
        let heads_links = |line: &str| matches!(&fields(line)[..], ["inode", "jnode", names @ ..] if names.iter().any(|name| name.starts_with('@')));
        match fields(first)[..] {
            ["t", "nodes" | "links"] | ["t", "nodes" | "links", "init"] => Some(Self::Network),
            ["t", "modes", ..] => Some(Self::Modes),
            ["t", "functions", ..] => Some(Self::Functions),
            ["t", "turns", ..] => Some(Self::Turns),
            ["t", "linkvertices", ..] => Some(Self::Shapes),
            ["t", "extra_attributes"] => lines.any(heads_links).then_some(Self::LinkAttributes),
            _ => heads_links(first).then_some(Self::LinkAttributes),
        }
    }

    /// A pipe is not looked into, since that would use it up.
    pub fn of_file(path: &Path) -> Option<Self> {
        let mut head = Vec::new();
        path.is_file().then(|| File::open(path))?.ok()?.take(HEAD_BYTES).read_to_end(&mut head).ok()?;
        let utf_16 = encoding_rs::Encoding::for_bom(&head).map(|(encoding, _)| encoding.decode(&head).0);
        Self::of(&utf_16.unwrap_or_else(|| String::from_utf8_lossy(&head)))
    }
}

/// The transaction files in `folder`, in the order of their names.
pub(crate) fn in_folder(folder: &Path) -> Vec<(Holds, PathBuf)> {
    let paths = names_in(folder).take(TABLES).map(|name| folder.join(name));
    let mut files: Vec<_> = paths.filter_map(|path| Some((Holds::of_file(&path)?, path))).collect();
    files.sort();
    files
}

/// A scenario, as one transaction file or as the members of a network package.
pub(crate) enum Transactions {
    Text(String),
    Package(Vec<(String, Vec<u8>)>),
}

impl Transactions {
    /// The package in the zip archive `bytes`, if that is one.
    pub fn unpack(bytes: &[u8]) -> Result<Option<Self>, String> {
        const MEMBERS: [&str; 6] =
            ["base.211", "modes.201", "functions.411", "turns.231", "shapes.251", "exatt_links.241"];
        let Ok(mut archive) = zip::ZipArchive::new(Cursor::new(bytes)) else { return Ok(None) };
        if archive.index_for_name(MEMBERS[0]).is_none() {
            return Ok(None);
        }
        let damaged =
            |error: String| format!("the network package is damaged ({}); export it again", shown(&error));
        let too_large = || {
            format!(
                "the package unpacks to more than the limit of {} MiB; unpack it, and name its base.211",
                WORKBOOK_BYTES / MIB
            )
        };
        let (mut members, mut left) = (Vec::new(), WORKBOOK_BYTES);
        for name in MEMBERS {
            let Some(index) = archive.index_for_name(name) else { continue };
            let (member, mut content) =
                (archive.by_index(index).map_err(|error| damaged(error.to_string()))?, Vec::new());
            if member.size() > left as u64 {
                return Err(too_large());
            }
            member
                .take(left as u64 + 1)
                .read_to_end(&mut content)
                .map_err(|error| damaged(error.to_string()))?;
            left = left.checked_sub(content.len()).ok_or_else(too_large)?;
            members.push((name.to_owned(), content));
        }
        Ok(Some(Self::Package(members)))
    }
}

/// The fields of `text`, apart by blanks or commas. One in single quotes may hold those.
pub(crate) fn fields(text: &str) -> Vec<&str> {
    let mut is_quoted = false;
    let ends_field = |c: char| {
        is_quoted ^= c == '\'';
        !is_quoted && (c.is_whitespace() || c == ',')
    };
    text.split(ends_field)
        .filter(|field| !field.is_empty())
        .map(|field| field.trim_matches('\'').trim())
        .collect()
}

/// Where a column is full, a letter scales the number, and may stand for its point: `1k5` is 1500.
pub(crate) fn number(text: &str) -> Option<f64> {
    let scaled = || {
        let at = text.find(|c: char| c.is_ascii_alphabetic())?;
        let exponent = 3 * ("pnum.kMGT".find(&text[at..=at])? as i32 - 4);
        let (whole, fraction) = (&text[..at], &text[at + 1..]);
        format!("{whole}{}{fraction}e{exponent}", if whole.contains('.') { "" } else { "." }).parse().ok()
    };
    text.parse().ok().or_else(scaled).filter(|number: &f64| number.is_finite())
}
