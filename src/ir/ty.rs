//! Types, as far as the analyses need them. Lifetimes and array lengths are left out.
//!
//! Outside Rust a local's type is what its declaration says: a scalar, [`TyKind::Str`], a Go
//! [`TyKind::Ptr`], [`TyKind::Named`], a [`TyKind::Ref`] to a named type if it is never null, or
//! unknown. Whether the language enforces it is the language's semantics.

use std::fmt;
use std::num::NonZeroU32;
use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use super::BodyId;
use crate::base::intern::{Interner, interned_list};
use crate::base::{Def, Symbol};

/// An interned [`TyKind`]. Its top bits say what occurs inside it, so that most walks end at once.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Ty(NonZeroU32);

interned_list!(Tys, Ty, TY_LISTS);
interned_list!(Bounds, Bound, BOUND_LISTS);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum TyKind {
    Unknown,
    Never,
    Bool,
    Char,
    Str,
    Int(IntTy),
    Float(FloatTy),
    /// Any other type outside Rust, by its source text.
    Named(Symbol),
    Tuple(Tys),
    Array(Ty),
    Slice(Ty),
    Ref(Mutability, Ty),
    Ptr(Mutability, Ty),
    /// A struct, enum or union with its type arguments.
    Adt(Def, Tys),
    /// A type parameter, by its index among those of the item and of the `impl` or trait around it.
    Param(u32),
    /// The type of one function or constructor.
    Function(Def, Tys),
    /// The parameters, then the result.
    FnPtr(Tys),
    /// A closure or `async` block of a function: that function's type arguments, then a [`TyKind::FnPtr`] with its signature.
    Closure(Def, BodyId, Tys),
    Dyn(Bounds),
    /// The n-th `impl Trait` in a function's result, with that function's type arguments.
    Opaque(Def, u32, Tys),
    /// An associated type: the trait, the name, and the trait's arguments with the implementing type first.
    Assoc(Def, Symbol, Tys),
    /// A variable of type inference. None is left in a graph.
    Infer(u32),
}

/// A trait with its arguments after `Self`, or with `assoc`, what one of its associated types equals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Bound {
    pub(crate) trait_: Def,
    pub(crate) args: Tys,
    pub(crate) assoc: Option<(Symbol, Ty)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Mutability {
    Shared,
    Mutable,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum IntTy {
    I8,
    I16,
    I32,
    I64,
    I128,
    Isize,
    U8,
    U16,
    U32,
    U64,
    U128,
    Usize,
    /// Python's `int`, JavaScript's `bigint`.
    Unbounded,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum FloatTy {
    F32,
    F64,
}

const HAS_INFER: u32 = 1 << 31;
const HAS_PARAM: u32 = 1 << 30;
const HAS_ASSOC: u32 = 1 << 29;
const HAS_UNKNOWN: u32 = 1 << 28;
const HAS_OPAQUE: u32 = 1 << 27;
const INDEX: u32 = HAS_OPAQUE - 1;

/// Interned first, in this order, to give the constants on [`Ty`] their ids.
const FIRST: [TyKind; 8] = [
    TyKind::Unknown,
    TyKind::Never,
    TyKind::Bool,
    TyKind::Char,
    TyKind::Str,
    TyKind::Tuple(Tys::EMPTY),
    TyKind::Int(IntTy::I32),
    TyKind::Int(IntTy::Usize),
];

static TYPES: LazyLock<Interner<TyKind>> = LazyLock::new(|| {
    let interner = Interner::new();
    for kind in FIRST {
        interner.intern(&kind, || Box::new(kind));
    }
    interner
});

impl Ty {
    pub(crate) const UNKNOWN: Ty = Ty::first(HAS_UNKNOWN);
    pub(crate) const NEVER: Ty = Ty::first(1);
    pub(crate) const BOOL: Ty = Ty::first(2);
    pub(crate) const CHAR: Ty = Ty::first(3);
    pub(crate) const STR: Ty = Ty::first(4);
    pub(crate) const UNIT: Ty = Ty::first(5);
    pub(crate) const I32: Ty = Ty::first(6);
    pub(crate) const USIZE: Ty = Ty::first(7);

    const fn first(index: u32) -> Ty {
        Ty(NonZeroU32::MIN.saturating_add(index))
    }

    pub(crate) fn new(kind: TyKind) -> Ty {
        let mut flags = match kind {
            TyKind::Infer(_) => HAS_INFER,
            TyKind::Param(_) => HAS_PARAM,
            TyKind::Assoc(..) => HAS_ASSOC,
            TyKind::Unknown => HAS_UNKNOWN,
            TyKind::Opaque(..) => HAS_OPAQUE,
            _ => 0,
        };
        kind.for_each_child(|child| flags |= child.0.get() & !INDEX);
        Ty(TYPES.intern(&kind, || Box::new(kind)) | flags)
    }

    #[inline]
    pub(crate) fn kind(self) -> TyKind {
        *TYPES.get(self.0.get() & INDEX)
    }

    /// Gives sets of types one form within a run. Output must never be ordered by it.
    pub(crate) fn id(self) -> u32 {
        self.0.get()
    }

    pub(crate) fn has_infer(self) -> bool {
        self.0.get() & HAS_INFER != 0
    }

    pub(crate) fn has_param(self) -> bool {
        self.0.get() & HAS_PARAM != 0
    }

    pub(crate) fn has_assoc(self) -> bool {
        self.0.get() & HAS_ASSOC != 0
    }

    pub(crate) fn has_unknown(self) -> bool {
        self.0.get() & HAS_UNKNOWN != 0
    }

    pub(crate) fn has_opaque(self) -> bool {
        self.0.get() & HAS_OPAQUE != 0
    }

    pub(crate) fn is_scalar(self) -> bool {
        matches!(self.kind(), TyKind::Bool | TyKind::Char | TyKind::Int(_) | TyKind::Float(_))
    }

    /// Whether its shape alone shows that it is `Copy`.
    pub(crate) fn is_trivially_copy(self) -> bool {
        match self.kind() {
            TyKind::Ref(mutability, _) => mutability == Mutability::Shared,
            TyKind::Tuple(items) => items.iter().all(|item| item.is_trivially_copy()),
            TyKind::Array(item) => item.is_trivially_copy(),
            TyKind::Never | TyKind::Ptr(..) | TyKind::Function(..) | TyKind::FnPtr(_) => true,
            _ => self.is_scalar(),
        }
    }
}

impl IntTy {
    /// The bits of the type, and whether it is signed.
    pub(crate) fn width(self) -> Option<(u32, bool)> {
        Some(match self {
            IntTy::I8 => (8, true),
            IntTy::I16 => (16, true),
            IntTy::I32 => (32, true),
            IntTy::I64 => (64, true),
            IntTy::I128 => (128, true),
            IntTy::Isize => (isize::BITS, true),
            IntTy::U8 => (8, false),
            IntTy::U16 => (16, false),
            IntTy::U32 => (32, false),
            IntTy::U64 => (64, false),
            IntTy::U128 => (128, false),
            IntTy::Usize => (usize::BITS, false),
            IntTy::Unbounded => return None,
        })
    }
}

impl TyKind {
    pub(crate) fn for_each_child(self, mut visit: impl FnMut(Ty)) {
        match self {
            TyKind::Array(inner)
            | TyKind::Slice(inner)
            | TyKind::Ref(_, inner)
            | TyKind::Ptr(_, inner) => visit(inner),
            TyKind::Tuple(list)
            | TyKind::Adt(_, list)
            | TyKind::Function(_, list)
            | TyKind::FnPtr(list)
            | TyKind::Closure(_, _, list)
            | TyKind::Opaque(_, _, list)
            | TyKind::Assoc(_, _, list) => list.iter().copied().for_each(visit),
            TyKind::Dyn(bounds) => {
                for bound in bounds.iter() {
                    bound
                        .args
                        .iter()
                        .copied()
                        .chain(bound.assoc.map(|(_, ty)| ty))
                        .for_each(&mut visit);
                }
            }
            TyKind::Unknown
            | TyKind::Never
            | TyKind::Bool
            | TyKind::Char
            | TyKind::Str
            | TyKind::Int(_)
            | TyKind::Float(_)
            | TyKind::Named(_)
            | TyKind::Param(_)
            | TyKind::Infer(_) => {}
        }
    }
}

/// With the flags last, an id takes few bytes.
impl Serialize for Ty {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.get().rotate_left(INDEX.leading_zeros()).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Ty {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Ty, D::Error> {
        let id = u32::deserialize(deserializer)?.rotate_right(INDEX.leading_zeros());
        Ok(NonZeroU32::new(id).map_or(Ty::UNKNOWN, Ty))
    }
}

impl fmt::Debug for Ty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.kind().fmt(f)
    }
}
