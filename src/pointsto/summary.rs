//! What a body does with pointers, in terms that hold for every caller.

use std::sync::Arc;

use smallvec::SmallVec;

use super::memory::Memory;
use super::value::{Concrete, Content, Fact, Location, Pointee, Region, Root, Value};
use crate::ir::memory::{AccessKind, Call, CallMode, Variable};
use crate::ir::{EffectSet, Ty};
use crate::lang::link::{MethodId, substitute};

/// Past this many accesses, or receivers of virtual calls, their paths are widened.
const MAX_LOCATIONS: usize = 16;

pub(super) type Arguments = SmallVec<[Value; 3]>;

/// It is a finite lattice, and holds no position. Its only roots are the symbolic and the global
/// ones, and a heap object for each [`Region`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Summary {
    pub(super) result: Value,
    /// What the caller's memory, and the memory made here, may hold afterwards. In order.
    pub(super) stores: Vec<(Root, Value)>,
    /// In order.
    pub(super) accesses: Vec<Access>,
    /// In the order of their receivers.
    pub(super) pending: Vec<Pending>,
    /// See [`crate::ir::memory::Program::defers`].
    pub(super) defers: bool,
}

/// An access to an object of the caller's. Which field it touches makes no difference to an effect.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Access {
    pub(super) object: Location,
    pub(super) kind: AccessKind,
    pub(super) on_drop: bool,
}

/// The virtual calls on one erased object whose type only a caller knows.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Pending {
    pub(super) receiver: Location,
    pub(super) methods: MethodSet,
    /// What any of them is given after its receiver. The first is a stand-in, and empty.
    pub(super) args: Arguments,
}

/// A parser may call hundreds of methods on one object, and pass the set up a long chain of callers.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct MethodSet {
    /// In order.
    calls: Arc<[(MethodId, CallMode)]>,
    /// What they are taken to do while the receiver's type is unknown.
    pub(crate) implied: EffectSet,
    /// Whether any of them runs, and is not only followed for its result.
    pub(crate) is_run: bool,
    is_generic: bool,
}

impl MethodSet {
    pub(super) fn new(calls: impl IntoIterator<Item = (MethodId, CallMode)>) -> MethodSet {
        let mut calls: Vec<_> = calls.into_iter().collect();
        calls.sort();
        calls.dedup();
        let run = || calls.iter().filter(|(_, mode)| !mode.contains(CallMode::DRY));
        MethodSet {
            implied: run().fold(EffectSet::EMPTY, |all, (method, _)| all | method.get().implied),
            is_run: run().next().is_some(),
            is_generic: calls.iter().any(|(method, _)| method.get().request.is_generic()),
            calls: calls.into(),
        }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (MethodId, CallMode)> + '_ {
        self.calls.iter().copied()
    }

    pub(super) fn in_mode(&self, outer: CallMode) -> MethodSet {
        if outer == CallMode::PLAIN {
            return self.clone();
        }
        MethodSet::new(self.iter().map(|(method, mode)| (method, mode | outer)))
    }

    fn includes(&self, other: &MethodSet) -> bool {
        let mut own = self.calls.iter();
        Arc::ptr_eq(&self.calls, &other.calls)
            || other.calls.len() <= self.calls.len()
                && other.calls.iter().all(|call| own.any(|known| known == call))
    }

    pub(super) fn join(&mut self, other: &MethodSet) {
        if self.includes(other) {
            return;
        }
        *self = if other.includes(self) {
            other.clone()
        } else {
            MethodSet::new(self.iter().chain(other.iter()))
        };
    }
}

/// Tells whether that added anything.
pub(super) fn join_arguments(args: &mut Arguments, others: &[Value]) -> bool {
    if args.len() < others.len() {
        args.resize(others.len(), Value::default());
    }
    args.iter_mut().zip(others).fold(false, |has_grown, (arg, other)| arg.join(other) | has_grown)
}

impl Summary {
    /// How many facts it holds, as a measure of the cost of applying it.
    pub(super) fn weight(&self) -> usize {
        let facts: usize = self.values().map(|value| value.facts().len()).sum();
        facts + self.accesses.len() + self.pending.len()
    }

    /// Whether deferred code of its own may outlive this call of it, in the result or in a store.
    pub(super) fn defers_beyond(&self, call: &Call) -> bool {
        self.defers && (call.dest.is_some() || !self.stores.is_empty())
    }

    /// The parameters through which it writes, a bit for each.
    pub(crate) fn written_params(&self) -> u32 {
        let writes = self
            .accesses
            .iter()
            .filter(|access| matches!(access.kind, AccessKind::Write | AccessKind::Initialise));
        writes.fold(0, |found, access| match access.object.root {
            Root::Input(index) => found | crate::lang::link::bit(index.into()),
            _ => found,
        })
    }

    /// How it accesses its caller's memory.
    pub(crate) fn access_kinds(&self) -> impl Iterator<Item = AccessKind> + '_ {
        self.accesses.iter().map(|access| access.kind)
    }

    /// The concrete types of the erased values in its result.
    pub(crate) fn returned_types(&self) -> impl Iterator<Item = Ty> + '_ {
        let made = self.stores.iter().filter(|(root, _)| *root == Root::Heap(0, Region::Escaped));
        let facts = made.map(|(_, value)| value).chain([&self.result]).flat_map(Value::facts);
        facts.filter_map(|fact| match fact.content {
            Content::Type(concrete) => Some(concrete.0),
            Content::Address(pointee) => pointee.concrete.and_then(Concrete::known),
            Content::Initial(_) | Content::UnknownType => None,
        })
    }

    pub(super) fn add_access(&mut self, access: Access) {
        let covers = |wide: &Access, narrow: &Access| {
            wide.kind == narrow.kind
                && wide.on_drop == narrow.on_drop
                && wide.object.covers(narrow.object)
        };
        if !self.accesses.iter().any(|known| covers(known, &access)) {
            self.accesses.retain(|known| !covers(&access, known));
            let index = self.accesses.partition_point(|known| *known < access);
            self.accesses.insert(index, access);
        }
    }

    pub(super) fn add_pending(&mut self, receiver: Location, methods: &MethodSet, args: &[Value]) {
        match self.pending.iter_mut().find(|known| known.receiver.covers(receiver)) {
            Some(known) => {
                known.methods.join(methods);
                join_arguments(&mut known.args, args);
            }
            None => {
                let index = self.pending.partition_point(|known| known.receiver < receiver);
                let pending = Pending { receiver, methods: methods.clone(), args: args.into() };
                self.pending.insert(index, pending);
            }
        }
    }

    /// Adds stores that overlap none which it has, without comparing them.
    pub(super) fn put_store(&mut self, root: Root, value: Value) {
        match self.stores.binary_search_by_key(&root, |(known, _)| *known) {
            Ok(index) => {
                let known = &mut self.stores[index].1;
                *known = Value::of_unrelated(known.facts().iter().chain(value.facts()).copied());
            }
            Err(index) if !value.is_empty() => self.stores.insert(index, (root, value)),
            Err(_) => {}
        }
    }

    fn add_store(&mut self, root: Root, value: &Value) {
        match self.stores.binary_search_by_key(&root, |(known, _)| *known) {
            Ok(index) => _ = self.stores[index].1.join(value),
            Err(index) if !value.is_empty() => self.stores.insert(index, (root, value.clone())),
            Err(_) => {}
        }
    }

    /// Keeps the lists short.
    pub(super) fn widen(&mut self) {
        if self.accesses.len() > MAX_LOCATIONS {
            for access in std::mem::take(&mut self.accesses) {
                let wide = access.object.widened();
                self.add_access(Access {
                    object: Location { path: wide.path.object(), ..wide },
                    ..access
                });
            }
        }
        if self.pending.len() > MAX_LOCATIONS {
            for pending in std::mem::take(&mut self.pending) {
                self.add_pending(pending.receiver.widened(), &pending.methods, &pending.args);
            }
        }
    }

    /// Frees spare room, before it is kept.
    pub(super) fn shrink(&mut self) {
        self.values_mut().for_each(Value::shrink);
        self.stores.shrink_to_fit();
        self.accesses.shrink_to_fit();
        self.pending.shrink_to_fit();
    }

    pub(crate) fn join(&mut self, other: &Summary) {
        self.result.join(&other.result);
        self.defers |= other.defers;
        other.stores.iter().for_each(|(root, value)| self.add_store(*root, value));
        other.accesses.iter().for_each(|&access| self.add_access(access));
        for pending in &other.pending {
            self.add_pending(pending.receiver, &pending.methods, &pending.args);
        }
        self.widen();
    }

    fn values(&self) -> impl Iterator<Item = &Value> {
        let stored = self.stores.iter().map(|(_, value)| value);
        let passed = self.pending.iter().flat_map(|pending| &pending.args);
        stored.chain(passed).chain([&self.result])
    }

    fn values_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        let stored = self.stores.iter_mut().map(|(_, value)| value);
        let passed = self.pending.iter_mut().flat_map(|pending| &mut pending.args);
        stored.chain(passed).chain([&mut self.result])
    }

    /// The same, with its type parameters replaced by `types`. `None` if it mentions none.
    pub(super) fn renamed(&self, types: &[Ty]) -> Option<Summary> {
        let is_generic = |fact: &Fact| match fact.content {
            Content::Type(concrete) => concrete.0.has_param(),
            Content::Address(pointee) => pointee.concrete.is_some_and(|it| it.0.has_param()),
            Content::Initial(_) | Content::UnknownType => false,
        };
        let calls_generic = self.pending.iter().any(|pending| pending.methods.is_generic);
        if !calls_generic && !self.values().flat_map(Value::facts).any(is_generic) {
            return None;
        }
        let rename = |Concrete(ty)| Concrete(substitute(ty, types));
        let rename_fact = |&Fact { at, content }: &Fact| match content {
            Content::Type(concrete) => Fact::new(at, Content::Type(rename(concrete))),
            Content::Address(pointee) => {
                let concrete = pointee.concrete.map(rename);
                Fact::new(at, Content::Address(Pointee { concrete, ..pointee }))
            }
            _ => Fact::new(at, content),
        };
        let mut renamed = self.clone();
        for value in renamed.values_mut() {
            *value = value.facts().iter().map(rename_fact).collect();
        }
        for pending in renamed.pending.iter_mut().filter(|pending| pending.methods.is_generic) {
            let calls =
                pending.methods.iter().map(|(method, mode)| (method.substitute(types), mode));
            pending.methods = MethodSet::new(calls);
        }
        Some(renamed)
    }

    /// Adds the result and the stores from the memory at the body's exit, and replaces the body's own
    /// variables and heap objects with the few that a caller sees.
    pub(super) fn export(&mut self, memory: &Memory, result: Variable) {
        let mut exporter =
            Exporter { memory, regions: Vec::new(), exported: 0, region: Region::Escaped };
        self.result = exporter.value(&memory.load(Location::new(Root::Variable(result))));
        for (root, stored) in memory.state.stores().iter().filter(|(root, _)| root.is_symbolic()) {
            let stored = exporter.value(stored);
            self.add_store(*root, &stored);
        }
        exporter.contents(self);
        exporter.region = Region::Lent;
        for arg in self.pending.iter_mut().flat_map(|pending| &mut pending.args) {
            *arg = exporter.value(arg);
        }
        exporter.contents(self);
        self.widen();
    }
}

struct Exporter<'a> {
    memory: &'a Memory,
    /// The body's own roots that a caller can reach, each with what it becomes.
    regions: Vec<(Root, Region)>,
    /// How many of those have had their contents exported.
    exported: usize,
    /// What the roots that are met from here on become.
    region: Region,
}

impl Exporter<'_> {
    fn value(&mut self, value: &Value) -> Value {
        let export = |fact: &Fact| {
            let content =
                fact.content.map_location(|it| Location { root: self.root(it.root), ..it });
            Fact::new(fact.at, content)
        };
        value.facts().iter().map(export).collect()
    }

    fn root(&mut self, root: Root) -> Root {
        if !matches!(root, Root::Variable(_) | Root::Heap(..)) {
            return root;
        }
        let known =
            self.regions.iter().find(|(known, _)| *known == root).map(|(_, region)| *region);
        let region = known.unwrap_or_else(|| {
            let region = if root.is_global() { Region::Constant } else { self.region };
            self.regions.push((root, region));
            region
        });
        Root::Heap(0, region)
    }

    fn contents(&mut self, summary: &mut Summary) {
        while let Some(&(root, region)) = self.regions.get(self.exported) {
            self.exported += 1;
            let held = self.value(&self.memory.history(root));
            summary.add_store(Root::Heap(0, region), &held);
        }
    }
}
