//! Selectors and calls: fields, methods, conversions and the builtin functions.

use super::Go;
use super::expressions::{Typed, opaque};
use super::kind::{HasKind, Kind};
use super::package::{Entity, Scope};
use super::types::{self, Type};
use crate::base::{Pos, Symbol, grow_stack};
use crate::ir::{
    Callee, LocalKind, Mutability, Operand, Place, Pointer, Projection, Rvalue, Ty, UnaryOp,
};
use crate::lang::tree::{Contract, Field, Lower, Node, Value, Written, holds, modelled_call};

impl<'t> Go<'t> {
    fn is_import(&self, node: Node<'t>) -> bool {
        node.is(Kind::Identifier) && self.entity(node.text()) == Some(Entity::Import)
    }

    pub(super) fn selector(&mut self, node: Node<'t>, is_called: bool) -> Typed {
        let (base, name) = (node.field(Field::Operand), node.field(Field::Field));
        if self.is_import(base) && !is_called {
            let local = self.cx.outer(node.symbol(), Ty::UNKNOWN, node.pos());
            return self.with_type(Value::copy(Place::new(local, node.pos())), Type::Unknown);
        }
        if let Some(written) = Written::new(node.words()).filter(|_| self.is_import(base)) {
            let path = Symbol::new(&self.cx.resolve(&written));
            return self.with_type(Value::import(path, node.symbol(), node.pos()), Type::Unknown);
        }
        if self.as_type(base).is_some() {
            return self.with_type(opaque(node), Type::Unknown);
        }
        let Typed { value, ty } = self.typed(base);
        let place = self.cx.place(value, name.pos());
        let underlying = ty.underlying(self);
        let (is_pointer, owner) = if let Type::Pointer(target) = &underlying {
            (true, (**target).clone())
        } else {
            (false, ty)
        };
        let field = match owner.underlying(self) {
            Type::Struct(fields) => {
                fields.iter().find(|(field, _)| *field == name.symbol()).map(|(_, ty)| ty.clone())
            }
            _ => None,
        };
        let method = match owner {
            Type::Named(owner) if field.is_none() => {
                self.package_entity(Symbol::new(&format!("{owner}.{}", name.text())))
            }
            _ => None,
        };
        let is_method = method.is_some() || is_called && field.is_none();
        let (ty, takes_pointer) = match method {
            Some(Entity::Method { signature, takes_pointer }) => (signature, takes_pointer),
            _ => (field.unwrap_or(Type::Unknown), true),
        };
        let local = &self.cx.graph.locals[place.local.index()];
        let is_addressable = place.as_local().is_none() || local.kind != LocalKind::Temporary;
        let holder = match underlying {
            Type::Interface => place.project(Projection::Deref(Pointer::Object)),
            // A method may be called on a nil pointer.
            _ if is_method
                && takes_pointer
                && (is_pointer
                    || !is_addressable
                    || underlying == Type::Unknown && self.is_nilable(place)) =>
            {
                place.project(Projection::Deref(Pointer::Raw))
            }
            _ if is_method && takes_pointer => {
                let address = self
                    .cx
                    .keep(Value::new(Rvalue::Borrow(Mutability::Mutable, place), name.pos()));
                address.project(Projection::Deref(Pointer::Raw))
            }
            Type::Pointer(_) | Type::Unknown => place.project(Projection::Deref(Pointer::Object)),
            // The method gets a copy.
            _ if is_method => self.cx.keep(Value::copy(place)),
            _ => place,
        };
        self.with_type(Value::copy(holder.project(Projection::Field(name.symbol()))), ty)
    }

    /// The function that `call` calls.
    pub(super) fn callee(&mut self, call: Node<'t>) -> Typed {
        let callee = call.field(Field::Function);
        // The grammar takes the `[i]` of `handlers[i](x)` for type arguments.
        self.mention_variables(call.child(Kind::TypeArguments));
        let is_indexed = call.child(Kind::TypeArguments).present().is_some();
        match callee.kind() {
            Kind::Identifier if self.entity(callee.text()).is_none() => {
                self.with_type(opaque(callee), Type::Unknown)
            }
            Kind::SelectorExpression
                if !is_indexed || self.is_import(callee.field(Field::Operand)) =>
            {
                grow_stack(|| self.selector(callee, true))
            }
            _ => self.typed(callee),
        }
    }

    pub(super) fn call(&mut self, node: Node<'t>) -> Typed {
        let (written, arguments) = (node.field(Field::Function), node.field(Field::Arguments));
        let pos = written.last_pos();
        if let Some(ty) = self.as_type(written) {
            return self.conversion(arguments.first(), ty, pos);
        }
        if let Some(result) = self.builtin(written, arguments) {
            return result;
        }
        // These look at their argument's type, and do not evaluate it.
        if matches!(written.text(), "unsafe.Sizeof" | "unsafe.Alignof" | "unsafe.Offsetof") {
            self.mention_variables(arguments);
            return self.with_type(
                Value::unknown([], pos),
                types::builtin("uintptr").unwrap_or(Type::Unknown),
            );
        }
        let mut result = Type::Unknown;
        let call = modelled_call(self, written, arguments, |this| {
            let callee = this.callee(node);
            result = match callee.ty.underlying(this) {
                Type::Function(results) if results.len() == 1 => results[0].clone(),
                Type::Function(results) => Type::Tuple(results),
                _ => Type::Unknown,
            };
            let function = this.cx.operand(callee.value);
            let call =
                Value::call(Callee::Value(function), this.operand_list(arguments.children()), pos);
            if this.is_exiting_method(written) { this.cx.diverge_after(call) } else { call }
        });
        self.with_type(call, result)
    }

    /// Whether `callee` is a method of this file that never returns, on a variable of its type.
    fn is_exiting_method(&self, callee: Node<'t>) -> bool {
        let name = callee.field(Field::Field).text();
        let owner = || match self.entity(callee.field(Field::Operand).text())? {
            Entity::Variable(Type::Pointer(target)) => Some(target.name()),
            Entity::Variable(ty) => Some(ty.name()),
            _ => None,
        };
        self.cx.own_contract(name) == Some(Contract::NeverReturns)
            && owner().is_some_and(|it| self.entity(&format!("{it}.{name}")).is_some())
    }

    /// The length of an array is a constant, so a pointer to one is not followed.
    fn measured(&mut self, collection: Node<'t>) -> Operand {
        let pointer = collection.field(Field::Operand);
        let is_array = collection.has_token("*")
            && matches!(self.entity(pointer.text()), Some(Entity::Variable(Type::Pointer(target)))
                if matches!(target.underlying(self), Type::Array(_) | Type::Named(_)));
        if !is_array {
            return self.operand(collection);
        }
        let array = Value::unknown([self.operand(pointer)], collection.pos());
        self.cx.operand(array)
    }

    /// The builtins that only compute a value. The others are calls like any.
    fn builtin(&mut self, name: Node<'t>, arguments: Node<'t>) -> Option<Typed> {
        let (first, pos) = (arguments.first(), name.pos());
        let is_listed = matches!(
            name.text(),
            "len" | "cap" | "make" | "new" | "append" | "min" | "max" | "copy"
        );
        if !is_listed || self.entity(name.text()).is_some() {
            return None;
        }
        let (value, ty) = match name.text() {
            "len" => {
                (Value::new(Rvalue::Unary(UnaryOp::Len, self.measured(first)), pos), Type::int())
            }
            "cap" => (Value::unknown([self.measured(first)], pos), Type::int()),
            "copy" => {
                let function = self.cx.operand(opaque(name));
                (
                    Value::call(
                        Callee::Value(function),
                        self.operand_list(arguments.children()),
                        pos,
                    ),
                    Type::int(),
                )
            }
            "new"
                if first.holds(holds::CALL)
                    || matches!(
                        first.kind(),
                        Kind::CompositeLiteral | Kind::FuncLiteral | Kind::BinaryExpression
                    ) =>
            {
                let Typed { value, ty } = self.typed(first);
                let pointer = Value::aggregate("pointer", [self.cx.operand(value)], pos);
                (pointer, ty.by_default().pointer())
            }
            "make" | "new" => {
                let mut parts = self.variables_in(first);
                parts.extend(self.operand_list(arguments.children().skip(1)));
                let ty = Type::of(first, self);
                (
                    Value::aggregate(ty.name().as_str(), parts, pos),
                    if name.text() == "new" { ty.pointer() } else { ty },
                )
            }
            // Another file of an older package may define its own `min` and `max`.
            "min" | "max" => {
                (Value::unknown(self.operand_list(arguments.children()), pos), Type::Unknown)
            }
            _ => {
                let slice = self.evaluated(first);
                let start = self.cx.operand(slice.value);
                (
                    Value::unknown(
                        std::iter::once(start)
                            .chain(self.operand_list(arguments.children().skip(1))),
                        pos,
                    ),
                    slice.ty,
                )
            }
        };
        Some(self.with_type(value, ty))
    }

    /// The type that an expression spells, if the file shows that it is one.
    fn as_type(&self, mut node: Node<'t>) -> Option<Type> {
        let mut is_pointer = false;
        while node.is(Kind::ParenthesizedExpression)
            || node.is(Kind::UnaryExpression) && node.has_token("*")
        {
            is_pointer |= node.is(Kind::UnaryExpression);
            node = node.first();
        }
        let ty = match node.kind() {
            Kind::Identifier => match self.entity(node.text()) {
                Some(Entity::Type(_)) => Type::of(node, self),
                Some(_) => return None,
                None => types::builtin(node.text())?,
            },
            Kind::SelectorExpression if self.is_import(node.field(Field::Operand)) => {
                types::builtin(node.text())?
            }
            _ => return None,
        };
        Some(if is_pointer { ty.pointer() } else { ty })
    }

    /// What the grammar takes for a conversion. `table[i](x)` and `(*f)(x)` look the same.
    pub(super) fn written_conversion(&mut self, node: Node<'t>) -> Typed {
        let (written, operand) = (node.field(Field::Type), node.field(Field::Operand));
        let mut named = self.variables_in(written);
        let is_call =
            matches!(written.kind(), Kind::GenericType | Kind::QualifiedType) || !named.is_empty();
        if !is_call {
            return self.conversion(operand, Type::of(written, self), node.pos());
        }
        named.extend(opaque(written).as_literal().map(Operand::literal));
        let function = self.cx.operand(Value::unknown(named, written.pos()));
        let call =
            Value::call(Callee::Value(function), [self.operand(operand)], written.last_pos());
        self.with_type(call, Type::Unknown)
    }

    fn conversion(&mut self, operand: Node<'t>, ty: Type, pos: Pos) -> Typed {
        let from = self.typed(operand);
        let value = match (ty.underlying(self), from.ty.underlying(self)) {
            (Type::Scalar(scalar), _) => {
                Value::new(Rvalue::Cast(self.cx.operand(from.value), scalar), pos)
            }
            (Type::Interface, _) | (Type::Pointer(_), Type::Pointer(_)) => self.coerce(from, &ty),
            _ => Value::unknown([self.cx.operand(from.value)], pos),
        };
        self.with_type(value, ty)
    }

    /// The locals that are named in what is, or looks like, a type.
    pub(super) fn variables_in(&self, node: Node<'t>) -> Vec<Operand> {
        let is_name = |name: &Node<'t>| {
            matches!(name.kind(), Kind::Identifier | Kind::TypeIdentifier | Kind::PackageIdentifier)
        };
        let variable = |name: Node<'t>| {
            let local = self
                .cx
                .lookup(name.text())
                .filter(|local| matches!(self.entities.get(local), Some(Entity::Variable(_))))?;
            Some(Operand::Copy(Place::new(local, name.pos())))
        };
        node.descendants()
            .filter(|name| is_name(name) && name.role() != Field::Name)
            .filter_map(variable)
            .collect()
    }
}
