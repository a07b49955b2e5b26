//! Joins each read of a local to the writes that reach it, by putting the function in SSA form.
//!
//! A merge node (a phi) stands at the iterated dominance frontier of a local's writes, as Cytron and
//! others place them. It is made only when a read needs it, so the graph stays linear in the code.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::super::graph::{Edge, Graph, Node, NodeId, Role};
use super::super::label::Label;
use crate::dataflow::Order;
use crate::ir::{BodyId, Cfg, Local};

#[derive(Clone, Copy)]
pub(super) struct Event {
    pub(super) local: Local,
    pub(super) node: NodeId,
    /// A write replaces the whole local. A write to a part is a read and then a write.
    pub(super) is_write: bool,
}

/// `events` is by block.
pub(super) fn connect(
    cfg: &Cfg,
    body: BodyId,
    order: &Order,
    events: &[Vec<Event>],
    graph: &mut Graph,
) {
    // By local, the ranks of the blocks that write it, each with its last write.
    let mut writes: FxHashMap<Local, Vec<(usize, NodeId)>> = FxHashMap::default();
    // The reads that no write in their own block answers.
    let mut waiting = Vec::new();
    for (rank, block) in order.blocks().iter().enumerate() {
        for &Event { local, node, is_write } in &events[block.index()] {
            let own = writes.entry(local).or_default();
            match (own.last_mut().filter(|last| last.0 == rank), is_write) {
                (Some(last), true) => last.1 = node,
                (None, true) => own.push((rank, node)),
                (Some(last), false) => graph.edges.push(copy(last.1, node)),
                (None, false) => waiting.push((local, rank, node)),
            }
        }
    }
    let tree = DominatorTree::new(order.predecessors(cfg));
    let mut variables = FxHashMap::default();
    for (local, rank, node) in waiting {
        if let [(_, only)] = writes[&local][..] {
            graph.edges.push(copy(only, node));
            continue;
        }
        let variable =
            variables.entry(local).or_insert_with(|| Variable::new(&tree, &writes[&local]));
        variable.read(&tree, (body, graph), rank, node);
    }
}

fn copy(from: NodeId, to: NodeId) -> Edge {
    Edge { from, to, label: Label::COPY }
}

/// Blocks go by their rank in reverse postorder.
struct DominatorTree {
    predecessors: Vec<SmallVec<[u32; 4]>>,
    /// The preorder numbers of each block's subtree. The first is its own.
    spans: Vec<std::ops::Range<usize>>,
    frontiers: Vec<SmallVec<[usize; 2]>>,
}

impl DominatorTree {
    /// By Cooper, Harvey and Kennedy's iteration.
    fn new(predecessors: Vec<SmallVec<[u32; 4]>>) -> DominatorTree {
        const NONE: usize = usize::MAX;
        let count = predecessors.len();
        let mut parents = vec![NONE; count];
        parents[0] = 0;
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for block in 1..count {
                let meet = |mut a: usize, mut b: usize| {
                    while a != b {
                        if a > b { a = parents[a] } else { b = parents[b] }
                    }
                    a
                };
                // Latest first, so that a chain of tests is climbed once and not once for each.
                let earlier = predecessors[block].iter().rev().map(|&it| it as usize);
                let nearest = earlier.filter(|&it| parents[it] != NONE).reduce(meet).unwrap_or(0);
                has_changed |= std::mem::replace(&mut parents[block], nearest) != nearest;
            }
        }
        let mut sizes = vec![1; count];
        (1..count).rev().for_each(|block| sizes[parents[block]] += sizes[block]);
        let mut spans = vec![0..count; count];
        let mut next_free = vec![1; count];
        let mut frontiers = vec![SmallVec::new(); count];
        for block in 1..count {
            let start = next_free[parents[block]];
            spans[block] = start..start + sizes[block];
            next_free[parents[block]] += sizes[block];
            next_free[block] = start + 1;
            for mut runner in predecessors[block].iter().map(|&it| it as usize) {
                while runner != parents[block] && frontiers[runner].last() != Some(&block) {
                    frontiers[runner].push(block);
                    runner = parents[runner];
                }
            }
        }
        DominatorTree { predecessors, spans, frontiers }
    }
}

/// The blocks that give one local a value, in preorder.
struct Variable(Vec<Definition>);

struct Definition {
    block: usize,
    /// The index of the nearest definition that dominates this one.
    outer: Option<usize>,
    last_write: Option<NodeId>,
    is_merge: bool,
    /// The merge node, once it has been made.
    merge: Option<NodeId>,
}

impl Variable {
    fn new(tree: &DominatorTree, writes: &[(usize, NodeId)]) -> Variable {
        let mut merges = FxHashSet::default();
        let mut blocks: Vec<usize> = writes.iter().map(|&(block, _)| block).collect();
        let mut next = 0;
        while let Some(&block) = blocks.get(next) {
            next += 1;
            blocks.extend(tree.frontiers[block].iter().filter(|&&it| merges.insert(it)));
        }
        blocks.sort_unstable_by_key(|&block| tree.spans[block].start);
        blocks.dedup();
        let mut variable = Variable(Vec::with_capacity(blocks.len()));
        for block in blocks {
            let write = writes.binary_search_by_key(&block, |&(at, _)| at).ok();
            variable.0.push(Definition {
                block,
                outer: variable.dominating(tree, block),
                last_write: write.map(|index| writes[index].1),
                is_merge: merges.contains(&block),
                merge: None,
            });
        }
        variable
    }

    /// The nearest definition in the block, or in one that dominates it.
    fn dominating(&self, tree: &DominatorTree, block: usize) -> Option<usize> {
        let number = tree.spans[block].start;
        let last = self.0.partition_point(|it| tree.spans[it.block].start <= number).checked_sub(1);
        let mut outward = std::iter::successors(last, |&index| self.0[index].outer);
        outward.find(|&index| tree.spans[self.0[index].block].contains(&number))
    }

    /// Lets the value at the start of a block flow to `reader`.
    fn read(
        &mut self,
        tree: &DominatorTree,
        (body, graph): (BodyId, &mut Graph),
        block: usize,
        reader: NodeId,
    ) {
        let nearest = self.dominating(tree, block);
        let is_here = |index: &usize| self.0[*index].block == block;
        // Each definition whose value is wanted, whether its writes count, and who wants it.
        let mut waiting = match nearest.filter(is_here) {
            Some(index) if self.0[index].is_merge => vec![(nearest, false, reader)],
            Some(index) => vec![(self.0[index].outer, true, reader)],
            None => vec![(nearest, true, reader)],
        };
        while let Some((index, after_writes, to)) = waiting.pop() {
            let Some(index) = index else { continue };
            let definition = &mut self.0[index];
            if let Some(from) = definition.last_write.filter(|_| after_writes).or(definition.merge)
            {
                graph.edges.push(copy(from, to));
                continue;
            }
            let merge = NodeId::new(graph.nodes.len());
            definition.merge = Some(merge);
            graph.nodes.push(Node { body, mark: None, role: Role::Inner });
            graph.edges.push(copy(merge, to));
            let earlier = tree.predecessors[definition.block].iter();
            waiting.extend(earlier.map(|&it| (self.dominating(tree, it as usize), true, merge)));
        }
    }
}
