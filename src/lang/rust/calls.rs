//! What value flow and the advice may know of Rust programs: types and members, but no syntax.

pub(crate) use super::items::{container, origin};
pub(crate) use super::link::naming::{leaves, place_type, revealed};
pub(crate) use super::types::{
    adt, contains, is_oversized, known, signature, substitute, substitute_all,
};

use super::items::{crate_root, item};
use super::link::declaration::declaration;
use super::names::value_member;
use super::report::member_crates;
use super::syntax::ItemKind;
use super::types::{ImplSource, Selection, Solver, trait_impls};
use crate::base::{CrateOrigin, Db, Def, DefKind, sym};
use crate::ir::{Ty, TyKind, Tys};

/// The function with a body, outside the models, that a call in `caller` runs, if that can be told.
pub(crate) fn call_target(db: &dyn Db, caller: Def, function: Def, args: Tys) -> Option<Def> {
    let target = match trait_of(db, function) {
        Some(trait_) => {
            match Solver::new(db, caller)
                .select(trait_, args.get(..signature(db, function).inherited as usize)?)
            {
                Selection::Impl(owner, _) => {
                    value_member(db, owner, function.name(db)).unwrap_or(function)
                }
                _ => return None,
            }
        }
        None => function,
    };
    (has_body(db, target) && origin(db, target) != CrateOrigin::Model).then_some(target)
}

/// The function, with its type arguments, that a call in `caller` runs, if that can be told.
pub(crate) fn resolve_call(
    db: &dyn Db,
    caller: Def,
    function: Def,
    args: Tys,
) -> Option<(Def, Tys)> {
    let Some(trait_) = trait_of(db, function) else { return Some((function, args)) };
    let (trait_args, own) = args.split_at_checked(signature(db, function).inherited as usize)?;
    // The unknown type fits every `impl`.
    trait_args.first().filter(|&&ty| ty != Ty::UNKNOWN)?;
    let mut solver = Solver::new(db, caller);
    match solver.select(trait_, trait_args) {
        Selection::Impl(owner, inherited) => {
            Some(match value_member(db, owner, function.name(db)) {
                Some(member) => {
                    let inherited = inherited.iter().map(|&ty| solver.finish(ty));
                    (member, inherited.chain(own.iter().copied()).collect())
                }
                None => (function, args),
            })
        }
        Selection::Structural => Some((function, args)),
        _ => None,
    }
}

/// Whether the function's own body is analysed, and not a model or an assumption in its place.
pub(crate) fn is_read(db: &dyn Db, function: Def) -> bool {
    has_body(db, function)
        && origin(db, function) != CrateOrigin::Model
        && declaration(db, function).is_none()
}

/// Whether a model says that the function sends or receives.
pub(crate) fn uses_channel(db: &dyn Db, function: Def) -> bool {
    declaration(db, function).is_some_and(|declared| declared.channel != 0)
}

/// What a function's bounds let it do with the closures that it is given.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Callbacks {
    None,
    Some,
    /// It may pass a closure what that has returned, as `fold` does.
    Folding,
}

pub(crate) fn callbacks(db: &dyn Db, function: Def) -> Callbacks {
    let bounds = || signature(db, function).predicates.iter().map(|it| it.bound);
    let mut closures = bounds().filter(|bound| known(db).is_fn_trait(bound.trait_)).peekable();
    if closures.peek().is_none() {
        return Callbacks::None;
    }
    let is_returned = |&ty: &Ty| bounds().any(|bound| bound.assoc == Some((sym::Output, ty)));
    let folds = closures.any(|bound| match bound.args.first().map(|params| params.kind()) {
        Some(TyKind::Tuple(params)) => params.first().is_some_and(is_returned),
        _ => false,
    });
    if folds { Callbacks::Folding } else { Callbacks::Some }
}

/// What the workspace's `impl`s give for a method of a trait that is no model's.
pub(crate) fn implementations(db: &dyn Db, method: Def) -> Vec<Def> {
    let Some(trait_) = trait_of(db, method).filter(|&it| origin(db, it) != CrateOrigin::Model)
    else {
        return Vec::new();
    };
    let roots = member_crates(db).iter().map(|&krate| crate_root(db, krate));
    let sources = roots.flat_map(|root| trait_impls(db, root, trait_).values().flatten());
    let member = |source: &ImplSource| match *source {
        ImplSource::Written(owner) => {
            Some(value_member(db, owner, method.name(db)).unwrap_or(method))
        }
        ImplSource::Derived(_) => None,
    };
    sources.filter_map(member).collect()
}

/// The trait's method that a function is, or implements.
pub(crate) fn implemented_method(db: &dyn Db, function: Def) -> Option<Def> {
    if trait_of(db, function).is_some() {
        return Some(function);
    }
    let owner = container(db, function).filter(|owner| owner.kind(db) == DefKind::Impl)?;
    value_member(db, signature(db, owner).trait_?, function.name(db))
}

/// The trait that declares a function.
pub(crate) fn trait_of(db: &dyn Db, function: Def) -> Option<Def> {
    container(db, function).filter(|owner| owner.kind(db) == DefKind::Trait)
}

/// Whether a trait declares the function, which fixes its signature.
pub(crate) fn is_trait_method(db: &dyn Db, function: Def) -> bool {
    container(db, function).is_some_and(|owner| super::is_of_trait(db, owner))
}

/// Whether a trait makes the function take a `&mut`.
pub(crate) fn is_write_dictated(db: &dyn Db, function: Def) -> bool {
    let mut is_lent = |ty: Ty| matches!(ty.kind(), TyKind::Ref(crate::ir::Mutability::Mutable, _));
    is_trait_method(db, function)
        && signature(db, function).params.iter().any(|&param| contains(param, &mut is_lent))
}

pub(crate) fn is_public(db: &dyn Db, def: Def) -> bool {
    item(db, def).visibility == super::syntax::Visibility::Public
}

pub(crate) fn has_body(db: &dyn Db, def: Def) -> bool {
    item(db, def).has_body
}

/// A `static mut`, or a static of an `extern` block.
pub(crate) fn is_mutable_static(db: &dyn Db, def: Def) -> bool {
    item(db, def).kind == ItemKind::Static { mutable: true }
        || (!has_body(db, def) && origin(db, def) != CrateOrigin::Model)
}

/// A short name for a type as seen in `owner`, without its arguments.
pub(crate) fn type_name(db: &dyn Db, owner: Def, ty: Ty) -> String {
    match ty.kind() {
        TyKind::Adt(def, _) | TyKind::Function(def, _) => def.name(db).to_string(),
        TyKind::Ref(_, inner) => type_name(db, owner, inner),
        TyKind::Param(index) => signature(db, owner)
            .generics
            .get(index as usize)
            .map_or("_", |name| name.as_str().trim())
            .to_owned(),
        TyKind::Assoc(_, name, args) => {
            format!(
                "{}::{name}",
                type_name(db, owner, args.first().copied().unwrap_or(Ty::UNKNOWN))
            )
        }
        TyKind::Dyn(bounds) => {
            format!("dyn {}", bounds.first().map_or("_", |bound| bound.trait_.name(db).as_str()))
        }
        TyKind::Opaque(function, ..) => format!("{}()", function.name(db)),
        TyKind::Int(int) => format!("{int:?}").to_lowercase(),
        TyKind::Float(float) => format!("{float:?}").to_lowercase(),
        TyKind::Bool => "bool".to_owned(),
        TyKind::Char => "char".to_owned(),
        TyKind::Str => "str".to_owned(),
        TyKind::Array(_) | TyKind::Slice(_) => "slice".to_owned(),
        TyKind::Tuple(_) => "tuple".to_owned(),
        TyKind::Ptr(..) => "pointer".to_owned(),
        TyKind::FnPtr(_) => "fn".to_owned(),
        TyKind::Closure(..) => "closure".to_owned(),
        TyKind::Unknown | TyKind::Never | TyKind::Named(_) | TyKind::Infer(_) => "_".to_owned(),
    }
}

pub(crate) fn is_async(db: &dyn Db, function: Def) -> bool {
    super::types::signature(db, function).is_async
}
