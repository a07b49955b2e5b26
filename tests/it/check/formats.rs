//! The command: its four formats, its exit status, and users' text staying text.

use expect_test::expect;
use serde_json::{Value, json};

use crate::support::{Folder, PACKAGE};

const SHOP: &str = "// purelens: pure
pub fn fee(cents: u32) -> u32 { audited(cents) / 50 }
fn audited(cents: u32) -> u32 { println!(\"{cents}\"); cents }
pub fn share(cents: u32, split: bool) -> u32 {
    let people = if split { 2 } else { 0 };
    cents / people
}
";

fn shop() -> Folder {
    Folder::new(&[("Cargo.toml", PACKAGE), ("src/lib.rs", SHOP)])
}

fn sarif(folder: &Folder) -> Value {
    serde_json::from_str(&folder.run(&["check", "--format", "sarif"]).stdout).unwrap()
}

#[test]
fn text_and_github_show_the_steps() {
    expect![[r#"
        error[purity-contract]: `fee` must be pure, but it does I/O (io: console) through shop::audited
         --> src/lib.rs:2:8
          |
        1 | // purelens: pure
          | ----------------- the contract
        2 | pub fn fee(cents: u32) -> u32 { audited(cents) / 50 }
          |        ^^^                      ------- `fee` calls `shop::audited`
          |
         ::: src/lib.rs:3:33
          |
        3 | fn audited(cents: u32) -> u32 { println!("{cents}"); cents }
          |                                 ------- `audited` does I/O (io: console)
          |
          = help: move the cause to a caller, or relax the contract

        warning[division-by-zero]: `people` can be zero when it is used as a divisor
         --> src/lib.rs:6:11
          |
        5 |     let people = if split { 2 } else { 0 };
          |                                        - that value comes from here
        6 |     cents / people
          |           ^
          |
          = help: handle the zero before dividing

        1 error, 1 warning in 3 functions of 1 file, 1 under contract
    "#]]
    .assert_eq(&shop().run(&["check"]).stdout);
    expect![[r#"
        ::error file=src/lib.rs,line=2,col=8,endColumn=10,title=purity-contract::`fee` must be pure, but it does I/O (io: console) through shop::audited%0Asrc/lib.rs:2: `fee` calls `shop::audited`%0Asrc/lib.rs:3: `audited` does I/O (io: console)
        ::warning file=src/lib.rs,line=6,col=11,endColumn=11,title=division-by-zero::`people` can be zero when it is used as a divisor%0Asrc/lib.rs:5: that value comes from here
    "#]].assert_eq(&shop().run(&["check", "--format", "github"]).stdout);
}

#[test]
fn json_has_the_fields_that_scripts_rely_on() {
    let report = shop().json(&["check"]);
    assert_eq!(
        (&report["schema"], &report["diagnostics"], &report["mistakes"]),
        (&json!(1), &json!([]), &json!([]))
    );
    expect![[r#"{"causes":["`people` can be zero when it is used as a divisor"],"column":11,"contract":null,"end_column":12,"file":"src/lib.rs","function":"shop::share","help":"handle the zero before dividing","line":6,"message":"`people` can be zero when it is used as a divisor","rule":"division-by-zero","severity":"warning","steps":[{"column":40,"end_column":41,"file":"src/lib.rs","line":5,"message":"that value comes from here"}]}"#]].assert_eq(&report["findings"][1].to_string());
}

#[test]
fn sarif_has_a_rule_a_place_and_a_code_flow_for_each_result() {
    let log = sarif(&shop());
    let run = &log["runs"][0];
    assert_eq!(
        (&log["version"], &run["invocations"][0]["executionSuccessful"]),
        (&json!("2.1.0"), &json!(true))
    );
    let place = |at: &Value| {
        let (file, region) =
            (&at["physicalLocation"]["artifactLocation"]["uri"], &at["physicalLocation"]["region"]);
        format!("{file} {}:{}-{}", region["startLine"], region["startColumn"], region["endColumn"])
    };
    let mut text = String::new();
    for result in run["results"].as_array().unwrap() {
        assert_eq!(
            run["tool"]["driver"]["rules"][result["ruleIndex"].as_u64().unwrap() as usize]["id"],
            result["ruleId"]
        );
        text += &format!(
            "{} {} {}\n",
            result["level"],
            result["ruleId"],
            place(&result["locations"][0])
        );
        for step in result["codeFlows"][0]["threadFlows"][0]["locations"].as_array().unwrap() {
            text += &format!(
                "  {} {}\n",
                place(&step["location"]),
                step["location"]["message"]["text"]
            );
        }
    }
    expect![[r#"
        "error" "purity-contract" "src/lib.rs" 2:8-11
          "src/lib.rs" 2:33-40 "`fee` calls `shop::audited`"
          "src/lib.rs" 3:33-40 "`audited` does I/O (io: console)"
        "warning" "division-by-zero" "src/lib.rs" 6:11-12
          "src/lib.rs" 5:40-41 "that value comes from here"
          "src/lib.rs" 6:11-12 "`people` can be zero when it is used as a divisor"
    "#]]
    .assert_eq(&text);
}

#[test]
fn the_exit_status_tells_findings_from_mistakes_in_every_format() {
    let folder = shop();
    for (config, code) in [
        ("", 1),
        ("[rules]\npurity-contract = \"off\"", 1),
        ("[rules]\npurity-contract = \"off\"\ndivision-by-zero = \"note\"", 0),
        ("[rule]", 2),
    ] {
        folder.write("purelens.toml", config);
        for format in ["text", "json", "sarif", "github"] {
            let run = folder.run(&["check", "--format", format]);
            assert_eq!(
                (run.code, run.stderr.is_empty()),
                (code, code < 2),
                "{config} as {format}: {run:?}"
            );
        }
    }
    expect![[r#"
        error: unknown key `rule`; did you mean `rules`?
         --> purelens.toml:1:1
          |
        1 | [rule]
          | ^^^^^^

    "#]]
    .assert_eq(&folder.run(&["check"]).stderr);
    assert_eq!(sarif(&folder)["runs"][0]["invocations"][0]["executionSuccessful"], false);
}

#[test]
fn a_folder_without_code_does_not_pass() {
    let run = Folder::new(&[("notes.txt", "")]).run(&["check"]);
    assert_eq!(run.code, 2);
    expect![[r#"
        error: . holds no Rust, Python, TypeScript, JavaScript, Go, Java, Kotlin, C# or Swift file; check the path and its ignore files
    "#]]
    .assert_eq(&run.stderr);
}

#[test]
fn one_member_is_held_to_the_workspace_s_file_and_named_from_the_working_directory() {
    let config = "[[require]]\nfunctions = [\"shop::*\", \"depot::*\"]\nlevel = \"pure\"";
    let folder = Folder::new(&[
        ("Cargo.toml", "[workspace]\nmembers = [\"shop\", \"depot\"]"),
        ("purelens.toml", config),
        ("shop/Cargo.toml", PACKAGE),
        ("shop/src/lib.rs", "pub fn sell() { println!() }"),
        ("depot/Cargo.toml", &PACKAGE.replace("shop", "depot")),
        ("depot/src/lib.rs", "pub fn store() { println!() }"),
    ]);
    let run = folder.run(&["check", "shop", "--format", "github"]);
    assert_eq!(run.code, 1, "{run:?}");
    expect![[r#"
        ::error file=shop/src/lib.rs,line=1,col=8,endColumn=11,title=purity-contract::`sell` must be pure, but it does I/O (io: console)%0Ashop/src/lib.rs:1: `sell` does I/O (io: console)
    "#]].assert_eq(&run.stdout);
}

#[test]
#[cfg(unix)]
fn hostile_names_and_code_stay_text() {
    let name = "a,b:%0A\n::error::\u{1b}[31m #[x].rs";
    let code = "fn f() -> u32 { /* \u{1b}[2J \u{202e} 🦀 */ let n = 0; 1 / n }\nfn g() -> usize { 1 / { [0][0]; 0 } }";
    let folder =
        Folder::new(&[(name, code), ("purelens.toml", "\"{0}[x](y)\\n::error::\\u001b[2J\" = 1")]);
    let text = folder.command(&["check"]).env("CLICOLOR_FORCE", "1").output().unwrap();
    let text = String::from_utf8([text.stdout, text.stderr].concat()).unwrap();
    assert!(
        text.contains('🦀')
            && !["\u{1b}[2J", "\u{1b}[31m #", "\u{202e}", "\n::"]
                .iter()
                .any(|it| text.contains(it))
    );
    expect![[r#"
        ::warning file=a%2Cb%3A%250A%0A%3A%3Aerror%3A%3A\u{1b}[31m #[x].rs,line=1,col=45,endColumn=45,title=division-by-zero::`n` can be zero when it is used as a divisor%0Aa,b:%250A%0A::error::\u{1b}[31m #[x].rs:1: that value comes from here
        ::warning file=a%2Cb%3A%250A%0A%3A%3Aerror%3A%3A\u{1b}[31m #[x].rs,line=2,col=21,endColumn=21,title=division-by-zero::`0` is used as a divisor
        ::error file=purelens.toml,line=1,title=purelens::unknown key `{0}[x](y)%0A::error::\u{1b}[2J`; use one of version, strict, exclude, allow_unknown_calls, rules, require, assume
    "#]].assert_eq(&folder.run(&["check", "--format", "github"]).stdout);

    let report: Value =
        serde_json::from_str(&folder.run(&["check", "--format", "json"]).stdout).unwrap();
    assert_eq!(report["findings"][0]["file"], name);
    let run = &sarif(&folder)["runs"][0];
    let uri = &run["results"][0]["locations"][0]["physicalLocation"]["artifactLocation"]["uri"];
    let message = &run["invocations"][0]["toolConfigurationNotifications"][0]["message"]["text"];
    expect![[r#"
        "a%2Cb%3A%250A%0A%3A%3Aerror%3A%3A%1B%5B31m%20%23%5Bx%5D.rs"
        "unknown key `{{0}}\\[x\\](y)\n::error::\u001b\\[2J`; use one of version, strict, exclude, allow_unknown_calls, rules, require, assume"
    "#]].assert_eq(&format!("{uri}\n{message}\n"));
}

#[test]
fn code_hosts_get_paths_from_the_repository_s_root_and_none_outside_it() {
    let manifest = format!("{PACKAGE}[dependencies]\nsdk = {{ path = \"../../sdk\" }}");
    let folder = Folder::new(&[
        ("repo/.git/HEAD", ""),
        ("repo/backend/Cargo.toml", &manifest),
        ("repo/backend/src/lib.rs", "// purelens: pure\npub fn sell() { sdk::log() }"),
        ("sdk/Cargo.toml", &PACKAGE.replace("shop", "sdk")),
        ("sdk/src/lib.rs", "pub fn log() { println!() }"),
    ]);
    let output = |format| {
        let mut command = folder.command(&["check", "--format", format]);
        let output = command.current_dir(folder.path("repo/backend")).output().unwrap();
        String::from_utf8(output.stdout).unwrap()
    };
    expect![[r#"
        ::error file=backend/src/lib.rs,line=2,col=8,endColumn=11,title=purity-contract::`sell` must be pure, but it does I/O (io: console) through sdk::log%0Abackend/src/lib.rs:2: `sell` calls `sdk::log`%0A`log` does I/O (io: console)
    "#]].assert_eq(&output("github"));
    let sarif = output("sarif");
    let mut uris = sarif.split("\"uri\":").skip(1).peekable();
    assert!(
        uris.peek().is_some() && uris.all(|it| it.starts_with("\"backend/src/lib.rs\"")),
        "{sarif}"
    );
}

#[test]
fn the_exit_status_stands_when_nobody_reads_the_output() {
    let folder = shop();
    for format in ["text", "json", "sarif", "github"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let status =
            folder.command(&["check", "--format", format]).stdout(writer).status().unwrap();
        assert_eq!(status.code(), Some(1), "{format}");
    }
}

#[test]
fn cargo_s_subcommand_passes_arguments_and_the_status_on() {
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_cargo-purelens"));
    let folder = shop();
    let output = command.args(["purelens", "check"]).current_dir(folder.root()).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8(output.stdout).unwrap().contains("1 error, 1 warning"));
}
