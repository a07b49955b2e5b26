//! The tokens of a file without its layout, and which of them each syntax error is laid to.

use ruff_python_ast::ModModule;
use ruff_python_ast::token::TokenKind;
use ruff_python_parser::Parsed;
use ruff_text_size::{Ranged, TextRange, TextSize};

#[derive(Clone, Copy)]
pub(super) struct Token {
    pub(super) kind: TokenKind,
    pub(super) range: TextRange,
    pub(super) is_fault: bool,
}

/// In order, and none empty.
pub(super) fn significant(text: &str, parsed: &Parsed<ModModule>) -> Vec<Token> {
    let mut tokens = Vec::with_capacity(parsed.tokens().len());
    let mut end = TextSize::default();
    for token in parsed.tokens() {
        let (kind, range) = (token.kind(), token.range());
        let is_layout = match kind {
            TokenKind::Newline | TokenKind::Indent | TokenKind::Dedent => true,
            TokenKind::Unknown => text[range].trim().is_empty(),
            _ => kind.is_trivia(),
        };
        if !is_layout && !range.is_empty() && range.start() >= end {
            tokens.push(Token { kind, range, is_fault: false });
            end = range.end();
        }
    }
    for error in parsed.errors() {
        blame(text, &mut tokens, error.location.start());
    }
    tokens
}

/// Marks the token at `offset`, or the one before it if the line ends there.
fn blame(text: &str, tokens: &mut [Token], offset: TextSize) {
    let next = tokens.partition_point(|token| token.range.end() <= offset);
    let is_on_line = |token: &Token| {
        let between = usize::from(offset)..usize::from(token.range.start());
        text.get(between).is_none_or(|between| !between.contains(['\n', '\r']))
    };
    let blamed =
        if tokens.get(next).is_some_and(is_on_line) { next } else { next.saturating_sub(1) };
    if let Some(token) = tokens.get_mut(blamed) {
        token.is_fault = true;
    }
}
