//! The types of items, and the traits that types implement.
//!
//! - A [`Predicate`] says `ty: Trait<..>`, or what one of the trait's associated types is.
//! - *Selection* finds what makes a predicate hold: an `impl`, a bound in scope, or the language.
//! - *Projection* gives an associated type, and *normalising* replaces each one inside a type.
//! - A *goal* is a predicate that waits for inference to know more, and may then decide a variable.
//! - A *probe* asks a question and forgets what that decided.
//!
//! To type `for x in items` with `items: &Vec<?0>`, inference normalises `<&Vec<?0> as
//! IntoIterator>::Item`. The candidates are the `impl`s filed under `&` and those for any type. Two
//! headers fit, `&Vec<T>` and `I`, but a probe shows that `I: Iterator` fails. The first is
//! selected with `T = ?0`, and projects to `&?0`. Were `items` only `?1`, selection would be
//! ambiguous, and `x` would get a variable and a goal.
//!
//! The code is taken to compile, so a sole candidate is selected without a look at its bounds.
//! Lifetimes and const generics are left out. An answer that depends on a constant, or on anything
//! else that is not checked, is a *guess*, which method lookup takes only if it has no rival.

mod answers;
mod bounds;
mod builtin;
mod candidates;
mod derived;
mod fields;
mod goals;
mod header;
mod impls;
mod lengths;
mod lower;
mod project;
mod select;
mod shapes;
mod std_items;
mod table;

pub(crate) use derived::derives;
pub(crate) use fields::adt;
pub(crate) use header::{Signature, declaring_trait, signature, supertraits};
pub(crate) use impls::{
    ImplSource, TyKey, has_impl, homes, index_impls, inherent_items, trait_impls, written_impls,
};
pub(crate) use lengths::{ConstantReader, Lengths, integer_constant, written_lengths};
pub(super) use lower::{ImplTrait, PathSegments, TyLowering};
pub(crate) use select::Selection;
pub(crate) use shapes::{dropped_type_arguments, has_lifetime, lends_mutably, shape};
pub(crate) use std_items::{Known, known};
pub(crate) use table::Solver;
pub(super) use table::VarKind;

use crate::base::{Def, limits};
use crate::ir::{Bound, Ty, TyKind, Tys};

/// `ty: bound`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Predicate {
    pub(crate) ty: Ty,
    pub(crate) bound: Bound,
}

impl Predicate {
    /// The implementing type, then the trait's other arguments.
    pub(crate) fn trait_args(self) -> Tys {
        std::iter::once(self.ty).chain(self.bound.args.iter().copied()).collect()
    }

    pub(crate) fn new(trait_: Def, trait_args: &[Ty]) -> Predicate {
        let (&ty, args) = trait_args.split_first().unwrap_or((&Ty::UNKNOWN, &[]));
        Predicate { ty, bound: Bound { trait_, args: Tys::new(args), assoc: None } }
    }

    pub(crate) fn map(self, mut change: impl FnMut(Ty) -> Ty) -> Predicate {
        Predicate { ty: change(self.ty), bound: map_bound(self.bound, change) }
    }

    /// Whether one of its types passes the test.
    pub(crate) fn any(self, test: impl FnMut(Ty) -> bool) -> bool {
        let others = self.bound.args.iter().copied().chain(self.bound.assoc.map(|(_, ty)| ty));
        std::iter::once(self.ty).chain(others).any(test)
    }

    pub(crate) fn substitute(self, args: &[Ty]) -> Predicate {
        self.map(|ty| substitute(ty, args))
    }
}

/// Stands for `_` and for type arguments that are left out, until inference gives each a variable.
pub(super) fn hole() -> Ty {
    Ty::new(TyKind::Infer(u32::MAX))
}

/// Replaces each type parameter with its argument.
pub(crate) fn substitute(ty: Ty, args: &[Ty]) -> Ty {
    if !ty.has_param() {
        return ty;
    }
    match ty.kind() {
        TyKind::Param(index) => args.get(index as usize).copied().unwrap_or(Ty::UNKNOWN),
        _ => map_children(ty, |child| substitute(child, args)),
    }
}

pub(crate) fn substitute_all(types: Tys, args: &[Ty]) -> Tys {
    if types.iter().any(|ty| ty.has_param()) {
        types.iter().map(|&ty| substitute(ty, args)).collect()
    } else {
        types
    }
}

pub(crate) fn map_children(ty: Ty, mut change: impl FnMut(Ty) -> Ty) -> Ty {
    crate::base::grow_stack(|| {
        let kind = ty.kind();
        let mut all = |list: Tys| list.iter().map(|&item| change(item)).collect();
        let changed = match kind {
            TyKind::Tuple(list) => TyKind::Tuple(all(list)),
            TyKind::Adt(def, list) => TyKind::Adt(def, all(list)),
            TyKind::Function(def, list) => TyKind::Function(def, all(list)),
            TyKind::FnPtr(list) => TyKind::FnPtr(all(list)),
            TyKind::Closure(def, body, list) => TyKind::Closure(def, body, all(list)),
            TyKind::Opaque(def, index, list) => TyKind::Opaque(def, index, all(list)),
            TyKind::Assoc(def, name, list) => TyKind::Assoc(def, name, all(list)),
            TyKind::Array(inner) => TyKind::Array(change(inner)),
            TyKind::Slice(inner) => TyKind::Slice(change(inner)),
            TyKind::Ref(mutability, inner) => TyKind::Ref(mutability, change(inner)),
            TyKind::Ptr(mutability, inner) => TyKind::Ptr(mutability, change(inner)),
            TyKind::Dyn(bounds) => {
                TyKind::Dyn(bounds.iter().map(|&bound| map_bound(bound, &mut change)).collect())
            }
            _ => kind,
        };
        if changed == kind { ty } else { Ty::new(changed) }
    })
}

fn map_bound(bound: Bound, mut change: impl FnMut(Ty) -> Ty) -> Bound {
    let args = bound.args.iter().map(|&arg| change(arg)).collect();
    Bound { trait_: bound.trait_, args, assoc: bound.assoc.map(|(name, ty)| (name, change(ty))) }
}

/// Whether `ty` or a type inside it passes the test.
pub(crate) fn contains(ty: Ty, test: &mut impl FnMut(Ty) -> bool) -> bool {
    let mut found = test(ty);
    ty.kind()
        .for_each_child(|child| found = found || crate::base::grow_stack(|| contains(child, test)));
    found
}

/// Types can double at each step of a program, and every walk over one would then take for ever.
pub(crate) fn is_oversized(ty: Ty, limit: usize) -> bool {
    let mut size = 0;
    contains(ty, &mut |_| {
        size += 1;
        size > limit
    })
}

fn bounded(ty: Ty) -> Ty {
    if is_oversized(ty, limits::TYPE_SIZE) { Ty::UNKNOWN } else { ty }
}

/// The type parameters `0..count` themselves.
pub(crate) fn identity_args(count: usize) -> Tys {
    (0..count as u32).map(|index| Ty::new(TyKind::Param(index))).collect()
}
