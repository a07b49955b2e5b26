//! What Cargo tells the compiler about a crate, besides its flags and its dependencies.

use semver::Version;

use super::{CfgFlag, Symbol};

/// It is empty for a model and for a file outside any package.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct BuildInfo {
    pub(crate) package: Option<PackageId>,
    /// What `env!` reads. `OUT_DIR` is here only if the build script's output is current.
    pub(crate) env: Vec<(Symbol, Symbol)>,
    /// Whether the package has a build script whose output is missing or out of date.
    pub(crate) script_is_pending: bool,
    pub(crate) undecided: UndecidedFlags,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PackageId {
    /// As the manifest spells it, hyphens included.
    pub(crate) name: Symbol,
    pub(crate) version: Version,
}

/// The `cfg` flags that a pending build script may set.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct UndecidedFlags {
    /// Those that the script spells out.
    pub(crate) named: Vec<CfgFlag>,
    /// The names that it spells out and computes a value for, as in `feature="{name}"`.
    pub(crate) keys: Vec<Symbol>,
    /// The starts of the names that it computes the rest of, as in `has_{name}`.
    pub(crate) prefixes: Vec<Symbol>,
    /// Whether it computes flags, or has other code do so. Then any that is no tool's may be set.
    pub(crate) any_custom: bool,
}

impl UndecidedFlags {
    /// Whether `flag`, which is not among the crate's flags, may be on all the same.
    pub(crate) fn contains(&self, flag: CfgFlag) -> bool {
        self.named.contains(&flag)
            || self.keys.contains(&flag.0)
            || self.prefixes.iter().any(|prefix| flag.0.as_str().starts_with(prefix.as_str()))
            || self.any_custom && !belongs_to_a_tool(flag.0.as_str())
    }
}

/// Whether the flag is set by the compiler, by Cargo or by a tool that runs in their place.
fn belongs_to_a_tool(name: &str) -> bool {
    const NAMES: &[&str] = &[
        "clippy",
        "debug_assertions",
        "doc",
        "docsrs",
        "doctest",
        "false",
        "feature",
        "fuzzing",
        "kani",
        "loom",
        "miri",
        "overflow_checks",
        "panic",
        "proc_macro",
        "rust_analyzer",
        "rustfmt",
        "sanitize",
        "target_abi",
        "target_arch",
        "target_endian",
        "target_env",
        "target_family",
        "target_feature",
        "target_has_atomic",
        "target_os",
        "target_pointer_width",
        "target_thread_local",
        "target_vendor",
        "test",
        "unix",
        "windows",
    ];
    NAMES.contains(&name)
}
