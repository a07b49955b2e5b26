//! What macros add to a struct or an enum.
//!
//! A derive of the compiler's is *structural*: it has no code, and does the same for each field. A
//! modelled derive expands to ordinary `impl`s. Any other macro that sees the type leaves it with
//! *hidden* `impl`s: it may have any trait. Dropping it is then an unknown call named after the
//! macro, unless a model says that the macro never adds a `Drop`.

use super::impls::{ImplSource, TyKey, hiding_macro, is_implemented_by_hand, written_in};
use super::known;
use crate::base::{CrateOrigin, Db, Def, Symbol, sym};
use crate::lang::rust::items::{
    configuration, derived_items, item, origin, placed_items, qualified_name,
};
use crate::lang::rust::macros::has_template;
use crate::lang::rust::names::{AppliedMacro, applied_macros, support_macro};
use crate::lang::rust::syntax::Item;

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Derives {
    pub(super) impls: Vec<DerivedImpl>,
    /// The name of a macro that may have added others.
    pub(crate) hidden_by: Option<Symbol>,
    /// The names of derives that implement a library's trait in a way that is not modelled.
    pub(super) unmodelled: Vec<Symbol>,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) struct DerivedImpl {
    pub(super) trait_: Option<Def>,
    /// It need not be for the type itself, as in `impl From<Wrapper> for u32`.
    pub(super) key: TyKey,
    pub(super) source: ImplSource,
}

#[salsa::tracked]
pub(crate) fn derives(db: &dyn Db, def: Def) -> Derives {
    let known = known(db);
    let mut found = Derives::default();
    let mut may_add_drop = None;
    for applied in applied_macros(db, def) {
        match applied {
            AppliedMacro::Builtin(name) => found.impls.push(DerivedImpl {
                trait_: Some(known.get(name)),
                key: TyKey::Item(def),
                source: ImplSource::Derived(def),
            }),
            AppliedMacro::Modelled(model, attr) if has_template(db, model) => {
                let root = derived_items(db, def, model, attr, sym::empty);
                // A template writes its `Drop` whatever helper attributes it fails to match.
                if !found.add(db, root) {
                    found.hidden_by = Some(qualified_name(db, model));
                }
                if placed_items(db, root).failure.is_some() {
                    may_add_drop = Some(qualified_name(db, model));
                }
            }
            AppliedMacro::Modelled(model, _) if item(db, model).attrs.has(sym::hides) => {
                found.hidden_by = Some(qualified_name(db, model));
            }
            AppliedMacro::Modelled(model, _) => found.unmodelled.push(model.name(db)),
            AppliedMacro::Unknown(name) => may_add_drop = may_add_drop.or(Some(name)),
        }
    }
    if origin(db, def) == CrateOrigin::Model {
        return found;
    }
    let may_add_drop =
        may_add_drop.or_else(|| hiding_macro(db, def)).or_else(|| undecided_inside(db, def));
    found.hidden_by = may_add_drop.or(found.hidden_by);
    // A type has one `Drop` at most, and none if it is `Copy`.
    let has = |trait_: Def| {
        found.impls.iter().any(|derived| derived.trait_ == Some(trait_))
            || is_implemented_by_hand(db, def, trait_)
    };
    if let Some(name) = may_add_drop
        && !has(known.get(sym::Drop))
        && !has(known.get(sym::Copy))
        && let Some(model) = support_macro(db, sym::hidden_drop)
    {
        found.add(db, derived_items(db, def, model, None, name));
    }
    found
}

/// An undecided flag on a field or a variant of a type that can be edited.
fn undecided_inside(db: &dyn Db, def: Def) -> Option<Symbol> {
    if origin(db, def) == CrateOrigin::Cached {
        return None;
    }
    configuration(db, def).undecided_among(&item(db, def).header.unpack())
}

impl Derives {
    /// Whether all are the compiler's own.
    pub(crate) fn is_structural(&self) -> bool {
        self.hidden_by.is_none()
            && self.unmodelled.is_empty()
            && self.impls.iter().all(|derived| matches!(derived.source, ImplSource::Derived(_)))
    }

    /// Adds the `impl`s of one expansion, and tells whether all of it could be expanded.
    fn add(&mut self, db: &dyn Db, root: Def) -> bool {
        let (impls, is_complete) = written_in(db, root);
        self.impls.extend(impls);
        is_complete && placed_items(db, root).failure.is_none()
    }
}

/// The expansions on a type that only stands in for another, as diesel's do for those of std. Their
/// `impl`s do not name it, so they are filed with the crate's.
pub(super) fn foreign_derives(db: &dyn Db, def: Def, item: &Item) -> Vec<Def> {
    if !item.attrs.0.iter().any(|attr| attr.words().any(|word| word == sym::foreign_derive)) {
        return Vec::new();
    }
    let expansion = |applied| match applied {
        AppliedMacro::Modelled(model, attr) => {
            Some(derived_items(db, def, model, attr, sym::empty))
        }
        _ => None,
    };
    applied_macros(db, def).into_iter().filter_map(expansion).collect()
}
