//! Expressions as places, with the calls that `Deref` and `Index` hide.

use super::*;
use crate::base::{Symbol, grow_stack};
use crate::ir::{Mutability, Pointer, Projection, Rvalue, TyKind};
use crate::lang::rust::body::Expr;
use crate::lang::rust::infer::Resolved;
use crate::lang::rust::items::item;
use crate::lang::rust::syntax::ItemKind;

/// The name of a tuple's field.
pub(super) fn position(index: usize) -> Symbol {
    const FIRST: [&str; 4] = ["0", "1", "2", "3"];
    FIRST.get(index).map_or_else(|| Symbol::new(&index.to_string()), |name| Symbol::new(name))
}

impl Lowerer<'_> {
    /// The place that an expression names after its adjustment, or a temporary with its value. `access`
    /// says what will be done to it, which decides between `deref` and `deref_mut`.
    pub(super) fn place(&mut self, id: ExprId, access: Mutability) -> Place {
        match self.types.adjustments.get(&id) {
            Some(adjustment) if adjustment.borrow.is_some() || adjustment.cast.is_some() => {
                let value = self.rvalue(id);
                self.keep(self.pos(id), value, self.ty(id))
            }
            _ => self.dereferenced(id, access),
        }
    }

    /// The place after the dereferences of the expression's adjustment, before any borrow.
    pub(super) fn dereferenced(&mut self, id: ExprId, access: Mutability) -> Place {
        let Some(adjustment) = self.types.adjustments.get(&id) else {
            return self.own_place(id, access);
        };
        let mut types: smallvec::SmallVec<[Ty; 4]> = smallvec::smallvec![self.own_ty(id)];
        types.extend(adjustment.derefs.iter().map(|&ty| self.solver.finish(ty)));
        let access_before = |step: usize| {
            types[step..types.len() - 1]
                .iter()
                .fold(access, |access, &pointer| access_through(pointer, access))
        };
        let mut place = self.own_place(id, access_before(0));
        for step in 1..types.len() {
            place =
                self.deref(place, types[step - 1], types[step], access_before(step), self.pos(id));
        }
        place
    }

    pub(super) fn is_place(&self, id: ExprId) -> bool {
        match self.body[id].expr {
            Expr::Local(_) | Expr::Field(..) | Expr::Index(..) | Expr::Deref(_) => true,
            _ => matches!(self.types.resolved[id.index()], Resolved::Static(_)),
        }
    }

    pub(super) fn own_place(&mut self, id: ExprId, access: Mutability) -> Place {
        let pos = self.pos(id);
        grow_stack(|| match (&self.body[id].expr, self.types.resolved[id.index()]) {
            (&Expr::Local(binding), _) => Place::new(self.local(binding), pos),
            (&Expr::Field(base, name), _) => {
                let (place, ty) = (self.place(base, access), self.ty(base));
                // On a type that is not known, a field may lie behind any number of `Deref`s.
                if self.own_ty(id) == Ty::UNKNOWN
                    && !matches!(ty.kind(), TyKind::Tuple(_))
                    && !self.has_field(ty, name)
                {
                    return self
                        .deref(place, Ty::UNKNOWN, Ty::UNKNOWN, access, pos)
                        .project(Projection::Field(name));
                }
                self.project(place, ty, Projection::Field(name))
            }
            (&Expr::Deref(pointer), _) => {
                let ty = self.ty(pointer);
                let place = self.place(pointer, access_through(ty, access));
                self.deref(place, ty, self.own_ty(id), access, pos)
            }
            (&Expr::Index(base, index), _) => self.element(id, base, index, access),
            (_, Resolved::Static(def)) => {
                let is_mutable = item(self.db, def).kind == ItemKind::Static { mutable: true };
                let ty = self.own_ty(id);
                let (pointer, kind) = if is_mutable {
                    (TyKind::Ptr(Mutability::Mutable, ty), Pointer::Raw)
                } else {
                    (TyKind::Ref(Mutability::Shared, ty), Pointer::Shared)
                };
                self.graph
                    .evaluate(pos, Rvalue::Static(def, crate::ir::Tys::EMPTY), Ty::new(pointer))
                    .project(Projection::Deref(kind))
            }
            (_, _) => {
                let value = self.own_rvalue(id);
                self.keep(pos, value, self.own_ty(id))
            }
        })
    }

    fn has_field(&self, ty: Ty, name: Symbol) -> bool {
        matches!(ty.kind(), TyKind::Adt(def, _) if crate::lang::rust::types::adt(self.db, def).fields().any(|field| field.name == name))
    }

    /// Extends a place of type `ty`. Paths are interned, so a very long one is cut by going through a borrow.
    pub(super) fn project(&mut self, place: Place, ty: Ty, step: Projection) -> Place {
        const LONGEST_PATH: usize = 48;
        if place.path.len() < LONGEST_PATH {
            return place.project(step);
        }
        let borrowed = Ty::new(TyKind::Ref(Mutability::Mutable, ty));
        let shorter =
            self.graph.evaluate(place.pos, Rvalue::Borrow(Mutability::Mutable, place), borrowed);
        shorter.project(Projection::Deref(Pointer::Mutable)).project(step)
    }

    /// Puts a value in a temporary that the enclosing scope drops.
    pub(super) fn keep(&mut self, pos: Pos, value: Rvalue, ty: Ty) -> Place {
        let place = match value {
            Rvalue::Use(Operand::Move(place) | Operand::Copy(place))
                if self.is_temporary(place) =>
            {
                place
            }
            _ => self.evaluate(pos, value, ty),
        };
        self.own(place.local);
        place
    }

    pub(super) fn is_temporary(&self, place: Place) -> bool {
        place
            .as_local()
            .is_some_and(|local| self.graph.locals[local.index()].kind == LocalKind::Temporary)
    }

    pub(super) fn deref(
        &mut self,
        place: Place,
        ty: Ty,
        target: Ty,
        access: Mutability,
        pos: Pos,
    ) -> Place {
        let pointer = match ty.kind() {
            TyKind::Ref(mutability, _) => reference(mutability),
            TyKind::Ptr(..) => Pointer::Raw,
            _ if self.solver.known.adt(ty).0 == sym::Box => Pointer::Owned,
            _ => {
                let method = if access == Mutability::Mutable {
                    (sym::DerefMut, sym::deref_mut)
                } else {
                    (sym::Deref, sym::deref)
                };
                let receiver = self.borrow(pos, access, place, ty);
                return self.lent_by(pos, method, &[ty], &[receiver], access, target);
            }
        };
        self.project(place, ty, Projection::Deref(pointer))
    }

    fn element(&mut self, id: ExprId, base: ExprId, index: ExprId, access: Mutability) -> Place {
        let (pos, base_ty, index_ty) = (self.pos(id), self.ty(base), self.ty(index));
        let list = self.place(base, access);
        let position = self.operand(index);
        if matches!(base_ty.kind(), TyKind::Array(_) | TyKind::Slice(_)) && index_ty.is_scalar() {
            let local = position.place().and_then(Place::as_local);
            let local = local
                .unwrap_or_else(|| self.graph.evaluate(pos, Rvalue::Use(position), index_ty).local);
            return self.project(list, base_ty, Projection::Index(local));
        }
        let method = if access == Mutability::Mutable {
            (sym::IndexMut, sym::index_mut)
        } else {
            (sym::Index, sym::index)
        };
        let receiver = self.borrow(pos, access, list, base_ty);
        self.lent_by(
            pos,
            method,
            &[base_ty, index_ty],
            &[receiver, position],
            access,
            self.own_ty(id),
        )
    }

    /// The place behind the reference that a trait's method returns.
    fn lent_by(
        &mut self,
        pos: Pos,
        method: (Symbol, Symbol),
        types: &[Ty],
        args: &[Operand],
        access: Mutability,
        target: Ty,
    ) -> Place {
        let call = self.trait_call(method, types, args);
        self.evaluate(pos, call, Ty::new(TyKind::Ref(access, target)))
            .project(Projection::Deref(reference(access)))
    }

    pub(super) fn borrow(
        &mut self,
        pos: Pos,
        mutability: Mutability,
        place: Place,
        ty: Ty,
    ) -> Operand {
        let reference = self.graph.evaluate(
            pos,
            Rvalue::Borrow(mutability, place),
            Ty::new(TyKind::Ref(mutability, ty)),
        );
        if mutability == Mutability::Mutable {
            Operand::Move(reference)
        } else {
            Operand::Copy(reference)
        }
    }
}

pub(super) fn reference(mutability: Mutability) -> Pointer {
    if mutability == Mutability::Mutable { Pointer::Mutable } else { Pointer::Shared }
}

/// Writing through a `&` or a raw pointer only reads the pointer.
fn access_through(pointer: Ty, access: Mutability) -> Mutability {
    if matches!(pointer.kind(), TyKind::Ref(Mutability::Shared, _) | TyKind::Ptr(..)) {
        Mutability::Shared
    } else {
        access
    }
}
