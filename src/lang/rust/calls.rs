//! What value flow and the advice may know of Rust programs: types and members, but no syntax.

pub(crate) use super::items::{container, origin};
pub(crate) use super::types::{adt, contains, known, signature, substitute, substitute_all};

use super::items::item;
use super::names::value_member;
use super::syntax::ItemKind;
use super::types::{Selection, Solver};
use crate::base::{CrateOrigin, Db, Def, DefKind, Symbol};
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

pub(crate) fn has_attribute(db: &dyn Db, def: Def, name: Symbol) -> bool {
    item(db, def).attrs.has(name)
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
