//! What holds by declaration and not by an `impl`: the bounds of the item around the code, and
//! those of a `dyn`, an `impl Trait` or an associated type.

use smallvec::SmallVec;

use super::{Predicate, Selection, Solver, TyKey, signature, supertraits};
use crate::base::Def;
use crate::ir::{Ty, TyKind, Tys};
use crate::lang::rust::names::type_member;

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
            if written.any(Ty::has_assoc) {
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

    /// `None` leaves the question to the `impl`s.
    pub(super) fn select_assumed(&mut self, ty: Ty, trait_: Def, args: &[Ty]) -> Option<Selection> {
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

    pub(super) fn fit_bound(&mut self, bound: Predicate, args: &[Ty]) -> bool {
        let others: SmallVec<[Ty; 2]> =
            bound.bound.args.iter().map(|&arg| self.normalize(arg)).collect();
        self.unify(bound.ty, args[0]) && self.unify_all(&others, &args[1..])
    }
}
