//! `purelens purity`, and what all commands share: exit status, errors and safe output.

use std::process::{Command, Stdio};

use expect_test::expect;
use serde_json::json;

use crate::support::{Folder, PACKAGE};

const SHOP: &str = r#"pub fn total(a: u32, b: u32) -> u32 { a + b }
pub fn count(n: u32) -> u32 { let mut sum = 0; for i in 0..n { sum += i } sum }
pub fn apply(f: impl Fn() -> u32) -> u32 { f() }
pub fn guess() -> u32 { mystery() }
pub fn guess_twice() -> u32 { mystery() + mystery() + riddle() }
pub fn now() -> std::time::Instant { std::time::Instant::now() }
pub fn record() { println!("a"); println!("b") }
pub fn checkout() {
    record()
}
"#;

fn shop() -> Folder {
    Folder::new(&[("Cargo.toml", PACKAGE), ("src/lib.rs", SHOP)])
}

#[test]
fn the_text_shows_each_verdict_with_its_doubt_or_reason() {
    expect![[r#"
        src/lib.rs
             1  shop::total        pure
             2  shop::count        locally pure
             3  shop::apply        pure if f is
             4  shop::guess        pure?  unknown: mystery (line 4)
             5  shop::guess_twice  pure?  unknown: mystery (line 5), <_ as Add>::add (line 5), riddle (line 5)
             6  shop::now          read-only  time (line 6)
             7  shop::record       impure  io:console (line 7)
             8  shop::checkout     impure  io:console via shop::record (line 9)

        25% of the verdicts are in doubt. Describing `mystery` under [assume] in purelens.toml would settle 1 verdict.
        8 functions in 1 file, 5 of 11 calls resolved
             1   12%  pure
             1   12%  locally pure
             1   12%  pure if an argument is
             2   25%  pure?
             1   12%  read-only
             2   25%  impure
    "#]]
    .assert_eq(&shop().run(&["purity"]).stdout);
    expect![[r#"
        functions  unknown call
                2  mystery  src/lib.rs:4
                1  <_ as Add>::add  src/lib.rs:5
                1  riddle  src/lib.rs:5

        25% of the verdicts are in doubt. Describing `mystery` under [assume] in purelens.toml would settle 1 verdict.
        8 functions in 1 file, 5 of 11 calls resolved
             1   12%  pure
             1   12%  locally pure
             1   12%  pure if an argument is
             2   25%  pure?
             1   12%  read-only
             2   25%  impure
    "#]]
    .assert_eq(&shop().run(&["purity", "--unknown-calls"]).stdout);
}

#[test]
fn filters_narrow_the_functions_and_the_counts() {
    let folder = shop();
    let report = folder.json(&["purity", "--function", "checkout"]);
    assert_eq!(report["schema"], 1);
    assert_eq!(
        report["functions"][0]["effects"],
        json!([{"kind": "io", "line": 9, "via": "shop::record", "resource": "console", "on_drop": false}])
    );
    assert_eq!(
        report["stats"],
        json!({"files": 1, "functions": 1, "calls": 1, "calls_resolved": 1})
    );

    let report = folder.json(&["purity", "--level", "impure,read-only"]);
    assert_eq!(report["stats"]["functions"], 3);
    assert_eq!(
        report["functions"][1]["effects"],
        json!([{"kind": "io", "line": 7, "via": null, "resource": "console", "on_drop": false}])
    );
}

#[test]
fn the_output_is_the_same_on_any_number_of_threads() {
    let folder = shop();
    let run = |jobs| folder.run(&["purity", "--format", "json", "--jobs", jobs]).stdout;
    assert!(run("1").contains("shop::checkout"));
    assert_eq!(run("1"), run("7"));
}

#[test]
fn a_command_that_cannot_do_its_job_says_why_and_exits_with_2() {
    let folder = shop();
    folder.write("tools/a.py", "def f(): pass");
    folder.write("notes.txt", "");
    let mut errors = String::new();
    for args in [
        &["nowhere"][..],
        &["notes.txt"],
        &["tools/a.py"],
        &["tools"],
        &["--function", "totl"],
        &["-F", "fast"],
    ] {
        let run = folder.run(&[&["purity"], args].concat());
        assert_eq!((run.code, run.stdout.as_str()), (2, ""), "{args:?}");
        errors += &run.stderr;
    }
    expect![[r#"
        error: nowhere: there is no such file or folder; check the path
        error: notes.txt: this is not the ending of a Rust, Python, TypeScript, JavaScript, Go, Java, Kotlin, C# or Swift file; name its language (--lang)
        error: a.py is Python, and this analysis is for Rust only; cfg, dataflow, available, abstract-interp and check also read Python
        error: there are no Rust files in tools; purity is for Rust only; `dataflow` and `check` read the other languages
        error: no function matches `totl`; the nearest names are:
          shop::total@1  (src/lib.rs)
        error: none of the analysed packages has the feature `fast`; see [features] in Cargo.toml
    "#]].assert_eq(&errors);
    assert_eq!(folder.run(&["watch", "tools/a.py"]).code, 2);
    assert_eq!(folder.run(&["purity", "--jobs", "0"]).code, 2);
}

#[cfg(unix)]
#[test]
fn a_file_name_cannot_steer_the_terminal() {
    let folder = Folder::new(&[("a\u{1b}[2J\n.rs", "fn f() {}\nfn broken(")]);
    let output = folder
        .command(&["purity"])
        .env("CLICOLOR_FORCE", "1")
        .env_remove("NO_COLOR")
        .output()
        .unwrap();
    for text in [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap()) {
        assert!(
            text.contains(r"a\u{1b}[2J\n.rs")
                && text.contains("\u{1b}[1m")
                && !text.contains("\u{1b}[2J"),
            "{text:?}"
        );
    }
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    for args in [&["purity"][..], &["purity", "--format", "json"], &["completions", "bash"]] {
        let (folder, (reader, writer)) = (shop(), std::io::pipe().unwrap());
        drop(reader);
        let output = folder.command(args).stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert_eq!(
            (output.status.code(), output.stderr.as_slice()),
            (Some(0), &b""[..]),
            "{args:?}"
        );
    }
}

#[test]
fn completions_know_the_options() {
    assert!(shop().run(&["completions", "fish"]).stdout.contains("unknown-calls"));
}

#[test]
fn a_git_dependency_is_unknown_until_fetched_and_the_trees_own_tools_are_never_run() {
    let folder = Folder::new(&[
        ("noisy/Cargo.toml", "package = { name = 'noisy', version = '1.0.0' }"),
        ("noisy/src/lib.rs", "pub fn shout() { println!() }"),
        ("shop/src/lib.rs", "fn f() { noisy::shout() }"),
    ]);
    let git = |args: &str| {
        Command::new("git").args(args.split(' ')).current_dir(folder.path("noisy")).output()
    };
    if git("init").is_err() {
        return eprintln!("skipped: git is not installed");
    }
    git("add .").unwrap();
    git("-c user.name=a -c user.email=a@example.com -c commit.gpgsign=false commit -m first")
        .unwrap();
    let url = format!("file://{}", folder.path("noisy").display());
    folder.write("shop/Cargo.toml", format!("{PACKAGE}[dependencies]\nnoisy.git = '{url}'\n"));
    let report = || {
        let mut command = folder.command(&["purity", "--format", "json"]);
        let output = command
            .current_dir(folder.path("shop"))
            .env("CARGO_HOME", folder.path("home"))
            .output()
            .unwrap();
        serde_json::from_slice::<serde_json::Value>(&output.stdout).unwrap()
    };
    assert_eq!(report()["functions"][0]["certain"], false);
    assert!(report()["diagnostics"][0]["message"].as_str().unwrap().ends_with("run `cargo fetch`"));

    let mut fetch = Command::new(env!("CARGO"));
    fetch.arg("fetch").current_dir(folder.path("shop")).env("CARGO_HOME", folder.path("home"));
    assert!(fetch.env_remove("CARGO_NET_OFFLINE").output().unwrap().status.success());
    // Cargo would fail on either, if it read them.
    folder.write("shop/.cargo/config.toml", "build.rustc = 'no-such-compiler'");
    folder.write("shop/rust-toolchain.toml", "toolchain.path = '/no-such-toolchain'");
    assert_eq!(report()["diagnostics"], json!([]));
    assert_eq!(report()["functions"][0]["level"], "impure");
    assert!(!folder.path("shop/target").exists());
}

#[test]
fn a_callee_that_one_call_reaches_by_two_ways_is_listed_at_both() {
    let code =
        "fn log() { println!() }\nfn both(x: Option<u8>) { x.map_or_else(\n|| log(),\n|_| log()) }";
    let report = Folder::new(&[("a.rs", code)]).json(&["purity", "a.rs", "--function", "both"]);
    let effects = [3, 4].map(|line| {
        json!({"kind": "io", "resource": "console", "on_drop": false, "line": line, "via": "a::log"})
    });
    assert_eq!(report["functions"][0]["effects"], json!(effects));
}

#[test]
fn verdicts_are_filtered_by_effect_and_counted_by_module() {
    let folder = shop();
    folder.write("src/lib.rs", format!("{SHOP}pub mod till {{ pub struct Till; impl Till {{ pub fn ring() {{ crate::record() }} }} }}"));
    expect![[r#"
                    functions   pure  read-only  impure  in doubt  effects
        shop                8      5          1       2         2  console 2, io 2, time 1
        shop::till          1      0          0       1         0  console 1, io 1

        23% of the verdicts are in doubt. Describing `mystery` under [assume] in purelens.toml would settle 1 verdict.
        9 functions in 1 file, 6 of 12 calls resolved
             1   11%  pure
             1   11%  locally pure
             1   11%  pure if an argument is
             2   22%  pure?
             1   11%  read-only
             3   33%  impure
    "#]]
    .assert_eq(&folder.run(&["purity", "--by", "module"]).stdout);
    let report = folder.json(&["purity", "--effect", "time,io", "--by", "crate"]);
    assert_eq!(report["functions"].as_array().unwrap().len(), 4);
    expect![[r#"[{"effects":{"console":3,"io":3,"time":1},"functions":4,"in_doubt":0,"levels":{"impure":3,"locally_pure":0,"read_only":1,"strictly_pure":0},"name":"shop"}]"#]].assert_eq(&report["groups"].to_string());
    assert_eq!(folder.run(&["purity", "--effect", "disk"]).code, 2);
}

#[test]
fn hazards_are_listed_only_when_asked_for() {
    let folder = Folder::new(&[(
        "net.rs",
        "fn at(p: &[u8]) -> u8 { p[0] }\nfn op(p: &[u8]) -> u8 { at(p) }",
    )]);
    assert!(folder.json(&["purity"])["functions"][1].get("hazards").is_none());
    let hazard = json!({"kind": "panic", "line": 2, "via": "net::at", "cause": "an index"});
    assert_eq!(folder.json(&["purity", "--hazards"])["functions"][1]["hazards"], json!([hazard]));
    expect![[r#"
        net.rs
             1  net::at  pure
                  panic: an index (line 1)
             2  net::op  pure
                  panic: an index via net::at (line 2)

        2 functions in 1 file, 1 of 1 call resolved
             2  100%  pure
    "#]]
    .assert_eq(&folder.run(&["purity", "--hazards"]).stdout);
}
