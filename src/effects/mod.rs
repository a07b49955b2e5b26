//! Effects across the call graph: which functions are pure, and why the others are not.
//!
//! `facts` reads one function, `dispatch` resolves what it calls, `graph` solves the summaries of all
//! functions together, `trace` puts positions back, and `judge` gives the verdict.

mod aliases;
mod assume;
mod dispatch;
mod erased;
mod evaluate;
mod facts;
pub(crate) mod flow;
mod given;
mod graph;
mod judge;
pub(crate) mod local;
mod origins;
mod stubs;
mod summary;
mod targets;
mod trace;
mod verdict;

use parking_lot::{RwLock, RwLockWriteGuard};

pub(crate) use judge::purity;
pub(crate) use trace::does_nothing;
pub use verdict::{EffectKind, Level};
pub(crate) use verdict::{EffectSite, Verdict};

use crate::base::{Db, Def, parallel_map};
use dispatch::Node;
use graph::{Graph, guarded, plain_callees};

/// Analyses `functions` and all that they call, in parallel, so that [`purity`] answers at once.
/// `progress` is called once for each of `functions`. Never call it inside a query.
pub(crate) fn prepare(db: &dyn Db, functions: &[Def], progress: &(dyn Fn() + Sync)) {
    let prefetch = |nodes: &[Node]| {
        // Starting a thread costs more than a few small functions do.
        if nodes.len() > 4 {
            parallel_map(db, nodes, |db, &node| drop(guarded(|| plain_callees(db, node))));
        }
    };
    tracing::debug_span!("facts").in_scope(|| {
        parallel_map(db, functions, |db, &function| {
            guarded(|| facts::facts(db, function));
            progress();
        })
    });
    let _span = tracing::debug_span!("solve").entered();
    drop(solved(db, functions, &prefetch));
}

/// A point in the history of the verdicts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Generation(u64);

/// The functions whose verdict may differ from what it was at `since`, or `None` if any may, and the
/// present generation. Functions that appeared or vanished within an edited file need not be listed.
pub(crate) fn affected_since(db: &dyn Db, since: Generation) -> (Option<Vec<Def>>, Generation) {
    let (affected, now) = solved(db, &[], &|_| {}).affected_since(since.0);
    (affected, Generation(now))
}

fn shared_graph(db: &dyn Db) -> &RwLock<Graph> {
    let state = db.side_state().get_or_init(|| Box::<RwLock<Graph>>::default());
    state.downcast_ref().expect("the call graph is the only state kept beside the database")
}

/// No query that the solver asks ever takes this lock, so waiting for it cannot deadlock.
fn solved<'db>(db: &'db dyn Db, functions: &[Def], prefetch: &dyn Fn(&[Node])) -> RwLockWriteGuard<'db, Graph> {
    let mut graph = shared_graph(db).write();
    graph.note_changes(db.take_changes());
    graph.solve(db, functions, prefetch);
    graph
}

/// Reads the graph from inside a query, which salsa will then run again in each revision that asks for it.
fn with_solved_graph<R>(db: &dyn Db, function: Def, read: impl FnOnce(&Graph) -> R) -> R {
    db.report_untracked_read();
    let graph = shared_graph(db).read();
    if graph.is_solved_for(function) && !db.has_changes() {
        return read(&graph);
    }
    drop(graph);
    read(&RwLockWriteGuard::downgrade(solved(db, &[function], &|_| {})))
}
