//! The comments that speak to purelens, or seem to, and the Rust items that they stand above.
//!
//! A contract that is overlooked lets a build pass in silence, so this search is generous: it takes
//! any comment whose text starts with something like the *marker*, `purelens:`. Whether the rest
//! makes it a directive, a mistake or prose is for the reader of the result to decide.

use std::cell::LazyCell;
use std::ops::Range;

use super::{rust, tree};
use crate::base::{Db, Def, File, Language, Symbol};

const NAME: &str = "purelens";

/// How many slips of the keyboard still leave the name recognisable.
const TYPOS: usize = 2;

/// One line of a comment that starts with the marker, or nearly so.
#[derive(Debug)]
pub(crate) struct MarkedComment<'db> {
    /// The marker as it is written, if it is misspelt or lacks its colon.
    pub(crate) near_miss: Option<&'db str>,
    /// What follows the marker on its line.
    pub(crate) text: &'db str,
    pub(crate) line: u32,
    /// The line of code that it is about: its own, or the next if it stands alone.
    pub(crate) code_line: u32,
    /// Documentation may well start with the product's name without meaning anything by it.
    pub(crate) is_doc: bool,
    pub(crate) subject: Subject,
}

/// What a comment is about.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Subject {
    /// A Rust function, or an `impl`, trait or module that may hold one. A macro may make several
    /// from one text.
    Items(Vec<Def>),
    Unloaded(Unloaded),
    Nothing,
}

/// Why an item that is written in a file is not part of the analysed program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Unloaded {
    /// No crate has the file as a module.
    File,
    /// This attribute turns it off.
    Cfg(String),
    /// It is an argument of this macro, which does not give it back as an item.
    Macro(Symbol),
}

/// In source order.
pub(crate) fn marked_comments(db: &dyn Db, file: File) -> Vec<MarkedComment<'_>> {
    let language = file.language(db);
    // Most files have no marker, and their text need not be kept.
    let has_marker = |line| find_marker(line, language).is_some();
    if !file.contents_once(db).text().lines().any(has_marker) {
        return Vec::new();
    }
    let text = file.contents(db).text();
    let rust_comments = LazyCell::new(|| rust::comment_ranges(text));
    let mut found = Vec::new();
    let mut next_line = 0;
    for (line, number) in text.split_inclusive('\n').zip(1..) {
        let line_start = next_line;
        next_line += line.len();
        let Some(marker) = find_marker(line, language) else { continue };
        let offset = line_start + marker.name.start;
        let stands_alone = line[..marker.opener].trim().is_empty();
        let (is_doc, subject) = if language == Language::Rust {
            let next = rust_comments.partition_point(|range| range.end <= offset);
            let Some(comment) = rust_comments.get(next).filter(|range| range.contains(&offset))
            else {
                continue;
            };
            rust_subject(db, file, comment.start, stands_alone)
        } else if tree::is_between_tokens(db, file, offset as u32) {
            let opener = &line[marker.opener..];
            (opener.starts_with(['*']) || is_doc_opener(opener), Subject::Nothing)
        } else {
            continue;
        };
        let after = &line[marker.name.end..];
        let after = after.split("*/").next().unwrap_or(after).trim();
        let is_exact = line[marker.name.clone()].eq_ignore_ascii_case(NAME)
            && after.starts_with(':')
            && !after.starts_with("::");
        let comments_below = text[next_line..].lines().take_while(|it| is_comment(it, language));
        found.push(MarkedComment {
            near_miss: (!is_exact).then(|| &line[marker.name]),
            text: after.trim_start_matches([':', '=', '-', ';', '(', ' ', '\t']).trim_start(),
            line: number,
            code_line: if stands_alone {
                number + 1 + comments_below.count() as u32
            } else {
                number
            },
            is_doc,
            subject,
        });
    }
    found
}

/// Whether the Rust comment that starts at a byte is documentation, and what it is about.
fn rust_subject(db: &dyn Db, file: File, start: usize, stands_alone: bool) -> (bool, Subject) {
    let comment = &file.contents(db).text()[start..];
    let subject = if comment.starts_with("//!") || comment.starts_with("/*!") {
        rust::item_around(db, file, start as u32)
    } else if stands_alone {
        rust::item_below(db, file, start as u32)
    } else {
        Subject::Nothing
    };
    (is_doc_opener(comment), subject)
}

fn is_doc_opener(comment: &str) -> bool {
    let is_doc = ["///", "//!", "/**", "/*!"].iter().any(|opener| comment.starts_with(opener));
    is_doc && !comment.starts_with("////")
}

fn is_comment(line: &str, language: Language) -> bool {
    line.trim_start().starts_with(if language == Language::Python { "#" } else { "//" })
}

/// Offsets in a line.
struct Marker {
    /// Where the punctuation that opens the comment starts.
    opener: usize,
    name: Range<usize>,
}

/// The first word like the name that starts a comment, or a line inside a block comment.
fn find_marker(line: &str, language: Language) -> Option<Marker> {
    let punctuation: &[char] =
        if language == Language::Python { &['#', '!'] } else { &['/', '*', '!'] };
    let is_padding = |letter: char| letter.is_whitespace() || matches!(letter, '@' | '[');
    let initials = line.bytes().enumerate().filter(|(_, byte)| byte.eq_ignore_ascii_case(&b'p'));
    initials.map(|(start, _)| start).find_map(|start| {
        let before = line[..start].trim_end_matches(is_padding);
        let code = before.trim_end_matches(punctuation);
        let opens_comment = code.len() < before.len() || code.is_empty();
        if !opens_comment {
            return None;
        }
        let length = name_length(&line[start..])?;
        // Prose that quotes a directive is none. After code, one may follow another tool's comment.
        let is_quoted = is_comment(code, language) || code.trim_start().starts_with(['*', '/']);
        (!is_quoted).then_some(Marker { opener: code.len(), name: start..start + length })
    })
}

/// The length of the name at the start of `text`, however it is misspelt: `Purelense`, `pure-lens`.
fn name_length(text: &str) -> Option<usize> {
    let word = text.bytes().take_while(u8::is_ascii_alphabetic).count();
    let is_split = word == "pure".len()
        && text.get(word + 1..NAME.len() + 1).is_some_and(|end| end.eq_ignore_ascii_case("lens"));
    let length = if is_split { NAME.len() + 1 } else { word };
    let is_similar = length.abs_diff(NAME.len()) <= TYPOS
        && strsim::osa_distance(&text[..length].to_ascii_lowercase(), NAME) <= TYPOS;
    is_similar.then_some(length)
}
