//! Findings as a compiler shows them: the code, the cause and the next step.

use std::collections::HashMap;
use std::io::{self, Write};
use std::sync::Arc;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};
use purelens::{CheckReport, Diagnostic, Finding, Severity, Snapshot, Span};

use super::Paths;
use crate::cli::output::{BOLD, count, escape};

pub(super) fn write_report(
    out: &mut dyn Write,
    snapshot: &Snapshot,
    paths: &Paths,
    report: &CheckReport,
) -> io::Result<()> {
    let mut sources = Sources { snapshot, paths, files: HashMap::new() };
    for finding in &report.findings {
        writeln!(out, "{}\n", Renderer::styled().render(&groups(finding, &mut sources)))?;
    }
    let tally = [Severity::Error, Severity::Warning, Severity::Note].into_iter().filter_map(|severity| {
        let number = report.findings.iter().filter(|finding| finding.severity == severity).count();
        (number > 0).then(|| count(number, severity.name()))
    });
    let tally = if report.findings.is_empty() { "No findings".into() } else { tally.collect::<Vec<_>>().join(", ") };
    let (functions, files) = (count(report.functions, "function"), count(report.files, "file"));
    writeln!(out, "{BOLD}{tally}{BOLD:#} in {functions} of {files}, {} under contract", report.functions_under_contract)
}

/// Mistakes go to stderr in every format, because they are why the command fails.
pub(super) fn print_mistakes(snapshot: &Snapshot, paths: &Paths, mistakes: &[Diagnostic]) {
    let mut sources = Sources { snapshot, paths, files: HashMap::new() };
    for Diagnostic { file, line, message, .. } in mistakes {
        let (snippet, text) = sources.line(file, *line);
        let whole = text.len() - text.trim_start().len()..text.len();
        let snippet = snippet.annotation(AnnotationKind::Primary.span(whole));
        let group = Level::ERROR.primary_title(escape(message)).element(snippet);
        let _ = writeln!(anstream::stderr(), "{}\n", Renderer::styled().render(&[group]));
    }
}

fn groups<'a>(finding: &'a Finding, sources: &mut Sources<'_>) -> Vec<Group<'a>> {
    let level = match finding.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        _ => Level::NOTE,
    };
    let title = level.primary_title(escape(&finding.message)).id(finding.rule.name());
    let mut groups = vec![title.element(sources.marked(&finding.span, AnnotationKind::Primary))];
    groups.extend(finding.steps.iter().map(|step| {
        Level::NOTE.secondary_title(escape(&step.message)).element(sources.marked(&step.span, AnnotationKind::Context))
    }));
    groups.extend(finding.contract.iter().map(|span| {
        Level::NOTE.secondary_title("the contract is here").element(sources.marked(span, AnnotationKind::Context))
    }));
    let last = groups.pop().map(|last| last.element(Level::HELP.message(finding.rule.help())));
    groups.extend(last);
    groups
}

/// The texts that findings point into, each with the starts of its lines.
struct Sources<'s> {
    snapshot: &'s Snapshot,
    paths: &'s Paths,
    files: HashMap<String, (Arc<str>, Vec<usize>)>,
}

impl Sources<'_> {
    fn marked<'a>(&mut self, span: &Span, kind: AnnotationKind) -> Snippet<'a, Annotation<'a>> {
        let (snippet, text) = self.line(&span.file, span.line);
        let offset = |column: u32| text.char_indices().nth(column as usize - 1).map_or(text.len(), |(at, _)| at);
        snippet.annotation(kind.span(offset(span.column)..offset(span.end_column)))
    }

    /// A character that would steer the terminal is replaced by one that does not, so that columns still hold.
    fn line<'a>(&mut self, file: &str, line: u32) -> (Snippet<'a, Annotation<'a>>, String) {
        let (text, starts) = self.files.entry(file.to_owned()).or_insert_with(|| {
            let text = self.snapshot.text(file).unwrap_or_default();
            let starts = std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
            (text, starts)
        });
        let raw = starts.get(line as usize - 1).and_then(|&start| text[start..].lines().next()).unwrap_or_default();
        let harmless =
            |it: char| if escape(it.encode_utf8(&mut [0; 4])).len() == it.len_utf8() { it } else { '\u{fffd}' };
        let shown: String = raw.trim_end().chars().map(harmless).collect();
        let path = escape(&self.paths.show(file)).into_owned();
        (Snippet::source(shown.clone()).line_start(line as usize).path(path), shown)
    }
}
