//! Incremental purity and data-flow analysis: which Rust functions are pure, and exactly why the others
//! are not. The per-function data-flow analyses also read Python, TypeScript, JavaScript, Go, Java,
//! Kotlin, C# and Swift.
//!
//! A [`Host`] holds the code and takes edits. A [`Snapshot`] answers questions about one state of it, on
//! demand and from any thread. After an edit, only what the edit affects is computed again.
//!
//! ```
//! use purelens::{EffectKind, Host, Level, Options};
//!
//! let code = "fn total(a: u32, b: u32) -> u32 { audit(a); a + b }
//!             fn audit(_amount: u32) {}";
//! let mut host = Host::from_files([("shop.rs", code)], &Options::default())?;
//! let total = host.snapshot().find_function("total")?;
//! assert_eq!(host.snapshot().purity(&total)?.level, Level::StrictlyPure);
//!
//! host.set_text("shop.rs", &code.replace("{}", r#"{ println!("sold") }"#));
//! let verdict = host.snapshot().purity(&total)?;
//! assert_eq!(verdict.effects[0].kind, EffectKind::Io);
//! assert_eq!(verdict.effects[0].via.as_deref(), Some("shop::audit"));
//! # Ok::<(), purelens::Error>(())
//! ```
//!
//! - [`Host::load`] reads a Cargo workspace, a package, a folder or a file. The code is never built or run.
//! - [`PurityTracker`] tells which verdicts an edit changed, and [`Watcher`] waits for saves.
//! - Results are plain data that implement serde's traits. Lines and columns start at 1, and columns
//!   count characters.
//! - Trouble in one file is a [`Diagnostic`] beside the results. An [`Error`] means that there is no answer.

mod advice;
mod api;
mod base;
mod dataflow;
mod effects;
// Exceptions, null and named types are built only by the front ends of the other languages.
#[cfg_attr(not(feature = "tree"), allow(dead_code, unused_imports))]
mod ir;
mod lang;
mod pointsto;
mod valueflow;
mod workspace;

pub use advice::almost_pure::{Effort, Strategy};
pub use advice::callees::Standing;
pub use advice::findings::{Rule, Severity};
pub use api::*;
pub use base::Language;
pub use dataflow::TaintSource;
pub use effects::{EffectKind, HazardKind, Latency, Level, Resource};
pub use valueflow::FlowStepKind;
