//! Finds the method that `receiver.name(..)` or `Type::name` means, in the compiler's order: for
//! each dereferencing step, by value, then by `&`, then by `&mut`; a type's own methods before its
//! traits'.
//!
//! A candidate is passed over if its `impl` does not apply. Where that is only a guess, the search
//! goes on, and if it finds another method the call is unknown: with `impl A for [u8; 4]` and `impl
//! B for [u8]`, which `send` a `[u8; 5]` has depends on a length that types here leave out.

use super::*;
use crate::base::{CrateOrigin, Edition, sym};
use crate::lang::rust::items::{container, item, origin, scope_around};
use crate::lang::rust::names::{is_visible, value_member};
use crate::lang::rust::syntax::Visibility;
use crate::lang::rust::types::{Signature, TyKey, derives, inherent_items, substitute};

#[derive(Clone, Copy)]
struct Candidate<'a> {
    def: Def,
    declared: &'a Signature,
    source: Source,
}

#[derive(Clone, Copy)]
enum Source {
    /// An `impl` of this step's type.
    Inherent(Ty),
    /// A bound on a step's type.
    Bound(Predicate),
    /// A trait in scope.
    Trait(Def),
}

type Args = SmallVec<[Ty; 4]>;
type Candidates<'a> = SmallVec<[Candidate<'a>; 4]>;

/// A candidate, with the way in which the receiver would be passed to it.
#[derive(Clone, Copy)]
struct Pick<'a> {
    candidate: Candidate<'a>,
    /// How often the receiver is dereferenced.
    depth: usize,
    borrow: Option<Mutability>,
    /// `None` for a path such as `Type::name`.
    receiver: Option<Ty>,
}

impl<'a> Inferrer<'a> {
    pub(super) fn method_call(
        &mut self,
        id: ExprId,
        name: Symbol,
        generics: Tys,
        args: &[ExprId],
        scope: Def,
        hint: Option<Ty>,
    ) -> Ty {
        let receiver = self.expr(args[0], None);
        if self.solver.resolve(receiver).has_infer() {
            self.solver.solve_goals();
        }
        let found = self.find_method(args[0], receiver, name, scope).or_else(|| {
            // The compiler knew the type of this number. Which one it is changes no effect.
            let number = self
                .solver
                .scalar_behind(receiver)
                .filter(|&number| self.solver.var_kind(number).is_some())?;
            self.solver.unify(number, self.solver.finish(number));
            self.find_method(args[0], receiver, name, scope)
        });
        let Some((def, inherited)) = found else {
            self.log_missing(id, name, receiver);
            return self.arguments(&args[1..], &[], Ty::UNKNOWN, None);
        };
        let given = self.with_turbofish(def, &inherited, generics);
        let type_args = self.instantiate(def, &given);
        self.out.resolved[id.index()] = Resolved::Method(def, type_args);
        let declared = signature(self.db, def);
        let params: Args = declared
            .params
            .iter()
            .skip(1)
            .map(|&param| self.solver.normalize(substitute(param, &type_args)))
            .collect();
        let result = self.solver.normalize(substitute(declared.call_result(self.db), &type_args));
        self.arguments(&args[1..], &params, result, hint)
    }

    fn find_method(
        &mut self,
        receiver: ExprId,
        ty: Ty,
        name: Symbol,
        scope: Def,
    ) -> Option<(Def, Args)> {
        let mut steps: Args = SmallVec::from_slice(&[self.known_now(ty)]);
        while let Some(next) =
            steps.last().copied().filter(|_| steps.len() < 16).and_then(|last| self.deref(last))
        {
            steps.push(next);
        }
        let real_steps = steps.len();
        if let TyKind::Array(item) = steps[real_steps - 1].kind() {
            steps.push(Ty::new(TyKind::Slice(item)));
        }
        let mut own = Candidates::new();
        steps.iter().for_each(|&step| self.own_candidates(step, name, &mut own));
        own.retain(|candidate| candidate.declared.has_self);
        let mut of_traits = self.trait_candidates(name, scope, &steps);
        of_traits.retain(|candidate| candidate.declared.has_self);
        let known_steps =
            steps.iter().take_while(|&&step| step != Ty::UNKNOWN && !self.is_open(step)).count();
        let mut picks: SmallVec<[Pick<'a>; 8]> = SmallVec::new();
        for (depth, &step) in steps[..known_steps].iter().enumerate() {
            for borrow in [None, Some(Mutability::Shared), Some(Mutability::Mutable)] {
                if borrow.is_none()
                    && (self.is_unsized(step) || self.predates_into_iter(step, name))
                {
                    continue;
                }
                let receiver = borrow.map_or(step, |it| Ty::new(TyKind::Ref(it, step)));
                let all = own.iter().chain(&of_traits).copied();
                picks.extend(
                    all.filter(|candidate| may_take(candidate.declared, receiver)).map(
                        |candidate| Pick { candidate, depth, borrow, receiver: Some(receiver) },
                    ),
                );
            }
        }
        // Behind a type that is not known there may be any method.
        let is_complete = known_steps == steps.len();
        let Some((Pick { candidate, depth, borrow, .. }, args)) =
            self.choose(&picks, None, is_complete)
        else {
            // A `*mut` also has the methods of a `*const`.
            let TyKind::Ptr(Mutability::Mutable, inner) = steps[0].kind() else { return None };
            let shared = Ty::new(TyKind::Ptr(Mutability::Shared, inner));
            return self.find_method(receiver, shared, name, scope);
        };
        // A macro out of sight may have given a type on the way a method of this name.
        let is_hidden = |step: &Ty| matches!(step.kind(), TyKind::Adt(def, _) if derives(self.db, def).hidden_by.is_some());
        if steps[..depth].iter().any(is_hidden) {
            return None;
        }
        let derefs = steps[1..=depth.min(real_steps - 1)].into();
        let mut adjustment = Adjustment { derefs, borrow, cast: None };
        if let (None, TyKind::Ref(Mutability::Mutable, inner)) = (borrow, steps[depth].kind()) {
            adjustment.derefs.push(inner);
            adjustment.borrow = Some(Mutability::Mutable);
        }
        if adjustment.borrow.is_some() || depth > 0 {
            self.out.adjustments.insert(receiver, adjustment);
        }
        Some((candidate.def, args))
    }

    /// Takes the first pick that applies, unless that is a guess and has a rival. `qualifier` is
    /// the type in `Type::name`, and `is_complete` tells that there can be no other picks.
    fn choose(
        &mut self,
        picks: &[Pick<'a>],
        qualifier: Option<Ty>,
        is_complete: bool,
    ) -> Option<(Pick<'a>, Args)> {
        let first = picks.first()?.candidate.def;
        let has_rivals = !is_complete || picks.iter().any(|pick| pick.candidate.def != first);
        // Code that compiles calls something, so the bounds of an only `impl` need no check.
        for checks_bounds in [true, false].into_iter().skip(usize::from(!has_rivals)) {
            for (index, &pick) in picks.iter().enumerate() {
                let before = self.solver.snapshot();
                self.solver.has_guessed = false;
                let Some(args) = self.try_pick(pick, qualifier, checks_bounds) else { continue };
                let is_guess = self.solver.has_guessed || !checks_bounds;
                let is_twin = |later: &Pick<'a>| is_twin(self.db, pick, *later);
                let rivals: SmallVec<[Pick<'a>; 8]> = picks[index + 1..]
                    .iter()
                    .filter(|later| later.candidate.def != pick.candidate.def)
                    .filter(|later| is_guess || is_twin(later))
                    .copied()
                    .collect();
                if rivals.is_empty() && (is_complete || !is_guess) {
                    return Some((pick, args));
                }
                self.solver.roll_back(before);
                let is_rivalled = rivals.into_iter().any(|rival| {
                    let fits = self.try_pick(rival, qualifier, checks_bounds).is_some();
                    self.solver.roll_back(before);
                    fits
                });
                if is_rivalled || (is_guess && !is_complete) {
                    return None;
                }
                return Some((pick, self.try_pick(pick, qualifier, checks_bounds)?));
            }
        }
        None
    }

    /// In the editions before they iterated by value, arrays and boxed slices lend their items.
    fn predates_into_iter(&self, ty: Ty, name: Symbol) -> bool {
        let since = match (ty.kind(), self.solver.known.adt(ty)) {
            _ if name != sym::into_iter => return false,
            (TyKind::Array(_), _) => Edition::E2021,
            (_, (sym::Box, &[inner]))
                if matches!(self.solver.shallow(inner).kind(), TyKind::Slice(_)) =>
            {
                Edition::E2024
            }
            _ => return false,
        };
        self.owner.krate(self.db).is_some_and(|krate| krate.edition(self.db) < since)
    }

    /// The function or constant that `ty::name` means, with the arguments of its `impl` or trait.
    pub(super) fn find_member(&mut self, ty: Ty, name: Symbol, scope: Def) -> Option<(Def, Args)> {
        let mut own = Candidates::new();
        self.own_candidates(ty, name, &mut own);
        let of_traits = self.trait_candidates(name, scope, &[ty]);
        let pick = |candidate| Pick { candidate, depth: 0, borrow: None, receiver: None };
        let picks: SmallVec<[Pick<'a>; 8]> = own.into_iter().chain(of_traits).map(pick).collect();
        let (pick, args) = self.choose(&picks, Some(ty), true)?;
        Some((pick.candidate.def, args))
    }

    fn own_candidates(&mut self, ty: Ty, name: Symbol, found: &mut Candidates<'a>) {
        let db = self.db;
        let key = TyKey::of(ty);
        if !matches!(key, TyKey::Any | TyKey::Other | TyKey::Ref(_)) {
            for &def in inherent_items(db, key, name) {
                let visibility = item(db, def).visibility;
                if visibility == Visibility::Public
                    || is_visible(db, visibility, scope_around(db, def), self.owner)
                {
                    found.push(Candidate {
                        def,
                        declared: signature(db, def),
                        source: Source::Inherent(ty),
                    });
                }
            }
        }
        if matches!(
            ty.kind(),
            TyKind::Param(_) | TyKind::Assoc(..) | TyKind::Dyn(_) | TyKind::Opaque(..)
        ) {
            let first = found.len();
            for bound in
                self.solver.bounds_of(ty).into_iter().filter(|bound| bound.bound.assoc.is_none())
            {
                let Some(def) = value_member(db, bound.bound.trait_, name)
                    .filter(|_| self.solver.probe(|solver| solver.unify(bound.ty, ty)))
                else {
                    continue;
                };
                // Two bounds of one trait leave its arguments for the call to decide.
                match found[first..].iter_mut().find(|known| known.def == def) {
                    Some(known) if matches!(known.source, Source::Bound(other) if other == bound) =>
                        {}
                    Some(known) => {
                        known.source = Source::Bound(Predicate::new(bound.bound.trait_, &[ty]))
                    }
                    None => found.push(Candidate {
                        def,
                        declared: signature(db, def),
                        source: Source::Bound(bound),
                    }),
                }
            }
        }
    }

    fn trait_candidates(&self, name: Symbol, scope: Def, types: &[Ty]) -> Candidates<'a> {
        let db = self.db;
        // Inside an `impl` of a trait, that trait is in scope.
        let own_trait = container(db, self.owner)
            .filter(|outer| outer.kind(db) == crate::base::DefKind::Impl)
            .and_then(|outer| signature(db, outer).trait_);
        let members = super::traits::methods_for(&self.solver, scope, name, types)
            .into_iter()
            .chain(own_trait.and_then(|trait_| value_member(db, trait_, name)));
        members
            .filter_map(|def| {
                Some(Candidate {
                    def,
                    declared: signature(db, def),
                    source: Source::Trait(container(db, def)?),
                })
            })
            .collect()
    }

    /// Keeps what the pick decides only if it applies, and gives the arguments of its `impl` or
    /// trait.
    fn try_pick(
        &mut self,
        pick: Pick<'a>,
        qualifier: Option<Ty>,
        checks_bounds: bool,
    ) -> Option<Args> {
        let db = self.db;
        let Candidate { def, declared, source } = pick.candidate;
        let takes_receiver = |solver: &mut Solver<'a>, args: &[Ty]| {
            pick.receiver.zip(declared.params.first()).is_none_or(|(receiver, &param)| {
                let param = solver.normalize(substitute(param, args));
                solver.unify(param, receiver)
            })
        };
        let mut args = Args::new();
        let applies = self.solver.attempt(|solver| {
            if let Source::Bound(bound) = source {
                args.extend(bound.trait_args().iter().map(|&arg| solver.normalize(arg)));
            }
            args.extend(
                solver.fresh_args((declared.inherited as usize).saturating_sub(args.len())),
            );
            match source {
                Source::Bound(_) => takes_receiver(solver, &args),
                Source::Trait(trait_) => {
                    !args.is_empty()
                        && qualifier.is_none_or(|ty| solver.unify(args[0], ty))
                        && takes_receiver(solver, &args)
                        && solver.probe(|solver| solver.may_hold(Predicate::new(trait_, &args)))
                }
                Source::Inherent(ty) => {
                    let Some(owner) = container(db, def) else { return false };
                    let own = solver.normalize(substitute(signature(db, owner).result, &args));
                    let holds = |solver: &mut Solver<'a>| {
                        solver.are_sized(owner, &args) && solver.impl_bounds_may_hold(owner, &args)
                    };
                    solver.unify(own, ty)
                        && takes_receiver(solver, &args)
                        && (!checks_bounds || solver.probe(holds))
                }
            }
        });
        applies.then(|| args.into_iter().map(|arg| self.solver.shallow(arg)).collect())
    }
}

/// A quick look at whether a method's `self` could have this type.
fn may_take(method: &Signature, receiver: Ty) -> bool {
    let wanted = method.params.first().map_or(TyKey::Any, |&param| TyKey::of(param));
    let given = TyKey::of(receiver);
    wanted == given || wanted == TyKey::Any || given == TyKey::Other
}

/// Whether the picks are from two `impl`s of one type. If both fit, the compiler tells them apart
/// by something that is not known here. The rival `impl`s of a model do the same thing.
fn is_twin(db: &dyn Db, first: Pick<'_>, second: Pick<'_>) -> bool {
    let (Source::Inherent(ty), Source::Inherent(other)) =
        (first.candidate.source, second.candidate.source)
    else {
        return false;
    };
    ty == other
        && first.receiver == second.receiver
        && origin(db, first.candidate.def) != CrateOrigin::Model
}
