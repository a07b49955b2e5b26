//! Listing functions, and finding the one that a user means.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::snapshot::isolate;
use super::{Error, Result, Snapshot};
use crate::base::{Db, File, parallel_map};
use crate::lang::{self, FunctionInfo};

const SUGGESTIONS: usize = 5;

/// A function with a body. After an edit it still names the same function, even if that has moved in its file.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Function {
    /// Qualified, such as `shop::cart::Cart::total`. The last segment is the function's own name.
    pub name: String,
    /// Relative to [`Snapshot::root`], with `/`.
    pub file: String,
    /// The line of its name, starting at 1.
    pub line: u32,
    /// The column of its name, in characters, starting at 1.
    pub column: u32,
    /// The line of its last token.
    pub end_line: u32,
}

impl Snapshot {
    /// Every reported function of every language, in file and line order.
    pub fn functions(&self) -> Result<Vec<Function>> {
        self.query(|db| {
            let all = functions_of(db, &self.reported_files(db));
            Ok(all.into_iter().map(|info| self.describe(db, info)).collect())
        })
    }

    /// The functions written in one file. The path is absolute, or relative to [`Snapshot::root`].
    pub fn functions_in(&self, path: impl AsRef<Path>) -> Result<Vec<Function>> {
        self.query(|db| {
            let file = self.source_file(db, path.as_ref())?;
            Ok(lang::functions(db, file).iter().map(|info| self.describe(db, info)).collect())
        })
    }

    /// The one function that `name` means: `total`, `Cart::total`, `Cart.total` or `total@12`.
    ///
    /// `Cart::fmt` and `Display::fmt` both match `<Cart as Display>::fmt`. With `@LINE`, the line is
    /// that of the function's name, or else any line of the function.
    pub fn find_function(&self, name: &str) -> Result<Function> {
        self.query(|db| {
            let files = self.reported_files(db);
            let all = functions_of(db, &files);
            let describe = |infos: Vec<&FunctionInfo>| {
                infos.into_iter().map(|info| self.describe(db, info)).collect()
            };
            let selector = Selector::parse(name);
            match selector.select(&all) {
                found if found.len() == 1 => Ok(self.describe(db, found[0])),
                found if found.is_empty() => {
                    // An unreadable file is the better explanation.
                    self.view().file.map(|file| self.text(self.file_name(db, file))).transpose()?;
                    let unread = files.first().filter(|_| files.len() == 1).and_then(|&file| {
                        let (name, all) = (
                            self.file_name(db, file),
                            self.diagnostics_of(db, &[file], Vec::new()),
                        );
                        all.into_iter().find(|diagnostic| diagnostic.file == name)
                    });
                    Err(Error::FunctionNotFound {
                        name: name.into(),
                        nearest: describe(selector.nearest(&all)),
                        unread,
                    })
                }
                found => {
                    Err(Error::AmbiguousFunction { name: name.into(), matches: describe(found) })
                }
            }
        })
    }

    pub(super) fn describe(&self, db: &dyn Db, info: &FunctionInfo) -> Function {
        Function {
            name: info.name.as_str().to_owned(),
            file: self.file_name(db, info.def.file(db)),
            line: info.location.line,
            column: info.location.column,
            end_line: info.end_line,
        }
    }

    /// The function of that name in that file; of several, the closest to where it was.
    pub(super) fn resolve<'db>(
        &self,
        db: &'db dyn Db,
        function: &Function,
    ) -> Result<&'db FunctionInfo> {
        let in_file = lang::functions(db, self.source_file(db, Path::new(&function.file))?);
        let from_line =
            in_file[in_file.partition_point(|info| info.location.line < function.line)..].iter();
        let is_named = |info: &&FunctionInfo| info.name.as_str() == function.name;
        let distance = |info: &&FunctionInfo| {
            (
                info.location.line.abs_diff(function.line),
                info.location.column.abs_diff(function.column),
            )
        };
        let unmoved = from_line.take_while(|info| info.location.line == function.line);
        (unmoved.filter(is_named).min_by_key(distance))
            .or_else(|| in_file.iter().filter(is_named).min_by_key(distance))
            .ok_or_else(|| Error::FunctionNotFound {
                name: function.name.clone(),
                nearest: Vec::new(),
                unread: None,
            })
    }
}

/// The functions of `files`, in order. A file whose listing panics has none.
pub(super) fn functions_of<'db>(db: &'db dyn Db, files: &[File]) -> Vec<&'db FunctionInfo> {
    let is_listed =
        parallel_map(db, files, |db, &file| isolate(|| lang::functions(db, file)).is_ok());
    files
        .iter()
        .zip(is_listed)
        .filter(|(_, listed)| *listed)
        .flat_map(|(&file, _)| lang::functions(db, file))
        .collect()
}

/// What a user wrote to name a function.
struct Selector<'a> {
    segments: Vec<&'a str>,
    line: Option<u32>,
}

impl<'a> Selector<'a> {
    fn parse(text: &'a str) -> Selector<'a> {
        let text = text.trim();
        let with_line =
            text.rsplit_once('@').and_then(|(name, line)| Some((name, Some(line.parse().ok()?))));
        let (name, line) = with_line.unwrap_or((text, None));
        let name = name.strip_suffix("()").unwrap_or(name);
        Selector { segments: segments(name.strip_prefix("crate::").unwrap_or(name)), line }
    }

    /// The functions that match in the strictest way that any does.
    fn select<'f>(&self, all: &[&'f FunctionInfo]) -> Vec<&'f FunctionInfo> {
        let own_name = self.segments.last().copied().unwrap_or_default();
        let candidates = all.iter().copied().filter(|info| info.name.as_str().ends_with(own_name));
        let ranked: Vec<_> =
            candidates.filter_map(|info| Some((self.looseness(info)?, info))).collect();
        let best = ranked.iter().map(|(looseness, _)| *looseness).min();
        ranked
            .into_iter()
            .filter(|(looseness, _)| Some(*looseness) == best)
            .map(|(_, info)| info)
            .collect()
    }

    fn looseness(&self, info: &FunctionInfo) -> Option<(u32, u8)> {
        let by_line = match self.line {
            None if self.segments.is_empty() => return None,
            Some(line) if line != info.location.line => (info.start_line..=info.end_line)
                .contains(&line)
                .then(|| 1 + info.end_line - info.start_line)?,
            _ => 0,
        };
        let name = segments(info.name.as_str());
        let suffix = &name[name.len().checked_sub(self.segments.len())?..];
        let by_name = match suffix == self.segments {
            // A whole qualified name must be enough, even if it is also the end of a longer one.
            true => u8::from(name.len() == 1 || name.len() > suffix.len()),
            false => suffix
                .iter()
                .zip(&self.segments)
                .all(|(full, short)| abbreviates(short, full))
                .then_some(2)?,
        };
        Some((by_line, by_name))
    }

    fn nearest<'f>(&self, all: &[&'f FunctionInfo]) -> Vec<&'f FunctionInfo> {
        let wanted = self.segments.join("::").to_lowercase();
        let own_name = wanted.rsplit("::").next().unwrap_or_default();
        let similarity = |info: &FunctionInfo| {
            let name = segments(info.name.as_str());
            let suffix =
                name[name.len().saturating_sub(self.segments.len())..].join("::").to_lowercase();
            let last = suffix.rsplit("::").next().unwrap_or_default();
            strsim::jaro_winkler(own_name, last)
                + strsim::normalized_damerau_levenshtein(&wanted, &suffix) / 2.0
        };
        let mut ranked: Vec<_> = all.iter().map(|&info| (similarity(info), info)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let floor = ranked.first().map_or(0.0, |(best, _)| best * 0.75);
        ranked
            .into_iter()
            .take(SUGGESTIONS)
            .filter(|(score, _)| *score >= floor)
            .map(|(_, info)| info)
            .collect()
    }
}

/// Splits at each `::` and `.` outside brackets.
fn segments(name: &str) -> Vec<&str> {
    let (mut depth, mut previous) = (0_u32, ' ');
    let is_separator = |c: char| {
        match c {
            '<' | '(' | '[' => depth += 1,
            '>' if previous == '-' => {}
            '>' | ')' | ']' => depth = depth.saturating_sub(1),
            _ => {}
        }
        previous = c;
        depth == 0 && matches!(c, ':' | '.')
    };
    name.split(is_separator)
        .filter(|part| !part.is_empty())
        .map(|part| part.trim_start_matches("r#"))
        .collect()
}

/// Whether `short` is the type or the trait of a segment such as `<Cart<T> as fmt::Display>`.
fn abbreviates(short: &str, full: &str) -> bool {
    let inner = full.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')).unwrap_or(full);
    short == full
        || inner.split(" as ").any(|part| {
            let path = part.split('<').next().unwrap_or(part);
            short == part || path.rsplit([':', ' ', '&', '*']).next() == Some(short)
        })
}
