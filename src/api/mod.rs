//! All that is public: the host, its snapshots, and plain results.
//!
//! Each analysis adds its result types and an `impl Snapshot` in a file of its own. Such a method runs
//! inside `Snapshot::query`, and finds its function with `Snapshot::resolve`.

mod abstract_value;
mod almost_pure;
mod available;
mod baseline;
mod cfg;
mod chain;
mod changes;
mod check;
mod contracts;
mod dataflow;
mod dependencies;
mod diagnostic;
mod diff;
mod effect_names;
mod error;
mod explain;
mod flow;
mod folding;
mod functions;
mod groups;
mod hazards;
mod host;
mod init;
mod machines;
mod options;
mod points;
mod purity;
mod queries;
mod renewal;
mod report;
mod snapshot;
#[cfg(feature = "syn")]
mod syn_trees;
mod unenforced;
mod values;
mod watcher;

pub use abstract_value::{AbstractValue, Constant, Nullable, Number};
pub use almost_pure::{AlmostPure, AlmostPureReport, Violation};
pub use available::{
    AvailableAtLine, AvailableExpressions, Expression, ExpressionCheck, RedundantComputation,
};
pub use baseline::Baseline;
pub use cfg::{
    Block, BlockStatement, ControlFlowGraph, Edge, EdgeKind, GraphBody, ReachingDefinition,
};
pub use chain::{ChainStep, FoldedCall};
pub use changes::{PurityChange, PurityTracker, PurityUpdate};
pub use check::{CheckOptions, CheckReport, Finding, FindingStep, Span};
pub use dataflow::{
    Capture, CaptureMode, Closure, DataFlow, DataFlowReport, DeadStore, Definition, Taint,
    TaintedVariable,
};
pub use dependencies::{Dependency, DependencyReport, dependencies};
pub use diagnostic::Diagnostic;
pub use diff::{DependencyChange, Diff, FunctionChange, diff};
pub use error::{Error, Result};
pub use explain::{Callee, EffectChain, Explanation, LatentChain, Mutations, UnknownChain};
pub use flow::{Flow, FlowDirection, FlowStart, FlowStep};
pub use folding::DependencySteps;
pub use functions::Function;
pub use groups::{Group, GroupBy};
pub use hazards::{Hazard, HazardChain};
pub use host::Host;
pub use init::ProposedConfig;
pub use machines::{StateMachine, StateMachineReport, Transition};
pub use options::Options;
pub use purity::{Effect, LatentEffect, Purity, PurityReport, UnknownCall};
pub use queries::ExecutedQuery;
pub use snapshot::Snapshot;
#[cfg(feature = "syn")]
pub use syn_trees::{SynFunction, SynReport, SynTree, analyse_syn};
pub use values::{AbstractValues, PotentialFault, ValuesAtLine, Variables};
pub use watcher::Watcher;
