//! Files as inputs. A file that is missing or unreadable is an input like any other.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Db;

/// A language that purelens reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Language {
    /// Rust: every analysis.
    Rust,
    /// Python: the per-function analyses.
    Python,
    /// TypeScript and TSX: the per-function analyses.
    TypeScript,
    /// JavaScript and JSX: the per-function analyses.
    JavaScript,
    /// Go: the per-function analyses.
    Go,
    /// Java: the per-function analyses.
    Java,
    /// Kotlin: the per-function analyses.
    Kotlin,
    /// C#: the per-function analyses.
    CSharp,
    /// Swift: the per-function analyses.
    Swift,
}

impl Language {
    /// The language that the file's ending stands for, if any.
    pub fn from_path(path: &Path) -> Option<Language> {
        Some(match path.extension()?.to_ascii_lowercase().to_str()? {
            "rs" => Language::Rust,
            "py" | "pyi" | "pyw" => Language::Python,
            "ts" | "tsx" | "mts" | "cts" => Language::TypeScript,
            "js" | "jsx" | "mjs" | "cjs" => Language::JavaScript,
            "go" => Language::Go,
            "java" => Language::Java,
            "kt" | "kts" => Language::Kotlin,
            "cs" => Language::CSharp,
            "swift" => Language::Swift,
            _ => return None,
        })
    }
}

impl std::fmt::Display for Language {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Language::Rust => "Rust",
            Language::Python => "Python",
            Language::TypeScript => "TypeScript",
            Language::JavaScript => "JavaScript",
            Language::Go => "Go",
            Language::Java => "Java",
            Language::Kotlin => "Kotlin",
            Language::CSharp => "C#",
            Language::Swift => "Swift",
        })
    }
}

/// Only the front end that made it knows its type.
pub(crate) type Parsed = Arc<dyn std::any::Any + Send + Sync>;

/// One path. Get it from [`super::Db::file`], which keeps one `File` for each.
#[salsa::input(debug)]
pub(crate) struct File {
    /// Absolute, without `.` or `..`.
    #[returns(deref)]
    pub(crate) path: PathBuf,
    #[returns(copy)]
    pub(crate) language: Language,
    /// `None` for Rust code that cannot change, whose text is only kept if it is shown.
    pub(super) stored: Option<Contents>,
    /// Its contents when its declarations last changed. Function bodies and comments may have changed
    /// since. This is the more durable input, so such edits revalidate nothing that rests only on it.
    pub(super) declaring: Option<Contents>,
    /// What its front end has made of `declaring`, if it did so while the edit was taken in.
    pub(crate) parsed: Option<Parsed>,
    /// It belongs to a library or a model, and never changes.
    #[returns(copy)]
    pub(crate) is_fixed: bool,
    /// False for [`Contents::Missing`]. Reading this does not depend on the text.
    #[returns(copy)]
    pub(crate) exists: bool,
}

impl File {
    pub(crate) fn contents(self, db: &dyn Db) -> &Contents {
        self.stored(db).as_ref().unwrap_or_else(|| kept_contents(db, self))
    }

    /// Contents that declare all that the present ones do. It does not keep them for later.
    pub(crate) fn declaring_contents(self, db: &dyn Db) -> Contents {
        self.declaring(db).clone().unwrap_or_else(|| self.contents_once(db))
    }

    /// Whether its text is newer than [`File::declaring_contents`].
    pub(crate) fn has_edited_bodies(self, db: &dyn Db) -> bool {
        match (self.stored(db), self.declaring(db)) {
            (Some(Contents::Text(now)), Some(Contents::Text(then))) => !Arc::ptr_eq(now, then),
            _ => false,
        }
    }

    pub(crate) fn can_change(self, db: &dyn Db) -> bool {
        !db.is_frozen() && !self.is_fixed(db)
    }

    /// The contents, without keeping them for later.
    pub(crate) fn contents_once(self, db: &dyn Db) -> Contents {
        self.stored(db).clone().unwrap_or_else(|| db.source().read(self.path(db)))
    }
}

#[salsa::tracked]
fn kept_contents(db: &dyn Db, file: File) -> Contents {
    file.contents_once(db)
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Contents {
    /// Decoded, without a byte-order mark. Lines end in `\n`.
    Text(Arc<str>),
    Missing,
    /// Why it cannot be read, and what to do about that.
    Unreadable(Arc<str>),
}

impl Contents {
    /// The text, which is empty if there is none.
    pub(crate) fn text(&self) -> &str {
        match self {
            Contents::Text(text) => text,
            Contents::Missing | Contents::Unreadable(_) => "",
        }
    }
}

/// A reason why part of a file was not analysed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct FileDiagnostic {
    pub(crate) file: File,
    pub(crate) line: u32,
    pub(crate) message: String,
}
