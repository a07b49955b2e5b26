//! What each call statement of a function does, for the analyses inside that function.

use rustc_hash::FxHashMap;

use super::fixpoint::NodeId;
use super::graph::{Edge, call_graph};
use crate::base::{Db, Def};
use crate::dataflow::{CallEffect, CallEffects};
use crate::ir::memory::{CallMode, Op};
use crate::ir::{
    Call, Callee, Cfg, EffectSet, Effects, Rvalue, StatementId, StatementKind, TyKind,
};
use crate::lang;
use crate::lang::link::{Code, Instance, bit};

/// All that runs at one statement.
#[derive(Clone, Copy, Default)]
struct CallOutcome {
    effects: Effects,
    /// A bit for each argument that the callee writes through. A callee that is a value is the first.
    writes: u32,
    accesses_arguments: bool,
    /// It makes a virtual call, whose writes are not told by argument.
    is_virtual: bool,
}

fn call_outcomes(db: &dyn Db, function: Def, cfg: &Cfg) -> FxHashMap<StatementId, CallOutcome> {
    let graph = &*call_graph(db);
    let root = graph.linker().root(db, function);
    let body_node = |body| graph.instances.node(Instance { code: Code::Body(body), ..root });
    let nodes: Vec<NodeId> = cfg.body_ids().map(body_node).collect();
    let solution = &*graph.solved(db, &nodes);
    let mut found: FxHashMap<StatementId, CallOutcome> = FxHashMap::default();
    for node in nodes {
        let template = graph.linker().template(db, function, graph[node].code);
        let links = graph.instances.links(db, node);
        let outcome = solution.outcome(node);
        let statement_at = |op: u32| template.origins[op as usize].statement;
        for (origin, effects) in &template.own {
            origin
                .statement
                .into_iter()
                .for_each(|id| found.entry(id).or_default().effects.join(*effects));
        }
        for landing in outcome.landings().iter().filter(|it| it.is_global || it.effects.has_io()) {
            statement_at(landing.op)
                .into_iter()
                .for_each(|id| found.entry(id).or_default().effects.join(landing.as_effects()));
        }
        let virtual_ops = outcome
            .pending()
            .iter()
            .map(|&(op, _)| op)
            .chain(outcome.resolved().iter().map(|it| it.op));
        for id in virtual_ops.filter_map(statement_at) {
            found.entry(id).or_default().is_virtual = true;
        }
        let written = |edge: &Edge| {
            let Op::Call(call) = &template.program.ops[edge.op()? as usize] else { return None };
            let is_direct = links.pointer_callees()[call.callee as usize] == Some(edge.callee);
            let omitted =
                u32::from(links.unit.pointers.callees[call.callee as usize].omits_receiver);
            (is_direct && edge.mode == CallMode::PLAIN)
                .then(|| solution.summary(edge.callee).written_params() << omitted)
        };
        for edge in solution.edges(db, graph, node) {
            let Some(id) = edge.origin(template).statement else { continue };
            let call = found.entry(id).or_default();
            call.effects.join(edge.carry(solution.effects(edge.callee)));
            call.writes |= written(&edge).unwrap_or(0);
            call.accesses_arguments |=
                solution.summary(edge.callee).access_kinds().next().is_some();
        }
    }
    found
}

pub(super) fn effects_of_calls(db: &dyn Db, function: Def, cfg: &Cfg) -> CallEffects {
    let outcomes = call_outcomes(db, function, cfg);
    CallEffects::new(cfg, |id, call| {
        let assumed = CallEffect::assumed(cfg, id, call);
        let outcome = outcomes.get(&id).copied().unwrap_or_default();
        let is_unknown = !outcome.effects.is_known();
        let is_unresolved = matches!(call.callee, Callee::Unresolved(_) | Callee::Foreign(_));
        let is_open =
            outcome.is_virtual || outcome.effects.generics != 0 || is_unknown || is_unresolved;
        let first = usize::from(matches!(call.callee, Callee::Value(_)));
        // What a closure writes is followed in its own body.
        let is_closure = |index: usize| {
            call.args[index]
                .place()
                .is_some_and(|place| matches!(cfg[place.local].ty.kind(), TyKind::Closure(..)))
        };
        let is_written = |&index: &usize| {
            outcome.writes & bit(first + index) != 0 && !is_closure(index)
                || is_open && assumed.writes.contains(index)
        };
        CallEffect {
            writes: (0..call.args.len()).filter(is_written).collect(),
            is_impure: !outcome.effects.all().without_marks().is_empty(),
            is_unknown,
            ..assumed
        }
    })
}

/// The calls of a function that certainly have no effect, touch nothing that they are given and
/// cannot panic.
#[salsa::tracked(returns(deref))]
fn idle_calls(db: &dyn Db, function: Def) -> Vec<StatementId> {
    let is_idle = |outcome: &CallOutcome| {
        let effects = outcome.effects;
        let has_none = effects.all().without(EffectSet::MAKES_SEED).is_empty();
        has_none
            && effects.is_known()
            && effects.generics == 0
            && !outcome.accesses_arguments
            && !outcome.is_virtual
    };
    let outcomes = call_outcomes(db, function, lang::cfg(db, function));
    let mut idle: Vec<StatementId> =
        outcomes.iter().filter(|(_, it)| is_idle(it)).map(|(id, _)| *id).collect();
    idle.sort_unstable();
    idle
}

/// Whether a call in the graph of `function` does nothing but give its result.
pub(crate) fn does_nothing(db: &dyn Db, function: Def, call: &Call) -> bool {
    let cfg = lang::cfg(db, function);
    let is_it = |&id: &StatementId| match &cfg[id].kind {
        StatementKind::Assign { value: Rvalue::Call(idle), .. } => std::ptr::eq(&**idle, call),
        _ => false,
    };
    matches!(call.callee, Callee::Function(..) | Callee::Value(_))
        && idle_calls(db, function).iter().any(is_it)
}
