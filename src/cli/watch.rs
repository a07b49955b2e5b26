//! `purelens watch`.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use purelens::{Diagnostic, Finding, Host, PurityChange, PurityTracker, Watcher};
use serde::Serialize;

use super::args::{Format, LoadArgs};
use super::output::{self, BOLD, DIM, ERROR, GREEN, count, escape};
use super::purity::{Stats, report_with_progress, write_summary};
use super::{Outcome, verdict};

pub(super) const OUT_OF_WATCHES: &str = "the system allows no more watches, so some folders are polled and \
    saves there are noticed later; raise fs.inotify.max_user_watches and max_user_instances with \
    sysctl on Linux, or `ulimit -n` elsewhere";

const LARGE_UPDATE: Duration = Duration::from_millis(100);

/// Print the verdicts that change and the contracts that break or heal, after each save
#[derive(clap::Args)]
#[command(after_help = "\
It runs until Ctrl-C, or until nothing reads its output.

Examples:
  purelens watch
  purelens watch crates/core --all-features
  purelens watch --format json | jq -c '.changed[]?'")]
pub(super) struct Args {
    /// A Cargo workspace, a package, a folder or one file
    #[arg(default_value = ".")]
    path: PathBuf,
    /// The form of the output; JSON has one line for each event
    #[arg(long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    load: LoadArgs,
}

#[derive(Serialize)]
#[serde(tag = "event", rename_all = "snake_case")]
enum Event<'a> {
    Ready {
        functions: usize,
        elapsed_ms: f64,
        broken: &'a [Finding],
        diagnostics: &'a [Diagnostic],
    },
    Update {
        files: &'a [String],
        elapsed_ms: f64,
        changed: &'a [PurityChange],
        broken: &'a [Finding],
        healed: &'a [Finding],
        executed: BTreeMap<String, usize>,
        diagnostics: &'a [Diagnostic],
    },
}

pub(super) fn run(args: Args) -> Outcome {
    let started = Instant::now();
    exit_when_stdout_closes();
    let mut options = args.load.options();
    options.record_queries = args.format == Format::Json;
    // It lives until the process ends, and freeing it would only delay that.
    let host = Box::leak(Box::new(Host::load(&args.path, &options)?));
    let report = report_with_progress(&host.snapshot(), started)?;
    let mut tracker = PurityTracker::new(&host.snapshot())?;
    let elapsed_ms = milliseconds(started.elapsed());
    let mut watcher = Watcher::new(host)?;
    // What was saved during the first analysis is caught up on now, so that the first update is one save's.
    let mut files = host.reload(watcher.wait(Some(Duration::ZERO))?);
    if args.format == Format::Json {
        output::print_json(&Event::Ready {
            functions: report.functions.len(),
            elapsed_ms,
            broken: &tracker.broken_contracts(),
            diagnostics: &report.diagnostics,
        })?;
    } else {
        output::print_text(|out| {
            write_summary(out, &report.functions, Stats::of(&report.functions, report.files))
        })?;
        output::print_text(|out| write_contracts(out, &tracker.broken_contracts(), &[]))?;
        output::print_diagnostics(&report.diagnostics);
        let _ = writeln!(anstream::stderr(), "{DIM}Watching for saves. Ctrl-C ends it.{DIM:#}");
    }
    let mut shown = report.diagnostics;
    drop(report.functions);
    host.take_query_counts();
    return_free_memory();

    let mut has_told_of_polling = false;
    let mut started = Instant::now();
    loop {
        if watcher.is_polling() && !has_told_of_polling {
            output::print_warning(OUT_OF_WATCHES);
            has_told_of_polling = true;
        }
        if !files.is_empty() {
            let update = tracker.update(&host.snapshot())?;
            let (changed, diagnostics) = (&update.changed, &update.diagnostics);
            let (broken, healed) = (&update.broken, &update.healed);
            let elapsed_ms = milliseconds(started.elapsed());
            if args.format == Format::Json {
                let executed = host.take_query_counts();
                output::print_json(&Event::Update {
                    files: &files,
                    elapsed_ms,
                    changed,
                    broken,
                    healed,
                    executed,
                    diagnostics,
                })?;
            } else {
                output::print_text(|out| write_update(out, &files, changed, elapsed_ms))?;
                output::print_text(|out| write_contracts(out, broken, healed))?;
                shown.retain(|old| !files.contains(&old.file));
                let new: Vec<Diagnostic> =
                    diagnostics.iter().filter(|it| !shown.contains(it)).cloned().collect();
                output::print_diagnostics(&new);
                shown.extend(new);
            }
        }
        if started.elapsed() > LARGE_UPDATE {
            return_free_memory();
        }
        let paths = watcher.wait(None)?;
        started = Instant::now();
        files = host.reload(paths);
    }
}

/// The allocator keeps what a large update has freed, for as long as the process stays idle.
fn return_free_memory() {
    // SAFETY: it has no precondition.
    unsafe { libmimalloc_sys::mi_collect(true) };
}

fn milliseconds(elapsed: Duration) -> f64 {
    elapsed.as_micros() as f64 / 1000.0
}

fn write_update(
    out: &mut dyn Write,
    files: &[String],
    changed: &[PurityChange],
    elapsed_ms: f64,
) -> io::Result<()> {
    let saved = if files.len() <= 3 { files.join(", ") } else { count(files.len(), "file") };
    let verdicts =
        if changed.is_empty() { "no verdict".into() } else { count(changed.len(), "verdict") };
    writeln!(
        out,
        "\n{BOLD}{}{BOLD:#}: {verdicts} changed {DIM}({elapsed_ms:.1} ms){DIM:#}",
        escape(&saved)
    )?;
    for change in changed {
        let (before, style) =
            change.before.map_or(("new", DIM), |level| verdict::label(level, !change.was_certain));
        write!(out, "  {}  {style}{before}{style:#} -> ", escape(&change.name))?;
        let (after, style) =
            change.verdict.as_ref().map_or(("removed".into(), DIM), verdict::headline);
        writeln!(
            out,
            "{style}{after}{style:#}  {DIM}{}:{}{DIM:#}",
            escape(&change.file),
            change.line
        )?;
        if let Some(reasons) =
            change.verdict.as_ref().map(verdict::reasons).filter(|reasons| !reasons.is_empty())
        {
            writeln!(out, "    {reasons}")?;
        }
    }
    Ok(())
}

fn write_contracts(out: &mut dyn Write, broken: &[Finding], healed: &[Finding]) -> io::Result<()> {
    for Finding { span, message, .. } in broken {
        let place = format!("{DIM}{}:{}{DIM:#}", escape(&span.file), span.line);
        writeln!(out, "  {ERROR}contract broken{ERROR:#}  {}  {place}", escape(message))?;
    }
    healed.iter().try_for_each(|finding| {
        writeln!(out, "  {GREEN}contract healed{GREEN:#}  {}", escape(&finding.function))
    })
}

/// Without this, `purelens watch | head -1` would run on until the next save.
#[cfg(unix)]
fn exit_when_stdout_closes() {
    let _ = std::thread::Builder::new().spawn(|| {
        // With no event asked for, only an error or a hang-up ends the wait.
        let mut stdout = libc::pollfd { fd: libc::STDOUT_FILENO, events: 0, revents: 0 };
        // SAFETY: the pointer is to one live `pollfd`, and the count is one.
        let ready = unsafe { libc::poll(&raw mut stdout, 1, -1) };
        if ready > 0 && stdout.revents & (libc::POLLERR | libc::POLLHUP) != 0 {
            std::process::exit(0);
        }
    });
}

#[cfg(not(unix))]
fn exit_when_stdout_closes() {}
