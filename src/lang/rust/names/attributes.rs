//! Which derives and attribute macros are applied to an item, by what their paths resolve to.

use super::{Meaning, Namespace, Resolver, SimplePath, name_in_module, std_root};
use crate::base::{CrateOrigin, Db, Def, DefKind, Symbol, sym};
use crate::lang::rust::items::{derived_items, item, origin, scope_around};
use crate::lang::rust::macros::is_declaring_macro;
use crate::lang::rust::syntax::{
    Attr, Item, ItemKind, SyntaxKind, T, Token, Visibility, spell, split_at_commas,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum AppliedMacro {
    /// A derive of the compiler's, by its trait's name.
    Builtin(Symbol),
    /// With the index of the attribute, unless it is a derive.
    Modelled(Def, Option<u32>),
    /// By its resolved path. An undecided `cfg` flag counts as one too.
    Unknown(Symbol),
}

const BUILTIN_DERIVES: &str = "Clone Copy Debug Default Eq Hash Ord PartialEq PartialOrd";

const BUILTIN_ATTRIBUTES: &str = "\
    alloc_error_handler allow_internal_unsafe allow_internal_unstable automatically_derived \
    bench collapse_debuginfo coverage debugger_visualizer derive export_name feature \
    global_allocator ignore instruction_set link link_name link_ordinal link_section linkage \
    macro_export macro_use marker may_dangle naked no_implicit_prelude no_link no_main no_mangle \
    no_sanitize no_std optimize panic_handler path proc_macro proc_macro_attribute \
    proc_macro_derive recursion_limit repr should_panic stable target_feature test thread_local \
    unsafe unstable used";

fn is_listed(list: &str, name: Symbol) -> bool {
    list.split(' ').any(|listed| listed == name.as_str())
}

/// The macros on the item itself, in the order in which they are written.
pub(crate) fn applied_macros(db: &dyn Db, def: Def) -> Vec<AppliedMacro> {
    let attrs = &item(db, def).attrs;
    if attrs.0.is_empty() {
        return Vec::new();
    }
    // A model's other attributes describe it.
    if origin(db, def) == CrateOrigin::Model {
        return attrs.derives().map(AppliedMacro::Builtin).collect();
    }
    let scope = scope_around(db, def);
    let mut found = Vec::from_iter(attrs.undecided().map(AppliedMacro::Unknown));
    for (index, attr) in (0..).zip(&attrs.0) {
        if attr.name == sym::derive {
            found.extend(derive_list(db, scope, attr));
            continue;
        }
        let is_builtin = matches!(attr.name, sym::undecided | sym::undecided_path)
            || is_listed(BUILTIN_ATTRIBUTES, attr.name);
        if is_builtin && attr.qualifier.is_empty() {
            continue;
        }
        let mut path = attr.qualifier.to_vec();
        path.push(Token::new(SyntaxKind::IDENT, attr.name, 0));
        // A derive may claim any lone name as its helper.
        let may_be_helper = attr.qualifier.is_empty() && attrs.has(sym::derive);
        match procedural_macro(db, scope, &path) {
            Ok(model) if item(db, model).attrs.has(sym::derives) => {
                found.extend(derive_list(db, scope, attr))
            }
            Ok(model) => found.push(AppliedMacro::Modelled(model, Some(index))),
            Err(Some(resolved)) => found.push(AppliedMacro::Unknown(resolved)),
            Err(None) if may_be_helper => {}
            Err(None) => found.push(AppliedMacro::Unknown(Symbol::new(&spell(&path)))),
        }
    }
    found
}

fn derive_list(db: &dyn Db, scope: Def, attr: &Attr) -> Vec<AppliedMacro> {
    let list = attr.args.split(|token| token.kind == T![;]).next().unwrap_or_default();
    split_at_commas(list).into_iter().map(|path| derive(db, scope, path)).collect()
}

fn derive(db: &dyn Db, scope: Def, path: &[Token]) -> AppliedMacro {
    match procedural_macro(db, scope, path) {
        Ok(model) => return AppliedMacro::Modelled(model, None),
        Err(Some(resolved)) => return AppliedMacro::Unknown(resolved),
        Err(None) => {}
    }
    // std exports each of its derives beside the trait, and all of them from the prelude.
    let simple = SimplePath::parse(path).0;
    let name = simple.as_name().filter(|&name| is_listed(BUILTIN_DERIVES, name)).or_else(|| {
        let (Meaning::Def(def), _) = Resolver::new(db).prefix(scope, &simple, Namespace::Types)?
        else {
            return None;
        };
        let is_std = def.krate(db) == std_root(db).krate(db);
        (is_std && is_listed(BUILTIN_DERIVES, def.name(db))).then(|| def.name(db))
    });
    name.map_or_else(|| AppliedMacro::Unknown(Symbol::new(&spell(path))), AppliedMacro::Builtin)
}

/// The model that a path names. Otherwise the path that it resolves to, if it leads out of sight.
fn procedural_macro(db: &dyn Db, scope: Def, path: &[Token]) -> Result<Def, Option<Symbol>> {
    let is_model = |def: Def| {
        let attrs = &item(db, def).attrs;
        origin(db, def) == CrateOrigin::Model
            && (attrs.has(sym::on_type) || attrs.has(sym::on_function))
    };
    match Resolver::new(db).macro_meaning(scope, &SimplePath::parse(path).0) {
        Some(Meaning::Def(def)) if is_model(def) => Ok(def),
        Some(Meaning::Unknown(resolved)) => Err(Some(resolved)),
        _ => Err(None),
    }
}

/// Whether the item is a type with a derive that is spelt like one that declares other types.
pub(crate) fn may_declare_types(item: &Item) -> bool {
    matches!(item.kind, ItemKind::Struct { .. } | ItemKind::Enum)
        && item.attrs.derives().any(is_declaring_macro)
}

/// What `name` means, if a derive on the type `def` declares it.
pub(super) fn declared_beside(
    db: &dyn Db,
    def: Def,
    name: Symbol,
    namespace: Namespace,
) -> Option<(Meaning, Visibility)> {
    // Resolving the derive looks up modules and its own name, and must not come back here.
    if !name.as_str().starts_with(char::is_uppercase) || is_declaring_macro(name) {
        return None;
    }
    let declared = |&root: &Def| name_in_module(db, root, name, namespace);
    declaring_expansions(db, def).iter().find_map(declared)
}

#[salsa::tracked(returns(deref))]
fn declaring_expansions(db: &dyn Db, def: Def) -> Vec<Def> {
    let lists = item(db, def).attrs.0.iter().filter(|attr| attr.name == sym::derive);
    let mut paths: Vec<&[Token]> = lists.flat_map(|attr| split_at_commas(&attr.args)).collect();
    paths.retain(|path| path.last().is_some_and(|last| is_declaring_macro(last.text)));
    let scope = scope_around(db, def);
    let models = paths.into_iter().filter_map(|path| procedural_macro(db, scope, path).ok());
    let declaring = models.filter(|&model| item(db, model).attrs.has(sym::declares));
    declaring.map(|model| derived_items(db, def, model, None, sym::empty)).collect()
}

/// An unknown macro on an item around `def`, which may have rewritten it.
pub(crate) fn unknown_macro_around(db: &dyn Db, def: Def) -> Option<Symbol> {
    unknown_macro_from(db, def.parent(db)?)
}

#[salsa::tracked(returns(copy))]
fn unknown_macro_from(db: &dyn Db, def: Def) -> Option<Symbol> {
    let unknown = |applied| match applied {
        AppliedMacro::Unknown(name) => Some(name),
        _ => None,
    };
    let own = match def.kind(db) {
        // The type's other derives do not see this one's output.
        DefKind::Derived(_) => return unknown_macro_around(db, def.parent(db)?),
        DefKind::Expansion(macro_def) => item(db, macro_def).attrs.undecided(),
        DefKind::Generated(_) | DefKind::Members | DefKind::Block => None,
        _ => applied_macros(db, def).into_iter().find_map(unknown),
    };
    own.or_else(|| crate::base::grow_stack(|| unknown_macro_around(db, def)))
}
