//! `purelens diff`, on Git repositories that the tests make.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use expect_test::{Expect, expect};
use serde_json::{Value, json};

use crate::support::{Folder, PACKAGE};

const LIBRARY: &str = "mod audit;
pub fn total(n: u32) -> u32 { audit::record(n); n }
pub fn checkout() -> u32 { total(1) }
pub fn unrelated() {}
";
const QUIET: &str = "pub fn record(_n: u32) {}\n";
const CLOCKED: &str = "pub fn record(_n: u32) { std::time::Instant::now(); }\n";

fn git(folder: &Folder, arguments: &str) {
    let mut git = Command::new("git");
    git.args(["-c", "user.name=a", "-c", "user.email=a@example.invalid"]);
    git.args(["-c", "commit.gpgsign=false", "-c", "protocol.file.allow=always"]);
    for variable in ["GIT_DIR", "GIT_INDEX_FILE", "GIT_WORK_TREE"] {
        git.env_remove(variable);
    }
    let output = git.args(arguments.split(' ')).current_dir(folder.root()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

fn commit(folder: &Folder) {
    git(folder, "add -A");
    git(folder, "commit -qm change");
}

fn repository(files: &[(&str, &str)]) -> Folder {
    let folder = Folder::new(files);
    git(&folder, "init -qb main");
    commit(&folder);
    folder
}

fn shop() -> Folder {
    repository(&[("Cargo.toml", PACKAGE), ("src/lib.rs", LIBRARY), ("src/audit.rs", QUIET)])
}

/// Every change against `main`, one to a line.
#[track_caller]
fn check(folder: &Folder, path: &str, expected: Expect) {
    let diff = folder.json(&["diff", path, "--base", "main"]);
    let entries = |field: &str| diff[field].as_array().unwrap().iter();
    let mut text = String::new();
    for it in entries("changed").chain(entries("doubt_changed")).chain(entries("dependencies")) {
        let [name, before, after, gained, lost] =
            ["name", "before", "after", "gained", "lost"].map(|field| &it[field]);
        let cause = it.get("cause").map(|cause| format!(" from {cause}")).unwrap_or_default();
        text += &format!("{name}: {before} -> {after} +{gained} -{lost}{cause}\n");
    }
    for field in ["added", "removed"] {
        text.extend(entries(field).map(|it| format!("{field} {} {}\n", it["name"], it["level"])));
    }
    text.extend(entries("diagnostics").map(|it| format!("{}: {}\n", it["file"], it["message"])));
    expected.assert_eq(&text.replace('"', ""));
}

#[track_caller]
fn check_output(folder: &Folder, format: &str, expected: Expect) {
    let run = folder.run(&["diff", "--base", "main", "--format", format, "--deny", "time"]);
    let base = folder.json(&["diff", "--base", "main"])["base"].as_str().unwrap()[..10].to_owned();
    expected.assert_eq(
        &format!("{}{}exit {}\n", run.stdout, run.stderr, run.code).replace(&base, "BASE"),
    );
}

fn files_of(folder: &Folder) -> BTreeMap<PathBuf, Vec<u8>> {
    let entries = ignore::WalkBuilder::new(folder.root()).standard_filters(false).build().flatten();
    entries.filter_map(|it| Some((it.path().into(), fs::read(it.path()).ok()?))).collect()
}

#[test]
fn the_cause_comes_first_and_nothing_is_written() {
    let folder = shop();
    check(&folder, ".", expect![""]);
    folder.write(
        "src/audit.rs",
        "pub fn record(_n: u32) { stamp() }\nfn stamp() { std::time::Instant::now(); }",
    );
    let before = files_of(&folder);
    check(
        &folder,
        ".",
        expect![[r#"
        shop::audit::record: strictly_pure -> read_only +[time] -[] from shop::audit::record
        shop::total: strictly_pure -> read_only +[time] -[] from shop::audit::record
        shop::checkout: strictly_pure -> read_only +[time] -[] from shop::audit::record
        added shop::audit::stamp read_only
    "#]],
    );
    assert_eq!(files_of(&folder), before);
    let change = &folder.json(&["diff", "--base", "main"])["changed"][1];
    assert_eq!((&change["file"], &change["line"]), (&json!("src/lib.rs"), &json!(2)));
    check_output(
        &folder,
        "text",
        expect![[r#"
        shop::audit::record  pure -> read-only  +time  src/audit.rs:1
          time via shop::audit::stamp (line 1)
            shop::total  pure -> read-only  +time  src/lib.rs:2
            shop::checkout  pure -> read-only  +time  src/lib.rs:3

        Added
          shop::audit::stamp  read-only  src/audit.rs:2
            time (line 2)

        3 functions changed, 1 added since BASE
        warning: denied: 3 functions gained time
        exit 1
    "#]],
    );
    check_output(
        &folder,
        "markdown",
        expect![[r#"
        ### purelens: 3 functions changed, 1 added

        Compared with `BASE`.

        > **Denied:** 3 functions gained time

        `shop::audit::record`: pure → **read-only**, `+time` at `src/audit.rs:1`<br>`time via shop::audit::stamp (line 1)`

        <details><summary>2 callers</summary>

        - `shop::total`: pure → **read-only**, `+time` at `src/lib.rs:2`
        - `shop::checkout`: pure → **read-only**, `+time` at `src/lib.rs:3`

        </details>

        <details><summary>1 added, 1 with effects</summary>

        - `shop::audit::stamp`: **read-only** at `src/audit.rs:2`<br>`time (line 2)`

        </details>
        warning: denied: 3 functions gained time
        exit 1
    "#]],
    );
}

#[test]
fn deny_counts_gains_of_existing_functions_only() {
    let folder = shop();
    let status = |effects| folder.run(&["diff", "--base", "main", "--deny", effects]).code;
    folder.write("src/audit.rs", format!("{QUIET}pub fn new() {{ println!() }}"));
    assert_eq!(status("io,time"), 0);
    folder.write("src/audit.rs", CLOCKED);
    assert_eq!((status("io"), status("io,time"), status("tiem")), (0, 1, 2));
    commit(&folder);
    folder.write("src/audit.rs", QUIET);
    assert_eq!(status("time"), 0);
    check(
        &folder,
        ".",
        expect![[r#"
        shop::audit::record: read_only -> strictly_pure +[] -[time] from shop::audit::record
        shop::total: read_only -> strictly_pure +[] -[time] from shop::audit::record
        shop::checkout: read_only -> strictly_pure +[] -[time] from shop::audit::record
    "#]],
    );
}

#[test]
fn resources_latent_effects_and_destructors_are_told_apart() {
    let code = "pub struct Guard;
        impl Drop for Guard { fn drop(&mut self) { /*drop*/ } }
        pub fn holds() { let _guard = Guard; }
        pub fn logs() { println!(); /*file*/ }
        pub fn later() -> impl Fn() { || { /*closure*/ } }";
    let folder = repository(&[("Cargo.toml", PACKAGE), ("src/lib.rs", code)]);
    let edited = code
        .replace("/*drop*/", "println!()")
        .replace("/*file*/", "let _ = std::fs::write(\"log\", \"\");")
        .replace("/*closure*/", "std::time::Instant::now();");
    folder.write("src/lib.rs", edited);
    check_output(
        &folder,
        "text",
        expect![[r#"
            shop::<Guard as Drop>::drop  pure -> impure  +io +console  src/lib.rs:2
              io:console (line 2)
                shop::holds  pure -> impure  +io (on drop) +console (on drop)  src/lib.rs:3

            shop::logs  impure -> impure  +fs  src/lib.rs:4
              io:console (line 4), io:fs (line 4)

            shop::later  pure -> pure  +time (latent)  src/lib.rs:5
              latent: time (line 5)

            4 functions changed since BASE
            warning: denied: 1 function gained time
            exit 1
        "#]],
    );
}

#[test]
fn what_the_base_did_after_the_branch_left_it_does_not_count() {
    let folder = shop();
    git(&folder, "branch topic");
    folder.write("src/audit.rs", CLOCKED);
    commit(&folder);
    git(&folder, "checkout -q topic");
    folder.write("src/lib.rs", LIBRARY.replace("unrelated() {}", "unrelated() { mystery() }"));
    commit(&folder);
    check(
        &folder,
        ".",
        expect![[r#"
        shop::unrelated: strictly_pure -> strictly_pure +[] -[] from shop::unrelated
    "#]],
    );
}

#[test]
fn a_function_that_only_moved_is_no_change() {
    let folder = shop();
    folder.write("Cargo.toml", PACKAGE.replace("shop", "store"));
    check(&folder, ".", expect![""]);
    folder.write("Cargo.toml", PACKAGE);
    fs::create_dir(folder.path("src/audit")).unwrap();
    git(&folder, "mv src/audit.rs src/audit/mod.rs");
    let moved = LIBRARY.replace("pub fn unrelated() {}", "pub mod inner { fn unrelated() {} }");
    folder.write("src/lib.rs", format!("\n\n{moved}"));
    check(&folder, ".", expect![""]);
    folder.write("src/lib.rs", moved.replace("{}", "{ std::time::Instant::now(); }"));
    check(
        &folder,
        ".",
        expect![[r#"
        shop::inner::unrelated: strictly_pure -> read_only +[time] -[] from shop::inner::unrelated
    "#]],
    );
}

#[test]
fn untracked_and_deleted_files_count_and_namesakes_stay_apart() {
    let folder = shop();
    folder.write("src/main.rs", "fn unrelated() {}\nfn main() {}");
    folder.write("src/bin/old.rs", "fn main() {}");
    commit(&folder);
    folder.write("src/main.rs", "fn unrelated() { std::time::Instant::now(); }\nfn main() {}");
    fs::remove_file(folder.path("src/bin/old.rs")).unwrap();
    folder.write("src/bin/new tool.rs", "fn main() { println!() }");
    check(
        &folder,
        ".",
        expect![[r#"
        shop::unrelated: strictly_pure -> read_only +[time] -[] from shop::unrelated
        added new tool::main impure
        removed old::main strictly_pure
    "#]],
    );
}

#[test]
fn macros_destructors_and_cycles_have_the_right_causes() {
    let code = "macro_rules! act { () => { /*macro*/ } }
        pub struct Guard; /*impl*/
        pub fn acts() { act!(); }
        pub fn holds() { let _guard = Guard; }
        pub fn ping() { pong() }
        pub fn pong() { /*body*/ ping() }";
    let folder = repository(&[("Cargo.toml", PACKAGE), ("src/lib.rs", code)]);
    let destructor = "impl Drop for Guard { fn drop(&mut self) { std::time::Instant::now(); } }";
    let edited = code
        .replace("/*macro*/", "std::time::Instant::now()")
        .replace("/*impl*/", destructor)
        .replace("/*body*/", "std::time::Instant::now();");
    folder.write("src/lib.rs", edited);
    check(
        &folder,
        ".",
        expect![[r#"
        shop::holds: strictly_pure -> read_only +[time] -[] from shop::<Guard as Drop>::drop
        shop::pong: strictly_pure -> read_only +[time] -[] from shop::pong
        shop::ping: strictly_pure -> read_only +[time] -[] from shop::pong
        shop::acts: strictly_pure -> read_only +[time] -[] from null
        added shop::<Guard as Drop>::drop read_only
    "#]],
    );
}

#[test]
fn manifests_and_path_dependencies_are_read_at_each_revision() {
    let manifest =
        format!("{PACKAGE}[dependencies]\nvendor-sdk.path = '../sdk'\n[features]\nloud = []\n");
    let sdk = |version| format!("package = {{ name = 'vendor-sdk', version = '{version}' }}");
    let library = "pub fn total() { vendor_sdk::record(1) }\n\
                   pub fn flagged() { #[cfg(feature = \"loud\")] std::time::Instant::now(); }";
    let folder = repository(&[
        ("shop/Cargo.toml", &manifest),
        ("shop/src/lib.rs", library),
        ("sdk/Cargo.toml", &sdk("1.2.0")),
        ("sdk/src/lib.rs", QUIET),
    ]);
    folder.write("shop/Cargo.toml", manifest + "default = ['loud']");
    folder.write("sdk/Cargo.toml", sdk("1.3.0"));
    folder.write("sdk/src/lib.rs", CLOCKED);
    check(
        &folder,
        "shop",
        expect![[r#"
        shop::total: strictly_pure -> read_only +[time] -[] from vendor_sdk::record
        shop::flagged: strictly_pure -> read_only +[time] -[] from null
        vendor-sdk: 1.2.0 -> 1.3.0 +[time] -[]
    "#]],
    );

    git(&folder, "checkout -q .");
    folder.write("sdk/build.rs", "fn main() { std::env::var(\"TOKEN\").ok(); }");
    check(
        &folder,
        "shop",
        expect![[r#"
        vendor-sdk: 1.2.0 -> 1.2.0 +[env] -[]
    "#]],
    );
    assert_eq!(folder.run(&["diff", "shop", "--base", "main", "--deny", "env"]).code, 1);
}

#[test]
fn a_package_that_the_base_lacks_is_all_new() {
    let folder = repository(&[("README", "")]);
    folder.write("shop/Cargo.toml", PACKAGE);
    folder.write("shop/src/lib.rs", CLOCKED);
    check(
        &folder,
        "shop",
        expect![[r#"
        added shop::record read_only
    "#]],
    );
    check(
        &folder,
        "shop/src/lib.rs",
        expect![[r#"
        added shop::record read_only
        lib.rs: in the base revision: the file does not exist
    "#]],
    );
}

#[cfg(unix)]
#[test]
fn links_and_submodules_lead_to_the_earlier_text() {
    let inner = repository(&[("clock.rs", QUIET)]);
    let library = "#[path = \"../inner/clock.rs\"] mod clock;\nmod linked;";
    let folder =
        repository(&[("Cargo.toml", PACKAGE), ("src/lib.rs", library), ("real.txt", QUIET)]);
    std::os::unix::fs::symlink("../real.txt", folder.path("src/linked.rs")).unwrap();
    git(&folder, &format!("submodule add -q {} inner", inner.root().display()));
    commit(&folder);
    folder.write("real.txt", CLOCKED);
    folder.write("inner/clock.rs", CLOCKED);
    check(
        &folder,
        ".",
        expect![[r#"
        shop::clock::record: strictly_pure -> read_only +[time] -[] from shop::clock::record
        shop::linked::record: strictly_pure -> read_only +[time] -[] from shop::linked::record
    "#]],
    );
}

#[test]
fn users_text_stays_text_in_markdown() {
    let folder = shop();
    folder.write("src/lib.rs", format!("{LIBRARY}#[path = \"a`b @c.rs\"] mod odd;"));
    folder.write("src/a`b @c.rs", "struct S; impl From<u8> for S { fn from(_: u8) -> S { S } }");
    check_output(
        &folder,
        "markdown",
        expect![[r#"
        ### purelens: 0 functions changed, 1 added

        Compared with `BASE`.

        <details><summary>1 added, 0 with effects</summary>

        - `shop::odd::<S as From<u8>>::from`: **pure** at `` src/a`b @c.rs:1 ``

        </details>
        exit 0
    "#]],
    );
}

#[test]
fn each_trouble_with_git_names_the_next_step() {
    let error = |folder: &Folder, path: &str, base: &str| {
        let mut command = folder.command(&["diff", path, &format!("--base={base}")]);
        let output = command.env("GIT_CEILING_DIRECTORIES", folder.path("..")).output().unwrap();
        assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0));
        String::from_utf8(output.stderr).unwrap()
    };
    let plain = Folder::new(&[("a.rs", QUIET)]);
    assert!(error(&plain, ".", "main").contains("is not in a Git repository"));
    git(&plain, "init -q");
    let mut errors = error(&plain, ".", "main");

    let folder = shop();
    errors += &error(&folder, ".", "mian");
    errors += &error(&folder, ".", "--output=file");
    git(&folder, "branch old");
    folder.write("src/audit.rs", CLOCKED);
    commit(&folder);
    let origin = folder.root().display();
    git(&folder, &format!("clone -q --depth 1 --no-single-branch file://{origin} shallow"));
    for base in ["HEAD~1", "old", "origin/old"] {
        errors += &error(&folder, "shallow", base);
    }
    fs::remove_dir_all(folder.path("shallow")).unwrap();
    git(&folder, "checkout -q --orphan apart");
    commit(&folder);
    errors += &error(&folder, ".", "main");
    expect![[r#"
        error: the repository has no commit yet; make one first
        error: Git knows no revision `mian`; check its spelling, or run `git fetch`
        error: Git knows no revision `--output=file`; check its spelling, or run `git fetch`
        error: `HEAD~1` is not in this shallow clone; run `git fetch --unshallow`, or in GitHub Actions check out with `fetch-depth: 0`
        error: Git knows no revision `old`; did you mean `origin/old`?
        error: this shallow clone ends before HEAD and `origin/old` meet; run `git fetch --unshallow`, or in GitHub Actions check out with `fetch-depth: 0`
        error: HEAD and `main` have no common ancestor; choose another base
    "#]].assert_eq(&errors);
}

#[test]
fn the_library_gives_what_the_command_prints() {
    let folder = shop();
    folder.write("src/audit.rs", CLOCKED);
    let diff = purelens::diff(folder.root(), "main", &purelens::Options::default()).unwrap();
    let printed: Value = folder.json(&["diff", "--base", "main"]);
    assert_eq!(diff.changed.len(), 3);
    assert_eq!(serde_json::from_value::<purelens::Diff>(printed).unwrap(), diff);
}
