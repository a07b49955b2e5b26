//! Go's statements.

use super::Go;
use super::expressions::Typed;
use super::kind::{HasKind, Kind};
use super::types::{Type, int};
use crate::base::grow_stack;
use crate::ir::{BinaryOp, BlockId, IntTy, Literal, Operand, Rvalue, Store, Ty, TyKind, UnaryOp};
use crate::lang::tree::{Field, Jump, Lower, Node, Value, literals};

/// The statements of a block or a case.
pub(super) fn statements_of(block: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let parts =
        block.statements().filter(|part| matches!(part.kind(), Kind::StatementList | Kind::Error));
    parts.flat_map(|part| {
        let is_list = part.is(Kind::StatementList);
        part.statements().filter(move |_| is_list).chain((!is_list).then_some(part))
    })
}

impl<'t> Go<'t> {
    fn block(&mut self, block: Node<'t>) {
        self.cx.open_scope();
        statements_of(block).for_each(|statement| self.statement(statement));
        self.cx.close_scope(block);
    }

    pub(super) fn statement(&mut self, node: Node<'t>) {
        grow_stack(|| match node.kind() {
            Kind::Block => self.block(node),
            Kind::Absent | Kind::EmptyStatement => {}
            Kind::LabeledStatement => {
                let (label, body) =
                    (node.field(Field::Label), node.children().nth(1).unwrap_or(node.absent()));
                let block = self.label(label);
                self.cx.continue_in(block);
                use Kind::*;
                if matches!(
                    body.kind(),
                    ForStatement
                        | ExpressionSwitchStatement
                        | TypeSwitchStatement
                        | SelectStatement
                ) {
                    self.cx.labels.push(label.text());
                }
                self.statement(body);
            }
            _ => {
                self.cx.begin(node);
                self.begun_statement(node);
            }
        });
    }

    fn begun_statement(&mut self, node: Node<'t>) {
        match node.kind() {
            Kind::ExpressionStatement => self.discard(node.first()),
            Kind::AssignmentStatement | Kind::ShortVarDeclaration => self.assignment(node),
            Kind::IncStatement | Kind::DecStatement => self.increment(node),
            Kind::VarDeclaration | Kind::ConstDeclaration | Kind::TypeDeclaration => {
                self.declaration(node)
            }
            Kind::SendStatement => {
                let operands = self.operand_list(node.children());
                self.cx.discard(Value::foreign("send", operands, node.pos()));
            }
            Kind::ReturnStatement => self.return_statement(node),
            Kind::DeferStatement | Kind::GoStatement => self.postpone(node),
            Kind::BreakStatement => self.cx.jump(Jump::Break, node.first(), node),
            Kind::ContinueStatement => self.cx.jump(Jump::Continue, node.first(), node),
            Kind::GotoStatement => {
                let block = self.label(node.first());
                self.cx.graph.goto(block);
            }
            // The switch around it sees to it.
            Kind::FallthroughStatement => {}
            Kind::Absent => {}
            Kind::IfStatement => self.scoped(node, Go::if_statement),
            Kind::ForStatement => self.scoped(node, Go::for_statement),
            Kind::ExpressionSwitchStatement => self.scoped(node, Go::expression_switch),
            Kind::TypeSwitchStatement => self.scoped(node, Go::type_switch),
            Kind::SelectStatement => self.select_statement(node),
            _ => self.discard(node),
        }
    }

    /// A statement with a scope for what its first clause declares.
    fn scoped(&mut self, node: Node<'t>, lower: fn(&mut Self, Node<'t>)) {
        self.cx.open_scope();
        let header = node.child(Kind::ForClause).present().unwrap_or(node);
        self.begun_statement(header.field(Field::Initializer));
        lower(self, node);
        self.cx.close_scope(node);
    }

    fn if_statement(&mut self, node: Node<'t>) {
        let [otherwise, after] = self.cx.blocks();
        self.assume(node.field(Field::Condition), otherwise);
        self.block(node.field(Field::Consequence));
        self.cx.graph.goto(after);
        self.cx.graph.switch_to(otherwise);
        self.statement(node.field(Field::Alternative));
        self.cx.continue_in(after);
    }

    fn for_statement(&mut self, node: Node<'t>) {
        let clause = node.first();
        let [after] = self.cx.blocks();
        if clause.is(Kind::RangeClause) {
            let next_round = self.range(clause, after);
            self.loop_body(node, next_round, after);
        } else {
            let [header, next_round] = self.cx.blocks();
            self.cx.continue_in(header);
            let condition =
                if clause.is(Kind::ForClause) { clause.field(Field::Condition) } else { clause };
            if !matches!(condition.kind(), Kind::Absent | Kind::Block) {
                self.assume(condition, after);
            }
            self.loop_body(node, next_round, after);
            self.cx.graph.switch_to(next_round);
            self.begun_statement(clause.field(Field::Update));
            self.cx.graph.goto(header);
        }
        self.cx.graph.switch_to(after);
    }

    fn loop_body(&mut self, node: Node<'t>, next_round: BlockId, after: BlockId) {
        self.cx.enter_breakable(after, Some(next_round));
        self.block(node.field(Field::Body));
        self.cx.leave_breakable();
        self.cx.graph.goto(next_round);
    }

    /// Continues in the loop's body with its variables bound, and gives the block that starts the next round.
    fn range(&mut self, clause: Node<'t>, done: BlockId) -> BlockId {
        let Typed { value, ty } = self.typed(clause.field(Field::Right));
        let (source, pos, ty) = (self.cx.snapshot(value), clause.pos(), ty.by_default());
        let zero = Operand::literal(Literal::Int(0));
        let ((next_round, key), key_type, item_type) = match ty.underlying(self) {
            Type::Scalar(scalar) if matches!(scalar.kind(), TyKind::Int(_)) => {
                (self.cx.count([zero, source], 1, scalar, done, pos), ty, Type::Unknown)
            }
            Type::Slice(item) | Type::Array(item) => {
                let length = self.cx.keep_hidden(
                    Value::new(Rvalue::Unary(UnaryOp::Len, source), pos).typed(int(IntTy::Isize)),
                );
                (
                    self.cx.count([zero, Operand::Copy(length)], 1, int(IntTy::Isize), done, pos),
                    Type::int(),
                    (*item).clone(),
                )
            }
            Type::Channel(item) => (
                self.cx.iterate(source, Some("receive"), done, pos),
                (*item).clone(),
                Type::Unknown,
            ),
            Type::Map(key, item) => {
                (self.cx.iterate(source, None, done, pos), (*key).clone(), (*item).clone())
            }
            Type::Scalar(Ty::STR) => (
                self.cx.iterate(source, None, done, pos),
                Type::int(),
                Type::Scalar(int(IntTy::I32)),
            ),
            Type::Function(_) => {
                (self.cx.iterate(source, Some("next"), done, pos), Type::Unknown, Type::Unknown)
            }
            _ => (self.cx.iterate(source, None, done, pos), Type::Unknown, Type::Unknown),
        };
        let values = vec![
            self.with_type(key, key_type),
            self.with_type(Value::unknown([source], pos), item_type),
        ];
        self.assign_all(clause, values, Store::Bind, Store::Bind);
        next_round
    }

    fn expression_switch(&mut self, node: Node<'t>) {
        let subject = node.field(Field::Value).present().map(|value| {
            let Typed { value, ty } = self.typed(value);
            let cases_call = cases_of(node).any(|case| case.field(Field::Value).effects() != 0);
            let operand =
                if cases_call { self.cx.snapshot(value) } else { self.cx.simple_operand(value) };
            self.cx.read(operand);
            self.with_type(Value::of(operand, node.pos()), ty)
        });
        let test = |this: &mut Self, case: Node<'t>, matched: BlockId| {
            for value in case.field(Field::Value).children() {
                let [next] = this.cx.blocks();
                if let Some(subject) = subject.clone() {
                    let right = this.typed(value);
                    let equal = this.arithmetic(BinaryOp::Eq, subject, right, value.pos());
                    this.cx.branch_hidden(equal.value, matched, next);
                } else {
                    this.test(value, matched.into(), next.into());
                }
                this.cx.graph.switch_to(next);
            }
        };
        self.cases(node, test, |_, _| {});
    }

    fn type_switch(&mut self, node: Node<'t>) {
        let Typed { value, ty } = self.typed(node.field(Field::Value));
        let subject = self.cx.simple_operand(value);
        self.cx.read(subject);
        let test = |this: &mut Self, case: Node<'t>, matched: BlockId| {
            for written in case.fields(Field::Type) {
                let [next] = this.cx.blocks();
                let is_nil = written.text() == "nil";
                let nil = Operand::literal(literals::null("nil"));
                this.cx.require(
                    Value::binary(
                        if is_nil { BinaryOp::Eq } else { BinaryOp::Ne },
                        subject,
                        nil,
                        written.pos(),
                    ),
                    next,
                );
                if !is_nil {
                    this.cx.require(Value::unknown([subject], written.pos()), next);
                }
                this.cx.graph.goto(matched);
                this.cx.graph.switch_to(next);
            }
        };
        let bind = |this: &mut Self, case: Node<'t>| {
            let Some(alias) = node.field(Field::Alias).first().present() else { return };
            let value = match case.fields(Field::Type).collect::<Vec<_>>()[..] {
                [written] if written.text() != "nil" => {
                    this.with_type(Value::unknown([subject], alias.pos()), Type::of(written, this))
                }
                _ => this.with_type(Value::of(subject, alias.pos()), ty.clone()),
            };
            this.define(
                alias,
                None,
                value,
                Store::Bind,
                case.all_children().next().unwrap_or(case),
            );
        };
        self.cases(node, test, bind);
    }

    /// Every channel and every value to send is evaluated first. Then one case runs.
    fn select_statement(&mut self, node: Node<'t>) {
        let (mut operands, mut item_types) = (Vec::new(), Vec::new());
        for communication in cases_of(node).map(|case| case.field(Field::Communication)) {
            let mut item = Type::Unknown;
            if communication.is(Kind::ReceiveStatement) {
                let receive = communication
                    .field(Field::Right)
                    .descendants()
                    .find(|node| !node.is(Kind::ParenthesizedExpression) && !node.is(Kind::Token));
                let channel = self
                    .typed(receive.map_or(node.absent(), |receive| receive.field(Field::Operand)));
                item = self.item_type(&channel.ty);
                operands.push(self.cx.operand(channel.value));
            } else {
                operands.extend(self.operand_list(communication.children()));
            }
            item_types.push(item);
        }
        let chosen =
            Operand::Copy(self.cx.keep_hidden(Value::foreign("select", operands, node.pos())));
        let test = |this: &mut Self, case: Node<'t>, matched: BlockId| {
            let [next] = this.cx.blocks();
            this.cx.branch_hidden(Value::unknown([chosen], case.pos()), matched, next);
            this.cx.graph.switch_to(next);
        };
        let mut item_types = item_types.into_iter();
        let bind = |this: &mut Self, case: Node<'t>| {
            let types = [item_types.next().unwrap_or(Type::Unknown), Type::Scalar(Ty::BOOL)];
            let values = types.map(|ty| this.with_type(Value::unknown([chosen], case.pos()), ty));
            this.assign_all(
                case.field(Field::Communication),
                values.into(),
                Store::Declare,
                Store::Assign,
            );
        };
        self.cases(node, test, bind);
    }

    /// Lowers the cases of a switch or a select. `test` goes to the given block if the case is chosen,
    /// and `bind` runs first in the case's scope.
    fn cases(
        &mut self,
        node: Node<'t>,
        mut test: impl FnMut(&mut Self, Node<'t>, BlockId),
        mut bind: impl FnMut(&mut Self, Node<'t>),
    ) {
        let [after] = self.cx.blocks();
        let cases: Vec<_> = cases_of(node).map(|case| (case, self.cx.graph.new_block())).collect();
        for &(case, block) in cases.iter().filter(|(case, _)| !case.is(Kind::DefaultCase)) {
            test(self, case, block);
        }
        match cases.iter().find(|(case, _)| case.is(Kind::DefaultCase)) {
            Some(&(_, default)) => self.cx.graph.goto(default),
            // It waits until a case is ready.
            None if node.is(Kind::SelectStatement) => self.cx.raise(),
            None => self.cx.graph.goto(after),
        }
        self.cx.enter_breakable(after, None);
        for (case, block) in cases {
            self.cx.continue_in(block);
            self.cx.open_scope();
            bind(self, case);
            statements_of(case).for_each(|statement| self.statement(statement));
            self.cx.close_scope(case);
            let last =
                statements_of(case).filter(|statement| !statement.is(Kind::EmptyStatement)).last();
            let last = std::iter::successors(last, |last| {
                last.children().nth(1).filter(|_| last.is(Kind::LabeledStatement))
            })
            .last();
            if !last.is_some_and(|last| last.is(Kind::FallthroughStatement)) {
                self.cx.graph.goto(after);
            }
        }
        self.cx.leave_breakable();
        self.cx.continue_in(after);
    }
}

fn cases_of(switch: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    switch.children().filter(|child| child.role() == Field::Other)
}
