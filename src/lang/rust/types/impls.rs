//! Finds the `impl`s that could apply to a type, without lowering those that could not.
//!
//! Each `impl` is filed under its trait and under the [`TyKey`] of its type, in the index of its
//! *home*: its crate, or a scope that a macro has produced. Code asks for one trait and one key, so
//! a new `impl` touches only what asked for that pair. Derives are filed by type, in `derived.rs`.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::derived::{DerivedImpl, derives, foreign_derives};
use super::{known, signature};
use crate::base::{Db, Def, DefKind, Symbol, sym};
use crate::ir::{Mutability, Ty, TyKind};
use crate::lang::rust::body::{generated_scopes, scopes_made_by};
use crate::lang::rust::items::{
    ancestors, code, crate_root, current_items, is_library, item, placed_items, scope_around,
};
use crate::lang::rust::names::{
    Meaning, Namespace, Resolver, SimplePath, sources, unexpanded_calls, value_member,
};
use crate::lang::rust::syntax::{Item, ItemKind, SyntaxKind, T, Token};

/// The outermost layer of a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum TyKey {
    /// A struct or an enum, or the first trait of a `dyn`.
    Item(Def),
    Simple(Ty),
    Tuple(usize),
    Array,
    Slice,
    Ref(Mutability),
    Ptr(Mutability),
    FnPtr,
    /// A type parameter, which in an `impl`'s header stands for any type.
    Any,
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ImplSource {
    /// It has code, whether a person or a macro wrote it.
    Written(Def),
    /// A derive of the compiler's on this struct or enum.
    Derived(Def),
}

pub(crate) type ImplsByType = FxHashMap<TyKey, SmallVec<[ImplSource; 1]>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct FiledImpl {
    def: Def,
    trait_: Option<Def>,
    /// A library's is only worked out when its trait is asked for.
    key: Option<TyKey>,
}

#[derive(Debug, Default)]
struct ImplIndex {
    inherent: FxHashMap<TyKey, Vec<Def>>,
    by_trait: FxHashMap<Def, Vec<FiledImpl>>,
    /// By the name of a type, the code out of sight that names it.
    hidden: FxHashMap<Symbol, Symbol>,
}

impl TyKey {
    pub(crate) fn of(ty: Ty) -> TyKey {
        match ty.kind() {
            TyKind::Adt(def, _) => TyKey::Item(def),
            TyKind::Dyn(bounds) => {
                bounds.first().map_or(TyKey::Other, |bound| TyKey::Item(bound.trait_))
            }
            TyKind::Never
            | TyKind::Bool
            | TyKind::Char
            | TyKind::Str
            | TyKind::Int(_)
            | TyKind::Float(_) => TyKey::Simple(ty),
            TyKind::Tuple(items) => TyKey::Tuple(items.len()),
            TyKind::Array(_) => TyKey::Array,
            TyKind::Slice(_) => TyKey::Slice,
            TyKind::Ref(mutability, _) => TyKey::Ref(mutability),
            TyKind::Ptr(mutability, _) => TyKey::Ptr(mutability),
            TyKind::FnPtr(_) => TyKey::FnPtr,
            TyKind::Param(_) | TyKind::Assoc(..) => TyKey::Any,
            _ => TyKey::Other,
        }
    }
}

/// Where the `impl`s that name a type or a trait are filed, its crate last.
pub(crate) fn homes(db: &dyn Db, def: Def) -> impl Iterator<Item = Def> + '_ {
    ancestors(db, def).filter(move |outer| match outer.kind(db) {
        DefKind::Generated(_) | DefKind::Derived(_) | DefKind::Members => true,
        // A library's bodies are not searched for `impl`s, other than for the sake of their own
        // items.
        DefKind::Function | DefKind::Const | DefKind::Static => is_library(db, *outer),
        _ => outer.parent(db).is_none(),
    })
}

/// The roots of the crates that `home` leads to and that depend directly on the crate at `library`.
#[salsa::tracked(returns(deref))]
pub(super) fn dependents(db: &dyn Db, home: Def, library: Def) -> Vec<Def> {
    let mut crates = Vec::from_iter(home.krate(db));
    let mut seen = FxHashSet::default();
    let mut found = Vec::new();
    while let Some(krate) = crates.pop() {
        for source in krate.dependencies(db).iter().filter_map(|dependency| dependency.source) {
            found.extend((Some(source) == library.krate(db)).then(|| crate_root(db, krate)));
            crates.extend(seen.insert(source).then_some(source));
        }
    }
    found
}

fn is_adt(db: &dyn Db, def: Def) -> bool {
    matches!(def.kind(db), DefKind::Struct | DefKind::Enum)
}

/// The functions and constants called `name` in the type's own `impl`s.
#[salsa::tracked(returns(deref))]
pub(crate) fn inherent_items(db: &dyn Db, key: TyKey, name: Symbol) -> Vec<Def> {
    let named = if let TyKey::Item(def) = key { def } else { known(db).root };
    inherent_impls(db, named, key)
        .iter()
        .filter_map(|&owner| value_member(db, owner, name))
        .collect()
}

#[salsa::tracked(returns(deref))]
fn inherent_impls(db: &dyn Db, named: Def, key: TyKey) -> Vec<Def> {
    let mut found: Vec<Def> = Vec::new();
    for home in homes(db, named) {
        let filed = impl_index(db, home).inherent.get(&key).into_iter().flatten();
        let new: Vec<Def> = filed.copied().filter(|def| !found.contains(def)).collect();
        found.extend(new);
    }
    for derived in is_adt(db, named).then(|| &derives(db, named).impls).into_iter().flatten() {
        if let (None, ImplSource::Written(def)) = (derived.trait_, derived.source)
            && derived.key == key
        {
            found.push(def);
        }
    }
    found
}

/// All the implementations of a trait in the crate, or generated scope, with this root.
#[salsa::tracked]
pub(crate) fn trait_impls(db: &dyn Db, root: Def, trait_: Def) -> ImplsByType {
    let mut by_type = written_impls(db, root, trait_).clone();
    for &def in sources(db, root).iter().flat_map(|&source| types_with_attributes(db, source)) {
        for derived in derives(db, def).impls.iter().filter(|it| it.trait_ == Some(trait_)) {
            by_type.entry(derived.key).or_default().push(derived.source);
        }
    }
    by_type
}

#[salsa::tracked(returns(deref))]
fn types_with_attributes(db: &dyn Db, source: Def) -> Vec<Def> {
    let items = placed_items(db, source).items.iter();
    let types = items.filter(|it| matches!(it.item.kind, ItemKind::Struct { .. } | ItemKind::Enum));
    types.filter(|placed| !placed.item.attrs.0.is_empty()).map(|placed| placed.def).collect()
}

/// The implementations of a trait in one home, other than the derived ones.
#[salsa::tracked]
pub(crate) fn written_impls(db: &dyn Db, home: Def, trait_: Def) -> ImplsByType {
    let mut by_type = ImplsByType::default();
    for filed in impl_index(db, home).by_trait.get(&trait_).into_iter().flatten() {
        let key = filed.key.unwrap_or_else(|| self_key(db, filed.def, item(db, filed.def)));
        if key != TyKey::Other {
            by_type.entry(key).or_default().push(ImplSource::Written(filed.def));
        }
    }
    by_type
}

/// Those of [`written_impls`] that are filed under `key`.
pub(super) fn impls_by_key(db: &dyn Db, home: Def, trait_: Def, key: TyKey) -> &[ImplSource] {
    if home.file(db).can_change(db) {
        edited_impls_by_key(db, home, trait_, key)
    } else {
        written_impls(db, home, trait_).get(&key).map_or(&[], |found| found)
    }
}

#[salsa::tracked(returns(deref))]
fn edited_impls_by_key(db: &dyn Db, home: Def, trait_: Def, key: TyKey) -> Vec<ImplSource> {
    written_impls(db, home, trait_).get(&key).map_or_else(Vec::new, |found| found.to_vec())
}

/// Whether a struct or an enum implements this trait, for any type arguments.
pub(crate) fn has_impl(db: &dyn Db, def: Def, trait_: Def) -> bool {
    let is_own = |it: &DerivedImpl| it.trait_ == Some(trait_) && it.key == TyKey::Item(def);
    is_implemented_by_hand(db, def, trait_)
        || (is_adt(db, def) && derives(db, def).impls.iter().any(is_own))
}

pub(super) fn is_implemented_by_hand(db: &dyn Db, def: Def, trait_: Def) -> bool {
    homes(db, def).any(|home| !impls_by_key(db, home, trait_, TyKey::Item(def)).is_empty())
}

/// A macro call that could not be expanded, or code that could not be read, which names this type.
#[salsa::tracked(returns(copy))]
pub(super) fn hiding_macro(db: &dyn Db, def: Def) -> Option<Symbol> {
    homes(db, def).find_map(|home| impl_index(db, home).hidden.get(&def.name(db)).copied())
}

/// The `impl`s of a derive's expansion, and whether every macro call in it could be expanded.
pub(super) fn written_in(db: &dyn Db, root: Def) -> (Vec<DerivedImpl>, bool) {
    let filed = sources(db, root).iter().flat_map(|&source| &source_impls(db, source).impls);
    let derived = filed.map(|filed| DerivedImpl {
        trait_: filed.trait_,
        key: filed.key.unwrap_or_else(|| self_key(db, filed.def, item(db, filed.def))),
        source: ImplSource::Written(filed.def),
    });
    (derived.collect(), unexpanded_calls(db, root).is_empty())
}

/// Files the `impl`s of a crate ahead of need.
pub(crate) fn index_impls(db: &dyn Db, root: Def) {
    impl_index(db, root);
}

#[salsa::tracked(no_eq)]
fn impl_index(db: &dyn Db, home: Def) -> ImplIndex {
    let mut index = ImplIndex::default();
    let mut roots = match home.kind(db) {
        DefKind::Function | DefKind::Const | DefKind::Static => generated_scopes(db, home).to_vec(),
        _ => vec![home],
    };
    while let Some(root) = roots.pop() {
        let is_library = is_library(db, root);
        for &source in sources(db, root) {
            let found = source_impls(db, source);
            if !is_library {
                roots.extend(scopes_in_bodies(db, source));
            }
            for &filed in &found.impls {
                match (filed.trait_, filed.key) {
                    (Some(trait_), _) => index.by_trait.entry(trait_).or_default().push(filed),
                    (None, key) => {
                        let key = key.unwrap_or(TyKey::Other);
                        index.inherent.entry(key).or_default().push(filed.def)
                    }
                }
            }
            index.hidden.extend(found.unresolved.iter().copied());
            roots.extend(&found.generated);
        }
        for &(call, name) in unexpanded_calls(db, root) {
            index.hidden.extend(names_in(db, call).iter().map(|&named| (named, name)));
        }
    }
    index
}

/// The names that a macro call is given, or that unreadable code holds beside an `impl`.
#[salsa::tracked(returns(deref))]
fn names_in(db: &dyn Db, call: Def) -> Vec<Symbol> {
    let tokens = code(db, call).map(|code| code.tokens.unpack()).unwrap_or_default();
    if call.name(db) == sym::unreadable_code && tokens.iter().all(|it| it.spelling() != "impl") {
        return Vec::new();
    }
    tokens.iter().filter(|token| token.kind == SyntaxKind::IDENT).map(|token| token.text).collect()
}

#[derive(Debug, Default, PartialEq, Eq)]
struct SourceImpls {
    impls: Vec<FiledImpl>,
    /// The last name of each implementing type that does not resolve, and the name of its `impl`.
    unresolved: Vec<(Symbol, Symbol)>,
    /// The scopes in which macros derive for other types.
    generated: Vec<Def>,
}

/// The scopes in which macros put items inside a source's bodies. Of all that is known of `impl`s,
/// only this follows the edits of bodies.
#[salsa::tracked(returns(deref))]
fn scopes_in_bodies(db: &dyn Db, source: Def) -> Vec<Def> {
    let callers = current_items(db, source).items.iter().filter(|placed| placed.calls_macros);
    callers.flat_map(|placed| scopes_made_by(db, placed.def)).copied().collect()
}

#[salsa::tracked]
fn source_impls(db: &dyn Db, source: Def) -> SourceImpls {
    let is_library = is_library(db, source);
    let mut found = SourceImpls::default();
    for placed in &placed_items(db, source).items {
        found.generated.extend(foreign_derives(db, placed.def, &placed.item));
        let ItemKind::Impl { trait_at, type_at, .. } = placed.item.kind else { continue };
        let def = placed.def;
        let header = placed.item.header.unpack();
        let trait_ = match trait_at.map(|at| head(db, def, &placed.item, &header, at)) {
            None => None,
            Some(Some(Meaning::Def(trait_))) => Some(trait_),
            Some(_) => continue,
        };
        let key = (trait_.is_none() || !is_library).then(|| self_key(db, def, &placed.item));
        if key == Some(TyKey::Other) {
            let path = SimplePath::parse(header.get(usize::from(type_at)..).unwrap_or_default()).0;
            found.unresolved.extend(path.as_name().map(|name| (name, placed.item.name)));
        }
        found.impls.push(FiledImpl { def, trait_, key });
    }
    found
}

/// Most headers name their type plainly, and need not be parsed to be filed.
fn self_key(db: &dyn Db, def: Def, item: &Item) -> TyKey {
    if let ItemKind::Impl { type_at, .. } = item.kind {
        match head(db, def, item, &item.header.unpack(), type_at) {
            Some(Meaning::Def(named)) if is_adt(db, named) => return TyKey::Item(named),
            Some(Meaning::Primitive(ty)) => return TyKey::of(ty),
            _ => {}
        }
    }
    TyKey::of(signature(db, def).result)
}

/// What the path at `start` in an `impl`'s header names.
fn head(db: &dyn Db, def: Def, item: &Item, header: &[Token], start: u16) -> Option<Meaning> {
    let (path, rest) = SimplePath::parse(header.get(usize::from(start)..)?);
    let is_parameter = |name: &Symbol| item.generics.iter().any(|param| param.name == *name);
    if path.segments.first().is_none_or(is_parameter)
        || rest.first().is_some_and(|next| next.kind == T![!])
    {
        return None;
    }
    let (meaning, used) =
        Resolver::new(db).prefix(scope_around(db, def), &path, Namespace::Types)?;
    (used == path.segments.len()).then_some(meaning)
}
