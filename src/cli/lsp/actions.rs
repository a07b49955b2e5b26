//! Quick fixes: silence a finding, or hold a function to the verdict that it has today.

use std::collections::HashMap;

use lsp_types::{CodeAction, CodeActionKind, Position, Range, TextEdit, WorkspaceEdit};
use purelens::{Language, Level, Purity, Result, Snapshot};

use super::document::Document;
use super::{diagnostics, requests};

/// The fixes for the findings, and for the names of the functions, on the lines of `range`.
pub(super) fn code_actions(
    snapshot: &Snapshot,
    document: &Document,
    range: Range,
) -> Result<Vec<CodeAction>> {
    let is_selected = |line: u32| (range.start.line..=range.end.line).contains(&(line - 1));
    let mut actions: Vec<CodeAction> = Vec::new();
    let findings = snapshot.check_file(&document.path)?.findings;
    for finding in findings.iter().filter(|finding| is_selected(finding.span.line)) {
        let rule = finding.rule.name();
        let title = format!("Allow `{rule}` here");
        let mut action = insertion(document, title, finding.span.line, &format!("allow({rule})"));
        action.diagnostics = Some(vec![diagnostics::describe(finding, &document.text, &|_| None)]);
        if actions.iter().all(|other| other.edit != action.edit) {
            actions.push(action);
        }
    }
    for function in requests::functions(snapshot, document)? {
        if is_selected(function.line)
            && takes_contract(document, function.line, function.column)
            && let Some(contract) = contract_for(&snapshot.purity(&function)?)
        {
            let title = format!("Add the contract `{contract}`");
            actions.push(insertion(document, title, function.line, contract));
        }
    }
    Ok(actions)
}

/// The contract that the function meets today, if there is one.
fn contract_for(purity: &Purity) -> Option<&'static str> {
    match purity.level {
        _ if !purity.unknown_calls.is_empty() => None,
        level if level.is_pure() => Some("pure"),
        Level::ReadOnly => Some("read_only"),
        _ => None,
    }
}

/// Whether a comment above the line would bind the function named there, and none does yet.
fn takes_contract(document: &Document, line: u32, column: u32) -> bool {
    let before_name: String =
        document.text.line(line - 1).chars().take(column as usize - 1).collect();
    let starts_line =
        before_name.trim_end().ends_with("fn") && !before_name.contains(['{', '}', ';']);
    let above = (0..line - 1).rev().map(|index| document.text.line(index).trim_start());
    let mut head = above.take_while(|text| text.starts_with(['/', '#']));
    starts_line && !head.any(|text| text.contains("purelens:") && !text.contains("allow("))
}

/// Puts a directive on a line of its own above `line`, indented as that is.
fn insertion(document: &Document, title: String, line: u32, directive: &str) -> CodeAction {
    let code = document.text.line(line - 1);
    let indent = &code[..code.len() - code.trim_start().len()];
    let is_python = Language::from_path(&document.path) == Some(Language::Python);
    let opener = if is_python { "#" } else { "//" };
    let line_end = if document.text.as_str().contains("\r\n") { "\r\n" } else { "\n" };
    // Column 1 of the first line comes after a byte-order mark.
    let start: Position = document.text.position(line, 1);
    let edit = TextEdit {
        range: Range::new(start, start),
        new_text: format!("{indent}{opener} purelens: {directive}{line_end}"),
    };
    CodeAction {
        title,
        kind: Some(CodeActionKind::QUICKFIX),
        edit: Some(WorkspaceEdit::new(HashMap::from([(document.uri.clone(), vec![edit])]))),
        ..CodeAction::default()
    }
}
