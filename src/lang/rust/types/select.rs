//! Picks the implementation of a trait for a type, and with it the trait's associated types.

use smallvec::SmallVec;

use super::*;
use crate::base::{CrateOrigin, Symbol, sym};
use crate::lang::rust::items::origin;
use crate::lang::rust::names::{map_root, type_member};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Selection {
    /// With the `impl`'s type arguments.
    Impl(Def, Tys),
    /// By a derive, or by the language itself: it does no more than the same for each part of the type.
    Structural,
    /// A closure, function or function pointer is called, or an `async` block awaited.
    Callable,
    /// By a bound: the type is a parameter, a `dyn`, an `impl Trait` or an associated type of one of those.
    Assumed,
    /// Too little is known to tell.
    Ambiguous,
    None,
}

pub(super) const QUESTION_DEPTH: u32 = 48;
pub(super) const QUESTION_STEPS: u32 = 5_000;

impl Solver<'_> {
    pub(super) fn assume(&mut self, predicates: &[Predicate]) {
        for &predicate in predicates {
            let implied = self.implied(predicate);
            for predicate in implied {
                if !self.assumed.contains(&predicate) {
                    self.assumed.push(predicate);
                }
            }
        }
        for index in 0..self.assumed.len() {
            let written = self.assumed[index];
            let mut has_assoc = false;
            written.map(|ty| (has_assoc |= ty.has_assoc(), ty).1);
            if has_assoc {
                self.assumed[index] = written.map(|ty| {
                    Some(self.simplify(ty)).filter(|simple| !simple.has_unknown()).unwrap_or(ty)
                });
            }
        }
    }

    /// The predicate, and those of its trait's supertraits.
    pub(crate) fn implied(&self, predicate: Predicate) -> SmallVec<[Predicate; 4]> {
        let inherited = if predicate.bound.assoc.is_some() {
            &[]
        } else {
            supertraits(self.db, predicate.bound.trait_)
        };
        let args = if inherited.is_empty() { Tys::EMPTY } else { predicate.trait_args() };
        std::iter::once(predicate)
            .chain(inherited.iter().map(|inherited| inherited.substitute(&args)))
            .collect()
    }

    /// What is known about a type by declaration and not by an `impl`.
    pub(crate) fn bounds_of(&self, ty: Ty) -> SmallVec<[Predicate; 4]> {
        let key = TyKey::of(ty);
        let is_about = |predicate: &&Predicate| {
            predicate.ty == ty
                || (key != TyKey::Any && TyKey::of(predicate.ty) == key)
                || ty.has_infer()
        };
        let mut found: SmallVec<[Predicate; 4]> =
            self.assumed.iter().filter(is_about).copied().collect();
        let declared: SmallVec<[Predicate; 4]> = match ty.kind() {
            TyKind::Dyn(bounds) => bounds.iter().map(|&bound| Predicate { ty, bound }).collect(),
            TyKind::Opaque(function, index, args) => {
                let bounds = signature(self.db, function)
                    .opaques
                    .get(index as usize)
                    .into_iter()
                    .flat_map(|bounds| bounds.iter());
                bounds
                    .map(|&bound| Predicate {
                        ty,
                        bound: Predicate { ty: Ty::UNIT, bound }.substitute(&args).bound,
                    })
                    .collect()
            }
            TyKind::Assoc(trait_, name, args) => {
                let declared = type_member(self.db, trait_, name)
                    .into_iter()
                    .flat_map(|alias| signature(self.db, alias).predicates.iter());
                let is_own = |predicate: &&Predicate| matches!(predicate.ty.kind(), TyKind::Assoc(_, own, _) if own == name);
                declared
                    .filter(is_own)
                    .map(|predicate| Predicate { ty, ..predicate.substitute(&args) })
                    .collect()
            }
            _ => return found,
        };
        found.extend(declared.into_iter().flat_map(|predicate| self.implied(predicate)));
        found
    }

    /// Runs one step of a question. Gives `None` past the limits, which only endless impls reach.
    fn step<R>(&mut self, work: impl FnOnce(&mut Self) -> R) -> Option<R> {
        if self.depth == 0 {
            self.fuel = QUESTION_STEPS;
        }
        if self.fuel == 0 || self.depth >= QUESTION_DEPTH {
            self.has_guessed = true;
            return None;
        }
        self.fuel -= 1;
        self.depth += 1;
        let result = crate::base::grow_stack(|| work(self));
        self.depth -= 1;
        Some(result)
    }

    /// If exactly one implementation fits `args`, which start with the implementing type, decides
    /// their variables by it. The bounds of that implementation are not checked.
    pub(crate) fn select(&mut self, trait_: Def, args: &[Ty]) -> Selection {
        self.step(|this| this.select_step(trait_, args)).unwrap_or(Selection::Ambiguous)
    }

    fn select_step(&mut self, trait_: Def, args: &[Ty]) -> Selection {
        let Some(ty) = args.first().map(|&ty| self.shallow(ty)) else { return Selection::None };
        if self.known.is_marker(trait_) {
            return Selection::Structural;
        }
        if ty == Ty::UNKNOWN || self.var_kind(ty) == Some(VarKind::General) {
            self.has_guessed |= ty == Ty::UNKNOWN;
            return Selection::Ambiguous;
        }
        if let Some(selection) = self.select_assumed(ty, trait_, args) {
            return selection;
        }
        let builtin = self.select_builtin(ty, trait_, args);
        if !matches!(builtin, Selection::None) {
            return builtin;
        }
        let mut candidates = self.candidates(ty, trait_, args);
        let may_be_hidden = self.may_be_hidden(trait_, args);
        if may_be_hidden && !candidates.is_empty() && args.iter().any(|&arg| self.is_open(arg)) {
            self.has_guessed = true;
            return Selection::Ambiguous;
        }
        if candidates.len() > 1 || may_be_hidden {
            candidates.retain(|source| self.probe(|this| this.fit(*source, args).is_some()));
        }
        // Code that compiles has an `impl`, so the last one standing needs no check. Those for any type
        // come last and go first: theirs are the bounds that tell types apart.
        for index in (0..candidates.len()).rev() {
            let source = candidates[index];
            let holds = |this: &mut Self| {
                this.fit(source, args).is_some_and(|fit| this.bounds_may_hold(fit))
            };
            if (candidates.len() > 1 || may_be_hidden) && !self.probe(holds) {
                candidates.remove(index);
            }
        }
        if candidates.len() > 1
            && !args
                .iter()
                .any(|&arg| self.resolve(arg).has_unknown() || self.resolve(arg).has_infer())
        {
            // What remains differs only in what is not tracked, such as an array's length, or cannot be seen.
            let db = self.db;
            let is_seen = |source: &mut ImplSource| match *source {
                ImplSource::Written(def) => {
                    !signature(db, def).params.iter().any(|param| param.has_unknown())
                }
                ImplSource::Derived(_) => true,
            };
            candidates.retain(is_seen);
            if candidates
                .iter()
                .all(|source| matches!(source, ImplSource::Written(def) if map_root(db, *def) == self.known.root))
            {
                candidates.truncate(1);
            }
        }
        match candidates[..] {
            [] if may_be_hidden => {
                self.has_guessed = true;
                Selection::Ambiguous
            }
            [] => Selection::None,
            [only] => {
                let snapshot = self.snapshot();
                self.fit(only, args).unwrap_or_else(|| {
                    self.roll_back(snapshot);
                    Selection::None
                })
            }
            _ => Selection::Ambiguous,
        }
    }

    /// Whether a macro whose code cannot be seen may have implemented the trait for these types.
    fn may_be_hidden(&self, trait_: Def, args: &[Ty]) -> bool {
        let db = self.db;
        args.iter().enumerate().any(|(index, &arg)| {
            let TyKind::Adt(def, _) = self.shallow(arg).kind() else { return false };
            let derived = derives(db, def);
            // For another type, as in `impl From<Wrapper> for u32`, only conversions are usual.
            (derived.hidden_by.is_some() && (index == 0 || self.known.name(trait_) == sym::From))
                || (index == 0 && derived.unmodelled.contains(&trait_.name(db)))
        })
    }

    fn select_assumed(&mut self, ty: Ty, trait_: Def, args: &[Ty]) -> Option<Selection> {
        if self.assumed.is_empty()
            && !matches!(ty.kind(), TyKind::Dyn(_) | TyKind::Opaque(..) | TyKind::Assoc(..))
        {
            return None;
        }
        let mut bounds = self.bounds_of(ty);
        bounds.retain(|bound| {
            bound.bound.trait_ == trait_
                && bound.bound.assoc.is_none()
                && self.probe(|this| this.fit_bound(*bound, args))
        });
        let &first = bounds.first()?;
        if bounds.iter().any(|bound| *bound != first)
            && args.iter().any(|&arg| self.resolve(arg).has_infer())
        {
            return Some(Selection::Ambiguous);
        }
        // As in the compiler, a bound without type parameters decides nothing that an `impl` could.
        let is_rigid = matches!(
            ty.kind(),
            TyKind::Param(_) | TyKind::Assoc(..) | TyKind::Dyn(_) | TyKind::Opaque(..)
        );
        if !is_rigid
            && !first.trait_args().iter().any(|arg| arg.has_param())
            && args.iter().any(|&arg| self.resolve(arg).has_infer())
        {
            return Some(Selection::Ambiguous);
        }
        self.fit_bound(first, args);
        Some(Selection::Assumed)
    }

    fn fit_bound(&mut self, bound: Predicate, args: &[Ty]) -> bool {
        let others: SmallVec<[Ty; 2]> =
            bound.bound.args.iter().map(|&arg| self.normalize(arg)).collect();
        self.unify(bound.ty, args[0]) && self.unify_all(&others, &args[1..])
    }

    fn bounds_may_hold(&mut self, selection: Selection) -> bool {
        match selection {
            Selection::Impl(def, args) => self.impl_bounds_may_hold(def, &args),
            _ => true,
        }
    }

    /// A derive asks the trait of each type argument, and a tuple or an array of its items.
    fn parts_may_hold(&mut self, trait_: Def, ty: Ty) -> bool {
        let parts: SmallVec<[Ty; 4]> = match self.shallow(ty).kind() {
            TyKind::Array(item) | TyKind::Slice(item) => [item].into_iter().collect(),
            TyKind::Adt(_, Tys::EMPTY) => return true,
            // A model's derive stands for an `impl` that asks only what its fields need.
            TyKind::Adt(def, args) if origin(self.db, def) == CrateOrigin::Model => {
                adt(self.db, def).fields().map(|field| substitute(field.ty, &args)).collect()
            }
            TyKind::Tuple(parts) | TyKind::Adt(_, parts) => parts.as_slice().into(),
            _ => return true,
        };
        let count = signature(self.db, trait_).generics.len();
        self.known.is_marker(trait_)
            || parts.into_iter().all(|part| {
                let part = self.normalize(part);
                self.may_hold(Predicate::new(trait_, &[part, part][..count.clamp(1, 2)]))
            })
    }

    /// False only if a bound of the `impl` certainly fails. Ask it inside a probe.
    pub(crate) fn impl_bounds_may_hold(&mut self, def: Def, args: &[Ty]) -> bool {
        let header = signature(self.db, def);
        if origin(self.db, def) != CrateOrigin::Model {
            let mut marked = (0..64).zip(args).filter(|(at, _)| header.auto_bounded >> at & 1 == 1);
            let is_checked = marked.all(|(_, &arg)| self.is_plain_data(arg, &mut 64));
            self.has_guessed |= header.is_inexact || !is_checked;
        }
        header.predicates.iter().all(|predicate| {
            let predicate = predicate.substitute(args);
            self.known_result(predicate).is_some() || {
                let predicate = predicate.map(|ty| self.normalize(ty));
                self.may_hold(predicate)
            }
        })
    }

    /// For an `Fn` bound on a closure or function whose parameters are known, its result. Checking those parameters
    /// again for each adaptor around the one that holds it would take exponential time.
    pub(super) fn known_result(&mut self, predicate: Predicate) -> Option<Ty> {
        let ty = self.shallow(predicate.ty);
        if !matches!(ty.kind(), TyKind::Closure(..) | TyKind::Function(..))
            || !self.known.is_fn_trait(predicate.bound.trait_)
        {
            return None;
        }
        let (&result, params) = self.call_signature(ty)?.as_slice().split_last()?;
        if params.iter().any(|&param| self.is_open(param)) {
            return None;
        }
        // Without associated types the check is cheap, and may be what decides the bound's variables.
        let wanted = *predicate.bound.args.first()?;
        let given = Ty::new(TyKind::Tuple(Tys::new(params)));
        (wanted.has_assoc() || self.unify(wanted, given)).then_some(result)
    }

    /// False only if the predicate certainly fails. It may decide variables, so ask it inside a probe.
    pub(crate) fn may_hold(&mut self, predicate: Predicate) -> bool {
        let check = |this: &mut Self| match predicate.bound.assoc {
            Some((name, wanted)) => {
                this.project(predicate, name).is_none_or(|found| this.unify(found, wanted))
            }
            None => match this.select(predicate.bound.trait_, &predicate.trait_args()) {
                Selection::None => false,
                Selection::Structural => this.parts_may_hold(predicate.bound.trait_, predicate.ty),
                selection => this.bounds_may_hold(selection),
            },
        };
        self.step(check).unwrap_or(true)
    }

    pub(crate) fn implements(&mut self, ty: Ty, trait_: Symbol) -> bool {
        let predicate = Predicate::new(self.known.get(trait_), &[ty]);
        self.probe(|this| this.may_hold(predicate))
    }

    /// The associated type `name` of the implementation, or `None` while that cannot be told.
    pub(super) fn project(&mut self, predicate: Predicate, name: Symbol) -> Option<Ty> {
        self.step(|this| this.project_step(predicate, name)).unwrap_or(Some(Ty::UNKNOWN))
    }

    fn project_step(&mut self, predicate: Predicate, name: Symbol) -> Option<Ty> {
        let (trait_, ty, args) =
            (predicate.bound.trait_, self.shallow(predicate.ty), predicate.trait_args());
        if ty == Ty::UNKNOWN || ty == Ty::NEVER {
            return Some(ty);
        }
        match self.select(trait_, &args) {
            Selection::Ambiguous => None,
            Selection::None => Some(Ty::UNKNOWN),
            Selection::Structural | Selection::Callable => self.builtin_assoc(ty, trait_, &args),
            Selection::Impl(def, own) => {
                self.require_bounds(signature(self.db, def), &own, self.depth);
                let alias = type_member(self.db, def, name)
                    .map_or(Ty::UNKNOWN, |alias| signature(self.db, alias).result);
                Some(self.normalize(substitute(alias, &own)))
            }
            Selection::Assumed => {
                let rigid = self.resolve(Ty::new(TyKind::Assoc(trait_, name, args)));
                let mut equalities = self.bounds_of(ty).into_iter().filter_map(|bound| {
                    bound
                        .bound
                        .assoc
                        .filter(|&(own, value)| {
                            own == name && bound.bound.trait_ == trait_ && value != rigid
                        })
                        .map(|(_, value)| (bound, value))
                });
                let equal = equalities
                    .find(|(bound, _)| self.attempt(|this| this.fit_bound(*bound, &args)));
                Some(equal.map_or(rigid, |(_, value)| self.normalize(value)))
            }
        }
    }

    /// Replaces each associated type with what it stands for, or with a variable and a goal.
    pub(crate) fn normalize(&mut self, ty: Ty) -> Ty {
        if !ty.has_assoc() {
            return ty;
        }
        let ty = map_children(ty, |child| self.normalize(child));
        let TyKind::Assoc(trait_, name, args) = ty.kind() else { return ty };
        let predicate = Predicate::new(trait_, &args);
        self.project(predicate, name).unwrap_or_else(|| {
            let pending = self.fresh();
            self.require(Predicate {
                bound: Bound { assoc: Some((name, pending)), ..predicate.bound },
                ..predicate
            });
            pending
        })
    }

    /// `<args[0] as Trait<args[1..]>>::name`, for a trait of std.
    pub(crate) fn assoc(&mut self, trait_: Symbol, name: Symbol, args: &[Ty]) -> Ty {
        self.normalize(Ty::new(TyKind::Assoc(self.known.get(trait_), name, Tys::new(args))))
    }

    /// Normalises a type that has no variables, and leaves none.
    pub(crate) fn simplify(&mut self, ty: Ty) -> Ty {
        if !ty.has_assoc() {
            return ty;
        }
        let outer_goals = std::mem::take(&mut self.goals);
        let simple = self.probe(|this| {
            let normal = this.normalize(ty);
            this.solve_goals();
            this.finish(normal)
        });
        self.goals = outer_goals;
        simple
    }
}
