//! No contract goes unenforced in silence: it works, is a mistake, or gets a diagnostic.

use expect_test::{Expect, expect};
use purelens::{CheckOptions, CheckReport};

use super::check_library;
use crate::support::{PACKAGE, host};

const LOUD: &str = "pub fn work() { println!() }\n";
const REQUIRE_ALL: &str = "[[require]]\nfunctions = \"*\"\nlevel = \"pure\"\n";

fn report_on(code: &str) -> CheckReport {
    host(&[("shop.rs", code)]).snapshot().check().unwrap()
}

fn broken(report: &CheckReport) -> Vec<&str> {
    report.findings.iter().map(|finding| finding.function.as_str()).collect()
}

#[test]
fn a_directive_works_in_any_case_spacing_and_style_of_comment() {
    for comment in [
        "// Purelens: PURE",
        "//purelens : pure",
        "//// purelens: pure",
        "/// purelens: pure",
        "//! purelens: strictly pure",
        "//! purelens: readonly",
        "/*! purelens: pure */",
        "/*\n * purelens: pure\n */",
        "/*\n   Prices.\n   purelens: pure\n*/",
        "// purelens: pure (see purelens: docs)",
        "// purelens: allow(dead-store), pure",
        "// purelens: pure, purely for speed",
    ] {
        let report = report_on(&format!("{comment}\n{LOUD}"));
        assert_eq!((broken(&report), &report.mistakes), (vec!["shop::work"], &vec![]), "{comment}");
    }
}

#[test]
fn a_near_miss_is_a_mistake() {
    for comment in [
        "// purelens pure",
        "// purelense: pure",
        "// pure-lens: pure",
        "// purelens = pure",
        "// purelens::pure",
        "// @purelens(pure)",
        "// purelens prue",
        "/// purelens: prue",
        "/// purelens: clean",
        "// purelens: read_only, pure",
        "// purelens: pure, no_such_thing",
        "/// purelens: pure\npub struct Cart;",
        "extern \"C\" {\n// purelens: pure\nfn c(); }",
    ] {
        assert_eq!(report_on(&format!("{comment}\n{LOUD}")).mistakes.len(), 1, "{comment}");
    }
}

#[test]
fn prose_is_no_directive() {
    for comment in [
        "//! We run purelens on this crate.",
        "// purelens allows this.",
        "// purelens will not like this",
        "/// purelens: a tool that this crate likes.",
        "/// `purelens::Host` loads it",
        "// purelens::Host loads it",
        "/// // purelens: pure",
        "// Pureness matters",
        "const TEXT: &str = \"\n * purelens: pure\";",
    ] {
        assert!(report_on(&format!("{comment}\n{LOUD}")).passes(), "{comment}");
    }
}

#[test]
fn an_allow_covers_its_own_line_or_alone_the_next_line_of_code() {
    let code = "//! purelens: pure
fn trailing() { println!() } // purelens: allow(purity-contract)
fn after_trailing() { println!() }
// purelens: allow(purity-contract)
/// Documented.
fn below() { println!() }
fn after_below() { println!() }";
    assert_eq!(broken(&report_on(code)), ["shop::after_trailing", "shop::after_below"]);
}

#[test]
fn a_contract_on_a_trait_binds_its_implementations() {
    let code = "// purelens: pure
pub trait Price {
    fn price(&self);
    // purelens: impure
    fn show(&self);
}
pub trait Tax {
    /// purelens: pure
    fn rate(&self);
    fn free(&self);
}
// purelens: impure
impl Price for u8 {
    fn price(&self) { println!() }
    fn show(&self) { println!() }
}
impl Tax for u8 {
    fn rate(&self) { println!() }
    fn free(&self) { println!() }
}";
    check_library(
        code,
        "",
        expect![[r#"
            src/lib.rs:14:8 error[purity-contract] `price` must be pure, but it does I/O (io: console)
              src/lib.rs:14:23 `price` does I/O (io: console)
            src/lib.rs:18:8 error[purity-contract] `rate` must be pure, but it does I/O (io: console)
              src/lib.rs:18:22 `rate` does I/O (io: console)
        "#]],
    );
}

#[test]
fn a_trait_in_a_path_dependency_binds_too() {
    let manifest = format!(
        "{PACKAGE}[workspace]\nexclude = [\"rules\"]\n[dependencies]\nrules = {{ path = \"rules\" }}"
    );
    let files = [
        ("Cargo.toml", manifest.as_str()),
        (
            "src/lib.rs",
            "pub struct Vat;\nimpl rules::Tax for Vat { fn rate(&self) { println!() } }",
        ),
        ("rules/Cargo.toml", &PACKAGE.replace("shop", "rules")),
        ("rules/src/lib.rs", "// purelens: pure\npub trait Tax { fn rate(&self); }"),
    ];
    assert_eq!(broken(&host(&files).snapshot().check().unwrap()), ["shop::<Vat as Tax>::rate"]);
}

#[test]
fn a_contract_in_a_macro_call_binds_every_function_made_from_its_text() {
    let code = "macro_rules! twice { ($item:item) => { mod a { $item } mod b { $item } } }
twice! {
    // purelens: pure
    fn work() { println!() }
}";
    let report = report_on(code);
    assert_eq!((report.functions_under_contract, report.findings.len()), (2, 1));
}

/// The diagnostics, which fail a strict check and no other.
#[track_caller]
fn unenforced(files: &[(&str, &str)], expected: Expect) {
    let snapshot = host(&[&[("Cargo.toml", PACKAGE)], files].concat()).snapshot();
    let report = snapshot.check().unwrap();
    let lines =
        report.diagnostics.iter().map(|it| format!("{}:{} {}\n", it.file, it.line, it.message));
    expected.assert_eq(&lines.collect::<String>());
    let mut options = CheckOptions::default();
    options.strict = true;
    assert!(report.passes() && !snapshot.check_with(&options).unwrap().passes());
}

#[test]
fn a_contract_in_code_that_is_not_loaded_says_why() {
    let bound = format!("// purelens: pure\n{LOUD}");
    let library = format!(
        "#[cfg(feature = \"extra\")]\nmod extra {{\n{bound}}}\n\
         #[cfg(test)]\nmod tests {{\n//! purelens: pure\n{LOUD}}}\n\
         mod empty;\n#[cfg(any())]\nmod other;\n\
         macro_rules! skip {{ ($($any:tt)*) => {{}} }}\nskip! {{\n{bound}}}"
    );
    unenforced(
        &[
            ("src/lib.rs", &library),
            ("src/empty.rs", &format!("//! purelens: pure\n#![cfg(any())]\n{LOUD}")),
            ("src/other.rs", &bound),
            ("src/unbound.rs", LOUD),
            ("build.rs", &bound),
            ("tests/it.rs", &bound),
            ("tool/Cargo.toml", &PACKAGE.replace("shop", "tool")),
            ("tool/src/lib.rs", &bound),
            ("tool/purelens.toml", REQUIRE_ALL),
        ],
        expect![[r#"
            build.rs:1 this contract is not checked: a build script is no analysed target; move the code into a library
            src/empty.rs:1 this contract is not checked: `#![cfg(any())]` turns its code off; check with the --target or RUSTFLAGS that turn it on
            src/lib.rs:3 this contract is not checked: `#[cfg(feature = "extra")]` turns its code off; check with --features
            src/lib.rs:8 this contract is not checked: `#[cfg(test)]` turns its code off; check with --tests
            src/lib.rs:16 this contract is not checked: no item comes of it when `skip!` is read; move the code out of the macro call
            src/other.rs:1 this contract is not checked: no analysed target reaches this file; declare it with `mod`, or check with the --features, --target or --tests that it needs
            tests/it.rs:1 this contract is not checked: no analysed target reaches this file; check with --tests
            tool/purelens.toml:1 this file governs no analysed code; check its folder by itself, and add the folder to `exclude` here
            tool/src/lib.rs:1 this contract is not checked: its package is not among those analysed; check tool by itself, and add it to `exclude` here
        "#]],
    );
}

#[test]
fn configuration_that_binds_nothing_says_so() {
    unenforced(
        &[("src/lib.rs", LOUD), (".purelens.toml", REQUIRE_ALL)],
        expect![[r#"
        .purelens.toml:1 this file is not read; the configuration is named purelens.toml
    "#]],
    );
    unenforced(
        &[
            ("src/lib.rs", &format!("// purelens: pure\n{LOUD}")),
            ("fixtures/broken.rs", &format!("// purelens: pure\n{LOUD}")),
            ("purelens.toml", &format!("exclude = [\"src\", \"fixtures\"]\n{REQUIRE_ALL}")),
        ],
        expect![[r#"
            purelens.toml:3 this contract is not checked: `except` or `exclude` leaves out every function that it names; narrow them, or remove the contract
            src/lib.rs:1 this contract is not checked: purelens.toml excludes this file; remove the contract or the exclusion
        "#]],
    );
}

#[test]
fn a_member_is_under_its_own_configuration_and_the_workspace_s() {
    let code =
        "pub fn work() { println!() }\npub fn stamp() { let _ = std::time::Instant::now(); }";
    let files = [
        ("Cargo.toml", "[workspace]\nmembers = [\"shop\", \"depot\"]"),
        ("purelens.toml", "[[require]]\nfunctions = \"stamp\"\nforbid = \"time\""),
        ("shop/Cargo.toml", PACKAGE),
        ("shop/purelens.toml", "[[require]]\nfunctions = \"work\"\nlevel = \"pure\""),
        ("shop/src/lib.rs", code),
        ("depot/Cargo.toml", &PACKAGE.replace("shop", "depot")),
        ("depot/src/lib.rs", code),
    ];
    let report = host(&files).snapshot().check().unwrap();
    assert_eq!(broken(&report), ["depot::stamp", "shop::work", "shop::stamp"]);
    let folder = crate::support::Folder::new(&files);
    let member = purelens::Snapshot::load(folder.path("shop"), &Default::default()).unwrap();
    assert_eq!(broken(&member.check().unwrap()), ["shop::work", "shop::stamp"]);
}

#[test]
fn the_advice_for_an_unknown_call_works_when_it_is_followed() {
    for call in [
        "mystery()",
        "sdk::hash(1)",
        "sdk::Hasher::new().finish()",
        "sdk::hash!(1)",
        "sdk::SEED.get()",
    ] {
        let code = format!("// purelens: pure\npub fn f() -> u32 {{ {call} }}");
        let mut config = "[assume]\n".to_owned();
        let mut host = host(&[("shop.rs", &code)]);
        while let Some(finding) = host.snapshot().check().unwrap().findings.first() {
            let line = finding.help.split('`').nth(1).unwrap();
            assert!(!config.contains(line), "{call}: `{line}` changes nothing");
            config += &format!("{line}\n");
            host.set_text("purelens.toml", &config);
        }
        assert_eq!(host.snapshot().check().unwrap().mistakes, [], "{call}");
    }
}

#[test]
fn a_long_chain_keeps_its_two_ends() {
    let links: String = (0..40).map(|n| format!("fn f{}() {{ f{n}() }}\n", n + 1)).collect();
    let code = format!("fn f0() {{ println!() }}\n{links}// purelens: pure\nfn top() {{ f40() }}");
    let steps = &report_on(&code).findings[0].steps;
    assert_eq!(steps.len(), 24);
    assert_eq!(steps[11].message, "`f30` calls `shop::f29`, 18 calls before the next step");
    assert_eq!((steps[12].span.line, steps[23].span.line), (12, 1));
}

#[test]
fn a_package_that_its_surroundings_exclude_can_be_checked_by_itself() {
    let folder = crate::support::Folder::new(&[
        ("Cargo.toml", PACKAGE),
        ("purelens.toml", "strict = true\nexclude = \"tool/\""),
        ("src/lib.rs", ""),
        ("tool/Cargo.toml", &PACKAGE.replace("shop", "tool")),
        ("tool/src/lib.rs", &format!("// purelens: pure\n{LOUD}")),
    ]);
    let check = |path| purelens::Snapshot::load(folder.path(path), &Default::default())?.check();
    assert!(check(".").unwrap().passes());
    assert_eq!(broken(&check("tool").unwrap()), ["tool::work"]);
}
