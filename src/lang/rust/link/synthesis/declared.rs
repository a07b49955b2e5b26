//! The body of a function that is only declared, written from its signature.
//!
//! It is one loop, in which the function calls its closures and the methods of its bounds with all
//! that it has of the right types, and keeps what they return. So what a closure returns to `fold`
//! comes back as its next argument, and an item that nothing keeps is dropped.

use std::ops::Range;

use super::flow::{Flow, Supply, Taker, is_atom};
use super::methods::{exchanged_types, has_methods, is_returned_by_value};
use crate::base::{CrateOrigin, Db, Def, sym};
use crate::ir::memory::{AccessKind, CallMode, Lvalue, Source, Step};
use crate::ir::{Effects, Mutability, Ty, TyKind, Tys};
use crate::lang::link::{Operation, Request, Template, bit};
use crate::lang::rust::items::{origin, qualified_name};
use crate::lang::rust::link::declaration::{Declaration, called_bounds, is_kept};
use crate::lang::rust::link::layout::has_model_attribute;
use crate::lang::rust::types::{Predicate, Signature, contains, signature, substitute};

/// A bound whose closure or methods are called.
struct Callback {
    bound: Predicate,
    mode: CallMode,
    /// The variable that takes what they return.
    result: Lvalue,
    kind: CallbackKind,
}

enum CallbackKind {
    /// With the types of its parameters.
    Closure(Tys),
    /// With the types that it exchanges with its methods.
    Methods(Vec<Ty>),
}

struct Declared<'a> {
    flow: Flow<'a>,
    signature: &'a Signature,
    declaration: &'a Declaration,
    /// By parameter, the supplies that it brings.
    params: Vec<Range<usize>>,
    callbacks: Vec<Callback>,
    /// The types of the values that callbacks return.
    produced: Vec<Ty>,
}

pub(in crate::lang::rust::link) fn declared_body(
    db: &dyn Db,
    function: Def,
    declaration: &Declaration,
) -> Template {
    let mut body = Declared::new(db, function, declaration);
    let mut effects = Effects::of(declaration.effect_set());
    if declaration.is_unknown {
        effects.join(Effects::of_unknown(qualified_name(db, function)));
    }
    body.flow.template.effects(effects);
    body.find_callbacks();
    body.call_back();
    body.access_parameters();
    body.drop_values();
    let result = body.flow.template.result();
    body.flow.fill(result, body.signature.result, Taker::Caller);
    body.finish()
}

/// The body of a trait's method for a type whose implementation is out of sight. It may call the
/// closures and the bounds of its own type parameters, and may return anything that its arguments lead to.
pub(super) fn unseen_method(db: &dyn Db, method: Def, writes: u32, effects: Effects) -> Template {
    let known = crate::lang::rust::types::known(db);
    let declared = signature(db, method);
    let is_own = |ty: Ty| matches!(ty.kind(), TyKind::Param(index) if index >= declared.inherited);
    let mut calls = called_bounds(declared, None);
    calls.retain(|bound| known.is_fn_trait(bound.bound.trait_) || is_own(bound.ty));
    let declaration =
        Declaration { calls, writes, writes_shallowly: true, ..Declaration::default() };
    let mut body = Declared::new(db, method, &declaration);
    body.flow.template.effects(effects);
    body.find_callbacks();
    body.call_back();
    body.access_parameters();
    let result = body.flow.template.result();
    body.flow.fill_with_anything(result);
    body.finish()
}

impl<'a> Declared<'a> {
    fn new(db: &'a dyn Db, function: Def, declaration: &'a Declaration) -> Declared<'a> {
        let signature = signature(db, function);
        let mut flow = Flow::new(db, function, signature.params.len());
        // What a library hides in a `dyn` is charged at the call that makes it.
        let is_inert = origin(db, function) != CrateOrigin::Model
            || has_model_attribute(db, function, sym::inert);
        flow.hidden_type = is_inert.then_some(Ty::NEVER);
        if has_model_attribute(db, function, sym::wraps) {
            let contents = flow.template.variable();
            flow.template.define(contents, Source::Static);
            flow.template.define(contents, Source::UnknownType);
            flow.hidden_contents = Source::Copy(contents);
        }
        let params = (signature.params.iter().enumerate())
            .map(|(index, &ty)| flow.supply(Supply::owned(ty, flow.template.param(index))))
            .collect();
        Declared {
            flow,
            signature,
            declaration,
            params,
            callbacks: Vec::new(),
            produced: Vec::new(),
        }
    }

    fn finish(mut self) -> Template {
        if !self.callbacks.is_empty() {
            self.flow.template.repeat();
        }
        self.flow.template.finish()
    }

    fn find_callbacks(&mut self) {
        let mode = if self.declaration.spawns { CallMode::SPAWNED } else { CallMode::PLAIN };
        for &bound in &self.declaration.calls {
            self.add_bound(bound, mode);
        }
        // A lazy adaptor is charged with its closure where it is made. It does not step its iterator
        // there, but the closure's effects depend on what the items point to.
        let closure_params = self.callbacks.iter().filter_map(|callback| match callback.kind {
            CallbackKind::Closure(params) => Some(params.to_vec()),
            CallbackKind::Methods(_) => None,
        });
        let wanted: Vec<Ty> =
            closure_params.flatten().chain(self.declaration.drops.clone()).collect();
        for &bound in self.signature.predicates.iter().filter(|it| it.bound.assoc.is_none()) {
            let is_item = &mut |ty: Ty| matches!(ty.kind(), TyKind::Assoc(trait_, _, args) if trait_ == bound.bound.trait_ && args[0] == bound.ty);
            if wanted.iter().any(|&ty| contains(ty, is_item)) {
                self.add_callback(bound, CallMode::DRY);
            }
        }
    }

    /// Adds the bound and those that it implies, for its type and for the values that its methods make.
    fn add_bound(&mut self, bound: Predicate, mode: CallMode) {
        for implied in self.flow.solver.implied(bound) {
            if implied.bound.assoc.is_some() || !self.add_callback(implied, mode) {
                continue;
            }
            for &exchanged in exchanged_types(self.flow.db, implied.bound.trait_) {
                let made = self.flow.solver.simplify(substitute(exchanged, &implied.trait_args()));
                // An iterator that only goes into the result is stepped by whoever gets that.
                let is_passed_on = contains(self.signature.result, &mut |ty| ty == made);
                let is_of_bound =
                    |args: Tys| args.first() == Some(&implied.ty) && !implied.ty.has_assoc();
                if matches!(made.kind(), TyKind::Assoc(_, _, args) if is_of_bound(args)) {
                    for inner in self.flow.solver.bounds_of(made) {
                        if inner.bound.assoc.is_none()
                            && !self.signature.predicates.contains(&inner)
                        {
                            self.add_callback(
                                inner,
                                if is_passed_on { CallMode::DRY } else { mode },
                            );
                        }
                    }
                }
            }
        }
    }

    /// Tells whether the bound was new, and has something to call.
    fn add_callback(&mut self, bound: Predicate, mode: CallMode) -> bool {
        let db = self.flow.db;
        let known = self.flow.solver.known;
        let is_closure = known.is_fn_trait(bound.bound.trait_);
        let is_same = |other: &Callback| match other.kind {
            CallbackKind::Closure(_) => is_closure && other.bound.ty == bound.ty,
            CallbackKind::Methods(_) => other.bound == bound,
        };
        if self.callbacks.iter().any(is_same) || !is_closure && !has_methods(db, bound.bound.trait_)
        {
            return false;
        }
        let result = self.flow.template.variable();
        let kind = if is_closure {
            let output =
                Ty::new(TyKind::Assoc(known.get(sym::FnOnce), sym::Output, bound.trait_args()));
            let output = self.flow.solver.simplify(output);
            self.flow.supply(Supply::owned(output, result));
            // A closure that goes into the result is run by whoever gets that.
            let is_passed_on = contains(self.signature.result, &mut |ty| ty == bound.ty);
            self.produced.extend((!is_passed_on).then_some(output));
            match bound.bound.args.first().map(|tuple| tuple.kind()) {
                Some(TyKind::Tuple(params)) => CallbackKind::Closure(params),
                _ => CallbackKind::Closure(Tys::EMPTY),
            }
        } else {
            CallbackKind::Methods(self.supply_method_results(bound, result, mode))
        };
        self.callbacks.push(Callback { bound, mode, result, kind });
        true
    }

    /// See [`super::methods`] for the layout of `result`.
    fn supply_method_results(
        &mut self,
        bound: Predicate,
        result: Lvalue,
        mode: CallMode,
    ) -> Vec<Ty> {
        let db = self.flow.db;
        let trait_ = bound.bound.trait_;
        let mut exchanged = Vec::new();
        for (index, &declared) in exchanged_types(db, trait_).iter().enumerate() {
            let ty = self.flow.solver.simplify(substitute(declared, &bound.trait_args()));
            self.flow.supply(Supply::owned(ty, result.then(Step::field(2 * index))));
            let address = Supply::owned(ty, result.then(Step::field(2 * index + 1)));
            self.flow.supply(address.behind(Mutability::Mutable, ty));
            let is_made = declared.has_assoc() && is_returned_by_value(db, trait_, declared);
            self.produced.extend((is_made && mode != CallMode::DRY).then_some(ty));
            exchanged.push(ty);
        }
        exchanged
    }

    fn call_back(&mut self) {
        for Callback { bound, mode, result, kind } in &self.callbacks {
            let (request, args) = match kind {
                CallbackKind::Closure(params) => {
                    let callee = self.flow.pointer_to(bound.ty, |_| true);
                    let args = params.iter().map(|&param| self.flow.make(param, Taker::Callee));
                    (
                        Request::new(Operation::Invoke, &[bound.ty]),
                        std::iter::once(callee).chain(args).collect(),
                    )
                }
                CallbackKind::Methods(exchanged) => {
                    let args: Vec<Source> =
                        exchanged.iter().flat_map(|&ty| self.flow.lend(ty)).collect();
                    (
                        Request {
                            operation: Operation::AnyMethod(bound.bound.trait_),
                            types: bound.trait_args(),
                        },
                        args,
                    )
                }
            };
            self.flow.template.call(request, &args, Some(*result), *mode);
        }
    }

    fn access_parameters(&mut self) {
        let Declaration { writes, reads, once, channel, .. } = *self.declaration;
        for index in 0..self.params.len() {
            let supplies = self.flow.supplies[self.params[index].clone()].to_vec();
            let is_in = |set: u32| set & bit(index) != 0;
            for (set, kind) in [
                (reads, AccessKind::ReadCell),
                (once, AccessKind::Initialise),
                (channel, AccessKind::Channel),
            ] {
                if is_in(set) {
                    self.cells(&supplies)
                        .into_iter()
                        .for_each(|cell| self.flow.template.access(kind, cell));
                }
            }
            if is_in(writes) {
                self.written(&supplies)
                    .into_iter()
                    .for_each(|it| self.flow.template.access(AccessKind::Write, it));
            }
            if is_in(writes | once | channel) {
                let is_slot = |it: &&Supply| {
                    let is_atomic = it.is_in_cell && matches!(it.ty.kind(), TyKind::Ptr(..));
                    it.pointers > 0
                        && it.is_writable()
                        && (is_atomic || is_atom(self.flow.db, it.ty))
                };
                for slot in supplies.iter().filter(is_slot).copied().collect::<Vec<_>>() {
                    self.flow.fill(slot.place, slot.ty, Taker::Caller);
                }
            }
            // What is copied out from behind a raw pointer is read.
            if let [pointer, target, ..] = supplies[..]
                && matches!(pointer.ty.kind(), TyKind::Ptr(..))
                && target.ty == self.signature.result
            {
                self.flow.template.access(AccessKind::ReadRaw, target.place);
            }
        }
    }

    /// The cells in a parameter. If its type shows none, they are in what it points to.
    fn cells(&self, supplies: &[Supply]) -> Vec<Lvalue> {
        let db = self.flow.db;
        let is_opaque =
            |it: &&Supply| matches!(it.ty.kind(), TyKind::Adt(..)) && is_atom(db, it.ty);
        let cell = supplies.iter().find(|it| it.is_in_cell).map(|it| it.place);
        let hidden = || supplies.iter().find(is_opaque).map(|it| it.place.then(Step::DEEP));
        let target = || supplies.iter().find(|it| it.is_target).map(|it| it.place);
        cell.or_else(hidden).or_else(target).into_iter().collect()
    }

    fn written(&self, supplies: &[Supply]) -> Vec<Lvalue> {
        // What is written behind a type parameter is up to that type's own methods.
        let is_written = |it: &&Supply| {
            let is_forwarded =
                self.declaration.writes_shallowly || matches!(it.ty.kind(), TyKind::Param(_));
            it.is_target && it.is_exclusive && (it.pointers == 1 || !is_forwarded)
        };
        let db = self.flow.db;
        let place = |it: &Supply| {
            let hides_borrow = matches!(it.ty.kind(), TyKind::Adt(..))
                && is_atom(db, it.ty)
                && crate::lang::rust::types::lends_mutably(db, it.ty);
            let is_deep = hides_borrow && !self.declaration.writes_shallowly;
            if is_deep { it.place.then(Step::DEEP) } else { it.place }
        };
        let lent: Vec<Lvalue> = supplies.iter().filter(is_written).map(place).collect();
        if lent.is_empty() { self.cells(supplies) } else { lent }
    }

    fn drop_values(&mut self) {
        let mut dropped = self.declaration.drops.clone();
        dropped.extend(self.produced.iter().filter(|&&ty| !self.has_taker(ty)));
        let mut seen = Vec::new();
        for ty in dropped {
            let ty = self.flow.solver.simplify(ty);
            if !seen.contains(&ty) && crate::lang::rust::types::shape(self.flow.db, ty).needs_drop()
            {
                seen.push(ty);
                let [all, _] = self.flow.lend(ty);
                self.flow.template.call(
                    Request::new(Operation::Drop, &[ty]),
                    &[all],
                    None,
                    CallMode::ON_DROP,
                );
            }
        }
    }

    /// Whether a value that a callback returns is kept, or given to another callback, whole or in parts.
    fn has_taker(&self, produced: Ty) -> bool {
        let takes = |callback: &Callback, ty: Ty| match &callback.kind {
            CallbackKind::Closure(params) => params.contains(&ty),
            // As `Sum<Item>` and `Extend<Item>` do, and `PartialEq<Item>` does not.
            CallbackKind::Methods(_) => {
                let trait_ = callback.bound.bound.trait_;
                callback.bound.bound.args.contains(&ty)
                    && super::methods::takes_by_value(self.flow.db, trait_)
            }
        };
        let is_taken = |ty: Ty| {
            is_kept(self.signature, self.declaration.writes, ty)
                || self.callbacks.iter().any(|it| takes(it, ty))
        };
        if is_atom(self.flow.db, produced) {
            return is_taken(produced);
        }
        is_taken(produced)
            || contains(produced, &mut |part| is_atom(self.flow.db, part) && is_taken(part))
    }
}

impl Flow<'_> {
    /// A pointer to all values of a type, and one to those that may be changed.
    fn lend(&mut self, ty: Ty) -> [Source; 2] {
        let all = self.pointer_to(ty, |_| true);
        let exclusive = self.pointer_to(ty, |supply| supply.is_exclusive);
        if is_atom(self.db, ty) {
            return [all, exclusive];
        }
        // A composite value may also be put together from its parts.
        let Source::Copy(made) = self.make(ty, Taker::Callee) else { return [all, exclusive] };
        [all, exclusive].map(|given| {
            let pointer = self.template.variable();
            self.template.define(pointer, given);
            self.template.define(pointer, Source::Address(made));
            Source::Copy(pointer)
        })
    }
}
