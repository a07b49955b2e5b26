//! Gets valid code past a grammar that has fallen behind its language.
//!
//! A *repair* overwrites a few bytes with as many others, in a copy of the text that only the parser
//! sees. The tree keeps the real text, so `<p class="a">` is parsed as `<p _lass="a">` and still
//! reads `class`. A repair is tried only on a file with a syntax error, and kept only if it leaves
//! fewer of them.

use std::ops::Range;

/// How far along a line, or for the end of a bracket, a repair looks. It keeps the work linear.
const NEAR: usize = 2_048;

/// Rewrites `copy`, which starts as the bytes of `text` with the earlier repairs.
pub(crate) type Repair = fn(text: &str, copy: &mut [u8]);

pub(crate) fn is_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// `words` has a space between each two.
pub(crate) fn is_among(words: &str, word: &str) -> bool {
    words.split(' ').any(|known| known == word)
}

/// The word that `text` starts with, or nothing.
pub(crate) fn first_word(text: &str) -> &str {
    &text[..text.len() - text.trim_start_matches(is_word).len()]
}

pub(crate) fn last_word(text: &str) -> &str {
    &text[text.trim_end_matches(is_word).len()..]
}

/// The offset after the bracket that closes the first one from `start` on. `<` counts as a bracket.
pub(crate) fn group_end(text: &str, start: usize) -> Option<usize> {
    let near = || text.as_bytes()[start..].iter().copied().take(NEAR);
    let opener = near().find(|byte| b"([{<".contains(byte))?;
    let closer = b")]}>"[b"([{<".iter().position(|&known| known == opener)?];
    let (mut depth, mut previous) = (0, b' ');
    let closes = |byte: u8| {
        let is_closer = byte == closer && [previous, byte] != *b"->";
        previous = byte;
        depth += i32::from(byte == opener) - i32::from(is_closer);
        is_closer && depth == 0
    };
    Some(start + 1 + near().position(closes)?)
}

/// Writes spaces over all but the line breaks.
pub(crate) fn blank(copy: &mut [u8], bytes: Range<usize>) {
    copy[bytes].iter_mut().filter(|byte| **byte != b'\n').for_each(|byte| *byte = b' ');
}

/// One place where something is written in a text.
#[derive(Clone, Copy)]
pub(crate) struct Site<'a> {
    pub(crate) at: usize,
    /// The text on either side, without the white space next to it.
    pub(crate) before: &'a str,
    pub(crate) after: &'a str,
    pub(crate) starts_line: bool,
    pub(crate) ends_line: bool,
}

/// Each `needle` in `text` that is not part of a longer word.
pub(crate) fn sites<'a>(text: &'a str, needle: &'a str) -> impl Iterator<Item = Site<'a>> {
    text.match_indices(needle).filter_map(move |(at, _)| {
        let before = &text[..at];
        let after = &text[at + needle.len()..];
        let is_part = needle.starts_with(is_word) && before.ends_with(is_word)
            || needle.ends_with(is_word) && after.starts_with(is_word);
        (!is_part).then(|| Site {
            at,
            before: before.trim_end(),
            after: after.trim_start(),
            starts_line: before
                .trim_end_matches([' ', '\t'])
                .chars()
                .next_back()
                .is_none_or(|it| it == '\n'),
            ends_line: after.trim_start_matches([' ', '\t', '\r']).starts_with('\n'),
        })
    })
}

impl<'a> Site<'a> {
    /// The end of `before`.
    pub(crate) fn near_before(self) -> &'a str {
        &self.before[self.before.ceil_char_boundary(self.before.len().saturating_sub(NEAR))..]
    }

    /// The part of `before` that is on its line.
    pub(crate) fn line_before(self) -> &'a str {
        self.near_before().rsplit('\n').next().filter(|_| !self.starts_line).unwrap_or_default()
    }

    /// The part of `after` that is on its line.
    pub(crate) fn line_after(self) -> &'a str {
        let near = &self.after[..self.after.floor_char_boundary(NEAR)];
        near.lines().next().filter(|_| !self.ends_line).unwrap_or_default()
    }

    pub(crate) fn overwrite(self, copy: &mut [u8], with: &str) {
        copy[self.at..self.at + with.len()].copy_from_slice(with.as_bytes());
    }
}

/// Writes a `;` before each line that starts a statement, where a line break ends one but the grammar
/// reads on. The text has no comments.
pub(crate) fn end_statements_before(
    text: &str,
    copy: &mut [u8],
    starts_statement: fn(&str) -> bool,
) {
    let mut start = 0;
    // Where the last line of code ends, if a statement may end there.
    let mut end = None;
    for line in text.split_inclusive('\n') {
        let code = line.trim_end();
        if let Some(end) = end.filter(|_| starts_statement(code.trim_start())) {
            copy[end] = b';';
        }
        if !code.is_empty() {
            end = Some(start + code.len()).filter(|_| may_end_statement(code.trim_start()));
        }
        start += line.len();
    }
}

fn may_end_statement(line: &str) -> bool {
    let last = line.rsplit(' ').next().unwrap_or(line);
    let continues =
        ["as", "await", "case", "else", "in", "is", "let", "return", "try", "var", "where"];
    let is_directive = line.starts_with('#');
    let is_header = line.contains("func ") && !line.contains('(')
        || ["if (", "else if (", "for (", "while ("].iter().any(|it| line.starts_with(it))
            && line.ends_with(')');
    (line.ends_with(is_word) || line.ends_with([')', ']', '}', '"']))
        && !(continues.contains(&last) || last.starts_with('@') || last.ends_with("\"\"\""))
        && !(is_directive || is_header)
}
