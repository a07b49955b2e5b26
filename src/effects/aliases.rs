//! What each variable of one body may lead to, without regard to the order of its statements or to
//! which field holds what. Callees are judged by their signatures, so the result does not depend on them.

use std::cell::RefCell;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::origins::{Arg, Erased, Origins, Ways};
use super::targets::{Locals, Run, Targets};
use crate::base::{CrateOrigin, Db, Def, sym};
use crate::ir::*;
use crate::lang::rust::calls::{
    Shape, contains, is_mutable_static, origin, shape, signature, stub,
};

/// A variable that leads to more locals than this stands for them all, to keep long functions near linear.
const MOST_LOCALS: usize = 64;

pub(super) struct Aliases<'a> {
    db: &'a dyn Db,
    cfg: &'a Cfg,
    shapes: &'a [Shape],
    /// What the pointers in each local lead to.
    held: FxHashMap<Local, Targets>,
    erased: FxHashMap<Local, Erased>,
    /// Variables of an enclosing body that this closure borrows, each with its slot.
    borrowed: FxHashMap<Local, usize>,
    /// The slots' memory that can be written through `&mut`, and that can hold a cell.
    mutable: Origins,
    pub(super) cells: Origins,
    /// The memory that a raw pointer may lead to. It can be written however that pointer was reached.
    behind_raw: Origins,
    /// Global memory that has been stored where the caller can see it.
    pub(super) leaked: Origins,
    /// The locals that this pass has looked into. Another pass is needed only if one of them changes afterwards.
    read: RefCell<FixedBitSet>,
    is_changed: bool,
}

impl<'a> Aliases<'a> {
    pub(super) fn new(
        db: &'a dyn Db,
        cfg: &'a Cfg,
        shapes: &'a [Shape],
        body: BodyId,
        statements: &[StatementId],
    ) -> Self {
        let (held, erased, borrowed) = Default::default();
        let none = Origins::NONE;
        let mut this = Aliases {
            db,
            cfg,
            shapes,
            held,
            erased,
            borrowed,
            mutable: none,
            cells: none,
            behind_raw: none,
            leaked: none,
            read: RefCell::new(FixedBitSet::with_capacity(cfg.locals.len())),
            is_changed: false,
        };
        let captures = cfg[body]
            .captures
            .iter()
            .map(|capture| (capture.local, capture.mode != CaptureMode::Value));
        for (slot, (local, is_borrowed)) in
            cfg[body].params.iter().map(|&param| (param, false)).chain(captures).enumerate()
        {
            this.add_slot(slot, local, is_borrowed);
        }
        if !this.mutable.is_empty() && shapes.iter().any(|shape| shape.lends_to_cell()) {
            this.cells |= this.mutable;
        }
        this.is_changed = true;
        while std::mem::take(&mut this.is_changed) {
            this.read.get_mut().clear();
            statements.iter().for_each(|&id| this.statement(id));
        }
        this
    }

    fn add_slot(&mut self, slot: usize, local: Local, is_borrowed: bool) {
        let mut own = self.shapes[local.index()];
        if own.reaches_erased() {
            self.erased.insert(local, Erased::of_slot(slot));
        }
        if is_borrowed {
            self.borrowed.insert(local, slot);
            own = shape(self.db, Ty::new(TyKind::Ref(Mutability::Mutable, self.cfg[local].ty)));
        } else if own.points() {
            self.held.insert(local, Targets::of(Origins::near(slot)));
        }
        let when = |holds: bool, origins: Origins| if holds { origins } else { Origins::NONE };
        self.mutable |= when(own.points_mutably(), Origins::near(slot))
            | when(own.points_deeply_and_mutably(), Origins::far(slot));
        self.behind_raw |= when(own.reaches_raw_pointer(), Origins::far(slot));
        let reaches_cell = own.reaches_cell() || own.reaches_raw_pointer();
        self.cells |= when(reaches_cell && own.points(), Origins::near(slot))
            | when(reaches_cell && own.points_deeply(), Origins::far(slot));
    }

    /// The memory that a place may be.
    pub(super) fn locate(&self, place: Place) -> Targets {
        let mut targets = match self.borrowed.get(&place.local) {
            Some(&slot) => Targets::of(Origins::near(slot)),
            None if !self.can_lead_on(place.local) => return Targets::default(),
            None => Targets::of_local(place.local),
        };
        for step in place.path.iter() {
            if let Projection::Deref(
                pointer @ (Pointer::Shared | Pointer::Mutable | Pointer::Raw),
            ) = step
            {
                targets = self.load(&targets);
                if *pointer != Pointer::Mutable {
                    targets.set_writable(*pointer == Pointer::Raw);
                }
            }
        }
        targets
    }

    /// What a local's pointers lead to, and whether that stays writable. Behind a raw pointer it always does.
    fn held_by(&self, (local, is_writable): (Local, bool)) -> Option<(&Targets, bool)> {
        self.read.borrow_mut().insert(local.index());
        Some((self.held.get(&local)?, is_writable || self.shapes[local.index()].has_raw_pointer()))
    }

    fn can_lead_on(&self, local: Local) -> bool {
        let own = self.shapes[local.index()];
        own.points() || own.reaches_erased()
    }

    /// What the pointers in this memory lead to.
    fn load(&self, memory: &Targets) -> Targets {
        let mut found = self.further(memory);
        for (held, is_writable) in memory.locals.iter().filter_map(|local| self.held_by(local)) {
            found.add(held, is_writable);
        }
        found
    }

    /// What the pointers in the part of this memory that is outside the function lead to.
    fn further(&self, memory: &Targets) -> Targets {
        let any = memory.any.further();
        Targets {
            writable: memory.writable.further() | any & self.behind_raw,
            any,
            locals: Locals::default(),
        }
    }

    /// This memory, and all that it leads to.
    fn reach(&self, mut memory: Targets) -> Targets {
        let mut waiting: SmallVec<[Run; 4]> = SmallVec::from_slice(memory.locals.runs());
        while let Some(run) = waiting.pop() {
            for (held, is_writable) in run.iter().filter_map(|local| self.held_by(local)) {
                memory.add_noting(held, is_writable, |inner| waiting.push(inner));
            }
        }
        memory.add(&self.further(&memory), true);
        memory
    }

    /// [`Self::reach`], without the locals that nothing can be stored in that way.
    fn reach_for_storing(&self, memory: Targets) -> Targets {
        let mut memory = self.reach(memory);
        memory
            .locals
            .retain(|local, is_writable| is_writable || self.shapes[local.index()].reaches_cell());
        memory
    }

    fn value(&self, operand: Operand) -> Targets {
        operand.place().map_or_else(Targets::default, |place| self.load(&self.locate(place)))
    }

    fn erased_in(&self, place: Place) -> Erased {
        self.read.borrow_mut().insert(place.local.index());
        self.erased.get(&place.local).copied().unwrap_or_default()
    }

    fn erased_of(&self, operand: Operand) -> Erased {
        match operand {
            Operand::Const(constant) if matches!(constant.literal(), Literal::Opaque(_)) => {
                Erased::open()
            }
            _ => operand.place().map_or_else(Erased::default, |place| self.erased_in(place)),
        }
    }

    fn statement(&mut self, id: StatementId) {
        let StatementKind::Assign { dest, ref value, .. } = self.cfg[id].kind else { return };
        let own = self.shapes[dest.local.index()];
        match value {
            Rvalue::Call(call) => self.exchange(id, call),
            Rvalue::Closure(closure) => self.exchange_captures(*closure),
            _ => {}
        }
        if !own.points() && !own.reaches_erased() {
            return;
        }
        let (mut targets, mut erased) = (Targets::default(), Erased::default());
        value.for_each_operand(|operand| erased = erased.join(self.erased_of(operand)));
        match *value {
            Rvalue::Borrow(mutability, place) => {
                targets.add(&self.locate(place), mutability == Mutability::Mutable);
                erased = self.erased_in(place);
            }
            Rvalue::Static(def) => {
                (targets, erased) = (
                    Targets::of(if can_change(self.db, def) {
                        Origins::GLOBAL
                    } else {
                        Origins::NONE
                    }),
                    Erased::open(),
                )
            }
            Rvalue::Closure(closure) => {
                for capture in &self.cfg[closure].captures {
                    targets.add(&self.captured(*capture), true);
                    erased = erased.join(self.erased_in(Place::new(capture.local, dest.pos)));
                }
            }
            Rvalue::Call(ref call) => {
                targets = self.result_of(id, call, own);
                if self.may_share_new_memory(call, own) {
                    targets.add(&Targets::of_local(dest.local), true);
                }
                erased.is_open |= own.reaches_erased() && may_erase(self.db, call);
            }
            Rvalue::Cast(operand, target) => (targets, erased) = self.cast(operand, target, erased),
            _ => value.for_each_operand(|operand| _ = targets.add(&self.value(operand), true)),
        }
        if matches!(value, Rvalue::Call(_) | Rvalue::Cast(..)) && self.views_as_cell(dest, value) {
            self.cells |= targets.any & self.mutable;
        }
        if own.reaches_raw_pointer() {
            let outside = targets.any.without(Origins::SLOTS | self.behind_raw);
            self.behind_raw |= outside;
            self.is_changed |= !outside.is_empty();
        }
        // A raw pointer can be written through however it was reached.
        if own.has_raw_pointer()
            && matches!(self.cfg[dest.local].ty.kind(), TyKind::Ptr(..) | TyKind::Adt(..))
            && dest.path == Path::EMPTY
            && !own.has_reference()
        {
            targets.set_writable(true);
        }
        self.store(&self.locate(dest), &targets, erased);
        self.note_erased(dest.local, erased);
    }

    /// Whether the value is a pointer to a cell that was made of a pointer to none, as by `Cell::from_mut`.
    fn views_as_cell(&self, dest: Place, value: &Rvalue) -> bool {
        let has_cell = |place: Place| self.shapes[place.local.index()].reaches_cell();
        let is_pointer =
            || matches!(self.cfg[dest.local].ty.kind(), TyKind::Ref(..) | TyKind::Ptr(..));
        let mut is_new =
            has_cell(dest) && !self.shapes[dest.local.index()].is_open() && is_pointer();
        value.for_each_operand(|operand| is_new &= !operand.place().is_some_and(has_cell));
        is_new
    }

    fn cast(&self, operand: Operand, target: Ty, erased: Erased) -> (Targets, Erased) {
        let source = operand.place().map_or(Ty::UNKNOWN, |place| self.cfg[place.local].ty);
        if source.is_scalar() {
            // An address that was kept as a number may be anything's.
            return (Targets::of(Origins::GLOBAL), erased);
        }
        let erased = match erased_type(source, target) {
            Some(ty) if shape(self.db, ty).reaches_erased() => {
                erased.join(Erased { types: Tys::new(&[ty]), ..Erased::default() })
            }
            Some(ty) => Erased { types: Tys::new(&[ty]), ..Erased::default() },
            None => erased,
        };
        (self.value(operand), erased)
    }

    pub(super) fn captured(&self, capture: Capture) -> Targets {
        let mut variable = self.locate(Place::new(capture.local, Default::default()));
        match capture.mode {
            CaptureMode::Value => return self.load(&variable),
            // A closure that only shares a variable can still write through a raw pointer in it.
            CaptureMode::Ref if !capture.mutated => variable.set_writable(false),
            _ => {}
        }
        variable
    }

    fn store(&mut self, memory: &Targets, targets: &Targets, erased: Erased) {
        if memory.writable.meets(Origins::SLOTS) {
            self.leaked |= self.reach(targets.clone()).any.without(Origins::SLOTS);
        }
        let mut outside = None;
        for (local, _) in memory.locals.iter() {
            let own = self.shapes[local.index()];
            self.note_erased(local, erased);
            if own.points() && !targets.is_empty() {
                let is_crowded =
                    self.held.get(&local).is_some_and(|held| held.locals.len() > MOST_LOCALS);
                let beyond_locals =
                    || Targets { locals: Locals::default(), ..self.reach(targets.clone()) };
                let added =
                    if is_crowded { &*outside.get_or_insert_with(beyond_locals) } else { targets };
                let has_grown =
                    self.held.entry(local).or_default().add(added, own.points_mutably());
                self.is_changed |= has_grown && self.read.get_mut().contains(local.index());
            }
        }
    }

    fn note_erased(&mut self, local: Local, erased: Erased) {
        if erased != Erased::default() && self.shapes[local.index()].reaches_erased() {
            let known = self.erased.entry(local).or_default();
            let joined = known.join(erased);
            self.is_changed |= std::mem::replace(known, joined) != joined
                && self.read.get_mut().contains(local.index());
        }
    }

    /// What a call's result may lead to: whatever its signature lets it keep of the arguments.
    fn result_of(&self, id: StatementId, call: &Call, result: Shape) -> Targets {
        let declared = match call.callee {
            Callee::Function(function, _) => Some(signature(self.db, function)),
            _ => None,
        };
        let lends = declared.is_none_or(|declared| {
            declared.result_has_lifetime
                || declared.is_async
                || may_borrow(self.db, declared.result)
        });
        let mut found = Targets::of(self.handed_back(id, call, result));
        let callee = if let Callee::Value(callee) = call.callee { Some(callee) } else { None };
        for (index, operand) in call.args.iter().copied().chain(callee).enumerate() {
            let param = declared.and_then(|declared| declared.params.get(index).copied());
            // A method of std only looks at a `&dyn` that it is given.
            let is_dyn = |param: Ty| matches!(param.kind(), TyKind::Ref(Mutability::Shared, inner) if matches!(inner.kind(), TyKind::Dyn(_)));
            if index > 0 && call.std_name.is_some() && param.is_some_and(is_dyn) {
                continue;
            }
            let mut kept = self.value(operand);
            if !lends && matches!(param.map(Ty::kind), Some(TyKind::Ref(..))) {
                kept = self.load(&kept);
            }
            // `by_ref` and its kin hand back the very reference that they are given.
            if call.std_name.is_none()
                || param.is_none_or(|param| {
                    declared.is_none_or(|declared| {
                        declared.result != param || !matches!(param.kind(), TyKind::Ref(..))
                    })
                })
            {
                kept = self.reach(kept);
            }
            // A guard or a raw pointer makes what a cell holds writable.
            let given =
                operand.place().map_or(Shape::default(), |place| self.shapes[place.local.index()]);
            if result.points_mutably()
                && !result.is_open()
                && (given.reaches_cell() || given.reaches_raw_pointer() || result.has_raw_pointer())
            {
                kept.set_writable(true);
            }
            found.add(&kept, true);
        }
        found
    }

    /// Whether a result may point to memory that the callee made, where a pointer or a `dyn` can be stored through one
    /// copy and found through another: an `Rc<RefCell<_>>`, a channel, a leaked box. The result's local stands for that memory.
    fn may_share_new_memory(&self, call: &Call, result: Shape) -> bool {
        if !result.points_to_holder() || !(result.reaches_cell() || result.points_mutably()) {
            return false;
        }
        let Callee::Function(function, _) = call.callee else { return result.has_handle() };
        let declared = signature(self.db, function);
        // What std makes of a borrow, as `as_mut_ptr` and `clone` do, points where that does.
        if declared.params.iter().any(|&param| may_borrow(self.db, param)) {
            result.has_handle() && call.std_name.is_none()
        } else {
            result.has_handle() || may_borrow(self.db, declared.result)
        }
    }

    /// The global memory that a call may hand back, if a value of this shape could change it.
    pub(super) fn handed_back(&self, id: StatementId, call: &Call, shape: Shape) -> Origins {
        if !shape.points() || !shape.allows_writes() {
            return Origins::NONE;
        }
        let is_pointer = |operand: &Operand| {
            operand.place().is_some_and(|place| self.shapes[place.local.index()].points())
        };
        match call.callee {
            Callee::Function(function, _)
                if signature(self.db, function).result_is_static
                    && !shape.is_open()
                    && !call.args.iter().any(is_pointer) =>
            {
                Origins::GLOBAL
            }
            Callee::Function(function, _)
                if call.std_name.is_some()
                    && !call.args.iter().any(is_pointer)
                    && makes_pointers(self.db, function) =>
            {
                Origins::GLOBAL
            }
            Callee::Foreign(_) => Origins::GLOBAL,
            _ => Origins::result(id.index()),
        }
    }

    /// A callee may store each argument in what the others let it write.
    fn exchange(&mut self, id: StatementId, call: &Call) {
        let callee = if let Callee::Value(callee) = &call.callee { Some(callee) } else { None };
        let runs_other_code = match (&call.callee, call.std_name) {
            (&Callee::Function(function, _), Some(_)) => !stub(self.db, function).calls.is_empty(),
            _ => true,
        };
        for (index, operand) in call.args.iter().chain(callee).enumerate() {
            let Some(given) = operand.place().map(|place| self.shapes[place.local.index()]) else {
                continue;
            };
            if !(given.points_mutably() || given.reaches_cell())
                || !(given.points_deeply() || given.reaches_erased())
            {
                continue;
            }
            let memory = self.reach_for_storing(self.value(*operand));
            if memory.locals.is_empty() && !memory.writable.meets(Origins::SLOTS) {
                continue;
            }
            let can_change = given.reaches_cell() || given.points_deeply_and_mutably();
            let mut stored = Targets::of(if can_change && runs_other_code {
                Origins::result(id.index())
            } else {
                Origins::NONE
            });
            let mut erased = Erased { is_open: may_erase(self.db, call), ..Erased::default() };
            for (other_index, other) in
                call.args.iter().enumerate().filter(|(other, _)| *other != index)
            {
                let mut kept = self.value(*other);
                // A function of std keeps a reference only if it takes it as a value of a type parameter.
                if let (Callee::Function(function, _), true) =
                    (&call.callee, call.std_name.is_some())
                    && matches!(
                        signature(self.db, *function)
                            .params
                            .get(other_index)
                            .map(|param| param.kind()),
                        Some(TyKind::Ref(..))
                    )
                {
                    kept = self.load(&kept);
                }
                stored.add(&kept, true);
                erased = erased.join(self.erased_of(*other));
            }
            self.store(&memory, &self.reach(stored), erased);
        }
    }

    /// Whenever it runs, a closure may store what it has captured in a variable that it changes.
    fn exchange_captures(&mut self, closure: BodyId) {
        let captures = &self.cfg[closure].captures;
        for changed in captures
            .iter()
            .filter(|capture| capture.mutated || self.shapes[capture.local.index()].reaches_cell())
        {
            let memory = self.reach_for_storing(self.captured(*changed));
            if memory.locals.is_empty() {
                continue;
            }
            let (mut stored, mut erased) = (Targets::default(), Erased::open());
            for other in captures.iter().filter(|other| other.local != changed.local) {
                stored.add(&self.reach(self.captured(*other)), true);
                erased = erased.join(self.erased_in(Place::new(other.local, Default::default())));
            }
            erased.is_open = changed.mutated;
            self.store(&Targets { locals: memory.locals, ..Targets::default() }, &stored, erased);
        }
    }

    /// What a callee can reach through a pointer to this memory.
    pub(super) fn pointer_to(&self, memory: Targets, erased: Erased) -> Arg {
        let far = self.reach(self.load(&memory));
        Arg { near: self.ways(&memory), far: self.ways(&far), erased: erased.thinned() }
    }

    pub(super) fn arg(&self, operand: Operand) -> Arg {
        self.pointer_to(self.value(operand), self.erased_of(operand))
    }

    pub(super) fn place_arg(&self, place: Place) -> Arg {
        self.pointer_to(self.locate(place), self.erased_in(place))
    }

    pub(super) fn capture_arg(&self, capture: Capture) -> Arg {
        self.pointer_to(
            self.captured(capture),
            self.erased_in(Place::new(capture.local, Default::default())),
        )
    }

    /// The types of the slots say whether memory was writable as given, or has been made so by a cell.
    pub(super) fn ways(&self, targets: &Targets) -> Ways {
        let is_plain = self.mutable & Origins::NEAR;
        let unlocked = (targets.writable & self.cells).without(is_plain);
        Ways {
            writable: targets.writable & (self.mutable | targets.writable.without(Origins::SLOTS)),
            unlocked,
            any: targets.any,
        }
    }
}

/// Whether anything in a static can change.
fn can_change(db: &dyn Db, def: Def) -> bool {
    let held = shape(db, signature(db, def).result);
    is_mutable_static(db, def)
        || held.reaches_cell()
        || held.reaches_raw_pointer()
        || held.reaches_lazy()
}

/// Whether a declared result can hold a reference that its type arguments do not bring.
fn may_borrow(db: &dyn Db, result: Ty) -> bool {
    contains(result, &mut |ty| match ty.kind() {
        TyKind::Ref(..) | TyKind::Ptr(..) | TyKind::Opaque(..) | TyKind::Unknown => true,
        TyKind::Adt(def, args) => {
            shape(db, Ty::new(TyKind::Adt(def, args.iter().map(|_| Ty::UNIT).collect()))).borrows()
        }
        _ => false,
    })
}

/// The functions of std that turn a number into a pointer.
fn makes_pointers(db: &dyn Db, function: Def) -> bool {
    matches!(
        function.name(db),
        sym::transmute
            | sym::transmute_copy
            | sym::with_exposed_provenance
            | sym::with_exposed_provenance_mut
    )
}

/// Whether a call may make a `dyn` value or a function pointer out of something else. Std's containers only pass them on.
fn may_erase(db: &dyn Db, call: &Call) -> bool {
    let (Callee::Function(function, types), Some(_)) = (&call.callee, call.std_name) else {
        return true;
    };
    let runs_other_code = |ty: Ty| match ty.kind() {
        TyKind::Adt(def, _) => origin(db, def) != CrateOrigin::Model,
        kind => matches!(
            kind,
            TyKind::Closure(..)
                | TyKind::Function(..)
                | TyKind::Param(_)
                | TyKind::Assoc(..)
                | TyKind::Opaque(..)
                | TyKind::Unknown
        ),
    };
    let declared = signature(db, *function);
    let converts = matches!(function.name(db), sym::from | sym::into | sym::transmute);
    let erases_itself =
        contains(declared.result, &mut |ty| matches!(ty.kind(), TyKind::Dyn(_) | TyKind::FnPtr(_)));
    converts
        || erases_itself
        || (!declared.predicates.is_empty()
            && types.iter().any(|&ty| contains(ty, &mut { runs_other_code })))
}

/// The type that a cast from `source` to `target` hides.
fn erased_type(source: Ty, target: Ty) -> Option<Ty> {
    match (source.kind(), target.kind()) {
        (TyKind::Dyn(_) | TyKind::FnPtr(_), _) => None,
        (_, TyKind::Dyn(_) | TyKind::FnPtr(_)) => Some(source),
        (
            TyKind::Ref(_, source) | TyKind::Ptr(_, source),
            TyKind::Ref(_, target) | TyKind::Ptr(_, target),
        ) => erased_type(source, target),
        (TyKind::Adt(_, source), TyKind::Adt(_, target)) => {
            erased_type(*source.last()?, *target.last()?)
        }
        _ => None,
    }
}
