//! Value flow across Rust functions: where a value can go, and where it can have come from.
//!
//! - A [`graph::Graph`] has a node for each value of one function, and an edge where one is made from
//!   another. A pointer stands for the value that it points to. Points-to analysis says whose value a
//!   store through it changes.
//! - An *instance* is a body with what its caller has told it: its type arguments, and the concrete
//!   types behind its `dyn` parameters. They decide what its calls run (`dispatch`).
//! - A question walks the graphs with a worklist (`search`). It links a call to its callee only when
//!   a value reaches it (`links`), so recursion needs no special care and nothing else is touched.
//!
//! ```text
//! fn store(slot: &mut u32, value: u32) { *slot = value }
//! fn run(x: u32) { let mut left = 0; store(&mut left, x); }
//! ```
//!
//! Forward, `x` goes to the call's second input, to the port of `value`, to the port that says what
//! `slot` holds on return, to the call's first output, and from there to `left`.

mod build;
mod dispatch;
mod graph;
mod label;
mod links;
mod search;
mod shared;
mod sink;
mod users;

pub use graph::FlowStepKind;
pub(crate) use graph::{Mention, value_graph};
pub(crate) use search::{Step, search};
pub(crate) use sink::Sink;
