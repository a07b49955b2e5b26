//! What a type that the language enforces says about a value, and conversions between such types.

use super::floats::Floats;
use super::ints::{End, Ints};
use super::value::{Strings, Value, either};
use crate::ir::{FloatTy, IntTy, Semantics, Ty, TyKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    /// Nothing is enforced, or the type is not known well enough.
    Any,
    Bool,
    Int(IntTy),
    Float(FloatTy),
    Str,
    /// An object or null.
    Pointer,
    Object,
    /// Of any kind but null, as a Kotlin `Any` is.
    NotNull,
    /// An expression of literals that has not met a type yet.
    Untyped,
}

impl Shape {
    pub(super) fn of(ty: Ty) -> Shape {
        match ty.kind() {
            TyKind::Bool => Shape::Bool,
            TyKind::Int(int) => Shape::Int(int),
            TyKind::Float(float) => Shape::Float(float),
            TyKind::Str | TyKind::Ref(_, Ty::STR) => Shape::Str,
            TyKind::Ref(_, target) if matches!(target.kind(), TyKind::Named(_)) => Shape::NotNull,
            TyKind::Ptr(..) => Shape::Pointer,
            TyKind::Unknown
            | TyKind::Named(_)
            | TyKind::Infer(_)
            | TyKind::Assoc(..)
            | TyKind::Never => Shape::Any,
            TyKind::Ref(_, target) if target.has_unknown() => Shape::Any,
            _ => Shape::Object,
        }
    }

    pub(super) fn is_definite(self) -> bool {
        !matches!(self, Shape::Any | Shape::NotNull | Shape::Untyped)
    }

    /// The type of an operator whose operands have these.
    pub(super) fn unify(self, other: Shape) -> Shape {
        match if self.is_definite() || other == Shape::Untyped { self } else { other } {
            // One side says nothing of whether the other is null.
            Shape::NotNull => Shape::Any,
            shape => shape,
        }
    }

    /// Every value of the type.
    pub(super) fn all(self, semantics: &Semantics) -> Value {
        match self {
            Shape::Any | Shape::Untyped => Value::unknown(semantics),
            Shape::Bool => Value::bool(true, true),
            Shape::Int(int) => Value::int(Ints::of_type(int)),
            Shape::Float(_) => Value::float(Floats::ALL),
            Shape::Str => Value::string(Strings::ALL),
            Shape::Pointer => {
                Value { nulls: Value::unknown(semantics).nulls, ..Value::object(None) }
            }
            Shape::Object => Value::object(None),
            Shape::NotNull => Value::not_null(),
        }
    }

    /// `value`, given that it has this type. A literal takes the type on.
    pub(super) fn conform(self, value: Value, semantics: &Semantics) -> Value {
        let supplied = value.supplied;
        let kept = match self {
            Shape::Any | Shape::Untyped => return value,
            Shape::Bool => Value { bools: value.bools, ..Value::NOTHING },
            Shape::Int(int) => Value::int(match value.ints.or_else(|| value.floats?.whole()) {
                // The 128 of `-128i8`.
                Some(ints) if ints.constant().is_some() => Some(ints.wrap(int)),
                ints => ints.and_then(|ints| ints.meet(&Ints::of_type(int))),
            }),
            Shape::Float(float) => {
                let floats = as_floats(&value);
                // A range of this type is already rounded, and rounding it again would lose that it skips zero.
                let is_literal = floats.is_some_and(|floats| floats.constant().is_some())
                    || value.ints.is_some();
                let rounded =
                    floats.map(|floats| if is_literal { round(floats, float) } else { floats });
                let stays_nonzero = value.objects.is_some() && !value.has_zero();
                Value::float(rounded.and_then(|floats| {
                    if stays_nonzero { floats.without(0.0) } else { Some(floats) }
                }))
            }
            Shape::Str => Value::string(value.strings),
            Shape::Pointer => {
                Value { nulls: value.nulls, objects: value.objects, ..Value::NOTHING }
            }
            Shape::Object => Value { objects: value.objects, ..Value::NOTHING },
            Shape::NotNull => Value { nulls: 0, ..value },
        };
        if kept.is_nothing() { self.all(semantics) } else { Value { supplied, ..kept }.tidy() }
    }

    /// The result of converting `value` to this type.
    pub(super) fn cast(self, value: &Value, semantics: &Semantics) -> Value {
        let converted = match self {
            Shape::Any | Shape::NotNull | Shape::Untyped | Shape::Pointer => {
                return self.all(semantics);
            }
            Shape::Str if value.kinds() == 1 && value.nulls == 0 => Value::string(value.strings),
            _ if value.objects.is_some() || value.strings.is_some() || value.nulls != 0 => {
                Value::NOTHING
            }
            Shape::Int(int) => {
                let all = Ints::of_type(int);
                // Out of range, one language saturates and another leaves the result open.
                let from_floats = value.floats.map(|floats| {
                    let is_finite = |ints: &Ints| {
                        ints.low != End::Below && ints.high != End::Above && !floats.nan
                    };
                    floats
                        .truncated()
                        .filter(|ints| is_finite(ints) && ints.is_within(&all))
                        .unwrap_or(all)
                });
                Value::int(either(
                    &value.ints_and_bools().map(|ints| ints.wrap(int)),
                    &from_floats,
                    Ints::join,
                ))
            }
            Shape::Float(float) => Value::float(as_floats(value).map(|floats| {
                let rounded = round(floats, float);
                let stays_nonzero = value.floats.is_none() && !floats.has_zero();
                rounded.without(0.0).filter(|_| stays_nonzero).unwrap_or(rounded)
            })),
            Shape::Bool if value.kinds() == 1 => Value { bools: value.bools, ..Value::NOTHING },
            Shape::Bool | Shape::Str | Shape::Object => Value::NOTHING,
        };
        if converted.is_nothing() {
            self.all(semantics)
        } else {
            Value { supplied: value.supplied, ..converted }.tidy()
        }
    }
}

/// All the numbers of a value as doubles.
pub(super) fn as_floats(value: &Value) -> Option<Floats> {
    let ints = value.ints_and_bools().map(|ints| Floats::from_ints(&ints, f64::MAX));
    either(&ints, &value.floats, |a, b| a.join(*b))
}

pub(super) fn round(floats: Floats, ty: FloatTy) -> Floats {
    if ty == FloatTy::F32 { floats.single() } else { floats }
}
