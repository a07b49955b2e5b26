//! Deciding what a path stands for: which packages, and which files outside any.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::cargo::{self, Manifests, PackageInfo};
use super::walk::{MANIFEST, walk};
use super::{Survey, Workspace, config_scope};
use crate::base::{Db, File, FileDiagnostic, Language, ProjectData, in_background, parallel_map};
use crate::lang;

/// What the loaded path stands for, as the files are now.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Layout {
    pub(super) project: ProjectData,
    /// The source files and manifests under the path, in path order.
    pub(super) found: Vec<PathBuf>,
    /// If the path lies inside a package, its Rust files. They are read as loose files if no target reaches any.
    pub(super) maybe_loose: Vec<PathBuf>,
    /// Whether the path lies inside a package, so that only the files under it are reported.
    pub(crate) is_inside_package: bool,
    pub(crate) diagnostics: Vec<FileDiagnostic>,
    /// All direct and indirect dependencies.
    pub(crate) packages: Vec<PackageInfo>,
    pub(crate) unknown_features: Vec<String>,
    pub(crate) survey: Arc<Survey>,
}

impl Workspace {
    /// With `prefetch`, another thread parses the packages' files while their dependencies are resolved.
    pub(super) fn discover(&mut self, db: &dyn Db, prefetch: bool) -> Layout {
        let _span = tracing::debug_span!("discover").entered();
        self.files.forget_probes();
        let target = self.target.as_path();
        let found = if self.is_file { vec![target.to_owned()] } else { walk(&self.files, target) };
        let language = |path: &Path| {
            if self.is_file { Some(db.file(path).language(db)) } else { Language::from_path(path) }
        };
        let in_language = |is_rust| {
            let wanted = found
                .iter()
                .filter(|path| language(path).is_some_and(|it| (it == Language::Rust) == is_rust));
            wanted.cloned().collect::<Vec<PathBuf>>()
        };
        let (mut rust_files, other_files) = (in_language(true), in_language(false));
        let mut layout = Layout::default();
        layout.project.other_files = load_all(db, &other_files);
        if self.is_file && rust_files.is_empty() {
            return Layout { found, ..layout };
        }

        let manifests = Manifests::new(db, &self.files);
        let (mut packages, mut claimed) = (BTreeSet::new(), BTreeSet::new());
        let nested =
            found.iter().filter(|path| path.ends_with(MANIFEST)).filter_map(|path| path.parent());
        // An ignore file cannot hide the manifest of the folder that was asked for.
        for folder in nested.chain((!self.is_file).then_some(target)).collect::<BTreeSet<_>>() {
            if !folder.ancestors().any(|above| claimed.contains(above)) {
                let here = manifests.packages_at(folder);
                claimed.extend((!here.is_empty()).then_some(folder));
                packages.extend(here);
                layout.diagnostics.extend(manifests.diagnostic(folder));
            }
        }
        let _prefetch = prefetch.then(|| Prefetch::start(db, &rust_files, &packages));
        rust_files.retain(|file| !file.ancestors().any(|above| claimed.contains(above)));
        let around = (!rust_files.is_empty())
            .then(|| self.root.ancestors().find(|above| manifests.exists(above)));
        if let Some(around) = around.flatten().filter(|folder| manifests.is_package(folder)) {
            packages.insert(around.to_owned());
            layout.is_inside_package = true;
            layout.maybe_loose = rust_files;
        } else {
            layout.project.loose_rust_files = load_all(db, &rust_files);
        }

        let loaded = cargo::load(&manifests, &packages, &self.root, &self.settings, &mut self.runs);
        layout.project.members = [loaded.libraries, loaded.programs].concat();
        layout.packages = loaded.packages;
        layout.diagnostics.extend(loaded.diagnostics);
        layout
            .diagnostics
            .sort_by_key(|found| (found.file.path(db), found.line, found.message.clone()));
        layout.diagnostics.dedup();
        layout.unknown_features = loaded.unknown_features;
        layout.project.loose_cfg = cargo::loose_cfg(&self.settings).unwrap_or_default();
        config_scope::configure(db, &self.root, &found, &mut layout);
        super::model_files::add(db, &self.files, &mut layout);
        Layout { found, ..layout }
    }
}

pub(super) fn load_all(db: &dyn Db, paths: &[PathBuf]) -> Vec<File> {
    parallel_map(db, paths, |db, path| db.file(path))
}

/// A thread that parses files until this is dropped.
struct Prefetch(Arc<AtomicBool>);

impl Prefetch {
    fn start(db: &dyn Db, rust_files: &[PathBuf], packages: &BTreeSet<PathBuf>) -> Prefetch {
        let is_in_src = |file: &&PathBuf| {
            file.ancestors().any(|above| {
                above.ends_with("src") && above.parent().is_some_and(|it| packages.contains(it))
            })
        };
        let paths: Vec<PathBuf> = rust_files.iter().filter(is_in_src).cloned().collect();
        let is_over = Arc::new(AtomicBool::new(false));
        if !paths.is_empty() {
            let is_over = is_over.clone();
            in_background(db, move |db| {
                for path in paths.iter().take_while(|_| !is_over.load(Ordering::Relaxed)) {
                    lang::rust::prefetch(db, db.file(path));
                }
            });
        }
        Prefetch(is_over)
    }
}

impl Drop for Prefetch {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}
