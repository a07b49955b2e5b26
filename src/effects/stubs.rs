//! What a call of a modelled function does with its arguments, read off its signature.

use smallvec::smallvec;

use super::EffectKind;
use super::dispatch::Dispatcher;
use super::origins::{Arg, Args, Origins, Ways};
use super::summary::{Deeds, Op, Touch};
use crate::base::Def;
use crate::ir::{Mutability, Ty, TyKind, Tys};
use crate::lang::rust::calls::{
    Predicate, Signature, Stub, contains, shape, signature, stub, substitute,
};
use crate::lang::rust::qualified_name;

/// How much of a declaration is taken at its word.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    Whole,
    /// A trait's method, apart from what its implementation does.
    WithoutSelf,
    /// Only that the closures which it is given may be called.
    Closures,
}

pub(super) struct StubCall<'a, 'db> {
    dispatcher: &'a mut Dispatcher<'db>,
    function: Def,
    declared: &'db Signature,
    model: &'db Stub,
    types: Tys,
    args: &'a [Arg],
}

impl<'a, 'db> StubCall<'a, 'db> {
    pub(super) fn new(
        dispatcher: &'a mut Dispatcher<'db>,
        function: Def,
        types: Tys,
        args: &'a [Arg],
    ) -> Self {
        let db = dispatcher.db;
        StubCall {
            dispatcher,
            function,
            declared: signature(db, function),
            model: stub(db, function),
            types,
            args,
        }
    }

    pub(super) fn run(mut self, scope: Scope) {
        if scope != Scope::Closures {
            let deeds = self.deeds();
            self.dispatcher.deeds.add_call(&deeds, self.args);
        }
        for &bound in &self.model.calls {
            let is_closure = self.dispatcher.solver.known.is_fn_trait(bound.bound.trait_);
            let is_of_trait =
                matches!(bound.ty.kind(), TyKind::Param(index) if index < self.declared.inherited);
            match scope {
                _ if is_closure => self.call_closure(bound),
                Scope::Whole => self.call_methods(bound),
                Scope::WithoutSelf if !is_of_trait => self.call_methods(bound),
                Scope::WithoutSelf | Scope::Closures => {}
            }
        }
        for &dropped in self.model.drops.iter().filter(|_| scope == Scope::Whole) {
            let [storage, near, far] = self.holders(dropped);
            let place = Arg { near: storage, far: near | far, ..self.anything_of(dropped) };
            self.dispatcher.request(
                Op::Drop,
                &[substitute(dropped, &self.types)],
                smallvec![place],
            );
        }
    }

    fn deeds(&self) -> Deeds {
        let (db, model) = (self.dispatcher.db, self.model);
        let mut deeds = if model.is_unknown {
            Deeds::of_unknown(qualified_name(db, self.function))
        } else {
            Deeds::default()
        };
        deeds.may_panic = model.panics;
        model
            .effects
            .iter()
            .filter_map(|name| EffectKind::from_name(name.as_str()))
            .for_each(|kind| deeds.add_effect(kind));
        for (slot, &param) in self.declared.params.iter().enumerate() {
            let has = |set: u32| set >> slot.min(31) & 1 != 0;
            // A cell may lie behind a handle that clones share.
            let is_handle = matches!(param.kind(), TyKind::Ref(_, inner) if shape(db, substitute(inner, &[Ty::UNIT; 8])).points());
            let cell = if is_handle { Origins::slot(slot) } else { Origins::near(slot) };
            match param.kind() {
                _ if !has(model.writes) => {}
                TyKind::Ref(Mutability::Shared, _) => deeds.touch(Touch::WriteCell, cell),
                _ if has(model.writes_deeply) => deeds.touch(Touch::Write, Origins::slot(slot)),
                _ => deeds.touch(Touch::Write, Origins::near(slot)),
            }
            for (set, touch) in [
                (model.reads, Touch::ReadCell),
                (model.once, Touch::Initialise),
                (model.channel, Touch::Channel),
            ] {
                deeds.touch(touch, if has(set) { cell } else { Origins::NONE });
            }
        }
        deeds
    }

    fn call_closure(&mut self, bound: Predicate) {
        let params = match bound.bound.args.first().map(|tuple| tuple.kind()) {
            Some(TyKind::Tuple(params)) => params,
            _ => Tys::EMPTY,
        };
        let args = std::iter::once(bound.ty)
            .chain(params.iter().copied())
            .map(|ty| self.anything_of(ty))
            .collect();
        self.dispatcher.request(Op::Invoke, &[substitute(bound.ty, &self.types)], args);
    }

    fn call_methods(&mut self, bound: Predicate) {
        let ([storage, near, far], all) = (self.holders(bound.ty), self.anything_of(bound.ty));
        let others = bound
            .bound
            .args
            .iter()
            .fold(Arg::default(), |others, &ty| others.join(self.anything_of(ty)));
        let args: Args = smallvec![
            Arg { near: storage, far: near | far, ..all },
            Arg { near, far, ..all },
            others
        ];
        self.dispatcher.request(
            Op::AnyMethod(bound.bound.trait_),
            &bound.substitute(&self.types).trait_args(),
            args,
        );
    }

    /// The arguments whose types share a parameter with `ty`, or that are `ty`.
    fn related(&self, ty: Ty) -> impl Iterator<Item = (Ty, Arg)> + '_ {
        let is_shared = move |inner: Ty| {
            matches!(inner.kind(), TyKind::Param(_) | TyKind::Dyn(_))
                && contains(ty, &mut |own| own == inner)
        };
        // `F: FnMut() -> T` or `I: Iterator<Item = T>` makes a `T` come from that argument as well.
        let yields = move |inner: Ty| {
            self.declared.predicates.iter().any(|bound| {
                bound.ty == inner
                    && bound
                        .bound
                        .assoc
                        .is_some_and(|(_, value)| contains(value, &mut { is_shared }))
            })
        };
        let pairs = self.declared.params.iter().copied().zip(self.args.iter().copied());
        pairs.filter(move |(param, _)| {
            contains(*param, &mut |inner| is_shared(inner) || yields(inner))
        })
    }

    /// Any value of this type that the arguments may hold or lend.
    fn anything_of(&self, ty: Ty) -> Arg {
        self.related(ty).fold(Arg::default(), |all, (_, arg)| all.join(arg.flattened()))
    }

    /// Where a value of this type lies, what it points to, and what lies beyond that.
    fn holders(&self, ty: Ty) -> [Ways; 3] {
        let mut levels = [Ways::NONE; 3];
        for (param, arg) in self.related(ty) {
            let (least, most) = self.depth_of(ty, param).unwrap_or((0, 2));
            for depth in least..=most.min(2).max(least) {
                let found = match depth {
                    0 => [Ways::NONE, arg.near, arg.far],
                    1 => [arg.near, arg.far, arg.far],
                    _ => [arg.far; 3],
                };
                levels.iter_mut().zip(found).for_each(|(level, found)| *level |= found);
            }
        }
        levels
    }

    /// The fewest and the most pointers between a `param` and a `ty` within it.
    fn depth_of(&self, ty: Ty, param: Ty) -> Option<(usize, usize)> {
        if param == ty {
            return Some((0, 0));
        }
        let (least, most) = match param.kind() {
            TyKind::Ref(..) | TyKind::Ptr(..) => (1, 1),
            TyKind::Adt(..) => (
                0,
                usize::from(shape(self.dispatcher.db, substitute(param, &[Ty::UNIT; 8])).points()),
            ),
            _ => (0, 0),
        };
        let mut found: Option<(usize, usize)> = None;
        param.kind().for_each_child(|child| {
            if let Some((low, high)) = self.depth_of(ty, child) {
                found = Some(
                    found.map_or((low, high), |(least, most)| (least.min(low), most.max(high))),
                );
            }
        });
        found.map(|(low, high)| (low + least, high + most))
    }
}
