//! The answers to a hover and to a request for inlay hints.

use lsp_types::{
    Hover, HoverContents, InlayHint, InlayHintLabel, MarkupContent, MarkupKind, Position, Range,
};
use purelens::{
    ChainStep, Effect, Explanation, Function, Language, Latency, Level, Result, Snapshot,
};

use super::document::Document;
use crate::cli::verdict::{distinct_effects, effect_name, headline};

/// A hover lists this many unknown calls, and as many callees of a chain.
const LISTED: usize = 8;

/// The verdict on the function whose name is on the cursor's line, and why.
pub(super) fn hover(
    snapshot: &Snapshot,
    document: &Document,
    at: Position,
) -> Result<Option<Hover>> {
    let name = |function: &Function| document.text.word(function.line, function.column);
    let on_line =
        functions(snapshot, document)?.into_iter().filter(|function| function.line - 1 == at.line);
    let distance = |function: &Function| {
        let Range { start, end } = name(function);
        at.character.clamp(start.character, end.character).abs_diff(at.character)
    };
    let Some(function) = on_line.min_by_key(distance) else { return Ok(None) };
    let value = describe(&snapshot.explain(&function)?);
    let contents = HoverContents::Markup(MarkupContent { kind: MarkupKind::Markdown, value });
    Ok(Some(Hover { contents, range: Some(name(&function)) }))
}

/// Each verdict stands at the end of the line of its function's name, clear of rust-analyzer's hints.
pub(super) fn inlay_hints(
    snapshot: &Snapshot,
    document: &Document,
    range: Range,
) -> Result<Vec<InlayHint>> {
    let mut shown = functions(snapshot, document)?;
    shown.retain(|function| (range.start.line..=range.end.line).contains(&(function.line - 1)));
    let hint = |function: &Function| {
        Ok(InlayHint {
            position: document.text.position(function.line, u32::MAX),
            label: InlayHintLabel::String(headline(&snapshot.purity(function)?).0),
            kind: None,
            text_edits: None,
            tooltip: None,
            padding_left: Some(true),
            padding_right: None,
            data: None,
        })
    };
    shown.iter().map(hint).collect()
}

/// Of the functions that one macro call makes from the same token, only the first.
pub(super) fn functions(snapshot: &Snapshot, document: &Document) -> Result<Vec<Function>> {
    if Language::from_path(&document.path) != Some(Language::Rust) {
        return Ok(Vec::new());
    }
    let mut all = snapshot.functions_in(&document.path)?;
    all.dedup_by_key(|function| (function.line, function.column));
    Ok(all)
}

fn describe(Explanation { purity, effect_chains, hazard_chains, .. }: &Explanation) -> String {
    let verdict = text(&headline(purity).0);
    let mut lines = vec![format!("{} is **{verdict}**\n", code(&purity.function.name))];
    let mut list = |items: Vec<String>| {
        let hidden = items.len().saturating_sub(LISTED);
        lines.extend(items.iter().take(LISTED).map(|item| format!("- {item}")));
        lines.extend((hidden > 0).then(|| format!("- and {hidden} more")));
    };
    let describe_effect = |effect: &Effect| {
        let starts_here = |steps: &[ChainStep]| {
            steps.first().is_some_and(|step| step.line == effect.line)
                && steps.get(1).map(|step| step.function.as_str()) == effect.via.as_deref()
        };
        let chain =
            effect_chains.iter().find(|it| it.kind == effect.kind && starts_here(&it.steps));
        let way = match (chain, &effect.via) {
            (Some(chain), _) => through(&chain.steps),
            (None, Some(callee)) => format!(", through {}", code(callee)),
            (None, None) => String::new(),
        };
        let on_drop = if effect.on_drop { " when a value is dropped," } else { "" };
        format!("{}{on_drop} on line {}{way}", code(&effect_name(effect)), effect.line)
    };
    list(distinct_effects(purity.effects.iter()).into_iter().map(describe_effect).collect());
    for (when, words) in [
        (Latency::ResultRuns, "when its result is run"),
        (Latency::Implementation, "in some implementations"),
    ] {
        let latent = purity.latent_effects.iter().filter(|it| it.when == when).map(|it| &it.effect);
        let latent = distinct_effects(latent).into_iter();
        list(latent.map(|effect| format!("{words}: {}", describe_effect(effect))).collect());
    }
    list(
        purity
            .unknown_calls
            .iter()
            .map(|it| format!("unknown call {} on line {}", code(&it.name), it.line))
            .collect(),
    );
    list(
        purity
            .depends_on
            .iter()
            .map(|name| format!("calls through {}, which is taken to be pure", code(name)))
            .collect(),
    );
    let hazards = hazard_chains.iter().filter_map(|chain| {
        let line = chain.steps.first()?.line;
        let way = through(&chain.steps);
        Some(format!(
            "hazard {}: {} on line {line}{way}",
            code(chain.kind.name()),
            text(&chain.cause)
        ))
    });
    list(hazards.collect());
    match purity.level {
        Level::StrictlyPure if purity.certain && purity.latent_effects.is_empty() => {
            lines.push("- no effect, and no mutation that matters".into())
        }
        Level::LocallyPure => lines.push("- it mutates only values that it owns".into()),
        _ => {}
    }
    let may_panic = hazard_chains.iter().any(|chain| chain.kind == purelens::HazardKind::Panic);
    let panics = match (may_panic, purity.certain) {
        (true, _) => "It may panic.",
        (false, true) => "It cannot panic, overflow aside.",
        (false, false) => "No panic was found.",
    };
    lines.push(format!("\n{panics} Confidence {:.2}.", purity.confidence));
    lines.join("\n")
}

/// The callees of a chain and its last place, or nothing if it stays in its first function.
fn through(steps: &[ChainStep]) -> String {
    let [_, callees @ ..] = steps else { return String::new() };
    let Some(last) = callees.last() else { return String::new() };
    let mut names: Vec<String> = callees.iter().map(|step| code(&step.function)).collect();
    if names.len() > LISTED {
        names.splice(LISTED - 1..names.len() - 1, ["…".to_owned()]);
    }
    format!(", through {} at {}", names.join(" → "), code(&format!("{}:{}", last.file, last.line)))
}

/// Users' text as a Markdown code span, which nothing in it can end.
fn code(content: &str) -> String {
    let content = content.replace(['\n', '\r'], " ");
    let longest_run = content.split(|letter| letter != '`').map(str::len).max().unwrap_or(0);
    let (fence, space) = ("`".repeat(longest_run + 1), if longest_run > 0 { " " } else { "" });
    format!("{fence}{space}{content}{space}{fence}")
}

fn text(content: &str) -> String {
    content
        .chars()
        .flat_map(|it| "\\`*_[]<>&~".contains(it).then_some('\\').into_iter().chain([it]))
        .collect()
}
