//! The shortest chain from a function to any callee that is looked for by its path.

use rustc_hash::FxHashMap;

use super::nearest::Nearest;
use super::solution::Context;
use super::{Hop, LONGEST_CHAIN};
use crate::base::{Db, Def, Pos, Symbol};
use crate::effects::fixpoint::{Equations, Fixpoint, NodeId, Values};
use crate::effects::graph::call_graph;
use crate::ir::BodyId;
use crate::ir::memory::CallMode;
use crate::lang::link::Code;

/// One search over the call graph's instances, which all the functions that it is asked about share.
/// It follows spawned closures and destructors, and sees the callees of models.
pub(crate) struct CallSearch<'a> {
    db: &'a dyn Db,
    is_wanted: Box<dyn Fn(&str) -> bool + 'a>,
    calls: FxHashMap<NodeId, Calls>,
    distances: Fixpoint<Option<Nearest>>,
}

/// What one node calls.
#[derive(Default)]
struct Calls {
    /// The first call of a wanted function.
    wanted: Option<(Pos, Symbol)>,
    /// In source order, each with whether somebody wrote it.
    others: Vec<(Pos, NodeId, bool)>,
}

struct Search<'a> {
    context: Context<'a>,
    is_wanted: &'a dyn Fn(&str) -> bool,
    calls: &'a mut FxHashMap<NodeId, Calls>,
}

impl<'a> CallSearch<'a> {
    pub(crate) fn new(db: &'a dyn Db, is_wanted: impl Fn(&str) -> bool + 'a) -> CallSearch<'a> {
        let is_wanted = Box::new(is_wanted);
        CallSearch { db, is_wanted, calls: FxHashMap::default(), distances: Fixpoint::default() }
    }

    /// The chain, which ends at the call unless it is too long, and the path of the callee.
    pub(crate) fn chain(&mut self, function: Def) -> Option<(Vec<Hop>, Symbol)> {
        let db = self.db;
        let graph = &*call_graph(db);
        let mut node = graph.root(db, function);
        let solution = &*graph.solved(db, &[node]);
        let context = Context { db, graph, solution };
        let mut search = Search { context, is_wanted: &*self.is_wanted, calls: &mut self.calls };
        self.distances.solve(node, &mut search);
        let nearest = |node: NodeId| self.distances.get(node).copied().flatten();
        let mut hops: Vec<Hop> = Vec::new();
        loop {
            let goal = nearest(node)?;
            let calls = &self.calls[&node];
            let leads_on = |&&(_, callee, is_visible): &&(Pos, NodeId, bool)| {
                nearest(callee).map(|it| it.behind_call(is_visible)) == Some(goal)
            };
            let (pos, next) = match calls.wanted {
                Some((pos, _)) => (pos, None),
                None => calls.others.iter().find(leads_on).map(|it| (it.0, Some(it.1)))?,
            };
            let instance = graph[node];
            if hops.is_empty() || graph.linker().is_visible(db, instance) {
                // A function's own closure is a part of it.
                let is_closure = instance.code != Code::Body(BodyId::FUNCTION);
                hops.pop_if(|last| is_closure && last.function == instance.owner);
                hops.push(Hop { function: instance.owner, pos });
            }
            match next {
                Some(callee) if hops.len() < LONGEST_CHAIN => node = callee,
                _ => return Some((hops, goal.cause)),
            }
        }
    }
}

impl Search<'_> {
    fn calls(&mut self, node: NodeId) -> &Calls {
        let Context { db, graph, solution } = self.context;
        let linker = graph.linker();
        self.calls.entry(node).or_insert_with(|| {
            let template = linker.template(db, graph[node].owner, graph[node].code);
            let mut named: Vec<(Pos, Symbol)> = Vec::new();
            for (origin, effects) in &template.own {
                named.extend(effects.unknown_calls().map(|name| (origin.pos, name)));
            }
            let mut others = Vec::new();
            for edge in solution.edges(db, graph, node) {
                if edge.is_latent || edge.mode.contains(CallMode::DRY) {
                    continue;
                }
                let callee = graph[edge.callee];
                let pos = edge.origin(template).pos;
                if callee.code == Code::Body(BodyId::FUNCTION) {
                    named.push((pos, linker.name(db, callee.owner)));
                }
                others.push((pos, edge.callee, linker.is_visible(db, callee)));
            }
            others.sort_by_key(|&(pos, ..)| pos);
            named.retain(|(_, name)| (self.is_wanted)(name.as_str()));
            Calls { wanted: named.into_iter().min_by_key(|it| (it.0, it.1.as_str())), others }
        })
    }
}

impl Equations for Search<'_> {
    type Value = Option<Nearest>;

    fn version(&mut self, _node: NodeId) -> u64 {
        0
    }

    fn known_uses(&mut self, node: NodeId) -> Vec<NodeId> {
        let calls = self.calls(node);
        calls.others.iter().filter(|_| calls.wanted.is_none()).map(|it| it.1).collect()
    }

    fn evaluate(
        &mut self,
        node: NodeId,
        values: &mut Values<'_, Option<Nearest>>,
    ) -> Option<Nearest> {
        let calls = self.calls(node);
        if let Some((_, cause)) = calls.wanted {
            return Some(Nearest { distance: 0, cause });
        }
        let behind = |&(_, callee, is_visible): &(Pos, NodeId, bool)| {
            values.get(callee).map(|it| it.behind_call(is_visible))
        };
        calls.others.iter().map(behind).fold(None, Nearest::nearer)
    }

    fn join(&mut self, old: &Option<Nearest>, new: Option<Nearest>) -> Option<Nearest> {
        Nearest::nearer(*old, new)
    }
}
