//! What each dependency does: when the workspace calls it, and while the workspace is built.

mod reach;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use self::reach::{Reach, Reaches};
use super::functions::functions_of;
use super::{Diagnostic, Host, Options, Result, Snapshot};
use crate::base::{Crate, Db, Def, DefKind};
use crate::lang;
use crate::workspace::PackageInfo;

/// What the dependencies of a workspace do.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DependencyReport {
    /// Direct and indirect ones, in order of name and version.
    pub dependencies: Vec<Dependency>,
    /// What could not be loaded.
    pub diagnostics: Vec<Diagnostic>,
}

/// One version of one package. It is an aid to review: code that is written to hide from it can.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Dependency {
    /// As its manifest spells it.
    pub name: String,
    /// If it is neither downloaded nor locked, the lowest that would do.
    pub version: String,
    /// The effect kinds and resources of those of its functions that the workspace may call, directly
    /// or through other dependencies.
    pub reached: Vec<String>,
    /// Those of its build script and its procedural macros, and of what others' call in it.
    pub build_time: Vec<String>,
    /// False if it is not downloaded, or if any of that code has an unknown call.
    pub certain: bool,
    /// Whether a model speaks for some of its code.
    pub modelled: bool,
}

/// Reports on every dependency of the packages at `path`. No build script or macro is run.
pub fn dependencies(path: impl AsRef<Path>, options: &Options) -> Result<DependencyReport> {
    let host = Host::from_disk(path.as_ref(), options, true)?;
    let names = host.workspace.layout.packages.iter().map(|it| it.id.name.to_string()).collect();
    let snapshot = host.snapshot();
    Ok(DependencyReport {
        dependencies: host.dependencies_among(&names)?,
        diagnostics: snapshot.query(|db| Ok(snapshot.diagnostics_of(db, &[], Vec::new())))?,
    })
}

impl Host {
    /// The report on the dependencies that have one of these names.
    pub(super) fn dependencies_among(&self, names: &BTreeSet<String>) -> Result<Vec<Dependency>> {
        let mut packages: BTreeMap<_, &PackageInfo> = BTreeMap::new();
        for package in &self.workspace.layout.packages {
            if names.contains(package.id.name.as_str()) {
                packages.insert((package.id.name.as_str(), &package.id.version), package);
            }
        }
        if packages.is_empty() {
            return Ok(Vec::new());
        }
        let at_run_time = self.snapshot().reached_from_reported_functions()?;
        let at_build_time = self.build_time_snapshot().reached_at_build_time(names)?;
        let describe = |package: &PackageInfo| {
            let [reached, built]: [Reach; 2] = [&at_run_time, &at_build_time]
                .map(|it| it.get(&package.id).copied().unwrap_or_default());
            Dependency {
                name: package.id.name.to_string(),
                version: package.id.version.to_string(),
                reached: reached.effects.list(),
                build_time: built.effects.list(),
                certain: package.folder.is_some() && !reached.is_in_doubt && !built.is_in_doubt,
                modelled: package.has_stub || reached.is_modelled || built.is_modelled,
            }
        };
        Ok(packages.into_values().map(describe).collect())
    }
}

impl Snapshot {
    fn reached_from_reported_functions(&self) -> Result<Reaches> {
        self.query(|db| {
            let functions = functions_of(db, &self.reported_rust_files(db)?);
            Ok(reach::from(db, functions.iter().map(|info| info.def).collect()))
        })
    }

    /// Only the scripts and macros that are, or that use, one of the named packages are analysed.
    fn reached_at_build_time(&self, names: &BTreeSet<String>) -> Result<Reaches> {
        self.query(|db| {
            let mut crates = db.project().members(db).to_vec();
            crates.retain(|&krate| involves(db, krate, names));
            let roots: Vec<_> = lang::rust::source_files(db)
                .into_iter()
                .filter(|file| crates.iter().any(|krate| krate.root(db) == file.path(db)))
                .collect();
            let functions = functions_of(db, &roots).into_iter().map(|info| info.def);
            let entries: Vec<Def> = functions.filter(|&def| is_entry_point(db, def)).collect();
            let has_entry = |krate| entries.iter().any(|entry| entry.krate(db) == Some(krate));
            // A macro may have written the entry point, or its file may be unreadable.
            crates.retain(|&krate| !has_entry(krate));
            let mut reaches = reach::from(db, entries);
            for package in crates.iter().filter_map(|krate| krate.build(db).package.clone()) {
                reaches.entry(package).or_default().is_in_doubt = true;
            }
            Ok(reaches)
        })
    }
}

/// A build script starts at `main`, and a procedural macro is a function at its crate's root.
fn is_entry_point(db: &dyn Db, function: Def) -> bool {
    let is_at_root = function
        .parent(db)
        .is_some_and(|parent| parent.kind(db) == DefKind::Module && parent.parent(db).is_none());
    let is_macro_crate =
        |krate: Crate| krate.cfg(db).iter().any(|flag| flag.0.as_str() == "proc_macro");
    is_at_root
        && (function.name(db).as_str() == "main" || function.krate(db).is_some_and(is_macro_crate))
}

fn involves(db: &dyn Db, krate: Crate, names: &BTreeSet<String>) -> bool {
    let mut seen = FxHashSet::default();
    let mut pending = vec![krate];
    while let Some(krate) = pending.pop() {
        if krate.build(db).package.as_ref().is_some_and(|it| names.contains(it.name.as_str())) {
            return true;
        }
        let sources = krate.dependencies(db).iter().filter_map(|dependency| dependency.source);
        pending.extend(sources.filter(|&source| seen.insert(source)));
    }
    false
}
