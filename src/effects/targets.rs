//! Sets of memory, as alias tracking sees it inside one body.

use smallvec::SmallVec;

use super::origins::Origins;
use crate::ir::Local;

/// Memory, each part with whether it can be written along the way that it was reached.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Targets {
    pub(super) writable: Origins,
    pub(super) any: Origins,
    /// In order. Only those that can hold a pointer or a `dyn`: the others lead nowhere.
    pub(super) locals: SmallVec<[(Local, bool); 2]>,
}

impl Targets {
    pub(super) fn of(origins: Origins) -> Targets {
        Targets { writable: origins, any: origins, locals: SmallVec::new() }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.any.is_empty() && self.locals.is_empty()
    }

    /// Tells whether that changed anything.
    pub(super) fn add(&mut self, other: &Targets, is_writable: bool) -> bool {
        let mut is_changed = self.add_origins(other, is_writable);
        for &(local, can_write) in &other.locals {
            is_changed |= self.add_local(local, can_write && is_writable);
        }
        is_changed
    }

    pub(super) fn add_origins(&mut self, other: &Targets, is_writable: bool) -> bool {
        let before = (self.writable, self.any);
        self.any |= other.any;
        self.writable |= if is_writable { other.writable } else { Origins::NONE };
        before != (self.writable, self.any)
    }

    pub(super) fn add_local(&mut self, local: Local, can_write: bool) -> bool {
        match self.locals.binary_search_by_key(&local, |(known, _)| *known) {
            Ok(at) => can_write && !std::mem::replace(&mut self.locals[at].1, true),
            Err(at) => {
                self.locals.insert(at, (local, can_write));
                true
            }
        }
    }

    pub(super) fn set_writable(&mut self, is_writable: bool) {
        self.writable = if is_writable { self.any } else { Origins::NONE };
        self.locals.iter_mut().for_each(|(_, can_write)| *can_write = is_writable);
    }
}
