//! What purity analysis concludes about one function.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::base::{Def, Pos, Symbol};
use crate::ir::{EffectKind, Resource};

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

/// When a latent effect happens.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Latency {
    /// When the future, stream or closure that the function returns is run.
    ResultRuns,
    /// When a `dyn` value that it depends on is one of the workspace's implementations.
    Implementation,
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
    /// The best level that a function with this effect can have.
    pub fn level(self) -> Level {
        if self <= EffectKind::Time { Level::ReadOnly } else { Level::Impure }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Verdict {
    pub(crate) level: Level,
    pub(crate) confidence: f32,
    pub(crate) may_panic: bool,
    /// In source order. One line may hold several with the same kind and callee.
    pub(crate) effects: Arc<[EffectSite]>,
    pub(crate) latent: Arc<[LatentSite]>,
    /// The parameters, or calls through them, that the verdict takes to be pure.
    pub(crate) depends_on: Arc<[Symbol]>,
    /// In source order, each at this function's own call.
    pub(crate) unknown_calls: Arc<[UnknownSite]>,
    pub(crate) calls: u32,
    pub(crate) calls_resolved: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct EffectSite {
    pub(crate) kind: EffectKind,
    /// For I/O, what it touches.
    pub(crate) resource: Option<Resource>,
    /// It comes only from a destructor.
    pub(crate) on_drop: bool,
    pub(crate) pos: Pos,
    /// The callee that it comes through. `None` for the function's own, or a model's.
    pub(crate) via: Option<Def>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LatentSite {
    pub(crate) site: EffectSite,
    pub(crate) when: Latency,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct UnknownSite {
    pub(crate) name: Symbol,
    pub(crate) pos: Pos,
    /// The callee that it lies in or under. `None` for the function's own.
    pub(crate) via: Option<Def>,
}

impl Verdict {
    pub(crate) fn is_certain(&self) -> bool {
        self.depends_on.is_empty() && self.unknown_calls.is_empty()
    }
}
