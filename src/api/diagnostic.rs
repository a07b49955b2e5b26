//! Trouble with one file, which never stops the others.

use serde::{Deserialize, Serialize};

use super::{Result, Snapshot};
use crate::base::{Db, File, FileDiagnostic, parallel_map};
use crate::lang;

/// A reason why some of the code was not analysed, or was analysed with less context.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Relative to [`Snapshot::root`], with `/`.
    pub file: String,
    /// Starts at 1.
    pub line: u32,
    /// The cause and the next step.
    pub message: String,
}

impl Snapshot {
    /// What went wrong in loading the project and in reading the reported files, in file and line order.
    pub fn diagnostics(&self) -> Result<Vec<Diagnostic>> {
        self.query(|db| Ok(self.diagnostics_of(db, &self.reported_files(db), Vec::new())))
    }

    /// The diagnostics of loading and of `files`, with `more`, sorted.
    pub(super) fn diagnostics_of(&self, db: &dyn Db, files: &[File], more: Vec<Diagnostic>) -> Vec<Diagnostic> {
        let of_files = parallel_map(db, files, |db, &file| {
            let found = super::snapshot::isolate(|| lang::diagnostics(db, file));
            found.unwrap_or_else(|error| vec![FileDiagnostic { file, line: 1, message: error.to_string() }])
        });
        let mut all = more;
        all.extend(of_files.iter().flatten().chain(&self.view().diagnostics).map(|found| Diagnostic {
            file: self.file_name(db, found.file),
            line: found.line,
            message: found.message.clone(),
        }));
        all.sort();
        all.dedup();
        all
    }
}
