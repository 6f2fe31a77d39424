//! One input as the files that a user would have.
//!
//! A line `==> NAME <==` starts a file, as in the output of `tail`. The first is the one that is read, and `keys`
//! holds its options as JSON. Files named `ARCHIVE/MEMBER` are zipped, so that mutations reach what is inside.

use std::collections::BTreeMap;
use std::fs;
use std::io::{Cursor, Write};
use std::path::PathBuf;

use odlift_formats::{Options, Source};
use tempfile::TempDir;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

pub struct Files {
    folder: TempDir,
    first: PathBuf,
    options: Options,
}

/// The name on a `line` that starts a file. It cannot lead out of the folder.
fn heading(line: &[u8]) -> Option<&str> {
    let name = str::from_utf8(line.strip_prefix(b"==> ")?.strip_suffix(b" <==\n")?).ok()?;
    let is_plain = name.chars().all(|c| c.is_ascii_alphanumeric() || "._/".contains(c));
    Some(name).filter(|name| is_plain && name.len() < 60 && name.starts_with(char::is_alphanumeric))
}

fn parts(bytes: &[u8]) -> Vec<(&str, Vec<u8>)> {
    let mut parts: Vec<(_, Vec<_>)> = Vec::new();
    for line in bytes.split_inclusive(|&byte| byte == b'\n') {
        match (heading(line), parts.last_mut()) {
            (Some(name), last) => {
                // The line break before a heading belongs to it.
                last.map(|(_, content)| content.pop());
                parts.push((name, Vec::new()));
            }
            (None, Some((_, content))) => content.extend(line),
            (None, None) => parts.push(("input", line.to_vec())),
        }
    }
    parts
}

impl Files {
    pub fn of(bytes: &[u8]) -> Self {
        let (folder, parts) = (TempDir::new().expect("a temporary folder"), parts(bytes));
        let first =
            folder.path().join(parts.first().and_then(|(name, _)| name.split('/').next()).unwrap_or("input"));
        let (mut options, mut archives) = (Options::default(), BTreeMap::new());
        for (name, content) in parts {
            if name == "keys" {
                options = serde_json::from_slice(&content).unwrap_or_default();
            } else if let Some((archive, member)) = name.split_once('/') {
                let archive =
                    archives.entry(archive).or_insert_with(|| ZipWriter::new(Cursor::new(Vec::new())));
                // A member whose name is taken is left out.
                if archive
                    .start_file(
                        member,
                        SimpleFileOptions::default().compression_method(CompressionMethod::Stored),
                    )
                    .is_ok()
                {
                    archive.write_all(&content).expect("room in memory");
                }
            } else {
                fs::write(folder.path().join(name), content).expect("room on the disk");
            }
        }
        for (name, archive) in archives {
            fs::write(folder.path().join(name), archive.finish().expect("room in memory").into_inner())
                .expect("room on the disk");
        }
        Self { folder, first, options }
    }

    pub fn source(&self) -> Source {
        Source::file(&self.first).with(self.options.clone())
    }

    pub fn folder(&self) -> Source {
        Source::file(self.folder.path()).with(self.options.clone())
    }

    /// A file that is read on its own, if there is one of this `name`.
    pub fn other(&self, name: &str) -> Option<Source> {
        Some(self.folder.path().join(name)).filter(|path| path.is_file()).map(Source::file)
    }

    pub fn add(&self, name: &str, content: &[u8]) -> Source {
        fs::write(self.folder.path().join(name), content).expect("room on the disk");
        Source::file(self.folder.path().join(name))
    }
}
