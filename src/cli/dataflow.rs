//! `purelens dataflow`: the data flow inside functions, as annotated source or as JSON.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use purelens::{Closure, DataFlow, Definition, Diagnostic, Snapshot};
use serde::Serialize;

use super::Outcome;
use super::args::{Format, LoadArgs};
use super::output::{
    BOLD, CYAN, DIM, WARNING, YELLOW, count, escape, print_diagnostics, print_json_with_schema,
    print_text,
};

/// Show definitions and uses, dead stores, escapes, captures and taint
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  purelens dataflow src/cart.rs Cart::total
  purelens dataflow tools --format json")]
pub(crate) struct Args {
    /// A workspace, a package, a folder or one file
    #[arg(default_value = ".")]
    path: PathBuf,
    /// A name, the end of a qualified name, or NAME@LINE [default: every function]
    function: Option<String>,
    /// How to print the result
    #[arg(long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    load: LoadArgs,
}

#[derive(Serialize)]
struct Report {
    functions: Vec<DataFlow>,
    diagnostics: Vec<Diagnostic>,
}

/// Notes stand to the right of the code, which is padded to at most this width.
const CODE_WIDTH: usize = 60;
/// Longer lines are cut. Generated code can hold thousands of functions on one.
const LONGEST_LINE: usize = 160;

pub(crate) fn run(args: Args) -> Outcome {
    let snapshot = args.load.snapshot(&args.path)?;
    let report = match &args.function {
        Some(name) => {
            let function = snapshot.find_function(name)?;
            Report {
                functions: vec![snapshot.dataflow(&function)?],
                diagnostics: snapshot.diagnostics()?,
            }
        }
        None => snapshot
            .dataflow_report()
            .map(|all| Report { functions: all.functions, diagnostics: all.diagnostics })?,
    };
    match args.format {
        Format::Json => print_json_with_schema(&report)?,
        Format::Text => {
            print_text(|out| {
                write_report(out, &snapshot, &report.functions, args.function.is_none())
            })?;
            print_diagnostics(&report.diagnostics);
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn write_report(
    out: &mut dyn Write,
    snapshot: &Snapshot,
    functions: &[DataFlow],
    with_total: bool,
) -> io::Result<()> {
    for in_file in functions.chunk_by(|a, b| a.function.file == b.function.file) {
        let text = snapshot.text(&in_file[0].function.file).unwrap_or_default();
        let lines: Vec<&str> = text.lines().collect();
        for flow in in_file {
            write_function(out, flow, &lines)?;
            if with_total {
                writeln!(out)?;
            }
        }
    }
    if with_total {
        let total = |items: fn(&DataFlow) -> usize| functions.iter().map(items).sum();
        let dead = count(total(|flow| flow.dead_stores.len()), "dead store");
        let closures = count(total(|flow| flow.closures.len()), "closure");
        writeln!(out, "{BOLD}{}{BOLD:#}: {dead}, {closures}", count(functions.len(), "function"))?;
    }
    Ok(())
}

fn write_function(out: &mut dyn Write, flow: &DataFlow, lines: &[&str]) -> io::Result<()> {
    let function = &flow.function;
    let (name, file) = (escape(&function.name), escape(&function.file));
    writeln!(out, "{BOLD}{name}{BOLD:#}  {DIM}{file}:{}{DIM:#}", function.line)?;
    let mut notes = notes(flow);
    let code: Vec<(u32, String)> = (function.line..=function.end_line)
        .map(|number| (number, shown(lines.get(number as usize - 1).unwrap_or(&""))))
        .collect();
    let gutter = function.end_line.to_string().len() + 2;
    let widths = code
        .iter()
        .filter(|(number, _)| notes.contains_key(number))
        .map(|(_, text)| text.chars().count());
    let width = widths.filter(|&width| width <= CODE_WIDTH).max().unwrap_or(0);
    for (number, text) in code {
        let mut notes = notes.remove(&number).unwrap_or_default().into_iter();
        let beside = if text.chars().count() <= width { notes.next() } else { None };
        match beside {
            Some(note) => writeln!(
                out,
                "{DIM}{number:>gutter$} |{DIM:#} {text:width$}  {DIM}<-{DIM:#} {note}"
            )?,
            None if text.is_empty() => writeln!(out, "{DIM}{number:>gutter$} |{DIM:#}")?,
            None => writeln!(out, "{DIM}{number:>gutter$} |{DIM:#} {text}")?,
        }
        for note in notes {
            writeln!(out, "{DIM}{:gutter$} |{DIM:#} {:width$}  {DIM}<-{DIM:#} {note}", "", "")?;
        }
    }
    if flow.uses_truncated {
        writeln!(
            out,
            "  {WARNING}warning:{WARNING:#} there are over a million uses, so later ones are not listed"
        )?;
    }
    let names = |names: &[String]| {
        if names.is_empty() { "nothing".to_owned() } else { escape(&names.join(", ")).into() }
    };
    writeln!(out, "  {DIM}result depends on:{DIM:#} {}", names(&flow.return_dependencies))?;
    writeln!(out, "  {DIM}escaping:{DIM:#}          {}", names(&flow.escaping))?;
    writeln!(
        out,
        "  {DIM}result tainted:{DIM:#}    {}",
        if flow.taint.return_tainted { "yes" } else { "no" }
    )
}

fn shown(line: &str) -> String {
    let start: String = line.chars().take(LONGEST_LINE).collect();
    let rest = if start.len() < line.len() { "..." } else { "" };
    format!("{}{rest}", escape(start.trim_end()).replace('\t', "    "))
}

/// What to say about each line.
fn notes(flow: &DataFlow) -> BTreeMap<u32, Vec<String>> {
    let mut notes: BTreeMap<u32, Vec<String>> = BTreeMap::new();
    let mut add =
        |line: u32, note: String| notes.entry(line.max(flow.function.line)).or_default().push(note);
    let dead: std::collections::HashSet<_> =
        flow.dead_stores.iter().map(|store| (store.line, store.column)).collect();
    for definition in &flow.def_use {
        add(
            definition.line,
            definition_note(definition, dead.contains(&(definition.line, definition.column))),
        );
    }
    for closure in &flow.closures {
        add(closure.line, closure_note(closure));
    }
    for same in flow.taint.vars.chunk_by(|a, b| (a.line, &a.var) == (b.line, &b.var)) {
        let sources: Vec<String> =
            same.iter().map(|tainted| tainted.source.name().replace('_', " ")).collect();
        add(
            same[0].line,
            format!("{YELLOW}{} tainted by {}{YELLOW:#}", escape(&same[0].var), sources.join(", ")),
        );
    }
    notes
}

fn definition_note(definition: &Definition, is_dead: bool) -> String {
    let name = format!("{}#{}", escape(&definition.var), definition.version);
    let lines: Vec<String> = definition.uses.iter().map(u32::to_string).collect();
    match lines.is_empty() {
        _ if is_dead => format!("{WARNING}{name} is a dead store{WARNING:#}"),
        true => format!("{name} {DIM}has no use{DIM:#}"),
        false => format!("{name} {DIM}used at{DIM:#} {}", lines.join(", ")),
    }
}

fn closure_note(closure: &Closure) -> String {
    let captures = closure.captures.iter().map(|capture| {
        let mutated = if capture.mutated { " (mutated)" } else { "" };
        format!("{} {}{mutated}", escape(&capture.var), capture.mode.name().replace('_', " "))
    });
    let captures = Some(captures.collect::<Vec<_>>().join(", ")).filter(|list| !list.is_empty());
    format!("{CYAN}closure captures {}{CYAN:#}", captures.as_deref().unwrap_or("nothing"))
}
