//! A diff for a terminal.

use std::io::{self, Write};

use purelens::{Diff, FunctionChange, Purity};

use super::{
    Group, effects_of_dependency, effects_of_function, groups, levels, short_commit, summary,
    versions,
};
use crate::cli::output::{BOLD, DIM, escape};
use crate::cli::verdict;

/// How many callers of one cause are listed.
const CALLERS: usize = 10;
/// How many functions any other list has.
const OTHERS: usize = 40;

pub(super) fn write(out: &mut dyn Write, diff: &Diff) -> io::Result<()> {
    for group in groups(diff) {
        write_group(out, &group)?;
    }
    write_list(out, "Unknown calls gained or lost", &diff.doubt_changed, |out, change| {
        write_change(out, "  ", change)?;
        write_reasons(out, "    ", &change.verdict)
    })?;
    for (heading, functions) in [("Added", &diff.added), ("Removed", &diff.removed)] {
        // What has effects matters most, and must not be cut off.
        let mut worst_first: Vec<&Purity> = functions.iter().collect();
        worst_first.sort_by_key(|purity| std::cmp::Reverse(purity.level));
        write_list(out, heading, &worst_first, |out, purity| write_function(out, purity))?;
    }
    if !diff.dependencies.is_empty() {
        writeln!(out, "{BOLD}Dependencies{BOLD:#}")?;
        for change in &diff.dependencies {
            let [before, after] = versions(change).map(escape);
            let effects = effects_of_dependency(change);
            writeln!(out, "  {}  {before} -> {after}  {effects}", escape(&change.name))?;
        }
        writeln!(out)?;
    }
    writeln!(out, "{BOLD}{}{BOLD:#} since {}", summary(diff), short_commit(diff))
}

fn write_group(out: &mut dyn Write, group: &Group<'_>) -> io::Result<()> {
    match (group.own, group.cause) {
        (Some(own), _) => {
            write_change(out, "", own)?;
            write_reasons(out, "  ", &own.verdict)?;
        }
        (None, Some(cause)) => writeln!(out, "{BOLD}Through {}{BOLD:#}", escape(cause))?,
        (None, None) => {
            writeln!(out, "{BOLD}Through a macro, a type, a setting or other code{BOLD:#}")?
        }
    }
    let limit = if group.cause.is_some() { CALLERS } else { OTHERS };
    for caller in group.callers.iter().take(limit) {
        write_change(out, "    ", caller)?;
    }
    write_rest(out, "    ", group.callers.len().saturating_sub(limit))
}

fn write_list<T>(
    out: &mut dyn Write,
    heading: &str,
    items: &[T],
    write_item: impl Fn(&mut dyn Write, &T) -> io::Result<()>,
) -> io::Result<()> {
    if items.is_empty() {
        return Ok(());
    }
    writeln!(out, "{BOLD}{heading}{BOLD:#}")?;
    items.iter().take(OTHERS).try_for_each(|item| write_item(out, item))?;
    write_rest(out, "  ", items.len().saturating_sub(OTHERS))
}

/// Ends a list.
fn write_rest(out: &mut dyn Write, indent: &str, hidden: usize) -> io::Result<()> {
    if hidden > 0 {
        writeln!(out, "{indent}{DIM}and {hidden} more; --format json has them all{DIM:#}")?;
    }
    writeln!(out)
}

fn write_change(out: &mut dyn Write, indent: &str, change: &FunctionChange) -> io::Result<()> {
    let [before, after] = levels(change);
    let style = verdict::headline(&change.verdict).1;
    write!(out, "{indent}{}  {before} -> {style}{after}{style:#}  ", escape(&change.name))?;
    let effects = effects_of_function(change);
    if !effects.is_empty() {
        write!(out, "{BOLD}{effects}{BOLD:#}  ")?;
    }
    writeln!(out, "{DIM}{}:{}{DIM:#}", escape(&change.file), change.line)
}

fn write_function(out: &mut dyn Write, purity: &Purity) -> io::Result<()> {
    let (headline, style) = verdict::headline(purity);
    let function = &purity.function;
    write!(out, "  {}  {style}{headline}{style:#}  ", escape(&function.name))?;
    writeln!(out, "{DIM}{}:{}{DIM:#}", escape(&function.file), function.line)?;
    write_reasons(out, "    ", purity)
}

fn write_reasons(out: &mut dyn Write, indent: &str, purity: &Purity) -> io::Result<()> {
    let reasons = verdict::reasons(purity);
    if reasons.is_empty() { Ok(()) } else { writeln!(out, "{indent}{reasons}") }
}
