//! The shapes of Python's graphs that the analyses rely on.

use expect_test::expect;

use crate::lang::tree::fixture::check_graph;

#[test]
fn counting_loop_with_a_short_circuit() {
    let source = "
def f(page, n: int):
    total = 0
    for i in range(1, n):
        if page is not None and page.size > i:
            total += page.size * 2
    return total
";
    check_graph("/a.py", source, expect![[]]);
}

#[test]
fn finally_is_lowered_once() {
    let source = "
def f(log):
    try:
        return 1
    finally:
        log()
";
    check_graph("/a.py", source, expect![[]]);
}
