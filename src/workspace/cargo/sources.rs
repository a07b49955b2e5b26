//! Which package a requirement stands for, decided without the network.
//!
//! The lock file chooses among the source's own versions and those that `[patch]` adds to it.
//! Then `[replace]` may swap the choice for another copy, and `paths` for a local one.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use semver::Version;
use toml::{Table, Value};

use super::config::Config;
use super::lock::{Lock, Locked};
use super::manifest::{entries, strings};
use super::package::{Origin, Package, Requirement};
use super::source_id::{SourceId, canonical_url, spec_matches};
use super::stores::Stores;
use super::{Manifests, tools};
use crate::workspace::Settings;
use crate::workspace::walk::{MANIFEST, walk};

/// A package, and the source that the lock file lists it under.
#[derive(Clone)]
pub(super) struct Found {
    pub(super) package: Rc<Package>,
    pub(super) source: SourceId,
    /// False if the lock file left the version open, and the newest on this machine was taken.
    pub(super) is_locked: bool,
}

/// Why a requirement has no package.
#[derive(Clone)]
pub(super) enum Missing {
    /// With the version that the lock file asks for.
    NotDownloaded(Option<Version>),
    NoManifest,
}

/// The dependencies of one workspace.
pub(super) struct Sources<'a> {
    manifests: &'a Manifests<'a>,
    stores: Stores<'a>,
    lock: &'a Lock,
    /// Each with the address of the source that it is added to.
    patches: Vec<(String, Requirement)>,
    /// Each with the specification of the package that it replaces.
    replacements: Vec<(String, Requirement)>,
    overrides: Vec<Rc<Package>>,
}

impl<'a> Sources<'a> {
    pub(super) fn new(
        manifests: &'a Manifests<'a>,
        root: &Path,
        lock: &'a Lock,
        config: &'a Config<'a>,
        settings: &'a Settings,
    ) -> Sources<'a> {
        let stores = Stores::new(manifests, config, settings.cargo_home.as_deref());
        let manifest = manifests.get(root);
        let no_manifest = Table::new();
        let manifest = manifest.as_ref().map_or(&no_manifest, |document| &document.table);

        // A patch in the configuration hides the manifest's for the same source and key.
        let mut patches: BTreeMap<(String, &str), &Value> = BTreeMap::new();
        for (source, table) in
            entries(manifest.get("patch")).chain(entries(config.table.get("patch")))
        {
            let named = stores.registry_named(source);
            let url = canonical_url(named.as_ref().and_then(SourceId::url).unwrap_or(source));
            patches.extend(entries(Some(table)).map(|(key, it)| ((url.clone(), key.as_str()), it)));
        }
        let patches = patches
            .into_iter()
            .map(|((url, key), entry)| (url, Requirement::plain(key, entry, root)))
            .collect();
        let replacements = entries(manifest.get("replace"))
            .map(|(spec, entry)| (spec.clone(), Requirement::plain(spec, entry, root)))
            .collect();
        let overrides = strings(config.table.get("paths"))
            .flat_map(|folder| walk(manifests.files, Path::new(folder)))
            .filter(|path| path.ends_with(MANIFEST))
            .filter_map(|path| {
                path.parent().filter(|it| manifests.is_package(it)).map(PathBuf::from)
            })
            .filter_map(|folder| manifests.package(&folder, false))
            .collect();
        Sources { manifests, stores, lock, patches, replacements, overrides }
    }

    /// The package that `parent` means by `needed`.
    pub(super) fn find(&self, parent: &Found, needed: &Requirement) -> Result<Found, Missing> {
        let found = self.choose(parent, needed);
        let version = match &found {
            Ok(found) => Some(&found.package.version),
            Err(Missing::NotDownloaded(version)) => version.as_ref(),
            Err(Missing::NoManifest) => None,
        };
        let name = needed.package.as_str();
        let is_override =
            |package: &&Rc<Package>| package.name == name && needed.accepts(&package.version);
        if let Some(package) = self.overrides.iter().find(is_override) {
            return Ok(Found::local(package.clone()));
        }
        let replaces = |spec: &str| version.is_some_and(|it| spec_matches(spec, name, it));
        match self.replacements.iter().find(|(spec, _)| replaces(spec)) {
            Some((_, replacement)) => self.stand_in(name, replacement),
            None => found,
        }
    }

    /// Has Cargo unpack the packages of these names, if it has downloaded any. Tells whether it was asked.
    pub(super) fn unpack(
        &mut self,
        names: &BTreeSet<String>,
        root: &Path,
        triple: Option<&str>,
        settings: &Settings,
    ) -> bool {
        let mut locked = names.iter().flat_map(|name| self.lock.named(name));
        let is_worth_asking = locked.any(|it| {
            it.source != SourceId::Path
                && self.stores.is_packed(it)
                && self.stores.find(it).is_none()
        });
        if is_worth_asking {
            tools::unpack(root, triple, settings);
        }
        drop(locked);
        self.stores.forget();
        is_worth_asking
    }

    fn choose(&self, parent: &Found, needed: &Requirement) -> Result<Found, Missing> {
        let name = needed.package.as_str();
        let source = match &needed.origin {
            Origin::Path(folder) if parent.source == SourceId::Path => return self.at_path(folder),
            // Inside a repository, a path leads to another package of that repository.
            Origin::Path(_) => parent.source.clone(),
            origin => self.source_of(origin).ok_or(Missing::NotDownloaded(None))?,
        };
        let patches: Vec<&Requirement> = self
            .patches
            .iter()
            .filter(|(url, patch)| Some(url.as_str()) == source.url() && patch.package == name)
            .map(|(_, patch)| patch)
            .collect();
        let patch_sources: Vec<SourceId> =
            patches.iter().filter_map(|patch| self.source_of(&patch.origin)).collect();
        let locked = self.locked(parent, needed, &source, &patch_sources);

        let available = patches.iter().filter_map(|patch| self.stand_in(name, patch).ok());
        // Until `cargo update`, a new patch is used only if it has the very version that is locked.
        let is_chosen = |patch: &Found| match locked {
            Some(locked) if locked.source == source => patch.package.version == locked.version,
            Some(locked) => locked.source == patch.source,
            None => true,
        };
        let patch = available
            .filter(|patch| needed.accepts(&patch.package.version) && is_chosen(patch))
            .max_by_key(|patch| {
                let version = patch.package.version.clone();
                (locked.is_some_and(|locked| locked.version == version), version)
            });
        if let Some(patch) = patch {
            return Ok(patch);
        }
        match locked.filter(|locked| locked.source != SourceId::Path) {
            Some(locked) => self.downloaded(locked),
            None => {
                let package = self.stores.newest(&source, needed);
                let package = package.ok_or(Missing::NotDownloaded(None))?;
                Ok(Found { package, source, is_locked: false })
            }
        }
    }

    /// The lock file's choice. If it holds several that would do, the parent's entry says which.
    fn locked<'l>(
        &'l self,
        parent: &Found,
        needed: &'l Requirement,
        source: &SourceId,
        patch_sources: &[SourceId],
    ) -> Option<&'l Locked> {
        // A member's version may have changed since, and an override has another source.
        let own = self.lock.named(&parent.package.name).max_by_key(|entry| {
            (entry.version == parent.package.version, entry.source == parent.source)
        });
        let candidates = self.lock.named(&needed.package).filter(|entry| {
            needed.accepts(&entry.version)
                && (entry.source == *source || patch_sources.contains(&entry.source))
        });
        let (listed, others): (Vec<&Locked>, Vec<&Locked>) =
            candidates.partition(|entry| own.is_some_and(|own| own.depends_on(entry)));
        // Like Cargo, take the first that the parent lists.
        let first =
            listed.into_iter().min_by_key(|entry| (&entry.version, entry.source != *source));
        first.or_else(|| others.into_iter().max_by_key(|entry| &entry.version))
    }

    /// The package that an entry of `[patch]` or `[replace]` names.
    fn stand_in(&self, name: &str, entry: &Requirement) -> Result<Found, Missing> {
        if let Origin::Path(folder) = &entry.origin {
            return self.at_path(folder);
        }
        let source = self.source_of(&entry.origin);
        let fits = |locked: &&Locked| {
            Some(&locked.source) == source.as_ref() && entry.accepts(&locked.version)
        };
        self.downloaded(self.lock.named(name).find(fits).ok_or(Missing::NotDownloaded(None))?)
    }

    fn downloaded(&self, locked: &Locked) -> Result<Found, Missing> {
        let package = self.stores.find(locked);
        let package =
            package.ok_or_else(|| Missing::NotDownloaded(Some(locked.version.clone())))?;
        Ok(Found { package, source: locked.source.clone(), is_locked: true })
    }

    fn at_path(&self, folder: &Path) -> Result<Found, Missing> {
        self.manifests.package(folder, false).map(Found::local).ok_or(Missing::NoManifest)
    }

    fn source_of(&self, origin: &Origin) -> Option<SourceId> {
        match origin {
            Origin::Path(_) => Some(SourceId::Path),
            Origin::Registry(name) => self.stores.registry_named(name),
            Origin::Address(source) => Some(source.clone()),
        }
    }
}

impl Found {
    pub(super) fn local(package: Rc<Package>) -> Found {
        Found { package, source: SourceId::Path, is_locked: true }
    }

    /// Whether Cargo put it on this machine, so that the user does not edit it.
    pub(super) fn is_cached(&self) -> bool {
        self.source != SourceId::Path
    }
}
