//! What purity analysis concludes about one function.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::base::{Def, Pos, Symbol};

/// How pure a function is, best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Level {
    /// No effect, and no mutation that matters.
    StrictlyPure,
    /// No effect, but it mutates values that it owns, and that can reach its result or a branch.
    LocallyPure,
    /// It only reads shared state, the environment or a clock.
    ReadOnly,
    /// Any other effect.
    Impure,
}

/// Something that a function does besides computing its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum EffectKind {
    /// Reads a `static mut`, or a cell, atomic, lock or thread-local that it did not create.
    ReadsState,
    /// Reads environment variables, arguments or the working directory.
    Env,
    /// Reads a clock.
    Time,
    /// Writes memory that the caller can see afterwards through an argument.
    WritesArgument,
    /// Writes a static, a thread-local or the process environment.
    WritesGlobal,
    /// Console, logging, files, network or processes.
    Io,
    /// Draws from the system's or a global generator.
    Random,
    /// Spawns, sleeps, parks, joins, or uses a channel that it did not create.
    Thread,
    /// Calls a function declared in an `extern` block, or inline assembly.
    Foreign,
}

impl Level {
    /// Whether this is one of the two pure levels.
    pub fn is_pure(self) -> bool {
        self <= Level::LocallyPure
    }

    /// The name used in JSON and in contracts, such as `read_only`.
    pub fn name(self) -> &'static str {
        match self {
            Level::StrictlyPure => "strictly_pure",
            Level::LocallyPure => "locally_pure",
            Level::ReadOnly => "read_only",
            Level::Impure => "impure",
        }
    }
}

impl EffectKind {
    pub(crate) const ALL: [EffectKind; 9] = [
        EffectKind::ReadsState,
        EffectKind::Env,
        EffectKind::Time,
        EffectKind::WritesArgument,
        EffectKind::WritesGlobal,
        EffectKind::Io,
        EffectKind::Random,
        EffectKind::Thread,
        EffectKind::Foreign,
    ];

    /// The best level that a function with this effect can have.
    pub fn level(self) -> Level {
        if self <= EffectKind::Time { Level::ReadOnly } else { Level::Impure }
    }

    /// The name used in JSON and in `purelens.toml`, such as `writes_global`.
    pub fn name(self) -> &'static str {
        match self {
            EffectKind::ReadsState => "reads_state",
            EffectKind::Env => "env",
            EffectKind::Time => "time",
            EffectKind::WritesArgument => "writes_argument",
            EffectKind::WritesGlobal => "writes_global",
            EffectKind::Io => "io",
            EffectKind::Random => "random",
            EffectKind::Thread => "thread",
            EffectKind::Foreign => "foreign",
        }
    }

    pub(crate) fn from_name(name: &str) -> Option<EffectKind> {
        EffectKind::ALL.into_iter().find(|kind| kind.name() == name)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Verdict {
    pub(crate) level: Level,
    pub(crate) confidence: f32,
    pub(crate) may_panic: bool,
    /// In source order. One line may hold several with the same kind and callee.
    pub(crate) effects: Arc<[EffectSite]>,
    /// The parameters, or calls through them, that the verdict takes to be pure.
    pub(crate) depends_on: Arc<[Symbol]>,
    /// In source order, each at this function's own call.
    pub(crate) unknown_calls: Arc<[(Symbol, Pos)]>,
    pub(crate) calls: u32,
    pub(crate) calls_resolved: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct EffectSite {
    pub(crate) kind: EffectKind,
    pub(crate) pos: Pos,
    /// The callee that it comes through. `None` for the function's own, which includes calls into a model.
    pub(crate) via: Option<Def>,
}

impl Verdict {
    pub(crate) fn is_certain(&self) -> bool {
        self.depends_on.is_empty() && self.unknown_calls.is_empty()
    }
}
