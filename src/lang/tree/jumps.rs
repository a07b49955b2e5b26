//! `break`, `continue` and `return`, and the cleanup code that they pass through on their way.
//!
//! A `finally` block is lowered once. Each way into it stores a number, and a switch on that number
//! at its end goes on from there, so that nesting costs nothing extra.

use super::{Lowering, Node, Value};
use crate::base::Pos;
use crate::ir::{BlockId, Case, Constant, GapKind, Literal, Place, Store, Terminator, Ty};

/// A statement that lowering is inside, and that a jump may leave.
pub(super) enum Frame<'t> {
    Target { labels: Vec<&'t str>, needs_label: bool, after: BlockId, next_round: Option<BlockId> },
    Cleanup { entry: BlockId, selector: Place, exits: Vec<Exit> },
}

/// Where control goes once a cleanup has run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Exit {
    /// To a block outside all but the first so many frames.
    To(BlockId, usize),
    Raise,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Jump {
    Break,
    Continue,
}

/// A `try` with a `finally`, whose other parts are being lowered.
#[must_use]
pub(crate) struct Guarded {
    raised: BlockId,
    outer_handler: Option<BlockId>,
    pos: Pos,
}

/// A cleanup whose code is being lowered.
#[must_use]
pub(crate) struct RunningCleanup {
    selector: Place,
    exits: Vec<Exit>,
}

impl<'t> Lowering<'t> {
    /// Enters a loop, or without `next_round` a switch. It takes the labels that are waiting.
    pub(crate) fn enter_breakable(&mut self, after: BlockId, next_round: Option<BlockId>) {
        let labels = std::mem::take(&mut self.labels);
        self.frames.push(Frame::Target { labels, needs_label: false, after, next_round });
    }

    /// Enters a statement that only a `break` with its label leaves.
    pub(crate) fn enter_labelled(&mut self, label: &'t str, after: BlockId) {
        self.frames.push(Frame::Target {
            labels: vec![label],
            needs_label: true,
            after,
            next_round: None,
        });
    }

    pub(crate) fn leave_breakable(&mut self) {
        self.frames.pop();
    }

    /// Lowers `statement`, whose `label` may be absent.
    pub(crate) fn jump(&mut self, jump: Jump, label: Node<'t>, statement: Node<'t>) {
        if !self.try_jump(jump, label.present().map(Node::text), statement.pos()) {
            self.graph.gap(statement.pos(), GapKind::SyntaxError, "a jump without a target");
        }
    }

    /// Tells whether the jump has a target.
    pub(crate) fn try_jump(&mut self, jump: Jump, label: Option<&str>, pos: Pos) -> bool {
        let target = self.frames.iter().enumerate().rev().find_map(|(depth, frame)| {
            let Frame::Target { labels, needs_label, after, next_round } = frame else {
                return None;
            };
            let is_meant = label.map_or(!needs_label, |label| labels.contains(&label));
            let block = if jump == Jump::Break { Some(*after) } else { *next_round };
            block.filter(|_| is_meant).map(|block| Exit::To(block, depth))
        });
        target.inspect(|&exit| self.exit(exit, pos)).is_some()
    }

    /// How many loops, switches and cleanups lowering is inside.
    pub(crate) fn depth(&self) -> usize {
        self.frames.len()
    }

    /// Jumps to a block at that [`Lowering::depth`], through the cleanups on the way.
    pub(crate) fn jump_to(&mut self, block: BlockId, depth: usize, pos: Pos) {
        self.exit(Exit::To(block, depth.min(self.frames.len())), pos);
    }

    pub(crate) fn set_result(&mut self, value: Value) {
        self.store(Place::new(self.graph.body().result, value.pos), value, Store::Temporary);
    }

    pub(crate) fn return_value(&mut self, value: Value) {
        let pos = value.pos;
        self.set_result(value);
        self.exit(Exit::To(self.graph.body().exit, 0), pos);
    }

    pub(crate) fn raise(&mut self) {
        self.graph.terminate(Terminator::Diverge);
    }

    fn exit(&mut self, exit: Exit, pos: Pos) {
        let Exit::To(block, depth) = exit else { return self.raise() };
        if self.frames[depth..].iter().rev().any(|frame| matches!(frame, Frame::Cleanup { .. })) {
            self.through_cleanup(exit, pos);
        } else {
            self.graph.goto(block);
        }
    }

    fn through_cleanup(&mut self, exit: Exit, pos: Pos) {
        let is_cleanup = |frame: &&mut Frame<'t>| matches!(frame, Frame::Cleanup { .. });
        let Some(Frame::Cleanup { entry, selector, exits }) =
            self.frames.iter_mut().rfind(is_cleanup)
        else {
            return;
        };
        if !self.graph.is_open() {
            return;
        }
        let number = exits.iter().position(|&known| known == exit).unwrap_or_else(|| {
            exits.push(exit);
            exits.len() - 1
        });
        let (entry, selector) = (*entry, *selector);
        self.store(selector, Value::literal(Literal::Int(number as i128), pos), Store::Hidden);
        self.graph.goto(entry);
    }

    /// From here on, jumps pass through the code that follows [`Lowering::run_cleanup`].
    pub(crate) fn enter_cleanup(&mut self, pos: Pos) {
        let selector = self.temporary(Ty::UNKNOWN, pos);
        self.frames.push(Frame::Cleanup {
            entry: self.graph.new_block(),
            selector,
            exits: Vec::new(),
        });
    }

    /// From here on, exceptions pass through the cleanup too, up to [`super::Lower::finally`].
    pub(crate) fn begin_guarded(&mut self, pos: Pos) -> Guarded {
        let [raised] = self.blocks();
        self.enter_cleanup(pos);
        Guarded { raised, outer_handler: self.graph.set_handler(Some(raised)), pos }
    }

    /// Sends the current block to `after`, and what has been raised onwards, through the cleanup.
    pub(crate) fn end_guarded(
        &mut self,
        Guarded { raised, outer_handler, pos }: Guarded,
        after: BlockId,
    ) {
        self.through_cleanup(Exit::To(after, self.frames.len().saturating_sub(1)), pos);
        self.graph.set_handler(outer_handler);
        self.graph.switch_to(raised);
        self.through_cleanup(Exit::Raise, pos);
    }

    /// Continues in the cleanup's own code. The current block must have been ended.
    pub(crate) fn run_cleanup(&mut self) -> Option<RunningCleanup> {
        let Some(Frame::Cleanup { entry, selector, exits }) = self.frames.pop() else {
            return None;
        };
        (!exits.is_empty()).then(|| {
            self.graph.switch_to(entry);
            RunningCleanup { selector, exits }
        })
    }

    /// Goes on to wherever control was bound when it entered the cleanup.
    pub(crate) fn finish_cleanup(&mut self, RunningCleanup { selector, exits }: RunningCleanup) {
        if !self.graph.is_open() {
            return;
        }
        let mut case = |number| {
            (Case::Equals(Constant::new(Literal::Int(number as i128))), self.graph.new_block())
        };
        let cases: Box<[_]> = (0..exits.len()).map(&mut case).collect();
        self.graph.terminate(Terminator::Switch {
            subject: selector,
            cases: cases.clone(),
            otherwise: None,
        });
        for ((_, block), exit) in cases.into_iter().zip(exits) {
            self.graph.switch_to(block);
            self.exit(exit, selector.pos);
        }
    }
}
