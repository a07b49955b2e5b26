//! The queries that join a function's own data flow with what its callees do.

use crate::base::{Db, Def, Language};
use crate::dataflow::liveness::liveness;
use crate::dataflow::{CallEffects, Escape, Taint};
use crate::lang;

#[salsa::tracked]
pub(crate) fn call_effects(db: &dyn Db, function: Def) -> CallEffects {
    match function.file(db).language(db) {
        Language::Rust => super::calls::effects_of_calls(db, function),
        _ => CallEffects::assumed(&lang::cfg_once(db, function)),
    }
}

#[salsa::tracked]
pub(crate) fn escape(db: &dyn Db, function: Def) -> Escape {
    Escape::new(
        db,
        &lang::cfg_once(db, function),
        liveness(db, function),
        call_effects(db, function),
    )
}

#[salsa::tracked]
pub(crate) fn taint(db: &dyn Db, function: Def) -> Taint {
    Taint::new(db, &lang::cfg_once(db, function), call_effects(db, function), || {
        escape(db, function).mutations
    })
}
