//! The hazards of a function's own statements, and the calls whose hazards do not reach it.

use super::places::Places;
use super::{declared, freeing, heap};
use crate::base::{Db, Def, DefKind, Pos, sym};
use crate::ir::hazard::{Mark, Marks};
use crate::ir::*;
use crate::lang::link::Origin;
use crate::lang::link::hazards::{Cause, Filter, Source, SourceHazards};
use crate::lang::rust::calls::has_body;
use crate::lang::rust::link::declaration::declaration;
use crate::lang::rust::link::graph;
use crate::lang::rust::lower::discarded_values;
use crate::lang::rust::overlays;
use crate::lang::rust::types::{Solver, known, signature};

/// `None` for a function whose body is not read.
pub(in crate::lang::rust::link) fn source(
    db: &dyn Db,
    function: Def,
) -> Option<Box<dyn Source + '_>> {
    let is_read = has_body(db, function) && declaration(db, function).is_none();
    is_read.then(|| Box::new(Places::new(db, function, graph(db, function))) as Box<dyn Source>)
}

impl Source for Places<'_> {
    fn cfg(&self) -> &Cfg {
        &self.cfg
    }

    fn hazards(&self) -> SourceHazards {
        let cfg = &self.cfg;
        let mut found =
            SourceHazards { causes: self.frees(), filters: Vec::new(), positions: Vec::new() };
        let passes_errors_on = self.only_formats_into_writers();
        for block in cfg.block_ids() {
            for (id, statement) in cfg.statements_of(block) {
                let origin = Origin { pos: statement.pos, statement: Some(id) };
                match &statement.kind {
                    StatementKind::Assign { value, dest, .. } => {
                        found.causes.extend(self.cause(origin, value).map(|it| (block, it)));
                        if let Rvalue::Call(call) = value {
                            let filter = self.filter(block, id, call, *dest, passes_errors_on);
                            found.filters.extend(filter.map(|filter| (id, filter)));
                        }
                    }
                    StatementKind::Drop(place, _) if place.pos == cfg[place.local].pos => {
                        found.positions.push((id, self.end_of_scope(place.local)));
                    }
                    _ => {}
                }
            }
            let message = self.panic_message(block);
            found.filters.extend(message.map(|id| (id, Filter::hiding(Marks::ALLOCATE))));
        }
        found
    }
}

fn call_in(statement: &Statement) -> Option<&Call> {
    match &statement.kind {
        StatementKind::Assign { value: Rvalue::Call(call), .. } => Some(call),
        _ => None,
    }
}

fn is_named(call: &Call, names: &[&str]) -> bool {
    call.std_name.is_some_and(|name| names.contains(&name.as_str()))
}

impl Places<'_> {
    fn cause(&self, origin: Origin, value: &Rvalue) -> Option<Cause> {
        let address = || Cause::new(origin, Marks::NONDETERMINISM, "an address");
        let is_address = |ty: Ty| {
            matches!(
                ty.kind(),
                TyKind::Ptr(..) | TyKind::Ref(..) | TyKind::FnPtr(_) | TyKind::Function(..)
            )
        };
        match *value {
            Rvalue::Cast(operand, target) if target.is_scalar() => match operand {
                Operand::Const(it) => matches!(it.literal(), Literal::Function(..)).then(address),
                Operand::Copy(it) | Operand::Move(it) => is_address(self.type_of(it)).then(address),
            },
            Rvalue::Aggregate(ref made) => {
                let is_error = matches!(made.kind, AggregateKind::Adt(def, None)
                    if made.fields.is_empty()
                        && def.name(self.db) == sym::Error
                        && def.krate(self.db) == known(self.db).root.krate(self.db));
                is_error.then(|| Cause::new(origin, Marks::of(Mark::FormatError), "fmt::Error"))
            }
            Rvalue::Call(ref call) => match call.callee {
                Callee::Function(_, types) if is_named(call, &["mem::transmute"]) => {
                    let [from, to] = types[..] else { return None };
                    (is_address(from) && to.is_scalar()).then(address)
                }
                Callee::Unresolved(name) => {
                    let marks = declared::of_rule(overlays::assumed_by_name(self.db, name)?, true);
                    Some(Cause { origin, marks, name, unless_pure: None })
                }
                _ => None,
            },
            _ => None,
        }
    }

    fn filter(
        &self,
        block: BlockId,
        id: StatementId,
        call: &Call,
        dest: Place,
        passes_errors_on: bool,
    ) -> Option<Filter> {
        let Callee::Function(callee, _) = call.callee else { return None };
        if call.implicit && callee.name(self.db) == sym::fmt && !passes_errors_on {
            return Some(Filter { hidden: Marks::NONE, panics_on_format_error: true });
        }
        // The call of an async function stands for its whole run, which a spawn moves elsewhere.
        let is_async =
            callee.kind(self.db) == DefKind::Function && signature(self.db, callee).is_async;
        (is_async && self.is_spawned(block, id, dest.local))
            .then(|| Filter::hiding(Marks::ALL.without(Marks::ALLOCATE)))
    }

    fn is_spawned(&self, block: BlockId, made: StatementId, future: Local) -> bool {
        let later = self.cfg.statements_of(block).filter(|(id, _)| *id > made);
        later.filter_map(|(_, statement)| call_in(statement)).any(|call| {
            let is_given =
                |arg: &Operand| matches!(arg, Operand::Move(it) if it.as_local() == Some(future));
            call.args.iter().any(is_given)
                && matches!(call.callee, Callee::Function(spawner, _)
                    if declaration(self.db, spawner).is_some_and(|it| it.spawns))
        })
    }

    /// Whether all that it formats goes to a `Formatter` or a `fmt::Write`, which hand an error
    /// back. Every other destination panics on an error that is not its own.
    fn only_formats_into_writers(&self) -> bool {
        let cfg = &self.cfg;
        let arguments = known(self.db).ty(sym::Arguments, &[]);
        let is_text = |local: &&LocalDecl| local.ty == arguments && local.name.is_none();
        let is_writer = |call: &&Call| match call.callee {
            Callee::Function(callee, _)
                if is_named(call, &["Formatter::write_fmt", "Write::write_fmt"]) =>
            {
                let error = known(self.db).adt(signature(self.db, callee).result).1.last().copied();
                error.is_some_and(|error| heap::heap_owner(self.db, self.function, error).is_none())
            }
            _ => false,
        };
        let written = cfg.statements.iter().filter_map(call_in).filter(is_writer).count();
        cfg.locals.iter().filter(is_text).count() <= written
    }

    /// The statements that make the message of the panic in which a block ends, and that panic.
    fn panic_message(&self, block: BlockId) -> impl Iterator<Item = StatementId> + '_ {
        let last = self.cfg.statements_of(block).next_back().and_then(|(_, it)| call_in(it));
        let panics = ["macros::__panic", "panic::panic_any", "panic::resume_unwind"];
        let is_panic = last.is_some_and(|call| is_named(call, &panics));
        let backwards = self.cfg.statements_of(block).rev();
        backwards
            .take_while(move |(_, it)| is_panic && it.kind != StatementKind::Begin)
            .map(|it| it.0)
    }

    fn end_of_scope(&self, local: Local) -> Pos {
        let declared = &self.cfg[local];
        if declared.name.is_some() && !declared.from_macro {
            declared.visible_to
        } else {
            declared.pos
        }
    }

    /// The graph has no drop for a value that only frees memory.
    fn frees(&self) -> Vec<(BlockId, Cause)> {
        let db = self.db;
        let owns_heap = |ty: Ty| heap::heap_owner(db, self.function, ty).is_some();
        let mut freed = Vec::new();
        let mut note = |block: BlockId, pos: Pos, ty: Ty| {
            let cause = freeing(db, self.function, Origin { pos, statement: None }, ty);
            freed.extend(cause.map(|cause| (block, cause)));
        };
        if self.cfg.locals.iter().any(|local| owns_heap(local.ty)) {
            let mut solver = Solver::new(db, self.function);
            for value in discarded_values(&self.cfg, &mut solver, &owns_heap) {
                let pos = value.overwritten_at.unwrap_or_else(|| self.end_of_scope(value.local));
                note(value.block, pos, value.ty);
            }
        }
        for block in self.cfg.block_ids() {
            for (_, statement) in self.cfg.statements_of(block) {
                if let StatementKind::Assign { dest, store: Store::Assign, .. } = statement.kind
                    && !dest.path.is_empty()
                {
                    note(block, dest.pos, self.type_of(dest));
                }
            }
        }
        freed
    }
}
