//! The front ends, behind the few questions that the analyses ask of every language.

pub(crate) mod comments;
#[cfg(feature = "csharp")]
mod csharp;
#[cfg(feature = "go")]
mod go;
#[cfg(feature = "java")]
mod java;
#[cfg(feature = "kotlin")]
mod kotlin;
mod library;
pub(crate) mod link;
#[cfg(feature = "python")]
mod python;
pub(crate) mod rust;
#[cfg(feature = "swift")]
mod swift;
mod third_party;
#[cfg(feature = "tree")]
mod tree;
#[cfg(feature = "typed")]
mod typed;
#[cfg(feature = "typescript")]
mod typescript;

/// Answers for the other languages in a build that has none of them.
#[cfg(not(feature = "tree"))]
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

pub(crate) use library::{Library, Return, library};
pub(crate) use third_party::{is_generated, is_vendored};

use crate::base::{Db, Def, File, FileDiagnostic, Language, Location, SourceMap, Symbol};
pub(crate) use crate::ir::semantics;
use crate::ir::{Cfg, PackedCfg, Ty};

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

/// The graph, built anew and kept nowhere. `None` if the file may be edited, or is Rust, whose graphs
/// the effects read too.
pub(crate) fn unshared_cfg(db: &dyn Db, function: Def) -> Option<Cfg> {
    let file = function.file(db);
    let is_shared = file.language(db) == Language::Rust || file.can_change(db);
    (!is_shared).then(|| tree::lower(db, function))
}

/// Where the positions in a function's graph stand now. Ask only when showing a result.
pub(crate) fn source_map(db: &dyn Db, function: Def) -> SourceMap {
    match function.file(db).language(db) {
        Language::Rust => rust::source_map(db, function),
        _ => tree::source_map(db, function),
    }
}

/// Whether a value of this type may run code when its variable goes out of scope.
pub(crate) fn may_have_destructor(db: &dyn Db, language: Language, ty: Ty) -> bool {
    language == Language::Rust && (ty.has_unknown() || rust::shape(db, ty).needs_drop())
}

#[cfg(feature = "tree")]
fn front_end(language: Language) -> Option<&'static tree::FrontEnd> {
    match language {
        #[cfg(feature = "python")]
        Language::Python => Some(&python::FRONT_END),
        #[cfg(feature = "typescript")]
        Language::TypeScript | Language::JavaScript => Some(&typescript::FRONT_END),
        #[cfg(feature = "go")]
        Language::Go => Some(&go::FRONT_END),
        #[cfg(feature = "java")]
        Language::Java => Some(&java::FRONT_END),
        #[cfg(feature = "kotlin")]
        Language::Kotlin => Some(&kotlin::FRONT_END),
        #[cfg(feature = "csharp")]
        Language::CSharp => Some(&csharp::FRONT_END),
        #[cfg(feature = "swift")]
        Language::Swift => Some(&swift::FRONT_END),
        _ => None,
    }
}

/// The diagnostic for a file whose front end is not part of this build.
fn left_out(language: Language) -> String {
    let feature = match language {
        Language::Python => "python",
        Language::Go => "go",
        Language::Java => "java",
        Language::Kotlin => "kotlin",
        Language::CSharp => "csharp",
        Language::Swift => "swift",
        Language::Rust | Language::TypeScript | Language::JavaScript => "typescript",
    };
    format!(
        "this build of purelens cannot read {language}; build it with the Cargo feature `{feature}`"
    )
}
