//! Control dependence: which branches decide whether a block runs.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Order;
use crate::ir::{BlockId, Cfg, Literal, Local, Operand, Rvalue, StatementId, StatementKind};

const NONE: usize = usize::MAX;

/// The stores of `true` and `false` that stand for a test: `a && b` and `matches!` are lowered to
/// branches, but what they give is computed from what they test.
pub(crate) struct Conditions(FxHashMap<StatementId, SmallVec<[Local; 2]>>);

impl Conditions {
    pub(crate) fn new(cfg: &Cfg) -> Conditions {
        let mut tested: FxHashMap<StatementId, SmallVec<[Local; 2]>> = FxHashMap::default();
        for block in
            cfg.blocks.iter().filter(|block| block.terminator.successors().nth(1).is_some())
        {
            for (id, statement) in
                block.terminator.successors().filter_map(|next| cfg.statements_of(next).next())
            {
                if let StatementKind::Assign {
                    value: Rvalue::Use(Operand::Const(constant)), ..
                } = statement.kind
                    && matches!(constant.literal(), Literal::Bool(_))
                {
                    block
                        .terminator
                        .for_each_place(|place, _| tested.entry(id).or_default().push(place.local));
                }
            }
        }
        Conditions(tested)
    }

    pub(crate) fn of(&self, store: StatementId) -> &[Local] {
        self.0.get(&store).map_or(&[], |tested| tested)
    }
}

/// For each block, the branches that it directly depends on. A path that panics, raises out of the body
/// or loops for ever gives no result, so a branch into it decides nothing.
///
/// `None` if the relation is quadratic, as for a chain of thousands of tests inside a loop.
pub(super) fn controlling_branches(cfg: &Cfg) -> Option<Vec<SmallVec<[BlockId; 2]>>> {
    let mut budget = 200_000 + 16 * cfg.blocks.len();
    let mut branches = vec![SmallVec::new(); cfg.blocks.len()];
    if cfg.blocks.iter().all(|block| block.terminator.successors().nth(1).is_none()) {
        return Some(branches);
    }
    for body in cfg.body_ids() {
        let order = Order::new(cfg, body);
        let Some(exit) = order.rank(cfg[body].exit) else { continue };
        let after = postdominators(cfg, &order, exit, &mut budget)?;
        for (rank, &branch) in order.blocks().iter().enumerate() {
            let targets =
                || cfg[branch].terminator.successors().filter_map(|target| order.rank(target));
            if targets().filter(|&target| after[target] != NONE).nth(1).is_none() {
                continue;
            }
            for mut decided in targets().filter(|&target| after[target] != NONE) {
                while decided != after[rank]
                    && branches[order.blocks()[decided].index()].last() != Some(&branch)
                {
                    branches[order.blocks()[decided].index()].push(branch);
                    decided = after[decided];
                    budget = budget.checked_sub(1)?;
                }
            }
        }
    }
    Some(branches)
}

/// By rank, the nearest block that every path to the exit passes, by Cooper, Harvey and Kennedy's iteration.
fn postdominators(cfg: &Cfg, order: &Order, exit: usize, budget: &mut usize) -> Option<Vec<usize>> {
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
                    *budget = budget.saturating_sub(1);
                    if numbers[a] < numbers[b] { a = after[a] } else { b = after[b] }
                }
                a
            };
            let nearest = order
                .successors(cfg, rank)
                .filter(|&next| after[next] != NONE)
                .reduce(meet)
                .unwrap_or(NONE);
            changed |= std::mem::replace(&mut after[rank], nearest) != nearest;
            *budget = budget.checked_sub(1)?;
        }
    }
    Some(after)
}
