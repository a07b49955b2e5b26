//! What every layer shares: the query database, files, crates, names and positions.
//!
//! Nothing here knows about disks, Cargo or any language's syntax.

mod build;
mod crates;
mod db;
mod def;
mod edits;
mod file;
pub(crate) mod intern;
pub(crate) mod limits;
mod parallel;
mod position;
mod symbol;
mod work;

pub(crate) use build::{BuildInfo, PackageId, UndecidedFlags};
pub(crate) use crates::{CfgFlag, Crate, CrateOrigin, Dependency, Edition, Project, ProjectData};
pub(crate) use db::{Database, Db, FileSource};
pub(crate) use def::{Def, DefKind};
pub(crate) use edits::{Change, EditLog};
pub use file::Language;
pub(crate) use file::{Contents, File, FileDiagnostic};
pub(crate) use parallel::{grow_stack, in_background, parallel_map};
pub(crate) use position::{Location, Pos, SourceMap};
pub(crate) use symbol::{Symbol, sym};
pub(crate) use work::SolverStep;
