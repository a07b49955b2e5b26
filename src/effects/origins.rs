//! Where memory belongs, as one function sees it, and how a callee's view maps onto its caller's.
//!
//! A function has a *slot* for each parameter, and a closure one more for each capture. Memory outside
//! the function is one pointer away from a slot (*near*), further away (*far*), or global. Its own
//! variables are none of these, which is why a helper's write to them is no effect.

use std::ops::{BitAnd, BitOr, BitOrAssign};

use smallvec::SmallVec;

use crate::ir::{Ty, Tys};
use crate::lang::rust::calls::substitute_all;

/// Slots from the last on are not told apart.
pub(super) const SLOTS: usize = 11;
const RESULT_BITS: usize = 9;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Origins(u32);

impl Origins {
    pub(super) const NONE: Origins = Origins(0);
    pub(super) const NEAR: Origins = Origins((1 << SLOTS) - 1);
    pub(super) const FAR: Origins = Origins(Origins::NEAR.0 << SLOTS);
    pub(super) const SLOTS: Origins = Origins(Origins::NEAR.0 | Origins::FAR.0);
    pub(super) const GLOBAL: Origins = Origins(1 << (2 * SLOTS));
    /// Memory that a call hands back. It is global if the callee turns out to expose a global, and nobody's if not.
    pub(super) const RESULTS: Origins = Origins(u32::MAX << (2 * SLOTS + 1));

    pub(super) fn near(slot: usize) -> Origins {
        Origins(1 << slot.min(SLOTS - 1))
    }

    pub(super) fn far(slot: usize) -> Origins {
        Origins(Origins::near(slot).0 << SLOTS)
    }

    pub(super) fn slot(slot: usize) -> Origins {
        Origins::near(slot) | Origins::far(slot)
    }

    /// Calls share these bits, which can only make more memory global.
    pub(super) fn result(call: usize) -> Origins {
        Origins(Origins::GLOBAL.0 << (1 + call % RESULT_BITS))
    }

    pub(super) fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub(super) fn meets(self, other: Origins) -> bool {
        self.0 & other.0 != 0
    }

    pub(super) fn without(self, other: Origins) -> Origins {
        Origins(self.0 & !other.0)
    }

    /// What pointers stored in this memory lead to.
    pub(super) fn further(self) -> Origins {
        Origins((self & Origins::NEAR).0 << SLOTS) | self.without(Origins::NEAR)
    }

    fn settle(self, global_results: Origins) -> Origins {
        let global = if self.meets(global_results) { Origins::GLOBAL } else { Origins::NONE };
        self.without(Origins::RESULTS) | global
    }

    /// The ways that the caller, who passes `args`, has to this memory of a callee.
    pub(super) fn in_caller(self, args: &[Arg]) -> Ways {
        let mut ways = Ways::writable(self & Origins::GLOBAL);
        if self.meets(Origins::SLOTS) {
            for (slot, arg) in args.iter().enumerate() {
                ways |= if self.meets(Origins::near(slot)) { arg.near } else { Ways::NONE };
                ways |= if self.meets(Origins::far(slot)) { arg.far } else { Ways::NONE };
            }
        }
        ways
    }
}

/// Memory that a value leads to, by what can be done along the way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Ways {
    /// Through `&mut` all the way.
    pub(super) writable: Origins,
    /// It can be written because a cell on the way has been opened, whatever leads to that cell.
    pub(super) unlocked: Origins,
    /// Through any pointers, and so as far as a cell is concerned.
    pub(super) any: Origins,
}

impl Ways {
    pub(super) const NONE: Ways =
        Ways { writable: Origins::NONE, unlocked: Origins::NONE, any: Origins::NONE };

    pub(super) fn writable(origins: Origins) -> Ways {
        Ways { writable: origins, unlocked: Origins::NONE, any: origins }
    }

    fn in_caller(self, args: &[Arg]) -> Ways {
        if self == Ways::NONE {
            return self;
        }
        let written = self.writable.in_caller(args);
        let unlocked = written.unlocked | self.unlocked.in_caller(args).any;
        Ways { writable: written.writable, unlocked, any: self.any.in_caller(args).any }
    }

    fn settle(self, global_results: Origins) -> Ways {
        let [writable, unlocked, any] =
            [self.writable, self.unlocked, self.any].map(|origins| origins.settle(global_results));
        Ways { writable, unlocked, any }
    }
}

/// What the `dyn` values and function pointers within a value may really be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Erased {
    /// Types that were converted in this function.
    pub(super) types: Tys,
    /// Whatever the caller put in these slots, by their near origins.
    pub(super) slots: Origins,
    /// Something whose history is not followed.
    pub(super) is_open: bool,
    /// Too many types to list, which makes it open.
    pub(super) is_crowded: bool,
}

impl Erased {
    /// Only types that grow without end come near this. Forgetting types while the call graph is being solved would make
    /// the result depend on the order of work, so the real limits are those of [`Erased::thinned`].
    const MOST_TYPES: usize = 256;

    pub(super) fn open() -> Erased {
        Erased { is_open: true, ..Erased::default() }
    }

    pub(super) fn of_slot(slot: usize) -> Erased {
        Erased { slots: Origins::near(slot), ..Erased::default() }
    }

    #[must_use]
    pub(super) fn join(self, other: Erased) -> Erased {
        let (is_open, is_crowded) =
            (self.is_open || other.is_open, self.is_crowded || other.is_crowded);
        let joined =
            Erased { types: Tys::EMPTY, slots: self.slots | other.slots, is_open, is_crowded };
        let types = match (self.types, other.types) {
            _ if is_crowded => return joined,
            (Tys::EMPTY, types) | (types, Tys::EMPTY) => types,
            (own, other) if own == other => own,
            (own, other) => {
                let mut types: SmallVec<[Ty; 8]> =
                    own.iter().chain(other.iter()).copied().collect();
                types.sort_by_key(|ty| ty.id());
                types.dedup();
                Tys::new(&types)
            }
        };
        if types.len() > Erased::MOST_TYPES {
            return Erased { is_open: true, is_crowded: true, ..joined };
        }
        Erased { types, ..joined }
    }

    /// Forgets the types if they are too many to be worth telling apart. In an open value they can only add to a verdict
    /// that is uncertain anyway.
    #[must_use]
    pub(super) fn thinned(self) -> Erased {
        let most = if self.is_open { 6 } else { 32 };
        if self.types.len() > most {
            Erased { types: Tys::EMPTY, is_open: true, ..self }
        } else {
            self
        }
    }

    /// Whether only a caller can say what it is.
    pub(super) fn is_left_to_caller(self) -> bool {
        self.types == Tys::EMPTY && !self.is_open
    }
}

/// What one argument gives a callee access to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Arg {
    pub(super) near: Ways,
    pub(super) far: Ways,
    pub(super) erased: Erased,
}

pub(super) type Args = SmallVec<[Arg; 3]>;

impl Arg {
    /// A slot, passed on as it came.
    pub(super) fn slot(slot: usize) -> Arg {
        Arg {
            near: Ways::writable(Origins::near(slot)),
            far: Ways::writable(Origins::far(slot)),
            erased: Erased::of_slot(slot),
        }
    }

    pub(super) fn slots(count: usize) -> Args {
        (0..count).map(Arg::slot).collect()
    }

    /// As it is passed behind a `&`.
    #[must_use]
    pub(super) fn shared(self) -> Arg {
        let [near, far] =
            [self.near, self.far].map(|ways| Ways { writable: Origins::NONE, ..ways });
        Arg { near, far, ..self }
    }

    /// Any value that could be found in this one, at any depth.
    #[must_use]
    pub(super) fn flattened(self) -> Arg {
        let all = self.near | self.far;
        Arg { near: all, far: all, ..self }
    }

    #[must_use]
    pub(super) fn join(self, other: Arg) -> Arg {
        Arg {
            near: self.near | other.near,
            far: self.far | other.far,
            erased: self.erased.join(other.erased),
        }
    }

    /// As the caller sees it, who passes `args` and the type arguments `types`.
    pub(super) fn in_caller(self, args: &[Arg], types: Option<Tys>) -> Arg {
        let mut erased = Erased { slots: Origins::NONE, ..self.erased };
        if let Some(types) = types {
            erased.types = substitute_all(erased.types, &types);
        }
        for (_, arg) in args
            .iter()
            .enumerate()
            .filter(|(slot, _)| self.erased.slots.meets(Origins::near(*slot)))
        {
            erased = erased.join(arg.erased);
        }
        Arg { near: self.near.in_caller(args), far: self.far.in_caller(args), erased }
    }

    /// Once it is known which of the function's calls hand back global memory.
    #[must_use]
    pub(super) fn settle(self, global_results: Origins) -> Arg {
        Arg { near: self.near.settle(global_results), far: self.far.settle(global_results), ..self }
    }
}

impl BitOr for Origins {
    type Output = Origins;

    fn bitor(self, other: Origins) -> Origins {
        Origins(self.0 | other.0)
    }
}

impl BitAnd for Origins {
    type Output = Origins;

    fn bitand(self, other: Origins) -> Origins {
        Origins(self.0 & other.0)
    }
}

impl BitOrAssign for Origins {
    fn bitor_assign(&mut self, other: Origins) {
        self.0 |= other.0;
    }
}

impl BitOr for Ways {
    type Output = Ways;

    fn bitor(self, other: Ways) -> Ways {
        Ways {
            writable: self.writable | other.writable,
            unlocked: self.unlocked | other.unlocked,
            any: self.any | other.any,
        }
    }
}

impl BitOrAssign for Ways {
    fn bitor_assign(&mut self, other: Ways) {
        *self = *self | other;
    }
}
