//! Restates each statement as "these slots are written from those", with pointers followed, so that
//! escape and taint need not know the forms of statements.

use std::ops::Range;

use super::aliases::{Aliases, Pointers, Target, Targets};
use super::control::Conditions;
use super::first_stores::first_stores;
use super::objects::ObjectAliases;
use super::points_to::PointsTo;
use super::{Bits, CallEffects, Slot, Slots};
use crate::base::Pos;
use crate::ir::*;

pub(super) struct Steps<'a> {
    pub(super) cfg: &'a Cfg,
    pub(super) slots: Slots,
    steps: Vec<Step>,
    /// For each statement and then each block's terminator, its steps.
    spans: Vec<Range<u32>>,
    reads: Vec<Read>,
    writes: Vec<Write>,
    runs: Vec<BodyId>,
    /// The parameters of closures that are written through.
    written_params: Bits,
}

/// Every write depends on every read, and on the result of every closure that runs.
#[derive(Clone, Default)]
pub(super) struct Step {
    reads: Range<u32>,
    writes: Range<u32>,
    runs: Range<u32>,
    pub(super) is_impure: bool,
    /// What it reads may be seen outside the function.
    pub(super) is_observed: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Read {
    pub(super) slot: Slot,
    pub(super) handling: Handling,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Handling {
    /// Something else is computed from the value.
    Inspected,
    /// The value itself, a part of it or a reference to it ends up in what is written.
    Carried,
    /// A callee may keep it.
    Kept,
    /// A closure takes it and stays in the function, where only running it uses the value.
    Captured,
}

#[derive(Clone, Copy)]
pub(super) struct Write {
    pub(super) slot: Slot,
    pub(super) pos: Pos,
    /// It replaces the whole value.
    pub(super) kills: bool,
    pub(super) mutation: Option<Mutation>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mutation {
    Local,
    External,
}

impl<'a> Steps<'a> {
    pub(super) fn new(
        cfg: &'a Cfg,
        calls: &CallEffects,
        points_to: Option<&PointsTo>,
    ) -> Steps<'a> {
        let slots = Slots::new(cfg);
        let steps = match points_to {
            Some(found) => {
                Steps::build(cfg, &slots, calls, &Pointers::new(cfg, &slots, calls, found))
            }
            None => Steps::build(cfg, &slots, calls, &ObjectAliases::new(cfg, &slots, calls)),
        };
        Steps { slots, ..steps }
    }

    fn build(cfg: &'a Cfg, slots: &Slots, calls: &CallEffects, aliases: &dyn Aliases) -> Steps<'a> {
        let steps = Steps {
            cfg,
            slots: Slots::default(),
            steps: Vec::with_capacity(cfg.statements.len()),
            spans: vec![0..0; cfg.statements.len() + cfg.blocks.len()],
            reads: Vec::with_capacity(cfg.statements.len() * 2),
            writes: Vec::with_capacity(cfg.statements.len()),
            runs: Vec::new(),
            written_params: Bits::default(),
        };

        let mut builder = StepBuilder {
            aliases,
            slots,
            calls,
            out: steps,
            first_stores: first_stores(cfg),
            conditions: Conditions::new(cfg),
            shared_writes: Bits::default(),
            leaving: Bits::default(),
            body: BodyId::FUNCTION,
        };
        builder.survey();
        cfg.block_ids().for_each(|block| builder.block(block));
        builder.out
    }

    pub(super) fn of_statement(&self, id: StatementId) -> &[Step] {
        slice(&self.steps, &self.spans[id.index()])
    }

    pub(super) fn of_terminator(&self, block: BlockId) -> &[Step] {
        slice(&self.steps, &self.spans[self.cfg.statements.len() + block.index()])
    }

    pub(super) fn reads(&self, step: &Step) -> &[Read] {
        slice(&self.reads, &step.reads)
    }

    pub(super) fn writes(&self, step: &Step) -> &[Write] {
        slice(&self.writes, &step.writes)
    }

    pub(super) fn runs(&self, step: &Step) -> &[BodyId] {
        slice(&self.runs, &step.runs)
    }

    /// The slots in which a body hands something back: its result, and what a closure is lent and writes.
    pub(super) fn outputs(&self, body: BodyId) -> impl Iterator<Item = usize> + '_ {
        let params = self.cfg[body].params.iter().map(|param| param.index());
        params
            .filter(|&param| self.written_params.contains(param))
            .chain([self.cfg[body].result.index()])
    }

    pub(super) fn has_mutation(&self) -> bool {
        self.writes.iter().any(|write| write.mutation.is_some())
    }

    /// The variable to show for a slot, if the user wrote one.
    pub(super) fn variable(&self, slot: Slot) -> Option<Local> {
        Some(self.slots.local(slot))
            .filter(|&local| self.cfg[local].name.is_some() && !self.cfg[local].from_macro)
    }
}

fn slice<'a, T>(items: &'a [T], range: &Range<u32>) -> &'a [T] {
    &items[range.start as usize..range.end as usize]
}

/// Whether the function may have a mutation at all. It is cheap, and most functions have none.
pub(crate) fn may_mutate(cfg: &Cfg, calls: &CallEffects) -> bool {
    calls.iter().any(|(_, effect)| !effect.writes.is_empty() || effect.writes_receiver)
        || cfg.statements.iter().any(|statement| match statement.kind {
            StatementKind::Assign { dest, store, .. } => {
                matches!(store, Store::Assign | Store::Compound) || dest.as_local().is_none()
            }
            _ => false,
        })
}

struct StepBuilder<'a, 'cfg> {
    aliases: &'a dyn Aliases,
    slots: &'a Slots,
    calls: &'a CallEffects,
    out: Steps<'cfg>,
    first_stores: Bits,
    conditions: Conditions,
    /// The slots that may change while a shared pointer to them is held: cells, and objects outside Rust.
    shared_writes: Bits,
    /// The closures that may be returned or stored outside.
    leaving: Bits,
    body: BodyId,
}

impl StepBuilder<'_, '_> {
    fn survey(&mut self) {
        let cfg = self.out.cfg;
        let mut left = self.aliases.reachable(BodyId::FUNCTION, Slot(cfg.function().result.0));
        for block in cfg.block_ids() {
            self.body = cfg[block].body;
            for (id, statement) in cfg.statements_of(block) {
                let StatementKind::Assign { dest, value, .. } = &statement.kind else { continue };
                let mut written = if dest.is_indirect() {
                    self.aliases.stored(self.body, id, *dest)
                } else {
                    Targets::new()
                };
                if let Rvalue::Call(call) = value {
                    written.extend(self.aliases.written(self.body, id, call));
                }
                for target in written {
                    if let Some(slot) = target
                        .slot()
                        .filter(|_| !target.is_mutable() || !cfg.semantics().exclusive_borrows)
                    {
                        self.shared_writes.insert(slot.index());
                    }
                    if let (Target::Outside(slot, _), true) = (target, cfg.bodies.len() > 1) {
                        left.extend(self.aliases.reachable(self.body, slot));
                    }
                }
            }
        }
        while let Some(target) = left.pop() {
            if let Some(closure) =
                target.closure().filter(|closure| !self.leaving.contains(closure.index()))
            {
                self.leaving.insert(closure.index());
                left.extend(
                    self.slots
                        .captures(cfg, closure)
                        .flat_map(|(slot, _)| self.aliases.reachable(closure, slot)),
                );
            }
        }
    }

    fn block(&mut self, block: BlockId) {
        let cfg = self.out.cfg;
        self.body = cfg[block].body;
        for (id, statement) in cfg.statements_of(block) {
            if let StatementKind::Assign { dest, value, store } = &statement.kind {
                let start = self.out.steps.len() as u32;
                self.assignment(id, *dest, value, *store);
                self.out.spans[id.index()] = start..self.out.steps.len() as u32;
            }
        }
        if matches!(cfg[block].terminator, Terminator::Branch { .. } | Terminator::Switch { .. }) {
            cfg[block]
                .terminator
                .for_each_place(|place, _| self.read(self.slot(place.local), Handling::Inspected));
            self.finish(Step::default());
            let end = self.out.steps.len() as u32;
            self.out.spans[cfg.statements.len() + block.index()] = end - 1..end;
        }
    }

    /// Closes a step over all that was noted since the one before.
    fn finish(&mut self, step: Step) {
        let out = &mut self.out;
        let last = out.steps.last().cloned().unwrap_or_default();
        out.steps.push(Step {
            reads: last.reads.end..out.reads.len() as u32,
            writes: last.writes.end..out.writes.len() as u32,
            runs: last.runs.end..out.runs.len() as u32,
            ..step
        });
    }

    fn slot(&self, local: Local) -> Slot {
        self.slots.get(self.body, local)
    }

    fn assignment(&mut self, id: StatementId, dest: Place, value: &Rvalue, store: Store) {
        let cfg = self.out.cfg;
        let mut step = Step::default();
        match value {
            Rvalue::Closure(closure) => self.closure(*closure),
            Rvalue::Call(call) => step = self.call(id, call, dest),
            _ => {
                let carries = match value {
                    Rvalue::Binary(op, ..) => {
                        matches!(op, BinaryOp::And | BinaryOp::Or | BinaryOp::Coalesce)
                    }
                    _ => !matches!(value, Rvalue::Unary(..) | Rvalue::Unknown(_)),
                };
                let is_scalar = dest.as_local().is_some_and(|local| cfg[local].ty.is_scalar());
                if let Rvalue::Borrow(_, place) = value {
                    self.read_place(*place, Handling::Carried);
                }
                value.for_each_operand(|operand| {
                    let Some(place) = operand.place() else { return };
                    // Copying a number out of a value leaves the value behind.
                    let carries = carries && (!is_scalar || place.as_local().is_some());
                    self.read_place(
                        place,
                        if carries { Handling::Carried } else { Handling::Inspected },
                    );
                });
            }
        }
        let conditions = self.conditions.of(id).to_vec();
        dest.indices()
            .chain(conditions)
            .for_each(|local| self.read(self.slot(local), Handling::Inspected));
        if dest.is_indirect() {
            self.read(self.slot(dest.local), Handling::Inspected);
        }
        let kills = dest.as_local().is_some();
        let is_mutation = match store {
            Store::Assign => !self.first_stores.contains(id.index()),
            Store::Compound => true,
            Store::Hidden => false,
            _ => !kills,
        };
        let mut targets = Targets::new();
        if dest.is_indirect() {
            targets = self.aliases.stored(self.body, id, dest);
        }
        if targets.is_empty() {
            let is_outer = cfg[dest.local].kind == LocalKind::Outer && !dest.is_indirect();
            let target = if is_outer { Target::Outside } else { Target::Slot };
            targets.push(target(self.slot(dest.local), Mutability::Mutable));
        }
        targets.into_iter().for_each(|target| self.write(target, dest.pos, kills, is_mutation));
        self.finish(step);
    }

    fn closure(&mut self, closure: BodyId) {
        let captures: Vec<_> = self.slots.captures(self.out.cfg, closure).collect();
        for &(from, slot) in captures.iter().filter(|(from, to)| from != to) {
            self.read(from, Handling::Carried);
            self.out.writes.push(Write {
                slot,
                pos: self.out.cfg[closure].pos,
                kills: false,
                mutation: None,
            });
            self.finish(Step::default());
        }
        let handling = if self.leaving.contains(closure.index()) {
            Handling::Kept
        } else {
            Handling::Captured
        };
        captures.into_iter().for_each(|(from, _)| self.read(from, handling));
    }

    fn call(&mut self, id: StatementId, call: &Call, dest: Place) -> Step {
        let effect = self.calls.get(id);
        let is_exclusive = self.out.cfg.semantics().exclusive_borrows;
        let may_hold = is_exclusive && self.aliases.can_point(self.slot(dest.local));
        if let Callee::Value(Operand::Copy(callee) | Operand::Move(callee)) = call.callee {
            self.read_place(callee, Handling::Inspected);
        }
        for (index, place) in
            call.args.iter().enumerate().filter_map(|(index, arg)| Some((index, arg.place()?)))
        {
            // An adaptor or a conversion has nowhere to keep its receiver but in its result.
            let only_converts =
                call.implicit || index == 0 && call.std_name.is_some() && !effect.is_impure;
            let is_pointer = self.aliases.can_point(self.slot(place.local));
            let is_kept = effect.keeps.contains(index);
            let is_in_result = if is_pointer {
                may_hold
            } else {
                is_kept && !self.out.cfg[dest.local].ty.is_scalar()
            };
            let handling = if is_kept && !only_converts {
                Handling::Kept
            } else if is_in_result {
                Handling::Carried
            } else {
                Handling::Inspected
            };
            self.read_place(place, handling);
        }
        for target in self.aliases.written(self.body, id, call) {
            self.write(target, self.out.cfg[id].pos, false, true);
        }
        self.out.runs.extend(self.aliases.closures_run(self.body, call));
        Step {
            is_impure: effect.is_impure,
            is_observed: effect.is_impure || effect.is_unknown,
            ..Step::default()
        }
    }

    fn read_place(&mut self, place: Place, handling: Handling) {
        place.indices().for_each(|index| self.read(self.slot(index), Handling::Inspected));
        self.read(self.slot(place.local), handling);
    }

    /// A pointer carries what its target held when it was taken. What was written since is read here.
    fn read(&mut self, slot: Slot, handling: Handling) {
        self.out.reads.push(Read { slot, handling });
        if handling == Handling::Captured {
            return;
        }
        for target in self.aliases.reachable(self.body, slot) {
            let Some(other) = target.slot().filter(|&other| other != slot) else { continue };
            let is_exclusive = self.out.cfg.semantics().exclusive_borrows;
            if is_exclusive && target.is_mutable() || self.shared_writes.contains(other.index()) {
                self.out.reads.push(Read { slot: other, handling: Handling::Inspected });
            }
        }
    }

    fn write(&mut self, target: Target, pos: Pos, kills: bool, is_mutation: bool) {
        let (slot, mutation) = match target {
            Target::Outside(slot, _) => (slot, Some(Mutation::External)),
            Target::Slot(slot, _) => {
                (slot, self.out.cfg[self.slots.local(slot)].name.map(|_| Mutation::Local))
            }
            Target::Lent(slot) => {
                self.out.written_params.insert(self.slots.local(slot).index());
                (slot, None)
            }
            Target::Closure(_) => return,
        };
        let mutation = mutation.filter(|&mutation| is_mutation || mutation == Mutation::External);
        self.out.writes.push(Write { slot, pos, kills, mutation });
    }
}
