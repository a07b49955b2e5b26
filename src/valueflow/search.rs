//! Follows a value through the graphs, in either direction.
//!
//! It tabulates as Reps, Horwitz and Sagiv do: a callee is searched once for each part of each parameter
//! that enters it, and what comes out returns only to the calls that sent that part in.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Edge, Mark, Mention, NodeId, Role, value_graph};
use super::links::{InstanceId, Linker, Run};
use super::path::AccessPath;
use crate::base::{Db, Def};
use crate::dataflow::solver::Direction;

/// A search stops after this many visits, nearest first.
const MOST_VISITS: usize = 1_000_000;
/// A node is entered with this many different parts. After that it is entered with the whole value.
const MOST_PARTS: u32 = 24;

pub(crate) struct Found {
    /// Nearest first.
    pub(crate) steps: Vec<Step>,
    pub(crate) is_truncated: bool,
}

pub(crate) struct Step {
    pub(crate) function: Def,
    pub(crate) mark: Mark,
    /// The step before it on the way by which it was first found.
    pub(crate) previous: Option<u32>,
}

/// Never call it inside a query.
pub(crate) fn search(
    db: &dyn Db,
    function: Def,
    starts: &[Mention],
    direction: Direction,
) -> Found {
    let mut search = Search {
        linker: Linker::new(db),
        direction,
        contexts: Vec::new(),
        context_ids: FxHashMap::default(),
        visited: FxHashSet::default(),
        parts: FxHashMap::default(),
        queue: VecDeque::new(),
        steps: Vec::new(),
        step_ids: FxHashMap::default(),
    };
    for start in starts {
        let body = value_graph(db, function).nodes[start.node.index()].body;
        let instance = search.linker.unbound(function, body);
        let context = search.context(instance, None);
        search.push(Visit { context, node: start.node, path: start.path, previous: None });
    }
    while search.visited.len() < MOST_VISITS
        && let Some(visit) = search.queue.pop_front()
    {
        if search.visited.len().is_multiple_of(1024) {
            db.unwind_if_revision_cancelled();
        }
        search.visit(visit);
    }
    Found { steps: search.steps, is_truncated: !search.queue.is_empty() }
}

#[derive(Clone, Copy)]
struct Visit {
    context: usize,
    node: NodeId,
    path: AccessPath,
    previous: Option<u32>,
}

/// One way into an instance, with its summary so far.
struct Context {
    instance: InstanceId,
    /// The question started here or came up from a callee, so that it goes on to every caller.
    is_open: bool,
    /// The visits that reached a port.
    exits: Vec<Visit>,
    /// The contexts that came in this way, and by which call.
    callers: Vec<(usize, Rc<Run>)>,
}

struct Search<'db> {
    linker: Linker<'db>,
    direction: Direction,
    contexts: Vec<Context>,
    context_ids: FxHashMap<(InstanceId, Option<(NodeId, AccessPath)>), usize>,
    visited: FxHashSet<(usize, NodeId, AccessPath)>,
    parts: FxHashMap<(InstanceId, NodeId), u32>,
    queue: VecDeque<Visit>,
    steps: Vec<Step>,
    step_ids: FxHashMap<(Def, Mark), u32>,
}

impl Search<'_> {
    fn context(&mut self, instance: InstanceId, entry: Option<(NodeId, AccessPath)>) -> usize {
        *self.context_ids.entry((instance, entry)).or_insert_with(|| {
            self.contexts.push(Context {
                instance,
                is_open: entry.is_none(),
                exits: Vec::new(),
                callers: Vec::new(),
            });
            self.contexts.len() - 1
        })
    }

    fn push(&mut self, visit: Visit) {
        // The whole value goes wherever a part of it does.
        let is_covered = self.visited.contains(&(visit.context, visit.node, AccessPath::EMPTY));
        if !is_covered && self.visited.insert((visit.context, visit.node, visit.path)) {
            self.queue.push_back(visit);
        }
    }

    /// Where the edges lead from the visit, in the direction of the search.
    fn across<'e>(
        &self,
        edges: &'e [Edge],
        visit: Visit,
    ) -> impl Iterator<Item = (NodeId, AccessPath)> + use<'e> {
        let direction = self.direction;
        edges.iter().filter_map(move |edge| {
            let (near, far) = if direction == Direction::Forward {
                (edge.from, edge.to)
            } else {
                (edge.to, edge.from)
            };
            Some((far, edge.label.apply(visit.path, direction).filter(|_| near == visit.node)?))
        })
    }

    fn visit(&mut self, mut visit: Visit) {
        let instance = self.contexts[visit.context].instance;
        let graph = self.linker.graph(instance);
        let node = graph.nodes[visit.node.index()];
        if let Some(mark) = node.mark {
            let function = self.linker.instance(instance).function;
            visit.previous = Some(*self.step_ids.entry((function, mark)).or_insert_with(|| {
                self.steps.push(Step { function, mark, previous: visit.previous });
                self.steps.len() as u32 - 1
            }));
        }
        for edge in graph.edges_from(visit.node, self.direction) {
            if let Some(path) = edge.label.apply(visit.path, self.direction) {
                let is_built_up = path.len() > visit.path.len() && path.len() > 2;
                let path = if is_built_up { self.bounded(instance, edge.to, path) } else { path };
                self.push(Visit { node: edge.to, path, ..visit });
            }
        }
        match node.role {
            Role::Inner => {}
            Role::Site(site) => self.call(instance, site, visit),
            Role::Port => self.leave(instance, visit),
        }
    }

    /// A recursive type built up in a loop has exponentially many paths, even short ones.
    fn bounded(&mut self, instance: InstanceId, node: NodeId, path: AccessPath) -> AccessPath {
        let count = self.parts.entry((instance, node)).or_default();
        *count += 1;
        if *count > MOST_PARTS { AccessPath::new(&path[..path.len().min(1)]) } else { path }
    }

    fn call(&mut self, instance: InstanceId, site: u32, visit: Visit) {
        let links = self.linker.links(instance, site);
        self.across(&links.direct, visit)
            .for_each(|(node, path)| self.push(Visit { node, path, ..visit }));
        for run in &links.runs {
            let entering = if self.direction == Direction::Forward { &run.ins } else { &run.outs };
            for (node, mut path) in self.across(entering, visit) {
                if !self.context_ids.contains_key(&(run.callee, Some((node, path)))) {
                    path = self.bounded(run.callee, node, path);
                }
                let context = self.context(run.callee, Some((node, path)));
                self.push(Visit { context, node, path, previous: visit.previous });
                self.contexts[context].callers.push((visit.context, run.clone()));
                for index in 0..self.contexts[context].exits.len() {
                    // The callee's steps were found on another way, so this one goes on from the call.
                    let exit =
                        Visit { previous: visit.previous, ..self.contexts[context].exits[index] };
                    self.return_to(visit.context, run, exit);
                }
            }
        }
    }

    fn leave(&mut self, instance: InstanceId, visit: Visit) {
        let ports = self.linker.ports(instance);
        let is_entry =
            ports.params.iter().chain([&ports.captures]).any(|param| param.entry == visit.node);
        if is_entry == (self.direction == Direction::Forward) {
            return;
        }
        if !self.contexts[visit.context].is_open {
            self.contexts[visit.context].exits.push(visit);
            for (context, run) in self.contexts[visit.context].callers.clone() {
                self.return_to(context, &run, visit);
            }
            return;
        }
        if let Some(node) = ports.created.filter(|_| visit.node == ports.captures.entry) {
            let creator =
                self.linker.sibling(instance, self.linker.graph(instance).nodes[node.index()].body);
            let context = self.context(creator, None);
            self.push(Visit { context, node, ..visit });
        }
        // Only a `&mut` shows the caller what a parameter holds in the end.
        if ports.params.iter().any(|param| param.exit == visit.node && !param.is_mutable) {
            return;
        }
        for (caller, run) in self.linker.callers(instance).iter() {
            let context = self.context(*caller, None);
            self.return_to(context, run, visit);
        }
    }

    fn return_to(&mut self, context: usize, run: &Run, exit: Visit) {
        let leaving = if self.direction == Direction::Forward { &run.outs } else { &run.ins };
        self.across(leaving, exit)
            .for_each(|(node, path)| self.push(Visit { context, node, path, ..exit }));
    }
}
