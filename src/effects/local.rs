//! The queries that join a function's own data flow with what its callees do.

use super::places;
use crate::base::{Db, Def};
use crate::dataflow::liveness::liveness;
use crate::dataflow::points_to::PointsTo;
use crate::dataflow::{CallEffects, Escape, Mutations, Taint, may_mutate};
use crate::ir::Cfg;
use crate::lang::{self, link::linker};

#[salsa::tracked]
pub(crate) fn call_effects(db: &dyn Db, function: Def) -> CallEffects {
    effects_of_calls(db, function, &lang::cfg_once(db, function))
}

fn effects_of_calls(db: &dyn Db, function: Def, cfg: &Cfg) -> CallEffects {
    match linker(cfg.language) {
        Some(_) => super::calls::effects_of_calls(db, function, cfg),
        None => CallEffects::assumed(cfg),
    }
}

fn points_to<'db>(db: &'db dyn Db, function: Def, cfg: &Cfg) -> Option<&'db PointsTo> {
    linker(cfg.language).map(|_| places::points_to(db, function))
}

#[salsa::tracked]
pub(crate) fn escape(db: &dyn Db, function: Def) -> Escape {
    let cfg = &lang::cfg_once(db, function);
    let calls = call_effects(db, function);
    Escape::new(cfg, liveness(db, function), calls, points_to(db, function, cfg))
}

#[salsa::tracked]
pub(crate) fn taint(db: &dyn Db, function: Def) -> Taint {
    let cfg = &lang::cfg_once(db, function);
    let calls = call_effects(db, function);
    Taint::new(cfg, calls, || points_to(db, function, cfg), || escape(db, function).mutations)
}

/// The mutations that [`taint`] gives, for a run that has no edits to follow and so keeps nothing.
pub(super) fn mutations_once(db: &dyn Db, function: Def) -> Mutations {
    let cfg = &lang::cfg_once(db, function);
    let calls = &effects_of_calls(db, function, cfg);
    if !may_mutate(cfg, calls) {
        return Mutations::default();
    }
    let points_to = places::compute(db, function, cfg);
    Mutations::of(cfg, || liveness(db, function), calls, &points_to)
}
