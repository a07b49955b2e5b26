//! From a path to a project: reading files and Cargo's manifests, and keeping up with changes.
//!
//! Nothing here knows about the analyses, uses the network, or writes into the analysed tree.

mod cargo;
mod config;
mod config_scope;
mod decode;
mod discover;
mod files;
pub(crate) mod git;
mod model_files;
pub(crate) mod paths;
pub(crate) mod toml_fault;
mod walk;
mod watch;

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) use cargo::PackageInfo;
pub(crate) use config::{CONFIG, read_config};
pub(crate) use config_scope::{Scopes, Survey, config_files};
pub(crate) use discover::Layout;
pub(crate) use files::Files;
pub(crate) use walk::MANIFEST;
pub(crate) use watch::Watch;

use crate::base::{
    Contents, Database, Db, File, FileSource, Language, in_background, parallel_map,
};
use crate::lang;

/// The flags of `cargo check` that change what is compiled.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub(crate) features: Vec<String>,
    pub(crate) all_features: bool,
    pub(crate) no_default_features: bool,
    pub(crate) tests: bool,
    pub(crate) target: Option<String>,
    /// Whether `cargo check` is run before a workspace is first read.
    pub(crate) build: bool,
    /// Makes the project of the build scripts and procedural macros, in place of the members.
    pub(crate) at_build_time: bool,
    /// The variables that Cargo would see.
    pub(crate) environment: BTreeMap<String, String>,
    pub(crate) cargo_home: Option<PathBuf>,
}

impl Settings {
    /// Takes in this process's variables, and with them Cargo's cache.
    pub(crate) fn inherit_environment(&mut self) {
        let as_text = |(name, value): (OsString, OsString)| {
            Some((name.into_string().ok()?, value.into_string().ok()?))
        };
        self.environment = std::env::vars_os().filter_map(as_text).collect();
        self.cargo_home = cargo_home();
    }

    /// What is wrong with the target that was asked for, and the next step.
    pub(crate) fn target_fault(&self) -> Option<String> {
        cargo::loose_cfg(self).err()
    }
}

fn cargo_home() -> Option<PathBuf> {
    let named = std::env::var_os("CARGO_HOME").filter(|home| !home.is_empty()).map(PathBuf::from);
    let home = named.or_else(|| Some(std::env::home_dir()?.join(".cargo")))?;
    std::path::absolute(home).ok().map(|home| paths::normalize(&home))
}

/// Keeps a database's inputs equal to what a fresh load of one path would give.
pub(crate) struct Workspace {
    pub(crate) files: Arc<Files>,
    /// The path that was loaded.
    pub(crate) target: PathBuf,
    pub(crate) is_file: bool,
    /// The target, or its folder if it is a file.
    pub(crate) root: PathBuf,
    pub(crate) layout: Layout,
    pub(crate) settings: Settings,
    runs: cargo::Runs,
}

impl Workspace {
    /// Fills an empty database that reads from `files`.
    pub(crate) fn load(
        db: &mut Database,
        files: Arc<Files>,
        target: PathBuf,
        settings: Settings,
    ) -> Workspace {
        let is_file = files.is_file(&target);
        let root = target.parent().filter(|_| is_file).unwrap_or(&target).to_owned();
        let layout = Layout::default();
        let runs = cargo::Runs::default();
        let mut workspace = Workspace { files, target, is_file, root, layout, settings, runs };
        workspace.files.note_folder(&workspace.root);
        let prefetch =
            workspace.files.on_disk() && db.jobs() > 1 && !workspace.settings.at_build_time;
        workspace.fill(db, prefetch);
        let project = &workspace.layout.project;
        if prefetch && !(project.members.is_empty() && project.loose_rust_files.is_empty()) {
            in_background(db, lang::rust::prefetch_std);
        }
        workspace
    }

    /// Gives an empty database the project.
    pub(crate) fn fill(&mut self, db: &mut Database, prefetch: bool) {
        self.layout = self.discover(db, prefetch);
        self.publish(db);
    }

    /// Reads files and folders again. `before_write` runs before the database is changed, if it is.
    /// The result names the project's files among `paths`, and the other files that changed.
    pub(crate) fn refresh(
        &mut self,
        db: &mut Database,
        paths: &[PathBuf],
        before_write: impl Fn(),
    ) -> BTreeSet<PathBuf> {
        let _span = tracing::debug_span!("refresh", paths = paths.len()).entered();
        let is_known = |path: &&PathBuf| {
            self.is_found(path) || db.loaded_file(path).is_some_and(|file| file.exists(db))
        };
        let mut touched: BTreeSet<PathBuf> = paths.iter().filter(is_known).cloned().collect();
        let mut must_discover = paths.iter().any(|path| self.may_move_files(db, path));
        let changed = self.changed_files(db, paths);
        let mut must_publish = !changed.is_empty() && !self.layout.maybe_loose.is_empty();
        // Comparing declarations costs a parse, which pays only if no other file changes any.
        let is_only_edit = changed.len() == 1;
        for (file, contents) in changed {
            before_write();
            let path = file.path(db).to_owned();
            let moves_files = is_settings(&path)
                || self.files.is_probe(&path)
                || file.exists(db) != (contents != Contents::Missing);
            must_discover |= moves_files;
            let is_text = |contents: &Contents| matches!(contents, Contents::Text(_));
            if is_only_edit && !moves_files && is_text(&contents) && is_text(file.contents(db)) {
                db.set_bodies(file, contents);
                if let Some(parsed) = lang::rust::changed_declarations(db, file) {
                    db.redeclare(file, Some(parsed));
                }
            } else {
                db.set_contents(file, contents);
            }
            touched.insert(path);
        }
        if must_discover {
            let layout = self.discover(db, false);
            if db.has_outdated_crates() || layout != self.layout {
                before_write();
                let [old, new] =
                    [&self.layout, &layout].map(|layout| BTreeSet::from_iter(&layout.found));
                touched.extend(old.symmetric_difference(&new).map(|&path| path.clone()));
                if touched.is_empty() {
                    touched.insert(self.root.join(MANIFEST));
                }
                self.layout = layout;
                must_publish = true;
            }
        }
        if must_publish {
            self.publish(db);
        }
        touched
    }

    /// The loaded files at or under `paths` that now read differently.
    fn changed_files(&self, db: &Database, paths: &[PathBuf]) -> Vec<(File, Contents)> {
        let paths: BTreeSet<&Path> = paths.iter().map(PathBuf::as_path).collect();
        // Only a folder, or what may have been one, calls for a look at every loaded file.
        let is_one_file = |path: &&Path| match db.loaded_file(path) {
            Some(file) if file.exists(db) => !path.is_dir(),
            _ => self.files.is_file(path) && !self.has_found_under(path),
        };
        let files: Vec<File> = if paths.iter().all(is_one_file) {
            paths.iter().filter_map(|path| db.loaded_file(path)).collect()
        } else {
            let is_named =
                |file: &File| file.path(db).ancestors().any(|above| paths.contains(above));
            db.loaded_files().into_iter().filter(is_named).collect()
        };
        let source = &self.files;
        let read = |db: &dyn Db, &file: &File| {
            Some((file, source.read(file.path(db)))).filter(|(_, new)| new != file.contents(db))
        };
        parallel_map(db, &files, read).into_iter().flatten().collect()
    }

    /// Whether a change at `path` can add a file to the project or take one away.
    fn may_move_files(&self, db: &Database, path: &Path) -> bool {
        if !self.files.is_file(path) || walk::is_ignore_file(path) || self.files.is_probe(path) {
            return true;
        }
        let is_unseen = if path.starts_with(&self.target) {
            !self.is_found(path)
        } else {
            db.loaded_file(path).is_none()
        };
        is_unseen && (Language::from_path(path).is_some() || path.ends_with(MANIFEST))
    }

    fn is_found(&self, path: &Path) -> bool {
        self.layout.found.binary_search_by(|found| found.as_path().cmp(path)).is_ok()
    }

    fn has_found_under(&self, folder: &Path) -> bool {
        let found = &self.layout.found;
        let next = found.get(found.partition_point(|path| path.as_path() <= folder));
        next.is_some_and(|path| path.starts_with(folder))
    }

    /// Gives the database the project.
    fn publish(&self, db: &mut Database) {
        let (mut project, candidates) = (self.layout.project.clone(), &self.layout.maybe_loose);
        db.set_project(project.clone());
        let is_candidate = |file: &File| {
            candidates.binary_search_by(|path| path.as_path().cmp(file.path(db))).is_ok()
        };
        let reaches_any =
            AssertUnwindSafe(|| lang::rust::source_files(db).iter().any(is_candidate));
        if !candidates.is_empty() && !panic::catch_unwind(reaches_any).unwrap_or(false) {
            project.loose_rust_files = discover::load_all(db, candidates);
            db.set_project(project);
        }
    }
}

/// Whether this file says how the others are read.
fn is_settings(path: &Path) -> bool {
    // Cargo's configuration may include any file that ends in `.toml`.
    path.extension().is_some_and(|ending| ending == "toml")
        || ["Cargo.lock", "config"].iter().any(|name| path.ends_with(name))
}
