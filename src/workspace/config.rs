//! The part of `purelens.toml` that changes verdicts.

use std::path::Path;

use crate::base::{Db, File};

pub(super) const CONFIG: &str = "purelens.toml";

/// The nearest `purelens.toml` in `root` or above it. A change to it, or a nearer one, reloads the project.
pub(crate) fn config_file(db: &dyn Db, root: &Path) -> Option<File> {
    root.ancestors().map(|folder| db.file(&folder.join(CONFIG))).find(|file| file.exists(db))
}

/// The `[assume]` table, read on every load and reload.
pub(super) fn assumptions(db: &dyn Db, root: &Path) -> Vec<(String, Vec<String>)> {
    let table = config_file(db, root).and_then(|file| file.contents(db).text().parse::<toml::Table>().ok());
    let entries = table.iter().filter_map(|table| table.get("assume")?.as_table()).flatten();
    entries.filter(|(_, value)| value.as_str() == Some("pure")).map(|(path, _)| (path.clone(), Vec::new())).collect()
}
