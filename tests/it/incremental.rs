//! What runs again after each kind of edit, and that no sequence of edits differs from a fresh run.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;

use expect_test::{Expect, expect};
use fastrand::Rng;
use purelens::{Host, Level, Options, PurityReport, PurityTracker};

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

const MODULES: usize = 3;
const FUNCTIONS: usize = 4;

/// A package as lists of lines, so that an edit can change a little and leave the rest.
struct Program {
    files: BTreeMap<String, Vec<String>>,
    random: Rng,
}

impl Program {
    fn new(seed: u64) -> Program {
        let mut program = Program { files: BTreeMap::new(), random: Rng::with_seed(seed) };
        let modules = (0..MODULES).map(|module| format!("src/m{module}.rs"));
        for path in modules.chain(["src/lib.rs", "src/main.rs", "Cargo.toml"].map(String::from)) {
            let lines = program.lines(&path);
            program.files.insert(path, lines);
        }
        program
    }

    /// Changes one file, and gives its path.
    fn edit(&mut self) -> String {
        let path = match self.random.u32(0..12) {
            0 => "Cargo.toml".into(),
            1..6 => "src/lib.rs".into(),
            6 => "src/main.rs".into(),
            _ => format!("src/m{}.rs", self.random.usize(0..MODULES)),
        };
        let other = self.lines(&path);
        let at = self.random.usize(0..other.len());
        let is_module = path.starts_with("src/m") && path != "src/main.rs";
        let lines = self.files.entry(path.clone()).or_insert(other.clone());
        match self.random.u32(0..12) {
            0 if is_module => _ = self.files.remove(&path),
            1 if is_module => {
                lines[at] = other[at][..self.random.usize(0..=other[at].len())].into()
            }
            2 | 3 => lines[at].insert(0, '\n'),
            _ => lines[at] = other[at].clone(),
        }
        path
    }

    fn lines(&mut self, path: &str) -> Vec<String> {
        match path {
            "Cargo.toml" => vec![format!(
                "{PACKAGE}[features]\nloud = []\n{}",
                self.pick(&["", "default = ['loud']"])
            )],
            "src/lib.rs" => vec![
                format!("macro_rules! act {{ () => {{ {} }} }}", self.pick(&["()", "println!()"])),
                format!(
                    "macro_rules! make {{ () => {{ {} }} }}",
                    self.pick(&["", "fn made() {}", "fn other() { act!() }"])
                ),
                format!(
                    "pub mod m0; pub mod m1; {}",
                    self.pick(&[
                        "pub mod m2;",
                        "mod m2;",
                        "",
                        "#[cfg(feature = \"loud\")] pub mod m2;"
                    ])
                ),
                format!(
                    "use m{}::{} as alias;",
                    self.random.usize(0..MODULES),
                    self.pick(&["f0", "f1"])
                ),
                format!(
                    "pub struct Guard; {}",
                    self.pick(&["", "impl Drop for Guard { fn drop(&mut self) { act!() } }"])
                ),
                format!("pub type Number = {};", self.pick(&["u32", "Guard"])),
                format!(
                    "pub trait Job {{ fn run(&self); {} }} pub fn job() -> Box<dyn Job> {{ loop {{}} }}",
                    self.pick(&["", "fn stop(&self) {}", "fn stop(&self) { self.run() }"])
                ),
                format!(
                    "{} pub struct Holder {{ pub held: {} }}",
                    self.pick(&["", "#[derive(Clone)]", "#[derive(Clone)]"]),
                    self.pick(&["u32", "Guard", "Number", "std::cell::Cell<u32>"])
                ),
                format!(
                    "impl Holder {{ pub fn {} }}",
                    self.pick(&[
                        "touch(&self) {}",
                        "touch(&mut self) { self.held = todo!() }",
                        "touch(&self) { self.held.set(1) }",
                        "touch(self) {}",
                        "clone(&self) { act!() }",
                    ])
                ),
                format!("pub {} LIMIT: u32 = 1;", self.pick(&["const", "static", "static mut"])),
                format!(
                    "pub fn discard<T: Job>({}) {{ it.stop() }}",
                    self.pick(&["it: T", "it: &T"])
                ),
            ],
            "src/main.rs" => {
                let job = "struct Loud; impl shop::Job for Loud { fn run(&self) { println!() } }";
                let mut lines = Vec::from(
                    [0, 1].map(|index| self.function(index).replace("crate::", "shop::")),
                );
                lines.push(self.pick(&["", job]).into());
                lines.push(format!(
                    "fn main() {{ {} }}",
                    self.pick(&["", "shop::discard(Loud)", "f0(&mut 0);"])
                ));
                lines
            }
            _ => {
                let mut lines: Vec<String> =
                    (0..FUNCTIONS).map(|index| self.function(index)).collect();
                let job = "struct Mine; impl crate::Job for Mine { fn run(&self) { f0(&mut 0); } }";
                lines.push(self.pick(&["", "make!();", job]).into());
                lines
            }
        }
    }

    fn function(&mut self, index: usize) -> String {
        let callee = format!(
            "crate::m{}::f{}",
            self.random.usize(0..MODULES),
            self.random.usize(0..FUNCTIONS)
        );
        let (passed, local) =
            (format!("{callee}(x);"), format!("let mut y = 0; {callee}(&mut y); return y;"));
        let own = [
            "",
            "",
            "",
            "*x += 1;",
            "println!();",
            "std::time::Instant::now();",
            "mystery();",
            "act!();",
        ];
        let indirect = [
            "crate::alias(x);",
            "let _guard = crate::Guard;",
            "crate::job().run();",
            "let _n: crate::Number = todo!();",
            "holder.touch();",
            "let _copy = holder.clone();",
            "let _own: crate::Holder = todo!();",
            "crate::job().stop();",
            "crate::discard(Mine);",
            "return unsafe { crate::LIMIT };",
        ];
        let body = match self.random.u32(0..5) {
            0 => self.pick(&own),
            1 | 2 => self.pick(&indirect),
            _ => self.pick(&[passed.as_str(), local.as_str()]),
        };
        let name = if self.random.u32(0..10) == 0 { "renamed" } else { "f" };
        let holder = if body.contains("holder") { ", holder: &mut crate::Holder" } else { "" };
        format!("pub fn {name}{index}(x: &mut u32{holder}) -> u32 {{ {body} *x }}")
    }

    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.random.usize(0..choices.len())]
    }

    fn host(&self, jobs: usize) -> Host {
        let mut options = Options::default();
        options.jobs = NonZeroUsize::new(jobs);
        Host::from_files(self.files.iter().map(|(path, lines)| (path, lines.join("\n"))), &options)
            .unwrap()
    }
}

fn levels(report: &PurityReport) -> Vec<(String, Level)> {
    let mut levels: Vec<_> =
        report.functions.iter().map(|it| (it.function.name.clone(), it.level)).collect();
    levels.sort();
    levels
}

/// Set `PURELENS_SEEDS` for a longer run.
#[test]
fn any_sequence_of_edits_equals_a_fresh_run_in_any_query_order_and_on_any_threads() {
    for seed in 0..std::env::var("PURELENS_SEEDS").map_or(3, |count| count.parse::<u64>().unwrap())
    {
        let (mut program, mut random) = (Program::new(seed), Rng::with_seed(seed));
        let mut host = program.host(1 + seed as usize % 3);
        let mut tracker = PurityTracker::new(&host.snapshot()).unwrap();
        let mut tracked = levels(&host.snapshot().purity_report().unwrap());
        for step in 0..25 {
            for _ in 0..random.usize(1..=2) {
                let path = program.edit();
                match program.files.get(&path) {
                    Some(lines) => host.set_text(&path, &lines.join("\n")),
                    None => host.remove_file(&path),
                }
            }
            let context = format!("seed {seed}, step {step}: {:#?}", program.files);
            let (snapshot, fresh) =
                (host.snapshot(), program.host(1).snapshot().purity_report().unwrap());
            assert!(
                !fresh.diagnostics.iter().any(|it| it.message.contains("internal error")),
                "{fresh:?}\n{context}"
            );
            for expected in random.choose_multiple(&fresh.functions, step % 4) {
                assert_eq!(&snapshot.purity(&expected.function).unwrap(), expected, "{context}");
            }
            for change in tracker.update(&snapshot).unwrap().changed {
                if let Some(before) = change.before {
                    let at = tracked
                        .iter()
                        .position(|(name, level)| *name == change.name && *level == before);
                    tracked.remove(at.expect(&context));
                }
                tracked.extend(change.after.map(|after| (change.name, after)));
            }
            tracked.sort();
            assert_eq!(tracked, levels(&fresh), "{context}");
            if random.bool() {
                assert_eq!(snapshot.purity_report().unwrap(), fresh, "{context}");
            }
        }
    }
}
