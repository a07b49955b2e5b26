//! Incremental purity and data-flow analysis.

mod base;
mod effects;
mod ir;
mod lang;
