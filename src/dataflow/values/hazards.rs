//! The divisions and accesses that may fail, and what going on after an access shows.

use std::ops::Range;

use super::layout::Spot;
use super::shape::Shape;
use super::state::State;
use super::transfer::{Interpreter, Sink};
use super::value::Value;
use crate::base::Pos;
use crate::ir::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum FaultKind {
    DivisionByZero,
    NullDereference,
    UnwrapOnNone,
}

/// An operation that may fail, if only because nothing is known of its operand.
#[derive(Clone, Debug)]
pub(crate) struct Hazard {
    pub(crate) kind: FaultKind,
    pub(crate) pos: Pos,
    pub(crate) subject: Operand,
    pub(super) block: BlockId,
    /// The index of its statement, or of the block's end.
    pub(super) before: u32,
    /// The value that makes it raise, if it is worth asking whether the function supplies that.
    pub(super) trigger: Option<Trigger>,
}

/// A value that makes an operation raise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Trigger {
    Zero,
    /// JavaScript's `0n`. Dividing by any other zero there does not raise.
    BigZero,
    Null,
    Absent,
}

impl Trigger {
    pub(super) fn is_certain(self, value: &Value) -> bool {
        match self {
            Trigger::Zero => value.is_zero(),
            Trigger::BigZero => value.is_big_zero() && value.kinds() == 1,
            Trigger::Null => value.is_only_null(),
            Trigger::Absent => {
                value.only_variant().is_some_and(|name| name.as_str() == Semantics::ABSENT)
            }
        }
    }

    pub(super) fn is_possible(self, value: &Value) -> bool {
        match self {
            Trigger::Zero => value.has_zero(),
            Trigger::BigZero => value.may_be_variant(Semantics::BIG_ZERO),
            Trigger::Null => value.nulls != 0,
            Trigger::Absent => value.may_be_variant(Semantics::ABSENT),
        }
    }

    fn if_supplied(self, value: &Value) -> Option<Trigger> {
        (value.supplied && self.is_possible(value) || self.is_certain(value)).then_some(self)
    }
}

impl Interpreter<'_> {
    /// Dereferences each object on the way to `place`.
    pub(super) fn follow_pointers(
        &self,
        state: &mut State,
        place: Place,
        window: Range<u32>,
        sink: &mut Sink<'_>,
    ) {
        let path = place.path.as_slice();
        for end in (0..path.len()).filter(|&end| path[end] == Projection::Deref(Pointer::Object)) {
            let tolerates_null = match path.get(end + 1) {
                None => false,
                Some(_) if self.semantics.checks_null => true,
                Some(Projection::Field(name)) => {
                    self.semantics.null_members.contains(&name.as_str())
                }
                Some(_) => false,
            };
            if !tolerates_null {
                let object = Spot { local: place.local, path: &path[..end] };
                self.dereference(state, object, place.pos, window.clone(), sink);
            }
        }
    }

    /// Calling a variable dereferences it.
    pub(super) fn follow_callee(
        &self,
        state: &mut State,
        call: &Call,
        window: Range<u32>,
        sink: &mut Sink<'_>,
    ) {
        let has_null = !self.semantics.null_words.is_empty() && !self.semantics.checks_null;
        if has_null
            && let Callee::Value(Operand::Copy(callee)) = call.callee
            && callee.as_local().is_some_and(|local| self.cfg[local].name.is_some())
        {
            self.dereference(state, Spot::whole(callee.local), callee.pos, window, sink);
        }
    }

    /// An access that goes on has shown that the object is not null.
    fn dereference(
        &self,
        state: &mut State,
        object: Spot,
        pos: Pos,
        window: Range<u32>,
        sink: &mut Sink<'_>,
    ) {
        if let Some(hazards) = sink
            && self.expected(state, object, window.clone()).nulls != 0
        {
            let subject = Place { local: object.local, path: Path::new(object.path), pos };
            hazards.push(Hazard {
                kind: FaultKind::NullDereference,
                pos,
                subject: Operand::Copy(subject),
                block: BlockId(0),
                before: window.end,
                trigger: Trigger::Null.if_supplied(&self.read(state, object)),
            });
        }
        let not_null = |value: &Value| match (Value { nulls: 0, ..value.clone() }).tidy() {
            left if left.is_nothing() => Value::not_null(),
            left => left,
        };
        self.narrow(state, object, window, &not_null);
        if !self.semantics.enforces_types() {
            // A getter may be one of this function's closures.
            state.forget_lent();
        }
    }

    /// The division or unwrapping in `rvalue`, if it may fail. `shape` is that of its destination.
    pub(super) fn hazard(
        &self,
        state: &State,
        id: StatementId,
        rvalue: &Rvalue,
        known: Option<KnownCall>,
        shape: Shape,
    ) -> Option<Hazard> {
        let found = |kind, subject, trigger| {
            let pos = self.cfg[id].pos;
            Some(Hazard { kind, pos, subject, block: BlockId(0), before: id.0, trigger })
        };
        match *rvalue {
            Rvalue::Binary(
                op @ (BinaryOp::Div | BinaryOp::FloorDiv | BinaryOp::Rem),
                left,
                divisor,
            ) => {
                let dividend = self.operand(state, left);
                let may_format =
                    op == BinaryOp::Rem && self.semantics.operands == Operands::Overloadable;
                if !self.may_be_zero(state, divisor, id) || may_format && !dividend.has_numbers() {
                    return None;
                }
                let shape = shape.unify(self.layout.operator_shape(self.cfg, op, left, divisor));
                let trigger = match shape {
                    _ if may_format && dividend.strings.is_some() && !self.looks_numeric(left) => {
                        None
                    }
                    _ if self.semantics.integers == Integers::Doubles => Some(Trigger::BigZero),
                    Shape::Int(_) => Some(Trigger::Zero),
                    _ => self.semantics.float_division_raises.then_some(Trigger::Zero),
                };
                let value = self.operand(state, divisor);
                found(
                    FaultKind::DivisionByZero,
                    divisor,
                    trigger.and_then(|trigger| trigger.if_supplied(&value)),
                )
            }
            Rvalue::Call(ref call) if known == Some(KnownCall::Unwrap) => {
                let subject = *call.args.first()?;
                let trigger = Trigger::Absent.if_supplied(&self.operand(state, subject))?;
                found(FaultKind::UnwrapOnNone, subject, Some(trigger))
            }
            _ => None,
        }
    }

    fn may_be_zero(&self, state: &State, divisor: Operand, id: StatementId) -> bool {
        let expected = self.expected_number(state, divisor, self.layout.window(id), 0);
        let converts_null = self.semantics.operands == Operands::Coerced && expected.nulls & 1 != 0;
        let may_be_big_zero = self.semantics.integers == Integers::Doubles
            && expected.objects.as_ref().is_some_and(|objects| !objects.variants.is_empty())
            && expected.may_be_variant(Semantics::BIG_ZERO);
        expected.has_zero()
            || may_be_big_zero
            || expected.objects.is_none() && (expected.bools[0] || converts_null)
    }

    /// Whether an unknown left side of `%` is a number, and no template to format.
    fn looks_numeric(&self, dividend: Operand) -> bool {
        dividend.place().and_then(Place::as_local).is_some_and(|local| {
            self.cfg[local].ty.is_scalar()
                || matches!(
                    self.layout.stores.only_value(self.cfg, local),
                    Some(Rvalue::Binary(..))
                )
        })
    }
}
