//! The Rust front end. It is being built: these entry points answer as for an empty project.

use super::FunctionInfo;
use crate::base::{Db, Def, File, FileDiagnostic, Language, SourceMap};
use crate::ir::{Builder, Cfg, Ty};

/// Parses a file ahead of need. It does not depend on the crate graph.
pub(crate) fn prefetch(_db: &dyn Db, _file: File) {}

pub(crate) fn source_files(_db: &dyn Db) -> &[File] {
    &[]
}

pub(crate) fn functions(_db: &dyn Db, _file: File) -> &[FunctionInfo] {
    &[]
}

pub(crate) fn diagnostics(_db: &dyn Db, _file: File) -> Vec<FileDiagnostic> {
    Vec::new()
}

pub(crate) fn lower(_db: &dyn Db, _function: Def) -> Cfg {
    Builder::new(Language::Rust, Ty::UNKNOWN).finish()
}

pub(crate) fn source_map(_db: &dyn Db, _function: Def) -> SourceMap {
    SourceMap::default()
}

/// The full name of any item, such as `shop::cart::<Cart as Display>::fmt`.
pub(crate) fn qualified_name(db: &dyn Db, def: Def) -> crate::base::Symbol {
    def.name(db)
}
