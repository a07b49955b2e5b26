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

    pub(super) fn of_local(local: Local) -> Targets {
        Targets { locals: SmallVec::from_slice(&[(local, true)]), ..Targets::default() }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.any.is_empty() && self.locals.is_empty()
    }

    /// Tells whether that changed anything.
    pub(super) fn add(&mut self, other: &Targets, is_writable: bool) -> bool {
        let before = (self.writable, self.any);
        let mut has_more_locals = false;
        self.add_noting(other, is_writable, |_| has_more_locals = true);
        has_more_locals || before != (self.writable, self.any)
    }

    /// `note` gets each local that is new, or newly writable.
    pub(super) fn add_noting(&mut self, other: &Targets, is_writable: bool, mut note: impl FnMut((Local, bool))) {
        self.any |= other.any;
        self.writable |= if is_writable { other.writable } else { Origins::NONE };
        let mut at = 0;
        for &(local, can_write) in &other.locals {
            let added = (local, can_write && is_writable);
            at += self.locals[at..].iter().take_while(|(known, _)| *known < local).count();
            match self.locals.get_mut(at).filter(|(known, _)| *known == local) {
                Some(known) if known.1 || !added.1 => {}
                Some(known) => {
                    *known = added;
                    note(added);
                }
                None => {
                    self.locals.insert(at, added);
                    note(added);
                }
            }
            at += 1;
        }
    }

    pub(super) fn set_writable(&mut self, is_writable: bool) {
        self.writable = if is_writable { self.any } else { Origins::NONE };
        self.locals.iter_mut().for_each(|(_, can_write)| *can_write = is_writable);
    }
}
