//! What taking an edge says about the values that its condition was computed from.
//!
//! A condition is a temporary, so its parts are found by looking back through the last statements of the
//! block. `None` everywhere means that the edge cannot be taken.

use std::ops::Range;

use super::branches::tested_for_null;
use super::compare::{is_comparison, outcome};
use super::floats::Floats;
use super::ints::Ints;
use super::layout::{Spot, WINDOW, Zone};
use super::operators::arithmetic;
use super::shape::Shape;
use super::state::State;
use super::transfer::Interpreter;
use super::value::Value;
use crate::base::Symbol;
use crate::dataflow::operands::assignment;
use crate::ir::*;

/// A case further down a switch than this learns nothing from the cases above it.
const EARLIER_CASES: usize = 16;
/// How many operators deep a divisor is worked out again.
const MAX_DEPTH: u32 = 3;

impl Interpreter<'_> {
    pub(super) fn follow(&self, state: &mut State, block: BlockId, edge: Edge) -> Option<()> {
        let window = self.closing_window(block);
        match (&self.cfg[block].terminator, edge) {
            (Terminator::Branch { condition, .. }, Edge::Branch(holds)) => {
                self.assume(state, *condition, holds, window)
            }
            (Terminator::Switch { subject, cases, .. }, Edge::Case(_) | Edge::Otherwise) => {
                let (missed, taken) = match edge {
                    Edge::Case(index) => (
                        &cases[..if index <= EARLIER_CASES { index } else { 0 }],
                        Some(cases[index].0),
                    ),
                    _ => (&cases[..], None),
                };
                let shape = self.layout.shape(self.cfg, self.spot(*subject));
                self.narrow(state, self.spot(*subject), window, &|value| {
                    let left = missed.iter().fold(value.clone(), |left, (case, _)| {
                        self.matching(left, shape, *case, false)
                    });
                    taken
                        .into_iter()
                        .fold(left, |left, case| self.matching(left, shape, case, true))
                })
            }
            _ => Some(()),
        }
    }

    pub(super) fn closing_window(&self, block: BlockId) -> Range<u32> {
        let Range { start, end } = self.cfg[block].statements;
        start.max(end.saturating_sub(WINDOW))..end
    }

    /// Keeps what `keep` leaves of the spot's value, and of the value that it is a copy of. The state is
    /// that at the end of `window`.
    pub(super) fn narrow(
        &self,
        state: &mut State,
        spot: Spot,
        window: Range<u32>,
        keep: &dyn Fn(&Value) -> Value,
    ) -> Option<()> {
        let mut left = Some(keep(&self.read(state, spot))).filter(|left| !left.is_nothing())?;
        if self.is_hearsay(spot) {
            left = Some(keep(&self.entry(state, spot)))
                .filter(|left| !left.is_nothing())
                .unwrap_or(left);
        }
        self.set(state, spot, left);
        self.original(spot, window.clone())
            .map_or(Some(()), |original| self.narrow(state, original, window, keep))
    }

    /// What a warning may take the spot to hold: its value, or what the code last saw where it came from.
    pub(super) fn expected(&self, state: &State, spot: Spot, window: Range<u32>) -> Value {
        let own = Some(self.read(state, spot))
            .filter(|own| own.objects.is_none())
            .unwrap_or_else(|| self.entry(state, spot));
        let converted = || match self.definition(spot, window.clone())? {
            (id, Rvalue::Cast(Operand::Copy(place) | Operand::Move(place), ty))
                if !matches!(ty.kind(), TyKind::Int(_)) =>
            {
                Some(self.spot(*place))
                    .filter(|&from| self.is_unchanged(from, id.0..window.end) && !own.has_bools())
            }
            _ => None,
        };
        let Some(original) = self.original(spot, window.clone()).or_else(converted) else {
            return own;
        };
        let seen = self.expected(state, original, window);
        let is_nonzero = !seen.has_zero() && (seen.floats.is_none() || seen.objects.is_some());
        let own = if is_nonzero {
            own.comparing(BinaryOp::Ne, &Value::int(Ints::exactly(0)), true, self.semantics)
        } else {
            own
        };
        Value { nulls: own.nulls & seen.nulls, ..own }
    }

    /// What a warning may take a divisor to be. Arithmetic on an unknown value may give anything, but as
    /// a divisor `abs(n) + 1` is meant to be a number.
    pub(super) fn expected_number(
        &self,
        state: &State,
        operand: Operand,
        window: Range<u32>,
        depth: u32,
    ) -> Value {
        let Some(spot) = operand.place().map(|place| self.spot(place)) else {
            return self.operand(state, operand);
        };
        let own = self.expected(state, spot, window.clone());
        let recomputed = || {
            let (id, value) = self.definition(spot, window.clone())?;
            let number = |operand: Operand| {
                let is_current =
                    |place: Place| self.is_unchanged(self.spot(place), id.0..window.end);
                let value = operand
                    .place()
                    .is_none_or(is_current)
                    .then(|| self.expected_number(state, operand, window.clone(), depth + 1))?;
                Some(Value { ints: value.ints, floats: value.floats, ..Value::NOTHING })
            };
            match value {
                Rvalue::Binary(
                    op @ (BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul),
                    left,
                    right,
                ) => Some(arithmetic(
                    *op,
                    &number(*left)?,
                    &number(*right)?,
                    Shape::Any,
                    self.semantics,
                )),
                Rvalue::Call(call) => {
                    let known = self.layout.stores.known_call(
                        self.cfg,
                        self.semantics,
                        call,
                        operand.place()?,
                    );
                    let value =
                        number(*call.args.first().filter(|_| known == Some(KnownCall::Abs))?)?;
                    Some(Value {
                        ints: value.ints.map(|ints| ints.abs()),
                        ..Value::float(value.floats.map(Floats::abs))
                    })
                }
                _ => None,
            }
        };
        let is_overloaded = own.objects.is_some()
            && self.semantics.operands == Operands::Overloadable
            && depth < MAX_DEPTH;
        is_overloaded
            .then(recomputed)
            .flatten()
            .filter(|value| !value.is_nothing() && (depth > 0 || own.has_zero()))
            .unwrap_or(own)
    }

    /// The last store to the spot in the window, unless something may have changed the spot since.
    fn definition(&self, spot: Spot, window: Range<u32>) -> Option<(StatementId, &Rvalue)> {
        let stored = |id: StatementId| {
            let (dest, value, _) = assignment(&self.cfg[id])?;
            (dest.as_local() == Some(spot.local)).then_some((id, value))
        };
        let (id, value) = window
            .clone()
            .rev()
            .filter(|_| spot.path.is_empty())
            .find_map(|id| stored(StatementId(id)))?;
        self.is_unchanged(spot, id.0 + 1..window.end).then_some((id, value))
    }

    /// The spot that this one is a copy or the length of, if that still holds the same.
    fn original(&self, spot: Spot, window: Range<u32>) -> Option<Spot> {
        let (id, value) = self.definition(spot, window.clone())?;
        let original = match value {
            Rvalue::Use(operand) => {
                let from = self.spot(operand.place()?);
                // A copy into a Go interface is another value.
                let converts = self.semantics.untyped_constants
                    && self.cfg[spot.local].kind != LocalKind::Temporary;
                Some(from).filter(|_| !converts)?
            }
            _ => self.layout.measured(self.cfg, self.semantics, &self.cfg[id])?,
        };
        self.is_unchanged(original, id.0..window.end).then_some(original)
    }

    fn is_unchanged(&self, spot: Spot, mut statements: Range<u32>) -> bool {
        let is_own_temporary =
            self.cfg[spot.local].kind == LocalKind::Temporary && spot.path.is_empty();
        let is_exposed = self.zone(spot) != Zone::Private;
        statements.all(|index| match &self.cfg[StatementId(index)].kind {
            StatementKind::Assign { dest, .. }
                if dest.local == spot.local || is_exposed && dest.is_indirect() =>
            {
                false
            }
            StatementKind::Assign { dest, value, store } => match value {
                Rvalue::Borrow(Mutability::Mutable, place) => place.local != spot.local,
                Rvalue::Call(call) => {
                    match self.layout.stores.known_call(self.cfg, self.semantics, call, *dest) {
                        None | Some(KnownCall::Eval) => is_own_temporary && !is_exposed,
                        Some(_) => true,
                    }
                }
                Rvalue::Closure(_) | Rvalue::Unknown(_) => is_own_temporary,
                _ => *store != Store::Compound || !spot.is_length(),
            },
            StatementKind::Drop(..) => !is_exposed,
            StatementKind::Begin | StatementKind::Read(_) => true,
        })
    }

    fn assume(
        &self,
        state: &mut State,
        condition: Operand,
        holds: bool,
        window: Range<u32>,
    ) -> Option<()> {
        let semantics = self.semantics;
        let Some(place) = condition.place() else {
            return (!self.operand(state, condition).testing(holds, semantics).is_nothing())
                .then_some(());
        };
        let spot = self.spot(place);
        self.narrow(state, spot, window.clone(), &|value| value.testing(holds, semantics))?;
        if holds && semantics.truthiness == Truthiness::Emptiness {
            self.assume_filled(state, spot);
        }
        let Some((id, value)) = self.definition(spot, window.clone()) else { return Some(()) };
        let mut is_current = true;
        value.for_each_place(|place, _| {
            is_current &= self.is_unchanged(self.spot(place), id.0..window.end)
        });
        if !is_current {
            return Some(());
        }
        match *value {
            Rvalue::Use(operand) if operand.place().is_some() => {
                self.assume(state, operand, holds, window)
            }
            Rvalue::Unary(UnaryOp::Not, operand) => self.assume(state, operand, !holds, window),
            Rvalue::Binary(op @ (BinaryOp::And | BinaryOp::Or), left, right)
                if holds == (op == BinaryOp::And) =>
            {
                // Only the variables themselves: following both sides further could take exponential time.
                [left, right]
                    .into_iter()
                    .try_for_each(|side| self.assume(state, side, holds, window.end..window.end))
            }
            Rvalue::Binary(BinaryOp::InstanceOf, object, _) if holds => {
                self.narrow_operand(state, object, window, &|value| {
                    Value { nulls: 0, ..value.clone() }.tidy()
                })
            }
            Rvalue::Binary(op, left, right) if is_comparison(op) => {
                self.assume_compared(state, op, [left, right], holds, window)?;
                if let Some(tested) = tested_for_null(&self.cfg[id]).map(Spot::whole) {
                    let value = self.read(state, tested);
                    if value.is_only_null() {
                        self.set(state, tested, Value { supplied: true, ..value });
                    }
                }
                Some(())
            }
            Rvalue::Call(ref call) => {
                let subject = call
                    .args
                    .first()
                    .and_then(|&argument| self.layout.referent(self.cfg, argument));
                let subject =
                    subject.filter(|&subject| self.is_unchanged(subject, id.0..window.end));
                match (self.layout.stores.known_call(self.cfg, semantics, call, place), subject) {
                    (Some(KnownCall::IsVariant(this, other)), Some(subject)) => {
                        let variant = Symbol::new(if holds { this } else { other });
                        self.narrow(state, subject, window, &|value| {
                            value.testing_variant(variant, true)
                        })
                    }
                    (Some(KnownCall::IsEmpty), Some(subject)) if !holds => {
                        self.assume_filled(state, subject);
                        Some(())
                    }
                    _ => Some(()),
                }
            }
            _ => Some(()),
        }
    }

    fn assume_filled(&self, state: &mut State, collection: Spot) {
        if let Some(length) = collection.length() {
            self.set(state, length, Value::int(Ints::NATURAL.without(&0.into())));
        }
    }

    fn assume_compared(
        &self,
        state: &mut State,
        op: BinaryOp,
        sides: [Operand; 2],
        holds: bool,
        window: Range<u32>,
    ) -> Option<()> {
        let semantics = self.semantics;
        let [left, right] = self.sides(state, op, sides[0], sides[1], Shape::Any);
        let (a, b) = outcome(op, (&left, &right), holds, semantics)?;
        let shape = self.layout.operator_shape(self.cfg, op, sides[0], sides[1]);
        let typed = |value: &Value| match shape {
            Shape::Int(_) | Shape::Float(_)
                if semantics.enforces_types() && !matches!(op, BinaryOp::Eq | BinaryOp::Ne) =>
            {
                shape.conform(value.clone(), semantics)
            }
            _ => value.clone(),
        };
        let keep_left = |value: &Value| {
            outcome(op, (&typed(value), &b), holds, semantics).map_or(Value::NOTHING, |left| left.0)
        };
        let keep_right = |value: &Value| {
            outcome(op, (&a, &typed(value)), holds, semantics).map_or(Value::NOTHING, |left| left.1)
        };
        self.narrow_operand(state, sides[0], window.clone(), &keep_left)?;
        self.narrow_operand(state, sides[1], window.clone(), &keep_right)?;
        if matches!(op, BinaryOp::Eq | BinaryOp::Is | BinaryOp::Ne | BinaryOp::IsNot) {
            let is_equal = holds == matches!(op, BinaryOp::Eq | BinaryOp::Is);
            self.assume_type(state, sides[0], &right, is_equal, window.clone())?;
            self.assume_type(state, sides[1], &left, is_equal, window)?;
        }
        Some(())
    }

    /// For `typeof x === "string"`, where `tested` holds the `typeof`.
    fn assume_type(
        &self,
        state: &mut State,
        tested: Operand,
        name: &Value,
        is_equal: bool,
        window: Range<u32>,
    ) -> Option<()> {
        let found = || {
            let name = name.strings.filter(|_| name.kinds() == 1 && name.nulls == 0)?.constant?;
            let (id, Rvalue::Unary(UnaryOp::TypeOf, operand)) =
                self.definition(self.spot(tested.place()?), window.clone())?
            else {
                return None;
            };
            Some((name, self.spot(operand.place()?)))
                .filter(|(_, spot)| self.is_unchanged(*spot, id.0..window.end))
        };
        let Some((name, spot)) = found() else { return Some(()) };
        self.narrow(state, spot, window, &|value| {
            let (mut inside, mut outside) =
                (Value { supplied: value.supplied, ..Value::NOTHING }, value.clone());
            match name.as_str() {
                "undefined" => (inside.nulls, outside.nulls) = (value.nulls & 2, value.nulls & !2),
                "string" => inside.strings = outside.strings.take(),
                "boolean" => inside.bools = std::mem::take(&mut outside.bools),
                "number" => {
                    (inside.ints, inside.floats) = (outside.ints.take(), outside.floats.take())
                }
                "object" => {
                    (inside.nulls, outside.nulls) = (value.nulls & 1, value.nulls & !1);
                    inside.objects.clone_from(&value.objects);
                }
                _ => inside.objects.clone_from(&value.objects),
            }
            if is_equal { inside } else { outside }.tidy()
        })
    }

    fn narrow_operand(
        &self,
        state: &mut State,
        operand: Operand,
        window: Range<u32>,
        keep: &dyn Fn(&Value) -> Value,
    ) -> Option<()> {
        operand.place().map_or(Some(()), |place| self.narrow(state, self.spot(place), window, keep))
    }

    /// What is left of a switch's subject if the case matches, or does not.
    fn matching(&self, value: Value, shape: Shape, case: Case, holds: bool) -> Value {
        let semantics = self.semantics;
        let literal = |constant: Constant| {
            shape.conform(Value::literal(constant.literal(), semantics), semantics)
        };
        let beyond = |op, end: Option<Constant>, value: &Value, holds| match end {
            Some(end) => value.comparing(op, &literal(end), holds, semantics),
            None if holds => Value::NOTHING,
            None => value.clone(),
        };
        match case {
            Case::Variant(_, name) => value.testing_variant(name, holds),
            // A byte string or a constant of a type that is not followed.
            Case::Equals(constant) if literal(constant).objects.is_some() => value,
            Case::Equals(constant) => {
                let op = if semantics.operands == Operands::Coerced {
                    BinaryOp::Is
                } else {
                    BinaryOp::Eq
                };
                value.comparing(op, &literal(constant), holds, semantics)
            }
            Case::Range(..) if value.ints.is_none() => value,
            Case::Range(low, high) if holds => {
                beyond(BinaryOp::Gt, high, &beyond(BinaryOp::Lt, low, &value, false), false)
            }
            Case::Range(..) if value.floats.is_some() => value,
            Case::Range(low, high) => beyond(BinaryOp::Lt, low, &value, true).join(&beyond(
                BinaryOp::Gt,
                high,
                &value,
                true,
            )),
            Case::Other => value,
        }
    }
}
