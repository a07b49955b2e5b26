//! Operators and conversions.
//!
//! The graph wants both sides of an operator to have the type that it works in, so promotions are
//! spelled out here. If the type of one side is unknown, the other is *blurred*: copied to a
//! temporary without a type, so that nothing takes `count + size()` for a 32-bit sum.

use super::{Code, Conversion, Lowerer, NullableOperands, Promotion, Typed};
use crate::base::{Pos, Symbol};
use crate::ir::*;
use crate::lang::tree::{Type, Value, literals};

impl<'t> Lowerer<'t> {
    pub(super) fn unary(&mut self, op: UnaryOp, operand: &Code<'t>, pos: Pos) -> Typed {
        let operand = self.value(operand);
        let operand = self.unboxed(operand);
        let ty = match op {
            UnaryOp::Not if operand.ty == Type::BOOL || !self.semantics.lifts_null => Type::BOOL,
            _ if operand.ty.is_number() => self.dialect.promoted(operand.ty),
            _ => return Typed::unknown(Value::unknown([self.cx.operand(operand.value)], pos)),
        };
        let negated = operand.value.as_literal().and_then(literals::negated);
        match negated.filter(|_| op == UnaryOp::Neg) {
            Some(Literal::Int(number)) if !ty.holds(number) => {}
            Some(literal) => return Typed::new(Value::literal(literal, pos), ty),
            None => {}
        }
        let is_negated_unsigned =
            op == UnaryOp::Neg && ty.width().is_some_and(|(_, signed)| !signed);
        if is_negated_unsigned || op == UnaryOp::BitNot && self.is_untyped(&operand) {
            return Typed::unknown(Value::unknown([self.cx.operand(operand.value)], pos));
        }
        let operand = self.operand_of(operand, ty);
        Typed::new(Value::new(Rvalue::Unary(op, operand), pos), ty)
    }

    /// `op` is no short circuit.
    pub(super) fn binary(&mut self, op: BinaryOp, left: Typed, right: Typed, pos: Pos) -> Typed {
        use BinaryOp::*;
        let is_text = |side: &Typed| side.ty.ty == Ty::STR;
        // Only where both sides convert to text does a string on the right decide it.
        let joins_text = is_text(&left) || is_text(&right) && !self.semantics.checks_null;
        match op {
            Eq | Ne | Is | IsNot => return self.equality(op, left, right, pos),
            Add if joins_text => {
                let [left, right] = [left, right].map(|side| match side.ty.ty {
                    Ty::STR => self.cx.operand(side.value),
                    _ => self.blurred(side),
                });
                return Typed::new(Value::binary(op, left, right, pos), Type::STRING);
            }
            _ => {}
        }
        if let Some(folded) = self.folded(op, &left, &right, pos) {
            return folded;
        }
        let is_ordering = matches!(op, Lt | Le | Gt | Ge);
        let [left, right] = [left, right].map(|side| self.unboxed(side));
        let Some(ty) = self.working_type(op, &left, &right) else {
            let value = Value::binary(op, self.blurred(left), self.blurred(right), pos);
            return Typed::new(value, if is_ordering { Type::BOOL } else { Type::UNKNOWN });
        };
        let left = self.operand_of(left, ty);
        let right =
            if op.is_shift() { self.cx.operand(right.value) } else { self.operand_of(right, ty) };
        match op {
            Add | Sub | Mul if self.is_checked && ty.width().is_some() => {
                self.builtin(&format!("checked::{}", self.sign(op)), &[left, right], ty, pos)
            }
            _ => Typed::new(
                Value::binary(op, left, right, pos),
                if is_ordering { Type::BOOL } else { ty },
            ),
        }
    }

    fn sign(&self, op: BinaryOp) -> &'static str {
        op.text(self.cx.file.language(self.cx.db))
    }

    pub(super) fn wrapping(&mut self, op: BinaryOp, left: Typed, right: Typed, pos: Pos) -> Typed {
        let is_constant = self.is_untyped(&left) && self.is_untyped(&right);
        match self.working_type(op, &left, &right).filter(|_| !is_constant) {
            Some(ty) => {
                let sides = [self.operand_of(left, ty), self.operand_of(right, ty)];
                self.builtin(&format!("wrapping::{}", self.sign(op)), &sides, ty, pos)
            }
            None => {
                let sides = [left, right].map(|side| self.cx.operand(side.value));
                Typed::unknown(Value::unknown(sides, pos))
            }
        }
    }

    /// An operation on integers of type `ty` that the language's [`Semantics::known_calls`] has.
    pub(super) fn builtin(
        &mut self,
        name: &str,
        operands: &[Operand],
        ty: Type,
        pos: Pos,
    ) -> Typed {
        let name = Symbol::new(name);
        let call = Call {
            callee: Callee::Foreign(name),
            args: operands.into(),
            implicit: true,
            std_name: Some(name),
        };
        self.kept(Typed::new(Value::new(Rvalue::Call(Box::new(call)), pos), ty))
    }

    fn equality(&mut self, op: BinaryOp, left: Typed, right: Typed, pos: Pos) -> Typed {
        let is_null = |side: &Typed| matches!(side.value.as_literal(), Some(Literal::Null(_)));
        let has_content = |side: &Typed| side.ty.ty == Ty::STR || side.ty.ty.is_scalar();
        let is_identity =
            matches!(op, BinaryOp::Is | BinaryOp::IsNot) || self.dialect.compares_identity;
        let op =
            if matches!(op, BinaryOp::Eq | BinaryOp::Is) { BinaryOp::Eq } else { BinaryOp::Ne };
        let sides = match self.working_type(op, &left, &right) {
            Some(ty) => [left, right].map(|side| self.operand_of(side, ty)),
            None if is_null(&left) || is_null(&right) => {
                [left, right].map(|side| self.cx.operand(side.value))
            }
            // Equal strings or boxed numbers may be different objects.
            None if is_identity
                && [&left, &right].iter().all(|side| !side.ty.is_scalar())
                && (has_content(&left) || has_content(&right)) =>
            {
                let sides = [left, right].map(|side| self.cx.operand(side.value));
                return self.kept(Typed::new(Value::unknown(sides, pos), Type::BOOL));
            }
            None => [left, right].map(|side| self.blurred(side)),
        };
        Typed::new(Value::binary(op, sides[0], sides[1], pos), Type::BOOL)
    }

    /// The type that both sides are converted to, if it is known.
    pub(super) fn working_type(&self, op: BinaryOp, left: &Typed, right: &Typed) -> Option<Type> {
        if left.ty == Type::BOOL && right.ty == Type::BOOL {
            return Some(Type::BOOL);
        }
        if !left.ty.is_number() || !right.ty.is_number() && !op.is_shift() {
            return None;
        }
        let is_natural = |side: &Typed| matches!(side.value.as_literal(), Some(Literal::Int(0..)));
        let is_unsigned = |side: &Typed| matches!(side.ty.width(), Some((32.., false)));
        let adapts = |literal: &Typed, other: &Typed| {
            self.is_untyped(literal) && !self.is_untyped(other)
                || is_natural(literal) && literal.ty == Type::int(IntTy::I32) && is_unsigned(other)
        };
        match self.dialect.promotion {
            // There a negative count shifts the other way, and a literal has the type of its use.
            Promotion::Never if op.is_shift() => {
                let is_forward = is_natural(right) || right.ty.width().is_some_and(|it| !it.1);
                (is_forward && !self.is_untyped(left)).then_some(left.ty)
            }
            _ if op.is_shift() => Some(self.dialect.promoted(left.ty)),
            _ if adapts(left, right) => Some(right.ty),
            _ if adapts(right, left) => Some(left.ty),
            // `1 / 2` may be a half.
            _ if self.is_untyped(left) && op == BinaryOp::Div && left.ty.width().is_some() => None,
            _ => self.dialect.common(left.ty, right.ty),
        }
    }

    /// Whether it is a literal that takes its type from its use.
    fn is_untyped(&self, typed: &Typed) -> bool {
        let is_literal =
            matches!(typed.value.rvalue, Rvalue::Use(Operand::Const(it)) if it.name().is_none());
        self.dialect.promotion == Promotion::Never && self.literal_type.is_none() && is_literal
    }

    /// Arithmetic on two such literals is another, where its value is the same in every type.
    fn folded(&self, op: BinaryOp, left: &Typed, right: &Typed, pos: Pos) -> Option<Typed> {
        let number = |side: &Typed| match side.value.as_literal()? {
            Literal::Int(number) if self.is_untyped(side) => Some(number),
            _ => None,
        };
        let value = match (op, number(left)?, number(right)?) {
            (BinaryOp::Add, a, b) => a.checked_add(b)?,
            (BinaryOp::Sub, a, b) => a.checked_sub(b)?,
            (BinaryOp::Mul, a, b) => a.checked_mul(b)?,
            _ => return None,
        };
        Some(Typed::new(Value::literal(Literal::Int(value), pos), left.ty))
    }

    /// A number whose type allows null, as an operator takes it.
    pub(super) fn unboxed(&mut self, typed: Typed) -> Typed {
        match self.dialect.nullable_operands {
            _ if !(typed.ty.is_nullable && typed.ty.ty.is_scalar()) => typed,
            NullableOperands::Unboxed => self.unwrap(typed),
            NullableOperands::Lifted => typed,
            NullableOperands::Proven => Typed::new(typed.value, typed.ty.not_null()),
        }
    }

    /// A constant, or a local that has exactly the type `ty`.
    pub(super) fn operand_of(&mut self, typed: Typed, ty: Type) -> Operand {
        let value = self.convert(typed, ty).value;
        match value.rvalue {
            Rvalue::Use(operand)
                if operand.place().is_none_or(|it| self.graph_type(it) == value.ty) =>
            {
                operand
            }
            _ => Operand::Copy(self.cx.keep(value)),
        }
    }

    fn blurred(&mut self, Typed { value, ty }: Typed) -> Operand {
        let pos = value.pos;
        let operand = self.cx.operand(value);
        let shows_type = match operand.place() {
            Some(place) => self.graph_type(place).is_scalar() || self.graph_type(place) == Ty::STR,
            None => ty == Type::BOOL,
        };
        if shows_type { Operand::Copy(self.cx.keep(Value::of(operand, pos))) } else { operand }
    }

    pub(super) fn graph_type(&self, place: Place) -> Ty {
        place.as_local().map_or(Ty::UNKNOWN, |local| self.cx.graph.locals[local.index()].ty)
    }

    /// The value for a local of the graph's type `dest`. Arithmetic is done in its own type first.
    pub(super) fn for_local(&mut self, typed: Typed, dest: Ty) -> Value {
        let is_arithmetic = matches!(typed.value.rvalue, Rvalue::Unary(..) | Rvalue::Binary(..));
        let is_call = matches!(typed.value.rvalue, Rvalue::Call(_)) && typed.ty != Type::UNKNOWN;
        if (is_arithmetic || is_call) && typed.value.ty != dest { self.kept(typed) } else { typed }
            .value
    }

    /// The value as the type `to`, which the language converts it to without being asked.
    pub(super) fn convert(&mut self, typed: Typed, to: Type) -> Typed {
        let typed = if to.is_scalar() { self.unboxed(typed) } else { typed };
        let from = typed.ty;
        let pos = typed.value.pos;
        let has_content = from.ty == Ty::STR || from.ty.is_scalar();
        let may_convert = has_content || self.dialect.has_own_conversions && from.name().is_some();
        if from.ty != to.ty && may_convert && to.name().is_some() {
            // It may be boxed, or converted by code of the target type.
            let boxed = Value::unknown([self.cx.operand(typed.value)], pos);
            let ty = Type { is_nullable: from.is_nullable, ..to };
            return self.kept(Typed::new(boxed, ty));
        }
        if from.ty == to.ty || !from.is_number() || !to.ty.is_scalar() {
            let ty = if to.is_scalar() { to } else { from };
            return Typed::new(self.for_local(typed, ty.lowered()), ty);
        }
        let to = to.not_null();
        match typed.value.as_literal() {
            Some(Literal::Int(number)) if to.holds(number) => return Typed::new(typed.value, to),
            Some(Literal::Int(number)) if to == Type::double() => {
                let literal = Literal::Float((number as f64).to_bits());
                let spelled = Constant::named(literal, Symbol::new(&number.to_string()));
                return Typed::of(Operand::Const(spelled), to, pos);
            }
            _ => {}
        }
        let operand = self.cx.operand(typed.value);
        // A copy keeps its tie to the original, so that a test of one narrows the other.
        if from.fits_in(to) {
            return Typed::of(operand, to, pos);
        }
        let converted = Value::new(Rvalue::Cast(operand, to.ty), pos).typed(to.ty);
        Typed::new(Value::copy(self.cx.keep_hidden(converted)), to)
    }

    /// A conversion that the source asks for.
    pub(super) fn cast(
        &mut self,
        how: Conversion,
        to: Type,
        operand: &Code<'t>,
        pos: Pos,
    ) -> Typed {
        let typed = self.value(operand);
        let typed =
            if to.is_scalar() && how == Conversion::Cast { self.unboxed(typed) } else { typed };
        match how {
            _ if to.is_number() && (typed.ty.is_number() || how == Conversion::Cast) => {
                Typed::new(Value::new(Rvalue::Cast(self.cx.operand(typed.value), to.ty), pos), to)
            }
            Conversion::Cast if typed.ty.ty.is_scalar() || to.ty.is_scalar() => {
                Typed::new(Value::unknown([self.cx.operand(typed.value)], pos), to)
            }
            Conversion::Cast => {
                let converted = self.convert(typed, to);
                Typed::new(converted.value, to)
            }
            Conversion::Method | Conversion::Initialiser => {
                let call = Value::foreign("convert", [self.cx.operand(typed.value)], pos);
                Typed::new(call, if how == Conversion::Method { to } else { Type::UNKNOWN })
            }
        }
    }
}
