//! Incremental purity and data-flow analysis.

mod base;
mod dataflow;
mod effects;
mod ir;
mod lang;
