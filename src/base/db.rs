//! The salsa database, and the one door through which files enter it.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use dashmap::DashMap;
use parking_lot::Mutex;
use rustc_hash::FxBuildHasher;
use salsa::{Durability, Setter};

use super::crates::Crates;
use super::edits::{Change, EditLog, Edits};
use super::file::Parsed;
use super::work::SolverWork;
use super::{Contents, File, Language, Project, ProjectData};

#[salsa::db]
pub(crate) trait Db: salsa::Database {
    fn project(&self) -> Project;

    fn crates(&self) -> &Mutex<Crates>;

    /// The file at `path`, read on first use.
    fn file(&self, path: &Path) -> File;

    /// A file that never changes, so that nothing which reads it is ever revalidated. Without
    /// `embedded` text it is read on first use.
    fn fixed_file(&self, path: &Path, embedded: Option<&str>) -> File;

    fn source(&self) -> &dyn FileSource;

    /// Whether no file will ever be edited, so that nothing need be kept for telling what an edit changes.
    fn is_frozen(&self) -> bool;

    /// How many threads a whole-project question may use.
    fn jobs(&self) -> usize;

    /// Another handle to this database, for another thread.
    fn fork(&self) -> Database;

    /// Every write to an input so far. A query that reads it runs again after any of them.
    fn edit_log(&self) -> &EditLog;

    fn solver_work(&self) -> &SolverWork;
}

/// Where the text of a file comes from when a query first asks for it.
pub(crate) trait FileSource: Send + Sync {
    fn read(&self, path: &Path) -> Contents;

    fn has(&self, path: &Path) -> bool {
        self.read(path) != Contents::Missing
    }

    /// Whether a library's file at `path` can be replaced in place, as a vendored one can.
    fn may_change(&self, _path: &Path) -> bool {
        false
    }
}

#[salsa::db]
#[derive(Clone)]
pub(crate) struct Database {
    storage: salsa::Storage<Self>,
    shared: Arc<Shared>,
}

struct Shared {
    source: Arc<dyn FileSource>,
    files: DashMap<PathBuf, File, FxBuildHasher>,
    fixed_files: DashMap<PathBuf, File, FxBuildHasher>,
    project: OnceLock<Project>,
    crates: Mutex<Crates>,
    jobs: usize,
    is_frozen: AtomicBool,
    edits: OnceLock<Edits>,
    solver_work: SolverWork,
}

type EventListener = Box<dyn Fn(salsa::Event) + Send + Sync>;

impl Database {
    /// A database with an empty project. A `listener` slows every query a little.
    pub(crate) fn new(
        source: Arc<dyn FileSource>,
        jobs: usize,
        listener: Option<EventListener>,
    ) -> Database {
        let shared = Shared {
            source,
            files: DashMap::default(),
            fixed_files: DashMap::default(),
            project: OnceLock::new(),
            crates: Mutex::default(),
            jobs,
            is_frozen: AtomicBool::new(false),
            edits: OnceLock::new(),
            solver_work: SolverWork::default(),
        };
        Database { storage: salsa::Storage::new(listener), shared: Arc::new(shared) }
    }

    /// Promises that [`Database::set_contents`] will not be called. Call it before anything asks for a file.
    pub(crate) fn freeze(&self) {
        self.shared.is_frozen.store(true, Ordering::Relaxed);
    }

    /// The file at `path`, if anything has asked for it yet.
    pub(crate) fn loaded_file(&self, path: &Path) -> Option<File> {
        self.shared.files.get(path).map(|file| *file)
    }

    pub(crate) fn loaded_file_count(&self) -> usize {
        self.shared.files.len()
    }

    /// Every file that may change and has been asked for, missing ones included, in no order.
    pub(crate) fn loaded_files(&self) -> Vec<File> {
        self.shared.files.iter().map(|file| *file).collect()
    }

    /// Replaces a file's contents, and tells whether they differed. If so, running queries are
    /// cancelled, and the call waits until every other handle has been dropped.
    pub(crate) fn set_contents(&mut self, file: File, contents: Contents) -> bool {
        if *file.contents(self) == contents {
            return false;
        }
        let exists = contents != Contents::Missing;
        self.set_bodies(file, contents);
        self.redeclare(file, None);
        if file.exists(self) != exists {
            file.set_exists(self).to(exists);
        }
        true
    }

    /// Replaces a file's text. Unless it declares the same as before, [`Database::redeclare`] must follow.
    pub(crate) fn set_bodies(&mut self, file: File, contents: Contents) {
        file.set_stored(self).to(Some(contents));
        self.note_change(Change::File(file));
    }

    /// Makes a file's present text the one that its declarations are read from.
    pub(crate) fn redeclare(&mut self, file: File, parsed: Option<Parsed>) {
        if file.declaring(self).is_some() {
            let contents = file.stored(self).clone();
            file.set_declaring(self).to(contents);
            file.set_parsed(self).to(parsed);
        }
    }

    /// Whether the project must be set again for the sake of its crates, though it names the same ones.
    pub(crate) fn has_outdated_crates(&self) -> bool {
        self.crates().lock().are_outdated(self)
    }

    /// Writes the fields that differ. Before any query has read the project, this starts no new revision.
    pub(crate) fn set_project(&mut self, data: ProjectData) {
        if Crates::publish(self) {
            self.note_change(Change::Project);
        }
        let project = *self.shared.project.get_or_init(|| self.new_project(data.clone()));
        macro_rules! update {
            ($($field:ident $setter:ident),*) => {$(
                if project.$field(self) != data.$field {
                    project.$setter(self).to(data.$field);
                    self.note_change(Change::Project);
                }
            )*};
        }
        update!(
            members set_members,
            loose_rust_files set_loose_rust_files,
            other_files set_other_files,
            loose_cfg set_loose_cfg,
            assumptions set_assumptions,
            model_files set_model_files
        );
    }

    /// Reads `path` as `language`, whatever its ending. Call it before anything asks for the file.
    pub(crate) fn declare_language(&self, path: &Path, language: Language) {
        let file =
            self.new_file(path, Some(language), Some(self.source().read(path)), Durability::LOW);
        self.shared.files.insert(path.to_owned(), file);
    }

    /// Must follow every write to the [`Project`], and to a file's language.
    pub(crate) fn note_change(&mut self, change: Change) {
        if self.is_frozen() {
            return;
        }
        let edits = self.edits();
        let log = edits.log(self).extended(change);
        edits.set_log(self).to(log);
    }

    fn edits(&self) -> Edits {
        let durability = if self.is_frozen() { Durability::NEVER_CHANGE } else { Durability::LOW };
        let new = || Edits::builder(EditLog::default()).durability(durability).new(self);
        *self.shared.edits.get_or_init(new)
    }

    fn new_project(&self, data: ProjectData) -> Project {
        Project::builder(
            data.members,
            data.loose_rust_files,
            data.other_files,
            data.loose_cfg,
            data.assumptions,
            data.model_files,
        )
        .durability(Durability::MEDIUM)
        .new(self)
    }

    fn new_file(
        &self,
        path: &Path,
        language: Option<Language>,
        contents: Option<Contents>,
        durability: Durability,
    ) -> File {
        let language = language.or(Language::from_path(path)).unwrap_or(Language::Rust);
        let exists = contents
            .as_ref()
            .map_or_else(|| self.source().has(path), |it| *it != Contents::Missing);
        let is_fixed = durability == Durability::NEVER_CHANGE;
        let durability = if self.is_frozen() { Durability::NEVER_CHANGE } else { durability };
        let declaring = contents.clone().filter(|_| language == Language::Rust);
        File::builder(path.to_owned(), language, contents, declaring, None, is_fixed, exists)
            .durability(durability)
            .parsed_durability(durability.max(Durability::MEDIUM))
            .declaring_durability(durability.max(Durability::MEDIUM))
            .path_durability(Durability::NEVER_CHANGE)
            .is_fixed_durability(Durability::NEVER_CHANGE)
            .language_durability(durability.max(Durability::MEDIUM))
            .exists_durability(durability.max(Durability::MEDIUM))
            .new(self)
    }
}

#[salsa::db]
impl salsa::Database for Database {}

#[salsa::db]
impl Db for Database {
    fn project(&self) -> Project {
        *self.shared.project.get_or_init(|| self.new_project(ProjectData::default()))
    }

    fn crates(&self) -> &Mutex<Crates> {
        &self.shared.crates
    }

    fn file(&self, path: &Path) -> File {
        self.loaded_file(path).unwrap_or_else(|| {
            let entry = self.shared.files.entry(path.to_owned());
            let is_kept = !self.is_frozen() || Language::from_path(path) != Some(Language::Rust);
            *entry.or_insert_with(|| {
                self.new_file(
                    path,
                    None,
                    is_kept.then(|| self.source().read(path)),
                    Durability::LOW,
                )
            })
        })
    }

    fn fixed_file(&self, path: &Path, embedded: Option<&str>) -> File {
        if embedded.is_none() && !self.is_frozen() && self.source().may_change(path) {
            return self.file(path);
        }
        *self.shared.fixed_files.entry(path.to_owned()).or_insert_with(|| {
            let contents = embedded.map(|text| Contents::Text(text.into()));
            self.new_file(path, None, contents, Durability::NEVER_CHANGE)
        })
    }

    fn source(&self) -> &dyn FileSource {
        &*self.shared.source
    }

    fn is_frozen(&self) -> bool {
        self.shared.is_frozen.load(Ordering::Relaxed)
    }

    fn jobs(&self) -> usize {
        self.shared.jobs
    }

    fn fork(&self) -> Database {
        self.clone()
    }

    fn edit_log(&self) -> &EditLog {
        self.edits().log(self)
    }

    fn solver_work(&self) -> &SolverWork {
        &self.shared.solver_work
    }
}
