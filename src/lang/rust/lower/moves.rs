//! Removes the drops of values that have been moved on every path, and narrows the drop of a partly
//! moved value to the parts that are left.

use std::ops::Range;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::base::{Pos, Symbol, sym};
use crate::ir::*;
use crate::lang::rust::types::{Solver, adt, shape, substitute};

/// A part of a local that is only ever moved or dropped whole.
struct Part {
    path: Path,
    ty: Ty,
}

struct Parts {
    all: Vec<Part>,
    by_local: FxHashMap<Local, Range<usize>>,
    /// A closure may take some fields of a variable and leave the others.
    captures_fields: bool,
}

pub(super) fn keep_needed_drops(cfg: &mut Cfg, solver: &mut Solver<'_>, captures_fields: bool) {
    let dropped = cfg.statements.iter().filter_map(|statement| match statement.kind {
        StatementKind::Drop(place, _) if !place.is_indirect() => Some(place.local),
        _ => None,
    });
    let db = solver.db;
    let parts = Parts::new(cfg, solver, dropped, &|ty| shape(db, ty).needs_drop(), captures_fields);
    if parts.by_local.is_empty() {
        return;
    }
    let entry_states = parts.maybe_held(cfg);
    let mut statements = Vec::with_capacity(cfg.statements.len());
    let mut ranges = Vec::with_capacity(cfg.blocks.len());
    for (block, state) in cfg.block_ids().zip(entry_states) {
        let start = statements.len() as u32;
        let mut held = state.unwrap_or_else(|| FixedBitSet::with_capacity(parts.all.len()));
        for (_, statement) in cfg.statements_of(block) {
            match statement.kind {
                StatementKind::Drop(place, _)
                    if parts.under(place).next().is_some() || place.path == Path::EMPTY =>
                {
                    for part in parts
                        .under(place)
                        .filter(|&part| held.contains(part))
                        .map(|part| &parts.all[part])
                    {
                        let kind = StatementKind::Drop(Place { path: part.path, ..place }, part.ty);
                        statements.push(Statement { kind, ..*statement });
                    }
                }
                _ => statements.push(statement.clone()),
            }
            parts.apply(cfg, statement, &mut held);
        }
        ranges.push(start..statements.len() as u32);
    }
    cfg.blocks.iter_mut().zip(ranges).for_each(|(block, range)| block.statements = range);
    cfg.statements = statements.into();
}

/// A part of a local that may still hold a value when that is overwritten, or when its body ends.
pub(in crate::lang::rust) struct Discarded {
    pub(in crate::lang::rust) block: BlockId,
    pub(in crate::lang::rust) local: Local,
    pub(in crate::lang::rust) ty: Ty,
    pub(in crate::lang::rust) overwritten_at: Option<Pos>,
}

/// Where the drops of the values that `matters` picks would be, had the graph kept them.
pub(in crate::lang::rust) fn discarded_values(
    cfg: &Cfg,
    solver: &mut Solver<'_>,
    matters: &dyn Fn(Ty) -> bool,
) -> Vec<Discarded> {
    let locals = || (0..cfg.locals.len()).map(Local::new).filter(|&it| matters(cfg[it].ty));
    let parts = Parts::new(cfg, solver, locals(), matters, true);
    let mut found = Vec::new();
    for (block, held) in cfg.block_ids().zip(parts.maybe_held(cfg)) {
        let Some(mut held) = held else { continue };
        let mut discard = |place: Place, held: &FixedBitSet, overwritten_at: Option<Pos>| {
            let left = parts.under(place).filter(|&part| held.contains(part));
            let types = left.map(|part| parts.all[part].ty);
            found.extend(types.map(|ty| Discarded {
                block,
                local: place.local,
                ty,
                overwritten_at,
            }));
        };
        for (_, statement) in cfg.statements_of(block) {
            if let StatementKind::Assign { dest, ref value, store } = statement.kind {
                // The new value may be made of the old.
                value.for_each_place(|place, access| {
                    _ = (access == Access::Move).then(|| parts.set(place, false, &mut held));
                });
                // Any other store finds a value only if a loop has left it there.
                discard(dest, &held, (store == Store::Assign).then_some(dest.pos));
            }
            parts.apply(cfg, statement, &mut held);
        }
        let body = &cfg[cfg[block].body];
        if body.exit == block {
            let own = locals().filter(|&it| cfg[it].body == cfg[block].body && it != body.result);
            own.for_each(|local| discard(Place::new(local, body.pos), &held, None));
        }
    }
    found
}

impl Parts {
    /// The parts of `locals` whose type `matters`.
    fn new(
        cfg: &Cfg,
        solver: &mut Solver<'_>,
        locals: impl Iterator<Item = Local>,
        matters: &dyn Fn(Ty) -> bool,
        captures_fields: bool,
    ) -> Parts {
        // For each local, the paths at which something is moved out of it or tested.
        let mut splits: FxHashMap<Local, Vec<Path>> = locals.map(|it| (it, Vec::new())).collect();
        let mut parts = Parts { all: Vec::new(), by_local: FxHashMap::default(), captures_fields };
        if splits.is_empty() {
            return parts;
        }
        let mut note = |place: Place| {
            splits
                .get_mut(&place.local)
                .filter(|paths| !paths.contains(&place.path))
                .map(|paths| paths.push(place.path))
        };
        for statement in &cfg.statements {
            statement.for_each_place(|place, access| {
                _ = (access == Access::Move && place.path != Path::EMPTY).then(|| note(place))
            });
        }
        for block in &cfg.blocks {
            if let Terminator::Switch { subject, ref cases, .. } = block.terminator
                && let Some((Case::Variant(_, name), _)) = cases.first()
                && !subject.is_indirect()
            {
                note(subject.project(Projection::Variant(*name)));
            }
        }
        for (local, paths) in splits {
            let start = parts.all.len();
            parts.split(solver, &mut Vec::new(), cfg[local].ty, &paths, matters);
            parts.by_local.insert(local, start..parts.all.len());
        }
        parts
    }

    fn split(
        &mut self,
        solver: &mut Solver<'_>,
        path: &mut Vec<Projection>,
        ty: Ty,
        moved: &[Path],
        matters: &dyn Fn(Ty) -> bool,
    ) {
        if !matters(ty) {
            return;
        }
        // Moving out of a box leaves its memory, which is no part of its own.
        let is_box = solver.known.adt(ty).0 == sym::Box;
        let stays_whole = is_box && matters(solver.known.ty(sym::Box, &[Ty::UNIT]));
        let is_taken_apart = path.len() < 32
            && !stays_whole
            && moved.iter().any(|inner| inner.len() > path.len() && inner.starts_with(path));
        let Some(fields) = is_taken_apart.then(|| fields_of(solver, ty)).flatten() else {
            return self.all.push(Part { path: Path::new(path), ty });
        };
        for (steps, field) in fields {
            let outer = path.len();
            path.extend(steps.into_iter().flatten());
            self.split(solver, path, field, moved, matters);
            path.truncate(outer);
        }
    }

    /// The parts that lie within a place.
    fn under(&self, place: Place) -> impl Iterator<Item = usize> + '_ {
        let range = self.by_local.get(&place.local).cloned().unwrap_or_default();
        range.filter(move |&part| self.all[part].path.starts_with(&place.path))
    }

    fn set(&self, place: Place, is_held: bool, held: &mut FixedBitSet) {
        self.under(place).for_each(|part| held.set(part, is_held));
    }

    fn apply(&self, cfg: &Cfg, statement: &Statement, held: &mut FixedBitSet) {
        if let StatementKind::Assign { value: Rvalue::Closure(closure), .. } = statement.kind {
            let changed = cfg[closure].captures.iter().filter(|capture| capture.mutated);
            for capture in changed.filter(|capture| capture.mode != CaptureMode::Value) {
                self.set(Place::new(capture.local, statement.pos), true, held);
            }
            // The closure's own drop stands for what it takes. If it takes only a field, the rest stays here.
            let taken =
                cfg[closure].captures.iter().filter(|capture| capture.mode == CaptureMode::Value);
            taken.for_each(|capture| {
                self.set(
                    Place::new(capture.local, statement.pos),
                    self.captures_fields && uses_only_parts(cfg, closure, capture.local),
                    held,
                )
            });
        }
        statement.for_each_place(|place, access| match access {
            Access::Move | Access::Drop => self.set(place, false, held),
            // Through a `&mut`, an enum may become a variant that was ruled out.
            Access::Write | Access::Borrow(Mutability::Mutable) => self.set(place, true, held),
            Access::Copy | Access::Borrow(Mutability::Shared) => {}
        });
    }

    /// By block, the parts that may hold a value on entry. `None` where no path leads.
    fn maybe_held(&self, cfg: &Cfg) -> Vec<Option<FixedBitSet>> {
        let mut states: Vec<Option<FixedBitSet>> = vec![None; cfg.blocks.len()];
        let mut waiting = std::collections::BTreeSet::new();
        for body in &cfg.bodies {
            let mut held = FixedBitSet::with_capacity(self.all.len());
            let given = body
                .params
                .iter()
                .copied()
                .chain(body.captures.iter().map(|capture| capture.local));
            given.for_each(|local| self.set(Place::new(local, body.pos), true, &mut held));
            states[body.entry.index()] = Some(held);
            waiting.insert(body.entry);
        }
        while let Some(block) = waiting.pop_first() {
            let Some(mut held) = states[block.index()].clone() else { continue };
            cfg.statements_of(block)
                .for_each(|(_, statement)| self.apply(cfg, statement, &mut held));
            for (edge, target) in cfg[block].terminator.edges() {
                let mut held = held.clone();
                if let Terminator::Switch { subject, ref cases, .. } = cfg[block].terminator {
                    self.rule_out_variants(subject, cases, edge, &mut held);
                }
                match &mut states[target.index()] {
                    Some(known) if held.is_subset(known) => continue,
                    Some(known) => known.union_with(&held),
                    unknown => *unknown = Some(held),
                }
                waiting.insert(target);
            }
        }
        states
    }

    /// An enum that is one variant holds nothing of the others.
    fn rule_out_variants(
        &self,
        subject: Place,
        cases: &[(Case, BlockId)],
        edge: Edge,
        held: &mut FixedBitSet,
    ) {
        let is_case = |(case, _): &(Case, BlockId), variant: Symbol| matches!(case, Case::Variant(_, name) if *name == variant);
        for part in self.under(subject) {
            if let Some(&Projection::Variant(variant)) = self.all[part].path.get(subject.path.len())
            {
                let is_possible = match edge {
                    Edge::Case(index) => {
                        is_case(&cases[index], variant)
                            || !matches!(cases[index].0, Case::Variant(..))
                    }
                    _ => !cases.iter().any(|case| is_case(case, variant)),
                };
                held.set(part, held.contains(part) && is_possible);
            }
        }
    }
}

fn uses_only_parts(cfg: &Cfg, closure: BodyId, local: Local) -> bool {
    let is_inside = |body: BodyId| {
        std::iter::successors(Some(body), |&inner| cfg[inner].parent).any(|outer| outer == closure)
    };
    let mut is_used_whole = false;
    for block in (cfg[closure].entry.index()..cfg.blocks.len())
        .map(BlockId::new)
        .take_while(|&block| is_inside(cfg[block].body))
    {
        for (_, statement) in cfg.statements_of(block) {
            statement.for_each_place(|place, _| is_used_whole |= place.as_local() == Some(local));
        }
    }
    !is_used_whole
}

/// The steps to each field, and its type. `None` for a type that is only ever dropped whole.
fn fields_of(solver: &mut Solver<'_>, ty: Ty) -> Option<Vec<([Option<Projection>; 2], Ty)>> {
    let field = |name: Symbol| Some(Projection::Field(name));
    match (ty.kind(), solver.known.adt(ty)) {
        (_, (sym::Box, &[inner])) => {
            Some(vec![([Some(Projection::Deref(Pointer::Owned)), None], inner)])
        }
        (TyKind::Tuple(items), _) => Some(
            items
                .iter()
                .enumerate()
                .map(|(index, &item)| ([field(super::place::position(index)), None], item))
                .collect(),
        ),
        (TyKind::Adt(def, args), _) if !solver.has_drop_impl(def) => {
            let variants = adt(solver.db, def).variants.iter();
            let fields =
                variants.flat_map(|variant| variant.fields.iter().map(|own| (variant.name, own)));
            Some(
                fields
                    .map(|(variant, own)| {
                        (
                            [variant.map(Projection::Variant), field(own.name)],
                            solver.simplify(substitute(own.ty, &args)),
                        )
                    })
                    .collect(),
            )
        }
        _ => None,
    }
}
