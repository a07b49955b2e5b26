//! How chains and flows show the code of dependencies.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use crate::base::{Crate, CrateOrigin, Db, Def};
use crate::workspace::paths;

/// What becomes of the steps that lie inside a dependency.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DependencySteps {
    /// They are left out, and counted.
    Folded,
    /// They stay, with their files named `CRATE-VERSION/src/..`.
    Shown,
}

/// `CRATE-VERSION`, and the folder of that package.
fn package(db: &dyn Db, krate: Crate) -> Option<(String, &'static Path)> {
    let build = krate.build(db);
    let id = build.package.as_ref().filter(|_| krate.origin(db) != CrateOrigin::Member)?;
    let (_, folder) = build.env.iter().find(|(key, _)| key.as_str() == "CARGO_MANIFEST_DIR")?;
    Some((format!("{}-{}", id.name, id.version), Path::new(folder.as_str())))
}

/// The file of a dependency's function, as `CRATE-VERSION/src/..`. `None` for any other function.
pub(super) fn dependency_file(db: &dyn Db, function: Def) -> Option<String> {
    let (name, folder) = package(db, function.krate(db)?)?;
    Some(format!("{name}/{}", paths::relative(folder, function.file(db).path(db))))
}

/// The path that a name from [`dependency_file`] stands for.
pub(super) fn dependency_path(db: &dyn Db, name: &Path) -> Option<PathBuf> {
    let mut waiting = db.project().members(db).to_vec();
    let mut seen = FxHashSet::default();
    while let Some(krate) = waiting.pop() {
        if let Some((package, folder)) = package(db, krate)
            && let Ok(inside) = name.strip_prefix(package)
        {
            return Some(paths::absolute(folder, inside));
        }
        let sources = krate.dependencies(db).iter().filter_map(|dependency| dependency.source);
        waiting.extend(sources.filter(|&source| seen.insert(source)));
    }
    None
}
