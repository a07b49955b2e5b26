//! The markers of available expressions and abstract interpretation. Each is about its line in the
//! function around it.

use purelens::{AbstractValue, Constant, Function, Nullable, Number, PotentialFault};

use super::{Case, Marker, Outcome, require_known, verdict};

pub(super) const WORDS: &str = "redundant not-redundant first-at available unavailable repeats \
    once no-expressions constant varies only value div-zero no-div-zero null-deref no-null-deref";

pub(super) fn check(case: &Case, marker: &Marker) -> Outcome {
    let line = marker.line;
    let word = marker.word.as_str();
    let rest = marker.rest.as_str();
    let snapshot = case.snapshot();
    let function = &function_around(case, line).ok_or("no function around this line")?;
    let (name, detail) = rest.split_once(' ').unwrap_or((rest, ""));
    if ["constant", "varies", "only", "value"].contains(&word) {
        require_known(&[name], |name| case.mentions(name))?;
    }
    let values = |only| snapshot.abstract_values(function, only).unwrap();
    let warns = |faults: &Vec<PotentialFault>| {
        faults.iter().any(|fault| fault.line == line) != word.starts_with("no-")
    };
    let mut repeats = snapshot.redundant_computations(function).unwrap();
    repeats.retain(|repeat| repeat.redundant_at == line);
    match word {
        "redundant" | "not-redundant" => verdict(repeats, |found| {
            found.iter().any(|it| rest.is_empty() || it.expr == rest) == (word == "redundant")
        }),
        "first-at" => verdict(repeats, |found| {
            let wanted = line.wrapping_add_signed(rest.parse().unwrap());
            found.iter().map(|repeat| repeat.first_at).eq([wanted])
        }),
        "available" | "unavailable" => {
            verdict(snapshot.available_at_line(function, line).unwrap(), |found| {
                found.available_expressions.iter().any(|text| text == rest) == (word == "available")
            })
        }
        "repeats" | "once" => {
            verdict(snapshot.check_expression(function, rest).unwrap(), |found| {
                found.is_redundant == (word == "repeats")
            })
        }
        "no-expressions" => verdict(
            snapshot.available_expressions(function).unwrap().all_expressions,
            Vec::is_empty,
        ),
        "constant" => {
            verdict(values(None).constants, |found| found.get(name) == Some(&constant(detail)))
        }
        "varies" => verdict(values(None).constants, |found| !found.contains_key(name)),
        "only" => verdict(values(Some(name)).state_out, |found| {
            let mut names = found.values().flat_map(|state| state.keys()).peekable();
            names.peek().is_some() && names.all(|found| found == name)
        }),
        "div-zero" | "no-div-zero" => verdict(values(None).potential_div_zero, warns),
        "null-deref" | "no-null-deref" => verdict(values(None).potential_null_deref, warns),
        "value" => verdict(snapshot.values_at_line(function, line, Some(name)).unwrap(), |found| {
            let (aspect, wanted) = detail.split_once(' ').unwrap();
            // A variable without an entry may hold anything.
            let allows_unknown = aspect == "covers" || detail == "nullable maybe";
            let value = found.state.get(name);
            found.reachable && value.map_or(allows_unknown, |value| has(value, aspect, wanted))
        }),
        _ => unreachable!("{word}"),
    }
}

/// The outermost function, but the innermost in the languages whose functions stand in classes.
fn function_around(case: &Case, line: u32) -> Option<Function> {
    let functions = case.snapshot().functions_in(&case.name).unwrap().into_iter();
    let mut around = functions.filter(|it| (it.line..=it.end_line).contains(&line));
    let has_classes = [".java", ".kt", ".cs", ".swift"].iter().any(|it| case.name.ends_with(it));
    if has_classes { around.next_back() } else { around.next() }
}

fn has(value: &AbstractValue, aspect: &str, wanted: &str) -> bool {
    let end = |text: &str| (text != "_").then(|| serde_json::from_str::<Number>(text).unwrap());
    match aspect {
        "const" => value.constant == Some(constant(wanted)),
        "range" => value.range == wanted.split_once(' ').map(|(low, high)| (end(low), end(high))),
        "type" => value.type_name.as_deref() == Some(wanted),
        "nullable" => serde_json::to_value(value.nullable).unwrap() == wanted,
        "covers" => wanted.split(' ').all(|seen| allows(value, seen)),
        _ => panic!("unknown aspect `{aspect}`"),
    }
}

fn constant(json: &str) -> Constant {
    serde_json::from_str(json).unwrap()
}

/// Whether a run may give `seen`, which is JSON, `NaN`, `Infinity` or `-Infinity`.
pub fn allows(reported: &AbstractValue, seen: &str) -> bool {
    let (low, high) = reported.range.clone().unwrap_or((None, None));
    let kind = reported
        .type_name
        .as_deref()
        .filter(|name| ["int", "float", "str", "bool", "NoneType"].contains(name));
    let is = |names: &[&str]| kind.is_none_or(|kind| names.contains(&kind));
    let Ok(constant) = serde_json::from_str::<Constant>(seen) else {
        let fits = (seen == "Infinity" || low.is_none()) && (seen == "-Infinity" || high.is_none());
        return fits
            && is(&["float"])
            && reported.constant.is_none()
            && reported.nullable != Nullable::Always;
    };
    if reported.constant.as_ref().is_some_and(|claimed| *claimed != constant) {
        return false;
    }
    let (size, has_type) = match constant {
        Constant::Bool(truth) => (Number::from(i128::from(truth)), is(&["bool"])),
        Constant::Str(text) => (Number::from(text.len() as i128), is(&["str"])),
        Constant::Number(number) if reported.nonzero && number == Number::from(0) => return false,
        Constant::Number(number) if seen.contains(['.', 'e']) => (number, is(&["float"])),
        // JavaScript prints a whole float without a point.
        Constant::Number(number) => (number, is(&["int", "float"])),
        _ => return !reported.is_non_null(),
    };
    has_type
        && reported.nullable != Nullable::Always
        && low.is_none_or(|low| low <= size)
        && high.is_none_or(|high| size <= high)
}
