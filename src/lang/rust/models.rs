//! The embedded models of std and of common crates. Their stubs are data, in `models/rust/`, and
//! `docs/models.md` gives the format.

use std::path::{Path, PathBuf};

use semver::VersionReq;

use crate::base::{BuildInfo, Crate, CrateOrigin, Db, Edition, File, Symbol, sym};

/// Each stub's path, starting with its crate's name, and its text.
const STUBS: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/stubs.rs"));

/// What the build scripts of some packages always write, by package and file.
const GENERATED: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/generated.rs"));

/// Stands for a folder in the paths of stubs. No real absolute path starts with it.
const FOLDER: &str = "<model>";

/// The model of the library with this name, if there is one.
pub(super) fn model_crate(db: &dyn Db, library: Symbol) -> Option<Crate> {
    let name = if matches!(library, sym::core | sym::alloc) { sym::std } else { library };
    let is_root = |path: &str| path.strip_prefix(name.as_str()) == Some("/lib.rs");
    let (path, _) = STUBS.iter().find(|(path, _)| is_root(path))?;
    let root: PathBuf = [FOLDER, path].iter().collect();
    let build = BuildInfo::default();
    Some(Crate::new(db, name, root, Edition::E2021, CrateOrigin::Model, vec![], vec![], build))
}

/// The versions of this package that stubs describe, as the root stub states them.
pub(crate) fn stub_versions(package: &str) -> Option<VersionReq> {
    let (_, text) = STUBS.iter().find(|(path, _)| path.strip_prefix(package) == Some("/lib.rs"))?;
    text.lines().find_map(|line| line.strip_prefix("//! Versions: "))?.parse().ok()
}

/// `name` is how the package's `include!` ends: with a file such as `/consts.rs`, or with a variable
/// such as `TYPENUM_BUILD_CONSTS` that holds its path.
pub(super) fn generated_file(db: &dyn Db, package: Symbol, name: &str) -> Option<File> {
    let stem = name.trim_end_matches(".rs").rsplit(['/', '_']).next()?.to_lowercase();
    let wanted = format!("{package}/{stem}.rs");
    let (path, text) = GENERATED.iter().find(|(path, _)| *path == wanted)?;
    Some(db.fixed_file(&Path::new(FOLDER).join(path), Some(text)))
}

pub(super) fn stub_file(db: &dyn Db, path: &Path) -> Option<File> {
    let relative = path.strip_prefix(FOLDER).ok()?.to_str()?.replace('\\', "/");
    let (_, text) = STUBS.iter().find(|(name, _)| *name == relative)?;
    Some(db.fixed_file(path, Some(text)))
}
