//! Turning the check on in a project that exists: `init` and baselines.

use std::fs;

use expect_test::expect;

use crate::support::{Folder, PACKAGE};

const SHOP: &str = "pub mod pricing {
    pub fn tax(cents: u32) -> u32 { crate::cart::round(cents) / 5 }
    pub mod rates { pub fn vat() -> u32 { 20 } }
}
pub mod cart {
    pub fn round(cents: u32) -> u32 { cents }
    pub fn clear(items: &mut Vec<u32>) { let unread = 1; items.clear() }
}
pub mod till {
    pub fn ring() { println!() }
    pub mod change { pub fn due(paid: u32) -> u32 { paid } }
}
pub mod doubtful { pub fn guess() { mystery() } }
";

fn shop(code: &str) -> Folder {
    Folder::new(&[("Cargo.toml", PACKAGE), ("src/lib.rs", code)])
}

fn read(folder: &Folder, file: &str) -> String {
    fs::read_to_string(folder.path(file)).unwrap()
}

#[test]
fn after_init_the_check_passes_until_a_helper_prints() {
    let folder = shop(SHOP);
    expect![[r#"
        Wrote purelens.toml: 2 pure modules under contract, 3 of 7 functions
        `purelens check` passes. Commit the file, and run that in CI.
    "#]]
    .assert_eq(&folder.run(&["init"]).stdout);
    let config = read(&folder, "purelens.toml");
    expect![[r##"
        # What `purelens check` holds this project to. `purelens check --help` says more.
        version = 1

        # Under `strict`, latent effects count against contracts, and any diagnostic fails the check.
        strict = true

        # Files that get no findings, written as in .gitignore.
        # exclude = ["src/generated"]

        # These rules have findings today, which as notes fail nothing. Remove each line once they
        # are fixed, or are recorded with `purelens check --write-baseline`.
        [rules]
        dead-store = "note" # 1 today

        # Every function in these modules is pure today, and must stay so. `allow = ["time"]`
        # tolerates an effect, and `except = "name"` leaves a function out.
        [[require]]
        functions = [
            "shop::pricing::*", # 2 functions
            "shop::till::change::*", # 1 function
        ]
        level = "pure"

        # These are not pure, but do no I/O today. Uncomment this to keep them so.
        # [[require]]
        # functions = [
        #     "shop::cart::*", # 2 functions
        # ]
        # forbid = ["io"]

        # What a function does, where purelens cannot tell. `purelens purity --unknown-calls` lists such calls.
        # [assume]
        # "vendor_sdk::checksum" = "pure"
    "##]].assert_eq(&config);
    assert_eq!(folder.run(&["check"]).code, 0);

    assert_eq!(folder.run(&["init"]).code, 2);
    assert_eq!(read(&folder, "purelens.toml"), config);

    folder.write("src/lib.rs", SHOP.replace("{ cents }", "{ println!(); cents }"));
    let run = folder.run(&["check"]);
    assert!(run.code == 1 && run.stdout.contains("through shop::cart::round"), "{run:?}");
}

#[test]
fn init_leaves_out_what_strict_would_fail_on_but_never_a_contract() {
    for (contract, strict) in [("", true), ("// purelens: pure\npub fn fine() {}\n", false)] {
        let folder = shop(&format!("{SHOP}#[path = \"[old].rs\"] mod old;"));
        folder.write("src/[old].rs", format!("{contract}fn half() {{ let = }}"));
        assert_eq!(folder.json(&["init"])["strict"], strict);
        let run = folder.run(&["check"]);
        assert_eq!((run.code, run.stderr.is_empty()), (0, strict), "{run:?}");
    }
}

const DEBTS: &str = "//! purelens: pure
pub fn ring() { println!() }
pub fn waste() { let unread = 1; }
";

fn recorded() -> Folder {
    let folder = shop(DEBTS);
    assert_eq!(folder.run(&["check", "--write-baseline", "known.toml"]).code, 0);
    folder
}

#[test]
fn a_baseline_survives_moved_lines_and_covers_one_cause_in_one_function() {
    let folder = recorded();
    expect![[r##"
        # Findings that `purelens check --baseline` leaves out, one cause on each line.
        # `purelens check --write-baseline` writes this file again.
        version = 1
        findings = [
          { file = "src/lib.rs", function = "shop::ring", rule = "purity-contract", cause = "console" },
          { file = "src/lib.rs", function = "shop::waste", rule = "dead-store", cause = "the value stored in `unread` is never read" },
        ]
    "##]].assert_eq(&read(&folder, "known.toml"));
    let new_findings = |code: &str| {
        folder.write("src/lib.rs", code);
        let report = folder.json(&["check", "--baseline", "known.toml"]);
        let messages =
            report["findings"].as_array().unwrap().iter().map(|it| it["message"].as_str());
        format!("{:?}, {} stale", messages.flatten().collect::<Vec<_>>(), report["stale_entries"])
    };
    assert_eq!(new_findings(&format!("\n\n{DEBTS}")), "[], 0 stale");
    let run = folder.run(&["check", "src/lib.rs", "--baseline", "known.toml"]);
    assert_eq!(run.code, 0, "{run:?}");
    expect![[r#"["`ring` must be pure, but it reads the environment (env)"], 0 stale"#]]
        .assert_eq(&new_findings(&DEBTS.replace("println", "let _ = std::env::args(); println")));
    expect![[r#"["the value stored in `unread` is never read"], 0 stale"#]]
        .assert_eq(&new_findings(&DEBTS.replace("= 1;", "= 1; let unread = 2;")));
    expect![[r#"["`sing` must be pure, but it does I/O (io: console)"], 1 stale"#]]
        .assert_eq(&new_findings(&DEBTS.replace("ring", "sing")));
    assert_eq!(new_findings(""), "[], 2 stale");
}

#[test]
fn a_damaged_baseline_is_an_error_and_is_left_as_it_is() {
    let folder = recorded();
    let good = read(&folder, "known.toml");
    let mut errors = String::new();
    for damaged in [
        good.trim_end().trim_end_matches(']').to_owned(),
        good.replace("findings = [\n", "findings = [\n<<<<<<< HEAD\n"),
        good.replace("version = 1", "version = 2\nnovelty = true"),
        good.replace("cause =", "reason ="),
        PACKAGE.to_owned(),
    ] {
        folder.write("known.toml", &damaged);
        let run = folder.run(&["check", "--baseline", "known.toml"]);
        assert_eq!(
            (run.code, folder.run(&["check", "--write-baseline", "known.toml"]).code),
            (2, 2)
        );
        assert_eq!(read(&folder, "known.toml"), damaged);
        errors += &run.stderr;
    }
    errors += &folder.run(&["check", "--baseline", "missing.toml"]).stderr;
    expect![[r#"
        error: known.toml: this is no baseline, or a damaged one (line 6: unclosed array, expected `]`); repair it, or delete it and make a new one with --write-baseline
        error: known.toml: this is no baseline, or a damaged one (line 5: a merge conflict; keep the lines of both sides); repair it, or delete it and make a new one with --write-baseline
        error: known.toml: this baseline has version 2, and this purelens reads 1; update purelens
        error: known.toml: this is no baseline, or a damaged one (line 5: unknown field `reason`, expected one of `file`, `function`, `rule`, `cause`); repair it, or delete it and make a new one with --write-baseline
        error: known.toml: this is no baseline, or a damaged one (line 1: unknown field `package`, expected `version` or `findings`); repair it, or delete it and make a new one with --write-baseline
        error: missing.toml: there is no such file; check the path, or make it with --write-baseline
    "#]].assert_eq(&errors);
}

#[test]
fn no_baseline_is_written_while_a_mistake_may_hide_findings() {
    let folder = shop("// purelens: prue\npub fn ring() { println!() }");
    assert_eq!(folder.run(&["check", "--write-baseline", "known.toml"]).code, 2);
    assert!(!folder.path("known.toml").exists());
}
