//! Holds the programs under `tests/cases` to the markers in them. `tests/cases/README.md` lists the
//! markers.

mod advice;
mod case;
mod dataflow;
mod package;
mod purity;
mod values;

use std::env;
use std::path::{Path, PathBuf};

use case::{Case, Marker};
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

folders! {
    advice
    cargo
    noise
    dataflow
    findings
    flow
    front_end
    libraries
    hazards
    promise
    purity
    purity_basic
    resources
    values
}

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

#[test]
fn a_misspelt_or_untrue_marker_fails() {
    let failures_of = |marker: &str| {
        let text = format!("pub fn greet(name: u8) {{ println!(); }} //~ {marker}");
        failures(&Case::of_text(Path::new("greet.rs"), &text, ""))
    };
    let true_markers = "purity impure io; lacks time; no-finding dead-store warning; stays name";
    assert_eq!(failures_of(true_markers), [""; 0]);
    let untrue = ["purity pure", "lacks io", "unlisted", "finding dead-store", "latent io"];
    let misspelt = [
        "no-findings dead-store",
        "no-finding dead_store",
        "no-finding dead-store warn",
        "no-finding",
        "lacks clock",
        "lacks",
        "no-hazard panics",
        "purity impure|pur",
        "stays nmae",
        "varies nmae",
        "dead",
    ];
    for marker in untrue.into_iter().chain(misspelt) {
        assert_eq!(failures_of(marker).len(), 1, "{marker}");
    }
}

#[test]
#[cfg(feature = "cli")]
fn a_package_is_run_as_its_case_toml_says() {
    let library = "#[cfg(feature = \"on\")]
        pub fn run() { made::print() } //~ purity impure io certain
        pub fn idle() {} //~ purity impure
        mod made;";
    let settings = r#"
        setup = 'echo "pub fn print() { println!() }" > "$MADE"'
        args = ["--features", "on"]
        env = { MADE = "{root}/src/made.rs" }"#;
    let folder = crate::support::Folder::new(&[
        ("Cargo.toml", &format!("{}[features]\non = []\n", crate::support::PACKAGE)),
        ("case.toml", settings),
        ("src/lib.rs", library),
    ]);
    let found: Vec<_> = package::cases(folder.root()).iter().flat_map(failures).collect();
    assert!(matches!(&found[..], [only] if only.contains("lib.rs:3:")), "{found:#?}");
}

fn check_folder(folder: &str) {
    let filter = env::var("PURELENS_CASES").unwrap_or_default();
    let mut found = Vec::new();
    for path in units(folder).iter().filter(|path| path.to_string_lossy().contains(&filter)) {
        let cases = if path.is_dir() { package::cases(path) } else { vec![Case::of_file(path)] };
        found.extend(cases.iter().flat_map(failures));
    }
    assert!(found.is_empty(), "\n{}", found.join("\n"));
}

/// Each marker that does not hold, with what was found instead.
fn failures(case: &Case) -> Vec<String> {
    let path = case.path.display();
    let mut failures = Vec::new();
    for marker @ Marker { line, word, rest } in &case.markers {
        let check = CHECKS.iter().find(|(words, _)| is_one_of(word, words));
        let outcome = check.map_or(Err("an unknown marker".into()), |it| it.1(case, marker));
        failures.extend(outcome.err().map(|it| format!("{path}:{line}: {word} {rest}: {it}")));
    }
    // In these two folders a result without a marker is a failure too.
    let unmarked = if case.is_under("exhaustive") {
        advice::no_other_finding(case)
    } else if case.is_under("dead_stores") {
        dataflow::no_other_dead_store(case)
    } else if case.markers.is_empty() {
        Err("it has no marker".into())
    } else {
        Ok(())
    };
    failures.extend(unmarked.err().map(|found| format!("{path}: {found}")));
    failures
}

/// The files that stand alone at any depth of a folder, and that this build can read.
pub fn case_files(folder: &str) -> Vec<PathBuf> {
    units(folder).into_iter().filter(|path| path.is_file()).collect()
}

/// The lone files and the packages at any depth of a folder.
fn units(folder: &str) -> Vec<PathBuf> {
    let mut units = Vec::new();
    let mut unseen = vec![root().join(folder)];
    while let Some(path) = unseen.pop() {
        if path.join("Cargo.toml").exists() {
            units.push(path);
        } else if path.is_dir() {
            unseen.extend(entries(&path));
        } else if is_readable(&path) {
            units.push(path);
        }
    }
    units.sort();
    assert!(!units.is_empty(), "`{folder}` holds no case");
    units
}

fn is_readable(path: &Path) -> bool {
    match path.extension().and_then(|ending| ending.to_str()) {
        None | Some("toml" | "md") => false,
        Some("rs") => true,
        Some("py") => cfg!(feature = "python"),
        Some("ts" | "tsx" | "js" | "jsx") => cfg!(feature = "typescript"),
        Some("go") => cfg!(feature = "go"),
        // The default build reads every language, so there no case is passed over.
        Some(_) => cfg!(feature = "default"),
    }
}

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases")
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect()
}

fn is_one_of(word: &str, words: &str) -> bool {
    words.split_whitespace().any(|known| known == word)
}

/// Rejects a list that is empty or misspelt, because a marker that denies it would always hold.
fn require_known(names: &[&str], is_known: impl Fn(&str) -> bool) -> Outcome {
    match names.iter().find(|name| !is_known(name)) {
        Some(name) => Err(format!("`{name}` names nothing")),
        None if names.is_empty() => Err("the marker needs a name".into()),
        None => Ok(()),
    }
}

fn verdict<T: serde::Serialize>(found: T, holds: impl FnOnce(&T) -> bool) -> Outcome {
    if holds(&found) {
        Ok(())
    } else {
        Err(format!("found {}", serde_json::to_string(&found).unwrap()))
    }
}
