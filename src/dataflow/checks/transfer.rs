//! What each statement and each edge does to the facts.

use std::borrow::Cow;

use super::arithmetic::comparison;
use super::facts::{Fact, Facts, Guard, Number, Range, Term};
use super::layout::{Layout, integers};
use crate::base::Symbol;
use crate::dataflow::solver::{Analysis, Direction};
use crate::ir::*;
use crate::lang::link::hazards::{Claim, Contract, Quantity};

/// A loop's first rounds find its invariants. Later ones only drop facts.
const JOINED_ROUNDS: usize = 2;
/// A loop that has not settled by then starts from no fact at all.
const LAST_ROUND: usize = 16;

/// A boolean is an enum with these variants.
fn truth(value: bool) -> Symbol {
    Symbol::new(if value { "true" } else { "false" })
}

impl Analysis for Layout<'_> {
    type State = Facts;

    const DIRECTION: Direction = Direction::Forward;
    const NARROWING_PASSES: usize = 1;

    fn initial(&self, _body: BodyId) -> Facts {
        Facts::default()
    }

    fn join(&self, facts: &mut Facts, other: &Facts) -> bool {
        facts.join(other)
    }

    fn widen(&self, facts: &mut Facts, other: &Facts, _head: BlockId, round: usize) -> bool {
        match round {
            ..JOINED_ROUNDS => facts.join(other),
            JOINED_ROUNDS..LAST_ROUND => facts.widen(other),
            _ => !std::mem::take(facts).is_trivial(),
        }
    }

    fn statement(&self, facts: &mut Facts, id: StatementId, statement: &Statement) {
        if facts.is_impossible {
            return;
        }
        if let StatementKind::Assign { dest, ref value, .. } = statement.kind {
            self.evaluate(facts, id, value, dest);
        }
        statement.for_each_place(|place, access| self.touch(facts, place, access));
        if let StatementKind::Assign { dest, ref value, .. } = statement.kind {
            self.forget_lent(facts, value);
            self.store(facts, dest);
        }
        statement.for_each_place(|Place { local, .. }, _| {
            if self.last_uses[local.index()] == Some(id.0) && !facts.is_in_guard(local) {
                facts.forget(|term| term.local == local);
            }
        });
    }

    fn edge<'s>(&self, facts: &'s Facts, block: BlockId, edge: Edge) -> Option<Cow<'s, Facts>> {
        if facts.is_impossible {
            return None;
        }
        let mut facts = facts.clone();
        match (&self.cfg[block].terminator, edge) {
            (&Terminator::Branch { condition, .. }, Edge::Branch(holds)) => match condition {
                Operand::Const(it) if it.literal() == Literal::Bool(!holds) => return None,
                Operand::Const(_) => {}
                Operand::Copy(place) | Operand::Move(place) => {
                    self.assume(&mut facts, Claim::Is(place, truth(holds)), None);
                }
            },
            (Terminator::Switch { subject, cases, .. }, Edge::Case(index)) => {
                self.assume_case(&mut facts, *subject, cases[index].0);
            }
            (Terminator::Switch { subject, cases, .. }, Edge::Otherwise) => {
                self.assume_no_case(&mut facts, *subject, cases);
            }
            _ => {}
        }
        facts.forget(|term| self.last_uses[term.local.index()].is_some());
        (!facts.is_impossible).then_some(Cow::Owned(facts))
    }
}

impl Layout<'_> {
    pub(super) fn proves(&self, facts: &Facts, claim: Claim) -> bool {
        facts.is_impossible || self.fact(claim, None).is_some_and(|fact| facts.proves(fact))
    }

    fn assume(&self, facts: &mut Facts, claim: Claim, dest: Option<Place>) {
        if let Some(fact) = self.fact(claim, dest) {
            facts.assume(fact);
        }
    }

    fn value(&self, operand: Operand) -> Number {
        self.number(Quantity::Value(operand), None)
    }

    fn scratch_term(&self) -> Term {
        Term { local: self.scratch.local, path: Path::EMPTY, is_length: false }
    }

    /// Says of the scratch place what is known of `value`.
    fn evaluate(&self, facts: &mut Facts, id: StatementId, value: &Rvalue, dest: Place) {
        let scratch = self.scratch;
        let result = || self.number(Quantity::Value(Operand::Copy(scratch)), Some(dest));
        match *value {
            Rvalue::Use(operand) => self.copy_operand(facts, operand, scratch, dest),
            Rvalue::Borrow(..) | Rvalue::Cast(..)
                if matches!(self.semantics.ty(dest).kind(), TyKind::Ptr(..)) => {}
            Rvalue::Borrow(mutability, place) => {
                self.copy(facts, place, scratch.project(dereference(mutability)), dest);
            }
            Rvalue::Cast(operand, _) => self.cast(facts, operand, result(), dest),
            Rvalue::Binary(op, left, right) => {
                self.binary(facts, op, [self.value(left), self.value(right)], result());
            }
            Rvalue::Unary(UnaryOp::Neg, operand) => {
                self.binary(facts, BinaryOp::Sub, [Number::ZERO, self.value(operand)], result());
            }
            Rvalue::Unary(UnaryOp::Not, Operand::Copy(place)) => {
                let guards = self.term(place, false).map(|term| facts.guards_of(term));
                for guard in guards.into_iter().flatten() {
                    let when = truth(guard.when != truth(true));
                    facts.add_guard(Guard { subject: self.scratch_term(), when, ..guard });
                }
            }
            Rvalue::Aggregate(ref aggregate) => self.aggregate(facts, aggregate, dest),
            Rvalue::Call(_) => {
                if let Some(contract) = self.contracts.get(&id) {
                    self.call(facts, contract, dest);
                }
            }
            _ => {}
        }
    }

    fn binary(&self, facts: &mut Facts, op: BinaryOp, [a, b]: [Number; 2], result: Number) {
        if a == Number::UNKNOWN || b == Number::UNKNOWN {
            // A mask or a modulus bounds the result whatever the other operand is.
            if result.term.is_some() && matches!(op, BinaryOp::BitAnd | BinaryOp::Rem) {
                let of_type =
                    |it: Number| if it == Number::UNKNOWN { result.untracked() } else { it };
                facts.compute(result, op, of_type(a), of_type(b));
            }
        } else if result.term.is_some() {
            facts.compute(result, op, a, b);
        } else {
            for holds in [true, false] {
                for fact in comparison(op, a, b, holds) {
                    facts.add_guard(Guard {
                        subject: self.scratch_term(),
                        when: truth(holds),
                        fact,
                    });
                }
            }
        }
    }

    fn cast(&self, facts: &mut Facts, operand: Operand, result: Number, dest: Place) {
        if result.term.is_some() {
            let value = self.value(operand);
            if result.range.contains(facts.range(value)) {
                facts.assume_equal(result, value);
            } else if operand.place().is_some_and(|it| self.semantics.ty(it) == Ty::BOOL) {
                facts.narrow(result, Range { low: 0, high: 1 });
            }
            return;
        }
        // An array that is lent as a slice keeps its length.
        if let Some(place) = operand.place()
            && let TyKind::Ref(from, list) = self.semantics.ty(place).kind()
            && let TyKind::Ref(to, slice) = self.semantics.ty(dest).kind()
            && matches!((list.kind(), slice.kind()), (TyKind::Array(_), TyKind::Slice(_)))
        {
            let lent = self.scratch.project(dereference(to));
            self.copy(facts, place.project(dereference(from)), lent, dest);
        }
    }

    fn aggregate(&self, facts: &mut Facts, aggregate: &Aggregate, dest: Place) {
        let whole = match aggregate.kind {
            AggregateKind::Adt(_, Some(variant)) => {
                facts.assume(Fact::Is(self.scratch_term(), variant));
                self.scratch.project(Projection::Variant(variant))
            }
            AggregateKind::Adt(_, None) | AggregateKind::Tuple => self.scratch,
            AggregateKind::Named(_) => return,
        };
        for &(name, operand) in &aggregate.fields {
            if let Some(name) = name {
                self.copy_operand(facts, operand, whole.project(Projection::Field(name)), dest);
            }
        }
    }

    fn call(&self, facts: &mut Facts, contract: &Contract, dest: Place) {
        for (conditions, claim) in &contract.ensures {
            if conditions.iter().all(|&condition| self.proves(facts, condition)) {
                self.assume(facts, *claim, Some(dest));
            }
        }
        for &(when, claim) in &contract.guards {
            if let Some(fact) = self.fact(claim, Some(dest)) {
                facts.add_guard(Guard { subject: self.scratch_term(), when, fact });
            }
        }
        if let Some(quantities) = contract.difference {
            let [result, a, b] = quantities.map(|it| self.number(it, Some(dest)));
            if ![result, a, b].contains(&Number::UNKNOWN) {
                facts.assume_at_most(b, a, 0);
                facts.compute(result, BinaryOp::Sub, a, b);
            }
        }
    }

    fn copy_operand(&self, facts: &mut Facts, operand: Operand, to: Place, dest: Place) {
        match operand {
            Operand::Copy(from) | Operand::Move(from) => self.copy(facts, from, to, dest),
            Operand::Const(constant) => match constant.literal() {
                Literal::Bool(value) => self.assume(facts, Claim::Is(to, truth(value)), Some(dest)),
                _ => {
                    let copy = self.number(Quantity::Value(Operand::Copy(to)), Some(dest));
                    let value = self.value(operand);
                    if copy.term.is_some() && copy.range.contains(value.range) {
                        facts.assume_equal(copy, value);
                    }
                }
            },
        }
    }

    /// `to` is a part of the scratch place.
    fn copy(&self, facts: &mut Facts, from: Place, to: Place, dest: Place) {
        let ty = self.semantics.ty(from);
        let mut equate = |quantity: fn(Place) -> Quantity| {
            let copy = self.number(quantity(to), Some(dest));
            if copy.term.is_some() {
                facts.assume_equal(copy, self.number(quantity(from), None));
            }
        };
        match ty.kind() {
            TyKind::Ref(mutability, _) => {
                let step = dereference(mutability);
                self.copy(facts, from.project(step), to.project(step), dest);
            }
            _ if self.is_sequence(ty) => equate(Quantity::Length),
            _ if integers(ty).is_some() => {
                equate(|place| Quantity::Value(Operand::Copy(place)));
                facts.copy_variants(from, to);
            }
            _ if self.ty(to, Some(dest)) == ty => facts.copy(from, to),
            _ => {}
        }
    }

    /// Forgets what an access may change.
    fn touch(&self, facts: &mut Facts, place: Place, access: Access) {
        // A two-phase borrow, and one that a guard sees, is made before the last reads of its place.
        for &(lent, keeps_length) in self.loans.get(&place.local).into_iter().flatten() {
            let stays = |term: Term| keeps_length && term.is_length && term.path == lent.path;
            facts.forget(|term| term.is_under(lent) && !stays(term));
        }
        match access {
            Access::Move | Access::Drop | Access::Write => facts.forget(|it| it.is_under(place)),
            // A `&mut` that is read from behind a pointer is lent on.
            Access::Copy => facts.forget(|term| {
                let step = Projection::Deref(Pointer::Mutable);
                term.is_under(place) && term.path[place.path.len()..].contains(&step)
            }),
            Access::Borrow(_) => {}
        }
    }

    fn forget_lent(&self, facts: &mut Facts, value: &Rvalue) {
        match value {
            Rvalue::Closure(closure) => {
                let captures = self.cfg[*closure].captures.iter();
                for capture in captures.filter(|it| it.mutated || it.mode != CaptureMode::Ref) {
                    self.touch(facts, Place::new(capture.local, self.scratch.pos), Access::Move);
                }
            }
            Rvalue::Call(call)
                if matches!(call.callee, Callee::Unresolved(_) | Callee::Foreign(_)) =>
            {
                facts.forget(|_| true);
            }
            _ => {}
        }
    }

    fn store(&self, facts: &mut Facts, dest: Place) {
        let scratch = self.scratch;
        let is_known = self.semantics.ty(dest) != Ty::UNKNOWN;
        facts.forget(|term| {
            term.local == scratch.local && !(is_known && self.can_track(term.moved(scratch, dest)))
        });
        facts.rename(scratch, dest);
    }

    fn can_track(&self, term: Term) -> bool {
        let place = Place { local: term.local, path: term.path, ..self.scratch };
        self.term(place, term.is_length).is_some()
    }

    /// The values that a case matches, if it is one of integers.
    fn matched(&self, case: Case) -> Option<Range> {
        let end = |written: Option<Constant>, open: i128| match written {
            Some(constant) => self.integer(constant).filter(|it| it.abs_diff(0) <= 1 << 64),
            None => Some(open),
        };
        let (low, high) = match case {
            Case::Equals(constant) => (Some(constant), Some(constant)),
            Case::Range(low, high) => (low, high),
            Case::Variant(..) | Case::Other => return None,
        };
        Some(Range { low: end(low, Range::ANY.low)?, high: end(high, Range::ANY.high)? })
    }

    fn assume_case(&self, facts: &mut Facts, subject: Place, case: Case) {
        let number = self.value(Operand::Copy(subject));
        if let Case::Variant(_, variant) = case {
            self.assume(facts, Claim::Is(subject, variant), None);
        } else if let Some(range) = self.matched(case).filter(|_| number != Number::UNKNOWN) {
            facts.narrow(number, range);
        }
    }

    fn assume_no_case(&self, facts: &mut Facts, subject: Place, cases: &[(Case, BlockId)]) {
        for &(case, _) in cases {
            if let Case::Variant(_, variant) = case {
                self.assume(facts, Claim::IsNot(subject, variant), None);
            }
        }
        let number = self.value(Operand::Copy(subject));
        if number == Number::UNKNOWN {
            return;
        }
        // The cases eat into the interval from both of its ends.
        let mut matched: Vec<Range> = cases.iter().filter_map(|it| self.matched(it.0)).collect();
        matched.sort_by_key(|range| range.low);
        let mut left = facts.range(number);
        for range in &matched {
            if (range.low..=range.high).contains(&left.low) {
                left.low = range.high + 1;
            }
        }
        for range in matched.iter().rev() {
            if (range.low..=range.high).contains(&left.high) {
                left.high = range.low - 1;
            }
        }
        facts.narrow(number, left);
        if matched.iter().any(|range| range.contains(Number::ZERO.range)) {
            facts.assume(Fact::Differ(number, Number::ZERO));
        }
    }
}

fn dereference(mutability: Mutability) -> Projection {
    Projection::Deref(match mutability {
        Mutability::Shared => Pointer::Shared,
        Mutability::Mutable => Pointer::Mutable,
    })
}
