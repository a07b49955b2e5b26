//! Valid Swift that the grammar refuses.

use crate::lang::tree::repair::{Repair, end_statements_before, is_word, sites};

pub(super) const ALL: &[Repair] = &[
    empty_tuples,
    messages,
    modifiers,
    loop_sources,
    spaced_semicolons,
    masking_shifts,
    conditional_members,
];

/// A line that starts with a bracket starts a statement, and the grammar reads it as a call of the
/// line before. That gives no error, so this is applied to every file.
pub(super) fn lines_that_start_with_brackets(text: &str, copy: &mut [u8]) {
    end_statements_before(text, copy, |line| line.starts_with(['(', '[']));
}

/// `for try await line in try file.lines {`, whose block reads as a closure.
fn loop_sources(text: &str, copy: &mut [u8]) {
    for source in ["in try await", "in try", "in await"] {
        for site in sites(text, source).filter(|site| site.after.starts_with(is_word)) {
            site.overwrite(copy, &format!("{:1$}", "in", source.len()));
        }
    }
}

/// `first() ; second()`
fn spaced_semicolons(text: &str, copy: &mut [u8]) {
    for site in sites(text, ";").filter(|site| !site.starts_line) {
        copy.swap(site.before.len(), site.at);
    }
}

/// `.success(())`, read as an empty array.
fn empty_tuples(text: &str, copy: &mut [u8]) {
    for site in sites(text, "()").filter(|site| site.before.ends_with(['(', ':', ',', '='])) {
        if site.after.starts_with([')', ',']) {
            site.overwrite(copy, "[]");
        }
    }
    for site in sites(text, "()").filter(|site| site.before.ends_with("return")) {
        site.overwrite(copy, "[]");
    }
}

/// `#error("..")`, `#warning("..")` and `@_specialize(where ..)`, read as comments.
fn messages(text: &str, copy: &mut [u8]) {
    for site in ["#error", "#warning", "@_specialize"].into_iter().flat_map(|it| sites(text, it)) {
        let rest_of_line = site.after.lines().next().unwrap_or_default();
        if site.starts_line && rest_of_line.trim_end().ends_with(')') {
            site.overwrite(copy, "//");
        }
    }
}

/// `func &<<(..)`, whose last `<` reads as the start of type parameters.
fn masking_shifts(text: &str, copy: &mut [u8]) {
    sites(text, "func &<<").for_each(|site| site.overwrite(copy, "func &>>"));
}

/// Words that say nothing about the flow of values.
fn modifiers(text: &str, copy: &mut [u8]) {
    for word in ["nonisolated(unsafe)", "nonisolated(nonsending)", "sending", "isolated", "unsafe"]
    {
        let is_modifier =
            |after: &str| after.starts_with(is_word) || after.starts_with(['(', '@', '[']);
        for site in sites(text, word).filter(|site| is_modifier(site.after)) {
            if text[site.at + word.len()..].starts_with(' ') {
                site.overwrite(copy, &" ".repeat(word.len()));
            }
        }
    }
    for site in sites(text, "async let") {
        site.overwrite(copy, "     ");
    }
}

/// An `#if` where no statement may stand. With its directives as comments, all its arms are read in a row.
fn conditional_members(text: &str, copy: &mut [u8]) {
    for word in ["#if", "#elseif", "#else", "#endif"] {
        sites(text, word)
            .filter(|site| site.starts_line)
            .for_each(|site| site.overwrite(copy, "//"));
    }
}
