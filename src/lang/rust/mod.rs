//! The Rust front end: from files to graphs in which every call names its callee.
//!
//! Each folder uses only those before it: `syntax`, `macros`, `items`, `names`, `types`, `body`,
//! `infer`, `lower`. `link` then tells the effects engine what runs behind a call or a drop.

mod body;
pub(crate) mod calls;
mod comments;
mod infer;
mod items;
mod link;
mod lower;
mod macro_calls;
mod macros;
mod models;
mod names;
pub(crate) mod overlays;
mod prefetch;
mod report;
mod syntax;
#[cfg(test)]
mod tests;
mod types;

pub(crate) use calls::{call_target, type_name};
pub(crate) use comments::{
    comment_ranges, declaration, is_of_trait, item_around, item_below, module_file, syntax_errors,
};
pub(crate) use items::qualified_name;
pub(crate) use link::RustLinker;
pub(crate) use lower::lower;
pub(crate) use macro_calls::{MacroCall, macro_calls};
pub(crate) use models::stub_versions;
pub(crate) use prefetch::{prefetch, prefetch_std};
pub(crate) use report::{
    diagnostics, functions, lines, member_crates, name_line, source_files, source_map,
};
pub(crate) use syntax::changed_declarations;
pub(crate) use types::shape;
