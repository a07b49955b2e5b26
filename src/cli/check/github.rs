//! Findings as the workflow commands that GitHub Actions turns into annotations.

use std::io::{self, Write};

use purelens::{CheckReport, Diagnostic, Severity, Span};

use super::Paths;
use crate::cli::output::escape;

pub(super) fn write_report(
    out: &mut dyn Write,
    report: &CheckReport,
    paths: &Paths,
) -> io::Result<()> {
    for finding in &report.findings {
        let command =
            if finding.severity == Severity::Note { "notice" } else { finding.severity.name() };
        let Span { file, line, column, end_column, .. } = &finding.span;
        // GitHub's last column is part of the range.
        let last = (end_column - 1).max(*column);
        let place = place(paths, file, &format!("line={line},col={column},endColumn={last}"));
        write!(out, "::{command} {place}title={}::", finding.rule.name())?;
        write!(out, "{}", data(&finding.message))?;
        for step in &finding.steps {
            let place =
                paths.inside(&step.span.file).map(|it| format!("{it}:{}: ", step.span.line));
            write!(out, "%0A{}{}", data(&place.unwrap_or_default()), data(&step.message))?;
        }
        if finding.help != finding.rule.help() {
            write!(out, "%0A{}", data(&finding.help))?;
        }
        writeln!(out)?;
    }
    let diagnostic = if report.strict_diagnostics > 0 { "error" } else { "warning" };
    for (command, list) in [("error", &report.mistakes), (diagnostic, &report.diagnostics)] {
        for Diagnostic { file, line, message, .. } in list {
            let place = place(paths, file, &format!("line={line}"));
            writeln!(out, "::{command} {place}title=purelens::{}", data(message))?;
        }
    }
    Ok(())
}

/// The properties that place an annotation. A file outside the repository has none.
fn place(paths: &Paths, file: &str, range: &str) -> String {
    paths.inside(file).map(|file| format!("file={},{range},", property(&file))).unwrap_or_default()
}

/// A line break in a name would otherwise start a command of its own.
fn data(text: &str) -> String {
    escape(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")).into_owned()
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}
