//! Finding the user's own models of libraries.

use std::env;
use std::path::Path;

use super::{Files, Layout, paths};
use crate::base::{Db, FileDiagnostic};

const VARIABLE: &str = "PURELENS_MODELS";

/// Adds the `.toml` files of the folder that the environment names.
pub(super) fn add(db: &dyn Db, files: &Files, layout: &mut Layout) {
    let named = env::var_os(VARIABLE).filter(|folder| files.on_disk() && !folder.is_empty());
    let Some(folder) = named else { return };
    let folder = paths::absolute(&env::current_dir().unwrap_or_default(), Path::new(&folder));
    let mut found = files.children(&folder);
    found.retain(|path| path.extension().is_some_and(|ending| ending == "toml"));
    if found.is_empty() {
        layout.diagnostics.push(FileDiagnostic {
            file: db.file(&folder),
            line: 1,
            message: format!("no .toml file is here; set {VARIABLE} to a folder of library models"),
        });
    }
    layout.project.model_files = found.iter().map(|path| db.file(path)).collect();
}
