//! The words and colours for a verdict, which `purity` and `watch` share.

use anstyle::Style;
use purelens::{Level, Purity};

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

/// The first place of each kind of effect, or else the unknown calls. Empty for a certainly pure function.
pub(super) fn reasons(purity: &Purity) -> String {
    let mut effects: Vec<_> = purity.effects.iter().collect();
    effects.sort_by_key(|effect| (std::cmp::Reverse(effect.kind.level()), effect.kind));
    effects.dedup_by_key(|effect| effect.kind);
    let effects = effects.iter().map(|effect| {
        let via = effect.via.as_ref().map(|callee| format!(" via {callee}")).unwrap_or_default();
        format!("{}{via} (line {})", effect.kind.name(), effect.line)
    });
    let mut parts = vec![shorten(effects)];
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

fn shorten(items: impl ExactSizeIterator<Item = String>) -> String {
    let hidden = items.len().saturating_sub(REASONS);
    let shown = items.take(REASONS).collect::<Vec<_>>().join(", ");
    let shown = escape(&shown);
    if hidden == 0 { shown.into_owned() } else { format!("{shown} and {hidden} more") }
}
