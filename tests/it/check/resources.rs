//! Contracts that speak of resources, destructors and latent effects.

use expect_test::expect;

use super::check_library;

const CODE: &str = "pub struct Pool;
impl Drop for Pool { fn drop(&mut self) { let _ = std::fs::remove_file(\"lock\"); } }
fn both() { println!(); save() }
fn save() { let _ = std::fs::write(\"a\", \"b\"); }
pub mod api {
    pub fn prints() { println!() }
    pub fn saves() { crate::both() }
    pub fn closes(_pool: crate::Pool) {}
}";

fn require(words: &str) -> String {
    format!("[[require]]\nfunctions = \"api::*\"\n{words}")
}

#[test]
fn the_most_specific_word_decides_and_the_chain_leads_to_the_rejected_resource() {
    check_library(
        CODE,
        &require("forbid = \"fs\""),
        expect![[r#"
        src/lib.rs:7:12 error[purity-contract] `saves` must be free of fs, but it does I/O (io: fs) through shop::both -> shop::save
          src/lib.rs:7:29 `saves` calls `shop::both`
          src/lib.rs:3:25 `both` calls `shop::save`
          src/lib.rs:4:30 `save` does I/O (io: fs)
        src/lib.rs:8:12 error[purity-contract] `closes` must be free of fs, but it drops a value that does I/O (io: fs) through shop::<Pool as Drop>::drop
          src/lib.rs:8:19 `closes` calls `shop::<Pool as Drop>::drop`
          src/lib.rs:2:60 `drop` does I/O (io: fs)
    "#]],
    );
    check_library(
        CODE,
        &require("forbid = \"io\"\nallow = [\"console\", \"drop\"]"),
        expect![[r#"
            src/lib.rs:7:12 error[purity-contract] `saves` must be free of io apart from console, drop, but it does I/O (io: fs) through shop::both -> shop::save
              src/lib.rs:7:29 `saves` calls `shop::both`
              src/lib.rs:3:25 `both` calls `shop::save`
              src/lib.rs:4:30 `save` does I/O (io: fs)
        "#]],
    );
    check_library(
        CODE,
        &require("level = \"pure\"\nallow = \"io\"\nforbid = \"console\""),
        expect![[r#"
            src/lib.rs:6:12 error[purity-contract] `prints` must be pure apart from io and free of console, but it does I/O (io: console)
              src/lib.rs:6:23 `prints` does I/O (io: console)
            src/lib.rs:7:12 error[purity-contract] `saves` must be pure apart from io and free of console, but it does I/O (io: console) through shop::both
              src/lib.rs:7:29 `saves` calls `shop::both`
              src/lib.rs:3:13 `both` does I/O (io: console)
        "#]],
    );
    check_library(
        CODE,
        &require("forbid = \"drop\""),
        expect![[r#"
        purelens.toml:3 mistake: unknown effect `drop`; use one of reads_state, env, time, writes_argument, writes_global, io, random, thread, foreign, console, log, fs, net, db, process, other
    "#]],
    );
}

#[test]
fn latent_effects_count_only_under_strict() {
    let code = "pub trait Sink { fn put(&self); }
pub struct Screen;
impl Sink for Screen { fn put(&self) { println!() } }
pub fn screen() -> Box<dyn Sink> { Box::new(Screen) }
// purelens: pure
pub fn fill(sink: &dyn Sink) { sink.put() }
// purelens: pure
pub fn later() -> impl Fn() { || println!() }";
    check_library(code, "", expect![[""]]);
    check_library(
        code,
        "strict = true",
        expect![[r#"
        src/lib.rs:6:8 error[purity-contract] `fill` must be pure, but it may call an implementation that does I/O (io: console)
          src/lib.rs:6:37 `fill` does I/O (io: console)
        src/lib.rs:8:8 error[purity-contract] `later` must be pure, but it returns something that does I/O (io: console)
          src/lib.rs:8:34 `later` does I/O (io: console)
    "#]],
    );
}
