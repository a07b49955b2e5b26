//! A bound on the results that list something for each block or each use.
//!
//! The solver's states share their structure, so they stay small. Written out, they grow with the number of
//! blocks times the number of variables.

const MOST_ENTRIES: usize = 1_000_000;

/// Counts the entries of one function's listing.
#[derive(Default)]
pub(crate) struct Listing {
    entries: usize,
    is_truncated: bool,
}

impl Listing {
    /// Whether the next part may be listed. A part is listed whole or not at all.
    pub(crate) fn has_room(&mut self) -> bool {
        self.is_truncated = self.entries >= MOST_ENTRIES;
        !self.is_truncated
    }

    pub(crate) fn add(&mut self, entries: usize) {
        self.entries += entries;
    }

    pub(crate) fn is_truncated(&self) -> bool {
        self.is_truncated
    }
}
