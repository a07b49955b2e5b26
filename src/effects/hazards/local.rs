//! What one function's statements do to hazards, once its checks have been tried.

use rustc_hash::FxHashMap;

use crate::base::{Db, Def, Pos};
use crate::dataflow::checks::{Check, Checks};
use crate::ir::hazard::Marks;
use crate::ir::{BodyId, BodyKind, StatementId};
use crate::lang::link::hazards::{Cause, Filter};
use crate::lang::link::{Origin, linker};

#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct LocalHazards {
    pub(super) causes: Vec<(BodyId, Cause)>,
    filters: FxHashMap<StatementId, Filter>,
    positions: FxHashMap<StatementId, Pos>,
    pub(super) async_blocks: Vec<BodyId>,
}

impl LocalHazards {
    pub(super) fn filter(&self, origin: Origin) -> Filter {
        origin.statement.and_then(|id| self.filters.get(&id)).copied().unwrap_or_default()
    }

    pub(super) fn position(&self, origin: Origin) -> Pos {
        origin.statement.and_then(|id| self.positions.get(&id)).copied().unwrap_or(origin.pos)
    }

    fn add_filter(&mut self, id: StatementId, filter: Filter) {
        let known = self.filters.entry(id).or_default();
        *known = known.and(filter);
    }
}

/// `None` for a function whose body is not read.
#[salsa::tracked]
pub(super) fn local_hazards(db: &dyn Db, function: Def) -> Option<LocalHazards> {
    let source = linker(function.file(db).language(db))?.hazard_source(db, function)?;
    let cfg = source.cfg();
    let told = source.hazards();
    let checks = Checks::new(cfg, &*source);
    let mut found = LocalHazards {
        positions: told.positions.into_iter().collect(),
        async_blocks: cfg.body_ids().filter(|&it| cfg[it].kind == BodyKind::Deferred).collect(),
        ..LocalHazards::default()
    };
    let unproved = checks.unproved.iter().map(|&(block, pos, check)| {
        let name = match check {
            Check::Index => "an index",
            Check::Division => "a division",
        };
        (block, Cause::new(Origin { pos, statement: None }, Marks::PANIC, name))
    });
    for (block, cause) in told.causes.into_iter().chain(unproved) {
        if !checks.unreachable.contains(block.index()) {
            found.causes.push((cfg[block].body, cause));
        }
    }
    found.causes.dedup();
    told.filters.into_iter().for_each(|(id, filter)| found.add_filter(id, filter));
    for &id in &checks.passed {
        found.add_filter(id, Filter::hiding(Marks::FAILED_CHECK));
    }
    for block in cfg.block_ids().filter(|it| checks.unreachable.contains(it.index())) {
        cfg.statements_of(block)
            .for_each(|(id, _)| found.add_filter(id, Filter::hiding(Marks::ALL)));
    }
    Some(found)
}
