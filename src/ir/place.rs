//! Places, which name memory, and operands, which name values.

use std::fmt;
use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use super::{Local, Tys};
use crate::base::intern::{Interner, interned_list};
use crate::base::{Def, Pos, Symbol};

/// A local, or memory reached from one: `p`, `p.x`, `(*p).items[i]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Place {
    pub(crate) local: Local,
    pub(crate) path: Path,
    /// The local's name at this mention.
    pub(crate) pos: Pos,
}

interned_list!(
    /// The steps from a local to a place.
    Path,
    Projection,
    PATHS
);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Projection {
    Deref(Pointer),
    /// A named field, or a tuple's `0`, `1`.
    Field(Symbol),
    /// Views an enum as one variant. A field follows.
    Variant(Symbol),
    /// The element at the index that the local holds, which is thereby read.
    Index(Local),
    /// Some element or run of elements, as in a slice pattern or at a constant index.
    Element,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Pointer {
    Shared,
    Mutable,
    /// A `Box`: what it points to is part of its owner.
    Owned,
    Raw,
    /// A reference outside Rust. It may be aliased, and following it fails if it is null. Python's
    /// `x.f` is `x`, this, then the field.
    Object,
}

impl Place {
    pub(crate) fn new(local: Local, pos: Pos) -> Place {
        Place { local, path: Path::EMPTY, pos }
    }

    #[must_use]
    pub(crate) fn project(self, step: Projection) -> Place {
        Place { path: self.path.iter().copied().chain([step]).collect(), ..self }
    }

    /// The local, if the place is the whole of it.
    pub(crate) fn as_local(self) -> Option<Local> {
        (self.path == Path::EMPTY).then_some(self.local)
    }

    /// Whether the place lies behind a pointer, and so outside its local's own storage.
    pub(crate) fn is_indirect(self) -> bool {
        self.path
            .iter()
            .any(|step| matches!(step, Projection::Deref(pointer) if *pointer != Pointer::Owned))
    }
}

/// An operand is read when its statement runs. If something evaluated in between may change the
/// place, the front end copies it to a temporary first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Operand {
    Copy(Place),
    /// Rust only: the place holds nothing afterwards.
    Move(Place),
    Const(Constant),
}

impl Operand {
    pub(crate) fn literal(literal: Literal) -> Operand {
        Operand::Const(Constant::new(literal))
    }

    pub(crate) fn place(self) -> Option<Place> {
        match self {
            Operand::Copy(place) | Operand::Move(place) => Some(place),
            Operand::Const(_) => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Literal {
    Unit,
    Bool(bool),
    Int(i128),
    /// An integer beyond `i128`, in decimal.
    BigInt(Symbol),
    /// The bits of an `f64`.
    Float(u64),
    Char(char),
    /// The string's value, with escapes resolved.
    Str(Symbol),
    /// The language's word for it: `None`, `null`, `undefined`, `nil`.
    Null(Symbol),
    /// A Rust function or constructor as a value, with its type arguments.
    Function(Def, Tys),
    /// A value that never changes, is never null and is otherwise unknown, by its source text: a Rust
    /// `const`, an import, a builtin, a byte string.
    Opaque(Symbol),
}

/// An interned [`Literal`], with the name that the source uses for it if it is a named constant.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Constant(u32);

static LITERALS: LazyLock<Interner<(Literal, Option<Symbol>)>> = LazyLock::new(Interner::new);

impl Constant {
    pub(crate) fn new(literal: Literal) -> Constant {
        Constant::named(literal, None)
    }

    pub(crate) fn named(literal: Literal, name: impl Into<Option<Symbol>>) -> Constant {
        let entry = (literal, name.into());
        Constant(LITERALS.intern(&entry, || Box::new(entry)).get())
    }

    pub(crate) fn literal(self) -> Literal {
        LITERALS.get(self.0).0
    }

    pub(crate) fn name(self) -> Option<Symbol> {
        LITERALS.get(self.0).1
    }
}

impl fmt::Debug for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.literal().fmt(f)
    }
}
