//! The items of one source, with `cfg` applied and with their identities and positions.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, LazyLock};

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::{ancestors, code, configuration, item, source_file};
use crate::base::intern::Interner;
use crate::base::{Db, Def, DefKind, File, Symbol, sym};
use crate::lang::rust::macros::{Application, ExpandError, Stamp, expand_builtin, rules_once};
use crate::lang::rust::syntax::{
    Attr, Attrs, Configuration, FileItems, Hygiene, Item, ItemKind, RawItem, T, Token, Tokens,
    declared_items, file_items, split_items,
};

#[derive(Debug, Default)]
pub(crate) struct PlacedItems {
    pub(crate) attrs: Attrs,
    /// Each is followed by those inside it.
    pub(crate) items: Vec<PlacedItem>,
    pub(crate) expanded_tokens: usize,
    pub(crate) failure: Option<ExpandError>,
    index: FxHashMap<Def, u32>,
}

/// See [`RawItem`]. In an expansion, positions are counted from the macro call.
#[derive(Debug)]
pub(crate) struct PlacedItem {
    pub(crate) def: Def,
    pub(crate) item: Arc<Item>,
    pub(super) code: Mutex<Option<Tokens>>,
    pub(super) is_retained: AtomicBool,
    pub(crate) calls_macros: bool,
    /// The last item before it in its list that may define a macro.
    pub(crate) follows: Option<Def>,
    pub(crate) first: u32,
    pub(crate) name: u32,
    pub(crate) last: u32,
    named_by: Hygiene,
    pub(crate) opening: u32,
    /// The index after the last item inside it.
    pub(crate) end: u32,
}

impl PlacedItem {
    /// Whether it is a function with a body that the user has named. What a library's macro makes
    /// up, such as the methods of `bitflags!`, is that library's code, as a derive's is.
    pub(crate) fn is_own_function(&self, db: &dyn Db) -> bool {
        let macros = ancestors(db, self.def).filter_map(|outer| match outer.kind(db) {
            DefKind::Expansion(macro_def) => Some(macro_def),
            _ => None,
        });
        // In item position, a token's hygiene is the depth of the expansion that wrote it.
        let author = |depth: usize| macros.collect::<Vec<_>>().into_iter().rev().nth(depth);
        let is_library_code = (self.named_by.0 as usize)
            .checked_sub(1)
            .and_then(author)
            .is_some_and(|def| def.file(db).is_fixed(db));
        matches!(self.item.kind, ItemKind::Function { .. })
            && self.item.has_body
            && !is_library_code
    }
}

impl PlacedItems {
    pub(super) fn index_of(&self, def: Def) -> Option<usize> {
        self.index.get(&def).map(|&index| index as usize)
    }
}

static GENERATED: LazyLock<Interner<[Token]>> = LazyLock::new(Interner::new);

/// A scope inside `outer` that holds the items in `tokens`.
pub(crate) fn generated_items(db: &dyn Db, outer: Def, mut tokens: Vec<Token>) -> Def {
    tokens.iter_mut().for_each(|token| token.pos = 0);
    let kind = DefKind::Generated(GENERATED.intern(&tokens, || tokens.as_slice().into()).get());
    Def::new(db, outer.krate(db), outer.file(db), Some(outer), kind, sym::empty, 0)
}

/// The scope that holds what a model makes of a type. `attr` is the index of the attribute that
/// applies it, unless it is a derive, and `reason` is the template's `$reason`.
pub(crate) fn derived_items(
    db: &dyn Db,
    subject: Def,
    model: Def,
    attr: Option<u32>,
    reason: Symbol,
) -> Def {
    let kind = DefKind::Derived(model);
    let ordinal = attr.map_or(0, |index| index + 1);
    Def::new(db, subject.krate(db), subject.file(db), Some(subject), kind, reason, ordinal)
}

/// The source that holds what `call` produces, if it calls this macro.
pub(crate) fn expansion_of(db: &dyn Db, call: Def, macro_def: Def) -> Def {
    Def::new(
        db,
        call.krate(db),
        call.file(db),
        Some(call),
        DefKind::Expansion(macro_def),
        sym::empty,
        0,
    )
}

/// The source that holds the members of an `impl`, if they were deferred.
pub(crate) fn deferred_members(db: &dyn Db, owner: Def) -> Option<Def> {
    matches!(item(db, owner).kind, ItemKind::Impl { is_deferred: true, .. }).then(|| {
        Def::new(db, owner.krate(db), owner.file(db), Some(owner), DefKind::Members, sym::empty, 0)
    })
}

/// What a source declares. An edit of function bodies and comments leaves it as it is, so their code
/// and all positions must be taken from [`current_items`].
#[salsa::tracked(no_eq)]
pub(crate) fn placed_items(db: &dyn Db, source: Def) -> PlacedItems {
    place_items(db, source, declared_items)
}

/// The same items as they stand now. Reading them makes a query depend on every edit of the file.
pub(crate) fn current_items(db: &dyn Db, source: Def) -> &PlacedItems {
    let is_file = matches!(source.kind(db), DefKind::Module | DefKind::MacroCall);
    let may_differ = is_file && source.file(db).can_change(db);
    let edited = may_differ.then(|| edited_items(db, source).as_ref()).flatten();
    edited.unwrap_or_else(|| placed_items(db, source))
}

#[salsa::tracked(no_eq)]
fn edited_items(db: &dyn Db, source: Def) -> Option<PlacedItems> {
    source_file(db, source)?.has_edited_bodies(db).then(|| place_items(db, source, file_items))
}

fn place_items(
    db: &dyn Db,
    source: Def,
    read_file: fn(&dyn Db, File) -> Arc<FileItems>,
) -> PlacedItems {
    let configuration = configuration(db, source);
    let mut placer = Placer {
        db,
        configuration,
        file: source.file(db),
        placed: PlacedItems::default(),
        follows: None,
        counts: FxHashMap::default(),
    };
    let split =
        |tokens: &[Token]| split_items(tokens, source.file(db).is_fixed(db), &mut Vec::new()).1;
    match source.kind(db) {
        DefKind::Generated(tokens) => placer.add_all(&split(GENERATED.get(tokens)), source),
        DefKind::Members => {
            let members = source.parent(db).and_then(|owner| code(db, owner));
            placer.add_all(
                &split(&members.map(|code| code.tokens.unpack()).unwrap_or_default()),
                source,
            );
        }
        DefKind::Expansion(macro_def) | DefKind::Derived(macro_def) => {
            match expand(db, source, macro_def) {
                Ok(tokens) => {
                    placer.placed.expanded_tokens = tokens.len();
                    placer.add_all(&split(&tokens), source);
                }
                Err(failure) => placer.placed.failure = Some(failure),
            }
        }
        _ => {
            if let Some(file) = source_file(db, source)
                && let written = read_file(db, file)
                && let Some(attrs) = written.attrs.configure(configuration.flags)
            {
                placer.file = file;
                placer.placed.attrs = attrs;
                placer.add_all(&written.items, source);
            }
        }
    }
    placer.placed.items.shrink_to_fit();
    placer.placed
}

fn expand(db: &dyn Db, expansion: Def, macro_def: Def) -> Result<Vec<Token>, ExpandError> {
    if let (DefKind::Derived(model), Some(subject)) = (expansion.kind(db), expansion.parent(db)) {
        let index = (expansion.ordinal(db) as usize).checked_sub(1);
        let attr = index.and_then(|index| item(db, subject).attrs.0.get(index));
        return Application { model, subject, attr, reason: expansion.name(db) }.expand(db);
    }
    let call = expansion
        .parent(db)
        .and_then(|call| code(db, call))
        .ok_or(ExpandError::NoRuleMatches)?
        .tokens
        .unpack();
    let bang =
        call.iter().position(|token| token.kind == T![!]).ok_or(ExpandError::NoRuleMatches)?;
    let input = &call[bang + 2..call.len() - 1];
    if item(db, macro_def).attrs.has(sym::builtin) {
        let tokens = expand_builtin(macro_def.name(db), input, configuration(db, expansion));
        return tokens.unwrap_or(Ok(Vec::new()));
    }
    // Two expansions whose tokens can meet in one function differ in depth.
    let depth = ancestors(db, expansion)
        .filter(|outer| matches!(outer.kind(db), DefKind::Expansion(_)))
        .count();
    let hygiene = &mut |_| Hygiene(depth as u32);
    rules_once(db, macro_def)
        .expand(input, Stamp { pos: call[bang - 1].pos, krate: macro_def.krate(db), hygiene })
}

struct Placer<'db> {
    db: &'db dyn Db,
    configuration: Configuration<'db>,
    file: File,
    placed: PlacedItems,
    follows: Option<Def>,
    counts: FxHashMap<(Def, DefKind, Symbol), u32>,
}

impl Placer<'_> {
    fn add_all(&mut self, items: &[RawItem], parent: Def) {
        let outer = self.follows.take();
        items.iter().for_each(|raw| self.add(raw, parent));
        let is_pending = self.configuration.build.is_some_and(|build| build.script_is_pending);
        if is_pending && super::is_library(self.db, parent) {
            items.iter().for_each(|raw| self.add_if_only_choice(raw, parent));
        }
        self.follows = outer;
    }

    /// Adds a library's item that needs an undecided flag on, if nothing has its name with the flag
    /// off. Code that names it then has types to go by, and its functions are still unknown calls.
    fn add_if_only_choice(&mut self, raw: &RawItem, parent: Def) {
        let attrs = &raw.item.attrs;
        let Some(flag) = self.configuration.undecided_in(&attrs.0) else { return };
        let is_only_choice = match (raw.item.kind, def_kind(raw.item.kind)) {
            (ItemKind::Use | ItemKind::Impl { trait_at: None, .. }, _) => true,
            (ItemKind::Impl { .. } | ItemKind::MacroCall, _) | (_, None) => false,
            (_, Some(kind)) => !self.counts.contains_key(&(parent, kind, raw.item.name)),
        };
        if is_only_choice && attrs.configure(self.configuration.flags).is_none() {
            let others =
                Attrs(attrs.0.iter().filter(|attr| attr.name != sym::cfg).cloned().collect());
            let Some(mut attrs) = others.configure(self.configuration.flags) else { return };
            attrs.0.push(Attr::undecided(flag));
            self.place(raw, Arc::new(Item { attrs, ..Item::clone(&raw.item) }), parent);
        }
    }

    /// Stands in for an item that is there if a build script sets `flag`, and may then add `impl`s.
    fn add_undecided(&mut self, raw: &RawItem, flag: Symbol, parent: Def) {
        let tokens = match (raw.item.kind, &raw.code) {
            (ItemKind::Impl { .. }, _) => raw.item.header.unpack(),
            (ItemKind::MacroCall, Some(call)) => call.unpack(),
            _ => {
                return raw
                    .children
                    .iter()
                    .for_each(|inner| self.add_undecided(inner, flag, parent));
            }
        };
        // A library's other `impl`s only matter to code that names them, which is then unknown.
        if !super::is_library(self.db, parent) || tokens.iter().any(|token| token.text == sym::Drop)
        {
            let item = Arc::new(Item::bare(ItemKind::MacroCall, flag));
            self.add(&RawItem { item, ..RawItem::unreadable(&tokens) }, parent);
        }
    }

    fn add(&mut self, raw: &RawItem, parent: Def) {
        let mut item = raw.item.clone();
        if item.attrs.is_conditional() {
            let undecided = self.configuration.undecided_in(&item.attrs.0);
            let Some(mut attrs) = item.attrs.configure(self.configuration.flags) else {
                return undecided
                    .into_iter()
                    .for_each(|flag| self.add_undecided(raw, flag, parent));
            };
            attrs.0.extend(undecided.map(Attr::undecided));
            if super::is_library(self.db, parent) {
                attrs.0.extend(self.configuration.undecided_path(&item.attrs));
            }
            item = Arc::new(Item { attrs, ..Item::clone(&item) });
        }
        self.place(raw, item, parent);
    }

    fn place(&mut self, raw: &RawItem, item: Arc<Item>, parent: Def) {
        if item.kind == ItemKind::ExternBlock {
            return raw.children.iter().for_each(|inner| self.add(inner, parent));
        }
        let index = self.placed.items.len();
        let def = def_kind(item.kind).map_or(parent, |kind| {
            let count = self.counts.entry((parent, kind, item.name)).or_default();
            let def = Def::new(
                self.db,
                parent.krate(self.db),
                self.file,
                Some(parent),
                kind,
                item.name,
                *count,
            );
            *count += 1;
            self.placed.index.insert(def, index as u32);
            def
        });
        let RawItem { first, name, last, named_by, opening, .. } = *raw;
        self.placed.items.push(PlacedItem {
            def,
            item,
            code: Mutex::new(raw.code.clone()),
            is_retained: AtomicBool::new(false),
            calls_macros: raw.calls_macros,
            follows: self.follows,
            first,
            name,
            last,
            named_by,
            opening,
            end: 0,
        });
        crate::base::grow_stack(|| self.add_all(&raw.children, def));
        self.placed.items[index].end = self.placed.items.len() as u32;
        if matches!(raw.item.kind, ItemKind::MacroRules | ItemKind::MacroCall | ItemKind::Module) {
            self.follows = Some(def);
        }
    }
}

fn def_kind(kind: ItemKind) -> Option<DefKind> {
    Some(match kind {
        ItemKind::Function { .. } => DefKind::Function,
        ItemKind::Struct { .. } => DefKind::Struct,
        ItemKind::Enum => DefKind::Enum,
        ItemKind::Variant => DefKind::Variant,
        ItemKind::Trait => DefKind::Trait,
        ItemKind::Impl { .. } => DefKind::Impl,
        ItemKind::TypeAlias => DefKind::TypeAlias,
        ItemKind::Const => DefKind::Const,
        ItemKind::Static { .. } => DefKind::Static,
        ItemKind::Module => DefKind::Module,
        ItemKind::MacroRules => DefKind::Macro,
        ItemKind::MacroCall => DefKind::MacroCall,
        ItemKind::Block => DefKind::Block,
        ItemKind::Use | ItemKind::ExternCrate | ItemKind::ExternBlock => return None,
    })
}
