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
        walker.require_git(in_repository).parents(in_repository).git_global(false).filter_entry(|entry| {
            entry.depth() == 0 || !entry.file_type().is_some_and(|kind| kind.is_dir()) || !is_generated(entry.path())
        });
        for entry in walker.build().flatten() {
            if entry.file_type().is_some_and(|kind| kind.is_dir()) {
                files.note_folder(entry.path());
            } else if !entry.path_is_symlink() || entry.path().is_file() {
                found.push(entry.into_path());
            }
        }
    }
    found.retain(|path| (Language::from_path(path).is_some() || path.ends_with(MANIFEST)) && !files.is_removed(path));
    found.sort();
    found.dedup();
    found
}

/// Whether a tool fills this folder. A `target` that is only a module of that name is kept.
pub(super) fn is_generated(folder: &Path) -> bool {
    match folder.file_name().and_then(|name| name.to_str()) {
        Some("node_modules" | "__pycache__") => true,
        Some("target") => !folder.join("mod.rs").exists() && !folder.with_extension("rs").exists(),
        _ => folder.join("CACHEDIR.TAG").exists() || folder.join("pyvenv.cfg").exists(),
    }
}

pub(super) fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

pub(super) fn is_ignore_file(path: &Path) -> bool {
    path.ends_with(".gitignore") || path.ends_with(".ignore")
}
