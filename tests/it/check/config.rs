//! `purelens.toml`.

use expect_test::expect;

use super::{check, check_library};

const SHOP: &str = "pub mod pricing {
    pub fn tax(cents: u32) -> u32 { cents / 5 }
    pub fn stamp() -> std::time::Instant { std::time::Instant::now() }
    pub fn show(cents: u32) { println!(\"{cents}\") }
    pub fn raise(cents: &mut u32) { *cents += 1 }
}
pub fn free() { println!() }";

#[test]
fn a_requirement_binds_the_functions_that_it_names() {
    let require = |rest: &str| format!("[[require]]\nfunctions = \"shop::pricing::*\"\n{rest}");
    check_library(
        SHOP,
        &require("level = \"pure\""),
        expect![[r#"
            src/lib.rs:3:12 error[purity-contract] `stamp` must be pure, but it reads a clock (time)
              src/lib.rs:3:64 `stamp` reads a clock (time)
            src/lib.rs:4:12 error[purity-contract] `show` must be pure, but it does I/O (io: console)
              src/lib.rs:4:31 `show` does I/O (io: console)
            src/lib.rs:5:12 error[purity-contract] `raise` must be pure, but it writes to an argument (writes_argument)
              src/lib.rs:5:38 `raise` writes to an argument (writes_argument)
        "#]],
    );
    check_library(
        SHOP,
        &require("level = \"pure\"\nallow = [\"time\"]\nexcept = \"raise\""),
        expect![[r#"
            src/lib.rs:4:12 error[purity-contract] `show` must be pure apart from time, but it does I/O (io: console)
              src/lib.rs:4:31 `show` does I/O (io: console)
        "#]],
    );
    check_library(
        SHOP,
        &require("forbid = [\"io\"]"),
        expect![[r#"
            src/lib.rs:4:12 error[purity-contract] `show` must be free of io, but it does I/O (io: console)
              src/lib.rs:4:31 `show` does I/O (io: console)
        "#]],
    );
}

#[test]
fn a_comment_cannot_relax_a_requirement() {
    let config = "[[require]]\nfunctions = \"loud\"\nlevel = \"pure\"";
    check_library(
        "// purelens: impure\npub fn loud() { println!() }",
        config,
        expect![[r#"
            src/lib.rs:2:8 error[purity-contract] `loud` must be pure, but it does I/O (io: console)
              src/lib.rs:2:17 `loud` does I/O (io: console)
        "#]],
    );
}

#[test]
fn a_requirement_may_decide_on_unknown_calls_for_itself() {
    let config = r#"allow_unknown_calls = true
[[require]]
functions = "lax"
level = "pure"
[[require]]
functions = "strict"
level = "pure"
allow_unknown_calls = false"#;
    check_library(
        "pub fn lax() { mystery() }\npub fn strict() { mystery() }",
        config,
        expect![[r#"
            src/lib.rs:2:8 error[purity-contract] `strict` must be pure, but it reaches the unknown call `mystery`
              src/lib.rs:2:19 `strict` reaches the unknown call `mystery`
        "#]],
    );
}

#[test]
fn rules_take_a_severity_or_are_turned_off() {
    let code = "pub fn f(a: u32, b: u32) -> u32 {
    let unread = a;
    a.min(b);
    (a + b) * (b + a)
}";
    check_library(
        code,
        "",
        expect![[r#"
        src/lib.rs:2:9 warning[dead-store] the value stored in `unread` is never read
        src/lib.rs:3:7 warning[unused-pure-result] the result of `min` is discarded, and the call does nothing else
    "#]],
    );
    let config = "[rules]\ndead-store = \"error\"\nunused-pure-result = \"off\"\nredundant_computation = \"note\"";
    check_library(
        code,
        config,
        expect![[r#"
        src/lib.rs:2:9 error[dead-store] the value stored in `unread` is never read
        src/lib.rs:4:18 note[redundant-computation] `b + a` is computed again with unchanged operands
          src/lib.rs:4:8 first computed here
    "#]],
    );
}

#[test]
fn an_excluded_file_has_no_findings_but_its_effects_count() {
    let wasteful = "pub fn f() { let unread = 1; println!() }";
    let files = [
        ("purelens.toml", "exclude = [\"./src/generated\", \"*_gen.rs\", \"!kept_gen.rs\"]"),
        (
            "src/lib.rs",
            "mod generated; mod a_gen; mod kept_gen;\n// purelens: pure\npub fn f() { a_gen::f() }",
        ),
        ("src/generated/mod.rs", wasteful),
        ("src/a_gen.rs", wasteful),
        ("src/kept_gen.rs", wasteful),
    ];
    check(
        &files,
        expect![[r#"
            src/kept_gen.rs:1:18 warning[dead-store] the value stored in `unread` is never read
            src/lib.rs:3:8 error[purity-contract] `f` must be pure, but it does I/O (io: console) through shop::a_gen::f
              src/lib.rs:3:21 `f` calls `shop::a_gen::f`
              src/a_gen.rs:1:30 `f` does I/O (io: console)
        "#]],
    );
}

#[test]
fn each_mistake_points_at_its_line_and_the_rest_still_counts() {
    let config = r#"exclud = ["gen"]
allow_unknown_calls = "yes"
[rules]
dead-stor = "error"
dead-store = "fatal"
[[require]]
function = "shop::*"
level = "pure"
[[require]]
functions = "shop::*"
level = "clean"
allow = ["clock"]
[[require]]
functions = "shop::*"
[[require]]
level = "pure"
[[require]]
functions = "shop::*"
allow = "io"
forbid = "io"
[[require]]
functions = "free"
level = "pure"
[assume]
"*" = "pure"
"sdk::f" = 3"#;
    check_library(
        SHOP,
        config,
        expect![[r#"
            purelens.toml:1 mistake: unknown key `exclud`; did you mean `exclude`?
            purelens.toml:2 mistake: this string does not fit here; write `true` or `false`
            purelens.toml:4 mistake: unknown rule `dead-stor`; did you mean `dead-store`?
            purelens.toml:5 mistake: unknown severity `fatal`; use one of error, warning, note, off
            purelens.toml:7 mistake: unknown key `function`; did you mean `functions`?
            purelens.toml:11 mistake: unknown level `clean`; use one of pure, strictly_pure, locally_pure, read_only, impure
            purelens.toml:12 mistake: unknown effect `clock`; use one of reads_state, env, time, writes_argument, writes_global, io, random, thread, foreign, console, log, fs, net, db, process, other, drop
            purelens.toml:13 mistake: this contract requires nothing; add `level = "pure"`, or `forbid = ["io"]`
            purelens.toml:15 mistake: this contract names no function; add a line such as `functions = "shop::pricing::*"`
            purelens.toml:17 mistake: this contract both allows and forbids `io`; remove one of the two
            purelens.toml:25 mistake: start an assumption with a crate's name, as in "sdk::checksum" or "sdk::*"
            purelens.toml:26 mistake: this integer does not fit here; write a string in quotes
            src/lib.rs:7:8 error[purity-contract] `free` must be pure, but it does I/O (io: console)
              src/lib.rs:7:17 `free` does I/O (io: console)
        "#]],
    );
}

#[test]
fn a_file_that_cannot_be_understood_is_one_mistake() {
    check_library(
        SHOP,
        "[rules]\ndead-store = off\n",
        expect![[r#"
        purelens.toml:2 mistake: this is not valid TOML, so the whole file is ignored: string values must be quoted, expected literal string
    "#]],
    );
    check_library(
        SHOP,
        "new_key = 1\nversion = 2\n",
        expect![[r#"
        purelens.toml:2 mistake: this purelens reads `version = 1`; update it, or write that
    "#]],
    );
}

#[test]
fn a_pattern_that_matches_nothing_is_a_mistake() {
    let config = r#"[[require]]
functions = [
    "shop::pricing::tax",
    "shop::pricing",
    "shop::prising::*",
    "warehouse::*",
]
except = "shop::pricing::shw"
level = "pure""#;
    check_library(
        SHOP,
        config,
        expect![[r#"
        purelens.toml:4 mistake: `shop::pricing` matches no function; did you mean `shop::pricing::*`?
        purelens.toml:5 mistake: `shop::prising::*` matches no function; did you mean `shop::pricing::*`?
        purelens.toml:6 mistake: `warehouse::*` matches no Rust function; `purelens purity` lists their names, and some need a Cargo feature
        purelens.toml:8 mistake: `shop::pricing::shw` matches no function; did you mean `shop::pricing::show`?
    "#]],
    );
}
