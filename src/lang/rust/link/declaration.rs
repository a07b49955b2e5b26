//! What a function is declared to do, in place of a body: by a stub, by an overlay, or by the
//! user's `[assume]`.
//! `docs/models.md` gives the attributes of a model and their defaults.

use super::layout::has_model_attribute;
use super::overlaid;
use crate::base::{CrateOrigin, Db, Def, DefKind, Symbol, sym};
use crate::ir::{EffectSet, Mutability, Ty, TyKind, Tys};
use crate::lang::link::bit;
use crate::lang::rust::items::{impl_or_trait, item, origin};
use crate::lang::rust::overlays;
use crate::lang::rust::syntax::Attr;
use crate::lang::rust::types::{
    Predicate, Signature, contains, dropped_type_arguments, known, signature,
};

/// Sets of parameters have a bit for each.
#[derive(Debug, Default, PartialEq, Eq)]
pub(in crate::lang::rust) struct Declaration {
    /// The words of [`EffectSet::from_words`], and those of hazards.
    pub(super) effects: Vec<Symbol>,
    pub(super) writes: u32,
    /// It leaves alone what the written parameters borrow in turn, as stepping an iterator does.
    pub(super) writes_shallowly: bool,
    pub(super) reads: u32,
    pub(super) once: u32,
    pub(in crate::lang::rust) channel: u32,
    /// The bounds whose methods it may call.
    pub(super) calls: Vec<Predicate>,
    /// It runs them on another thread or task.
    pub(super) spawns: bool,
    pub(super) drops: Vec<Ty>,
    pub(super) is_unknown: bool,
}

impl Declaration {
    pub(super) fn effect_set(&self) -> EffectSet {
        EffectSet::from_words(self.effects.iter().map(|word| word.as_str()))
    }
}

/// `None` if the function's own code is to be read.
pub(in crate::lang::rust) fn declaration(db: &dyn Db, function: Def) -> Option<&Declaration> {
    let is_stub = origin(db, function) == CrateOrigin::Model && !item(db, function).has_body;
    let may_be_assumed = !db.project().assumptions(db).is_empty();
    let may_be_declared = is_stub || may_be_assumed || overlays::is_in_modelled_crate(db, function);
    may_be_declared.then(|| find_declaration(db, function).as_ref()).flatten()
}

#[salsa::tracked]
fn find_declaration(db: &dyn Db, function: Def) -> Option<Declaration> {
    // The initialiser of a constant or a static comes here too.
    let is_function = function.kind(db) == DefKind::Function;
    if let Some(rule) = overlays::assumed(db, function).filter(|_| is_function) {
        return Some(overlaid::assumed(rule));
    }
    if origin(db, function) == CrateOrigin::Model {
        return (!item(db, function).has_body).then(|| modelled(db, function));
    }
    Some(overlaid::modelled(db, function, overlays::modelled(db, function)?))
}

/// What the user vouches for, of a call that could not be resolved.
pub(super) fn assumed_effects(db: &dyn Db, name: Symbol) -> Option<EffectSet> {
    let words = overlays::assumed_by_name(db, name)?.effects.iter();
    Some(EffectSet::from_words(words.map(|word| word.as_str())))
}

/// What a call of a library's trait method does, whichever type implements it.
pub(super) fn overlaid_effects(db: &dyn Db, method: Def) -> EffectSet {
    let declared = declaration(db, method).filter(|_| origin(db, method) == CrateOrigin::Cached);
    declared.map_or(EffectSet::EMPTY, Declaration::effect_set)
}

fn modelled(db: &dyn Db, function: Def) -> Declaration {
    let declared = signature(db, function);
    let attrs = &item(db, function).attrs;
    let params = |attribute: Symbol| {
        let position = |word: Symbol| declared.param_names.iter().position(|&name| name == word);
        let named = attrs.find(attribute)?.words().filter_map(position);
        Some(named.fold(0, |all, index| all | bit(index)))
    };
    let writes = params(sym::writes).unwrap_or_else(|| mutably_lent_params(db, declared));
    let owner = impl_or_trait(db, function);
    let in_impl = owner.filter(|owner| owner.kind(db) == DefKind::Impl);
    let effect = attrs.find(sym::effect).or_else(|| item(db, in_impl?).attrs.find(sym::effect));
    let mut effects: Vec<Symbol> = effect.into_iter().flat_map(Attr::words).collect();
    effects.extend(attrs.has(sym::panics).then_some(sym::panics));
    let trait_ = owner.and_then(|owner| signature(db, owner).trait_);
    Declaration {
        effects,
        writes,
        writes_shallowly: trait_.is_some_and(|trait_| has_model_attribute(db, trait_, sym::steps)),
        reads: params(sym::reads).unwrap_or(0),
        once: params(sym::once).unwrap_or(0),
        channel: params(sym::channel).unwrap_or(0),
        calls: called_bounds(declared, attrs.find(sym::calls)),
        spawns: attrs.has(sym::spawns),
        drops: match attrs.find(sym::drops) {
            Some(listed) => {
                listed.words().filter_map(|name| named_type(db, declared, name)).collect()
            }
            None => dropped_arguments(db, declared, writes),
        },
        is_unknown: attrs.has(sym::unknown),
    }
}

/// What a call of a trait's method does when the implementing type is not known.
pub(super) fn implied_effects(db: &dyn Db, trait_: Def) -> EffectSet {
    let effect = item(db, trait_)
        .attrs
        .find(sym::effect)
        .filter(|_| origin(db, trait_) == CrateOrigin::Model);
    EffectSet::from_words(effect.into_iter().flat_map(Attr::words).map(Symbol::as_str))
}

fn mutably_lent_params(db: &dyn Db, declared: &Signature) -> u32 {
    let lent = declared.params.iter().enumerate().filter(|(_, param)| is_lent_mutably(db, **param));
    lent.fold(0, |all, (index, _)| all | bit(index))
}

fn is_lent_mutably(db: &dyn Db, param: Ty) -> bool {
    match (param.kind(), known(db).adt(param)) {
        (_, (sym::Pin, &[pointer])) => is_lent_mutably(db, pointer),
        (kind, _) => matches!(kind, TyKind::Ref(Mutability::Mutable, _)),
    }
}

/// The bounds of the type parameters that are `listed`, or of all.
pub(super) fn called_bounds(declared: &Signature, listed: Option<&Attr>) -> Vec<Predicate> {
    let mut is_listed = |ty: Ty| {
        let TyKind::Param(index) = ty.kind() else { return false };
        let name = declared.generics[index as usize];
        // An `impl Trait` parameter has no name to be listed by.
        name.as_str().starts_with(' ')
            || listed.is_some_and(|it| it.words().any(|word| word == name))
    };
    let mut called: Vec<Predicate> = declared.predicates.to_vec();
    called.retain(|it| {
        it.bound.assoc.is_none() && (listed.is_none() || contains(it.ty, &mut is_listed))
    });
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
pub(super) fn named_type(db: &dyn Db, declared: &Signature, name: Symbol) -> Option<Ty> {
    let param = |index: usize| Ty::new(TyKind::Param(index as u32));
    let item =
        || Ty::new(TyKind::Assoc(known(db).get(sym::Iterator), sym::Item, Tys::new(&[param(0)])));
    let position = declared.generics.iter().position(|&own| own == name);
    position.map(param).or_else(|| (name == sym::Item).then(item))
}

/// The by-value arguments whose type parameters have no place in the result or a written parameter,
/// and such parts of the others, as a map's hasher is when the map becomes an iterator.
pub(super) fn dropped_arguments(db: &dyn Db, declared: &Signature, writes: u32) -> Vec<Ty> {
    let is_param = |ty: Ty| matches!(ty.kind(), TyKind::Param(_));
    let mut is_kept = |ty: Ty| is_param(ty) && is_kept(declared, writes, ty);
    let is_passed_on = |ty: Ty| {
        let mut args = declared.predicates.iter().flat_map(|it| it.bound.args.iter());
        args.any(|&arg| contains(arg, &mut |inner| inner == ty))
    };
    let mut dropped = Vec::new();
    for &param in declared.params.iter().filter(|param| param.has_param()) {
        match param.kind() {
            TyKind::Ref(..) => {}
            _ if param.is_trivially_copy() => {}
            _ if !contains(param, &mut is_kept) => dropped.push(param),
            TyKind::Adt(def, args) if origin(db, def) == CrateOrigin::Model => {
                let owned = dropped_type_arguments(db, def);
                let parts = args.iter().enumerate().filter(|&(index, _)| owned & bit(index) != 0);
                let is_left = |&ty: &Ty| is_param(ty) && !is_kept(ty) && !is_passed_on(ty);
                dropped.extend(parts.map(|(_, &ty)| ty).filter(is_left));
            }
            _ => {}
        }
    }
    dropped
}

/// Whether a value of this type has a place in the result, or in one of the `writes` parameters.
pub(super) fn is_kept(declared: &Signature, writes: u32, ty: Ty) -> bool {
    let written = declared.params.iter().enumerate().filter(|&(index, _)| writes & bit(index) != 0);
    let mut homes = written.map(|(_, &param)| param).chain([declared.result]);
    homes.any(|home| contains(home, &mut |inner| inner == ty))
}
