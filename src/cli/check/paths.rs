//! Naming files as the reader of the output looks them up.

use std::path::{Component, Path, PathBuf};

use purelens::Snapshot;

/// Turns the paths of results, which start at the analysed folder, into paths from a base above it.
pub(super) struct Paths {
    /// The way from the base to the analysed folder.
    root: PathBuf,
}

impl Paths {
    /// For a terminal: from the working directory, if that holds the analysed folder.
    pub(super) fn from_here(snapshot: &Snapshot) -> Paths {
        let here = std::env::current_dir().and_then(|here| here.canonicalize()).ok();
        let here = here.filter(|here| here.parent().is_some());
        let below = here.and_then(|here| snapshot.root().strip_prefix(here).ok());
        Paths { root: below.unwrap_or(Path::new("")).to_owned() }
    }

    /// For a code host: from the root of the Git repository, if there is one.
    pub(super) fn from_repository(snapshot: &Snapshot) -> Paths {
        let root = snapshot.root();
        // In a worktree or a submodule, `.git` is a file.
        let top = root.ancestors().find(|folder| folder.join(".git").exists());
        match top.and_then(|top| root.strip_prefix(top).ok()) {
            Some(below) => Paths { root: below.to_owned() },
            None => Paths::from_here(snapshot),
        }
    }

    pub(super) fn show(&self, file: &str) -> String {
        let mut parts: Vec<String> = Vec::new();
        for part in self.root.join(file).components() {
            match part {
                Component::ParentDir if parts.last().is_some_and(|last| last != "..") => {
                    parts.pop();
                }
                Component::RootDir => parts.push(String::new()),
                part => parts.push(part.as_os_str().to_string_lossy().into_owned()),
            }
        }
        parts.join("/")
    }

    /// `None` for a file outside the base, which a code host cannot show.
    pub(super) fn inside(&self, file: &str) -> Option<String> {
        let shown = self.show(file);
        let is_outside = shown.starts_with("../") || Path::new(&shown).is_absolute();
        (!is_outside).then_some(shown)
    }
}
