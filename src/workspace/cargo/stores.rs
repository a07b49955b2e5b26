//! The folders in which packages from registries and repositories lie: Cargo's cache, or a vendor
//! folder that the configuration puts in a source's place.

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use semver::Version;

use super::Manifests;
use super::config::Config;
use super::lock::Locked;
use super::manifest::{entries, lookup};
use super::package::{Package, Requirement};
use super::source_id::{SourceId, host_of};
use crate::workspace::walk::MANIFEST;

/// Cargo writes this file last, so a folder without it is still being unpacked.
const COMPLETE: &str = ".cargo-ok";
/// How the folders of crates.io begin in Cargo's cache: by the sparse protocol, and by Git.
const CRATES_IO_FOLDERS: [&str; 3] =
    ["index.crates.io-", "github.com-1ecc6299db9ec823", "github.com-25cdd57fae9f0462"];

/// What is left of a source after every `replace-with`.
enum Store {
    Vendor(PathBuf),
    /// A folder of archives, which Cargo unpacks into its cache.
    LocalRegistry,
    Remote(SourceId),
}

pub(super) struct Stores<'a> {
    manifests: &'a Manifests<'a>,
    config: &'a Config<'a>,
    cargo_home: Option<&'a Path>,
    /// One folder for each registry that Cargo has unpacked from.
    registries: OnceCell<BTreeSet<PathBuf>>,
}

impl<'a> Stores<'a> {
    pub(super) fn new(
        manifests: &'a Manifests<'a>,
        config: &'a Config<'a>,
        cargo_home: Option<&'a Path>,
    ) -> Stores<'a> {
        Stores { manifests, config, cargo_home, registries: OnceCell::new() }
    }

    /// The registry that the configuration knows by this name.
    pub(super) fn registry_named(&self, name: &str) -> Option<SourceId> {
        if name == "crates-io" {
            return Some(SourceId::crates_io());
        }
        self.config.text(&["registries", name, "index"]).map(SourceId::registry)
    }

    pub(super) fn find(&self, locked: &Locked) -> Option<Rc<Package>> {
        match self.store_of(&locked.source) {
            Store::Vendor(vendor) => {
                let usual = [folder_name(locked), locked.name.clone()].map(|it| vendor.join(it));
                self.first_holding(usual, locked)
                    .or_else(|| self.first_holding(self.manifests.files.listing(&vendor), locked))
            }
            Store::Remote(SourceId::Git { .. }) => self.find_in_checkouts(locked),
            store => self.find_in_registries(&store, locked),
        }
    }

    /// The newest package on this machine that would do, for when the lock file names none.
    pub(super) fn newest(&self, source: &SourceId, needed: &Requirement) -> Option<Rc<Package>> {
        let folders = match self.store_of(source) {
            Store::Vendor(vendor) => vec![vendor],
            Store::Remote(SourceId::Git { .. }) => Vec::new(),
            store => self.registries().filter(|it| may_be_of(&store, it)).cloned().collect(),
        };
        let stored = folders.iter().flat_map(|folder| self.manifests.files.listing(folder));
        let with_version = |folder: PathBuf| {
            let version = match folder.file_name()?.to_str()?.strip_prefix(&needed.package)? {
                "" => self.manifests.package(&folder, true)?.version.clone(),
                rest => rest.strip_prefix('-')?.parse::<Version>().ok()?,
            };
            let is_usable =
                || self.manifests.files.is_replaceable(&folder) || self.is_complete(&folder);
            (needed.accepts(&version) && is_usable()).then_some((version, folder))
        };
        let (_, folder) = stored.filter_map(with_version).max()?;
        self.manifests.package(&folder, true)
    }

    /// Whether Cargo has downloaded the package, and would only have to unpack it.
    pub(super) fn is_packed(&self, locked: &Locked) -> bool {
        let Some(home) = self.cargo_home else { return false };
        let files = self.manifests.files;
        match self.store_of(&locked.source) {
            Store::Remote(SourceId::Git { url, .. }) => {
                files.children(&home.join("git/db")).iter().any(|clone| is_clone_of(clone, &url))
            }
            Store::Remote(_) => {
                let archive = format!("{}.crate", folder_name(locked));
                let caches = files.children(&home.join("registry/cache"));
                caches.iter().any(|cache| files.is_file(&cache.join(&archive)))
            }
            Store::Vendor(_) | Store::LocalRegistry => false,
        }
    }

    /// Looks at the cache again, after Cargo has added to it.
    pub(super) fn forget(&mut self) {
        self.registries.take();
    }

    fn store_of(&self, source: &SourceId) -> Store {
        let sources = self.config.table.get("source");
        let defined_as = |name: &str| {
            let table = sources.and_then(|sources| sources.get(name));
            let index = table.and_then(|table| table.get("registry")?.as_str());
            let defined = index.map(SourceId::registry).or_else(|| SourceId::git_in(table?));
            defined.or_else(|| self.registry_named(name))
        };
        let text = |name, key| lookup(&self.config.table, &["source", name, key])?.as_str();
        let mut names = entries(sources).map(|(name, _)| name.as_str());
        let is_replaced = |name| text(name, "replace-with").is_some();
        let start =
            names.find(|name| is_replaced(*name) && defined_as(name).as_ref() == Some(source));
        // Cargo refuses replacements that go in a circle. Here they end after one round.
        let chain = std::iter::successors(start, |name| text(*name, "replace-with"));
        let Some(name) = chain.take(entries(sources).count() + 1).last() else {
            return Store::Remote(source.clone());
        };
        if let Some(vendor) = text(name, "directory") {
            self.manifests.files.note_replaceable(Path::new(vendor));
            Store::Vendor(vendor.into())
        } else if text(name, "local-registry").is_some() {
            Store::LocalRegistry
        } else {
            Store::Remote(defined_as(name).unwrap_or_else(|| source.clone()))
        }
    }

    fn find_in_registries(&self, store: &Store, locked: &Locked) -> Option<Rc<Package>> {
        let files = self.manifests.files;
        let is_crates_io = matches!(store, Store::Remote(id) if *id == SourceId::crates_io());
        // A folder is named after its registry's host and a hash that differs between versions of
        // Cargo. Two registries may share a host, so the checksum tells them apart.
        let is_right = |registry: &Path| match self.index_lists(registry, locked) {
            Some(is_listed) => is_listed,
            None => may_be_of(store, registry),
        };
        let (likely, others): (Vec<&PathBuf>, Vec<&PathBuf>) =
            self.registries().partition(|registry| may_be_of(store, registry));
        for (index, registry) in likely.iter().chain(&others).enumerate() {
            let folder = registry.join(folder_name(locked));
            if self.is_complete(&folder)
                && (is_crates_io && index < likely.len() || is_right(registry))
            {
                return self.manifests.package(&folder, true);
            }
        }
        // So that a watcher notices `cargo fetch`.
        files.note_probe(&self.cargo_home?.join("registry/src"));
        for registry in likely {
            files.note_probe(&registry.join(folder_name(locked)).join(COMPLETE));
        }
        None
    }

    /// Whether Cargo's copy of the registry's index has the locked checksum, if that can be told.
    fn index_lists(&self, registry: &Path, locked: &Locked) -> Option<bool> {
        let checksum = locked.checksum.as_ref()?;
        let name = locked.name.to_lowercase();
        let shard = match name.len() {
            length @ (1 | 2) => length.to_string(),
            3 => format!("3/{}", name.get(..1)?),
            _ => format!("{}/{}", name.get(..2)?, name.get(2..4)?),
        };
        let index = self.cargo_home?.join("registry/index").join(registry.file_name()?);
        let entry = std::fs::read(index.join(".cache").join(shard).join(name)).ok()?;
        Some(String::from_utf8_lossy(&entry).contains(checksum))
    }

    /// A checkout is named after its commit, which says all about its contents.
    fn find_in_checkouts(&self, locked: &Locked) -> Option<Rc<Package>> {
        let files = self.manifests.files;
        let commit = locked.commit.as_ref()?;
        let repositories = files.listing(&self.cargo_home?.join("git/checkouts"));
        let is_of_commit = |checkout: &PathBuf| {
            checkout.file_name().is_some_and(|name| commit.starts_with(&*name.to_string_lossy()))
        };
        let checkouts = repositories.iter().flat_map(|repository| files.listing(repository));
        let checkout = checkouts.filter(is_of_commit).find(|it| self.is_complete(it))?;
        // Breadth first, since a package's namesakes among test fixtures lie deeper.
        let mut level = vec![checkout];
        while !level.is_empty() {
            let with_manifest = level.iter().filter(|it| files.is_file(&it.join(MANIFEST)));
            if let Some(package) = self.first_holding(with_manifest.cloned(), locked) {
                return Some(package);
            }
            level = level.iter().flat_map(|folder| files.subfolders(folder)).collect();
        }
        None
    }

    fn first_holding(
        &self,
        folders: impl IntoIterator<Item = PathBuf>,
        locked: &Locked,
    ) -> Option<Rc<Package>> {
        let mut packages = folders.into_iter().filter_map(|it| self.manifests.package(&it, true));
        packages.find(|package| package.name == locked.name && package.version == locked.version)
    }

    fn registries(&self) -> impl Iterator<Item = &PathBuf> {
        let list = |home: &Path| self.manifests.files.listing(&home.join("registry/src"));
        self.registries.get_or_init(|| self.cargo_home.map(list).unwrap_or_default()).iter()
    }

    fn is_complete(&self, folder: &Path) -> bool {
        let is_complete = self.manifests.files.is_file(&folder.join(COMPLETE));
        if !is_complete && folder.is_dir() {
            self.manifests.files.note_probe(&folder.join(COMPLETE));
        }
        is_complete
    }
}

fn folder_name(locked: &Locked) -> String {
    format!("{}-{}", locked.name, locked.version)
}

/// Whether the name of a folder in Cargo's cache fits the registry.
fn may_be_of(store: &Store, folder: &Path) -> bool {
    let name = folder.file_name().unwrap_or_default().to_string_lossy();
    let is_of_crates_io = CRATES_IO_FOLDERS.iter().any(|start| name.starts_with(start));
    let host = match store {
        Store::Remote(source) if *source == SourceId::crates_io() => return is_of_crates_io,
        Store::Remote(source) => host_of(source.url().unwrap_or_default()),
        Store::Vendor(_) | Store::LocalRegistry => "",
    };
    !is_of_crates_io && without_hash(&name).eq_ignore_ascii_case(host)
}

fn is_clone_of(folder: &Path, url: &str) -> bool {
    let name = folder.file_name().unwrap_or_default().to_string_lossy();
    url.rsplit('/').next().is_some_and(|last| without_hash(&name).eq_ignore_ascii_case(last))
}

fn without_hash(name: &str) -> &str {
    name.rsplit_once('-').map_or(name, |(stem, _)| stem)
}
