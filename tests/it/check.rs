//! `check`: contracts in comments, `purelens.toml`, the other rules, and the forms of output.

#[cfg(feature = "cli")]
mod adoption;
mod config;
mod contracts;
#[cfg(feature = "cli")]
mod formats;
mod resources;
mod rules;
mod silence;
mod third_party;

use std::fmt::Write;

use expect_test::Expect;

use crate::support::{PACKAGE, host};

/// Checks a package named `shop`. Mistakes come first, then each finding with its steps.
#[track_caller]
fn check(files: &[(&str, &str)], expected: Expect) {
    let report = host(&[&[("Cargo.toml", PACKAGE)], files].concat()).snapshot().check().unwrap();
    // Files in memory have no downloaded dependencies.
    assert!(
        report.diagnostics.iter().all(|it| it.file == "Cargo.toml"),
        "{:?}",
        report.diagnostics
    );
    let mut text = String::new();
    for mistake in &report.mistakes {
        writeln!(text, "{}:{} mistake: {}", mistake.file, mistake.line, mistake.message).unwrap();
    }
    for found in &report.findings {
        let (at, severity, rule) = (&found.span, found.severity.name(), found.rule.name());
        writeln!(
            text,
            "{}:{}:{} {severity}[{rule}] {}",
            at.file, at.line, at.column, found.message
        )
        .unwrap();
        for step in &found.steps {
            writeln!(
                text,
                "  {}:{}:{} {}",
                step.span.file, step.span.line, step.span.column, step.message
            )
            .unwrap();
        }
    }
    expected.assert_eq(&text);
}

#[track_caller]
fn check_library(code: &str, config: &str, expected: Expect) {
    check(&[("src/lib.rs", code), ("purelens.toml", config)], expected);
}
