//! What runs behind a call or a drop, once the types are known.

use super::names::value_member;
use super::types::{Selection, Solver, signature};
use crate::base::{Db, Def, DefKind};
use crate::ir::{Ty, TyKind, Tys};

/// The function with a body that a call in `caller` runs, if that can be told.
pub(crate) fn call_target(db: &dyn Db, caller: Def, function: Def, args: Tys) -> Option<Def> {
    let target = match super::items::container(db, function).filter(|owner| owner.kind(db) == DefKind::Trait) {
        Some(trait_) => {
            match Solver::new(db, caller).select(trait_, args.get(..signature(db, function).inherited as usize)?) {
                Selection::Impl(owner, _) => value_member(db, owner, function.name(db)).unwrap_or(function),
                _ => return None,
            }
        }
        None => function,
    };
    (super::items::item(db, target).has_body && super::items::origin(db, target) != crate::base::CrateOrigin::Model)
        .then_some(target)
}

/// A short name for a type as seen in `owner`, without its arguments.
pub(crate) fn type_name(db: &dyn Db, owner: Def, ty: Ty) -> String {
    match ty.kind() {
        TyKind::Adt(def, _) | TyKind::Function(def, _) => def.name(db).to_string(),
        TyKind::Ref(_, inner) => type_name(db, owner, inner),
        TyKind::Param(index) => {
            signature(db, owner).generics.get(index as usize).map_or("_", |name| name.as_str().trim()).to_owned()
        }
        TyKind::Assoc(_, name, args) => {
            format!("{}::{name}", type_name(db, owner, args.first().copied().unwrap_or(Ty::UNKNOWN)))
        }
        TyKind::Dyn(bounds) => format!("dyn {}", bounds.first().map_or("_", |bound| bound.trait_.name(db).as_str())),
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
