//! Available expressions and abstract interpretation, held to the markers in `tests/cases/values`.
//!
//! A marker follows `//~` or `#~`, and is about its line in the outermost function around it.

use std::fs;
use std::path::Path;

use purelens::{AbstractValue, Constant, Function, Nullable, Number, PotentialFault, Snapshot};

use crate::support::snapshot;

#[test]
fn rust_cases() {
    check_folder("rust");
}

#[test]
#[cfg(feature = "python")]
fn python_cases() {
    check_folder("python");
}

#[test]
#[cfg(feature = "typescript")]
fn typescript_cases() {
    check_folder("typescript");
}

#[test]
#[cfg(feature = "go")]
fn go_cases() {
    check_folder("go");
}

fn check_folder(language: &str) {
    let (mut checked, mut failures) = (0, Vec::new());
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/values").join(language)).unwrap()
    {
        let path = entry.unwrap().path();
        let (name, text) = (path.file_name().unwrap().to_str().unwrap(), fs::read_to_string(&path).unwrap());
        let snapshot = snapshot(name, &text);
        let functions = snapshot.functions().unwrap();
        for (line, text) in (1..).zip(text.lines()) {
            let Some((_, markers)) = text.split_once("//~ ").or(text.split_once("#~ ")) else { continue };
            let function =
                functions.iter().find(|function| (function.line..=function.end_line).contains(&line)).unwrap();
            for marker in markers.split("; ") {
                checked += 1;
                let (holds, found) = check(&snapshot, function, line, marker);
                failures.extend((!holds).then(|| format!("{name}:{line}: {marker}: found {found}")));
            }
        }
    }
    failures.sort();
    assert!(checked > 0 && failures.is_empty(), "\n{}", failures.join("\n"));
}

/// Whether the marker holds, and what was found.
fn check(snapshot: &Snapshot, function: &Function, line: u32, marker: &str) -> (bool, String) {
    fn verdict<T: serde::Serialize>(found: T, holds: impl FnOnce(&T) -> bool) -> (bool, String) {
        (holds(&found), serde_json::to_string(&found).unwrap())
    }
    let (word, rest) = marker.split_once(' ').unwrap_or((marker, ""));
    let (name, detail) = rest.split_once(' ').unwrap_or((rest, ""));
    let values = |only| snapshot.abstract_values(function, only).unwrap();
    let warns = |faults: &Vec<PotentialFault>| faults.iter().any(|fault| fault.line == line) != word.starts_with("no-");
    let mut repeats = snapshot.redundant_computations(function).unwrap();
    repeats.retain(|repeat| repeat.redundant_at == line);
    match word {
        "redundant" => verdict(repeats, |found| found.iter().any(|repeat| repeat.expr == rest)),
        "not-redundant" => verdict(repeats, Vec::is_empty),
        "first-at" => verdict(repeats, |found| found[0].first_at == line.wrapping_add_signed(rest.parse().unwrap())),
        "available" | "unavailable" => verdict(snapshot.available_at_line(function, line).unwrap(), |found| {
            found.available_expressions.iter().any(|text| text == rest) == (word == "available")
        }),
        "repeats" | "once" => verdict(snapshot.check_expression(function, rest).unwrap(), |found| {
            found.is_redundant == (word == "repeats")
        }),
        "no-expressions" => verdict(snapshot.available_expressions(function).unwrap().all_expressions, Vec::is_empty),
        "constant" => verdict(values(None).constants, |found| found.get(name) == Some(&constant(detail))),
        "varies" => verdict(values(None).constants, |found| !found.contains_key(name)),
        "only" => verdict(values(Some(name)).state_out, |found| {
            let mut names = found.values().flat_map(|state| state.keys()).peekable();
            names.peek().is_some() && names.all(|found| found == name)
        }),
        "div-zero" | "no-div-zero" => verdict(values(None).potential_div_zero, warns),
        "null-deref" | "no-null-deref" => verdict(values(None).potential_null_deref, warns),
        "value" => verdict(snapshot.values_at_line(function, line, Some(name)).unwrap(), |found| {
            let (aspect, wanted) = detail.split_once(' ').unwrap();
            found.reachable && found.state.get(name).map_or(aspect == "covers", |value| has(value, aspect, wanted))
        }),
        _ => panic!("unknown marker `{marker}`"),
    }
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
    let kind = reported.type_name.as_deref().filter(|name| ["int", "float", "str", "bool", "NoneType"].contains(name));
    let is = |names: &[&str]| kind.is_none_or(|kind| names.contains(&kind));
    let Ok(constant) = serde_json::from_str::<Constant>(seen) else {
        let fits = (seen == "Infinity" || low.is_none()) && (seen == "-Infinity" || high.is_none());
        return fits && is(&["float"]) && reported.constant.is_none() && reported.nullable != Nullable::Always;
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

#[cfg(all(feature = "cli", feature = "python"))]
mod commands {
    use expect_test::expect;
    use purelens::{AbstractValues, AvailableExpressions};

    use crate::support::{Folder, snapshot};

    const SOURCE: &str = r#"def example(a, b, user):
    limit = 2 ** 130
    label, nothing = "a\x1b", None
    total = b + a
    if a > 0:
        step = 5
    else:
        step = 0

    return user.name, (a + b) / step
    unreached = 1 / a
"#;

    fn folder() -> Folder {
        Folder::new(&[("demo.py", SOURCE), ("script", SOURCE)])
    }

    fn stdout(args: &str) -> String {
        let run = folder().run(&args.split(' ').collect::<Vec<_>>());
        assert_eq!((run.code, &*run.stderr), (0, ""));
        run.stdout
    }

    #[test]
    fn available_prints_json_and_text() {
        expect![[r#"
            {"schema":1,"function":"example","entry_block":0,"avail_in":{"0":[],"1":[{"text":"a + b","operands":["a","b"],"line":4},{"text":"a > 0","operands":["a"],"line":5},{"text":"(a + b) / step","operands":["a","b","step"],"line":10}],"2":[{"text":"a + b","operands":["a","b"],"line":4},{"text":"a > 0","operands":["a"],"line":5}],"3":[{"text":"a + b","operands":["a","b"],"line":4},{"text":"a > 0","operands":["a"],"line":5}],"4":[{"text":"a + b","operands":["a","b"],"line":4},{"text":"a > 0","operands":["a"],"line":5}],"5":[]},"avail_out":{"0":[{"text":"a + b","operands":["a","b"],"line":4},{"text":"a > 0","operands":["a"],"line":5}],"1":[{"text":"a + b","operands":["a","b"],"line":4},{"text":"a > 0","operands":["a"],"line":5},{"text":"(a + b) / step","operands":["a","b","step"],"line":10}],"2":[{"text":"a + b","operands":["a","b"],"line":4},{"text":"a > 0","operands":["a"],"line":5},{"text":"(a + b) / step","operands":["a","b","step"],"line":10}],"3":[{"text":"a + b","operands":["a","b"],"line":4},{"text":"a > 0","operands":["a"],"line":5}],"4":[{"text":"a + b","operands":["a","b"],"line":4},{"text":"a > 0","operands":["a"],"line":5}],"5":[]},"all_expressions":[{"text":"a + b","operands":["a","b"],"line":4},{"text":"a > 0","operands":["a"],"line":5},{"text":"(a + b) / step","operands":["a","b","step"],"line":10},{"text":"1 / a","operands":["a"],"line":11}],"redundant_computations":[{"expr":"a + b","first_at":4,"redundant_at":10}],"diagnostics":[]}
        "#]].assert_eq(&stdout("available demo.py example"));
        expect![[r#"
            example  demo.py:1
              bb0
                in   nothing
                out  a + b, a > 0
              bb1
                in   a + b, a > 0, (a + b) / step
                out  a + b, a > 0, (a + b) / step
              bb2
                in   a + b, a > 0
                out  a + b, a > 0, (a + b) / step
              bb3
                in   a + b, a > 0
                out  a + b, a > 0
              bb4
                in   a + b, a > 0
                out  a + b, a > 0
              line 10: `a + b` was already computed on line 4
            4 expressions, 1 redundant computation
        "#]]
        .assert_eq(&stdout("available demo.py example --format text"));
        expect![[r#"
            {"schema":1,"expression":"a + b","available_in_blocks":[1,2,3,4],"is_redundant":true,"line":9,"reachable":true,"available_expressions":["a + b","a > 0"],"diagnostics":[]}
        "#]].assert_eq(&stdout("available script example --lang python --check (b+a) --at-line 9"));
        expect![[r#"
            example  demo.py:1
              `a + b` is computed again where it is available
              available on entry to bb1, bb2, bb3, bb4
              available before line 10:
                a + b
                a > 0
        "#]]
        .assert_eq(&stdout("available demo.py example --check b+a --at-line 10 --format text"));
    }

    #[test]
    fn abstract_interp_prints_json_and_text() {
        expect![[r#"
            {"schema":1,"function":"example","state_in":{"0":{},"1":{"step":{"type":"int","range":[0,5],"nullable":"never"}},"2":{"step":{"type":"int","range":[0,5],"nullable":"never"}},"3":{},"4":{},"5":{}},"state_out":{"0":{},"1":{"step":{"type":"int","range":[0,5],"nullable":"never"}},"2":{"step":{"type":"int","range":[0,5],"nullable":"never"}},"3":{"step":{"type":"int","range":[0,0],"nullable":"never","constant":0}},"4":{"step":{"type":"int","range":[5,5],"nullable":"never","constant":5}},"5":{}},"unreachable_blocks":[5],"constants":{},"potential_div_zero":[{"line":10,"var":"step"}],"potential_null_deref":[{"line":10,"var":"user"}],"diagnostics":[]}
        "#]].assert_eq(&stdout("abstract-interp demo.py example --var step"));
        expect![[r#"
            {"schema":1,"line":10,"reachable":true,"state":{"a":{"type":null,"range":null,"nullable":"never"},"label":{"type":"str","range":[2,2],"nullable":"never","constant":"a\u001b"},"limit":{"type":"int","range":[1361129467683753853853498429727072845824,1361129467683753853853498429727072845824],"nullable":"never","constant":1361129467683753853853498429727072845824},"nothing":{"type":"NoneType","range":null,"nullable":"always","constant":null},"step":{"type":"int","range":[0,5],"nullable":"never"}},"potential_div_zero":[{"line":10,"var":"step"}],"potential_null_deref":[{"line":10,"var":"user"}],"diagnostics":[]}
        "#]].assert_eq(&stdout("abstract-interp demo.py example --line 10"));
        expect![[r#"
            {"schema":1,"line":11,"reachable":false,"state":{},"potential_div_zero":[],"potential_null_deref":[],"diagnostics":[]}
        "#]].assert_eq(&stdout("abstract-interp demo.py example --line 11"));
        expect![[r#"
            example  demo.py:1
              before line 10:
                a: any type, not null
                label: str = "a\u{1b}"
                limit: int = 1361129467683753853853498429727072845824
                nothing: null
                step: int, 0 to 5
              line 10: the divisor `step` may be zero
              line 10: the object `user` may be null
        "#]]
        .assert_eq(&stdout("abstract-interp demo.py example --line 10 --format text"));
        expect![[r#"
            example  demo.py:1
              bb1
                in   step: int, 0 to 5
              bb2
                in   step: int, 0 to 5
              bb3
                out  step: int = 0
              bb4
                out  step: int = 5
              constant at every exit: none
              line 10: the divisor `step` may be zero
              line 10: the object `user` may be null
        "#]]
        .assert_eq(&stdout("abstract-interp demo.py example --var step --format text"));
    }

    #[test]
    fn bad_arguments_name_the_cause() {
        let commands = [
            "available --at-line 12",
            "abstract-interp --line 0",
            "abstract-interp --var stop",
            "available --check (a+",
        ];
        let errors = commands.map(|command| {
            let words: Vec<_> = command.split(' ').collect();
            let run = folder().run(&[words[0], "demo.py", "example", words[1], words[2]]);
            assert_eq!((run.code, &*run.stdout), (2, ""));
            run.stderr
        });
        expect![[r#"
            error: line 12 is outside `example`; give a line from 1 to 11
            error: line 0 is outside `example`; give a line from 1 to 11
            error: `example` has no variable `stop`; the nearest names are: step, a, b, total, user
            error: cannot read `(a+`: it ends where a name or a literal should follow; give an expression such as `a + b`
        "#]].assert_eq(&errors.concat());
    }

    #[test]
    fn results_come_back_from_json_unchanged() {
        let snapshot = snapshot("demo.py", SOURCE);
        let function = snapshot.find_function("example").unwrap();
        let values = snapshot.abstract_values(&function, None).unwrap();
        assert_eq!(serde_json::from_str::<AbstractValues>(&serde_json::to_string(&values).unwrap()).unwrap(), values);
        let available = snapshot.available_expressions(&function).unwrap();
        let json = serde_json::to_string(&available).unwrap();
        assert_eq!(serde_json::from_str::<AvailableExpressions>(&json).unwrap(), available);
    }
}
