//! Tokens without trivia or offsets: the form in which code is stored, compared and expanded.

use std::sync::LazyLock;

use super::{SyntaxKind, T};
use crate::base::intern::Interner;
use crate::base::{Crate, Symbol, sym};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Token {
    /// Punctuation is one character to a token.
    pub(crate) kind: SyntaxKind,
    /// Punctuation that touches the next, as the first half of `=>` does.
    pub(crate) joint: bool,
    /// Marks the start and the end of a macro's fragment, which is one token tree to the next
    /// macro.
    pub(crate) fragment: u8,
    /// Empty for punctuation.
    pub(crate) text: Symbol,
    /// The index of the written token that it stands for. A macro's own tokens take the call's.
    pub(crate) pos: u32,
    pub(crate) hygiene: Hygiene,
}

/// The expansion that wrote a token. A name refers to a variable only if the two agree in this.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Hygiene(pub(crate) u32);

impl Hygiene {
    pub(crate) const WRITTEN: Hygiene = Hygiene(0);
}

static CRATES: LazyLock<Interner<Crate>> = LazyLock::new(Interner::new);

impl Token {
    pub(crate) fn new(kind: SyntaxKind, text: Symbol, pos: u32) -> Token {
        Token { kind, joint: false, fragment: 0, text, pos, hygiene: Hygiene::WRITTEN }
    }

    /// `$crate`. It names no variable, so its hygiene is free to say which crate.
    pub(crate) fn dollar_crate(krate: Crate, pos: u32) -> Token {
        let hygiene = Hygiene(CRATES.intern(&krate, || Box::new(krate)).get());
        Token { hygiene, ..Token::new(T![crate], sym::dollar_crate, pos) }
    }

    pub(crate) fn as_dollar_crate(self) -> Option<Crate> {
        (self.text == sym::dollar_crate).then(|| *CRATES.get(self.hygiene.0))
    }

    pub(crate) fn opens(self) -> bool {
        matches!(self.kind, T!['('] | T!['['] | T!['{'])
    }

    pub(crate) fn closes(self) -> bool {
        matches!(self.kind, T![')'] | T![']'] | T!['}'])
    }

    /// An identifier or a keyword.
    pub(crate) fn is_word(self) -> bool {
        self.text != sym::empty
            && !self.kind.is_literal()
            && self.kind != SyntaxKind::LIFETIME_IDENT
    }

    pub(crate) fn spelling(self) -> &'static str {
        if self.kind.is_punct() { self.kind.text() } else { self.text.as_str() }
    }
}

/// The index after the bracket that closes the one at `open`.
pub(crate) fn group_end(tokens: &[Token], open: usize) -> usize {
    let mut depth = 0_usize;
    for (index, token) in tokens.iter().enumerate().skip(open) {
        if token.opens() {
            depth += 1;
        } else if token.closes() {
            depth = depth.saturating_sub(1);
            if depth == 0 {
                return index + 1;
            }
        }
    }
    tokens.len()
}

/// The index after the token or bracketed group at `start`.
pub(crate) fn tree_end(tokens: &[Token], start: usize) -> usize {
    if tokens.get(start).is_some_and(|token| token.opens()) {
        group_end(tokens, start)
    } else {
        start + 1
    }
}

/// Splits at each comma outside brackets, leaving out empty parts.
pub(crate) fn split_at_commas(tokens: &[Token]) -> Vec<&[Token]> {
    let mut parts = Vec::new();
    let mut start = 0;
    let mut at = 0;
    while at < tokens.len() {
        if tokens[at].kind == T![,] {
            parts.push(&tokens[start..at]);
            start = at + 1;
        }
        at = tree_end(tokens, at);
    }
    parts.push(&tokens[start..]);
    parts.retain(|part| !part.is_empty());
    parts
}

/// Source text for tokens, spaced as a type or a path usually is.
pub(crate) fn spell(tokens: &[Token]) -> String {
    let mut text = String::new();
    let mut previous: Option<Token> = None;
    for &token in tokens {
        let spaced = previous.is_some_and(|previous| {
            matches!(previous.kind, T![,] | T![;] | T![+])
                || token.kind == T![+]
                || (previous.text != sym::empty && token.text != sym::empty)
        });
        if spaced {
            text.push(' ');
        }
        text.push_str(token.spelling());
        previous = Some(token);
    }
    text
}
