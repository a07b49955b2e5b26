//! The least fixed point of the summaries over the call graph, kept up to date from edit to edit.
//!
//! This lives beside salsa, not in it. Salsa's own fixpoint takes seconds on the cycles of a parser
//! and overflows the stack on long chains, and merely revalidating a graph that is solved costs time in
//! proportion to the workspace. Here an edit is pushed along the edges that it can affect, by a worklist.
//!
//! A cancelled query unwinds through this code, so each step asks salsa first and changes the state last.

mod edits;

use std::collections::VecDeque;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};
use thin_vec::ThinVec;

pub(crate) use edits::Affected;

use super::dispatch::{Behaviour, Node, Target, behaviour};
use super::evaluate::{Summaries, facts_of, summarise};
use super::facts::Action;
use super::summary::{Deeds, Request, Summary};
use crate::base::{Change, Db, Def, Symbol, parallel_map};
use crate::ir::BodyId;
use crate::lang::rust::calls::known;
use edits::Edits;

type Index = u32;

#[derive(Default)]
pub(super) struct Graph {
    /// By the hash of their nodes.
    indices: HashTable<Index>,
    entries: Vec<Entry>,
    /// Nodes that have been called and not yet looked at.
    unread: Vec<Index>,
    waiting: VecDeque<Index>,
    /// What recent requests do, by their hash. It is quicker to ask than salsa.
    behaviours: Vec<Option<(Asked, &'static Behaviour)>>,
    edits: Edits,
}

/// A request, with the item that it is made in, or std's root if that does not matter.
type Asked = (Def, Request);

const REMEMBERED_BEHAVIOURS: usize = 1 << 14;

struct Entry {
    node: Node,
    summary: Summary,
    /// What the summary is made from, without positions. `None` until the node is read, and for code that never changes.
    inputs: Option<Box<[u64]>>,
    uses: ThinVec<Index>,
    users: ThinVec<Index>,
    is_waiting: bool,
}

/// Says whether the solver may start threads at this moment. Inside a query it never may.
pub(super) trait Threads: Fn() -> bool {
    /// Starting a thread costs more than a few small functions do.
    fn are_worth(&self, items: usize) -> bool {
        items > 8 && self()
    }

    fn map<T: Sync, R: Send>(
        &self,
        db: &dyn Db,
        items: &[T],
        work: impl Fn(&dyn Db, &T) -> R + Sync,
    ) -> Vec<R> {
        if self.are_worth(items.len()) {
            parallel_map(db, items, work)
        } else {
            items.iter().map(|item| work(db, item)).collect()
        }
    }
}

impl<F: Fn() -> bool> Threads for F {}

impl Graph {
    pub(super) fn is_solved_for(&self, function: Def) -> bool {
        let is_idle = self.edits.is_idle() && self.unread.is_empty() && self.waiting.is_empty();
        is_idle && self.find(Node::Body(function, BodyId::FUNCTION)).is_some()
    }

    pub(super) fn note_changes(&mut self, changes: Vec<Change>) {
        self.edits.changes.extend(changes);
    }

    /// Brings the summaries of `functions`, and all that are known already, up to date.
    pub(super) fn solve(&mut self, db: &dyn Db, functions: &[Def], threads: &impl Threads) {
        self.take_in_changes(db, threads);
        for &function in functions {
            self.index(Node::Body(function, BodyId::FUNCTION));
        }
        while !self.unread.is_empty() || !self.waiting.is_empty() {
            self.read_new_nodes(db, threads);
            while let Some(&index) = self.waiting.front() {
                db.unwind_if_revision_cancelled();
                self.update(db, index);
            }
        }
        self.close_edits();
    }

    fn find(&self, node: Node) -> Option<Index> {
        self.indices
            .find(FxBuildHasher.hash_one(node), |&index| self.entries[index as usize].node == node)
            .copied()
    }

    fn index(&mut self, node: Node) -> Index {
        self.find(node).unwrap_or_else(|| {
            let (index, (summary, inputs, uses, users)) =
                (self.entries.len() as Index, Default::default());
            self.entries.push(Entry { node, summary, inputs, uses, users, is_waiting: false });
            let hash = |&index: &Index| FxBuildHasher.hash_one(self.entries[index as usize].node);
            self.indices.insert_unique(hash(&index), index, hash);
            self.unread.push(index);
            index
        })
    }

    fn enqueue(&mut self, index: Index) {
        if !std::mem::replace(&mut self.entries[index as usize].is_waiting, true) {
            self.waiting.push_back(index);
        }
    }

    /// Reads the new nodes and all that they plainly call, and queues callees before their callers.
    fn read_new_nodes(&mut self, db: &dyn Db, threads: &impl Threads) {
        // Few enough that threads which have become free can join in soon.
        const BATCH: usize = 512;
        let mut callees: FxHashMap<Index, Vec<Index>> = FxHashMap::default();
        let mut done = 0;
        while done < self.unread.len() {
            let batch: Vec<Index> = self.unread[done..].iter().take(BATCH).copied().collect();
            let found = threads.map(db, &batch, |db, &index| {
                guarded(|| plain_callees(db, self.entries[index as usize].node)).unwrap_or_default()
            });
            for (&index, found) in batch.iter().zip(found) {
                callees.insert(index, found.into_iter().map(|callee| self.index(callee)).collect());
                self.watch(db, index);
            }
            done += batch.len();
        }
        for root in std::mem::take(&mut self.unread) {
            let mut path: Vec<(Index, Vec<Index>)> =
                callees.remove(&root).map(|own| (root, own)).into_iter().collect();
            while let Some((index, rest)) = path.last_mut() {
                match rest.pop() {
                    Some(callee) => path.extend(callees.remove(&callee).map(|own| (callee, own))),
                    None => {
                        self.enqueue(*index);
                        path.pop();
                    }
                }
            }
        }
    }

    /// Evaluates the node at the front of the queue.
    fn update(&mut self, db: &dyn Db, index: Index) {
        let (found, uses) = self.evaluate(db, index);
        self.waiting.pop_front();
        self.entries[index as usize].is_waiting = false;
        self.link(index, uses);
        let mut joined = self.entries[index as usize].summary.clone();
        joined.join(&found);
        joined.pending.shrink_to_fit();
        if joined != self.entries[index as usize].summary {
            self.replace(index, joined);
            for position in 0..self.entries[index as usize].users.len() {
                self.enqueue(self.entries[index as usize].users[position]);
            }
        }
    }

    fn evaluate(&mut self, db: &dyn Db, index: Index) -> (Summary, Vec<Index>) {
        let node = self.entries[index as usize].node;
        let mut reader = Reader { graph: self, uses: Vec::new() };
        let found = guarded(|| {
            facts_of(db, node).map(|own| summarise(db, node, own, &mut reader)).unwrap_or_default()
        });
        let failed = || Summary {
            own: Deeds::of_unknown(Symbol::new("code whose analysis failed")),
            ..Summary::default()
        };
        (found.unwrap_or_else(failed), reader.uses)
    }

    fn link(&mut self, index: Index, mut uses: Vec<Index>) {
        uses.sort_unstable();
        uses.dedup();
        let old = std::mem::take(&mut self.entries[index as usize].uses);
        for &callee in old.iter().filter(|callee| uses.binary_search(callee).is_err()) {
            self.entries[callee as usize].users.retain(|&user| user != index);
        }
        for &callee in uses.iter().filter(|callee| old.binary_search(callee).is_err()) {
            self.entries[callee as usize].users.push(index);
        }
        self.entries[index as usize].uses = uses.as_slice().into();
    }

    fn replace(&mut self, index: Index, summary: Summary) {
        let old = std::mem::replace(&mut self.entries[index as usize].summary, summary);
        // Until the first edit there is nobody to tell.
        if !self.edits.previous.is_empty() {
            self.edits.previous.entry(index).or_insert(old);
        }
    }
}

/// Reads summaries for a node that is being evaluated, and notes which.
struct Reader<'a> {
    graph: &'a mut Graph,
    uses: Vec<Index>,
}

impl Summaries for Reader<'_> {
    fn summary(&mut self, node: Node) -> Option<&Summary> {
        let index = self.graph.index(node);
        self.uses.push(index);
        Some(&self.graph.entries[index as usize].summary)
    }

    fn behaviour(&mut self, db: &dyn Db, owner: Def, request: Request) -> &'static Behaviour {
        let (asked, slot) = behaviour_slot(db, owner, request);
        self.graph.behaviours.resize(REMEMBERED_BEHAVIOURS, None);
        match self.graph.behaviours[slot] {
            Some((known, found)) if known == asked => found,
            _ => {
                let found = behaviour(db, owner, request);
                self.graph.behaviours[slot] = Some((asked, found));
                self.graph.edits.answers.extend((!db.is_frozen()).then_some((asked, found)));
                found
            }
        }
    }
}

impl Summaries for &Graph {
    fn summary(&mut self, node: Node) -> Option<&Summary> {
        Some(&self.entries[self.find(node)? as usize].summary)
    }

    fn behaviour(&mut self, db: &dyn Db, owner: Def, request: Request) -> &'static Behaviour {
        let (asked, slot) = behaviour_slot(db, owner, request);
        match self.behaviours.get(slot) {
            Some(&Some((known, found))) if known == asked => found,
            _ => behaviour(db, owner, request),
        }
    }
}

fn behaviour_slot(db: &dyn Db, owner: Def, request: Request) -> (Asked, usize) {
    let asked = (if request.is_generic() { owner } else { known(db).root }, request);
    (asked, FxBuildHasher.hash_one(asked) as usize % REMEMBERED_BEHAVIOURS)
}

/// The nodes that a node calls whatever its callees turn out to do.
fn plain_callees(db: &dyn Db, node: Node) -> Vec<Node> {
    let mut found = Vec::new();
    for site in facts_of(db, node).iter().flat_map(|own| &own.sites) {
        match site.action {
            Action::Run(function, _) => found.push(Node::Body(function, BodyId::FUNCTION)),
            Action::Request(request) => {
                found.extend(behaviour(db, node.owner(), request).onward.iter().filter_map(
                    |onward| match onward.target {
                        Target::Node(callee) => Some(callee),
                        Target::Closure(function, body) => Some(Node::Body(function, body)),
                        _ => None,
                    },
                ))
            }
            Action::Own(_) => {}
        }
    }
    found
}

/// A fault in the analysis of one function must not stop that of the others. Cancellation passes through.
pub(super) fn guarded<R>(work: impl FnOnce() -> R) -> Option<R> {
    match std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)) {
        Ok(result) => Some(result),
        Err(payload)
            if matches!(
                payload.downcast_ref(),
                Some(salsa::Cancelled::Local | salsa::Cancelled::PendingWrite)
            ) =>
        {
            std::panic::resume_unwind(payload)
        }
        Err(_) => None,
    }
}
