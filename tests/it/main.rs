//! The integration tests: one binary, with a module for each topic.

#[cfg(feature = "cli")]
mod advice;
mod cases;
mod check;
mod concurrency;
mod dataflow;
#[cfg(feature = "cli")]
mod deps;
#[cfg(feature = "cli")]
mod diff;
#[cfg(feature = "cli")]
mod explain;
mod hard_inputs;
mod hazards;
mod incremental;
mod layers;
#[cfg(feature = "cli")]
mod library_models;
mod loading;
mod lookup;
#[cfg(feature = "lsp")]
mod lsp;
#[cfg(all(feature = "lsp", feature = "python"))]
mod manual;
#[cfg(feature = "cli")]
mod oracle;
#[cfg(feature = "cli")]
mod purity_command;
mod released;
mod soundness;
mod std_model;
mod support;
#[cfg(feature = "syn")]
mod syn_trees;
mod values;
#[cfg(feature = "cli")]
mod watch;
