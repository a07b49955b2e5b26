//! A diff as a comment on a pull request.

use std::io::{self, Write};

use purelens::{DependencyChange, Diagnostic, Diff, FunctionChange, Purity};

use super::{
    Group, effects_of_dependency, effects_of_function, groups, levels, short_commit, summary,
    versions,
};
use crate::cli::output::{count, escape};
use crate::cli::verdict;

/// GitHub refuses a comment of more than 65,536 characters. Past this, lists are cut short.
const BUDGET: usize = 56_000;
/// How many rows one list has at most.
const ROWS: usize = 50;

pub(super) fn write(out: &mut dyn Write, diff: &Diff, denied: Option<&str>) -> io::Result<()> {
    let mut page = Page(format!("### purelens: {}\n\n", summary(diff)));
    page.0 += &format!("Compared with {}.\n\n", code(short_commit(diff)));
    if let Some(denied) = denied {
        page.0 += &format!("> **Denied:** {}\n\n", denied.replace('_', "\\_"));
    }
    if !diff.dependencies.is_empty() {
        let mut gains_first: Vec<&DependencyChange> = diff.dependencies.iter().collect();
        gains_first.sort_by_key(|change| change.gained.is_empty());
        page.0 += "**Dependencies**\n\n";
        page.list(gains_first.into_iter().map(dependency_row));
    }
    let all: Vec<Group<'_>> = groups(diff).collect();
    let shown = all.iter().take_while(|group| page.group(group)).count();
    if shown < all.len() {
        page.0 += &format!("And {} more.\n\n", count(all.len() - shown, "cause"));
    }
    let in_doubt = diff.doubt_changed.iter().map(|it| change_row(it) + &reasons(&it.verdict));
    page.fold(&format!("{} gained or lost unknown calls", diff.doubt_changed.len()), in_doubt);
    for (heading, functions) in [("added", &diff.added), ("removed", &diff.removed)] {
        let mut worst_first: Vec<&Purity> = functions.iter().collect();
        worst_first.sort_by_key(|purity| std::cmp::Reverse(purity.level));
        let with_effects = functions.iter().filter(|purity| !purity.level.is_pure()).count();
        let title = format!("{} {heading}, {with_effects} with effects", functions.len());
        page.fold(&title, worst_first.into_iter().map(function_row));
    }
    page.fold(&count(diff.diagnostics.len(), "warning"), diff.diagnostics.iter().map(warning_row));
    writeln!(out, "{}", page.0.trim_end())
}

struct Page(String);

impl Page {
    /// Tells whether there was room.
    fn group(&mut self, group: &Group<'_>) -> bool {
        if self.0.len() > BUDGET {
            return false;
        }
        self.0 += &match (group.own, group.cause) {
            (Some(own), _) => change_row(own) + &reasons(&own.verdict),
            (None, Some(cause)) => format!("Through {}", code(cause)),
            (None, None) => "Through a macro, a type, a setting or other code".into(),
        };
        self.0 += "\n\n";
        let noun = if group.cause.is_some() { "caller" } else { "function" };
        self.fold(&count(group.callers.len(), noun), group.callers.iter().map(change_row));
        true
    }

    fn fold(&mut self, title: &str, rows: impl ExactSizeIterator<Item = String>) {
        if rows.len() > 0 {
            self.0 += &format!("<details><summary>{title}</summary>\n\n");
            self.list(rows);
            self.0 += "</details>\n\n";
        }
    }

    fn list(&mut self, rows: impl ExactSizeIterator<Item = String>) {
        let mut hidden = rows.len();
        for row in rows.take(ROWS) {
            if self.0.len() + row.len() > BUDGET {
                break;
            }
            self.0 += &format!("- {row}\n");
            hidden -= 1;
        }
        if hidden > 0 {
            self.0 += &format!("- and {hidden} more\n");
        }
        self.0 += "\n";
    }
}

fn change_row(change: &FunctionChange) -> String {
    let [before, after] = levels(change);
    let effects = effects_of_function(change);
    let effects = if effects.is_empty() { effects } else { format!(", {}", code(&effects)) };
    let place = place(&change.file, change.line);
    format!("{}: {before} → **{after}**{effects} at {place}", code(&change.name))
}

fn function_row(purity: &Purity) -> String {
    let function = &purity.function;
    let (level, _) = verdict::label(purity.level, !purity.unknown_calls.is_empty());
    let place = place(&function.file, function.line);
    format!("{}: **{level}** at {place}{}", code(&function.name), reasons(purity))
}

fn dependency_row(change: &DependencyChange) -> String {
    let [before, after] = versions(change).map(code);
    format!("{}: {before} → {after}, {}", code(&change.name), code(&effects_of_dependency(change)))
}

fn warning_row(diagnostic: &Diagnostic) -> String {
    format!("{}: {}", place(&diagnostic.file, diagnostic.line), code(&diagnostic.message))
}

fn reasons(purity: &Purity) -> String {
    let reasons = verdict::reasons(purity);
    if reasons.is_empty() { reasons } else { format!("<br>{}", code(&reasons)) }
}

fn place(file: &str, line: u32) -> String {
    code(&format!("{file}:{line}"))
}

/// Users' text as a code span, in which no markup, tag, mention or link has any effect.
fn code(text: &str) -> String {
    let text = escape(text);
    let longest_run = text.split(|letter| letter != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run + 1);
    let padding = if longest_run > 0 { " " } else { "" };
    format!("{fence}{padding}{text}{padding}{fence}")
}
