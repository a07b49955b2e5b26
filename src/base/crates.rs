//! What is being analysed: the crate graph, and the files that belong to no package.

use std::path::PathBuf;

use super::{BuildInfo, File, PackageId, Symbol};

#[salsa::input(debug)]
pub(crate) struct Project {
    /// The targets of the workspace's own packages, libraries first.
    #[returns(deref)]
    pub(crate) members: Vec<Crate>,
    /// Rust files outside any package, in path order. Each is a crate root unless another declares it as a module.
    #[returns(deref)]
    pub(crate) loose_rust_files: Vec<File>,
    /// Files in the other languages, in path order.
    #[returns(deref)]
    pub(crate) other_files: Vec<File>,
    /// The flags that loose files are read under.
    #[returns(deref)]
    pub(crate) loose_cfg: Vec<CfgFlag>,
    /// What the user vouches for: a function's path and the names of its effect kinds, none for a pure one.
    #[returns(deref)]
    pub(crate) assumptions: Vec<(String, Vec<String>)>,
    /// The user's own models of libraries, which come before the embedded ones.
    #[returns(deref)]
    pub(crate) model_files: Vec<File>,
}

/// The fields of a [`Project`], as plain data.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct ProjectData {
    pub(crate) members: Vec<Crate>,
    pub(crate) loose_rust_files: Vec<File>,
    pub(crate) other_files: Vec<File>,
    pub(crate) loose_cfg: Vec<CfgFlag>,
    pub(crate) assumptions: Vec<(String, Vec<String>)>,
    pub(crate) model_files: Vec<File>,
}

/// One compilation unit. A change to any field makes it another crate.
#[salsa::interned(unsafe(no_lifetime), revisions = usize::MAX, debug)]
pub(crate) struct Crate {
    /// As it is written in paths, with underscores.
    #[returns(copy)]
    pub(crate) name: Symbol,
    #[returns(deref)]
    pub(crate) root: PathBuf,
    #[returns(copy)]
    pub(crate) edition: Edition,
    #[returns(copy)]
    pub(crate) origin: CrateOrigin,
    /// Every flag that is set: the host's, the features, `debug_assertions`, `test`.
    #[returns(deref)]
    pub(crate) cfg: Vec<CfgFlag>,
    #[returns(deref)]
    pub(crate) dependencies: Vec<Dependency>,
    pub(crate) build: BuildInfo,
}

/// `unix` or `feature = "std"`.
pub(crate) type CfgFlag = (Symbol, Option<Symbol>);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Dependency {
    /// The name that the dependent crate uses, after any renaming.
    pub(crate) name: Symbol,
    /// The library's own name.
    pub(crate) library: Symbol,
    /// `None` for a path dependency. If the version is not known, it is the lowest that would do.
    pub(crate) package: Option<PackageId>,
    /// Whether the stubs named `library` describe this package at this version.
    pub(crate) has_stub: bool,
    /// `None` for a procedural macro, or when the source is not on this machine.
    pub(crate) source: Option<Crate>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum CrateOrigin {
    /// Part of the workspace: its functions are reported.
    Member,
    /// A path dependency outside the workspace: it may be edited, and is not reported.
    Local,
    /// From Cargo's cache: it never changes, and a model may stand in for it.
    Cached,
    /// Stub files embedded in the binary.
    Model,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Edition {
    E2015,
    E2018,
    E2021,
    E2024,
}
