//! Why a question has no answer. Trouble in one file is no error, but a [`super::Diagnostic`].

use std::fmt::Write;
use std::path::PathBuf;

use super::{Diagnostic, Function};
use crate::base::Language;

/// The result of loading, or of asking a snapshot.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a question has no answer. Each message names the cause and the next step.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The host was edited after this snapshot was taken.
    #[error("the code changed; take a new snapshot and ask again")]
    Cancelled,
    /// A path cannot be opened, or is not among the analysed files.
    #[error("{}: {reason}", path.display())]
    Path {
        /// As it was given.
        path: PathBuf,
        /// The cause and the next step.
        reason: String,
    },
    /// No function has this name.
    #[error("no function matches `{name}`{}", suggest(nearest, unread.as_ref()))]
    FunctionNotFound {
        /// What was asked for.
        name: String,
        /// The functions with the most similar names, best first.
        nearest: Vec<Function>,
        /// If only one file is reported, the first part of it that could not be read and so may hide the function.
        unread: Option<Diagnostic>,
    },
    /// Several functions have this name.
    #[error("`{name}` matches {} functions; give more of the name, or NAME@LINE:{}", matches.len(), list(matches))]
    AmbiguousFunction {
        /// What was asked for.
        name: String,
        /// All of them, in file and line order.
        matches: Vec<Function>,
    },
    /// The analysis exists only for Rust.
    #[error(
        "{file} is {language}, and this analysis is for Rust only; \
         cfg, dataflow, available, abstract-interp and check also read {language}"
    )]
    RustOnly {
        /// Relative to the root.
        file: String,
        /// The file's language.
        language: Language,
    },
    /// An argument makes no sense for this code, such as a line outside the function.
    #[error("{0}")]
    InvalidArgument(String),
    /// The system refuses to watch the files.
    #[error("cannot watch for changes: {0}")]
    Watch(String),
    /// A revision cannot be read from Git.
    #[error("{0}")]
    Git(String),
    /// An analysis panicked. The host and its snapshots stay usable.
    #[error("internal error: {0}; this is a bug in purelens, please report it")]
    Internal(String),
}

fn suggest(nearest: &[Function], unread: Option<&Diagnostic>) -> String {
    let unread = unread.map(|Diagnostic { file, line, message }| {
        format!("\nit may be hidden by {file}:{line}: {message}")
    });
    match nearest {
        [] => unread.unwrap_or(
            "; check the path, and whether it needs a Cargo feature or the tests turned on".into(),
        ),
        _ => format!("; the nearest names are:{}{}", list(nearest), unread.unwrap_or_default()),
    }
}

fn list(functions: &[Function]) -> String {
    functions.iter().fold(String::new(), |mut text, Function { name, file, line, .. }| {
        let _ = write!(text, "\n  {name}@{line}  ({file})");
        text
    })
}
