//! The hazards of a function that is only declared. `docs/hazards.md` gives the words and their defaults.

use super::heap::{heap_owner, is_container};
use crate::base::{CrateOrigin, Db, Def, DefKind, Symbol, sym};
use crate::ir::hazard::Marks;
use crate::ir::{EffectKind, EffectSet, Resource, Ty, TyKind};
use crate::lang::link::hazards::{Cause, Filter, InstanceHazards};
use crate::lang::link::{Origin, bit};
use crate::lang::rust::items::{container, impl_or_trait, item, origin};
use crate::lang::rust::link::declaration::{Declaration, declaration};
use crate::lang::rust::link::layout::has_model_attribute;
use crate::lang::rust::overlays::{self, Rule};
use crate::lang::rust::syntax::Attr;
use crate::lang::rust::types::{contains, known, signature};

#[salsa::tracked]
pub(super) fn hazards(db: &dyn Db, function: Def) -> Option<InstanceHazards> {
    let declared = declaration(db, function)?;
    let name = short_name(db, function);
    let rule = overlays::assumed(db, function).or_else(|| overlays::modelled(db, function));
    let words = match rule {
        Some(rule) => Words(rule.effects.clone()),
        None => stub_words(db, function, declared),
    };
    let varies = Marks::NONDETERMINISM.when(words.has("nondeterministic"));
    let marks = match rule {
        // An overlay always says where it blocks. A user may have left that to the resource.
        Some(rule) => {
            let may_be_synchronous =
                overlays::assumed(db, function).is_some() && !signature(db, function).is_async;
            of_rule(rule, may_be_synchronous)
        }
        None => of_stub(db, function, declared, &words),
    };
    let filter = Filter {
        hidden: Marks::BLOCK.when(words.has("unblocks")),
        panics_on_format_error: words.has("formats"),
    };
    Some(InstanceHazards { filter, ..named(marks | varies, name) })
}

fn named(marks: Marks, name: Symbol) -> InstanceHazards {
    let cause = Cause { origin: Origin::default(), marks, name, unless_pure: None };
    let causes = (marks != Marks::NONE).then_some(cause).into_iter().collect();
    InstanceHazards { causes, filter: Filter::default(), declared_name: Some(name) }
}

/// Of a library's trait method, for a type whose implementation is out of sight.
pub(super) fn unseen_hazards(db: &dyn Db, method: Def) -> InstanceHazards {
    let is_overlaid = origin(db, method) == CrateOrigin::Cached;
    let overlaid = is_overlaid.then(|| hazards(db, method).clone()).flatten();
    overlaid.unwrap_or_else(|| named(Marks::NONE, short_name(db, method)))
}

/// Of a library's type whose destructor an overlay stands for. Freeing is told by its fields.
pub(super) fn destructor_hazards(db: &dyn Db, adt: Def) -> InstanceHazards {
    let Some(rule) = overlays::destructor(db, adt) else { return InstanceHazards::default() };
    let name = Symbol::new(&format!("the drop of `{}`", adt.name(db)));
    named(of_rule(rule, false), name)
}

/// Nobody has looked at each function that a rule covers, so it has what the rule does not deny.
pub(super) fn of_rule(rule: &Rule, may_be_synchronous: bool) -> Marks {
    let effects = EffectSet::from_words(rule.effects.iter().map(|word| word.as_str()));
    Marks::PANIC.when(!rule.says("no_panic"))
        | Marks::ALLOCATE.when(!rule.says("no_alloc"))
        | Marks::BLOCK.when(rule.says("blocks") || may_be_synchronous && waits_for_io(effects))
}

struct Words(Vec<Symbol>);

impl Words {
    fn has(&self, word: &str) -> bool {
        self.0.iter().any(|it| it.as_str() == word)
    }
}

/// Those of `#[hazard(..)]` on a stub and on its `impl`.
fn written_words(db: &dyn Db, function: Def) -> impl Iterator<Item = Symbol> + '_ {
    let owners = std::iter::once(function).chain(impl_or_trait(db, function));
    owners.filter_map(move |owner| item(db, owner).attrs.find(sym::hazard)).flat_map(Attr::words)
}

fn stub_words(db: &dyn Db, function: Def, declared: &Declaration) -> Words {
    Words(declared.effects.iter().copied().chain(written_words(db, function)).collect())
}

pub(in crate::lang::rust::link) fn shows_hash_order(db: &dyn Db, function: Def) -> bool {
    // Sorted collections share these stubs with the hashed ones.
    let mut is_hashed = |ty: Ty| matches!(ty.kind(), TyKind::Adt(def, _) if has_model_attribute(db, def, sym::hashed));
    origin(db, function) == CrateOrigin::Model
        && written_words(db, function).any(|word| word == sym::hash_order)
        && impl_or_trait(db, function)
            .is_some_and(|it| contains(signature(db, it).result, &mut is_hashed))
}

fn of_stub(db: &dyn Db, function: Def, declared: &Declaration, words: &Words) -> Marks {
    let effects = declared.effect_set();
    // Closing a file or a socket does not wait.
    let trait_ = impl_or_trait(db, function).and_then(|owner| signature(db, owner).trait_);
    let is_destructor = trait_ == Some(known(db).get(sym::Drop));
    let blocks = words.has("blocks") || waits_for_io(effects) && !is_destructor;
    let allocates = words.has("allocates")
        || declared.channel != 0
        || uses_the_system(effects) && !is_destructor
        || handles_containers(db, function, declared);
    Marks::FAILED_CHECK.when(words.has("panics"))
        | Marks::BLOCK.when(blocks && !words.has("no_block"))
        | Marks::ALLOCATE.when(allocates && !words.has("no_alloc"))
}

fn waits_for_io(effects: EffectSet) -> bool {
    let resources = [Resource::Fs, Resource::Net, Resource::Db, Resource::Process];
    resources.into_iter().any(|resource| effects.contains(EffectSet::of_resource(resource)))
}

fn uses_the_system(effects: EffectSet) -> bool {
    effects.iter().any(|(kind, _)| !matches!(kind, EffectKind::ReadsState | EffectKind::Time))
}

/// Whether it returns, consumes or changes a value that has heap memory.
fn handles_containers(db: &dyn Db, function: Def, declared: &Declaration) -> bool {
    let header = signature(db, function);
    let mut is_one = |ty: Ty| matches!(ty.kind(), TyKind::Adt(def, _) if is_container(db, def));
    let owns = |ty: Ty| heap_owner(db, function, ty).is_some();
    // An error of `io` frees what it was given, but std's own are made without allocating.
    let is_made = |ty: Ty| heap_owner(db, function, ty).is_some_and(|it| is_container(db, it));
    let result = match known(db).adt(header.result) {
        (sym::Result, sides) => sides.iter().any(|&side| is_made(side)),
        _ => is_made(header.result),
    };
    result
        || header.params.iter().enumerate().any(|(index, &param)| match param.kind() {
            TyKind::Ref(_, target) if declared.writes & bit(index) != 0 => {
                owns(target) || contains(target, &mut is_one)
            }
            _ => owns(param),
        })
}

/// `Vec::push`, `thread::sleep`, or the macro that a hidden function stands for.
pub(super) fn short_name(db: &dyn Db, function: Def) -> Symbol {
    let name = function.name(db).as_str();
    let outer = container(db, function);
    let implementor = outer.filter(|it| it.kind(db) == DefKind::Impl);
    let outer = match implementor.map(|it| signature(db, it).result.kind()) {
        Some(TyKind::Adt(def, _)) => def.name(db),
        Some(TyKind::Param(_)) => implementor
            .and_then(|it| signature(db, it).trait_)
            .map_or(sym::empty, |trait_| trait_.name(db)),
        _ => outer.map_or(sym::empty, |it| it.name(db)),
    };
    let is_stub = origin(db, function) == CrateOrigin::Model;
    Symbol::new(&match (outer.as_str(), name) {
        ("macros", "__panic") if is_stub => "panic!".to_owned(),
        ("macros", "__print") if is_stub => "print!".to_owned(),
        ("macros", "__vec" | "__repeat") if is_stub => "vec!".to_owned(),
        ("fmt", "format") if is_stub => "format!".to_owned(),
        (_, "index" | "index_mut") if is_stub => "an index".to_owned(),
        ("", _) => name.to_owned(),
        (outer, _) => format!("{outer}::{name}"),
    })
}
