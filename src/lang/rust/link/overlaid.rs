//! Turns the rule of an overlay or of an assumption into a declaration, by the real signature.

use super::declaration::{Declaration, dropped_arguments, named_type};
use super::layout::has_model_attribute;
use crate::base::{Db, Def, Symbol, sym};
use crate::ir::{Bound, EffectKind, Ty, TyKind, Tys};
use crate::lang::link::bit;
use crate::lang::rust::items::impl_or_trait;
use crate::lang::rust::overlays::Rule;
use crate::lang::rust::types::{Predicate, Signature, contains, known, lends_mutably, signature};

/// The user vouches for all that a call does, its callbacks and destructors included.
pub(super) fn assumed(rule: &Rule) -> Declaration {
    let writes = Symbol::new(EffectKind::WritesArgument.name());
    Declaration {
        effects: rule.effects.iter().copied().filter(|&word| word != writes).collect(),
        writes: if rule.effects.contains(&writes) { u32::MAX } else { 0 },
        ..Declaration::default()
    }
}

pub(super) fn modelled(db: &dyn Db, function: Def, rule: &Rule) -> Declaration {
    let declared = signature(db, function);
    // A pattern covers many functions, and a name that this one lacks means nothing.
    let named = |names: &[Symbol]| {
        let params = declared.param_names.iter().enumerate();
        params.filter(|(_, name)| names.contains(name)).fold(0, |all, (index, _)| all | bit(index))
    };
    let lent = if rule.lends { 0 } else { params_that_lend(db, declared) };
    let writes = lent | named(&rule.writes);
    let trait_ = impl_or_trait(db, function).and_then(|owner| signature(db, owner).trait_);
    let steps = trait_.is_some_and(|trait_| has_model_attribute(db, trait_, sym::steps));
    Declaration {
        effects: effect_words(rule),
        writes,
        writes_shallowly: steps,
        reads: named(&rule.reads),
        once: named(&rule.once),
        channel: named(&rule.channel),
        calls: called_bounds(db, declared, rule),
        spawns: rule.spawns,
        drops: match &rule.drops {
            Some(names) => names.iter().filter_map(|&it| named_type(db, declared, it)).collect(),
            None => dropped_arguments(db, declared, writes),
        },
        is_unknown: rule.is_unknown,
    }
}

/// Nobody has checked each function that a pattern covers for panics, but blocking is always stated.
pub(super) fn effect_words(rule: &Rule) -> Vec<Symbol> {
    let mut words = rule.effects.clone();
    words.extend((!rule.says("no_panic")).then_some(sym::panics));
    words.extend((!rule.says("blocks")).then(|| Symbol::new("no_block")));
    words
}

/// Those that are a `&mut`, or hold one as an entry of a map does.
fn params_that_lend(db: &dyn Db, declared: &Signature) -> u32 {
    let lending =
        declared.params.iter().enumerate().filter(|(_, param)| lends_mutably(db, **param));
    lending.fold(0, |all, (index, _)| all | bit(index))
}

/// Closures and futures are always among them: to be run is all that they are passed for.
fn called_bounds(db: &dyn Db, declared: &Signature, rule: &Rule) -> Vec<Predicate> {
    let known = known(db);
    let is_called = |predicate: &Predicate| {
        let trait_ = predicate.bound.trait_;
        let Some(listed) = &rule.calls else { return true };
        let is_listed_param = |index: u32| listed.contains(&declared.generics[index as usize]);
        known.is_fn_trait(trait_)
            || matches!(known.name(trait_), sym::Future | sym::IntoFuture)
            || listed.contains(&trait_.name(db))
            || matches!(predicate.ty.kind(), TyKind::Param(index) if is_listed_param(index))
    };
    let mut called = declared.predicates.to_vec();
    for &param in declared.params.iter().skip(usize::from(declared.has_self)) {
        called.extend(erased_callbacks(db, param));
    }
    called.retain(|predicate| predicate.bound.assoc.is_none() && is_called(predicate));
    called
}

/// Each `dyn` and function pointer in a parameter's type, as a bound.
fn erased_callbacks(db: &dyn Db, param: Ty) -> Vec<Predicate> {
    let mut found = Vec::new();
    contains(param, &mut |ty| {
        let bound = match ty.kind() {
            // An error is kept as data, and is only shown by whoever gets it back.
            TyKind::Dyn(bounds) => {
                bounds.first().copied().filter(|it| known(db).name(it.trait_) != sym::Error)
            }
            TyKind::FnPtr(types) => types.split_last().map(|(_, params)| Bound {
                trait_: known(db).get(sym::Fn),
                args: Tys::new(&[Ty::new(TyKind::Tuple(Tys::new(params)))]),
                assoc: None,
            }),
            _ => None,
        };
        found.extend(bound.map(|bound| Predicate { ty, bound }));
        false
    });
    found
}
