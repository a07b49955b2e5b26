//! Which values own heap memory, so that dropping one may free it.

use rustc_hash::FxHashSet;

use crate::base::{Db, Def, grow_stack, sym};
use crate::ir::{Ty, TyKind};
use crate::lang::rust::link::layout::has_model_attribute;
use crate::lang::rust::link::opaque;
use crate::lang::rust::types::{Solver, adt, substitute};

/// A type that holds itself by value is an error, and may have ever larger arguments.
const MAX_TYPES: usize = 2_000;

/// The first struct in a value of this type that has heap memory of its own.
///
/// A type parameter is charged to whoever supplies it, and a closure's captures to its drop.
pub(super) fn heap_owner(db: &dyn Db, home: Def, ty: Ty) -> Option<Def> {
    if ty.is_trivially_copy() || matches!(ty.kind(), TyKind::Ref(..) | TyKind::Param(_)) {
        return None;
    }
    let needs_bounds = ty.has_param() || ty.has_opaque();
    find_heap_owner(db, if needs_bounds { home } else { super::known(db).root }, ty)
}

/// Whether making or growing a value of this struct is as likely to allocate as dropping it is to free.
pub(super) fn is_container(db: &dyn Db, def: Def) -> bool {
    has_model_attribute(db, def, sym::heap) || has_model_attribute(db, def, sym::shared)
}

#[salsa::tracked(returns(copy))]
fn find_heap_owner(db: &dyn Db, home: Def, ty: Ty) -> Option<Def> {
    search(&mut Solver::new(db, home), ty, &mut FxHashSet::default())
}

fn search(solver: &mut Solver<'_>, ty: Ty, seen: &mut FxHashSet<Ty>) -> Option<Def> {
    let db = solver.db;
    if ty.is_trivially_copy() || seen.len() > MAX_TYPES || !seen.insert(ty) {
        return None;
    }
    grow_stack(|| match ty.kind() {
        TyKind::Array(item) | TyKind::Slice(item) => search(solver, item, seen),
        TyKind::Tuple(items) => items.iter().find_map(|&item| search(solver, item, seen)),
        TyKind::Assoc(..) | TyKind::Opaque(..) => {
            let revealed = opaque::reveal(solver, ty);
            let simplified = solver.simplify(revealed);
            search(solver, simplified, seen)
        }
        TyKind::Adt(def, _)
            if is_container(db, def) || has_model_attribute(db, def, sym::frees) =>
        {
            Some(def)
        }
        TyKind::Adt(def, args) if !adt(db, def).is_union => {
            adt(db, def).fields().find_map(|it| search(solver, substitute(it.ty, &args), seen))
        }
        _ => None,
    })
}
