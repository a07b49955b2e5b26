//! What the working tree changes against an earlier revision.
//!
//! One host serves both. It loads the working tree, takes the revision's files as unsaved text, and
//! drops that text again. So the second analysis costs only what the change affects.

mod causes;
mod pairing;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use self::pairing::Side;
use super::dependencies::Dependency;
use super::effect_names::EffectNames;
use super::{Diagnostic, Error, Host, Options, Purity, Result};
use crate::effects::Level;
use crate::workspace::PackageInfo;
use crate::workspace::git::Repository;

/// How the verdicts differ between a revision and the working tree.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Diff {
    /// The commit that was compared with.
    pub base: String,
    /// The functions whose level or effects differ. Each cause comes before the callers that it changes.
    pub changed: Vec<FunctionChange>,
    /// The functions that only gained their first unknown call, or lost their last.
    pub doubt_changed: Vec<FunctionChange>,
    /// In file and line order.
    pub added: Vec<Purity>,
    /// As they were, in file and line order.
    pub removed: Vec<Purity>,
    /// The dependencies that came, went or have another version, and those edited to other effects.
    pub dependencies: Vec<DependencyChange>,
    /// Those of the working tree, and those that only the revision has.
    pub diagnostics: Vec<Diagnostic>,
}

/// A function that both revisions have.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FunctionChange {
    /// Its qualified name in the working tree.
    pub name: String,
    /// Relative to the path that was given, with `/`.
    pub file: String,
    /// The line of its name in the working tree.
    pub line: u32,
    /// Its level in the revision.
    pub before: Level,
    /// Its level in the working tree.
    pub after: Level,
    /// The effect kinds and resources that it has now and did not have, latent ones included.
    pub gained: Vec<String>,
    /// Those that it had and has no more.
    pub lost: Vec<String>,
    /// The edited function that the change comes from, which may be this one or a dependency's.
    /// `None` if it comes from something else, such as a macro, a type or a feature.
    pub cause: Option<String>,
    /// Those of `gained` that it has only as latent effects.
    pub latent: Vec<String>,
    /// Those of `gained` that come only from destructors.
    pub on_drop: Vec<String>,
    /// Whether it had unknown calls in the revision.
    pub had_unknown_calls: bool,
    /// The verdict in the working tree, with its reasons.
    pub verdict: Purity,
}

/// What a change does to a dependency, as [`dependencies`](super::dependencies()) reports it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DependencyChange {
    /// The package's name.
    pub name: String,
    /// Its version in the revision, or `None` if it is new.
    pub before: Option<String>,
    /// Its version in the working tree, or `None` if it is gone.
    pub after: Option<String>,
    /// The effect kinds and resources that it gained, in what is reached or at build time.
    pub gained: Vec<String>,
    /// Those that it lost.
    pub lost: Vec<String>,
    /// Those of `gained` that it gained at build time.
    pub build_time: Vec<String>,
    /// False if either side has code that could not be read or resolved.
    pub certain: bool,
}

/// Compares the working tree at `path` with the merge base of `revision` and `HEAD`, which is read
/// from Git. Untracked files count, and nothing is written.
pub fn diff(path: impl AsRef<Path>, revision: &str, options: &Options) -> Result<Diff> {
    let mut host = Host::load(path, options)?;
    let repository = Repository::around(&host.workspace.root).map_err(Error::Git)?;
    let base = repository.merge_base(revision).map_err(Error::Git)?;
    let edits = repository.edits_back_to(&base).map_err(Error::Git)?;

    let new_packages = host.workspace.layout.packages.clone();
    let edited = host.apply(edits);
    let touched = touched_packages(&host, &new_packages, &edited);
    let old_dependencies = host.dependencies_among(&touched)?;
    let old = Side::of(&host.snapshot(), &edited)?;
    host.revert(&edited);
    let new_dependencies = host.dependencies_among(&touched)?;
    let new = Side::of(&host.snapshot(), &edited)?;

    let pairs = pairing::pair(&old, &new);
    let (changed, doubt_changed) = causes::changes(&pairs, &touched);
    let only_old = old.diagnostics.iter().filter(|found| {
        !new.diagnostics.iter().any(|it| it.file == found.file && it.message == found.message)
    });
    let only_old = only_old.map(|found| Diagnostic {
        message: format!("in the base revision: {}", found.message),
        ..found.clone()
    });
    Ok(Diff {
        base,
        changed,
        doubt_changed,
        added: pairs.added.iter().copied().cloned().collect(),
        removed: pairs.removed.iter().copied().cloned().collect(),
        dependencies: dependency_changes(&old_dependencies, &new_dependencies),
        diagnostics: new.diagnostics.iter().cloned().chain(only_old).collect(),
    })
}

/// The names of the dependencies whose code may differ between the host's and `others`.
fn touched_packages(
    host: &Host,
    others: &[PackageInfo],
    edited: &BTreeSet<PathBuf>,
) -> BTreeSet<String> {
    let ours = &host.workspace.layout.packages;
    let mut touched = BTreeSet::new();
    for (these, those) in [(&ours[..], others), (others, &ours[..])] {
        for package in these {
            let is_edited = package.folder.as_ref().is_some_and(|folder| {
                edited.range(folder.clone()..).next().is_some_and(|it| it.starts_with(folder))
            });
            if is_edited || !those.contains(package) {
                touched.insert(package.id.name.to_string());
            }
        }
    }
    touched
}

fn dependency_changes(old: &[Dependency], new: &[Dependency]) -> Vec<DependencyChange> {
    let mut by_name: BTreeMap<&str, [Vec<&Dependency>; 2]> = BTreeMap::new();
    for (side, dependencies) in [old, new].into_iter().enumerate() {
        for dependency in dependencies {
            by_name.entry(&dependency.name).or_default()[side].push(dependency);
        }
    }
    let mut changes = Vec::new();
    for (name, [mut old, mut new]) in by_name {
        // Of several versions, those that stayed pair up first, and then the rest from the newest.
        let mut pairs = Vec::new();
        old.retain(|&before| {
            let same = new.iter().position(|after| after.version == before.version);
            pairs.extend(same.map(|at| (Some(before), Some(new.remove(at)))));
            same.is_none()
        });
        while !old.is_empty() || !new.is_empty() {
            pairs.push((old.pop(), new.pop()));
        }
        changes
            .extend(pairs.into_iter().filter_map(|(old, new)| dependency_change(name, old, new)));
    }
    changes
}

fn dependency_change(
    name: &str,
    old: Option<&Dependency>,
    new: Option<&Dependency>,
) -> Option<DependencyChange> {
    let [old_reached, new_reached] =
        [old, new].map(|side| EffectNames::parse(side.iter().flat_map(|it| &it.reached)));
    let [old_built, new_built] =
        [old, new].map(|side| EffectNames::parse(side.iter().flat_map(|it| &it.build_time)));
    let change = DependencyChange {
        name: name.to_owned(),
        before: old.map(|it| it.version.clone()),
        after: new.map(|it| it.version.clone()),
        gained: ((new_reached - old_reached) | (new_built - old_built)).list(),
        lost: ((old_reached - new_reached) | (old_built - new_built)).list(),
        build_time: (new_built - old_built).list(),
        certain: old.into_iter().chain(new).all(|it| it.certain),
    };
    let is_same =
        change.before == change.after && change.gained.is_empty() && change.lost.is_empty();
    (!is_same).then_some(change)
}
