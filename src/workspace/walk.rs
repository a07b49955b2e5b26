//! Finding the source files and manifests under a folder.

use std::path::{Path, PathBuf};

use super::Files;
use crate::base::Language;

pub(crate) const MANIFEST: &str = "Cargo.toml";

/// The source files and Cargo manifests under `folder` that no ignore file hides, in path order.
/// Links to folders are not followed, so that no file is found twice and no loop is entered.
pub(super) fn walk(files: &Files, folder: &Path) -> Vec<PathBuf> {
    let mut found = files.overlays_under(folder);
    if files.on_disk() {
        let mut walker = ignore::WalkBuilder::new(folder);
        // Outside a repository a `.gitignore` still counts, but not one above the folder.
        let in_repository = folder.ancestors().any(|above| above.join(".git").exists());
        let top = folder.to_owned();
        walker.require_git(in_repository).parents(in_repository).git_global(false).filter_entry(
            move |entry| {
                entry.depth() == 0
                    || !entry.file_type().is_some_and(|kind| kind.is_dir())
                    || !is_generated(&top, entry.path())
            },
        );
        for entry in walker.build().flatten() {
            if entry.file_type().is_some_and(|kind| kind.is_dir()) {
                files.note_folder(entry.path());
            } else if !entry.path_is_symlink() || entry.path().is_file() {
                found.push(entry.into_path());
            } else if Language::from_path(entry.path()).is_some() {
                // Its target may yet appear.
                files.note_file(entry.path());
            }
        }
    }
    found.retain(|path| {
        (Language::from_path(path).is_some() || path.ends_with(MANIFEST)) && !files.is_removed(path)
    });
    found.sort();
    found.dedup();
    found
}

/// Whether a tool fills this folder under `top`. Deeper in the sources, `target` is a name like any other.
pub(super) fn is_generated(top: &Path, folder: &Path) -> bool {
    match folder.file_name().and_then(|name| name.to_str()) {
        Some("node_modules" | "__pycache__") => true,
        Some("target")
            if folder.parent() == Some(top) || folder.with_file_name(MANIFEST).exists() =>
        {
            true
        }
        _ => folder.join("CACHEDIR.TAG").exists() || folder.join("pyvenv.cfg").exists(),
    }
}

pub(super) fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

pub(super) fn is_ignore_file(path: &Path) -> bool {
    path.ends_with(".gitignore") || path.ends_with(".ignore")
}
