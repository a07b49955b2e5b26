//! What each statement does to the state, and the divisions and accesses that may fail on the way.

use std::borrow::Cow;
use std::sync::Arc;

use super::Hazard;
use super::layout::{Layout, Spot, Zone};
use super::shape::Shape;
use super::state::State;
use super::value::Value;
use crate::base::Symbol;
use crate::dataflow::operands::lends;
use crate::dataflow::solver::{Analysis, Direction};
use crate::ir::*;

/// Loops are widened from this pass on, which keeps a flag that flips once exact.
const FIRST_WIDENING: usize = 1;

/// The analysis of one body.
#[derive(Clone, Copy)]
pub(super) struct Interpreter<'a> {
    pub(super) cfg: &'a Cfg,
    pub(super) layout: &'a Layout,
    pub(super) semantics: &'static Semantics,
    pub(super) body: BodyId,
    /// What is known of the captured variables on entry.
    pub(super) captured: &'a [(Local, Value)],
}

/// Where hazards go, once the states have settled.
pub(super) type Sink<'a> = Option<&'a mut Vec<Hazard>>;

impl Analysis for Interpreter<'_> {
    type State = State;

    const DIRECTION: Direction = Direction::Forward;
    const NARROWING_PASSES: usize = 2;

    fn initial(&self, body: BodyId) -> State {
        let mut state = State::new(self.layout.slot_count);
        for &param in &self.cfg[body].params {
            let spot = Spot::whole(param);
            // A Go receiver is a parameter like any other, and may be nil.
            if self.cfg[param].kind == LocalKind::Receiver && !self.semantics.enforces_types() {
                self.set(&mut state, spot, Value::not_null());
            } else if !self.layout.stores.is_set_once(param) {
                self.set(&mut state, spot, self.layout.shape(self.cfg, spot).all(self.semantics));
            }
        }
        self.captured
            .iter()
            .for_each(|(local, value)| self.set(&mut state, Spot::whole(*local), value.clone()));
        state
    }

    fn join(&self, state: &mut State, other: &State) -> bool {
        state.merge(other, Value::join)
    }

    fn widen(&self, state: &mut State, other: &State, _head: BlockId, round: usize) -> bool {
        state.merge(other, if round < FIRST_WIDENING { Value::join } else { Value::widen })
    }

    fn statement(&self, state: &mut State, id: StatementId, statement: &Statement) {
        self.step(state, id, statement, &mut None);
    }

    fn terminator(&self, state: &mut State, block: BlockId) {
        self.finish(state, block, &mut None);
    }

    fn edge<'s>(&self, state: &'s State, block: BlockId, edge: Edge) -> Option<Cow<'s, State>> {
        if matches!(edge, Edge::Goto | Edge::Unwind) {
            return Some(Cow::Borrowed(state));
        }
        let mut state = state.clone();
        self.follow(&mut state, block, edge)?;
        state.zone_mut(Zone::Private).remove_all(&self.layout.scratch[block.index()][1]);
        Some(Cow::Owned(state))
    }
}

impl Interpreter<'_> {
    pub(super) fn spot(&self, place: Place) -> Spot {
        self.layout.spot(self.cfg, place)
    }

    pub(super) fn zone(&self, spot: Spot) -> Zone {
        self.layout.zone(self.cfg, self.semantics, self.body, spot)
    }

    /// Whether the slot holds only what the code last saw there. A property may give something else each
    /// time, so such a slot quiets warnings, but never gives a value or rules out a branch.
    pub(super) fn is_hearsay(&self, spot: Spot) -> bool {
        let is_member = !spot.path.is_empty();
        if self.semantics.has_implicit_this {
            return is_member || self.cfg[spot.local].kind == LocalKind::Outer;
        }
        spot.is_length() || is_member && !self.semantics.enforces_types()
    }

    /// Every value that the spot may hold.
    pub(super) fn read(&self, state: &State, spot: Spot) -> Value {
        match spot.path {
            [Projection::Deref(_), Projection::Field(name)]
                if self.semantics.length_member == Some(name.as_str()) =>
            {
                let owner = self.read(state, Spot::whole(spot.local));
                let strings = owner.strings.filter(|_| owner.kinds() == 1);
                strings.map_or_else(
                    || Value::unknown(self.semantics),
                    |strings| Value::int(strings.lengths()),
                )
            }
            _ if self.is_hearsay(spot) => self.layout.shape(self.cfg, spot).all(self.semantics),
            [Projection::Deref(_)]
                if self.layout.shape(self.cfg, Spot::whole(spot.local)) == Shape::Str =>
            {
                self.entry(state, Spot::whole(spot.local))
            }
            _ => self.entry(state, spot),
        }
    }

    pub(super) fn entry(&self, state: &State, spot: Spot) -> Value {
        let shape = self.layout.shape(self.cfg, spot);
        match self.layout.slot(spot).and_then(|slot| state.zone(self.zone(spot)).get(slot)) {
            // Widening knows no types, and may have left an end open.
            Some(value) if matches!(shape, Shape::Int(_)) => {
                shape.conform(Value::clone(value), self.semantics)
            }
            Some(value) => Value::clone(value),
            None => shape.all(self.semantics),
        }
    }

    pub(super) fn operand(&self, state: &State, operand: Operand) -> Value {
        match operand {
            Operand::Copy(place) | Operand::Move(place) => self.read(state, self.spot(place)),
            Operand::Const(constant) => Value::literal(constant.literal(), self.semantics),
        }
    }

    pub(super) fn set(&self, state: &mut State, spot: Spot, value: Value) {
        let Some(slot) = self.layout.slot(spot) else { return };
        let map = state.zone_mut(self.zone(spot));
        // A reassigned local keeps even an unknown value, or a join would lose that the other side supplies a null.
        let may_be_joined = spot.path.is_empty() && !self.layout.stores.is_set_once(spot.local);
        if value.is_nothing()
            || !may_be_joined && value.objects.is_some() && value == Value::unknown(self.semantics)
        {
            map.remove(slot);
        } else if map.get(slot).is_none_or(|known| **known != value) {
            map.insert(slot, Arc::new(value));
        }
    }

    /// Runs one statement.
    pub(super) fn step(
        &self,
        state: &mut State,
        id: StatementId,
        statement: &Statement,
        sink: &mut Sink<'_>,
    ) {
        let window = self.layout.window(id);
        statement
            .for_each_place(|place, _| self.follow_pointers(state, place, window.clone(), sink));
        let StatementKind::Assign { dest, value: rvalue, store } = &statement.kind else {
            if let StatementKind::Drop(..) = statement.kind {
                state.forget_exposed();
            }
            return;
        };
        let known = match rvalue {
            Rvalue::Call(call) => {
                self.follow_callee(state, call, window, sink);
                self.layout.stores.known_call(self.cfg, self.semantics, call, *dest)
            }
            _ => None,
        };
        let spot = Spot { local: dest.local, path: dest.path.as_slice() };
        let shape = self.layout.shape(self.cfg, spot);
        if let Some(hazards) = sink {
            hazards.extend(self.hazard(state, id, rvalue, known, shape));
        }
        let mut value = shape.conform(self.evaluate(state, rvalue, known, shape), self.semantics);
        if let Rvalue::Use(Operand::Copy(source)) = rvalue
            && value.nulls != 0
            && self.may_box(*source, *dest, *store)
        {
            value = value.join(&Value::object(None));
        }
        // The null of an `a?.b` that was cut short is the caller's, and not the function's own.
        if *store == Store::Hidden && value.nulls != 0 && self.cfg[dest.local].name.is_none() {
            value.supplied &= !matches!(rvalue, Rvalue::Use(Operand::Const(_)));
        }
        let fields = self.fields(state, rvalue, *dest);
        self.side_effects(state, id, rvalue, known);
        if dest.is_indirect() {
            state.forget_exposed();
        }
        if *store == Store::Compound && self.semantics.compound_mutates && value.objects.is_some() {
            state.zone_mut(Zone::Shared).clear();
        }
        if !dest.is_indirect() || self.semantics.exclusive_borrows {
            self.forget_parts(state, dest.local, |_| true);
        }
        if !spot.path.is_empty() {
            value.supplied = false;
            // The variable itself is the same only if the write went through it.
            if !dest.is_indirect() {
                self.set(state, Spot::whole(dest.local), Value::NOTHING);
            }
        }
        if !spot.is_length() {
            self.set(state, spot, value);
        }
        fields.into_iter().for_each(|(part, value)| self.set(state, part, value));
    }

    /// Runs the block's terminator, up to the choice of an edge.
    pub(super) fn finish(&self, state: &mut State, block: BlockId, sink: &mut Sink<'_>) {
        let window = self.closing_window(block);
        self.cfg[block]
            .terminator
            .for_each_place(|place, _| self.follow_pointers(state, place, window.clone(), sink));
        state.zone_mut(Zone::Private).remove_all(&self.layout.scratch[block.index()][0]);
    }

    /// Whether the copy may put a nil pointer into an interface, which is then not nil itself.
    fn may_box(&self, source: Place, dest: Place, store: Store) -> bool {
        let ty = |place: Place| place.as_local().map_or(Ty::UNKNOWN, |local| self.cfg[local].ty);
        let takes_its_type =
            ty(dest) == Ty::UNKNOWN && matches!(store, Store::Declare | Store::Temporary);
        self.semantics.boxes_null
            && !takes_its_type
            && self.layout.shape(self.cfg, self.spot(dest)) != Shape::Pointer
            && (ty(dest) == Ty::UNKNOWN || ty(dest) != ty(source))
    }

    /// The values that a new tuple or struct gives to those of its fields that have a slot.
    fn fields(&self, state: &State, rvalue: &Rvalue, dest: Place) -> Vec<(Spot, Value)> {
        let (Rvalue::Aggregate(aggregate), Some(local), true) =
            (rvalue, dest.as_local(), self.semantics.exclusive_borrows)
        else {
            return Vec::new();
        };
        let field = |name: Symbol| {
            let by_position = || {
                aggregate
                    .fields
                    .get(name.as_str().parse::<usize>().ok()?)
                    .filter(|field| field.0.is_none())
            };
            aggregate.fields.iter().find(|field| field.0 == Some(name)).or_else(by_position)
        };
        let value_of = |part: Spot| match (part.path, aggregate.kind) {
            ([Projection::Field(name)], AggregateKind::Tuple | AggregateKind::Adt(_, None)) => {
                field(*name)
            }
            (
                [Projection::Variant(of), Projection::Field(name)],
                AggregateKind::Adt(_, Some(is)),
            ) if *of == is => field(*name),
            _ => None,
        };
        let parts = self.layout.parts(local).iter().filter_map(|&(part, _)| {
            let value = Value { supplied: false, ..self.operand(state, value_of(part)?.1) };
            Some((part, self.layout.shape(self.cfg, part).conform(value, self.semantics)))
        });
        parts.collect()
    }

    /// Forgets what evaluating `rvalue` may change, or makes changeable.
    fn side_effects(
        &self,
        state: &mut State,
        id: StatementId,
        rvalue: &Rvalue,
        known: Option<KnownCall>,
    ) {
        let is_exclusive = self.semantics.exclusive_borrows;
        if let Some(place) = lends(self.semantics, rvalue) {
            state.has_lent = true;
            if is_exclusive {
                self.forget(state, place);
            }
        }
        if is_exclusive {
            // Whoever is handed a mutable reference may write through it.
            let is_mutable = |step: &Projection| *step == Projection::Deref(Pointer::Mutable);
            rvalue.for_each_operand(|operand| {
                let Some(Place { local, path, .. }) = operand.place() else { return };
                let is_behind = |part: Spot| {
                    part.path
                        .strip_prefix(&path[..])
                        .is_some_and(|rest| rest.iter().any(is_mutable))
                };
                self.forget_parts(state, local, is_behind);
            });
        }
        match rvalue {
            Rvalue::Closure(body) => {
                state.has_lent = true;
                for capture in self.cfg[*body].captures.iter().filter(|_| is_exclusive) {
                    if capture.mutated || capture.mode != CaptureMode::Ref {
                        self.forget_parts(state, capture.local, |_| true);
                    }
                    if capture.mutated && !self.cfg[*body].is_move {
                        self.set(state, Spot::whole(capture.local), Value::NOTHING);
                    }
                }
            }
            Rvalue::Call(call) => match known {
                Some(KnownCall::Eval) => state.forget_all(),
                Some(KnownCall::Unwrap) => {
                    if let Some(place) = call.args.first().and_then(|option| option.place()) {
                        let present = |_: &Value| Value::variant(Symbol::new(Semantics::PRESENT));
                        self.narrow(state, self.spot(place), self.layout.window(id), &present);
                    }
                }
                Some(_) if self.semantics.enforces_types() => {}
                Some(_) => state.forget_lent(),
                None => self.unknown_call(state, call),
            },
            Rvalue::Unknown(_) if !is_exclusive => state.forget_exposed(),
            Rvalue::Unary(..) | Rvalue::Binary(..)
                if !self.semantics.enforces_types() && state.has_lent =>
            {
                let mut may_overload = false;
                rvalue.for_each_operand(|operand| {
                    may_overload |= self.operand(state, operand).objects.is_some()
                });
                if may_overload {
                    state.forget_lent();
                }
            }
            _ => {}
        }
    }

    fn unknown_call(&self, state: &mut State, call: &Call) {
        state.forget_exposed();
        for argument in call.args.iter().filter_map(|argument| argument.place()) {
            if matches!(call.callee, Callee::Unresolved(_) | Callee::Foreign(_))
                && self.semantics.exclusive_borrows
            {
                self.forget(state, argument);
            }
            // The other arguments may have read the place since it was borrowed.
            if let Some(Rvalue::Borrow(Mutability::Mutable, place)) =
                self.layout.stores.only_value(self.cfg, argument.local)
                && self.cfg[argument.local].kind == LocalKind::Temporary
            {
                self.forget(state, *place);
            }
        }
    }

    fn forget(&self, state: &mut State, place: Place) {
        self.forget_parts(state, place.local, |_| true);
        if !place.is_indirect() {
            self.set(state, Spot::whole(place.local), Value::NOTHING);
        }
    }

    fn forget_parts(&self, state: &mut State, local: Local, which: impl Fn(Spot) -> bool) {
        for &(part, slot) in self.layout.parts(local).iter().filter(|(part, _)| which(*part)) {
            state.zone_mut(self.zone(part)).remove(slot);
        }
    }
}
