//! Solves the equations of hazards, and keeps them from edit to edit.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use dashmap::DashMap;
use parking_lot::{RwLock, RwLockReadGuard, RwLockWriteGuard};
use rustc_hash::FxBuildHasher;

use super::equation::{Equation, OwnCause};
use super::nearest::Hazards;
use crate::base::{Db, Def, Pos, Symbol, parallel_map};
use crate::effects::fixpoint::{Equations, Fixpoint, NodeId, Values};
use crate::effects::graph::{CallGraph, Solution, call_graph, guarded};
use crate::ir::hazard::Marks;

/// It is empty until a hazard is asked for. Its lock is taken after that of the effects.
#[derive(Default)]
pub(in crate::effects) struct HazardGraph {
    /// Each with a number that no earlier equation had.
    equations: DashMap<NodeId, (Arc<Equation>, u64), FxBuildHasher>,
    equations_made: AtomicU64,
    values: RwLock<Fixpoint<Hazards>>,
}

impl HazardGraph {
    pub(in crate::effects) fn forget_all(&self) {
        let mut values = self.values.write();
        self.equations.clear();
        *values = Fixpoint::default();
    }

    /// Notes that an edit may have changed the code or the calls of these nodes.
    pub(in crate::effects) fn forget(&self, nodes: &[NodeId]) {
        if self.equations_made.load(Ordering::Relaxed) == 0 {
            return;
        }
        let mut values = self.values.write();
        for &node in nodes {
            self.equations.remove(&node);
            values.suspect(node);
        }
    }
}

/// The graph, with the effects that its hazards rest on.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub(super) db: &'a dyn Db,
    pub(super) graph: &'a CallGraph,
    pub(super) solution: &'a Solution,
}

impl<'a> Context<'a> {
    pub(super) fn equation(self, node: NodeId) -> Arc<Equation> {
        self.numbered_equation(node).0
    }

    fn numbered_equation(self, node: NodeId) -> (Arc<Equation>, u64) {
        let hazards = &self.graph.hazards;
        if let Some(known) = hazards.equations.get(&node) {
            return known.clone();
        }
        self.db.unwind_if_revision_cancelled();
        let made = guarded(|| Equation::new(self.db, self.graph, self.solution, node));
        let number = hazards.equations_made.fetch_add(1, Ordering::Relaxed) + 1;
        let equation = Arc::new(made.unwrap_or_else(failure));
        hazards.equations.entry(node).or_insert((equation, number)).clone()
    }

    /// Values that hold `nodes` and all that they call.
    pub(super) fn solved(mut self, nodes: &[NodeId]) -> RwLockReadGuard<'a, Fixpoint<Hazards>> {
        let lock = &self.graph.hazards.values;
        let values = lock.read();
        if nodes.iter().all(|&node| values.get(node).is_some()) {
            return values;
        }
        drop(values);
        let mut values = lock.write();
        nodes.iter().for_each(|&node| values.solve(node, &mut self));
        values.touched.clear();
        RwLockWriteGuard::downgrade(values)
    }

    /// Writes down the equations under a node, without waiting for the solver.
    fn write_reachable(self, root: NodeId) {
        let mut waiting = vec![root];
        while let Some(node) = waiting.pop() {
            if !self.graph.hazards.equations.contains_key(&node) {
                waiting.extend(self.equation(node).links.iter().map(|link| link.callee));
            }
        }
    }
}

/// Code whose analysis has panicked may have any hazard.
fn failure() -> Equation {
    let name = Symbol::new("code whose analysis failed");
    let cause = OwnCause { pos: Pos(0), marks: Marks::ALL, name };
    Equation { causes: Box::new([cause]), ..Equation::default() }
}

impl Equations for Context<'_> {
    type Value = Hazards;

    fn version(&mut self, node: NodeId) -> u64 {
        self.numbered_equation(node).1
    }

    fn known_uses(&mut self, node: NodeId) -> Vec<NodeId> {
        self.equation(node).links.iter().map(|link| link.callee).collect()
    }

    fn evaluate(&mut self, node: NodeId, values: &mut Values<'_, Hazards>) -> Hazards {
        self.equation(node).evaluate(|callee| *values.get(callee))
    }

    fn join(&mut self, old: &Hazards, mut new: Hazards) -> Hazards {
        old.iter().for_each(|(mark, nearest)| new.add(mark, nearest));
        new
    }
}

/// Analyses the hazards of `functions` on all threads, so that their sites come at once.
pub(crate) fn prepare(db: &dyn Db, functions: &[Def]) {
    crate::effects::prepare(db, functions, &|| {});
    let _span = tracing::debug_span!("hazards").entered();
    let graph = &*call_graph(db);
    let roots: Vec<NodeId> = functions.iter().map(|&function| graph.root(db, function)).collect();
    let solution = &*graph.solved(db, &roots);
    parallel_map(db, &roots, |db, &root| Context { db, graph, solution }.write_reachable(root));
    drop(Context { db, graph, solution }.solved(&roots));
}
