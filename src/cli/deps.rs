//! `purelens deps`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use purelens::Dependency;

use super::Outcome;
use super::args::{Format, LoadArgs};
use super::output::{
    BOLD, DIM, YELLOW, escape, print_diagnostics, print_json_with_schema, print_text,
};

/// Show what the workspace reaches in each dependency, and what each does at build time
#[derive(clap::Args)]
#[command(after_help = "\
It is an aid to review: code that is written to hide from it can.

Examples:
  purelens deps
  purelens deps --format json | jq '.dependencies[] | select(.build_time | index(\"net\"))'")]
pub(super) struct Args {
    /// A Cargo workspace or a package
    #[arg(default_value = ".")]
    path: PathBuf,
    /// How to print the result
    #[arg(long, default_value = "text")]
    format: Format,
    /// Also list those with no effect and no doubt; JSON always has them
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    load: LoadArgs,
}

pub(super) fn run(args: Args) -> Outcome {
    let report = purelens::dependencies(&args.path, &args.load.options())?;
    match args.format {
        Format::Json => print_json_with_schema(&report)?,
        Format::Text => {
            print_text(|out| write_report(out, &report.dependencies, args.all))?;
            print_diagnostics(&report.diagnostics);
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn write_report(out: &mut dyn Write, dependencies: &[Dependency], all: bool) -> io::Result<()> {
    let is_notable =
        |it: &&Dependency| !(it.reached.is_empty() && it.build_time.is_empty() && it.certain);
    let shown: Vec<&Dependency> = dependencies.iter().filter(|it| all || is_notable(it)).collect();
    for dependency in &shown {
        let Dependency { name, version, reached, build_time, certain, modelled, .. } = dependency;
        write!(out, "{BOLD}{}{BOLD:#} {}", escape(name), escape(version))?;
        if *modelled {
            write!(out, "  {DIM}modelled{DIM:#}")?;
        }
        if !certain {
            write!(out, "  {YELLOW}may do more: not all of it is known{YELLOW:#}")?;
        }
        writeln!(out)?;
        for (heading, effects) in [("reached   ", reached), ("build time", build_time)] {
            if !effects.is_empty() {
                writeln!(out, "  {DIM}{heading}{DIM:#}  {}", effects.join(", "))?;
            }
        }
    }
    let how_many = |has: fn(&&Dependency) -> bool| dependencies.iter().filter(has).count();
    let total = match dependencies.len() {
        0 => return writeln!(out, "No dependencies."),
        1 => "1 dependency".to_owned(),
        total => format!("{total} dependencies"),
    };
    if !shown.is_empty() {
        writeln!(out)?;
    }
    writeln!(
        out,
        "{BOLD}{total}{BOLD:#}: {} with effects that are reached, {} with effects at build time, {} in doubt",
        how_many(|it| !it.reached.is_empty()),
        how_many(|it| !it.build_time.is_empty()),
        how_many(|it| !it.certain),
    )?;
    match dependencies.len() - shown.len() {
        0 => Ok(()),
        hidden => writeln!(out, "{DIM}--all also lists the {hidden} with none of these.{DIM:#}"),
    }
}
