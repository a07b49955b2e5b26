//! Findings as a compiler shows them: the code, the cause and the next step.

use std::collections::HashMap;
use std::io::{self, Write};
use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Element, Group, Level, Origin, Renderer, Snippet};
use purelens::{CheckReport, Diagnostic, Finding, Severity, Snapshot, Span};

use super::Paths;
use crate::cli::output::{BOLD, count, escape};

/// Of a longer chain, a terminal gets only this many calls at each end.
const STEPS_AT_EACH_END: usize = 4;

/// A contract more lines away than this gets a snippet of its own. A snippet costs time for each
/// line that it spans, and a module's contract may stand above thousands of findings.
const NEAR: u32 = 40;

pub(super) fn write_report(
    out: &mut dyn Write,
    snapshot: &Snapshot,
    paths: &Paths,
    report: &CheckReport,
) -> io::Result<()> {
    let mut sources = Sources { snapshot, paths, files: HashMap::new() };
    for finding in &report.findings {
        writeln!(out, "{}\n", Renderer::styled().render(&[group(finding, &mut sources)]))?;
    }
    let tally =
        [Severity::Error, Severity::Warning, Severity::Note].into_iter().filter_map(|severity| {
            let number =
                report.findings.iter().filter(|finding| finding.severity == severity).count();
            (number > 0).then(|| count(number, severity.name()))
        });
    let tally = match (report.findings.is_empty(), report.baselined) {
        (true, 0) => "No findings".into(),
        (true, _) => "No new findings".into(),
        (false, _) => tally.collect::<Vec<_>>().join(", "),
    };
    let (functions, files) = (count(report.functions, "function"), count(report.files, "file"));
    write!(
        out,
        "{BOLD}{tally}{BOLD:#} in {functions} of {files}, {} under contract",
        report.functions_under_contract
    )?;
    if !report.mistakes.is_empty() {
        write!(out, "; {} may hide findings", count(report.mistakes.len(), "mistake"))?;
    }
    if report.strict_diagnostics > 0 {
        write!(out, "; `strict` fails on {}", count(report.strict_diagnostics, "diagnostic"))?;
    }
    writeln!(out)?;
    if report.baselined > 0 {
        writeln!(out, "The baseline covers {}", count(report.baselined, "finding"))?;
    }
    match report.stale_entries {
        0 => Ok(()),
        1 => {
            writeln!(out, "1 entry of the baseline is no longer needed; --write-baseline drops it")
        }
        stale => writeln!(
            out,
            "{stale} entries of the baseline are no longer needed; --write-baseline drops them"
        ),
    }
}

/// Mistakes go to stderr in every format, because they are why the command fails.
pub(super) fn print_mistakes(snapshot: &Snapshot, paths: &Paths, mistakes: &[Diagnostic]) {
    let mut sources = Sources { snapshot, paths, files: HashMap::new() };
    for Diagnostic { file, line, message, .. } in mistakes {
        let mark =
            Mark { file, line: *line, columns: None, kind: AnnotationKind::Primary, label: "" };
        let group = Level::ERROR.primary_title(escape(message)).element(sources.snippet(&[mark]));
        let _ = writeln!(anstream::stderr(), "{}\n", Renderer::styled().render(&[group]));
    }
}

fn group<'a>(finding: &'a Finding, sources: &mut Sources<'_>) -> Group<'a> {
    let level = match finding.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        _ => Level::NOTE,
    };
    let steps: Vec<Mark<'_>> =
        finding.steps.iter().map(|step| Mark::new(&step.span, &step.message)).collect();
    let (first, later) = steps.split_at(steps.len().min(1));
    let contract = finding.contract.as_ref().map(|span| Mark::new(span, "the contract"));
    // The function's own lines make one snippet, and each callee another.
    let own = Mark { kind: AnnotationKind::Primary, ..Mark::new(&finding.span, "") };
    let is_near = |mark: &Mark<'_>| mark.file == own.file && mark.line.abs_diff(own.line) <= NEAR;
    let (mut near, mut far): (Vec<_>, Vec<_>) = contract.into_iter().partition(is_near);
    for &mark in first {
        if mark.file == own.file { near.push(mark) } else { far.push(mark) }
    }
    let title = level.primary_title(escape(&finding.message)).id(finding.rule.name());
    let mut group = title.element(sources.snippet(&[&[own], &near[..]].concat()));
    let skipped = STEPS_AT_EACH_END..later.len().saturating_sub(STEPS_AT_EACH_END);
    let shown = later
        .iter()
        .enumerate()
        .filter(|(index, _)| !skipped.contains(index))
        .map(|(_, mark)| mark);
    group = group.elements(shown.chain(&far).map(|mark| sources.snippet(&[*mark])));
    let note = (!skipped.is_empty())
        .then(|| format!("{} left out; --format json has more", count(skipped.len(), "step")));
    group
        .elements(note.map(|note| Level::NOTE.message(note)))
        .element(Level::HELP.message(escape(&finding.help)))
}

#[derive(Clone, Copy)]
struct Mark<'a> {
    file: &'a str,
    line: u32,
    /// `None` for the whole line.
    columns: Option<(u32, u32)>,
    kind: AnnotationKind,
    label: &'a str,
}

impl<'a> Mark<'a> {
    fn new(Span { file, line, column, end_column, .. }: &'a Span, label: &'a str) -> Mark<'a> {
        Mark {
            file,
            line: *line,
            columns: Some((*column, *end_column)),
            kind: AnnotationKind::Context,
            label,
        }
    }
}

/// A line of more bytes is not shown. The renderer would measure a whole minified file for each finding.
const LONGEST_LINE: usize = 2_000;

/// The texts that findings point into, each with the starts of its lines.
struct Sources<'s> {
    snapshot: &'s Snapshot,
    paths: &'s Paths,
    files: HashMap<String, (Arc<str>, Vec<usize>)>,
}

impl Sources<'_> {
    /// The marks are all in one file.
    fn snippet<'a>(&mut self, marks: &[Mark<'a>]) -> Element<'a> {
        let (file, lines) = (marks[0].file, || marks.iter().map(|mark| mark.line));
        let (first, last) = (lines().min().unwrap_or(1), lines().max().unwrap_or(1));
        let path = escape(&self.paths.show(file)).into_owned();
        if lines().any(|line| self.raw_line(file, line).len() > LONGEST_LINE) {
            let column = marks[0].columns.map_or(1, |(start, _)| start as usize);
            return Origin::path(path).line(marks[0].line as usize).char_column(column).into();
        }
        let (mut shown, mut annotations) = (String::new(), Vec::new());
        for line in first..=last {
            // The renderer folds away all but the lines next to a mark.
            let text = if lines().any(|marked| marked.abs_diff(line) <= 1) {
                self.line(file, line)
            } else {
                String::new()
            };
            let offset = |column: u32| {
                text.char_indices().nth(column as usize - 1).map_or(text.len(), |(at, _)| at)
            };
            for mark in marks.iter().filter(|mark| mark.line == line) {
                let whole = (text.len() - text.trim_start().len(), text.len());
                let (start, end) =
                    mark.columns.map_or(whole, |(start, end)| (offset(start), offset(end)));
                let label = (!mark.label.is_empty()).then(|| escape(mark.label));
                annotations
                    .push(mark.kind.span(shown.len() + start..shown.len() + end).label(label));
            }
            shown.extend([text.as_str(), "\n"]);
        }
        Snippet::source(shown).line_start(first as usize).path(path).annotations(annotations).into()
    }

    fn raw_line(&mut self, file: &str, line: u32) -> &str {
        let (text, starts) = self.files.entry(file.to_owned()).or_insert_with(|| {
            let text = self.snapshot.text(file).unwrap_or_default();
            let starts =
                std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
            (text, starts)
        });
        let start = |index: u32| starts.get(index as usize).copied().unwrap_or(text.len());
        &text[start(line - 1)..start(line)]
    }

    /// A character that would steer the terminal is replaced by one that does not, so that columns still hold.
    fn line(&mut self, file: &str, line: u32) -> String {
        let harmless = |it: char| {
            if escape(it.encode_utf8(&mut [0; 4])).len() == it.len_utf8() { it } else { '\u{fffd}' }
        };
        self.raw_line(file, line).trim_end().chars().take(LONGEST_LINE).map(harmless).collect()
    }
}
