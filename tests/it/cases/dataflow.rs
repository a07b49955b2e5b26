//! The markers of data flow inside a function, and of value flow across functions.

use std::collections::BTreeSet;

use purelens::{DataFlow, FlowDirection};

use super::case::list;
use super::{Case, Marker, Outcome, require_known, verdict};

pub(super) const WORDS: &str = "dead captures uses escapes stays result-needs result-ignores \
    tainted untainted forward backward reached missed";

pub(super) fn check(case: &Case, marker: &Marker) -> Outcome {
    let line = marker.line;
    let word = marker.word.as_str();
    let arguments = marker.arguments();
    let functions = functions(case)?;
    let all = functions.iter();
    let function =
        || all.clone().find(|flow| flow.function.line == line).ok_or("no function on this line");
    let lists = |names: &[String], wanted: bool| {
        require_known(&arguments, |name| case.mentions(name))?;
        verdict(names, |names| {
            arguments.iter().all(|&name| names.iter().any(|found| found == name) == wanted)
        })
    };
    match word {
        "dead" => {
            let stores = all.flat_map(|flow| &flow.dead_stores).filter(|store| store.line == line);
            lists(&stores.map(|store| store.var.clone()).collect::<Vec<_>>(), true)
        }
        "captures" => {
            let closures =
                all.flat_map(|flow| &flow.closures).filter(|closure| closure.line == line);
            let captures = &closures
                .min_by_key(|closure| closure.column)
                .ok_or("no closure on this line")?
                .captures;
            let found: BTreeSet<_> =
                captures.iter().map(|it| format!("{}:{}", it.var, it.mode.name())).collect();
            let wanted = arguments.iter().filter(|&&word| word != "none").map(ToString::to_string);
            verdict(found, |found| *found == wanted.collect())
        }
        "uses" => {
            let definitions = all
                .flat_map(|flow| &flow.def_use)
                .filter(|it| it.line == line && it.var == arguments[0]);
            let found: BTreeSet<i64> = definitions
                .flat_map(|it| &it.uses)
                .map(|&at| i64::from(at) - i64::from(line))
                .collect();
            verdict(found, |found| {
                *found == arguments[1..].iter().map(|offset| offset.parse().unwrap()).collect()
            })
        }
        "escapes" | "stays" => lists(&function()?.escaping, word == "escapes"),
        "result-needs" | "result-ignores" => {
            lists(&function()?.return_dependencies, word == "result-needs")
        }
        "tainted" | "untainted" => {
            verdict(&function()?.taint, |taint| taint.return_tainted == (word == "tainted"))
        }
        "reached" | "missed" => verdict(lines_reached(case, arguments[0])?, |lines| {
            lines.contains(&line) == (word == "reached")
        }),
        "forward" | "backward" => lines_reached(case, arguments[0]).map(drop),
        _ => unreachable!("{word}"),
    }
}

pub(super) fn no_other_dead_store(case: &Case) -> Outcome {
    let marked = || case.markers.iter().filter(|marker| marker.word == "dead");
    let functions = functions(case)?;
    let stores = functions.iter().flat_map(|flow| &flow.dead_stores);
    let unmarked = stores.filter(|store| {
        !marked().any(|it| it.line == store.line && it.arguments().contains(&&*store.var))
    });
    verdict(unmarked.collect::<Vec<_>>(), Vec::is_empty)
        .map_err(|found| format!("unmarked dead stores: {found}"))
}

fn functions(case: &Case) -> Result<Vec<DataFlow>, String> {
    let report = case.report("dataflow")?;
    verdict(list(&report, "diagnostics")?, |diagnostics| diagnostics.is_empty())?;
    let functions = case.entries("dataflow", "functions")?.into_iter();
    Ok(functions.map(|function| serde_json::from_value(function).unwrap()).collect())
}

fn lines_reached(case: &Case, tag: &str) -> Result<BTreeSet<u32>, String> {
    let is_start = |marker: &&Marker| marker.word.ends_with("ward") && marker.arguments()[0] == tag;
    let start = case
        .markers
        .iter()
        .find(is_start)
        .ok_or("no `forward` or `backward` marker has this tag")?;
    let var = start.arguments()[1];
    let tokens = case.line(start.line).split(|c: char| !c.is_alphanumeric() && c != '_');
    let column = 1 + tokens
        .take_while(|&token| token != var)
        .map(|token| token.len() as u32 + 1)
        .sum::<u32>();
    let direction =
        if start.word == "forward" { FlowDirection::Forward } else { FlowDirection::Backward };
    let flow = case
        .snapshot()
        .flow(&case.name, start.line, column, direction)
        .map_err(|error| error.to_string())?;
    Ok(flow.steps.iter().map(|step| step.line).collect())
}
