//! Value flow across Rust functions: where a value can go, and where it can have come from.
//!
//! Each function is summarized once as a [`graph::Graph`] of values, which knows nothing of other
//! functions. A question walks those graphs with a worklist, linking a call to its callee only when
//! a value reaches it, so that recursion needs no special care and nothing else is touched.

mod build;
mod callables;
mod callers;
mod graph;
mod links;
mod loans;
mod path;
mod search;

pub use graph::FlowStepKind;
pub(crate) use graph::{Mention, value_graph};
pub(crate) use search::search;
