//! Takes edits into the call graph, and remembers whose verdicts they may have changed.
//!
//! An edit of bodies can change only the units of those functions. For any other, the language says
//! how far it reaches. The units within reach are linked again, and compared.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::index::NodeIndex;
use super::{Cache, CallGraph, cache, guarded, project_linker};
use crate::base::{Change, Db, Def, EditLog, File, parallel_map};
use crate::effects::fixpoint::NodeId;
use crate::lang::link::{Interfaces, Reach, linker};

const REMEMBERED_GENERATIONS: usize = 32;

/// A point in the history of the verdicts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Generation(u64);

/// The verdicts that edits may have changed.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Affected {
    pub(crate) edited: Vec<File>,
    pub(crate) functions: Vec<Def>,
    /// These may have joined or left a crate, and a function in them may have appeared or vanished.
    pub(crate) files: Vec<File>,
}

/// It stays empty for code that cannot change.
#[derive(Default)]
pub(super) struct History {
    /// How many edits of the log have been taken in.
    edits_seen: u64,
    interfaces: Option<Box<dyn Interfaces>>,
    index: NodeIndex,
    /// How far the edits reach that are being taken in. It is kept in case that is cancelled.
    reach: Reach,
    /// The nodes that edits have made suspect since the last generation.
    suspects: Vec<NodeId>,
    /// What is known to be affected since the last generation.
    affected: Affected,
    generation: u64,
    recent: VecDeque<Affected>,
    /// How many nodes the graph had before its first edit.
    original_size: Option<usize>,
}

impl Cache {
    /// The graph, with all edits in the log taken in.
    pub(super) fn catch_up(&mut self, db: &dyn Db, log: &EditLog) -> Arc<CallGraph> {
        if let Some(graph) = self.graph.clone() {
            let is_current = self.history.edits_seen == log.len();
            if is_current || guarded(|| self.history.take_in(db, &graph, log)) == Some(true) {
                return graph;
            }
        }
        let mut interfaces = (!db.is_frozen()).then(|| project_linker().interfaces());
        if let Some(interfaces) = &mut interfaces {
            interfaces.update(db, &[]);
        }
        let generation = self.history.generation + 1;
        self.history =
            History { edits_seen: log.len(), interfaces, generation, ..History::default() };
        self.graph.insert(Arc::new(CallGraph::new())).clone()
    }
}

impl History {
    /// False if the graph must start again. It may be cancelled at any point and called again.
    fn take_in(&mut self, db: &dyn Db, graph: &CallGraph, log: &EditLog) -> bool {
        let file_of = |change: &Change| match *change {
            Change::File(file) => Some(file),
            Change::Project => None,
        };
        let edited: Option<Vec<File>> =
            log.since(self.edits_seen).and_then(|it| it.iter().map(file_of).collect());
        let is_mostly_garbage = self.is_mostly_garbage(graph);
        let (Some(mut edited), Some(interfaces), false) =
            (edited, &mut self.interfaces, is_mostly_garbage)
        else {
            return false;
        };
        edited.retain(|file| linker(file.language(db)).is_some());
        let reach = tracing::debug_span!("reach").in_scope(|| interfaces.update(db, &edited));
        self.reach.extend(reach);
        // Hazards rest on more of an item than a unit holds, such as the length of an array in it.
        if !self.reach.names.is_empty() || !self.reach.crates.is_empty() || self.reach.is_unbounded
        {
            graph.hazards.forget_all();
        }
        self.index.extend(db, graph);
        self.relink(db, graph, &self.index.within(db, graph, &edited, &self.reach));
        let reach = std::mem::take(&mut self.reach);
        self.affected.files.extend(reach.files);
        self.affected.edited.extend(edited);
        self.edits_seen = log.len();
        true
    }

    /// Nodes are never removed, so once edits have added many, a fresh graph is much smaller.
    fn is_mostly_garbage(&mut self, graph: &CallGraph) -> bool {
        const ALWAYS_KEPT: usize = 5_000;
        let size = graph.instances.len();
        let original = *self.original_size.get_or_insert(size);
        size > ALWAYS_KEPT + original + original / 4
    }

    fn relink(&mut self, db: &dyn Db, graph: &CallGraph, nodes: &[NodeId]) {
        // Starting a thread costs more than a few small units do.
        const BATCH: usize = 256;
        let _span = tracing::debug_span!("relink", units = nodes.len()).entered();
        let changed_in = |db: &dyn Db, batch: &&[NodeId]| {
            let linked =
                batch.iter().filter_map(|&node| Some((node, graph.instances.linked(node)?)));
            let relinked = linked.map(|(node, old)| (node, old, graph.instances.unit(db, node)));
            relinked.filter(|(_, old, new)| old.unit != *new).collect::<Vec<_>>()
        };
        let changed = parallel_map(db, &nodes.chunks(BATCH).collect::<Vec<_>>(), changed_in);
        let mut solution = graph.solution.write();
        let known_suspects = self.suspects.len();
        for (node, old, unit) in changed.into_iter().flatten() {
            let new = graph.instances.relink(node, &old, unit);
            self.affected.functions.push(graph[node].owner);
            if new.pointer_version != old.pointer_version {
                for suspect in solution.summaries.suspect(node) {
                    self.suspects.extend(solution.effects.suspect(suspect));
                }
            }
            if new.version != old.version {
                self.suspects.extend(solution.effects.suspect(node));
            }
        }
        // An edit of a body may change its proofs and leave its unit as it was.
        graph.hazards.forget(nodes);
        graph.hazards.forget(&self.suspects[known_suspects..]);
    }

    /// Solves all that the edits have made suspect, and notes what came of them.
    fn close_generation(&mut self, db: &dyn Db, graph: &CallGraph) {
        let _span = tracing::debug_span!("solve", suspects = self.suspects.len()).entered();
        self.index.extend(db, graph);
        let linker = graph.linker();
        let is_visible = |node: NodeId| linker.is_visible(db, graph[node]);
        let mut solution = graph.solution.write();
        // What no function's verdict rests on any more is left unsolved.
        let is_root = |node: &NodeId| {
            is_visible(*node) && graph[*node] == linker.root(db, graph[*node].owner)
        };
        let roots: Vec<NodeId> = self.suspects.iter().copied().filter(is_root).collect();
        solution.solve(db, &graph.instances, &roots);
        // A verdict looks through generic and synthetic code, to the functions behind them.
        let mut waiting = solution.effects.touched.clone();
        let mut seen: FxHashSet<NodeId> = waiting.iter().copied().collect();
        let mut functions = Vec::new();
        while let Some(node) = waiting.pop() {
            functions.extend(is_visible(node).then(|| graph[node].owner));
            if !is_visible(node) || graph.is_specialised(db, node) {
                waiting
                    .extend(solution.effects.users(node).iter().filter(|&&user| seen.insert(user)));
            }
        }
        solution.effects.touched.clear();
        solution.summaries.touched.clear();
        self.suspects.clear();
        self.affected.functions.extend(functions);
        if self.affected != Affected::default() {
            self.generation += 1;
            self.recent.push_back(std::mem::take(&mut self.affected));
            if self.recent.len() > REMEMBERED_GENERATIONS {
                self.recent.pop_front();
            }
        }
    }

    fn since(&self, Generation(since): Generation) -> Option<Affected> {
        let count = usize::try_from(self.generation.checked_sub(since)?).ok()?;
        let edits = self.recent.range(self.recent.len().checked_sub(count)?..);
        Some(Affected {
            edited: edits.clone().flat_map(|edit| &edit.edited).copied().collect(),
            functions: edits.clone().flat_map(|edit| &edit.functions).copied().collect(),
            files: edits.flat_map(|edit| &edit.files).copied().collect(),
        })
    }
}

/// The verdicts that may differ from what they were at `since`, or `None` if any may, and the present
/// generation.
pub(crate) fn affected_since(db: &dyn Db, since: Generation) -> (Option<Affected>, Generation) {
    let log = db.edit_log();
    let mut cache = cache(db, db.project()).lock();
    let graph = cache.catch_up(db, log);
    cache.history.close_generation(db, &graph);
    (cache.history.since(since), Generation(cache.history.generation))
}
