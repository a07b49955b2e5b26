//! What holds by declaration and not by an `impl`: the bounds of the item around the code, and
//! those of a `dyn`, an `impl Trait` or an associated type.

use smallvec::SmallVec;

use super::answers::Answers;
use super::{Predicate, Selection, Solver, TyKey, map_bound, signature, substitute, supertraits};
use crate::base::Def;
use crate::ir::{Ty, TyKind, Tys};
use crate::lang::rust::names::type_member;

impl Solver<'_> {
    /// Takes the predicates, and all that they imply, to hold from now on.
    pub(super) fn assume(&mut self, predicates: &[Predicate]) {
        for &written in predicates {
            for predicate in self.implied(written) {
                if !self.assumed.contains(&predicate) {
                    self.assumed.push(predicate);
                }
            }
        }
        // Questions come in normal form, and one bound may say what another's `T::Item` is.
        for index in 0..self.assumed.len() {
            let written = self.assumed[index];
            if written.any(Ty::has_assoc) {
                self.assumed[index] = written.map(|ty| {
                    let simple = self.simplify(ty);
                    if simple.has_unknown() { ty } else { simple }
                });
                // They were given under the bound as written.
                self.answers = Answers::default();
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
                let declared = signature(self.db, function).opaques.get(index as usize);
                let instantiate = |&bound| map_bound(bound, |part| substitute(part, &args));
                let bounds = declared.into_iter().flat_map(|bounds| bounds.iter()).map(instantiate);
                bounds.map(|bound| Predicate { ty, bound }).collect()
            }
            TyKind::Assoc(trait_, name, args) => {
                let alias = type_member(self.db, trait_, name);
                let declared =
                    alias.iter().flat_map(|&it| signature(self.db, it).predicates.iter());
                // The declaration also inherits the bounds of its trait.
                let is_own = |ty: Ty| matches!(ty.kind(), TyKind::Assoc(_, own, _) if own == name);
                let own = declared.filter(|predicate| is_own(predicate.ty));
                own.map(|predicate| Predicate { ty, ..predicate.substitute(&args) }).collect()
            }
            _ => return found,
        };
        found.extend(declared.into_iter().flat_map(|predicate| self.implied(predicate)));
        found
    }

    /// `None` leaves the question to the `impl`s.
    pub(super) fn select_assumed(&mut self, ty: Ty, trait_: Def, args: &[Ty]) -> Option<Selection> {
        let has_own_bounds =
            matches!(ty.kind(), TyKind::Dyn(_) | TyKind::Opaque(..) | TyKind::Assoc(..));
        if self.assumed.is_empty() && !has_own_bounds {
            return None;
        }
        let mut bounds = self.bounds_of(ty);
        bounds.retain(|bound| {
            bound.bound.trait_ == trait_
                && bound.bound.assoc.is_none()
                && self.probe(|this| this.fit_bound(*bound, args))
        });
        let &first = bounds.first()?;
        let has_rival = bounds.iter().any(|bound| *bound != first);
        // As in the compiler, a bound without type parameters decides nothing that an `impl` could.
        let is_global = !has_own_bounds && !first.trait_args().iter().any(|arg| arg.has_param());
        if (has_rival || is_global) && args.iter().any(|&arg| self.has_undecided(arg)) {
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
