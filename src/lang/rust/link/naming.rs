//! The parts of a Rust value as its user names them, and the way back from an access path to those.
//!
//! The fields of a model's struct are nobody's to name. So a wrapper such as `Box` or `Mutex` adds
//! no key to a [`FieldPath`], and a collection adds [`Key::Element`].

use smallvec::{SmallVec, smallvec};

use super::{RustLinker, extract, layout, opaque};
use crate::base::{CrateOrigin, Db, Def, Symbol, sym};
use crate::ir::fields::{FieldPath, Key};
use crate::ir::memory::{AccessPath, Step};
use crate::ir::{BodyId, CaptureMode, Cfg, Mutability, Place, Projection, Ty, TyKind};
use crate::lang::link::{Capabilities, NamedPart, TypeLayouts, Wanted, WholeFunction};
use crate::lang::rust::items::origin;
use crate::lang::rust::types::{Solver, adt, contains, has_impl, known, shape};

/// How many types deep a part is looked for. A type may hold itself, in a box.
const MAX_DEPTH: usize = 24;
/// How deep, and into how many parts, [`leaves`] takes a type apart.
const MAX_LEAF_DEPTH: usize = 8;
const MAX_LEAVES: usize = 16;

struct Part {
    steps: AccessPath,
    keys: SmallVec<[Key; 2]>,
    ty: Ty,
}

/// The direct parts of a value, where the target of a pointer counts as one.
fn parts(db: &dyn Db, ty: Ty) -> SmallVec<[Part; 4]> {
    let with_keys = |keys: &mut dyn Iterator<Item = SmallVec<[Key; 2]>>| {
        let parts = layout::parts(db, ty).into_iter().zip(keys);
        parts.map(|((steps, ty), keys)| Part { steps, keys, ty }).collect()
    };
    match ty.kind() {
        TyKind::Ref(_, target) | TyKind::Ptr(_, target) => {
            smallvec![Part { steps: AccessPath::of(Step::DEREF), keys: smallvec![], ty: target }]
        }
        TyKind::Array(_) | TyKind::Slice(_) => {
            with_keys(&mut std::iter::once(smallvec![Key::Element]))
        }
        TyKind::Tuple(_) => {
            let key = |index: usize| Key::Field(Symbol::new(&index.to_string()));
            with_keys(&mut (0..).map(|index| smallvec![key(index)]))
        }
        TyKind::Adt(def, _) if adt(db, def).is_enum || origin(db, def) != CrateOrigin::Model => {
            let mut keys = adt(db, def).variants.iter().flat_map(|variant| {
                let view = variant.name.map(Key::Variant);
                let fields = variant.fields.iter();
                fields.map(move |field| view.into_iter().chain([Key::Field(field.name)]).collect())
            });
            with_keys(&mut keys)
        }
        TyKind::Adt(def, args) if !args.is_empty() => match layout::parts(db, ty)[..] {
            [(steps, inner)] => {
                let is_run = matches!(peel_pointers(inner).kind(), TyKind::Slice(_));
                let key = (is_collection(db, def) && !is_run).then_some(Key::Element);
                smallvec![Part { steps, keys: key.into_iter().collect(), ty: inner }]
            }
            _ => SmallVec::new(),
        },
        _ => SmallVec::new(),
    }
}

fn is_collection(db: &dyn Db, def: Def) -> bool {
    let implements = |name| has_impl(db, def, known(db).get(name));
    // A box is an iterator only if what it holds is one.
    def != known(db).get(sym::Box) && (implements(sym::IntoIterator) || implements(sym::Iterator))
}

fn peel_pointers(mut ty: Ty) -> Ty {
    while let TyKind::Ref(_, target) | TyKind::Ptr(_, target) = ty.kind() {
        ty = target;
    }
    ty
}

/// The values that a type holds in std's wrappers, collections and tuples, each with the way to it.
pub(crate) fn leaves(db: &dyn Db, ty: Ty) -> Vec<(FieldPath, Ty)> {
    let mut found = Vec::new();
    let mut waiting = vec![(FieldPath::EMPTY, ty, 0)];
    while let Some((path, ty, depth)) = waiting.pop() {
        let is_users =
            matches!(ty.kind(), TyKind::Adt(def, _) if origin(db, def) != CrateOrigin::Model);
        let is_full = depth == MAX_LEAF_DEPTH || found.len() + waiting.len() >= MAX_LEAVES;
        let inner = if is_users || is_full { SmallVec::new() } else { parts(db, ty) };
        if inner.is_empty() {
            found.push((path, ty));
        }
        waiting.extend(inner.iter().rev().map(|it| (path.join(&it.keys), it.ty, depth + 1)));
    }
    found
}

/// The type of a place, or unknown.
pub(crate) fn place_type(db: &dyn Db, cfg: &Cfg, place: Place) -> Ty {
    let mut ty = cfg[place.local].ty;
    let mut variant = None;
    for &projection in place.path.iter() {
        ty = match (projection, ty.kind()) {
            (Projection::Variant(name), _) => {
                variant = Some(name);
                continue;
            }
            (Projection::Field(name), _) => layout::field(db, ty, variant.take(), name).1,
            (_, TyKind::Ref(_, inner) | TyKind::Ptr(_, inner)) => inner,
            (_, TyKind::Array(inner) | TyKind::Slice(inner)) => inner,
            (Projection::Deref(_), TyKind::Adt(_, args)) if !args.is_empty() => args[0],
            _ => Ty::UNKNOWN,
        };
    }
    ty
}

/// A type with each `impl Trait` in it replaced by what that hides.
pub(crate) fn revealed(db: &dyn Db, function: Def, ty: Ty) -> Ty {
    if ty.has_opaque() { opaque::reveal(&mut Solver::new(db, function), ty) } else { ty }
}

/// The fields of one of the function's own closures.
fn captures(cfg: &Cfg, closure: BodyId) -> SmallVec<[Part; 4]> {
    let Some(body) = cfg.bodies.get(closure.index()) else { return SmallVec::new() };
    let part = |(index, capture): (usize, &crate::ir::Capture)| {
        let captured = cfg[capture.local].ty;
        let is_pointer = matches!(captured.kind(), TyKind::Ref(..) | TyKind::Ptr(..));
        let ty = match capture.mode {
            CaptureMode::MutRef => Ty::new(TyKind::Ref(Mutability::Mutable, captured)),
            CaptureMode::Ref if !is_pointer => Ty::new(TyKind::Ref(Mutability::Shared, captured)),
            CaptureMode::Ref | CaptureMode::Value => captured,
        };
        let keys = smallvec![Key::Capture(closure, capture.local)];
        Part { steps: AccessPath::of(Step::field(index)), keys, ty }
    };
    body.captures.iter().enumerate().map(part).collect()
}

impl TypeLayouts for RustLinker {
    fn whole_function(&self, db: &dyn Db, cfg: &Cfg) -> WholeFunction {
        extract::whole_function(db, cfg)
    }

    fn name_part(
        &self,
        db: &dyn Db,
        (function, cfg): (Def, &Cfg),
        ty: Ty,
        path: AccessPath,
        wanted: Wanted,
    ) -> NamedPart {
        let is_wanted = |ty: Ty| match wanted {
            Wanted::Outermost => true,
            Wanted::Pointer => matches!(ty.kind(), TyKind::Ref(..) | TyKind::Ptr(..)),
            Wanted::Type(wanted) => peel_pointers(ty) == peel_pointers(wanted),
        };
        let steps: SmallVec<[Step; 12]> = path.steps().collect();
        let mut left = &steps[..];
        let mut here = NamedPart { fields: FieldPath::EMPTY, ty, is_precise: false };
        // The outermost part that the steps taken so far lead to.
        let mut enclosing = here;
        for _ in 0..MAX_DEPTH {
            if left.is_empty() && is_wanted(here.ty) {
                return NamedPart { is_precise: true, ..here };
            }
            let inner = match here.ty.kind() {
                TyKind::Closure(owner, body, _) if owner == function => captures(cfg, body),
                _ => parts(db, here.ty),
            };
            let is_on_the_way = |part: &&Part| {
                let count = part.steps.steps().len();
                left.get(..count).is_some_and(|next| part.steps.steps().eq(next.iter().copied()))
            };
            let Some(part) = inner.iter().find(is_on_the_way) else { break };
            here = NamedPart { fields: here.fields.join(&part.keys), ty: part.ty, ..here };
            if !part.steps.is_empty() {
                left = &left[part.steps.steps().len()..];
                enclosing = here;
            }
        }
        enclosing
    }

    fn place_type(&self, db: &dyn Db, cfg: &Cfg, place: Place) -> Ty {
        place_type(db, cfg, place)
    }

    fn capabilities(&self, db: &dyn Db, ty: Ty) -> Capabilities {
        let shape = shape(db, ty);
        Capabilities {
            points: shape.points() || shape.reaches_erased(),
            points_mutably: shape.points_mutably(),
            reaches_cell: shape.reaches_cell(),
            reaches_erased: shape.reaches_erased(),
        }
    }

    fn concrete_type(&self, vtable: Ty) -> Ty {
        layout::open_vtable(vtable).0
    }

    fn closures_in(&self, db: &dyn Db, function: Def, ty: Ty) -> Vec<BodyId> {
        let mut found = Vec::new();
        contains(revealed(db, function, ty), &mut |inner| {
            if let TyKind::Closure(owner, body, _) = inner.kind()
                && owner == function
            {
                found.push(body);
            }
            false
        });
        found
    }
}
