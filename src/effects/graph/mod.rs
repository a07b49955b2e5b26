//! The call graph as a query: the summaries of all instances, as a function of the project's files.
//!
//! Salsa's own fixpoint takes seconds on the cycles of a parser and overflows the stack on long
//! chains, and merely revalidating a solved graph costs time in proportion to the workspace. So the
//! graph is one query's worth of work, done by [`super::fixpoint`]. It depends on one input, the
//! [`EditLog`], which every write to a file or to the project extends. The last solution is kept as
//! a cache: the log says which units to link again, and derived `Eq` says which of them changed.
//!
//! Two systems of equations are solved over the same nodes. `pointers` gives each instance its
//! points-to summary, and resolves virtual calls. `propagation` then carries effects along the calls.

mod edits;
mod index;
mod instances;
mod memo;
mod pointers;
mod propagation;

use std::sync::Arc;

use parking_lot::{Mutex, RwLock, RwLockWriteGuard};

pub(crate) use edits::{Affected, Generation, affected_since};
pub(super) use pointers::{Landing, Outcome};
pub(super) use propagation::Edge;

use super::fixpoint::{Fixpoint, NodeId};
use super::hazards::HazardGraph;
use crate::base::{Db, Def, Language, Project, parallel_map};
use crate::ir::Effects;
use crate::lang::link::{Instance, Linker, linker};
use crate::pointsto::SharedSummary;
use edits::History;
use instances::Instances;

pub(super) struct CallGraph {
    pub(super) instances: Instances,
    solution: RwLock<Solution>,
    pub(super) hazards: HazardGraph,
}

#[derive(Default)]
pub(super) struct Solution {
    summaries: Fixpoint<SharedSummary>,
    /// By node, what its points-to analysis found besides the summary.
    outcomes: Vec<Outcome>,
    effects: Fixpoint<Effects>,
    memo: memo::Memo,
}

/// The last solution, and the edits that it has taken in.
#[derive(Default)]
struct Cache {
    graph: Option<Arc<CallGraph>>,
    history: History,
}

/// It reads no input, so salsa keeps it for as long as the database lives.
#[salsa::tracked(no_eq)]
fn cache(_db: &dyn Db, _project: Project) -> Mutex<Cache> {
    Mutex::default()
}

/// Calls never cross from one language to another, and only Rust has a linker so far.
fn project_linker() -> &'static dyn Linker {
    linker(Language::Rust).expect("Rust has a linker")
}

/// The graph of the present revision. A query that calls this depends on every edit.
pub(super) fn call_graph(db: &dyn Db) -> Arc<CallGraph> {
    let log = db.edit_log();
    cache(db, db.project()).lock().catch_up(db, log)
}

impl CallGraph {
    fn new() -> CallGraph {
        CallGraph {
            instances: Instances::new(project_linker()),
            solution: RwLock::default(),
            hazards: HazardGraph::default(),
        }
    }

    pub(super) fn linker(&self) -> &'static dyn Linker {
        self.instances.linker
    }

    pub(super) fn root(&self, db: &dyn Db, function: Def) -> NodeId {
        self.instances.node(self.linker().root(db, function))
    }

    /// Whether the node is of a generic function, with the types that some caller supplies.
    pub(super) fn is_specialised(&self, db: &dyn Db, node: NodeId) -> bool {
        let instance = self[node];
        !instance.types.is_empty() && instance.types != self.linker().root(db, instance.owner).types
    }

    /// A solution that holds `nodes` and all that they call.
    pub(super) fn solved(
        &self,
        db: &dyn Db,
        nodes: &[NodeId],
    ) -> parking_lot::RwLockReadGuard<'_, Solution> {
        let solution = self.solution.read();
        if nodes.iter().all(|&node| solution.effects.get(node).is_some()) {
            return solution;
        }
        drop(solution);
        // Solving asks only the linker, which never comes back here, so waiting cannot deadlock.
        let mut solution = self.solution.write();
        solution.solve(db, &self.instances, nodes);
        RwLockWriteGuard::downgrade(solution)
    }
}

impl Solution {
    fn solve(&mut self, db: &dyn Db, instances: &Instances, nodes: &[NodeId]) {
        let Solution { summaries, outcomes, effects, memo } = self;
        let pointers = pointers::PointerEquations { db, instances, outcomes, memo };
        let mut equations = propagation::EffectEquations { summaries, pointers };
        nodes.iter().for_each(|&node| effects.solve(node, &mut equations));
    }

    pub(super) fn effects(&self, node: NodeId) -> Effects {
        *self.effects.get(node).expect("what a solved node uses is solved")
    }

    pub(super) fn summary(&self, node: NodeId) -> &SharedSummary {
        self.summaries.get(node).expect("a node's summary is solved before its effects")
    }

    pub(super) fn outcome(&self, node: NodeId) -> &Outcome {
        &self.outcomes[node.index()]
    }
}

/// Analyses `functions` and all that they call on all threads, so that their verdicts come at once.
/// `progress` is called once for each of `functions`.
pub(crate) fn prepare(db: &dyn Db, functions: &[Def], progress: &(dyn Fn() + Sync)) {
    let graph = call_graph(db);
    let batch_size = (functions.len() / (4 * db.jobs())).clamp(1, 128);
    let batches: Vec<&[Def]> = functions.chunks(batch_size).collect();
    // One thread at a time solves what has been linked so far, while the others link on.
    let unsolved: Mutex<Vec<NodeId>> = Mutex::default();
    parallel_map(db, &batches, |db, batch| {
        for &function in *batch {
            let root = graph.root(db, function);
            graph.instances.link_reachable(db, root);
            unsolved.lock().push(root);
            progress();
        }
        if let Some(mut solution) = graph.solution.try_write() {
            let linked = std::mem::take(&mut *unsolved.lock());
            solution.solve(db, &graph.instances, &linked);
        }
    });
    let _span = tracing::debug_span!("solve").entered();
    drop(graph.solved(db, &unsolved.into_inner()));
    if let Some(mut solution) = graph.solution.try_write() {
        solution.memo.forget_analyses();
    }
    tracing::debug!(instances = graph.instances.len(), "solved the call graph");
}

/// A fault in the analysis of one instance must not stop that of the others. Cancellation passes.
pub(super) fn guarded<R>(work: impl FnOnce() -> R) -> Option<R> {
    match std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)) {
        Ok(result) => Some(result),
        Err(payload) => match payload.downcast_ref() {
            Some(salsa::Cancelled::Local | salsa::Cancelled::PendingWrite) => {
                std::panic::resume_unwind(payload)
            }
            _ => None,
        },
    }
}

/// What stands in for code whose analysis has panicked, or has run out of its budget.
fn failure() -> Effects {
    Effects::of_unknown(crate::base::Symbol::new("code that is too intricate to follow"))
}

impl std::ops::Index<NodeId> for CallGraph {
    type Output = Instance;

    fn index(&self, node: NodeId) -> &Instance {
        self.instances.instance(node)
    }
}
