//! The owner of the database: it loads code, takes edits and hands out snapshots.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::snapshot::View;
use super::{Error, Options, Result, Snapshot};
use crate::base::{Database, Db, FileSource, Language};
use crate::workspace::{self, Files, paths};

/// Holds the code and all that has been computed from it.
pub struct Host {
    db: Database,
    files: Arc<Files>,
    target: PathBuf,
    view: Arc<View>,
    current: Snapshot,
}

impl Host {
    /// Loads a Cargo workspace, a package, a plain folder or one file.
    pub fn load(path: impl AsRef<Path>, options: &Options) -> Result<Host> {
        let path = path.as_ref();
        let fail = |reason: String| Error::Path { path: path.to_owned(), reason };
        let target = path.canonicalize().map_err(|error| fail(format!("{error}; check the path")))?;
        let is_file = !target.is_dir();
        if is_file && options.language.or(Language::from_path(&target)).is_none() {
            return Err(fail("cannot tell the language from the ending".into()));
        }
        Ok(Host::new(Files::new(true), target, is_file, options))
    }

    /// Takes files from memory, as pairs of a relative path and a text, and never reads the disk.
    pub fn from_files<P: AsRef<Path>, T: AsRef<str>>(
        files: impl IntoIterator<Item = (P, T)>,
        options: &Options,
    ) -> Result<Host> {
        let (root, memory) = (PathBuf::from("/memory"), Files::new(false));
        for (path, text) in files {
            memory.set_overlay(&paths::normalize(&root.join(path)), Some(text.as_ref()));
        }
        Ok(Host::new(memory, root, false, options))
    }

    /// The code as it is now.
    pub fn snapshot(&self) -> Snapshot {
        self.current.clone()
    }

    /// Gives a file, new or not, this text in place of what the disk holds.
    pub fn set_text(&mut self, path: impl AsRef<Path>, text: &str) {
        self.edit(path.as_ref(), Some(text));
    }

    /// Treats a file as deleted. The disk is not touched.
    pub fn remove_file(&mut self, path: impl AsRef<Path>) {
        self.edit(path.as_ref(), None);
    }

    fn edit(&mut self, path: &Path, text: Option<&str>) {
        let path = paths::normalize(&self.view.root.join(path));
        self.current.retire();
        self.files.set_overlay(&path, text);
        let file = self.db.file(&path);
        self.db.set_contents(file, self.files.read(&path));
        self.db.set_project(workspace::discover(&self.db, &self.files, &self.target));
        self.current = Snapshot::new(self.db.clone(), self.view.clone());
    }

    fn new(files: Files, target: PathBuf, is_file: bool, options: &Options) -> Host {
        let files = Arc::new(files);
        let jobs = options.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, usize::from);
        let mut db = Database::new(files.clone(), jobs, None);
        if let Some(language) = options.language.filter(|_| is_file) {
            db.declare_language(&target, language);
        }
        db.set_project(workspace::discover(&db, &files, &target));
        let root = target.parent().filter(|_| is_file).unwrap_or(&target).to_owned();
        let view = Arc::new(View { root, file: is_file.then(|| db.file(&target)), ..View::default() });
        Host { current: Snapshot::new(db.clone(), view.clone()), db, files, target, view }
    }
}

impl fmt::Debug for Host {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Host").field("root", &self.view.root).finish_non_exhaustive()
    }
}
