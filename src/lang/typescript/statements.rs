//! The statements of TypeScript and JavaScript.

use super::kind::{HasKind, Kind};
use super::{Script, names, undefined};
use crate::base::grow_stack;
use crate::ir::{BinaryOp, BlockId, Store, Ty};
use crate::lang::tree::{Field, Jump, Lower, Node, Value};

impl<'t> Script<'t> {
    /// The statements of `block`, in the current scope.
    pub(super) fn statements(
        &mut self,
        block: Node<'t>,
        statements: impl Iterator<Item = Node<'t>> + Clone,
    ) {
        self.hoist(statements.clone(), block.pos());
        statements.for_each(|statement| self.statement(statement));
    }

    fn block(&mut self, block: Node<'t>) {
        self.cx.open_scope();
        self.statements(block, block.statements());
        self.cx.close_scope(block);
    }

    /// The body of an `if`, a loop or a label, with or without braces.
    fn nested(&mut self, body: Node<'t>) {
        if names::is_function_declaration(body) {
            self.hoist(std::iter::once(body), body.pos());
        }
        self.statement(body);
    }

    fn statement(&mut self, node: Node<'t>) {
        grow_stack(|| match node.kind() {
            Kind::StatementBlock => self.block(node),
            Kind::Absent | Kind::EmptyStatement => {}
            _ => {
                self.cx.begin(node);
                self.begun_statement(node);
            }
        });
    }

    fn begun_statement(&mut self, node: Node<'t>) {
        match node.kind() {
            Kind::ExpressionStatement => self.effect(node.first()),
            Kind::LexicalDeclaration | Kind::VariableDeclaration | Kind::UsingDeclaration => {
                self.declaration(node)
            }
            Kind::ReturnStatement => {
                let value =
                    node.first().present().map_or(undefined(node.pos()), |value| self.value(value));
                self.cx.return_value(value);
            }
            Kind::ThrowStatement => {
                let thrown = self.operand(node.first());
                self.cx.read(thrown);
                self.cx.raise();
            }
            Kind::IfStatement => {
                let [otherwise, after] = self.cx.blocks();
                self.assume(node.field(Field::Condition), otherwise);
                self.nested(node.field(Field::Consequence));
                self.cx.graph.goto(after);
                self.cx.graph.switch_to(otherwise);
                self.nested(node.field(Field::Alternative).first());
                self.cx.continue_in(after);
            }
            Kind::WhileStatement | Kind::ForStatement => self.for_statement(node),
            Kind::DoStatement => {
                let [start, condition, after] = self.cx.blocks();
                self.cx.continue_in(start);
                self.loop_body(node, condition, after);
                self.cx.graph.switch_to(condition);
                self.test(node.field(Field::Condition), start.into(), after.into());
                self.cx.graph.switch_to(after);
            }
            Kind::ForInStatement => self.for_each_statement(node),
            Kind::SwitchStatement => self.switch_statement(node),
            Kind::TryStatement => self.try_statement(node),
            Kind::LabeledStatement => self.labelled_statement(node),
            Kind::BreakStatement => self.cx.jump(Jump::Break, node.field(Field::Label), node),
            Kind::ContinueStatement => self.cx.jump(Jump::Continue, node.field(Field::Label), node),
            Kind::ClassDeclaration | Kind::AbstractClassDeclaration | Kind::EnumDeclaration => {
                let value = if node.is(Kind::EnumDeclaration) {
                    self.enumeration(node)
                } else {
                    self.class(node)
                };
                self.assign(node.field(Field::Name), value, Store::Bind);
            }
            // Created when the block was entered.
            Kind::FunctionDeclaration | Kind::GeneratorFunctionDeclaration => {}
            Kind::TypeAliasDeclaration
            | Kind::InterfaceDeclaration
            | Kind::FunctionSignature
            | Kind::AmbientDeclaration => {
                self.mention_types(node);
            }
            Kind::DebuggerStatement => {}
            _ => self.discard(node),
        }
    }

    fn declaration(&mut self, node: Node<'t>) {
        for declarator in node.children() {
            let (pattern, value) = (declarator.field(Field::Name), declarator.field(Field::Value));
            self.mention_types(declarator.field(Field::Type));
            match node.kind() {
                Kind::VariableDeclaration if value.is(Kind::Absent) => {}
                _ if value.is(Kind::Absent) => {
                    self.assign(pattern, undefined(pattern.pos()), Store::Hidden)
                }
                // The end of the block reads it, to dispose of it.
                Kind::UsingDeclaration => self.assign_from(pattern, value, Store::Bind),
                _ => self.assign_from(pattern, value, Store::Declare),
            }
            if value.is(Kind::Number) {
                self.counters.extend(self.cx.lookup(pattern.text()));
            }
        }
    }

    /// `for (;;)`, and `while`, which is one without the first and last parts.
    fn for_statement(&mut self, node: Node<'t>) {
        self.cx.open_scope();
        let initializer = node.field(Field::Initializer);
        match initializer.kind() {
            Kind::LexicalDeclaration | Kind::VariableDeclaration => {
                self.hoist(std::iter::once(initializer), initializer.pos());
                self.declaration(initializer);
            }
            Kind::Absent | Kind::EmptyStatement => {}
            _ => self.effect(initializer),
        }
        let [header, next_round, after] = self.cx.blocks();
        self.cx.continue_in(header);
        if let Some(condition) =
            node.fields(Field::Condition).find(|part| !part.is(Kind::EmptyStatement))
        {
            self.assume(condition, after);
        }
        self.loop_body(node, next_round, after);
        self.cx.graph.switch_to(next_round);
        node.fields(Field::Increment).for_each(|increment| self.effect(increment));
        self.cx.graph.goto(header);
        self.cx.graph.switch_to(after);
        self.cx.close_scope(node);
    }

    /// `for (.. of ..)` and `for (.. in ..)`.
    fn for_each_statement(&mut self, node: Node<'t>) {
        let target = node.field(Field::Left);
        if let Some(initial) = node.field(Field::Value).present() {
            self.assign_from(target, initial, Store::Bind);
        }
        let source = self.snapshot(node.field(Field::Right));
        self.cx.open_scope();
        if !matches!(node.field(Field::Kind).text(), "" | "var") {
            self.declare_new(target, Ty::UNKNOWN, target.pos());
        }
        let [after] = self.cx.blocks();
        let (next_round, item) =
            self.cx.iterate(source, node.has_token("await").then_some("await"), after, node.pos());
        let item = if node.field(Field::Operator).text() == "in" {
            Value::aggregate("str", [source], node.pos())
        } else {
            item
        };
        self.assign(target, item, Store::Bind);
        self.loop_body(node, next_round, after);
        self.cx.graph.switch_to(after);
        self.cx.close_scope(node);
    }

    fn loop_body(&mut self, node: Node<'t>, next_round: BlockId, after: BlockId) {
        self.cx.enter_breakable(after, Some(next_round));
        self.nested(node.field(Field::Body));
        self.cx.leave_breakable();
        self.cx.graph.goto(next_round);
    }

    fn labelled_statement(&mut self, node: Node<'t>) {
        let (label, body) = (node.field(Field::Label).text(), node.field(Field::Body));
        let labelled = std::iter::successors(Some(body), |body| {
            body.is(Kind::LabeledStatement).then(|| body.field(Field::Body))
        });
        let kind = labelled.last().map_or(Kind::Absent, Node::kind);
        if matches!(
            kind,
            Kind::ForStatement | Kind::ForInStatement | Kind::WhileStatement | Kind::DoStatement
        ) {
            self.cx.labels.push(label);
            return self.nested(body);
        }
        let [after] = self.cx.blocks();
        self.cx.enter_labelled(label, after);
        self.nested(body);
        self.cx.leave_breakable();
        self.cx.continue_in(after);
    }

    fn switch_statement(&mut self, node: Node<'t>) {
        let body = node.field(Field::Body);
        let value = self.value(node.field(Field::Value));
        let later =
            body.children().fold(0, |effects, case| effects | case.field(Field::Value).effects());
        let subject = self.cx.operand_before(value, later);
        let subject = self.cx.simple_operand(Value::of(subject, node.pos()));
        self.cx.read(subject);
        self.cx.open_scope();
        self.hoist(body.children().flat_map(|case| case.fields(Field::Body)), body.pos());
        let [after] = self.cx.blocks();
        let cases: Vec<_> = body.children().map(|case| (case, self.cx.graph.new_block())).collect();
        for &(case, block) in cases.iter().filter(|(case, _)| !case.is(Kind::SwitchDefault)) {
            let test = Value::binary(
                BinaryOp::Is,
                subject,
                self.operand(case.field(Field::Value)),
                case.pos(),
            );
            let [next] = self.cx.blocks();
            self.cx.branch_hidden(test, block, next);
            self.cx.graph.switch_to(next);
        }
        let default = cases.iter().find(|(case, _)| case.is(Kind::SwitchDefault));
        self.cx.graph.goto(default.map_or(after, |&(_, block)| block));
        self.cx.enter_breakable(after, None);
        for (case, block) in cases {
            self.cx.continue_in(block);
            case.fields(Field::Body).for_each(|statement| self.statement(statement));
        }
        self.cx.leave_breakable();
        self.cx.continue_in(after);
        self.cx.close_scope(node);
    }

    fn try_statement(&mut self, node: Node<'t>) {
        let Some(finally) = node.field(Field::Finalizer).present() else {
            return self.try_catch(node);
        };
        let guard = self.cx.begin_guarded(finally.pos());
        self.try_catch(node);
        self.finally(guard, |this| this.block(finally.field(Field::Body)));
    }

    fn try_catch(&mut self, node: Node<'t>) {
        let Some(catch) = node.field(Field::Handler).present() else {
            return self.block(node.field(Field::Body));
        };
        let [thrown, after] = self.cx.blocks();
        let outer = self.cx.graph.set_handler(Some(thrown));
        self.block(node.field(Field::Body));
        self.cx.graph.goto(after);
        self.cx.graph.set_handler(outer);
        self.cx.graph.switch_to(thrown);
        self.cx.open_scope();
        if let Some(parameter) = catch.field(Field::Parameter).present() {
            self.declare_new(parameter, Ty::UNKNOWN, parameter.pos());
            self.assign(parameter, Value::unknown([], parameter.pos()), Store::Bind);
        }
        self.block(catch.field(Field::Body));
        self.cx.close_scope(catch);
        self.cx.continue_in(after);
    }
}
