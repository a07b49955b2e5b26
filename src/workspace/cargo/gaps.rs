//! The dependencies that could not be read as Cargo would, and what to tell the user of them.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::sources::Found;
use crate::workspace::walk::MANIFEST;

/// How many packages a diagnostic names.
const NAMED: usize = 5;

#[derive(Default)]
pub(super) struct Gaps {
    not_downloaded: BTreeSet<String>,
    unlocked: BTreeSet<String>,
    /// The folder of the manifest, and the dependency's key.
    bad_paths: BTreeSet<(PathBuf, String)>,
}

impl Gaps {
    pub(super) fn note_found(&mut self, found: &Found) {
        if !found.is_locked {
            self.unlocked.insert(found.package.name.clone());
        }
    }

    pub(super) fn note_not_downloaded(&mut self, package: &str) {
        self.not_downloaded.insert(package.to_owned());
    }

    pub(super) fn note_bad_path(&mut self, folder: &Path, key: &str) {
        self.bad_paths.insert((folder.to_owned(), key.to_owned()));
    }

    /// Each with the folder of the manifest to blame.
    pub(super) fn messages(&self, root: &Path) -> Vec<(PathBuf, String)> {
        let causes =
            describe(&self.not_downloaded, "not downloaded, so calls into them are unknown")
                + &describe(
                    &self.unlocked,
                    "not in Cargo.lock, so the newest matching versions on this machine are read",
                );
        let fetch = (!causes.is_empty()).then(|| (root.to_owned(), causes + "run `cargo fetch`"));
        let bad_paths = self.bad_paths.iter().map(|(folder, key)| {
            let message = format!(
                "the dependency `{key}` has no {MANIFEST} at its path, \
                 so calls into it are unknown; correct the path"
            );
            (folder.clone(), message)
        });
        fetch.into_iter().chain(bad_paths).collect()
    }
}

fn describe(packages: &BTreeSet<String>, cause: &str) -> String {
    let shown = packages.iter().take(NAMED).map(String::as_str).collect::<Vec<_>>().join(", ");
    match packages.len() {
        0 => String::new(),
        1..=NAMED => format!("some dependencies ({shown}) are {cause}; "),
        all => format!("some dependencies ({shown} and {} more) are {cause}; ", all - NAMED),
    }
}
