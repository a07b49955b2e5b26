//! Destructors and derives of the types that an overlay describes. Their fields would lead into
//! the library's insides, so each stands for its type arguments and for what its rule says.

use super::exchanged_types;
use crate::base::{Db, Def, Symbol, sym};
use crate::ir::memory::{AccessKind, AccessPath, CallMode, Source, Step};
use crate::ir::{EffectSet, Effects, Ty};
use crate::lang::link::{Operation, Request, Template, TemplateBuilder, bit};
use crate::lang::rust::items::qualified_name;
use crate::lang::rust::link::overlaid::effect_words;
use crate::lang::rust::overlays::Rule;
use crate::lang::rust::types::{dropped_type_arguments, signature};

/// The type arguments that a value owns. Where they lie in it is not known.
pub(super) fn owned_arguments(db: &dyn Db, adt: Def, args: &[Ty]) -> Vec<(AccessPath, Ty)> {
    let owned = dropped_type_arguments(db, adt);
    let args = args.iter().enumerate().filter(|&(index, _)| owned & bit(index) != 0);
    args.map(|(_, &ty)| (AccessPath::of(Step::DEEP), ty)).collect()
}

/// Does what the rule says to the value that the template's parameter points to.
pub(super) fn run_destructor(db: &dyn Db, template: &mut TemplateBuilder, adt: Def, rule: &Rule) {
    if !rule.does_something() {
        return;
    }
    let words = effect_words(rule);
    let mut effects = Effects::of(EffectSet::from_words(words.iter().map(|word| word.as_str())));
    if rule.is_unknown {
        let name = format!("the drop of a `{}`", qualified_name(db, adt));
        effects.join(Effects::of_unknown(Symbol::new(&name)));
    }
    template.effects(effects);
    // It works on a copy, because nobody can see what it writes to the value itself.
    let copy = template.variable();
    template.define(copy, Source::Copy(template.param(0).then(Step::DEREF)));
    for (names, kind) in [
        (&rule.reads, AccessKind::ReadCell),
        (&rule.writes, AccessKind::Write),
        (&rule.channel, AccessKind::Channel),
    ] {
        if names.contains(&sym::self_value) {
            template.access(kind, copy.then(Step::DEEP));
        }
    }
}

/// A derive asks the same trait of each type argument. A clone points where the original does.
pub(super) fn derived_methods(db: &dyn Db, trait_: Def, args: &[Ty]) -> Template {
    let arity = signature(db, trait_).generics.len().max(1);
    let mut template = TemplateBuilder::new(2 * exchanged_types(db, trait_).len());
    let value =
        |template: &TemplateBuilder, index: usize| template.param(2 * index).then(Step::DEREF);
    let lend = |index| [Source::Address(value(&template, index).then(Step::DEEP)), Source::Nothing];
    let lent: Vec<Source> = (0..arity).flat_map(lend).collect();
    let made = template.result().then(Step::field(0));
    template.define(made, Source::Copy(value(&template, 0)));
    for &arg in args {
        let request = Request::new(Operation::AnyMethod(trait_), &vec![arg; arity]);
        template.call(request, &lent, None, CallMode::PLAIN);
    }
    template.finish()
}
