//! Runs ruff's parser and flattens what it gives into a [`Tree`]. No other folder sees ruff's nodes.
//!
//! Ruff's tree leaves out keywords, punctuation and the brackets that only group. So a cursor runs
//! through the tokens beside the walk, and each token that no node claims becomes a leaf of the node
//! that is open. The result is a tree even where the ranges of half-typed code overlap.

mod expressions;
mod patterns;
mod statements;
mod tokens;

use std::sync::Arc;

use ruff_python_ast::PySourceType;
use ruff_python_ast::token::TokenKind;
use ruff_text_size::{Ranged, TextRange, TextSize};

use self::tokens::Token;
use super::kind::Kind;
use crate::base::grow_stack;
use crate::lang::tree::{Assembler, Class, Field, NodeKind, Tree};

/// Ruff drops its tree by recursion, and each byte of `---x` is a level of it.
const STACK_PER_BYTE: usize = 256;
const MOST_STACK: usize = 1 << 30;

pub(super) fn parse(text: Arc<str>) -> Tree {
    let stack = text.len().saturating_mul(STACK_PER_BYTE).min(MOST_STACK);
    stacker::maybe_grow(stack, stack + (1 << 20), || {
        let parsed = ruff_python_parser::parse_unchecked_source(&text, PySourceType::Python);
        let tokens = tokens::significant(&text, &parsed);
        let mut walk = Walk { tree: Assembler::with_capacity(2 * tokens.len()), rest: &tokens };
        walk.tree.open(Kind::Other.with_class(), Field::Other);
        parsed.suite().iter().for_each(|statement| walk.statement(statement));
        walk.leaves_before(TextSize::of(&*text));
        walk.tree.close();
        walk.tree.finish(text)
    })
}

struct Walk<'a> {
    tree: Assembler,
    /// The tokens that are not in the tree yet.
    rest: &'a [Token],
}

impl Walk<'_> {
    /// A node over `range`. One without a token is what the parser missed, and is left out.
    fn node(&mut self, kind: Kind, field: Field, range: TextRange, inside: impl FnOnce(&mut Self)) {
        self.leaves_before(range.start());
        if self.next_before(range.end()).is_none() {
            return;
        }
        if self.tree.open(kind.with_class(), field) == Class::TooDeep {
            self.take_before(range.end());
        } else {
            grow_stack(|| inside(self));
            self.leaves_before(range.end());
        }
        self.tree.close();
    }

    /// A node without children.
    fn leaf(&mut self, kind: Kind, field: Field, node: impl Ranged) {
        let range = node.range();
        self.leaves_before(range.start());
        if self.next_before(range.end()).is_some() {
            self.tree.open(kind.with_class(), field);
            self.take_before(range.end());
            self.tree.close();
        }
    }

    /// The one or two words between two operands, of which the second starts at `end`.
    fn operator(&mut self, end: TextSize) {
        self.leaves_while(end, |kind| kind == TokenKind::Rpar);
        let is_word = |token: &&Token| token.range.start() < end && token.kind != TokenKind::Lpar;
        let words = self.rest.iter().take_while(is_word).map(|token| token.range);
        if let Some(range) = words.reduce(TextRange::cover) {
            self.leaf(Kind::Token, Field::Operator, range);
        }
    }

    /// The range from the next such keyword to the end of what it stands `before`.
    fn starting_at(&mut self, keyword: TokenKind, before: TextRange) -> TextRange {
        self.leaves_while(before.start(), |kind| kind != keyword);
        self.up_to(before.end())
    }

    /// The range from the next token to `end`.
    fn up_to(&self, end: TextSize) -> TextRange {
        TextRange::new(self.next_before(end).map_or(end, |token| token.range.start()), end)
    }

    fn next_before(&self, end: TextSize) -> Option<Token> {
        self.rest.first().copied().filter(|token| token.range.start() < end)
    }

    fn leaves_before(&mut self, end: TextSize) {
        self.leaves_while(end, |_| true);
    }

    fn leaves_while(&mut self, end: TextSize, is_wanted: impl Fn(TokenKind) -> bool) {
        while let Some(token) = self.next_before(end).filter(|token| is_wanted(token.kind)) {
            let kind = match token.kind {
                TokenKind::FStringMiddle | TokenKind::TStringMiddle => Kind::StringContent,
                _ => Kind::Token,
            };
            self.tree.open(kind.with_class(), Field::Other);
            self.take_before(token.range.end());
            self.tree.close();
        }
    }

    fn take_before(&mut self, end: TextSize) {
        while let Some(token) = self.next_before(end) {
            self.tree.token(token.range.into());
            if token.is_fault {
                self.tree.mark_error();
            }
            self.rest = &self.rest[1..];
        }
    }
}

/// From the start of the first to the end of the last.
fn cover<T: Ranged>(nodes: &[T]) -> Option<TextRange> {
    Some(nodes.first()?.range().cover(nodes.last()?.range()))
}
