//! `purelens check`.

mod github;
mod paths;
mod sarif;
mod text;

use std::io;
use std::path::PathBuf;
use std::process::ExitCode;

use purelens::{Baseline, CheckOptions, CheckReport, Diagnostic, Snapshot};

use super::args::LoadArgs;
use super::output::{self, count};
use super::{Failure, Outcome};
use paths::Paths;

/// Hold the code to its purity contracts, and find wasted or failing code
#[derive(clap::Args)]
#[command(after_help = "\
A contract is a comment above a function, `impl`, trait or `mod`, or an entry in purelens.toml:

  // purelens: pure                  [[require]]
  fn tax(cents: u32) -> u32 { .. }   functions = \"shop::pricing::*\"
                                     level = \"pure\"

A comment takes a level (strictly_pure, pure, read_only, impure) and any of no_panic,
no_block, no_alloc and deterministic: `// purelens: pure, no_panic`.

Rules: purity-contract, dead-store, unused-pure-result, division-by-zero, null-dereference,
unwrap-on-none; as notes blocking-in-async and effect-in-assertion; and redundant-computation,
which is off until purelens.toml turns it on.
`// purelens: allow(RULE)` silences a finding on its line or, standing alone, on the next.

Exit status: 0 no error or warning; 1 some, or under --strict a diagnostic; 2 a mistake in
purelens.toml, a comment or the baseline.

Examples:
  purelens check
  purelens check src/pricing.rs --format json
  purelens check --strict --format github
  purelens check --write-baseline purelens-baseline.toml
  purelens check --baseline purelens-baseline.toml
  purelens check --format sarif > purelens.sarif")]
pub(super) struct Args {
    /// A Cargo workspace, a package, a folder or one file
    #[arg(default_value = ".")]
    path: PathBuf,
    /// Count latent effects against contracts, and fail on any diagnostic
    #[arg(long)]
    strict: bool,
    /// Report only the findings that FILE does not record
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Record today's findings in FILE, and pass
    #[arg(long, value_name = "FILE", conflicts_with = "baseline")]
    write_baseline: Option<PathBuf>,
    /// The form of the output
    #[arg(long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    load: LoadArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    /// SARIF 2.1.0, for code scanning
    Sarif,
    /// Annotations for GitHub Actions
    Github,
}

pub(super) fn run(args: Args) -> Outcome {
    let mut options = CheckOptions::default();
    options.strict = args.strict;
    if let Some(file) = &args.baseline {
        options.baseline = Baseline::read(file)?;
    }
    let snapshot = args.load.snapshot(&args.path)?;
    let mut report = snapshot.check_with(&options)?;
    // A job that checks the wrong folder must not pass.
    if report.diagnostics.is_empty() && report.mistakes.is_empty() && snapshot.files()?.is_empty() {
        let path = args.path.display();
        let languages = "Rust, Python, TypeScript, JavaScript, Go, Java, Kotlin, C# or Swift";
        return Err(Failure::Message(format!(
            "{path} holds no {languages} file; check the path and its ignore files"
        )));
    }
    let mut status = if report.mistakes.is_empty() { u8::from(!report.passes()) } else { 2 };
    // Mistakes may hide findings, which would then be missing from the baseline.
    if let Some(file) = args.write_baseline.as_ref().filter(|_| report.mistakes.is_empty()) {
        Baseline::of(&report).write(file)?;
        report.baselined = std::mem::take(&mut report.findings).len();
        let findings = count(report.baselined, "finding");
        output::print_note(&format!("recorded {findings} in {}", file.display()));
        status = 0;
    }
    match print(args.format, &snapshot, &report) {
        // The status is the verdict, and stands even if nobody reads the reasons.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => return Err(error.into()),
        _ => text::print_mistakes(&snapshot, &Paths::from_here(&snapshot), &report.mistakes),
    }
    Ok(ExitCode::from(status))
}

fn print(format: Format, snapshot: &Snapshot, report: &CheckReport) -> io::Result<()> {
    match format {
        Format::Text => {
            let paths = Paths::from_here(snapshot);
            output::print_text(|out| text::write_report(out, snapshot, &paths, report))?;
            for Diagnostic { file, line, message, .. } in &report.diagnostics {
                output::print_warning(&format!("{}:{line}: {message}", paths.show(file)));
            }
            Ok(())
        }
        Format::Json => output::print_json_with_schema(report),
        Format::Sarif => output::print_json(&sarif::log(report, &Paths::from_repository(snapshot))),
        Format::Github => {
            let paths = Paths::from_repository(snapshot);
            output::print_text(|out| github::write_report(out, report, &paths))
        }
    }
}
