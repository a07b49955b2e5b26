//! The one fixed-point solver. An [`Analysis`] is a lattice, a direction and transfer functions.
//!
//! It solves one body at a time. A block that nothing reaches has no state, so no analysis needs a
//! bottom element, and a "must" analysis simply intersects in its `join`.

use std::borrow::Cow;
use std::ops::Range;

use super::Order;
use crate::ir::{BlockId, BodyId, Cfg, Edge, Statement, StatementId};

/// A change climbs out of one loop a round, so deep nesting takes quadratic time. After this many rounds, the heads
/// share what they have seen, which costs only precision.
const EXACT_ROUNDS: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

pub(crate) trait Analysis {
    type State: Clone;

    const DIRECTION: Direction;

    /// Forward only: how often each outermost loop is recomputed without widening once it has settled.
    const NARROWING_PASSES: usize = 0;

    /// Forward, the state on entry. Backward, the state where nothing follows, which successors are joined into.
    fn initial(&self, body: BodyId) -> Self::State;

    /// Merges `other` into `state`, and tells whether that changed it.
    fn join(&self, state: &mut Self::State, other: &Self::State) -> bool;

    fn statement(&self, state: &mut Self::State, id: StatementId, statement: &Statement);

    /// What the block's terminator does on every edge.
    fn terminator(&self, _state: &mut Self::State, _block: BlockId) {}

    /// Forward only: the state along one edge out of `block`, or `None` if it cannot be taken.
    /// [`Edge::Unwind`] is asked before and after each statement.
    fn edge<'s>(
        &self,
        state: &'s Self::State,
        _block: BlockId,
        _edge: Edge,
    ) -> Option<Cow<'s, Self::State>> {
        Some(Cow::Borrowed(state))
    }

    /// With narrowing passes only: stands in for `join` on an edge that closes a loop, and must settle after finitely
    /// many changes. `round` counts the passes over the outermost loop, from 0.
    fn widen(
        &self,
        state: &mut Self::State,
        other: &Self::State,
        _head: BlockId,
        _round: usize,
    ) -> bool {
        self.join(state, other)
    }
}

/// The fixed point for one body.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Solution<S> {
    body: BodyId,
    order: Order,
    /// By rank, the state before the block's first statement, in either direction.
    starts: Vec<Option<S>>,
}

pub(crate) fn solve<A: Analysis>(cfg: &Cfg, body: BodyId, analysis: &A) -> Solution<A::State> {
    let order = Order::new(cfg, body);
    let mut solution = Solution { body, starts: vec![None; order.blocks().len()], order };
    match A::DIRECTION {
        Direction::Forward => solution.solve_forward(cfg, analysis),
        Direction::Backward => solution.solve_backward(cfg, analysis),
    }
    solution
}

impl<S: Clone> Solution<S> {
    pub(crate) fn order(&self) -> &Order {
        &self.order
    }

    /// The state before the block's first statement, or `None` if the block is unreachable.
    pub(crate) fn start(&self, block: BlockId) -> Option<&S> {
        self.starts[self.order.rank(block)?].as_ref()
    }

    /// The state after the block's terminator, before any edge refines it.
    pub(crate) fn end<A: Analysis<State = S>>(
        &self,
        cfg: &Cfg,
        analysis: &A,
        block: BlockId,
    ) -> Option<S> {
        match A::DIRECTION {
            Direction::Forward => {
                let mut state = self.replay(cfg, analysis, block, |_, _, _| {})?;
                analysis.terminator(&mut state, block);
                Some(state)
            }
            Direction::Backward => {
                self.order.rank(block).map(|rank| self.join_successors(cfg, analysis, rank))
            }
        }
    }

    /// Walks a block in the analysis's direction, and shows each statement the state that it is about to
    /// transform: the one before it going forward, the one after it going backward. Gives the state past
    /// them all, which going forward is the one that the terminator sees, or `None` for an unreachable block.
    pub(crate) fn replay<A: Analysis<State = S>>(
        &self,
        cfg: &Cfg,
        analysis: &A,
        block: BlockId,
        mut visit: impl FnMut(&S, StatementId, &Statement),
    ) -> Option<S> {
        if A::DIRECTION == Direction::Forward {
            let mut state = self.start(block)?.clone();
            for (id, statement) in cfg.statements_of(block) {
                visit(&state, id, statement);
                analysis.statement(&mut state, id, statement);
            }
            return Some(state);
        }
        let mut state = self.join_successors(cfg, analysis, self.order.rank(block)?);
        analysis.terminator(&mut state, block);
        let handler = cfg[block].unwind.and_then(|handler| self.start(handler));
        for (id, statement) in cfg.statements_of(block).rev() {
            visit(&state, id, statement);
            analysis.statement(&mut state, id, statement);
            if let Some(handler) = handler {
                analysis.join(&mut state, handler);
            }
        }
        Some(state)
    }

    fn join_successors<A: Analysis<State = S>>(&self, cfg: &Cfg, analysis: &A, rank: usize) -> S {
        let mut state = analysis.initial(self.body);
        for next in self.order.successors(cfg, rank).filter_map(|next| self.starts[next].as_ref()) {
            analysis.join(&mut state, next);
        }
        state
    }

    fn solve_backward<A: Analysis<State = S>>(&mut self, cfg: &Cfg, analysis: &A) {
        let predecessors = self.order.predecessors(cfg);
        let mut pending = vec![true; self.starts.len()];
        for (part, _) in self.order.parts(cfg).into_iter().rev() {
            while pending[part.clone()].contains(&true) {
                for rank in part.clone().rev() {
                    if !std::mem::take(&mut pending[rank]) {
                        continue;
                    }
                    let state = self.replay(cfg, analysis, self.order.blocks()[rank], |_, _, _| {});
                    if state.is_some_and(|state| {
                        merge(analysis, &mut self.starts[rank], Cow::Owned(state))
                    }) {
                        predecessors[rank]
                            .iter()
                            .for_each(|&earlier| pending[earlier as usize] = true);
                    }
                }
            }
        }
    }

    fn solve_forward<A: Analysis<State = S>>(&mut self, cfg: &Cfg, analysis: &A) {
        self.starts[0] = Some(analysis.initial(self.body));
        for (part, is_loop) in self.order.parts(cfg) {
            if is_loop && A::NARROWING_PASSES > 0 {
                let entering = self.starts[part.clone()].to_vec();
                self.widen(cfg, analysis, part.clone(), &entering);
                self.narrow(cfg, analysis, part, &entering);
            } else {
                let Solution { order, starts, .. } = self;
                let join = |state: &mut S, other: &S| analysis.join(state, other);
                ascend(starts, part, join, |rank, state, send| {
                    run_block(cfg, analysis, order, rank, Some(state), send);
                });
            }
        }
    }

    /// Settles a loop. Only its heads keep their state from round to round: the other blocks start afresh,
    /// so that each shares most of its state with its neighbours and not with an outdated one of its own.
    fn widen<A: Analysis<State = S>>(
        &mut self,
        cfg: &Cfg,
        analysis: &A,
        part: Range<usize>,
        entering: &[Option<S>],
    ) {
        let Solution { order, starts, .. } = self;
        let mut is_head = vec![false; part.len()];
        for round in 0.. {
            let mut changed = false;
            for rank in part.clone() {
                run_block(cfg, analysis, order, rank, starts[rank].clone(), |target, state| {
                    if target <= rank {
                        is_head[target - part.start] = true;
                        changed |= match &mut starts[target] {
                            Some(known) => {
                                analysis.widen(known, &state, order.blocks()[target], round)
                            }
                            unreached => merge(analysis, unreached, state),
                        };
                    } else if target < part.end {
                        merge(analysis, &mut starts[target], state);
                    }
                });
            }
            if !changed {
                return;
            }
            if round >= EXACT_ROUNDS {
                let mut inner = None;
                for rank in part.clone().rev().filter(|rank| is_head[rank - part.start]) {
                    if let Some((known, inner)) = starts[rank].as_mut().zip(inner.as_ref()) {
                        analysis.widen(known, inner, order.blocks()[rank], round);
                    }
                    inner.clone_from(&starts[rank]);
                }
            }
            for index in (0..part.len()).filter(|&index| !is_head[index]) {
                starts[part.start + index].clone_from(&entering[index]);
            }
        }
    }

    /// Recomputes a settled loop from what enters it and what came round in the pass before. Only the
    /// last pass leaves the loop, so that the code after it never sees a widened state.
    fn narrow<A: Analysis<State = S>>(
        &mut self,
        cfg: &Cfg,
        analysis: &A,
        part: Range<usize>,
        entering: &[Option<S>],
    ) {
        let Solution { order, starts, .. } = self;
        for pass in 0..=A::NARROWING_PASSES {
            let is_last = pass == A::NARROWING_PASSES;
            let mut next = entering.to_vec();
            for rank in part.clone() {
                run_block(cfg, analysis, order, rank, starts[rank].clone(), |target, state| {
                    if target <= rank {
                        merge(analysis, &mut next[target - part.start], state);
                    } else if is_last || (target < part.end && pass > 0) {
                        merge(analysis, &mut starts[target], state);
                    }
                });
            }
            if !is_last {
                starts[part.clone()].swap_with_slice(&mut next);
            }
        }
    }
}

/// The forward fixed point for the blocks at the ranks in `part`, of any graph in reverse postorder.
/// `run` takes a block's rank and its state, and sends each state that leaves the block to the rank
/// of its target. It must be monotone, and `join` must settle after finitely many changes.
///
/// Whole sweeps, unlike always taking the earliest block, stay linear when thousands of arms jump
/// back to one head.
pub(crate) fn ascend<S: Clone>(
    starts: &mut [Option<S>],
    part: Range<usize>,
    join: impl Fn(&mut S, &S) -> bool,
    mut run: impl FnMut(usize, S, &mut dyn FnMut(usize, Cow<'_, S>)),
) {
    let mut pending: smallvec::SmallVec<[bool; 16]> = smallvec::smallvec![true; part.len()];
    while pending.contains(&true) {
        for rank in part.clone() {
            let is_pending = std::mem::take(&mut pending[rank - part.start]);
            let Some(state) = starts[rank].as_ref().filter(|_| is_pending).cloned() else {
                continue;
            };
            run(rank, state, &mut |target, state| {
                let has_changed = match &mut starts[target] {
                    Some(known) => join(known, &state),
                    unreached => unreached.replace(state.into_owned()).is_none(),
                };
                if has_changed && target < part.end {
                    pending[target - part.start] = true;
                }
            });
        }
    }
}

/// Runs one block forward, and sends each state that leaves it to the rank of its target.
fn run_block<A: Analysis>(
    cfg: &Cfg,
    analysis: &A,
    order: &Order,
    rank: usize,
    start: Option<A::State>,
    mut send: impl FnMut(usize, Cow<'_, A::State>),
) {
    let Some(mut state) = start else { return };
    let block = order.blocks()[rank];
    let mut leave = |state: &A::State, edge: Edge, target: Option<BlockId>| {
        if let Some(target) = target.and_then(|target| order.rank(target))
            && let Some(state) = analysis.edge(state, block, edge)
        {
            send(target, state);
        }
    };
    leave(&state, Edge::Unwind, cfg[block].unwind);
    for (id, statement) in cfg.statements_of(block) {
        analysis.statement(&mut state, id, statement);
        leave(&state, Edge::Unwind, cfg[block].unwind);
    }
    analysis.terminator(&mut state, block);
    cfg[block].terminator.edges().for_each(|(edge, target)| leave(&state, edge, Some(target)));
}

fn merge<A: Analysis>(
    analysis: &A,
    known: &mut Option<A::State>,
    state: Cow<'_, A::State>,
) -> bool {
    match known {
        Some(known) => analysis.join(known, &state),
        None => {
            *known = Some(state.into_owned());
            true
        }
    }
}

#[cfg(test)]
mod tests;
