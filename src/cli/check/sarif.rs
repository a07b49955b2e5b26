//! Findings as a SARIF 2.1.0 log, with a code flow for each that has steps.

use purelens::{CheckReport, Diagnostic, Finding, Rule, Span};
use serde_json::{Value, json};

use super::Paths;
use crate::cli::output::percent_encode;

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

pub(super) fn log(report: &CheckReport, paths: &Paths) -> Value {
    let notifications = |list: &[Diagnostic], level: &str| -> Vec<Value> {
        let describe = |found: &Diagnostic| {
            let place = physical(paths, &found.file, json!({ "startLine": found.line }));
            json!({ "level": level, "message": message(&found.message), "locations": [{ "physicalLocation": place }] })
        };
        list.iter().map(describe).collect()
    };
    json!({
        "$schema": SCHEMA,
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": {
                "name": "purelens",
                "version": env!("CARGO_PKG_VERSION"),
                "rules": Rule::ALL.iter().copied().map(descriptor).collect::<Vec<_>>(),
            }},
            "columnKind": "unicodeCodePoints",
            "invocations": [{
                "executionSuccessful": report.mistakes.is_empty(),
                "toolConfigurationNotifications": notifications(&report.mistakes, "error"),
                "toolExecutionNotifications": notifications(&report.diagnostics, "warning"),
            }],
            "results": report.findings.iter().map(|finding| result(finding, paths)).collect::<Vec<_>>(),
        }],
    })
}

fn descriptor(rule: Rule) -> Value {
    let default = rule
        .default_severity()
        .map_or(json!({ "enabled": false }), |it| json!({ "level": it.name() }));
    json!({
        "id": rule.name(),
        "shortDescription": { "text": rule.summary() },
        "fullDescription": { "text": rule.summary() },
        "help": { "text": rule.help() },
        "defaultConfiguration": default,
    })
}

fn result(finding: &Finding, paths: &Paths) -> Value {
    let mut result = json!({
        "ruleId": finding.rule.name(),
        "ruleIndex": Rule::ALL.iter().position(|&rule| rule == finding.rule),
        "level": finding.severity.name(),
        "message": message(&finding.message),
        "locations": [{
            "physicalLocation": located(paths, &finding.span),
            "logicalLocations": [{ "fullyQualifiedName": finding.function, "kind": "function" }],
        }],
    });
    let noted =
        |span, text| json!({ "physicalLocation": located(paths, span), "message": message(text) });
    if let Some(span) = &finding.contract {
        result["relatedLocations"] = json!([noted(span, "the contract is here")]);
    }
    if !finding.steps.is_empty() {
        let mut steps: Vec<_> =
            finding.steps.iter().map(|step| (&step.span, &step.message)).collect();
        // A call chain ends at the effect. A value's path ends at the finding.
        steps.extend(
            (finding.rule != Rule::PurityContract).then_some((&finding.span, &finding.message)),
        );
        let locations: Vec<Value> = steps
            .into_iter()
            .map(|(span, text)| json!({ "location": noted(span, text) }))
            .collect();
        result["codeFlows"] = json!([{ "threadFlows": [{ "locations": locations }] }]);
    }
    result
}

fn located(paths: &Paths, span: &Span) -> Value {
    let region =
        json!({ "startLine": span.line, "startColumn": span.column, "endColumn": span.end_column });
    physical(paths, &span.file, region)
}

fn physical(paths: &Paths, file: &str, region: Value) -> Value {
    let artifact = json!({ "uri": percent_encode(&paths.show(file)), "uriBaseId": "%SRCROOT%" });
    json!({ "artifactLocation": artifact, "region": region })
}

/// In a SARIF message, braces make a placeholder and square brackets a link.
fn message(text: &str) -> Value {
    json!({ "text": text.replace('{', "{{").replace('}', "}}").replace('[', "\\[").replace(']', "\\]") })
}
