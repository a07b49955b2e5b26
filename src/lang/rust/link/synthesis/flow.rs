//! Pointer flow that follows from types alone.
//!
//! Generic code cannot make a value of a type parameter: each `T` that it hands out is one that it
//! was given. So a body can be written from a signature. Every place where a `T` comes in is a
//! *supply*, and wherever a `T` is wanted, it is copied from all supplies of that type. A `&T` that
//! is wanted is the address of such a supply.
//!
//! In `fn first_mut<T>(v: &mut Vec<T>) -> Option<&mut T>`, the only `T` lies at `v.*`, and so the
//! result is the address of that.

use rustc_hash::FxHashMap;

use crate::base::{CrateOrigin, Db, Def, sym};
use crate::ir::memory::{AccessPath, Lvalue, Source, Step};
use crate::ir::{Mutability, Ty, TyKind};
use crate::lang::link::TemplateBuilder;
use crate::lang::rust::items::origin;
use crate::lang::rust::link::layout::{self, has_model_attribute, is_tracked};
use crate::lang::rust::overlays;
use crate::lang::rust::types::{Solver, has_lifetime, shape};

/// How deep the fields of a model's types are followed. They nest less than this.
const MAX_DEPTH: u32 = 8;

/// A place that holds a value of a known type.
#[derive(Clone, Copy)]
pub(super) struct Supply {
    pub(super) ty: Ty,
    pub(super) place: Lvalue,
    /// It is owned, or lies behind `&mut` or raw pointers all the way.
    pub(super) is_exclusive: bool,
    pub(super) is_in_cell: bool,
    /// How many pointers lead to it. One behind none is gone when the function returns.
    pub(super) pointers: u8,
    /// A pointer leads straight to it.
    pub(super) is_target: bool,
    /// It lies behind a counted or a raw pointer, and may be owned by all copies of that.
    is_counted: bool,
}

/// Who a value is made for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Taker {
    /// It outlives the function, so it cannot borrow from a variable there.
    Caller,
    Callee,
}

pub(super) struct Flow<'db> {
    pub(super) db: &'db dyn Db,
    pub(super) solver: Solver<'db>,
    pub(super) template: TemplateBuilder,
    pub(super) supplies: Vec<Supply>,
    /// The values that come in whole: parameters, and the results of calls.
    wholes: Vec<Lvalue>,
    /// By type, the memory that the function makes for such values.
    made: FxHashMap<Ty, Lvalue>,
    /// What a `dyn` that comes from nowhere is made of. `None` if it could be any type.
    pub(super) hidden_type: Option<Ty>,
    /// What such a `dyn` holds.
    pub(super) hidden_contents: Source,
}

impl Supply {
    pub(super) fn owned(ty: Ty, place: Lvalue) -> Supply {
        Supply {
            ty,
            place,
            is_exclusive: true,
            is_in_cell: false,
            pointers: 0,
            is_target: false,
            is_counted: false,
        }
    }

    /// The target of a pointer of this kind that lies here.
    pub(super) fn behind(self, mutability: Mutability, ty: Ty) -> Supply {
        let is_mutable = mutability == Mutability::Mutable;
        Supply {
            ty,
            place: self.place.then(Step::DEREF),
            is_exclusive: self.is_exclusive && is_mutable,
            is_in_cell: self.is_in_cell && is_mutable,
            pointers: self.pointers + 1,
            is_target: true,
            is_counted: false,
        }
    }

    pub(super) fn is_writable(&self) -> bool {
        self.is_exclusive || self.is_in_cell
    }
}

/// Whether the fields of a struct are a model's, which say what it holds. Real fields say too much.
fn is_modelled(db: &dyn Db, def: Def) -> bool {
    origin(db, def) == CrateOrigin::Model
}

fn is_overlaid(db: &dyn Db, def: Def) -> bool {
    overlays::destructor(db, def).is_some()
}

/// Whether values of the type are moved whole, and never taken apart.
pub(super) fn is_atom(db: &dyn Db, ty: Ty) -> bool {
    match ty.kind() {
        TyKind::Adt(def, _) => !is_modelled(db, def),
        TyKind::Param(_) | TyKind::Assoc(..) | TyKind::Dyn(_) | TyKind::FnPtr(_) => true,
        kind => matches!(kind, TyKind::Opaque(..) | TyKind::Closure(..) | TyKind::Unknown),
    }
}

impl<'db> Flow<'db> {
    /// For code that has `params` parameters and the bounds of `owner`.
    pub(super) fn new(db: &'db dyn Db, owner: Def, params: usize) -> Flow<'db> {
        Flow {
            db,
            solver: Solver::new(db, owner),
            template: TemplateBuilder::new(params),
            supplies: Vec::new(),
            wholes: Vec::new(),
            made: FxHashMap::default(),
            hidden_type: None,
            hidden_contents: Source::Nothing,
        }
    }

    /// Notes a value that comes in, with all its parts. Gives the indices of their supplies.
    pub(super) fn supply(&mut self, whole: Supply) -> std::ops::Range<usize> {
        let first = self.supplies.len();
        self.wholes.push(whole.place);
        self.supply_parts(whole, 0);
        first..self.supplies.len()
    }

    fn supply_parts(&mut self, mut supply: Supply, depth: u32) {
        let db = self.db;
        supply.ty = self.solver.simplify(supply.ty);
        self.supplies.push(supply);
        if depth == MAX_DEPTH {
            return;
        }
        let part = Supply { is_target: false, ..supply };
        match supply.ty.kind() {
            TyKind::Ref(mutability, target) => {
                self.supply_parts(supply.behind(mutability, target), depth + 1)
            }
            TyKind::Ptr(_, target) => {
                let target = supply.behind(Mutability::Mutable, target);
                self.supply_parts(
                    Supply { is_exclusive: true, is_counted: true, ..target },
                    depth + 1,
                );
            }
            TyKind::Adt(def, args) if !is_modelled(db, def) => {
                let own =
                    shape(db, Ty::new(TyKind::Adt(def, args.iter().map(|_| Ty::UNIT).collect())));
                let step = if own.points() { Step::DEEP } else { Step::ANY_FIELD };
                let is_in_cell = supply.is_in_cell || own.reaches_cell();
                let pointers = supply.pointers + u8::from(own.points());
                for &ty in args.iter() {
                    let place = supply.place.then(step);
                    self.supply_parts(
                        Supply { ty, place, is_in_cell, pointers, ..part },
                        depth + 1,
                    );
                }
            }
            kind => {
                let is_cell =
                    matches!(kind, TyKind::Adt(def, _) if has_model_attribute(db, def, sym::cell));
                for (path, ty) in layout::parts(db, supply.ty) {
                    let mut inner = match path.is_indirect() {
                        true => {
                            Supply { is_counted: true, ..supply.behind(Mutability::Shared, ty) }
                        }
                        false => Supply { ty, ..part },
                    };
                    inner.place = supply.place.join(path);
                    inner.is_in_cell |= is_cell;
                    self.supply_parts(inner, depth + 1);
                }
            }
        }
    }

    /// Puts a value of type `ty` in a new variable.
    pub(super) fn make(&mut self, ty: Ty, taker: Taker) -> Source {
        if !is_tracked(self.db, ty) {
            return Source::Nothing;
        }
        let variable = self.template.variable();
        self.fill(variable, ty, taker);
        Source::Copy(variable)
    }

    /// Adds to `dest` every value of type `ty` that can be put together from the supplies.
    pub(super) fn fill(&mut self, dest: Lvalue, ty: Ty, taker: Taker) {
        self.fill_part(dest, ty, taker, 0);
    }

    fn fill_part(&mut self, dest: Lvalue, ty: Ty, taker: Taker, depth: u32) {
        let db = self.db;
        let ty = self.solver.simplify(ty);
        if depth > MAX_DEPTH || !is_tracked(db, ty) && ty != Ty::NEVER {
            return;
        }
        match ty.kind() {
            TyKind::Ref(mutability, target) => self.point(dest, mutability, target, taker, depth),
            TyKind::Ptr(_, target) => self.point(dest, Mutability::Shared, target, taker, depth),
            // It stands for a type argument of the callee's own, which may carry anything.
            TyKind::Never => self.fill_with_anything(dest),
            _ if is_atom(db, ty) => self.fill_atom(dest, ty),
            _ => {
                for (path, part) in layout::parts(db, ty) {
                    if path.is_indirect() {
                        self.share(dest, part, depth);
                    } else {
                        self.fill_part(dest.join(path), part, taker, depth + 1);
                    }
                }
            }
        }
    }

    fn places(&self, is_wanted: impl Fn(&Supply) -> bool) -> Vec<Lvalue> {
        let mut places: Vec<Lvalue> = Vec::new();
        for supply in self.supplies.iter().filter(|supply| is_wanted(supply)) {
            if !places.contains(&supply.place) {
                places.push(supply.place);
            }
        }
        places
    }

    /// A pointer to each supply of this type that passes the test.
    pub(super) fn pointer_to(&mut self, ty: Ty, is_wanted: impl Fn(&Supply) -> bool) -> Source {
        match self.places(|supply| supply.ty == ty && is_wanted(supply))[..] {
            [] => Source::Nothing,
            [only] => Source::Address(only),
            ref places => {
                let pointer = self.template.variable();
                places
                    .iter()
                    .for_each(|&place| self.template.define(pointer, Source::Address(place)));
                Source::Copy(pointer)
            }
        }
    }

    /// What a value that is downcast from a `#[wraps]` type leads to. That is not followed, so it may be shared.
    fn wrapped(&self) -> Source {
        let wraps = |supply: &Supply| match supply.ty.kind() {
            TyKind::Adt(def, _) => has_model_attribute(self.db, def, sym::wraps),
            _ => layout::principal_trait(supply.ty)
                .is_some_and(|it| has_model_attribute(self.db, it, sym::wraps)),
        };
        if self.supplies.iter().any(wraps) { Source::Static } else { Source::Nothing }
    }

    fn fill_atom(&mut self, dest: Lvalue, ty: Ty) {
        let same = self.places(|supply| supply.ty == ty);
        for &place in same.iter().filter(|&&place| place != dest) {
            self.template.define(dest, Source::Copy(place));
        }
        match ty.kind() {
            TyKind::Adt(def, _) if is_overlaid(self.db, def) && !has_lifetime(self.db, def) => {
                self.fill_with_contents(dest, ty);
            }
            // What it keeps of the arguments is hidden in its fields.
            TyKind::Adt(..) | TyKind::Opaque(..) | TyKind::Unknown => self.fill_with_anything(dest),
            TyKind::Dyn(_) | TyKind::FnPtr(_) if same.is_empty() => {
                let erased = match self.hidden_type {
                    Some(hidden) => {
                        let vtable = layout::vtable(hidden, ty);
                        Source::Copy(self.template.erase(
                            self.hidden_contents,
                            Some(AccessPath::EMPTY),
                            vtable,
                        ))
                    }
                    None => Source::UnknownType,
                };
                self.template.define(dest, erased);
            }
            // A downcast.
            TyKind::Param(_) if same.is_empty() => {
                self.template.define(dest, self.wrapped());
                for place in self.places(|supply| matches!(supply.ty.kind(), TyKind::Dyn(_))) {
                    self.template.define(dest, Source::Reinterpret(place));
                }
            }
            _ => {}
        }
    }

    /// Adds to `dest`, which cannot borrow, what the other values hold. One that is only being
    /// changed takes in no more than what is moved into it.
    fn fill_with_contents(&mut self, dest: Lvalue, ty: Ty) {
        let db = self.db;
        let is_new = !self.supplies.iter().any(|supply| supply.place == dest);
        let is_source = |it: &Supply| {
            it.ty != ty
                && is_atom(db, it.ty)
                && is_tracked(db, it.ty)
                && (is_new || it.pointers == 0)
        };
        for place in self.places(is_source) {
            self.template.define(dest, Source::Reinterpret(place));
        }
    }

    /// Adds to `dest` whatever the values that have come in lead to.
    pub(super) fn fill_with_anything(&mut self, dest: Lvalue) {
        for index in 0..self.wholes.len() {
            let whole = self.wholes[index];
            if whole.variable != dest.variable {
                self.template.define(dest, Source::Reinterpret(whole.then(Step::DEEP)));
            }
        }
    }

    fn point(
        &mut self,
        dest: Lvalue,
        mutability: Mutability,
        target: Ty,
        taker: Taker,
        depth: u32,
    ) {
        let db = self.db;
        let target = self.solver.simplify(target);
        let layout = self.layout_of(target);
        let lives_on = |supply: &Supply| taker == Taker::Callee || supply.pointers > 0;
        // The only owner of a counted pointer may write through it.
        let allows = |supply: &Supply| {
            mutability == Mutability::Shared
                || supply.is_writable()
                || supply.is_counted && taker == Taker::Caller
        };
        let exact =
            self.places(|it| lives_on(it) && allows(it) && layout::peel(db, it.ty) == layout);
        for &place in &exact {
            self.template.define(dest, Source::Address(place));
        }
        if !exact.is_empty() {
            return;
        }
        if matches!(target.kind(), TyKind::Param(_)) {
            self.template.define(dest, self.wrapped());
        }
        if taker == Taker::Caller {
            // It points into some argument, at a place that the types do not show.
            let mut lenders = self.places(|supply| supply.is_target && allows(supply));
            if lenders.is_empty() {
                lenders = self.places(|supply| supply.is_target);
            }
            for lender in lenders {
                let pointer = self.template.variable();
                self.template.define(pointer, Source::Address(lender));
                self.template.define(dest, Source::Reinterpret(pointer));
            }
        }
        let made = self.made(target, depth);
        self.template.define(dest, Source::Address(made));
    }

    /// The type that a pointer's target is matched by.
    fn layout_of(&self, target: Ty) -> Ty {
        let db = self.db;
        match target.kind() {
            // A trait without methods only names a view of its argument, as `SliceIndex::Output` does.
            TyKind::Assoc(trait_, _, args)
                if args.len() > 1 && !super::methods::has_methods(db, trait_) =>
            {
                layout::peel(db, args[1])
            }
            _ => layout::peel(db, target),
        }
    }

    /// Makes `dest` a counted pointer: a copy of one that came in, or else a new one.
    fn share(&mut self, dest: Lvalue, target: Ty, depth: u32) {
        let db = self.db;
        let layout = layout::peel(db, self.solver.simplify(target));
        let is_counted = |supply: &Supply| supply.is_counted && supply.is_target;
        let exact =
            self.places(|supply| is_counted(supply) && layout::peel(db, supply.ty) == layout);
        for &place in &exact {
            self.template.define(dest, Source::Address(place));
        }
        if exact.is_empty() {
            for place in self.places(is_counted) {
                self.template.define(dest, Source::Address(place.then(Step::ANY_FIELD)));
            }
        }
        // `Rc::new_cyclic` and `Rc::make_mut` are given both a pointer and a new value for it.
        if exact.is_empty() || self.supplies.iter().any(|it| it.ty == target && it.pointers == 0) {
            let made = self.made(target, depth);
            self.template.define(dest, Source::Address(made));
        }
    }

    fn made(&mut self, ty: Ty, depth: u32) -> Lvalue {
        if let Some(&made) = self.made.get(&ty) {
            return made;
        }
        let made = self.template.variable();
        self.made.insert(ty, made);
        if ty != Ty::NEVER {
            self.fill_part(made, ty, Taker::Callee, depth + 1);
        }
        made
    }
}
