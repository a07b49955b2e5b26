//! The `match` statement.

use rustc_hash::FxHashSet;

use super::kind::{HasKind, Kind};
use super::{Python, names};
use crate::base::grow_stack;
use crate::ir::{BinaryOp, BlockId, Operand, Store};
use crate::lang::tree::{Field, Lower, Node, Value, literals};

impl<'t> Python<'t> {
    pub(super) fn match_statement(&mut self, node: Node<'t>) {
        let subject = self.subject(node);
        self.cx.read(subject);
        let [after] = self.cx.blocks();
        for case in node.fields(Field::Alternative) {
            self.cx.begin(case);
            let [unmatched] = self.cx.blocks();
            self.pattern(case.field(Field::Pattern), subject, unmatched);
            self.bind_captures(case.field(Field::Pattern), subject);
            if let Some(guard) = case.field(Field::Guard).present() {
                self.assume(guard, unmatched);
            }
            self.block(case.field(Field::Consequence));
            self.cx.graph.goto(after);
            self.cx.graph.switch_to(unmatched);
        }
        self.cx.continue_in(after);
    }

    /// A variable is tested itself, so that the tests say something about it, unless a failing case
    /// may change it.
    fn subject(&mut self, statement: Node<'t>) -> Operand {
        let subject = statement.field(Field::Subject);
        let value = self.value(subject);
        let cases = statement.fields(Field::Alternative);
        let mut guards = cases.clone().filter_map(|case| case.field(Field::Guard).present());
        let mut captures = cases.flat_map(|case| names::captures(case.field(Field::Pattern)));
        let guard_effects = guards.clone().fold(0, |effects, guard| effects | guard.effects());
        let may_change =
            guards.next().is_some() && captures.any(|name| name.text() == subject.text());
        if may_change || !subject.is(Kind::Identifier) {
            self.cx.snapshot(value)
        } else {
            self.cx.operand_before(value, guard_effects)
        }
    }

    /// Names are bound once the whole pattern has matched, before the guard runs.
    fn bind_captures(&mut self, pattern: Node<'t>, subject: Operand) {
        let mut seen = FxHashSet::default();
        for name in names::captures(pattern).filter(|name| seen.insert(name.text())) {
            let is_whole = pattern.is(Kind::CapturePattern) && name == pattern.field(Field::Alias);
            let value = if is_whole {
                Value::of(subject, name.pos())
            } else {
                Value::unknown([subject], name.pos())
            };
            self.assign(name, value, Store::Declare);
        }
    }

    /// Continues where `subject` matches.
    fn pattern(&mut self, pattern: Node<'t>, subject: Operand, unmatched: BlockId) {
        grow_stack(|| match pattern.kind() {
            Kind::Absent => {}
            Kind::CapturePattern => self.pattern(pattern.field(Field::Pattern), subject, unmatched),
            Kind::UnionPattern => {
                let [matched] = self.cx.blocks();
                for alternative in pattern.children() {
                    let [next] = self.cx.blocks();
                    self.pattern(alternative, subject, next);
                    self.cx.graph.goto(matched);
                    self.cx.graph.switch_to(next);
                }
                self.cx.graph.goto(unmatched);
                self.cx.graph.switch_to(matched);
            }
            Kind::None | Kind::True | Kind::False => {
                self.compare(BinaryOp::Is, subject, pattern, unmatched);
            }
            Kind::Integer | Kind::Float | Kind::UnaryOperator | Kind::String | Kind::Bytes => {
                self.compare(BinaryOp::Eq, subject, pattern, unmatched);
            }
            kind => {
                let class = pattern.field(Field::Type);
                if kind == Kind::CollectionPattern || self.excludes_none(class) {
                    let none = Operand::literal(literals::null("None"));
                    let test = Value::binary(BinaryOp::IsNot, subject, none, pattern.pos());
                    self.cx.require(test, unmatched);
                }
                self.structure(pattern, subject, unmatched);
            }
        });
    }

    fn compare(&mut self, op: BinaryOp, subject: Operand, literal: Node<'t>, unmatched: BlockId) {
        let test = Value::binary(op, subject, self.operand(literal), literal.pos());
        self.cx.require(test, unmatched);
    }

    /// A test that the graph does not describe. It reads the classes and constants that the pattern names.
    fn structure(&mut self, pattern: Node<'t>, subject: Operand, unmatched: BlockId) {
        let is_read = |node: &Node<'t>| node.is(Kind::Identifier) && node.role() != Field::Alias;
        let mut operands = vec![subject];
        operands.extend(pattern.descendants().filter(is_read).map(|name| self.operand(name)));
        self.cx.require(Value::unknown(operands, pattern.pos()), unmatched);
    }
}
