//! The analyses inside one function, for every language: one solver, and its instances.
//!
//! Nothing here knows about syntax trees or about other functions.

mod aliases;
pub(crate) mod available;
mod bits;
mod calls;
pub(crate) mod checks;
pub(crate) mod control;
mod escape;
mod exposure;
mod first_stores;
mod listing;
pub(crate) mod liveness;
mod objects;
mod operands;
mod order;
pub(crate) mod points_to;
pub(crate) mod reaching;
mod runs;
mod sharing;
mod slots;
pub(crate) mod solver;
mod sparse;
pub(crate) mod spelling;
mod steps;
mod taint;
pub(crate) mod values;

pub(crate) use bits::Bits;
pub(crate) use calls::{CallEffect, CallEffects, callee_path};
pub(crate) use escape::{Escape, Mutations};
pub(crate) use listing::Listing;
pub(crate) use liveness::Liveness;
pub(crate) use order::Order;
pub(crate) use slots::{Slot, Slots};
pub(crate) use steps::may_mutate;
pub(crate) use taint::Taint;
pub use taint::TaintSource;
