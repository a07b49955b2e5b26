//! The closed sets of words that a configuration or a directive may use, each with what it means.

use super::policy::Concern;
use super::rule::{Rule, Severity};
use crate::effects::{EffectKind, HazardKind, Level, Resource};

pub(crate) type Choices<T> = Vec<(&'static str, T)>;

pub(crate) fn levels() -> Choices<Level> {
    let named = [Level::StrictlyPure, Level::LocallyPure, Level::ReadOnly, Level::Impure]
        .map(|it| (it.name(), it));
    [("pure", Level::LocallyPure)].into_iter().chain(named).collect()
}

pub(crate) fn allowable() -> Choices<Concern> {
    concerns([Concern::Drop])
}

pub(crate) fn forbiddable() -> Choices<Concern> {
    concerns(HazardKind::ALL.map(Concern::Hazard))
}

fn concerns(more: impl IntoIterator<Item = Concern>) -> Choices<Concern> {
    let kinds = EffectKind::ALL.into_iter().map(Concern::Kind);
    let all = kinds.chain(Resource::ALL.map(Concern::Resource)).chain(more);
    all.map(|concern| (concern.name(), concern)).collect()
}

pub(crate) fn rules() -> Choices<Rule> {
    Rule::ALL.iter().map(|&rule| (rule.name(), rule)).collect()
}

pub(crate) fn severities() -> Choices<Option<Severity>> {
    let named =
        [Severity::Error, Severity::Warning, Severity::Note].map(|it| (it.name(), Some(it)));
    named.into_iter().chain([("off", None)]).collect()
}

/// What `word` means. The error calls it an unknown `noun`.
pub(crate) fn pick<T: Clone>(noun: &str, word: &str, choices: &[(&str, T)]) -> Result<T, String> {
    find(word, choices).ok_or_else(|| match nearest(word, choices) {
        Some(name) => format!("unknown {noun} `{word}`; did you mean `{name}`?"),
        None => {
            let names: Vec<&str> = choices.iter().map(|(name, _)| *name).collect();
            format!("unknown {noun} `{word}`; use one of {}", names.join(", "))
        }
    })
}

/// What `word` means, whatever its case and however its parts are joined.
pub(crate) fn find<T: Clone>(word: &str, choices: &[(&str, T)]) -> Option<T> {
    let wanted = plain(word);
    choices.iter().find(|(name, _)| plain(name) == wanted).map(|(_, meaning)| meaning.clone())
}

/// The choice that `word` may be a misspelling of.
pub(crate) fn nearest<'c, T>(word: &str, choices: &[(&'c str, T)]) -> Option<&'c str> {
    let wanted = plain(word);
    let distances =
        choices.iter().map(|&(name, _)| (strsim::damerau_levenshtein(&plain(name), &wanted), name));
    let (distance, name) = distances.min()?;
    (distance <= 2.min(name.len() / 3)).then_some(name)
}

fn plain(word: &str) -> String {
    word.trim().to_lowercase().replace(['-', '_', ' '], "")
}
