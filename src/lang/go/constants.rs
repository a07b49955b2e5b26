//! Constant expressions. Go computes them exactly, so one that does not fit an `i128` or a double has no value here.

use std::cell::Cell;

use super::kind::{HasKind, Kind};
use super::package::{Entity, Scope};
use super::types::{self, Type, float64, int};
use crate::base::{Language, Symbol, grow_stack};
use crate::ir::{BinaryOp, FloatTy, IntTy, Literal, Ty, TyKind};
use crate::lang::tree::{Field, Node, binary_operator, literals};

/// Computed strings are interned for good, so longer ones are left unknown.
const STRING_BYTES: usize = 1024;

#[derive(Clone)]
pub(super) struct Constant {
    pub(super) value: Option<Literal>,
    pub(super) ty: Type,
}

/// One name of a `const` declaration, with the type and the expression that it has or repeats.
#[derive(Clone, Copy)]
pub(super) struct ConstantSpec<'t> {
    pub(super) name: Node<'t>,
    pub(super) value: Node<'t>,
    ty: Node<'t>,
    iota: i128,
}

pub(super) fn specs(declaration: Node<'_>) -> Vec<ConstantSpec<'_>> {
    let (mut specs, mut written) = (Vec::new(), declaration.absent());
    for (iota, spec) in (0..).zip(declaration.children()) {
        if spec.field(Field::Value).present().is_some() {
            written = spec;
        }
        let values = written.field(Field::Value).children().chain(std::iter::repeat(spec.absent()));
        let ty = written.field(Field::Type);
        specs.extend(spec.fields(Field::Name).zip(values).map(|(name, value)| ConstantSpec {
            name,
            value,
            ty,
            iota,
        }));
    }
    specs
}

impl ConstantSpec<'_> {
    pub(super) fn evaluate(self, scope: &dyn Scope) -> Entity {
        let constant = evaluate(self.value, scope, Some(self.iota))
            .unwrap_or(Constant { value: None, ty: Type::Unknown });
        let constant = if self.ty.is(Kind::Absent) {
            constant
        } else {
            constant.converted(Type::of(self.ty, scope), scope)
        };
        Entity::Constant(constant.value, constant.ty)
    }
}

/// `None` if `node` is not known to be constant.
pub(super) fn evaluate(node: Node<'_>, scope: &dyn Scope, iota: Option<i128>) -> Option<Constant> {
    evaluate_or_blame(node, scope, iota, &Cell::new(None))
}

/// If a part of `node` is what keeps it from being constant, the innermost such part is left in `culprit`.
pub(super) fn evaluate_or_blame<'t>(
    node: Node<'t>,
    scope: &dyn Scope,
    iota: Option<i128>,
    culprit: &Cell<Option<Node<'t>>>,
) -> Option<Constant> {
    let untyped = |value, ty| Some(Constant { value, ty: Type::Untyped(ty) });
    let part = |part| {
        let constant = grow_stack(|| evaluate_or_blame(part, scope, iota, culprit));
        culprit.set(culprit.get().or(constant.is_none().then_some(part)));
        constant
    };
    let quoted = || node.text().get(1..node.text().len().checked_sub(1)?);
    let string =
        |text: Option<String>| untyped(text.map(|text| Literal::Str(Symbol::new(&text))), Ty::STR);
    match node.kind() {
        Kind::IntLiteral => {
            untyped(literals::integer(node.text()).map(Literal::Int), int(IntTy::Isize))
        }
        Kind::FloatLiteral => untyped(literals::float(node.text()).and_then(float), float64()),
        Kind::ImaginaryLiteral => Some(Constant { value: None, ty: Type::Unknown }),
        Kind::RuneLiteral => untyped(quoted().and_then(rune).map(Literal::Int), int(IntTy::I32)),
        Kind::InterpretedStringLiteral => {
            string(quoted().and_then(|text| literals::unescape(text, Language::Go)))
        }
        Kind::RawStringLiteral => string(quoted().map(|text| text.replace('\r', ""))),
        Kind::Identifier | Kind::True | Kind::False | Kind::Iota => {
            match (scope.entity(node.text()), node.kind()) {
                (Some(Entity::Constant(value, ty)), _) => Some(Constant { value, ty }),
                (None, Kind::True | Kind::False) => {
                    untyped(Some(Literal::Bool(node.is(Kind::True))), Ty::BOOL)
                }
                (None, Kind::Iota) => untyped(iota.map(Literal::Int), int(IntTy::Isize)),
                _ => None,
            }
        }
        Kind::SelectorExpression
            if scope.entity(node.field(Field::Operand).text()) == Some(Entity::Import) =>
        {
            of_std(node.text())
        }
        Kind::ParenthesizedExpression => part(node.first()),
        Kind::UnaryExpression => {
            part(node.field(Field::Operand))?.unary(node.field(Field::Operator).text(), scope)
        }
        Kind::BinaryExpression => {
            // The right first: chains lean left, and this ends at once for most that are not constant.
            let (right, left) = (part(node.field(Field::Right))?, part(node.field(Field::Left))?);
            Some(left.binary(binary_operator(node.field(Field::Operator).text())?, right, scope))
        }
        Kind::CallExpression => {
            let (callee, argument) =
                (node.field(Field::Function), node.field(Field::Arguments).first());
            let ty = match Some(callee)
                .filter(|callee| callee.is(Kind::Identifier))
                .map(|name| scope.entity(name.text()))?
            {
                None if callee.text() == "len" => {
                    let Some(Literal::Str(text)) = part(argument)?.value else { return None };
                    return Some(Constant {
                        value: Some(Literal::Int(text.as_str().len() as i128)),
                        ty: Type::int(),
                    });
                }
                None => types::builtin(callee.text())?,
                Some(Entity::Type(_)) => Type::of(callee, scope),
                Some(_) => return None,
            };
            ty.scalar(scope)?;
            Some(part(argument)?.converted(ty, scope))
        }
        _ => None,
    }
}

/// The constants of the standard library that bound or divide other values.
fn of_std(name: &str) -> Option<Constant> {
    let duration = |nanoseconds| {
        Some(Constant { value: Some(Literal::Int(nanoseconds)), ty: Type::Scalar(int(IntTy::I64)) })
    };
    let value = match name {
        "time.Nanosecond" => return duration(1),
        "time.Microsecond" => return duration(1_000),
        "time.Millisecond" => return duration(1_000_000),
        "time.Second" => return duration(1_000_000_000),
        "time.Minute" => return duration(60_000_000_000),
        "time.Hour" => return duration(3_600_000_000_000),
        _ => {
            let bound = name.strip_prefix("math.")?;
            let bits = |prefix| {
                bound
                    .strip_prefix(prefix)?
                    .parse::<u32>()
                    .ok()
                    .filter(|bits| (8..=64).contains(bits))
            };
            let signed = bits("MaxInt")
                .map(|bits| (1 << (bits - 1)) - 1)
                .or(bits("MinInt").map(|bits| -1 << (bits - 1)));
            signed.or(bits("MaxUint").map(|bits| (1 << bits) - 1))?
        }
    };
    Some(Constant { value: Some(Literal::Int(value)), ty: Type::Untyped(int(IntTy::Isize)) })
}

fn rune(text: &str) -> Option<i128> {
    match text.split_at_checked(2) {
        Some(("\\x", digits)) => i128::from_str_radix(digits, 16).ok(),
        Some(("\\0" | "\\1" | "\\2" | "\\3", _)) => i128::from_str_radix(&text[1..], 8).ok(),
        _ => literals::unescape(text, Language::Go)?
            .chars()
            .next()
            .map(|letter| u32::from(letter).into()),
    }
}

fn float(value: f64) -> Option<Literal> {
    // Go's constants have no negative zero.
    value.is_finite().then(|| Literal::Float((value + 0.0).to_bits()))
}

/// The literal as a value of `ty`.
pub(super) fn convert(literal: Literal, ty: Ty) -> Option<Literal> {
    let round =
        |value: f64, ty| float(if ty == FloatTy::F32 { f64::from(value as f32) } else { value });
    match (literal, ty.kind()) {
        (Literal::Int(value), TyKind::Float(ty)) => round(value as f64, ty),
        (Literal::Float(bits), TyKind::Float(ty)) => round(f64::from_bits(bits), ty),
        (Literal::Float(_), TyKind::Int(_)) => whole(literal).map(Literal::Int),
        (Literal::Int(_), TyKind::Int(_))
        | (Literal::Bool(_), TyKind::Bool)
        | (Literal::Str(_), TyKind::Str) => Some(literal),
        _ => None,
    }
}

/// The number, if it is whole and a double holds it exactly.
fn whole(literal: Literal) -> Option<i128> {
    const EXACT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
    match literal {
        Literal::Int(value) => Some(value),
        Literal::Float(bits) => Some(f64::from_bits(bits))
            .filter(|value| value.fract() == 0.0 && value.abs() < EXACT)
            .map(|value| value as i128),
        _ => None,
    }
}

impl Constant {
    fn converted(self, ty: Type, scope: &dyn Scope) -> Constant {
        let value = match ty.scalar(scope) {
            Some(scalar) => self.value.and_then(|value| convert(value, scalar)),
            // A type from another file: a fraction might be rounded.
            None => self.value.filter(|value| !matches!(value, Literal::Float(_))),
        };
        Constant { value, ty }
    }

    /// The type that it computes in, if that is known.
    fn scalar(&self, scope: &dyn Scope) -> Option<Ty> {
        self.ty.clone().by_default().scalar(scope)
    }

    fn unary(self, operator: &str, scope: &dyn Scope) -> Option<Constant> {
        let value = match (operator, self.value) {
            ("+", value) => value,
            ("-", Some(Literal::Float(bits))) => float(-f64::from_bits(bits)),
            ("-", value) => value.and_then(literals::negated),
            ("!", Some(Literal::Bool(value))) => Some(Literal::Bool(!value)),
            ("^", Some(Literal::Int(value))) => self.scalar(scope).map(|ty| {
                Literal::Int(match ty.kind() {
                    TyKind::Int(IntTy::U8) => (!(value as u8)).into(),
                    TyKind::Int(IntTy::U16) => (!(value as u16)).into(),
                    TyKind::Int(IntTy::U32) => (!(value as u32)).into(),
                    TyKind::Int(IntTy::U64 | IntTy::Usize) => (!(value as u64)).into(),
                    _ => !value,
                })
            }),
            ("!" | "^", _) => None,
            _ => return None,
        };
        Some(Constant { value, ..self })
    }

    fn binary(self, op: BinaryOp, right: Constant, scope: &dyn Scope) -> Constant {
        let ty = match (&self.ty, &right.ty) {
            (Type::Untyped(_), _) if is_shift(op) => Type::Untyped(int(IntTy::Isize)),
            _ if is_shift(op) => self.ty.clone(),
            // A float wins over a rune, and a rune over an integer.
            (&Type::Untyped(left), &Type::Untyped(right)) => {
                Type::Untyped(if left == float64() || right == int(IntTy::Isize) {
                    left
                } else {
                    right
                })
            }
            (Type::Untyped(_), typed) | (typed, _) => typed.clone(),
        };
        let result = Constant { value: None, ty };
        let scalar = result.scalar(scope);
        let value = self.value.zip(right.value).and_then(|(left, right)| match (left, right) {
            (Literal::Str(left), Literal::Str(right)) if op == BinaryOp::Add => {
                let joined = format!("{left}{right}");
                (joined.len() <= STRING_BYTES).then(|| Literal::Str(Symbol::new(&joined)))
            }
            (Literal::Bool(left), Literal::Bool(right)) if op == BinaryOp::And => {
                Some(Literal::Bool(left && right))
            }
            (Literal::Bool(left), Literal::Bool(right)) if op == BinaryOp::Or => {
                Some(Literal::Bool(left || right))
            }
            _ => on_numbers(op, whole(left)?, whole(right)?, scalar),
        });
        if is_comparison(op) {
            Constant { value, ty: Type::Untyped(Ty::BOOL) }
        } else {
            Constant { value, ..result }
        }
    }
}

pub(super) fn is_shift(op: BinaryOp) -> bool {
    matches!(op, BinaryOp::Shl | BinaryOp::Shr)
}

pub(super) fn is_comparison(op: BinaryOp) -> bool {
    matches!(
        op,
        BinaryOp::Eq | BinaryOp::Ne | BinaryOp::Lt | BinaryOp::Le | BinaryOp::Gt | BinaryOp::Ge
    )
}

fn on_numbers(op: BinaryOp, left: i128, right: i128, ty: Option<Ty>) -> Option<Literal> {
    let is_float = ty.is_some_and(|ty| matches!(ty.kind(), TyKind::Float(_)));
    let value = match op {
        BinaryOp::Div if is_float => return convert(float(left as f64 / right as f64)?, ty?),
        BinaryOp::Div => left.checked_div(right).filter(|_| ty.is_some())?,
        BinaryOp::Add => left.checked_add(right)?,
        BinaryOp::Sub => left.checked_sub(right)?,
        BinaryOp::Mul => left.checked_mul(right)?,
        BinaryOp::Rem => left.checked_rem(right)?,
        BinaryOp::BitAnd => left & right,
        BinaryOp::BitOr => left | right,
        BinaryOp::BitXor => left ^ right,
        BinaryOp::BitClear => left & !right,
        BinaryOp::Shl => left.checked_mul(2i128.checked_pow(right.try_into().ok()?)?)?,
        BinaryOp::Shr => left.checked_shr(right.try_into().ok()?)?,
        BinaryOp::Eq => return Some(Literal::Bool(left == right)),
        BinaryOp::Ne => return Some(Literal::Bool(left != right)),
        BinaryOp::Lt => return Some(Literal::Bool(left < right)),
        BinaryOp::Le => return Some(Literal::Bool(left <= right)),
        BinaryOp::Gt => return Some(Literal::Bool(left > right)),
        BinaryOp::Ge => return Some(Literal::Bool(left >= right)),
        _ => return None,
    };
    if is_float { convert(Literal::Int(value), ty?) } else { Some(Literal::Int(value)) }
}
