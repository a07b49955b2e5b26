//! Which objects each slot may name, in a language of references that has no linker.
//!
//! Nothing is known of callees there, so this is no points-to analysis: it is flow- and
//! field-insensitive, and each variable stands for the objects that it names. It serves escape and
//! taint alone.

use std::cell::Cell;

use smallvec::SmallVec;

use super::aliases::{Aliases, MAX_TARGETS, Target, Targets};
use super::calls::spelling;
use super::{CallEffects, Slot, Slots};
use crate::ir::*;

/// A bound on the passes over the function, which keeps the work linear.
const MAX_PASSES: usize = 8;

/// Methods whose result is part of their receiver, and no copy.
const GIVING_A_PART: [&str; 6] = ["get", "setdefault", "values", "items", "find", "at"];

pub(super) struct ObjectAliases<'a> {
    cfg: &'a Cfg,
    slots: &'a Slots,
    calls: &'a CallEffects,
    /// By slot.
    targets: Vec<Targets>,
    has_grown: bool,
    /// By [`key`], the last walk that met the target.
    last_seen: Vec<Cell<u32>>,
    /// The number of the present walk.
    walk: Cell<u32>,
}

/// A small number that tells targets apart. There are no more bodies than slots.
fn key(target: Target) -> usize {
    match target {
        Target::Slot(slot, mutability) => slot.index() * 5 + mutability as usize,
        Target::Outside(slot, mutability) => slot.index() * 5 + 2 + mutability as usize,
        Target::Lent(slot) => slot.index() * 5 + 3,
        Target::Closure(body) => body.index() * 5 + 4,
    }
}

/// Changing a container does not change the objects in it, so it holds them as shared.
fn shared(target: Target) -> Target {
    match target {
        Target::Slot(slot, _) => Target::Slot(slot, Mutability::Shared),
        Target::Outside(slot, _) => Target::Outside(slot, Mutability::Shared),
        Target::Lent(_) | Target::Closure(_) => target,
    }
}

fn at_most(target: Target, mutability: Mutability) -> Target {
    if mutability == Mutability::Shared { shared(target) } else { target }
}

impl<'a> ObjectAliases<'a> {
    pub(super) fn new(cfg: &'a Cfg, slots: &'a Slots, calls: &'a CallEffects) -> Self {
        let mut aliases = ObjectAliases {
            cfg,
            slots,
            calls,
            targets: vec![Targets::new(); slots.len()],
            has_grown: false,
            last_seen: vec![Cell::new(0); slots.len() * 5],
            walk: Cell::new(0),
        };
        aliases.seed();
        for _ in 0..MAX_PASSES {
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

    /// The objects that a change through the slot may change.
    fn pointed_to(&self, slot: Slot, is_deep: bool) -> Targets {
        let mut found = self.targets[slot.index()].clone();
        found.retain(|target| target.is_mutable());
        if found.iter().any(|target| matches!(target, Target::Outside(..))) {
            // The variables that name an object from outside do not own it.
            let slots = found.iter().filter_map(|target| target.slot());
            found = slots.map(|slot| Target::Outside(slot, Mutability::Mutable)).collect();
        }
        if is_deep {
            self.deepen(&mut found);
            found.retain(|target| target.is_mutable());
        }
        found
    }

    fn deepen(&self, found: &mut Targets) {
        self.walk.update(|walk| walk + 1);
        let is_new = |target: Target| {
            self.last_seen[key(target)].replace(self.walk.get()) != self.walk.get()
        };
        found.retain(|target| is_new(*target));
        let mut next = 0;
        while let Some(&target) = found.get(next).filter(|_| found.len() < MAX_TARGETS) {
            next += 1;
            if let Target::Slot(slot, mutability) = target {
                let deeper = self.targets[slot.index()].iter().map(|&it| at_most(it, mutability));
                found.extend(deeper.filter(|&it| is_new(it)));
            }
        }
    }

    /// Parameters lead outside, and each other variable stands for its object.
    fn seed(&mut self) {
        for (index, local) in self.cfg.locals.iter().enumerate() {
            let slot = Slot::new(index);
            let is_parameter = matches!(local.kind, LocalKind::Parameter | LocalKind::Receiver);
            if local.kind == LocalKind::Outer || is_parameter && local.body == BodyId::FUNCTION {
                self.add(slot, &[Target::Outside(slot, Mutability::Mutable)]);
            } else if local.name.is_some() {
                self.add(slot, &[Target::Slot(slot, Mutability::Mutable)]);
            }
        }
    }

    fn add(&mut self, slot: Slot, targets: &[Target]) {
        if !self.can_point(slot) {
            return;
        }
        let known = &mut self.targets[slot.index()];
        for target in targets {
            if known.len() < MAX_TARGETS && !known.contains(target) {
                known.push(*target);
                self.has_grown = true;
            }
        }
    }

    fn add_to_all(&mut self, holders: &[Target], targets: &[Target]) {
        holders.iter().filter_map(|it| it.slot()).for_each(|slot| self.add(slot, targets));
    }

    fn assign(&mut self, body: BodyId, id: StatementId, dest: Place, value: &Rvalue) {
        let base = self.slots.get(body, dest.local);
        let mut found = Targets::new();
        match value {
            Rvalue::Borrow(mutability, place) if place.is_indirect() => {
                let held = self.loaded(body, *place, pointers(*place) > 1);
                found.extend(held.into_iter().map(|target| at_most(target, *mutability)));
            }
            Rvalue::Borrow(mutability, place) => {
                found.push(Target::Slot(self.slots.get(body, place.local), *mutability));
            }
            Rvalue::Closure(closure) => {
                found.push(Target::Closure(*closure));
                let captures = self.slots.captures(self.cfg, *closure);
                for (original, copy) in captures.filter(|(original, copy)| original != copy) {
                    self.add(copy, &self.targets[original.index()].clone());
                }
            }
            Rvalue::Call(call) => found = self.call(body, id, call),
            Rvalue::Unary(..) => {}
            Rvalue::Binary(op, ..)
                if !matches!(op, BinaryOp::And | BinaryOp::Or | BinaryOp::Coalesce) => {}
            _ if !self.can_point(base) => {}
            _ => value.for_each_operand(|operand| {
                if let Some(place) = operand.place() {
                    found.extend(self.loaded(body, place, place.is_indirect()));
                }
            }),
        }
        if matches!(value, Rvalue::Aggregate(_)) || dest.as_local().is_none() {
            found.iter_mut().for_each(|target| *target = shared(*target));
        }
        if !dest.is_indirect() {
            self.add(base, &found);
        } else if !found.is_empty() {
            self.add_to_all(&self.stored(body, id, dest), &found);
        }
    }

    fn loaded(&self, body: BodyId, place: Place, is_deep: bool) -> Targets {
        let base = self.slots.get(body, place.local);
        if is_deep { self.reachable(body, base) } else { self.targets[base.index()].clone() }
    }

    /// Hands the arguments to the closures that run and to what is written. Gives the result's targets.
    fn call(&mut self, body: BodyId, id: StatementId, call: &Call) -> Targets {
        let cfg = self.cfg;
        let effect = self.calls.get(id);
        let closures = self.closures_run(body, call);
        let mut given = Targets::new();
        if !closures.is_empty() {
            let places = call.args.iter().rev().filter_map(|arg| arg.place());
            given.extend(places.flat_map(|place| self.loaded(body, place, true)));
        }
        let mut result = Targets::new();
        if let Some(receiver) = receiver(call) {
            let contents = self.loaded(body, receiver, true);
            let (_, method) = spelling(cfg, id, call);
            if method.is_some_and(|method| GIVING_A_PART.contains(&method.as_str())) {
                result.extend(contents.iter().copied());
            }
            given.extend(contents);
        }
        // A library does not hand a callback to itself.
        if !is_direct(call) {
            given.retain(|target| target.closure().is_none_or(|it| !closures.contains(&it)));
        }
        for &closure in &closures {
            cfg[closure].params.iter().for_each(|param| self.add(Slot(param.0), &given));
            result.extend(self.targets[cfg[closure].result.index()].iter().copied());
        }
        let written = self.written(body, id, call);
        for (index, arg) in call.args.iter().enumerate() {
            let is_kept = effect.keeps.contains(index) && !effect.writes.contains(index);
            if let Some(place) = arg.place().filter(|_| is_kept) {
                let kept: Targets =
                    self.loaded(body, place, false).into_iter().map(shared).collect();
                self.add_to_all(&written, &kept);
            }
        }
        result
    }
}

impl Aliases for ObjectAliases<'_> {
    fn can_point(&self, slot: Slot) -> bool {
        let ty = self.cfg[self.slots.local(slot)].ty;
        !ty.is_scalar() && ty != Ty::UNIT && ty != Ty::STR
    }

    fn reachable(&self, _body: BodyId, slot: Slot) -> Targets {
        let mut found = self.targets[slot.index()].clone();
        self.deepen(&mut found);
        found
    }

    fn stored(&self, body: BodyId, _id: StatementId, place: Place) -> Targets {
        self.pointed_to(self.slots.get(body, place.local), pointers(place) > 1)
    }

    fn written(&self, body: BodyId, id: StatementId, call: &Call) -> Targets {
        let effect = self.calls.get(id);
        let args = call.args.iter().enumerate().filter(|(index, _)| effect.writes.contains(*index));
        let receiver = receiver(call).filter(|_| effect.writes_receiver);
        let places = args.filter_map(|(_, arg)| arg.place()).chain(receiver);
        // An implicit call, such as a loop's `next`, leaves alone what its argument refers to in turn.
        let through = |it: Place| self.pointed_to(self.slots.get(body, it.local), !call.implicit);
        places.flat_map(through).collect()
    }

    fn closures_run(&self, body: BodyId, call: &Call) -> SmallVec<[BodyId; 2]> {
        let mut closures = SmallVec::new();
        if self.cfg.bodies.len() > 1 {
            for place in call.operands().filter_map(Operand::place) {
                let held = self.loaded(body, place, true);
                closures.extend(held.into_iter().filter_map(Target::closure));
            }
            closures.sort_unstable();
            closures.dedup();
        }
        closures
    }
}

/// The `x` of `x.f()`, with the path to the method.
fn receiver(call: &Call) -> Option<Place> {
    let Callee::Value(callee) = call.callee else { return None };
    callee.place().filter(|place| place.as_local().is_none())
}

fn is_direct(call: &Call) -> bool {
    let Callee::Value(callee) = call.callee else { return false };
    callee.place().is_some_and(|place| place.as_local().is_some())
}

fn pointers(place: Place) -> usize {
    place.path.iter().filter(|step| matches!(step, Projection::Deref(_))).count()
}
