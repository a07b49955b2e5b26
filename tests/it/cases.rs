//! Holds the programs under `tests/cases` to the markers in them. `tests/cases/README.md` lists the markers.

mod advice;
mod dataflow;
mod purity;
mod values;

use std::cell::OnceCell;
use std::path::{Path, PathBuf};

use purelens::{DataFlow, Finding, Language, Purity, Snapshot};

use crate::support::host;

pub use values::allows;

/// What was found instead, if a marker does not hold.
type Outcome = Result<(), String>;
type Check = fn(&Case, &Marker) -> Outcome;

/// The first words of the markers, and what checks them. Any marker may stand in any folder.
const CHECKS: &[(&str, Check)] = &[
    (advice::WORDS, advice::check),
    (purity::WORDS, purity::check),
    (dataflow::WORDS, dataflow::check),
    (values::WORDS, values::check),
];

macro_rules! folders {
    ($($name:ident)*) => {
        const FOLDERS: &[&str] = &[$(stringify!($name)),*];
        $(#[test]
        fn $name() {
            check_folder(stringify!($name));
        })*
    };
}

folders!(advice dataflow findings flow purity purity_basic values);

#[test]
fn every_folder_is_run() {
    for folder in entries(&root()).iter().filter(|path| path.is_dir()) {
        assert!(
            FOLDERS.iter().any(|name| folder.ends_with(name)),
            "add {} to `folders!`",
            folder.display()
        );
    }
}

fn check_folder(folder: &str) {
    let mut failures = Vec::new();
    for path in case_files(folder) {
        let case = Case::new(&path);
        assert!(!case.markers.is_empty() || case.is_exhaustive, "{} has no marker", path.display());
        for marker @ Marker { line, word, rest } in &case.markers {
            let check =
                CHECKS.iter().find(|(words, _)| words.split(' ').any(|known| known == word));
            let outcome =
                check.map_or(Err("an unknown marker".into()), |(_, check)| check(&case, marker));
            failures.extend(
                outcome
                    .err()
                    .map(|found| format!("{}:{line}: {word} {rest}: {found}", path.display())),
            );
        }
        if path.parent().is_some_and(|folder| folder.ends_with("exhaustive")) {
            failures.extend(
                advice::no_other_finding(&case).err().map(|it| format!("{}: {it}", path.display())),
            );
        }
        if case.is_exhaustive {
            failures.extend(
                dataflow::no_other_dead_store(&case)
                    .err()
                    .map(|it| format!("{}: {it}", path.display())),
            );
        }
    }
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

/// The files at any depth of a folder that this build can read.
pub fn case_files(folder: &str) -> Vec<PathBuf> {
    let (mut files, mut unseen) = (Vec::new(), vec![root().join(folder)]);
    while let Some(path) = unseen.pop() {
        if path.is_dir() {
            unseen.extend(entries(&path));
        } else if Language::from_path(&path).is_some_and(is_built) {
            files.push(path);
        }
    }
    files.sort();
    assert!(!files.is_empty());
    files
}

fn is_built(language: Language) -> bool {
    let optional = [
        (Language::Python, cfg!(feature = "python")),
        (Language::TypeScript, cfg!(feature = "typescript")),
        (Language::JavaScript, cfg!(feature = "typescript")),
        (Language::Go, cfg!(feature = "go")),
    ];
    !optional.contains(&(language, false))
}

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases")
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect()
}

/// One file, analysed without its markers, and alone but for the `purelens.toml` beside it.
struct Case {
    name: String,
    lines: Vec<String>,
    markers: Vec<Marker>,
    /// Whether every dead store in it is marked.
    is_exhaustive: bool,
    snapshot: Snapshot,
    purity: OnceCell<Vec<Purity>>,
    dataflow: OnceCell<Vec<DataFlow>>,
    findings: OnceCell<Vec<Finding>>,
}

struct Marker {
    line: u32,
    word: String,
    rest: String,
}

impl Case {
    fn new(path: &Path) -> Case {
        let name = path.file_name().unwrap().to_str().unwrap().to_owned();
        let (mut lines, mut markers) = (Vec::new(), Vec::new());
        for (line, text) in (1..).zip(std::fs::read_to_string(path).unwrap().lines()) {
            let (code, marked) =
                text.split_once("//~ ").or(text.split_once("#~ ")).unwrap_or((text, ""));
            lines.push(code.to_owned());
            for marker in marked.split(';').map(str::trim).filter(|marker| !marker.is_empty()) {
                let (word, rest) = marker.split_once(' ').unwrap_or((marker, ""));
                markers.push(Marker { line, word: word.into(), rest: rest.into() });
            }
        }
        let text = lines.join("\n") + "\n";
        let config =
            std::fs::read_to_string(path.with_file_name("purelens.toml")).unwrap_or_default();
        let snapshot = host(&[(&name, &text), ("purelens.toml", &config)]).snapshot();
        let (purity, dataflow, findings) = Default::default();
        let is_exhaustive = path.parent().is_some_and(|folder| folder.ends_with("dead_stores"));
        Case { name, lines, markers, is_exhaustive, snapshot, purity, dataflow, findings }
    }

    fn text(&self, line: u32) -> &str {
        &self.lines[line as usize - 1]
    }
}

impl Marker {
    fn arguments(&self) -> Vec<&str> {
        self.rest.split_whitespace().collect()
    }
}

fn verdict<T: serde::Serialize>(found: T, holds: impl FnOnce(&T) -> bool) -> Outcome {
    if holds(&found) {
        Ok(())
    } else {
        Err(format!("found {}", serde_json::to_string(&found).unwrap()))
    }
}

/// How JSON spells a variant.
fn spelling(variant: impl serde::Serialize) -> String {
    serde_json::to_value(variant).unwrap().as_str().unwrap().to_owned()
}
