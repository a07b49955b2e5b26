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
            let place = location(paths, &found.file, json!({ "startLine": found.line }));
            let places: Vec<Value> = place.into_iter().collect();
            json!({ "level": level, "message": message(&found.message), "locations": places })
        };
        list.iter().map(describe).collect()
    };
    let results: Vec<Value> = report.findings.iter().map(|it| result(it, paths)).collect();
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
            "results": results,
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
    let mut place = located(paths, &finding.span).unwrap_or(json!({}));
    place["logicalLocations"] =
        json!([{ "fullyQualifiedName": finding.function, "kind": "function" }]);
    let mut result = json!({
        "ruleId": finding.rule.name(),
        "ruleIndex": Rule::ALL.iter().position(|&rule| rule == finding.rule),
        "level": finding.severity.name(),
        "message": message(&finding.message),
        "locations": [place],
    });
    let noted = |span, text: &str| {
        let mut place = located(paths, span)?;
        place["message"] = message(text);
        Some(place)
    };
    if let Some(place) = finding.contract.as_ref().and_then(|it| noted(it, "the contract is here"))
    {
        result["relatedLocations"] = json!([place]);
    }
    let mut steps: Vec<Value> =
        finding.steps.iter().filter_map(|step| noted(&step.span, &step.message)).collect();
    if !steps.is_empty() {
        // A call chain ends at the effect. A value's path ends at the finding.
        if finding.rule == Rule::BlockingInAsync {
            steps.splice(..0, noted(&finding.span, &finding.message));
        } else if finding.rule != Rule::PurityContract {
            steps.extend(noted(&finding.span, &finding.message));
        }
        let locations: Vec<Value> = steps.iter().map(|step| json!({ "location": step })).collect();
        result["codeFlows"] = json!([{ "threadFlows": [{ "locations": locations }] }]);
    }
    result
}

fn located(paths: &Paths, span: &Span) -> Option<Value> {
    let region =
        json!({ "startLine": span.line, "startColumn": span.column, "endColumn": span.end_column });
    location(paths, &span.file, region)
}

/// `None` for a file outside the repository.
fn location(paths: &Paths, file: &str, region: Value) -> Option<Value> {
    let artifact = json!({ "uri": percent_encode(&paths.inside(file)?), "uriBaseId": "%SRCROOT%" });
    Some(json!({ "physicalLocation": { "artifactLocation": artifact, "region": region } }))
}

/// In a SARIF message, braces make a placeholder and square brackets a link.
fn message(text: &str) -> Value {
    json!({ "text": text.replace('{', "{{").replace('}', "}}").replace('[', "\\[").replace(']', "\\]") })
}
