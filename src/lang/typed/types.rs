//! Static types, and how the languages differ in working with them.

use crate::base::Symbol;
use crate::ir::{FloatTy, IntTy, Mutability, Store, Ty, TyKind};
use crate::lang::tree::Type;

/// What the lowering needs to know of a language, beyond its [`crate::ir::Semantics`].
pub(crate) struct Dialect {
    /// `this` or `self`.
    pub(crate) receiver: &'static str,
    /// The number types, the boolean and the string, by name.
    pub(crate) scalars: &'static [(&'static str, TyKind)],
    pub(crate) promotion: Promotion,
    pub(crate) nullable_operands: NullableOperands,
    /// `==` on two objects asks whether they are the same one.
    pub(crate) compares_identity: bool,
    /// `name(..)` may call the variable `name`.
    pub(crate) calls_variables: bool,
    /// A method may change the variable that it is called on.
    pub(crate) methods_mutate: bool,
    /// A type may have code that makes it from another type without a cast, even from a null.
    pub(crate) has_own_conversions: bool,
    /// `x += y` on an object may leave the variable alone and change the object.
    pub(crate) adds_in_place: bool,
    /// The members that give a length, each with the types that have it. `[]` is any array.
    pub(crate) lengths: &'static [(&'static str, &'static str)],
    /// The type of a length, and of a whole-number literal that nothing gives another.
    pub(crate) int: IntTy,
    /// How a pattern's variable is stored. Where its name cannot be left out, it is never dead.
    pub(crate) pattern_store: Store,
    /// The names in lower case that start a qualified name.
    pub(crate) packages: &'static [&'static str],
}

/// How an operator treats numbers of two types.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Promotion {
    /// It works in the wider type, and at least in a signed 32 bits.
    ToInt,
    /// The same, but unsigned numbers stay unsigned.
    KeepsSign,
    /// It takes only one type, which a literal takes on.
    Never,
}

/// What an operator does with a number whose type allows null.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum NullableOperands {
    /// It fails on null.
    Unboxed,
    /// It gives null.
    Lifted,
    /// The compiler has shown that it is not null.
    Proven,
}

impl Dialect {
    /// The type that is not null and has this name, with or without its type arguments.
    pub(crate) fn named(&self, text: &str) -> Type {
        let is_array = text.ends_with(']');
        let name = if is_array { text } else { text.split('<').next().unwrap_or(text) };
        match self.scalars.iter().find(|(known, _)| *known == name) {
            Some((_, kind)) => Type::of(*kind),
            None => Type::named(name),
        }
    }

    /// The type of an item, if `array` is an array of numbers or booleans.
    pub(super) fn item_type(&self, array: Type) -> Option<Type> {
        let name = array.name()?;
        let bracketed = name.strip_prefix('[').and_then(|name| name.strip_suffix(']'));
        let item = name.strip_suffix("[]").or(name.strip_suffix("Array")).or(bracketed)?;
        Some(self.named(item)).filter(|item| item.is_scalar())
    }

    pub(super) fn is_length(&self, owner: Type, member: &str) -> bool {
        let owner = match owner.name() {
            Some(name) if name.ends_with(']') || self.item_type(owner).is_some() => "[]",
            Some(name) => name,
            None if owner.ty == Ty::STR => "String",
            None => return false,
        };
        let mut owners = self.lengths.iter().filter(|(name, _)| *name == member);
        owners.any(|(_, types)| types.split_whitespace().any(|known| known == owner))
    }

    /// The type in which an operator works on one number.
    pub(super) fn promoted(&self, ty: Type) -> Type {
        match (ty.width(), self.promotion) {
            (Some((..32, false)), Promotion::KeepsSign) => Type::int(IntTy::U32),
            (Some((..32, _)), Promotion::ToInt | Promotion::KeepsSign) => Type::int(IntTy::I32),
            _ => ty,
        }
    }

    /// The type in which an operator works on two numbers, if that is sure.
    pub(super) fn common(&self, left: Type, right: Type) -> Option<Type> {
        if self.promotion == Promotion::Never {
            return (left == right).then_some(left);
        }
        let float = [Type::double(), Type::of(TyKind::Float(FloatTy::F32))];
        if let Some(float) = float.into_iter().find(|float| [left, right].contains(float)) {
            return Some(float);
        }
        let wider = if left.width()?.0 < right.width()?.0 { right } else { left };
        let promoted = self.promoted(wider);
        (left.fits_in(promoted) && right.fits_in(promoted)).then_some(promoted)
    }
}

impl Type {
    pub(crate) const UNKNOWN: Type = Type { ty: Ty::UNKNOWN, is_nullable: true };
    pub(crate) const BOOL: Type = Type { ty: Ty::BOOL, is_nullable: false };
    pub(crate) const STRING: Type = Type { ty: Ty::STR, is_nullable: false };
    /// Of code that gives no value, because it jumps away.
    pub(super) const NEVER: Type = Type { ty: Ty::NEVER, is_nullable: false };

    pub(crate) fn of(kind: TyKind) -> Type {
        Type { ty: Ty::new(kind), is_nullable: false }
    }

    pub(crate) fn int(int: IntTy) -> Type {
        Type::of(TyKind::Int(int))
    }

    pub(crate) fn double() -> Type {
        Type::of(TyKind::Float(FloatTy::F64))
    }

    pub(crate) fn named(name: &str) -> Type {
        Type::of(TyKind::Named(Symbol::new(name)))
    }

    pub(crate) fn nullable(self) -> Type {
        Type { is_nullable: true, ..self }
    }

    pub(crate) fn not_null(self) -> Type {
        Type { is_nullable: false, ..self }
    }

    /// As a language declares it in which every object may be null.
    pub(crate) fn nullable_unless_scalar(self) -> Type {
        if self.ty.is_scalar() { self } else { self.nullable() }
    }

    /// Whether it is a number or a boolean, and never null.
    pub(crate) fn is_scalar(self) -> bool {
        !self.is_nullable && self.ty.is_scalar()
    }

    pub(super) fn is_number(self) -> bool {
        self.is_scalar() && self.ty != Ty::BOOL
    }

    pub(super) fn name(self) -> Option<&'static str> {
        if let TyKind::Named(name) = self.ty.kind() { Some(name.as_str()) } else { None }
    }

    /// The bits of an integer that is never null, and whether it is signed.
    pub(super) fn width(self) -> Option<(u32, bool)> {
        match self.ty.kind() {
            TyKind::Int(int) if !self.is_nullable => int.width(),
            _ => None,
        }
    }

    /// The least and the greatest value of an integer.
    pub(super) fn bounds(self) -> Option<(i128, i128)> {
        let (bits, is_signed) = self.width()?;
        Some(if is_signed {
            (-1 << (bits - 1), (1 << (bits - 1)) - 1)
        } else {
            (0, (1 << bits) - 1)
        })
    }

    pub(super) fn holds(self, number: i128) -> bool {
        self.bounds().is_some_and(|(least, greatest)| (least..=greatest).contains(&number))
    }

    /// Whether both are integers, and `other` holds every value of this one.
    pub(super) fn fits_in(self, other: Type) -> bool {
        self.bounds().is_some_and(|(least, greatest)| other.holds(least) && other.holds(greatest))
    }

    /// The type of a value that has either.
    pub(super) fn join(self, other: Type) -> Type {
        match (self, other) {
            (Type::NEVER, only) | (only, Type::NEVER) => only,
            _ => Type {
                ty: if self.ty == other.ty { self.ty } else { Ty::UNKNOWN },
                is_nullable: self.is_nullable || other.is_nullable,
            },
        }
    }

    /// The graph's type for a local of this type.
    pub(super) fn lowered(self) -> Ty {
        match self.ty.kind() {
            TyKind::Never => Ty::UNKNOWN,
            TyKind::Named(_) if !self.is_nullable => {
                Ty::new(TyKind::Ref(Mutability::Shared, self.ty))
            }
            TyKind::Str if self.is_nullable => Type::named("str").ty,
            _ if self.is_nullable && self.ty.is_scalar() => Ty::UNKNOWN,
            _ => self.ty,
        }
    }
}
