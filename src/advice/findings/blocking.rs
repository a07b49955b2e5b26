//! `blocking-in-async`: async code that may make its thread wait, and every other task on it.

use super::violation::hazard_chain;
use super::{Finding, Rule, trail};
use crate::base::{Db, Def, Language};
use crate::effects::{HazardKind, hazards};
use crate::ir::BodyKind;
use crate::lang;

/// Whether the function is async or holds an async block. It takes no verdict.
pub(super) fn has_async_code(db: &dyn Db, function: Def) -> bool {
    let has_block =
        || lang::cfg(db, function).bodies.iter().any(|it| it.kind == BodyKind::Deferred);
    function.file(db).language(db) == Language::Rust
        && (lang::rust::calls::is_async(db, function) || has_block())
}

/// One for each call that blocks in the function's own async code.
pub(super) fn findings(db: &dyn Db, function: Def) -> Vec<Finding> {
    if !has_async_code(db, function) {
        return Vec::new();
    }
    let mut sites: Vec<_> = hazards::sites(db, function).iter().collect();
    sites.retain(|site| site.kind == HazardKind::Block && site.in_async);
    sites.dedup_by_key(|site| site.pos);
    let describe = |site: &hazards::HazardSite| {
        let chain = hazard_chain(db, function, site);
        let deed = format!("blocks in `{}`", site.cause);
        let message = format!("this async code {deed}{}", trail::through(db, &chain));
        let location = lang::source_map(db, function).locate(site.pos);
        let mut steps = trail::steps(db, &chain, &deed);
        // The finding itself stands at the first.
        steps.drain(..steps.len().min(1));
        Finding {
            steps,
            causes: vec![deed],
            ..Finding::new(Rule::BlockingInAsync, location, message)
        }
    };
    sites.into_iter().map(describe).collect()
}
