//! Python's statements, and the targets that they assign.

use super::kind::{HasKind, Kind};
use super::{Python, names};
use crate::base::{Symbol, grow_stack};
use crate::ir::{BlockId, IntTy, Literal, Operand, Rvalue, Store, Ty, TyKind};
use crate::lang::tree::{Field, Jump, Lower, Node, Value, Written, binary_operator, literals};

/// What a `for` runs over, already evaluated.
pub(super) enum Source {
    Items(Operand),
    /// The builtin `range`: its start and end, and a constant step.
    Range([Operand; 2], i128),
}

impl<'t> Python<'t> {
    pub(super) fn block(&mut self, block: Node<'t>) {
        grow_stack(|| block.statements().for_each(|statement| self.statement(statement)));
    }

    fn statement(&mut self, node: Node<'t>) {
        self.cx.begin(node);
        match node.kind() {
            Kind::ExpressionStatement if is_docstring(node) => {}
            Kind::ExpressionStatement => self.discard(node.first()),
            Kind::Assignment => self.assignment(node),
            Kind::AugmentedAssignment => self.augmented_assignment(node),
            Kind::ReturnStatement => {
                let none = Value::literal(literals::null("None"), node.pos());
                let value = node.first().present().map_or(none, |value| self.value(value));
                self.cx.return_value(value);
            }
            Kind::IfStatement => self.if_statement(node),
            Kind::WhileStatement | Kind::ForStatement => self.loop_statement(node),
            Kind::TryStatement => self.try_statement(node),
            Kind::WithStatement => {
                let items: Vec<_> = node.fields(Field::Item).collect();
                self.with_statement(node, &items);
            }
            Kind::MatchStatement => self.match_statement(node),
            Kind::BreakStatement => self.cx.jump(Jump::Break, node.absent(), node),
            Kind::ContinueStatement => self.cx.jump(Jump::Continue, node.absent(), node),
            Kind::RaiseStatement => {
                self.operands(node.children())
                    .into_iter()
                    .for_each(|operand| self.cx.read(operand));
                self.cx.raise();
            }
            Kind::AssertStatement => {
                let [passed, failed] = self.cx.blocks();
                self.test(node.first(), passed.into(), failed.into());
                self.cx.graph.switch_to(failed);
                node.children().skip(1).for_each(|message| self.discard(message));
                self.cx.raise();
                self.cx.graph.switch_to(passed);
            }
            Kind::DeleteStatement => node.children().for_each(|target| self.delete(target)),
            Kind::FunctionDefinition | Kind::ClassDefinition | Kind::DecoratedDefinition => {
                self.definition(node)
            }
            Kind::ImportStatement | Kind::ImportFromStatement => {
                names::imported(node).for_each(|(name, path)| self.bind_fixed(name, path))
            }
            Kind::TypeAliasStatement => {
                self.cx.mention_words(node.field(Field::Right));
                if let Some(name) = node.field(Field::Name).present() {
                    self.bind_fixed(name, name.symbol());
                }
            }
            Kind::PassStatement | Kind::GlobalStatement | Kind::NonlocalStatement => {}
            _ => self.discard(node),
        }
    }

    fn bind_fixed(&mut self, name: Node<'t>, path: Symbol) {
        let variable = self.cx.variable(name);
        self.cx.store(variable, Value::import(path, name.symbol(), name.pos()), Store::Bind);
    }

    fn augmented_assignment(&mut self, node: Node<'t>) {
        let operator = node.field(Field::Operator);
        let op = binary_operator(operator.text().trim_end_matches('='));
        let (Some(op), Some(place)) = (op, self.target(node.field(Field::Left))) else {
            let skipped = self.cx.unsupported(node);
            return self.cx.discard(skipped);
        };
        let value = self.combine(op, Value::copy(place), node.field(Field::Right), operator.pos());
        self.cx.store(place, value, Store::Compound);
    }

    fn assignment(&mut self, node: Node<'t>) {
        self.cx.mention_words(node.field(Field::Type));
        let targets: Vec<_> = node.fields(Field::Left).collect();
        let right = node.field(Field::Right);
        match targets[..] {
            _ if right.is(Kind::Absent) => {}
            [target] if is_parallel(target, right) => {
                self.cx.note_unpacked(target);
                let values: Vec<_> = right.children().map(|part| self.snapshot(part)).collect();
                for (part, value) in target.children().zip(values) {
                    self.assign(part, Value::of(value, part.pos()), Store::Assign);
                }
            }
            [target] => {
                let value = self.value(right);
                self.assign(target, value, Store::Assign);
                if let Some(local) = self.cx.lookup(target.text()).filter(|_| right.is(Kind::Call))
                {
                    self.cx
                        .note_instance(local, Written::new(right.field(Field::Function).words()));
                }
            }
            _ => {
                let value = self.snapshot(right);
                targets.into_iter().for_each(|target| {
                    self.assign(target, Value::of(value, target.pos()), Store::Assign)
                });
            }
        }
    }

    pub(super) fn assign(&mut self, target: Node<'t>, value: Value, store: Store) {
        grow_stack(|| match target.kind() {
            Kind::Identifier => {
                let variable = self.cx.variable(target);
                self.cx.store(variable, value, store);
            }
            Kind::Starred => {
                self.cx.note_unpacked(target);
                let rest = Value::aggregate("list", [self.cx.operand(value)], target.pos());
                self.assign(target.first(), rest, store);
            }
            _ if is_sequence(target) => {
                self.cx.note_unpacked(target);
                let whole = self.cx.snapshot(value);
                target
                    .children()
                    .for_each(|part| self.assign(part, Value::unknown([whole], part.pos()), store));
            }
            _ => {
                // The value comes first, then the object that it is stored in.
                let is_step = !matches!(value.rvalue, Rvalue::Use(_));
                let is_name = |part: Node<'t>| part.is_name() || part.role() == Field::Attribute;
                let value = if is_step && target.children().all(is_name) {
                    value
                } else {
                    let pos = value.pos;
                    Value::of(self.cx.operand_before(value, target.effects()), pos)
                };
                match self.target(target) {
                    Some(place) => self.cx.store(place, value, Store::Assign),
                    None => self.cx.discard(value),
                }
            }
        });
    }

    fn delete(&mut self, target: Node<'t>) {
        if is_sequence(target) {
            return grow_stack(|| target.children().for_each(|part| self.delete(part)));
        }
        let Some(place) = self.target(target) else { return };
        // Holding a value until `del` frees it is a use of that value.
        if place.as_local().is_some() {
            self.cx.read(Operand::Copy(place));
        }
        let store = if place.as_local().is_some() { Store::Hidden } else { Store::Assign };
        self.cx.store(place, Value::unknown([], target.pos()), store);
    }

    fn if_statement(&mut self, node: Node<'t>) {
        let [after] = self.cx.blocks();
        for clause in std::iter::once(node).chain(node.fields(Field::Alternative)) {
            if clause.is(Kind::ElseClause) {
                self.block(clause.field(Field::Body));
                break;
            }
            if clause != node {
                self.cx.begin(clause);
            }
            let [otherwise] = self.cx.blocks();
            self.assume(clause.field(Field::Condition), otherwise);
            self.block(clause.field(Field::Consequence));
            self.cx.graph.goto(after);
            self.cx.graph.switch_to(otherwise);
        }
        self.cx.continue_in(after);
    }

    fn loop_statement(&mut self, node: Node<'t>) {
        let [done, after] = self.cx.blocks();
        let next_round = if node.is(Kind::WhileStatement) {
            let [header] = self.cx.blocks();
            self.cx.continue_in(header);
            match node.field(Field::Condition) {
                always if always.is(Kind::Integer) && always.text() == "1" => {}
                condition => self.assume(condition, done),
            }
            header
        } else {
            let source = self.loop_source(node);
            self.open_loop(node, source, done)
        };
        self.cx.enter_breakable(after, Some(next_round));
        self.block(node.field(Field::Body));
        self.cx.leave_breakable();
        self.cx.graph.goto(next_round);
        self.cx.graph.switch_to(done);
        self.block(node.child(Kind::ElseClause).field(Field::Body));
        self.cx.continue_in(after);
    }

    /// Evaluates what a `for` statement or clause runs over.
    pub(super) fn loop_source(&mut self, header: Node<'t>) -> Source {
        let iterable = header.field(Field::Right);
        self.range(iterable).unwrap_or_else(|| Source::Items(self.snapshot(iterable)))
    }

    fn range(&mut self, call: Node<'t>) -> Option<Source> {
        let arguments = self.builtin_arguments(call, "range")?;
        let step = match arguments[..] {
            [_] | [_, _] => 1,
            [_, _, step] => step.text().parse().ok().filter(|&step: &i128| step != 0)?,
            _ => return None,
        };
        // `range` takes integers alone, whatever its arguments are annotated with.
        let mut bound = |node: Node<'t>| {
            let value = self.value(node);
            if let Some(literal @ Literal::Int(_)) = value.as_literal() {
                return Operand::literal(literal);
            }
            let integer = Rvalue::Cast(self.cx.operand(value), integer_type());
            Operand::Copy(
                self.cx.keep_hidden(Value::new(integer, node.pos()).typed(integer_type())),
            )
        };
        let start = if arguments.len() == 1 {
            Operand::literal(Literal::Int(0))
        } else {
            bound(arguments[0])
        };
        Some(Source::Range([start, bound(arguments[arguments.len().min(2) - 1])], step))
    }

    /// Continues in the loop's body with its target bound, and gives the block that starts the next round.
    pub(super) fn open_loop(&mut self, header: Node<'t>, source: Source, done: BlockId) -> BlockId {
        let (next_round, item) = match source {
            Source::Items(items) => self.cx.iterate(
                items,
                header.has_token("async").then_some("await"),
                done,
                header.pos(),
            ),
            Source::Range(ends, step) => {
                self.cx.count(ends, step, integer_type(), done, header.pos())
            }
        };
        self.assign(header.field(Field::Left), item, Store::Bind);
        next_round
    }

    fn try_statement(&mut self, node: Node<'t>) {
        let Some(finally) = node.child(Kind::FinallyClause).present() else {
            return self.try_except(node);
        };
        let guarded = self.cx.begin_guarded(finally.pos());
        self.try_except(node);
        self.finally(guarded, |this| this.block(finally.child(Kind::Block)));
    }

    fn try_except(&mut self, node: Node<'t>) {
        if node.child(Kind::ExceptClause).is(Kind::Absent) {
            return self.block(node.field(Field::Body));
        }
        let [raised, after] = self.cx.blocks();
        let outer = self.cx.graph.set_handler(Some(raised));
        self.block(node.field(Field::Body));
        self.cx.graph.set_handler(outer);
        self.block(node.child(Kind::ElseClause).field(Field::Body));
        self.cx.graph.goto(after);
        self.cx.graph.switch_to(raised);
        for clause in node.children().filter(|clause| clause.is(Kind::ExceptClause)) {
            let [unmatched] = self.cx.blocks();
            self.cx.begin(clause);
            if let Some(classes) = clause.field(Field::Value).present() {
                let test = Value::unknown([self.operand(classes)], clause.pos());
                self.cx.require(test, unmatched);
            }
            if let Some(alias) = clause.field(Field::Alias).present() {
                self.assign(alias, Value::aggregate("BaseException", [], alias.pos()), Store::Bind);
            }
            // After one `except*`, even one that raises, the others may run too.
            let is_group = clause.has_token("*");
            self.cx.graph.set_handler(if is_group { Some(unmatched) } else { outer });
            self.block(clause.child(Kind::Block));
            self.cx.graph.set_handler(outer);
            if is_group && self.cx.graph.is_open() {
                self.cx.branch_hidden(Value::unknown([], clause.pos()), after, unmatched);
            }
            self.cx.graph.goto(after);
            self.cx.graph.switch_to(unmatched);
        }
        self.cx.raise();
        self.cx.graph.switch_to(after);
    }

    fn with_statement(&mut self, node: Node<'t>, items: &[Node<'t>]) {
        let Some((&item, inner_items)) = items.split_first() else {
            return self.block(node.field(Field::Body));
        };
        let expression = item.field(Field::Value);
        let pos = expression.pos();
        let manager = self.snapshot(expression);
        let entered = Value::foreign("__enter__", [manager], pos);
        let callee = expression.field(Field::Function);
        let is_file = callee.text() == "open" && self.cx.is_builtin(callee);
        let entered = if is_file {
            Value::aggregate("file", [self.cx.operand(entered)], pos)
        } else {
            entered
        };
        let entered = self.cx.keep(entered);

        let [raised, after] = self.cx.blocks();
        self.cx.enter_cleanup(pos);
        let outer = self.cx.graph.set_handler(Some(raised));
        if let Some(target) = item.field(Field::Alias).present() {
            self.assign(target, Value::copy(entered), Store::Bind);
        }
        grow_stack(|| self.with_statement(node, inner_items));
        self.cx.graph.set_handler(outer);

        // Each way out has its own call of `__exit__`, so that what is known on one is not lost to the others.
        let exit = Value::foreign("__exit__", [manager], pos);
        if self.cx.graph.is_open() {
            self.cx.keep_hidden(exit.clone());
            self.cx.graph.goto(after);
        }
        if let Some(cleanup) = self.cx.run_cleanup() {
            self.cx.keep_hidden(exit.clone());
            self.cx.finish_cleanup(cleanup);
        }
        self.cx.graph.switch_to(raised);
        let swallows = self.cx.keep_hidden(exit);
        if !is_file {
            let [raise_again] = self.cx.blocks();
            self.cx.graph.branch(Operand::Copy(swallows), after, raise_again);
            self.cx.graph.switch_to(raise_again);
        }
        self.cx.raise();
        self.cx.graph.switch_to(after);
    }
}

fn integer_type() -> Ty {
    Ty::new(TyKind::Int(IntTy::Unbounded))
}

fn is_docstring(statement: Node<'_>) -> bool {
    let value = statement.first();
    value.is(Kind::String) && value.children().all(|piece| piece.is(Kind::PlainPiece))
}

fn is_sequence(node: Node<'_>) -> bool {
    matches!(node.kind(), Kind::Tuple | Kind::List)
}

/// Whether each part of `target` takes the part of `value` at its own position.
fn is_parallel(target: Node<'_>, value: Node<'_>) -> bool {
    is_sequence(target)
        && is_sequence(value)
        && target.children().count() == value.children().count()
        && !target.children().chain(value.children()).any(|part| part.is(Kind::Starred))
}
