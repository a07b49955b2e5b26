//! Follows a value through the graphs, in either direction.
//!
//! It tabulates as Reps, Horwitz and Sagiv do: a callee is searched once for each part of each
//! parameter that enters it, and what comes out returns only to the calls that sent that part in.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::dispatch::InstanceId;
use super::graph::{Edge, Mark, Mention, NodeId, Role, value_graph};
use super::links::{Linker, Run};
use super::shared::Channels;
use super::sink::{Hop, Sink, Trail};
use crate::base::{Db, Def};
use crate::dataflow::solver::Direction;
use crate::ir::fields::FieldPath;

/// A search stops after this many visits, nearest first.
const MAX_VISITS: usize = 1_000_000;
/// A node is entered with this many different parts. After that it is entered with the whole value.
const MAX_PARTS: u32 = 24;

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

/// With a `sink`, only the steps on a way to that are found. Never call it inside a query.
pub(crate) fn search(
    db: &dyn Db,
    (function, starts): (Def, &[Mention]),
    direction: Direction,
    sink: Option<&Sink>,
) -> Found {
    let mut linker = Linker::new(db);
    let mut search = Search::new(&mut linker, direction);
    search.channels = Some(Channels::default());
    search.trail = sink.map(|_| Trail::default());
    for start in starts {
        search.start(function, start.node, start.path);
    }
    let is_truncated = !search.run(MAX_VISITS);
    let shown = match sink {
        Some(sink) => search.on_the_way_to(sink),
        None => search.visits.iter().map(|it| (it.previous, search.mark(it))).collect(),
    };
    // Each visit with the step that it is, or else the last step before it.
    let mut last_steps: Vec<Option<u32>> = Vec::with_capacity(shown.len());
    let mut steps = Vec::new();
    let mut step_ids = FxHashMap::default();
    for (visit, (before, mark)) in search.visits.iter().zip(shown) {
        let previous = before.and_then(|before| *last_steps.get(before as usize)?);
        let function = search.linker.instances[search.instance(visit)].function;
        let step = |mark| {
            *step_ids.entry((function, mark)).or_insert_with(|| {
                steps.push(Step { function, mark, previous });
                steps.len() as u32 - 1
            })
        };
        last_steps.push(mark.map(step).or(previous));
    }
    Found { steps, is_truncated }
}

/// A part of a node's value, in one context.
#[derive(Clone, Copy)]
pub(super) struct Visit {
    context: usize,
    pub(super) node: NodeId,
    pub(super) path: FieldPath,
    /// The index of the visit from which it was first reached.
    pub(super) previous: Option<u32>,
}

/// One way into an instance, with its summary so far.
struct Context {
    instance: InstanceId,
    /// The question started here or came up from a callee, so that it goes on to every caller.
    is_open: bool,
    /// The visits that reached a port.
    exits: Vec<u32>,
    /// The visits that came in this way, and by which call.
    callers: Vec<(u32, Rc<Run>)>,
}

pub(super) struct Search<'a, 'db> {
    pub(super) linker: &'a mut Linker<'db>,
    pub(super) direction: Direction,
    /// Without it, a value stops at a channel.
    pub(super) channels: Option<Channels>,
    /// Every way from one visit to another, if that is asked for.
    pub(super) trail: Option<Trail>,
    /// In the order in which they were reached.
    pub(super) visits: Vec<Visit>,
    visit_ids: FxHashMap<(usize, NodeId, FieldPath), u32>,
    queue: VecDeque<u32>,
    contexts: Vec<Context>,
    context_ids: FxHashMap<(InstanceId, Option<(NodeId, FieldPath)>), usize>,
    parts: FxHashMap<(InstanceId, NodeId), u32>,
}

impl<'a, 'db> Search<'a, 'db> {
    pub(super) fn new(linker: &'a mut Linker<'db>, direction: Direction) -> Search<'a, 'db> {
        Search {
            linker,
            direction,
            channels: None,
            trail: None,
            visits: Vec::new(),
            visit_ids: FxHashMap::default(),
            queue: VecDeque::new(),
            contexts: Vec::new(),
            context_ids: FxHashMap::default(),
            parts: FxHashMap::default(),
        }
    }

    pub(super) fn start(&mut self, function: Def, node: NodeId, path: FieldPath) {
        self.jump(None, function, node, path);
    }

    /// Goes on at a node of any function, whoever has called that.
    pub(super) fn jump(&mut self, from: Option<u32>, function: Def, node: NodeId, path: FieldPath) {
        let instances = &mut self.linker.instances;
        let body = value_graph(instances.db, function).nodes[node.index()].body;
        let instance = instances.unbound(function, body);
        let context = self.context(instance, None);
        self.push(Visit { context, node, path, previous: from }, Hop::Local);
    }

    /// Tells whether the search came to its end within `most` visits.
    pub(super) fn run(&mut self, most: usize) -> bool {
        while self.visits.len() < most
            && let Some(id) = self.queue.pop_front()
        {
            if id.is_multiple_of(1024) {
                self.linker.instances.db.unwind_if_revision_cancelled();
            }
            self.visit(id);
        }
        self.queue.is_empty()
    }

    pub(super) fn instance(&self, visit: &Visit) -> InstanceId {
        self.contexts[visit.context].instance
    }

    pub(super) fn mark(&self, visit: &Visit) -> Option<Mark> {
        self.linker.instances.graph(self.instance(visit)).nodes[visit.node.index()].mark
    }

    fn context(&mut self, instance: InstanceId, entry: Option<(NodeId, FieldPath)>) -> usize {
        *self.context_ids.entry((instance, entry)).or_insert_with(|| {
            let is_open = entry.is_none();
            self.contexts.push(Context {
                instance,
                is_open,
                exits: Vec::new(),
                callers: Vec::new(),
            });
            self.contexts.len() - 1
        })
    }

    fn push(&mut self, visit: Visit, hop: Hop) -> u32 {
        // The whole value goes wherever a part of it does.
        let whole = self.visit_ids.get(&(visit.context, visit.node, FieldPath::EMPTY)).copied();
        let id = whole.unwrap_or_else(|| {
            *self.visit_ids.entry((visit.context, visit.node, visit.path)).or_insert_with(|| {
                self.queue.push_back(self.visits.len() as u32);
                self.visits.push(visit);
                self.visits.len() as u32 - 1
            })
        });
        visit.previous.into_iter().for_each(|from| self.note(from, id, hop));
        id
    }

    fn note(&mut self, from: u32, to: u32, hop: Hop) {
        if let Some(trail) = &mut self.trail {
            trail.push(from, to, hop);
        }
    }

    /// Where the edges lead from the visit, in the direction of the search.
    fn across<'e>(
        &self,
        edges: &'e [Edge],
        visit: Visit,
    ) -> impl Iterator<Item = (NodeId, FieldPath)> + use<'e> {
        let direction = self.direction;
        edges.iter().filter_map(move |edge| {
            let (near, far) = match direction {
                Direction::Forward => (edge.from, edge.to),
                Direction::Backward => (edge.to, edge.from),
            };
            if near == visit.node {
                Some((far, edge.label.apply(visit.path, direction)?))
            } else {
                None
            }
        })
    }

    fn visit(&mut self, id: u32) {
        let visit = self.visits[id as usize];
        let instance = self.instance(&visit);
        let graph = self.linker.instances.graph(instance);
        for edge in graph.edges_from(visit.node, self.direction) {
            if let Some(path) = edge.label.apply(visit.path, self.direction) {
                let is_built_up = path.len() > visit.path.len() && path.len() > 2;
                let path = if is_built_up { self.bounded(instance, edge.to, path) } else { path };
                self.push(Visit { node: edge.to, path, previous: Some(id), ..visit }, Hop::Local);
            }
        }
        match graph.nodes[visit.node.index()].role {
            Role::Inner => {}
            Role::Site(site) => {
                self.call(instance, site, id);
                self.cross_channel(site, id);
            }
            Role::Port => self.leave(instance, id),
            Role::Static(index) => self.cross_static(graph.statics[index as usize], id),
        }
    }

    /// A recursive type built up in a loop has exponentially many paths, even short ones.
    fn bounded(&mut self, instance: InstanceId, node: NodeId, path: FieldPath) -> FieldPath {
        let count = self.parts.entry((instance, node)).or_default();
        *count += 1;
        if *count > MAX_PARTS { FieldPath::new(&path[..path.len().min(1)]) } else { path }
    }

    fn call(&mut self, instance: InstanceId, site: u32, id: u32) {
        let visit = Visit { previous: Some(id), ..self.visits[id as usize] };
        let links = self.linker.links(instance, site);
        for (node, path) in self.across(&links.direct, visit) {
            self.push(Visit { node, path, ..visit }, Hop::Local);
        }
        for run in &links.runs {
            let entering = if self.direction == Direction::Forward { &run.ins } else { &run.outs };
            for (node, mut path) in self.across(entering, visit) {
                if !self.context_ids.contains_key(&(run.callee, Some((node, path)))) {
                    path = self.bounded(run.callee, node, path);
                }
                let context = self.context(run.callee, Some((node, path)));
                self.push(Visit { context, node, path, ..visit }, Hop::Enter);
                self.contexts[context].callers.push((id, run.clone()));
                for exit in self.contexts[context].exits.clone() {
                    // The callee's steps were found on another way, so this one goes on from the call.
                    self.return_to(id, run, exit, id);
                }
            }
        }
    }

    fn leave(&mut self, instance: InstanceId, id: u32) {
        let visit = Visit { previous: Some(id), ..self.visits[id as usize] };
        let ports = self.linker.instances.ports(instance);
        let is_entry =
            ports.params.iter().chain([&ports.captures]).any(|param| param.entry == visit.node);
        if is_entry == (self.direction == Direction::Forward) {
            return;
        }
        if !self.contexts[visit.context].is_open {
            self.contexts[visit.context].exits.push(id);
            for (call, run) in self.contexts[visit.context].callers.clone() {
                self.return_to(call, &run, id, id);
            }
            return;
        }
        if let Some(node) = ports.created.filter(|_| visit.node == ports.captures.entry) {
            let body = self.linker.instances.graph(instance).nodes[node.index()].body;
            let creator = self.linker.instances.sibling(instance, body);
            let context = self.context(creator, None);
            self.push(Visit { context, node, ..visit }, Hop::Local);
        }
        // Only a `&mut` shows the caller what a parameter holds in the end.
        if ports.params.iter().any(|param| param.exit == visit.node && !param.is_mutable) {
            return;
        }
        for (caller, run) in self.linker.callers(instance).iter() {
            let context = self.context(*caller, None);
            for (node, path) in self.across(self.leaving(run), visit) {
                self.push(Visit { context, node, path, ..visit }, Hop::Local);
            }
        }
    }

    fn leaving<'r>(&self, run: &'r Run) -> &'r [Edge] {
        if self.direction == Direction::Forward { &run.outs } else { &run.ins }
    }

    /// Goes from a callee's `exit` back to the context of the visit that made the `call`.
    fn return_to(&mut self, call: u32, run: &Run, exit: u32, previous: u32) {
        let context = self.visits[call as usize].context;
        for (node, path) in self.across(self.leaving(run), self.visits[exit as usize]) {
            let hop = if previous == exit { Hop::Return } else { Hop::Local };
            let after = self.push(Visit { context, node, path, previous: Some(previous) }, hop);
            match hop {
                Hop::Return => self.note(call, after, Hop::Local),
                _ => self.note(exit, after, Hop::Return),
            }
        }
    }
}
