//! The `match` statement.

use rustc_hash::FxHashSet;

use super::kind::{HasKind, Kind};
use super::{Python, names};
use crate::base::grow_stack;
use crate::ir::{BinaryOp, BlockId, Operand, Rvalue, Store, UnaryOp};
use crate::lang::tree::{Field, Lower, Node, Value, literals};

impl<'t> Python<'t> {
    pub(super) fn match_statement(&mut self, node: Node<'t>) {
        let cases = node.field(Field::Body);
        let value = if node.has_token(",") {
            Value::aggregate("tuple", self.operands(node.fields(Field::Subject)), node.pos())
        } else {
            self.value(node.field(Field::Subject))
        };
        // A variable is tested itself, so that the tests say something about it, unless a failing case may change it.
        let has_guard = cases.children().any(|case| case.field(Field::Guard).present().is_some());
        let may_change = |case: Node<'t>| {
            let subject = node.field(Field::Subject).text();
            let mut patterns = case.children().filter(|part| part.is(Kind::CasePattern));
            patterns
                .any(|pattern| names::captures(pattern).iter().any(|name| name.text() == subject))
        };
        let guard_effects =
            cases.children().fold(0, |effects, case| effects | case.field(Field::Guard).effects());
        let subject = if has_guard && cases.children().any(may_change)
            || !node.field(Field::Subject).is(Kind::Identifier)
        {
            self.cx.snapshot(value)
        } else {
            self.cx.operand_before(value, guard_effects)
        };
        self.cx.read(subject);
        let [after] = self.cx.blocks();
        for case in cases.statements() {
            self.cx.begin(case);
            let [unmatched] = self.cx.blocks();
            let patterns: Vec<_> =
                case.children().filter(|part| part.is(Kind::CasePattern)).collect();
            match patterns[..] {
                [pattern] if !case.has_token(",") => self.pattern(pattern, subject, unmatched),
                _ => self.structure(&patterns, subject, unmatched),
            }
            self.bind_captures(&patterns, subject, !case.has_token(","));
            if let Some(guard) = case.field(Field::Guard).present() {
                self.assume(guard.first(), unmatched);
            }
            self.block(case.field(Field::Consequence));
            self.cx.graph.goto(after);
            self.cx.graph.switch_to(unmatched);
        }
        self.cx.continue_in(after);
    }

    /// Names are bound once the whole pattern has matched, before the guard runs.
    fn bind_captures(&mut self, patterns: &[Node<'t>], subject: Operand, is_single: bool) {
        let mut seen = FxHashSet::default();
        for &pattern in patterns {
            let top = pattern.first();
            let whole = if top.is(Kind::AsPattern) || names::is_capture(top) {
                top.child(Kind::Identifier)
            } else {
                top.absent()
            };
            for name in names::captures(pattern).into_iter().filter(|name| seen.insert(name.text()))
            {
                let is_whole = is_single && name == whole;
                let value = if is_whole {
                    Value::of(subject, name.pos())
                } else {
                    Value::unknown([subject], name.pos())
                };
                self.assign(name, value, Store::Declare);
            }
        }
    }

    /// Continues where `subject` matches the one alternative that `holder` has.
    fn pattern(&mut self, holder: Node<'t>, subject: Operand, unmatched: BlockId) {
        self.alternative(holder.first(), holder.has_token("-"), subject, unmatched);
    }

    fn alternative(
        &mut self,
        pattern: Node<'t>,
        is_negated: bool,
        subject: Operand,
        unmatched: BlockId,
    ) {
        grow_stack(|| match pattern.kind() {
            // The wildcard is a mere token.
            Kind::Absent | Kind::Token => {}
            Kind::DottedName if names::is_capture(pattern) => {}
            Kind::AsPattern => self.pattern(pattern.first(), subject, unmatched),
            Kind::TuplePattern if pattern.children().count() == 1 && !pattern.has_token(",") => {
                self.pattern(pattern.first(), subject, unmatched);
            }
            Kind::UnionPattern => {
                let [matched] = self.cx.blocks();
                let mut is_negated = false;
                for part in pattern.all_children().filter(|part| part.text() != "|") {
                    if part.text() != "-" {
                        let [next] = self.cx.blocks();
                        self.alternative(part, is_negated, subject, next);
                        self.cx.graph.goto(matched);
                        self.cx.graph.switch_to(next);
                    }
                    is_negated = part.text() == "-";
                }
                self.cx.graph.goto(unmatched);
                self.cx.graph.switch_to(matched);
            }
            Kind::None | Kind::True | Kind::False => {
                let test =
                    Value::binary(BinaryOp::Is, subject, self.operand(pattern), pattern.pos());
                self.cx.require(test, unmatched);
            }
            Kind::Integer | Kind::Float | Kind::String | Kind::ConcatenatedString => {
                let mut value = self.value(pattern);
                if is_negated {
                    value = match value.as_literal().and_then(literals::negated) {
                        Some(literal) => Value::literal(literal, value.pos),
                        None => Value::new(
                            Rvalue::Unary(UnaryOp::Neg, self.cx.operand(value)),
                            pattern.pos(),
                        ),
                    };
                }
                let test =
                    Value::binary(BinaryOp::Eq, subject, self.cx.operand(value), pattern.pos());
                self.cx.require(test, unmatched);
            }
            _ => {
                let excludes_none = match pattern.kind() {
                    Kind::ClassPattern => self.excludes_none(pattern.first().first()),
                    kind => {
                        matches!(kind, Kind::ListPattern | Kind::TuplePattern | Kind::DictPattern)
                    }
                };
                if excludes_none {
                    let none = Operand::literal(literals::null("None"));
                    self.cx.require(
                        Value::binary(BinaryOp::IsNot, subject, none, pattern.pos()),
                        unmatched,
                    );
                }
                self.structure(&[pattern], subject, unmatched);
            }
        });
    }

    /// A test that the graph does not describe. It reads the classes and constants that the patterns name.
    fn structure(&mut self, patterns: &[Node<'t>], subject: Operand, unmatched: BlockId) {
        let mut operands = vec![subject];
        for node in patterns.iter().flat_map(|pattern| pattern.descendants()) {
            let named = match node.kind() {
                Kind::ClassPattern if names::is_capture(node.first()) => node.first().first(),
                Kind::DottedName if !names::is_capture(node) => node.first(),
                _ => continue,
            };
            operands.push(self.operand(named));
        }
        let pos = patterns.first().map_or_else(Default::default, |pattern| pattern.pos());
        self.cx.require(Value::unknown(operands, pos), unmatched);
    }
}
