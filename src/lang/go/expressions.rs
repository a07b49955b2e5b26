//! Go's expressions, each with its type.
//!
//! Go leaves open whether a variable is read before or after the calls in its statement, and its
//! compiler reads it after them. So no operand is copied to guard it against a call.

use std::cell::Cell;

use super::Go;
use super::constants::{self, is_comparison, is_shift};
use super::kind::{HasKind, Kind};
use super::package::{Entity, Scope};
use super::types::{Type, int};
use crate::base::{Pos, Symbol, grow_stack};
use crate::ir::{
    BinaryOp, IntTy, Literal, Mutability, Operand, Place, Pointer, Projection, Rvalue, Ty, UnaryOp,
};
use crate::lang::tree::{Field, Lower, Lowering, Node, Outcome, Value, binary_operator, literals};

#[derive(Clone)]
pub(super) struct Typed {
    pub(super) value: Value,
    pub(super) ty: Type,
}

impl<'t> Lower<'t> for Go<'t> {
    fn lowering(&mut self) -> &mut Lowering<'t> {
        &mut self.cx
    }

    fn lower_value(&mut self, node: Node<'t>) -> Value {
        self.typed(node).value
    }

    fn lower_test(&mut self, node: Node<'t>, yes: Outcome, no: Outcome) {
        match (node.kind(), node.field(Field::Operator).text()) {
            (Kind::ParenthesizedExpression, _) => self.test(node.first(), yes, no),
            (Kind::UnaryExpression, "!") => self.test_not(node.field(Field::Operand), yes, no),
            (Kind::BinaryExpression, operator @ ("&&" | "||")) => {
                self.test_both(operator == "&&", node, yes, no)
            }
            _ => self.test_value(node, yes, no),
        }
    }
}

impl<'t> Go<'t> {
    pub(super) fn with_type(&self, value: Value, ty: Type) -> Typed {
        Typed { value: value.typed(ty.lowered(self)), ty }
    }

    pub(super) fn typed(&mut self, node: Node<'t>) -> Typed {
        // Each link of a long chain would otherwise walk down to the same variable again.
        if !node.contains(self.last_variable_part) {
            let culprit = Cell::new(None);
            if let Some(constant) = constants::evaluate_or_blame(node, self, None, &culprit) {
                // A condition on constants keeps its text, so that it is not taken for a plain `true`.
                let is_name = matches!(node.kind(), Kind::SelectorExpression | Kind::Identifier)
                    || constant.value == Some(Literal::Bool(true)) && !node.is(Kind::True);
                let named = |value| {
                    Operand::Const(crate::ir::Constant::named(
                        value,
                        is_name.then(|| node.symbol()),
                    ))
                };
                let value = constant.value.map_or(Value::unknown([], node.pos()), |value| {
                    Value::of(named(value), node.pos())
                });
                return self.with_type(value, constant.ty);
            }
            self.last_variable_part = culprit.get().unwrap_or(node);
        }
        grow_stack(|| self.computed(node))
    }

    /// With its last step done, so that what comes next is evaluated after it.
    pub(super) fn evaluated(&mut self, node: Node<'t>) -> Typed {
        let Typed { value, ty } = self.typed(node);
        let pos = value.pos;
        let operand = self.cx.operand(value);
        self.with_type(Value::of(operand, pos), ty)
    }

    pub(super) fn operand_list(
        &mut self,
        nodes: impl IntoIterator<Item = Node<'t>>,
    ) -> Vec<Operand> {
        nodes.into_iter().map(|node| self.operand(node)).collect()
    }

    fn computed(&mut self, node: Node<'t>) -> Typed {
        let pos = node.pos();
        let (value, ty) = match node.kind() {
            Kind::Nil if self.entity("nil").is_none() => {
                (Value::literal(literals::null("nil"), pos), Type::Unknown)
            }
            Kind::Identifier | Kind::Nil | Kind::True | Kind::False | Kind::Iota => {
                return self.name(node);
            }
            Kind::ParenthesizedExpression | Kind::VariadicArgument | Kind::LiteralElement => {
                return self.typed(node.first());
            }
            Kind::SelectorExpression => return self.selector(node, false),
            Kind::IndexExpression => return self.index(node, false),
            Kind::SliceExpression => return self.slice(node),
            Kind::CallExpression => return self.call(node),
            Kind::TypeConversionExpression => return self.written_conversion(node),
            Kind::UnaryExpression => return self.unary(node),
            Kind::BinaryExpression => return self.binary(node),
            Kind::TypeAssertionExpression => (
                Value::unknown([self.operand(node.field(Field::Operand))], pos),
                Type::of(node.field(Field::Type), self),
            ),
            Kind::CompositeLiteral => {
                self.mention_variables(node.field(Field::Type));
                return self
                    .composite(node.field(Field::Body), Type::of(node.field(Field::Type), self));
            }
            Kind::FuncLiteral => (self.closure(node), Type::of(node, self)),
            // A type as an argument, or `a[i]` that the grammar takes for an instance of a generic.
            Kind::TypeInstantiationExpression
            | Kind::GenericType
            | Kind::QualifiedType
            | Kind::TypeIdentifier
            | Kind::PointerType
            | Kind::ParenthesizedType
            | Kind::SliceType
            | Kind::ArrayType
            | Kind::MapType
            | Kind::ChannelType
            | Kind::StructType
            | Kind::InterfaceType
            | Kind::FunctionType => (Value::unknown(self.variables_in(node), pos), Type::Unknown),
            _ => (self.cx.unsupported(node), Type::Unknown),
        };
        self.with_type(value, ty)
    }

    fn name(&mut self, name: Node<'t>) -> Typed {
        let ty = match self.entity(name.text()) {
            Some(Entity::Variable(ty)) => ty,
            Some(Entity::Function(ty)) => return self.with_type(opaque(name), ty),
            Some(_) => return self.with_type(opaque(name), Type::Unknown),
            // Another file of the package declares it.
            None => Type::Unknown,
        };
        let local = self
            .cx
            .lookup(name.text())
            .unwrap_or_else(|| self.cx.outer(name.symbol(), ty.lowered(self), name.pos()));
        self.with_type(Value::copy(Place::new(local, name.pos())), ty)
    }

    fn unary(&mut self, node: Node<'t>) -> Typed {
        let (written, pos) = (node.field(Field::Operand), node.pos());
        let Typed { value, ty } = self.typed(written);
        let op = match node.field(Field::Operator).text() {
            "&" if written.is(Kind::CompositeLiteral) => {
                return self.with_type(value, ty.pointer());
            }
            "&" => {
                let place = self.cx.place(value, pos);
                self.expose_if_value(place);
                return self.with_type(
                    Value::new(Rvalue::Borrow(Mutability::Mutable, place), pos),
                    ty.pointer(),
                );
            }
            "*" => {
                let target = if let Type::Pointer(target) = ty.underlying(self) {
                    (*target).clone()
                } else {
                    Type::Unknown
                };
                let place = self.cx.place(value, pos).project(Projection::Deref(Pointer::Object));
                return self.with_type(Value::copy(place), target);
            }
            "<-" => {
                let received = Value::foreign("receive", [self.cx.operand(value)], pos);
                return self.with_type(received, self.item_type(&ty));
            }
            "-" => UnaryOp::Neg,
            "+" => UnaryOp::Plus,
            "!" => UnaryOp::Not,
            _ => UnaryOp::BitNot,
        };
        let operand = self.cx.operand(value);
        self.with_type(Value::new(Rvalue::Unary(op, operand), pos), ty)
    }

    /// `&x.f` points into `x` itself if that is a struct, which a variable of unknown type may be.
    fn expose_if_value(&mut self, part: Place) {
        let whole = Place::new(part.local, part.pos);
        if part.is_indirect()
            && self.entities.get(&part.local) == Some(&Entity::Variable(Type::Unknown))
            && !self.is_nilable(whole)
        {
            self.cx.keep_hidden(Value::new(Rvalue::Borrow(Mutability::Shared, whole), part.pos));
        }
    }

    pub(super) fn is_nilable(&self, place: Place) -> bool {
        let name = place.as_local().and_then(|local| self.cx.graph.locals[local.index()].name);
        name.is_some_and(|name| self.nilable.contains(name.as_str()))
    }

    fn binary(&mut self, node: Node<'t>) -> Typed {
        let operator = node.field(Field::Operator);
        let (value, ty) = match binary_operator(operator.text()) {
            Some(op @ (BinaryOp::And | BinaryOp::Or)) => (
                self.plain_short_circuit(op, node)
                    .unwrap_or_else(|| self.value_by_test(node, Ty::BOOL)),
                Type::Scalar(Ty::BOOL),
            ),
            Some(op) => {
                let (left, right) =
                    (self.evaluated(node.field(Field::Left)), self.typed(node.field(Field::Right)));
                return self.arithmetic(op, left, right, operator.pos());
            }
            None => (self.cx.unsupported(node), Type::Unknown),
        };
        self.with_type(value, ty)
    }

    /// Both operands have one type, apart from a shift's count. A constant takes on that of the other.
    pub(super) fn arithmetic(
        &mut self,
        op: BinaryOp,
        mut left: Typed,
        right: Typed,
        pos: Pos,
    ) -> Typed {
        let ty = match (&left.ty, &right.ty) {
            _ if is_shift(op) => left.ty.clone(),
            (Type::Unknown, Type::Untyped(_)) => Type::Unknown,
            (Type::Untyped(_) | Type::Unknown, ty) | (ty, _) => ty.clone(),
        };
        if is_shift(op) && left.value.as_literal().is_some() {
            // The width of `1 << n` comes from where it is used. A temporary says that it is not unbounded.
            left.value = Value::copy(self.cx.keep(left.value));
        }
        let mut side = |side: Typed, takes_type: bool| {
            let value = if takes_type && side.value.as_literal().is_some() {
                self.coerce(side, &ty)
            } else {
                side.value
            };
            self.cx.operand(value)
        };
        let value = Value::binary(op, side(left, true), side(right, !is_shift(op)), pos);
        self.with_type(value, if is_comparison(op) { Type::Scalar(Ty::BOOL) } else { ty })
    }

    /// What a slice, an array, a map, a string or a channel of this type holds.
    pub(super) fn item_type(&self, container: &Type) -> Type {
        match container.clone().by_default().underlying(self) {
            Type::Slice(item) | Type::Array(item) | Type::Map(_, item) | Type::Channel(item) => {
                (*item).clone()
            }
            Type::Scalar(Ty::STR) => Type::Scalar(int(IntTy::U8)),
            _ => Type::Unknown,
        }
    }

    pub(super) fn index(&mut self, node: Node<'t>, is_written: bool) -> Typed {
        let container = self.typed(node.field(Field::Operand));
        let place = self.cx.place(container.value, node.last_pos());
        let index = self.value(node.field(Field::Index));
        let index = self.cx.index(index);
        let (place, ty) = match container.ty.underlying(self) {
            Type::Array(_) | Type::Scalar(_) | Type::Untyped(_) => (place, container.ty),
            Type::Pointer(array) => {
                (place.project(Projection::Deref(Pointer::Object)), (*array).clone())
            }
            Type::Map(..) if is_written => {
                (place.project(Projection::Deref(Pointer::Object)), container.ty)
            }
            // The items of a slice or a map are shared, yet reading a nil one is no dereference.
            _ => (place.project(Projection::Deref(Pointer::Raw)), container.ty),
        };
        self.with_type(Value::copy(place.project(index)), self.item_type(&ty))
    }

    fn slice(&mut self, node: Node<'t>) -> Typed {
        let Typed { value, ty } = self.typed(node.field(Field::Operand));
        // Of a value of unknown type, `x[:]` and `x.field[a:b]` are the usual ways to slice an array.
        let is_likely_array =
            node.children().count() == 1 || node.first().is(Kind::SelectorExpression);
        let (may_be_array, ty) = match ty.underlying(self) {
            Type::Array(item) => (true, Type::Slice(item)),
            Type::Pointer(array) => (false, Type::Slice(self.item_type(&array).into())),
            Type::Named(_) => (true, Type::Unknown),
            Type::Unknown => (is_likely_array, Type::Unknown),
            _ => (false, ty.by_default()),
        };
        let sliced = match self.cx.operand(value) {
            Operand::Copy(array) if may_be_array => {
                self.expose_if_value(array);
                self.cx.operand(Value::new(Rvalue::Borrow(Mutability::Mutable, array), node.pos()))
            }
            other => other,
        };
        let bounds = self.operand_list(node.children().skip(1));
        self.with_type(Value::unknown(std::iter::once(sliced).chain(bounds), node.pos()), ty)
    }

    /// The braces of a composite literal.
    fn composite(&mut self, body: Node<'t>, ty: Type) -> Typed {
        let (underlying, item) = (ty.underlying(self), self.item_type(&ty));
        let mut fields = Vec::new();
        for element in body.children() {
            let (key, value) = (
                element.field(Field::Key).first(),
                element.field(Field::Value).present().unwrap_or(element).first(),
            );
            // In a type from elsewhere, a key that is also a local's name may be a field or that local.
            let is_field = key.is(Kind::Identifier)
                && match underlying {
                    Type::Struct(_) => true,
                    Type::Map(..) | Type::Slice(_) | Type::Array(_) => false,
                    _ => self.cx.lookup(key.text()).is_none() || key.text() == value.text(),
                };
            if !is_field && !key.is(Kind::Absent) {
                fields.push((None, self.element(key, Type::Unknown)));
            }
            fields.push((is_field.then(|| key.symbol()), self.element(value, item.clone())));
        }
        self.with_type(Value::record(ty.name().as_str(), fields, body.pos()), ty)
    }

    fn element(&mut self, node: Node<'t>, ty: Type) -> Operand {
        let ty = if let Type::Pointer(target) = ty { (*target).clone() } else { ty };
        let value = if node.is(Kind::LiteralValue) {
            grow_stack(|| self.composite(node, ty)).value.typed(Ty::UNKNOWN)
        } else {
            self.value(node)
        };
        self.cx.operand(value)
    }
}

/// A function, a type or a package's function, by its text.
pub(super) fn opaque(node: Node<'_>) -> Value {
    Value::literal(Literal::Opaque(Symbol::new(node.text())), node.pos())
}
