//! What runs again after each kind of edit, and that no sequence of edits differs from a fresh run.

mod program;
mod sequences;

use expect_test::{Expect, expect};
use purelens::{Host, Level, Options, PurityTracker};

use crate::support::PACKAGE;

const LIBRARY: &str = "mod audit;
mod extra;
pub fn checkout(n: u32) -> u32 { audit::record(n); total(n) }
pub fn total(n: u32) -> u32 { n + 1 }
";
const AUDIT: &str = "pub fn record(n: u32) { let _ = n; }
pub fn rate() -> u32 { 20 }
";

/// Lists the queries that an edit makes run, and the verdicts that it changes.
fn check(edit: impl FnOnce(&mut Host), expected: Expect) {
    let mut options = Options::default();
    options.record_queries = true;
    let files = [("Cargo.toml", PACKAGE), ("src/lib.rs", LIBRARY), ("src/audit.rs", AUDIT)];
    let mut host = Host::from_files(files, &options).unwrap();
    let mut tracker = PurityTracker::new(&host.snapshot()).unwrap();
    host.snapshot().purity_report().unwrap();
    let counts = host.take_query_counts();
    assert_eq!(counts["purity"], 4);
    assert!(counts["link"] >= 4 && counts["points_to"] >= 4 && counts["effects"] >= 4);

    edit(&mut host);
    let changed = tracker.update(&host.snapshot()).unwrap().changed;
    host.snapshot().purity_report().unwrap();
    let ran = host.take_queries().into_iter().map(|ran| format!("{} {}\n", ran.query, ran.subject));
    let changed = changed.iter().map(|change| format!("=> {} {:?}\n", change.name, change.after));
    expected.assert_eq(&ran.chain(changed).collect::<String>());
}

fn audit(text: String) -> impl FnOnce(&mut Host) {
    move |host| host.set_text("src/audit.rs", &text)
}

#[test]
fn a_comment_only_reparses_its_file() {
    check(
        audit(format!("// note\n\n{}", AUDIT.replace("let _", "/* why */ let _"))),
        expect!["parse src/audit.rs\n"],
    );
}

#[test]
fn a_body_edit_stays_in_its_function() {
    check(
        audit(AUDIT.replace("let _ = n;", "let _ = n + 1;")),
        expect![[r#"
            cfg shop::audit::record
            parse src/audit.rs
            taint shop::audit::record
        "#]],
    );
}

/// Without a mutation to follow, a verdict asks for neither liveness nor escape.
#[test]
fn a_new_mutation_runs_each_stage_once() {
    check(
        audit(AUDIT.replace("{ 20 }", "{ let mut rate = 19; rate += 1; rate }")),
        expect![[r#"
            cfg shop::audit::rate
            escape shop::audit::rate
            liveness shop::audit::rate
            parse src/audit.rs
            purity shop::audit::rate
            taint shop::audit::rate
            => shop::audit::rate Some(LocallyPure)
        "#]],
    );
}

#[test]
fn a_new_effect_reaches_the_callers_verdict_but_not_its_graph() {
    check(
        audit(AUDIT.replace("let _ = n;", "println!(\"{n}\");")),
        expect![[r#"
            cfg shop::audit::record
            parse src/audit.rs
            purity shop::audit::record
            purity shop::checkout
            => shop::audit::record Some(Impure)
            => shop::checkout Some(Impure)
        "#]],
    );
}

#[test]
fn a_signature_edit_reaches_the_callers_graph() {
    check(
        audit(AUDIT.replace("(n: u32)", "(n: u32) -> u32").replace("let _ = n;", "n")),
        expect![[r#"
            cfg shop::audit::record
            cfg shop::checkout
            parse src/audit.rs
            taint shop::audit::record
            taint shop::checkout
        "#]],
    );
}

#[test]
fn a_new_function_leaves_the_others_alone() {
    check(
        audit(format!("fn first() {{}}\n{AUDIT}")),
        expect![[r#"
            cfg shop::audit::first
            parse src/audit.rs
            purity shop::audit::first
            taint shop::audit::first
            => shop::audit::first Some(StrictlyPure)
        "#]],
    );
}

#[test]
fn a_feature_that_goes_on_and_off_is_followed() {
    let manifest =
        |default: &str| format!("{PACKAGE}\n[features]\nloud = []\ndefault = [{default}]");
    let library = "pub fn run() { #[cfg(feature = \"loud\")] println!(); }";
    let files = [("Cargo.toml", manifest("")), ("src/lib.rs", library.to_owned())];
    let mut host = Host::from_files(files, &Options::default()).unwrap();
    for default in ["", "\"loud\"", "\"loud\" ", "", "\"loud\""] {
        host.set_text("Cargo.toml", &manifest(default));
        let level = host.snapshot().purity_report().unwrap().functions[0].level;
        assert_eq!(level == Level::Impure, !default.is_empty());
    }
}

#[test]
fn an_edit_of_a_type_reaches_those_who_name_only_its_builder() {
    let order = |size: &str| {
        format!(
            "#[derive(derive_builder_macro::Builder)]
             pub struct Order {{ #[builder(default = \"{size}\")] size: u32 }}"
        )
    };
    let library = "mod order;\npub fn make() { let _ = order::OrderBuilder::default().build(); }";
    let files = [
        ("Cargo.toml", PACKAGE.to_owned()),
        ("src/lib.rs", library.to_owned()),
        ("src/order.rs", order("1")),
    ];
    let mut host = Host::from_files(files, &Options::default()).unwrap();
    for size in ["1", "dbg!(1)", "2"] {
        host.set_text("src/order.rs", &order(size));
        let make = &host.snapshot().purity_report().unwrap().functions[0];
        assert_eq!((make.level == Level::Impure, make.certain), (size.len() > 1, true));
    }
}

#[test]
fn a_new_file_leaves_the_others_alone() {
    check(
        |host| host.set_text("src/extra.rs", "fn more() {}"),
        expect![[r#"
            cfg shop::extra::more
            parse src/extra.rs
            purity shop::extra::more
            taint shop::extra::more
            => shop::extra::more Some(StrictlyPure)
        "#]],
    );
}

#[test]
fn a_deleted_file_reaches_only_its_callers() {
    check(
        |host| host.remove_file("src/audit.rs"),
        expect![[r#"
            cfg shop::checkout
            purity shop::checkout
            taint shop::checkout
            => shop::audit::record None
            => shop::audit::rate None
            => shop::checkout Some(StrictlyPure)
        "#]],
    );
}

#[test]
fn a_tracker_goes_on_when_deleted_files_make_the_host_start_afresh() {
    let modules: Vec<String> = (0..20).map(|index| format!("part{index}")).collect();
    let declared: String = modules.iter().map(|name| format!("mod {name};\n")).collect();
    let library =
        declared + "// purelens: pure\npub fn broken() { println!() }\npub fn quiet() {}\n";
    let mut files = vec![("Cargo.toml".to_owned(), PACKAGE), ("src/lib.rs".to_owned(), &library)];
    files.extend(modules.iter().map(|name| (format!("src/{name}.rs"), "pub fn run() {}")));
    let mut options = Options::default();
    options.record_queries = true;
    let mut host = Host::from_files(files, &options).unwrap();
    let mut tracker = PurityTracker::new(&host.snapshot()).unwrap();
    host.take_queries();

    modules.iter().for_each(|name| host.remove_file(format!("src/{name}.rs")));
    let update = tracker.update(&host.snapshot()).unwrap();
    let has_started_afresh =
        host.take_queries().iter().any(|ran| ran.subject == "shop::quiet" && ran.query == "cfg");
    assert!(has_started_afresh);
    assert_eq!(update.changed.len(), modules.len());
    assert!(update.changed.iter().all(|change| change.after.is_none()));
    assert_eq!((update.broken.len(), update.healed.len()), (0, 0));

    host.set_text("src/lib.rs", &library.replace("println!()", ""));
    let update = tracker.update(&host.snapshot()).unwrap();
    assert_eq!(update.changed[0].name, "shop::broken");
    assert_eq!((update.changed.len(), update.healed.len()), (1, 1));
}
