//! Carries effects from callees to callers, once points-to analysis has said what each call runs.

use std::sync::Arc;

use super::instances::{Instances, Links};
use super::pointers::{Outcome, PointerEquations};
use super::{CallGraph, Solution};
use crate::base::{Db, SolverStep};
use crate::effects::fixpoint::{Equations, Fixpoint, NodeId, Values};
use crate::ir::memory::{CallMode, Op};
use crate::ir::{EffectSet, Effects, Tys};
use crate::lang::link::{Callee, Origin, Request, Target, Template, rename_generics};
use crate::pointsto::SharedSummary;

/// A call from one node to another.
#[derive(Clone, Copy)]
pub(in crate::effects) struct Edge {
    pub(in crate::effects) site: Site,
    pub(in crate::effects) callee: NodeId,
    pub(in crate::effects) mode: CallMode,
    /// What the callee's type parameters stand for, if they are its own.
    renaming: Option<Tys>,
    /// The call leaves a virtual call for the caller's caller to resolve.
    is_pending: bool,
    /// The callee is not run, but is what the known implementations would do in that call.
    pub(in crate::effects) is_latent: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::effects) enum Site {
    /// An op of the pointer program.
    Op(u32),
    PlainCall(u32),
}

impl Edge {
    pub(in crate::effects) fn origin(&self, template: &Template) -> Origin {
        match self.site {
            Site::Op(op) => template.origins[op as usize],
            Site::PlainCall(index) => template.plain_calls[index as usize].origin,
        }
    }

    /// What the call asks for, in the type parameters of the code that makes it.
    pub(in crate::effects) fn request(&self, template: &Template) -> Request {
        match self.site {
            Site::Op(op) => match &template.program.ops[op as usize] {
                Op::Call(call) => template.callees[call.callee as usize],
                _ => unreachable!("an edge starts at a call"),
            },
            Site::PlainCall(index) => template.plain_calls[index as usize].request,
        }
    }

    pub(in crate::effects) fn op(&self) -> Option<u32> {
        match self.site {
            Site::Op(op) => Some(op),
            Site::PlainCall(_) => None,
        }
    }

    /// What the callee's effects are to the caller.
    pub(in crate::effects) fn carry(&self, mut effects: Effects) -> Effects {
        if self.mode.contains(CallMode::DRY) {
            return Effects::default();
        }
        if self.is_latent {
            let mut latent = Effects::default();
            latent.latent = (effects.all() | effects.latent).without_marks();
            return latent;
        }
        if !self.is_pending {
            effects.latent = EffectSet::EMPTY;
        }
        if let Some(types) = self.renaming {
            effects.generics = rename_generics(effects.generics, &types);
        }
        if self.mode.contains(CallMode::ON_DROP) { effects.in_destructor() } else { effects }
    }
}

fn edges(
    db: &dyn Db,
    instances: &Instances,
    node: NodeId,
    links: &Links,
    outcome: &Outcome,
) -> Vec<Edge> {
    let edge = |site, callee, mode, target: Option<&Target>| Edge {
        site,
        callee,
        mode,
        renaming: target.and_then(|target| match target.callee {
            Callee::Direct { renaming, .. } => renaming,
            Callee::Trivial | Callee::Virtual(_) => None,
        }),
        is_pending: matches!(site, Site::Op(op) if outcome.is_pending(op)),
        is_latent: false,
    };
    let mut found = Vec::new();
    let pointers = &links.unit.pointers;
    for (op, instruction) in (0..).zip(&pointers.program.ops) {
        let Op::Call(call) = instruction else { continue };
        let target = &*pointers.callees[call.callee as usize];
        if let Some(callee) = links.pointer_callees()[call.callee as usize] {
            found.push(edge(Site::Op(op), callee, call.mode, Some(target)));
        } else if let Callee::Virtual(method) = target.callee
            && outcome.is_pending(op)
            && let Some(callee) = instances.implementations(db, node, method)
        {
            found.push(Edge { is_latent: true, ..edge(Site::Op(op), callee, call.mode, None) });
        }
    }
    found.extend(
        outcome.resolved().iter().map(|it| edge(Site::Op(it.op), it.callee, it.mode, None)),
    );
    for ((index, (target, mode)), callee) in
        (0..).zip(&links.unit.plain_calls).zip(links.plain_callees())
    {
        // A virtual call that is given no pointer has no receiver, and so is never made.
        found
            .extend(callee.map(|callee| edge(Site::PlainCall(index), callee, *mode, Some(target))));
    }
    found
}

impl Solution {
    /// The calls of a solved node.
    pub(in crate::effects) fn edges(
        &self,
        db: &dyn Db,
        graph: &CallGraph,
        node: NodeId,
    ) -> Vec<Edge> {
        edges(db, &graph.instances, node, &graph.instances.links(db, node), self.outcome(node))
    }

    /// The closures and futures that a solved node returns.
    pub(in crate::effects) fn returned_code(
        &self,
        db: &dyn Db,
        graph: &CallGraph,
        node: NodeId,
    ) -> Vec<NodeId> {
        returned_code(&graph.instances, &graph.instances.links(db, node), self.outcome(node))
    }
}

fn returned_code(instances: &Instances, links: &Links, outcome: &Outcome) -> Vec<NodeId> {
    let named = links.unit.returned_code.iter().map(|&instance| instances.node(instance));
    named.chain(outcome.returned_code().iter().copied()).collect()
}

pub(super) struct EffectEquations<'a> {
    pub(super) summaries: &'a mut Fixpoint<SharedSummary>,
    pub(super) pointers: PointerEquations<'a>,
}

impl EffectEquations<'_> {
    fn inputs(&mut self, node: NodeId) -> (Arc<Links>, &Outcome) {
        self.summaries.solve(node, &mut self.pointers);
        (
            self.pointers.instances.links(self.pointers.db, node),
            &self.pointers.outcomes[node.index()],
        )
    }
}

impl Equations for EffectEquations<'_> {
    type Value = Effects;

    /// Both parts only grow, and so does their sum.
    fn version(&mut self, node: NodeId) -> u64 {
        let (links, _) = self.inputs(node);
        u64::from(links.version) + self.summaries.solved_at(node)
    }

    fn known_uses(&mut self, node: NodeId) -> Vec<NodeId> {
        let PointerEquations { db, instances, .. } = self.pointers;
        let (links, outcome) = self.inputs(node);
        let mut uses = returned_code(instances, &links, outcome);
        uses.extend(edges(db, instances, node, &links, outcome).iter().map(|edge| edge.callee));
        uses
    }

    fn evaluate(&mut self, node: NodeId, values: &mut Values<'_, Effects>) -> Effects {
        self.pointers.db.solver_work().count(SolverStep::Effects);
        let PointerEquations { db, instances, .. } = self.pointers;
        let (links, outcome) = self.inputs(node);
        let mut effects = links.unit.own;
        effects.join(outcome.failure());
        for landing in outcome.landings().iter().filter(|landing| landing.is_global) {
            effects.join(landing.as_effects());
        }
        for edge in edges(db, instances, node, &links, outcome) {
            effects.join(edge.carry(*values.get(edge.callee)));
        }
        // These add no effect, but the node's verdict lists theirs as latent.
        for returned in returned_code(instances, &links, outcome) {
            values.get(returned);
        }
        effects
    }

    fn join(&mut self, old: &Effects, mut new: Effects) -> Effects {
        new.join(*old);
        new
    }
}
