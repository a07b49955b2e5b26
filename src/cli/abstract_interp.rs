//! `purelens abstract-interp`: the type, range, nullness and constant of one function's variables.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use purelens::{
    AbstractValue, AbstractValues, Diagnostic, Nullable, PotentialFault, ValuesAtLine, Variables,
};
use serde::Serialize;

use super::Outcome;
use super::args::{Format, LoadArgs};
use super::available::{diagnostics_for, write_heading};
use super::output::{
    DIM, YELLOW, escape, print_diagnostics, print_json_with_schema, print_text, print_warning,
};

/// Show each variable's type, range, nullness and constant, and what may divide by zero or meet a null
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  purelens abstract-interp app.ts mean --format text
  purelens abstract-interp app.go Mean --var count --line 14")]
pub(crate) struct Args {
    /// A source file, or a folder that holds the function
    file: PathBuf,
    /// A name, the end of a qualified name, or NAME@LINE
    function: String,
    /// Show only this variable
    #[arg(long, value_name = "NAME")]
    var: Option<String>,
    /// Show only the state just before this line
    #[arg(long, value_name = "N")]
    line: Option<u32>,
    /// How to print the result
    #[arg(long, default_value = "json")]
    format: Format,
    #[command(flatten)]
    load: LoadArgs,
}

/// The whole result, or the answer to `--line`.
#[derive(Serialize)]
struct Report {
    #[serde(flatten)]
    all: Option<AbstractValues>,
    #[serde(flatten)]
    at_line: Option<ValuesAtLine>,
    diagnostics: Vec<Diagnostic>,
}

pub(crate) fn run(args: Args) -> Outcome {
    let snapshot = args.load.snapshot(&args.file)?;
    let (function, variable) = (snapshot.find_function(&args.function)?, args.var.as_deref());
    let report = Report {
        all: args
            .line
            .is_none()
            .then(|| snapshot.abstract_values(&function, variable))
            .transpose()?,
        at_line: args
            .line
            .map(|line| snapshot.values_at_line(&function, line, variable))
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
        report.at_line.iter().try_for_each(|at_line| write_at_line(out, at_line))
    })?;
    if report.all.is_some_and(|all| all.truncated) {
        print_warning(
            "there are over a million entries, so later blocks list none; ask with --line or --var",
        );
    }
    print_diagnostics(&report.diagnostics);
    Ok(ExitCode::SUCCESS)
}

fn write_all(out: &mut dyn Write, all: &AbstractValues) -> io::Result<()> {
    for ((block, before), after) in all.state_in.iter().zip(all.state_out.values()) {
        if before.is_empty() && after.is_empty() {
            continue;
        }
        writeln!(out, "  bb{block}")?;
        let changed = after.iter().filter(|(name, value)| before.get(*name) != Some(value));
        let mut changes: Vec<_> =
            changed.map(|(name, value)| (name.as_str(), describe(value))).collect();
        changes.extend(
            before
                .keys()
                .filter(|name| !after.contains_key(*name))
                .map(|name| (&**name, "unknown".into())),
        );
        changes.sort();
        write_rows(out, "in ", &rows(before))?;
        write_rows(out, "out", &changes)?;
    }
    let constants: Vec<_> =
        all.constants.iter().map(|(name, value)| format!("{name} = {value}")).collect();
    let constants = if constants.is_empty() { "none".to_owned() } else { constants.join(", ") };
    writeln!(out, "  constant at every exit: {}", escape(&constants))?;
    write_faults(out, &all.potential_div_zero, &all.potential_null_deref)
}

fn write_at_line(out: &mut dyn Write, at_line: &ValuesAtLine) -> io::Result<()> {
    match at_line.line {
        line if !at_line.reachable => writeln!(out, "  line {line} cannot be reached")?,
        line if at_line.state.is_empty() => writeln!(out, "  nothing is known before line {line}")?,
        line => writeln!(out, "  before line {line}:")?,
    }
    write_rows(out, "", &rows(&at_line.state))?;
    write_faults(out, &at_line.potential_div_zero, &at_line.potential_null_deref)
}

fn rows(variables: &Variables) -> Vec<(&str, String)> {
    variables.iter().map(|(name, value)| (name.as_str(), describe(value))).collect()
}

/// The label stands before the first row.
fn write_rows(out: &mut dyn Write, label: &str, rows: &[(&str, String)]) -> io::Result<()> {
    let indent = if label.is_empty() { 0 } else { label.len() + 2 };
    rows.iter().enumerate().try_for_each(|(index, (name, value))| {
        let label = if index == 0 { label } else { "" };
        writeln!(out, "    {DIM}{label:indent$}{DIM:#}{}: {}", escape(name), escape(value))
    })
}

fn write_faults(
    out: &mut dyn Write,
    divisors: &[PotentialFault],
    objects: &[PotentialFault],
) -> io::Result<()> {
    let divisors = divisors.iter().map(|fault| (fault, "divisor", "zero"));
    let mut all: Vec<_> =
        divisors.chain(objects.iter().map(|fault| (fault, "object", "null"))).collect();
    all.sort_by_key(|(fault, ..)| fault.line);
    all.into_iter().try_for_each(|(PotentialFault { line, var, .. }, role, what)| {
        writeln!(out, "  {YELLOW}line {line}:{YELLOW:#} the {role} `{}` may be {what}", escape(var))
    })
}

/// Such as `int = 5`, `str, length 1 to 8` or `int, at least 1, or null`.
fn describe(value: &AbstractValue) -> String {
    let type_name = value.type_name.as_deref().unwrap_or("any type");
    match (&value.constant, value.nullable) {
        (_, Nullable::Always) => return "null".to_owned(),
        (Some(constant), _) => return format!("{type_name} = {constant}"),
        _ => {}
    }
    let unit = if type_name == "str" { "length " } else { "" };
    let range = match &value.range {
        _ if type_name == "bool" => None,
        Some((Some(low), Some(high))) => Some(format!("{unit}{low} to {high}")),
        Some((Some(low), None)) if type_name != "str" || low.as_i128() != Some(0) => {
            Some(format!("{unit}at least {low}"))
        }
        Some((None, Some(high))) => Some(format!("{unit}at most {high}")),
        _ => None,
    };
    let nullness = match value.nullable {
        Nullable::Never => value.type_name.is_none().then_some("not null"),
        _ => Some("or null"),
    };
    let parts = [Some(type_name), range.as_deref(), value.nonzero.then_some("not zero"), nullness];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}
