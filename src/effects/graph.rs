//! The least fixed point of the summaries over the call graph, kept up to date from edit to edit.
//!
//! This lives beside salsa, not in it. Salsa's own fixpoint takes seconds on the cycles of a parser
//! and overflows the stack on long chains, and merely revalidating a graph that is solved costs time in
//! proportion to the workspace. Here an edit is pushed along the edges that it can affect, by a worklist.
//!
//! A cancelled query unwinds through this code, so each step asks salsa first and changes the state last.

use std::collections::VecDeque;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use thin_vec::ThinVec;

use super::dispatch::{Behaviour, Node, Target, behaviour};
use super::evaluate::{Summaries, facts_of, summarise};
use super::facts::{Action, BodyFacts, facts};
use super::summary::{Deeds, Request, Summary};
use crate::base::{Change, Crate, Db, Def, File, Symbol};
use crate::ir::BodyId;
use crate::lang::rust::calls::{Interface, crate_files};

type Index = u32;

#[derive(Default)]
pub(super) struct Graph {
    /// By the hash of their nodes.
    indices: HashTable<Index>,
    entries: Vec<Entry>,
    /// Nodes that have been called and not yet looked at.
    unread: Vec<Index>,
    waiting: VecDeque<Index>,
    /// The editable crates that have a node, and for each of their files, its nodes and what others can see of it.
    crates: FxHashSet<Crate>,
    files: FxHashMap<File, FileState>,
    /// Edits that have not been taken in yet.
    changes: Vec<Change>,
    /// Summaries as they were before the latest edits, for those that have been touched since.
    previous: FxHashMap<Index, Summary>,
    /// Edited nodes of which others use more than the summary: closures, and functions that return an `impl Trait`.
    reshaped: FxHashSet<Index>,
    history: History,
    /// What recent requests do, by their hash. It holds while no interface changes, and is quicker to ask than salsa.
    behaviours: Vec<Option<(Asked, &'static Behaviour)>>,
}

/// A request, with the item that it is made in if that matters.
type Asked = (Option<Def>, Request);

const REMEMBERED_BEHAVIOURS: usize = 1 << 14;

struct Entry {
    node: Node,
    summary: Summary,
    /// What the summary is made from, without positions. `None` until the node is read, and for code that never changes.
    inputs: Option<Box<[u64]>>,
    uses: ThinVec<Index>,
    users: ThinVec<Index>,
    is_waiting: bool,
    is_read: bool,
}

#[derive(Default)]
struct FileState {
    /// One for each crate that has the file.
    interfaces: Vec<Interface>,
    nodes: Vec<Index>,
}

/// The functions whose verdict each recent edit may have changed.
#[derive(Default)]
struct History {
    generation: u64,
    recent: VecDeque<Vec<Def>>,
}

const REMEMBERED_EDITS: usize = 32;

impl Graph {
    pub(super) fn is_solved_for(&self, function: Def) -> bool {
        let is_idle =
            self.changes.is_empty() && self.unread.is_empty() && self.waiting.is_empty() && self.previous.is_empty();
        is_idle && self.find(Node::Body(function, BodyId::FUNCTION)).is_some()
    }

    pub(super) fn note_changes(&mut self, changes: Vec<Change>) {
        self.changes.extend(changes);
    }

    /// Brings the summaries of `functions`, and all that are known already, up to date. `prefetch` is
    /// given each batch of nodes before they are read, so that it can compute their facts in parallel.
    pub(super) fn solve(&mut self, db: &dyn Db, functions: &[Def], prefetch: &dyn Fn(&[Node])) {
        while let Some(&change) = self.changes.last() {
            self.take_in(db, change);
            self.changes.pop();
        }
        for &function in functions {
            self.index(Node::Body(function, BodyId::FUNCTION));
        }
        while !self.unread.is_empty() || !self.waiting.is_empty() {
            self.read_new_nodes(db, prefetch);
            while let Some(&index) = self.waiting.front() {
                db.unwind_if_revision_cancelled();
                self.update(db, index);
            }
        }
        self.close_edits();
    }

    /// The functions whose verdict may differ from what it was at `since`, or `None` if any may.
    pub(super) fn affected_since(&self, since: u64) -> (Option<Vec<Def>>, u64) {
        let History { generation, recent } = &self.history;
        let count = generation.checked_sub(since).map(|count| count as usize).filter(|&count| count <= recent.len());
        (count.map(|count| recent.iter().rev().take(count).flatten().copied().collect()), *generation)
    }

    fn find(&self, node: Node) -> Option<Index> {
        self.indices.find(FxBuildHasher.hash_one(node), |&index| self.entries[index as usize].node == node).copied()
    }

    fn index(&mut self, node: Node) -> Index {
        self.find(node).unwrap_or_else(|| {
            let (index, (summary, inputs, uses, users)) = (self.entries.len() as Index, Default::default());
            self.entries.push(Entry { node, summary, inputs, uses, users, is_waiting: false, is_read: false });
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
    fn read_new_nodes(&mut self, db: &dyn Db, prefetch: &dyn Fn(&[Node])) {
        let mut callees: FxHashMap<Index, Vec<Index>> = FxHashMap::default();
        let mut done = 0;
        while done < self.unread.len() {
            let batch = self.unread[done..].to_vec();
            prefetch(&batch.iter().map(|&index| self.entries[index as usize].node).collect::<Vec<_>>());
            for &index in &batch {
                let node = self.entries[index as usize].node;
                let found = guarded(|| plain_callees(db, node)).unwrap_or_default();
                callees.insert(index, found.into_iter().map(|callee| self.index(callee)).collect());
                self.watch(db, index);
            }
            done += batch.len();
        }
        for root in std::mem::take(&mut self.unread) {
            let mut path: Vec<(Index, Vec<Index>)> = callees.remove(&root).map(|own| (root, own)).into_iter().collect();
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

    /// Remembers what a node was made from, if its file can be edited.
    fn watch(&mut self, db: &dyn Db, index: Index) {
        let Entry { node, is_read, .. } = self.entries[index as usize];
        let owner = node.owner();
        if let (Some(krate), false) = (owner.krate(db), is_read)
            && owner.file(db).can_change(db)
        {
            let inputs = guarded(|| inputs_of(db, node)).unwrap_or_default();
            self.watch_crate(db, krate);
            self.files.entry(owner.file(db)).or_default().nodes.push(index);
            self.entries[index as usize].inputs = Some(inputs);
        }
        self.entries[index as usize].is_read = true;
    }

    fn watch_crate(&mut self, db: &dyn Db, krate: Crate) {
        if !self.crates.contains(&krate) {
            for (file, sources) in crate_files(db, krate) {
                let interface = Interface::of(db, sources);
                self.files.entry(*file).or_default().interfaces.push(interface);
            }
            self.crates.insert(krate);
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
        let found = guarded(|| facts_of(db, node).map(|own| summarise(db, node, own, &mut reader)).unwrap_or_default());
        let failed =
            || Summary { own: Deeds::of_unknown(Symbol::new("code whose analysis failed")), ..Summary::default() };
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
        if !self.previous.is_empty() {
            self.previous.entry(index).or_insert(old);
        }
    }

    fn take_in(&mut self, db: &dyn Db, change: Change) {
        let Change::Text(file) = change else { return self.forget_all() };
        if file.language(db) != crate::base::Language::Rust {
            return;
        }
        // A file of a crate that has no node may still declare what the others use.
        let is_current = |state: &&FileState| state.interfaces.iter().all(|interface| interface.is_current(db));
        let Some(state) = self.files.get(&file).filter(is_current) else { return self.forget_all() };
        for index in state.nodes.clone() {
            let Entry { node, inputs: ref old, .. } = self.entries[index as usize];
            let new = guarded(|| inputs_of(db, node)).unwrap_or_default();
            if old.as_ref() != Some(&new) {
                let has_only_grown = old.iter().flatten().all(|input| new.binary_search(input).is_ok());
                self.revisit(db, index, has_only_grown);
                self.entries[index as usize].inputs = Some(new);
            }
        }
    }

    /// Queues a node whose facts have changed. What it has lost may live on in a cycle that it fed, so
    /// then everything that uses it starts again from nothing.
    fn revisit(&mut self, db: &dyn Db, index: Index, has_only_grown: bool) {
        let old = self.entries[index as usize].summary.clone();
        let has_lost = !has_only_grown && old != Summary::default();
        let is_shown_otherwise = matches!(self.entries[index as usize].node, Node::Body(function, body) if body != BodyId::FUNCTION || guarded(|| !facts(db, function).hidden.is_empty()) != Some(false));
        self.previous.entry(index).or_insert(old);
        self.enqueue(index);
        if is_shown_otherwise {
            self.reshaped.insert(index);
        }
        if !has_lost && (has_only_grown || !is_shown_otherwise) {
            return;
        }
        let mut seen = FxHashSet::from_iter([index]);
        let mut order = vec![index];
        let mut next = 0;
        while let Some(&reached) = order.get(next) {
            order.extend(self.entries[reached as usize].users.iter().filter(|&&user| seen.insert(user)));
            next += 1;
        }
        for reached in order {
            self.replace(reached, Summary::default());
            self.enqueue(reached);
        }
    }

    /// A signature, an `impl` or an import has changed, and any call may now mean something else.
    fn forget_all(&mut self) {
        let generation = self.history.generation + 1;
        *self = Graph {
            history: History { generation, recent: VecDeque::new() },
            changes: vec![Change::Structure],
            ..Graph::default()
        };
    }

    fn close_edits(&mut self) {
        if self.previous.is_empty() {
            return;
        }
        let mut affected = FxHashSet::default();
        for (index, old) in std::mem::take(&mut self.previous) {
            let entry = &self.entries[index as usize];
            // A caller's verdict can change though its summary does not: a write may now land on its own variable.
            if entry.summary != old || self.reshaped.contains(&index) {
                affected
                    .extend(entry.users.iter().chain([&index]).map(|&index| self.entries[index as usize].node.owner()));
            }
        }
        self.reshaped.clear();
        self.history.generation += 1;
        self.history.recent.push_back(affected.into_iter().collect());
        if self.history.recent.len() > REMEMBERED_EDITS {
            self.history.recent.pop_front();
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
        let (asked, slot) = behaviour_slot(owner, request);
        self.graph.behaviours.resize(REMEMBERED_BEHAVIOURS, None);
        match self.graph.behaviours[slot] {
            Some((known, found)) if known == asked => found,
            _ => self.graph.behaviours[slot].insert((asked, behaviour(db, owner, request))).1,
        }
    }
}

impl Summaries for &Graph {
    fn summary(&mut self, node: Node) -> Option<&Summary> {
        Some(&self.entries[self.find(node)? as usize].summary)
    }

    fn behaviour(&mut self, db: &dyn Db, owner: Def, request: Request) -> &'static Behaviour {
        let (asked, slot) = behaviour_slot(owner, request);
        match self.behaviours.get(slot) {
            Some(&Some((known, found))) if known == asked => found,
            _ => behaviour(db, owner, request),
        }
    }
}

fn behaviour_slot(owner: Def, request: Request) -> (Asked, usize) {
    let asked = (request.is_generic().then_some(owner), request);
    (asked, FxBuildHasher.hash_one(asked) as usize % REMEMBERED_BEHAVIOURS)
}

/// The nodes that a node calls whatever its callees turn out to do.
pub(super) fn plain_callees(db: &dyn Db, node: Node) -> Vec<Node> {
    let mut found = Vec::new();
    for site in facts_of(db, node).iter().flat_map(|own| &own.sites) {
        match site.action {
            Action::Run(function, _) => found.push(Node::Body(function, BodyId::FUNCTION)),
            Action::Request(request) => found.extend(behaviour(db, node.owner(), request).onward.iter().filter_map(
                |onward| match onward.target {
                    Target::Node(callee) => Some(callee),
                    Target::Closure(function, body) => Some(Node::Body(function, body)),
                    _ => None,
                },
            )),
            Action::Own(_) => {}
        }
    }
    found
}

/// A hash of each thing that the node's summary is made from, in order.
fn inputs_of(db: &dyn Db, node: Node) -> Box<[u64]> {
    let hasher = std::hash::BuildHasherDefault::<std::hash::DefaultHasher>::default();
    let Some(own) = facts_of(db, node) else { return Box::default() };
    let BodyFacts { sites, may_panic, cells, exposed, watched, param_count, .. } = own;
    let mut inputs: Vec<u64> =
        sites.iter().map(|site| hasher.hash_one((&site.action, site.args, site.result & *watched))).collect();
    inputs.push(hasher.hash_one((cells, exposed, param_count)));
    inputs.extend(may_panic.then_some(0));
    if let Node::Body(function, body) = node {
        let all = facts(db, function);
        inputs.push(hasher.hash_one((all.hidden, own.parent, own.captures.len())));
        let made_here = all.bodies.iter().enumerate().filter(|(_, closure)| closure.parent == Some(body));
        inputs.extend(made_here.map(|(index, closure)| hasher.hash_one((index, &closure.captures))));
    }
    inputs.sort_unstable();
    inputs.dedup();
    inputs.into()
}

/// A fault in the analysis of one function must not stop that of the others. Cancellation passes through.
pub(super) fn guarded<R>(work: impl FnOnce() -> R) -> Option<R> {
    match std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)) {
        Ok(result) => Some(result),
        Err(payload)
            if matches!(payload.downcast_ref(), Some(salsa::Cancelled::Local | salsa::Cancelled::PendingWrite)) =>
        {
            std::panic::resume_unwind(payload)
        }
        Err(_) => None,
    }
}
