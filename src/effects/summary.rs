//! What running a piece of code may do, in terms that hold for every caller.
//!
//! A summary is a small finite lattice. It holds no position and no call chain: those would break early
//! cut-off and make results depend on the order of work, and they are derived afterwards.

use salsa::plumbing::AsId;
use smallvec::SmallVec;

use super::EffectKind;
use super::given::Given;
use super::origins::{Arg, Origins};
use crate::base::{Def, Symbol};
use crate::ir::Tys;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Summary {
    pub(super) own: Deeds,
    /// What cannot be resolved until a caller supplies a type or a value. In the order of [`Request::key`].
    pub(super) pending: Vec<Pending>,
    /// Those of its own calls that hand back global memory.
    pub(super) global_results: Origins,
}

/// What is done whoever calls.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Deeds {
    effects: u16,
    /// By [`Touch`], the slots' memory that is touched so.
    touched: [Origins; 5],
    pub(super) may_panic: bool,
    /// The result, or memory that is written, may lead to a global.
    pub(super) exposes_global: bool,
    /// The first few by name, so that the set stays small and does not depend on the order of work.
    pub(super) unknown: SmallVec<[Symbol; UNKNOWN_NAMES]>,
}

const UNKNOWN_NAMES: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Touch {
    Write,
    WriteCell,
    ReadCell,
    /// Filling a write-once cell.
    Initialise,
    Channel,
}

/// An operation whose code depends on types.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Request {
    pub(super) op: Op,
    pub(super) types: Tys,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Op {
    /// Calls a function or a trait's method, or runs a static's initialiser.
    Call(Def),
    /// Calls any method of a trait, as a function that is only modelled may. The arguments are the
    /// receiver by reference, the receiver by value, and any value of the trait's other types.
    AnyMethod(Def),
    /// Calls the first argument, which has the first type, with the others.
    Invoke,
    /// Drops what the argument points to.
    Drop,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Pending {
    pub(super) request: Request,
    pub(super) args: Given,
    /// It waits for a value and for no type, so it is the same request in every caller.
    pub(super) is_erased: bool,
    /// What it hands back is used, by code that took it not to be global.
    pub(super) is_result_used: bool,
}

impl Touch {
    const ALL: [Touch; 5] =
        [Touch::Write, Touch::WriteCell, Touch::ReadCell, Touch::Initialise, Touch::Channel];

    fn on_argument(self) -> EffectKind {
        match self {
            Touch::Write | Touch::WriteCell | Touch::Initialise => EffectKind::WritesArgument,
            Touch::ReadCell => EffectKind::ReadsState,
            Touch::Channel => EffectKind::Thread,
        }
    }

    fn on_global(self) -> Option<EffectKind> {
        match self {
            Touch::Write | Touch::WriteCell => Some(EffectKind::WritesGlobal),
            Touch::Initialise => None,
            Touch::ReadCell | Touch::Channel => Some(self.on_argument()),
        }
    }
}

impl Request {
    pub(super) fn new(op: Op, types: &[crate::ir::Ty]) -> Request {
        Request { op, types: Tys::new(types) }
    }

    /// An order that holds within one run.
    #[inline]
    fn key(self) -> u64 {
        let op = match self.op {
            Op::Invoke => 0,
            Op::Drop => 1,
            Op::Call(def) | Op::AnyMethod(def) => def.as_id().index() + 2,
        };
        u64::from(self.types.id()) << 32 | u64::from(op)
    }

    pub(super) fn is_generic(self) -> bool {
        self.types.iter().any(|ty| ty.has_param())
    }
}

impl Deeds {
    pub(super) fn of_effect(kind: EffectKind) -> Deeds {
        Deeds { effects: 1 << kind as u16, ..Deeds::default() }
    }

    pub(super) fn of_unknown(name: Symbol) -> Deeds {
        Deeds { unknown: SmallVec::from_slice(&[name]), ..Deeds::default() }
    }

    pub(super) fn add_effect(&mut self, kind: EffectKind) {
        self.effects |= 1 << kind as u16;
    }

    pub(super) fn add_unknown(&mut self, name: Symbol) {
        let is_past_last = || {
            self.unknown.get(UNKNOWN_NAMES - 1).is_some_and(|last| last.as_str() < name.as_str())
        };
        if !self.unknown.contains(&name) && !is_past_last() {
            self.unknown
                .insert(self.unknown.partition_point(|known| known.as_str() < name.as_str()), name);
            self.unknown.truncate(UNKNOWN_NAMES);
        }
    }

    pub(super) fn touch(&mut self, touch: Touch, origins: Origins) {
        self.touched[touch as usize] |= origins & Origins::SLOTS;
        if let Some(kind) = touch.on_global().filter(|_| origins.meets(Origins::GLOBAL)) {
            self.add_effect(kind);
        }
    }

    /// Adds what a callee does when it is given `args`.
    pub(super) fn add_call(&mut self, callee: &Deeds, args: &[Arg]) {
        self.add_untouching(callee);
        if args.is_empty() {
            return;
        }
        for (touch, origins) in
            Touch::ALL.into_iter().zip(callee.touched).filter(|(_, origins)| !origins.is_empty())
        {
            let ways = origins.in_caller(args);
            if touch == Touch::Write {
                self.touch(Touch::Write, ways.writable);
                self.touch(Touch::WriteCell, ways.unlocked);
            } else {
                self.touch(touch, ways.any);
            }
        }
    }

    pub(super) fn join(&mut self, other: &Deeds) {
        self.add_untouching(other);
        self.touched.iter_mut().zip(other.touched).for_each(|(own, other)| *own |= other);
    }

    fn add_untouching(&mut self, other: &Deeds) {
        self.effects |= other.effects;
        self.may_panic |= other.may_panic;
        self.exposes_global |= other.exposes_global;
        other.unknown.iter().for_each(|&name| self.add_unknown(name));
    }

    /// Leaves out what the types of the slots rule out: `cells` is their memory that can hold a cell.
    pub(super) fn restrict(&mut self, cells: Origins) {
        self.touched[1..].iter_mut().for_each(|origins| *origins = *origins & cells);
    }

    pub(super) fn written(&self) -> Origins {
        self.touched[Touch::Write as usize]
            | self.touched[Touch::WriteCell as usize]
            | self.touched[Touch::Initialise as usize]
    }

    pub(super) fn touches_slots(&self) -> bool {
        self.touched.iter().any(|origins| !origins.is_empty())
    }

    /// Whether it has an effect that does not go through a slot.
    pub(super) fn has_outside_effect(&self) -> bool {
        self.effects != 0
    }

    /// Whether a caller has nothing to report for it, but a panic.
    pub(super) fn is_silent(&self) -> bool {
        self.effects == 0 && self.unknown.is_empty() && !self.touches_slots()
    }

    pub(super) fn effects(&self) -> impl Iterator<Item = EffectKind> + use<> {
        let touches =
            Touch::ALL.into_iter().zip(self.touched).filter(|(_, origins)| !origins.is_empty());
        let all =
            touches.fold(self.effects, |all, (touch, _)| all | 1 << touch.on_argument() as u16);
        EffectKind::ALL.into_iter().filter(move |&kind| all >> kind as u16 & 1 != 0)
    }
}

impl Summary {
    /// `added` is in order too, so one pass over both lists is enough.
    pub(super) fn add_pending(&mut self, added: &[Pending]) {
        let (known_count, mut at) = (self.pending.len(), 0);
        for pending in added {
            let key = pending.request.key();
            if self.pending[..known_count].get(at).is_some_and(|known| known.request.key() < key) {
                at += self.pending[at..known_count]
                    .partition_point(|known| known.request.key() < key);
            }
            match self.pending[..known_count]
                .get_mut(at)
                .filter(|known| known.request == pending.request)
            {
                Some(known) => {
                    known.args = known.args.join(pending.args);
                    known.is_result_used |= pending.is_result_used;
                    at += 1;
                }
                None => self.pending.push(*pending),
            }
        }
        if known_count > 0 && self.pending.len() > known_count {
            self.pending.sort_by_key(|pending| pending.request.key());
        }
    }

    pub(super) fn join(&mut self, other: &Summary) {
        self.own.join(&other.own);
        self.global_results |= other.global_results;
        self.add_pending(&other.pending);
    }
}
