//! Holds the files under `tests/cases/dataflow` and `tests/cases/flow` to the markers in them.
//!
//! A marker follows `//~` or `#~`. docs/dataflow.md and docs/flow.md list the markers.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use purelens::{DataFlow, FlowDirection, Language, Snapshot};

use crate::support::snapshot;

#[test]
fn dataflow_cases() {
    check_folder("dataflow");
}

#[test]
fn dead_store_cases() {
    check_folder("dataflow/dead_stores");
}

#[test]
fn flow_cases() {
    check_folder("flow");
}

/// The files of a folder that this build can read.
pub(super) fn case_files(folder: &str) -> Vec<PathBuf> {
    let entries = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(folder).read_dir().unwrap();
    let is_built = |path: &PathBuf| match Language::from_path(path) {
        Some(Language::Python) => cfg!(feature = "python"),
        Some(Language::TypeScript) => cfg!(feature = "typescript"),
        Some(Language::Go) => cfg!(feature = "go"),
        language => language.is_some(),
    };
    let mut files: Vec<_> = entries.map(|entry| entry.unwrap().path()).filter(is_built).collect();
    files.sort();
    assert!(!files.is_empty());
    files
}

fn check_folder(folder: &str) {
    let mut failures = Vec::new();
    for path in case_files(folder) {
        let case = Case::new(&path);
        for (line, words) in &case.markers {
            if let Err(got) = case.check(*line, words) {
                failures.push(format!("{}:{line}: {}: got {got}", case.name, words.join(" ")));
            }
        }
        let dead = case.functions.iter().flat_map(|flow| &flow.dead_stores).filter(|_| folder.ends_with("dead_stores"));
        let unmarked =
            dead.filter(|store| !case.markers.contains(&(store.line, vec!["dead".into(), store.var.clone()])));
        failures.extend(unmarked.map(|store| format!("{}: unmarked {store:?}", case.name)));
    }
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

struct Case {
    name: String,
    text: String,
    markers: Vec<(u32, Vec<String>)>,
    snapshot: Snapshot,
    functions: Vec<DataFlow>,
}

impl Case {
    fn new(path: &Path) -> Case {
        let name = path.file_name().unwrap().to_str().unwrap().to_owned();
        let text = std::fs::read_to_string(path).unwrap();
        let mut markers = Vec::new();
        for (number, line) in (1..).zip(text.lines()) {
            let marked = line.split_once("//~").or(line.split_once("#~")).into_iter();
            let words = |marker: &str| marker.split_whitespace().map(String::from).collect();
            markers.extend(marked.flat_map(|(_, rest)| rest.split(';')).map(|marker| (number, words(marker))));
        }
        let snapshot = snapshot(&name, &text);
        let report = snapshot.dataflow_report().unwrap();
        assert_eq!(report.diagnostics, []);
        Case { name, text, markers, snapshot, functions: report.functions }
    }

    fn check(&self, line: u32, words: &[String]) -> Result<(), String> {
        let (word, rest) = (words[0].as_str(), &words[1..]);
        let expect = |holds: bool, got: &dyn std::fmt::Debug| if holds { Ok(()) } else { Err(format!("{got:?}")) };
        let function = || self.functions.iter().find(|flow| flow.function.line == line).unwrap();
        let lists =
            |names: &[String], wanted: bool| expect(rest.iter().all(|name| names.contains(name) == wanted), &names);
        match word {
            "dead" => {
                let stores =
                    self.functions.iter().flat_map(|flow| &flow.dead_stores).filter(|store| store.line == line);
                lists(&stores.map(|store| store.var.clone()).collect::<Vec<_>>(), true)
            }
            "captures" => {
                let closure =
                    self.functions.iter().flat_map(|flow| &flow.closures).find(|closure| closure.line == line);
                let captures = closure.ok_or("no closure")?.captures.iter();
                let got: BTreeSet<_> =
                    captures.map(|capture| format!("{}:{}", capture.var, capture.mode.name())).collect();
                expect(got == rest.iter().filter(|word| *word != "none").cloned().collect(), &got)
            }
            "uses" => {
                let definitions = self.functions.iter().flat_map(|flow| &flow.def_use);
                let uses = definitions
                    .filter(|found| found.line == line && found.var == rest[0])
                    .flat_map(|found| &found.uses);
                let got: BTreeSet<i64> = uses.map(|&at| i64::from(at) - i64::from(line)).collect();
                expect(got == rest[1..].iter().map(|offset| offset.parse().unwrap()).collect(), &got)
            }
            "escapes" | "stays" => lists(&function().escaping, word == "escapes"),
            "result-needs" | "result-ignores" => lists(&function().return_dependencies, word == "result-needs"),
            "tainted" | "untainted" => {
                expect(function().taint.return_tainted == (word == "tainted"), &function().taint)
            }
            "reached" | "missed" => {
                let got = self.lines_reached(&rest[0]);
                expect(got.contains(&line) == (word == "reached"), &got)
            }
            "forward" | "backward" => Ok(()),
            _ => Err("an unknown marker".into()),
        }
    }

    fn lines_reached(&self, tag: &str) -> BTreeSet<u32> {
        let (line, words) =
            self.markers.iter().find(|(_, words)| words[0].ends_with("ward") && words[1] == tag).unwrap();
        let text = self.text.lines().nth(*line as usize - 1).unwrap();
        let tokens = text.split(|c: char| !c.is_alphanumeric() && c != '_');
        let column = 1 + tokens.take_while(|token| *token != words[2]).map(|token| token.len() as u32 + 1).sum::<u32>();
        let direction = if words[0] == "forward" { FlowDirection::Forward } else { FlowDirection::Backward };
        self.snapshot.flow(&self.name, *line, column, direction).unwrap().steps.iter().map(|step| step.line).collect()
    }
}
