//! Where calls of some macros are written. A graph no longer shows that, as it holds their expansions.

use std::ops::Range;

use ra_ap_parser::{Edition, LexedStr};

use super::syntax::{SyntaxKind, T};
use crate::base::Location;

/// A line and a column, which order as the text does.
pub(crate) type Point = (u32, u32);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct MacroCall {
    /// The last segment of its path.
    pub(crate) name: &'static str,
    pub(crate) location: Location,
    /// From its opening bracket to its closing one.
    pub(crate) arguments: Range<Point>,
}

/// The calls in `text` of macros that are written with one of these names, in source order.
pub(crate) fn macro_calls(text: &str, names: &[&'static str]) -> Vec<MacroCall> {
    let before_bangs = || text.match_indices('!').map(|(at, _)| &text[..at]);
    if !before_bangs().any(|before| names.iter().any(|name| before.ends_with(name))) {
        return Vec::new();
    }
    let tokens = tokens(&LexedStr::new(Edition::Edition2021, text), names);
    let mut calls = Vec::new();
    // For each open bracket, the call that it belongs to.
    let mut open: Vec<Option<usize>> = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        match token.kind {
            T!['('] | T!['['] | T!['{'] => {
                let call = call_before(&tokens[..index], token.start);
                open.push(call.is_some().then_some(calls.len()));
                calls.extend(call);
            }
            T![')'] | T![']'] | T!['}'] => {
                if let Some(Some(call)) = open.pop() {
                    calls[call].arguments.end = token.start;
                }
            }
            _ => {}
        }
    }
    calls
}

struct Token {
    kind: SyntaxKind,
    start: Point,
    /// Its text, if that is one of the names looked for.
    name: Option<&'static str>,
}

fn tokens(lexed: &LexedStr<'_>, names: &[&'static str]) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut at = (1, 1);
    for index in 0..lexed.len() {
        let kind = lexed.kind(index);
        let text = lexed.text(index);
        if !kind.is_trivia() {
            tokens.push(Token {
                kind,
                start: at,
                name: names.iter().copied().find(|it| *it == text),
            });
        }
        for letter in text.chars() {
            at = if letter == '\n' { (at.0 + 1, 1) } else { (at.0, at.1 + 1) };
        }
    }
    tokens
}

fn call_before(tokens: &[Token], bracket: Point) -> Option<MacroCall> {
    let &[.., Token { name: Some(name), start: (line, column), .. }, Token { kind: T![!], .. }] =
        tokens
    else {
        return None;
    };
    let location = Location { line, column, length: name.len() as u32 };
    Some(MacroCall { name, location, arguments: bracket..bracket })
}
