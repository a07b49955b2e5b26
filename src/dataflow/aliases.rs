//! What each slot may point to or hold, whatever the order of the statements.
//!
//! The relation is small on purpose. It serves escape, taint and value flow; neither dead stores nor
//! effects rest on it.

use std::cell::Cell;

use smallvec::SmallVec;

use super::calls::spelling;
use super::{CallEffects, Slot, Slots};
use crate::base::{Db, Language};
use crate::ir::*;
use crate::lang::rust::shape;

/// Bounds on the targets of one slot and on the passes over the function, which keep the work linear.
const MOST_TARGETS: usize = 32;
const MOST_PASSES: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    /// A slot of this function. Through a shared pointer only a cell can be written.
    Slot(Slot, Mutability),
    /// Memory outside the function, known by the parameter or temporary that leads there.
    Outside(Slot, Mutability),
    Closure(BodyId),
}

pub(crate) type Targets = SmallVec<[Target; 2]>;

impl Target {
    pub(crate) fn slot(self) -> Option<Slot> {
        match self {
            Target::Slot(slot, _) | Target::Outside(slot, _) => Some(slot),
            Target::Closure(_) => None,
        }
    }

    pub(crate) fn closure(self) -> Option<BodyId> {
        if let Target::Closure(body) = self { Some(body) } else { None }
    }

    pub(crate) fn is_mutable(self) -> bool {
        matches!(
            self,
            Target::Slot(_, Mutability::Mutable) | Target::Outside(_, Mutability::Mutable)
        )
    }

    /// A small number that tells targets apart. Each body has a result, so there are no more bodies than slots.
    fn key(self) -> usize {
        match self {
            Target::Slot(slot, mutability) => slot.index() * 5 + mutability as usize,
            Target::Outside(slot, mutability) => slot.index() * 5 + 2 + mutability as usize,
            Target::Closure(body) => body.index() * 5 + 4,
        }
    }

    fn with(self, mutability: Mutability) -> Target {
        match self {
            Target::Slot(slot, _) => Target::Slot(slot, mutability),
            Target::Outside(slot, _) => Target::Outside(slot, mutability),
            Target::Closure(_) => self,
        }
    }

    fn at_most(self, mutability: Mutability) -> Target {
        if mutability == Mutability::Shared { self.with(mutability) } else { self }
    }
}

pub(crate) struct Aliases<'a> {
    pub(crate) cfg: &'a Cfg,
    pub(crate) slots: Slots,
    calls: &'a CallEffects,
    /// By slot: whether its type leaves room for a pointer or a closure.
    can_point: Vec<bool>,
    targets: Vec<Targets>,
    has_grown: bool,
    /// By [`Target::key`], the last walk that met the target, and the number of the present one.
    last_seen: Vec<Cell<u32>>,
    round: Cell<u32>,
}

impl<'a> Aliases<'a> {
    pub(crate) fn new(db: &dyn Db, cfg: &'a Cfg, calls: &'a CallEffects) -> Aliases<'a> {
        let slots = Slots::new(cfg);
        let locals = (0..slots.len()).map(|slot| &cfg[slots.local(Slot::new(slot))]);
        let can_point = locals.map(|local| can_point(db, cfg.language, local.ty)).collect();
        let targets = vec![Targets::new(); slots.len()];
        let (last_seen, round) = (vec![Cell::new(0); slots.len() * 5], Cell::new(0));
        let mut aliases =
            Aliases { cfg, slots, calls, can_point, targets, has_grown: false, last_seen, round };
        aliases.seed();
        for _ in 0..MOST_PASSES {
            aliases.has_grown = false;
            for block in cfg.block_ids() {
                for (id, statement) in cfg.statements_of(block) {
                    if let StatementKind::Assign { dest, value, .. } = &statement.kind {
                        aliases.assign(cfg[block].body, id, *dest, value);
                    }
                }
            }
            if !aliases.has_grown {
                break;
            }
        }
        aliases
    }

    pub(crate) fn can_point(&self, slot: Slot) -> bool {
        self.can_point[slot.index()]
    }

    /// Everything that can be reached from the slot. A target is mutable if the whole way to it is.
    pub(crate) fn reachable(&self, slot: Slot) -> Targets {
        let mut found = self.targets[slot.index()].clone();
        self.deepen(&mut found);
        found
    }

    /// The closures that a call may run: its callee, and those in its arguments.
    pub(crate) fn closures_run(&self, body: BodyId, call: &Call) -> SmallVec<[BodyId; 2]> {
        let mut closures = SmallVec::new();
        if self.cfg.bodies.len() > 1 {
            for place in operands(call).filter_map(Operand::place) {
                closures.extend(
                    self.reachable(self.slots.get(body, place.local))
                        .into_iter()
                        .filter_map(Target::closure),
                );
            }
            closures.sort_unstable();
            closures.dedup();
        }
        closures
    }

    /// What a store to the place changes.
    pub(crate) fn stored(&self, body: BodyId, place: Place) -> Targets {
        let base = self.slots.get(body, place.local);
        if !place.is_indirect() {
            let is_outer = self.cfg[place.local].kind == LocalKind::Outer;
            let target = if is_outer { Target::Outside } else { Target::Slot };
            return Targets::from_elem(target(base, Mutability::Mutable), 1);
        }
        let mut found = self.pointed_to(base, pointers(place) > 1);
        if found.is_empty() && self.cfg.language == Language::Rust {
            found.push(Target::Outside(base, Mutability::Mutable));
        }
        found
    }

    /// What a call changes when it writes through an argument. An implicit one, such as a loop's `next`,
    /// leaves alone what its argument merely refers to in turn.
    pub(crate) fn written_through(&self, body: BodyId, argument: Place, call: &Call) -> Targets {
        self.pointed_to(self.slots.get(body, argument.local), !call.implicit)
    }

    /// The mutable targets, or for a slot that has none the shared ones, which must then be cells.
    fn pointed_to(&self, slot: Slot, is_deep: bool) -> Targets {
        let mut found: Targets =
            self.targets[slot.index()].iter().copied().filter(|t| t.slot().is_some()).collect();
        if found.iter().any(|target| target.is_mutable()) || self.cfg.language != Language::Rust {
            found.retain(|target| target.is_mutable());
        }
        if self.cfg.language != Language::Rust
            && found.iter().any(|target| matches!(target, Target::Outside(..)))
        {
            // The variables that name an object from outside do not own it.
            found = found
                .iter()
                .filter_map(|target| Some(Target::Outside(target.slot()?, Mutability::Mutable)))
                .collect();
        }
        if is_deep {
            let direct = found.len();
            self.deepen(&mut found);
            let deeper: Targets = found
                .drain(direct.min(found.len())..)
                .filter(|target| target.is_mutable())
                .collect();
            found.extend(deeper);
        }
        found
    }

    fn deepen(&self, found: &mut Targets) {
        if found.is_empty() {
            return;
        }
        self.round.update(|round| round + 1);
        let is_new = |target: Target| {
            self.last_seen[target.key()].replace(self.round.get()) != self.round.get()
        };
        found.retain(|target| is_new(*target));
        let mut next = 0;
        while let Some(&target) = found.get(next).filter(|_| found.len() < MOST_TARGETS) {
            next += 1;
            if let Target::Slot(slot, mutability) = target {
                let deeper =
                    self.targets[slot.index()].iter().map(|deeper| deeper.at_most(mutability));
                found.extend(deeper.filter(|&deeper| is_new(deeper)));
            }
        }
    }

    /// Parameters lead outside. In a language of references, each variable also stands for its object.
    fn seed(&mut self) {
        let cfg = self.cfg;
        for (index, local) in cfg.locals.iter().enumerate() {
            let slot = Slot::new(index);
            let is_parameter = matches!(local.kind, LocalKind::Parameter | LocalKind::Receiver);
            let is_given =
                local.kind == LocalKind::Outer || is_parameter && local.body == BodyId::FUNCTION;
            if cfg.language != Language::Rust && is_given {
                self.add(slot, &[Target::Outside(slot, Mutability::Mutable)]);
            } else if cfg.language != Language::Rust && local.name.is_some() {
                self.add(slot, &[Target::Slot(slot, Mutability::Mutable)]);
            } else if is_given {
                self.add(slot, &[Target::Outside(slot, mutability_of(local.ty))]);
            }
        }
    }

    fn add(&mut self, slot: Slot, targets: &[Target]) {
        let known = &mut self.targets[slot.index()];
        if !self.can_point[slot.index()] || known.as_slice() == targets {
            return;
        }
        for target in targets {
            if known.len() < MOST_TARGETS && !known.contains(target) {
                known.push(*target);
                self.has_grown = true;
            }
        }
    }

    fn assign(&mut self, body: BodyId, id: StatementId, dest: Place, value: &Rvalue) {
        let base = self.slots.get(body, dest.local);
        let is_rust = self.cfg.language == Language::Rust;
        let mut found = Targets::new();
        match value {
            Rvalue::Borrow(mutability, place) if place.is_indirect() => {
                found = self.loaded(body, *place, pointers(*place) > 1);
                found.iter_mut().for_each(|target| *target = target.at_most(*mutability));
            }
            Rvalue::Borrow(mutability, place) => {
                found.push(Target::Slot(self.slots.get(body, place.local), *mutability))
            }
            Rvalue::Static(_) => found.push(Target::Outside(base, Mutability::Mutable)),
            Rvalue::Closure(closure) => {
                found.push(Target::Closure(*closure));
                let copies: Vec<_> = self
                    .slots
                    .captures(self.cfg, *closure)
                    .filter(|(from, to)| from != to)
                    .collect();
                copies
                    .into_iter()
                    .for_each(|(from, to)| self.add(to, &self.targets[from.index()].clone()));
            }
            Rvalue::Call(call) => found = self.call(body, id, call, base),
            Rvalue::Unary(..) => {}
            Rvalue::Binary(op, ..)
                if !matches!(op, BinaryOp::And | BinaryOp::Or | BinaryOp::Coalesce) => {}
            _ if !self.can_point(base) => {}
            _ => value.for_each_operand(|operand| {
                found.extend(
                    operand
                        .place()
                        .into_iter()
                        .flat_map(|place| self.loaded(body, place, place.is_indirect())),
                );
            }),
        }
        // Changing a container outside Rust does not change the objects in it.
        if !is_rust && (matches!(value, Rvalue::Aggregate(_)) || dest.as_local().is_none()) {
            found.iter_mut().for_each(|target| *target = target.with(Mutability::Shared));
        }
        if !dest.is_indirect() {
            self.add(base, &found);
        } else if !found.is_empty() {
            self.stored(body, dest)
                .iter()
                .filter_map(|target| target.slot())
                .for_each(|slot| self.add(slot, &found));
        }
    }

    fn loaded(&self, body: BodyId, place: Place, is_deep: bool) -> Targets {
        let base = self.slots.get(body, place.local);
        if is_deep { self.reachable(base) } else { self.targets[base.index()].clone() }
    }

    /// Hands the arguments to the closures that run and to what is written, and gives the result's targets.
    fn call(&mut self, body: BodyId, id: StatementId, call: &Call, dest: Slot) -> Targets {
        let (cfg, effect, closures) = (self.cfg, self.calls.get(id), self.closures_run(body, call));
        let is_rust = cfg.language == Language::Rust;
        let places = || {
            call.args
                .iter()
                .enumerate()
                .filter_map(|(index, operand)| Some((index, operand.place()?)))
        };
        let receiver = receiver(call).filter(|_| !is_rust);
        let mut given = Targets::new();
        if self.can_point(dest) || !closures.is_empty() {
            // Later arguments come first, so that a long chain of adaptors keeps its newest closures.
            given.extend(places().rev().flat_map(|(_, place)| self.loaded(body, place, true)));
        }
        let mut result = if is_rust { given.clone() } else { Targets::new() };
        if let Some(receiver) = receiver {
            let contents = self.loaded(body, receiver, true);
            if spelling(cfg, id, call)
                .1
                .is_some_and(|method| GIVING_A_PART.contains(&method.as_str()))
            {
                result.extend(contents.iter().copied());
            }
            given.extend(contents);
        }
        given.retain(|target| {
            target
                .closure()
                .is_none_or(|closure| call_is_direct(call) || !closures.contains(&closure))
        });
        for &closure in &closures {
            cfg[closure].params.iter().for_each(|param| self.add(Slot(param.0), &given));
            result.extend(self.targets[cfg[closure].result.index()].iter().copied());
        }
        let mut written: Targets = (places().filter(|(index, _)| effect.writes.contains(*index)))
            .flat_map(|(_, place)| self.written_through(body, place, call))
            .collect();
        written.extend(
            receiver
                .filter(|_| effect.writes_receiver)
                .into_iter()
                .flat_map(|r| self.written_through(body, r, call)),
        );
        for (_, place) in places()
            .filter(|(index, _)| effect.keeps.contains(*index) && !effect.writes.contains(*index))
        {
            let limit = if is_rust { Mutability::Mutable } else { Mutability::Shared };
            let kept: Targets = self
                .loaded(body, place, false)
                .iter()
                .map(|target| target.at_most(limit))
                .collect();
            written
                .iter()
                .filter_map(|target| target.slot())
                .for_each(|slot| self.add(slot, &kept));
        }
        if call.std_name.is_some_and(|name| UNLOCKING.contains(&name.as_str())) {
            result.iter_mut().for_each(|target| *target = target.with(Mutability::Mutable));
        }
        result
    }
}

/// The functions of std that turn a shared reference into a way to write.
pub(crate) const UNLOCKING: [&str; 9] = [
    "RefCell::borrow_mut",
    "RefCell::try_borrow_mut",
    "RefCell::as_ptr",
    "Cell::as_ptr",
    "UnsafeCell::get",
    "Mutex::lock",
    "Mutex::try_lock",
    "RwLock::write",
    "RwLock::try_write",
];

/// Methods outside Rust whose result is part of their receiver, and no copy.
const GIVING_A_PART: [&str; 6] = ["get", "setdefault", "values", "items", "find", "at"];

/// The callee, if it is a value, and the arguments.
pub(crate) fn operands(call: &Call) -> impl Iterator<Item = Operand> + '_ {
    let callee = if let Callee::Value(callee) = call.callee { Some(callee) } else { None };
    callee.into_iter().chain(call.args.iter().copied())
}

/// Outside Rust, the `x` of `x.f()`, with the path to the method.
pub(super) fn receiver(call: &Call) -> Option<Place> {
    let Callee::Value(callee) = call.callee else { return None };
    callee.place().filter(|place| place.as_local().is_none())
}

fn call_is_direct(call: &Call) -> bool {
    matches!(call.callee, Callee::Value(callee) if callee.place().is_some_and(|place| place.as_local().is_some()))
}

fn pointers(place: Place) -> usize {
    place
        .path
        .iter()
        .filter(|step| matches!(step, Projection::Deref(pointer) if *pointer != Pointer::Owned))
        .count()
}

/// Whether a parameter of this type shows a way to write to the caller's memory.
fn mutability_of(ty: Ty) -> Mutability {
    let mut pending: SmallVec<[Ty; 8]> = SmallVec::from_elem(ty, 1);
    for _ in 0..64 {
        match pending.pop().map(Ty::kind) {
            Some(TyKind::Ref(Mutability::Mutable, _) | TyKind::Ptr(..)) => {
                return Mutability::Mutable;
            }
            Some(TyKind::Ref(..)) => {}
            Some(kind) => kind.for_each_child(|child| pending.push(child)),
            None => break,
        }
    }
    Mutability::Shared
}

/// Whether a value of the type may be or hold a pointer or a closure.
pub(crate) fn can_point(db: &dyn Db, language: Language, ty: Ty) -> bool {
    match ty.kind() {
        _ if ty.is_scalar() || ty == Ty::UNIT || ty == Ty::STR => false,
        TyKind::Ref(..) | TyKind::Ptr(..) | TyKind::Closure(..) => true,
        _ if language != Language::Rust => true,
        _ => {
            let shape = shape(db, ty);
            shape.points() || shape.reaches_erased()
        }
    }
}
