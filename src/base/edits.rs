//! The log of writes to the inputs, which is an input itself.
//!
//! A query that keeps its last result reads the log to learn which inputs to look at again. Reading
//! all of them would cost as much as the workspace is large.

use super::File;

/// A reader that falls further behind than this starts afresh.
const MAX_REMEMBERED: usize = 1024;

#[salsa::input]
pub(super) struct Edits {
    pub(super) log: EditLog,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Change {
    /// Its text has changed, or it has appeared or vanished.
    File(File),
    Project,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct EditLog {
    forgotten: u64,
    recent: Vec<Change>,
}

impl EditLog {
    /// How many writes there have been.
    pub(crate) fn len(&self) -> u64 {
        self.forgotten + self.recent.len() as u64
    }

    /// The writes after the first `seen`, if they are all remembered.
    pub(crate) fn since(&self, seen: u64) -> Option<&[Change]> {
        self.recent.get(usize::try_from(seen.checked_sub(self.forgotten)?).ok()?..)
    }

    pub(super) fn extended(&self, change: Change) -> EditLog {
        let dropped = usize::from(self.recent.len() == MAX_REMEMBERED);
        let recent = self.recent[dropped..].iter().copied().chain([change]).collect();
        EditLog { forgotten: self.forgotten + dropped as u64, recent }
    }
}
