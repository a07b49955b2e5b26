//! Finds, by indentation, where the brackets that half-typed code leaves open were meant to close.
//!
//! Left to itself, the parser lets one such bracket swallow the functions after it.

use super::syntax::{Span, Tree};

/// With more open brackets than this, the file is not merely being typed.
const MOST_UNCLOSED: usize = 16;

const OPENERS: [&str; 3] = ["(", "[", "{"];
const CLOSERS: [&str; 3] = [")", "]", "}"];

#[derive(Clone, Copy)]
struct Opener {
    token: usize,
    /// An index into [`OPENERS`].
    shape: usize,
    /// That of the line on which its statement starts.
    indent: usize,
}

/// Each missing bracket with the offset at which to insert it, in order.
pub(super) fn missing_closers(tree: &Tree) -> Vec<(usize, &'static str)> {
    let mut unclosed = unclosed(tree);
    if unclosed.len() > MOST_UNCLOSED {
        return Vec::new();
    }
    // Where two end at one place, the inner comes first.
    unclosed.sort_by_key(|opener| std::cmp::Reverse(opener.token));
    let end = |opener: &Opener| {
        let is_outside =
            |token: &usize| indent(tree, *token).is_some_and(|indent| indent <= opener.indent);
        let next =
            (opener.token + 1..tree.tokens.len()).find(is_outside).unwrap_or(tree.tokens.len());
        (tree.tokens[next - 1].end as usize, CLOSERS[opener.shape])
    };
    let mut closers: Vec<_> = unclosed.iter().map(end).collect();
    closers.sort_by_key(|(offset, _)| *offset);
    closers
}

fn unclosed(tree: &Tree) -> Vec<Opener> {
    let texts =
        || tree.tokens.iter().map(|&Span { start, end }| &tree.text[start as usize..end as usize]);
    // The `${` of a template is closed by a plain brace.
    let opens = |text: &str| {
        OPENERS.iter().position(|opener| *opener == text.strip_prefix('$').unwrap_or(text))
    };
    let closes = |text: &str| CLOSERS.iter().position(|closer| *closer == text);
    let mut excess = [0isize; 3];
    for text in texts() {
        opens(text).into_iter().for_each(|shape| excess[shape] += 1);
        closes(text).into_iter().for_each(|shape| excess[shape] -= 1);
    }
    let (mut open, mut unclosed) = (Vec::<Opener>::new(), Vec::new());
    let (mut statement_indent, mut previous) = (0, "");
    for (token, text) in texts().enumerate() {
        let own_indent = indent(tree, token);
        if let Some(own) = own_indent {
            let is_continued = matches!(previous, "&&" | "||" | "+" | "=" | "=>");
            statement_indent = if is_continued { statement_indent.min(own) } else { own };
        }
        if let Some(shape) = opens(text) {
            open.push(Opener { token, shape, indent: statement_indent });
        } else if let Some(shape) = closes(text) {
            let is_other =
                |top: &Opener| top.shape != shape || own_indent.is_some_and(|own| own < top.indent);
            while let Some(passed) = open.pop_if(|top| excess[top.shape] > 0 && is_other(top)) {
                excess[passed.shape] -= 1;
                unclosed.push(passed);
            }
            if let Some(matched) = open.pop_if(|top| top.shape == shape) {
                statement_indent = statement_indent.min(matched.indent);
            }
        }
        previous = text;
    }
    unclosed.extend(open);
    unclosed
}

/// The width of the white space before a token, if it is the first on its line.
fn indent(tree: &Tree, token: usize) -> Option<usize> {
    let before = &tree.text[..tree.tokens[token].start as usize];
    let trimmed = before.trim_end_matches([' ', '\t']);
    (trimmed.is_empty() || trimmed.ends_with('\n')).then(|| before.len() - trimmed.len())
}
