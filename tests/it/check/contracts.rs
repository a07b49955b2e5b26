//! Which functions a contract binds, and what meets it.

use expect_test::expect;

use super::{check, check_library};

#[test]
fn a_finding_has_the_shortest_chain_across_files() {
    let library = "mod audit;
// purelens: pure
pub fn fee(cents: u32) -> u32 { slow(cents) + audit::noted(cents) }
fn slow(cents: u32) -> u32 { audit::noted(cents) }";
    let audit = "pub fn noted(cents: u32) -> u32 { write(cents); cents }\nfn write(n: u32) { println!(\"{n}\") }";
    check(
        &[("src/lib.rs", library), ("src/audit.rs", audit)],
        expect![[r#"
            src/lib.rs:3:8 error[purity-contract] `fee` must be pure, but it does I/O (io: console) through shop::audit::noted -> shop::audit::write
              src/lib.rs:3:54 `fee` calls `shop::audit::noted`
              src/audit.rs:1:35 `noted` calls `shop::audit::write`
              src/audit.rs:2:20 `write` does I/O (io: console)
        "#]],
    );
}

#[test]
fn attributes_and_docs_may_stand_between_and_the_nearest_contract_wins() {
    let code = "// purelens: pure, because prices are cached
/// The prices.
#[allow(unused)]
pub mod prices {
    pub fn loud() { println!() }
    // purelens: impure
    pub fn excused() { println!() }
    // purelens: read-only
    #[inline]
    pub fn on_sale() -> bool { std::env::var(\"SALE\").is_ok() }
    // purelens: allow(purity-contract)
    #[inline]
    pub fn silenced() { println!() }
    /* purelens: strictly_pure */
    pub fn sum(all: &[u32]) -> u32 { let mut sum = 0; for one in all { sum += one } sum }
}
pub const QUOTED: &str = \"
// purelens: pure\";
pub fn free() { println!() }";
    check_library(
        code,
        "",
        expect![[r#"
            src/lib.rs:5:12 error[purity-contract] `loud` must be pure, but it does I/O (io: console)
              src/lib.rs:5:21 `loud` does I/O (io: console)
            src/lib.rs:15:12 error[purity-contract] `sum` must be strictly pure, but it mutates `sum`
              src/lib.rs:15:72 `sum` mutates `sum`
        "#]],
    );
}

#[test]
fn a_module_in_its_own_file_takes_a_contract_from_outside_or_inside() {
    let files = [
        ("src/lib.rs", "// purelens: pure\nmod outer;\nmod inner;\nmod free;"),
        ("src/outer.rs", "fn loud() { println!() }"),
        ("src/inner.rs", "//! purelens: pure\nfn loud() { println!() }"),
        ("src/free.rs", "fn loud() { println!() }"),
    ];
    check(
        &files,
        expect![[r#"
            src/inner.rs:2:4 error[purity-contract] `loud` must be pure, but it does I/O (io: console)
              src/inner.rs:2:13 `loud` does I/O (io: console)
            src/outer.rs:1:4 error[purity-contract] `loud` must be pure, but it does I/O (io: console)
              src/outer.rs:1:13 `loud` does I/O (io: console)
        "#]],
    );
}

#[test]
fn parameters_and_dictated_writes_meet_a_contract() {
    let code = "pub struct Count(u32);
// purelens: pure
pub fn apply(f: impl Fn() -> u32) -> u32 { f() }
// purelens: pure
pub fn apply_loud() -> u32 { apply(|| { println!(); 1 }) }
// purelens: pure
impl std::fmt::Display for Count {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result { write!(f, \"{}\", self.0) }
}
// purelens: pure
impl Iterator for Count {
    type Item = u32;
    fn next(&mut self) -> Option<u32> { self.0 += 1; Some(self.0) }
}
// purelens: pure
pub fn bump(count: &mut Count) { count.0 += 1 }";
    check_library(
        code,
        "",
        expect![[r#"
            src/lib.rs:5:8 error[purity-contract] `apply_loud` must be pure, but it does I/O (io: console)
              src/lib.rs:5:41 `apply_loud` does I/O (io: console)
            src/lib.rs:16:8 error[purity-contract] `bump` must be pure, but it writes to an argument (writes_argument)
              src/lib.rs:16:34 `bump` writes to an argument (writes_argument)
        "#]],
    );
}

const DOUBTFUL: &str = "// purelens: pure
pub fn sign(data: &[u8]) -> u32 { digest(data) }
fn digest(data: &[u8]) -> u32 { vendor_sdk::checksum(data) }";

#[test]
fn an_unknown_call_breaks_a_contract_unless_it_is_allowed_or_assumed() {
    check_library(
        DOUBTFUL,
        "",
        expect![[r#"
            src/lib.rs:2:8 error[purity-contract] `sign` must be pure, but it reaches the unknown call `vendor_sdk::checksum` through shop::digest
              src/lib.rs:2:35 `sign` calls `shop::digest`
              src/lib.rs:3:45 `digest` reaches the unknown call `vendor_sdk::checksum`
        "#]],
    );
    check_library(DOUBTFUL, "allow_unknown_calls = true", expect![[""]]);
    check_library(DOUBTFUL, "[assume]\n\"vendor_sdk::checksum\" = \"pure\"", expect![[""]]);
    check_library(
        DOUBTFUL,
        "[assume]\n\"vendor_sdk::checksum\" = [\"time\"]",
        expect![[r#"
        src/lib.rs:2:8 error[purity-contract] `sign` must be pure, but it reads a clock (time) through shop::digest
          src/lib.rs:2:35 `sign` calls `shop::digest`
          src/lib.rs:3:45 `digest` reads a clock (time)
    "#]],
    );
}

#[test]
fn an_assumption_replaces_the_analysis_of_a_body_or_a_foreign_function() {
    let code = "extern \"C\" { fn cbrt(x: f64) -> f64; }
fn trace() { eprintln!() }
// purelens: pure
pub fn side(volume: f64) -> f64 { unsafe { cbrt(volume) } }
// purelens: pure
pub fn traced() -> u32 { trace(); 1 }";
    check_library(
        code,
        "",
        expect![[r#"
            src/lib.rs:4:8 error[purity-contract] `side` must be pure, but it runs foreign code (foreign)
              src/lib.rs:4:44 `side` runs foreign code (foreign)
            src/lib.rs:6:8 error[purity-contract] `traced` must be pure, but it does I/O (io: console) through shop::trace
              src/lib.rs:6:26 `traced` calls `shop::trace`
              src/lib.rs:2:14 `trace` does I/O (io: console)
        "#]],
    );
    check_library(
        code,
        "[assume]\n\"shop::cbrt\" = \"pure\"\n\"shop::trace\" = \"pure\"",
        expect![[""]],
    );
}

#[test]
fn drawing_from_a_global_generator_is_random_and_from_a_parameter_a_write() {
    let code = "// purelens: pure
pub fn roll() -> u8 { fastrand::u8(1..=6) }
// purelens: pure
pub fn roll_with(generator: &mut fastrand::Rng) -> u8 { generator.u8(1..=6) }
// purelens: pure
pub fn roll_seeded(seed: u64) -> u8 { fastrand::Rng::with_seed(seed).u8(1..=6) }";
    let manifest = format!("{}[dependencies]\nfastrand = \"2\"\n", crate::support::PACKAGE);
    check(
        &[("Cargo.toml", &manifest), ("src/lib.rs", code)],
        expect![[r#"
        src/lib.rs:2:8 error[purity-contract] `roll` must be pure, but it draws random numbers (random)
          src/lib.rs:2:33 `roll` draws random numbers (random)
        src/lib.rs:4:8 error[purity-contract] `roll_with` must be pure, but it writes to an argument (writes_argument)
          src/lib.rs:4:67 `roll_with` writes to an argument (writes_argument)
    "#]],
    );
}

#[test]
fn a_comment_that_cannot_work_is_a_mistake() {
    let code = "// purelens: pur
pub fn a() {}
// purelens: pure
pub struct B;
// purelens: allow(dead-stores)
// purelens: allow dead-store
pub fn c() {} // purelens: pure
/// purelens: a tool that this crate likes.
pub fn d() {}";
    check_library(
        code,
        "",
        expect![[r#"
        src/lib.rs:1 mistake: unknown directive `pur`; did you mean `pure`?
        src/lib.rs:3 mistake: this contract matches no function; put it on a line of its own above a function with a body, or above an `impl`, trait or `mod` that holds one
        src/lib.rs:5 mistake: unknown rule `dead-stores`; did you mean `dead-store`?
        src/lib.rs:6 mistake: `allow` needs its rules in brackets, such as `allow(dead-store)`
        src/lib.rs:7 mistake: this contract matches no function; put it on a line of its own above a function with a body, or above an `impl`, trait or `mod` that holds one
    "#]],
    );
}

#[test]
#[cfg(feature = "python")]
fn a_contract_outside_rust_is_a_mistake() {
    check(
        &[("src/lib.rs", ""), ("tool.py", "# purelens: pure\ndef f():\n    pass\n")],
        expect![[r#"
        tool.py:1 mistake: purity is checked for Rust only, and this is Python; remove the contract
    "#]],
    );
}
