//! The integration tests: one binary, with a module for each topic.

mod dataflow;
mod lookup;
mod soundness;
mod std_model;
mod support;
mod values;
