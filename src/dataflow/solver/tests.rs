//! Holds the solver to plain reachability on random graphs, irreducible ones included.

use std::borrow::Cow;

use super::{Analysis, Direction, solve};
use crate::base::{Language, Pos};
use crate::dataflow::Bits;
use crate::ir::*;

/// The blocks that may have run before, or may run after.
struct Passed<const IS_FORWARD: bool, const PASSES: usize>;

impl<const IS_FORWARD: bool, const PASSES: usize> Analysis for Passed<IS_FORWARD, PASSES> {
    type State = Bits;

    const DIRECTION: Direction = if IS_FORWARD { Direction::Forward } else { Direction::Backward };
    const NARROWING_PASSES: usize = PASSES;

    fn initial(&self, _body: BodyId) -> Bits {
        Bits::default()
    }

    fn join(&self, state: &mut Bits, other: &Bits) -> bool {
        state.union(other)
    }

    fn statement(&self, state: &mut Bits, _id: StatementId, statement: &Statement) {
        state.insert(statement.pos.0 as usize);
    }
}

/// Each block holds one statement, whose position is the block's number.
fn graph(successors: &[(usize, usize)], handlers: &[Option<usize>]) -> Cfg {
    let mut builder = Builder::new(Language::Python, Ty::UNKNOWN);
    (2..successors.len()).for_each(|_| _ = builder.new_block());
    builder.terminate(Terminator::Diverge);
    for (block, &(then, otherwise)) in successors.iter().enumerate() {
        builder.set_handler(handlers.get(block).copied().flatten().map(BlockId::new));
        builder.switch_to(BlockId::new(block));
        builder.push(Pos(block as u32), StatementKind::Begin);
        builder.branch(
            Operand::literal(Literal::Unit),
            BlockId::new(then),
            BlockId::new(otherwise),
        );
    }
    builder.finish()
}

/// The blocks that one or more edges lead to.
fn beyond(cfg: &Cfg, start: BlockId) -> Bits {
    let (mut found, mut pending) = (Bits::default(), vec![start]);
    while let Some(block) = pending.pop() {
        for next in cfg[block].terminator.successors().chain(cfg[block].unwind) {
            pending.extend(Some(next).filter(|next| !found.contains(next.index())));
            found.insert(next.index());
        }
    }
    found
}

#[test]
fn agrees_with_reachability() {
    let mut random = fastrand::Rng::with_seed(7);
    for _ in 0..500 {
        let size = random.usize(2..14);
        let mut near = |block: usize| (block + random.usize(..6)).saturating_sub(2).min(size - 1);
        let successors: Vec<_> = (0..size).map(|block| (near(block), near(block))).collect();
        let handlers: Vec<_> =
            (0..size).map(|_| (random.u8(..5) == 0).then(|| random.usize(..size))).collect();
        let cfg = graph(&successors, &handlers);
        let is_reachable =
            |block: BlockId| block.0 == 0 || beyond(&cfg, BlockId(0)).contains(block.index());
        let forward = solve(&cfg, BodyId::FUNCTION, &Passed::<true, 0>);
        let backward = solve(&cfg, BodyId::FUNCTION, &Passed::<false, 0>);
        assert_eq!(solve(&cfg, BodyId::FUNCTION, &Passed::<true, 2>), forward);
        for block in cfg.block_ids() {
            let earlier = cfg
                .block_ids()
                .filter(|&from| is_reachable(from) && beyond(&cfg, from).contains(block.index()));
            let before: Bits = earlier.map(BlockId::index).collect();
            assert_eq!(forward.start(block), is_reachable(block).then_some(&before));
            assert_eq!(
                backward.end(&cfg, &Passed::<false, 0>, block),
                is_reachable(block).then(|| beyond(&cfg, block))
            );
        }
    }
}

/// An upper bound on a counter that block 3 raises while block 2 finds it below ten.
struct Counter;

impl Analysis for Counter {
    type State = u32;

    const DIRECTION: Direction = Direction::Forward;
    const NARROWING_PASSES: usize = 1;

    fn initial(&self, _body: BodyId) -> u32 {
        0
    }

    fn join(&self, bound: &mut u32, other: &u32) -> bool {
        std::mem::replace(bound, *other.max(bound)) < *other
    }

    fn widen(&self, bound: &mut u32, other: &u32, _head: BlockId, _round: usize) -> bool {
        *other > *bound && self.join(bound, &u32::MAX)
    }

    fn statement(&self, bound: &mut u32, _id: StatementId, statement: &Statement) {
        *bound = bound.saturating_add(u32::from(statement.pos == Pos(3)));
    }

    fn edge<'s>(&self, bound: &'s u32, block: BlockId, edge: Edge) -> Option<Cow<'s, u32>> {
        match (block.0, edge) {
            (2, Edge::Branch(true)) => Some(Cow::Owned(*bound.min(&9))),
            (0, Edge::Branch(false)) => None,
            _ => Some(Cow::Borrowed(bound)),
        }
    }
}

#[test]
fn narrows_a_loop_before_the_next_one_sees_it() {
    let cfg = graph(&[(2, 4), (1, 1), (3, 1), (2, 2), (1, 1)], &[]);
    let solution = solve(&cfg, BodyId::FUNCTION, &Counter);
    let bounds: Vec<_> = cfg.block_ids().map(|block| solution.start(block).copied()).collect();
    assert_eq!(bounds, [Some(0), Some(10), Some(10), Some(9), None]);
}
