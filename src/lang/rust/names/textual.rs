//! The scope of `macro_rules!`, which follows the order of the text and not the tree of modules.

use super::{DefMap, def_map, map_root};
use crate::base::{Db, Def, Symbol, grow_stack};
use crate::lang::rust::items::declared;

/// The last macro of this name that is defined before the item `user`.
pub(super) fn macro_before(db: &dyn Db, user: Def, name: Symbol) -> Option<Def> {
    let last = last_macro_before(db, user)?;
    // The map of a generated scope, or of deferred members, knows only its own macros.
    macro_up_to(db, last, name).or_else(|| macro_before(db, map_root(db, last).parent(db)?, name))
}

fn last_macro_before(db: &dyn Db, user: Def) -> Option<Def> {
    if user.file(db).can_change(db) {
        edited_last_macro(db, user)
    } else {
        find_last_macro(db, user)
    }
}

#[salsa::tracked(returns(copy))]
fn edited_last_macro(db: &dyn Db, user: Def) -> Option<Def> {
    find_last_macro(db, user)
}

fn find_last_macro(db: &dyn Db, user: Def) -> Option<Def> {
    let earlier = declared(db, user).and_then(|placed| placed.follows);
    let in_list = earlier.and_then(|earlier| macro_after(db, earlier));
    in_list.or_else(|| grow_stack(|| last_macro_before(db, user.parent(db)?)))
}

#[salsa::tracked(returns(copy))]
fn macro_after(db: &dyn Db, item: Def) -> Option<Def> {
    def_map(db, map_root(db, item)).macro_after.get(&item).copied()
}

#[salsa::tracked(returns(copy))]
fn macro_up_to(db: &dyn Db, last: Def, name: Symbol) -> Option<Def> {
    def_map(db, map_root(db, last)).textual_macro(db, Some(last), name)
}

impl DefMap {
    pub(super) fn textual_macro(
        &self,
        db: &dyn Db,
        last: Option<Def>,
        name: Symbol,
    ) -> Option<Def> {
        self.macros_by_name.get(&name)?;
        std::iter::successors(last, |later| self.macro_before.get(later).copied())
            .find(|def| def.name(db) == name)
    }
}
