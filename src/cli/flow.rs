//! `purelens flow`: where a value can go, or where it can have come from.

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use purelens::{
    DependencySteps, Diagnostic, Flow, FlowDirection, FlowStep, FlowStepKind, Snapshot,
};
use serde::Serialize;

use super::Outcome;
use super::args::{Format, LoadArgs};
use super::output::{
    BOLD, WARNING, count, escape, print_diagnostics, print_json_with_schema, print_text,
};

/// Follow a value across Rust functions, fields and closures
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("question").required(true).multiple(true))]
#[command(after_help = "\
Examples:
  purelens flow src/cart.rs:12:9 --forward
  purelens flow src/api.rs:8:15 --forward --to Command::arg
  purelens flow src/cart.rs:20:5 --backward --format json")]
pub(crate) struct Args {
    /// The name of a variable or a call, such as src/lib.rs:12:9
    #[arg(value_name = "FILE:LINE:COLUMN", value_parser = parse_position)]
    position: Position,
    /// Where can the value go?
    #[arg(long, group = "question", conflicts_with = "backward")]
    forward: bool,
    /// Where can the value have come from?
    #[arg(long, group = "question")]
    backward: bool,
    /// Show only the ways that end in an argument of this function, which may be a dependency's or std's
    #[arg(long, value_name = "FUNCTION", group = "question")]
    to: Option<String>,
    /// Show the steps inside dependencies too
    #[arg(long)]
    deps: bool,
    /// How to print the result
    #[arg(long, default_value = "text")]
    format: Format,
    /// How many of the nearest steps the text shows; JSON has them all
    #[arg(long, value_name = "N", default_value_t = 100)]
    limit: usize,
    #[command(flatten)]
    load: LoadArgs,
}

#[derive(Clone)]
struct Position {
    file: PathBuf,
    line: u32,
    column: u32,
}

#[derive(Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    flow: &'a Flow,
    diagnostics: &'a [Diagnostic],
}

fn parse_position(text: &str) -> Result<Position, String> {
    let number = |text: &str| text.parse().ok().filter(|&number| number > 0);
    let parse = || {
        let (rest, column) = text.rsplit_once(':')?;
        let (file, line) = rest.rsplit_once(':')?;
        Some(Position { file: file.into(), line: number(line)?, column: number(column)? })
    };
    parse().ok_or_else(|| {
        "give a file, a line and a column that start at 1, such as src/lib.rs:12:9".to_owned()
    })
}

pub(crate) fn run(args: Args) -> Outcome {
    let Position { file, line, column } = args.position;
    let snapshot = args.load.snapshot(&file)?;
    let direction = if args.backward { FlowDirection::Backward } else { FlowDirection::Forward };
    let file = file.canonicalize().unwrap_or(file);
    let flow = match &args.to {
        Some(function) => snapshot.flow_to(file, line, column, direction, function)?,
        None => snapshot.flow(file, line, column, direction)?,
    };
    let flow = flow.with_dependencies(if args.deps {
        DependencySteps::Shown
    } else {
        DependencySteps::Folded
    });
    let diagnostics = snapshot.diagnostics()?;
    match args.format {
        Format::Json => print_json_with_schema(&Report { flow: &flow, diagnostics: &diagnostics })?,
        Format::Text => {
            print_text(|out| write_flow(out, &snapshot, &flow, args.to.as_deref(), args.limit))?;
            print_diagnostics(&diagnostics);
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn write_flow(
    out: &mut dyn Write,
    snapshot: &Snapshot,
    flow: &Flow,
    to: Option<&str>,
    limit: usize,
) -> io::Result<()> {
    let groups = by_function(&flow.steps);
    let start = &flow.start;
    let verb = if flow.direction == FlowDirection::Forward { "goes" } else { "comes from" };
    let place = format!("{}:{}:{}", escape(&start.file), start.line, start.column);
    let extent =
        format!("{} in {}", count(flow.steps.len(), "step"), count(groups.len(), "function"));
    let var = escape(&start.var);
    match to.map(escape) {
        None => writeln!(out, "{BOLD}Where `{var}` at {place} {verb}{BOLD:#}: {extent}")?,
        Some(to) if flow.steps.is_empty() && flow.folded == 0 => {
            writeln!(out, "{BOLD}No way was found between `{var}` at {place} and `{to}`{BOLD:#}")?
        }
        Some(to) => {
            writeln!(out, "{BOLD}The ways between `{var}` at {place} and `{to}`{BOLD:#}: {extent}")?
        }
    }
    for group in by_function(&flow.steps[..flow.steps.len().min(limit)]) {
        writeln!(out, "\n{}", snippet(snapshot, flow, &group))?;
    }
    if flow.steps.len() > limit {
        writeln!(
            out,
            "\n{} further away; raise --limit, or use --format json",
            count(flow.steps.len() - limit, "step")
        )?;
    }
    if flow.folded > 0 {
        writeln!(
            out,
            "\n{} inside dependencies; --deps shows them",
            count(flow.folded as usize, "step")
        )?;
    }
    if flow.truncated {
        writeln!(
            out,
            "\n{WARNING}warning:{WARNING:#} the search reached its limit, so there may be further steps"
        )?;
    }
    Ok(())
}

/// The indices of the steps of each function, nearest function first.
fn by_function(steps: &[FlowStep]) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    let mut known = HashMap::new();
    for (index, step) in steps.iter().enumerate() {
        let group = *known.entry((&step.file, &step.function)).or_insert(groups.len());
        groups.resize_with(groups.len().max(group + 1), Vec::new);
        groups[group].push(index);
    }
    groups
}

fn snippet(snapshot: &Snapshot, flow: &Flow, group: &[usize]) -> String {
    let first = &flow.steps[group[0]];
    let text = snapshot.text(&first.file).unwrap_or_default();
    let line_starts: Vec<usize> =
        [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
    let offset = |line: u32, column: u32| {
        let start = line_starts.get(line as usize - 1).copied().unwrap_or(text.len());
        text[start..]
            .char_indices()
            .nth(column as usize - 1)
            .map_or(text.len(), |(at, _)| start + at)
    };
    let annotations = group.iter().map(|&index| {
        let FlowStep { line, column, length, .. } = flow.steps[index];
        let kind =
            if index == group[0] { AnnotationKind::Primary } else { AnnotationKind::Context };
        kind.span(offset(line, column)..offset(line, column + length)).label(label(flow, index))
    });
    let source = Snippet::source(&*text).path(escape(&first.file)).annotations(annotations);
    let title = Level::NOTE.no_name().secondary_title(format!("in {}", escape(&first.function)));
    Renderer::styled().render(&[Group::with_title(title).element(source)])
}

fn label(flow: &Flow, index: usize) -> String {
    let step = &flow.steps[index];
    let what = match (step.kind, step.var.as_deref().map(escape)) {
        (FlowStepKind::Assign, Some(name)) => format!("assigned to `{name}`"),
        (FlowStepKind::Argument, Some(name)) => format!("passed as `{name}`"),
        (FlowStepKind::Field, Some(name)) => format!("stored in `{name}`"),
        (FlowStepKind::Capture, Some(name)) => format!("`{name}` is captured"),
        (FlowStepKind::Call, Some(name)) => format!("through `{name}`"),
        (FlowStepKind::Return, _) => "returned".to_owned(),
        _ => "through this call".to_owned(),
    };
    let word = if flow.direction == FlowDirection::Forward { "from" } else { "to" };
    let link = step.previous.filter(|&previous| previous as usize + 1 != index);
    format!(
        "{}. {what}{}",
        index + 1,
        link.map(|previous| format!(" ({word} {})", previous + 1)).unwrap_or_default()
    )
}
