//! Puts a [`Tree`] together from nodes and tokens that a parser gives in source order.

use std::ops::Range;
use std::sync::Arc;

use super::syntax::{NodeData, Span, Tree, basic, holds};
use super::{Class, Field};
use crate::base::limits;

pub(crate) struct Assembler {
    nodes: Vec<NodeData>,
    tokens: Vec<Span>,
    /// The nodes that are not closed yet, each with its level of nesting.
    open: Vec<(usize, usize)>,
}

impl Assembler {
    pub(crate) fn with_capacity(nodes: usize) -> Assembler {
        Assembler {
            nodes: Vec::with_capacity(nodes + 1),
            tokens: Vec::with_capacity(nodes / 2),
            open: Vec::new(),
        }
    }

    /// Starts a child of the open node. Gives its class, which past the limit is [`Class::TooDeep`].
    #[inline]
    pub(crate) fn open(&mut self, (kind, class): (u8, Class), field: Field) -> Class {
        let step = usize::from(class.is_level(field));
        let level = self.open.last().map_or(0, |&(_, level)| level + step);
        let (kind, class) =
            if level > limits::NESTING { basic(Class::TooDeep) } else { (kind, class) };
        let token = self.tokens.len() as u32;
        self.open.push((self.nodes.len(), level));
        self.nodes.push(NodeData { kind, class, field, holds: holds::of(class), len: 1, token });
        class
    }

    /// Gives a token to the open node, which must have no children.
    #[inline]
    pub(crate) fn token(&mut self, bytes: Range<usize>) {
        self.tokens.push(Span { start: bytes.start as u32, end: bytes.end as u32 });
    }

    /// Says that the open node holds a syntax error.
    pub(crate) fn mark_error(&mut self) {
        if let Some(&(index, _)) = self.open.last() {
            self.nodes[index].holds |= holds::ERROR;
        }
    }

    #[inline]
    pub(crate) fn close(&mut self) {
        let Some((index, _)) = self.open.pop() else { return };
        self.nodes[index].len = (self.nodes.len() - index) as u32;
        if let Some(&(parent, _)) = self.open.last() {
            self.nodes[parent].holds |= self.nodes[index].holds;
        }
    }

    pub(crate) fn finish(self, text: Arc<str>) -> Tree {
        Tree::new(self.nodes, self.tokens, text)
    }
}
