//! Hazards through the library: their places, chains and causes, and that they follow edits.

use expect_test::{Expect, expect};
use fastrand::Rng;
use purelens::{PurityTracker, Rule, Snapshot};

use crate::support::{PACKAGE, host, snapshot};

/// Each hazard of a function, as its chain of `function:line` and its cause.
fn check(code: &str, function: &str, expected: Expect) {
    let snapshot = snapshot("a.rs", code);
    let explanation = snapshot.explain(&snapshot.find_function(function).unwrap()).unwrap();
    let mut lines = String::new();
    for chain in explanation.hazard_chains {
        let steps = chain.steps.iter().map(|step| format!("{}:{}", step.function, step.line));
        let steps = steps.collect::<Vec<_>>().join(" > ");
        lines += &format!("{} at {steps}: {}\n", chain.kind.name(), chain.cause);
    }
    expected.assert_eq(&lines);
}

#[test]
fn a_chain_is_the_shortest_and_names_its_cause() {
    check(
        "fn far(v: &[u8]) -> u8 { near(v) }
         fn near(v: &[u8]) -> u8 { v[0] }
         fn both(v: &[u8]) -> u8 { far(v)
             + near(v) }
         fn top(v: &[u8], out: &mut Vec<u8>) {
             let first = both(v);
             out.push(first);
         }",
        "top",
        expect![[r#"
            panic at a::top:6 > a::both:4 > a::near:2: an index
            allocate at a::top:7: Vec::push
        "#]],
    );
}

#[test]
fn a_chain_goes_through_the_instance_that_has_the_hazard() {
    check(
        "fn copy<T: Clone>(value: &T) -> T { value.clone() }
         fn top(name: &String) -> String { copy(name) }",
        "top",
        expect![[r#"
            allocate at a::top:2 > a::copy:1: String::clone
        "#]],
    );
}

#[test]
fn a_closure_has_its_own_line_and_a_drop_stands_where_its_scope_ends() {
    check(
        "fn top(name: String, parts: &[Option<u8>]) -> u8 {
             parts.iter()
                 .map(|part| {
                     part.unwrap()
                 })
                 .sum()
         }",
        "top",
        expect![[r#"
            panic at a::top:4: Option::unwrap
            allocate at a::top:7: the drop of `String`
        "#]],
    );
}

#[test]
fn a_returned_future_counts_and_an_idle_one_does_not() {
    let code = "fn returned() -> impl std::future::Future<Output = ()> {
                    async { std::thread::sleep(std::time::Duration::ZERO) }
                }
                fn idle() { let _unused = async { todo!() }; }";
    check(
        code,
        "returned",
        expect![[r#"
            block at a::returned:2: thread::sleep
            nondeterminism at a::returned:2: thread::sleep
        "#]],
    );
    check(code, "idle", expect![""]);
}

/// The ways to write each file. Many change a hazard and no effect.
const FILES: [(&str, &[&str]); 4] = [
    (
        "src/sizes.rs",
        &[
            "pub const SIZE: usize = 4; pub struct Holder(pub [u8; SIZE], pub u8);",
            "pub const SIZE: usize = 2; pub struct Holder(pub [u8; SIZE], pub u8);",
            "pub const SIZE: usize = 2; pub struct Holder(pub [u8; 8], pub u8);",
            "pub const SIZE: usize = 4; pub struct Holder(pub [u8; SIZE], pub String);",
        ],
    ),
    (
        "src/leaf.rs",
        &[
            "pub fn leaf(it: &crate::Holder) -> u8 { it.0[3] }",
            "pub fn leaf(it: &crate::Holder) -> u8 { it.0[1] }",
            "pub fn leaf(it: &crate::Holder) -> u8 { crate::middle::middle(it) }",
            "pub fn leaf(it: &crate::Holder) -> u8 { Box::new(it).0[0] }",
            "pub fn leaf(it: &crate::Holder) -> u8 { it.0.iter().copied().max().unwrap() }",
            "pub fn leaf(_: &crate::Holder) -> u8 { std::thread::park(); 0 }",
            "pub fn leaf(it: &crate::Holder) -> u8 { it.0.as_ptr() as usize as u8 }",
        ],
    ),
    (
        "src/middle.rs",
        &[
            "pub fn middle(it: &crate::Holder) -> u8 { crate::leaf::leaf(it) }",
            "pub fn middle(it: &crate::Holder) -> u8 { crate::run(|| crate::leaf::leaf(it)) }",
            "pub fn middle(it: &crate::Holder) -> u8 { crate::run(|| 1 / it.0[0]) }",
            "pub fn middle(it: &crate::Holder) -> u8 { crate::run(|| 1 / it.0[0].max(1)) }",
        ],
    ),
    (
        "src/lib.rs",
        &["mod leaf; mod middle; mod sizes; pub use sizes::Holder;
           pub fn run(job: impl Fn() -> u8) -> u8 { job() }
           pub fn top(it: Holder) -> u8 { middle::middle(&it) }"],
    ),
];

fn all_hazards(snapshot: &Snapshot) -> Vec<Vec<purelens::Hazard>> {
    let of = |name| snapshot.hazards(&snapshot.find_function(name).unwrap()).unwrap();
    ["top", "middle", "leaf"].map(of).into()
}

#[test]
fn hazards_after_any_edits_equal_those_of_a_fresh_run() {
    let mut random = Rng::with_seed(13);
    let mut files: Vec<(&str, &str)> = FILES.iter().map(|(path, ways)| (*path, ways[0])).collect();
    files.push(("Cargo.toml", PACKAGE));
    let mut edited = host(&files);
    let mut seen = std::collections::HashSet::new();
    for _ in 0..60 {
        let found = all_hazards(&edited.snapshot());
        assert_eq!(found, all_hazards(&host(&files).snapshot()), "{files:#?}");
        seen.insert(found);
        let index = random.usize(..3);
        files[index].1 = random.choice(FILES[index].1).unwrap();
        edited.set_text(files[index].0, files[index].1);
    }
    assert!(seen.len() > 5, "the edits hardly changed a hazard");
}

#[test]
fn the_tracker_tells_of_a_contract_that_an_edit_breaks_without_changing_a_verdict() {
    let safe = "pub fn first(v: &[u8]) -> u8 { v.first().copied().unwrap_or(0) }";
    let library = "mod leaf; mod middle;
                   // purelens: no_panic
                   pub fn top(v: &[u8]) -> u8 { middle::middle(v) }
                   pub fn quiet(v: &[u8]) -> u8 { middle::middle(v) }";
    let mut host = host(&[
        ("Cargo.toml", PACKAGE),
        ("purelens.toml", "[[require]]\nfunctions = 'quiet'\nforbid_calls = ['*::last']"),
        ("src/lib.rs", library),
        ("src/middle.rs", "pub fn middle(v: &[u8]) -> u8 { crate::leaf::first(v) }"),
        ("src/leaf.rs", safe),
    ]);
    let mut tracker = PurityTracker::new(&host.snapshot()).unwrap();
    let mut save = |text: &str| {
        host.set_text("src/leaf.rs", text);
        let update = tracker.update(&host.snapshot()).unwrap();
        assert_eq!(update.changed, []);
        let names = |found: Vec<purelens::Finding>| found.into_iter().map(|it| it.function);
        let broken = names(update.broken).map(|name| format!("broken {name}"));
        let healed = names(update.healed).map(|name| format!("healed {name}"));
        broken.chain(healed).collect::<Vec<_>>().join(", ")
    };
    assert_eq!(save("pub fn first(v: &[u8]) -> u8 { v[0] }"), "broken shop::top");
    assert_eq!(save(&safe.replace("v.first", "v.last")), "broken shop::quiet, healed shop::top");
    assert_eq!(save(safe), "healed shop::quiet");
}

const QUEUE: &str = "
    use std::time::Duration;
    pub struct Sender;
    pub fn bounded(_: usize) -> Sender { Sender }
    fn back_off() { std::thread::sleep(Duration::ZERO) }
    pub fn lock() { back_off() }
    pub fn retry() { back_off() }
    impl Sender {
        pub fn len(&self) -> usize { lock(); 0 }
        pub fn send(&self) { std::thread::park() }
    }";

/// The findings of `blocking-in-async` in a package that depends on [`QUEUE`].
fn blocking(code: &str) -> String {
    let manifest = format!(
        "{PACKAGE}[dependencies]\nqueue = {{ path = 'queue' }}\n[workspace]\nexclude = ['queue']"
    );
    let host = host(&[
        ("Cargo.toml", &manifest),
        ("src/lib.rs", code),
        ("queue/Cargo.toml", &PACKAGE.replace("shop", "queue")),
        ("queue/src/lib.rs", QUEUE),
    ]);
    let findings = host.snapshot().check().unwrap().findings.into_iter();
    let blocking = findings.filter(|finding| finding.rule == Rule::BlockingInAsync);
    blocking.map(|it| format!("{}: {}\n", it.function, it.message)).collect()
}

#[test]
fn a_wait_that_happens_once_or_is_over_at_once_is_no_finding_and_hides_no_other() {
    let code = r#"
        use std::sync::{LazyLock, OnceLock};
        static MOTTO: LazyLock<String> = LazyLock::new(|| std::fs::read_to_string("m").unwrap());
        fn logo() -> usize {
            static LOGO: OnceLock<Vec<u8>> = OnceLock::new();
            LOGO.get_or_init(|| std::fs::read("l").unwrap()).len()
        }
        fn save() { std::fs::write("a", "").unwrap() }
        fn listen_and_save() { let _ = std::net::TcpListener::bind("127.0.0.1:0"); save() }
        struct Log;
        impl Drop for Log { fn drop(&mut self) { save() } }

        async fn once() -> usize { MOTTO.len() + logo() }
        async fn listens() { let _ = std::net::TcpListener::bind("127.0.0.1:0"); }
        async fn hands_over(log: Log) { std::thread::spawn(move || { let _borrowed = &log; }); }
        async fn locks(sender: &queue::Sender) -> usize { sender.len() }
        async fn sends(sender: &queue::Sender) { sender.send() }
        async fn retries() { queue::retry() }
        async fn saves() { listen_and_save() }"#;
    expect![[r#"
        shop::retries: this async code blocks in `thread::sleep` through queue::retry -> queue::back_off
        shop::saves: this async code blocks in `fs::write` through shop::listen_and_save -> shop::save
    "#]].assert_eq(&blocking(code));
    expect![[r#"
        shop::sends: this async code blocks in `thread::park` through queue::Sender::send
    "#]]
    .assert_eq(&blocking("async fn sends() { queue::bounded(1).send() }"));
}
