//! `purelens state-machines`: enums that are tested and reassigned, as text or as a picture.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use purelens::{StateMachine, Transition};

use super::Outcome;
use super::args::LoadArgs;
use super::cfg::{GraphFormat, html_text, mermaid_text};
use super::output::{
    BOLD, DIM, count, escape, print_diagnostics, print_json_with_schema, print_text,
};

/// Find the enums that are tested and reassigned, and their transitions
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// A workspace, a package, a folder or one file
    #[arg(default_value = ".")]
    path: PathBuf,
    /// How to print the result
    #[arg(long, default_value = "text")]
    format: GraphFormat,
    #[command(flatten)]
    load: LoadArgs,
}

const EXAMPLES: &str = "\
Examples:
  purelens state-machines
  purelens state-machines src/player.rs --format dot | dot -Tsvg > player.svg";

const ANY_STATE: &str = "any state";
/// How many functions label one arrow.
const MOST_LABELS: usize = 3;

pub(crate) fn run(args: Args) -> Outcome {
    let report = args.load.snapshot(&args.path)?.state_machines()?;
    let write = match args.format {
        GraphFormat::Json => {
            print_json_with_schema(&report)?;
            return Ok(ExitCode::SUCCESS);
        }
        GraphFormat::Text => write_text,
        GraphFormat::Dot => write_dot,
        GraphFormat::Mermaid => write_mermaid,
    };
    print_text(|out| write(out, &report.machines))?;
    print_diagnostics(&report.diagnostics);
    Ok(ExitCode::SUCCESS)
}

fn write_text(out: &mut dyn Write, machines: &[StateMachine]) -> io::Result<()> {
    for machine in machines {
        let StateMachine { type_name, file, line, confidence, states, transitions, .. } = machine;
        writeln!(
            out,
            "{BOLD}{}{BOLD:#}  {DIM}{}:{line}, confidence {confidence:.2}{DIM:#}",
            escape(type_name),
            escape(file)
        )?;
        writeln!(out, "  states: {}", escape(&states.join(", ")))?;
        let arrow =
            |it: &Transition| format!("{} -> {}", it.from.as_deref().unwrap_or(ANY_STATE), it.to);
        let width = transitions.iter().map(|it| arrow(it).chars().count()).max().unwrap_or(0);
        for it in transitions {
            let place = format!("{}:{}", escape(&it.file), it.line);
            writeln!(
                out,
                "  {:width$}  {}  {DIM}{place}{DIM:#}",
                escape(&arrow(it)),
                escape(own_name(&it.function))
            )?;
        }
        writeln!(out)?;
    }
    writeln!(out, "{BOLD}{}{BOLD:#}", count(machines.len(), "state machine"))
}

fn write_dot(out: &mut dyn Write, machines: &[StateMachine]) -> io::Result<()> {
    writeln!(
        out,
        "digraph machines {{\n  graph [rankdir=LR, fontname=Helvetica, color=gray70, style=rounded];"
    )?;
    writeln!(
        out,
        "  node [shape=box, style=\"rounded,filled\", fillcolor=aliceblue, fontname=Helvetica];"
    )?;
    writeln!(out, "  edge [fontname=Helvetica, fontsize=10];")?;
    for (index, machine) in machines.iter().enumerate() {
        writeln!(
            out,
            "  subgraph cluster_{index} {{\n    label=<<b>{}</b>>;",
            html_text(&machine.type_name)
        )?;
        for (node, name) in nodes(machine) {
            let style =
                if node == machine.states.len() { ", style=\"rounded,dashed\"" } else { "" };
            writeln!(out, "    m{index}s{node} [label=<{}>{style}];", html_text(name))?;
        }
        for (from, to, label) in arrows(machine) {
            writeln!(
                out,
                "    m{index}s{from} -> m{index}s{to} [label=< {} >];",
                html_text(&label)
            )?;
        }
        writeln!(out, "  }}")?;
    }
    writeln!(out, "}}")
}

fn write_mermaid(out: &mut dyn Write, machines: &[StateMachine]) -> io::Result<()> {
    writeln!(out, "stateDiagram-v2")?;
    for (index, machine) in machines.iter().enumerate() {
        writeln!(out, "  state \"{}\" as m{index} {{", mermaid_text(&machine.type_name))?;
        for (node, name) in nodes(machine) {
            writeln!(out, "    state \"{}\" as m{index}s{node}", mermaid_text(name))?;
        }
        for (from, to, label) in arrows(machine) {
            writeln!(out, "    m{index}s{from} --> m{index}s{to}: {}", mermaid_text(&label))?;
        }
        writeln!(out, "  }}")?;
    }
    Ok(())
}

/// The states by their indices, and after them "any state" if a transition starts there.
fn nodes(machine: &StateMachine) -> impl Iterator<Item = (usize, &str)> {
    let has_any = machine.transitions.iter().any(|it| it.from.is_none());
    machine.states.iter().map(String::as_str).chain(has_any.then_some(ANY_STATE)).enumerate()
}

/// One arrow for each pair of [`nodes`], labelled with the functions that make the transition.
fn arrows(machine: &StateMachine) -> impl Iterator<Item = (usize, usize, String)> {
    let node = |name: Option<&String>| {
        machine.states.iter().position(|state| Some(state) == name).unwrap_or(machine.states.len())
    };
    machine.transitions.chunk_by(|a, b| (&a.from, &a.to) == (&b.from, &b.to)).map(move |same| {
        let mut names: Vec<&str> = same.iter().map(|it| own_name(&it.function)).collect();
        names.sort_unstable();
        names.dedup();
        if names.len() > MOST_LABELS {
            names.splice(MOST_LABELS.., ["..."]);
        }
        (node(same[0].from.as_ref()), node(Some(&same[0].to)), names.join(", "))
    })
}

fn own_name(function: &str) -> &str {
    function.rsplit("::").next().unwrap_or(function)
}
