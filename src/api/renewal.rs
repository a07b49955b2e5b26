//! When a host starts a new database.
//!
//! Salsa never frees what it has computed for a key, so the results for a replaced library or a
//! deleted file would stay for as long as the host does. Starting afresh costs one cold analysis, which
//! is little more than such changes cost anyway.

use rustc_hash::FxHashSet;

use crate::base::{Change, Crate, CrateOrigin, Database, Db};

/// Up to this many deleted files, or this share of all files if that is more, are put up with.
const ALWAYS_KEPT: usize = 16;
const FILES_PER_DELETED_FILE: usize = 10;

/// What a database has held.
pub(super) struct Garbage {
    edits_seen: u64,
    libraries: FxHashSet<Crate>,
    deleted_files: usize,
}

impl Garbage {
    pub(super) fn none(db: &Database) -> Garbage {
        Garbage { edits_seen: db.edit_log().len(), libraries: libraries(db), deleted_files: 0 }
    }

    /// Takes in the latest edits, and tells whether a new database would be much smaller.
    pub(super) fn has_piled_up(&mut self, db: &Database) -> bool {
        let log = db.edit_log();
        let Some(changes) = log.since(self.edits_seen) else { return true };
        self.edits_seen = log.len();
        let is_deletion =
            |change: &&Change| matches!(change, Change::File(file) if !file.exists(db));
        self.deleted_files += changes.iter().filter(is_deletion).count();
        if self.deleted_files > ALWAYS_KEPT.max(db.loaded_file_count() / FILES_PER_DELETED_FILE) {
            return true;
        }
        if !changes.contains(&Change::Project) {
            return false;
        }
        let before = std::mem::replace(&mut self.libraries, libraries(db));
        !before.is_subset(&self.libraries)
    }
}

/// The crates from Cargo's cache that the workspace uses. Another version or feature set is another crate.
fn libraries(db: &Database) -> FxHashSet<Crate> {
    let mut reached = FxHashSet::default();
    let mut waiting = db.project().members(db).to_vec();
    while let Some(krate) = waiting.pop() {
        if reached.insert(krate) {
            waiting
                .extend(krate.dependencies(db).iter().filter_map(|dependency| dependency.source));
        }
    }
    reached.retain(|krate| krate.origin(db) == CrateOrigin::Cached);
    reached
}
