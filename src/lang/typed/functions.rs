//! Functions, closures and local classes.

use super::{Binding, Code, Declared, Form, Function, Lowerer, Name, Pattern, Typed};
use crate::base::{Pos, Symbol};
use crate::ir::{BodyKind, Literal, LocalKind, Place, Store, Ty, UnaryOp};
use crate::lang::tree::{Meaning, Names, Node, Promise, Type, Value, literals};

impl<'t> Lowerer<'t> {
    pub(super) fn declare_receiver(&mut self, function: Node<'t>) {
        let receiver = self.dialect.receiver;
        let pairs = function.words().zip(function.words().skip(1).chain([""]));
        let uses = pairs.filter(|(word, _)| *word == receiver);
        let followers: Vec<_> = uses.map(|(_, next)| next).collect();
        if followers.is_empty() {
            return;
        }
        // An extension of an optional type has a receiver that may be null, and then tests it.
        let may_be_null = self.semantics.checks_null && followers.iter().any(|next| *next != ".");
        let ty = if may_be_null { Type::UNKNOWN } else { Type::named("object") };
        // A value type's method may replace its receiver, which the caller then sees.
        let is_assigned = followers
            .iter()
            .any(|next| next.ends_with('=') && !next.ends_with("==") && *next != "!=");
        let binding = if is_assigned { Binding::Shared } else { Binding::Immutable };
        self.declare(
            Name { text: receiver, pos: function.pos() },
            LocalKind::Receiver,
            ty,
            binding,
        );
    }

    pub(super) fn function_body(&mut self, function: &Function<'t>) {
        for (pattern, default) in &function.parameters {
            // Its caller evaluates a default, or does not.
            if let Some(default) =
                default.as_ref().filter(|it| !matches!(*it.form, Form::Literal(..)))
            {
                let [after] = self.cx.blocks();
                self.cx.require(Value::unknown([], default.pos), after);
                self.run(default, None);
                self.cx.continue_in(after);
            }
            self.parameter(pattern, function.node.pos());
        }
        if function.gives_value {
            let value = self.value(&function.body);
            let value = self.for_local(value, Ty::UNKNOWN);
            self.cx.set_result(value);
        } else {
            self.run(&function.body, None);
        }
        self.cx.skip_remaining_faults(function.node);
    }

    fn parameter(&mut self, pattern: &Pattern<'t>, start: Pos) {
        if let Pattern::Bind(name, ty, binding) = *pattern {
            let place =
                self.declare(name, LocalKind::Parameter, ty.unwrap_or(Type::UNKNOWN), binding);
            self.cx.graph.locals[place.local.index()].visible_from = start;
            return;
        }
        let argument = self.cx.graph.declare(None, LocalKind::Parameter, Ty::UNKNOWN, start);
        self.bind(pattern, Typed::unknown(Value::copy(Place::new(argument, start))), Store::Bind);
    }

    pub(super) fn closure(&mut self, function: &Function<'t>) -> Value {
        let targets = std::mem::take(&mut self.targets);
        let cut_short = self.cut_short.take();
        let redeclares = std::mem::take(&mut self.redeclares);
        let around = self.cx.begin_closure(BodyKind::Closure, function.node);
        self.function_body(function);
        self.targets = targets;
        self.cut_short = cut_short;
        self.redeclares = redeclares;
        self.cx.end_closure(around, function.node)
    }

    /// A class's fields hide the locals around it, and its code captures the others.
    pub(super) fn class(&mut self, fields: &[Name<'t>], members: &[Code<'t>], pos: Pos) -> Typed {
        self.cx.open_scope();
        for field in fields {
            let name = Some(Symbol::new(field.text));
            let local = self.cx.graph.declare(name, LocalKind::Outer, Ty::UNKNOWN, field.pos);
            self.variables.insert(local, Declared { ty: Type::UNKNOWN, binding: Binding::Mutable });
            self.cx.bind(field.text, local);
        }
        let members = self.operands(members);
        self.cx.close_scope_at(pos);
        Typed::unknown(Value::aggregate("class", members, pos))
    }
}

/// The variables of a function, in any of its blocks. `declared` gives the name that a node declares.
pub(crate) fn declared_names<'t>(
    function: Node<'t>,
    declared: fn(Node<'t>) -> Option<Node<'t>>,
) -> Names {
    let mut names = Names::default();
    for name in function.descendants().filter_map(declared) {
        names.add(Symbol::new(Name::of(name).text), Meaning::Variable(Ty::UNKNOWN));
    }
    names
}

/// A function always runs its `body` if it is no member, or if it has one of the `sealing` modifiers.
pub(crate) fn promise_by_body<'t>(
    modifiers: Node<'t>,
    sealing: &[&str],
    body: Node<'t>,
    is_member: bool,
) -> Promise<'t> {
    let is_sealed = !is_member || modifiers.words().any(|word| sealing.contains(&word));
    if is_sealed { Promise::Runs(body) } else { Promise::Nothing }
}

/// A field's initialiser, if it is short enough to be a literal.
pub(crate) fn constant_part(value: Node<'_>) -> Option<Node<'_>> {
    value.present().filter(|value| value.words().nth(3).is_none())
}

/// What the name of a field means. `value` is its initialiser, if the field never changes.
pub(crate) fn field(ty: Type, value: Option<Code<'_>>) -> Meaning {
    let literal = |code: &Code<'_>| match *code.form {
        Form::Literal(literal, ty) => Some((literal, ty)),
        _ => None,
    };
    let constant = value.and_then(|value| match &*value.form {
        Form::Unary(UnaryOp::Neg, operand) => {
            literal(operand).and_then(|(it, ty)| Some((literals::negated(it)?, ty)))
        }
        _ => literal(&value),
    });
    match constant {
        Some((literal @ Literal::Int(number), _)) if ty.holds(number) => {
            Meaning::Constant(literal, ty)
        }
        Some((Literal::Null(_) | Literal::Opaque(_), _)) | None => Meaning::Field(ty),
        Some((literal, own)) if own.ty == ty.ty || ty == Type::UNKNOWN => {
            Meaning::Constant(literal, own)
        }
        Some(_) => Meaning::Field(ty),
    }
}
