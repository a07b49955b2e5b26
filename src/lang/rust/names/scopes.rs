//! What each scope, `impl` and trait declares, and small views of a crate's [`DefMap`].
//!
//! Where the source can be edited, a view is a query of its own, so that a change of the map
//! reaches only those whose part of it differs. Elsewhere it is a plain lookup.

use std::sync::LazyLock;

use super::attributes::declared_beside;
use super::*;
use crate::base::grow_stack;
use crate::lang::rust::items::{PlacedItem, is_library, items_inside};
use crate::lang::rust::syntax::ItemKind;

/// Every source of a map, an outer one first.
#[salsa::tracked(returns(deref))]
pub(crate) fn sources(db: &dyn Db, root: Def) -> Vec<Def> {
    def_map(db, root).sources.clone()
}

/// The macro calls in item position that could not be expanded, each with a name for what it hides.
#[salsa::tracked(returns(deref))]
pub(crate) fn unexpanded_calls(db: &dyn Db, root: Def) -> Vec<(Def, Symbol)> {
    def_map(db, root).unexpanded.clone()
}

/// What could not be collected: the module or macro call, and why.
#[salsa::tracked(returns(deref))]
pub(crate) fn problems(db: &dyn Db, root: Def) -> Vec<(Def, String)> {
    def_map(db, root).problems.clone()
}

#[salsa::tracked]
pub(super) fn externs(db: &dyn Db, root: Def) -> Externs {
    def_map(db, root).externs.clone()
}

/// The last macro of this name anywhere in the crate.
#[salsa::tracked(returns(copy))]
pub(super) fn any_macro_named(db: &dyn Db, root: Def, name: Symbol) -> Option<Def> {
    def_map(db, root).macros_by_name.get(&name).copied()
}

pub(super) fn scope_imports(db: &dyn Db, scope: Def) -> &Scope {
    if scope.file(db).can_change(db) {
        edited_scope_imports(db, scope)
    } else {
        def_map(db, map_root(db, scope)).scope(scope)
    }
}

#[salsa::tracked]
fn edited_scope_imports(db: &dyn Db, scope: Def) -> Scope {
    def_map(db, map_root(db, scope)).scope(scope).clone()
}

impl DefMap {
    pub(super) fn scope(&self, scope: Def) -> &Scope {
        static EMPTY: LazyLock<Scope> = LazyLock::new(Scope::default);
        self.scopes.get(&scope).unwrap_or(&EMPTY)
    }
}

fn expansion(db: &dyn Db, call: Def) -> Option<Def> {
    if call.file(db).can_change(db) { edited_expansion(db, call) } else { find_expansion(db, call) }
}

#[salsa::tracked(returns(copy))]
fn edited_expansion(db: &dyn Db, call: Def) -> Option<Def> {
    find_expansion(db, call)
}

fn find_expansion(db: &dyn Db, call: Def) -> Option<Def> {
    def_map(db, map_root(db, call)).expansions.get(&call).copied()
}

/// Visits the items directly inside `owner`, and in place of each macro call those that it
/// produces.
fn for_each_item(db: &dyn Db, owner: Def, visit: &mut impl FnMut(&PlacedItem)) {
    for placed in items_inside(db, owner) {
        if placed.item.kind != ItemKind::MacroCall {
            visit(placed);
        } else if let Some(source) = expansion(db, placed.def) {
            grow_stack(|| for_each_item(db, source, visit));
        }
    }
}

#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct DeclaredItems {
    pub(super) written: FxHashMap<(Symbol, Namespace), (Meaning, Visibility)>,
    /// The types beside which a derive may declare others, such as a builder.
    declaring: Vec<Def>,
}

impl DeclaredItems {
    pub(super) fn get(
        &self,
        db: &dyn Db,
        name: Symbol,
        namespace: Namespace,
    ) -> Option<(Meaning, Visibility)> {
        let written = self.written.get(&(name, namespace)).copied();
        written.or_else(|| {
            self.declaring.iter().find_map(|&def| declared_beside(db, def, name, namespace))
        })
    }
}

/// The functions, constants, types, traits and variants of a scope.
#[salsa::tracked]
pub(super) fn declared_items(db: &dyn Db, scope: Def) -> DeclaredItems {
    let mut declared = DeclaredItems::default();
    for_each_item(db, scope, &mut |PlacedItem { def, item, .. }| {
        // A function or a struct that depends on an undecided flag says so itself.
        let only_names = matches!(item.kind, ItemKind::TypeAlias | ItemKind::Const);
        let flag = item.attrs.undecided().filter(|_| only_names && !is_library(db, scope));
        let meaning = flag.map_or(Meaning::Def(*def), Meaning::Unknown);
        for &namespace in namespaces(item.kind) {
            declared.written.entry((item.name, namespace)).or_insert((meaning, item.visibility));
        }
        declared.declaring.extend(may_declare_types(item).then_some(*def));
    });
    declared
}

/// Where an item's name is declared. Modules, enums and macros are in the map.
fn namespaces(kind: ItemKind) -> &'static [Namespace] {
    match kind {
        ItemKind::Function { .. } | ItemKind::Const | ItemKind::Static { .. } => {
            &[Namespace::Values]
        }
        ItemKind::TypeAlias | ItemKind::Trait | ItemKind::Struct { is_value: false } => {
            &[Namespace::Types]
        }
        ItemKind::Variant | ItemKind::Struct { is_value: true } => {
            &[Namespace::Types, Namespace::Values]
        }
        _ => &[],
    }
}

#[salsa::tracked(returns(deref))]
pub(crate) fn members(db: &dyn Db, owner: Def) -> Vec<Member> {
    let mut found = Vec::new();
    if matches!(owner.kind(db), DefKind::Impl | DefKind::Trait) {
        for_each_item(db, owner, &mut |PlacedItem { def, item, .. }| {
            found.extend(namespaces(item.kind).first().map(|&namespace| Member {
                name: item.name,
                def: *def,
                is_type: namespace == Namespace::Types,
            }));
        });
    }
    found
}

/// The function or constant of this name in an `impl` or a trait.
pub(crate) fn value_member(db: &dyn Db, owner: Def, name: Symbol) -> Option<Def> {
    member(db, owner, name, false)
}

pub(crate) fn type_member(db: &dyn Db, owner: Def, name: Symbol) -> Option<Def> {
    member(db, owner, name, true)
}

fn member(db: &dyn Db, owner: Def, name: Symbol, is_type: bool) -> Option<Def> {
    let mut members = members(db, owner).iter();
    members.find(|member| member.name == name && member.is_type == is_type).map(|member| member.def)
}
