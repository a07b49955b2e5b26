//! From a path to a project: reading files, asking Cargo, and watching for changes.
//!
//! Nothing here knows about the analyses, and nothing writes into the analysed tree.

mod decode;
mod files;
pub(crate) mod paths;
mod walk;

use std::path::{Path, PathBuf};

pub(crate) use files::Files;

use crate::base::{Database, Db, Language, ProjectData};

/// Finds the project at `target`.
pub(crate) fn discover(db: &Database, files: &Files, target: &Path) -> ProjectData {
    let paths: Vec<PathBuf> = if files.is_file(target) { vec![target.to_owned()] } else { walk::walk(files, target) };
    let sources = paths.iter().filter(|path| !path.ends_with(walk::MANIFEST)).map(|path| db.file(path));
    let (loose_rust_files, other_files) = sources.partition(|file| file.language(db) == Language::Rust);
    ProjectData { loose_rust_files, other_files, ..ProjectData::default() }
}
