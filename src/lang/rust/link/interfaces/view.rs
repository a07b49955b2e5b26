//! All that other code can see of a file, item by item.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use thin_vec::{ThinVec, thin_vec};

use crate::base::{Crate, Db, Def, DefKind, File, Symbol, sym};
use crate::ir::TyKind;
use crate::lang::rust::body::scopes_made_by;
use crate::lang::rust::items::{
    self, Code, PlacedItem, code, current_items, impl_or_trait, items_inside, placed_items,
};
use crate::lang::rust::link::resolve::is_implemented_all_over;
use crate::lang::rust::names::may_declare_types;
use crate::lang::rust::report::crate_files;
use crate::lang::rust::syntax::{Attr, Attrs, Item, ItemKind, T, Token};
use crate::lang::rust::types::{contains, signature};

#[derive(Clone, PartialEq)]
pub(super) struct FileView {
    pub(super) krate: Crate,
    pub(super) file: File,
    /// The file itself, then the expansions of macros in it, an outer one first.
    sources: Vec<SourceView>,
    pub(super) items: Vec<ItemView>,
    /// Each `use`, with the scope that it stands in.
    pub(super) imports: Vec<(Def, Arc<Item>)>,
    /// The code of each function, by its index in `items`.
    bodies: Vec<(u32, Option<Code>)>,
}

/// What decides which modules, macros and expansions there are.
#[derive(Clone, PartialEq)]
struct SourceView {
    source: Def,
    attrs: Attrs,
    has_failed: bool,
    structure: Vec<(Def, Arc<Item>)>,
}

#[derive(Clone, PartialEq)]
pub(super) struct ItemView {
    pub(super) def: Def,
    pub(super) item: Arc<Item>,
    /// The `impl` or trait around it.
    container: Option<Arc<Item>>,
    /// Code that others look into: of a constant, or of a function that returns an `impl Trait`.
    pub(super) open_body: Option<Code>,
    /// The items that macros make inside its body, which are known by their tokens.
    pub(super) generated: ThinVec<Def>,
    pub(super) audience: Audience,
    /// It may change which types have a trait whose implementations are listed. Std's are not.
    pub(super) changes_implementors: bool,
}

/// The code that can tell when an item changes.
#[derive(Clone, PartialEq)]
pub(super) enum Audience {
    /// Code that mentions the function or value. If it is a method, that code also has its type.
    Callers {
        name: Symbol,
        of_type: Option<Symbol>,
    },
    /// Code that mentions one of these types, traits or macros, or their members.
    Users(ThinVec<Symbol>),
    Anyone,
}

impl SourceView {
    fn read(db: &dyn Db, source: Def) -> SourceView {
        use ItemKind::{ExternCrate, MacroCall, MacroRules, Module};
        let placed = placed_items(db, source);
        let structure = placed
            .items
            .iter()
            .filter(|it| matches!(it.item.kind, Module | MacroRules | MacroCall | ExternCrate));
        SourceView {
            source,
            attrs: placed.attrs.clone(),
            has_failed: placed.failure.is_some(),
            structure: structure.map(|it| (it.def, it.item.clone())).collect(),
        }
    }
}

impl FileView {
    pub(super) fn read(db: &dyn Db, krate: Crate, file: File, sources: &[Def]) -> FileView {
        let (mut items, mut imports) = (Vec::new(), Vec::new());
        for placed in sources.iter().flat_map(|&source| &current_items(db, source).items) {
            let is_expanded = || sources.iter().any(|it| it.parent(db) == Some(placed.def));
            match placed.item.kind {
                ItemKind::Use => imports.push((placed.def, placed.item.clone())),
                ItemKind::Module | ItemKind::ExternCrate | ItemKind::Block => {}
                ItemKind::MacroCall if is_expanded() => {}
                _ => items.push(ItemView::read(db, placed)),
            }
        }
        items.shrink_to_fit();
        let sources = sources.iter().map(|&source| SourceView::read(db, source)).collect();
        let functions = (0..).zip(&items).filter(|(_, it)| it.def.kind(db) == DefKind::Function);
        let bodies = functions.map(|(index, it)| (index, code(db, it.def))).collect();
        FileView { krate, file, sources, items, imports, bodies }
    }

    fn functions(&self) -> impl Iterator<Item = (&ItemView, &Option<Code>)> {
        self.bodies.iter().map(|(index, body)| (&self.items[*index as usize], body))
    }

    /// Each function, and whether it has changed since `old` or mentions a name that has.
    pub(super) fn touched_functions(
        &self,
        old: &FileView,
        has_changed: &impl Fn(Symbol) -> bool,
    ) -> Vec<(Def, bool)> {
        let before: FxHashMap<Def, _> = old.functions().map(|it| (it.0.def, it)).collect();
        let has_same_imports = self.imports == old.imports;
        let is_touched = |(item, body): (&ItemView, &Option<Code>)| {
            let in_code = |code: &Code| code.tokens.unpack().iter().any(|it| has_changed(it.text));
            !has_same_imports
                || before.get(&item.def) != Some(&(item, body))
                || item.mentions(has_changed)
                || body.as_ref().is_some_and(in_code)
        };
        self.functions().map(|function| (function.0.def, is_touched(function))).collect()
    }

    /// The file as it is now, or `None` if its modules or macros have changed.
    pub(super) fn read_again(&self, db: &dyn Db) -> Option<FileView> {
        // A source is only asked about once those around it are known to produce it still.
        let is_same = |old: &SourceView| *old == SourceView::read(db, old.source);
        if !self.file.exists(db) || !self.sources.iter().all(is_same) {
            return None;
        }
        let sources: Vec<Def> = self.sources.iter().map(|it| it.source).collect();
        let new = FileView::read(db, self.krate, self.file, &sources);
        // An import may give a macro call another meaning.
        let has_same_sources = || {
            let mut files = crate_files(db, self.krate).iter();
            files.any(|(file, now)| *file == self.file && *now == sources)
        };
        (new.imports == self.imports || has_same_sources()).then_some(new)
    }

    pub(super) fn has_expansions(&self) -> bool {
        self.sources.len() > 1
    }

    /// Whether code in another file may see its private imports: that of a module inside it, or of
    /// one that it includes or is included in.
    pub(super) fn shares_imports(&self, db: &dyn Db) -> bool {
        let names_file = |(_, item): &(Def, Arc<Item>)| {
            item.kind == ItemKind::Module && !item.has_body
                || item.kind == ItemKind::MacroCall && item.name == sym::include
        };
        self.sources.first().is_none_or(|it| it.source.kind(db) != DefKind::Module)
            || self.sources.iter().flat_map(|source| &source.structure).any(names_file)
    }
}

impl ItemView {
    fn read(db: &dyn Db, placed: &PlacedItem) -> ItemView {
        let def = placed.def;
        let generated: ThinVec<Def> =
            if placed.calls_macros { scopes_made_by(db, def).into() } else { ThinVec::new() };
        let is_open = match placed.item.kind {
            ItemKind::Function { .. } => !signature(db, def).opaques.is_empty(),
            ItemKind::Const | ItemKind::Static { .. } | ItemKind::MacroCall => true,
            _ => false,
        };
        let container = impl_or_trait(db, def);
        let item_of = |def| items::declared(db, def).map(|it| it.item.clone());
        ItemView {
            def,
            item: placed.item.clone(),
            container: container.and_then(item_of),
            open_body: is_open.then(|| code(db, def)).flatten(),
            audience: audience(db, placed, container),
            changes_implementors: changes_implementors(db, container.unwrap_or(def)),
            generated,
        }
    }

    pub(super) fn mentions(&self, is_wanted: &impl Fn(Symbol) -> bool) -> bool {
        let in_body =
            || self.open_body.as_ref().is_some_and(|it| uses(&it.tokens.unpack(), is_wanted));
        std::iter::once(&self.item).chain(&self.container).any(|item| declares(item, is_wanted))
            || self.item.kind != ItemKind::MacroCall && in_body()
    }
}

fn declares(item: &Item, is_wanted: &impl Fn(Symbol) -> bool) -> bool {
    let in_attribute = |attr: &Attr| {
        let mut tokens = attr.qualifier.iter().chain(&attr.args);
        is_wanted(attr.name) || tokens.any(|token| is_wanted(token.text))
    };
    uses(&item.header.unpack(), is_wanted) || item.attrs.0.iter().any(in_attribute)
}

/// Whether a wanted word stands anywhere but as the name of a function, a field or a parameter.
fn uses(tokens: &[Token], is_wanted: &impl Fn(Symbol) -> bool) -> bool {
    let is_binder = |index: usize| {
        let is_colon = |at: usize| tokens.get(at).is_some_and(|token| token.kind == T![:]);
        let is_label = is_colon(index + 1) && !is_colon(index + 2);
        is_label || index > 0 && tokens[index - 1].kind == T![fn]
    };
    tokens.iter().enumerate().any(|(index, token)| is_wanted(token.text) && !is_binder(index))
}

fn audience(db: &dyn Db, placed: &PlacedItem, container: Option<Def>) -> Audience {
    let (def, name) = (placed.def, placed.item.name);
    match (placed.item.kind, container) {
        (ItemKind::MacroCall, _) => Audience::Anyone,
        // The names that its derive declares occur in no declaration.
        _ if may_declare_types(&placed.item) => Audience::Anyone,
        (ItemKind::Impl { trait_at: None, .. }, _) => Audience::Users(ThinVec::new()),
        (ItemKind::Impl { .. }, _) => users_of_impl(db, def),
        (ItemKind::Trait | ItemKind::Enum, _) => Audience::Users(with_members(db, def)),
        (ItemKind::Variant, _) => Audience::Users(
            def.parent(db).map(|it| it.name(db)).into_iter().chain([name]).collect(),
        ),
        (_, Some(outer)) => match items::item(db, outer).kind {
            ItemKind::Impl { trait_at: None, .. } => {
                let of_type = match signature(db, outer).result.kind() {
                    TyKind::Adt(subject, _) => Some(subject.name(db)),
                    _ => None,
                };
                Audience::Callers { name, of_type }
            }
            ItemKind::Impl { .. } => users_of_impl(db, outer),
            _ => Audience::Users(thin_vec![outer.name(db), name]),
        },
        (ItemKind::Function { .. } | ItemKind::Const | ItemKind::Static { .. }, None) => {
            Audience::Callers { name, of_type: None }
        }
        (_, None) => Audience::Users(thin_vec![name]),
    }
}

fn changes_implementors(db: &dyn Db, def: Def) -> bool {
    const STD_DERIVES: [&str; 9] =
        ["Clone", "Copy", "Debug", "Default", "Eq", "Hash", "Ord", "PartialEq", "PartialOrd"];
    let is_listed = |it: Def| !is_implemented_all_over(db, it) || it.name(db) == sym::Error;
    match def.kind(db) {
        DefKind::Trait => true,
        DefKind::Impl => signature(db, def).trait_.is_some_and(is_listed),
        DefKind::Struct | DefKind::Enum => {
            let is_of_std =
                |token: &Token| !token.is_word() || STD_DERIVES.contains(&token.text.as_str());
            let derives_of_std =
                |it: &Attr| it.name == sym::derive && it.args.iter().all(is_of_std);
            !items::item(db, def).attrs.0.iter().all(derives_of_std)
        }
        _ => false,
    }
}

fn with_members(db: &dyn Db, def: Def) -> ThinVec<Symbol> {
    items_inside(db, def).map(|member| member.item.name).chain([def.name(db)]).collect()
}

/// An `impl` of a trait applies only where all the types in its header are at hand.
fn users_of_impl(db: &dyn Db, def: Def) -> Audience {
    let is_editable = |def: &Def| !def.file(db).is_fixed(db);
    let declared = signature(db, def);
    let mut types = ThinVec::new();
    for ty in declared.params.iter().copied().chain([declared.result]) {
        contains(ty, &mut |inner| {
            if let TyKind::Adt(subject, _) = inner.kind() {
                let name = subject.name(db);
                types.extend((is_editable(&subject) && !types.contains(&name)).then_some(name));
            }
            false
        });
    }
    if !types.is_empty() {
        return Audience::Users(types);
    }
    let trait_ = declared.trait_.filter(is_editable);
    trait_.map_or(Audience::Anyone, |trait_| Audience::Users(with_members(db, trait_)))
}
