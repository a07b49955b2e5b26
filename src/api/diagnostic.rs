//! Trouble with one file, which never stops the others.

use serde::{Deserialize, Serialize};

use super::{Function, Result, Snapshot};
use crate::base::{Db, File, FileDiagnostic, parallel_map};
use crate::ir::Gap;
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

    /// The code in one function that its graph does not hold, in line order. The analyses assume the worst of it.
    pub fn gaps(&self, function: &Function) -> Result<Vec<Diagnostic>> {
        self.query(|db| {
            let def = self.resolve(db, function)?.def;
            let (gaps, map) = (&lang::cfg(db, def).gaps, lang::source_map(db, def));
            let describe = |gap: &Gap| Diagnostic {
                file: function.file.clone(),
                line: map.line(gap.pos),
                message: format!("not analysed: {}", gap.what),
            };
            let mut all: Vec<_> = gaps.iter().map(describe).collect();
            all.sort();
            all.dedup();
            Ok(all)
        })
    }

    /// The diagnostics of loading and of `files`, with `more`, sorted.
    pub(super) fn diagnostics_of(
        &self,
        db: &dyn Db,
        files: &[File],
        more: Vec<Diagnostic>,
    ) -> Vec<Diagnostic> {
        let of_files = parallel_map(db, files, |db, &file| {
            let found = super::snapshot::isolate(|| lang::diagnostics(db, file));
            found.unwrap_or_else(|error| {
                vec![FileDiagnostic { file, line: 1, message: error.to_string() }]
            })
        });
        let mut all = more;
        let of_models = lang::rust::overlays::model_diagnostics(db, db.project());
        let of_project = self.view().diagnostics.iter().chain(of_models);
        all.extend(of_files.iter().flatten().chain(of_project).map(|found| Diagnostic {
            file: self.file_name(db, found.file),
            line: found.line,
            message: found.message.clone(),
        }));
        all.sort();
        all.dedup();
        all
    }
}
