//! Abstract memory: loading from it, storing to it, and following an access path through it.
//!
//! Most variables get their value once, so it is kept in one table for the whole body. Only stores
//! and reassignments are part of the flow state, which therefore stays small and is often empty.

use std::cell::Cell;
use std::rc::Rc;

use super::value::{Content, Fact, Location, Pointee, Pointees, Root, Value};
use crate::ir::memory::{AccessPath, Lvalue, Source, Step, Variable};

/// What holds at one point of a body.
#[derive(Clone, Default)]
pub(super) struct State {
    /// By root, in order. The facts of a symbolic root are filed under their whole path from it.
    stores: Rc<Vec<(Root, Value)>>,
    /// How often a definition had grown after it was read. A newer count makes the solver come back.
    revision: u32,
}

pub(super) struct Memory {
    definitions: Vec<Definition>,
    revision: u32,
    pub(super) state: State,
    /// Counts the stores that have added something.
    pub(super) changes: u32,
    /// How much more work may be done, in facts compared. At zero, all loads come back empty.
    budget: Cell<u64>,
}

#[derive(Clone, Default)]
struct Definition {
    value: Value,
    /// What strong updates have put in it.
    replaced: Value,
    was_read: Cell<bool>,
}

impl State {
    pub(super) fn stores(&self) -> &[(Root, Value)] {
        &self.stores
    }

    fn get(&self, root: Root) -> Option<&Value> {
        let index = self.stores.binary_search_by_key(&root, |(known, _)| *known).ok()?;
        Some(&self.stores[index].1)
    }

    fn set(&mut self, root: Root, value: Value) {
        let stores = Rc::make_mut(&mut self.stores);
        match stores.binary_search_by_key(&root, |(known, _)| *known) {
            Ok(index) => stores[index].1 = value,
            Err(index) => stores.insert(index, (root, value)),
        }
    }

    fn add(&mut self, location: Location, value: &Value) -> bool {
        let mut held = self.get(location.root).cloned().unwrap_or_default();
        let has_grown = held.join_at(location.path, value);
        if has_grown {
            self.set(location.root, held);
        }
        has_grown
    }

    /// Tells whether that changed it.
    pub(super) fn join(&mut self, other: &State) -> bool {
        let is_newer = other.revision > self.revision;
        self.revision = self.revision.max(other.revision);
        self.join_stores(other) || is_newer
    }

    pub(super) fn join_stores(&mut self, other: &State) -> bool {
        let mut has_grown = false;
        if !Rc::ptr_eq(&self.stores, &other.stores) {
            for (root, value) in other.stores() {
                has_grown |=
                    self.get(*root) != Some(value) && self.add(Location::new(*root), value);
            }
        }
        has_grown
    }
}

impl Memory {
    pub(super) fn new(params: u32, variables: u32, budget: u64) -> Memory {
        let mut definitions = vec![Definition::default(); variables as usize];
        for (index, param) in (0..).zip(&mut definitions[..params as usize]) {
            let argument = Location::new(Root::Input(index));
            param.value = Value::of(AccessPath::EMPTY, Content::Initial(argument));
        }
        let budget = Cell::new(budget);
        Memory { definitions, revision: 0, state: State::default(), changes: 0, budget }
    }

    pub(super) fn spend(&self, work: usize) {
        self.budget.set(self.budget.get().saturating_sub(work as u64));
    }

    /// Lets it be read to the end, once the analysis is over.
    pub(super) fn lift_budget(&self) {
        self.budget.set(u64::MAX);
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.budget.get() == 0
    }

    pub(super) fn define(&mut self, variable: Variable, at: AccessPath, value: &Value) {
        let definition = &mut self.definitions[variable.index()];
        if definition.value.join_at(at, value) && definition.was_read.get() {
            self.revision += 1;
            self.state.revision = self.revision;
        }
    }

    pub(super) fn store(&mut self, location: Location, value: &Value) {
        if value.is_empty() || !location.root.has_parts() {
            return;
        }
        // Moving a container's elements about leaves it holding what it held.
        let is_unchanged = |fact: &Fact| fact.content == Content::Initial(location.join(fact.at));
        let is_all_unchanged =
            !location.path.has_wildcard() && value.facts().iter().all(is_unchanged);
        if !is_all_unchanged && !self.is_exhausted() {
            self.spend(value.facts().len() * self.held_at(location.root).max(1));
            self.changes += u32::from(self.state.add(location, value));
        }
    }

    pub(super) fn replace(&mut self, dest: Lvalue, value: &Value) {
        self.definitions[dest.variable.index()].replaced.join_at(dest.path, value);
        let root = Root::Variable(dest.variable);
        let old = self.state.get(root).cloned().unwrap_or_default();
        let mut new = if dest.path.is_empty() { Value::default() } else { old.clone() };
        new.remove(dest.path);
        new.join_at(dest.path, value);
        if new != old {
            self.state.set(root, new);
        }
    }

    fn held_at(&self, root: Root) -> usize {
        self.state.get(root).map_or(0, |held| held.facts().len())
    }

    fn load_into(&self, location: Location, value: &mut Value) {
        if self.is_exhausted() {
            return;
        }
        match location.root {
            Root::Inert => {}
            Root::Static | Root::Volatile => {
                value.insert(Fact::new(AccessPath::ANY_FIELD, Content::address(location)));
                value.insert(Fact::new(AccessPath::ANY_FIELD, Content::UnknownType));
            }
            Root::Input(_) | Root::Returned => {
                value.insert(Fact::new(AccessPath::EMPTY, Content::Initial(location)));
            }
            Root::Variable(variable) => {
                let definition = &self.definitions[variable.index()];
                definition.was_read.set(true);
                definition.value.project_into(location.path, value);
            }
            Root::Heap(..) => {}
        }
        if let Some(stored) = self.state.get(location.root) {
            stored.project_into(location.path, value);
            self.spend(stored.facts().len() * (1 + value.facts().len() / 2));
        }
        self.spend(1 + value.facts().len());
    }

    pub(super) fn load(&self, location: Location) -> Value {
        let mut value = Value::default();
        self.load_into(location, &mut value);
        value
    }

    /// All that it has held at any time, if the state is that at the exit.
    pub(super) fn history(&self, root: Root) -> Value {
        let mut value = self.load(Location::new(root));
        if let Root::Variable(variable) = root {
            value.join(&self.definitions[variable.index()].replaced);
        }
        value
    }

    pub(super) fn load_all(&self, pointees: &[Pointee]) -> Value {
        let mut value = Value::default();
        pointees.iter().for_each(|pointee| self.load_into(pointee.location, &mut value));
        value.keep_small();
        value
    }

    /// The memory at `path` from any of `pointees`.
    pub(super) fn follow(&self, mut pointees: Pointees, mut path: AccessPath) -> Pointees {
        loop {
            let (fields, beyond) = path.split_at_pointer();
            if !fields.is_empty() {
                pointees.iter_mut().for_each(|it| it.location = it.location.join(fields));
            }
            match beyond {
                None => return pointees,
                Some((Step::DEEP, _)) => return self.reachable(pointees),
                Some((_, rest)) => {
                    pointees = self.load_all(&pointees).pointees().collect();
                    path = rest;
                }
            }
        }
    }

    /// Every part of this memory, and of all that it leads to.
    pub(super) fn reachable(&self, mut waiting: Pointees) -> Pointees {
        let mut found = Pointees::new();
        while let Some(mut pointee) = waiting.pop() {
            let is_symbolic = pointee.location.root.is_symbolic();
            pointee.location =
                pointee.location.then(if is_symbolic { Step::DEEP } else { Step::ANY_FIELD });
            let is_known = |known: &Pointee| {
                known.concrete == pointee.concrete && known.location.covers(pointee.location)
            };
            self.spend(found.len());
            if !found.iter().any(is_known) {
                // Pointers that differ only in their type lead to the same.
                let is_loaded = found.iter().any(|known| known.location.covers(pointee.location));
                found.push(pointee);
                if !is_loaded {
                    waiting.extend(self.load(pointee.location).pointees());
                }
            }
        }
        found
    }

    pub(super) fn locate(&self, lvalue: Lvalue) -> Pointees {
        let variable = Location::new(Root::Variable(lvalue.variable));
        self.follow(Pointees::from_elem(variable.into(), 1), lvalue.path)
    }

    pub(super) fn evaluate(&self, source: Source) -> Value {
        let anywhere = |content| Value::of(AccessPath::ANY_FIELD, content);
        match source {
            Source::Nothing => Value::default(),
            Source::Copy(lvalue) => self.load_all(&self.locate(lvalue)),
            Source::Address(lvalue) => Value::pointing_to(self.locate(lvalue)),
            Source::Reinterpret(lvalue) => self.load_all(&self.locate(lvalue)).reinterpreted(),
            Source::Static => anywhere(Content::address(Location::new(Root::Static))),
            Source::Volatile => anywhere(Content::address(Location::new(Root::Volatile))),
            Source::UnknownType => anywhere(Content::UnknownType),
        }
    }
}
