//! The comments that speak to purelens, and the Rust items that they stand above.

use super::{rust, tree};
use crate::base::{Db, Def, File, Language};

const MARKER: &str = "purelens:";

/// A comment that starts with `purelens:`.
#[derive(Debug)]
pub(crate) struct MarkedComment<'db> {
    /// What follows the marker on its line.
    pub(crate) text: &'db str,
    pub(crate) line: u32,
    /// Documentation may well start with the product's name without meaning anything by it.
    pub(crate) is_doc: bool,
    pub(crate) subject: Subject,
}

/// What a comment stands above.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Subject {
    /// A Rust function with a body, or an `impl`, trait or module that may hold one.
    Item(Def),
    /// Such an item, which `cfg` has turned off.
    Inactive,
    Nothing,
}

/// In source order. A file without the marker costs one search of its text.
pub(crate) fn marked_comments(db: &dyn Db, file: File) -> Vec<MarkedComment<'_>> {
    let (text, language) = (file.contents(db).text(), file.language(db));
    if !text.contains(MARKER) {
        return Vec::new();
    }
    let rust_comments =
        if language == Language::Rust { rust::comment_ranges(text) } else { Vec::new() };
    let is_in_comment = |offset: usize| match language {
        Language::Rust => {
            let next = rust_comments.partition_point(|range| range.end <= offset);
            rust_comments.get(next).is_some_and(|range| range.contains(&offset))
        }
        _ => tree::is_between_tokens(db, file, offset as u32),
    };
    let openers: &[&str] =
        if language == Language::Python { &["#"] } else { &["///", "//!", "//", "/**", "/*"] };
    let (mut found, mut next_line) = (Vec::new(), 0);
    for (line, number) in text.split_inclusive('\n').zip(1..) {
        let line_start = next_line;
        next_line += line.len();
        let Some((before, after)) = line.rsplit_once(MARKER) else { continue };
        let Some(opener) = openers.iter().find(|opener| before.trim_end().ends_with(**opener))
        else {
            continue;
        };
        let code = &before[..before.trim_end().len() - opener.len()];
        let offset = line_start + code.len();
        // Prose that quotes a directive is none. After code, one may follow another tool's comment.
        let is_quoted = openers.iter().any(|opener| code.trim_start().starts_with(opener));
        if is_quoted || !is_in_comment(offset) {
            continue;
        }
        let subject = match language {
            Language::Rust if *opener == "//!" => rust::module_around(db, file, offset as u32),
            Language::Rust if code.trim().is_empty() => rust::item_below(db, file, offset as u32),
            _ => Subject::Nothing,
        };
        found.push(MarkedComment {
            text: after.split("*/").next().unwrap_or(after).trim(),
            line: number,
            is_doc: opener.len() == 3,
            subject,
        });
    }
    found
}
