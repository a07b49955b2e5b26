//! Gathers the statements of a block in which `#if`, `#else` and `#endif` stand side by side with them.

use super::{Code, Form};
use crate::base::Pos;

#[derive(Default)]
pub(crate) struct Rows<'t> {
    current: Vec<Code<'t>>,
    open: Vec<Conditional<'t>>,
}

struct Conditional<'t> {
    before: Vec<Code<'t>>,
    arms: Vec<Vec<Code<'t>>>,
    has_else: bool,
}

impl<'t> Rows<'t> {
    pub(crate) fn push(&mut self, code: Code<'t>) {
        self.current.push(code);
    }

    pub(crate) fn open(&mut self) {
        let before = std::mem::take(&mut self.current);
        self.open.push(Conditional { before, arms: Vec::new(), has_else: false });
    }

    /// A directive whose `#if` lies outside the block is passed over, here and in [`Rows::close`].
    pub(crate) fn next_arm(&mut self, is_else: bool) {
        if let Some(conditional) = self.open.last_mut() {
            conditional.arms.push(std::mem::take(&mut self.current));
            conditional.has_else |= is_else;
        }
    }

    pub(crate) fn close(&mut self, pos: Pos) {
        let Some(Conditional { before, mut arms, has_else }) = self.open.pop() else { return };
        arms.push(std::mem::replace(&mut self.current, before));
        arms.extend((!has_else).then(Vec::new));
        let arms = arms.into_iter().map(|arm| Code::sequence(arm, pos));
        self.current.push(Form::Alternatives(arms.collect()).at(pos));
    }

    pub(crate) fn finish(mut self) -> Vec<Code<'t>> {
        while !self.open.is_empty() {
            self.close(self.current.last().map_or(Pos(0), |last| last.pos));
        }
        self.current
    }
}
