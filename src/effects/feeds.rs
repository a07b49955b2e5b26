//! Calls in which std hands the items of the user's iterator to the user's closure or collection. The items may lead to
//! a static that the iterator does not, and no variable of the caller ever holds them.

use super::summary::{Op, Request};
use crate::base::{CrateOrigin, Db, Def, sym};
use crate::ir::{Call, Callee, Ty, TyKind, Tys};
use crate::lang::rust::calls::*;

#[derive(Clone, Copy)]
pub(super) struct Feed {
    /// What yields the items, for a lazy adaptor. Its closure is charged where it is made, so that is where they are needed.
    pub(super) step: Option<Request>,
}

impl Feed {
    /// `None` if the call, which `caller` makes, is no such call, or if nothing can be changed through its items.
    pub(super) fn of(db: &dyn Db, caller: Def, call: &Call) -> Option<Feed> {
        let (&Callee::Function(function, types), Some(_)) = (&call.callee, call.std_name) else {
            return None;
        };
        let (known, &source) = (known(db), types.first().filter(|_| !call.args.is_empty())?);
        let iterator = known.get(sym::Iterator);
        trait_of(db, function)?;
        let takes_items = |Predicate { ty, bound }: &Predicate| {
            known.is_fn_trait(bound.trait_)
                || !bound.args.is_empty() && may_be_own(db, substitute(*ty, &types), bound.trait_)
        };
        let called = &stub(db, function).calls;
        if !called.iter().any(takes_items) || !may_be_own(db, source, iterator) {
            return None;
        }
        let item = Ty::new(TyKind::Assoc(iterator, sym::Item, Tys::new(&[source])));
        let item = shape(db, Solver::new(db, caller).simplify(item));
        let is_lazy = !called.iter().any(|bound| bound.ty == Ty::new(TyKind::Param(0)));
        let step =
            (is_lazy && !item.is_open()).then(|| Request::new(Op::AnyMethod(iterator), &[source]));
        (item.points() && item.allows_writes()).then_some(Feed { step })
    }
}

/// Whether a part of the type may have an `impl` of the trait that is not std's.
fn may_be_own(db: &dyn Db, ty: Ty, trait_: Def) -> bool {
    contains(ty, &mut |ty| match ty.kind() {
        TyKind::Adt(def, _) => origin(db, def) != CrateOrigin::Model && has_impl(db, def, trait_),
        kind => matches!(
            kind,
            TyKind::Param(_) | TyKind::Assoc(..) | TyKind::Opaque(..) | TyKind::Dyn(_)
        ),
    })
}
