//! From Cargo's files to a crate graph.
//!
//! Manifests, the lock file, the configuration and Cargo's cache are read directly. That takes a
//! tenth of the time of `cargo metadata`, gives the features of `cargo check` and not those of every
//! target together, sees unsaved text, and still works on a half-typed manifest or a missing
//! dependency. `agreement` holds the result against Cargo's own.

#[cfg(test)]
mod agreement;
mod config;
mod crates;
mod features;
mod gaps;
mod lock;
mod manifest;
mod package;
mod platform;
mod profile;
mod script_output;
mod source_id;
mod sources;
mod stores;
mod targets;
#[cfg(test)]
mod tests;
mod tools;
mod undecided;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

pub(crate) use crates::PackageInfo;
pub(super) use manifest::Manifests;

use self::config::Config;
use self::crates::{Builder, Context};
use self::features::{Graph, Request};
use self::lock::Lock;
use self::package::Package;
use self::platform::{Platform, Platforms};
use self::profile::{Profile, Profiles};
use self::script_output::BuildFolder;
use self::sources::Sources;
use super::Settings;
use super::walk::MANIFEST;
use crate::base::{CfgFlag, Crate, FileDiagnostic, Symbol};

#[derive(Default)]
pub(super) struct Loaded {
    pub(super) libraries: Vec<Crate>,
    /// Binaries, tests, benchmarks and examples.
    pub(super) programs: Vec<Crate>,
    pub(super) packages: Vec<PackageInfo>,
    pub(super) diagnostics: Vec<FileDiagnostic>,
    /// The requested features that no package has.
    pub(super) unknown_features: Vec<String>,
}

/// What Cargo has been run for, by workspace root, so that a new source file does not run it again.
#[derive(Default)]
pub(super) struct Runs {
    checks: BTreeMap<PathBuf, Result<(), String>>,
    /// The packages that were missing when it was last asked to unpack.
    unpacked: BTreeMap<PathBuf, BTreeSet<String>>,
}

/// The crates of the packages in `folders`, as Cargo sees them from the folder `here`.
pub(super) fn load(
    manifests: &Manifests<'_>,
    folders: &BTreeSet<PathBuf>,
    here: &Path,
    settings: &Settings,
    runs: &mut Runs,
) -> Loaded {
    let mut workspaces: BTreeMap<PathBuf, BTreeSet<&Path>> = BTreeMap::new();
    for folder in folders {
        workspaces.entry(manifests.workspace_root(folder)).or_default().insert(folder);
    }
    let mut loaded = Loaded::default();
    if !folders.is_empty() {
        loaded.unknown_features = settings.features.clone();
    }
    for (root, reported) in &workspaces {
        let here = if here.starts_with(root) { here } else { root };
        Loader { manifests, root, here, reported, settings }.load(runs, &mut loaded);
    }
    loaded
}

/// The flags of the files outside any package. The error is the cause and the next step.
pub(super) fn loose_cfg(settings: &Settings) -> Result<Vec<CfgFlag>, String> {
    let mut cfg = Platform::new(settings.target.as_deref(), Vec::new())?.cfg(&Profile::DEV);
    let feature = Symbol::new("feature");
    cfg.extend(settings.features.iter().map(|name| (feature, Some(Symbol::new(name)))));
    cfg.extend(settings.tests.then(|| (Symbol::new("test"), None)));
    Ok(cfg)
}

/// One workspace.
struct Loader<'a> {
    manifests: &'a Manifests<'a>,
    root: &'a Path,
    /// Where Cargo would be run.
    here: &'a Path,
    reported: &'a BTreeSet<&'a Path>,
    settings: &'a Settings,
}

impl Loader<'_> {
    fn load(&self, runs: &mut Runs, loaded: &mut Loaded) {
        let Loader { manifests, root, here, reported, settings } = *self;
        let mut faults = Vec::new();
        if settings.build && manifests.files.on_disk() {
            let check = runs.checks.entry(root.to_owned());
            faults.extend(check.or_insert_with(|| tools::check(here, settings)).clone().err());
        }
        let config = Config::read(manifests, here, settings);
        let platforms = Platforms::new(&config, settings.target.as_deref());
        faults.extend(platforms.faults.iter().cloned());

        let mut folders = manifests.members(root);
        folders.extend(reported.iter().map(PathBuf::from));
        let members: Vec<Rc<Package>> =
            folders.iter().filter_map(|folder| manifests.package(folder, false)).collect();
        let request = self.request(&members);
        loaded.unknown_features.retain(|feature| !request.knows_feature(feature));
        let lock = Lock::read(manifests, root);
        let sources = Sources::new(manifests, root, &lock, &config, settings);
        let graph = self.resolve(&request, sources, &platforms, runs);

        let manifest = manifests.get(root);
        let cargo_home = settings.cargo_home.as_deref();
        let context = Context {
            db: manifests.db,
            graph: &graph,
            reported,
            config: &config,
            platforms: &platforms,
            profiles: &Profiles::new(manifest.as_ref().map(|it| &it.table), &config),
            build_folder: &BuildFolder::new(manifests.files, &config, root, cargo_home),
            tests: settings.tests,
        };
        let mut builder = Builder::new(&context);
        if settings.at_build_time {
            loaded.programs.extend(builder.build_time_crates());
        } else {
            let (libraries, programs) = builder.member_crates();
            loaded.libraries.extend(libraries);
            loaded.programs.extend(programs);
        }
        loaded.packages.extend(builder.packages());

        let faults = faults.into_iter().map(|message| (root.to_owned(), message));
        for (folder, message) in faults.chain(builder.gaps.messages(root)) {
            let file = manifests.db.file(&folder.join(MANIFEST));
            loaded.diagnostics.push(FileDiagnostic { file, line: 1, message });
        }
        let mut editable = builder.editable_folders();
        editable.insert(root.to_owned());
        loaded.diagnostics.extend(editable.iter().filter_map(|it| manifests.diagnostic(it)));
        loaded.diagnostics.extend(config.diagnostics.iter().chain(&lock.diagnostic).cloned());
    }

    fn request<'r>(&'r self, members: &'r [Rc<Package>]) -> Request<'r> {
        let own = members.iter().find(|member| member.folder == self.root);
        let is_resolver_1 = match self.manifests.resolver(self.root) {
            Some(resolver) => resolver == "1",
            None => own.is_none_or(|package| package.edition < crate::base::Edition::E2021),
        };
        // Under resolver 1, feature flags are the current package's, unless the root is no package.
        let around = members.iter().filter(|member| self.here.starts_with(&member.folder));
        let current = around.max_by_key(|member| &member.folder).map(|member| &**member);
        let current = current.filter(|_| is_resolver_1 && own.is_some());
        Request { members, is_resolver_1, current, settings: self.settings }
    }

    fn resolve(
        &self,
        request: &Request<'_>,
        mut sources: Sources<'_>,
        platforms: &Platforms,
        runs: &mut Runs,
    ) -> Graph {
        let graph = Graph::resolve(request, &sources, platforms);
        let missing = graph.missing_packages();
        let is_news =
            runs.unpacked.insert(self.root.to_owned(), missing.clone()) != Some(missing.clone());
        let triple = platforms.get(false).requested.as_deref();
        if is_news && sources.unpack(&missing, self.root, triple, self.settings) {
            return Graph::resolve(request, &sources, platforms);
        }
        graph
    }
}
