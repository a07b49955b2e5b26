//! Narrows the methods of one name in the traits in scope to those that a type may have.
//!
//! Generated code can have hundreds of traits with a `get`. Trying each at every call would take
//! quadratic time, so they are indexed by the types that implement them.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::base::{CrateOrigin, Db, Def, Symbol};
use crate::ir::{Ty, TyKind};
use crate::lang::rust::items::{container, origin};
use crate::lang::rust::names::trait_methods_named;
use crate::lang::rust::types::{Solver, TyKey, derives, homes, written_impls};

/// Up to this many are simply tried.
const FEW: usize = 12;

/// The methods called `name` that a trait in scope may give to one of `types`, innermost first.
pub(super) fn methods_for(
    solver: &Solver<'_>,
    scope: Def,
    name: Symbol,
    types: &[Ty],
) -> SmallVec<[Def; 4]> {
    let db = solver.db;
    let all = trait_methods_named(db, scope, name);
    let has_only_written_impls = |ty: &Ty| match ty.kind() {
        TyKind::Adt(def, _) => derives(db, def).is_structural(),
        TyKind::Dyn(_) => false,
        _ => !matches!(TyKey::of(*ty), TyKey::Any | TyKey::Other),
    };
    if all.len() <= FEW
        || !types.iter().all(has_only_written_impls)
        || solver.assumed.iter().any(|bound| TyKey::of(bound.ty) != TyKey::Any)
    {
        return all.into();
    }
    let keys = || types.iter().map(|&ty| TyKey::of(ty));
    let named = keys().filter_map(|key| if let TyKey::Item(def) = key { Some(def) } else { None });
    let mut found: Vec<u32> = Vec::new();
    for home in named.flat_map(|def| homes(db, def)).chain([solver.home]) {
        let by_key = methods_by_key(db, scope, name, home);
        found.extend(keys().chain([TyKey::Any]).filter_map(|key| by_key.get(&key)).flatten());
    }
    found.sort_unstable();
    found.dedup();
    found.into_iter().map(|index| all[index as usize]).collect()
}

/// Indices into [`trait_methods_named`], by the types that have the trait in its own home or in
/// `home`.
#[salsa::tracked]
fn methods_by_key(db: &dyn Db, scope: Def, name: Symbol, home: Def) -> FxHashMap<TyKey, Vec<u32>> {
    let mut by_key: FxHashMap<TyKey, Vec<u32>> = FxHashMap::default();
    for (index, &method) in (0..).zip(trait_methods_named(db, scope, name)) {
        let Some(trait_) = container(db, method) else { continue };
        let impls = homes(db, trait_).chain([home]).map(|home| written_impls(db, home, trait_));
        let is_builtin = origin(db, trait_) == CrateOrigin::Model;
        for key in
            impls.flat_map(|impls| impls.keys().copied()).chain(is_builtin.then_some(TyKey::Any))
        {
            // Any receiver can be borrowed.
            let key = if matches!(key, TyKey::Ref(_)) { TyKey::Any } else { key };
            by_key.entry(key).or_default().push(index);
        }
    }
    by_key
}
