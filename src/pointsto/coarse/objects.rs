//! The coarse domain: memory is at most 128 objects without fields, and a value is a set of bits.

use std::ops::{BitOr, BitOrAssign};
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::ir::Ty;
use crate::ir::memory::{AccessPath, Step};
use crate::pointsto::value::{Location, Region, Root};

/// A bit for each object.
pub(super) type Objects = u128;

pub(super) const STATIC: Objects = 1;
pub(super) const VOLATILE: Objects = 1 << 1;
/// What the initialisers of statics have made.
pub(super) const CONSTANT: Objects = 1 << 2;
/// What the virtual calls that wait for a caller hand back.
pub(super) const RETURNED: Objects = 1 << 3;
/// Each parameter has two objects: *near* is what it points to, and *far* all that lies beyond.
const FIRST_PARAMETER: u32 = 4;
pub(super) const MAX_PARAMETERS: u32 = 48;

/// The bit for a concrete type that could be any.
pub(super) const ANY_TYPE: u64 = 1;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Bits {
    /// What it may point into. A parameter's object also stands for the vtables beside its pointers.
    pub(super) objects: Objects,
    /// The concrete types of the erased values that it holds or points to.
    pub(super) types: u64,
}

/// Where a path leads.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    /// A pointer to it. It has no objects while the path is inside the value that it starts from.
    pub(super) address: Bits,
    pub(super) held: Bits,
    /// It may lie inside the value that the path starts from.
    pub(super) is_inside: bool,
}

/// How concrete types are followed. Which of too many got a bit would depend on thread timing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Types {
    Apart,
    AsOne,
}

pub(super) struct Heap {
    followed: Types,
    pub(super) has_too_many_types: bool,
    params: u32,
    /// By object, what has been stored in it.
    stored: Vec<Bits>,
    /// The body's own objects. When the bits run out, they are shared.
    local: FxHashMap<Root, Objects>,
    /// By bit, from the second on.
    types: Vec<Ty>,
    /// The objects in which anything has been stored.
    filled: Objects,
    /// Counts the times that the heap, a variable or an argument has grown.
    pub(super) changes: u32,
}

impl BitOr for Bits {
    type Output = Bits;

    fn bitor(self, other: Bits) -> Bits {
        Bits { objects: self.objects | other.objects, types: self.types | other.types }
    }
}

impl BitOrAssign for Bits {
    fn bitor_assign(&mut self, other: Bits) {
        *self = *self | other;
    }
}

impl Bits {
    pub(super) fn pointing_to(objects: Objects) -> Bits {
        Bits { objects, types: 0 }
    }

    /// Tells whether that added anything.
    pub(super) fn join(&mut self, other: Bits) -> bool {
        let old = std::mem::replace(self, *self | other);
        old != *self
    }
}

pub(super) fn indices(mut bits: u128) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let index = (bits != 0).then(|| bits.trailing_zeros())?;
        bits &= bits - 1;
        Some(index)
    })
}

pub(super) fn near(param: u32) -> Objects {
    1 << (FIRST_PARAMETER + 2 * param)
}

impl Heap {
    pub(super) fn new(params: u32, followed: Types) -> Heap {
        let stored = vec![Bits::default(); Objects::BITS as usize];
        Heap {
            followed,
            has_too_many_types: false,
            params,
            stored,
            local: FxHashMap::default(),
            types: Vec::new(),
            filled: 0,
            changes: 0,
        }
    }

    fn first_local(&self) -> u32 {
        FIRST_PARAMETER + 2 * self.params
    }

    pub(super) fn locals(&self) -> Objects {
        Objects::MAX << self.first_local()
    }

    /// The objects whose contents on entry are the caller's to know.
    pub(super) fn symbolic(&self) -> Objects {
        !self.locals() & !(STATIC | VOLATILE | CONSTANT)
    }

    /// The object of a variable, or of memory that a call makes.
    pub(super) fn local(&mut self, root: Root) -> Objects {
        let first = self.first_local();
        let next = first + self.local.len() as u32 % (Objects::BITS - first);
        *self.local.entry(root).or_insert(1 << next)
    }

    pub(super) fn type_bit(&mut self, ty: Ty) -> u64 {
        if ty == Ty::UNKNOWN || self.followed == Types::AsOne {
            return ANY_TYPE;
        }
        let index = self.types.iter().position(|&known| known == ty).unwrap_or(self.types.len());
        if index + 1 >= u64::BITS as usize {
            self.has_too_many_types = true;
            return ANY_TYPE;
        }
        self.types.extend((index == self.types.len()).then_some(ty));
        2 << index
    }

    /// `None` is any type.
    pub(super) fn types_of(&self, types: u64) -> impl Iterator<Item = Option<Ty>> + '_ {
        indices(types.into()).map(|bit| Some(self.types[bit.checked_sub(1)? as usize]))
    }

    pub(super) fn store(&mut self, objects: Objects, value: Bits) {
        if value == Bits::default() {
            return;
        }
        let followed = objects & !(STATIC | VOLATILE);
        self.filled |= followed;
        for index in indices(followed) {
            self.changes += u32::from(self.stored[index as usize].join(value));
        }
    }

    /// What has been put in the objects, as opposed to what they held on entry.
    pub(super) fn stored(&self, objects: Objects) -> Bits {
        let global = objects & (STATIC | VOLATILE);
        let start = Bits { objects: global, types: if global == 0 { 0 } else { ANY_TYPE } };
        indices(objects & self.filled).fold(start, |all, index| all | self.stored[index as usize])
    }

    pub(super) fn load(&self, objects: Objects) -> Bits {
        const EVEN: Objects = Objects::MAX / 3;
        let given = objects & self.symbolic() & !RETURNED;
        let beyond = (given & EVEN) << 1 | given & !EVEN | objects & RETURNED;
        self.stored(objects) | Bits::pointing_to(beyond)
    }

    /// All that the objects hold, and all that that leads to.
    pub(super) fn load_deeply(&self, objects: Objects) -> Bits {
        let (mut held, mut seen, mut next) = (Bits::default(), 0, objects);
        while next != 0 {
            held |= self.load(next);
            seen |= next;
            next = held.objects & !seen;
        }
        held
    }

    pub(super) fn follow(&self, mut place: Place, path: AccessPath) -> Place {
        for step in path.steps() {
            if step == Step::DEREF {
                let address = place.held;
                place = Place { address, held: self.load(address.objects), is_inside: false };
            } else if step == Step::DEEP {
                place.held |= self.load_deeply(place.held.objects);
                place.address |= place.held;
            }
        }
        place
    }

    /// The location that a global or symbolic object stands for.
    pub(super) fn location(index: u32) -> Location {
        static ALL: LazyLock<Vec<Location>> =
            LazyLock::new(|| (0..Objects::BITS).map(Heap::build_location).collect());
        ALL[index as usize]
    }

    fn build_location(index: u32) -> Location {
        let Some(offset) = index.checked_sub(FIRST_PARAMETER) else {
            return match 1 << index {
                STATIC => Location::new(Root::Static),
                VOLATILE => Location::new(Root::Volatile),
                CONSTANT => Location::new(Root::Heap(0, Region::Constant)).then(Step::ANY_FIELD),
                _ => Location::RETURNED,
            };
        };
        let argument = Location::new(Root::Input((offset / 2) as u16)).then(Step::ANY_FIELD);
        let near = argument.then(Step::DEREF).then(Step::ANY_FIELD);
        if offset % 2 == 0 { near } else { near.then(Step::DEREF).then(Step::DEEP) }
    }

    /// The caller's memory that holds the pointers to a symbolic object.
    pub(super) fn holder(index: u32) -> Location {
        match index.checked_sub(FIRST_PARAMETER) {
            None => Location::RETURNED,
            Some(offset) if offset % 2 == 1 => Heap::location(index - 1).then(Step::DEEP),
            Some(offset) => Location::new(Root::Input((offset / 2) as u16)).then(Step::ANY_FIELD),
        }
    }
}
