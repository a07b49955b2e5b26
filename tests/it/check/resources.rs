//! Contracts that speak of resources, destructors, latent effects, hazards and calls.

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
            purelens.toml:3 mistake: unknown effect `drop`; use one of reads_state, env, time, writes_argument, writes_global, io, random, thread, foreign, console, log, fs, net, db, process, other, panic, block, allocate, nondeterminism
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
            src/lib.rs:6:8 error[purity-contract] `fill` must be pure, but it may call an implementation that does I/O (io: console) through shop::<Screen as Sink>::put
              src/lib.rs:6:37 `fill` calls `shop::<Screen as Sink>::put`
              src/lib.rs:3:40 `put` does I/O (io: console)
            src/lib.rs:8:8 error[purity-contract] `later` must be pure, but it returns something that does I/O (io: console)
              src/lib.rs:8:34 `later` does I/O (io: console)
        "#]],
    );
}

#[test]
fn hazard_words_add_up_from_outside_as_far_as_an_impure() {
    let code = "//! purelens: no_panic
// purelens: pure
pub fn first(bytes: &[u8]) -> u8 { bytes[0] }
// purelens: impure
pub fn excused(bytes: &[u8]) -> u8 { bytes[0] }
// purelens: pure no_alloc
pub fn copied(bytes: &[u8]) -> Vec<u8> { bytes.to_vec() }
pub fn doubtful() { mystery() }
// purelens: pure, no_painc
pub fn misspelt() {}";
    check_library(
        code,
        "",
        expect![[r#"
        src/lib.rs:9 mistake: unknown directive `no_painc`; did you mean `no_panic`?
        src/lib.rs:3:8 error[purity-contract] `first` must be free of panic, but it may panic (an index)
          src/lib.rs:3:36 `first` may panic (an index)
        src/lib.rs:7:8 error[purity-contract] `copied` must be pure and free of allocate, but it may allocate or free memory ([T]::to_vec)
          src/lib.rs:7:48 `copied` may allocate or free memory ([T]::to_vec)
        src/lib.rs:8:8 error[purity-contract] `doubtful` must be free of panic, but it reaches the unknown call `mystery`
          src/lib.rs:8:21 `doubtful` reaches the unknown call `mystery`
    "#]],
    );
    check_library(
        CODE,
        &require("forbid = \"block\"\nexcept = \"closes\""),
        expect![[r#"
        src/lib.rs:7:12 error[purity-contract] `saves` must be free of block, but it may block (fs::write) through shop::both -> shop::save
          src/lib.rs:7:29 `saves` calls `shop::both`
          src/lib.rs:3:25 `both` calls `shop::save`
          src/lib.rs:4:30 `save` may block (fs::write)
    "#]],
    );
}

#[test]
fn a_forbidden_call_is_found_by_any_chain_and_through_a_re_export() {
    let code = "mod inner { pub fn purge() {} }
pub use inner::purge;
fn stamp() { let _ = std::time::Instant::now(); }
pub mod api {
    pub fn timed() { [1].iter().for_each(|_| crate::stamp()) }
    pub fn purges() { crate::purge() }
    pub fn fine() { let _ = std::time::SystemTime::now(); }
}";
    let bans = "forbid_calls = [\"std::time::Instant::now\", \"shop::purge\", \"reqwest::*\"]";
    check_library(
        code,
        &require(bans),
        expect![[r#"
        src/lib.rs:5:12 error[purity-contract] `timed` must be free of calls to std::time::Instant::now, shop::purge, reqwest::*, but it calls `std::time::Instant::now` through shop::stamp
          src/lib.rs:5:53 `timed` calls `shop::stamp`
          src/lib.rs:3:42 `stamp` calls `std::time::Instant::now`
        src/lib.rs:6:12 error[purity-contract] `purges` must be free of calls to std::time::Instant::now, shop::purge, reqwest::*, but it calls `shop::inner::purge`
          src/lib.rs:6:30 `purges` calls `shop::inner::purge`
    "#]],
    );

    let config = require("forbid_calls = \"std::time::Instant::noww\"");
    let host = crate::support::host(&[("shop.rs", code), ("purelens.toml", &config)]);
    assert!(host.snapshot().check().unwrap().diagnostics[0].is_unchecked_contract());
}
