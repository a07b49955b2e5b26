//! `purelens report`.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use super::args::{Format, LoadArgs};
use super::output::{self, count};
use super::purity::{no_rust_files, report_with_progress};
use super::{Failure, Outcome};

/// Write one HTML page that maps the project's purity, with the chain to each effect
#[derive(clap::Args)]
#[command(after_help = "\
The page needs no network. It holds lines of the project's source, so share it as you would that.

Examples:
  purelens report -o purity.html
  purelens report backend --all-features --output backend.html")]
pub(super) struct Args {
    /// A Cargo workspace, a package, a folder or one file
    #[arg(default_value = ".")]
    path: PathBuf,
    /// The file to write, or `-` for standard output
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    /// The form of the line that says what was written
    #[arg(long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    load: LoadArgs,
}

pub(super) fn run(args: Args) -> Outcome {
    let started = Instant::now();
    let file = args.output.display();
    // `report -o src/lib.rs` is a slip, and would cost the code.
    let is_source = purelens::Language::from_path(&args.output).is_some()
        || args.output.extension().is_some_and(|ending| ending == "toml" || ending == "lock");
    if is_source {
        return Err(Failure::Message(format!("{file} is no name for a page; end it in .html")));
    }
    let snapshot = args.load.snapshot(&args.path)?;
    let report = report_with_progress(&snapshot, started)?;
    if report.files == 0 && report.diagnostics.is_empty() {
        return Err(no_rust_files(&snapshot, &args.path));
    }
    let page = snapshot.html_report(&report)?;
    if args.output.as_os_str() == "-" {
        output::print_text(|out| out.write_all(page.as_bytes()))?;
        return Ok(ExitCode::SUCCESS);
    }
    std::fs::write(&args.output, &page).map_err(|error| {
        Failure::Message(format!("cannot write {file}: {error}; check its folder and permissions"))
    })?;
    let functions = report.functions.len();
    if args.format == Format::Json {
        output::print_json_with_schema(&serde_json::json!({
            "file": file.to_string(),
            "functions": functions,
            "diagnostics": report.diagnostics,
        }))?;
    } else {
        output::print_diagnostics(&report.diagnostics);
        output::print_note(&format!("wrote {file}, with {}", count(functions, "function")));
    }
    Ok(ExitCode::SUCCESS)
}
