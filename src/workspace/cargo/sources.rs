//! Finding the folder that holds a dependency, without the network.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use cargo_metadata::semver::Version;
use serde::Deserialize;

use super::config::Config;
use super::package::{Package, Requirement};
use super::{Located, Manifests};
use crate::workspace::walk::MANIFEST;

/// How many packages a diagnostic names.
const NAMED: usize = 5;

/// The dependencies of one workspace.
pub(super) struct Sources<'a> {
    manifests: &'a Manifests<'a>,
    root: &'a Path,
    config: &'a Config,
    located: &'a mut Located,
    lock: Vec<Locked>,
    /// Each holds packages in folders named `name-version`, or just `name` if vendored.
    stores: Vec<PathBuf>,
    /// All that the stores hold, listed only if the lock file leaves a version open.
    stored: OnceCell<Vec<PathBuf>>,
    missing: BTreeSet<String>,
    unlocked: BTreeSet<String>,
    bad_paths: BTreeSet<(PathBuf, String)>,
}

pub(super) struct Source {
    pub(super) folder: PathBuf,
    /// Whether Cargo put it there, so that it never changes.
    pub(super) is_cached: bool,
}

#[derive(Clone, Deserialize)]
struct Locked {
    name: String,
    version: Version,
    source: Option<String>,
    /// Each is `name`, `name version` or `name version (source)`.
    #[serde(default)]
    dependencies: Vec<String>,
}

impl<'a> Sources<'a> {
    pub(super) fn new(
        manifests: &'a Manifests<'a>,
        root: &'a Path,
        config: &'a Config,
        located: &'a mut Located,
    ) -> Sources<'a> {
        let lock = manifests.read(&root.join("Cargo.lock"));
        let lock = lock.and_then(|mut document| document.table.remove("package")?.try_into().ok());
        let registries = config
            .cargo_home
            .iter()
            .flat_map(|home| manifests.files.children(&home.join("registry/src")));
        Sources {
            manifests,
            root,
            config,
            located,
            lock: lock.unwrap_or_default(),
            stores: config.vendor_folders.iter().cloned().chain(registries).collect(),
            stored: OnceCell::new(),
            missing: BTreeSet::new(),
            unlocked: BTreeSet::new(),
            bad_paths: BTreeSet::new(),
        }
    }

    /// Where the package is that `parent` means by `needed`. A failure is noted for [`Sources::diagnostics`].
    pub(super) fn find(
        &mut self,
        parent: &Package,
        parent_is_cached: bool,
        needed: &Requirement,
    ) -> Option<Source> {
        if let Some(folder) = &needed.path {
            if self.manifests.exists(folder) {
                return Some(Source { folder: folder.clone(), is_cached: parent_is_cached });
            }
            let message = format!(
                "the dependency `{}` has no {MANIFEST} at its path, so calls into it are unknown; correct the path",
                needed.key
            );
            self.bad_paths.insert((parent.folder.clone(), message));
            return None;
        }
        let mut patches = self.config.patches.iter().filter(|(name, _)| *name == needed.package);
        if let Some((_, folder)) =
            patches.find(|(_, folder)| self.version_in(folder, false).is_some_and(accepts(needed)))
        {
            return Some(Source { folder: folder.clone(), is_cached: false });
        }
        let found = match self.locked(parent, needed).cloned() {
            Some(locked) => self.find_locked(&locked),
            None => self
                .newest_stored(needed)
                .inspect(|_| self.unlocked.extend([needed.package.clone()])),
        };
        if found.is_none() && crate::lang::rust::stub_versions(&needed.package).is_none() {
            self.missing.insert(needed.package.clone());
        }
        found
    }

    /// What could not be found, each with the folder of the manifest to blame.
    pub(super) fn diagnostics(self) -> Vec<(PathBuf, String)> {
        let causes = [
            (&self.missing, "not downloaded, so calls into them are unknown"),
            (
                &self.unlocked,
                "not in Cargo.lock, so the newest matching versions on this machine are read",
            ),
        ];
        let causes = causes.iter().filter(|(names, _)| !names.is_empty()).map(|(names, cause)| {
            let shown = names.iter().take(NAMED).map(String::as_str).collect::<Vec<_>>().join(", ");
            let more = if names.len() > NAMED {
                format!(" and {} more", names.len() - NAMED)
            } else {
                String::new()
            };
            format!("some dependencies ({shown}{more}) are {cause}; ")
        });
        let causes: String = causes.collect();
        let fetch = (!causes.is_empty())
            .then(|| (self.root.to_owned(), format!("{causes}run `cargo fetch`")));
        fetch.into_iter().chain(self.bad_paths).collect()
    }

    /// The lock file's choice. If it holds several versions that would do, the parent's entry says which.
    fn locked<'l>(&'l self, parent: &Package, needed: &Requirement) -> Option<&'l Locked> {
        let own = self
            .lock
            .iter()
            .find(|entry| entry.name == parent.name && entry.version == parent.version);
        let is_listed = |entry: &Locked| {
            let mut listed =
                own.iter().flat_map(|own| &own.dependencies).map(|text| text.split(' ').take(2));
            listed.any(|words| words.eq([entry.name.as_str(), &entry.version.to_string()]))
        };
        let candidates = self
            .lock
            .iter()
            .filter(|entry| entry.name == needed.package && accepts(needed)(entry.version.clone()));
        // Like Cargo, take the first that the parent lists.
        let rank = |entry: &&'l Locked| {
            let listed = is_listed(entry).then_some(Reverse(&entry.version));
            (entry.is_git() == needed.is_git, listed, entry.source.is_some(), &entry.version)
        };
        candidates.max_by_key(rank)
    }

    fn find_locked(&mut self, locked: &Locked) -> Option<Source> {
        // A registry may hold other code under the name and version of a Git or path dependency.
        let is_published = locked.source.is_some() && !locked.is_git();
        let stores = if is_published { &self.stores } else { &self.config.vendor_folders };
        let names = [format!("{}-{}", locked.name, locked.version), locked.name.clone()];
        let mut folders = stores.iter().flat_map(|store| names.iter().map(|name| store.join(name)));
        let folder = folders
            .find(|folder| self.version_in(folder, true).as_ref() == Some(&locked.version))
            .or_else(|| {
                let on_disk = self.manifests.files.on_disk();
                on_disk.then(|| {
                    self.located.find(
                        self.root,
                        &locked.name,
                        &locked.version,
                        locked.source.as_deref(),
                    )
                })?
            })?;
        Some(Source { folder, is_cached: locked.source.is_some() })
    }

    fn newest_stored(&self, needed: &Requirement) -> Option<Source> {
        let list =
            || self.stores.iter().flat_map(|store| self.manifests.files.children(store)).collect();
        let versions =
            self.stored.get_or_init(list).iter().filter(|_| !needed.is_git).filter_map(|folder| {
                let version = match folder.file_name()?.to_str()?.strip_prefix(&needed.package)? {
                    "" => self.version_in(folder, true)?,
                    rest => rest.strip_prefix('-')?.parse().ok()?,
                };
                accepts(needed)(version.clone()).then_some((version, folder))
            });
        versions.max().map(|(_, folder)| Source { folder: folder.clone(), is_cached: true })
    }

    fn version_in(&self, folder: &Path, is_cached: bool) -> Option<Version> {
        self.manifests.package(folder, is_cached).map(|package| package.version.clone())
    }
}

impl Locked {
    fn is_git(&self) -> bool {
        self.source.as_ref().is_some_and(|source| source.starts_with("git+"))
    }
}

fn accepts(needed: &Requirement) -> impl Fn(Version) -> bool {
    |version| needed.version.as_ref().is_none_or(|wanted| wanted.matches(&version))
}
