//! Stores, and how a store through a pointer reaches what the pointer was made from.

use super::super::graph::{FlowStepKind, Mark, NodeId, Parameter, Role};
use super::super::loans::LoanKind;
use super::super::path::{AccessPath, Key, Label};
use super::Builder;
use crate::base::{Pos, Symbol};
use crate::dataflow::solver::Direction;
use crate::ir::{Local, Place, Rvalue};

/// How many locals one write may reach.
const MOST_OWNERS: usize = 24;

/// A change to part of a local.
#[derive(Clone, Copy)]
pub(super) struct Change {
    pub(super) local: Local,
    /// Has the shape of the local, and holds only what is new.
    pub(super) node: NodeId,
    pub(super) part: AccessPath,
    /// What the part held before is gone.
    pub(super) replaces: bool,
    pub(super) reach: Reach,
    /// The change is to the local's own storage. What it points to in turn may be written, but is not replaced.
    pub(super) is_owner: bool,
}

/// Which of the local's loans the change passes on to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    Nothing,
    Mutable,
    Cells,
}

impl Builder<'_> {
    pub(super) fn store(&mut self, pos: Pos, dest: Place, value: &Rvalue, node: NodeId) {
        let part = AccessPath::of(dest);
        let mark = if dest.local == self.cfg[self.body()].result {
            let returned = if let Rvalue::Use(operand) = value { operand.place() } else { None };
            let name = returned.and_then(|place| self.name(place.local));
            Some(Mark {
                kind: FlowStepKind::Return,
                pos: returned.map_or(pos, |place| place.pos),
                name,
            })
        } else {
            let name = if dest.is_indirect() {
                self.owner_name(dest.local)
            } else {
                self.name(dest.local)
            };
            let is_part = !part.is_empty() || self.name(dest.local).is_none();
            let kind = if is_part { FlowStepKind::Field } else { FlowStepKind::Assign };
            name.map(|_| Mark { kind, pos: dest.pos, name })
        };
        let node = self.follow(node, Label::Copy(AccessPath::EMPTY, part), mark);
        self.mention(dest, node);
        let reach = if dest.is_indirect() { Reach::Mutable } else { Reach::Nothing };
        self.change(Change {
            local: dest.local,
            node,
            part,
            replaces: part.is_exact(),
            reach,
            is_owner: false,
        });
    }

    /// The variable that a pointer is, or was made from.
    pub(super) fn owner_name(&self, pointer: Local) -> Option<Symbol> {
        let lenders = std::iter::successors(Some(pointer), |&local| {
            Some(self.loans.of(local).first()?.lender)
        });
        lenders.take(MOST_OWNERS).find_map(|local| self.name(local))
    }

    pub(super) fn change(&mut self, first: Change) {
        let mut changes = smallvec::SmallVec::<[Change; 4]>::from_elem(first, 1);
        let mut next = 0;
        while let Some(&change) = changes.get(next) {
            next += 1;
            self.apply(change);
            // A captured variable passes the change on when the closure has returned.
            if change.reach == Reach::Nothing || self.cfg[change.local].body != self.body() {
                continue;
            }
            let loans = self.loans.of(change.local).to_vec();
            for loan in loans
                .iter()
                .filter(|loan| loan.kind != LoanKind::Shared || change.reach == Reach::Cells)
            {
                let Some(part) = loan.label.apply(change.part, Direction::Forward) else {
                    continue;
                };
                if let Some(known) =
                    changes.iter().find(|known| known.local == loan.lender && known.part == part)
                {
                    self.edge(change.node, known.node, loan.label);
                } else if changes.len() < MOST_OWNERS {
                    let is_same_place =
                        matches!(loan.label, Label::Copy(AccessPath::EMPTY, _)) && loans.len() == 1;
                    changes.push(Change {
                        local: loan.lender,
                        node: self.follow(change.node, loan.label, None),
                        part,
                        is_owner: loan.kind == LoanKind::Owner,
                        replaces: change.replaces
                            && is_same_place
                            && !change.is_owner
                            && part.is_exact(),
                        reach: if loan.kind == LoanKind::Unlocked {
                            Reach::Cells
                        } else {
                            change.reach
                        },
                    });
                }
            }
        }
    }

    fn apply(&mut self, change: Change) {
        let Change { local, node, part, replaces, reach, .. } = change;
        if replaces && part.is_empty() {
            self.define(local, node);
        } else {
            let (old, new) = (self.current(local), self.node(Role::Inner, None));
            self.edge(old, new, if replaces { Label::Except(part) } else { Label::COPY });
            self.edge(node, new, Label::COPY);
            self.define(local, new);
        }
        let (body, ports) = (self.body(), &self.graph.ports[self.body().index()]);
        if self.cfg[local].body != body {
            let part = AccessPath::new(&[Key::Capture(body, local)]);
            self.edge(node, ports.captures.written, Label::Copy(AccessPath::EMPTY, part));
        } else if let Some(index) = self.cfg[body].params.iter().position(|&param| param == local) {
            let Parameter { entry, exit, written, .. } = ports.params[index];
            if reach != Reach::Nothing {
                self.edge(node, written, Label::COPY);
            } else if part.is_empty() {
                // The parameter now points elsewhere, and no longer tells what the caller's value holds.
                self.edge(entry, exit, Label::COPY);
                self.edge(written, exit, Label::MIX);
            }
        }
    }
}
