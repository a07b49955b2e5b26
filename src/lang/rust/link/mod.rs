//! Rust's side of [`crate::lang::link`]: templates for its bodies and for the code that it writes
//! itself, and the resolution of calls through traits.

pub(super) mod declaration;
mod extract;
mod hazards;
mod interfaces;
mod layout;
pub(super) mod naming;
mod opaque;
mod overlaid;
mod resolve;
mod synthesis;

use std::sync::{Arc, LazyLock};

use super::calls::{has_body, type_name};
use super::items::{container, impl_or_trait, origin, qualified_name};
use super::types::{Solver, contains, identity_args, known, signature};
use crate::base::{CrateOrigin, Db, Def, Symbol};
use crate::ir::memory::Source;
use crate::ir::{BodyId, BodyKind, Cfg, EffectKind, EffectSet, Effects, Ty, TyKind, Tys};
use crate::lang::link::hazards::{self as told, InstanceHazards};
use crate::lang::link::{
    Code, Dependencies, Instance, Interfaces, Linker, MethodId, Request, Target, Template,
    TypeLayouts, Unit, bit, generics_in,
};
use declaration::declaration;
use extract::{Function, OwnedCapture, Run};
use synthesis::{Glue, Unseen, VirtualCall};

pub(crate) struct RustLinker;

/// The templates of a function, or of an initialiser, and what others need to know of its body.
#[derive(Debug, Default, PartialEq, Eq)]
struct FunctionTemplates {
    bodies: Box<[Template]>,
    /// By body, from the first closure on.
    closures: Box<[Closure]>,
    /// What each `impl Trait` in the result really is.
    hidden: Tys,
}

#[derive(Debug, PartialEq, Eq)]
struct Closure {
    owned: Box<[OwnedCapture]>,
    is_future: bool,
}

impl FunctionTemplates {
    fn only(template: Template) -> FunctionTemplates {
        FunctionTemplates { bodies: Box::new([template]), ..FunctionTemplates::default() }
    }

    fn closure(&self, body: BodyId) -> Option<&Closure> {
        self.closures.get(body.index().checked_sub(1)?)
    }

    fn captures(&self, closure: BodyId) -> &[OwnedCapture] {
        self.closure(closure).map_or(&[], |closure| &closure.owned)
    }

    fn is_future(&self, closure: BodyId) -> bool {
        self.closure(closure).is_some_and(|closure| closure.is_future)
    }
}

/// Nothing else asks for the graph of a function that cannot be edited, so that is not kept.
fn graph(db: &dyn Db, function: Def) -> Cfg {
    if function.file(db).is_fixed(db) {
        super::lower(db, function)
    } else {
        crate::lang::cfg_once(db, function)
    }
}

#[salsa::tracked]
fn function_templates(db: &dyn Db, function: Def) -> FunctionTemplates {
    if let Some(declared) = declaration(db, function) {
        return FunctionTemplates::only(synthesis::declared_body(db, function, declared));
    }
    if !has_body(db, function) {
        let effects = match impl_or_trait(db, function) {
            Some(_) => Effects::of_unknown(qualified_name(db, function)),
            None => Effects::of(EffectSet::of(EffectKind::Foreign)),
        };
        return FunctionTemplates::only(synthesis::unseen_code(effects, Source::Static));
    }
    let cfg = graph(db, function);
    let source = Function::new(db, &cfg);
    let mut bodies: Box<[Template]> =
        cfg.body_ids().map(|body| source.template(body, Run::Whole)).collect();
    bodies[0].calls = bodies.iter().map(|body| body.calls).sum();
    if function.file(db).can_change(db) {
        bodies[0].fingerprint = extract::fingerprint(crate::lang::packed_cfg(db, function));
    }
    let closure = |body| Closure {
        owned: source.owned_captures(body),
        is_future: cfg[body].kind == BodyKind::Deferred,
    };
    FunctionTemplates {
        bodies,
        closures: cfg.body_ids().skip(1).map(closure).collect(),
        hidden: opaque::hidden_types(db, function, &cfg),
    }
}

fn root_instance(db: &dyn Db, function: Def) -> Instance {
    let own = signature(db, function);
    // The functions of an `impl` that add no type parameter or bound share their answers.
    let adds_none = own.inherited as usize == own.generics.len();
    let has_same_bounds =
        |outer: &Def| adds_none && signature(db, *outer).predicates == own.predicates;
    let bounds = (!own.generics.is_empty())
        .then(|| container(db, function).filter(has_same_bounds).unwrap_or(function));
    Instance {
        owner: function,
        code: Code::Body(BodyId::FUNCTION),
        types: identity_args(own.generics.len()),
        bounds,
    }
}

impl Linker for RustLinker {
    fn root(&self, db: &dyn Db, function: Def) -> Instance {
        root_instance(db, function)
    }

    fn template<'db>(&self, db: &'db dyn Db, owner: Def, code: Code) -> &'db Template {
        // An instance may outlive the closure that it is of.
        static GONE: LazyLock<Template> = LazyLock::new(Template::default);
        match code {
            Code::Body(body) => {
                function_templates(db, owner).bodies.get(body.index()).unwrap_or(&GONE)
            }
            Code::Synthetic(glue) => synthesis::glue_template(db, owner, glue),
        }
    }

    fn resolve(&self, db: &dyn Db, bounds: Option<Def>, request: Request) -> Arc<Target> {
        resolve::resolve(db, bounds.unwrap_or_else(|| known(db).root), request)
    }

    fn devirtualise(
        &self,
        db: &dyn Db,
        bounds: Option<Def>,
        method: MethodId,
        concrete: Option<Ty>,
    ) -> Instance {
        let method = method.get();
        let request = method.request;
        let call = VirtualCall {
            operation: request.operation,
            types: request.types.len() as u8,
            arity: method.arity,
            trait_: layout::principal_trait(request.types[0]),
        };
        let (glue, receiver) = match (concrete.map(layout::open_vtable), method.unlisted) {
            // A widened value mixes the vtables of many objects. Where no edit can make one fit the
            // call, it needs no instance of its own.
            (Some((_, erased_to)), _)
                if erased_to.is_none_or(|it| it.file(db).is_fixed(db))
                    && !synthesis::can_be_made_on(db, call, erased_to) =>
            {
                let code = Glue::Nothing.code();
                return Instance { owner: known(db).root, code, types: Tys::EMPTY, bounds: None };
            }
            (Some((receiver, erased_to)), _) => (Glue::Dispatch { call, erased_to }, receiver),
            (None, None) => (Glue::Implementations(call), Ty::UNIT),
            (None, unknown) => {
                let code =
                    Glue::Unseen(Unseen { unknown, generics: 0, implied: method.implied }).code();
                return Instance { owner: method.owner, code, types: Tys::EMPTY, bounds: None };
            }
        };
        let types: Tys =
            std::iter::once(receiver).chain(request.types[1..].iter().copied()).collect();
        let bounds = bounds.filter(|_| types.iter().any(|ty| ty.has_param()));
        Instance { owner: method.owner, code: glue.code(), types, bounds }
    }

    fn returned_code(&self, db: &dyn Db, instance: Instance) -> Vec<Instance> {
        let mut found = Vec::new();
        let is_function = instance.code == Code::Body(BodyId::FUNCTION);
        if !is_function
            || !signature(db, instance.owner).result.has_opaque()
            || instance != self.root(db, instance.owner)
        {
            return found;
        }
        let result = opaque::reveal(
            &mut Solver::new(db, instance.owner),
            signature(db, instance.owner).result,
        );
        contains(result, &mut |ty| {
            found.extend(self.closure_instance(instance.bounds, ty));
            false
        });
        found
    }

    fn erased_code(&self, bounds: Option<Def>, concrete: Ty) -> Vec<Instance> {
        let mut found = Vec::new();
        contains(layout::open_vtable(concrete).0, &mut |ty| {
            found.extend(self.closure_instance(bounds, ty));
            false
        });
        found
    }

    fn is_visible(&self, db: &dyn Db, instance: Instance) -> bool {
        let is_written =
            has_body(db, instance.owner) && origin(db, instance.owner) != CrateOrigin::Model;
        matches!(instance.code, Code::Body(_)) && is_written
    }

    fn name(&self, db: &dyn Db, function: Def) -> Symbol {
        qualified_name(db, function)
    }

    fn name_dependencies(&self, db: &dyn Db, function: Def, on: Dependencies) -> Vec<Symbol> {
        let declared = signature(db, function);
        let mut unnamed = on.generics;
        let mut names = Vec::new();
        for (index, (&name, &ty)) in
            declared.param_names.iter().zip(declared.params.iter()).enumerate()
        {
            if on.params & bit(index) != 0 || on.generics & generics_in(ty) != 0 {
                unnamed &= !generics_in(ty);
                names.push(name);
            }
        }
        // A type parameter that no parameter has is named itself.
        let generics = identity_args(declared.generics.len());
        let left = generics.iter().enumerate().filter(|&(index, _)| unnamed & bit(index) != 0);
        names.extend(left.map(|(_, &ty)| Symbol::new(&type_name(db, function, ty))));
        names
    }

    fn layouts(&self) -> &dyn TypeLayouts {
        self
    }

    fn is_async(&self, db: &dyn Db, instance: Instance) -> bool {
        hazards::is_async(db, instance)
    }

    fn hazard_source<'db>(
        &self,
        db: &'db dyn Db,
        function: Def,
    ) -> Option<Box<dyn told::Source + 'db>> {
        hazards::source(db, function)
    }

    fn instance_hazards(&self, db: &dyn Db, instance: Instance, unit: &Unit) -> InstanceHazards {
        hazards::instance_hazards(db, instance, unit)
    }

    fn interfaces(&self) -> Box<dyn Interfaces> {
        Box::<interfaces::CrateInterfaces>::default()
    }
}

impl RustLinker {
    fn closure_instance(&self, bounds: Option<Def>, ty: Ty) -> Option<Instance> {
        let TyKind::Closure(owner, body, types) = ty.kind() else { return None };
        let types = resolve::closure_args(types);
        let bounds = bounds.filter(|_| types.iter().any(|ty| ty.has_param()));
        Some(Instance { owner, code: Code::Body(body), types, bounds })
    }
}
