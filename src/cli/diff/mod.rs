//! `purelens diff`.

mod markdown;
mod text;

use std::io;
use std::path::PathBuf;
use std::process::ExitCode;

use purelens::{DependencyChange, Diff, FunctionChange};

use super::args::LoadArgs;
use super::output::{count, print_diagnostics, print_json_with_schema, print_text, print_warning};
use super::{Outcome, verdict};

/// Show which verdicts the working tree changes against a Git revision
#[derive(clap::Args)]
#[command(after_help = "\
It compares with the merge base of REV and HEAD. Untracked files count, and nothing is written.

Examples:
  purelens diff --base HEAD                   What is not yet committed
  purelens diff --base main --deny net,db     Fail if a function or a dependency gains one of these
  purelens diff --base origin/main --format markdown >> \"$GITHUB_STEP_SUMMARY\"")]
pub(super) struct Args {
    /// A Cargo workspace, a package, a folder or one file
    #[arg(default_value = ".")]
    path: PathBuf,
    /// The branch, tag or commit to compare with
    #[arg(long, value_name = "REV")]
    base: String,
    /// Exit with 1 if an existing function or a dependency gained one of these kinds or resources
    #[arg(long, value_name = "EFFECT", value_delimiter = ',', value_parser = purelens::Effect::all_names().collect::<Vec<_>>())]
    deny: Vec<String>,
    /// How to print the result; Markdown is for a pull request
    #[arg(long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    load: LoadArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    #[value(alias = "md")]
    Markdown,
}

pub(super) fn run(args: Args) -> Outcome {
    let diff = purelens::diff(&args.path, &args.base, &args.load.options())?;
    let denied = denied(&diff, &args.deny);
    let printed = match args.format {
        Format::Json => print_json_with_schema(&diff),
        Format::Text => print_text(|out| text::write(out, &diff)),
        Format::Markdown => print_text(|out| markdown::write(out, &diff, denied.as_deref())),
    };
    // The exit status stands even if the reader of the output has gone.
    printed.or_else(
        |error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) },
    )?;
    if args.format == Format::Text {
        print_diagnostics(&diff.diagnostics);
    }
    let Some(denied) = denied else { return Ok(ExitCode::SUCCESS) };
    print_warning(&format!("denied: {denied}"));
    Ok(ExitCode::from(1))
}

/// What gained a denied effect, in words.
fn denied(diff: &Diff, deny: &[String]) -> Option<String> {
    let describe = |effect: &String| {
        let functions = diff.changed.iter().filter(|it| it.gained.contains(effect)).count();
        let dependencies = diff.dependencies.iter().filter(|it| it.gained.contains(effect)).count();
        let parts = [
            (functions, count(functions, "function")),
            (dependencies, count_dependencies(dependencies)),
        ];
        let parts: Vec<String> = parts.into_iter().filter(|it| it.0 > 0).map(|it| it.1).collect();
        (!parts.is_empty()).then(|| format!("{} gained {effect}", parts.join(" and ")))
    };
    let found: Vec<String> = deny.iter().filter_map(describe).collect();
    (!found.is_empty()).then(|| found.join("; "))
}

/// The changes that have one cause.
struct Group<'a> {
    cause: Option<&'a str>,
    /// The cause's own change, if it is a function that both revisions report.
    own: Option<&'a FunctionChange>,
    callers: &'a [FunctionChange],
}

fn groups(diff: &Diff) -> impl Iterator<Item = Group<'_>> {
    let is_cause = |change: &FunctionChange| change.cause.as_ref() == Some(&change.name);
    diff.changed.chunk_by(move |a, b| a.cause == b.cause && !is_cause(b)).map(move |changes| {
        let own = changes.first().filter(|first| is_cause(first));
        let callers = &changes[usize::from(own.is_some())..];
        Group { cause: changes[0].cause.as_deref(), own, callers }
    })
}

fn summary(diff: &Diff) -> String {
    let parts = [
        (diff.changed.len(), format!("{} changed", count(diff.changed.len(), "function"))),
        (diff.doubt_changed.len(), format!("{} gained or lost doubt", diff.doubt_changed.len())),
        (diff.added.len(), format!("{} added", diff.added.len())),
        (diff.removed.len(), format!("{} removed", diff.removed.len())),
        (
            diff.dependencies.len(),
            format!("{} changed", count_dependencies(diff.dependencies.len())),
        ),
    ];
    if parts.iter().all(|part| part.0 == 0) {
        return "No verdict changed".into();
    }
    let shown = parts.into_iter().enumerate().filter(|(index, part)| *index == 0 || part.0 > 0);
    shown.map(|(_, part)| part.1).collect::<Vec<_>>().join(", ")
}

fn count_dependencies(number: usize) -> String {
    if number == 1 { "1 dependency".into() } else { format!("{number} dependencies") }
}

fn short_commit(diff: &Diff) -> &str {
    diff.base.get(..10).unwrap_or(&diff.base)
}

/// The level in words, before and after.
fn levels(change: &FunctionChange) -> [&'static str; 2] {
    let has_unknown_calls = !change.verdict.unknown_calls.is_empty();
    [
        verdict::label(change.before, change.had_unknown_calls).0,
        verdict::label(change.after, has_unknown_calls).0,
    ]
}

/// `+io +fs (latent) -time`.
fn effects_of_function(change: &FunctionChange) -> String {
    signed(
        &change.gained,
        &change.lost,
        &[("latent", &change.latent), ("on drop", &change.on_drop)],
    )
}

fn effects_of_dependency(change: &DependencyChange) -> String {
    let effects = signed(&change.gained, &change.lost, &[("at build time", &change.build_time)]);
    match (effects.is_empty(), change.certain) {
        (true, true) => "no change of effects".into(),
        (true, false) => "no known change of effects".into(),
        (false, true) => effects,
        (false, false) => format!("{effects}, as far as is known"),
    }
}

fn versions(change: &DependencyChange) -> [&str; 2] {
    [change.before.as_deref().unwrap_or("new"), change.after.as_deref().unwrap_or("removed")]
}

/// Each note stands after the gains that it lists.
fn signed(gained: &[String], lost: &[String], notes: &[(&str, &Vec<String>)]) -> String {
    let gains = gained.iter().map(|name| match notes.iter().find(|note| note.1.contains(name)) {
        Some((note, _)) => format!("+{name} ({note})"),
        None => format!("+{name}"),
    });
    gains.chain(lost.iter().map(|name| format!("-{name}"))).collect::<Vec<_>>().join(" ")
}
