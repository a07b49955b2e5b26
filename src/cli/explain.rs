//! `purelens explain`: why one function has its verdict.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use annotate_snippets::{Group, Level, Renderer};
use purelens::{
    Callee, ChainStep, DependencySteps, Diagnostic, EffectChain, EffectKind, Explanation, Latency,
    Resource, Snapshot, Standing,
};
use serde::Serialize;

use super::Outcome;
use super::args::{Format, LoadArgs};
use super::output::{
    BOLD, DIM, GREEN, RED, YELLOW, count, escape, print_diagnostics, print_json_with_schema,
    print_text,
};
use super::snippet::{Mark, marked};
use super::verdict::headline;

/// Show why a function has its verdict, with the call chain to each effect
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// A workspace, a package, a folder or one file
    path: PathBuf,
    /// A name, the end of a qualified name, or NAME@LINE
    function: String,
    /// Show the steps inside dependencies too
    #[arg(long)]
    deps: bool,
    /// How to print the result
    #[arg(long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    load: LoadArgs,
}

const EXAMPLES: &str = "\
Examples:
  purelens explain . Cart::total
  purelens explain src/cart.rs total@12 --format json";

/// Of a longer chain, the text shows this many steps at each end.
pub(super) const STEPS_AT_EACH_END: usize = 6;
/// How many chains to unknown calls the text shows.
const MAX_UNKNOWN_CHAINS: usize = 4;
/// How many further lines of one effect, or names in one title, it lists.
const MAX_LISTED: usize = 8;

#[derive(Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    explanation: &'a Explanation,
    diagnostics: &'a [Diagnostic],
}

pub(crate) fn run(args: Args) -> Outcome {
    let snapshot = args.load.snapshot(&args.path)?;
    let explanation = snapshot.explain(&snapshot.find_function(&args.function)?)?;
    let explanation = explanation.with_dependencies(if args.deps {
        DependencySteps::Shown
    } else {
        DependencySteps::Folded
    });
    let diagnostics = snapshot.diagnostics()?;
    match args.format {
        Format::Json => print_json_with_schema(&Report {
            explanation: &explanation,
            diagnostics: &diagnostics,
        })?,
        Format::Text => {
            print_text(|out| write_explanation(out, &snapshot, &explanation))?;
            print_diagnostics(&diagnostics);
        }
    }
    Ok(ExitCode::SUCCESS)
}

/// What the code at an effect does.
pub(super) fn deed(kind: EffectKind) -> &'static str {
    match kind {
        EffectKind::ReadsState => "reads shared state",
        EffectKind::Env => "reads the environment",
        EffectKind::Time => "reads a clock",
        EffectKind::WritesArgument => "writes through an argument",
        EffectKind::WritesGlobal => "writes global state",
        EffectKind::Io => "does I/O",
        EffectKind::Random => "draws a random value",
        EffectKind::Thread => "uses a thread or a channel",
        EffectKind::Foreign => "runs foreign code",
        _ => "has an effect",
    }
}

/// What the code at the end of a chain does.
fn deed_on(chain: &EffectChain) -> &'static str {
    match chain.resource {
        Some(Resource::Console) => "uses the console",
        Some(Resource::Log) => "logs",
        Some(Resource::Fs) => "uses the file system",
        Some(Resource::Net) => "uses the network",
        Some(Resource::Db) => "uses a database",
        Some(Resource::Process) => "controls a process",
        _ => deed(chain.kind),
    }
}

/// Such as `time`, `io (db)` or `io (fs) on drop`.
fn effect_name(chain: &EffectChain) -> String {
    let resource = chain.resource.map(|it| format!(" ({})", it.name())).unwrap_or_default();
    format!("{}{resource}{}", chain.kind.name(), if chain.on_drop { " on drop" } else { "" })
}

fn listed(items: impl IntoIterator<Item = String>) -> String {
    let items: Vec<String> = items.into_iter().collect();
    let more = if items.len() > MAX_LISTED { ", ..." } else { "" };
    format!("{}{more}", items[..items.len().min(MAX_LISTED)].join(", "))
}

/// Groups the chains that pass the same places, so that one call into a library is shown once.
fn by_way<'a, T>(
    chains: impl IntoIterator<Item = &'a T>,
    steps: impl Fn(&T) -> &[ChainStep],
) -> Vec<Vec<&'a T>> {
    let is_same = |(a, b): (&ChainStep, &ChainStep)| {
        a.file == b.file && a.line == b.line && a.column == b.column
    };
    let mut groups: Vec<Vec<&T>> = Vec::new();
    for chain in chains {
        let own = steps(chain);
        let has_same_way = |group: &&mut Vec<&T>| {
            steps(group[0]).len() == own.len() && steps(group[0]).iter().zip(own).all(is_same)
        };
        match groups.iter_mut().find(has_same_way) {
            Some(group) => group.push(chain),
            None => groups.push(vec![chain]),
        }
    }
    groups
}

fn write_explanation(
    out: &mut dyn Write,
    snapshot: &Snapshot,
    explanation: &Explanation,
) -> io::Result<()> {
    let (verdict, style) = headline(&explanation.purity);
    let function = &explanation.purity.function;
    let name = escape(&function.name);
    let place = format!("{}:{}", escape(&function.file), function.line);
    writeln!(out, "{BOLD}{name}{BOLD:#} is {style}{verdict}{style:#}  {DIM}{place}{DIM:#}")?;
    for group in by_way(&explanation.effect_chains, |it| &it.steps) {
        let level = Level::ERROR.with_name("effect");
        write_effects(out, snapshot, level, &group, other_lines(explanation, &group))?;
    }
    for (when, note) in [
        (
            Latency::ResultRuns,
            "it happens when the closure, future or stream that is returned is run",
        ),
        (Latency::Implementation, "it happens with some of the workspace's implementations"),
    ] {
        let chains = explanation.latent_chains.iter().filter(|it| it.when == when);
        for group in by_way(chains.map(|it| &it.chain), |it| &it.steps) {
            let level = Level::WARNING.with_name("latent effect");
            write_effects(out, snapshot, level, &group, Some(note.to_owned()))?;
        }
    }
    for chain in &explanation.hazard_chains {
        let title = (Level::NOTE.with_name("hazard"), chain.kind.name());
        let end = format!("comes from {}", chain.cause);
        writeln!(out, "\n{}", render_chain(snapshot, title, &chain.steps, &end, None))?;
    }
    let unknown = by_way(&explanation.unknown_chains, |it| &it.steps);
    for group in unknown.iter().take(MAX_UNKNOWN_CHAINS) {
        let names = listed(group.iter().map(|it| it.name.clone()));
        let title = (Level::WARNING.with_name("unknown"), names.as_str());
        let end = "reaches the unknown call";
        writeln!(out, "\n{}", render_chain(snapshot, title, &group[0].steps, end, None))?;
    }
    let hidden: usize = unknown.iter().skip(MAX_UNKNOWN_CHAINS).map(Vec::len).sum();
    if hidden > 0 {
        writeln!(out, "\n{hidden} more unknown; --format json has them all")?;
    }
    write_callees(out, &explanation.callees)?;
    write_evidence(out, explanation)
}

fn write_effects(
    out: &mut dyn Write,
    snapshot: &Snapshot,
    level: Level<'_>,
    group: &[&EffectChain],
    note: Option<String>,
) -> io::Result<()> {
    let title = group.iter().map(|chain| effect_name(chain)).collect::<Vec<_>>().join(", ");
    let end = if let [only] = group { deed_on(only) } else { "has these effects" };
    let when = if group.iter().all(|it| it.on_drop) { " when a value is dropped" } else { "" };
    let end = format!("{end}{when}");
    writeln!(out, "\n{}", render_chain(snapshot, (level, &title), &group[0].steps, &end, note))
}

/// A note on where else the function has the effects of these chains.
fn other_lines(explanation: &Explanation, group: &[&EffectChain]) -> Option<String> {
    let effects = explanation.purity.effects.iter().filter(|effect| {
        group.iter().any(|it| it.kind == effect.kind && it.resource == effect.resource)
    });
    let mut lines: Vec<u32> = effects.map(|effect| effect.line).collect();
    lines.retain(|&line| line != group[0].steps[0].line);
    lines.sort_unstable();
    lines.dedup();
    let name = &explanation.purity.function.name;
    let what = if group.len() > 1 { "such effects" } else { "this effect" };
    let plural = if lines.len() > 1 { "s" } else { "" };
    let shown = listed(lines.iter().map(u32::to_string));
    (!lines.is_empty()).then(|| format!("`{name}` also has {what} on line{plural} {shown}"))
}

fn render_chain(
    snapshot: &Snapshot,
    (level, title): (Level<'_>, &str),
    steps: &[ChainStep],
    end: &str,
    note: Option<String>,
) -> String {
    let skipped = STEPS_AT_EACH_END..steps.len().saturating_sub(STEPS_AT_EACH_END);
    let shown = (0..steps.len()).filter(|index| !skipped.contains(index));
    let texts: Vec<_> =
        shown.map(|index| (index, snapshot.text(&steps[index].file).unwrap_or_default())).collect();
    let mut group = Group::with_title(level.primary_title(escape(title)));
    for (index, text) in &texts {
        let ChainStep { file, line, column, length, function, folded, .. } = &steps[*index];
        let label = match (steps.get(index + 1), folded) {
            (Some(next), None) => format!("calls `{}`", next.function),
            (Some(next), Some(call)) => {
                format!("calls `{}`, which calls `{}`", call.function, next.function)
            }
            (None, Some(call)) => format!("calls `{}`, which {end}", call.function),
            (None, None) if *index == 0 => end.to_owned(),
            (None, None) => format!("{end}, in `{function}`"),
        };
        group = group.element(marked(
            file,
            text,
            &[Mark { line: *line, column: *column, length: *length, label }],
        ));
        if index + 1 == skipped.start && !skipped.is_empty() {
            group = group.element(Level::NOTE.message(format!(
                "{} calls are left out; --format json has them all",
                skipped.len()
            )));
        }
    }
    let folded: u32 = steps.iter().filter_map(|step| Some(step.folded.as_ref()?.steps)).sum();
    let folded = (folded > 0).then(|| {
        format!("{} inside dependencies; --deps shows them", count(folded as usize, "step"))
    });
    let notes = folded.into_iter().chain(note);
    Renderer::styled()
        .render(&[group.elements(notes.map(|it| Level::NOTE.message(escape(&it).into_owned())))])
}

fn write_callees(out: &mut dyn Write, callees: &[Callee]) -> io::Result<()> {
    if !callees.is_empty() {
        writeln!(out, "\n{BOLD}Callees{BOLD:#}")?;
    }
    for callee in callees {
        let (standing, style) = match callee.standing {
            Standing::KnownPure => ("known pure", GREEN),
            Standing::AnalysedPure if callee.certain => ("analysed pure", GREEN),
            Standing::AnalysedPure => ("analysed pure?", YELLOW),
            Standing::Parameter => ("parameter", YELLOW),
            Standing::KnownImpure => ("known impure", RED),
            Standing::AnalysedImpure => ("analysed impure", RED),
            _ => ("unknown", YELLOW),
        };
        writeln!(
            out,
            "  {style}{standing:<15}{style:#}  {}  {DIM}line {}{DIM:#}",
            escape(&callee.name),
            callee.line
        )?;
    }
    Ok(())
}

fn write_evidence(
    out: &mut dyn Write,
    Explanation { purity, mutations, return_dependencies, .. }: &Explanation,
) -> io::Result<()> {
    let listed = |names: &[String]| match names.len() {
        0 => "0".to_owned(),
        count => format!("{count} ({})", escape(&names.join(", "))),
    };
    writeln!(
        out,
        "\n{BOLD}Confidence {:.2}{BOLD:#}, {}",
        purity.confidence,
        if purity.certain { "certain" } else { "not certain" }
    )?;
    writeln!(
        out,
        "  mutations            {} live, {} dead, {} escaping",
        mutations.live, mutations.dead, mutations.escaping
    )?;
    writeln!(out, "  return dependencies  {}", listed(return_dependencies))?;
    writeln!(out, "  calls resolved       {} of {}", purity.calls_resolved, purity.calls)?;
    if !purity.depends_on.is_empty() {
        writeln!(out, "  depends on           {}", listed(&purity.depends_on))?;
    }
    writeln!(out, "  may panic            {}", if purity.may_panic { "yes" } else { "no" })
}
