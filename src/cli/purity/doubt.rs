//! How many verdicts are in doubt, and the one step that would settle the most.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use purelens::{Diagnostic, Purity};

use crate::cli::output::{BOLD, count, escape};

/// Writes nothing if no verdict is in doubt.
pub(super) fn write_doubt(
    out: &mut dyn Write,
    functions: &[Purity],
    diagnostics: &[Diagnostic],
) -> io::Result<()> {
    let doubtful: Vec<&Purity> = functions.iter().filter(|it| it.is_in_doubt()).collect();
    if doubtful.is_empty() {
        return Ok(());
    }
    // Rounded up, so that some doubt never reads as none.
    let share = (100 * doubtful.len()).div_ceil(functions.len());
    let step = next_step(&doubtful, diagnostics);
    writeln!(out, "{BOLD}{share}% of the verdicts are in doubt.{BOLD:#} {}", escape(&step))
}

/// Code that is missing comes first: once it can be read, nothing about it need be assumed.
fn next_step(doubtful: &[&Purity], diagnostics: &[Diagnostic]) -> String {
    let advises = |cure: &str| diagnostics.iter().any(|found| found.message.contains(cure));
    if advises("`cargo fetch`") {
        return "Some dependencies are missing: run `cargo fetch`.".to_owned();
    }
    if advises("--build") {
        return "Some generated code is missing: run `cargo check`, or pass --build.".to_owned();
    }
    match best_assumption(doubtful) {
        Some((key, settled)) => {
            let settled = count(settled, "verdict");
            format!("Describing `{key}` under [assume] in purelens.toml would settle {settled}.")
        }
        None => "--unknown-calls lists the causes.".to_owned(),
    }
}

/// The key that covers all the unknown calls of the most functions, and their number.
fn best_assumption(doubtful: &[&Purity]) -> Option<(String, usize)> {
    let mut settled: BTreeMap<String, usize> = BTreeMap::new();
    for purity in doubtful {
        let names: BTreeSet<&str> = purity.unknown_calls.iter().map(|call| &*call.name).collect();
        // Words in place of a path, as for code that could not be read, make no key.
        if names.iter().any(|name| name.contains(' ')) {
            continue;
        }
        if let Some(name) = names.first().filter(|_| names.len() == 1) {
            *settled.entry((*name).to_owned()).or_default() += 1;
        }
    }
    settled.into_iter().min_by_key(|&(_, functions)| Reverse(functions))
}
