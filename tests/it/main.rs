//! The integration tests: one binary, with a module for each topic.

mod cases;
mod concurrency;
mod dataflow;
mod hard_inputs;
mod incremental;
mod layers;
mod loading;
mod lookup;
#[cfg(feature = "cli")]
mod purity_command;
mod soundness;
mod std_model;
mod support;
mod values;
#[cfg(feature = "cli")]
mod watch;
