//! The `dataflow`, `cfg` and `flow` commands, as a user sees them.

use expect_test::{Expect, expect};
use serde_json::json;

use crate::support::Folder;

const SCALE: &str = "\
pub fn scale(values: &[u32], factor: u32) -> Vec<u32> {
    let mut out = Vec::new();
    let unused = factor + 1;
    values.iter().for_each(|value| out.push(value * factor));
    out
}
";

const HALVE: &str = "\
pub fn halvings(mut n: u32) -> u32 {
    let mut count = 0;
    while n > 1 {
        n /= 2;
        count += 1;
    }
    count
}
";

const TAX: &str = "\
fn with_tax(net: u32) -> u32 {
    net + net / 5
}

pub fn basket(food: u32, books: u32) -> u32 {
    let gross = with_tax(food);
    gross + with_tax(books)
}
";

fn check(text: &str, args: &[&str], expected: Expect) {
    let run = Folder::new(&[("demo.rs", text)]).run(args);
    expected.assert_eq(&format!("{}{}exit {}\n", run.stdout, run.stderr, run.code));
}

#[test]
fn dataflow_annotates_the_source() {
    check(
        SCALE,
        &["dataflow"],
        expect![[r#"
        demo::scale  demo.rs:1
          1 | pub fn scale(values: &[u32], factor: u32) -> Vec<u32> {  <- values#0 used at 4
            |                                                          <- factor#0 used at 3, 4
          2 |     let mut out = Vec::new();                            <- out#0 used at 4, 5
          3 |     let unused = factor + 1;                             <- unused#0 is a dead store
          4 |     values.iter().for_each(|value| out.push(value * factor));
            |                                                          <- value#0 used at 4
            |                                                          <- closure captures factor by ref, out by mut ref (mutated)
            |                                                          <- out tainted by local mutation
          5 |     out
          6 | }
          result depends on: factor, out, value, values
          escaping:          factor, out
          result tainted:    yes

        1 function: 1 dead store, 1 closure
        exit 0
    "#]],
    );
}

#[test]
fn dataflow_as_json() {
    let report = Folder::new(&[("demo.rs", SCALE)]).json(&["dataflow", "demo.rs", "scale"]);
    let function = &report["functions"][0];
    assert_eq!(
        (&report["schema"], &report["diagnostics"], &function["line"]),
        (&json!(1), &json!([]), &json!(1))
    );
    assert_eq!(
        function["def_use"][2],
        json!({"var": "out", "version": 0, "line": 2, "column": 13, "uses": [4, 5]})
    );
    assert_eq!(function["dead_stores"], json!([{"var": "unused", "line": 3, "column": 9}]));
    assert_eq!(function["return_dependencies"], json!(["factor", "out", "value", "values"]));
    let captures = json!([
        {"var": "factor", "mode": "by_ref", "mutated": false},
        {"var": "out", "mode": "by_mut_ref", "mutated": true},
    ]);
    assert_eq!(
        function["closures"],
        json!([{"line": 4, "column": 28, "is_move": false, "captures": captures}])
    );
    let vars = json!([{"var": "out", "source": "local_mutation", "line": 4}]);
    assert_eq!(function["taint"], json!({"return_tainted": true, "vars": vars}));
}

#[test]
fn dataflow_is_the_same_on_any_number_of_threads() {
    let folder = Folder::new(&[("a.rs", SCALE), ("b.rs", HALVE), ("c.rs", TAX)]);
    let [one, four] = ["1", "4"].map(|jobs| folder.json(&["dataflow", "--jobs", jobs]));
    assert_eq!(one["functions"].as_array().unwrap().len(), 4);
    assert_eq!(one, four);
}

#[test]
fn a_half_typed_function_has_no_dead_stores() {
    let report = Folder::new(&[("demo.rs", "fn f() {\n    let a = 1;\n    let b = a.\n}\n")])
        .json(&["dataflow"]);
    assert_eq!(report["functions"][0]["dead_stores"], json!([]));
    assert_ne!(report["diagnostics"], json!([]));
}

#[test]
fn cfg_as_text() {
    check(
        HALVE,
        &["cfg", ".", "halvings"],
        expect![[r#"
        demo::halvings(n)  demo.rs:1

          bb0 (entry)
            live in:  n
            live out: count, n
            reaching: n#0
            2 | count = 0
            -> bb2

          bb2
            live in:  count, n
            live out: count, n
            reaching: n#0, n#1, count#0, count#1
              | if n > 1
            -> bb4 (true)
            -> bb3 (false)

          bb4
            live in:  count, n
            live out: count, n
            reaching: n#0, n#1, count#0, count#1
            4 | n = n / 2
            5 | count = count + 1
            -> bb2 (loop back)

          bb3
            live in:  count
            reaching: n#0, n#1, count#0, count#1
            7 | <result> = count
            -> bb1

          bb1 (exit)
            reaching: n#0, n#1, count#0, count#1
              | return <result>
        exit 0
    "#]],
    );
}

#[test]
fn cfg_as_mermaid() {
    check(
        HALVE,
        &["cfg", ".", "halvings", "--format", "mermaid"],
        expect![[r#"
        flowchart TD
          %%{init: {"flowchart": {"wrappingWidth": 640}}}%%
          classDef default text-align:left,font-family:monospace
          subgraph body0 ["demo#58;#58;halvings(n)"]
            direction TB
            bb0["<b>bb0 (entry)</b><br/>2#58; count = 0<br/><i>live in#58; n</i><br/><i>live out#58; count, n</i><br/><i>reaching#58; n#35;0</i>"]
            bb2["<b>bb2</b><br/>if n #62; 1<br/><i>live in#58; count, n</i><br/><i>live out#58; count, n</i><br/><i>reaching#58; n#35;0, n#35;1, count#35;0, count#35;1</i>"]
            bb4["<b>bb4</b><br/>4#58; n = n / 2<br/>5#58; count = count + 1<br/><i>live in#58; count, n</i><br/><i>live out#58; count, n</i><br/><i>reaching#58; n#35;0, n#35;1, count#35;0, count#35;1</i>"]
            bb3["<b>bb3</b><br/>7#58; #60;result#62; = count<br/><i>live in#58; count</i><br/><i>reaching#58; n#35;0, n#35;1, count#35;0, count#35;1</i>"]
            bb1["<b>bb1 (exit)</b><br/>return #60;result#62;<br/><i>reaching#58; n#35;0, n#35;1, count#35;0, count#35;1</i>"]
            bb0 --> bb2
            bb2 -->|"true"| bb4
            bb2 -->|"false"| bb3
            bb4 ==>|"loop back"| bb2
            bb3 --> bb1
          end
        exit 0
    "#]],
    );
}

#[test]
fn cfg_labels_its_edges() {
    let code = "fn f(a: Option<u8>) { while let Some(n) = a { if n > 1 { break; } } }";
    let graph = Folder::new(&[("demo.rs", code)]).json(&["cfg", ".", "f"]);
    let edges = graph["edges"].as_array().unwrap();
    for (kind, label) in [
        ("sequential", ""),
        ("true", "true"),
        ("false", "false"),
        ("case", "Some"),
        ("loop_back", ""),
    ] {
        assert!(
            edges.iter().any(|edge| edge["kind"] == kind && edge["label"] == label),
            "{kind}: {edges:?}"
        );
    }
}

#[test]
#[cfg(feature = "python")]
fn cfg_shows_exception_edges() {
    let code = "def f(job):\n    try:\n        job()\n    except ValueError:\n        return 1\n";
    let run = Folder::new(&[("demo.py", code)]).run(&["cfg", ".", "f", "--format", "dot"]);
    assert!(run.stdout.contains("[label=< exception >"), "{run:?}");
}

#[test]
fn pictures_keep_code_as_text() {
    let folder = Folder::new(&[(
        "demo.rs",
        r#"fn f() -> &'static str { "</font>\"]; %%{init}%% `a` \x1b[2J" }"#,
    )]);
    let [dot, mermaid] =
        ["dot", "mermaid"].map(|format| folder.run(&["cfg", ".", "f", "--format", format]).stdout);
    assert!(dot.contains("&lt;/font&gt;") && !dot.contains('\x1b'), "{dot}");
    assert!(
        mermaid.contains("#60;/font#62;")
            && !mermaid.contains(['`', '\x1b'])
            && !mermaid.contains("{init}"),
        "{mermaid}"
    );
}

#[test]
fn flow_shows_snippets() {
    check(
        TAX,
        &["flow", "demo.rs:5:15", "--forward"],
        expect![[r#"
        Where `food` at demo.rs:5:15 goes: 6 steps in 2 functions

        in demo::basket
         --> demo.rs:5:15
          |
        5 | pub fn basket(food: u32, books: u32) -> u32 {
          |               ^^^^ 1. passed as `food`
        6 |     let gross = with_tax(food);
          |         -----   -------- 4. through `with_tax`
          |         |
          |         5. assigned to `gross`
        7 |     gross + with_tax(books)
          |           - 6. returned

        in demo::with_tax
         --> demo.rs:1:13
          |
        1 | fn with_tax(net: u32) -> u32 {
          |             ^^^ 2. passed as `net`
        2 |     net + net / 5
          |         - 3. returned
        exit 0
    "#]],
    );
}

#[test]
fn flow_as_json() {
    let flow = Folder::new(&[("demo.rs", TAX)]).json(&["flow", "demo.rs:6:9", "--backward"]);
    let step = |step: &serde_json::Value| {
        format!("{}:{} {} {}", step["line"], step["column"], step["kind"], step["var"])
    };
    let steps: Vec<String> = flow["steps"].as_array().unwrap().iter().map(step).collect();
    assert_eq!(
        (&flow["schema"], &flow["steps"][2]["function"]),
        (&json!(1), &json!("demo::with_tax"))
    );
    expect![[r#"
        6:9 "assign" "gross"
        6:17 "call" "with_tax"
        2:9 "return" null
        1:13 "argument" "net"
        5:15 "argument" "food""#]]
    .assert_eq(&steps.join("\n"));
}

#[test]
fn flow_crosses_files_of_a_package() {
    let folder = Folder::new(&[
        ("Cargo.toml", "[package]\nname = \"demo\"\nversion = \"0.1.0\"\nedition = \"2021\"\n"),
        (
            "src/lib.rs",
            "mod show;\npub fn run() {\n    let width = 4;\n    show::show(width);\n}\n",
        ),
        ("src/show.rs", "pub fn show(columns: u32) {\n    println!(\"{columns}\");\n}\n"),
    ]);
    let flow = folder.json(&["flow", "src/show.rs:1:13", "--backward"]);
    let last = flow["steps"].as_array().unwrap().last().unwrap();
    assert_eq!(
        (&last["file"], &last["line"], &last["var"]),
        (&json!("lib.rs"), &json!(3), &json!("width"))
    );
}

#[test]
fn flow_explains_a_bad_position() {
    check(
        TAX,
        &["flow", "demo.rs:6:1", "--forward"],
        expect![[r#"
        error: demo.rs:6:1 is not on a variable or a call; its line has `gross` at column 9, `with_tax` at column 17, `food` at column 26
        exit 2
    "#]],
    );
    check(
        TAX,
        &["flow", "demo.rs:4:1", "--forward"],
        expect![[r#"
        error: demo.rs:4:1 is not inside an analysed function; give the position of a variable in one, and check whether it needs a Cargo feature or the tests turned on
        exit 2
    "#]],
    );
    check(
        TAX,
        &["flow", "demo.rs:6", "--forward"],
        expect![[r#"
        error: invalid value 'demo.rs:6' for '<FILE:LINE:COLUMN>': give a file, a line and a column that start at 1, such as src/lib.rs:12:9

        For more information, try '--help'.
        exit 2
    "#]],
    );
}

#[test]
fn flow_ends_on_a_long_ring_of_calls() {
    let size = 2_000;
    let function = |index| format!("fn f{index}(n: u8) -> u8 {{ f{}(n) }}\n", (index + 1) % size);
    let folder = Folder::new(&[("demo.rs", &(0..size).map(function).collect::<String>())]);
    let flow = folder.json(&["flow", "demo.rs:1:7", "--forward"]);
    assert_eq!(
        (flow["steps"].as_array().unwrap().len(), &flow["truncated"]),
        (size, &json!(false))
    );
}

const SINKS: &str = "use std::process::Command;
fn quoted(text: &str) -> String { format!(\"'{text}'\") }
pub fn run(input: &str) {
    let shown = input.trim();
    let label = quoted(shown);
    let argument = quoted(input);
    println!(\"{label}\");
    Command::new(\"ls\").arg(argument);
}
";

/// The line, kind and variable of each step.
fn steps(flow: &serde_json::Value) -> Vec<String> {
    let step = |it: &serde_json::Value| {
        format!("{} {} {}", it["line"], it["kind"], it["var"]).replace('"', "")
    };
    flow["steps"].as_array().unwrap().iter().map(step).collect()
}

#[test]
fn flow_to_keeps_only_the_ways_that_end_in_the_function() {
    let folder = Folder::new(&[("a.rs", SINKS)]);
    let to = |name| steps(&folder.json(&["flow", "a.rs:3:12", "--forward", "--to", name]));
    let found = to("std::process::Command::arg");
    assert_eq!(found.last().unwrap(), "8 argument arg");
    assert!(found.contains(&"6 assign argument".to_owned()), "{found:?}");
    assert!(found.contains(&"2 argument text".to_owned()), "{found:?}");
    assert!(!found.iter().any(|step| step.starts_with(['4', '5'])), "{found:?}");
    assert_eq!(to("Command::arg"), found);
    assert!(to("quoted").contains(&"4 assign shown".to_owned()));
    assert!(to("Command::new").is_empty());
    assert!(to("std::fs::write").is_empty());
    let misspelt = folder.run(&["flow", "a.rs:3:12", "--to", "Command::agr"]);
    assert_eq!(misspelt.code, 2);
    assert!(misspelt.stderr.contains("check its spelling"), "{}", misspelt.stderr);
}

#[test]
fn steps_inside_a_dependency_are_folded_unless_they_are_asked_for() {
    let package = |name| format!("[package]\nname = \"{name}\"\nversion = \"1.2.0\"\n");
    let sdk =
        "pub fn sign(n: u32) -> u32 { note(n); n + 1 }\nfn note(n: u32) { println!(\"{}\", n) }\n";
    let folder = Folder::new(&[
        (
            "app/Cargo.toml",
            &(package("app") + "edition = \"2021\"\n[dependencies]\nthe-sdk.path = \"../sdk\"\n"),
        ),
        (
            "app/src/lib.rs",
            "pub fn run(x: u32) -> u32 {\n    let y = the_sdk::sign(x);\n    y\n}\n",
        ),
        ("sdk/Cargo.toml", &package("the-sdk")),
        ("sdk/src/lib.rs", sdk),
    ]);
    let flow = ["flow", "app/src/lib.rs:1:12", "--forward"];
    let folded = folder.json(&flow);
    assert_eq!(steps(&folded), ["1 argument x", "2 call sign", "2 assign y", "3 return y"]);
    assert_eq!(folded["steps"][1]["previous"], 0);
    let shown = folder.json(&[&flow[..], &["--deps"]].concat());
    assert_eq!(shown["steps"][1]["file"], "the-sdk-1.2.0/src/lib.rs");
    assert_eq!(folded["folded"], steps(&shown).len() - 4);

    let short = folder.run(&["explain", "app", "run"]).stdout;
    assert!(short.contains("calls `the_sdk::sign`, which uses the console"), "{short}");
    assert!(short.contains("2 steps inside dependencies") && !short.contains("println"), "{short}");
    let long = folder.run(&["explain", "app", "run", "--deps"]).stdout;
    assert!(long.contains("the-sdk-1.2.0/src/lib.rs:2") && long.contains("println"), "{long}");
    assert!(!long.contains("../"), "{long}");
}
