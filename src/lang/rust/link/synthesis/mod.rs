//! Code that nobody wrote: destructors, derives, dispatch, and the bodies of declared functions.

mod declared;
mod flow;
mod library_types;
mod methods;
mod wrappers;

use std::sync::LazyLock;

pub(super) use declared::declared_body;
pub(super) use methods::exchanged_types;

use super::declaration::declaration;
use super::extract::{Function, Run};
use super::layout::{self, is_tracked};
use super::{function_templates, graph};
use crate::base::intern::{Interner, interned_list};
use crate::base::{CrateOrigin, Db, Def, DefKind, Symbol, sym};
use crate::ir::memory::{AccessPath, CallMode, Lvalue, Source, Step};
use crate::ir::{BodyId, EffectSet, Effects, Ty, TyKind, Tys};
use crate::lang::link::{Code, Operation, Request, Template, TemplateBuilder, bit};
use crate::lang::rust::items::{container, crate_root, origin};
use crate::lang::rust::names::map_root;
use crate::lang::rust::overlays;
use crate::lang::rust::report::member_crates;
use crate::lang::rust::types::{
    ImplSource, adt, has_impl, identity_args, known, shape, signature, substitute, supertraits,
    trait_impls,
};

interned_list!(Names, Symbol, NAME_LISTS);

/// Synthetic code. Each kind says what its owner is, and what its type arguments are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Glue {
    /// Drops a value of this type, whose type arguments are the glue's.
    Drop(Ty),
    /// Drops what a closure of the owner still holds after its only call.
    Consume(BodyId),
    /// Drops what an async body of the owner holds when its future is dropped.
    Cancel(BodyId),
    /// Any method of this trait, as a derive gives it to this type.
    Structural(Def, Ty),
    /// These methods of the trait that is the owner, and whether a model implements them.
    Methods { names: Names, is_modelled: bool },
    /// The function that the owner, a tuple struct or variant, stands for.
    Constructor,
    /// A call of the owner through a value, where no call statement shows what it needs besides.
    Indirect,
    /// A call of the owner, which returns a future, where an async function is expected.
    Awaited,
    /// A virtual call on a value that was erased to a `dyn` of this trait, if it is no function pointer.
    Dispatch { call: VirtualCall, erased_to: Option<Def> },
    /// A virtual call on every implementation of the trait that is the owner.
    Implementations(VirtualCall),
    /// The trait's method that is the owner, for a type whose implementation is out of sight.
    UnseenMethod(Unseen),
    /// What a virtual call runs on a value that cannot be its receiver.
    Nothing,
    /// Any other code that is out of sight.
    Unseen(Unseen),
}

/// Its type arguments are those of its request, the first being the concrete type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct VirtualCall {
    pub(super) operation: Operation,
    pub(super) types: u8,
    pub(super) arity: u8,
    /// The trait of the `dyn` that it is made on.
    pub(super) trait_: Option<Def>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Unseen {
    /// The name of the unknown call that it is.
    pub(super) unknown: Option<Symbol>,
    /// A bit for each type argument that a caller's code comes with.
    pub(super) generics: u32,
    pub(super) implied: EffectSet,
}

static GLUE: LazyLock<Interner<Glue>> = LazyLock::new(Interner::new);

impl Glue {
    pub(super) fn get(number: u32) -> Glue {
        *GLUE.get(number)
    }

    pub(super) fn code(self) -> Code {
        Code::Synthetic(GLUE.intern(&self, || Box::new(self)).get())
    }
}

impl Unseen {
    /// Code of a type argument that a declared function has answered for already.
    pub(super) const ACCOUNTED: Unseen =
        Unseen { unknown: None, generics: 0, implied: EffectSet::EMPTY };

    fn effects(self) -> Effects {
        let mut effects = self.unknown.map_or_else(Effects::default, Effects::of_unknown);
        effects.direct = self.implied;
        effects.generics = self.generics;
        effects
    }
}

#[salsa::tracked]
pub(super) fn glue_template(db: &dyn Db, owner: Def, glue: u32) -> Template {
    match *GLUE.get(glue) {
        Glue::Drop(ty) => drop_glue(db, ty),
        Glue::Consume(closure) => {
            let captures = function_templates(db, owner).captures(closure).iter();
            let left: Vec<_> =
                captures.filter(|it| !it.is_always_moved).map(|it| (it.path, it.ty)).collect();
            let template = TemplateBuilder::new(1);
            let value = template.param(0).then(Step::DEREF);
            drop_parts(db, template, value, &left).finish()
        }
        Glue::Cancel(body) => {
            let cfg = graph(db, owner);
            match body.index() < cfg.bodies.len() {
                true => Function::new(db, &cfg).template(body, Run::Cancelled),
                false => Template::default(),
            }
        }
        Glue::Structural(trait_, ty) => match ty.kind() {
            // A default value is made by the fields' own code, which may do anything.
            TyKind::Adt(def, args)
                if overlays::destructor(db, def).is_some()
                    && known(db).name(trait_) != sym::Default =>
            {
                library_types::derived_methods(db, trait_, &args)
            }
            _ => methods::structural_methods(db, trait_, ty, &owned_parts(db, ty)),
        },
        Glue::Methods { names, is_modelled } => {
            methods::call_methods(db, owner, &names, is_modelled)
        }
        Glue::Constructor => constructor(db, owner),
        Glue::Indirect => wrappers::indirect_call(db, owner),
        Glue::Awaited => wrappers::awaited_call(db, owner),
        Glue::Dispatch { call, erased_to } => {
            // A widened value may mix the vtables of several erased objects.
            let types = identity_args(call.types.into());
            let callees = can_be_made_on(db, call, erased_to).then_some(types);
            forward(call, callees)
        }
        Glue::Implementations(call) => {
            let others = &identity_args(call.types.into())[1..];
            let with_receiver =
                |&ty: &Ty| std::iter::once(ty).chain(others.iter().copied()).collect();
            let template = forward(call, implementors(db, owner).iter().map(with_receiver));
            Template { lists_implementations: true, ..template }
        }
        Glue::UnseenMethod(unseen) if owner.kind(db) == DefKind::Const => {
            // A value of the caller's own type is used only through that type's methods.
            let is_opaque = signature(db, owner).result.has_param();
            unseen_code(unseen.effects(), if is_opaque { Source::Nothing } else { Source::Static })
        }
        Glue::UnseenMethod(unseen) => {
            let declared = declaration(db, owner).filter(|_| unseen != Unseen::ACCOUNTED);
            let writes = declared.map_or(0, |declared| declared.writes);
            declared::unseen_method(db, owner, writes, unseen.effects())
        }
        Glue::Nothing => Template::default(),
        Glue::Unseen(unseen) => unseen_code(unseen.effects(), Source::Nothing),
    }
}

/// Code that may return `also`, and anything that its arguments lead to.
pub(super) fn unseen_code(effects: Effects, also: Source) -> Template {
    const PARAMS: usize = 8;
    let mut template = TemplateBuilder::new(PARAMS);
    template.effects(effects);
    template.define(template.result(), also);
    for index in 0..PARAMS {
        template
            .define(template.result(), Source::Reinterpret(template.param(index).then(Step::DEEP)));
    }
    template.finish()
}

fn owned_parts(db: &dyn Db, ty: Ty) -> Vec<(AccessPath, Ty)> {
    match ty.kind() {
        TyKind::Closure(owner, body, _) => {
            function_templates(db, owner).captures(body).iter().map(|it| (it.path, it.ty)).collect()
        }
        _ => layout::parts(db, ty).to_vec(),
    }
}

fn drop_glue(db: &dyn Db, ty: Ty) -> Template {
    let mut template = TemplateBuilder::new(1);
    let mut value = template.param(0).then(Step::DEREF);
    if let TyKind::Adt(def, args) = ty.kind()
        && let Some(rule) = overlays::destructor(db, def)
    {
        library_types::run_destructor(db, &mut template, def, rule);
        return drop_parts(db, template, value, &library_types::owned_arguments(db, def, &args))
            .finish();
    }
    match ty.kind() {
        TyKind::Adt(def, _) => {
            let destructor = known(db).method(db, sym::Drop, sym::drop);
            if let Some(destructor) =
                destructor.filter(|_| has_impl(db, def, known(db).get(sym::Drop)))
            {
                // It works on a copy, because nobody can see what it writes to the value itself.
                let copy = template.variable();
                template.define(copy, Source::Copy(value));
                let request = Request::new(Operation::Call(destructor), &[ty]);
                template.call(request, &[Source::Address(copy)], None, CallMode::ON_DROP);
                value = copy;
            }
            if adt(db, def).is_union {
                return template.finish();
            }
        }
        TyKind::Closure(owner, body, _) if function_templates(db, owner).is_future(body) => {
            let request = Request::new(Operation::CancelBlock, &[ty]);
            template.call(request, &[Source::Copy(template.param(0))], None, CallMode::ON_DROP);
        }
        _ => {}
    }
    drop_parts(db, template, value, &owned_parts(db, ty)).finish()
}

fn drop_parts(
    db: &dyn Db,
    mut template: TemplateBuilder,
    value: Lvalue,
    parts: &[(AccessPath, Ty)],
) -> TemplateBuilder {
    let mut plain = Vec::new();
    for &(path, ty) in parts.iter().filter(|(_, ty)| shape(db, *ty).needs_drop()) {
        let address =
            if is_tracked(db, ty) { Source::Address(value.join(path)) } else { Source::Nothing };
        if address != Source::Nothing || !plain.contains(&ty) {
            plain.push(ty);
            template.call(
                Request::new(Operation::Drop, &[ty]),
                &[address],
                None,
                CallMode::ON_DROP,
            );
        }
    }
    template
}

fn constructor(db: &dyn Db, def: Def) -> Template {
    let variant = (def.kind(db) == DefKind::Variant).then(|| def.name(db));
    let owner = if variant.is_some() { container(db, def).unwrap_or(def) } else { def };
    let fields = adt(db, owner).variant(variant).map_or(&[][..], |variant| &variant.fields);
    let mut template = TemplateBuilder::new(fields.len());
    for (index, field) in fields.iter().enumerate() {
        let (path, _) = layout::field(db, signature(db, owner).result, variant, field.name);
        template.define(template.result().join(path), Source::Copy(template.param(index)));
    }
    template.finish()
}

/// Makes the call once for each list of type arguments.
fn forward(call: VirtualCall, callees: impl IntoIterator<Item = Tys>) -> Template {
    let mut template = TemplateBuilder::new(call.arity.into());
    let args: Vec<Source> =
        (0..call.arity.into()).map(|index| Source::Copy(template.param(index))).collect();
    for types in callees {
        let request = Request { operation: call.operation, types };
        template.call(request, &args, Some(template.result()), CallMode::PLAIN);
    }
    template.finish()
}

/// Whether a value that was erased to one trait can be seen as a `dyn` of the other.
pub(super) fn can_be_made_on(db: &dyn Db, call: VirtualCall, erased_to: Option<Def>) -> bool {
    let Some((called, erased_to)) = call.trait_.zip(erased_to) else {
        // A function pointer has no trait, and neither has a `dyn Send`, which any `dyn` can become.
        return call.trait_.is_none()
            && (erased_to.is_none() || call.operation != Operation::Invoke);
    };
    let is_marker = known(db).is_marker(called) || known(db).is_marker(erased_to);
    called == erased_to
        || is_marker
        || supertraits(db, erased_to).iter().any(|it| it.bound.trait_ == called)
}

/// Every type that implements a trait in its own crate or in the workspace.
#[salsa::tracked(returns(deref))]
fn implementors(db: &dyn Db, trait_: Def) -> Vec<Ty> {
    let home = map_root(db, trait_);
    let members = member_crates(db).iter().map(|&krate| crate_root(db, krate));
    let roots = std::iter::once(home).chain(members.filter(|&root| root != home));
    let items = roots
        .filter(|&root| origin(db, root) != CrateOrigin::Model)
        .flat_map(|root| trait_impls(db, root, trait_).values().flatten());
    items
        .map(|&(ImplSource::Written(item) | ImplSource::Derived(item))| {
            implementor(db, item, trait_)
        })
        .collect()
}

/// The type of an `impl`. A type argument that must have the same trait is another implementor,
/// which is accounted for. Any other is unknown.
fn implementor(db: &dyn Db, item: Def, trait_: Def) -> Ty {
    let declared = signature(db, item);
    let bounded = declared.predicates.iter().filter(|it| it.bound.trait_ == trait_);
    let accounted = bounded.fold(0, |all, it| match it.ty.kind() {
        TyKind::Param(index) => all | bit(index as usize),
        _ => all,
    });
    let argument = |index| if accounted & bit(index) != 0 { Ty::NEVER } else { Ty::UNKNOWN };
    substitute(declared.result, &(0..declared.generics.len()).map(argument).collect::<Vec<_>>())
}
