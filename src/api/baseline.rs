//! Baselines: the findings that a project has agreed to live with for now.
//!
//! The file is TOML with one entry on each line, sorted, and with no position in it. So it changes
//! only where findings come and go, and two branches that both change it usually merge.

use std::fmt;
use std::io::{self, Write};
use std::path::Path;

use rustc_hash::FxHashMap;
use serde::Deserialize;

use super::{CheckReport, Error, Finding, Result};
use crate::base::{Contents, FileSource};
use crate::workspace::{Files, toml_fault};

/// The form of the file. It rises only when an older purelens would misread a newer file.
const VERSION: i64 = 1;

/// Findings to leave out of a check. An entry covers one cause in one function, wherever its lines move.
///
/// ```
/// use purelens::{Baseline, CheckOptions, Host, Options};
///
/// let code = "// purelens: pure\nfn tax() { println!() }";
/// let mut host = Host::from_files([("shop.rs", code)], &Options::default())?;
/// let mut options = CheckOptions::default();
/// options.baseline = Baseline::of(&host.snapshot().check()?);
/// assert!(host.snapshot().check_with(&options)?.passes());
///
/// host.set_text("shop.rs", &code.replace("println", "std::time::Instant::now(); println"));
/// assert_eq!(host.snapshot().check_with(&options)?.findings[0].causes, ["time"]);
/// # Ok::<(), purelens::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Baseline {
    /// Sorted. One is repeated if a function has the same finding several times.
    entries: Vec<Entry>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    file: String,
    function: String,
    /// Kept as text, so that an entry for a later version's rule is only stale.
    rule: String,
    cause: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    #[serde(rename = "version")]
    _version: i64,
    findings: Vec<Entry>,
}

impl Baseline {
    /// Covers every finding of the report.
    pub fn of(report: &CheckReport) -> Baseline {
        let mut entries = Vec::new();
        for finding in &report.findings {
            entries.extend(finding.causes.iter().map(|cause| Entry {
                file: finding.span.file.clone(),
                function: finding.function.clone(),
                rule: finding.rule.name().to_owned(),
                cause: cause.clone(),
            }));
        }
        entries.sort();
        Baseline { entries }
    }

    /// Reads a file that [`Baseline::write`] wrote. A missing or damaged one is an error.
    pub fn read(path: impl AsRef<Path>) -> Result<Baseline> {
        let path = path.as_ref();
        let fail = |reason: String| Error::Path { path: path.to_owned(), reason };
        match Files::new(true).read(path) {
            Contents::Text(text) => parse(&text).map_err(fail),
            Contents::Unreadable(reason) => Err(fail(reason.to_string())),
            Contents::Missing => Err(fail(
                "there is no such file; check the path, or make it with --write-baseline".into(),
            )),
        }
    }

    /// Writes the file whole or not at all. It replaces another baseline, but nothing else: a damaged
    /// one may hold entries that are still wanted.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let holds_anything = path.metadata().is_ok_and(|found| found.is_file() && found.len() > 0);
        if holds_anything {
            Baseline::read(path)?;
        }
        replace_file(path, &self.to_string()).map_err(|error| Error::Path {
            path: path.to_owned(),
            reason: format!("cannot write it: {error}; check the path and its permissions"),
        })
    }

    /// How many entries it has.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether it covers nothing.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub(super) fn unused(&self) -> Unused<'_> {
        let mut by_function: FxHashMap<&str, Vec<&Entry>> = FxHashMap::default();
        for entry in &self.entries {
            by_function.entry(&entry.function).or_default().push(entry);
        }
        Unused(by_function)
    }
}

/// The text of the file.
impl fmt::Display for Baseline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "# Findings that `purelens check --baseline` leaves out, one cause on each line."
        )?;
        writeln!(f, "# `purelens check --write-baseline` writes this file again.")?;
        writeln!(f, "version = {VERSION}\nfindings = [")?;
        for Entry { file, function, rule, cause } in &self.entries {
            let [file, function, rule, cause] = [file, function, rule, cause].map(|it| quoted(it));
            writeln!(
                f,
                "  {{ file = {file}, function = {function}, rule = {rule}, cause = {cause} }},"
            )?;
        }
        writeln!(f, "]")
    }
}

/// The entries that no finding has claimed yet, by function.
pub(super) struct Unused<'b>(FxHashMap<&'b str, Vec<&'b Entry>>);

impl Unused<'_> {
    /// Claims the entry for one cause of a finding, and tells whether there was one.
    pub(super) fn take(&mut self, finding: &Finding, cause: &str) -> bool {
        let Some(entries) = self.0.get_mut(finding.function.as_str()) else { return false };
        let file = Path::new(&finding.span.file);
        let fits = |entry: &Entry| entry.rule == finding.rule.name() && entry.cause == cause;
        let same_path = entries.iter().position(|it| fits(it) && it.file == finding.span.file);
        // Paths are relative to what is checked, which may be a member now and was the workspace then.
        let same_ending =
            || entries.iter().position(|it| fits(it) && Path::new(&it.file).ends_with(file));
        same_path.or_else(same_ending).map(|index| entries.swap_remove(index)).is_some()
    }

    pub(super) fn count(&self) -> usize {
        self.0.values().map(Vec::len).sum()
    }
}

fn parse(text: &str) -> Result<Baseline, String> {
    let damaged = |line: u32, cause: &str| {
        format!(
            "this is no baseline, or a damaged one (line {line}: {cause}); repair it, or delete it \
             and make a new one with --write-baseline"
        )
    };
    if let Some(index) = text.lines().position(|line| line.starts_with("<<<<<<<")) {
        return Err(damaged(index as u32 + 1, "a merge conflict; keep the lines of both sides"));
    }
    let describe = |error: toml::de::Error| {
        let (line, cause) = toml_fault::describe(text, &error);
        damaged(line, &cause)
    };
    let table: toml::Table = text.parse().map_err(describe)?;
    let version = table.get("version").and_then(toml::Value::as_integer);
    if let Some(version) = version.filter(|&it| it != VERSION) {
        return Err(format!(
            "this baseline has version {version}, and this purelens reads {VERSION}; update purelens"
        ));
    }
    let Document { mut findings, .. } = toml::from_str(text).map_err(describe)?;
    findings.sort();
    Ok(Baseline { entries: findings })
}

/// A TOML string on one line. JSON's escapes are TOML's too, but JSON leaves DEL as it is.
pub(super) fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string().replace('\u{7f}', "\\u007f")
}

/// An interrupted run leaves the old file. A link is followed, and a device is written in place.
fn replace_file(path: &Path, text: &str) -> io::Result<()> {
    if path.metadata().is_ok_and(|found| !found.is_file()) {
        return std::fs::write(path, text);
    }
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let draft = path.with_added_extension(format!("{}.tmp", std::process::id()));
    let mut file = std::fs::File::create_new(&draft)?;
    let written = file.write_all(text.as_bytes()).and_then(|()| std::fs::rename(&draft, &path));
    if written.is_err() {
        let _ = std::fs::remove_file(&draft);
    }
    written
}
