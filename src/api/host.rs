//! The owner of the database: it loads code, takes edits and hands out snapshots.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::{fmt, io};

use super::queries::Recorder;
use super::renewal::Garbage;
use super::snapshot::View;
use super::{Error, Options, Result, Snapshot};
use crate::base::{Database, Db, FileSource, Language};
use crate::workspace::git::Edits;
use crate::workspace::{Files, MANIFEST, Settings, Workspace, paths};

/// The root of a host whose files are all in memory.
const MEMORY_ROOT: &str = "/memory";

/// Holds the code and all that has been computed from it, so that an edit costs only what it affects.
///
/// Questions go to a [`Snapshot`]. An edit that changes anything cancels the running questions and
/// makes the earlier snapshots stale. Paths are absolute, or relative to [`Snapshot::root`].
pub struct Host {
    db: Database,
    pub(super) workspace: Workspace,
    pub(super) recorder: Recorder,
    current: Snapshot,
    garbage: Garbage,
    /// That of a single file, if it was named.
    language: Option<Language>,
}

impl Host {
    /// Loads a Cargo workspace, a package, a plain folder or one file.
    ///
    /// A file or folder inside a package has the package as its context, and only its own functions are
    /// reported. Without [`Options::build`], nothing is built, run, downloaded or written. A broken
    /// manifest, a missing dependency or an unreadable file is no error, but one of [`Snapshot::diagnostics`].
    pub fn load(path: impl AsRef<Path>, options: &Options) -> Result<Host> {
        Host::from_disk(path.as_ref(), options, false)
    }

    pub(super) fn from_disk(path: &Path, options: &Options, is_frozen: bool) -> Result<Host> {
        let fail = |reason: String| Error::Path { path: path.to_owned(), reason };
        let mut target = paths::real_path(path).map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => {
                fail("there is no such file or folder; check the path".into())
            }
            _ => fail(format!("cannot open it: {error}; check the path and its permissions")),
        })?;
        if target.ends_with(MANIFEST) {
            target.pop();
        }
        if !target.is_dir() && options.language.or(Language::from_path(&target)).is_none() {
            let known = "Rust, Python, TypeScript, JavaScript, Go, Java, Kotlin, C# or Swift";
            return Err(fail(format!(
                "this is not the ending of a {known} file; name its language (--lang)"
            )));
        }
        Host::new(Files::new(true), target, options, is_frozen)
    }

    /// Takes files from memory, as pairs of a relative path and a text, and never reads the disk.
    ///
    /// They are read like a folder: with a `Cargo.toml` among them, as a package or a workspace.
    pub fn from_files<P: AsRef<Path>, T: AsRef<str>>(
        files: impl IntoIterator<Item = (P, T)>,
        options: &Options,
    ) -> Result<Host> {
        let (root, memory) = (PathBuf::from(MEMORY_ROOT), Files::new(false));
        for (path, text) in files {
            let absolute = paths::normalize(&root.join(&path));
            if absolute == root || !absolute.starts_with(&root) {
                let reason =
                    "a file in memory needs a relative path without `..`, such as src/lib.rs"
                        .into();
                return Err(Error::Path { path: path.as_ref().to_owned(), reason });
            }
            memory.set_overlay(&absolute, Some(text.as_ref()));
        }
        Host::new(memory, root, options, false)
    }

    /// The code as it is now.
    pub fn snapshot(&self) -> Snapshot {
        self.current.clone()
    }

    /// Gives a file, new or not, this text in place of what the disk holds.
    pub fn set_text(&mut self, path: impl AsRef<Path>, text: &str) {
        self.edit(path.as_ref(), |files, path| files.set_overlay(path, Some(text)));
    }

    /// Treats a file as deleted. The disk is not touched.
    pub fn remove_file(&mut self, path: impl AsRef<Path>) {
        self.edit(path.as_ref(), |files, path| files.set_overlay(path, None));
    }

    /// Undoes [`Host::set_text`] and [`Host::remove_file`], so that the file is as the disk has it.
    pub fn revert_file(&mut self, path: impl AsRef<Path>) {
        self.edit(path.as_ref(), Files::clear_overlay);
    }

    /// Reads files and folders from the disk again; `["."]` is everything under the root. They may have been
    /// created, changed or deleted. Text from [`Host::set_text`] stays in force.
    ///
    /// The result lists the project's files among `paths`, and those that turned out to have changed.
    /// If it is empty, nothing changed.
    pub fn reload<P: AsRef<Path>>(&mut self, paths: impl IntoIterator<Item = P>) -> Vec<String> {
        let touched = self.refresh(paths);
        if self.garbage.has_piled_up(&self.db) {
            self.renew();
        }
        touched
    }

    /// Replaces the database with one that has computed nothing yet.
    fn renew(&mut self) {
        self.current.retire();
        let listener = self.recorder.restart();
        let mut db = Database::new(self.workspace.files.clone(), self.db.jobs(), listener);
        if let Some(language) = self.language {
            db.declare_language(&self.workspace.target, language);
        }
        self.workspace.fill(&mut db, false);
        let View { host, database, .. } = *self.current.view();
        let view = View { database: database + 1, ..view(&db, &self.workspace, host) };
        self.current = Snapshot::new(db.clone(), view);
        self.garbage = Garbage::none(&db);
        self.db = db;
    }

    fn refresh<P: AsRef<Path>>(&mut self, paths: impl IntoIterator<Item = P>) -> Vec<String> {
        let root = self.workspace.root.clone();
        let paths: Vec<PathBuf> =
            paths.into_iter().map(|path| paths::absolute(&root, path.as_ref())).collect();
        let touched = self.workspace.refresh(&mut self.db, &paths, || self.current.retire());
        if self.current.is_stale() {
            let View { host, database, .. } = *self.current.view();
            let view = View { database, ..view(&self.db, &self.workspace, host) };
            self.current = Snapshot::new(self.db.clone(), view);
        }
        touched.iter().map(|path| paths::relative(&root, path)).collect()
    }

    /// Takes many files as unsaved text at once, and gives those that differ from the disk's.
    /// Nothing may be asking an earlier snapshot.
    pub(super) fn apply(&mut self, mut edits: Edits) -> BTreeSet<PathBuf> {
        let files = &self.workspace.files;
        edits.retain(|path, contents| files.read(path) != *contents);
        let paths: BTreeSet<PathBuf> = edits.keys().cloned().collect();
        for (path, contents) in edits {
            files.set_overlay_contents(&path, contents);
        }
        self.refresh(&paths);
        paths
    }

    /// Undoes [`Host::apply`].
    pub(super) fn revert(&mut self, paths: &BTreeSet<PathBuf>) {
        paths.iter().for_each(|path| self.workspace.files.clear_overlay(path));
        self.refresh(paths);
    }

    /// The same files, with build scripts and procedural macros as the project. It has a database of
    /// its own, so that their types never count as implementors in the workspace's verdicts.
    pub(super) fn build_time_snapshot(&self) -> Snapshot {
        let Workspace { files, target, settings, .. } = &self.workspace;
        let settings = Settings { at_build_time: true, build: false, ..settings.clone() };
        let mut db = Database::new(files.clone(), self.db.jobs(), None);
        db.freeze();
        let workspace = Workspace::load(&mut db, files.clone(), target.clone(), settings);
        let view = view(&db, &workspace, self.current.view().host);
        Snapshot::new(db, view)
    }

    fn edit(&mut self, path: &Path, change: impl FnOnce(&Files, &Path)) {
        let path = paths::absolute(&self.workspace.root, path);
        // Pins the old text, which is what the present snapshot must go on seeing.
        self.db.file(&path);
        change(&self.workspace.files, &path);
        self.reload([path]);
    }

    fn new(files: Files, target: PathBuf, options: &Options, is_frozen: bool) -> Result<Host> {
        static HOSTS: AtomicU64 = AtomicU64::new(0);
        let (files, recorder) = (Arc::new(files), Recorder::default());
        let jobs = options
            .jobs
            .or_else(|| std::thread::available_parallelism().ok())
            .map_or(1, usize::from);
        let mut db =
            Database::new(files.clone(), jobs, options.record_queries.then(|| recorder.listener()));
        if is_frozen {
            db.freeze();
        }
        let language = options.language.filter(|_| files.is_file(&target));
        if let Some(language) = language {
            db.declare_language(&target, language);
        }
        let mut settings = Settings {
            features: options.features.clone(),
            all_features: options.all_features,
            no_default_features: options.no_default_features,
            tests: options.tests,
            target: options.target.clone(),
            build: options.build,
            ..Settings::default()
        };
        if files.on_disk() {
            settings.inherit_environment();
        }
        if let Some(fault) = settings.target_fault() {
            return Err(Error::InvalidArgument(fault));
        }
        let workspace = Workspace::load(&mut db, files, target, settings);
        if let Some(feature) = workspace.layout.unknown_features.first() {
            return Err(Error::InvalidArgument(format!(
                "none of the analysed packages has the feature `{feature}`; see [features] in {MANIFEST}"
            )));
        }
        let current =
            Snapshot::new(db.clone(), view(&db, &workspace, HOSTS.fetch_add(1, Ordering::Relaxed)));
        let garbage = Garbage::none(&db);
        Ok(Host { db, workspace, recorder, current, garbage, language })
    }
}

impl Snapshot {
    /// Like [`Host::load`], for code that will not be edited. It is faster and smaller, because it keeps
    /// no record of what each result depends on.
    pub fn load(path: impl AsRef<Path>, options: &Options) -> Result<Snapshot> {
        Ok(Host::from_disk(path.as_ref(), options, true)?.snapshot())
    }
}

fn view(db: &dyn Db, workspace: &Workspace, host: u64) -> View {
    View {
        host,
        database: 0,
        root: workspace.root.clone(),
        file: workspace.is_file.then(|| db.file(&workspace.target)),
        focus: workspace.layout.is_inside_package.then(|| workspace.target.clone()),
        diagnostics: workspace.layout.diagnostics.clone(),
        survey: workspace.layout.survey.clone(),
    }
}

impl fmt::Debug for Host {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Host").field("path", &self.workspace.target).finish_non_exhaustive()
    }
}
