//! Coercions, automatic dereferencing, and the common type of several branches.

use super::*;
use crate::base::sym;
use crate::lang::rust::body::Expr;

/// Collects the branches that give one value.
pub(super) struct Merge {
    hint: Option<Ty>,
    ty: Option<Ty>,
    is_fixed: bool,
    branches: SmallVec<[ExprId; 2]>,
    /// Whether any branch gives a value.
    pub(super) is_reached: bool,
}

impl Merge {
    pub(super) fn new(hint: Option<Ty>) -> Merge {
        Merge { hint, ty: None, is_fixed: false, branches: SmallVec::new(), is_reached: false }
    }

    pub(super) fn fixed(ty: Ty) -> Merge {
        Merge { ty: Some(ty), is_fixed: true, ..Merge::new(Some(ty)) }
    }

    pub(super) fn hint(&self) -> Option<Ty> {
        self.hint.or(self.ty)
    }

    pub(super) fn ty(&self) -> Ty {
        self.ty.unwrap_or(Ty::NEVER)
    }
}

const DEREF_STEPS: usize = 16;

impl Inferrer<'_> {
    /// Infers an expression where a value of type `target` is needed.
    pub(super) fn coerced(&mut self, id: ExprId, target: Ty) {
        let ty = self.expr(id, Some(target));
        self.coerce_or_note(id, ty, target);
    }

    pub(super) fn coerce_or_note(&mut self, id: ExprId, ty: Ty, target: Ty) {
        if !self.coerce(id, ty, target) {
            let name = || crate::lang::rust::qualified_name(self.db, self.owner);
            tracing::trace!(function = %name(), pos = self.body[id].pos.0, "types differ");
        }
    }

    pub(super) fn merge(&mut self, merge: &mut Merge, id: ExprId, ty: Ty) {
        merge.is_reached = true;
        if self.solver.shallow(ty) == Ty::NEVER {
            return;
        }
        match merge
            .ty
            .filter(|&so_far| merge.is_fixed || self.solver.shallow(so_far) != Ty::UNKNOWN)
        {
            None => {
                let hint = merge.hint.filter(|&hint| {
                    !self.is_open(hint)
                        && !self.is_unsized(hint)
                        && self.solver.shallow(hint) != Ty::UNKNOWN
                });
                merge.ty = Some(hint.filter(|&hint| self.coerce(id, ty, hint)).unwrap_or(ty));
            }
            Some(so_far) if merge.is_fixed => return self.coerce_or_note(id, ty, so_far),
            Some(so_far) if self.coerce(id, ty, so_far) => {}
            Some(so_far) => {
                // Two functions meet in a function pointer; otherwise the later type may be the
                // wider.
                let wider = self
                    .solver
                    .call_signature(so_far)
                    .map_or(ty, |types| Ty::new(TyKind::FnPtr(types)));
                let earlier = merge.branches.clone();
                if earlier
                    .into_iter()
                    .chain([id])
                    .all(|branch| self.coerce(branch, self.out.exprs[branch.index()], wider))
                {
                    merge.ty = Some(wider);
                }
            }
        }
        if merge.branches.len() < 64 {
            merge.branches.push(id);
        }
    }

    /// As that of a closure's parameter is until the closure is called.
    pub(super) fn is_type_of_variable(&self, ty: Ty) -> bool {
        let ty = self.solver.shallow(ty);
        self.out.bindings.iter().any(|&binding| self.solver.shallow(binding) == ty)
    }

    pub(super) fn is_unsized(&self, ty: Ty) -> bool {
        matches!(self.solver.shallow(ty).kind(), TyKind::Str | TyKind::Slice(_) | TyKind::Dyn(_))
    }

    /// Tells whether the value can be used as a `target`, and records how.
    pub(super) fn coerce(&mut self, id: ExprId, ty: Ty, target: Ty) -> bool {
        // As in the compiler, the value's own bounds come first: `Arc::from(x)` is made, then unsized.
        if matches!(self.body[id].expr, Expr::Call(..) | Expr::MethodCall { .. })
            && self.solver.is_open(ty)
        {
            self.solver.solve_goals();
        }
        let ty = self.solver.shallow(ty);
        let target = self.solver.shallow(target);
        let is_pointer = |ty: Ty| matches!(ty.kind(), TyKind::Ref(..) | TyKind::Ptr(..));
        let (ty, target) = if is_pointer(target) {
            (self.known_now(ty), target)
        } else if is_pointer(ty) {
            (ty, self.known_now(target))
        } else {
            (ty, target)
        };
        let cast = Adjustment { cast: Some(target), ..Adjustment::default() };
        let adjustment = match (ty.kind(), target.kind()) {
            (TyKind::Never, _) => {
                self.fallbacks.extend(self.is_open(target).then_some((target, Ty::UNIT)));
                return true;
            }
            // One value of unknown type must not make everything that it meets unknown.
            (TyKind::Unknown, _) => return true,
            (TyKind::Ref(from, inner), TyKind::Ref(to, wanted)) if to <= from => {
                match self.reborrow(ty, inner, wanted, to) {
                    // A shared reference that needs nothing done to it is simply copied.
                    Some(found)
                        if from == Mutability::Shared
                            && found.derefs.len() == 1
                            && found.cast.is_none() =>
                    {
                        return true;
                    }
                    Some(found) => Adjustment { cast: found.cast.map(|_| target), ..found },
                    None => return false,
                }
            }
            (TyKind::Ref(from, inner) | TyKind::Ptr(from, inner), TyKind::Ptr(to, wanted))
                if to <= from && ty != target =>
            {
                if !self.solver.unify(inner, wanted) && !self.unsize(inner, wanted) {
                    return false;
                }
                let is_reference = matches!(ty.kind(), TyKind::Ref(..));
                Adjustment {
                    derefs: is_reference.then_some(inner).into_iter().collect(),
                    borrow: is_reference.then_some(to),
                    ..cast
                }
            }
            (TyKind::Function(..) | TyKind::Closure(..), TyKind::FnPtr(wanted)) => {
                match self.solver.call_signature(ty) {
                    Some(types) if self.solver.unify_all(&types, &wanted) => cast,
                    _ => return false,
                }
            }
            (TyKind::Adt(..), TyKind::Adt(..)) if ty != target && self.unsize(ty, target) => cast,
            _ => return self.solver.unify(ty, target),
        };
        self.out.adjustments.insert(id, adjustment);
        true
    }

    /// From `&inner` to `&wanted`, by unsizing or by dereferencing.
    fn reborrow(
        &mut self,
        ty: Ty,
        inner: Ty,
        wanted: Ty,
        mutability: Mutability,
    ) -> Option<Adjustment> {
        let mut adjustment = Adjustment {
            derefs: SmallVec::from_slice(&[inner]),
            borrow: Some(mutability),
            cast: None,
        };
        let mut current = if self.is_unsized(wanted) { self.known_now(inner) } else { inner };
        if self.unsize(current, wanted) {
            let erases = !matches!(self.solver.shallow(wanted).kind(), TyKind::Slice(_));
            return Some(Adjustment { cast: erases.then_some(ty), ..adjustment });
        }
        while !self.solver.unify(current, wanted) {
            current = self.deref(current).filter(|_| adjustment.derefs.len() < DEREF_STEPS)?;
            adjustment.derefs.push(current);
        }
        Some(adjustment)
    }

    /// From an array to a slice, or from a type to a `dyn`, also inside a `Box`, an `Rc` or a cell.
    fn unsize(&mut self, ty: Ty, wanted: Ty) -> bool {
        let ty = self.solver.shallow(ty);
        let wanted = self.solver.shallow(wanted);
        match (ty.kind(), wanted.kind()) {
            (TyKind::Array(item), TyKind::Slice(wanted)) => self.solver.unify(item, wanted),
            (TyKind::Dyn(from), TyKind::Dyn(to)) => {
                from.first().map(|bound| bound.trait_) != to.first().map(|bound| bound.trait_)
            }
            // A variable's type is sized, so it cannot turn out to be the `dyn` itself.
            (TyKind::Infer(_), TyKind::Dyn(_))
                if self.is_open(ty) && self.is_type_of_variable(ty) =>
            {
                true
            }
            (TyKind::Infer(_), _) if self.is_open(ty) => false,
            (TyKind::Str | TyKind::Slice(_), _) => false,
            (_, TyKind::Dyn(bounds)) => {
                let predicates = bounds.iter().map(|&bound| Predicate { ty, bound });
                // `&Box<dyn Trait>` is dereferenced unless the box itself implements the trait.
                let is_pointer = self.deref(ty).is_some();
                if is_pointer
                    && !predicates
                        .clone()
                        .take(1)
                        .all(|principal| self.solver.probe(|solver| solver.may_hold(principal)))
                {
                    return false;
                }
                predicates.for_each(|predicate| self.solver.require(predicate));
                true
            }
            (TyKind::Adt(def, args), TyKind::Adt(other, wanted))
                if def == other
                    && !matches!(
                        self.solver.known.name(def),
                        sym::Option | sym::Result | sym::Vec
                    ) =>
            {
                // The unsized tail is nearly always a struct's last argument.
                let pairs = || args.iter().copied().zip(wanted.iter().copied()).enumerate();
                let grows_tail = |&(_, (arg, wanted)): &(usize, (Ty, Ty))| {
                    self.is_unsized(wanted) && !self.is_unsized(arg) && !self.is_open(arg)
                };
                let found = pairs().rfind(grows_tail).or(pairs().next_back());
                let Some((at, (tail, wanted_tail))) = found else { return false };
                let mut others = pairs().filter(|&(index, _)| index != at);
                self.unsize(tail, wanted_tail)
                    && others.all(|(_, (arg, wanted))| self.solver.unify(arg, wanted))
            }
            _ => false,
        }
    }

    /// What `*value` is for a reference or a type with `Deref`.
    pub(super) fn deref(&mut self, ty: Ty) -> Option<Ty> {
        let ty = self.known_now(ty);
        let target = match (ty.kind(), self.solver.known.adt(ty)) {
            (TyKind::Ref(_, inner), _) | (_, (sym::Box, &[inner])) => inner,
            (
                TyKind::Adt(..)
                | TyKind::Param(_)
                | TyKind::Assoc(..)
                | TyKind::Opaque(..)
                | TyKind::Dyn(_),
                _,
            ) if self.solver.implements(ty, sym::Deref) => {
                self.solver.assoc(sym::Deref, sym::Target, &[ty])
            }
            _ => return None,
        };
        Some(self.known_now(target))
    }

    /// Dereferences `ty` until `accept` gives something, and records the steps on the expression.
    pub(super) fn autoderef<R>(
        &mut self,
        id: ExprId,
        ty: Ty,
        mut accept: impl FnMut(&mut Self, Ty) -> Option<R>,
    ) -> Option<R> {
        let mut derefs = SmallVec::new();
        let mut current = self.known_now(ty);
        while current != Ty::UNKNOWN && !self.is_open(current) && derefs.len() < DEREF_STEPS {
            if let Some(found) = accept(self, current) {
                if !derefs.is_empty() {
                    self.out
                        .adjustments
                        .insert(id, Adjustment { derefs, borrow: None, cast: None });
                }
                return Some(found);
            }
            current = self.deref(current)?;
            derefs.push(current);
        }
        None
    }
}
