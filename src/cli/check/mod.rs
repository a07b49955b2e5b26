//! `purelens check`.

mod github;
mod sarif;
mod text;

use std::path::{Component, Path, PathBuf};
use std::process::ExitCode;

use purelens::{Severity, Snapshot};

use super::args::LoadArgs;
use super::{Failure, Outcome, output};

/// Hold the code to its purity contracts, and find wasted or failing code
#[derive(clap::Args)]
#[command(after_help = "\
A contract is a comment above a function, `impl` or `mod`, or an entry in purelens.toml:

  // purelens: pure                  [[require]]
  fn tax(cents: u32) -> u32 { .. }   functions = \"shop::pricing::*\"
                                     level = \"pure\"

Rules: purity-contract, dead-store, unused-pure-result, division-by-zero, null-dereference,
unwrap-on-none, and redundant-computation, which is off until purelens.toml turns it on.
`// purelens: allow(RULE)` silences a finding on that or the next line.

Exit status: 0 no error or warning, 1 some, 2 a mistake in purelens.toml or in a comment.

Examples:
  purelens check
  purelens check src/pricing.rs --format json
  purelens check --format github
  purelens check --format sarif > purelens.sarif")]
pub(super) struct Args {
    /// A Cargo workspace, a package, a folder or one file
    #[arg(default_value = ".")]
    path: PathBuf,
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
    let snapshot = args.load.snapshot(&args.path)?;
    let report = snapshot.check()?;
    // A job that checks the wrong folder must not pass.
    if report.diagnostics.is_empty() && report.mistakes.is_empty() && snapshot.files()?.is_empty() {
        let (path, languages) = (args.path.display(), "Rust, Python, TypeScript, JavaScript or Go");
        return Err(Failure::Message(format!(
            "{path} holds no {languages} file; check the path and its ignore files"
        )));
    }
    let paths = Paths::new(&snapshot);
    match args.format {
        Format::Text => {
            output::print_text(|out| text::write_report(out, &snapshot, &paths, &report))?
        }
        Format::Json => output::print_json_with_schema(&report)?,
        Format::Sarif => output::print_json(&sarif::log(&report, &paths))?,
        Format::Github => output::print_text(|out| github::write_report(out, &report, &paths))?,
    }
    if args.format == Format::Text {
        output::print_diagnostics(&report.diagnostics);
    }
    text::print_mistakes(&snapshot, &paths, &report.mistakes);
    let fails = report.findings.iter().any(|finding| finding.severity >= Severity::Warning);
    Ok(ExitCode::from(if report.mistakes.is_empty() { u8::from(fails) } else { 2 }))
}

/// Terminals and code hosts look a file up from the working directory, if that holds the analysed folder.
struct Paths {
    root: PathBuf,
}

impl Paths {
    fn new(snapshot: &Snapshot) -> Paths {
        let here = std::env::current_dir().and_then(|here| here.canonicalize()).ok();
        let below = here
            .filter(|here| here.parent().is_some())
            .and_then(|here| snapshot.root().strip_prefix(here).ok());
        Paths { root: below.unwrap_or(Path::new("")).to_owned() }
    }

    fn show(&self, file: &str) -> String {
        let mut parts: Vec<String> = Vec::new();
        for part in self.root.join(file).components() {
            match part {
                Component::ParentDir if parts.last().is_some_and(|last| last != "..") => {
                    drop(parts.pop())
                }
                Component::RootDir => parts.push(String::new()),
                part => parts.push(part.as_os_str().to_string_lossy().into_owned()),
            }
        }
        parts.join("/")
    }
}
