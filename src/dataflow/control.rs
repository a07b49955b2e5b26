//! Control dependence: which branches decide whether a block runs.

use smallvec::SmallVec;

use super::Order;
use crate::ir::{BlockId, Cfg};

const NONE: usize = usize::MAX;

/// For each block, the branches that it directly depends on. A path that panics, raises out of the body
/// or loops for ever gives no result, so a branch into it decides nothing.
pub(super) fn controlling_branches(cfg: &Cfg) -> Vec<SmallVec<[BlockId; 2]>> {
    let mut branches = vec![SmallVec::new(); cfg.blocks.len()];
    if cfg.blocks.iter().all(|block| block.terminator.successors().nth(1).is_none()) {
        return branches;
    }
    for body in cfg.body_ids() {
        let order = Order::new(cfg, body);
        let Some(exit) = order.rank(cfg[body].exit) else { continue };
        let after = postdominators(cfg, &order, exit);
        for (rank, &branch) in order.blocks().iter().enumerate() {
            let targets = || cfg[branch].terminator.successors().filter_map(|target| order.rank(target));
            if targets().filter(|&target| after[target] != NONE).nth(1).is_none() {
                continue;
            }
            for mut decided in targets().filter(|&target| after[target] != NONE) {
                while decided != after[rank] && branches[order.blocks()[decided].index()].last() != Some(&branch) {
                    branches[order.blocks()[decided].index()].push(branch);
                    decided = after[decided];
                }
            }
        }
    }
    branches
}

/// By rank, the nearest block that every path to the exit passes, by Cooper, Harvey and Kennedy's iteration.
fn postdominators(cfg: &Cfg, order: &Order, exit: usize) -> Vec<usize> {
    let predecessors = order.predecessors(cfg);
    let mut numbers = vec![NONE; predecessors.len()];
    let mut postorder = Vec::new();
    let mut stack = vec![(exit, false)];
    while let Some((rank, is_finished)) = stack.pop() {
        if is_finished {
            numbers[rank] = postorder.len();
            postorder.push(rank);
        } else if numbers[rank] == NONE {
            numbers[rank] = 0;
            stack.push((rank, true));
            stack.extend(predecessors[rank].iter().map(|&earlier| (earlier as usize, false)));
        }
    }
    let mut after = vec![NONE; predecessors.len()];
    after[exit] = exit;
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &rank in postorder.iter().rev().skip(1) {
            let meet = |mut a: usize, mut b: usize| {
                while a != b {
                    if numbers[a] < numbers[b] { a = after[a] } else { b = after[b] }
                }
                a
            };
            let nearest = order.successors(cfg, rank).filter(|&next| after[next] != NONE).reduce(meet).unwrap_or(NONE);
            changed |= std::mem::replace(&mut after[rank], nearest) != nearest;
        }
    }
    after
}
