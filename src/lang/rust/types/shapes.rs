//! What a value of a type can hold: borrows, cells, things with destructors. This is what keeps alias
//! tracking and drops away from the values that cannot matter.

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::{Known, adt, has_impl, known};
use crate::base::{CrateOrigin, Db, Def, grow_stack, sym};
use crate::ir::{Mutability, Ty, TyKind};
use crate::lang::rust::items::{crate_root, item, origin};
use crate::lang::rust::names::{map_root, sources};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Shape(u16);

impl Shape {
    /// It holds a reference or a shared pointer.
    const POINTS: u16 = 1;
    /// It holds a `&mut`.
    const MUTABLE: u16 = 1 << 1;
    const RAW: u16 = 1 << 2;
    /// It holds a raw pointer of a library's container, which is that container's own memory.
    const OWN_RAW: u16 = 1 << 3;
    /// What it points to points further, and for the second, can be written that far.
    const DEEP: u16 = 1 << 4;
    const DEEP_MUTABLE: u16 = 1 << 5;
    /// A cell can be reached from it.
    const CELL: u16 = 1 << 6;
    const DROP: u16 = 1 << 7;
    /// It holds a reference that has a lifetime, and not only shared pointers.
    const BORROWS: u16 = 1 << 8;
    /// A `dyn` or a function pointer can be reached from it.
    const ERASED: u16 = 1 << 9;
    /// A raw pointer can be reached from it.
    const FAR_RAW: u16 = 1 << 10;
    /// It is, or holds, a type that could be anything.
    const OPEN: u16 = 1 << 11;
    /// It holds a `&mut` that is written as one.
    const LENT_MUTABLY: u16 = 1 << 12;
    /// A `&mut` inside a cell can be reached from it.
    const LENT_TO_CELL: u16 = 1 << 13;
    /// It holds a handle to memory that its clones share.
    const SHARED: u16 = 1 << 14;
    /// A value that runs its initialiser when it is first used can be reached from it.
    const LAZY: u16 = 1 << 15;
    /// What is known of a type only from how it is written.
    const WRITTEN: u16 = Shape::RAW
        | Shape::OWN_RAW
        | Shape::FAR_RAW
        | Shape::LENT_MUTABLY
        | Shape::LENT_TO_CELL
        | Shape::SHARED
        | Shape::LAZY;
    const ANYTHING: Shape = Shape(!Shape::WRITTEN);

    fn has(self, bits: u16) -> bool {
        self.0 & bits != 0
    }

    /// A container's pointer to cells may be shared, as a garbage-collected one is.
    pub(crate) fn has_raw_pointer(self) -> bool {
        self.has(Shape::RAW) || (self.has(Shape::OWN_RAW) && self.has(Shape::CELL))
    }

    pub(crate) fn reaches_raw_pointer(self) -> bool {
        self.has(Shape::FAR_RAW) || self.has_raw_pointer()
    }

    pub(crate) fn has_reference(self) -> bool {
        self.has(Shape::BORROWS)
    }

    /// Whether it can only point mutably because part of it could be anything.
    pub(crate) fn is_open(self) -> bool {
        self.has(Shape::OPEN) && !self.has(Shape::RAW | Shape::LENT_MUTABLY)
    }

    pub(crate) fn points(self) -> bool {
        self.has(Shape::POINTS) || self.has_raw_pointer()
    }

    pub(crate) fn borrows(self) -> bool {
        self.has(Shape::BORROWS | Shape::RAW)
    }

    /// Whether what it points to can be written without a cell.
    pub(crate) fn points_mutably(self) -> bool {
        self.has(Shape::MUTABLE | Shape::RAW)
    }

    /// Whether it holds a pointer that may own what it points to, together with its copies.
    pub(crate) fn has_handle(self) -> bool {
        self.has(Shape::SHARED | Shape::RAW)
    }

    /// Whether what it points to is written to hold a pointer or a `dyn`.
    pub(crate) fn points_to_holder(self) -> bool {
        self.has(Shape::DEEP | Shape::ERASED)
    }

    pub(crate) fn lends_mutably(self) -> bool {
        self.has(Shape::LENT_MUTABLY)
    }

    /// Whether a shared reference to it may be enough to write through a `&mut` that it holds.
    pub(crate) fn lends_to_cell(self) -> bool {
        self.has(Shape::LENT_TO_CELL)
    }

    pub(crate) fn points_deeply(self) -> bool {
        self.has(Shape::DEEP) || self.has_raw_pointer()
    }

    pub(crate) fn points_deeply_and_mutably(self) -> bool {
        self.has(Shape::DEEP_MUTABLE)
    }

    pub(crate) fn reaches_cell(self) -> bool {
        self.has(Shape::CELL)
    }

    /// Whether anything can be written through it: by a `&mut`, in a cell, or by a raw pointer.
    pub(crate) fn allows_writes(self) -> bool {
        self.points_mutably() || self.reaches_cell() || self.reaches_raw_pointer()
    }

    pub(crate) fn reaches_lazy(self) -> bool {
        self.has(Shape::LAZY)
    }

    pub(crate) fn reaches_erased(self) -> bool {
        self.has(Shape::ERASED)
    }

    /// Whether dropping it may do more than free memory.
    pub(crate) fn needs_drop(self) -> bool {
        self.has(Shape::DROP)
    }

    fn behind(self, pointer: u16) -> Shape {
        let deep = if self.points() { Shape::DEEP } else { 0 };
        let is_writable = pointer & (Shape::MUTABLE | Shape::RAW) != 0 && self.has(Shape::MUTABLE);
        // A raw pointer can be written through however it was reached.
        let deep_mutable = if is_writable
            || self.has(Shape::RAW)
            || (self.has(Shape::DEEP_MUTABLE) && pointer & Shape::MUTABLE != 0)
        {
            Shape::DEEP_MUTABLE
        } else {
            0
        };
        let raw = if self.reaches_raw_pointer() { Shape::FAR_RAW } else { 0 };
        Shape(
            pointer
                | deep
                | deep_mutable
                | raw
                | self.0 & (Shape::CELL | Shape::ERASED | Shape::LENT_TO_CELL | Shape::LAZY),
        )
    }
}

/// The shape of a struct or enum apart from its type arguments, and how it holds those.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct AdtShape {
    own: Shape,
    /// A bit for each type parameter that it drops, and for each that it holds behind a pointer.
    dropped: u32,
    pointed_to: u32,
    pointed_to_mutably: u32,
}

pub(crate) fn shape(db: &dyn Db, ty: Ty) -> Shape {
    if ty.is_scalar() {
        return Shape::default();
    }
    let mut walk =
        Walk { known: known(db), of_adt: &mut |def| adt_shape(db, def), params_are_open: true };
    walk.ty(ty).own
}

#[salsa::tracked(returns(copy))]
fn adt_shape(db: &dyn Db, def: Def) -> AdtShape {
    let root = map_root(db, def);
    let solved = solved_shapes(db, root);
    if let Some(&shape) = solved.lock().get(&def) {
        return shape;
    }
    // Types refer to each other in cycles, so all that this one reaches are solved together.
    let mut shapes: FxHashMap<Def, AdtShape> = FxHashMap::from_iter([(def, AdtShape::default())]);
    let mut users: FxHashMap<Def, Vec<Def>> = FxHashMap::default();
    let mut waiting = vec![def];
    while let Some(next) = waiting.pop() {
        let mut of_adt = |inner: Def| {
            if map_root(db, inner) != root {
                return adt_shape(db, inner);
            }
            let finished = solved.lock().get(&inner).copied();
            finished.unwrap_or_else(|| {
                let users = users.entry(inner).or_default();
                if !users.contains(&next) {
                    users.push(next);
                }
                *shapes.entry(inner).or_insert_with(|| (waiting.push(inner), AdtShape::default()).1)
            })
        };
        let shape = shape_of_fields(db, next, &mut of_adt);
        if shapes.insert(next, shape) != Some(shape) {
            waiting.extend(users.get(&next).into_iter().flatten());
        }
    }
    let shape = shapes[&def];
    solved.lock().extend(shapes);
    shape
}

/// What has been solved in one crate. It is emptied whenever a type of that crate or of an editable
/// dependency changes, which is why reading it is all the dependency that a shape needs.
#[salsa::tracked(no_eq)]
fn solved_shapes(db: &dyn Db, root: Def) -> Mutex<FxHashMap<Def, AdtShape>> {
    if root.file(db).can_change(db) {
        sources(db, root).iter().for_each(|&source| _ = super::fields::type_layouts(db, source));
    }
    if let Some(krate) = root.krate(db) {
        let dependencies = krate.dependencies(db).iter().filter_map(|dependency| dependency.source);
        let editable =
            dependencies.filter(|dependency| crate_root(db, *dependency).file(db).can_change(db));
        for outer in editable.chain(root.parent(db).map(|_| krate)) {
            solved_shapes(db, crate_root(db, outer));
        }
    }
    Mutex::default()
}

fn shape_of_fields(db: &dyn Db, def: Def, of_adt: &mut dyn FnMut(Def) -> AdtShape) -> AdtShape {
    let (known, attrs) = (known(db), &item(db, def).attrs);
    let mut walk = Walk { known, of_adt, params_are_open: false };
    // The item that an adaptor of std keeps leads only where its iterator does, and so for the owned half of a `Cow`.
    let is_derived =
        |ty: &Ty| matches!(ty.kind(), TyKind::Assoc(..)) && origin(db, def) == CrateOrigin::Model;
    let types = || adt(db, def).fields().map(|field| field.ty);
    let mut shape = walk.all(types().filter(|ty| !is_derived(ty)));
    if types().any(|ty| is_derived(&ty)) {
        shape.own.0 |= Shape::DROP;
    }
    if attrs.has(sym::cell) {
        shape.own.0 |= Shape::CELL;
    }
    if attrs.has(sym::lazy) {
        shape.own.0 |= Shape::LAZY;
    }
    if attrs.has(sym::shared) {
        let dropped = Shape(shape.own.0 & Shape::DROP);
        shape = AdtShape {
            dropped: shape.dropped,
            pointed_to: u32::MAX,
            ..pointer_to(shape, Shape::POINTS | Shape::SHARED)
        };
        shape.own.0 |= dropped.0;
    }
    if adt(db, def).is_union || matches!(known.name(def), sym::ManuallyDrop | sym::MaybeUninit) {
        (shape.own.0, shape.dropped) = (shape.own.0 & !Shape::DROP, 0);
    }
    if has_impl(db, def, known.get(sym::Drop)) {
        shape.own.0 |= Shape::DROP;
        if origin(db, def) == CrateOrigin::Cached
            && shape.own.has(Shape::RAW)
            && !shape.own.has(Shape::BORROWS)
        {
            shape.own.0 = shape.own.0
                & !(Shape::RAW | Shape::FAR_RAW | Shape::DEEP | Shape::DEEP_MUTABLE)
                | Shape::OWN_RAW;
            (shape.pointed_to, shape.pointed_to_mutably) = (0, 0);
        }
    }
    shape
}

fn pointer_to(target: AdtShape, pointer: u16) -> AdtShape {
    let params = target.dropped | target.pointed_to;
    let is_mutable = pointer & (Shape::MUTABLE | Shape::RAW) != 0;
    AdtShape {
        own: target.own.behind(pointer),
        dropped: 0,
        pointed_to: params,
        pointed_to_mutably: if is_mutable { params } else { 0 },
    }
}

struct Walk<'a> {
    known: &'a Known,
    of_adt: &'a mut dyn FnMut(Def) -> AdtShape,
    /// A type parameter may be anything, unless it is the parameter of the struct being measured.
    params_are_open: bool,
}

impl Walk<'_> {
    fn all(&mut self, types: impl Iterator<Item = Ty>) -> AdtShape {
        types.fold(AdtShape::default(), |all, ty| join(all, self.ty(ty)))
    }

    fn ty(&mut self, ty: Ty) -> AdtShape {
        let plain = |own: Shape| AdtShape { own, ..AdtShape::default() };
        grow_stack(|| match ty.kind() {
            TyKind::Ref(Mutability::Shared, inner) => {
                pointer_to(self.ty(inner), Shape::POINTS | Shape::BORROWS)
            }
            TyKind::Ref(Mutability::Mutable, inner) => pointer_to(
                self.ty(inner),
                Shape::POINTS | Shape::BORROWS | Shape::MUTABLE | Shape::LENT_MUTABLY,
            ),
            TyKind::Ptr(_, inner) => pointer_to(self.ty(inner), Shape::RAW),
            TyKind::Array(inner) | TyKind::Slice(inner) => self.ty(inner),
            TyKind::Tuple(items) => self.all(items.iter().copied()),
            TyKind::Adt(def, args) => self.adt(def, &args),
            TyKind::FnPtr(_) => plain(Shape(Shape::ERASED)),
            TyKind::Param(index) if !self.params_are_open => {
                AdtShape { dropped: 1 << index.min(31), ..AdtShape::default() }
            }
            // What these hide may have been wrapped in a cell by a callee. The others show that in their own function.
            TyKind::Opaque(..) | TyKind::Dyn(_) => {
                plain(Shape(Shape::ANYTHING.0 | Shape::LENT_TO_CELL))
            }
            TyKind::Unknown | TyKind::Param(_) | TyKind::Assoc(..) | TyKind::Closure(..) => {
                plain(Shape::ANYTHING)
            }
            _ => AdtShape::default(),
        })
    }

    fn adt(&mut self, def: Def, args: &[Ty]) -> AdtShape {
        let declared = (self.of_adt)(def);
        let mut shape = AdtShape { own: declared.own, ..AdtShape::default() };
        for (index, &arg) in args.iter().enumerate() {
            let (bit, mut held) = (1 << index.min(31), self.ty(arg));
            if declared.own.reaches_cell() && held.own.lends_mutably() {
                shape.own.0 |= Shape::LENT_TO_CELL;
            }
            if declared.pointed_to & bit != 0 {
                let mutable =
                    if declared.pointed_to_mutably & bit != 0 { Shape::MUTABLE } else { 0 };
                let mut behind = pointer_to(held, mutable);
                behind.own.0 &= !Shape::MUTABLE;
                shape = join(shape, behind);
            }
            if declared.dropped & bit != 0
                && declared.pointed_to & bit != 0
                && !declared.own.has(Shape::BORROWS | Shape::RAW)
            {
                // A shared pointer drops what it points to, and holds nothing else.
                held = AdtShape {
                    own: Shape(held.own.0 & Shape::DROP),
                    dropped: held.dropped,
                    ..AdtShape::default()
                };
            } else if declared.dropped & bit == 0 {
                if declared.pointed_to & bit != 0 && !declared.own.has(Shape::RAW) {
                    continue;
                }
                // What a `PhantomData` or a `ManuallyDrop` names is held, and never dropped.
                held.own.0 &= !Shape::DROP;
                if self.known.name(def) == sym::PhantomData {
                    held.dropped = 0;
                }
            }
            shape = join(shape, held);
        }
        shape
    }
}

fn join(left: AdtShape, right: AdtShape) -> AdtShape {
    AdtShape {
        own: Shape(left.own.0 | right.own.0),
        dropped: left.dropped | right.dropped,
        pointed_to: left.pointed_to | right.pointed_to,
        pointed_to_mutably: left.pointed_to_mutably | right.pointed_to_mutably,
    }
}
