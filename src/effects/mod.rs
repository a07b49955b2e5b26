//! Effects across the call graph. It is being built: these entry points answer "unknown".

pub(crate) mod flow;
pub(crate) mod local;
mod verdict;

pub use verdict::{EffectKind, Level};
pub(crate) use verdict::{EffectSite, Verdict};

use crate::base::{Db, Def, Pos, Symbol};

/// Analyses `functions` and all that they call, in parallel, so that [`purity`] answers at once.
/// `progress` is called once for each of `functions`. Never call it inside a query.
pub(crate) fn prepare(_db: &dyn Db, _functions: &[Def], _progress: &(dyn Fn() + Sync)) {}

/// A point in the history of the verdicts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Generation(u64);

/// The functions whose verdict may differ from what it was at `since`, or `None` if any may, and the
/// present generation. Functions that appeared or vanished within an edited file need not be listed.
pub(crate) fn affected_since(_db: &dyn Db, since: Generation) -> (Option<Vec<Def>>, Generation) {
    (None, since)
}

#[salsa::tracked]
pub(crate) fn purity(_db: &dyn Db, _function: Def) -> Verdict {
    Verdict {
        level: Level::StrictlyPure,
        confidence: 0.0,
        may_panic: true,
        effects: Box::new([]),
        depends_on: Box::new([]),
        unknown_calls: Box::new([(Symbol::new("not analysed"), Pos(0))]),
        calls: 0,
        calls_resolved: 0,
    }
}
