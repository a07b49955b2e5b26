//! Findings and mistakes as the protocol's diagnostics. Syntax errors are left to the language's own server.

use std::collections::BTreeMap;
use std::path::PathBuf;

use lsp_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag, Location,
    NumberOrString, PublishDiagnosticsParams,
};
use purelens::{Error, Finding, Rule, Severity, Snapshot, Span};

use super::document::{Document, Text};
use super::half_typed::{HalfTyped, Shown};
use super::uri;

/// What the editor shows, by file.
pub(super) type Published = BTreeMap<PathBuf, PublishDiagnosticsParams>;

/// The result of one round of checking.
#[derive(Default)]
pub(super) struct Checked {
    pub(super) published: Published,
    pub(super) shown: Shown,
}

/// The diagnostics of the open documents and of their `purelens.toml`. `None` if an edit came in between.
pub(super) fn check(documents: &[(Document, Snapshot)], shown_before: &Shown) -> Option<Checked> {
    let half_typed = HalfTyped::find(documents)?;
    let mut shown = Shown::new();
    let empty = |(open, _): &(Document, _)| {
        (
            open.path.clone(),
            PublishDiagnosticsParams::new(open.uri.clone(), Vec::new(), Some(open.version)),
        )
    };
    let mut all: Published = documents.iter().map(empty).collect();
    for (document, snapshot) in documents {
        let report = match snapshot.check_file(&document.path) {
            Ok(report) => report,
            Err(Error::Cancelled) => return None,
            Err(error) => {
                tracing::warn!(%error, "no diagnostics");
                continue;
            }
        };
        let locate = |file: &str, line, column, end_column| {
            let path = uri::resolve(snapshot.root(), file);
            let (uri, text) = match documents.iter().find(|(open, _)| open.path == path) {
                Some((open, _)) => (open.uri.clone(), open.text.clone()),
                None => (
                    uri::of_file(snapshot.root(), file)?,
                    Text::new(snapshot.text(file).unwrap_or_default()),
                ),
            };
            Some(Location { uri, range: text.range(line, column, end_column) })
        };
        let locate_span = |span: &Span| locate(&span.file, span.line, span.column, span.end_column);
        for finding in &report.findings {
            let key = (document.path.clone(), finding.function.clone());
            if half_typed.may_explain(snapshot, finding) && !shown_before.contains(&key) {
                continue;
            }
            shown.extend((finding.rule == Rule::PurityContract).then_some(key));
            let diagnostic = describe(finding, &document.text, &locate_span);
            all.get_mut(&document.path)?.diagnostics.push(diagnostic);
        }
        let mistakes = report.mistakes.into_iter().map(|it| (it, DiagnosticSeverity::ERROR));
        let unchecked = report.diagnostics.into_iter().filter(|it| it.is_unchecked_contract());
        let unchecked = unchecked.map(|it| (it, DiagnosticSeverity::INFORMATION));
        for (mistake, severity) in mistakes.chain(unchecked) {
            let Some(Location { uri, range }) = locate(&mistake.file, mistake.line, 1, u32::MAX)
            else {
                continue;
            };
            let path = uri::resolve(snapshot.root(), &mistake.file);
            let listed = &mut all
                .entry(path)
                .or_insert(PublishDiagnosticsParams::new(uri, Vec::new(), None))
                .diagnostics;
            let diagnostic = Diagnostic::new(
                range,
                Some(severity),
                None,
                Some(SOURCE.into()),
                mistake.message,
                None,
                None,
            );
            if !listed.contains(&diagnostic) {
                listed.push(diagnostic);
            }
        }
    }
    Some(Checked { published: all, shown })
}

const SOURCE: &str = "purelens";

pub(super) fn describe(
    finding: &Finding,
    text: &Text,
    locate: &dyn Fn(&Span) -> Option<Location>,
) -> Diagnostic {
    let steps = finding.steps.iter().map(|step| (&step.span, step.message.as_str()));
    let places = steps.chain(finding.contract.iter().map(|span| (span, "the contract is here")));
    let related = places.filter_map(|(span, message)| {
        Some(DiagnosticRelatedInformation { location: locate(span)?, message: message.to_owned() })
    });
    let is_waste = matches!(finding.rule, Rule::DeadStore | Rule::UnusedPureResult);
    Diagnostic {
        range: text.range(finding.span.line, finding.span.column, finding.span.end_column),
        severity: Some(match finding.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            _ => DiagnosticSeverity::INFORMATION,
        }),
        code: Some(NumberOrString::String(finding.rule.name().into())),
        source: Some(SOURCE.into()),
        message: match finding.help == finding.rule.help() {
            true => finding.message.clone(),
            false => format!("{}; {}", finding.message, finding.help),
        },
        related_information: Some(related.collect()),
        tags: is_waste.then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..Diagnostic::default()
    }
}
