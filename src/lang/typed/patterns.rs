//! Patterns: testing a value, and binding its parts.

use super::{Code, Form, Lowerer, Pattern, Range, Typed};
use crate::base::grow_stack;
use crate::ir::{BinaryOp, BlockId, Literal, Rvalue, Store};
use crate::lang::tree::{Type, Value};

/// How a pattern is being used.
#[derive(Clone, Copy)]
pub(super) struct Matching {
    /// Where control goes if it does not match.
    pub(super) otherwise: BlockId,
    /// Of the variables that it binds.
    pub(super) store: Store,
    /// Its comparisons are the source's own conditions, and not a switch's workings.
    pub(super) is_written: bool,
}

impl<'t> Lowerer<'t> {
    /// Binds a pattern that cannot fail.
    pub(super) fn bind(&mut self, pattern: &Pattern<'t>, value: Typed, store: Store) {
        grow_stack(|| match pattern {
            Pattern::Bind(name, ty, binding) => self.define(*name, *ty, *binding, value, store),
            Pattern::Target(target) => {
                let place = self.target(target, 0);
                self.assign_to(place, value, Store::Assign);
            }
            Pattern::Parts(parts) => {
                let whole = self.cx.snapshot(value.value.clone());
                for part in parts {
                    self.note_unpacked(part);
                    self.bind(
                        part,
                        Typed::unknown(Value::unknown([whole], value.value.pos)),
                        store,
                    );
                }
            }
            _ => self.assign_to(None, value, store),
        });
    }

    pub(super) fn note_unpacked(&mut self, part: &Pattern<'t>) {
        match part {
            Pattern::Bind(name, ..) => self.cx.graph.note_unpacked(name.pos),
            Pattern::Target(target) => self.cx.graph.note_unpacked(target.pos),
            _ => {}
        }
    }

    pub(super) fn test_match(
        &mut self,
        subject: &Code<'t>,
        pattern: &Pattern<'t>,
        yes: BlockId,
        no: BlockId,
    ) {
        let subject = self.subject(subject);
        let matching =
            Matching { otherwise: no, store: self.dialect.pattern_store, is_written: true };
        _ = self.require_match(subject, pattern, matching);
        self.cx.graph.goto(yes);
    }

    /// A value that can be tested several times.
    pub(super) fn subject(&mut self, code: &Code<'t>) -> Typed {
        let Typed { value, ty } = self.value(code);
        let pos = value.pos;
        Typed::of(self.cx.simple_operand(value), ty, pos)
    }

    /// Continues where `subject` matches. Gives it back with what that shows of its type.
    pub(super) fn require_match(
        &mut self,
        subject: Typed,
        pattern: &Pattern<'t>,
        how: Matching,
    ) -> Typed {
        let pos = subject.value.pos;
        grow_stack(|| {
            match pattern {
                Pattern::Any => {
                    let operand = self.cx.operand(subject.value.clone());
                    self.cx.read(operand);
                }
                Pattern::Bind(name, ty, _) => {
                    self.note_unpacked(pattern);
                    let mut value = subject.clone();
                    value.value.pos = name.pos;
                    // The test has shown the type, so nothing is converted.
                    let value = Typed::new(value.value, ty.unwrap_or(value.ty));
                    self.bind(pattern, value, how.store);
                }
                Pattern::Target(_) => self.bind(pattern, subject.clone(), how.store),
                Pattern::Compare(op, other) => {
                    let other = self.value(other);
                    self.require_compared(*op, subject.clone(), other, how);
                }
                Pattern::Within(range) if let Form::Range(range) = &*range.form => {
                    self.require_within(subject.clone(), range, how);
                }
                Pattern::Within(collection) => {
                    self.require_opaque(&subject, std::slice::from_ref(collection), how);
                }
                Pattern::NotNull => return self.unless_null(subject, how.otherwise),
                Pattern::Opaque(parts) => {
                    self.require_opaque(&subject, parts, how);
                    // It may have been a cast.
                    let ty = Type { is_nullable: subject.ty.is_nullable, ..Type::UNKNOWN };
                    return Typed::new(subject.value, ty);
                }
                Pattern::Holds(condition) => self.assume(condition, how.otherwise),
                Pattern::Parts(parts) => {
                    let whole = self.cx.operand(subject.value.clone());
                    for part in parts {
                        let value = self.kept(Typed::unknown(Value::unknown([whole], pos)));
                        _ = self.require_match(value, part, how);
                    }
                }
                Pattern::Not(inner) => {
                    let [fails] = self.cx.blocks();
                    _ = self.require_match(
                        subject.clone(),
                        inner,
                        Matching { otherwise: fails, ..how },
                    );
                    self.cx.graph.goto(how.otherwise);
                    self.cx.graph.switch_to(fails);
                }
                Pattern::All(patterns) => {
                    return patterns
                        .iter()
                        .fold(subject, |left, it| self.require_match(left, it, how));
                }
                Pattern::Either(patterns) => self.require_either(&subject, patterns, how),
            }
            subject
        })
    }

    fn require_either(&mut self, subject: &Typed, patterns: &[Pattern<'t>], how: Matching) {
        let [matched] = self.cx.blocks();
        let outer = self.redeclares;
        for pattern in patterns {
            let [otherwise] = self.cx.blocks();
            _ = self.require_match(subject.clone(), pattern, Matching { otherwise, ..how });
            self.cx.graph.goto(matched);
            self.cx.graph.switch_to(otherwise);
            // Each alternative binds the same variables.
            self.redeclares = true;
        }
        self.redeclares = outer;
        self.cx.graph.goto(how.otherwise);
        self.cx.graph.switch_to(matched);
    }

    fn require_compared(&mut self, op: BinaryOp, subject: Typed, other: Typed, how: Matching) {
        let pos = other.value.pos;
        let is_null_test = matches!(other.value.as_literal(), Some(Literal::Null(_)));
        let test = self.binary(op, subject, other, pos).value;
        let [then] = self.cx.blocks();
        if how.is_written && is_null_test {
            self.cx.decide(test, then.into(), how.otherwise.into());
        } else {
            self.cx.branch_hidden(test, then, how.otherwise);
        }
        self.cx.graph.switch_to(then);
    }

    fn require_within(&mut self, subject: Typed, range: &Range<'t>, how: Matching) {
        let start = self.snapshot(&range.start);
        let end = self.snapshot(&range.end);
        if subject.ty.width().is_none() || range.step != 1 {
            let pos = start.value.pos;
            let parts = [subject, start, end].map(|part| self.cx.operand(part.value));
            return self.cx.require(Value::unknown(parts, pos), how.otherwise);
        }
        let below_end = if range.includes_end { BinaryOp::Le } else { BinaryOp::Lt };
        self.require_compared(BinaryOp::Ge, subject.clone(), start, how);
        self.require_compared(below_end, subject, end, how);
    }

    fn require_opaque(&mut self, subject: &Typed, parts: &[Code<'t>], how: Matching) {
        let mut operands = self.operands(parts);
        if let Rvalue::Use(operand) = subject.value.rvalue {
            operands.push(operand);
        }
        self.cx.require(Value::unknown(operands, subject.value.pos), how.otherwise);
    }
}
