//! Hazards across the call graph: panics, blocking, allocation and nondeterminism.
//!
//! They are a third system of equations over the nodes and edges of the effects' graph, and are
//! solved only when asked for. A node's value is, for each [`Mark`](crate::ir::hazard::Mark), the
//! nearest *cause* and how far away that is. So a chain needs no search: it follows the distances down.
//!
//! - `local` joins what a language says of a function's statements with the proofs of its checks.
//! - `equation` writes down a node's causes and links, and `solution` solves and keeps them.
//! - `trace` puts positions back on one function, and `waits` finds those that block async code.

mod equation;
mod local;
mod nearest;
mod search;
mod solution;
mod trace;
mod waits;

pub(crate) use search::CallSearch;
pub(super) use solution::HazardGraph;
pub(crate) use solution::prepare;
pub(crate) use trace::{HazardSite, chain, sites};
pub(crate) use waits::{CallContext, Wait, waits_in_async};

use crate::base::{Def, Pos};

/// A finding's chain is cut off here. Every function on a chain may have a finding, so without a
/// bound they would together take time in the square of its length.
pub(crate) const LONGEST_CHAIN: usize = 100;

/// One function on a chain, and where in it the chain goes on or ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Hop {
    pub(crate) function: Def,
    pub(crate) pos: Pos,
}
