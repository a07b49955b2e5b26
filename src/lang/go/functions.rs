//! A function's frame: parameters, named results, labels, and the deferred calls that run when it ends.

use rustc_hash::FxHashMap;

use super::kind::{HasKind, Kind};
use super::types::Type;
use super::{Go, package};
use crate::base::Pos;
use crate::ir::{BlockId, BodyKind, Callee, LocalKind, Operand, Place, Store};
use crate::lang::tree::{Field, Node, Value, Written, holds};

/// What belongs to the function or the function literal that is being lowered.
#[derive(Default)]
pub(super) struct Function<'t> {
    named_results: Vec<(Place, Type)>,
    labels: FxHashMap<&'t str, BlockId>,
    /// Where a return or a panic goes once a `defer` may have run.
    epilogue: Option<BlockId>,
    deferred: Vec<Value>,
}

impl<'t> Go<'t> {
    pub(super) fn function_body(&mut self, function: Node<'t>) {
        let (body, start) = (function.field(Field::Body), Pos(function.pos().0 + 1));
        package::type_parameters(function).for_each(|name| self.declare_type(name, Type::Unknown));
        // All types first: a parameter may have the name of a later one's type.
        let lists = [
            (Field::Receiver, LocalKind::Receiver),
            (Field::Parameters, LocalKind::Parameter),
            (Field::Result, LocalKind::Variable),
        ];
        let mut declared = Vec::new();
        for (list, kind) in lists.map(|(field, kind)| (function.field(field), kind)) {
            for group in list.children().filter(|_| list.is(Kind::ParameterList)) {
                let ty = Type::of(group.field(Field::Type), self);
                let ty = if group.is(Kind::VariadicParameterDeclaration) {
                    Type::Slice(ty.into())
                } else {
                    ty
                };
                declared.extend(group.fields(Field::Name).map(|name| (name, kind, ty.clone())));
            }
        }
        for (name, kind, ty) in declared {
            let place = self.declare(name, kind, ty.clone(), start);
            self.cx.note_instance(place.local, Written::type_after(name));
            if kind == LocalKind::Variable {
                self.cx.store(place, ty.zero(self, name.pos()), Store::Hidden);
                self.function.named_results.push((place, ty));
            }
        }
        let has_goto =
            body.holds(holds::DEFER) && own_nodes(body).any(|node| node.is(Kind::GotoStatement));
        let mut is_guarded = false;
        for statement in super::statements::statements_of(body) {
            let is_first = self.function.epilogue.is_none();
            if is_first && (has_goto || defers(statement)) {
                self.function.epilogue = Some(self.cx.graph.new_block());
            }
            // A panic runs the deferred calls, but none is waiting before the first has been made.
            let is_safe = is_first && statement.is(Kind::DeferStatement) || cannot_panic(statement);
            if !is_guarded && !is_safe && self.function.epilogue.is_some() {
                is_guarded = true;
                self.cx.graph.set_handler(self.function.epilogue);
            }
            self.statement(statement);
        }
        self.cx.skip_remaining_faults(function);
        self.epilogue(body.last_pos());
    }

    /// Runs the deferred calls, the last first. Any of them may recover from a panic, so a panic ends as a return does.
    fn epilogue(&mut self, end: Pos) {
        let Some(epilogue) = self.function.epilogue else { return };
        self.cx.graph.goto(epilogue);
        self.cx.graph.set_handler(None);
        self.cx.graph.switch_to(epilogue);
        while let Some(call) = self.function.deferred.pop() {
            let [next] = self.cx.blocks();
            self.cx.require(Value::unknown([], call.pos), next);
            self.cx.keep_hidden(call);
            self.cx.continue_in(next);
        }
        self.return_named_results(end);
    }

    fn return_named_results(&mut self, pos: Pos) {
        let results: Vec<_> = self
            .function
            .named_results
            .iter()
            .map(|(place, _)| Operand::Copy(Place { pos, ..*place }))
            .collect();
        self.set_results(results, pos);
    }

    fn set_results(&mut self, results: Vec<Operand>, pos: Pos) {
        match results[..] {
            [] => {}
            [result] => self.cx.set_result(Value::of(result, pos)),
            _ => self.cx.set_result(Value::aggregate("tuple", results, pos)),
        }
    }

    pub(super) fn return_statement(&mut self, node: Node<'t>) {
        let values: Vec<_> = node.first().children().collect();
        let named = self.function.named_results.clone();
        match values[..] {
            [] => self.return_named_results(node.pos()),
            // Deferred calls see the results in their variables, and may change them there.
            _ if self.function.epilogue.is_some() && !named.is_empty() => {
                for (value, (place, ty)) in self.values(&values, named.len()).into_iter().zip(named)
                {
                    let value = self.coerce(value, &ty);
                    self.cx.store(Place { pos: node.pos(), ..place }, value, Store::Hidden);
                }
            }
            [value] => {
                let value = self.typed(value).value;
                self.cx.set_result(value);
            }
            _ => {
                let results = self.operand_list(values);
                self.set_results(results, node.pos());
            }
        }
        self.cx.graph.goto(self.function.epilogue.unwrap_or(self.cx.graph.body().exit));
    }

    /// `defer` and `go` evaluate the function and its arguments at once, and call it later.
    pub(super) fn postpone(&mut self, statement: Node<'t>) {
        let call = statement.first();
        let (callee, arguments) = match call.kind() {
            Kind::CallExpression => (
                self.callee(call).value,
                self.operand_list(call.field(Field::Arguments).children()),
            ),
            _ => (self.typed(call).value, Vec::new()),
        };
        let callee = self.cx.snapshot(callee);
        let arguments: Vec<_> = arguments
            .into_iter()
            .map(|argument| self.cx.snapshot(Value::of(argument, call.pos())))
            .collect();
        if statement.is(Kind::GoStatement) {
            self.cx.discard(Value::foreign(
                "go",
                std::iter::once(callee).chain(arguments),
                statement.pos(),
            ));
        } else {
            self.function.deferred.push(Value::call(
                Callee::Value(callee),
                arguments,
                call.field(Field::Function).last_pos(),
            ));
        }
    }

    pub(super) fn label(&mut self, label: Node<'t>) -> BlockId {
        *self.function.labels.entry(label.text()).or_insert_with(|| self.cx.graph.new_block())
    }

    pub(super) fn closure(&mut self, literal: Node<'t>) -> Value {
        let outer = std::mem::take(&mut self.function);
        let around = self.cx.begin_closure(BodyKind::Closure, literal);
        self.function_body(literal);
        self.function = outer;
        self.cx.end_closure(around, literal)
    }
}

/// What lies in `node`, but not in a function literal there.
fn own_nodes(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    std::iter::once(node).chain(node.walk(|node| !node.is(Kind::FuncLiteral)))
}

/// Whether it is a `return` of nothing but names and literals.
fn cannot_panic(statement: Node<'_>) -> bool {
    let is_plain = |value: Node<'_>| value.words().nth(1).is_none();
    statement.is(Kind::ReturnStatement) && statement.first().children().all(is_plain)
}

fn defers(statement: Node<'_>) -> bool {
    statement.holds(holds::DEFER) && own_nodes(statement).any(|node| node.is(Kind::DeferStatement))
}
