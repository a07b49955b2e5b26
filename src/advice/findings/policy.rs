//! What a project asks of its code, and the words in which it may ask.

use std::collections::BTreeMap;

use super::{Pattern, Rule, Severity};
use crate::base::File;
use crate::effects::{EffectKind, Level};

/// The part of `purelens.toml` that decides what is a finding.
#[derive(Clone, Debug, Default)]
pub(crate) struct Policy {
    /// `None` turns a rule off.
    pub(crate) severities: BTreeMap<Rule, Option<Severity>>,
    /// For the contracts that do not say.
    pub(crate) allows_unknown_calls: bool,
    pub(crate) requirements: Vec<Requirement>,
}

/// A contract on the functions that some patterns name.
#[derive(Clone, Debug)]
pub(crate) struct Requirement {
    /// Each with the line that it is written on.
    pub(crate) functions: Vec<(Pattern, u32)>,
    pub(crate) except: Vec<(Pattern, u32)>,
    pub(crate) contract: Contract,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Contract {
    /// The worst level that meets it.
    pub(crate) level: Level,
    /// Exceptions to the level, in both directions.
    pub(crate) allow: Vec<EffectKind>,
    pub(crate) forbid: Vec<EffectKind>,
    pub(crate) allows_unknown_calls: bool,
    /// Where it is written.
    pub(crate) file: File,
    pub(crate) line: u32,
}

/// Something wrong in the configuration or in a directive.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Mistake {
    pub(crate) line: u32,
    /// The cause and the next step.
    pub(crate) message: String,
}

impl Policy {
    pub(crate) fn severity(&self, rule: Rule) -> Option<Severity> {
        self.severities.get(&rule).copied().unwrap_or(rule.default_severity())
    }

    pub(crate) fn is_on(&self, rule: Rule) -> bool {
        self.severity(rule).is_some()
    }
}

impl Requirement {
    pub(super) fn covers(&self, name: &str) -> bool {
        let any =
            |patterns: &[(Pattern, u32)]| patterns.iter().any(|(pattern, _)| pattern.matches(name));
        any(&self.functions) && !any(&self.except)
    }
}

/// The closed sets of words, each with what it means.
pub(crate) mod choices {
    use super::{EffectKind, Level, Rule, Severity};

    pub(crate) type Choices<T> = Vec<(&'static str, T)>;

    pub(crate) fn levels() -> Choices<Level> {
        let named = [Level::StrictlyPure, Level::LocallyPure, Level::ReadOnly, Level::Impure]
            .map(|it| (it.name(), it));
        [("pure", Level::LocallyPure)].into_iter().chain(named).collect()
    }

    pub(crate) fn effects() -> Choices<EffectKind> {
        EffectKind::ALL.map(|kind| (kind.name(), kind)).into()
    }

    pub(crate) fn rules() -> Choices<Rule> {
        Rule::ALL.iter().map(|&rule| (rule.name(), rule)).collect()
    }

    pub(crate) fn severities() -> Choices<Option<Severity>> {
        let named =
            [Severity::Error, Severity::Warning, Severity::Note].map(|it| (it.name(), Some(it)));
        named.into_iter().chain([("off", None)]).collect()
    }

    /// What `word` means, whatever its case and whether it has `-` or `_`. The error calls it an unknown `noun`.
    pub(crate) fn pick<T: Clone>(
        noun: &str,
        word: &str,
        choices: &[(&str, T)],
    ) -> Result<T, String> {
        let plain = |word: &str| word.trim().to_lowercase().replace('-', "_");
        let wanted = plain(word);
        if let Some((_, meaning)) = choices.iter().find(|(name, _)| plain(name) == wanted) {
            return Ok(meaning.clone());
        }
        let distances = choices
            .iter()
            .map(|(name, _)| (strsim::damerau_levenshtein(&plain(name), &wanted), name));
        let next_step =
            match distances.min().filter(|(distance, name)| *distance <= 2.min(name.len() / 3)) {
                Some((_, nearest)) => format!("did you mean `{nearest}`?"),
                None => format!(
                    "use one of {}",
                    choices.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", ")
                ),
            };
        Err(format!("unknown {noun} `{word}`; {next_step}"))
    }
}
