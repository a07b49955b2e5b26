//! From Cargo's files to a crate graph.
//!
//! Manifests, the lock file and Cargo's cache are read directly. That takes a tenth of the time of
//! `cargo metadata`, gives the features of `cargo check` and not those of every target together, and
//! still works on a half-typed manifest or a missing dependency. Cargo itself is asked only where
//! a locked dependency is not found.

mod config;
mod crates;
mod features;
mod manifest;
mod metadata;
mod package;
mod sources;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

pub(super) use config::{cargo_home, host_cfg};
pub(super) use manifest::Manifests;
pub(super) use metadata::Located;

use self::config::Config;
use self::features::Graph;
use self::sources::Sources;
use super::Settings;
use super::walk::MANIFEST;
use crate::base::{Crate, Db, FileDiagnostic};

#[derive(Default)]
pub(super) struct Loaded {
    /// Libraries first.
    pub(super) members: Vec<Crate>,
    pub(super) diagnostics: Vec<FileDiagnostic>,
    /// The requested features that no package has.
    pub(super) unknown_features: Vec<String>,
}

/// The crates of the packages in `folders`. Those of one workspace are resolved together.
pub(super) fn load(
    db: &dyn Db,
    manifests: &Manifests<'_>,
    folders: &BTreeSet<PathBuf>,
    settings: &Settings,
    located: &mut Located,
) -> Loaded {
    let mut workspaces: BTreeMap<PathBuf, Vec<&Path>> = BTreeMap::new();
    for folder in folders {
        workspaces.entry(manifests.workspace_root(folder)).or_default().push(folder);
    }
    let mut loaded = Loaded::default();
    let mut other_targets = Vec::new();
    let mut unknown_features =
        if folders.is_empty() { Vec::new() } else { settings.features.clone() };
    for (root, members) in &workspaces {
        let config = Config::read(manifests, root);
        let mut sources = Sources::new(manifests, root, &config, located);
        let graph = Graph::resolve(manifests, &mut sources, &config.cfg, members, settings);
        unknown_features.retain(|feature| !graph.knows_feature(feature));
        let (libraries, others) = crates::member_crates(db, &graph, &config.cfg, settings.tests);
        loaded.members.extend(libraries);
        other_targets.extend(others);
        loaded.diagnostics.extend(sources.diagnostics().into_iter().map(|(folder, message)| {
            FileDiagnostic { file: db.file(&folder.join(MANIFEST)), line: 1, message }
        }));
        let editable =
            graph.nodes.iter().filter(|node| !node.is_cached).map(|node| &node.package.folder);
        loaded
            .diagnostics
            .extend(editable.chain([root]).filter_map(|folder| manifests.diagnostic(folder)));
    }
    loaded.members.extend(other_targets);
    loaded.unknown_features = unknown_features;
    loaded
}
