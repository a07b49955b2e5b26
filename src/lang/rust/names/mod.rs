//! What each name means: modules, `use` with aliases, globs and re-exports, and macros.
//!
//! A crate's [`DefMap`] holds only what must be worked out for the crate as a whole: its modules,
//! its imports and its macros. What a scope declares is read from the scope's own source. Names are
//! resolved one at a time, when asked for, and each answer is a query of its own.
//!
//! So a new function runs `declared_items` for its module, and then the lookups that passed through
//! that module. A new import also rebuilds the map, but of the views in `scopes.rs` only its own
//! scope's changes. Either way, code is analysed again only if a name that it uses has another
//! meaning.

mod attributes;
mod collect;
mod lower_case;
mod path;
mod resolve;
mod scopes;
mod textual;
mod traits;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub(super) use attributes::{
    AppliedMacro, applied_macros, may_declare_types, unknown_macro_around,
};
use collect::def_map;
pub(super) use lower_case::may_name_constant;
pub(super) use path::{Anchor, Import, SimplePath, imports_of};
pub(super) use resolve::{Resolver, primitive};
pub(crate) use scopes::{members, value_member};
pub(super) use scopes::{problems, sources, type_member, unexpanded_calls};
pub(super) use traits::trait_methods_named;

use super::items::{ancestors, container, crate_root, module_of};
use super::macros::{procedural_crate, replacing_crate, support_crate};
use super::models::model_crate;
use super::syntax::Visibility;
use crate::base::{Crate, CrateOrigin, Db, Def, DefKind, Edition, Symbol, sym};
use crate::ir::Ty;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Namespace {
    Types,
    Values,
    Macros,
}

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    Def(Def),
    Primitive(Ty),
    /// A name that a model leaves open: the module marked `#![open]`.
    Open(Def),
    /// It is imported from where nothing can be seen, by this path. It still hides other meanings.
    Unknown(Symbol),
}

/// The scopes of a crate, of the items that a macro produces inside a body, or of an `impl`'s
/// deferred members.
#[derive(Debug, Default)]
pub(super) struct DefMap {
    scopes: FxHashMap<Def, Scope>,
    /// Every source, an outer one first.
    sources: Vec<Def>,
    /// By macro call, the source that holds what it produces.
    expansions: FxHashMap<Def, Def>,
    /// The macro calls that could not be expanded, each with the name of an unknown call.
    unexpanded: Vec<(Def, Symbol)>,
    /// What could not be collected: the module or macro call, and why.
    problems: Vec<(Def, String)>,
    /// `macro_rules!` scope is textual: each macro links to the one defined before it.
    macro_before: FxHashMap<Def, Def>,
    /// The last macro in scope after each macro, macro call and module.
    macro_after: FxHashMap<Def, Def>,
    /// The last macro of each name, for calls whose textual scope was hidden by a macro expanded
    /// late.
    macros_by_name: FxHashMap<Symbol, Def>,
    externs: Externs,
}

/// What `extern crate` items show to every module.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Externs {
    /// The crates under `#[macro_use] extern crate`.
    macro_crates: Vec<Def>,
    /// `extern crate a as b` at the root, which every module sees.
    names: FxHashMap<Symbol, Meaning>,
}

/// The modules, enums, macros and imports of a scope.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Scope {
    names: FxHashMap<Symbol, SmallVec<[Binding; 1]>>,
    globs: Vec<Glob>,
    is_open: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Binding {
    target: Target,
    visibility: Visibility,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Target {
    Item(Meaning, Namespace),
    Import(Box<SimplePath>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Glob {
    path: SimplePath,
    visibility: Visibility,
    module: Option<Def>,
}

/// An item of an `impl` or a trait.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Member {
    pub(crate) name: Symbol,
    pub(crate) def: Def,
    pub(crate) is_type: bool,
}

/// The crate root, generated block or deferred members whose map holds `def`.
pub(super) fn map_root(db: &dyn Db, def: Def) -> Def {
    let is_root = |outer: &Def| {
        outer.parent(db).is_none()
            || matches!(
                outer.kind(db),
                DefKind::Generated(_) | DefKind::Derived(_) | DefKind::Members
            )
    };
    ancestors(db, def).find(is_root).unwrap_or(def)
}

/// Whether the block or generated scope itself declares or imports the name.
pub(super) fn is_declared_in(db: &dyn Db, scope: Def, name: Symbol, namespace: Namespace) -> bool {
    // A glob from an open module would otherwise declare every name.
    name_in_module(db, scope, name, namespace).is_some_and(|it| !matches!(it.0, Meaning::Open(_)))
}

/// The type that an open module gives the results of the functions that it leaves out, if any.
pub(super) fn open_result(db: &dyn Db, module: Def) -> Option<Def> {
    match name_in_module(db, module, sym::__Result, Namespace::Types)? {
        (Meaning::Def(def), _) => Some(def),
        _ => None,
    }
}

/// A macro of the crate that the models of procedural macros share.
pub(super) fn support_macro(db: &dyn Db, name: Symbol) -> Option<Def> {
    exported_macro(db, support_crate(db), name)
}

fn exported_macro(db: &dyn Db, krate: Crate, name: Symbol) -> Option<Def> {
    match name_in_module(db, crate_root(db, krate), name, Namespace::Macros)? {
        (Meaning::Def(def), Visibility::Public) => Some(def),
        _ => None,
    }
}

/// The model that stands in for a library's macro, or else the macro itself.
fn replaced_macro(db: &dyn Db, def: Def) -> Def {
    let model = def.krate(db).and_then(|library| replacing_crate(db, library));
    model.and_then(|model| exported_macro(db, model, def.name(db))).unwrap_or(def)
}

/// What the call of a macro that cannot be expanded is listed as: its resolved path, if it has one.
pub(super) fn unknown_macro_name(db: &dyn Db, scope: Def, path: &SimplePath) -> Symbol {
    macro_name(Resolver::new(db).macro_meaning(scope, path), path)
}

fn macro_name(meaning: Option<Meaning>, path: &SimplePath) -> Symbol {
    match meaning {
        Some(Meaning::Unknown(resolved)) => Symbol::new(&format!("{resolved}!")),
        _ => Symbol::new(&format!("{path}!")),
    }
}

/// What `name` means where `scope` is the innermost module or block.
#[salsa::tracked(returns(copy))]
fn name_in_scope(db: &dyn Db, scope: Def, name: Symbol, namespace: Namespace) -> Option<Meaning> {
    Resolver::within(db, map_root(db, scope)).in_scope(scope, name, namespace)
}

/// What `module::name` means.
#[salsa::tracked(returns(copy))]
fn name_in_module(
    db: &dyn Db,
    module: Def,
    name: Symbol,
    namespace: Namespace,
) -> Option<(Meaning, Visibility)> {
    Resolver::within(db, map_root(db, module)).in_module(module, name, namespace)
}

/// The macro that `path!` calls inside the item `user`, where `scope` is the innermost module or
/// block.
pub(super) fn resolve_macro(db: &dyn Db, user: Def, scope: Def, path: &SimplePath) -> Option<Def> {
    let textual = |name| textual::macro_before(db, user, name);
    path.as_name().and_then(textual).or_else(|| Resolver::new(db).macro_path(scope, path))
}

/// Whether something declared in `home` with this visibility can be named from inside `user`.
pub(super) fn is_visible(db: &dyn Db, visibility: Visibility, home: Def, user: Def) -> bool {
    let boundary = match visibility {
        Visibility::Public => return true,
        Visibility::Crate => return home.krate(db) == user.krate(db),
        Visibility::Private => module_of(db, home),
        Visibility::Super(levels) => {
            (0..levels).fold(home, |inner, _| parent_module(db, inner).unwrap_or(inner))
        }
        Visibility::Within(name) => {
            let is_named =
                |outer: &Def| outer.kind(db) == DefKind::Module && outer.name(db) == name;
            match ancestors(db, home).find(is_named) {
                Some(module) => module,
                None => return home.krate(db) == user.krate(db),
            }
        }
    };
    ancestors(db, user).any(|outer| outer == boundary)
}

fn parent_module(db: &dyn Db, scope: Def) -> Option<Def> {
    Some(module_of(db, container(db, module_of(db, scope))?))
}

/// The root of the crate that `krate` knows by this name. A model stands in for a library unless
/// the user can edit it.
fn extern_crate(db: &dyn Db, krate: Crate, name: Symbol) -> Option<Meaning> {
    let dependencies = krate.dependencies(db);
    let found = match dependencies.iter().find(|dependency| dependency.name == name) {
        Some(dependency) => {
            let editable =
                dependency.source.filter(|source| source.origin(db) != CrateOrigin::Cached);
            let stub = || dependency.has_stub.then(|| model_crate(db, dependency.library))?;
            let procedural = || {
                dependency.package.as_ref()?;
                procedural_crate(db, krate, dependency.library)
            };
            let found = editable.or_else(stub).or(dependency.source).or_else(procedural);
            found.ok_or(dependency.library)
        }
        None if dependencies.is_empty() || matches!(name, sym::std | sym::core | sym::alloc) => {
            Ok(model_crate(db, name).or_else(|| procedural_crate(db, krate, name))?)
        }
        None => return None,
    };
    Some(found.map_or_else(Meaning::Unknown, |found| Meaning::Def(crate_root(db, found))))
}

#[salsa::tracked(returns(copy))]
pub(super) fn std_root(db: &dyn Db) -> Def {
    crate_root(db, model_crate(db, sym::std).expect("the model of std is embedded"))
}

#[salsa::tracked(returns(copy))]
fn prelude(db: &dyn Db, krate: Crate) -> Option<Def> {
    Resolver::new(db).std_item(prelude_path(krate.edition(db)))
}

/// It only adds names, so it serves to resolve those of all editions. The traits in scope do
/// differ.
#[salsa::tracked(returns(copy))]
fn newest_prelude(db: &dyn Db) -> Option<Def> {
    Resolver::new(db).std_item(prelude_path(Edition::E2024))
}

fn prelude_path(edition: Edition) -> &'static str {
    match edition {
        Edition::E2015 | Edition::E2018 => "prelude::v1",
        Edition::E2021 => "prelude::rust_2021",
        Edition::E2024 => "prelude::rust_2024",
    }
}

pub(super) fn variant_def(db: &dyn Db, enum_: Def, name: Symbol) -> Def {
    Def::new(db, enum_.krate(db), enum_.file(db), Some(enum_), DefKind::Variant, name, 0)
}
