//! A view of the code at one moment, and the door through which every query runs.

use std::any::Any;
use std::fmt;
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use parking_lot::Mutex;

use super::{Error, Result};
use crate::base::{Contents, Database, Db, File, FileDiagnostic, Language};
use crate::lang;
use crate::workspace::{Survey, paths};

/// Answers questions about the code as it was when [`Host::snapshot`](super::Host::snapshot) was called.
///
/// It is cheap to take and to clone, and can be sent to other threads. Results are computed on demand,
/// and remembered by the host. After an edit, running and later queries give [`Error::Cancelled`].
/// Holding a snapshot never blocks an edit.
#[derive(Clone)]
pub struct Snapshot {
    revision: Arc<Revision>,
}

struct Revision {
    /// Taken away by the next edit, because salsa waits for every handle to go before it writes.
    db: Mutex<Option<Database>>,
    view: View,
}

/// What loading found out besides the inputs of the database.
pub(super) struct View {
    /// Tells the snapshots of one host from another's.
    pub(super) host: u64,
    /// Counts the host's databases. Files and definitions mean nothing in another.
    pub(super) database: u64,
    pub(super) root: PathBuf,
    /// The path that was loaded, if it is one file.
    pub(super) file: Option<File>,
    /// If set, only the files at or under this path are reported.
    pub(super) focus: Option<PathBuf>,
    pub(super) diagnostics: Vec<FileDiagnostic>,
    pub(super) survey: Arc<Survey>,
}

impl Snapshot {
    /// The folder that the paths in results are relative to.
    pub fn root(&self) -> &Path {
        &self.view().root
    }

    /// Whether the host has been edited since this snapshot was taken.
    pub fn is_stale(&self) -> bool {
        self.revision.db.lock().is_none()
    }

    /// The reported files of every language, in path order.
    pub fn files(&self) -> Result<Vec<String>> {
        self.query(|db| {
            Ok(self.reported_files(db).into_iter().map(|file| self.file_name(db, file)).collect())
        })
    }

    /// The decoded text that results refer to, with `\n` for each line end. The path is absolute, or relative
    /// to [`Snapshot::root`], or a dependency's `CRATE-VERSION/src/..`.
    pub fn text(&self, path: impl AsRef<Path>) -> Result<Arc<str>> {
        let path = path.as_ref();
        let fail =
            |reason: &str| Err(Error::Path { path: path.to_owned(), reason: reason.to_owned() });
        self.query(|db| match self.named_file(db, path).contents(db) {
            Contents::Text(text) => Ok(text.clone()),
            Contents::Missing => fail("there is no such file; check the path"),
            Contents::Unreadable(reason) => fail(reason),
        })
    }

    pub(super) fn new(db: Database, view: View) -> Snapshot {
        Snapshot { revision: Arc::new(Revision { db: Mutex::new(Some(db)), view }) }
    }

    /// Makes this snapshot and its clones stale.
    pub(super) fn retire(&self) {
        self.revision.db.lock().take();
    }

    /// Runs `work` on the database. Cancellation and panics come back as errors.
    pub(super) fn query<T>(&self, work: impl FnOnce(&dyn Db) -> Result<T>) -> Result<T> {
        let db = self.revision.db.lock().clone().ok_or(Error::Cancelled)?;
        let result = panic::catch_unwind(AssertUnwindSafe(|| work(&db)));
        // A file that was first read during an edit may already hold the new text.
        if self.is_stale() {
            return Err(Error::Cancelled);
        }
        result.unwrap_or_else(|payload| Err(internal_error(&*payload)))
    }

    pub(super) fn view(&self) -> &View {
        &self.revision.view
    }

    /// The files whose functions are reported, in path order.
    pub(super) fn reported_files(&self, db: &dyn Db) -> Vec<File> {
        let mut files = lang::source_files(db);
        if let Some(focus) = &self.view().focus {
            files.retain(|file| file.path(db).starts_with(focus));
        }
        files
    }

    /// The reported Rust files. It fails if the path that was loaded is a file in another language.
    pub(super) fn reported_rust_files(&self, db: &dyn Db) -> Result<Vec<File>> {
        self.view().file.map_or(Ok(()), |file| self.require_rust(db, file))?;
        Ok(self
            .reported_files(db)
            .into_iter()
            .filter(|file| file.language(db) == Language::Rust)
            .collect())
    }

    pub(super) fn require_rust(&self, db: &dyn Db, file: File) -> Result<()> {
        match file.language(db) {
            Language::Rust => Ok(()),
            language => Err(Error::RustOnly { file: self.file_name(db, file), language }),
        }
    }

    /// The file at a path that the user gave, which must exist.
    pub(super) fn source_file(&self, db: &dyn Db, path: &Path) -> Result<File> {
        let file = db.file(&self.absolute(path));
        if file.exists(db) {
            return Ok(file);
        }
        // A name that is not UTF-8 is shown with replacement characters, and must still lead back.
        let shown = self
            .reported_files(db)
            .into_iter()
            .find(|&file| Path::new(&self.file_name(db, file)) == path);
        shown.ok_or_else(|| Error::Path {
            path: path.into(),
            reason: "there is no such file; check the path".into(),
        })
    }

    /// How results name `file`.
    pub(super) fn file_name(&self, db: &dyn Db, file: File) -> String {
        paths::relative(self.root(), file.path(db))
    }

    fn named_file(&self, db: &dyn Db, path: &Path) -> File {
        let file = db.file(&self.absolute(path));
        if file.exists(db) {
            return file;
        }
        super::folding::dependency_path(db, path).map_or(file, |path| db.file(&path))
    }

    fn absolute(&self, path: &Path) -> PathBuf {
        paths::absolute(self.root(), path)
    }
}

impl fmt::Debug for Snapshot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Snapshot")
            .field("root", &self.root())
            .field("stale", &self.is_stale())
            .finish()
    }
}

/// Runs the analysis of one function or file inside [`Snapshot::query`], so that its panic spares the
/// rest. Cancellation passes through.
pub(super) fn isolate<T>(work: impl FnOnce() -> T) -> Result<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        match payload.downcast_ref::<salsa::Cancelled>() {
            None | Some(salsa::Cancelled::PropagatedPanic) => internal_error(&*payload),
            Some(_) => panic::resume_unwind(payload),
        }
    })
}

fn internal_error(payload: &(dyn Any + Send)) -> Error {
    let message = payload
        .downcast_ref::<String>()
        .map(String::as_str)
        .or(payload.downcast_ref::<&str>().copied());
    Error::Internal(message.unwrap_or("an analysis on another thread panicked").to_owned())
}

#[cfg(test)]
mod tests {
    use std::num::NonZeroUsize;

    use crate::{Diagnostic, Error, Host, Level, Options, PurityTracker};

    const CODE: &str = "fn panics_when_lowered() {}
fn caller() { panics_when_lowered() }
fn fine() -> u8 { let unused = 1; 2 }
fn loud() { println!() }
";

    #[test]
    fn a_panic_in_one_graph_spares_the_other_functions_and_the_host() {
        for jobs in [1, 3] {
            let options = Options { jobs: NonZeroUsize::new(jobs), ..Options::default() };
            let mut host = Host::from_files([("a.rs", CODE)], &options).unwrap();
            let snapshot = host.snapshot();
            let names_it = |diagnostics: &[Diagnostic]| {
                let is_about_it =
                    |it: &Diagnostic| it.line == 1 && it.message.contains("internal error");
                assert!(diagnostics.iter().any(is_about_it), "{diagnostics:?}");
            };
            let report = snapshot.purity_report().unwrap();
            names_it(&report.diagnostics);
            assert_eq!(
                report.functions.iter().map(|it| it.certain).collect::<Vec<_>>(),
                [false, false, true, true]
            );
            assert_eq!(report.functions[3].level, Level::Impure);
            let report = snapshot.dataflow_report().unwrap();
            names_it(&report.diagnostics);
            assert!(report.functions.iter().any(|it| it.dead_stores.len() == 1));
            let report = snapshot.check().unwrap();
            names_it(&report.diagnostics);
            assert_eq!(report.findings.len(), 1);
            names_it(&snapshot.almost_pure().unwrap().diagnostics);
            names_it(&snapshot.state_machines().unwrap().diagnostics);
            let function = snapshot.find_function("panics_when_lowered").unwrap();
            assert!(matches!(snapshot.cfg(&function), Err(Error::Internal(_))));

            let mut tracker = PurityTracker::new(&snapshot).unwrap();
            host.set_text("a.rs", &CODE.replace("panics_when_lowered", "healed"));
            let update = tracker.update(&host.snapshot()).unwrap();
            assert_eq!((update.changed.len(), update.diagnostics), (3, Vec::new()));
            assert!(host.snapshot().purity_report().unwrap().functions.iter().all(|it| it.certain));
        }
    }
}
