//! Applies summaries in the coarse domain, by the rules of [`crate::pointsto::calls`].

use rustc_hash::FxHashMap;

use super::digest::{Atom, Digest, ValueId};
use super::objects::{ANY_TYPE, Bits, CONSTANT, Objects, Place, RETURNED, STATIC, VOLATILE};
use super::{Activation, Arguments, Coarse, PendingCall};
use crate::ir::Ty;
use crate::ir::memory::{AccessKind, Call, CallMode};
use crate::lang::link::{Callee, MethodId, Receiver, bit};
use crate::pointsto::analysis::callee_summary;
use crate::pointsto::summary::MethodSet;
use crate::pointsto::value::{Location, Region, Root};

/// All that runs at one call site. It is kept from pass to pass.
#[derive(Default)]
pub(super) struct Activations {
    all: Vec<Activation>,
    /// By virtual call, concrete type and mode, the index in `all` of code that uses pointers.
    resolved: FxHashMap<(MethodId, Option<Ty>, CallMode, bool), Option<usize>>,
    /// By the activation that makes them and their index there, the virtual calls that have been made.
    dispatches: FxHashMap<CallerAndIndex, Dispatch>,
}

/// `None` for the call site's own virtual call.
type CallerAndIndex = Option<(usize, usize)>;

/// Virtual calls on one receiver.
struct Dispatch {
    methods: MethodSet,
    /// The concrete types that they have been resolved for.
    types: u64,
    /// The activations that they run.
    callees: Vec<(usize, Receiver)>,
}

/// What the parts of the summary at hand stand for, as far as they have been asked for.
#[derive(Default)]
pub(super) struct Translation {
    atoms: Vec<Option<Bits>>,
    values: Vec<Option<Bits>>,
    places: Vec<(Location, Place)>,
}

impl Translation {
    fn start(&mut self, digest: &Digest) {
        self.places.clear();
        self.atoms.clear();
        self.atoms.resize(digest.atoms.len(), None);
        self.values.clear();
        self.values.resize(digest.values.len(), None);
    }
}

impl Coarse<'_> {
    pub(super) fn call(&mut self, call: &Call, activations: &mut Activations) {
        let target = *self.linked.callees[call.callee as usize];
        if target.callee == Callee::Trivial {
            return;
        }
        let passed = call.args.iter().skip(usize::from(target.omits_receiver));
        let mut args: Arguments = passed.map(|&arg| self.evaluate(arg)).collect();
        for _ in 0..target.receiver_derefs {
            args[0] = self.heap.load(args[0].objects);
        }
        let mut result = Bits::default();
        match (target.callee, activations.all.first_mut()) {
            (Callee::Virtual(method), _) if !args.is_empty() => {
                result = self.virtual_call(call, method, &args, activations);
            }
            (Callee::Virtual(_) | Callee::Trivial, _) => {}
            (Callee::Direct { .. }, Some(callee)) => callee.args = args,
            (Callee::Direct { renaming, .. }, None) => {
                let summary = callee_summary(self.context, call.callee, renaming);
                let mode = call.mode;
                activations.all.push(Activation { summary, args, mode, is_outermost: true });
            }
        }
        let mut next = 0;
        while let Some(callee) = activations.all.get(next).filter(|_| self.budget > 0).cloned() {
            result |= self.apply(call, next, &callee, activations);
            next += 1;
        }
        if let Some(dest) = call.dest {
            self.define(dest, result);
        }
    }

    /// Gives what the call returns while it waits for a caller.
    fn virtual_call(
        &mut self,
        call: &Call,
        method: MethodId,
        args: &[Bits],
        activations: &mut Activations,
    ) -> Bits {
        let receiver = method.get().receiver;
        let pointer = if receiver == Receiver::Value { self.spill(0, args[0]) } else { args[0] };
        let methods = || MethodSet::new([(method, call.mode)]);
        let mut others = Arguments::from(args);
        others[0] = Bits::default();
        if !self.dispatch(activations, None, methods, pointer, &others) {
            return Bits::default();
        }
        let receivers = if receiver == Receiver::TwoPointers { 2 } else { 1 };
        for (index, arg) in args.iter().enumerate() {
            if method.get().writes & bit(index) != 0 && !call.mode.contains(CallMode::DRY) {
                self.access(AccessKind::Write, arg.objects, call.mode);
            }
            if index >= receivers && call.holders & bit(index) != 0 {
                self.heap.store(arg.objects, Bits::pointing_to(RETURNED));
            }
        }
        Bits::pointing_to(RETURNED)
    }

    /// Gives what it adds to the call's result.
    fn apply(
        &mut self,
        call: &Call,
        index: usize,
        callee: &Activation,
        activations: &mut Activations,
    ) -> Bits {
        let summary = &callee.summary;
        self.defers |= summary.defers_beyond(call);
        if summary.weight() == 0 {
            return Bits::default();
        }
        let digest = summary.digest();
        self.spend(1 + digest.weight());
        // If what it stands for grows in the meantime, there is another pass.
        self.translation.start(digest);
        for &(location, stored) in &digest.stores {
            if location.root.is_symbolic() && call.holders == 0 {
                continue;
            }
            let value = self.translate(callee, stored);
            let place = self.place_of(callee, location);
            self.heap.store(place.address.objects, value);
            if !callee.is_outermost && location.root.is_symbolic() {
                self.hand_back(value);
            }
        }
        for (at, (pending, args)) in summary.pending.iter().zip(&digest.pending_args).enumerate() {
            let pointer = self.address_in_caller(callee, pending.receiver);
            let args: Arguments = args.iter().map(|&arg| self.translate(callee, arg)).collect();
            let methods = || pending.methods.in_mode(callee.mode);
            if self.dispatch(activations, Some((index, at)), methods, pointer, &args) {
                self.hand_back(Bits::pointing_to(RETURNED));
            }
        }
        for access in summary.accesses.iter().filter(|_| !callee.mode.contains(CallMode::DRY)) {
            let objects = self.place_of(callee, access.object).address.objects;
            let inner = if access.on_drop { CallMode::ON_DROP } else { CallMode::PLAIN };
            self.access(access.kind, objects, callee.mode | inner);
        }
        let result = self.translate(callee, digest.result);
        if callee.is_outermost {
            return result;
        }
        self.hand_back(result);
        Bits::default()
    }

    fn hand_back(&mut self, value: Bits) {
        if value != Bits::default() {
            let holder = self.heap.local(Root::Heap(self.op, Region::Returned));
            self.heap.store(holder, value);
        }
    }

    /// Tells whether any call is left pending.
    fn dispatch(
        &mut self,
        activations: &mut Activations,
        site: CallerAndIndex,
        methods: impl FnOnce() -> MethodSet,
        pointer: Bits,
        args: &[Bits],
    ) -> bool {
        let Activations { all, resolved, dispatches } = activations;
        let start = || Dispatch { methods: methods(), types: 0, callees: Vec::new() };
        let Dispatch { methods, types, callees } = dispatches.entry(site).or_insert_with(start);
        let inside = self.heap.stored(pointer.objects);
        let new_types = (pointer.types | inside.types) & !*types;
        *types |= new_types;
        let is_outermost = site.is_none();
        for concrete in self.heap.types_of(new_types).collect::<Vec<_>>() {
            for (method, mode) in methods.iter() {
                self.spend(1);
                let receiver = method.get().receiver;
                let key = (method, concrete, mode, is_outermost);
                let index = *resolved.entry(key).or_insert_with(|| {
                    let summary = self.context.devirtualise(self.op, method, concrete, mode);
                    let callee = Activation { summary, args: Arguments::new(), mode, is_outermost };
                    (!callee.summary.is_empty()).then(|| activate(all, callees, callee, receiver))
                });
                let callee = index.map(|index| (index, receiver));
                callees.extend(callee.filter(|it| !callees.contains(it)));
            }
        }
        let object = Bits::pointing_to(pointer.objects);
        for &(index, receiver) in &*callees {
            let known = &mut all[index].args;
            known.resize(known.len().max(args.len()), Bits::default());
            for (at, (known, &arg)) in known.iter_mut().zip(args).enumerate() {
                let passed = match (at, receiver) {
                    (0, Receiver::Value) => self.heap.load(pointer.objects),
                    (0, _) => object,
                    (1, Receiver::TwoPointers) if arg != Bits::default() => object,
                    _ => arg,
                };
                self.heap.changes += u32::from(known.join(passed));
            }
        }
        let pointed_to = pointer.objects & self.heap.symbolic();
        let copied = inside.objects & self.heap.symbolic();
        let is_pending = pointed_to | copied != 0;
        if is_pending {
            let (op, methods, args) = (self.op, methods.clone(), args.into());
            self.pending.push(PendingCall { op, pointed_to, copied, methods, args });
        }
        is_pending
    }

    /// Gives an argument that is passed by value an address.
    fn spill(&mut self, index: usize, value: Bits) -> Bits {
        let region = Region::Argument(index.try_into().unwrap_or(u8::MAX));
        let object = self.heap.local(Root::Heap(self.op, region));
        self.heap.store(object, value);
        Bits::pointing_to(object)
    }

    /// The memory here that a location in a callee's summary stands for.
    fn place_of(&mut self, callee: &Activation, location: Location) -> Place {
        if let Some(&(_, place)) =
            self.translation.places.iter().rev().find(|(known, _)| *known == location)
        {
            return place;
        }
        let place = self.find_place(callee, location);
        self.translation.places.push((location, place));
        place
    }

    fn find_place(&mut self, callee: &Activation, location: Location) -> Place {
        let objects: Objects = match location.root {
            Root::Input(index) => {
                let held = callee.args.get(usize::from(index)).copied().unwrap_or_default();
                let start = Place { held, is_inside: true, ..Place::default() };
                return self.heap.follow(start, location.path);
            }
            Root::Static => STATIC,
            Root::Volatile => VOLATILE,
            Root::Inert | Root::Variable(_) => 0,
            Root::Returned => self.heap.local(Root::Heap(self.op, Region::Returned)),
            Root::Heap(_, Region::Constant) => CONSTANT,
            Root::Heap(..) if callee.mode.contains(CallMode::STATIC) => CONSTANT,
            Root::Heap(_, region) => self.heap.local(Root::Heap(self.op, region)),
        };
        let (address, held) = (Bits::pointing_to(objects), self.heap.load(objects));
        self.heap.follow(Place { address, held, is_inside: false }, location.path)
    }

    fn address_in_caller(&mut self, callee: &Activation, location: Location) -> Bits {
        let place = self.place_of(callee, location);
        match location.root {
            Root::Input(index) if place.is_inside => {
                let argument = callee.args.get(usize::from(index)).copied().unwrap_or_default();
                place.address | self.spill(index.into(), argument)
            }
            _ => place.address,
        }
    }

    /// The value here that a value in a callee's summary stands for.
    fn translate(&mut self, callee: &Activation, id: ValueId) -> Bits {
        if let Some(known) = self.translation.values[id as usize] {
            return known;
        }
        let digest = callee.summary.digest();
        let mut value = Bits::default();
        for &index in &digest.values[id as usize] {
            let known = self.translation.atoms[index as usize];
            let part =
                known.unwrap_or_else(|| self.translate_atom(callee, digest.atoms[index as usize]));
            self.translation.atoms[index as usize] = Some(part);
            value |= part;
        }
        self.translation.values[id as usize] = Some(value);
        value
    }

    fn translate_atom(&mut self, callee: &Activation, atom: Atom) -> Bits {
        match atom {
            Atom::Address(location) => self.address_in_caller(callee, location),
            Atom::Initial(location) => self.place_of(callee, location).held,
            Atom::Type(Some(concrete)) => {
                Bits { objects: 0, types: self.heap.type_bit(concrete.0) }
            }
            Atom::Type(None) => Bits { objects: 0, types: ANY_TYPE },
        }
    }
}

/// Gives the index of the activation. Those of one dispatch are given the same arguments, so all
/// with one summary can be one.
fn activate(
    all: &mut Vec<Activation>,
    siblings: &[(usize, Receiver)],
    callee: Activation,
    receiver: Receiver,
) -> usize {
    let is_alike = |&&(index, other): &&(usize, Receiver)| {
        other == receiver && all[index].summary == callee.summary && all[index].mode == callee.mode
    };
    let twin = siblings.iter().find(is_alike).map(|&(index, _)| index);
    twin.unwrap_or_else(|| {
        all.push(callee);
        all.len() - 1
    })
}
