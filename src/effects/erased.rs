//! Calls on a `dyn` value or a function pointer: which of the types that it may hide can be meant.

use super::EffectKind;
use super::summary::{Deeds, Op, Request};
use crate::base::{CrateOrigin, Db, Def, Symbol, sym};
use crate::ir::{Ty, TyKind};
use crate::lang::rust::calls::*;
use crate::lang::rust::type_name;

/// The trait of the value that `request` is made of, if that is a `dyn`.
fn principal(request: Request) -> Option<Def> {
    match request.types[0].kind() {
        TyKind::Dyn(bounds) => bounds.first().map(|bound| bound.trait_),
        _ => None,
    }
}

/// That trait, if the workspace holds every implementation that can matter.
pub(super) fn listed_trait(db: &dyn Db, request: Request) -> Option<Def> {
    // A `dyn Error` is data, and never a closure that holds who knows what.
    let holds_only_data = |trait_| request.op == Op::Drop && known(db).name(trait_) == sym::Error;
    principal(request)
        .filter(|&trait_| origin(db, trait_) != CrateOrigin::Model || holds_only_data(trait_))
}

/// The request as it is made of a `hidden`, unless the value holds several kinds of erased thing and this is another.
pub(super) fn narrowed(db: &dyn Db, owner: Def, request: Request, hidden: Ty) -> Option<Request> {
    let trait_ = principal(request).filter(|&trait_| !known(db).is_fn_trait(trait_));
    let fits = hidden.has_param()
        || match trait_ {
            Some(trait_) => may_implement(db, trait_, hidden),
            None => hidden.has_opaque() || request.op == Op::Drop || is_callable(db, owner, hidden),
        };
    fits.then(|| with_receiver(request, hidden))
}

pub(super) fn with_receiver(request: Request, receiver: Ty) -> Request {
    Request {
        types: std::iter::once(receiver).chain(request.types[1..].iter().copied()).collect(),
        ..request
    }
}

#[salsa::tracked(returns(copy))]
fn may_implement(db: &dyn Db, trait_: Def, ty: Ty) -> bool {
    let mut solver = Solver::new(db, known(db).root);
    let mut args = solver.fresh_args(signature(db, trait_).generics.len().max(1));
    args[0] = ty;
    solver.known.name(trait_) == sym::Any
        || ty.has_opaque()
        || solver.select(trait_, &args) != Selection::None
}

fn is_callable(db: &dyn Db, owner: Def, ty: Ty) -> bool {
    matches!(ty.kind(), TyKind::Closure(..) | TyKind::Function(..) | TyKind::FnPtr(_))
        || Solver::new(db, owner).callable_behind(ty).is_some()
}

/// What a request does to a value whose implementations cannot all be listed.
pub(super) fn unlisted(db: &dyn Db, owner: Def, request: Request) -> &Deeds {
    unlisted_in(db, request.types[0].has_param().then_some(owner), request.op, request.types[0])
}

#[salsa::tracked]
fn unlisted_in(db: &dyn Db, owner: Option<Def>, op: Op, ty: Ty) -> Deeds {
    let receiver = type_name(db, owner.unwrap_or(known(db).root), ty);
    let mut deeds = Deeds::of_unknown(Symbol::new(&match op {
        Op::Call(method) => format!("<{receiver}>::{}", method.name(db)),
        Op::AnyMethod(trait_) => format!("<{receiver} as {}>::_", trait_.name(db)),
        Op::Invoke => format!("a `{receiver}` from elsewhere"),
        Op::Drop => format!("the drop of a `{receiver}`"),
    }));
    implied_effects(db, op).for_each(|kind| deeds.add_effect(kind));
    deeds
}

/// What an operation on a type that is not known does by its very trait, as `io::Write` does I/O.
pub(super) fn implied_effects(db: &dyn Db, op: Op) -> impl Iterator<Item = EffectKind> + '_ {
    let declared = match op {
        Op::Call(def) | Op::AnyMethod(def) => {
            Some(def).filter(|&def| origin(db, def) == CrateOrigin::Model)
        }
        Op::Invoke | Op::Drop => None,
    };
    let trait_ = if matches!(op, Op::Call(_)) {
        declared.and_then(|method| trait_of(db, method))
    } else {
        declared
    };
    trait_
        .into_iter()
        .flat_map(move |trait_| trait_effects(db, trait_))
        .filter_map(|name| EffectKind::from_name(name.as_str()))
}
