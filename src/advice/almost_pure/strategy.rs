//! The refactorings that can be suggested, and how much work each is.

use serde::{Deserialize, Serialize};

/// The refactoring that takes an effect out of a function, simplest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Strategy {
    /// Print or log in the caller.
    ExtractLogging,
    /// Take the time as a parameter.
    ParameterizeTime,
    /// Take the random value as a parameter.
    InjectRandom,
    /// Take what is read from shared state or the environment as a parameter.
    ParameterizeState,
    /// Return the change, and let the caller make it.
    ReturnInsteadOfMutate,
    /// Do the I/O, thread operation or foreign call in the caller.
    SeparateIo,
}

/// How much work a refactoring is, least first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Effort {
    /// Lines move to the caller, or one parameter is added.
    Low,
    /// The function is split, or its result changes, or it gains two parameters. Also a `Low`
    /// change where a trait fixes the signature, or the effect is repeated in a loop or a closure.
    Medium,
    /// A `Medium` change where a trait fixes the signature or the effect is repeated.
    High,
}

impl Strategy {
    /// The name used in JSON, such as `extract_logging`.
    pub fn name(self) -> &'static str {
        match self {
            Strategy::ExtractLogging => "extract_logging",
            Strategy::ParameterizeTime => "parameterize_time",
            Strategy::InjectRandom => "inject_random",
            Strategy::ParameterizeState => "parameterize_state",
            Strategy::ReturnInsteadOfMutate => "return_instead_of_mutate",
            Strategy::SeparateIo => "separate_io",
        }
    }
}

impl Effort {
    /// The name used in JSON, such as `low`.
    pub fn name(self) -> &'static str {
        match self {
            Effort::Low => "low",
            Effort::Medium => "medium",
            Effort::High => "high",
        }
    }
}
