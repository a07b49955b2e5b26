//! The rules and their weights, by the names that configuration files and comments use.

use serde::{Deserialize, Serialize};

/// Something that [`Snapshot::check`](crate::Snapshot::check) looks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Rule {
    /// A Rust function is less pure than a comment or `purelens.toml` requires.
    PurityContract,
    /// A value is stored in a variable, and no path reads it.
    DeadStore,
    /// A Rust statement discards the result of a call that is certainly pure and cannot panic.
    UnusedPureResult,
    /// Arithmetic is repeated although every path has computed it. Off by default.
    RedundantComputation,
    /// The function's own code supplies a zero divisor.
    DivisionByZero,
    /// The function's own code supplies a null whose member it then uses.
    NullDereference,
    /// The function's own code supplies a `None` that it then unwraps.
    UnwrapOnNone,
    /// An argument of a Rust debug assertion or logging macro writes something that outlives it.
    EffectInAssertion,
    /// Async Rust code may make its thread wait.
    BlockingInAsync,
}

/// How much a finding weighs, least first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// Shown, but no reason for `purelens check` to fail.
    Note,
    /// The default for most rules.
    Warning,
    /// The default for a broken contract.
    Error,
}

impl Rule {
    /// Every rule. Later versions may add more.
    pub const ALL: &[Rule] = &[
        Rule::PurityContract,
        Rule::DeadStore,
        Rule::UnusedPureResult,
        Rule::RedundantComputation,
        Rule::DivisionByZero,
        Rule::NullDereference,
        Rule::UnwrapOnNone,
        Rule::EffectInAssertion,
        Rule::BlockingInAsync,
    ];

    /// The name used in output, in `purelens.toml` and in `allow(..)`, such as `dead-store`.
    pub fn name(self) -> &'static str {
        match self {
            Rule::PurityContract => "purity-contract",
            Rule::DeadStore => "dead-store",
            Rule::UnusedPureResult => "unused-pure-result",
            Rule::RedundantComputation => "redundant-computation",
            Rule::DivisionByZero => "division-by-zero",
            Rule::NullDereference => "null-dereference",
            Rule::UnwrapOnNone => "unwrap-on-none",
            Rule::EffectInAssertion => "effect-in-assertion",
            Rule::BlockingInAsync => "blocking-in-async",
        }
    }

    /// What it reports, in one sentence.
    pub fn summary(self) -> &'static str {
        match self {
            Rule::PurityContract => "A function is less pure than its contract requires.",
            Rule::DeadStore => "A value is stored in a variable and never read.",
            Rule::UnusedPureResult => "The result of a call that does nothing else is discarded.",
            Rule::RedundantComputation => {
                "An expression is computed again with unchanged operands."
            }
            Rule::DivisionByZero => "The function's own code makes a divisor zero on some path.",
            Rule::NullDereference => {
                "The function's own code makes an object null on some path to its use."
            }
            Rule::UnwrapOnNone => {
                "The function's own code makes an option `None` on some path to its unwrapping."
            }
            Rule::EffectInAssertion => "A write happens only in some builds or at some log levels.",
            Rule::BlockingInAsync => "Async code may block its thread, and the other tasks on it.",
        }
    }

    /// What to do about a finding.
    pub fn help(self) -> &'static str {
        match self {
            Rule::PurityContract => "move the cause to a caller, or relax the contract",
            Rule::DeadStore => "remove the store, or start the name with `_` if it is meant",
            Rule::UnusedPureResult => "use the result, or remove the call",
            Rule::RedundantComputation => "keep the first result in a variable",
            Rule::DivisionByZero => "handle the zero before dividing",
            Rule::NullDereference => "test the value first, or set it on every path",
            Rule::UnwrapOnNone => "handle the `None`, or set the option on every path",
            Rule::EffectInAssertion => "do the write before the macro, and pass it the result",
            Rule::BlockingInAsync => {
                "await an async equivalent, or move the call into `spawn_blocking`"
            }
        }
    }

    /// Its severity where `purelens.toml` gives none. `None` means that it is off.
    pub fn default_severity(self) -> Option<Severity> {
        match self {
            Rule::PurityContract => Some(Severity::Error),
            Rule::RedundantComputation => None,
            Rule::EffectInAssertion | Rule::BlockingInAsync => Some(Severity::Note),
            _ => Some(Severity::Warning),
        }
    }
}

impl Severity {
    /// The name used in output and in `purelens.toml`.
    pub fn name(self) -> &'static str {
        match self {
            Severity::Note => "note",
            Severity::Warning => "warning",
            Severity::Error => "error",
        }
    }
}
