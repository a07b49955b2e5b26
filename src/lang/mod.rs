//! The front ends, behind the few questions that the analyses ask of every language.

pub(crate) mod comments;
#[cfg(feature = "go")]
mod go;
pub(crate) mod link;
#[cfg(feature = "python")]
mod python;
pub(crate) mod rust;
mod semantics;
#[cfg(any(feature = "python", feature = "typescript", feature = "go"))]
mod tree;
#[cfg(feature = "typescript")]
mod typescript;

/// Answers for the other languages in a build that has none of them.
#[cfg(not(any(feature = "python", feature = "typescript", feature = "go")))]
mod tree {
    use super::{Cfg, Db, Def, File, FileDiagnostic, FunctionInfo, SourceMap};
    use crate::ir::{Builder, Ty};

    pub(super) fn functions(_: &dyn Db, _: File) -> &[FunctionInfo] {
        &[]
    }

    pub(super) fn diagnostics(db: &dyn Db, file: File) -> Vec<FileDiagnostic> {
        vec![FileDiagnostic { file, line: 1, message: super::left_out(file.language(db)) }]
    }

    pub(super) fn is_between_tokens(_: &dyn Db, _: File, _: u32) -> bool {
        false
    }

    pub(super) fn lower(db: &dyn Db, function: Def) -> Cfg {
        Builder::new(function.file(db).language(db), Ty::UNKNOWN).finish()
    }

    pub(super) fn source_map(_: &dyn Db, _: Def) -> SourceMap {
        SourceMap::default()
    }
}

pub(crate) use semantics::semantics;

use crate::base::{Db, Def, File, FileDiagnostic, Language, Location, SourceMap, Symbol};
use crate::ir::{Cfg, PackedCfg};

/// A function with a body, and where it stands in its file's current text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct FunctionInfo {
    pub(crate) def: Def,
    /// Qualified, with the function's own name last.
    pub(crate) name: Symbol,
    /// Its name.
    pub(crate) location: Location,
    /// The line of its first token, which may be an attribute's or a decorator's.
    pub(crate) start_line: u32,
    pub(crate) end_line: u32,
}

/// Every file that is reported on, in path order: the workspace's Rust modules and the other languages' files.
pub(crate) fn source_files(db: &dyn Db) -> Vec<File> {
    let mut files = [&rust::source_files(db), db.project().other_files(db)].concat();
    files.sort_by_key(|file| file.path(db));
    files
}

/// The functions written in `file`, nested ones included, in source order.
pub(crate) fn functions(db: &dyn Db, file: File) -> &[FunctionInfo] {
    match file.language(db) {
        Language::Rust => rust::functions(db, file),
        _ => tree::functions(db, file),
    }
}

/// Why parts of `file` could not be read, parsed or analysed.
pub(crate) fn diagnostics(db: &dyn Db, file: File) -> Vec<FileDiagnostic> {
    match file.language(db) {
        Language::Rust => rust::diagnostics(db, file),
        _ => tree::diagnostics(db, file),
    }
}

/// The control-flow graph of a function. It is rebuilt only when the function's own tokens change, or
/// the meaning of a name that it uses.
#[salsa::tracked]
pub(crate) fn packed_cfg(db: &dyn Db, function: Def) -> PackedCfg {
    // The unit tests need a fault at the root of every analysis.
    #[cfg(test)]
    assert!(function.name(db).as_str() != "panics_when_lowered", "boom");
    PackedCfg::new(&match function.file(db).language(db) {
        Language::Rust => rust::lower(db, function),
        _ => tree::lower(db, function),
    })
}

/// The graph, kept at hand for those who come back to it.
#[salsa::tracked]
pub(crate) fn cfg(db: &dyn Db, function: Def) -> Cfg {
    packed_cfg(db, function).unpack()
}

/// The graph, for a query that runs on every function and remembers all that it needs of it.
pub(crate) fn cfg_once(db: &dyn Db, function: Def) -> Cfg {
    packed_cfg(db, function).unpack()
}

/// Where the positions in a function's graph stand now. Ask only when showing a result.
pub(crate) fn source_map(db: &dyn Db, function: Def) -> SourceMap {
    match function.file(db).language(db) {
        Language::Rust => rust::source_map(db, function),
        _ => tree::source_map(db, function),
    }
}

#[cfg(any(feature = "python", feature = "typescript", feature = "go"))]
fn front_end(language: Language) -> Option<&'static tree::FrontEnd> {
    match language {
        #[cfg(feature = "python")]
        Language::Python => Some(&python::FRONT_END),
        #[cfg(feature = "typescript")]
        Language::TypeScript | Language::JavaScript => Some(&typescript::FRONT_END),
        #[cfg(feature = "go")]
        Language::Go => Some(&go::FRONT_END),
        _ => None,
    }
}

/// The diagnostic for a file whose front end is not part of this build.
fn left_out(language: Language) -> String {
    let feature = match language {
        Language::Python => "python",
        Language::Go => "go",
        Language::Rust | Language::TypeScript | Language::JavaScript => "typescript",
    };
    format!(
        "this build of purelens cannot read {language:?}; build it with the Cargo feature `{feature}`"
    )
}
