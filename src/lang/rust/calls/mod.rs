//! All that the effect analysis may know of Rust programs: types, members and models, but no syntax.

mod declared;

pub(crate) use declared::{Stub, stub, trait_effects};

pub(crate) use super::interface::{CrateInterface, editable_dependencies};
pub(crate) use super::items::{container, origin};
pub(crate) use super::names::{members, value_member};
pub(crate) use super::report::member_crates;
pub(crate) use super::types::{
    Predicate, Selection, Shape, Signature, Solver, adt, contains, has_impl, is_oversized, known,
    map_children, shape, signature, substitute, substitute_all,
};

use super::items::{crate_root, item};
use super::names::map_root;
use super::syntax::ItemKind;
use super::types::{ImplSource, TyKey, trait_impls};
use crate::base::{CrateOrigin, Db, Def, DefKind, Symbol, sym};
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

/// Whether attributes on a type name functions for its serde derives to call.
pub(crate) fn customises_serde(db: &dyn Db, def: Def) -> bool {
    let declared = item(db, def);
    let on_type = declared.attrs.0.iter().flat_map(|attr| attr.args.iter().copied());
    let hooks = [
        "with",
        "serialize_with",
        "deserialize_with",
        "default",
        "from",
        "try_from",
        "into",
        "getter",
        "skip_serializing_if",
    ];
    let tokens: Vec<_> = on_type.chain(declared.header.unpack()).collect();
    tokens
        .windows(2)
        .any(|pair| hooks.contains(&pair[0].text.as_str()) && pair[1].kind == super::syntax::T![=])
}

/// Every type that implements a trait in its own crate or in the workspace. What an `impl` leaves generic is unknown.
#[salsa::tracked(returns(deref))]
pub(crate) fn implementors(db: &dyn Db, trait_: Def) -> Vec<Ty> {
    let mut roots = vec![map_root(db, trait_)];
    roots.extend(
        member_crates(db)
            .iter()
            .map(|&krate| crate_root(db, krate))
            .filter(|&root| root != map_root(db, trait_)),
    );
    roots.retain(|&root| origin(db, root) != CrateOrigin::Model);
    let mut found = Vec::new();
    for (key, sources) in roots.into_iter().flat_map(|root| trait_impls(db, root, trait_)) {
        for &(ImplSource::Written(def) | ImplSource::Derived(def)) in sources {
            let ty = signature(db, def).result;
            // An `impl` that passes calls on through a pointer adds nothing to what they may reach.
            let is_forwarding =
                ty.has_param() && (matches!(key, TyKey::Ref(_)) || known(db).adt(ty).0 == sym::Box);
            if !is_forwarding {
                found.push(substitute(ty, &[]));
            }
        }
    }
    found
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
