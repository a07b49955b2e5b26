//! `purelens available`: the expressions that are already computed at each point of one function.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use purelens::{
    AvailableAtLine, AvailableExpressions, Diagnostic, Expression, ExpressionCheck, Function,
    Language, Snapshot,
};
use serde::Serialize;

use super::Outcome;
use super::args::{Format, LoadArgs};
use super::output::{
    BOLD, DIM, YELLOW, count, escape, print_diagnostics, print_json_with_schema, print_text,
    print_warning,
};

/// Show which expressions are already computed at each point, and which are computed twice
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  purelens available app.py area --format text
  purelens available app.py area --check \"width + margin\"
  purelens available src/cart.rs total --at-line 14")]
pub(crate) struct Args {
    /// A source file, or a folder that holds the function
    file: PathBuf,
    /// A name, the end of a qualified name, or NAME@LINE
    function: String,
    /// Ask only where this expression is available, and whether it is computed twice
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    check: Option<String>,
    /// Ask only what is available just before this line
    #[arg(long, value_name = "N")]
    at_line: Option<u32>,
    /// How to print the result
    #[arg(long, default_value = "json")]
    format: Format,
    #[command(flatten)]
    load: LoadArgs,
}

/// The whole result, or the answers to the options.
#[derive(Serialize)]
struct Report {
    #[serde(flatten)]
    all: Option<AvailableExpressions>,
    #[serde(flatten)]
    check: Option<ExpressionCheck>,
    #[serde(flatten)]
    at_line: Option<AvailableAtLine>,
    diagnostics: Vec<Diagnostic>,
}

pub(crate) fn run(args: Args) -> Outcome {
    let snapshot = args.load.snapshot(&args.file)?;
    let function = snapshot.find_function(&args.function)?;
    let is_whole = args.check.is_none() && args.at_line.is_none();
    let report = Report {
        all: is_whole.then(|| snapshot.available_expressions(&function)).transpose()?,
        check: args
            .check
            .map(|expression| snapshot.check_expression(&function, &expression))
            .transpose()?,
        at_line: args
            .at_line
            .map(|line| snapshot.available_at_line(&function, line))
            .transpose()?,
        diagnostics: diagnostics_for(&snapshot, &function)?,
    };
    if args.format == Format::Json {
        print_json_with_schema(&report)?;
        return Ok(ExitCode::SUCCESS);
    }
    print_text(|out| {
        write_heading(out, &function)?;
        report.all.iter().try_for_each(|all| write_all(out, all))?;
        report.check.iter().try_for_each(|check| write_check(out, check))?;
        report.at_line.iter().try_for_each(|at_line| write_at_line(out, at_line))
    })?;
    if report.all.is_some_and(|all| all.truncated) {
        print_warning(
            "there are over a million entries, so later blocks list none; ask with --at-line or --check",
        );
    }
    print_diagnostics(&report.diagnostics);
    Ok(ExitCode::SUCCESS)
}

/// What could not be read in the function's file, or analysed in the function.
pub(super) fn diagnostics_for(
    snapshot: &Snapshot,
    function: &Function,
) -> purelens::Result<Vec<Diagnostic>> {
    let mut gaps = snapshot.gaps(function)?;
    // A Rust file's diagnostics take the types of all its functions, which costs more than the answer itself.
    if gaps.is_empty() && Language::from_path(function.file.as_ref()) == Some(Language::Rust) {
        return Ok(gaps);
    }
    let mut all = snapshot.diagnostics()?;
    all.retain(|diagnostic| diagnostic.file == function.file);
    gaps.retain(|gap| all.iter().all(|diagnostic| diagnostic.line != gap.line));
    all.extend(gaps);
    all.sort();
    Ok(all)
}

pub(super) fn write_heading(
    out: &mut dyn Write,
    Function { name, file, line, .. }: &Function,
) -> io::Result<()> {
    writeln!(out, "{BOLD}{}{BOLD:#}  {DIM}{}:{line}{DIM:#}", escape(name), escape(file))
}

fn write_all(out: &mut dyn Write, all: &AvailableExpressions) -> io::Result<()> {
    let list = |set: &[Expression]| match set {
        [] => "nothing".to_owned(),
        _ => set.iter().map(|expression| escape(&expression.text)).collect::<Vec<_>>().join(", "),
    };
    for ((block, before), after) in all.avail_in.iter().zip(all.avail_out.values()) {
        if !before.is_empty() || !after.is_empty() {
            writeln!(
                out,
                "  bb{block}\n    {DIM}in {DIM:#}  {}\n    {DIM}out{DIM:#}  {}",
                list(before),
                list(after)
            )?;
        }
    }
    for repeat in &all.redundant_computations {
        let (text, line, first) = (escape(&repeat.expr), repeat.redundant_at, repeat.first_at);
        writeln!(
            out,
            "  {YELLOW}line {line}:{YELLOW:#} `{text}` was already computed on line {first}"
        )?;
    }
    let repeats = count(all.redundant_computations.len(), "redundant computation");
    writeln!(out, "{}, {repeats}", count(all.all_expressions.len(), "expression"))
}

fn write_check(out: &mut dyn Write, check: &ExpressionCheck) -> io::Result<()> {
    let blocks: Vec<_> =
        check.available_in_blocks.iter().map(|block| format!("bb{block}")).collect();
    let blocks = if blocks.is_empty() { "no block".to_owned() } else { blocks.join(", ") };
    let verdict = if check.is_redundant {
        "is computed again where it is available"
    } else {
        "is never redundant"
    };
    writeln!(out, "  `{}` {verdict}\n  available on entry to {blocks}", escape(&check.expression))
}

fn write_at_line(out: &mut dyn Write, at_line: &AvailableAtLine) -> io::Result<()> {
    match (at_line.line, &at_line.available_expressions[..]) {
        (line, _) if !at_line.reachable => writeln!(out, "  line {line} cannot be reached"),
        (line, []) => writeln!(out, "  nothing is available before line {line}"),
        (line, expressions) => {
            writeln!(out, "  available before line {line}:")?;
            expressions.iter().try_for_each(|text| writeln!(out, "    {}", escape(text)))
        }
    }
}
