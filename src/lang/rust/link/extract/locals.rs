//! Locals and places, as the variables and access paths of a pointer program.

use super::*;

/// How a function uses one of its locals.
#[derive(Clone, Copy, Default)]
pub(super) struct Usage {
    /// The statements that give the whole of it a value, up to 255.
    definitions: u8,
    /// It, or a field of it, is the target of `=`.
    pub(super) is_reassigned: bool,
    /// A pointer to its own storage is taken.
    is_addressed: bool,
    is_lent_mutably: bool,
    /// A closure changes its own storage.
    is_changed_by_closure: bool,
    /// A closure takes a part of it, and so may only borrow another.
    is_split_by_closure: bool,
    pub(super) is_captured: bool,
    pub(super) is_moved: bool,
    pub(super) is_dropped: bool,
    pub(super) is_read: bool,
}

pub(super) fn usage(cfg: &Cfg) -> Vec<Usage> {
    let mut all = vec![Usage::default(); cfg.locals.len()];
    for block in cfg.block_ids() {
        for (_, statement) in cfg.statements_of(block) {
            statement.for_each_place(|place, access| {
                let usage = &mut all[place.local.index()];
                let is_in_closure = cfg[place.local].body != cfg[block].body;
                usage.is_read |= access != Access::Write;
                usage.is_captured |= is_in_closure;
                if !place.is_indirect() {
                    let changes =
                        matches!(access, Access::Write | Access::Borrow(Mutability::Mutable));
                    usage.is_addressed |= matches!(access, Access::Borrow(_));
                    usage.is_lent_mutably |= access == Access::Borrow(Mutability::Mutable);
                    usage.is_changed_by_closure |= is_in_closure && changes;
                    usage.is_moved |= access == Access::Move;
                    usage.is_split_by_closure |=
                        is_in_closure && access == Access::Move && !place.path.is_empty();
                }
            });
            if let StatementKind::Drop(place, _) = statement.kind {
                all[place.local.index()].is_dropped |= place.path.is_empty();
            }
            if let StatementKind::Assign { dest, store, .. } = statement.kind
                && !dest.is_indirect()
            {
                let usage = &mut all[dest.local.index()];
                usage.definitions = usage.definitions.saturating_add(1);
                usage.is_reassigned |= store == Store::Assign || dest.as_local().is_none();
            }
        }
    }
    all
}

impl Function<'_> {
    /// Whether a closure holds the variable's value, and not its address.
    fn is_captured_by_value(&self, closure: BodyId, capture: Capture) -> bool {
        let usage = self.usage[capture.local.index()];
        let shares_cell = || shape(self.db, self.cfg[capture.local].ty).reaches_cell();
        let is_changed = usage.is_changed_by_closure || usage.is_split_by_closure && shares_cell();
        // A copy of a pointer serves as well as its address, and keeps paths a step shorter.
        let is_pointer =
            matches!(self.cfg[capture.local].ty.kind(), TyKind::Ref(..) | TyKind::Ptr(..));
        // Without `move`, a closure may take one field of a variable and change another in place.
        self.cfg[closure].is_move
            || !is_changed && (is_pointer || capture.mode == CaptureMode::Value)
    }

    /// The way from a closure to the variable that is its capture at `index`.
    fn capture_path(&self, closure: BodyId, index: usize) -> AccessPath {
        let field = AccessPath::of(Step::field(index));
        let is_value = self.is_captured_by_value(closure, self.cfg[closure].captures[index]);
        if is_value { field } else { field.then(Step::DEREF) }
    }

    pub(in crate::lang::rust::link) fn owned_captures(
        &self,
        closure: BodyId,
    ) -> Box<[OwnedCapture]> {
        let only_run = self.only_run(closure).filter(|_| !self.cfg[closure].is_async_closure);
        let owned = |(index, capture): (usize, &Capture)| {
            let ty = self.cfg[capture.local].ty;
            (capture.mode == CaptureMode::Value && !ty.is_trivially_copy()).then(|| OwnedCapture {
                path: self.capture_path(closure, index),
                ty,
                is_always_moved: only_run
                    .as_ref()
                    .is_some_and(|it| self.moves_whole(it, capture.local)),
            })
        };
        self.cfg[closure].captures.iter().enumerate().filter_map(owned).collect()
    }

    /// The blocks that a body runs, if it has no branch and no loop.
    fn only_run(&self, body: BodyId) -> Option<Vec<BlockId>> {
        let mut run = vec![self.cfg[body].entry];
        while run.len() <= self.blocks[body.index()].len() {
            let mut successors = self.cfg[*run.last()?].terminator.successors();
            match (successors.next(), successors.next()) {
                (None, _) => return Some(run),
                (Some(next), None) => run.push(next),
                _ => return None,
            }
        }
        None
    }

    fn moves_whole(&self, blocks: &[BlockId], local: Local) -> bool {
        let mut is_moved = false;
        let mut is_refilled = false;
        for (_, statement) in blocks.iter().flat_map(|&block| self.cfg.statements_of(block)) {
            statement.for_each_place(|place, access| {
                is_moved |= access == Access::Move && place.as_local() == Some(local);
                is_refilled |= access == Access::Write && place.as_local() == Some(local);
            });
        }
        is_moved && !is_refilled
    }

    pub(super) fn has_pointer_to_reassigned(&self) -> bool {
        self.usage.iter().zip(&self.cfg.locals).any(|(usage, local)| {
            usage.is_reassigned
                && (usage.is_addressed || usage.is_captured)
                && self.is_tracked(local.ty)
        })
    }
}

impl Extractor<'_> {
    pub(super) fn bind_parameters(&mut self, body: BodyId) {
        let cfg = self.cfg;
        self.bindings.insert(cfg[body].result, Source::Copy(self.template.result()));
        let environment = self.template.param(0).then(Step::DEREF);
        for (index, capture) in cfg[body].captures.iter().enumerate() {
            let captured = environment.join(self.function.capture_path(body, index));
            self.bindings.insert(capture.local, Source::Copy(captured));
        }
        for (index, &param) in cfg[body].params.iter().enumerate() {
            let given =
                Source::Copy(self.template.param(index + usize::from(body != BodyId::FUNCTION)));
            if !self.function.is_tracked(cfg[param].ty) {
                continue;
            }
            if self.function.usage[param.index()].is_reassigned {
                self.assign(Place::new(param, cfg[param].pos), given, Store::Declare);
            } else {
                self.bindings.insert(param, given);
            }
        }
    }

    fn binding(&mut self, local: Local) -> Source {
        *self.bindings.entry(local).or_insert_with(|| {
            let variable = self.template.variable();
            if self.function.usage[local.index()].is_reassigned {
                self.reassigned.push(variable.variable);
            }
            Source::Copy(variable)
        })
    }

    /// Puts a value in a variable, unless it is in memory already.
    pub(super) fn materialise(&mut self, source: Source) -> Lvalue {
        if let Source::Copy(lvalue) = source {
            return lvalue;
        }
        let variable = self.template.variable();
        self.template.define(variable, source);
        variable
    }

    /// The memory that a place names, and its type. `None` if that lies behind an untracked pointer.
    pub(super) fn place(&mut self, place: Place) -> Option<(Lvalue, Ty)> {
        let mut ty = self.cfg[place.local].ty;
        if place.is_indirect() && !self.function.is_tracked(ty) {
            return None;
        }
        let mut value = self.binding(place.local);
        let mut variant = None;
        for &projection in place.path.iter() {
            let inner = match ty.kind() {
                TyKind::Ref(_, inner)
                | TyKind::Ptr(_, inner)
                | TyKind::Array(inner)
                | TyKind::Slice(inner) => inner,
                TyKind::Adt(_, args) => args.first().copied().unwrap_or(Ty::UNKNOWN),
                _ => Ty::UNKNOWN,
            };
            match projection {
                Projection::Variant(name) => variant = Some(name),
                Projection::Index(_) | Projection::Element | Projection::Deref(Pointer::Owned) => {
                    ty = inner
                }
                Projection::Deref(_) => {
                    value = Source::Copy(match value {
                        Source::Address(target) => target,
                        pointer => self.materialise(pointer).then(Step::DEREF),
                    });
                    ty = inner;
                }
                Projection::Field(name) => {
                    let (path, field_ty) = layout::field(self.db, ty, variant.take(), name);
                    value = Source::Copy(self.materialise(value).join(path));
                    ty = field_ty;
                }
            }
        }
        Some((self.materialise(value), ty))
    }

    pub(super) fn address(&mut self, place: Place) -> Source {
        self.place(place).map_or(Source::Nothing, |(lvalue, _)| Source::Address(lvalue))
    }

    pub(super) fn operand(&mut self, operand: Operand) -> Source {
        let is_tracked = |place: &Place| self.function.is_tracked(self.cfg[place.local].ty);
        let Some(place) = operand.place().filter(is_tracked) else { return Source::Nothing };
        if place.path.is_empty() {
            return self.binding(place.local);
        }
        let tracked = self.place(place).filter(|&(_, ty)| self.function.is_tracked(ty));
        tracked.map_or(Source::Nothing, |(lvalue, _)| Source::Copy(lvalue))
    }

    /// Whether a value that is stored to the place may be one that is tracked.
    pub(super) fn takes_tracked(&mut self, dest: Place) -> bool {
        self.function.is_tracked(self.cfg[dest.local].ty)
            && (dest.path.is_empty()
                || self.place(dest).is_some_and(|(_, ty)| self.function.is_tracked(ty)))
    }

    pub(super) fn assign(&mut self, dest: Place, source: Source, store: Store) {
        if !self.takes_tracked(dest) {
            return;
        }
        if self.can_stand_for(source, dest) {
            self.bindings.insert(dest.local, source);
            return;
        }
        let Some((lvalue, _)) = self.place(dest) else { return };
        let is_one_of_many =
            dest.path.iter().any(|step| matches!(step, Projection::Index(_) | Projection::Element));
        let update = if lvalue.path.is_indirect() || lvalue.path.has_wildcard() || is_one_of_many {
            Update::Weak
        } else if self.reassigned.contains(&lvalue.variable) && !self.may_be_cancelled(dest.local) {
            Update::Strong
        } else if store == Store::Assign {
            Update::Weak
        } else {
            Update::Define
        };
        self.template.assign(lvalue, source, update);
    }

    /// Whether the local may be dropped with any value that it has had, at an `.await`.
    fn may_be_cancelled(&self, local: Local) -> bool {
        self.run == Run::Cancelled || self.cfg[self.cfg[local].body].is_async_closure
    }

    /// Whether each use of a local can read `source` in its place.
    fn can_stand_for(&self, source: Source, dest: Place) -> bool {
        let usage = self.function.usage[dest.local.index()];
        let is_constant =
            usage.definitions == 1 && !usage.is_reassigned && !usage.is_changed_by_closure;
        let is_stable = match source {
            Source::Address(lvalue) if !lvalue.path.is_indirect() => true,
            Source::Copy(lvalue) | Source::Address(lvalue) => {
                let may_be_replaced = lvalue.path.is_indirect() && self.has_pointer_to_reassigned;
                !may_be_replaced && !self.reassigned.contains(&lvalue.variable)
            }
            _ => false,
        };
        // What is stored through a borrow of the local must land in a variable of its own.
        let is_own_storage =
            matches!(source, Source::Copy(lvalue) if self.template.is_fresh(lvalue));
        dest.path.is_empty()
            && is_constant
            && is_stable
            && (is_own_storage || !usage.is_addressed && !usage.is_captured)
            && !self.bindings.contains_key(&dest.local)
    }

    /// Whether the place is a local that keeps the one value that it is given.
    pub(super) fn is_only_shared(&self, place: Place) -> bool {
        let usage = self.function.usage[place.local.index()];
        place.path.is_empty()
            && usage.definitions <= 1
            && !usage.is_reassigned
            && !usage.is_lent_mutably
    }

    /// Makes a closure.
    pub(super) fn closure(&mut self, closure: BodyId) -> Source {
        let mut environment = None;
        for (index, &capture) in self.cfg[closure].captures.iter().enumerate() {
            let variable = Place::new(capture.local, self.cfg[closure].pos);
            let shared = Ty::new(TyKind::Ref(Mutability::Shared, self.cfg[capture.local].ty));
            let source = if self.function.is_captured_by_value(closure, capture) {
                self.operand(Operand::Copy(variable))
            } else if capture.mutated || self.function.is_tracked(shared) {
                self.address(variable)
            } else {
                Source::Nothing
            };
            if source != Source::Nothing {
                let environment = *environment.get_or_insert_with(|| self.template.variable());
                self.template.define(environment.then(Step::field(index)), source);
            }
        }
        environment.map_or(Source::Nothing, Source::Copy)
    }
}
