//! Reads what a function without a body is declared to do. `docs/models.md` gives the attributes and their defaults.

use crate::base::{Db, Def, Symbol, sym};
use crate::ir::{Mutability, Ty, TyKind, Tys};
use crate::lang::rust::items::{impl_or_trait, item};
use crate::lang::rust::syntax::Attr;
use crate::lang::rust::types::{Predicate, Signature, contains, known, shape, signature};

/// Sets of parameters have a bit for each.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Stub {
    pub(crate) effects: Vec<Symbol>,
    pub(crate) writes: u32,
    /// Those of `writes` whose own borrows are written too.
    pub(crate) writes_deeply: u32,
    pub(crate) reads: u32,
    pub(crate) once: u32,
    pub(crate) channel: u32,
    /// The bounds whose methods it may call.
    pub(crate) calls: Vec<Predicate>,
    pub(crate) drops: Vec<Ty>,
    pub(crate) panics: bool,
    pub(crate) is_unknown: bool,
}

#[salsa::tracked]
pub(crate) fn stub(db: &dyn Db, function: Def) -> Stub {
    let (declared, attrs) = (signature(db, function), &item(db, function).attrs);
    let params = |name: Symbol| {
        let bit = |word: Symbol| {
            Some(1 << declared.param_names.iter().position(|&name| name == word)?.min(31))
        };
        attrs.find(name).map(|attr| attr.words().filter_map(bit).fold(0, |all, bit| all | bit))
    };
    let params_where = |holds: fn(&dyn Db, Ty) -> bool| {
        let found = declared.params.iter().enumerate().filter(|(_, param)| holds(db, **param));
        found.fold(0, |all, (index, _)| all | 1 << index.min(31))
    };
    let writes = params(sym::writes).unwrap_or_else(|| params_where(is_lent_mutably));
    let owner =
        impl_or_trait(db, function).filter(|owner| owner.kind(db) == crate::base::DefKind::Impl);
    let effects = attrs.find(sym::effect).or_else(|| item(db, owner?).attrs.find(sym::effect));
    Stub {
        effects: effects.into_iter().flat_map(Attr::words).collect(),
        writes,
        writes_deeply: if is_of_iterator(db, function) {
            0
        } else {
            writes & params_where(wraps_mutable_borrow)
        },
        reads: params(sym::reads).unwrap_or(0),
        once: params(sym::once).unwrap_or(0),
        channel: params(sym::channel).unwrap_or(0),
        calls: called_bounds(declared, attrs.find(sym::calls)),
        drops: match attrs.find(sym::drops) {
            Some(listed) => {
                listed.words().filter_map(|name| named_type(db, declared, name)).collect()
            }
            None => dropped_arguments(declared, writes),
        },
        panics: attrs.has(sym::panics),
        is_unknown: attrs.has(sym::unknown),
    }
}

/// What a call of a trait's method does when the implementing type is not known.
pub(crate) fn trait_effects(db: &dyn Db, trait_: Def) -> impl Iterator<Item = Symbol> + '_ {
    item(db, trait_).attrs.find(sym::effect).into_iter().flat_map(Attr::words)
}

fn is_lent_mutably(db: &dyn Db, param: Ty) -> bool {
    match (param.kind(), known(db).adt(param)) {
        (_, (sym::Pin, &[pointer])) => is_lent_mutably(db, pointer),
        (kind, _) => matches!(kind, TyKind::Ref(Mutability::Mutable, _)),
    }
}

/// As `&mut Cursor<&mut [u8]>` does. What is written behind a type parameter is up to that type's own methods.
fn wraps_mutable_borrow(db: &dyn Db, param: Ty) -> bool {
    let TyKind::Ref(_, inner) = param.kind() else { return false };
    let forwards =
        matches!(inner.kind(), TyKind::Ref(_, target) if matches!(target.kind(), TyKind::Param(_)));
    !forwards && shape(db, inner).lends_mutably()
}

/// Stepping over borrowed elements leaves them as they are.
fn is_of_iterator(db: &dyn Db, function: Def) -> bool {
    matches!(function.name(db).as_str(), "next" | "next_back" | "nth" | "nth_back")
}

fn called_bounds(declared: &Signature, listed: Option<&Attr>) -> Vec<Predicate> {
    let is_listed = |ty: Ty| {
        let TyKind::Param(index) = ty.kind() else { return false };
        let name = declared.generics[index as usize];
        // An `impl Trait` parameter has no name to be listed by.
        name.as_str().starts_with(' ')
            || listed.is_some_and(|listed| listed.words().any(|word| word == name))
    };
    let is_called = |predicate: &&Predicate| {
        predicate.bound.assoc.is_none()
            && (listed.is_none() || contains(predicate.ty, &mut { is_listed }))
    };
    let mut called: Vec<Predicate> =
        declared.predicates.iter().filter(is_called).copied().collect();
    for param in declared.params.iter().skip(usize::from(declared.has_self)) {
        if let TyKind::Ref(_, ty) = param.kind()
            && let TyKind::Dyn(bounds) = ty.kind()
        {
            called.extend(bounds.first().map(|&bound| Predicate { ty, bound }));
        }
    }
    called
}

/// A type parameter, or `Item` for what the iterator `Self` yields.
fn named_type(db: &dyn Db, declared: &Signature, name: Symbol) -> Option<Ty> {
    let param = |index: usize| Ty::new(TyKind::Param(index as u32));
    let item =
        || Ty::new(TyKind::Assoc(known(db).get(sym::Iterator), sym::Item, Tys::new(&[param(0)])));
    declared
        .generics
        .iter()
        .position(|&own| own == name)
        .map(param)
        .or_else(|| (name == sym::Item).then(item))
}

fn dropped_arguments(declared: &Signature, writes: u32) -> Vec<Ty> {
    let written =
        declared.params.iter().enumerate().filter(|(index, _)| writes >> index.min(&31) & 1 != 0);
    let homes: Vec<Ty> = written.map(|(_, param)| *param).chain([declared.result]).collect();
    let is_kept = |ty: Ty| {
        matches!(ty.kind(), TyKind::Param(_))
            && homes.iter().any(|&home| contains(home, &mut |inner| inner == ty))
    };
    let is_dropped = |param: &Ty| {
        param.has_param()
            && !param.is_trivially_copy()
            && !matches!(param.kind(), TyKind::Ref(..))
            && !contains(*param, &mut { is_kept })
    };
    declared.params.iter().copied().filter(is_dropped).collect()
}
