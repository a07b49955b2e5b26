//! Incremental purity and data-flow analysis.

mod advice;
mod api;
mod base;
mod dataflow;
mod effects;
mod ir;
mod lang;
mod workspace;

pub use advice::almost_pure::{Effort, Strategy};
pub use advice::callees::Standing;
pub use advice::findings::{Rule, Severity};
pub use api::*;
pub use base::Language;
pub use dataflow::TaintSource;
pub use effects::flow::FlowStepKind;
pub use effects::{EffectKind, Level};
