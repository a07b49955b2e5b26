//! The integration tests: one binary, with a module for each topic.

mod cases;
mod dataflow;
mod hard_inputs;
mod lookup;
mod soundness;
mod std_model;
mod support;
mod values;
