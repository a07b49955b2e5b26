//! `purelens purity`.

mod doubt;
mod groups;

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use purelens::{Diagnostic, Effect, Group, GroupBy, Hazard, Level, Purity, PurityReport, Snapshot};
use serde::Serialize;

use super::args::{Format, LoadArgs};
use super::output::{self, BOLD, DIM, count, escape};
use super::{Outcome, verdict};

/// A run shows its progress once it has taken this long.
const PROGRESS_DELAY: Duration = Duration::from_millis(400);
/// A terminal gets the end of a longer name. Elsewhere it pushes its own reasons to the right.
const NAME_WIDTH: usize = 48;
/// With more functions than this, a terminal gets the counts by module and not the list.
const LISTED_FUNCTIONS: usize = 200;

/// Give a purity verdict for every Rust function
#[derive(clap::Args)]
#[command(after_help = "\
Verdicts:
  pure            no effect, and no mutation that matters
  locally pure    no effect, but it mutates values that it owns
  pure if f is    pure, provided that its argument `f` is
  pure?           no effect was found, but some call could not be resolved
  read-only       it reads shared state, the environment or a clock
  impure          any other effect

Examples:
  purelens purity
  purelens purity src/cart.rs --level impure
  purelens purity --effect db,net
  purelens purity --hazards
  purelens purity --by module
  purelens purity --function Cart::total --format json
  purelens purity --unknown-calls=10")]
pub(super) struct Args {
    /// A Cargo workspace, a package, a folder or one file
    #[arg(default_value = ".")]
    path: PathBuf,
    /// Report only the functions of these levels
    #[arg(long, value_delimiter = ',', ignore_case = true)]
    level: Vec<LevelFilter>,
    /// Report only the functions that have one of these effects or resources, latent ones included
    #[arg(long, value_delimiter = ',', value_name = "KIND", ignore_case = true, value_parser = Effect::all_names().collect::<Vec<_>>())]
    effect: Vec<String>,
    /// Also tell whether each function may panic, block, allocate or vary from run to run
    #[arg(long)]
    hazards: bool,
    /// Count the verdicts by crate or by module
    #[arg(long, value_name = "GROUP")]
    by: Option<By>,
    /// List every function, also of a large project at a terminal
    #[arg(long, conflicts_with = "by")]
    list: bool,
    /// Report only this function: `total`, `Cart::total` or `total@LINE`
    #[arg(long)]
    function: Option<String>,
    /// List the N unknown calls that put the most functions in doubt [default: 20]
    #[arg(long, value_name = "N", num_args = 0..=1, require_equals = true, default_missing_value = "20")]
    unknown_calls: Option<usize>,
    /// The form of the output
    #[arg(long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    load: LoadArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
#[value(rename_all = "snake_case")]
enum LevelFilter {
    Pure,
    #[value(alias = "strictly-pure")]
    StrictlyPure,
    #[value(alias = "locally-pure")]
    LocallyPure,
    #[value(alias = "read-only")]
    ReadOnly,
    Impure,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum By {
    Crate,
    Module,
}

#[derive(Serialize)]
struct Entry<'a> {
    #[serde(flatten)]
    purity: &'a Purity,
    #[serde(skip_serializing_if = "Option::is_none")]
    hazards: Option<Vec<Hazard>>,
}

#[derive(Serialize)]
struct Output<'a> {
    functions: &'a [Entry<'a>],
    diagnostics: &'a [Diagnostic],
    stats: Stats,
    #[serde(skip_serializing_if = "Option::is_none")]
    unknown_calls: Option<Vec<Frequency<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    groups: Option<Vec<Group>>,
}

#[derive(Clone, Copy, Serialize)]
pub(super) struct Stats {
    files: usize,
    functions: usize,
    calls: u64,
    calls_resolved: u64,
}

/// How many functions list an unknown call, and the first place where one does.
#[derive(Serialize)]
struct Frequency<'a> {
    name: &'a str,
    functions: usize,
    file: &'a str,
    line: u32,
}

pub(super) fn run(args: Args) -> Outcome {
    let started = Instant::now();
    let snapshot = args.load.snapshot(&args.path)?;
    let (mut functions, diagnostics, files) = match &args.function {
        Some(name) => {
            (vec![snapshot.purity(&snapshot.find_function(name)?)?], snapshot.diagnostics()?, 1)
        }
        None => {
            let PurityReport { functions, diagnostics, files, .. } =
                report_with_progress(&snapshot, started)?;
            (functions, diagnostics, files)
        }
    };
    if files == 0 && diagnostics.is_empty() {
        return Err(no_rust_files(&snapshot, &args.path));
    }
    functions.retain(|purity| args.accepts(purity));
    let stats = Stats::of(&functions, files);
    let unknown_calls =
        args.unknown_calls.map(|limit| most_frequent_unknown_calls(&functions, limit));
    let groups = match args.by {
        Some(By::Crate) => Some(snapshot.groups(&functions, GroupBy::Crate)?),
        Some(By::Module) => Some(snapshot.groups(&functions, GroupBy::Module)?),
        None => None,
    };
    let mut entries: Vec<Entry<'_>> =
        functions.iter().map(|purity| Entry { purity, hazards: None }).collect();
    if args.hazards {
        let all = snapshot.hazards_of_each(functions.iter().map(|purity| &purity.function))?;
        for (entry, hazards) in entries.iter_mut().zip(all) {
            entry.hazards = Some(hazards);
        }
    }
    if args.format == Format::Json {
        output::print_json_with_schema(&Output {
            functions: &entries,
            diagnostics: &diagnostics,
            stats,
            unknown_calls,
            groups,
        })?;
        return Ok(ExitCode::SUCCESS);
    }
    let at_terminal = io::stdout().is_terminal();
    let is_too_long = at_terminal && functions.len() > LISTED_FUNCTIONS && args.is_plain();
    let modules = is_too_long.then(|| snapshot.groups(&functions, GroupBy::Module)).transpose()?;
    output::print_text(|out| {
        if let Some(groups) = &groups {
            groups::write_table(out, groups, at_terminal)?;
        }
        match (&unknown_calls, &modules) {
            (Some(calls), _) => write_unknown_calls(out, calls)?,
            (None, Some(modules)) => groups::write_table(out, &groups::overview(modules), true)?,
            (None, None) if groups.is_none() => write_functions(out, &entries, at_terminal)?,
            (None, None) => {}
        }
        doubt::write_doubt(out, &functions, &diagnostics)?;
        write_summary(out, &functions, stats)?;
        if is_too_long {
            let ways = "--list shows every function, a path or --effect some, and `purelens report` a map.";
            writeln!(out, "\n{DIM}{ways}{DIM:#}")?;
        }
        Ok(())
    })?;
    output::print_diagnostics(&diagnostics);
    Ok(ExitCode::SUCCESS)
}

impl Args {
    fn accepts(&self, purity: &Purity) -> bool {
        let has = |name: &String| {
            let latent = purity.latent_effects.iter().map(|latent| &latent.effect);
            let mut names = purity.effects.iter().chain(latent).flat_map(Effect::names);
            names.any(|own| own.eq_ignore_ascii_case(name))
        };
        (self.level.is_empty() || self.level.iter().any(|filter| filter.accepts(purity.level)))
            && (self.effect.is_empty() || self.effect.iter().any(has))
    }

    /// Whether the user has not said what to show.
    fn is_plain(&self) -> bool {
        let is_filtered = !self.level.is_empty() || !self.effect.is_empty() || self.path.is_file();
        !(is_filtered
            || self.list
            || self.hazards
            || self.by.is_some()
            || self.unknown_calls.is_some())
    }
}

pub(super) fn report_with_progress(
    snapshot: &Snapshot,
    started: Instant,
) -> purelens::Result<PurityReport> {
    if !io::stderr().is_terminal() {
        return snapshot.purity_report();
    }
    let style = ProgressStyle::with_template("analysing {bar:30} {pos}/{len} functions");
    let bar =
        ProgressBar::no_length().with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    let report = snapshot.purity_report_with_progress(|done, total| {
        if done % 64 == 0 && started.elapsed() > PROGRESS_DELAY {
            bar.set_length(total as u64);
            bar.set_position(done as u64);
        }
    });
    bar.finish_and_clear();
    report
}

pub(super) fn no_rust_files(snapshot: &Snapshot, path: &std::path::Path) -> super::Failure {
    let advice = match snapshot.files() {
        Ok(files) if !files.is_empty() => {
            "purity is for Rust only; `dataflow` and `check` read the other languages"
        }
        _ => "check the path, and that no .gitignore hides them",
    };
    super::Failure::Message(format!("there are no Rust files in {}; {advice}", path.display()))
}

impl LevelFilter {
    fn accepts(self, level: Level) -> bool {
        match self {
            LevelFilter::Pure => level.is_pure(),
            LevelFilter::StrictlyPure => level == Level::StrictlyPure,
            LevelFilter::LocallyPure => level == Level::LocallyPure,
            LevelFilter::ReadOnly => level == Level::ReadOnly,
            LevelFilter::Impure => level == Level::Impure,
        }
    }
}

impl Stats {
    pub(super) fn of(functions: &[Purity], files: usize) -> Stats {
        let sum = |field: fn(&Purity) -> u32| {
            functions.iter().map(|purity| u64::from(field(purity))).sum()
        };
        Stats {
            files,
            functions: functions.len(),
            calls: sum(|it| it.calls),
            calls_resolved: sum(|it| it.calls_resolved),
        }
    }
}

fn most_frequent_unknown_calls(functions: &[Purity], limit: usize) -> Vec<Frequency<'_>> {
    let mut by_name = BTreeMap::new();
    for purity in functions {
        let mut seen = BTreeSet::new();
        for call in purity.unknown_calls.iter().filter(|call| seen.insert(&call.name)) {
            let first = Frequency {
                name: &call.name,
                functions: 0,
                file: &purity.function.file,
                line: call.line,
            };
            by_name.entry(&call.name).or_insert(first).functions += 1;
        }
    }
    let mut calls: Vec<Frequency<'_>> = by_name.into_values().collect();
    calls.sort_by_key(|call| std::cmp::Reverse(call.functions));
    calls.truncate(limit);
    calls
}

/// The end of a name that is too long for its column.
fn shortened(name: &str) -> String {
    match name.chars().count().checked_sub(NAME_WIDTH) {
        None | Some(0) => name.to_owned(),
        Some(excess) => std::iter::once('…').chain(name.chars().skip(excess + 1)).collect(),
    }
}

fn write_functions(
    out: &mut dyn Write,
    entries: &[Entry<'_>],
    at_terminal: bool,
) -> io::Result<()> {
    let name_of = |purity: &Purity| {
        let name = escape(&purity.function.name);
        if at_terminal { shortened(&name) } else { name.into_owned() }
    };
    for in_file in entries.chunk_by(|a, b| a.purity.function.file == b.purity.function.file) {
        writeln!(out, "{BOLD}{}{BOLD:#}", escape(&in_file[0].purity.function.file))?;
        let widths = in_file.iter().map(|entry| name_of(entry.purity).chars().count());
        let width = widths.filter(|&width| width <= NAME_WIDTH).max().unwrap_or(0);
        for Entry { purity, hazards } in in_file {
            let line = purity.function.line;
            let name = name_of(purity);
            let (headline, style) = verdict::headline(purity);
            let reasons = verdict::reasons(purity);
            let gap = if reasons.is_empty() { "" } else { "  " };
            writeln!(
                out,
                "{DIM}{line:>6}{DIM:#}  {name:width$}  {style}{headline}{style:#}{gap}{reasons}"
            )?;
            for Hazard { kind, line, via, cause, .. } in hazards.iter().flatten() {
                let via = via.as_ref().map(|callee| format!(" via {callee}")).unwrap_or_default();
                let hazard = format!("{}: {cause}{via} (line {line})", kind.name());
                writeln!(out, "{:10}{DIM}{}{DIM:#}", "", escape(&hazard))?;
            }
        }
        writeln!(out)?;
    }
    Ok(())
}

fn write_unknown_calls(out: &mut dyn Write, calls: &[Frequency<'_>]) -> io::Result<()> {
    if calls.is_empty() {
        return writeln!(out, "No unknown calls.\n");
    }
    writeln!(out, "{BOLD}functions  unknown call{BOLD:#}")?;
    for Frequency { name, functions, file, line } in calls {
        writeln!(out, "{functions:>9}  {}  {DIM}{}:{line}{DIM:#}", escape(name), escape(file))?;
    }
    writeln!(out)
}

pub(super) fn write_summary(
    out: &mut dyn Write,
    functions: &[Purity],
    stats: Stats,
) -> io::Result<()> {
    let Stats { files, calls, calls_resolved, .. } = stats;
    let (all, files) = (count(functions.len(), "function"), count(files, "file"));
    writeln!(
        out,
        "{BOLD}{all} in {files}{BOLD:#}, {calls_resolved} of {} resolved",
        count(calls as usize, "call")
    )?;
    let mut rows = BTreeMap::new();
    for purity in functions {
        let (place, (label, style)) = match purity.level {
            level if !level.is_pure() => ((level, 0), verdict::label(level, false)),
            level if purity.certain => ((level, 0), verdict::label(level, false)),
            _ if purity.unknown_calls.is_empty() => {
                ((Level::LocallyPure, 1), ("pure if an argument is", output::YELLOW))
            }
            _ => ((Level::LocallyPure, 2), verdict::label(Level::StrictlyPure, true)),
        };
        rows.entry(place).or_insert((label, style, 0_usize)).2 += 1;
    }
    for (label, style, number) in rows.into_values() {
        let share = 100.0 * number as f64 / functions.len() as f64;
        writeln!(out, "{number:>6}  {DIM}{share:>3.0}%{DIM:#}  {style}{label}{style:#}")?;
    }
    Ok(())
}
