//! Balances the brackets of half-typed code, guided by its indentation, so that one missing `}`
//! costs one function and not the rest of the file. All later steps rely on balanced tokens.

use super::lex::Lexed;
use super::{SyntaxKind, T, Token};
use crate::base::sym;

struct Open {
    closer: SyntaxKind,
    /// Of the line that it stands on.
    indent: usize,
    token: u32,
}

pub(super) fn repair(text: &str, lexed: &mut Lexed) {
    if is_balanced(&lexed.tokens) {
        return;
    }
    let tokens = std::mem::take(&mut lexed.tokens);
    let offsets = std::mem::take(&mut lexed.offsets);
    let mut open: Vec<Open> = Vec::new();
    let mut indent = 0;
    let mut previous_offset = 0;
    for (token, offset) in tokens.into_iter().zip(offsets.into_iter().map(|offset| offset as usize))
    {
        let line_start =
            text[previous_offset..offset].rfind('\n').map(|at| previous_offset + at + 1);
        if let Some(line_start) = line_start {
            indent = offset - line_start;
            let ends = |last: &mut Open| {
                (starts_item(token) && last.indent >= indent)
                    || (token.kind == T!['}'] && last.indent > indent)
            };
            while let Some(last) = open.pop_if(ends) {
                close(lexed, &last, previous_offset);
            }
        }
        if token.closes() {
            let is_inside = |last: &mut Open| token.kind == T!['}'] && last.closer != T!['}'];
            while let Some(last) = open.pop_if(is_inside) {
                close(lexed, &last, previous_offset);
            }
            let closes_last = |last: &mut Open| last.closer == token.kind;
            if open.pop_if(closes_last).is_none() {
                let message =
                    format!("syntax error: `{}` closes nothing; remove it", token.spelling());
                lexed.errors.push((lexed.tokens.len() as u32, message));
                lexed.push(SyntaxKind::ERROR, sym::empty, offset);
                previous_offset = offset;
                continue;
            }
        } else if token.opens() {
            open.push(Open {
                closer: closer(token.kind),
                indent,
                token: lexed.tokens.len() as u32,
            });
        }
        lexed.tokens.push(Token { pos: lexed.tokens.len() as u32, ..token });
        lexed.offsets.push(offset as u32);
        previous_offset = offset;
    }
    while let Some(last) = open.pop() {
        close(lexed, &last, previous_offset);
    }
}

/// Leaves an error token inside the group, so that the function that holds it is never taken as
/// whole.
fn close(lexed: &mut Lexed, open: &Open, offset: usize) {
    lexed.errors.push((
        open.token,
        format!("syntax error: a bracket is not closed; add `{}`", open.closer.text()),
    ));
    lexed.push(SyntaxKind::ERROR, sym::empty, offset);
    lexed.push(open.closer, sym::empty, offset);
}

pub(super) fn is_balanced(tokens: &[Token]) -> bool {
    let mut expected = Vec::new();
    for token in tokens {
        if token.opens() {
            expected.push(closer(token.kind));
        } else if token.closes() && expected.pop() != Some(token.kind) {
            return false;
        }
    }
    expected.is_empty()
}

fn closer(opener: SyntaxKind) -> SyntaxKind {
    match opener {
        T!['('] => T![')'],
        T!['['] => T![']'],
        _ => T!['}'],
    }
}

fn starts_item(token: Token) -> bool {
    matches!(
        token.kind,
        T![pub]
            | T![fn]
            | T![impl]
            | T![struct]
            | T![enum]
            | T![trait]
            | T![mod]
            | T![use]
            | T![static]
            | T![const]
            | T![#]
    )
}
