//! The arguments of one call, interned. A workspace has few distinct lists, and the solver maps the
//! same ones from callee to caller millions of times, so each operation remembers its recent results.

use std::cell::RefCell;
use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::origins::{Arg, Args, Origins};
use crate::base::intern::interned_list;
use crate::ir::Tys;

interned_list!(
    /// Arguments at the end that lead nowhere are left out.
    Given,
    Arg,
    LISTS
);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Operation {
    InCaller(Given, Given, Option<Tys>),
    Join(Given, Given),
}

const REMEMBERED: usize = 1 << 14;

thread_local! {
    static RESULTS: RefCell<Vec<Option<(Operation, Given)>>> = RefCell::new(vec![None; REMEMBERED]);
}

impl Given {
    pub(super) fn of(args: &[Arg]) -> Given {
        Given::new(
            &args[..args.iter().rposition(|arg| *arg != Arg::default()).map_or(0, |last| last + 1)],
        )
    }

    pub(super) fn slots(count: usize) -> Given {
        Given::of(&Arg::slots(count))
    }

    pub(super) fn at(self, index: usize) -> Arg {
        self.get(index).copied().unwrap_or_default()
    }

    pub(super) fn map(self, change: impl FnMut(&Arg) -> Arg) -> Given {
        Given::of(&self.iter().map(change).collect::<Args>())
    }

    /// As the caller sees them, who passes `args` and the type arguments `types`.
    pub(super) fn in_caller(self, args: Given, types: Option<Tys>) -> Given {
        let types = types.filter(|_| self.iter().any(|arg| arg.erased.types != Tys::EMPTY));
        remembered(self, Operation::InCaller(self, args, types), || {
            self.map(|arg| arg.in_caller(&args, types))
        })
    }

    pub(super) fn join(self, other: Given) -> Given {
        if self == other || self == Given::EMPTY {
            return other;
        }
        remembered(self, Operation::Join(self, other), || {
            let joined =
                (0..self.len().max(other.len())).map(|index| self.at(index).join(other.at(index)));
            Given::of(&joined.collect::<Args>())
        })
    }

    /// Once it is known which of the function's calls hand back global memory.
    pub(super) fn settle(self, global_results: Origins) -> Given {
        let has_results =
            self.iter().any(|arg| (arg.near.any | arg.far.any).meets(Origins::RESULTS));
        if has_results { self.map(|arg| arg.settle(global_results)) } else { self }
    }
}

fn remembered(subject: Given, operation: Operation, compute: impl FnOnce() -> Given) -> Given {
    if subject == Given::EMPTY {
        return subject;
    }
    let slot = FxBuildHasher.hash_one(operation) as usize % REMEMBERED;
    RESULTS.with_borrow_mut(|results| match results[slot] {
        Some((known, result)) if known == operation => result,
        _ => results[slot].insert((operation, compute())).1,
    })
}
