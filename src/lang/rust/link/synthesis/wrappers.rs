//! Code around a call that is not what its caller takes it for.

use crate::base::{Db, Def, sym};
use crate::ir::Effects;
use crate::ir::memory::{AccessKind, CallMode, Source, Step};
use crate::lang::link::{Operation, Request, Template, TemplateBuilder};
use crate::lang::rust::types::{identity_args, known, signature};

/// Code with the parameters of `function`, and those as arguments.
fn like(db: &dyn Db, function: Def) -> (TemplateBuilder, Vec<Source>) {
    let count = signature(db, function).params.len();
    let template = TemplateBuilder::new(count);
    let args = (0..count).map(|index| Source::Copy(template.param(index))).collect();
    (template, args)
}

/// Nothing tells whether such a call's future is awaited, or its once-cell filled with a constant.
pub(super) fn indirect_call(db: &dyn Db, function: Def) -> Template {
    let declared = signature(db, function);
    let types = identity_args(declared.generics.len());
    let (mut template, args) = like(db, function);
    let call = Request { operation: Operation::Call(function), types };
    template.call(call, &args, Some(template.result()), CallMode::PLAIN);
    if declared.is_async {
        let cancel = Request { operation: Operation::Cancel(function), types };
        template.call(cancel, &args, None, CallMode::ON_DROP);
        template.defer();
    } else {
        template.access(AccessKind::Write, template.param(0).then(Step::DEREF));
    }
    template.finish()
}

/// The call of an async function counts as its whole run, so this runs the future too.
pub(super) fn awaited_call(db: &dyn Db, function: Def) -> Template {
    let declared = signature(db, function);
    let types = identity_args(declared.generics.len());
    let (mut template, args) = like(db, function);
    let future = template.variable();
    let call = Request { operation: Operation::Call(function), types };
    template.call(call, &args, Some(future), CallMode::PLAIN);
    let receiver = [Source::Address(future)];
    match known(db).method(db, sym::Future, sym::poll) {
        Some(poll) => {
            let poll = Request::new(Operation::Call(poll), &[declared.result]);
            template.call(poll, &receiver, Some(template.result()), CallMode::PLAIN);
        }
        None => template.effects(Effects::of_unknown(sym::poll)),
    }
    let drop = Request::new(Operation::Drop, &[declared.result]);
    template.call(drop, &receiver, None, CallMode::ON_DROP);
    template.finish()
}
