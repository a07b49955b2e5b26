//! `purelens explain`: why one function has its verdict.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use annotate_snippets::{Group, Level, Renderer};
use purelens::{Callee, ChainStep, Diagnostic, EffectKind, Explanation, Snapshot, Standing};
use serde::Serialize;

use super::Outcome;
use super::args::{Format, LoadArgs};
use super::output::{
    BOLD, DIM, GREEN, RED, YELLOW, escape, print_diagnostics, print_json_with_schema, print_text,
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
/// How many chains to unknown calls the text shows, and how many further lines of one effect.
const MOST_LISTED: usize = 8;

#[derive(Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    explanation: &'a Explanation,
    diagnostics: &'a [Diagnostic],
}

pub(crate) fn run(args: Args) -> Outcome {
    let snapshot = args.load.snapshot(&args.path)?;
    let explanation = snapshot.explain(&snapshot.find_function(&args.function)?)?;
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

fn write_explanation(
    out: &mut dyn Write,
    snapshot: &Snapshot,
    explanation: &Explanation,
) -> io::Result<()> {
    let Explanation { purity, effect_chains, unknown_chains, .. } = explanation;
    let ((verdict, style), function) = (headline(purity), &purity.function);
    let place = format!("{}:{}", escape(&function.file), function.line);
    writeln!(
        out,
        "{BOLD}{}{BOLD:#} is {style}{verdict}{style:#}  {DIM}{place}{DIM:#}",
        escape(&function.name)
    )?;
    for chain in effect_chains {
        let mut lines: Vec<u32> =
            purity.effects.iter().filter(|it| it.kind == chain.kind).map(|it| it.line).collect();
        lines.retain(|&line| line != chain.steps[0].line);
        lines.dedup();
        let note = (!lines.is_empty()).then(|| {
            let shown: Vec<String> = lines.iter().take(MOST_LISTED).map(u32::to_string).collect();
            let (plural, more) = (
                if lines.len() > 1 { "s" } else { "" },
                if lines.len() > MOST_LISTED { ", ..." } else { "" },
            );
            format!(
                "`{}` also has this effect on line{plural} {}{more}",
                function.name,
                shown.join(", ")
            )
        });
        let title = (Level::ERROR.with_name("effect"), chain.kind.name());
        writeln!(out, "\n{}", render_chain(snapshot, title, &chain.steps, deed(chain.kind), note))?;
    }
    for chain in unknown_chains.iter().take(MOST_LISTED) {
        let title = (Level::WARNING.with_name("unknown"), chain.name.as_str());
        writeln!(
            out,
            "\n{}",
            render_chain(snapshot, title, &chain.steps, "reaches the unknown call", None)
        )?;
    }
    if unknown_chains.len() > MOST_LISTED {
        writeln!(
            out,
            "\n{} more unknown; --format json has them all",
            unknown_chains.len() - MOST_LISTED
        )?;
    }
    write_callees(out, &explanation.callees)?;
    write_evidence(out, explanation)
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
        let ChainStep { file, line, column, length, function, .. } = &steps[*index];
        let label = match steps.get(index + 1) {
            Some(next) => format!("calls `{}`", next.function),
            None if *index == 0 => end.to_owned(),
            None => format!("{end}, in `{function}`"),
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
    Renderer::styled()
        .render(&[group.elements(note.map(|note| Level::NOTE.message(escape(&note).into_owned())))])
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
