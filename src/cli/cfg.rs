//! `purelens cfg`: one function's control-flow graph as text, JSON, DOT or Mermaid.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::ValueEnum;
use purelens::{Block, ControlFlowGraph, Diagnostic, Edge, EdgeKind};
use serde::Serialize;

use super::Outcome;
use super::args::LoadArgs;
use super::output::{
    BOLD, CYAN, DIM, escape, print_diagnostics, print_json_with_schema, print_text, print_warning,
};

/// Show a function's control-flow graph, with live variables and reaching definitions
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  purelens cfg . Cart::total
  purelens cfg app.py main --format dot | dot -Tsvg > main.svg")]
pub(crate) struct Args {
    /// A workspace, a package, a folder or one file
    path: PathBuf,
    /// A name, the end of a qualified name, or NAME@LINE
    function: String,
    /// How to print the graph
    #[arg(long, default_value = "text")]
    format: GraphFormat,
    #[command(flatten)]
    load: LoadArgs,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum GraphFormat {
    Text,
    Json,
    Dot,
    Mermaid,
}

#[derive(Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    graph: &'a ControlFlowGraph,
    diagnostics: &'a [Diagnostic],
}

/// Lines in a picture's boxes are wrapped at this many characters.
const BOX_WIDTH: usize = 56;

pub(crate) fn run(args: Args) -> Outcome {
    let snapshot = args.load.snapshot(&args.path)?;
    let graph = snapshot.cfg(&snapshot.find_function(&args.function)?)?;
    let mut diagnostics = snapshot.diagnostics()?;
    diagnostics.retain(|diagnostic| diagnostic.file == graph.function.file);
    let write = match args.format {
        GraphFormat::Json => {
            print_json_with_schema(&Report { graph: &graph, diagnostics: &diagnostics })?;
            return Ok(ExitCode::SUCCESS);
        }
        GraphFormat::Text => write_text,
        GraphFormat::Dot => write_dot,
        GraphFormat::Mermaid => write_mermaid,
    };
    print_text(|out| write(out, &View::new(&graph)))?;
    if graph.truncated {
        print_warning(
            "there are over a million live variables or reaching definitions, so later blocks list none",
        );
    }
    print_diagnostics(&diagnostics);
    Ok(ExitCode::SUCCESS)
}

/// The part of a graph that is worth showing to a person: it leaves out the blocks that hold no code.
struct View<'a> {
    graph: &'a ControlFlowGraph,
    /// For each body, its reachable blocks in order, then the unreachable ones.
    bodies: Vec<Vec<&'a Block>>,
    /// By block. An edge into a block that only jumps on goes where that does.
    edges: Vec<Vec<Edge>>,
}

impl<'a> View<'a> {
    fn new(graph: &'a ControlFlowGraph) -> View<'a> {
        let mut edges = vec![Vec::new(); graph.blocks.len()];
        graph.edges.iter().for_each(|edge| edges[edge.from as usize].push(edge.clone()));
        let mut is_shown: Vec<bool> =
            graph.blocks.iter().map(|block| !block.statements.is_empty()).collect();
        for edge in graph.edges.iter().filter(|edge| edge.kind == EdgeKind::LoopBack) {
            is_shown[edge.to as usize] = true;
        }
        let mut bodies = vec![Vec::new(); graph.bodies.len()];
        for (body, shown) in graph.bodies.iter().zip(&mut bodies) {
            // From the end, so that a run of empty blocks has been skipped by the time it is entered.
            for &id in body.order.iter().rev() {
                let block = &graph.blocks[id as usize];
                is_shown[id as usize] |= block.terminator.is_some() || id == body.entry;
                for index in 0..edges[id as usize].len() {
                    let to = edges[id as usize][index].to as usize;
                    if let Some(next) = edges[to].first().filter(|_| !is_shown[to]).cloned() {
                        let edge = &mut edges[id as usize][index];
                        edge.to = next.to;
                        if next.kind == EdgeKind::LoopBack && edge.kind != EdgeKind::Exception {
                            edge.kind = next.kind;
                        }
                    }
                }
                shown.extend(is_shown[id as usize].then_some(block));
            }
            shown.reverse();
        }
        for block in
            graph.blocks.iter().filter(|block| !block.reachable && is_shown[block.id as usize])
        {
            bodies[block.body as usize].push(block);
        }
        edges.iter_mut().for_each(|edges| edges.retain(|edge| is_shown[edge.to as usize]));
        View { graph, bodies, edges }
    }

    fn edges(&self, block: &Block) -> &[Edge] {
        &self.edges[block.id as usize]
    }

    fn title(&self, index: usize) -> String {
        let body = &self.graph.bodies[index];
        let name = if index == 0 { &self.graph.function.name } else { &body.name };
        format!("{name}({})", body.params.join(", "))
    }

    fn heading(&self, block: &Block) -> String {
        let body = &self.graph.bodies[block.body as usize];
        let role = match block.id {
            _ if !block.reachable => " (unreachable)",
            id if id == body.entry => " (entry)",
            id if id == body.exit => " (exit)",
            _ => "",
        };
        format!("bb{}{role}", block.id)
    }
}

fn edge_label(edge: &Edge) -> String {
    match edge.kind {
        EdgeKind::LoopBack if edge.label.is_empty() => "loop back".to_owned(),
        EdgeKind::LoopBack => format!("{}, loop back", edge.label),
        _ => edge.label.clone(),
    }
}

/// The facts about a block that are not empty, each with its label.
fn facts(block: &Block) -> Vec<(&'static str, String)> {
    let reaching: Vec<String> =
        block.reaching.iter().map(|found| format!("{}#{}", found.var, found.version)).collect();
    let all =
        [("live in:", &block.live_in), ("live out:", &block.live_out), ("reaching:", &reaching)];
    all.into_iter()
        .filter(|(_, names)| !names.is_empty())
        .map(|(label, names)| (label, names.join(", ")))
        .collect()
}

fn write_text(out: &mut dyn Write, view: &View<'_>) -> io::Result<()> {
    let gutter = view.graph.function.end_line.to_string().len() + 4;
    for (index, blocks) in view.bodies.iter().enumerate() {
        let place = format!("{}:{}", view.graph.function.file, view.graph.bodies[index].line);
        let gap = if index == 0 { "" } else { "\n" };
        writeln!(
            out,
            "{gap}{BOLD}{}{BOLD:#}  {DIM}{}{DIM:#}",
            escape(&view.title(index)),
            escape(&place)
        )?;
        for block in blocks {
            writeln!(out, "\n  {BOLD}{}{BOLD:#}", view.heading(block))?;
            for (label, names) in facts(block) {
                writeln!(out, "    {DIM}{label:9} {}{DIM:#}", escape(&names))?;
            }
            for statement in &block.statements {
                writeln!(
                    out,
                    "{DIM}{:>gutter$} |{DIM:#} {}",
                    statement.line,
                    escape(&statement.text)
                )?;
            }
            if let Some(terminator) = &block.terminator {
                writeln!(out, "{DIM}{:gutter$} |{DIM:#} {}", "", escape(terminator))?;
            }
            for edge in view.edges(block) {
                let label = Some(edge_label(edge)).filter(|label| !label.is_empty());
                let label = label.map(|label| format!(" ({})", escape(&label))).unwrap_or_default();
                writeln!(out, "    {CYAN}-> bb{}{label}{CYAN:#}", edge.to)?;
            }
        }
    }
    Ok(())
}

/// The code and the facts of a block, as short lines.
fn box_lines(block: &Block) -> [Vec<String>; 2] {
    let statements =
        block.statements.iter().map(|statement| format!("{}: {}", statement.line, statement.text));
    let code = statements.chain(block.terminator.clone()).flat_map(|line| wrap(&line)).collect();
    [
        code,
        facts(block).iter().flat_map(|(label, names)| wrap(&format!("{label} {names}"))).collect(),
    ]
}

fn wrap(line: &str) -> Vec<String> {
    let mut lines = vec![String::new()];
    let mut width = 0;
    for word in escape(line).split_inclusive(' ') {
        let length = word.chars().count();
        if width > 0 && width + length > BOX_WIDTH {
            lines.push("    ".to_owned());
            width = 4;
        }
        width += length;
        lines.last_mut().into_iter().for_each(|line| line.push_str(word));
    }
    lines
}

fn write_dot(out: &mut dyn Write, view: &View<'_>) -> io::Result<()> {
    let text = html_text;
    writeln!(out, "digraph cfg {{")?;
    writeln!(out, "  graph [fontname=\"Helvetica\", labeljust=l, color=gray70];")?;
    writeln!(out, "  node [shape=plain, fontname=\"Courier\", fontsize=11];")?;
    writeln!(out, "  edge [fontname=\"Helvetica\", fontsize=10];")?;
    for (index, blocks) in view.bodies.iter().enumerate() {
        writeln!(out, "  subgraph cluster_{index} {{\n    label=<{}>;", text(&view.title(index)))?;
        for block in blocks {
            let fill = if block.reachable { "#dbe7f5" } else { "#e5e5e5" };
            write!(
                out,
                "    bb{} [label=<<table border=\"0\" cellborder=\"1\" cellspacing=\"0\" cellpadding=\"4\">",
                block.id
            )?;
            write!(
                out,
                "<tr><td bgcolor=\"{fill}\" align=\"left\"><b>{}</b></td></tr>",
                view.heading(block)
            )?;
            for (lines, font) in box_lines(block)
                .iter()
                .zip(["color=\"black\"", "color=\"gray35\" point-size=\"9\""])
            {
                if !lines.is_empty() {
                    let lines: String =
                        lines.iter().map(|line| text(line) + "<br align=\"left\"/>").collect();
                    write!(out, "<tr><td align=\"left\"><font {font}>{lines}</font></td></tr>")?;
                }
            }
            writeln!(out, "</table>>];")?;
        }
        writeln!(out, "  }}")?;
        for edge in blocks.iter().flat_map(|block| view.edges(block)) {
            let style = match edge.kind {
                EdgeKind::True => ", color=darkgreen, fontcolor=darkgreen",
                EdgeKind::False => ", color=firebrick, fontcolor=firebrick",
                EdgeKind::LoopBack => ", color=royalblue, fontcolor=royalblue, style=bold",
                EdgeKind::Exception => ", color=darkorange3, fontcolor=darkorange3, style=dashed",
                _ => "",
            };
            writeln!(
                out,
                "  bb{} -> bb{} [label=< {} >{style}];",
                edge.from,
                edge.to,
                text(&edge_label(edge))
            )?;
        }
    }
    writeln!(out, "}}")
}

fn write_mermaid(out: &mut dyn Write, view: &View<'_>) -> io::Result<()> {
    let text = mermaid_text;
    writeln!(out, "flowchart TD")?;
    writeln!(out, r#"  %%{{init: {{"flowchart": {{"wrappingWidth": 640}}}}}}%%"#)?;
    writeln!(out, "  classDef default text-align:left,font-family:monospace")?;
    for (index, blocks) in view.bodies.iter().enumerate() {
        writeln!(
            out,
            "  subgraph body{index} [\"{}\"]\n    direction TB",
            text(&view.title(index))
        )?;
        for block in blocks {
            let [code, facts] = box_lines(block);
            let code: String = code.iter().map(|line| format!("<br/>{}", text(line))).collect();
            let facts: String =
                facts.iter().map(|line| format!("<br/><i>{}</i>", text(line))).collect();
            writeln!(out, "    bb{}[\"<b>{}</b>{code}{facts}\"]", block.id, view.heading(block))?;
        }
        for edge in blocks.iter().flat_map(|block| view.edges(block)) {
            let arrow = match edge.kind {
                EdgeKind::LoopBack => "==>",
                EdgeKind::Exception => "-.->",
                _ => "-->",
            };
            let label = Some(text(&edge_label(edge))).filter(|label| !label.is_empty());
            let label = label.map(|label| format!("|\"{label}\"|")).unwrap_or_default();
            writeln!(out, "    bb{} {arrow}{label} bb{}", edge.from, edge.to)?;
        }
        writeln!(out, "  end")?;
    }
    Ok(())
}

/// Text for a DOT label of HTML form, inside which only these characters mean anything.
pub(super) fn html_text(text: &str) -> String {
    escape(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('\\', "\\\\")
}

/// Mermaid reads markup, Markdown and its own directives inside quotes, so all else goes by number.
pub(super) fn mermaid_text(text: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || " .,()=+-/".contains(c);
    // It also breaks the line at a decoded `\n`, unless something invisible stands between the two.
    escape(text)
        .replace("\\n", "\\\u{200b}n")
        .chars()
        .map(|c| if is_plain(c) { c.to_string() } else { format!("#{};", c as u32) })
        .collect()
}
