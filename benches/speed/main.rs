//! Times the library cold, under edits and over a long run, beside a bare parse. docs/benchmarks.md has the method.
//!
//!     cargo bench --bench speed -- --help

mod edits;
mod generate;
mod measures;
mod process;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use clap::{Parser, ValueEnum};

/// The allocator of the `purelens` command.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Times purelens cold, under edits and over a long run, beside a bare parse
#[derive(Parser)]
struct Args {
    /// What to measure [default: all]
    parts: Vec<Part>,
    /// A real workspace, in place of a generated one of --lines lines
    #[arg(long, value_name = "PATH")]
    workspace: Option<PathBuf>,
    /// A real crate for `small`, in place of a generated one of 10,000 lines
    #[arg(long, value_name = "PATH")]
    small_crate: Option<PathBuf>,
    /// The size of the generated workspace; `scaling` also takes a tenth of it and ten times it
    #[arg(long, default_value_t = 540_000)]
    lines: usize,
    /// The length of `soak`, which reads the memory after a tenth of the edits and after all
    #[arg(long, default_value_t = 5_000)]
    edits: usize,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
    /// Measures one part on --workspace in this very process, and prints its figures as JSON
    #[arg(long, hide = true)]
    child: bool,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Part {
    /// Time, cores used and peak memory, from loading to the last verdict
    Cold,
    /// `cold` for a host that can take edits, as `watch` and `lsp` have
    Host,
    /// The cost of each kind of edit
    Edits,
    /// `cold` on a 10k-line crate
    Small,
    /// Purity and data flow per function, on one thread
    Pipeline,
    /// Flow queries on a warm database
    Flow,
    /// `cold` and `edits` on generated workspaces of three sizes
    Scaling,
    /// Memory over many mixed edits
    Soak,
}

/// A name, a value and its unit.
#[derive(serde::Serialize, serde::Deserialize)]
struct Figure(String, f64, Unit);

#[derive(Clone, Copy, serde::Serialize, serde::Deserialize)]
enum Unit {
    Ms,
    Mb,
    Ratio,
    Count,
}

fn main() -> ExitCode {
    match run(&Args::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}

fn run(args: &Args) -> Result {
    if let (true, &[part], Some(path)) = (args.child, &args.parts[..], &args.workspace) {
        let figures = match part {
            Part::Cold | Part::Small | Part::Scaling => measures::cold(path, false)?,
            Part::Host => measures::cold(path, true)?,
            Part::Edits => edits::cost(path)?,
            Part::Pipeline => measures::pipeline(path)?,
            Part::Flow => measures::flow(path)?,
            Part::Soak => edits::soak(path, args.edits)?,
        };
        println!("{}", serde_json::to_string(&figures)?);
        return Ok(());
    }
    let scratch = tempfile::tempdir()?;
    let subject =
        |real: &Option<PathBuf>, lines| Subject::new(real.as_deref(), lines, scratch.path());
    let mut main = None;
    for &part in if args.parts.is_empty() { Part::value_variants() } else { &args.parts } {
        match part {
            Part::Small => subject(&args.small_crate, 10_000)?.report(Part::Cold, args)?,
            Part::Scaling => {
                for lines in [args.lines / 10, args.lines, args.lines * 10] {
                    let generated = subject(&None, lines)?;
                    generated.report(Part::Cold, args)?;
                    generated.report(Part::Edits, args)?;
                }
            }
            _ => {
                let known = main.take().map_or_else(|| subject(&args.workspace, args.lines), Ok)?;
                main.insert(known).report(part, args)?;
            }
        }
    }
    Ok(())
}

/// The code that is measured on.
struct Subject {
    path: PathBuf,
    title: String,
    parse_ms: f64,
}

impl Subject {
    fn new(real: Option<&Path>, lines: usize, scratch: &Path) -> Result<Subject> {
        let path = real.map_or_else(|| scratch.join(format!("lines{lines}")), Path::to_owned);
        if real.is_none() && !path.exists() {
            generate::workspace(&path, lines)?;
        }
        let (lines, parse_ms) = measures::bare_parse(&path)?;
        let name = real.map_or("generated".into(), |path| path.display().to_string());
        Ok(Subject {
            path,
            title: format!("{name}, {lines} lines, one parse {parse_ms:.1} ms"),
            parse_ms,
        })
    }

    /// Each run has a process of its own, so that neither memory nor interned names are left from another.
    fn report(&self, part: Part, args: &Args) -> Result {
        let name = format!("{part:?}").to_lowercase();
        let mut command = Command::new(std::env::current_exe()?);
        command
            .args([&name, "--child", "--edits", &args.edits.to_string(), "--workspace"])
            .arg(&self.path);
        let mut runs = Vec::<Vec<Figure>>::new();
        for _ in 0..if matches!(part, Part::Cold | Part::Host) { 3 } else { 1 } {
            let output = command.stderr(std::process::Stdio::inherit()).output()?;
            if !output.status.success() {
                return Err(format!("`{name}` failed on {}: {}", self.title, output.status).into());
            }
            runs.push(serde_json::from_slice(&output.stdout)?);
        }
        runs.sort_by(|a, b| a[0].1.total_cmp(&b[0].1));
        println!("\n{name}: {}", self.title);
        for Figure(name, value, unit) in &runs[runs.len() / 2] {
            match unit {
                Unit::Ms => {
                    println!("  {name:40}{value:10.3} ms{:9.4} parses", value / self.parse_ms)
                }
                Unit::Mb => println!("  {name:40}{value:10.0} MB"),
                Unit::Ratio => println!("  {name:40}{value:10.2}"),
                Unit::Count => println!("  {name:40}{value:10.0}"),
            }
        }
        Ok(())
    }
}
