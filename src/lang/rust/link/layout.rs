//! Where the parts of a Rust value lie, in the steps of an access path.
//!
//! A type with one field has that field's layout, so `Box`, `Option`, `Pin`, cells and newtypes add
//! no step. A `#[shared]` type of a model, such as `Rc`, keeps its fields behind a pointer.

use smallvec::SmallVec;

use crate::base::{CrateOrigin, Db, Def, Symbol, sym};
use crate::ir::memory::{AccessPath, Step};
use crate::ir::{Bound, Ty, TyKind, Tys};
use crate::lang::rust::items::{item, origin};
use crate::lang::rust::types::{adt, shape, substitute};

/// Whether anything can be written or called through a value of this type. Points-to analysis
/// follows only such values.
pub(super) fn is_tracked(db: &dyn Db, ty: Ty) -> bool {
    let shape = shape(db, ty);
    let may_change =
        shape.allows_writes() || shape.reaches_mutable_borrow() || shape.reaches_lazy();
    shape.points() && may_change || shape.reaches_erased()
}

/// Whether a callee that is given this type could store a tracked value in its caller's memory.
pub(super) fn is_holder(db: &dyn Db, ty: Ty) -> bool {
    match ty.kind() {
        TyKind::Ref(_, target) => is_tracked(db, target),
        _ => is_tracked(db, ty),
    }
}

pub(super) fn has_model_attribute(db: &dyn Db, def: Def, name: Symbol) -> bool {
    origin(db, def) == CrateOrigin::Model && item(db, def).attrs.has(name)
}

fn field_path(index: usize, count: usize) -> AccessPath {
    if count == 1 { AccessPath::EMPTY } else { AccessPath::of(Step::field(index)) }
}

/// The fields of all variants are numbered together.
fn adt_field_path(db: &dyn Db, def: Def, index: usize) -> AccessPath {
    let declared = adt(db, def);
    let count = declared.variants.iter().map(|variant| variant.fields.len()).sum();
    let path = if declared.is_union && count > 1 {
        AccessPath::ANY_FIELD
    } else {
        field_path(index, count)
    };
    if has_model_attribute(db, def, sym::shared) {
        AccessPath::of(Step::DEREF).join(path)
    } else {
        path
    }
}

/// The way to one field of a struct, an enum or a tuple, and its type.
pub(super) fn field(
    db: &dyn Db,
    ty: Ty,
    variant: Option<Symbol>,
    name: Symbol,
) -> (AccessPath, Ty) {
    let found = match ty.kind() {
        TyKind::Tuple(items) => (name.as_str().parse().ok())
            .and_then(|index: usize| Some((field_path(index, items.len()), *items.get(index)?))),
        TyKind::Adt(def, args) => {
            let variants = adt(db, def).variants.iter();
            let fields = variants.flat_map(|it| it.fields.iter().map(|field| (it.name, field)));
            (fields.enumerate())
                .find(|(_, (owner, field))| *owner == variant && field.name == name)
                .map(|(index, (_, field))| {
                    (adt_field_path(db, def, index), substitute(field.ty, &args))
                })
        }
        _ => None,
    };
    found.unwrap_or((AccessPath::ANY_FIELD, Ty::UNKNOWN))
}

/// The way to each direct part of a value, and its type.
pub(super) fn parts(db: &dyn Db, ty: Ty) -> SmallVec<[(AccessPath, Ty); 4]> {
    match ty.kind() {
        TyKind::Array(item) | TyKind::Slice(item) => smallvec::smallvec![(AccessPath::EMPTY, item)],
        TyKind::Tuple(items) => {
            let items =
                items.iter().enumerate().map(|(at, &item)| (field_path(at, items.len()), item));
            items.collect()
        }
        TyKind::Adt(def, args) => (adt(db, def).fields().enumerate())
            .map(|(index, field)| (adt_field_path(db, def, index), substitute(field.ty, &args)))
            .collect(),
        _ => SmallVec::new(),
    }
}

/// The innermost type that has this one's layout.
pub(super) fn peel(db: &dyn Db, mut ty: Ty) -> Ty {
    // A type that holds only itself, in a box, has no innermost one.
    for _ in 0..16 {
        match parts(db, ty)[..] {
            [(AccessPath::EMPTY, inner)] => ty = inner,
            _ => break,
        }
    }
    ty
}

/// What a coercion from `source` to `target` erases.
#[derive(Clone, Copy)]
pub(super) struct Erasure {
    concrete: Ty,
    erased: Ty,
    /// The way from the value to its erased part, unless that lies behind a pointer.
    pub(super) inline_at: Option<AccessPath>,
}

impl Erasure {
    pub(super) fn of(db: &dyn Db, source: Ty, target: Ty) -> Option<Erasure> {
        let inline = |at| Some(Erasure { concrete: source, erased: target, inline_at: Some(at) });
        match (source.kind(), target.kind()) {
            _ if source == target => None,
            (TyKind::Dyn(_), _) | (TyKind::FnPtr(_), TyKind::FnPtr(_)) => None,
            (_, TyKind::Dyn(_) | TyKind::FnPtr(_)) => inline(AccessPath::EMPTY),
            (
                TyKind::Ref(_, from) | TyKind::Ptr(_, from),
                TyKind::Ref(_, to) | TyKind::Ptr(_, to),
            ) => {
                // A pointer to a function pointer is only ever cast, and never coerced.
                let inner = Erasure::of(db, from, to).filter(|it| it.is_dyn())?;
                Some(Erasure { inline_at: None, ..inner })
            }
            (TyKind::Adt(from, _), TyKind::Adt(to, _)) if from == to => {
                let pairs = parts(db, source).into_iter().zip(parts(db, target));
                let ((path, from), (_, to)) =
                    pairs.rev().find(|((_, from), (_, to))| from != to)?;
                let inner = crate::base::grow_stack(|| Erasure::of(db, from, to))?;
                let inline_at =
                    inner.inline_at.filter(|_| !path.is_indirect()).map(|at| path.join(at));
                Some(Erasure { inline_at, ..inner })
            }
            _ => None,
        }
    }

    fn is_dyn(self) -> bool {
        matches!(self.erased.kind(), TyKind::Dyn(_))
    }

    pub(super) fn vtable(self) -> Ty {
        vtable(self.concrete, self.erased)
    }
}

/// A vtable is known by the concrete type and the erased one, written as a pair.
pub(super) fn vtable(concrete: Ty, erased: Ty) -> Ty {
    // Only the trait is needed, and its arguments would tell equal vtables apart.
    let erased = match erased.kind() {
        TyKind::Dyn(bounds) => {
            let bare = |bound: &Bound| Bound { args: Tys::EMPTY, assoc: None, ..*bound };
            Ty::new(TyKind::Dyn(bounds.iter().take(1).map(bare).collect()))
        }
        _ => Ty::UNIT,
    };
    Ty::new(TyKind::Tuple([concrete, erased].into_iter().collect()))
}

/// The concrete type of a [`vtable`], and the trait of its `dyn`.
pub(super) fn open_vtable(vtable: Ty) -> (Ty, Option<Def>) {
    match vtable.kind() {
        TyKind::Tuple(pair) => (pair[0], principal_trait(pair[1])),
        _ => (Ty::UNKNOWN, None),
    }
}

pub(super) fn principal_trait(ty: Ty) -> Option<Def> {
    match ty.kind() {
        TyKind::Dyn(bounds) => bounds.first().map(|bound| bound.trait_),
        _ => None,
    }
}
