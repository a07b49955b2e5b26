//! Finds the method that `receiver.name(..)` or `Type::name` means, in the compiler's order: for each
//! dereferencing step, by value, then by `&`, then by `&mut`; a type's own methods before its traits'.

use super::*;
use crate::base::{CrateOrigin, Edition, sym};
use crate::lang::rust::items::{container, item, origin, scope_around};
use crate::lang::rust::names::{is_visible, trait_methods_named, value_member};
use crate::lang::rust::syntax::Visibility;
use crate::lang::rust::types::{Signature, TyKey, inherent_items, substitute};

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
        let mut of_traits: Option<Candidates<'a>> = None;
        for (depth, &step) in steps.iter().enumerate() {
            // Behind a type that is not known there may be any method.
            if step == Ty::UNKNOWN || self.is_open(step) {
                return None;
            }
            for borrow in [None, Some(Mutability::Shared), Some(Mutability::Mutable)] {
                if borrow.is_none()
                    && (self.is_unsized(step) || self.predates_into_iter(step, name))
                {
                    continue;
                }
                let adjusted =
                    borrow.map_or(step, |mutability| Ty::new(TyKind::Ref(mutability, step)));
                if self.is_ambiguous(&own, Some(adjusted)) {
                    return None;
                }
                let found = self.pick(&own, Some(adjusted)).or_else(|| {
                    let of_traits = of_traits.get_or_insert_with(|| {
                        self.trait_candidates(name, scope)
                            .into_iter()
                            .filter(|candidate| candidate.declared.has_self)
                            .collect()
                    });
                    self.pick(of_traits, Some(adjusted))
                });
                let Some(found) = found else { continue };
                let mut adjustment = Adjustment {
                    derefs: steps[1..=depth.min(real_steps - 1)].into(),
                    borrow,
                    cast: None,
                };
                if let (None, TyKind::Ref(Mutability::Mutable, inner)) = (borrow, step.kind()) {
                    adjustment.derefs.push(inner);
                    adjustment.borrow = Some(Mutability::Mutable);
                }
                if adjustment.borrow.is_some() || depth > 0 {
                    self.out.adjustments.insert(receiver, adjustment);
                }
                return Some(found);
            }
        }
        // A `*mut` also has the methods of a `*const`.
        let TyKind::Ptr(Mutability::Mutable, inner) = steps[0].kind() else { return None };
        self.find_method(receiver, Ty::new(TyKind::Ptr(Mutability::Shared, inner)), name, scope)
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
        if self.is_ambiguous(&own, None) {
            return None;
        }
        self.pick(&own, None).or_else(|| {
            let of_traits = self.trait_candidates(name, scope);
            of_traits.into_iter().find_map(|candidate| {
                self.try_candidate(candidate, |solver, args| solver.unify(args[0], ty))
            })
        })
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

    fn trait_candidates(&self, name: Symbol, scope: Def) -> Candidates<'a> {
        let db = self.db;
        // Inside an `impl` of a trait, that trait is in scope.
        let own_trait = container(db, self.owner)
            .filter(|outer| outer.kind(db) == crate::base::DefKind::Impl)
            .and_then(|outer| signature(db, outer).trait_);
        let members = trait_methods_named(db, scope, name)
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

    /// Whether two `impl`s of one type fit. The compiler tells them apart by what types here leave out, such as the
    /// values of constants. The rival `impl`s of a model do the same thing.
    fn is_ambiguous(&mut self, candidates: &[Candidate<'a>], receiver: Option<Ty>) -> bool {
        let db = self.db;
        let mut fitting: SmallVec<[Ty; 2]> = SmallVec::new();
        candidates.len() > 1
            && candidates.iter().any(|candidate| match candidate.source {
                Source::Inherent(ty) if origin(db, candidate.def) != CrateOrigin::Model => {
                    let before = self.solver.snapshot();
                    let fits = self.pick(&[*candidate], receiver).is_some();
                    self.solver.roll_back(before);
                    let is_second = fits && fitting.contains(&ty);
                    fitting.extend(fits.then_some(ty));
                    is_second
                }
                _ => false,
            })
    }

    fn pick(&mut self, candidates: &[Candidate<'a>], receiver: Option<Ty>) -> Option<(Def, Args)> {
        candidates.iter().find_map(|&candidate| {
            let Some((receiver, &param)) = receiver.zip(candidate.declared.params.first()) else {
                return self.try_candidate(candidate, |_, _| true);
            };
            let keys = (TyKey::of(param), TyKey::of(receiver));
            if keys.0 != keys.1 && keys.0 != TyKey::Any && keys.1 != TyKey::Other {
                return None;
            }
            self.try_candidate(candidate, |solver, args| {
                solver.unify(substitute(param, args), receiver)
            })
        })
    }

    /// Keeps what the candidate decides only if `fits` accepts it and its bounds can hold.
    fn try_candidate(
        &mut self,
        candidate: Candidate<'a>,
        fits: impl FnOnce(&mut Solver<'a>, &[Ty]) -> bool,
    ) -> Option<(Def, Args)> {
        let db = self.db;
        let mut args = Args::new();
        let is_taken = self.solver.attempt(|solver| {
            if let Source::Bound(bound) = candidate.source {
                args.extend(bound.trait_args().iter().map(|&arg| solver.normalize(arg)));
            }
            args.extend(
                solver
                    .fresh_args((candidate.declared.inherited as usize).saturating_sub(args.len())),
            );
            match candidate.source {
                Source::Bound(_) => fits(solver, &args),
                Source::Trait(trait_) => {
                    !args.is_empty()
                        && fits(solver, &args)
                        && solver.probe(|solver| solver.may_hold(Predicate::new(trait_, &args)))
                }
                Source::Inherent(ty) => {
                    let Some(header) =
                        container(db, candidate.def).map(|owner| signature(db, owner))
                    else {
                        return false;
                    };
                    let own = solver.normalize(substitute(header.result, &args));
                    let holds = |solver: &mut Solver<'a>| {
                        header.predicates.iter().all(|predicate| {
                            let predicate =
                                predicate.substitute(&args).map(|ty| solver.normalize(ty));
                            solver.may_hold(predicate)
                        })
                    };
                    // Bounds only choose between several `impl`s: one that cannot be checked must not hide the only one.
                    let has_rivals = !header.predicates.is_empty()
                        && inherent_items(db, TyKey::of(ty), candidate.def.name(db)).len() > 1;
                    solver.unify(own, ty)
                        && fits(solver, &args)
                        && (!has_rivals || solver.probe(holds))
                }
            }
        });
        is_taken.then(|| {
            (candidate.def, args.into_iter().map(|arg| self.solver.shallow(arg)).collect())
        })
    }
}
