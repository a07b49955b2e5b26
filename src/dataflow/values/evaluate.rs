//! The abstract value of a statement's right-hand side.

use super::compare::{is_comparison, outcome};
use super::floats::Floats;
use super::ints::Ints;
use super::operators::{arithmetic, sign, to_number};
use super::shape::Shape;
use super::state::State;
use super::transfer::Interpreter;
use super::value::{Strings, Value};
use crate::base::Symbol;
use crate::ir::*;

impl Interpreter<'_> {
    /// `shape` is that of the destination.
    pub(super) fn evaluate(
        &self,
        state: &State,
        rvalue: &Rvalue,
        known: Option<KnownCall>,
        shape: Shape,
    ) -> Value {
        let semantics = self.semantics;
        match rvalue {
            Rvalue::Use(operand) => self.operand(state, *operand),
            Rvalue::Borrow(Mutability::Shared, place) if shape == Shape::Str => {
                self.read(state, self.spot(*place))
            }
            Rvalue::Borrow(..) | Rvalue::Static(..) => Value::object(None),
            Rvalue::Unary(op, operand) => self.unary(state, *op, *operand, shape),
            Rvalue::Binary(op, left, right) => self.binary(state, *op, *left, *right, shape),
            Rvalue::Cast(operand, ty) => {
                Shape::of(*ty).cast(&self.operand(state, *operand), semantics)
            }
            Rvalue::Aggregate(aggregate) => match aggregate.kind {
                AggregateKind::Adt(_, Some(variant)) => Value::variant(variant),
                AggregateKind::Named(name)
                    if name.as_str() == Semantics::STRING && !semantics.untyped_constants =>
                {
                    Value::string(Strings::ALL)
                }
                AggregateKind::Named(_) if semantics.enforces_types() => Value::object(None),
                AggregateKind::Named(name) => Value::object(Some(name)),
                AggregateKind::Tuple => Value::object(Some(Symbol::new("tuple"))),
                AggregateKind::Adt(..) => Value::object(None),
            },
            Rvalue::Closure(body) => {
                let name = if self.cfg[*body].kind == BodyKind::Closure {
                    "function"
                } else {
                    "generator"
                };
                Value::object((!semantics.enforces_types()).then(|| Symbol::new(name)))
            }
            Rvalue::Call(call) => (known
                .and_then(|known| self.call(state, known, &call.args, shape)))
            .unwrap_or_else(|| Value::unknown(semantics)),
            Rvalue::Unknown(_) => Value::unknown(semantics),
        }
    }

    /// The two sides of an operator, each with the type that the other shows.
    pub(super) fn sides(
        &self,
        state: &State,
        op: BinaryOp,
        left: Operand,
        right: Operand,
        shape: Shape,
    ) -> [Value; 2] {
        let shape = shape.unify(self.layout.operator_shape(self.cfg, op, left, right));
        let side = |operand: Operand, shape: Shape| {
            let value = self.operand(state, operand);
            let fits = !self.semantics.enforces_types()
                || self.layout.operand_shape(self.cfg, operand) == shape;
            // The other side of a Go comparison may be an interface, which holds anything.
            let may_differ = !self.semantics.exclusive_borrows
                && matches!(op, BinaryOp::Eq | BinaryOp::Ne)
                && value.objects.is_some();
            // Whatever is joined to a string is turned into some string first.
            let is_text = value.kinds() == 1 && value.strings.is_some() && value.nulls == 0;
            if shape == Shape::Str && op == BinaryOp::Add && !is_text {
                return Value::string(Strings::ALL);
            }
            if fits || may_differ { value } else { shape.conform(value, self.semantics) }
        };
        [side(left, shape), side(right, if op.is_shift() { Shape::Any } else { shape })]
    }

    fn unary(&self, state: &State, op: UnaryOp, operand: Operand, shape: Shape) -> Value {
        let value = self.operand(state, operand);
        let may_be = |truth| !value.testing(truth, self.semantics).is_nothing();
        match op {
            UnaryOp::Not if !matches!(shape, Shape::Int(_)) => {
                Value::bool(may_be(true), may_be(false))
            }
            UnaryOp::Len => self.length(&value),
            UnaryOp::TypeOf => Value::string(Strings::ALL),
            _ if !self.semantics.enforces_types() => sign(op, &value, Shape::Any, self.semantics),
            _ => {
                let shape = self.working_shape(shape, self.layout.operand_shape(self.cfg, operand));
                let op = if op == UnaryOp::Not { UnaryOp::BitNot } else { op };
                sign(op, &shape.conform(value, self.semantics), shape, self.semantics)
            }
        }
    }

    fn binary(
        &self,
        state: &State,
        op: BinaryOp,
        left: Operand,
        right: Operand,
        shape: Shape,
    ) -> Value {
        let semantics = self.semantics;
        if is_comparison(op) {
            let [a, b] = self.sides(state, op, left, right, Shape::Any);
            let is_overloaded = semantics.operands == Operands::Overloadable
                && !matches!(op, BinaryOp::Is | BinaryOp::IsNot)
                && (a.objects.is_some() || b.objects.is_some());
            let may_be = |truth| outcome(op, (&a, &b), truth, semantics).is_some();
            return if is_overloaded {
                Value::unknown(semantics)
            } else {
                Value::bool(may_be(false), may_be(true))
            };
        }
        match op {
            BinaryOp::In | BinaryOp::NotIn | BinaryOp::InstanceOf => Value::bool(true, true),
            BinaryOp::And | BinaryOp::Or | BinaryOp::Coalesce => {
                let a = self.operand(state, left);
                let (kept, goes_on) = match op {
                    BinaryOp::Coalesce => (Value { nulls: 0, ..a.clone() }.tidy(), a.nulls != 0),
                    _ => (
                        a.testing(op == BinaryOp::Or, semantics),
                        !a.testing(op == BinaryOp::And, semantics).is_nothing(),
                    ),
                };
                if goes_on { kept.join(&self.operand(state, right)) } else { kept }
            }
            _ => {
                let shape = self
                    .working_shape(shape, self.layout.operator_shape(self.cfg, op, left, right));
                let [a, b] = self.sides(state, op, left, right, shape);
                arithmetic(op, &a, &b, shape, semantics)
            }
        }
    }

    /// The type in which an operation is done, from that of its destination and that of its operands.
    fn working_shape(&self, dest: Shape, operands: Shape) -> Shape {
        match operands {
            Shape::Untyped if self.semantics.untyped_constants => operands,
            _ if operands.is_definite() => operands,
            _ if dest == Shape::Untyped => Shape::Any,
            _ => dest,
        }
    }

    fn length(&self, collection: &Value) -> Value {
        let lengths =
            collection.strings.filter(|_| collection.kinds() == 1 && collection.nulls == 0);
        Value::int(lengths.map_or(Ints::NATURAL, Strings::lengths).meet(
            &match self.semantics.integers {
                Integers::Fixed if lengths.is_some() => Ints::of_type(IntTy::Isize),
                _ => Ints::ALL,
            },
        ))
    }

    fn call(
        &self,
        state: &State,
        known: KnownCall,
        args: &[Operand],
        shape: Shape,
    ) -> Option<Value> {
        let semantics = self.semantics;
        let referent = || {
            let argument = *args.first()?;
            let spot = self.layout.referent(self.cfg, argument);
            Some(spot.map_or_else(|| self.operand(state, argument), |spot| self.read(state, spot)))
        };
        let number = |argument: Operand| match self.operand(state, argument) {
            value if semantics.operands == Operands::Coerced => to_number(&value),
            value => shape.conform(value, semantics),
        };
        let exactly = |op, left, right| {
            arithmetic(op, &number(left), &number(right), Shape::Int(IntTy::Unbounded), semantics)
        };
        Some(match (known, args) {
            (KnownCall::Len, [_]) => self.length(&referent()?),
            (KnownCall::Min | KnownCall::Max, &[first, second]) => {
                let (a, b) = (number(first), number(second));
                // With a collection first, the second is a keyword argument.
                if a.objects.is_some() || a.strings.is_some() {
                    return None;
                }
                let wins = if known == KnownCall::Min { BinaryOp::Lt } else { BinaryOp::Gt };
                let second = outcome(wins, (&b, &a), true, semantics)
                    .map_or(Value::NOTHING, |sides| sides.0);
                let first = outcome(wins, (&b, &a), false, semantics)
                    .map_or(Value::NOTHING, |sides| sides.1);
                let spreads_nan = semantics.operands == Operands::Coerced
                    && b.floats.is_some_and(|floats| floats.nan);
                Value {
                    supplied: false,
                    ..first.join(&second).join(&Value::float(spreads_nan.then_some(Floats::NAN)))
                }
            }
            (KnownCall::Abs, &[argument]) => {
                let value = Some(number(argument)).filter(|value| value.objects.is_none())?;
                let ints = value.ints_and_bools().map(|ints| match shape {
                    Shape::Int(int) => ints.abs().wrap(int),
                    _ => ints.abs(),
                });
                Value { ints, ..Value::float(value.floats.map(Floats::abs)) }
            }
            (KnownCall::Wrapping(op), &[left, right]) => {
                shape.cast(&exactly(op, left, right), semantics)
            }
            (KnownCall::Checked(op), &[left, right]) => {
                Value::int(exactly(op, left, right).ints?.meet(&shape.all(semantics).ints?))
            }
            (KnownCall::Clamp, &[value, low, high]) => {
                Value::int(number(value).ints?.clamp(&number(low).ints?, &number(high).ints?))
            }
            (KnownCall::Saturating(op), &[left, right]) => {
                let exact = exactly(op, left, right);
                let all = shape.all(semantics).ints?;
                Value::int(exact.ints?.clamp(
                    &Ints::between(all.low.clone(), all.low)?,
                    &Ints::between(all.high.clone(), all.high)?,
                ))
            }
            (KnownCall::Widen, &[argument]) => self.operand(state, argument),
            (KnownCall::ToInt, &[argument]) => {
                Shape::Int(IntTy::Unbounded).cast(&self.operand(state, argument), semantics)
            }
            (KnownCall::ToInt, _) => Value::int(Ints::ALL),
            (KnownCall::ToFloat, &[argument]) if semantics.integers == Integers::Unbounded => {
                Shape::Float(FloatTy::F64).cast(&self.operand(state, argument), semantics)
            }
            (KnownCall::ToFloat, _) => Value::float(Floats::ALL),
            (KnownCall::ToBool, _) => Value::bool(true, true),
            (KnownCall::ToStr, _) => Value::string(Strings::ALL),
            (KnownCall::View, [_]) => referent()?,
            (KnownCall::IsVariant(this, other), [_]) => {
                let value = referent()?;
                Value::bool(value.may_be_variant(other), value.may_be_variant(this))
            }
            _ => return None,
        })
    }
}
