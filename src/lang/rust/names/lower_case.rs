//! Tells most variables in patterns from constants without looking each of them up.
//!
//! By a convention that the compiler warns about, only a variable starts in lower case. A crate's
//! own exceptions to that are listed.

use rustc_hash::FxHashSet;

use super::{map_root, sources};
use crate::base::{Db, Def, Symbol};
use crate::lang::rust::items::placed_items;
use crate::lang::rust::syntax::ItemKind;

fn looks_like_variable(name: Symbol) -> bool {
    name.as_str().starts_with(|first: char| first.is_lowercase() || first == '_')
}

/// Whether a name that stands alone in a pattern may be a constant, a unit struct or a variant.
pub(crate) fn may_name_constant(db: &dyn Db, scope: Def, name: Symbol) -> bool {
    !looks_like_variable(name) || exceptions(db, map_root(db, scope)).contains(&name)
}

#[salsa::tracked]
fn exceptions(db: &dyn Db, root: Def) -> FxHashSet<Symbol> {
    sources(db, root).iter().flat_map(|&source| exceptions_in(db, source)).copied().collect()
}

#[salsa::tracked(returns(deref))]
fn exceptions_in(db: &dyn Db, source: Def) -> Vec<Symbol> {
    let items = placed_items(db, source).items.iter().map(|placed| &placed.item);
    let values = items.filter(|item| {
        matches!(
            item.kind,
            ItemKind::Const | ItemKind::Variant | ItemKind::Struct { is_value: true }
        )
    });
    values.map(|item| item.name).filter(|&name| looks_like_variable(name)).collect()
}
