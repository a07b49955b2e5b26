//! The types of patterns and of the variables that they bind.

use super::*;
use crate::base::grow_stack;
use crate::lang::rust::body::{Expr, Pat, PatId};
use crate::lang::rust::types::adt;

impl Inferrer<'_> {
    /// `by_ref` is how variables bind by default, once a reference has been looked through.
    pub(super) fn pattern(&mut self, id: PatId, ty: Ty, mut by_ref: Option<Mutability>) {
        let pat = &self.body[id];
        let mut subject = ty;
        let mut peeled = 0_u8;
        let looks_through_references = match pat {
            Pat::Wild
            | Pat::Bind { .. }
            | Pat::Target(_)
            | Pat::Ref(_)
            | Pat::Or(_)
            | Pat::Opaque(_) => false,
            Pat::Literal(value) => {
                !matches!(self.body[*value].expr, Expr::Literal(_, Some(ty)) if !ty.is_scalar())
            }
            _ => true,
        };
        while looks_through_references
            && peeled < u8::MAX
            && let TyKind::Ref(mutability, inner) = self.known_now(subject).kind()
        {
            by_ref = Some(by_ref.map_or(mutability, |outer| outer.min(mutability)));
            subject = inner;
            peeled += 1;
        }
        self.out.pats[id.index()] = PatType { ty, peeled, by_ref: None };
        grow_stack(|| self.pattern_by_kind(id, subject, by_ref));
    }

    fn pattern_by_kind(&mut self, id: PatId, ty: Ty, default: Option<Mutability>) {
        let body = self.body;
        match body[id] {
            Pat::Wild => {}
            Pat::Opaque(ref inner) => {
                inner.iter().for_each(|&inner| self.pattern(inner, Ty::UNKNOWN, None))
            }
            Pat::Bind { binding, by_ref, inner } => {
                let by_ref = by_ref.or(default.filter(|_| !body.bindings[binding.index()].is_mut));
                self.out.pats[id.index()].by_ref = by_ref;
                self.out.bindings[binding.index()] =
                    by_ref.map_or(ty, |mutability| Ty::new(TyKind::Ref(mutability, ty)));
                inner.into_iter().for_each(|inner| self.pattern(inner, ty, default));
            }
            Pat::Target(place) => {
                let own = self.expr(place, None);
                self.solver.unify(ty, own);
            }
            Pat::Literal(value) => self.pattern_value(value, ty),
            Pat::Range(start, end, _) => {
                start.into_iter().chain(end).for_each(|value| self.pattern_value(value, ty))
            }
            Pat::Ref(inner) => {
                let target = match self.known_now(ty).kind() {
                    TyKind::Ref(_, target) => target,
                    TyKind::Infer(_) => {
                        let target = self.solver.fresh();
                        self.solver.unify(ty, Ty::new(TyKind::Ref(Mutability::Shared, target)));
                        target
                    }
                    _ => Ty::UNKNOWN,
                };
                self.pattern(inner, target, None);
            }
            Pat::Or(ref alternatives) => {
                alternatives.iter().for_each(|&alternative| self.pattern(alternative, ty, default))
            }
            Pat::Tuple(ref items, rest) => {
                if self.is_open(ty) && rest.is_none() {
                    let tuple =
                        Ty::new(TyKind::Tuple(Tys::new(&self.solver.fresh_args(items.len()))));
                    self.solver.unify(ty, tuple);
                }
                let types = match self.solver.shallow(ty).kind() {
                    TyKind::Tuple(types) => types,
                    _ => Tys::EMPTY,
                };
                for (index, item) in positions(items, rest, types.len()) {
                    self.pattern(item, types.get(index).copied().unwrap_or(Ty::UNKNOWN), default);
                }
            }
            Pat::TupleStruct(path, ref items, rest) => {
                let own = self.constructed(path.ty, ty);
                let fields = match own.kind() {
                    TyKind::Adt(def, _) => adt(self.db, def)
                        .variant(path.variant)
                        .map_or(&[][..], |variant| &variant.fields),
                    _ => &[],
                };
                for (index, item) in positions(items, rest, fields.len()) {
                    let field = fields.get(index).map_or(Ty::UNKNOWN, |field| {
                        self.variant_field(own, path.variant, field.name)
                    });
                    self.pattern(item, field, default);
                }
            }
            Pat::Struct(path, ref fields) => {
                let own = self.constructed(path.ty, ty);
                for &(name, inner) in fields {
                    let field = self.variant_field(own, path.variant, name);
                    self.pattern(inner, field, default);
                }
            }
            Pat::Slice(ref items, rest) => {
                if self.is_open(ty) {
                    let array = Ty::new(TyKind::Array(self.solver.fresh()));
                    self.solver.unify(ty, array);
                }
                let item_ty = match self.solver.shallow(ty).kind() {
                    TyKind::Array(item) | TyKind::Slice(item) => item,
                    _ => Ty::UNKNOWN,
                };
                for (index, &item) in items.iter().enumerate() {
                    self.pattern(item, if Some(index) == rest { ty } else { item_ty }, default);
                }
            }
        }
    }

    fn pattern_value(&mut self, value: ExprId, ty: Ty) {
        let own = self.expr(value, Some(ty));
        if own != Ty::UNKNOWN {
            self.solver.unify(own, ty);
        }
    }

    /// The type that a struct pattern takes apart.
    fn constructed(&mut self, written: Ty, subject: Ty) -> Ty {
        let subject = self.solver.shallow(subject);
        if let (TyKind::Adt(named, _), TyKind::Adt(found, _)) = (written.kind(), subject.kind())
            && named == found
        {
            return subject;
        }
        let own = self.written(written);
        if own != Ty::UNKNOWN {
            self.solver.unify(own, subject);
        }
        own
    }
}

/// Each pattern of a list with the index of the field that it takes, given where `..` stands.
pub(crate) fn positions(
    items: &[PatId],
    rest: Option<usize>,
    field_count: usize,
) -> impl Iterator<Item = (usize, PatId)> + '_ {
    let skipped = field_count.saturating_sub(items.len());
    items.iter().enumerate().map(move |(index, &item)| {
        (if rest.is_some_and(|rest| index >= rest) { index + skipped } else { index }, item)
    })
}
