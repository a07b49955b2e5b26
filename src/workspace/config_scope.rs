//! Which `purelens.toml` files govern which code.
//!
//! A file governs its folder and all below it, so a member of a workspace is under both its own and
//! the workspace's. That must not depend on which of the two is being checked.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::{CONFIG, Layout, MANIFEST, read_config};
use crate::advice::findings::Policy;
use crate::base::{Db, File, FileDiagnostic, Language};

/// What lies under the loaded path, whether or not a crate reaches it. A contract may hide there.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Survey {
    pub(crate) rust_files: Vec<PathBuf>,
    /// Every `purelens.toml` that governs the root or a source file under it.
    pub(crate) configs: Vec<File>,
    /// Those of `configs` that govern the root or a whole crate. Only their assumptions count.
    pub(crate) assuming: Vec<File>,
}

/// Fills in the survey, the assumptions, and the mistakes that every command warns of.
pub(super) fn configure(db: &dyn Db, root: &Path, found: &[PathBuf], layout: &mut Layout) {
    let project = &mut layout.project;
    let crate_roots = (project.members.iter().map(|krate| krate.root(db)))
        .chain(project.loose_rust_files.iter().map(|file| file.path(db)));
    let scopes = Scopes::new(root, false);
    let assuming = governing(db, root, crate_roots.filter(|path| !scopes.excludes(db, path)));
    for &file in &assuming {
        let config = read_config(db, file);
        project.assumptions.extend(config.assumptions.iter().cloned());
        layout.diagnostics.extend(config.mistakes.iter().map(|mistake| FileDiagnostic {
            file,
            line: mistake.line,
            message: mistake.message.clone(),
        }));
    }
    let is_rust = |path: &&PathBuf| Language::from_path(path) == Some(Language::Rust);
    layout.survey = Arc::new(Survey {
        rust_files: found.iter().filter(is_rust).cloned().collect(),
        configs: governing(db, root, found.iter().map(PathBuf::as_path)),
        assuming,
    });
}

/// The files that govern the root or any of `paths`, the root's first.
fn governing<'p>(db: &dyn Db, root: &Path, paths: impl Iterator<Item = &'p Path>) -> Vec<File> {
    let mut all = config_files(db, root, root);
    for folder in paths.filter_map(Path::parent).collect::<BTreeSet<_>>() {
        for file in config_files(db, root, folder) {
            if !all.contains(&file) {
                all.push(file);
            }
        }
    }
    all
}

/// The files that govern `folder`, outermost first: each one from there up to `root`, the nearest at
/// or above `root`, and beyond that only one beside a workspace's manifest.
pub(crate) fn config_files(db: &dyn Db, root: &Path, folder: &Path) -> Vec<File> {
    let in_folder = |folder: &Path| Some(db.file(&folder.join(CONFIG))).filter(|it| it.exists(db));
    let below_root = folder.ancestors().take_while(|it| it.starts_with(root) && *it != root);
    let mut files: Vec<File> = below_root.filter_map(in_folder).collect();
    let mut is_nearest = true;
    for folder in root.ancestors() {
        let file = in_folder(folder);
        let is_top = is_workspace(db, folder);
        files.extend(file.filter(|_| is_nearest || is_top));
        is_nearest &= file.is_none();
        if is_top && !is_nearest {
            break;
        }
    }
    files.reverse();
    files
}

fn is_workspace(db: &dyn Db, folder: &Path) -> bool {
    let manifest = db.file(&folder.join(MANIFEST)).contents(db).text();
    manifest.lines().any(|line| line.trim_start().starts_with("[workspace"))
}

/// What governs one folder.
pub(crate) struct Scope {
    /// Outermost first.
    pub(crate) files: Vec<File>,
    pub(crate) policy: Policy,
}

/// The scope of each folder that is asked about, for the length of one check.
pub(crate) struct Scopes<'r> {
    root: &'r Path,
    is_strict: bool,
    by_folder: Mutex<FxHashMap<PathBuf, Arc<Scope>>>,
}

impl<'r> Scopes<'r> {
    /// `is_strict` turns `strict` on, whatever the files say.
    pub(crate) fn new(root: &'r Path, is_strict: bool) -> Scopes<'r> {
        Scopes { root, is_strict, by_folder: Mutex::default() }
    }

    /// The scope of the file at `path`.
    pub(crate) fn of(&self, db: &dyn Db, path: &Path) -> Arc<Scope> {
        let folder = path.parent().unwrap_or(path);
        if let Some(known) = self.by_folder.lock().get(folder) {
            return known.clone();
        }
        let files = config_files(db, self.root, folder);
        let mut policy = Policy { is_strict: self.is_strict, ..Policy::default() };
        for &file in &files {
            policy.refine(&read_config(db, file).policy);
        }
        let scope = Arc::new(Scope { files, policy });
        self.by_folder.lock().insert(folder.to_owned(), scope.clone());
        scope
    }

    /// Whether `check` leaves the file at `path` out.
    pub(crate) fn excludes(&self, db: &dyn Db, path: &Path) -> bool {
        self.of(db, path).files.iter().any(|&file| {
            let config = read_config(db, file);
            // A package that is excluded from the check of its surroundings can have one of its own.
            let is_checked_apart = || {
                !file.path(db).starts_with(self.root)
                    && config.excludes(self.root, true)
                    && db.file(&self.root.join(MANIFEST)).exists(db)
            };
            config.excludes(path, false) && !is_checked_apart()
        })
    }
}
