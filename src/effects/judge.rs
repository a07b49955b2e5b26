//! The verdict on a function: its level, and the confidence that the evidence gives it.

use super::local::{mutations_once, taint};
use super::trace::{Sites, sites};
use super::verdict::UnknownSite;
use super::{Level, Verdict};
use crate::base::{Db, Def, sym};

#[salsa::tracked]
pub(crate) fn purity(db: &dyn Db, function: Def) -> Verdict {
    let found = sites(db, function);
    let worst = found.effects.iter().map(|site| site.kind.level()).max();
    // An effect settles the level, and then no mutation needs following. An editable host runs the data flow even of a
    // function without any, so that it is as fresh as the verdict.
    let followed = (worst.is_none() && (found.may_mutate || !db.is_frozen())).then(|| {
        if db.is_frozen() { mutations_once(db, function) } else { taint(db, function).mutations }
    });
    let mutations = followed.filter(|_| found.may_mutate).unwrap_or_default();
    let level =
        worst.unwrap_or(if mutations.live > 0 { Level::LocallyPure } else { Level::StrictlyPure });
    let own_unknown_calls = found.unknown_calls.iter().filter(|site| site.via.is_none()).count();
    let inherited = found.unknown_calls.len() - own_unknown_calls;
    let doubts = [
        (own_unknown_calls, OWN_UNKNOWN_CALL),
        (inherited, CALLEES_UNKNOWN_CALL),
        (found.depends_on.len(), DEPENDENCY),
    ];
    let doubt: f32 = doubts.into_iter().map(|(count, weight)| count.min(8) as f32 * weight).sum();
    let followed = (2 * mutations.escaping + mutations.live).min(6) as f32 * 0.01
        + mutations.dead.min(2) as f32 * 0.01;
    // What is unknown can only make a function worse, so it hardly shakes a verdict that is the worst already.
    let confidence = match (level, doubt > 0.0) {
        (Level::Impure, _) => 0.99 - (doubt / 10.0).min(0.1),
        (_, false) => 0.99 - followed,
        (_, true) => (0.85 - followed) / (1.0 + doubt),
    };
    Verdict {
        level,
        confidence: (confidence * 100.0).round() / 100.0,
        may_panic: found.may_panic,
        effects: found.effects.clone(),
        depends_on: found.depends_on.clone(),
        unknown_calls: found.unknown_calls.clone(),
        latent: found.latent.clone(),
        calls: found.calls,
        calls_resolved: found.calls.saturating_sub(unresolved_calls(found)),
    }
}

/// The function's own calls that are unknown. One may be listed under several names.
fn unresolved_calls(found: &Sites) -> u32 {
    let is_call = |site: &&UnknownSite| site.via.is_none() && site.name != sym::unknown_drop;
    let mut places: Vec<_> = found.unknown_calls.iter().filter(is_call).map(|it| it.pos).collect();
    places.dedup();
    places.len() as u32
}

/// How much each piece of missing evidence weighs. A callee's own doubt reaches its callers, weakened.
const OWN_UNKNOWN_CALL: f32 = 0.4;
const CALLEES_UNKNOWN_CALL: f32 = 0.25;
const DEPENDENCY: f32 = 0.05;
