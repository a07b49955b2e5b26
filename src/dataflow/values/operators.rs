//! Arithmetic on abstract values, in each of the three ways that languages treat integers.
//!
//! An operation that can only fail gives [`Value::NOTHING`].

use num_traits::ToPrimitive;

use super::floats::{EXACT_LIMIT, Floats, to_end};
use super::ints::{End, Ints, Rounding};
use super::shape::{Shape, as_floats, round};
use super::value::{Strings, Value, either};
use crate::base::Symbol;
use crate::ir::{BinaryOp, IntTy, Integers, Semantics, UnaryOp};

/// Computed strings are interned for good, so longer ones keep only their length.
const MAX_CONSTANT_LENGTH: u64 = 256;

/// `shape` is the type that the operation works in. `op` is neither a comparison nor a short circuit.
pub(super) fn arithmetic(
    op: BinaryOp,
    left: &Value,
    right: &Value,
    shape: Shape,
    semantics: &Semantics,
) -> Value {
    let result = match semantics.integers {
        Integers::Fixed => fixed(op, left, right, shape, semantics),
        Integers::Unbounded => unbounded(op, left, right, semantics),
        Integers::Doubles => doubles(op, left, right, semantics),
    };
    Value { supplied: result.is_zero(), ..result }
}

/// `op` is `Neg`, `Plus` or `BitNot`.
pub(super) fn sign(op: UnaryOp, operand: &Value, shape: Shape, semantics: &Semantics) -> Value {
    let constant = |number: i32| Value::int(Ints::exactly(number));
    let with = |op, number| arithmetic(op, operand, &constant(number), shape, semantics);
    match (op, semantics.integers) {
        (UnaryOp::BitNot, _) if shape == Shape::Bool => {
            Value::bool(operand.bools[1], operand.bools[0])
        }
        (UnaryOp::BitNot, Integers::Fixed)
            if let (Shape::Int(int), Some(ints)) = (shape, &operand.ints) =>
        {
            Value::int(ints.not().wrap(int))
        }
        (_, Integers::Doubles) if operand.objects.is_some() && op != UnaryOp::Plus => {
            Value { objects: Value::object(None).objects, ..Value::float(Floats::ALL) }
        }
        (_, Integers::Unbounded) if operand.objects.is_some() => Value::unknown(semantics),
        (UnaryOp::BitNot, Integers::Unbounded) => {
            Value::int(operand.ints_and_bools().map(|ints| ints.not()))
        }
        (UnaryOp::BitNot, _) => with(BinaryOp::BitXor, -1),
        _ => {
            let number = if semantics.integers == Integers::Doubles {
                to_number(operand)
            } else {
                operand.clone()
            };
            let (ints, floats) = (number.ints_and_bools(), number.floats);
            let (ints, floats) = if op == UnaryOp::Neg {
                (ints.map(|ints| ints.neg()), floats.map(Floats::neg))
            } else {
                (ints, floats)
            };
            match shape {
                Shape::Int(int) => Value::int(ints.map(|ints| ints.wrap(int))),
                Shape::Any if semantics.lifts_null => Value::unknown(semantics),
                Shape::Any | Shape::NotNull if semantics.enforces_types() => Value::not_null(),
                _ => Value { ints, floats, ..Value::NOTHING },
            }
        }
    }
}

/// What an operator that wants a number makes of a value.
pub(super) fn to_number(value: &Value) -> Value {
    if value.strings.is_some() || value.objects.is_some() {
        return Value::float(Floats::ALL);
    }
    // The first null word becomes zero, and the second NaN.
    let (zero, nan) = (
        (value.nulls & 1 != 0).then(|| Ints::exactly(0)),
        (value.nulls & 2 != 0).then_some(Floats::NAN),
    );
    let floats = either(&value.floats, &nan, |a, b| a.join(*b));
    Value { ints: either(&value.ints_and_bools(), &zero, Ints::join), floats, ..Value::NOTHING }
}

fn fixed(op: BinaryOp, left: &Value, right: &Value, shape: Shape, semantics: &Semantics) -> Value {
    let on_floats = || as_floats(left).zip(as_floats(right)).map(|(a, b)| float_op(op, a, b));
    let on_ints = || int_op(op, left.ints.as_ref()?, right.ints.as_ref()?, Rounding::TowardZero);
    match shape {
        Shape::Int(int) if op == BinaryOp::UnsignedShr => {
            let unsigned = if int == IntTy::I64 { IntTy::U64 } else { IntTy::U32 };
            let bits = Value::int(left.ints.clone().map(|ints| ints.wrap(unsigned)));
            let is_signed = int.width().is_some_and(|(_, is_signed)| is_signed);
            let (bits, ty) = if is_signed { (&bits, unsigned) } else { (left, int) };
            let shifted = fixed(BinaryOp::Shr, bits, right, Shape::Int(ty), semantics);
            Value::int(shifted.ints.map(|ints| ints.wrap(int)))
        }
        Shape::Int(int) if matches!(op, BinaryOp::Shl | BinaryOp::Shr) => {
            let counts =
                int.width().and_then(|(bits, _)| Ints::between(End::ZERO, End::at(bits - 1)));
            let fits = right
                .ints
                .as_ref()
                .zip(counts)
                .is_some_and(|(count, counts)| count.is_within(&counts));
            match left.ints.as_ref() {
                _ if fits => Value::int(on_ints().map(|ints| ints.wrap(int))),
                // Whether an oversized count is masked or not, a shift to the right only moves toward zero.
                Some(ints) if op == BinaryOp::Shr => Value::int(ints.shr(&Ints::NATURAL)),
                _ => Value::NOTHING,
            }
        }
        Shape::Int(int) if semantics.overflow_traps => {
            Value::int(on_ints().and_then(|ints| ints.meet(&Ints::of_type(int))))
        }
        Shape::Int(int) => Value::int(on_ints().map(|ints| ints.wrap(int))),
        Shape::Float(float) => Value::float(on_floats().map(|floats| round(floats, float))),
        Shape::Bool => bool_op(op, left, right),
        Shape::Str => Value::string(concatenate(left.strings, right.strings, semantics)),
        Shape::Untyped if left.kinds() > 1 || right.kinds() > 1 => Value::not_null(),
        Shape::Untyped if left.strings.is_some() => fixed(op, left, right, Shape::Str, semantics),
        Shape::Untyped if left.floats.is_none() && right.floats.is_none() => Value::int(on_ints()),
        Shape::Untyped => {
            // The language computes exactly, which doubles match only while no digits are lost.
            let is_short = |floats: Option<Floats>| {
                floats
                    .and_then(Floats::constant)
                    .is_some_and(|number| number.to_bits().trailing_zeros() >= 27)
            };
            let result = on_floats();
            let is_exact =
                is_short(as_floats(left)) && is_short(as_floats(right)) && is_short(result);
            let is_nonzero = result.is_some_and(|floats| !floats.has_zero())
                && matches!(op, BinaryOp::Mul | BinaryOp::Div);
            Value::float(if is_exact {
                result
            } else {
                Floats::new(f64::MIN, f64::MAX, false, is_nonzero)
            })
        }
        Shape::Any if semantics.lifts_null => Value::unknown(semantics),
        Shape::Any | Shape::NotNull | Shape::Pointer | Shape::Object => Value::not_null(),
    }
}

fn unbounded(op: BinaryOp, left: &Value, right: &Value, semantics: &Semantics) -> Value {
    let formats = op == BinaryOp::Rem && left.strings.is_some();
    if left.objects.is_some() || right.objects.is_some() && !(formats && left.kinds() == 1) {
        return Value::unknown(semantics);
    }
    let (a, b) = (left.ints_and_bools(), right.ints_and_bools());
    let mut result = Value::string(match op {
        BinaryOp::Add => concatenate(left.strings, right.strings, semantics),
        BinaryOp::Mul => {
            let repeat = |text: Option<Strings>, times: &Option<Ints>| {
                let times = times.as_ref()?;
                let times = Ints::between(
                    times.low.clone().max(End::ZERO),
                    times.high.clone().max(End::ZERO),
                )?;
                Strings::ALL.with_length(&text?.lengths().mul(&times))
            };
            Value::string(repeat(left.strings, &b))
                .join(&Value::string(repeat(right.strings, &a)))
                .strings
        }
        _ => formats.then_some(Strings::ALL),
    });
    if let (Some(a), Some(b)) = (&a, &b) {
        let from_ints = match op {
            BinaryOp::Div => Value::float(true_quotient(a, b)),
            BinaryOp::Pow if !b.is_natural() => Value {
                ints: int_op(op, a, b, Rounding::Down),
                ..Value::float(Floats::ALL.with_nan(false))
            },
            BinaryOp::BitAnd | BinaryOp::BitOr | BinaryOp::BitXor => {
                let has_ints = left.ints.is_some() || right.ints.is_some();
                Value {
                    ints: int_op(op, a, b, Rounding::Down).filter(|_| has_ints),
                    ..bool_op(op, left, right)
                }
            }
            _ => Value::int(int_op(op, a, b, Rounding::Down)),
        };
        result = result.join(&from_ints);
    }
    if let (Some(a), Some(b)) = (as_floats(left), as_floats(right))
        && (left.floats.is_some() || right.floats.is_some())
    {
        result = result.join(&match op {
            BinaryOp::Rem => Value::float(a.floor_rem(b)),
            BinaryOp::FloorDiv => Value::float(a.floor_div(b)),
            // A negative base may give a complex number.
            BinaryOp::Pow if a.low < 0.0 && right.floats.is_some() => {
                Value::float(Floats::ALL).join(&Value::object(None))
            }
            _ => Value::float(float_op(op, a, b)),
        });
    }
    result
}

/// The quotient of two integers, which is rounded only once however large they are.
fn true_quotient(a: &Ints, b: &Ints) -> Option<Floats> {
    let to_floats = |ints: &Ints| Floats::from_ints(ints, f64::INFINITY);
    let (a, b) = (to_floats(a), to_floats(&b.without(&0.into())?));
    let quotient = a.div(b);
    if a.abs().high.max(b.abs().high) <= EXACT_LIMIT {
        return quotient.with_nan(false);
    }
    let is_natural = a.low >= 0.0 && b.low > 0.0;
    Floats::new(if is_natural { 0.0 } else { f64::MIN }, f64::MAX, false, false)
}

fn doubles(op: BinaryOp, left: &Value, right: &Value, semantics: &Semantics) -> Value {
    // Two objects may be big integers.
    let mut result = if left.objects.is_some() && right.objects.is_some() {
        Value::object(None)
    } else {
        Value::NOTHING
    };
    let (mut a, mut b) = (to_number(left), to_number(right));
    if op == BinaryOp::Add {
        let may_be_text = |side: &Value| side.strings.is_some() || side.objects.is_some();
        if may_be_text(left) || may_be_text(right) {
            result.strings = concatenate(
                Some(to_text(left, semantics)),
                Some(to_text(right, semantics)),
                semantics,
            );
        }
        [a, b] = [left, right].map(|side| to_number(&Value { strings: None, ..side.clone() }));
    }
    let (Some(x), Some(y)) = (as_floats(&a), as_floats(&b)) else { return result };
    let whole =
        a.ints.as_ref().zip(b.ints.as_ref()).filter(|_| a.floats.is_none() && b.floats.is_none());
    let numbers = match (op, whole) {
        (BinaryOp::BitAnd | BinaryOp::BitOr | BinaryOp::BitXor, _) => {
            let bits =
                int_op(op, &to_bits(&a, IntTy::I32), &to_bits(&b, IntTy::I32), Rounding::Down);
            Value::int(bits.and_then(|bits| bits.meet(&Ints::of_type(IntTy::I32))))
        }
        (BinaryOp::Shl | BinaryOp::Shr | BinaryOp::UnsignedShr, _) => {
            let ty = if op == BinaryOp::UnsignedShr { IntTy::U32 } else { IntTy::I32 };
            let count = to_bits(&b, IntTy::U32).and(&Ints::exactly(31));
            Value::int(
                int_op(op, &to_bits(&a, ty), &count, Rounding::Down).map(|bits| bits.wrap(ty)),
            )
        }
        (BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul, Some((a, b))) => {
            let stays_nonzero = op == BinaryOp::Mul && !a.has_zero() && !b.has_zero();
            let numbers = whole_doubles(float_op(op, x, y));
            Value {
                ints: numbers.ints.and_then(|ints| ints.skipping_zero(stays_nonzero)),
                ..numbers
            }
        }
        (BinaryOp::Rem, Some((a, b))) => Value {
            ints: a.rem(b, Rounding::TowardZero),
            ..Value::float(b.has_zero().then_some(Floats::NAN))
        },
        // Engines may round a power either way, unless it is a small whole number.
        (BinaryOp::Pow, Some((a, b)))
            if b.is_natural() && a.pow(b).abs().high <= to_end(EXACT_LIMIT) =>
        {
            Value::int(a.pow(b))
        }
        _ => Value::double(float_op(op, x, y)),
    };
    result.join(&numbers)
}

/// A set of doubles that are known to be whole or infinite.
fn whole_doubles(floats: Floats) -> Value {
    let end = |number: f64| to_end(if number.abs() == f64::MAX { number * 2.0 } else { number });
    let ints = Ints::between(end(floats.low), end(floats.high)).or_else(|| floats.whole());
    let infinities =
        [floats.low, floats.high].into_iter().filter(|end| end.is_infinite()).map(Floats::exactly);
    Value { ints, ..Value::float(infinities.reduce(Floats::join)) }
}

fn to_bits(number: &Value, ty: IntTy) -> Ints {
    let from_floats =
        number.floats.map(|floats| floats.truncated().filter(|_| !floats.nan).unwrap_or(Ints::ALL));
    either(&number.ints, &from_floats, Ints::join).unwrap_or(Ints::ALL).wrap(ty)
}

fn to_text(value: &Value, semantics: &Semantics) -> Strings {
    let small = value.ints.as_ref().and_then(|ints| ints.constant()?.to_i32());
    match (value.strings, small) {
        _ if value.kinds() != 1 || value.nulls != 0 => Strings::ALL,
        (Some(strings), _) => strings,
        (_, Some(number)) => Strings::exactly(Symbol::new(&number.to_string()), semantics),
        _ => Strings::ALL,
    }
}

fn concatenate(
    left: Option<Strings>,
    right: Option<Strings>,
    semantics: &Semantics,
) -> Option<Strings> {
    let (left, right) = (left?, right?);
    let sum = Strings::ALL.with_length(&left.lengths().add(&right.lengths()))?;
    Some(match left.constant.zip(right.constant) {
        Some((a, b)) if sum.longest <= MAX_CONSTANT_LENGTH => {
            Strings::exactly(Symbol::new(&format!("{a}{b}")), semantics)
        }
        _ => sum,
    })
}

fn bool_op(op: BinaryOp, left: &Value, right: &Value) -> Value {
    let mut result = Value::NOTHING;
    for (a, b) in [(0, 0), (0, 1), (1, 0), (1, 1)]
        .into_iter()
        .filter(|&(a, b)| left.bools[a] && right.bools[b])
    {
        match op {
            BinaryOp::BitAnd => result.bools[a & b] = true,
            BinaryOp::BitOr => result.bools[a | b] = true,
            _ => result.bools[a ^ b] = true,
        }
    }
    result
}

fn int_op(op: BinaryOp, a: &Ints, b: &Ints, rounding: Rounding) -> Option<Ints> {
    Some(match op {
        BinaryOp::Add => a.add(b),
        BinaryOp::Sub => a.add(&b.neg()),
        BinaryOp::Mul => a.mul(b),
        BinaryOp::Div | BinaryOp::FloorDiv => a.div(b, rounding)?,
        BinaryOp::Rem => a.rem(b, rounding)?,
        BinaryOp::Pow => a.pow(&b.meet(&Ints::NATURAL)?),
        BinaryOp::BitAnd => a.and(b),
        BinaryOp::BitOr => a.or(b),
        BinaryOp::BitXor => a.xor(b),
        BinaryOp::BitClear => a.and(&b.not()),
        BinaryOp::Shl => a.shl(&b.meet(&Ints::NATURAL)?),
        BinaryOp::Shr | BinaryOp::UnsignedShr => a.shr(&b.meet(&Ints::NATURAL)?),
        _ => return None,
    })
}

fn float_op(op: BinaryOp, a: Floats, b: Floats) -> Floats {
    match op {
        BinaryOp::Add => a.add(b),
        BinaryOp::Sub => a.add(b.neg()),
        BinaryOp::Mul => a.mul(b),
        BinaryOp::Div => a.div(b),
        BinaryOp::Rem => a.rem(b),
        _ => Floats::ALL,
    }
}
