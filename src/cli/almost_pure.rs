//! `purelens almost-pure`: the functions that a small change would make pure.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use annotate_snippets::{Group, Level, Renderer};
use purelens::{AlmostPure, Snapshot};

use super::Outcome;
use super::args::{Format, LoadArgs};
use super::explain::deed;
use super::output::{BOLD, count, escape, print_diagnostics, print_json_with_schema, print_text};
use super::snippet::{Mark, marked};

/// List the functions that one or two effects keep from being pure, and what to change
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// A workspace, a package, a folder or one file
    #[arg(default_value = ".")]
    path: PathBuf,
    /// How to print the result
    #[arg(long, default_value = "text")]
    format: Format,
    /// How many of the best suggestions the text shows; JSON has them all
    #[arg(long, value_name = "N", default_value_t = 20)]
    limit: usize,
    #[command(flatten)]
    load: LoadArgs,
}

const EXAMPLES: &str = "\
Examples:
  purelens almost-pure              The suggestions that free the most callers
  purelens almost-pure src/cart.rs --format json";

pub(crate) fn run(args: Args) -> Outcome {
    let snapshot = args.load.snapshot(&args.path)?;
    let report = snapshot.almost_pure()?;
    match args.format {
        Format::Json => print_json_with_schema(&report)?,
        Format::Text => {
            print_text(|out| write_report(out, &snapshot, &report.functions, args.limit))?;
            print_diagnostics(&report.diagnostics);
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn write_report(
    out: &mut dyn Write,
    snapshot: &Snapshot,
    functions: &[AlmostPure],
    limit: usize,
) -> io::Result<()> {
    for found in functions.iter().take(limit) {
        writeln!(out, "{}\n", render(snapshot, found))?;
    }
    write!(out, "{BOLD}{}{BOLD:#}", count(functions.len(), "almost pure function"))?;
    if functions.len() > limit {
        write!(out, ", {limit} shown; raise --limit, or use --format json")?;
    }
    writeln!(out)
}

fn render(snapshot: &Snapshot, found: &AlmostPure) -> String {
    let text = snapshot.text(&found.function.file).unwrap_or_default();
    let marks = found.violations.iter().map(|violation| {
        let via =
            violation.via.as_ref().map(|callee| format!(" through `{callee}`")).unwrap_or_default();
        let label = format!("{}{via}", deed(violation.kind));
        Mark { line: violation.line, column: violation.column, length: violation.length, label }
    });
    let mut facts = format!("{} effort", found.effort.name());
    if found.callers_freed > 0 {
        facts +=
            &format!("; {} would turn pure with it", count(found.callers_freed as usize, "caller"));
    }
    if !found.certain {
        facts += "; its unknown calls may hide more effects";
    }
    let group = Group::with_title(
        Level::HELP.with_name(found.strategy.name()).primary_title(escape(&found.function.name)),
    )
    .element(marked(&found.function.file, &text, &marks.collect::<Vec<_>>()))
    .element(Level::HELP.message(escape(&found.suggestion).replace(". ", ".\n")))
    .element(Level::NOTE.message(facts));
    Renderer::styled().render(&[group])
}
