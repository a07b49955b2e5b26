//! Finds the lazy values in a static or a constant whose type does not show them.

use rustc_hash::FxHashSet;

use crate::base::{Db, Def};
use crate::ir::{Callee, Rvalue, Statement, StatementKind};
use crate::lang::rust::calls::is_read;
use crate::lang::rust::link::graph;
use crate::lang::rust::types::shape;

#[derive(Debug, Default, PartialEq, Eq)]
struct Initialiser {
    handles_lazy: bool,
    /// The statics, constants and functions that may supply a part of its value.
    sources: Vec<Def>,
}

/// Of a static, a constant or a `const fn`.
#[salsa::tracked]
fn initialiser(db: &dyn Db, def: Def) -> Initialiser {
    if !is_read(db, def) {
        return Initialiser::default();
    }
    let cfg = graph(db, def);
    let source = |statement: &Statement| {
        let StatementKind::Assign { dest, value, .. } = &statement.kind else { return None };
        let named = match value {
            Rvalue::Static(named, _) => *named,
            Rvalue::Call(call) if let Callee::Function(called, _) = call.callee => called,
            _ => return None,
        };
        // The code of its closures runs later, and is followed where they are called.
        let is_own = cfg[cfg[dest.local].body].parent.is_none();
        (is_own && shape(db, cfg[dest.local].ty).reaches_erased()).then_some(named)
    };
    let mut own_locals = cfg.locals.iter().filter(|local| cfg[local.body].parent.is_none());
    Initialiser {
        handles_lazy: own_locals.any(|local| shape(db, local.ty).reaches_lazy()),
        sources: cfg.statements.iter().filter_map(source).collect(),
    }
}

/// Whether it may hold a lazy value behind a `dyn` or an associated type.
#[salsa::tracked(returns(copy))]
pub(super) fn hides_lazy(db: &dyn Db, def: Def) -> bool {
    let mut seen = FxHashSet::from_iter([def]);
    let mut waiting = vec![def];
    while let Some(next) = waiting.pop() {
        let found = initialiser(db, next);
        if found.handles_lazy {
            return true;
        }
        waiting.extend(found.sources.iter().filter(|&&source| seen.insert(source)));
    }
    false
}
