//! Finds the `impl`s that could apply to a type, without lowering those that could not.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{adt, known, signature};
use crate::base::{Db, Def, DefKind, Symbol, sym};
use crate::ir::{Mutability, Ty, TyKind};
use crate::lang::rust::items::{item, scope_around};
use crate::lang::rust::names::{
    Meaning, Namespace, Resolver, SimplePath, def_map, map_root, value_member,
};
use crate::lang::rust::syntax::{ItemKind, T, Token};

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
    Written(Def),
    /// A derive on this struct or enum.
    Derived(Def),
    /// The `From` that a derived `Error` gives this enum for a field of this type.
    DerivedFrom(Def, Ty),
}

pub(crate) type ImplsByType = FxHashMap<TyKey, SmallVec<[ImplSource; 1]>>;

#[derive(Debug, Default)]
struct ImplIndex {
    inherent: FxHashMap<TyKey, Vec<Def>>,
    by_trait: FxHashMap<Def, Vec<ImplSource>>,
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

/// The functions and constants called `name` in the type's own `impl`s.
#[salsa::tracked(returns(deref))]
pub(crate) fn inherent_items(db: &dyn Db, key: TyKey, name: Symbol) -> Vec<Def> {
    let home = match key {
        TyKey::Item(def) => map_root(db, def),
        _ => known(db).root,
    };
    let impls = impl_index(db, home).inherent.get(&key).into_iter().flatten();
    impls.filter_map(|&owner| value_member(db, owner, name)).collect()
}

/// The implementations of a trait in the crate, or generated block, with this root.
#[salsa::tracked]
pub(crate) fn trait_impls(db: &dyn Db, root: Def, trait_: Def) -> ImplsByType {
    let mut by_type = ImplsByType::default();
    for &source in impl_index(db, root).by_trait.get(&trait_).into_iter().flatten() {
        let key = match source {
            ImplSource::Written(def) => self_key(db, def),
            ImplSource::Derived(def) | ImplSource::DerivedFrom(def, _) => TyKey::Item(def),
        };
        if key != TyKey::Other {
            by_type.entry(key).or_default().push(source);
        }
    }
    by_type
}

/// Whether a struct or an enum implements this trait, for any type arguments.
pub(crate) fn has_impl(db: &dyn Db, def: Def, trait_: Def) -> bool {
    trait_impls(db, map_root(db, def), trait_).contains_key(&TyKey::Item(def))
}

/// Files the `impl`s of a crate ahead of need.
pub(crate) fn index_impls(db: &dyn Db, root: Def) {
    impl_index(db, root);
}

#[salsa::tracked(no_eq)]
fn impl_index(db: &dyn Db, root: Def) -> ImplIndex {
    let map = def_map(db, root);
    let mut index = ImplIndex::default();
    for &def in &map.impls {
        let item = item(db, def);
        match item.kind {
            ItemKind::Impl { trait_at: Some(at), .. } => {
                if let Some(Meaning::Def(trait_)) = head(db, def, &item.header.unpack(), at) {
                    index.by_trait.entry(trait_).or_default().push(ImplSource::Written(def));
                }
            }
            _ => index.inherent.entry(self_key(db, def)).or_default().push(def),
        }
    }
    for &def in &map.deriving {
        for name in item(db, def).attrs.derives() {
            for (trait_, source) in derived_impls(db, def, name) {
                index.by_trait.entry(trait_).or_default().push(source);
            }
        }
    }
    index
}

/// What a derive implements. Any other derive gives nothing, so that calls which need it stay unknown.
fn derived_impls(db: &dyn Db, def: Def, name: Symbol) -> SmallVec<[(Def, ImplSource); 2]> {
    let known = known(db);
    let derived = |trait_: Def| (trait_, ImplSource::Derived(def));
    match name {
        sym::Clone
        | sym::Copy
        | sym::Debug
        | sym::Default
        | sym::Hash
        | sym::PartialEq
        | sym::Eq
        | sym::PartialOrd
        | sym::Ord
        | sym::Display => [derived(known.get(name))].into_iter().collect(),
        sym::Error => {
            let sources = adt(db, def).fields().filter(|field| field.is_from);
            let conversions =
                sources.map(|field| (known.get(sym::From), ImplSource::DerivedFrom(def, field.ty)));
            let has_message = item(db, def).attrs.has(sym::error)
                || item(db, def).header.unpack().iter().any(|token| token.text == sym::error);
            let display = has_message.then(|| derived(known.get(sym::Display)));
            conversions.chain(display).chain([derived(known.get(sym::Error))]).collect()
        }
        sym::Serialize | sym::Deserialize => {
            let in_crate = |krate| SimplePath {
                segments: [krate, name].into_iter().collect(),
                ..SimplePath::default()
            };
            match Resolver::new(db).prefix(
                scope_around(db, def),
                &in_crate(sym::serde),
                Namespace::Types,
            ) {
                Some((Meaning::Def(trait_), 2)) => [derived(trait_)].into_iter().collect(),
                _ => SmallVec::new(),
            }
        }
        _ => SmallVec::new(),
    }
}

/// Most headers name their type plainly, and need not be parsed to be filed.
fn self_key(db: &dyn Db, def: Def) -> TyKey {
    let item = item(db, def);
    if let ItemKind::Impl { type_at, .. } = item.kind {
        match head(db, def, &item.header.unpack(), type_at) {
            Some(Meaning::Def(named))
                if matches!(named.kind(db), DefKind::Struct | DefKind::Enum) =>
            {
                return TyKey::Item(named);
            }
            Some(Meaning::Primitive(ty)) => return TyKey::of(ty),
            _ => {}
        }
    }
    TyKey::of(signature(db, def).result)
}

/// What the path at `start` in an `impl`'s header names.
fn head(db: &dyn Db, def: Def, header: &[Token], start: u16) -> Option<Meaning> {
    let (path, rest) = SimplePath::parse(header.get(usize::from(start)..)?);
    let is_parameter =
        |name: &Symbol| item(db, def).generics.iter().any(|param| param.name == *name);
    if path.segments.first().is_none_or(is_parameter)
        || rest.first().is_some_and(|next| next.kind == T![!])
    {
        return None;
    }
    let (meaning, used) =
        Resolver::new(db).prefix(scope_around(db, def), &path, Namespace::Types)?;
    (used == path.segments.len()).then_some(meaning)
}
