//! Gets valid code past a grammar that has fallen behind its language.
//!
//! A *repair* overwrites a few bytes with as many others, in a copy of the text that only the parser
//! sees. The tree keeps the real text, so `<p class="a">` is parsed as `<p _lass="a">` and still
//! reads `class`. A repair is tried only on a file with a syntax error, and kept only if it leaves
//! fewer of them.

/// Rewrites `copy`, which starts as the bytes of `text` with the earlier repairs.
pub(crate) type Repair = fn(text: &str, copy: &mut [u8]);

pub(crate) fn is_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// One place where something is written in a text.
#[derive(Clone, Copy)]
pub(crate) struct Site<'a> {
    pub(crate) at: usize,
    /// The text on either side, without the white space next to it.
    pub(crate) before: &'a str,
    pub(crate) after: &'a str,
    pub(crate) starts_line: bool,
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
            starts_line: before.trim_end_matches([' ', '\t']).ends_with('\n'),
        })
    })
}

impl Site<'_> {
    pub(crate) fn overwrite(self, copy: &mut [u8], with: &str) {
        copy[self.at..self.at + with.len()].copy_from_slice(with.as_bytes());
    }
}

/// Writes a `;` before each line that starts a statement, where a line break ends one but the grammar
/// reads on.
pub(crate) fn end_statements_before(
    text: &str,
    copy: &mut [u8],
    starts_statement: fn(&str) -> bool,
) {
    let mut start = 0;
    // Where the last line of code ends, if a statement may end there.
    let mut end = None;
    for line in text.split_inclusive('\n') {
        let code = line.split(" //").next().unwrap_or(line).trim_end();
        if let Some(end) = end.filter(|_| starts_statement(code.trim_start())) {
            copy[end] = b';';
        }
        if !code.is_empty() && !code.trim_start().starts_with("//") {
            end = Some(start + code.len()).filter(|_| may_end_statement(code.trim_start()));
        }
        start += line.len();
    }
}

fn may_end_statement(line: &str) -> bool {
    let last = line.rsplit(' ').next().unwrap_or(line);
    let continues =
        ["as", "await", "case", "else", "in", "is", "let", "return", "try", "var", "where"];
    let is_comment =
        line.starts_with(['*', '/', '#']) || line.contains("//") && !line.contains("://");
    let is_header = line.contains("func ") && !line.contains('(')
        || ["if (", "else if (", "for (", "while ("].iter().any(|it| line.starts_with(it))
            && line.ends_with(')');
    (line.ends_with(is_word) || line.ends_with([')', ']', '}', '"']))
        && !(continues.contains(&last) || last.starts_with('@') || last.ends_with("\"\"\""))
        && !(is_comment || is_header)
}
