//! What a value of a type can hold: borrows, cells, things with destructors. This is what keeps
//! points-to analysis and drops away from the values that cannot matter.

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::{adt, has_impl, known};
use crate::base::{CrateOrigin, Db, Def, grow_stack, sym};
use crate::ir::{Mutability, Ty, TyKind};
use crate::lang::rust::items::{crate_root, item, origin};
use crate::lang::rust::names::{map_root, sources};
use crate::lang::rust::overlays;
use crate::lang::rust::syntax::{SyntaxKind, Token};

/// The features that a value has, or can lead to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Shape(u16);

#[derive(Clone, Copy)]
enum Feature {
    /// Dropping it may do more than free memory.
    Destructor,
    /// A pointer of any kind.
    Pointer,
    /// A reference.
    Borrow,
    /// A `&mut` that is not behind a `&`.
    MutableBorrow,
    /// A `&mut` anywhere, even behind a `&`, from where `ptr::read` can copy it.
    AnyMutableBorrow,
    RawPointer,
    Cell,
    /// A `dyn` or a function pointer.
    Erased,
    /// A value that runs its initialiser when it is first used.
    Lazy,
    /// A `fmt::Arguments`, whose use runs the formatters of whoever made it.
    Formatter,
    /// A model's field of an associated type, whose type arguments are not supplied yet.
    Projection,
}

impl Shape {
    /// Of a type that is not known. Code must know a raw pointer or a lazy value to use it.
    const ANYTHING: Shape = Shape(u16::MAX)
        .without(Feature::RawPointer)
        .without(Feature::Lazy)
        .without(Feature::Formatter)
        .without(Feature::Projection);

    const fn with(self, feature: Feature) -> Shape {
        Shape(self.0 | 1 << feature as u8)
    }

    const fn without(self, feature: Feature) -> Shape {
        Shape(self.0 & !(1 << feature as u8))
    }

    fn has(self, feature: Feature) -> bool {
        self == self.with(feature)
    }

    pub(crate) fn needs_drop(self) -> bool {
        self.has(Feature::Destructor)
    }

    pub(crate) fn points(self) -> bool {
        self.has(Feature::Pointer)
    }

    /// Whether what it points to can be written without a cell.
    pub(crate) fn points_mutably(self) -> bool {
        self.has(Feature::MutableBorrow) || self.reaches_raw_pointer()
    }

    pub(crate) fn reaches_mutable_borrow(self) -> bool {
        self.has(Feature::AnyMutableBorrow)
    }

    pub(crate) fn reaches_raw_pointer(self) -> bool {
        self.has(Feature::RawPointer)
    }

    pub(crate) fn reaches_cell(self) -> bool {
        self.has(Feature::Cell)
    }

    pub(crate) fn reaches_erased(self) -> bool {
        self.has(Feature::Erased)
    }

    pub(crate) fn reaches_formatter(self) -> bool {
        self.has(Feature::Formatter)
    }

    pub(crate) fn reaches_lazy(self) -> bool {
        self.has(Feature::Lazy)
    }

    /// Whether anything can be written through it: by a `&mut`, in a cell, or by a raw pointer.
    pub(crate) fn allows_writes(self) -> bool {
        self.has(Feature::MutableBorrow) || self.reaches_cell() || self.reaches_raw_pointer()
    }
}

/// The shape of a struct or an enum apart from its type arguments, whose features it has too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct AdtShape {
    own: Shape,
    /// A bit for each type parameter that it drops.
    dropped: u32,
}

impl AdtShape {
    fn of(own: Shape) -> AdtShape {
        AdtShape { own, dropped: 0 }
    }

    fn join(self, other: AdtShape) -> AdtShape {
        AdtShape { own: Shape(self.own.0 | other.own.0), dropped: self.dropped | other.dropped }
    }

    fn with(self, feature: Feature) -> AdtShape {
        AdtShape { own: self.own.with(feature), ..self }
    }

    fn never_dropped(self) -> AdtShape {
        AdtShape::of(self.own.without(Feature::Destructor))
    }
}

pub(crate) fn shape(db: &dyn Db, ty: Ty) -> Shape {
    if ty.is_scalar() {
        return Shape::default();
    }
    let of_adt = &mut |def| adt_shape(db, def);
    Walk { db, of_adt, params_are_open: true, unseen: Shape::ANYTHING }.ty(ty).own
}

/// Whether a value holds a `&mut` that shows in its type or in its fields.
pub(crate) fn lends_mutably(db: &dyn Db, ty: Ty) -> bool {
    let of_adt = &mut |def| adt_shape(db, def);
    let mut walk = Walk { db, of_adt, params_are_open: false, unseen: Shape::default() };
    walk.ty(ty).own.has(Feature::MutableBorrow)
}

/// A bit for each type argument whose values are dropped with a struct or an enum.
pub(crate) fn dropped_type_arguments(db: &dyn Db, def: Def) -> u32 {
    adt_shape(db, def).dropped
}

/// Whether a struct or an enum is written with a lifetime, so that it can borrow.
#[salsa::tracked(returns(copy))]
pub(crate) fn has_lifetime(db: &dyn Db, def: Def) -> bool {
    let is_lifetime = |token: &Token| {
        token.kind == SyntaxKind::LIFETIME_IDENT && token.text != sym::static_lifetime
    };
    item(db, def).header.unpack().iter().any(is_lifetime)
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
                *shapes.entry(inner).or_insert_with(|| {
                    waiting.push(inner);
                    AdtShape::default()
                })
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
    let is_model = origin(db, def) == CrateOrigin::Model;
    let destructor = overlays::destructor(db, def);
    if let Some(rule) = destructor
        && overlays::is_plain(db, def)
        && !has_lifetime(db, def)
    {
        let owner = AdtShape { own: Shape::default(), dropped: u32::MAX };
        return if rule.does_something() { owner.with(Feature::Destructor) } else { owner };
    }
    // What a library keeps in a `dyn` is charged at the call that put it there.
    let unseen = match destructor {
        Some(_) => Shape::ANYTHING.without(Feature::MutableBorrow),
        None => Shape::ANYTHING,
    };
    let mut walk = Walk { db, of_adt, params_are_open: false, unseen };
    let mut shape = AdtShape::default();
    for field in adt(db, def).fields() {
        shape = match field.ty.kind() {
            TyKind::Assoc(..) if is_model => {
                shape.with(Feature::Destructor).with(Feature::Projection)
            }
            _ => shape.join(walk.ty(field.ty)),
        };
    }
    let marks =
        [(sym::cell, Feature::Cell), (sym::lazy, Feature::Lazy), (sym::shared, Feature::Pointer)];
    for (attribute, feature) in marks {
        if is_model && item(db, def).attrs.has(attribute) {
            shape = shape.with(feature);
        }
    }
    if def == known(db).get(sym::Arguments) {
        shape = shape.with(Feature::Formatter);
    }
    if adt(db, def).is_union {
        shape = shape.never_dropped();
    }
    if has_impl(db, def, known(db).get(sym::Drop)) {
        shape = shape.with(Feature::Destructor);
        // The raw pointer of a library's container leads to its own memory, unless it shares cells.
        let is_container = !shape.own.has(Feature::Borrow) && !shape.own.reaches_cell();
        if origin(db, def) == CrateOrigin::Cached && is_container {
            shape.own = shape.own.without(Feature::RawPointer);
        }
    }
    if let Some(rule) = destructor {
        shape.own = shape.own.without(Feature::Destructor);
        if rule.does_something() {
            shape = shape.with(Feature::Destructor);
        }
        // What it cannot borrow it owns, even if that is by a raw pointer.
        if !has_lifetime(db, def) {
            shape.own =
                shape.own.without(Feature::MutableBorrow).without(Feature::AnyMutableBorrow);
            shape.dropped = u32::MAX;
        }
    }
    shape
}

struct Walk<'a> {
    db: &'a dyn Db,
    of_adt: &'a mut dyn FnMut(Def) -> AdtShape,
    /// A type parameter may be anything, unless it is the parameter of the struct being measured.
    params_are_open: bool,
    /// The shape of a type that is not known.
    unseen: Shape,
}

impl Walk<'_> {
    fn ty(&mut self, ty: Ty) -> AdtShape {
        grow_stack(|| match ty.kind() {
            TyKind::Ref(mutability, target) => {
                let borrow = self.pointer_to(target).with(Feature::Borrow);
                AdtShape::of(match mutability {
                    Mutability::Shared => borrow.own.without(Feature::MutableBorrow),
                    Mutability::Mutable => {
                        borrow.own.with(Feature::MutableBorrow).with(Feature::AnyMutableBorrow)
                    }
                })
            }
            TyKind::Ptr(_, target) => self.pointer_to(target).with(Feature::RawPointer),
            TyKind::Array(item) | TyKind::Slice(item) => self.ty(item),
            TyKind::Tuple(items) => {
                items.iter().fold(AdtShape::default(), |all, &item| all.join(self.ty(item)))
            }
            TyKind::Adt(def, args) => self.adt(def, &args),
            TyKind::FnPtr(_) => AdtShape::default().with(Feature::Erased),
            TyKind::Param(index) if !self.params_are_open => {
                AdtShape { own: Shape::default(), dropped: 1 << index.min(31) }
            }
            TyKind::Param(_) | TyKind::Assoc(..) | TyKind::Unknown => AdtShape::of(self.unseen),
            TyKind::Opaque(..) | TyKind::Dyn(_) | TyKind::Closure(..) => AdtShape::of(self.unseen),
            _ => AdtShape::default(),
        })
    }

    fn pointer_to(&mut self, target: Ty) -> AdtShape {
        self.ty(target).never_dropped().with(Feature::Pointer)
    }

    /// Whether the associated types of a type may be chosen by code outside the models.
    fn is_users(&self, ty: Ty) -> bool {
        match ty.kind() {
            TyKind::Adt(def, args) if origin(self.db, def) == CrateOrigin::Model => {
                args.iter().any(|&arg| grow_stack(|| self.is_users(arg)))
            }
            TyKind::Ref(Mutability::Mutable, target) => self.is_users(target),
            kind => matches!(kind, TyKind::Adt(..) | TyKind::Function(..)),
        }
    }

    fn adt(&mut self, def: Def, args: &[Ty]) -> AdtShape {
        let declared = (self.of_adt)(def);
        let mut own = declared.own;
        // The item that one of std's adaptors keeps leads only where its iterator does, and so for a
        // `Cow`. A user's type may choose any.
        if own.has(Feature::Projection) && args.iter().any(|&arg| self.is_users(arg)) {
            own = Shape(own.0 | self.unseen.0);
        }
        if !args.iter().any(|arg| arg.has_param()) {
            own = own.without(Feature::Projection);
        }
        args.iter().enumerate().fold(AdtShape::of(own), |all, (index, &arg)| {
            let is_dropped = declared.dropped & 1 << index.min(31) != 0;
            all.join(if is_dropped { self.ty(arg) } else { self.ty(arg).never_dropped() })
        })
    }
}
