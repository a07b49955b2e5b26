//! Compiler-style snippets: a few marked tokens of one file, under a title.

use annotate_snippets::{AnnotationKind, Element, Origin, Snippet};

use super::output::escape;

/// A token to underline, with what to say about it.
pub(super) struct Mark {
    pub(super) line: u32,
    pub(super) column: u32,
    pub(super) length: u32,
    pub(super) label: String,
}

/// The lines of `text` that hold the marks, or only the place if the file has no such lines.
pub(super) fn marked<'a>(file: &'a str, text: &'a str, marks: &[Mark]) -> Element<'a> {
    let first = marks.iter().map(|mark| mark.line as usize).min().unwrap_or(1);
    let line_start = |text: &str, skipped: usize| {
        text.split_inclusive('\n').take(skipped).map(str::len).sum::<usize>()
    };
    let text = &text[line_start(text, first - 1)..];
    if text.is_empty() {
        return Origin::path(escape(file)).line(first).into();
    }
    let last = marks.iter().map(|mark| mark.line as usize).max().unwrap_or(first);
    let text = &text[..line_start(text, last + 1 - first)];
    let offset = |line: u32, column: u32| {
        let start = line_start(text, line as usize - first);
        text[start..]
            .char_indices()
            .nth(column as usize - 1)
            .map_or(text.len(), |(at, _)| start + at)
    };
    let annotations = marks.iter().map(|mark| {
        let span = offset(mark.line, mark.column)..offset(mark.line, mark.column + mark.length);
        AnnotationKind::Primary.span(span).label(escape(&mark.label).into_owned())
    });
    Snippet::source(text).line_start(first).path(escape(file)).annotations(annotations).into()
}
