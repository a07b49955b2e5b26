//! Effects across the call graph: which functions are pure, and why the others are not.
//!
//! The engine knows a language only through its [`Linker`](crate::lang::link::Linker). `graph` solves
//! the summaries of all instances together, `trace` puts positions back on one function, and `judge`
//! gives the verdict.

mod calls;
mod fixpoint;
mod graph;
pub(crate) mod hazards;
mod judge;
pub(crate) mod local;
mod places;
mod trace;
mod verdict;

pub(crate) use calls::does_nothing;
pub(crate) use graph::{Affected, Generation, affected_since, prepare};
pub(crate) use judge::purity;
pub(crate) use places::points_to;
pub(crate) use verdict::{EffectSite, Verdict};
pub use verdict::{Latency, Level};

pub use crate::ir::hazard::HazardKind;
pub use crate::ir::{EffectKind, Resource};
