//! Applies summaries in the coarse domain, by the rules of [`crate::pointsto::calls`].

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::objects::{ANY_TYPE, Bits, CONSTANT, Objects, Place, RETURNED, STATIC, VOLATILE};
use super::{Activation, Arguments, Coarse, PendingCall};
use crate::ir::Ty;
use crate::ir::memory::{AccessKind, Call, CallMode};
use crate::lang::link::{Callee, MethodId, Receiver, bit};
use crate::pointsto::summary::MethodSet;
use crate::pointsto::value::{Content, Fact, Location, Region, Root};

/// All that runs at one call site. It is kept from pass to pass.
#[derive(Default)]
pub(super) struct Activations {
    all: Vec<Activation>,
    /// By virtual call, concrete type and mode, the index in `all` of code that uses pointers.
    resolved: FxHashMap<(MethodId, Option<Ty>, CallMode, bool), Option<usize>>,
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
                let mut summary = self.context.summary(call.callee);
                if let Some(types) = renaming {
                    summary = Arc::new(summary.renamed(&types));
                }
                let mode = call.mode;
                activations.all.push(Activation { summary, args, mode, is_outermost: true });
            }
        }
        let mut next = 0;
        while let Some(callee) = activations.all.get(next).filter(|_| self.budget > 0).cloned() {
            result |= self.apply(call, &callee, activations);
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
        let methods = MethodSet::new([(method, call.mode)]);
        let mut others = Arguments::from(args);
        others[0] = Bits::default();
        if !self.dispatch(activations, pointer, &methods, &others, true) {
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
    fn apply(&mut self, call: &Call, callee: &Activation, activations: &mut Activations) -> Bits {
        let summary = &*callee.summary;
        self.spend(1 + summary.weight());
        self.places.clear();
        let stores = summary.stores.iter();
        for (root, stored) in stores.filter(|(root, _)| !root.is_symbolic() || call.holders != 0) {
            for facts in stored.facts().chunk_by(|a, b| a.at == b.at) {
                let value = self.translate(callee, facts);
                let place = self.place_of(callee, Location { root: *root, path: facts[0].at });
                self.heap.store(place.address.objects, value);
                if !callee.is_outermost && root.is_symbolic() {
                    self.hand_back(value);
                }
            }
        }
        for pending in &summary.pending {
            let pointer = self.address_in_caller(callee, pending.receiver);
            let args: Arguments =
                pending.args.iter().map(|arg| self.translate(callee, arg.facts())).collect();
            let methods = pending.methods.in_mode(callee.mode);
            if self.dispatch(activations, pointer, &methods, &args, false) {
                self.hand_back(Bits::pointing_to(RETURNED));
            }
        }
        for access in summary.accesses.iter().filter(|_| !callee.mode.contains(CallMode::DRY)) {
            let objects = self.place_of(callee, access.object).address.objects;
            let inner = if access.on_drop { CallMode::ON_DROP } else { CallMode::PLAIN };
            self.access(access.kind, objects, callee.mode | inner);
        }
        let result = self.translate(callee, summary.result.facts());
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
        pointer: Bits,
        methods: &MethodSet,
        args: &[Bits],
        is_outermost: bool,
    ) -> bool {
        let inside = self.heap.stored(pointer.objects);
        let types: Vec<Option<Ty>> = self.heap.types_of(pointer.types | inside.types).collect();
        self.spend(types.len() * methods.iter().count());
        let (object, value) = (Bits::pointing_to(pointer.objects), self.heap.load(pointer.objects));
        for concrete in types {
            for (method, mode) in methods.iter() {
                let key = (method, concrete, mode, is_outermost);
                let index = *activations.resolved.entry(key).or_insert_with(|| {
                    let summary = self.context.devirtualise(self.op, method, concrete, mode);
                    (summary.weight() > 0).then(|| {
                        let args = Arguments::new();
                        activations.all.push(Activation { summary, args, mode, is_outermost });
                        activations.all.len() - 1
                    })
                });
                let Some(index) = index else { continue };
                let known = &mut activations.all[index].args;
                known.resize(known.len().max(args.len()), Bits::default());
                for (at, (known, &arg)) in known.iter_mut().zip(args).enumerate() {
                    self.heap.has_grown |= known.join(match (at, method.get().receiver) {
                        (0, Receiver::Value) => value,
                        (0, _) => object,
                        (1, Receiver::TwoPointers) if arg != Bits::default() => object,
                        _ => arg,
                    });
                }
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
        if let Some(&(_, place)) = self.places.iter().rev().find(|(known, _)| *known == location) {
            return place;
        }
        let place = self.find_place(callee, location);
        self.places.push((location, place));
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

    /// The value here that facts of a callee's summary stand for.
    fn translate(&mut self, callee: &Activation, facts: &[Fact]) -> Bits {
        let mut value = Bits::default();
        for fact in facts {
            match fact.content {
                Content::Address(pointee) => {
                    value |= self.address_in_caller(callee, pointee.location);
                    value.types |= pointee.concrete.map_or(0, |it| self.heap.type_bit(it.0));
                }
                Content::Initial(location) => value |= self.place_of(callee, location).held,
                Content::Type(concrete) => value.types |= self.heap.type_bit(concrete.0),
                Content::UnknownType => value.types |= ANY_TYPE,
            }
        }
        value
    }
}
