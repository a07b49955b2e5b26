//! Declarations and assignments.

use super::expressions::Typed;
use super::kind::{HasKind, Kind};
use super::package::Entity;
use super::types::Type;
use super::{Go, constants};
use crate::base::Pos;
use crate::ir::{BinaryOp, Constant, Literal, LocalKind, Operand, Place, Rvalue, Store, Ty};
use crate::lang::tree::{Field, Node, Value, binary_operator, literals};

impl<'t> Go<'t> {
    pub(super) fn declaration(&mut self, node: Node<'t>) {
        if node.is(Kind::ConstDeclaration) {
            return constants::specs(node).into_iter().for_each(|spec| self.constant(spec));
        }
        let is_spec = |node: Node<'t>| {
            matches!(node.kind(), Kind::VarSpec | Kind::TypeSpec | Kind::TypeAlias)
        };
        for spec in node.walk(|node| !is_spec(node)).filter(|&node| is_spec(node)) {
            self.mention_variables(spec.field(Field::Type));
            if !spec.is(Kind::VarSpec) {
                // Inside its own declaration the type is unknown.
                self.declare_type(spec.field(Field::Name), Type::Unknown);
                self.declare_type(spec.field(Field::Name), Type::of(spec.field(Field::Type), self));
                continue;
            }
            if spec.pos().0 > node.pos().0 + 1 {
                self.cx.begin(spec);
            }
            self.variables(spec);
        }
    }

    fn constant(&mut self, spec: constants::ConstantSpec<'t>) {
        let Entity::Constant(value, ty) = spec.evaluate(self) else { return };
        self.mention_variables(spec.value);
        let place =
            self.declare(spec.name, LocalKind::Variable, ty.clone(), Pos(spec.name.pos().0 + 1));
        self.entities.insert(place.local, Entity::Constant(value, ty));
        let stored =
            value.map_or(Value::unknown([], place.pos), |value| Value::literal(value, place.pos));
        self.cx.store(place, stored, Store::Hidden);
    }

    fn variables(&mut self, spec: Node<'t>) {
        let declared = spec.field(Field::Type).present().map(|ty| Type::of(ty, self));
        let names: Vec<_> = spec.fields(Field::Name).collect();
        let sources: Vec<_> = spec.field(Field::Value).children().collect();
        let (values, store) = match &declared {
            Some(ty) if sources.is_empty() => (
                names
                    .iter()
                    .map(|name| self.with_type(ty.zero(self, name.pos()), ty.clone()))
                    .collect(),
                Store::Hidden,
            ),
            _ => (self.values(&sources, names.len()), Store::Declare),
        };
        for (name, value) in names.into_iter().zip(values) {
            self.define(name, declared.clone(), value, store, spec);
        }
    }

    /// Declares a variable that becomes visible after `declaration`, and gives it its value.
    pub(super) fn define(
        &mut self,
        name: Node<'t>,
        ty: Option<Type>,
        value: Typed,
        store: Store,
        declaration: Node<'t>,
    ) {
        if name.text() == "_" {
            return self.drop_value(value.value);
        }
        let ty = ty.unwrap_or_else(|| value.ty.clone().by_default());
        let value = self.coerce(value, &ty);
        let place = self.declare(name, LocalKind::Variable, ty, Pos(declaration.last_pos().0 + 1));
        self.cx.store(place, value, store);
    }

    /// Gives a value to `_`, which says that it is unused on purpose.
    fn drop_value(&mut self, value: Value) {
        let operand = self.cx.operand(value);
        self.cx.read(operand);
    }

    /// `=`, `:=`, and the same in a `select`'s case.
    pub(super) fn assignment(&mut self, node: Node<'t>) {
        let (operator, right) = (node.field(Field::Operator), node.field(Field::Right));
        if let Some(op) = operator.text().strip_suffix('=').and_then(binary_operator) {
            let right = self.typed(right.first());
            return self.compound_assignment(
                node.field(Field::Left).first(),
                op,
                right,
                operator.pos(),
            );
        }
        let sources: Vec<_> = right.children().collect();
        let count = node.field(Field::Left).children().count();
        if count > 1 {
            self.cx.note_unpacked(node.field(Field::Left));
        }
        let values = self.values(&sources, count);
        match (&sources[..], &values[..]) {
            ([source], [asserted, _])
                if source.is(Kind::TypeAssertionExpression)
                    && matches!(asserted.ty, Type::Pointer(_)) =>
            {
                self.checked_assertion(node, asserted.clone());
            }
            _ => self.assign_all(node, values, Store::Declare, Store::Assign),
        }
    }

    /// `pointer, ok := value.(*T)`, which gives nil together with false.
    fn checked_assertion(&mut self, node: Node<'t>, asserted: Typed) {
        let pos = asserted.value.pos;
        let ok = self.cx.temporary(Ty::BOOL, pos);
        let pointer = self.cx.temporary(asserted.value.ty, pos);
        let [holds, fails, after] = self.cx.blocks();
        self.cx.branch_hidden(asserted.value.clone(), holds, fails);
        let nil = Value::literal(literals::null("nil"), pos);
        for (block, value) in [(holds, asserted.value), (fails, nil)] {
            self.cx.graph.switch_to(block);
            self.cx.store(ok, Value::literal(Literal::Bool(block == holds), pos), Store::Hidden);
            self.cx.store(pointer, value, Store::Temporary);
            self.cx.graph.goto(after);
        }
        self.cx.graph.switch_to(after);
        let values = vec![
            self.with_type(Value::copy(pointer), asserted.ty),
            self.with_type(Value::copy(ok), Type::Scalar(Ty::BOOL)),
        ];
        self.assign_all(node, values, Store::Declare, Store::Assign);
    }

    /// Gives `values` to the left side of `node`, with one kind of store for new variables and one for the rest.
    pub(super) fn assign_all(
        &mut self,
        node: Node<'t>,
        values: Vec<Typed>,
        new: Store,
        old: Store,
    ) {
        let declares = node.has_token(":=");
        let mut pairs: Vec<_> = node.field(Field::Left).children().zip(values).collect();
        // In `i, a[i] = ..` the index is the old `i`.
        pairs.sort_by_key(|(target, _)| target.is(Kind::Identifier));
        for (target, value) in pairs {
            if target.text() == "_"
                || declares
                    && target.is(Kind::Identifier)
                    && self.cx.lookup_in_innermost(target.text()).is_none()
            {
                self.define(target, None, value, new, node);
            } else if let Some((place, ty)) = self.target(target) {
                let value = self.coerce(value, &ty);
                self.cx.store(
                    place,
                    value,
                    if place.as_local().is_some() { old } else { Store::Assign },
                );
            } else {
                self.drop_value(value.value);
            }
        }
    }

    /// The `count` values of a right side, all evaluated before any is stored.
    pub(super) fn values(&mut self, sources: &[Node<'t>], count: usize) -> Vec<Typed> {
        if let [source] = *sources {
            let value = self.typed(source);
            return self.spread(value, count, source);
        }
        let mut values: Vec<_> = sources.iter().map(|&source| self.evaluated(source)).collect();
        for typed in &mut values {
            typed.value = Value::of(self.cx.snapshot(typed.value.clone()), typed.value.pos);
        }
        values
    }

    /// Takes apart a call's results, or a value and its `ok`.
    pub(super) fn spread(&mut self, whole: Typed, count: usize, source: Node<'t>) -> Vec<Typed> {
        if count == 1 {
            return vec![whole];
        }
        let types = match whole.ty {
            Type::Tuple(types) => types.to_vec(),
            _ if matches!(source.kind(), Kind::CallExpression | Kind::TypeConversionExpression) => {
                Vec::new()
            }
            ty => vec![ty, Type::Scalar(Ty::BOOL)],
        };
        let (pos, kept) =
            (whole.value.pos, Operand::Copy(self.cx.keep(whole.value.typed(Ty::UNKNOWN))));
        let types = types.into_iter().chain(std::iter::repeat(Type::Unknown));
        types.take(count).map(|ty| self.with_type(Value::unknown([kept], pos), ty)).collect()
    }

    pub(super) fn increment(&mut self, node: Node<'t>) {
        let op = if node.is(Kind::IncStatement) { BinaryOp::Add } else { BinaryOp::Sub };
        let one = self.with_type(
            Value::literal(Literal::Int(1), node.last_pos()),
            Type::Untyped(Ty::UNKNOWN),
        );
        self.compound_assignment(node.first(), op, one, node.last_pos());
    }

    fn compound_assignment(&mut self, target: Node<'t>, op: BinaryOp, right: Typed, pos: Pos) {
        let Some((place, ty)) = self.target(target) else { return self.drop_value(right.value) };
        let result = self.arithmetic(op, self.with_type(Value::copy(place), ty), right, pos);
        self.cx.store(place, result.value, Store::Compound);
    }

    fn target(&mut self, node: Node<'t>) -> Option<(Place, Type)> {
        let Typed { value, ty } =
            if node.is(Kind::IndexExpression) { self.index(node, true) } else { self.typed(node) };
        Some((self.cx.operand(value).place()?, ty))
    }

    /// The value as a variable of type `to` holds it.
    pub(super) fn coerce(&mut self, Typed { value, ty: from }: Typed, to: &Type) -> Value {
        let (pos, target) = (value.pos, to.underlying(self));
        match (value.as_literal(), &target) {
            (Some(literal), Type::Scalar(ty)) => {
                let name = if let Rvalue::Use(Operand::Const(constant)) = value.rvalue {
                    constant.name()
                } else {
                    None
                };
                let named =
                    |literal| Value::of(Operand::Const(Constant::named(literal, name)), pos);
                constants::convert(literal, *ty).map_or(value, named)
            }
            (Some(_), _) => value,
            // An interface that holds a nil pointer is not nil.
            (None, Type::Interface) if from.underlying(self).has_nil() => {
                Value::aggregate("interface", [self.cx.operand(value)], pos)
            }
            (None, Type::Named(_) | Type::Unknown)
                if from != *to && from.underlying(self).has_nil() =>
            {
                Value::unknown([self.cx.operand(value)], pos)
            }
            _ => value,
        }
    }

    /// Reads the variables that a type or a constant names, as in `[len(buffer)]byte`.
    pub(super) fn mention_variables(&mut self, node: Node<'t>) {
        self.variables_in(node).into_iter().for_each(|variable| self.cx.read(variable));
    }
}
