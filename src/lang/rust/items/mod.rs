//! Gives each item its identity, and stands between a file's text and everything that uses an item.
//!
//! Items come from *sources*: a module's file, a macro's expansion, an included file, the items
//! that a macro produces inside a body, or the members of a library's `impl`. [`placed_items`]
//! changes with every edit of its source's declarations. The answers in this file change only when they must, so
//! the rest of the front end reads only them. Each is a query of its own where the source can be
//! edited, and a plain lookup where it cannot.

mod files;
mod placed;

use std::sync::atomic::Ordering;
use std::sync::{Arc, LazyLock};

pub(super) use files::{crate_root, missing_variable, source_file};
pub(super) use placed::{
    PlacedItem, current_items, deferred_members, derived_items, expansion_of, generated_items,
    placed_items,
};

use super::syntax::{Attrs, Configuration, Item, ItemKind, Tokens};
use crate::base::{CfgFlag, CrateOrigin, Db, Def, DefKind, Symbol, sym};

/// Those items of a source that shape a crate's modules and macros, without bodies or positions,
/// each followed by those inside it. A new function, type or `impl` leaves it as it is.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Outline {
    pub(super) attrs: Attrs,
    pub(super) entries: Vec<OutlineEntry>,
    /// How many tokens a macro produced. 0 for a file.
    pub(super) expanded_tokens: usize,
    pub(super) failure: Option<super::macros::ExpandError>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct OutlineEntry {
    /// For a `use` or `extern crate`, what it stands in.
    pub(super) def: Def,
    pub(super) item: Arc<Item>,
    /// The index after the last entry inside it.
    pub(super) end: u32,
}

/// The tokens of a function, `const`, `static` or macro call.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Code {
    pub(super) tokens: Tokens,
    /// The blocks that declare items, by the index of their `{`.
    pub(super) blocks: Vec<(u32, Def)>,
}

/// One that cannot change is not kept: it is read once.
pub(super) fn outline(db: &dyn Db, source: Def) -> Arc<Outline> {
    if source.file(db).can_change(db) {
        edited_outline(db, source).clone()
    } else {
        Arc::new(outline_of(db, source))
    }
}

#[salsa::tracked]
fn edited_outline(db: &dyn Db, source: Def) -> Arc<Outline> {
    Arc::new(outline_of(db, source))
}

fn outline_of(db: &dyn Db, source: Def) -> Outline {
    let placed = placed_items(db, source);
    let mut entries = Vec::new();
    add_entries(&placed.items, 0..placed.items.len(), &mut entries);
    Outline {
        attrs: placed.attrs.clone(),
        entries,
        // Rounded, so that editing a body inside a macro call seldom changes the outline.
        expanded_tokens: placed.expanded_tokens / 4096 * 4096,
        failure: placed.failure,
    }
}

fn add_entries(
    items: &[PlacedItem],
    range: std::ops::Range<usize>,
    entries: &mut Vec<OutlineEntry>,
) {
    static CONTAINER: LazyLock<Arc<Item>> =
        LazyLock::new(|| Arc::new(Item::bare(ItemKind::ExternBlock, sym::empty)));
    let mut at = range.start;
    while at < range.end {
        let placed = &items[at];
        let (item, is_needed) = match placed.item.kind {
            ItemKind::Module
            | ItemKind::MacroRules
            | ItemKind::MacroCall
            | ItemKind::Use
            | ItemKind::ExternCrate => (placed.item.clone(), true),
            // A glob may import its variants.
            ItemKind::Enum => {
                let bare = Item::bare(ItemKind::Enum, placed.item.name);
                (Arc::new(Item { visibility: placed.item.visibility, ..bare }), true)
            }
            ItemKind::Block => (placed.item.clone(), false),
            _ => (CONTAINER.clone(), false),
        };
        let index = entries.len();
        let end = placed.end as usize;
        if is_needed || end > at + 1 {
            entries.push(OutlineEntry { def: placed.def, item, end: 0 });
            crate::base::grow_stack(|| add_entries(items, at + 1..end, entries));
            entries[index].end = entries.len() as u32;
            if !is_needed && entries.len() == index + 1 {
                entries.pop();
            }
        }
        at = end;
    }
}

/// The items that are written directly inside a module, a block, an enum, an `impl` or a trait, or
/// in a source.
pub(super) fn items_inside(db: &dyn Db, owner: Def) -> impl Iterator<Item = &PlacedItem> {
    let inline = || {
        let placed = placed_items(db, source_of(db, owner)?);
        let index = placed.index_of(owner)?;
        Some((&placed.items[..placed.items[index].end as usize], index + 1))
    };
    let (items, first) = match deferred_members(db, owner).or(is_source(db, owner).then_some(owner))
    {
        Some(source) => (&placed_items(db, source).items[..], 0),
        None => inline().unwrap_or_default(),
    };
    std::iter::successors(items.get(first), |placed| items.get(placed.end as usize))
}

fn is_source(db: &dyn Db, def: Def) -> bool {
    match def.kind(db) {
        DefKind::Module => !item(db, def).has_body,
        DefKind::MacroCall | DefKind::Members => true,
        DefKind::Expansion(_) | DefKind::Generated(_) | DefKind::Derived(_) => true,
        _ => false,
    }
}

pub(super) fn item(db: &dyn Db, def: Def) -> &Item {
    if def.file(db).can_change(db) { edited_item(db, def) } else { find_item(db, def) }
}

#[salsa::tracked(returns(deref))]
fn edited_item(db: &dyn Db, def: Def) -> Arc<Item> {
    find_item(db, def).clone()
}

fn find_item(db: &dyn Db, def: Def) -> &Arc<Item> {
    static ABSENT: LazyLock<Arc<Item>> =
        LazyLock::new(|| Arc::new(Item::bare(ItemKind::Module, sym::empty)));
    declared(db, def).map_or(&*ABSENT, |placed| &placed.item)
}

pub(super) fn code(db: &dyn Db, def: Def) -> Option<Code> {
    if def.file(db).can_change(db) { edited_code(db, def).clone() } else { find_code(db, def) }
}

#[salsa::tracked]
fn edited_code(db: &dyn Db, def: Def) -> Option<Code> {
    find_code(db, def)
}

/// The same without a query of its own, so that it depends on the whole source.
pub(super) fn find_code(db: &dyn Db, def: Def) -> Option<Code> {
    let source = match def.kind(db) {
        DefKind::Function => current_items(db, source_of(db, def)?),
        _ => placed_items(db, source_of(db, def)?),
    };
    let index = source.index_of(def)?;
    let mut blocks = Vec::new();
    let mut at = index + 1;
    while at < source.items[index].end as usize {
        let inner = &source.items[at];
        if inner.item.kind == ItemKind::Block {
            blocks.push((inner.opening, inner.def));
            at += 1;
        } else {
            at = inner.end as usize;
        }
    }
    Some(Code { tokens: source.items[index].code.lock().clone()?, blocks })
}

/// Frees the code of a function or a macro call whose graph or expansion has been stored, if that
/// will hold for ever.
pub(super) fn release_code(db: &dyn Db, def: Def) {
    let placed = db.is_frozen().then(|| placed(db, def)).flatten();
    if let Some(placed) = placed.filter(|placed| !placed.is_retained.load(Ordering::Relaxed)) {
        placed.code.lock().take();
    }
}

/// Keeps code from being freed, because it may be read again.
pub(super) fn retain_code(db: &dyn Db, def: Def) {
    if let Some(placed) = db.is_frozen().then(|| placed(db, def)).flatten() {
        placed.is_retained.store(true, Ordering::Relaxed);
    }
}

/// The item with its present position. Reading it makes a query depend on every edit of the source.
pub(super) fn placed(db: &dyn Db, def: Def) -> Option<&PlacedItem> {
    let source = current_items(db, source_of(db, def)?);
    Some(&source.items[source.index_of(def)?])
}

/// The item among its neighbours. Its position may be out of date.
pub(super) fn declared(db: &dyn Db, def: Def) -> Option<&PlacedItem> {
    let source = placed_items(db, source_of(db, def)?);
    Some(&source.items[source.index_of(def)?])
}

/// The index in its file of the token that a source's positions are counted from.
pub(super) fn source_base(db: &dyn Db, mut source: Def) -> u32 {
    let mut base = 0;
    while let (DefKind::Expansion(_) | DefKind::Members, Some(call)) =
        (source.kind(db), source.parent(db))
    {
        base += placed(db, call).map_or(0, |call| call.first);
        let Some(outer) = source_of(db, call) else { break };
        source = outer;
    }
    base
}

pub(super) fn source_of(db: &dyn Db, def: Def) -> Option<Def> {
    let file = def.file(db);
    ancestors(db, def).skip(1).find(|outer| {
        matches!(
            outer.kind(db),
            DefKind::Expansion(_) | DefKind::Generated(_) | DefKind::Derived(_) | DefKind::Members
        ) || outer.file(db) != file
            || outer.parent(db).is_none()
    })
}

/// The definition itself, then everything around it.
pub(super) fn ancestors(db: &dyn Db, def: Def) -> impl Iterator<Item = Def> + '_ {
    std::iter::successors(Some(def), move |inner| inner.parent(db))
}

/// What an item is a member of, looking through macro calls.
pub(crate) fn container(db: &dyn Db, def: Def) -> Option<Def> {
    ancestors(db, def).skip(1).find(|outer| {
        !matches!(outer.kind(db), DefKind::MacroCall | DefKind::Expansion(_) | DefKind::Members)
    })
}

/// The `impl` or trait that an item is a member of.
pub(crate) fn impl_or_trait(db: &dyn Db, def: Def) -> Option<Def> {
    container(db, def).filter(|outer| matches!(outer.kind(db), DefKind::Impl | DefKind::Trait))
}

/// The module or block whose names an item sees.
pub(super) fn scope_around(db: &dyn Db, def: Def) -> Def {
    let is_scope = |outer: &Def| {
        matches!(
            outer.kind(db),
            DefKind::Module | DefKind::Block | DefKind::Generated(_) | DefKind::Derived(_)
        )
    };
    ancestors(db, def).skip(1).find(is_scope).unwrap_or(def)
}

/// The nearest module, which may be the definition itself.
pub(super) fn module_of(db: &dyn Db, def: Def) -> Def {
    ancestors(db, def).find(|outer| outer.kind(db) == DefKind::Module).unwrap_or(def)
}

pub(super) fn cfg_flags(db: &dyn Db, def: Def) -> &[CfgFlag] {
    def.krate(db).map_or(&[], |krate| krate.cfg(db))
}

pub(super) fn configuration(db: &dyn Db, def: Def) -> Configuration<'_> {
    Configuration { flags: cfg_flags(db, def), build: def.krate(db).map(|krate| krate.build(db)) }
}

pub(crate) fn origin(db: &dyn Db, def: Def) -> CrateOrigin {
    def.krate(db).map_or(CrateOrigin::Member, |krate| krate.origin(db))
}

/// Whether it is a dependency's or a model's, and not the user's own.
pub(super) fn is_library(db: &dyn Db, def: Def) -> bool {
    matches!(origin(db, def), CrateOrigin::Cached | CrateOrigin::Model)
}

/// The full name of any item, such as `shop::cart::<Cart as Display>::fmt`.
#[salsa::tracked(returns(copy))]
pub(crate) fn qualified_name(db: &dyn Db, def: Def) -> Symbol {
    let mut names: Vec<&str> = Vec::new();
    let mut outers = ancestors(db, def);
    while let Some(outer) = outers.next() {
        match outer.kind(db) {
            // A derived `impl` stands beside its type.
            DefKind::Derived(_) => _ = outers.next(),
            DefKind::MacroCall => {}
            _ if outer.name(db) == sym::empty => {}
            _ => names.push(outer.name(db).as_str()),
        }
    }
    names.reverse();
    Symbol::new(&names.join("::"))
}
