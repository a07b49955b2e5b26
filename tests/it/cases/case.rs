//! One marked file, and what purelens says about it.

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use purelens::Snapshot;
use serde_json::Value;

use super::package::Project;
use crate::support::host;

pub(super) struct Case {
    /// Where the marked file is kept.
    pub path: PathBuf,
    /// The file as results name it.
    pub name: String,
    pub markers: Vec<Marker>,
    /// The text without its markers.
    pub text: String,
    surroundings: Surroundings,
    snapshot: OnceCell<Snapshot>,
    reports: RefCell<HashMap<&'static str, Rc<Value>>>,
}

pub(super) enum Surroundings {
    /// The file is analysed alone and in memory, under this `purelens.toml`.
    Alone {
        config: String,
    },
    Package(Rc<Project>),
}

pub(super) struct Marker {
    pub line: u32,
    pub word: String,
    pub rest: String,
}

impl Marker {
    pub fn arguments(&self) -> Vec<&str> {
        self.rest.split_whitespace().collect()
    }
}

impl Case {
    pub fn of_file(path: &Path) -> Case {
        let config = fs::read_to_string(path.with_file_name("purelens.toml")).unwrap_or_default();
        Case::of_text(path, &fs::read_to_string(path).unwrap(), &config)
    }

    pub fn of_text(path: &Path, marked: &str, config: &str) -> Case {
        let name = path.file_name().unwrap().to_str().unwrap();
        Case::new(path, name, marked, Surroundings::Alone { config: config.into() })
    }

    pub fn new(path: &Path, name: &str, marked: &str, surroundings: Surroundings) -> Case {
        let mut text = String::new();
        let mut markers = Vec::new();
        for (line, whole) in (1..).zip(marked.lines()) {
            let split = whole.split_once("//~ ").or(whole.split_once("#~ "));
            let (code, comment) = split.unwrap_or((whole, ""));
            text.push_str(code);
            text.push('\n');
            for marker in comment.split(';').map(str::trim).filter(|marker| !marker.is_empty()) {
                let (word, rest) = marker.split_once(' ').unwrap_or((marker, ""));
                markers.push(Marker { line, word: word.into(), rest: rest.into() });
            }
        }
        Case {
            path: path.into(),
            name: name.into(),
            markers,
            text,
            surroundings,
            snapshot: OnceCell::new(),
            reports: RefCell::default(),
        }
    }

    pub fn line(&self, line: u32) -> &str {
        self.text.lines().nth(line as usize - 1).unwrap()
    }

    pub fn is_under(&self, folder: &str) -> bool {
        self.path.parent().is_some_and(|parent| parent.ends_with(folder))
    }

    /// Whether the code spells this variable, or each part of this path, anywhere.
    pub fn mentions(&self, name: &str) -> bool {
        let is_separator = |it: char| !it.is_alphanumeric() && it != '_';
        let is_spelt = |part| self.text.split(is_separator).any(|word| word == part);
        name.split(is_separator).all(is_spelt)
    }

    pub fn snapshot(&self) -> &Snapshot {
        self.snapshot.get_or_init(|| match &self.surroundings {
            Surroundings::Alone { config } => {
                host(&[(&self.name, &self.text), ("purelens.toml", config)]).snapshot()
            }
            Surroundings::Package(project) => project.snapshot(),
        })
    }

    /// The JSON of a command, such as `purity --hazards`.
    pub fn report(&self, command: &'static str) -> Result<Rc<Value>, String> {
        if let Some(known) = self.reports.borrow().get(command) {
            return Ok(known.clone());
        }
        let report = match &self.surroundings {
            Surroundings::Package(project) => project.report(command)?,
            Surroundings::Alone { config } => match self.report_of_library(command)? {
                Some(report) => Rc::new(report),
                None => Project::of_file(&self.name, &self.text, config).report(command)?,
            },
        };
        self.reports.borrow_mut().insert(command, report.clone());
        Ok(report)
    }

    fn report_of_library(&self, command: &str) -> Result<Option<Value>, String> {
        let report = match command {
            "purity" => serde_json::to_value(self.snapshot().purity_report().unwrap()),
            "dataflow" => serde_json::to_value(self.snapshot().dataflow_report().unwrap()),
            "check" => {
                let report = self.snapshot().check().unwrap();
                if let Some(mistake) = report.mistakes.first() {
                    return Err(format!("a mistake at line {}: {}", mistake.line, mistake.message));
                }
                serde_json::to_value(report)
            }
            _ => return Ok(None),
        };
        Ok(Some(report.unwrap()))
    }

    /// The entries of one list of a report that are about this file.
    pub fn entries(&self, command: &'static str, key: &str) -> Result<Vec<Value>, String> {
        let report = self.report(command)?;
        let here = list(&report, key)?.iter().filter(|entry| entry["file"] == *self.name);
        Ok(here.cloned().collect())
    }
}

/// A field that must be there and hold an array.
pub(super) fn list<'a>(object: &'a Value, key: &str) -> Result<&'a [Value], String> {
    object[key].as_array().map(Vec::as_slice).ok_or_else(|| format!("no `{key}` in {object}"))
}
