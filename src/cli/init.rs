//! `purelens init`.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use purelens::ProposedConfig;

use super::args::{Format, LoadArgs};
use super::output::{self, BOLD, count, escape};
use super::{Failure, Outcome};

const CONFIG: &str = "purelens.toml";

/// Write a purelens.toml that holds today's pure modules to being pure
#[derive(clap::Args)]
#[command(after_help = "\
`purelens check` passes afterwards, and fails once one of those modules gains an effect.
Run `cargo fetch` first, so that dependencies can be read.

Examples:
  purelens init
  purelens init backend --all-features")]
pub(super) struct Args {
    /// A Cargo workspace, a package or a folder
    #[arg(default_value = ".")]
    path: PathBuf,
    /// The form of the output
    #[arg(long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    load: LoadArgs,
}

pub(super) fn run(args: Args) -> Outcome {
    let snapshot = args.load.snapshot(&args.path)?;
    let path = args.path.display();
    if args.path.is_file() && !args.path.ends_with("Cargo.toml") {
        return Err(Failure::Message(format!("{path} is a file; give the project's folder")));
    }
    let file = snapshot.root().join(CONFIG);
    if file.symlink_metadata().is_ok() {
        return Err(Failure::Message(format!(
            "{path} already has a {CONFIG}; edit it, or move it away to start again"
        )));
    }
    if snapshot.files()?.is_empty() {
        return Err(Failure::Message(format!(
            "{path} holds no source file; check the path and its ignore files"
        )));
    }
    let proposal = snapshot.propose_config()?;
    create(&file, &proposal.text).map_err(|error| {
        Failure::Message(format!("cannot write {}: {error}; check its permissions", file.display()))
    })?;
    match args.format {
        Format::Json => output::print_json_with_schema(&proposal)?,
        Format::Text => output::print_text(|out| write_summary(out, &proposal))?,
    }
    Ok(ExitCode::SUCCESS)
}

/// Half a file would stand in the way of a second try.
fn create(path: &Path, text: &str) -> io::Result<()> {
    File::create_new(path)?.write_all(text.as_bytes()).inspect_err(|_| {
        let _ = std::fs::remove_file(path);
    })
}

fn write_summary(out: &mut dyn Write, proposal: &ProposedConfig) -> io::Result<()> {
    let modules = count(proposal.modules.len(), "pure module");
    let functions = count(proposal.functions, "function");
    let bound = proposal.functions_under_contract;
    writeln!(
        out,
        "{BOLD}Wrote {CONFIG}{BOLD:#}: {modules} under contract, {bound} of {functions}"
    )?;
    for file in &proposal.excluded {
        writeln!(
            out,
            "  {} is excluded, as it has diagnostics; {CONFIG} says which",
            escape(file)
        )?;
    }
    if !proposal.strict {
        writeln!(out, "  `strict` is off until the diagnostics of `purelens check` are cured")?;
    }
    if proposal.modules.is_empty() {
        writeln!(out, "  no module is wholly pure; {CONFIG} says how to hold single functions")?;
    }
    match proposal.remaining_faults {
        0 => writeln!(out, "`purelens check` passes. Commit the file, and run that in CI."),
        faults => writeln!(
            out,
            "`purelens check` shows {} in the contracts that the code already had.",
            count(faults, "fault")
        ),
    }
}
