//! The words and colours for a verdict, which `purity` and `watch` share.

use anstyle::Style;
use purelens::{Effect, Level, Purity};

use super::output::{CYAN, GREEN, RED, YELLOW, escape};

/// How many reasons of one verdict are spelled out.
const REASONS: usize = 3;

/// The level in words, with `?` where a pure or read-only verdict is in doubt.
pub(super) fn label(level: Level, in_doubt: bool) -> (&'static str, Style) {
    match (level, in_doubt) {
        (Level::StrictlyPure, false) => ("pure", GREEN),
        (Level::LocallyPure, false) => ("locally pure", GREEN),
        (Level::StrictlyPure, true) => ("pure?", YELLOW),
        (Level::LocallyPure, true) => ("locally pure?", YELLOW),
        (Level::ReadOnly, false) => ("read-only", CYAN),
        (Level::ReadOnly, true) => ("read-only?", CYAN),
        _ => ("impure", RED),
    }
}

/// The verdict in a few words, such as `impure`, `pure?` or `pure if f is`.
pub(crate) fn headline(purity: &Purity) -> (String, Style) {
    let (label, style) = label(purity.level, !purity.unknown_calls.is_empty());
    match purity.depends_on.as_slice() {
        names @ [_, more @ ..] if purity.level.is_pure() && purity.unknown_calls.is_empty() => {
            let verb = if more.is_empty() { "is" } else { "are" };
            (format!("{label} if {} {verb}", shorten(names.iter().cloned())), YELLOW)
        }
        _ => (label.to_owned(), style),
    }
}

/// The first place of each effect, and the unknown calls unless it is impure anyway.
pub(super) fn reasons(purity: &Purity) -> String {
    let mut parts = vec![first_places(purity.effects.iter())];
    if !purity.latent_effects.is_empty() {
        let latent = purity.latent_effects.iter().map(|latent| &latent.effect);
        parts.push(format!("latent: {}", first_places(latent)));
    }
    if purity.level != Level::Impure && !purity.unknown_calls.is_empty() {
        let calls =
            purity.unknown_calls.iter().map(|call| format!("{} (line {})", call.name, call.line));
        parts.push(format!("unknown: {}", shorten(calls)));
    }
    if purity.level == Level::ReadOnly && !purity.depends_on.is_empty() {
        parts.push(format!("depends on {}", shorten(purity.depends_on.iter().cloned())));
    }
    parts.retain(|part| !part.is_empty());
    parts.join("; ")
}

/// An effect's kind and resource, such as `io:db`.
pub(super) fn effect_name(effect: &Effect) -> String {
    effect.names().collect::<Vec<_>>().join(":")
}

/// One of each kind and resource: the worst first, and last those that only destructors have.
pub(super) fn distinct_effects<'e>(effects: impl Iterator<Item = &'e Effect>) -> Vec<&'e Effect> {
    let mut effects: Vec<&Effect> = effects.collect();
    effects.sort_by_key(|effect| (effect.kind, effect.resource, effect.on_drop));
    effects.dedup_by_key(|effect| (effect.kind, effect.resource));
    effects.sort_by_key(|effect| (effect.on_drop, std::cmp::Reverse(effect.kind.level())));
    effects
}

fn first_places<'e>(effects: impl Iterator<Item = &'e Effect>) -> String {
    shorten(distinct_effects(effects).into_iter().map(|effect| {
        let on_drop = if effect.on_drop { " on drop" } else { "" };
        let via = effect.via.as_ref().map(|callee| format!(" via {callee}")).unwrap_or_default();
        format!("{}{on_drop}{via} (line {})", effect_name(effect), effect.line)
    }))
}

fn shorten(items: impl ExactSizeIterator<Item = String>) -> String {
    let hidden = items.len().saturating_sub(REASONS);
    let shown = items.take(REASONS).collect::<Vec<_>>().join(", ");
    let shown = escape(&shown);
    if hidden == 0 { shown.into_owned() } else { format!("{shown} and {hidden} more") }
}
