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
        let (file, rule) = (property(&paths.show(file)), finding.rule.name());
        // GitHub's last column is part of the range.
        let last = (end_column - 1).max(*column);
        write!(
            out,
            "::{command} file={file},line={line},col={column},endColumn={last},title={rule}::"
        )?;
        write!(out, "{}", data(&finding.message))?;
        for step in &finding.steps {
            write!(
                out,
                "%0A{}:{}: {}",
                data(&paths.show(&step.span.file)),
                step.span.line,
                data(&step.message)
            )?;
        }
        writeln!(out)?;
    }
    for (command, list) in [("error", &report.mistakes), ("warning", &report.diagnostics)] {
        for Diagnostic { file, line, message, .. } in list {
            let file = property(&paths.show(file));
            writeln!(out, "::{command} file={file},line={line},title=purelens::{}", data(message))?;
        }
    }
    Ok(())
}

/// A line break in a name would otherwise start a command of its own.
fn data(text: &str) -> String {
    escape(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")).into_owned()
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}
