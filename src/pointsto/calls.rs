//! Applies a callee's summary at a call site, and devirtualises the calls that it leaves pending.
//!
//! A summary has no order, so its stores are applied until they add nothing. Its accesses and its
//! result are then read from that memory. This is also what makes it hold when arguments alias.

use super::analysis::{Analysis, callee_summary};
use super::shared::SharedSummary;
use super::summary::{Arguments, MethodSet, join_arguments};
use super::value::{Content, Fact, Location, Pointee, Pointees, Region, Root, Value};
use crate::ir::Ty;
use crate::ir::memory::{AccessKind, AccessPath, Call, CallMode, Step};
use crate::lang::link::{Callee, MethodId, Receiver, bit};

/// Code that runs at the call site: the callee, or what a virtual call has been resolved to.
#[derive(Clone)]
struct Activation {
    summary: SharedSummary,
    args: Arguments,
    mode: CallMode,
    /// Its result is the call's, and not that of some call inside the callee.
    is_outermost: bool,
}

/// All that runs at one call site.
#[derive(Default)]
struct Activations {
    all: Vec<Activation>,
    /// By virtual call, concrete type and mode, the index in `all`.
    resolved: rustc_hash::FxHashMap<(MethodId, Option<Ty>, CallMode, bool), usize>,
    /// Counts the changes to `all`.
    changes: u32,
}

/// What the erased objects that a pointer may lead to turn out to be.
#[derive(Default)]
struct Receivers {
    /// Each concrete type, or `None` for any, with the pointer to the concrete value.
    known: Vec<(Option<Ty>, Value)>,
    /// The caller's objects, whose types it alone knows.
    callers: Vec<Location>,
}

impl Analysis<'_> {
    pub(super) fn call(&mut self, call: &Call) {
        let target = *self.linked.callees[call.callee as usize];
        if target.callee == Callee::Trivial {
            return;
        }
        let passed = call.args.iter().skip(usize::from(target.omits_receiver));
        let mut args: Arguments = passed.map(|&arg| self.memory.evaluate(arg)).collect();
        for _ in 0..target.receiver_derefs {
            let pointees: Pointees = args[0].pointees().collect();
            args[0] = self.memory.load_all(&pointees);
        }
        let result = match target.callee {
            Callee::Direct { renaming, .. } => {
                let summary = callee_summary(self.context, call.callee, renaming);
                self.direct_call(
                    call,
                    Activation { summary, args, mode: call.mode, is_outermost: true },
                )
            }
            Callee::Virtual(method) => self.virtual_call(call, method, args),
            Callee::Trivial => return,
        };
        if let Some(dest) = call.dest {
            self.memory.define(dest, AccessPath::EMPTY, &result);
        }
    }

    fn direct_call(&mut self, call: &Call, callee: Activation) -> Value {
        if callee.summary.stores.is_empty() && callee.summary.pending.is_empty() {
            return self.finish(call, &[callee]);
        }
        let mut activations = Activations { all: vec![callee], ..Activations::default() };
        while self.apply(call, &mut activations) {}
        self.finish(call, &activations.all)
    }

    fn virtual_call(&mut self, call: &Call, method: MethodId, mut args: Arguments) -> Value {
        let Some(first) = args.first_mut().map(std::mem::take) else { return Value::default() };
        let pointees: Pointees = match method.get().receiver {
            Receiver::Value => Pointees::from_elem(self.spill(0, &first).into(), 1),
            Receiver::Pointer | Receiver::TwoPointers => first.pointees().collect(),
        };
        let methods = MethodSet::new([(method, call.mode)]);
        let mut activations = Activations::default();
        let mut is_pending = false;
        loop {
            is_pending |= self.dispatch(&mut activations, &pointees, &methods, &args, true);
            if !self.apply(call, &mut activations) {
                break;
            }
        }
        let mut result = self.finish(call, &activations.all);
        if is_pending {
            args[0] = first;
            result.join(&self.await_caller(call, method, &args));
        }
        result
    }

    /// What a virtual call is taken to do, and to return, until a caller supplies its receiver.
    fn await_caller(&mut self, call: &Call, method: MethodId, args: &[Value]) -> Value {
        let returned = Value::of(AccessPath::EMPTY, Content::Initial(Location::RETURNED));
        let receivers = if method.get().receiver == Receiver::TwoPointers { 2 } else { 1 };
        for (index, arg) in args.iter().enumerate() {
            let pointees: Pointees = arg.pointees().collect();
            if method.get().writes & bit(index) != 0 && !call.mode.contains(CallMode::DRY) {
                self.access(AccessKind::Write, &pointees, call.mode);
            }
            // Only more virtual calls can look inside the receiver, and a caller resolves those too.
            if index >= receivers && call.holders & bit(index) != 0 {
                self.store(&pointees, &returned);
            }
        }
        returned
    }

    /// Applies the stores and the pending calls of all that runs. Tells whether that added anything.
    fn apply(&mut self, call: &Call, activations: &mut Activations) -> bool {
        let before = (self.memory.changes, activations.changes);
        for index in 0..activations.all.len() {
            if self.memory.is_exhausted() {
                break;
            }
            let callee = activations.all[index].clone();
            for (root, stored) in &callee.summary.stores {
                if !root.is_symbolic() || call.holders != 0 {
                    self.apply_stores(&callee, *root, stored);
                }
            }
            for pending in &callee.summary.pending {
                let pointees = self.locate_in_caller(&callee, pending.receiver, true);
                let args: Arguments =
                    pending.args.iter().map(|arg| self.translate(&callee, arg)).collect();
                let methods = pending.methods.in_mode(callee.mode);
                if self.dispatch(activations, &pointees, &methods, &args, false) {
                    self.hand_back(&Value::of(
                        AccessPath::EMPTY,
                        Content::Initial(Location::RETURNED),
                    ));
                }
            }
            if !callee.is_outermost {
                let result = self.translate(&callee, &callee.summary.result);
                self.hand_back(&result);
            }
        }
        before != (self.memory.changes, activations.changes) && !self.memory.is_exhausted()
    }

    fn apply_stores(&mut self, callee: &Activation, root: Root, stored: &Value) {
        for facts in stored.facts().chunk_by(|a, b| a.at == b.at) {
            let mut value = Value::default();
            for fact in facts {
                self.translate_into(callee, fact.content, AccessPath::EMPTY, &mut value);
            }
            if value.is_empty() {
                continue;
            }
            let targets =
                self.locate_in_caller(callee, Location { root, path: facts[0].at }, false);
            self.store(&targets, &value);
            if !callee.is_outermost && root.is_symbolic() {
                self.hand_back(&value);
            }
        }
    }

    /// Notes a value that the callee's pending calls may give it.
    fn hand_back(&mut self, value: &Value) {
        let holder = Location::new(Root::Heap(self.op, Region::Returned));
        self.memory.store(holder.then(Step::ANY_FIELD), value);
    }

    /// Reports the accesses of all that runs, and gives the call's result.
    fn finish(&mut self, call: &Call, activations: &[Activation]) -> Value {
        let mut result = Value::default();
        for callee in activations {
            self.summary.defers |= callee.summary.defers_beyond(call);
            if !callee.mode.contains(CallMode::DRY) {
                for access in &callee.summary.accesses {
                    let targets = self.locate_in_caller(callee, access.object, false);
                    let inner = if access.on_drop { CallMode::ON_DROP } else { CallMode::PLAIN };
                    self.access(access.kind, &targets, callee.mode | inner);
                }
            }
            if callee.is_outermost && call.dest.is_some() {
                result.join(&self.translate(callee, &callee.summary.result));
            }
        }
        result
    }

    /// Makes virtual calls on the erased objects at `pointees`. Tells whether any is left pending.
    fn dispatch(
        &mut self,
        activations: &mut Activations,
        pointees: &[Pointee],
        methods: &MethodSet,
        args: &[Value],
        is_outermost: bool,
    ) -> bool {
        let receivers = self.receivers(pointees);
        self.memory.spend(8 * receivers.known.len() * methods.iter().count());
        if self.memory.is_exhausted() {
            return false;
        }
        for (concrete, pointer) in &receivers.known {
            for (method, mode) in methods.iter() {
                let key = (method, *concrete, mode, is_outermost);
                let index = *activations.resolved.entry(key).or_insert_with(|| {
                    let summary = self.context.devirtualise(self.op, method, *concrete, mode);
                    activations.all.push(Activation {
                        summary,
                        args: Arguments::new(),
                        mode,
                        is_outermost,
                    });
                    activations.changes += 1;
                    activations.all.len() - 1
                });
                let callee = &mut activations.all[index];
                if !callee.summary.is_empty() {
                    let args = self.with_receiver(method.get().receiver, pointer, args);
                    activations.changes += u32::from(join_arguments(&mut callee.args, &args));
                }
            }
        }
        for &receiver in &receivers.callers {
            self.context.pending(self.op, receiver, methods);
            self.summary.add_pending(receiver, methods, args);
        }
        !receivers.callers.is_empty()
    }

    fn receivers(&self, pointees: &[Pointee]) -> Receivers {
        let mut receivers = Receivers::default();
        for pointee in pointees {
            let object = pointee.location;
            if let Some(concrete) = pointee.concrete {
                receivers.add(concrete.known(), object);
                continue;
            }
            for fact in self.memory.load(object.then(Step::VTABLE)).facts() {
                match fact.content {
                    Content::Type(concrete) => {
                        receivers.add(Some(concrete.0), object.then(Step::DATA))
                    }
                    Content::UnknownType => receivers.add(None, object.then(Step::ANY_FIELD)),
                    Content::Initial(vtable) if vtable.path.last() == Some(Step::VTABLE) => {
                        receivers.callers.push(Location { path: vtable.path.parent(), ..vtable });
                    }
                    Content::Initial(somewhere) => receivers.callers.push(somewhere),
                    Content::Address(_) => {}
                }
            }
        }
        receivers
    }

    /// The arguments of a devirtualised call.
    fn with_receiver(&self, receiver: Receiver, pointer: &Value, args: &[Value]) -> Arguments {
        let mut args = Arguments::from(args);
        args[0] = match receiver {
            Receiver::Value => self.memory.load_all(&pointer.pointees().collect::<Pointees>()),
            Receiver::Pointer | Receiver::TwoPointers => pointer.clone(),
        };
        if receiver == Receiver::TwoPointers && args.get(1).is_some_and(|arg| !arg.is_empty()) {
            args[1] = pointer.clone();
        }
        args
    }

    /// Gives an argument that is passed by value an address.
    fn spill(&mut self, index: usize, value: &Value) -> Location {
        let region = Region::Argument(index.try_into().unwrap_or(u8::MAX));
        let location = Location::new(Root::Heap(self.op, region));
        self.memory.store(location, value);
        location
    }

    /// The memory here that a location in a callee's summary stands for. The callee's own parameter
    /// is among it only `with_parameters`.
    fn locate_in_caller(
        &mut self,
        callee: &Activation,
        location: Location,
        with_parameters: bool,
    ) -> Pointees {
        let start = match location.root {
            Root::Input(index) => {
                let Some(argument) = callee.args.get(usize::from(index)) else {
                    return Pointees::new();
                };
                let (fields, beyond) = location.path.split_at_pointer();
                let pointees = || argument.project(fields).pointees().collect();
                match beyond {
                    Some((Step::DEREF, rest)) => return self.memory.follow(pointees(), rest),
                    _ if with_parameters => self.spill(index.into(), argument).root,
                    Some(_) => return self.memory.reachable(pointees()),
                    None => return Pointees::new(),
                }
            }
            Root::Returned => Root::Heap(self.op, Region::Returned),
            Root::Heap(..) if callee.mode.contains(CallMode::STATIC) => {
                Root::Heap(self.op, Region::Constant)
            }
            Root::Heap(_, region) => Root::Heap(self.op, region),
            root => root,
        };
        self.memory.follow(Pointees::from_elem(Location::new(start).into(), 1), location.path)
    }

    /// The value here that a value in a callee's summary stands for.
    fn translate(&mut self, callee: &Activation, value: &Value) -> Value {
        let mut translated = Value::default();
        for fact in value.facts() {
            self.translate_into(callee, fact.content, fact.at, &mut translated);
        }
        translated.keep_small();
        translated
    }

    fn translate_into(
        &mut self,
        callee: &Activation,
        content: Content,
        at: AccessPath,
        into: &mut Value,
    ) {
        if self.memory.is_exhausted() {
            return;
        }
        let part = match content {
            Content::Address(Pointee { location, concrete }) => {
                let pointees = self.locate_in_caller(callee, location, true).into_iter();
                Value::pointing_to(
                    pointees.map(|it| Pointee { concrete: concrete.or(it.concrete), ..it }),
                )
            }
            Content::Initial(location) => self.initial_value(callee, location),
            Content::Type(_) | Content::UnknownType => Value::of(AccessPath::EMPTY, content),
        };
        self.memory.spend(1 + part.facts().len() * (part.facts().len() + into.facts().len()));
        for fact in part.facts() {
            into.insert(Fact::new(at.join(fact.at), fact.content));
        }
    }

    /// What a location in a callee's summary holds here.
    fn initial_value(&mut self, callee: &Activation, location: Location) -> Value {
        let pointees = self.locate_in_caller(callee, location, false);
        let mut value = self.memory.load_all(&pointees);
        let is_behind_pointer =
            matches!(location.path.split_at_pointer(), (_, Some((Step::DEREF, _))));
        if let Root::Input(index) = location.root
            && let Some(argument) = callee.args.get(usize::from(index))
            && !is_behind_pointer
        {
            argument.project_into(location.path, &mut value);
        }
        // The callee may have taken the address of any part of what it reached.
        if location.path.last() == Some(Step::DEEP) { value.reinterpreted() } else { value }
    }
}

impl Receivers {
    fn add(&mut self, concrete: Option<Ty>, object: Location) {
        let pointer = Value::pointing_to([object.into()]);
        match self.known.iter_mut().find(|(known, _)| *known == concrete) {
            Some((_, known)) => _ = known.join(&pointer),
            None => self.known.push((concrete, pointer)),
        }
    }
}
