//! What a host is told before it loads anything.

use std::num::NonZeroUsize;

use crate::base::Language;

/// How code is read. The default reads Rust as `cargo check` would on this machine.
///
/// ```
/// let mut options = purelens::Options::default();
/// options.features = vec!["serde".into()];
/// options.tests = true;
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// Cargo features to turn on, each as `feature` or `package/feature`.
    pub features: Vec<String>,
    /// Turns on every feature of the analysed packages.
    pub all_features: bool,
    /// Leaves the `default` feature of the analysed packages off.
    pub no_default_features: bool,
    /// Turns on `cfg(test)`, and adds the test, bench and example targets.
    pub tests: bool,
    /// The triple to read Rust code for. The default is Cargo's `build.target`, or else this machine.
    /// rustc is asked for the flags of any other, which need not be installed.
    pub target: Option<String>,
    /// Runs `cargo check` before loading, so that the output of build scripts is there to be read.
    /// **This runs the analysed code** and may use the network. Cargo prints to this process's stderr.
    pub build: bool,
    /// The language of a path that is one file, whatever its ending.
    pub language: Option<Language>,
    /// How many threads one question may use. The default is one for each core.
    pub jobs: Option<NonZeroUsize>,
    /// Records the queries that run, until [`Host::take_query_counts`](super::Host::take_query_counts) takes
    /// the record. This slows each a little.
    pub record_queries: bool,
}
