//! Takes an edit into the call graph, and remembers whose verdicts it may have changed.
//!
//! An edit of bodies concerns the nodes of one file. Any other concerns those of its crate and of the crates that
//! depend on it, and only one that changes what a request does makes the whole graph start again.

use std::collections::VecDeque;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Asked, Entry, Graph, Index, Threads, guarded};
use crate::base::{Change, Crate, Db, Def, File, Language};
use crate::effects::dispatch::{Behaviour, Node, behaviour};
use crate::effects::evaluate::facts_of;
use crate::effects::facts::{BodyFacts, facts};
use crate::effects::summary::Summary;
use crate::ir::BodyId;
use crate::lang::rust::calls::{CrateInterface, editable_dependencies, member_crates};

/// What the summaries were made from. It stays empty for code that cannot change.
#[derive(Default)]
pub(super) struct Edits {
    /// Those that have not been taken in yet.
    pub(super) changes: Vec<Change>,
    /// The editable crates that have a node, and those that they depend on.
    crates: FxHashMap<Crate, CrateInterface>,
    nodes: FxHashMap<File, Vec<Index>>,
    /// The nodes that list a trait's implementations, which any crate may add to.
    listings: Vec<Index>,
    pub(super) answers: FxHashMap<Asked, &'static Behaviour>,
    /// Summaries as they were before the latest edits, for those that have been touched since.
    pub(super) previous: FxHashMap<Index, Summary>,
    /// Edited nodes of which others use more than the summary: closures, and functions that return an `impl Trait`.
    reshaped: FxHashSet<Index>,
    /// The files in which a name may have a new meaning since.
    reread: Vec<File>,
    generation: u64,
    recent: VecDeque<Affected>,
}

/// The verdicts that an edit may have changed, besides those in the edited file.
#[derive(Clone, Debug, Default)]
pub(crate) struct Affected {
    pub(crate) functions: Vec<Def>,
    /// Any function in these, which may also have appeared or vanished.
    pub(crate) files: Vec<File>,
}

const REMEMBERED_EDITS: usize = 32;

impl Edits {
    pub(super) fn is_idle(&self) -> bool {
        self.changes.is_empty() && self.previous.is_empty() && self.reread.is_empty()
    }
}

impl Graph {
    /// What may differ from what it was at `since`, or `None` if anything may, and the present generation.
    pub(in crate::effects) fn affected_since(&self, since: u64) -> (Option<Affected>, u64) {
        let Edits { generation, recent, .. } = &self.edits;
        let count = generation
            .checked_sub(since)
            .map(|count| count as usize)
            .filter(|&count| count <= recent.len());
        let gather = |count| {
            let edits = || recent.iter().rev().take(count);
            let functions = edits().flat_map(|edit| &edit.functions).copied().collect();
            Affected { functions, files: edits().flat_map(|edit| &edit.files).copied().collect() }
        };
        (count.map(gather), *generation)
    }

    /// Remembers what a node was made from, if that can change.
    pub(super) fn watch(&mut self, db: &dyn Db, index: Index) {
        let Entry { node, ref inputs, .. } = self.entries[index as usize];
        let (file, is_listing) = (node.owner().file(db), matches!(node, Node::Implementors(..)));
        if inputs.is_some() || db.is_frozen() || !is_listing && file.is_fixed(db) {
            return;
        }
        let inputs = inputs_of(db, node);
        if is_listing {
            self.edits.listings.push(index);
        } else {
            node.owner().krate(db).into_iter().for_each(|krate| self.watch_crate(db, krate));
            self.edits.nodes.entry(file).or_default().push(index);
        }
        self.entries[index as usize].inputs = Some(inputs);
    }

    fn watch_crate(&mut self, db: &dyn Db, krate: Crate) {
        if !self.edits.crates.contains_key(&krate) {
            editable_dependencies(db, krate)
                .for_each(|dependency| self.watch_crate(db, dependency));
            self.edits.crates.insert(krate, CrateInterface::of(db, krate));
        }
    }

    pub(super) fn take_in_changes(&mut self, db: &dyn Db, threads: &impl Threads) {
        while let Some(&change) = self.edits.changes.last() {
            if guarded(|| self.take_in(db, change, threads)) == Some(true) {
                self.edits.changes.pop();
            } else {
                let generation = self.edits.generation + 1;
                *self =
                    Graph { edits: Edits { generation, ..Edits::default() }, ..Graph::default() };
            }
        }
    }

    /// False if any call may now mean something else.
    fn take_in(&mut self, db: &dyn Db, change: Change, threads: &impl Threads) -> bool {
        let (Change::Text(file) | Change::Presence(file)) = change else { return false };
        if file.language(db) != Language::Rust {
            return true;
        }
        let crates = || self.edits.crates.iter();
        let is_known =
            change == Change::Text(file) && crates().any(|(_, known)| known.has_file(file));
        // A crate that has no node may still implement what the others use.
        if !is_known && !member_crates(db).iter().all(|krate| self.edits.crates.contains_key(krate))
        {
            return false;
        }
        let is_changed = |(krate, known): &(&Crate, &CrateInterface)| {
            !if is_known {
                known.is_current_in(db, file)
            } else {
                known.has_same_sources(db, **krate)
            }
        };
        let changed: Vec<Crate> = crates().filter(is_changed).map(|(&krate, _)| krate).collect();
        if changed.is_empty() {
            self.compare(db, self.edits.nodes.get(&file).cloned().unwrap_or_default(), threads);
            return true;
        }
        self.take_in_interfaces(db, changed, threads)
    }

    fn take_in_interfaces(
        &mut self,
        db: &dyn Db,
        mut crates: Vec<Crate>,
        threads: &impl Threads,
    ) -> bool {
        let mut next = 0;
        while let Some(&used) = crates.get(next) {
            let depends = |user: &&Crate| {
                !crates.contains(user) && editable_dependencies(db, **user).any(|it| it == used)
            };
            crates.extend(self.edits.crates.keys().filter(depends).copied().collect::<Vec<_>>());
            next += 1;
        }
        let interfaces = threads.map(db, &crates, |db, &krate| CrateInterface::of(db, krate));
        let pairs = || crates.iter().map(|krate| &self.edits.crates[krate]).zip(&interfaces);
        if !pairs().all(|(old, new)| old.has_same_impls(new)) {
            return false;
        }
        let answers: Vec<_> = self.edits.answers.iter().collect();
        let holds = |db: &dyn Db, &(&(owner, request), &old): &(&Asked, &&Behaviour)| {
            std::ptr::eq(behaviour(db, owner, request), old)
        };
        if threads.map(db, &answers, holds).contains(&false) {
            return false;
        }
        let files: FxHashSet<File> =
            pairs().flat_map(|(old, new)| old.files().chain(new.files())).collect();
        let nodes = files
            .iter()
            .filter_map(|file| self.edits.nodes.get(file))
            .chain([&self.edits.listings]);
        self.compare(db, nodes.flatten().copied().collect(), threads);
        self.edits.reread.extend(files);
        self.edits.crates.extend(crates.into_iter().zip(interfaces));
        true
    }

    /// Queues those of the nodes whose facts have changed.
    fn compare(&mut self, db: &dyn Db, indices: Vec<Index>, threads: &impl Threads) {
        let changed = threads.map(db, &indices, |db, &index| {
            let Entry { node, ref inputs, .. } = self.entries[index as usize];
            Some(inputs_of(db, node)).filter(|new| inputs.as_ref() != Some(new))
        });
        for (index, new) in
            indices.into_iter().zip(changed).filter_map(|(index, new)| Some((index, new?)))
        {
            let mut old = self.entries[index as usize].inputs.iter().flatten();
            let has_only_grown = old.all(|input| new.binary_search(input).is_ok());
            self.revisit(db, index, has_only_grown);
            self.entries[index as usize].inputs = Some(new);
        }
    }

    /// What a node has lost may live on in a cycle that it fed, so then everything that uses it starts again from nothing.
    fn revisit(&mut self, db: &dyn Db, index: Index, has_only_grown: bool) {
        let old = self.entries[index as usize].summary.clone();
        let has_lost = !has_only_grown && old != Summary::default();
        let is_shown_otherwise = match self.entries[index as usize].node {
            Node::Body(function, BodyId::FUNCTION) => {
                guarded(|| facts(db, function).hidden.is_empty()) != Some(true)
            }
            node => matches!(node, Node::Body(..)),
        };
        self.edits.previous.entry(index).or_insert(old);
        self.enqueue(index);
        if is_shown_otherwise {
            self.edits.reshaped.insert(index);
        }
        if !has_lost && (has_only_grown || !is_shown_otherwise) {
            return;
        }
        let mut seen = FxHashSet::from_iter([index]);
        let mut order = vec![index];
        let mut next = 0;
        while let Some(&reached) = order.get(next) {
            order.extend(
                self.entries[reached as usize].users.iter().filter(|&&user| seen.insert(user)),
            );
            next += 1;
        }
        for reached in order {
            self.replace(reached, Summary::default());
            self.enqueue(reached);
        }
    }

    /// Once all is solved again, notes what came of the edits.
    pub(super) fn close_edits(&mut self) {
        let (edits, entries) = (&mut self.edits, &self.entries);
        if edits.is_idle() {
            return;
        }
        let mut functions = FxHashSet::default();
        for (index, old) in std::mem::take(&mut edits.previous) {
            let entry = &entries[index as usize];
            // A caller's verdict can change though its summary does not: a write may now land on its own variable.
            if entry.summary != old || edits.reshaped.contains(&index) {
                functions.extend(
                    entry
                        .users
                        .iter()
                        .chain([&index])
                        .map(|&index| entries[index as usize].node.owner()),
                );
            }
        }
        edits.reshaped.clear();
        edits.generation += 1;
        let files = std::mem::take(&mut edits.reread);
        edits.recent.push_back(Affected { functions: functions.into_iter().collect(), files });
        if edits.recent.len() > REMEMBERED_EDITS {
            edits.recent.pop_front();
        }
    }
}

/// A hash of each thing that the node's summary is made from, in order.
fn inputs_of(db: &dyn Db, node: Node) -> Box<[u64]> {
    let hasher = BuildHasherDefault::<DefaultHasher>::default();
    let Some(own) = guarded(|| facts_of(db, node)).flatten() else { return Box::default() };
    let BodyFacts { sites, may_panic, cells, exposed, watched, param_count, .. } = own;
    let mut inputs: Vec<u64> = sites
        .iter()
        .map(|site| hasher.hash_one((&site.action, site.args, site.result & *watched)))
        .collect();
    inputs.push(hasher.hash_one((cells, exposed, param_count)));
    inputs.extend(may_panic.then_some(0));
    if let Node::Body(function, body) = node {
        let all = facts(db, function);
        inputs.push(hasher.hash_one((all.hidden, own.parent, own.captures.len())));
        let made_here =
            all.bodies.iter().enumerate().filter(|(_, closure)| closure.parent == Some(body));
        inputs
            .extend(made_here.map(|(index, closure)| hasher.hash_one((index, &closure.captures))));
    }
    inputs.sort_unstable();
    inputs.dedup();
    inputs.into()
}
