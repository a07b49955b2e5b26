//! Asks the command about many small modules at once.

use std::collections::{BTreeSet, HashMap};
use std::fmt::{self, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use serde_json::Value;

use super::execution::Unit;
use crate::support::Folder;

pub const HAZARDS: [&str; 3] = ["panic", "allocate", "nondeterminism"];

/// What purelens says about the function `run` of a unit.
#[derive(Clone, Default)]
pub struct Verdict {
    pub is_pure: bool,
    pub is_certain: bool,
    /// The kinds of its effects and hazards.
    pub kinds: BTreeSet<String>,
    /// The calls that are unknown, and the parameters that it depends on.
    pub doubts: Vec<String>,
}

impl Verdict {
    /// Whether it promises that the function never does this.
    pub fn rules_out(&self, kind: &str) -> bool {
        self.is_certain && !self.kinds.contains(kind)
    }

    fn of(function: &Value) -> Verdict {
        let list = |key: &str| function[key].as_array().into_iter().flatten();
        let text = |value: &Value| value.as_str().unwrap().to_owned();
        let unknown_calls = list("unknown_calls").map(|call| &call["name"]);
        Verdict {
            is_pure: text(&function["level"]).ends_with("_pure"),
            is_certain: function["certain"] == true,
            kinds: list("effects").chain(list("hazards")).map(|it| text(&it["kind"])).collect(),
            doubts: unknown_calls.chain(list("depends_on")).map(text).collect(),
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {:?}", if self.is_pure { "pure" } else { "not pure" }, self.kinds)?;
        if self.is_certain {
            write!(f, ", certain")
        } else {
            write!(f, ", doubts {:?}", self.doubts)
        }
    }
}

/// The verdict on each unit. Together they make one crate, without their calls.
pub fn analyse(prelude: &str, units: &[Unit], with_hazards: bool) -> Vec<Verdict> {
    let mut source = prelude.to_owned();
    for (index, unit) in units.iter().enumerate() {
        writeln!(source, "pub mod m{index} {{ use super::*;\n{}\n}}", unit.items).unwrap();
    }
    let folder = Folder::new(&[("batch.rs", &source)]);
    let binary = env::var_os("PURELENS_BINARY").unwrap_or(env!("CARGO_BIN_EXE_purelens").into());
    let mut command = Command::new(binary);
    command.arg("purity").arg(folder.path("batch.rs")).args(["--format", "json"]);
    let output = command.args(with_hazards.then_some("--hazards")).output().unwrap();
    let fail = |reason: &str| -> ! { panic!("{}: {reason}", keep("batch.rs", &source).display()) };
    if !output.status.success() {
        fail(&String::from_utf8_lossy(&output.stderr));
    }
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    let functions = report["functions"].as_array().unwrap().iter();
    let by_name: HashMap<_, _> = functions.map(|it| (it["name"].as_str().unwrap(), it)).collect();
    let verdict = |index| match by_name.get(format!("batch::m{index}::run").as_str()) {
        Some(function) => Verdict::of(function),
        None => fail(&format!("no verdict on m{index}::run: {}", report["diagnostics"])),
    };
    (0..units.len()).map(verdict).collect()
}

/// Saves a file where it outlasts the test, so that it can be analysed by hand.
pub fn keep(name: &str, text: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(&path, text).unwrap();
    path
}
