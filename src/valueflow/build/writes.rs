//! Stores, and how a write through a pointer reaches the memory that points-to analysis finds for it.

use smallvec::{SmallVec, smallvec};

use super::super::graph::{FlowStepKind, Mark, NodeId, Parameter, Role, StaticUse};
use super::super::label::Label;
use super::Builder;
use crate::base::{Def, Symbol};
use crate::dataflow::points_to::{Memory, Reference, Storage};
use crate::dataflow::solver::Direction;
use crate::ir::fields::{FieldPath, Key};
use crate::ir::{Local, Place, Rvalue, StatementId};

/// How many locals one write may reach.
const MAX_OWNERS: usize = 24;

/// A change to part of a local, or of what that points to.
#[derive(Clone, Copy)]
pub(super) struct Change {
    pub(super) local: Local,
    /// Has the shape of the local, and holds only what is new.
    pub(super) node: NodeId,
    pub(super) part: FieldPath,
    /// What the part held before is gone.
    pub(super) replaces: bool,
    /// It is made through a pointer, so that a caller may see it.
    pub(super) is_indirect: bool,
}

/// From the part of a holder that stands for a target, to that target's own local.
fn label_of(Reference { at, target, .. }: Reference) -> Label {
    if target.is_precise { Label::Copy(at, target.fields) } else { Label::Mix(at, target.fields) }
}

impl Builder<'_> {
    pub(super) fn store(&mut self, id: StatementId, dest: Place, value: &Rvalue, stored: NodeId) {
        let part = FieldPath::of(dest);
        let mark = self.store_mark(id, dest, value);
        let node = self.follow(stored, Label::Copy(FieldPath::EMPTY, part), mark);
        self.mention(dest, node);
        let is_indirect = dest.is_indirect();
        let change =
            Change { local: dest.local, node, part, replaces: part.is_singular(), is_indirect };
        self.apply(change);
        // A captured variable passes the change on when the closure has returned.
        if !is_indirect || self.is_captured(dest.local) {
            return;
        }
        let targets = self.points_to.writes.of(id);
        for &target in
            targets.iter().filter(|it| it.local != dest.local || it.storage != Storage::Lent)
        {
            let label = label_of(Reference { at: part, target, is_mutable: true });
            let replaces = change.replaces && targets.len() == 1;
            self.write(target, Change { replaces, ..change }, label);
        }
    }

    fn store_mark(&self, id: StatementId, dest: Place, value: &Rvalue) -> Option<Mark> {
        if dest.local == self.cfg[self.body()].result {
            let returned = if let Rvalue::Use(operand) = value { operand.place() } else { None };
            return Some(Mark {
                kind: FlowStepKind::Return,
                pos: returned.map_or(self.cfg[id].pos, |place| place.pos),
                name: returned.and_then(|place| self.name(place.local)),
            });
        }
        let name =
            if dest.is_indirect() { self.owner_name(dest.local) } else { self.name(dest.local) };
        let is_part = !FieldPath::of(dest).is_empty() || self.name(dest.local).is_none();
        let kind = if is_part { FlowStepKind::Field } else { FlowStepKind::Assign };
        name.map(|_| Mark { kind, pos: dest.pos, name })
    }

    /// The variable that a pointer is, or the variable or static that it points into.
    pub(super) fn owner_name(&self, pointer: Local) -> Option<Symbol> {
        let name = |reference: &Reference| match reference.target.storage {
            Storage::Static(item) => Some(item.name(self.db)),
            _ => self.name(reference.target.local),
        };
        self.name(pointer).or_else(|| self.points_to.references.of(pointer).iter().find_map(name))
    }

    fn is_captured(&self, local: Local) -> bool {
        self.cfg[local].body != self.body()
    }

    /// Whether the body at hand has the local, or captures it.
    fn is_visible(&self, local: Local) -> bool {
        !self.is_captured(local)
            || self.cfg[self.body()].captures.iter().any(|it| it.local == local)
    }

    fn can_write_through(&self, reference: &Reference) -> bool {
        reference.is_mutable
            || self.points_to.capabilities[reference.target.local.index()].reaches_cell
    }

    /// Makes a change that a call has made to an argument, and to all that the changed part points to.
    pub(super) fn change_all(&mut self, first: Change) {
        self.apply(first);
        let mut changes: SmallVec<[Change; 4]> = smallvec![first];
        let mut next = 0;
        while let Some(&change) = changes.get(next) {
            next += 1;
            if self.is_captured(change.local) {
                continue;
            }
            let references = self.points_to.references.of(change.local);
            for &reference in references {
                let Reference { at, target, .. } = reference;
                let label = label_of(reference);
                let is_itself =
                    target.local == change.local && !matches!(target.storage, Storage::Static(_));
                let part = label.apply(change.part, Direction::Forward);
                let Some(part) = part.filter(|_| !is_itself && self.can_write_through(&reference))
                else {
                    continue;
                };
                let is_same = |known: &&Change| known.local == target.local && known.part == part;
                match changes[1..].iter().find(is_same) {
                    Some(known) => self.edge(change.node, known.node, label),
                    None if changes.len() < MAX_OWNERS => {
                        // Only what the argument itself points to is known to be overwritten.
                        let replaces =
                            change.replaces && next == 1 && at.is_empty() && references.len() == 1;
                        changes.extend(self.write(target, Change { replaces, ..change }, label));
                    }
                    None => {}
                }
            }
        }
    }

    /// Passes a change on to `target`. Gives what that is to a local whose pointers may lead further.
    fn write(&mut self, target: Memory, source: Change, label: Label) -> Option<Change> {
        let part = label.apply(source.part, Direction::Forward)?;
        let node = self.follow(source.node, label, None);
        let replaces = source.replaces && target.is_precise && part.is_singular();
        let change = Change { local: target.local, node, part, replaces, is_indirect: true };
        match target.storage {
            Storage::Static(item) => {
                let port = self.static_node(item, true);
                self.edge(node, port, Label::COPY);
            }
            Storage::Unknown => {}
            _ if !self.is_visible(target.local) => self.write_through_captures(change),
            // One call may allocate many objects.
            Storage::Heap => self.apply(Change { replaces: false, ..change }),
            Storage::Lent => self.apply(change),
            Storage::Own => {
                self.apply(change);
                return Some(change);
            }
        }
        None
    }

    /// A closure knows memory of the code around it only by the captured pointers that lead there.
    fn write_through_captures(&mut self, change: Change) {
        for capture in &self.cfg[self.body()].captures {
            let references = self.points_to.references.of(capture.local).iter();
            for &reference in references.filter(|it| it.target.local == change.local) {
                let label = label_of(reference).reversed();
                if let Some(part) = label.apply(change.part, Direction::Forward) {
                    let node = self.follow(change.node, label, None);
                    self.apply(Change {
                        local: capture.local,
                        node,
                        part,
                        replaces: false,
                        ..change
                    });
                }
            }
        }
    }

    /// A pointer carries what its target held when it was taken. This adds what has been written
    /// there since, through other pointers.
    pub(super) fn refresh(&mut self, pointer: Local, value: NodeId) {
        for &reference in self.points_to.references.of(pointer) {
            let Memory { local, storage, .. } = reference.target;
            let is_local = matches!(storage, Storage::Own | Storage::Heap | Storage::Lent);
            let may_change = self.written.contains(&local) && self.can_write_through(&reference);
            if is_local && may_change && local != pointer && self.is_visible(local) {
                let owner = self.current(local);
                self.edge(owner, value, label_of(reference).reversed());
            }
        }
    }

    pub(super) fn static_node(&mut self, item: Def, is_write: bool) -> NodeId {
        let node = self.node(Role::Static(self.graph.statics.len() as u32), None);
        self.graph.statics.push(StaticUse { item, node, is_write });
        node
    }

    fn apply(&mut self, Change { local, node, part, replaces, is_indirect }: Change) {
        if replaces && part.is_empty() {
            self.define(local, node);
        } else {
            let old = self.current(local);
            let new =
                self.follow(old, if replaces { Label::Except(part) } else { Label::COPY }, None);
            self.edge(node, new, Label::COPY);
            self.define(local, new);
        }
        let body = self.body();
        let ports = &self.graph.ports[body.index()];
        if self.is_captured(local) {
            let part = FieldPath::new(&[Key::Capture(body, local)]);
            self.edge(node, ports.captures.written, Label::Copy(FieldPath::EMPTY, part));
        } else if let Some(index) = self.cfg[body].params.iter().position(|&param| param == local) {
            let Parameter { entry, exit, written, .. } = ports.params[index];
            if is_indirect {
                self.edge(node, written, Label::COPY);
            } else if part.is_empty() {
                // The parameter now points elsewhere, and no longer tells what the caller's value holds.
                self.edge(entry, exit, Label::COPY);
                self.edge(written, exit, Label::MIX);
            }
        }
    }
}
