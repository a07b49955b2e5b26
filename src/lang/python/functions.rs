//! The constructs with a scope of their own: functions, lambdas, classes and comprehensions.

use super::kind::{HasKind, Kind};
use super::names::{self, Binder};
use super::{Python, takes_receiver};
use crate::base::Pos;
use crate::ir::{BlockId, BodyKind, Callee, Local, LocalKind, Operand, Place, Store, Ty};
use crate::lang::tree::{Field, Lower, Node, Value, Written, literals};

impl<'t> Python<'t> {
    pub(super) fn function_body(&mut self, function: Node<'t>, is_method: bool) {
        let body = function.field(Field::Body);
        let start = Pos(function.pos().0 + 1);
        for (index, (name, parameter)) in names::parameters(function).enumerate() {
            let is_plain = name.pos() == parameter.pos();
            let is_receiver = index == 0
                && is_plain
                && (is_method || name.text() == "self")
                && parameter.field(Field::Value).present().is_none();
            let kind = if is_receiver { LocalKind::Receiver } else { LocalKind::Parameter };
            if is_plain {
                let local = self.cx.declare(name, kind, names::annotation(parameter), start);
                self.cx.note_instance(local, Written::type_after(name));
            } else {
                self.cx.declare_rest(
                    name,
                    if parameter.text().starts_with("**") { "dict" } else { "tuple" },
                    start,
                );
            }
        }
        self.declare_bindings(body, start);
        if function.is(Kind::Lambda) {
            self.cx.begin(body);
            let value = self.value(body);
            self.cx.set_result(value);
        } else {
            self.block(body);
        }
        self.cx.skip_remaining_faults(function);
        if self.cx.graph.is_open() && !function.is(Kind::Lambda) {
            self.cx.set_result(Value::literal(literals::null("None"), function.last_pos()));
        }
    }

    /// Declares what `body` binds in the innermost scope, and gives the new locals.
    fn declare_bindings(&mut self, body: Node<'t>, visible_from: Pos) -> Vec<(Node<'t>, Local)> {
        let mut bindings = names::bindings(body);
        bindings.sort_by_key(|(_, binder)| !matches!(binder, Binder::Global | Binder::Nonlocal));
        let mut declared = Vec::new();
        for (name, binder) in bindings {
            match (self.cx.lookup_in_innermost(name.text()), binder) {
                (Some(local), Binder::Assignment(ty)) if ty != Ty::UNKNOWN => {
                    self.cx.graph.locals[local.index()].ty = ty
                }
                (Some(_), _) => {}
                (None, Binder::Global) => {
                    let local = self.cx.outer(name.symbol(), Ty::UNKNOWN, name.pos());
                    self.cx.bind(name.text(), local);
                }
                (None, Binder::Nonlocal) => {
                    let local = self.cx.variable(name).local;
                    self.cx.bind(name.text(), local);
                }
                (None, Binder::Assignment(_) | Binder::Definition | Binder::Import(_)) => {
                    let ty = if let Binder::Assignment(ty) = binder { ty } else { Ty::UNKNOWN };
                    declared
                        .push((name, self.cx.declare(name, LocalKind::Variable, ty, visible_from)));
                }
            }
        }
        declared
    }

    /// A `def` or a `class` with its decorators, if it has any.
    pub(super) fn definition(&mut self, whole: Node<'t>) {
        let definition = whole.field(Field::Definition).present().unwrap_or(whole);
        let decorators = whole.children().filter(|child| child.is(Kind::Decorator));
        let decorators: Vec<_> = decorators
            .map(|decorator| (self.snapshot(decorator.first()), decorator.pos()))
            .collect();
        self.cx.mention_words(definition.field(Field::TypeParameters));
        let mut value = match definition.kind() {
            Kind::ClassDefinition => self.class(definition),
            _ => self.closure(definition, self.is_in_class && takes_receiver(whole)),
        };
        for (decorator, pos) in decorators.into_iter().rev() {
            value = Value::call(Callee::Value(decorator), [self.cx.operand(value)], pos);
        }
        let variable = self.cx.variable(definition.field(Field::Name));
        self.cx.store(variable, value, Store::Bind);
    }

    /// A nested function or a lambda. Its defaults are evaluated where it is written.
    pub(super) fn closure(&mut self, function: Node<'t>, is_method: bool) -> Value {
        let mut defaults = Vec::new();
        for (name, parameter) in names::parameters(function) {
            self.cx.mention_words(parameter.field(Field::Type));
            if let Some(default) = parameter.field(Field::Value).present() {
                defaults.extend(
                    self.snapshot(default).place().map(|place| Place { pos: name.pos(), ..place }),
                );
            }
        }
        self.cx.mention_words(function.field(Field::ReturnType));
        let was_in_class = std::mem::replace(&mut self.is_in_class, false);
        let around = self.cx.begin_closure(BodyKind::Closure, function);
        self.function_body(function, is_method);
        let closure = self.cx.end_closure(around, function);
        self.is_in_class = was_in_class;
        if defaults.is_empty() {
            return closure;
        }
        defaults.push(self.cx.keep(closure));
        Value::aggregate("function", defaults.into_iter().map(Operand::Copy), function.pos())
    }

    /// A class body runs at once. What it binds becomes the class's attributes.
    fn class(&mut self, class: Node<'t>) -> Value {
        let mut parts: Vec<_> =
            class.field(Field::Superclasses).children().map(|base| self.snapshot(base)).collect();
        let body = class.field(Field::Body);
        self.cx.open_scope();
        let attributes = self.declare_bindings(body, body.pos());
        attributes.iter().for_each(|(name, _)| self.cx.make_private(name.text()));
        let was_in_class = std::mem::replace(&mut self.is_in_class, true);
        self.block(body);
        self.is_in_class = was_in_class;
        self.cx.close_scope(class);
        parts.extend(
            attributes.iter().map(|&(name, local)| Operand::Copy(Place::new(local, name.pos()))),
        );
        let built = self.cx.keep_hidden(Value::foreign("class", parts, class.pos()));
        Value::aggregate("type", [Operand::Copy(built)], class.pos())
    }

    /// A list, set or dict comprehension, which runs at once.
    pub(super) fn comprehension(&mut self, node: Node<'t>, type_name: &str) -> Value {
        let source = self.loop_source(node.child(Kind::ForInClause));
        let collection = self.cx.keep_hidden(Value::aggregate(type_name, [], node.pos()));
        self.cx.open_scope();
        self.comprehension_loops(node, source, collection, type_name);
        self.cx.close_scope(node);
        Value::copy(collection)
    }

    /// Only the first iterable of a generator expression is evaluated where it is written.
    pub(super) fn generator(&mut self, node: Node<'t>) -> Value {
        let source = self.loop_source(node.child(Kind::ForInClause));
        let around = self.cx.begin_closure(BodyKind::Deferred, node);
        let items = Place::new(self.cx.graph.body().result, node.pos());
        self.cx.store(items, Value::aggregate("generator", [], node.pos()), Store::Hidden);
        self.comprehension_loops(node, source, items, "generator");
        self.cx.end_closure(around, node)
    }

    fn comprehension_loops(
        &mut self,
        node: Node<'t>,
        first: super::statements::Source,
        collection: Place,
        type_name: &str,
    ) {
        let loops = node.children().filter(|clause| clause.is(Kind::ForInClause));
        for name in loops.clone().flat_map(|clause| names::targets(clause.field(Field::Left))) {
            if self.cx.lookup_in_innermost(name.text()).is_none() {
                self.cx.declare(name, LocalKind::Variable, Ty::UNKNOWN, Pos(node.pos().0 + 1));
            }
        }
        let [after] = self.cx.blocks();
        let (mut first, mut next_round): (_, BlockId) = (Some(first), after);
        for clause in loops {
            let source = first.take().unwrap_or_else(|| self.loop_source(clause));
            next_round = self.open_loop(clause, source, next_round);
            clause.fields(Field::Condition).for_each(|filter| self.assume(filter, next_round));
        }
        let mut parts = vec![Operand::Copy(collection)];
        parts.extend(self.operands(node.fields(Field::Element)));
        let grown = Value::aggregate(type_name, parts, node.pos());
        self.cx.store(collection, grown, Store::Hidden);
        self.cx.graph.goto(next_round);
        self.cx.graph.switch_to(after);
    }
}
