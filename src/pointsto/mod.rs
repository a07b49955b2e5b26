//! Flow- and field-sensitive points-to analysis of one body, given the summaries of its callees.
//!
//! - A [`Location`] is abstract memory: a root, such as a variable, and an access path from it.
//! - A [`Value`] says what each part of a value may hold: the address of a location, the concrete
//!   type behind a `dyn`, or whatever some of the caller's memory held on entry.
//! - A [`Summary`] says, in terms of the parameters, what a body returns, what it stores, which of
//!   the caller's memory it accesses, and which virtual calls wait for the caller's values.
//!
//! ```text
//! fn slot<'a>(table: &'a mut Table, hits: &mut u32) -> &'a mut u32 {
//!     *hits += 1;
//!     &mut table.second
//! }
//! ```
//!
//! has the summary "writes `input 1.*`, returns the address of `input 0.*.1`". A caller that passes
//! the addresses of its own variables learns that the write lands on one of them, and that the
//! result points into the other.
//!
//! Nothing here knows a language, a type or an effect.

mod analysis;
mod calls;
mod coarse;
mod memory;
mod observe;
mod shared;
mod summary;
mod value;

pub(crate) use analysis::{Context, analyse};
pub(crate) use observe::{Held, Observation, observe};
pub(crate) use shared::{SharedSummary, SummaryTable};
pub(crate) use summary::{MethodSet, Summary};
pub(crate) use value::{Location, Region, Root};
