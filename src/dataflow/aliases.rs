//! What escape and taint need to know of pointers, by slot and without fields.
//!
//! A language that has a linker answers from points-to analysis, through [`Pointers`]. Any other
//! answers from [`super::objects`].

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::points_to::{Memory, PointsTo, Storage};
use super::{CallEffects, Slot, Slots};
use crate::ir::fields::FieldPath;
use crate::ir::*;

/// A bound on the targets of one slot, which keeps the work linear.
pub(super) const MAX_TARGETS: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Target {
    /// A slot of this function. Through a shared pointer only a cell can be written.
    Slot(Slot, Mutability),
    /// Memory outside the function, known by the parameter or temporary that leads there.
    Outside(Slot, Mutability),
    /// What a closure is lent as this parameter. A write to it counts at the call that lends it.
    Lent(Slot),
    Closure(BodyId),
}

pub(super) type Targets = SmallVec<[Target; 2]>;

impl Target {
    pub(super) fn slot(self) -> Option<Slot> {
        match self {
            Target::Slot(slot, _) | Target::Outside(slot, _) | Target::Lent(slot) => Some(slot),
            Target::Closure(_) => None,
        }
    }

    pub(super) fn closure(self) -> Option<BodyId> {
        if let Target::Closure(body) = self { Some(body) } else { None }
    }

    pub(super) fn is_mutable(self) -> bool {
        match self {
            Target::Slot(_, it) | Target::Outside(_, it) => it == Mutability::Mutable,
            Target::Lent(_) => true,
            Target::Closure(_) => false,
        }
    }
}

pub(super) trait Aliases {
    /// Whether the slot's type leaves room for a pointer or a closure.
    fn can_point(&self, slot: Slot) -> bool;

    /// All that code in `body` can reach from the slot. A target is mutable if the whole way to it is.
    fn reachable(&self, body: BodyId, slot: Slot) -> Targets;

    /// What a statement's store through a pointer changes.
    fn stored(&self, body: BodyId, id: StatementId, place: Place) -> Targets;

    /// What a call changes, leaving out what the closures that it runs are seen to change.
    fn written(&self, body: BodyId, id: StatementId, call: &Call) -> Targets;

    /// The closures that a call may run: its callee, and those in its arguments.
    fn closures_run(&self, body: BodyId, call: &Call) -> SmallVec<[BodyId; 2]>;
}

pub(super) struct Pointers<'a> {
    cfg: &'a Cfg,
    slots: &'a Slots,
    calls: &'a CallEffects,
    found: &'a PointsTo,
    /// For what a temporary's call has allocated, the first variable that points to it.
    heap_names: FxHashMap<Local, Local>,
    /// By body, what it and the closures inside it write of the memory around it.
    closure_writes: Vec<Vec<Memory>>,
}

impl<'a> Pointers<'a> {
    pub(super) fn new(
        cfg: &'a Cfg,
        slots: &'a Slots,
        calls: &'a CallEffects,
        found: &'a PointsTo,
    ) -> Pointers<'a> {
        let mut heap_names = FxHashMap::default();
        for (holder, reference) in found.references.iter() {
            let Memory { local, storage, .. } = reference.target;
            if storage == Storage::Heap && cfg[local].name.is_none() && cfg[holder].name.is_some() {
                heap_names.entry(local).or_insert(holder);
            }
        }
        Pointers {
            cfg,
            slots,
            calls,
            found,
            heap_names,
            closure_writes: closure_writes(cfg, found),
        }
    }

    fn target(&self, body: BodyId, memory: Memory, mutability: Mutability) -> Target {
        let slot = |local| self.slots.get(body, local);
        match memory.storage {
            Storage::Own => Target::Slot(slot(memory.local), mutability),
            Storage::Heap => {
                let holder = self.heap_names.get(&memory.local).unwrap_or(&memory.local);
                Target::Slot(slot(*holder), mutability)
            }
            Storage::Lent if self.cfg[memory.local].body != BodyId::FUNCTION => {
                Target::Lent(slot(memory.local))
            }
            Storage::Lent | Storage::Static(_) | Storage::Unknown => {
                Target::Outside(slot(memory.local), mutability)
            }
        }
    }

    /// Memory that may hold a cell may have been written through a shared pointer.
    fn written_target(&self, body: BodyId, memory: Memory) -> Target {
        let has_cell = self.found.capabilities[memory.local.index()].reaches_cell;
        self.target(body, memory, if has_cell { Mutability::Shared } else { Mutability::Mutable })
    }
}

fn closure_writes(cfg: &Cfg, found: &PointsTo) -> Vec<Vec<Memory>> {
    let mut writes = vec![Vec::new(); cfg.bodies.len()];
    for block in cfg.block_ids().filter(|&block| cfg[block].body != BodyId::FUNCTION) {
        for (id, statement) in cfg.statements_of(block) {
            let StatementKind::Assign { dest, .. } = statement.kind else { continue };
            let direct = (!dest.is_indirect()).then(|| Memory {
                local: dest.local,
                storage: Storage::Own,
                fields: FieldPath::of(dest),
                is_precise: true,
            });
            for memory in found.writes.of(id).iter().copied().chain(direct) {
                let bodies = std::iter::successors(Some(cfg[block].body), |&it| cfg[it].parent);
                for body in bodies.take_while(|&it| it > cfg[memory.local].body) {
                    writes[body.index()].push(memory);
                }
            }
        }
    }
    writes
}

impl Aliases for Pointers<'_> {
    fn can_point(&self, slot: Slot) -> bool {
        self.found.capabilities[self.slots.local(slot).index()].points
    }

    fn reachable(&self, body: BodyId, slot: Slot) -> Targets {
        let start = self.slots.local(slot);
        let mut found: Targets =
            self.found.closures.of(start).iter().map(|&it| Target::Closure(it)).collect();
        let mut waiting: SmallVec<[_; 4]> = smallvec![(start, FieldPath::EMPTY, true)];
        while let Some((local, part, is_mutable)) = waiting.pop() {
            let references = self.found.references.of(local).iter();
            // What a closure captures is read where it runs.
            let is_capture = |at: FieldPath| matches!(at.first(), Some(fields::Key::Capture(..)));
            for reference in references.filter(|it| it.at.overlaps(part) && !is_capture(it.at)) {
                let is_mutable = is_mutable && reference.is_mutable;
                let mutability = if is_mutable { Mutability::Mutable } else { Mutability::Shared };
                let target = self.target(body, reference.target, mutability);
                if found.len() < MAX_TARGETS && !found.contains(&target) {
                    found.push(target);
                    if reference.target.storage == Storage::Own {
                        waiting.push((reference.target.local, reference.target.fields, is_mutable));
                    }
                }
            }
        }
        found
    }

    fn stored(&self, body: BodyId, id: StatementId, place: Place) -> Targets {
        let written = self.found.writes.of(id).iter();
        let mut found: Targets = written.map(|&it| self.written_target(body, it)).collect();
        if found.is_empty() {
            found.push(Target::Outside(self.slots.get(body, place.local), Mutability::Mutable));
        }
        found
    }

    fn written(&self, body: BodyId, id: StatementId, call: &Call) -> Targets {
        let mut written = self.found.writes.of(id).to_vec();
        if written.is_empty() {
            // Code that is out of sight is taken to write what it is lent.
            let writes = self.calls.get(id).writes;
            let lent = call.args.iter().enumerate().filter(|(index, _)| writes.contains(*index));
            let pointers = lent.filter_map(|(_, arg)| arg.place());
            let references = pointers.flat_map(|it| self.found.references.of(it.local));
            written.extend(references.filter(|it| it.is_mutable).map(|it| it.target));
        }
        let closures = if written.is_empty() { smallvec![] } else { self.closures_run(body, call) };
        let is_closures = |memory: Memory| {
            let mut inside = closures.iter().flat_map(|it| &self.closure_writes[it.index()]);
            // A closure's own copies of variables lie in the closure.
            let is_environment = memory.storage == Storage::Own
                && matches!(self.cfg[memory.local].ty.kind(), TyKind::Closure(..));
            is_environment && !closures.is_empty() || inside.any(|it| it.overlaps(memory))
        };
        let own = written.into_iter().filter(|&memory| !is_closures(memory));
        own.map(|memory| self.written_target(body, memory)).collect()
    }

    fn closures_run(&self, _body: BodyId, call: &Call) -> SmallVec<[BodyId; 2]> {
        let places = call.operands().filter_map(Operand::place);
        let mut closures: SmallVec<[BodyId; 2]> =
            places.flat_map(|place| self.found.closures.of(place.local)).copied().collect();
        closures.sort_unstable();
        closures.dedup();
        closures
    }
}
