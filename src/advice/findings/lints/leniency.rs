//! Where a project is known to put up with what would be a warning elsewhere.

use std::path::Path;

use crate::base::{Db, File};

/// A word of the name of a test, a benchmark or an example, in lower case.
const EXERCISES: [&str; 8] =
    ["test", "tests", "spec", "bench", "benchmark", "benchmarks", "example", "examples"];

/// How the folders of such projects end in C# and Swift.
const PROJECTS: [&str; 4] = ["Tests", "Benchmarks", "Examples", "playground"];

/// The comments that silence other linters on their own line.
const EXCUSES: [&str; 7] = [
    "# noqa",
    "# pylint: disable",
    "//nolint",
    "// nolint",
    "// eslint-disable-line",
    "// NOPMD",
    "// NOSONAR",
];

/// Whether the file is a test, a benchmark or an example, which calls code just to see it run.
pub(super) fn is_exercise(path: &Path) -> bool {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let is_project =
        |folder: &Path| folder.extension().is_some_and(|end| PROJECTS.iter().any(|it| end == *it));
    words(&stem).iter().any(|word| EXERCISES.contains(&word.as_str()))
        || path.ancestors().any(is_project)
}

/// The words of `CartTests`, `test_cart` or `cart.spec`, in lower case.
fn words(name: &str) -> Vec<String> {
    let spaced = name
        .chars()
        .flat_map(|it| it.is_uppercase().then_some(' ').into_iter().chain(it.to_lowercase()));
    let spaced: String = spaced.collect();
    spaced
        .split(|it: char| !it.is_alphabetic())
        .filter(|it| !it.is_empty())
        .map(str::to_owned)
        .collect()
}

/// Whether a comment on that line tells another linter that the line is as it should be.
pub(super) fn is_excused(db: &dyn Db, file: File, line: u32) -> bool {
    excused_lines(db, file).binary_search(&line).is_ok()
}

#[salsa::tracked(returns(deref))]
fn excused_lines(db: &dyn Db, file: File) -> Vec<u32> {
    let lines = file.contents(db).text().lines().zip(1..);
    let excused = lines.filter(|(text, _)| EXCUSES.iter().any(|excuse| text.contains(excuse)));
    excused.map(|(_, number)| number).collect()
}
