//! Compiles many small modules as one program with rustc, runs each, and tells what it did.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::process::{Command, Stdio};
use std::{env, fs};

use crate::support::Folder;

/// The cheapest build that rustc offers.
const FLAGS: &str = "--edition=2024 --cap-lints=allow --error-format=short -Copt-level=0 \
    -Cdebuginfo=0 -Cdebug-assertions=off -Ccodegen-units=1 -Cstrip=debuginfo";

/// A module with a function `run`, and the statements that call it.
#[derive(Clone)]
pub struct Unit {
    /// What stands inside the module. It sees the prelude.
    pub items: String,
    /// They stand in the same module, and put `harness::begin()` and `end()` around the call.
    pub call: String,
}

/// The kinds of effect and hazard that a unit showed, and the events that it reported itself.
pub type Observed = BTreeSet<String>;

#[derive(Default)]
struct Trace {
    events: Observed,
    result: Option<String>,
}

/// What each unit did, or why rustc rejects it.
pub fn observe(prelude: &str, units: &[Unit]) -> Vec<Result<Observed, String>> {
    if units.is_empty() {
        return Vec::new();
    }
    let folder = Folder::new(&[]);
    let mut rejected = BTreeMap::new();
    // rustc stops after the phase in which it finds errors, so it may take several rounds.
    while !compile(&folder, prelude, units, &mut rejected) {}
    let count = units.len() - rejected.len();
    let mut traces = run(&folder, count);
    if traces.iter().any(|trace| trace.result.is_some()) {
        for (first, second) in traces.iter_mut().zip(run(&folder, count)) {
            if first.result != second.result {
                first.events.insert("nondeterminism".into());
            }
        }
    }
    let mut traces = traces.into_iter();
    let outcome = |index| match rejected.remove(&index) {
        Some(error) => Err(error),
        None => Ok(traces.next().unwrap().events),
    };
    (0..units.len()).map(outcome).collect()
}

/// Whether the units that are not yet rejected compile. If not, it rejects those at fault.
fn compile(
    folder: &Folder,
    prelude: &str,
    units: &[Unit],
    rejected: &mut BTreeMap<usize, String>,
) -> bool {
    let mut source = format!("{prelude}{}", include_str!("included/harness.rs"));
    let mut unit_of_line = vec![None; source.lines().count()];
    let mut calls = String::new();
    for (index, Unit { items, call }) in units.iter().enumerate() {
        if !rejected.contains_key(&index) {
            let module =
                format!("mod m{index} {{ use super::*;\n{items}\npub fn call() {{ {call} }} }}\n");
            unit_of_line.extend(module.lines().map(|_| Some(index)));
            source.push_str(&module);
            write!(calls, "m{index}::call, ").unwrap();
        }
    }
    writeln!(source, "fn main() {{ harness::run(&[{calls}]) }}").unwrap();
    fs::write(folder.path("batch.rs"), source).unwrap();

    let mut rustc = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()));
    rustc.args(FLAGS.split_whitespace()).arg("batch.rs").current_dir(folder.root());
    let output = rustc.output().expect("rustc is installed");
    let stderr = String::from_utf8_lossy(&output.stderr);
    let known = rejected.len();
    for (line, error) in stderr.lines().filter_map(located_error) {
        if let Some(&Some(index)) = unit_of_line.get(line - 1) {
            rejected.entry(index).or_insert_with(|| error.to_owned());
        }
    }
    assert!(output.status.success() || rejected.len() > known, "rustc failed:\n{stderr}");
    output.status.success()
}

/// Splits `batch.rs:LINE:COLUMN: error...` into the line and the error.
fn located_error(text: &str) -> Option<(usize, &str)> {
    let (line, rest) = text.strip_prefix("batch.rs:")?.split_once(':')?;
    let (_column, error) = rest.split_once(": ")?;
    error.starts_with("error").then_some((line.parse().ok()?, error))
}

/// Runs every call. After one that ends the process, a new process goes on with the next.
fn run(folder: &Folder, count: usize) -> Vec<Trace> {
    let program = folder.path(&format!("batch{}", env::consts::EXE_SUFFIX));
    let mut traces: Vec<Trace> = Vec::new();
    while traces.len() < count {
        let first = traces.len();
        let mut command = Command::new(&program);
        command.arg(first.to_string()).current_dir(folder.root()).stdin(Stdio::null());
        let output = command.output().unwrap();
        for line in String::from_utf8_lossy(&output.stdout).lines() {
            if line == "@start" {
                traces.push(Trace::default());
            } else if let Some(result) = line.strip_prefix("@result ") {
                traces.last_mut().unwrap().result = Some(result.into());
            } else {
                let event = line.strip_prefix("@event ").unwrap_or("io");
                traces.last_mut().unwrap().events.insert(event.into());
            }
        }
        assert!(traces.len() > first, "the batch does not start: {output:?}");
    }
    traces
}
