//! The order in which the solver visits a body's blocks.

use std::ops::Range;

use crate::ir::{BlockId, BodyId, Cfg};

/// The reachable blocks of one body in reverse postorder, with each loop's blocks side by side, so that
/// a loop settles before the code after it is looked at. Exception edges count.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Order {
    blocks: Vec<BlockId>,
    /// A body's blocks start at its entry, so the table of ranks does too.
    entry: BlockId,
    ranks: Vec<u32>,
}

const UNREACHED: u32 = u32::MAX;

impl Order {
    pub(crate) fn new(cfg: &Cfg, body: BodyId) -> Order {
        let mut order = Order { blocks: Vec::new(), entry: cfg[body].entry, ranks: Vec::new() };
        order.search(cfg);
        order.gather_loops(cfg);
        order
    }

    pub(crate) fn blocks(&self) -> &[BlockId] {
        &self.blocks
    }

    /// The block's index in [`Order::blocks`], or `None` if it is unreachable or another body's.
    pub(crate) fn rank(&self, block: BlockId) -> Option<usize> {
        let rank = *self.ranks.get(block.index().checked_sub(self.entry.index())?)?;
        (rank != UNREACHED).then_some(rank as usize)
    }

    /// Whether the edge closes a loop. Every cycle has such an edge.
    pub(crate) fn is_back_edge(&self, from: BlockId, to: BlockId) -> bool {
        self.rank(from).zip(self.rank(to)).is_some_and(|(from, to)| to <= from)
    }

    /// The ranks that `rank`'s block may jump or raise to.
    pub(crate) fn successors<'a>(
        &'a self,
        cfg: &'a Cfg,
        rank: usize,
    ) -> impl Iterator<Item = usize> + 'a {
        targets(cfg, self.blocks[rank]).filter_map(|target| self.rank(target))
    }

    /// For each rank, the ranks that may jump or raise to it.
    pub(crate) fn predecessors(&self, cfg: &Cfg) -> Vec<smallvec::SmallVec<[u32; 4]>> {
        let mut predecessors = vec![smallvec::SmallVec::new(); self.blocks.len()];
        for rank in 0..self.blocks.len() {
            self.successors(cfg, rank).for_each(|target| predecessors[target].push(rank as u32));
        }
        predecessors
    }

    /// Splits the ranks into outermost loops, marked `true`, and single blocks. No edge leads to an earlier part.
    pub(crate) fn parts(&self, cfg: &Cfg) -> Vec<(Range<usize>, bool)> {
        let mut parts: Vec<(Range<usize>, bool)> = Vec::with_capacity(self.blocks.len());
        for rank in 0..self.blocks.len() {
            let head = self.successors(cfg, rank).filter(|&target| target <= rank).min();
            let mut start = head.unwrap_or(rank);
            while let Some((inner, _)) = parts.pop_if(|(part, _)| part.end > start) {
                start = start.min(inner.start);
            }
            parts.push((start..rank + 1, head.is_some()));
        }
        parts
    }

    fn set_rank(&mut self, block: BlockId, rank: usize) {
        let slot = block.index() - self.entry.index();
        if slot >= self.ranks.len() {
            self.ranks.resize(slot + 1, UNREACHED);
        }
        self.ranks[slot] = rank as u32;
    }

    fn set_blocks(&mut self, blocks: Vec<BlockId>) {
        blocks.iter().enumerate().for_each(|(rank, &block)| self.set_rank(block, rank));
        self.blocks = blocks;
    }

    /// Plain reverse postorder. Later successors are searched first, which keeps branches in source order.
    fn search(&mut self, cfg: &Cfg) {
        let mut postorder = Vec::new();
        let mut stack = vec![(self.entry, false)];
        while let Some((block, is_finished)) = stack.pop() {
            if is_finished {
                postorder.push(block);
            } else if self.rank(block).is_none() {
                self.set_rank(block, 0);
                stack.push((block, true));
                stack.extend(targets(cfg, block).map(|target| (target, false)));
            }
        }
        postorder.reverse();
        self.set_blocks(postorder);
    }

    /// Finds the loops from the inside out, then lists each head followed by its members.
    fn gather_loops(&mut self, cfg: &Cfg) {
        let count = self.blocks.len();
        if (0..count).all(|rank| self.successors(cfg, rank).all(|target| target > rank)) {
            return;
        }
        let predecessors = self.predecessors(cfg);
        let mut outermost: Vec<usize> = (0..count).collect();
        let mut members: Vec<Vec<usize>> = vec![Vec::new(); count];
        for head in (0..count).rev() {
            let mut pending = predecessors[head].to_vec();
            while let Some(next) = pending.pop() {
                let member = find(&mut outermost, next as usize);
                if member > head {
                    outermost[member] = head;
                    members[head].push(member);
                    pending.extend(&predecessors[member]);
                }
            }
            members[head].sort_unstable();
        }
        let mut stack: Vec<usize> =
            (0..count).rev().filter(|&rank| outermost[rank] == rank).collect();
        let mut blocks = Vec::with_capacity(count);
        while let Some(rank) = stack.pop() {
            blocks.push(self.blocks[rank]);
            stack.extend(members[rank].iter().rev());
        }
        self.set_blocks(blocks);
    }
}

fn targets(cfg: &Cfg, block: BlockId) -> impl Iterator<Item = BlockId> + '_ {
    cfg[block].terminator.successors().chain(cfg[block].unwind)
}

fn find(parents: &mut [usize], mut item: usize) -> usize {
    while parents[item] != item {
        parents[item] = parents[parents[item]];
        item = parents[item];
    }
    item
}
