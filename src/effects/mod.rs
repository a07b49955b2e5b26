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
mod feeds;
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

use std::sync::atomic::{AtomicUsize, Ordering};

use parking_lot::{Mutex, RwLock, RwLockWriteGuard};

pub(crate) use judge::purity;
pub(crate) use trace::does_nothing;
pub use verdict::{EffectKind, Level};
pub(crate) use verdict::{EffectSite, Verdict};

use crate::base::{Db, Def, parallel_map};
use graph::{Affected, Graph, Threads, guarded};

/// Analyses `functions` and all that they call, in parallel, so that [`purity`] answers at once.
/// `progress` is called once for each of `functions`. Never call it inside a query.
pub(crate) fn prepare(db: &dyn Db, functions: &[Def], progress: &(dyn Fn() + Sync)) {
    let begun = AtomicUsize::new(0);
    let batches: Vec<&[Def]> =
        functions.chunks((functions.len() / (4 * db.jobs())).clamp(1, 128)).collect();
    let jobs = db.jobs();
    let has_idle_threads = || jobs > 2 || begun.load(Ordering::Relaxed) == batches.len();
    // One thread at a time solves what has been read so far, while the others read on.
    let unsolved: Mutex<Vec<Def>> = Mutex::default();
    parallel_map(db, &batches, |db, batch| {
        begun.fetch_add(1, Ordering::Relaxed);
        for &function in *batch {
            guarded(|| facts::facts(db, function));
            progress();
        }
        unsolved.lock().extend(*batch);
        if let Some(graph) = shared_graph(db).try_write() {
            let read = std::mem::take(&mut *unsolved.lock());
            drop(solved(db, graph, &read, &has_idle_threads));
        }
    });
    let _span = tracing::debug_span!("solve").entered();
    drop(solved(db, shared_graph(db).write(), &unsolved.into_inner(), &has_idle_threads));
}

/// A point in the history of the verdicts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Generation(u64);

/// The verdicts that may differ from what they were at `since`, or `None` if any may, and the present generation.
/// Never call it inside a query.
pub(crate) fn affected_since(db: &dyn Db, since: Generation) -> (Option<Affected>, Generation) {
    let (affected, now) =
        solved(db, shared_graph(db).write(), &[], &|| true).affected_since(since.0);
    (affected, Generation(now))
}

fn shared_graph(db: &dyn Db) -> &RwLock<Graph> {
    let state = db.side_state().get_or_init(|| Box::<RwLock<Graph>>::default());
    state.downcast_ref().expect("the call graph is the only state kept beside the database")
}

/// No query that the solver asks ever takes this lock, so waiting for it cannot deadlock.
fn solved<'db>(
    db: &dyn Db,
    mut graph: RwLockWriteGuard<'db, Graph>,
    functions: &[Def],
    threads: &impl Threads,
) -> RwLockWriteGuard<'db, Graph> {
    graph.note_changes(db.take_changes());
    graph.solve(db, functions, threads);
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
    read(&RwLockWriteGuard::downgrade(solved(db, shared_graph(db).write(), &[function], &|| false)))
}
