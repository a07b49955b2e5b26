//! Sets of memory, as alias tracking sees it inside one body.

use smallvec::SmallVec;

use super::origins::Origins;
use crate::ir::Local;

/// Memory, each part with whether it can be written along the way that it was reached.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Targets {
    pub(super) writable: Origins,
    pub(super) any: Origins,
    /// Only those that can hold a pointer or a `dyn`: the others lead nowhere.
    pub(super) locals: Locals,
}

impl Targets {
    pub(super) fn of(origins: Origins) -> Targets {
        Targets { writable: origins, any: origins, locals: Locals::default() }
    }

    pub(super) fn of_local(local: Local) -> Targets {
        let (first, bit) = (local.0 / u64::BITS * u64::BITS, 1 << (local.0 % u64::BITS));
        let locals = Locals(SmallVec::from_buf([Run { first, any: bit, writable: bit }]));
        Targets { locals, ..Targets::default() }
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

    /// `note` gets the locals that are new, or newly writable.
    pub(super) fn add_noting(
        &mut self,
        other: &Targets,
        is_writable: bool,
        mut note: impl FnMut(Run),
    ) {
        self.any |= other.any;
        self.writable |= if is_writable { other.writable } else { Origins::NONE };
        let (runs, mut at) = (&mut self.locals.0, 0);
        for added in &other.locals.0 {
            at += runs[at..].iter().take_while(|run| run.first < added.first).count();
            if runs.get(at).is_none_or(|run| run.first != added.first) {
                runs.insert(at, Run { first: added.first, any: 0, writable: 0 });
            }
            let run = &mut runs[at];
            let writable = if is_writable { added.writable & !run.writable } else { 0 };
            let any = added.any & !run.any | writable;
            if any != 0 {
                (run.any, run.writable) = (run.any | any, run.writable | writable);
                note(Run { first: run.first, any, writable });
            }
            at += 1;
        }
    }

    pub(super) fn set_writable(&mut self, is_writable: bool) {
        self.writable = if is_writable { self.any } else { Origins::NONE };
        self.locals
            .0
            .iter_mut()
            .for_each(|run| run.writable = if is_writable { run.any } else { 0 });
    }
}

/// A sparse bit set, in order. In a long function many variables lead to much the same locals, so unions must be cheap.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Locals(SmallVec<[Run; 1]>);

impl Locals {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn len(&self) -> usize {
        self.0.iter().map(|run| run.any.count_ones() as usize).sum()
    }

    pub(super) fn runs(&self) -> &[Run] {
        &self.0
    }

    /// Each local, with whether it is writable.
    pub(super) fn iter(&self) -> impl Iterator<Item = (Local, bool)> {
        self.0.iter().flat_map(|run| run.iter())
    }

    pub(super) fn retain(&mut self, keeps: impl Fn(Local, bool) -> bool) {
        self.0.retain(|run| {
            for (local, _) in run.iter().filter(|&(local, is_writable)| !keeps(local, is_writable))
            {
                run.any &= !(1 << (local.0 - run.first));
            }
            run.writable &= run.any;
            run.any != 0
        });
    }
}

/// Some of the 64 locals from `first` on, a bit for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Run {
    first: u32,
    any: u64,
    writable: u64,
}

impl Run {
    /// Each local, with whether it is writable.
    pub(super) fn iter(mut self) -> impl Iterator<Item = (Local, bool)> {
        std::iter::from_fn(move || {
            let bit = (self.any != 0).then(|| self.any.trailing_zeros())?;
            self.any &= self.any - 1;
            Some((Local(self.first + bit), self.writable >> bit & 1 != 0))
        })
    }
}
