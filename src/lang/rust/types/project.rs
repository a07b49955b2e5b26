//! Associated types: what one stands for, and types with each of them replaced.

use super::{Predicate, Selection, Solver, map_children, signature, substitute};
use crate::base::{Def, Symbol};
use crate::ir::{Bound, Ty, TyKind, Tys};
use crate::lang::rust::names::type_member;

impl Solver<'_> {
    /// The associated type `name` of the implementation, or `None` while that cannot be told.
    pub(super) fn project(&mut self, predicate: Predicate, name: Symbol) -> Option<Ty> {
        let ask = |this: &mut Self| {
            this.step(|this| this.project_step(predicate, name)).unwrap_or(Some(Ty::UNKNOWN))
        };
        let trait_ref = Predicate { bound: Bound { assoc: None, ..predicate.bound }, ..predicate };
        let Some(closed) = self.closed(trait_ref) else { return ask(self) };
        let settle = |this: &Self, found: Option<Ty>| match found {
            Some(ty) => this.settled(ty).map(Some),
            None => Some(None),
        };
        self.remembered(|it| &mut it.projections, (closed, name), ask, settle)
    }

    fn project_step(&mut self, predicate: Predicate, name: Symbol) -> Option<Ty> {
        let trait_ = predicate.bound.trait_;
        let ty = self.shallow(predicate.ty);
        let args = predicate.trait_args();
        if ty == Ty::UNKNOWN || ty == Ty::NEVER {
            return Some(ty);
        }
        match self.select(trait_, &args) {
            Selection::Ambiguous => self.common_projection(trait_, &args, name),
            Selection::None => Some(Ty::UNKNOWN),
            Selection::Structural | Selection::Callable => self.builtin_assoc(ty, trait_, &args),
            Selection::Impl(def, own) => {
                self.require_bounds(signature(self.db, def), &own, self.depth);
                let alias = type_member(self.db, def, name)
                    .map_or(Ty::UNKNOWN, |alias| signature(self.db, alias).result);
                Some(self.normalize(substitute(alias, &own)))
            }
            Selection::Assumed => Some(self.project_assumed(ty, trait_, args, name)),
        }
    }

    /// What a bound such as `I: Iterator<Item = u8>` says, or else the associated type itself.
    fn project_assumed(&mut self, ty: Ty, trait_: Def, args: Tys, name: Symbol) -> Ty {
        let rigid = self.resolve(Ty::new(TyKind::Assoc(trait_, name, args)));
        for predicate in self.bounds_of(ty) {
            let Some((own, value)) = predicate.bound.assoc else { continue };
            let is_about_it = predicate.bound.trait_ == trait_ && own == name && value != rigid;
            if is_about_it && self.attempt(|this| this.fit_bound(predicate, &args)) {
                return self.normalize(value);
            }
        }
        rigid
    }

    /// What all the `impl`s that remain agree on. Those for `[T; 1]`, `[T; 2]` and so on cannot be
    /// told apart, and need not be.
    fn common_projection(&mut self, trait_: Def, args: &[Ty], name: Symbol) -> Option<Ty> {
        let args: Tys = args.iter().map(|&arg| self.resolve(arg)).collect();
        if args.iter().any(|arg| arg.has_infer() || arg.has_unknown())
            || self.may_be_hidden(trait_, &args)
        {
            return None;
        }
        let mut common = None;
        for source in self.fitting_impls(trait_, &args, false) {
            let own = self.probe(|this| {
                let Some(Selection::Impl(def, own)) = this.fit(source, &args) else { return None };
                let alias = signature(this.db, type_member(this.db, def, name)?).result;
                Some(this.resolve(substitute(alias, &own))).filter(|ty| !ty.has_infer())
            })?;
            if *common.get_or_insert(own) != own {
                return None;
            }
        }
        common.map(|ty| self.normalize(ty))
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
