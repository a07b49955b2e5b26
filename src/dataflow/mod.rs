//! The analyses inside one function, for every language: one solver, and its instances.
//!
//! Nothing here knows about syntax trees or about other functions.

mod order;
pub(crate) mod solver;

pub(crate) use order::Order;
