//! Rust's side of [`crate::lang::link::hazards`].
//!
//! A hazard starts in one of three places. A declared function has it by its words (`declared`).
//! A statement has it whatever the type arguments are (`source`). Or a request has it only for some
//! types, as a drop frees only a value that owns heap memory; those are found here.

mod contracts;
mod declared;
mod hash_order;
mod heap;
mod places;
mod source;

pub(super) use declared::shows_hash_order;
pub(super) use source::source;

use super::layout::has_model_attribute;
use super::synthesis::Glue;
use super::{RustLinker, function_templates};
use crate::base::{Db, Def, sym};
use crate::ir::hazard::Marks;
use crate::ir::memory::{CallMode, Op};
use crate::ir::{BodyId, Ty, TyKind};
use crate::lang::link::hazards::{Cause, InstanceHazards};
use crate::lang::link::{Callee, Code, Instance, Linker, Operation, Origin, Request, Target, Unit};
use crate::lang::rust::calls::{trait_of, type_name};
use crate::lang::rust::types::{known, signature, substitute};

pub(super) fn instance_hazards(db: &dyn Db, instance: Instance, unit: &Unit) -> InstanceHazards {
    let mut found = match instance.code {
        Code::Body(_) => declared::hazards(db, instance.owner).clone().unwrap_or_default(),
        Code::Synthetic(glue) => of_glue(db, instance, Glue::get(glue)),
    };
    let template = RustLinker.template(db, instance.owner, instance.code);
    let with_pointers =
        template.program.ops.iter().zip(&template.origins).filter_map(|(op, origin)| {
            let Op::Call(call) = op else { return None };
            let index = call.callee as usize;
            Some((*origin, template.callees[index], call.mode, unit.pointers.callees.get(index)?))
        });
    let plain = template.plain_calls.iter().zip(&unit.plain_calls);
    let plain = plain.map(|(call, (target, _))| (call.origin, call.request, call.mode, target));
    for (origin, request, mode, target) in with_pointers.chain(plain) {
        if !mode.contains(CallMode::DRY) {
            found.causes.extend(of_request(db, instance, origin, request, target));
        }
    }
    found
}

pub(super) fn is_async(db: &dyn Db, instance: Instance) -> bool {
    match instance.code {
        Code::Body(BodyId::FUNCTION) => signature(db, instance.owner).is_async,
        Code::Body(body) => function_templates(db, instance.owner).is_future(body),
        Code::Synthetic(_) => false,
    }
}

/// The item whose type parameters an instance's types are in.
fn home(db: &dyn Db, instance: Instance) -> Def {
    instance.bounds.unwrap_or_else(|| known(db).root)
}

fn freeing(db: &dyn Db, home: Def, origin: Origin, ty: Ty) -> Option<Cause> {
    let owner = heap::heap_owner(db, home, ty)?;
    Some(Cause::new(origin, Marks::ALLOCATE, &format!("the drop of `{}`", owner.name(db))))
}

fn of_glue(db: &dyn Db, instance: Instance, glue: Glue) -> InstanceHazards {
    let nowhere = Origin::default();
    let freed_capture = |closure: BodyId, is_called: bool| {
        let captures = function_templates(db, instance.owner).captures(closure).iter();
        let mut left = captures.filter(|capture| !(is_called && capture.is_always_moved));
        left.find_map(|it| {
            freeing(db, home(db, instance), nowhere, substitute(it.ty, &instance.types))
        })
    };
    let cause = match glue {
        Glue::Drop(ty) => match ty.kind() {
            TyKind::Closure(_, closure, _) => freed_capture(closure, false),
            TyKind::Adt(def, _) => return declared::destructor_hazards(db, def),
            _ => None,
        },
        Glue::Consume(closure) => freed_capture(closure, true),
        Glue::Structural(trait_, ty) => match ty.kind() {
            TyKind::Adt(def, _)
                if known(db).name(trait_) == sym::Clone
                    && has_model_attribute(db, def, sym::heap) =>
            {
                let name = format!("{}::clone", type_name(db, def, ty));
                Some(Cause::new(nowhere, Marks::ALLOCATE, &name))
            }
            _ => None,
        },
        Glue::UnseenMethod(_) => return declared::unseen_hazards(db, instance.owner),
        _ => None,
    };
    InstanceHazards { causes: cause.into_iter().collect(), ..InstanceHazards::default() }
}

fn of_request(
    db: &dyn Db,
    instance: Instance,
    origin: Origin,
    request: Request,
    target: &Target,
) -> Option<Cause> {
    let types = || request.substitute(&instance.types).types;
    let subject = || Some(substitute(*request.types.first()?, &instance.types));
    if let Callee::Direct { instance: callee, .. } = target.callee
        && callee.code == Code::Body(BodyId::FUNCTION)
        && declared::shows_hash_order(db, callee.owner)
    {
        return hash_order::cause(db, instance, origin, callee.owner, types());
    }
    let trait_ = match request.operation {
        Operation::Drop | Operation::Consume => {
            return freeing(db, home(db, instance), origin, subject()?);
        }
        // A future that is dropped before it runs still holds its arguments.
        Operation::Cancel(function) => {
            let mut held =
                signature(db, function).params.iter().map(|&it| substitute(it, &types()));
            return held.find_map(|ty| freeing(db, home(db, instance), origin, ty));
        }
        Operation::Call(method) => trait_of(db, method)?,
        Operation::AnyMethod(trait_) => trait_,
        Operation::CancelBlock | Operation::Invoke => return None,
    };
    built_in(db, origin, trait_, subject()?)
}

/// The implementations that the language supplies have no stub to carry a word.
fn built_in(db: &dyn Db, origin: Origin, trait_: Def, subject: Ty) -> Option<Cause> {
    let behind = match subject.kind() {
        TyKind::Ref(_, target) => target,
        _ => subject,
    };
    let is_address = matches!(subject.kind(), TyKind::Ptr(..) | TyKind::FnPtr(_));
    match known(db).name(trait_) {
        sym::Div | sym::Rem | sym::DivAssign | sym::RemAssign
            if matches!(behind.kind(), TyKind::Int(_)) =>
        {
            Some(Cause::new(origin, Marks::FAILED_CHECK, "a division"))
        }
        name @ (sym::Hash | sym::Debug | sym::Pointer) if is_address || name == sym::Pointer => {
            Some(Cause::new(origin, Marks::NONDETERMINISM, "an address"))
        }
        _ => None,
    }
}
