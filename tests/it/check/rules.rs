//! What the rules without a contract say, in each language. `tests/cases/findings` holds where they apply.

use expect_test::expect;

use super::check;

const ALL_ON: (&str, &str) = ("purelens.toml", "[rules]\nredundant-computation = \"warning\"");

#[test]
fn rust() {
    let code = "pub fn f(a: u32, b: u32, on: bool) -> u32 {
    let unread = a;
    let excused = a; // purelens: allow(dead-store)
    // purelens: allow(division-by-zero, dead-store) kept for the debugger
    let excused_too = b;
    a.min(b); // purelens: allow(dead-store)
    let parts = if on { 2 } else { 0 };
    (a + b) * (b + a) / parts
}
pub fn g(on: bool) -> u32 {
    let port = if on { Some(443) } else { None };
    port.expect(\"a port\")
}";
    check(
        &[ALL_ON, ("src/lib.rs", code)],
        expect![[r#"
        src/lib.rs:2:9 warning[dead-store] the value stored in `unread` is never read
        src/lib.rs:6:7 warning[unused-pure-result] the result of `min` is discarded, and the call does nothing else
        src/lib.rs:8:18 warning[redundant-computation] `b + a` is computed again with unchanged operands
          src/lib.rs:8:8 first computed here
        src/lib.rs:8:23 warning[division-by-zero] `parts` can be zero when it is used as a divisor
          src/lib.rs:7:36 that value comes from here
        src/lib.rs:12:10 warning[unwrap-on-none] `port` can be `None` when it is unwrapped
          src/lib.rs:11:43 that value comes from here
    "#]],
    );
}

#[test]
#[cfg(feature = "python")]
fn python() {
    let code = "def f(a: int, b: int, on):
    unread = a
    excused = a  # purelens: allow(dead-store)
    quoted = '# purelens: allow(dead-store)'
    parts = 2 if on else 0
    return (a + b) * (b + a) // parts
def g(on, page):
    shown = page if on else None
    return shown.title
";
    check(
        &[ALL_ON, ("src/lib.rs", ""), ("a.py", code)],
        expect![[r#"
            a.py:2:5 warning[dead-store] the value stored in `unread` is never read
            a.py:4:5 warning[dead-store] the value stored in `quoted` is never read
            a.py:6:25 warning[redundant-computation] `b + a` is computed again with unchanged operands
              a.py:6:15 first computed here
            a.py:6:30 warning[division-by-zero] `parts` can be zero when it is used as a divisor
              a.py:5:26 that value comes from here
            a.py:9:12 warning[null-dereference] `shown` can be None when it is dereferenced
              a.py:8:29 that value comes from here
        "#]],
    );
}

#[test]
#[cfg(feature = "typescript")]
fn typescript_and_javascript() {
    let typescript = "function f(a: number, b: number) {
    const unread = a;
    const excused = a; // purelens: allow(dead-store)
    return (a + b) * (b + a) / 0;
}";
    let javascript = "function g(on, page) {
    const shown = on ? page : null;
    return shown.title;
}";
    check(
        &[ALL_ON, ("src/lib.rs", ""), ("a.ts", typescript), ("b.js", javascript)],
        expect![[r#"
        a.ts:2:11 warning[dead-store] the value stored in `unread` is never read
        a.ts:4:25 warning[redundant-computation] `b + a` is computed again with unchanged operands
          a.ts:4:15 first computed here
        b.js:3:12 warning[null-dereference] `shown` can be null or undefined when it is dereferenced
          b.js:2:31 that value comes from here
    "#]],
    );
}

#[test]
#[cfg(feature = "go")]
fn go() {
    let code = "package a
type Page struct{ title string }
func f(a, b int, on bool) int {
    parts := 1
    parts = 3 // purelens: allow(dead-store)
    parts = 0
    if on { parts = 2 }
    return (a + b) * (b + a) / parts
}
func g(on bool, page *Page) string {
    var shown *Page
    if on { shown = page }
    return shown.title
}
";
    check(
        &[ALL_ON, ("src/lib.rs", ""), ("a.go", code)],
        expect![[r#"
        a.go:4:5 note[dead-store] the value stored in `parts` is never read
        a.go:8:25 warning[redundant-computation] `b + a` is computed again with unchanged operands
          a.go:8:15 first computed here
        a.go:8:30 warning[division-by-zero] `parts` can be zero when it is used as a divisor
          a.go:6:13 that value comes from here
        a.go:13:12 warning[null-dereference] `shown` can be nil when it is dereferenced
          a.go:11:9 that value comes from here
    "#]],
    );
}

#[test]
fn a_write_in_a_log_message_is_noted() {
    let manifest = format!("{}[dependencies]\nlog = \"0.4\"\n", crate::support::PACKAGE);
    let code = "pub fn skip(jobs: &mut Vec<u32>) { log::debug!(\"skipped {:?}\", jobs.pop()) }";
    check(
        &[("Cargo.toml", &manifest), ("src/lib.rs", code)],
        expect![[r#"
        src/lib.rs:1:41 note[effect-in-assertion] an argument of `debug!` writes to `jobs`, and that is left out while its log level is off
          src/lib.rs:1:69 the write
    "#]],
    );
}
