//! What a project asks of its code, and the words in which it may ask.

use std::collections::BTreeMap;

use super::pattern::Pattern;
use super::rule::{Rule, Severity};
use crate::base::{Db, File, Symbol};
use crate::effects::{EffectKind, HazardKind, Level, Resource};

/// The part of `purelens.toml` that decides what is a finding.
#[derive(Clone, Debug, Default)]
pub(crate) struct Policy {
    /// `None` turns a rule off.
    pub(crate) severities: BTreeMap<Rule, Option<Severity>>,
    /// For the contracts that do not say.
    pub(crate) allows_unknown_calls: Option<bool>,
    /// Latent effects count against contracts, and a diagnostic fails the check.
    pub(crate) is_strict: bool,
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
    pub(crate) allow: Vec<Concern>,
    pub(crate) forbid: Vec<Concern>,
    /// Patterns of the functions that it must not reach, each with its line.
    pub(crate) forbid_calls: Vec<(Symbol, u32)>,
    pub(crate) allows_unknown_calls: bool,
    /// Where it is written.
    pub(crate) file: File,
    pub(crate) line: u32,
}

/// What a contract can allow or forbid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Concern {
    Kind(EffectKind),
    Resource(Resource),
    /// Whatever only a destructor does.
    Drop,
    Hazard(HazardKind),
}

impl Concern {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Concern::Kind(kind) => kind.name(),
            Concern::Resource(resource) => resource.name(),
            Concern::Drop => "drop",
            Concern::Hazard(kind) => kind.name(),
        }
    }
}

/// Something wrong in the configuration or in a directive.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Mistake {
    pub(crate) line: u32,
    /// The cause and the next step.
    pub(crate) message: String,
}

impl Contract {
    /// One that asks for nothing.
    pub(crate) fn at(file: File, line: u32) -> Contract {
        Contract {
            level: Level::Impure,
            allow: Vec::new(),
            forbid: Vec::new(),
            forbid_calls: Vec::new(),
            allows_unknown_calls: false,
            file,
            line,
        }
    }

    /// The hazards that it forbids.
    pub(super) fn hazards(&self) -> impl Iterator<Item = HazardKind> {
        self.forbid.iter().filter_map(|concern| match concern {
            Concern::Hazard(kind) => Some(*kind),
            _ => None,
        })
    }

    pub(super) fn asks_anything(&self) -> bool {
        let is_rejected = |kind: &EffectKind| {
            kind.level() > self.level && !self.allow.contains(&Concern::Kind(*kind))
        };
        !self.forbid.is_empty()
            || !self.forbid_calls.is_empty()
            || EffectKind::ALL.iter().any(is_rejected)
    }

    pub(super) fn is_comment(&self, db: &dyn Db) -> bool {
        self.file.path(db).extension().is_none_or(|ending| ending != "toml")
    }
}

impl Policy {
    /// Adds the policy of a file further in. Its settings win, but it takes no contract away.
    pub(crate) fn refine(&mut self, inner: &Policy) {
        self.severities.extend(&inner.severities);
        self.allows_unknown_calls = inner.allows_unknown_calls.or(self.allows_unknown_calls);
        self.is_strict |= inner.is_strict;
        self.requirements.extend(inner.requirements.iter().cloned());
    }

    pub(crate) fn severity(&self, rule: Rule) -> Option<Severity> {
        self.severities.get(&rule).copied().unwrap_or(rule.default_severity())
    }

    pub(crate) fn is_on(&self, rule: Rule) -> bool {
        self.severity(rule).is_some()
    }
}

impl Requirement {
    pub(crate) fn covers(&self, name: &str) -> bool {
        let any =
            |patterns: &[(Pattern, u32)]| patterns.iter().any(|(pattern, _)| pattern.matches(name));
        any(&self.functions) && !any(&self.except)
    }
}
