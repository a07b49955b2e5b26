//! The lattice of hazards: the nearest cause of each mark.

use crate::base::Symbol;
use crate::ir::hazard::{Mark, Marks};
use crate::lang::link::hazards::Filter;

/// A call of a function that somebody wrote is longer than any likely run of synthetic code.
const VISIBLE_CALL: u32 = 1 << 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Nearest {
    pub(super) distance: u32,
    pub(super) cause: Symbol,
}

impl Nearest {
    /// The same, as a caller sees it.
    #[must_use]
    pub(super) fn behind_call(self, is_visible: bool) -> Nearest {
        let length = if is_visible { VISIBLE_CALL } else { 1 };
        Nearest { distance: self.distance.saturating_add(length), ..self }
    }

    /// Names settle a tie, so that the result does not depend on the order of work.
    pub(super) fn nearer(a: Option<Nearest>, b: Option<Nearest>) -> Option<Nearest> {
        match (a, b) {
            (Some(a), Some(b)) if a.distance == b.distance && a.cause != b.cause => {
                Some(if a.cause.as_str() < b.cause.as_str() { a } else { b })
            }
            _ => a.into_iter().chain(b).min_by_key(|it| it.distance),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Hazards([Option<Nearest>; Mark::ALL.len()]);

impl Hazards {
    pub(super) fn get(&self, mark: Mark) -> Option<Nearest> {
        self.0[mark as usize]
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (Mark, Nearest)> + '_ {
        Mark::ALL.into_iter().filter_map(|mark| Some((mark, self.get(mark)?)))
    }

    pub(super) fn add(&mut self, mark: Mark, nearest: Nearest) {
        self.0[mark as usize] = Nearest::nearer(self.get(mark), Some(nearest));
    }
}

/// What a callee's mark is to its caller. Only a caller that somebody wrote can prove a check, and
/// those above it cannot any more.
pub(super) fn carried(mark: Mark, filter: Filter, is_caller_visible: bool) -> Option<Mark> {
    let is_hidden = |mark| filter.hidden.contains(mark);
    let seen = match mark {
        Mark::FailedCheck if is_caller_visible => Mark::Panic,
        Mark::FormatError if filter.panics_on_format_error => Mark::Panic,
        _ => mark,
    };
    (!is_hidden(mark) && !is_hidden(seen)).then_some(seen)
}

/// What an async body hides from whoever runs it: the finding about a block stands in that body.
pub(super) const SETTLED_IN_ASYNC: Marks = Marks::of(Mark::SynchronousBlock);
