//! The shapes of Python's graphs that the analyses rely on.

use expect_test::expect;

use crate::lang::tree::fixture::{Fixture, check_graph};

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
    check_graph(
        "/a.py",
        source,
        expect![[r#"
        function(page, n):
          bb0:
            total = 0
            _5 = n as int
            _6 = 1
            goto -> bb4
          bb1:
            return _0
          bb2:
            goto -> bb3
          bb3:
            _0 = total
            goto -> bb1
          bb4:
            _7 = _6 < _5
            if _7 -> true: bb6, false: bb2
          bb5:
            _6 = _6 + 1
            goto -> bb4
          bb6:
            i = _6
            _8 = page is not None
            if _8 -> true: bb10, false: bb8
          bb7:
            goto -> bb5
          bb8:
            goto -> bb7
          bb9:
            _10 = page.size * 2
            total = total + _10
            goto -> bb7
          bb10:
            _9 = page.size > i
            if _9 -> true: bb9, false: bb8
    "#]],
    );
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
    check_graph(
        "/a.py",
        source,
        expect![[r#"
            function(log):
              bb0:
                goto -> bb4
              bb1:
                return _0
              bb2:
                _2 = 1
                goto -> bb3
              bb3:
                _3 = log()
                match _2 -> 0: bb6, 1: bb7
              bb4 (unwind bb2):
                _0 = 1
                _2 = 0
                goto -> bb3
              bb5:
                _0 = None
                goto -> bb1
              bb6:
                goto -> bb1
              bb7:
                diverge
        "#]],
    );
}

#[test]
fn functions_have_dotted_names() {
    let source = "
class Cart:
    class Line:
        def total(self): pass

    @property
    def size(self):
        def count(key=lambda: 0): pass
        return sorted([], key=lambda item: item)

double = lambda n: n * 2
def walk(order=lambda: 1): pass
";
    let names =
        ["Cart.Line.total", "Cart.size", "Cart.size.count", "double", "walk", "<anonymous>"];
    assert_eq!(Fixture::new("/a.py", source).names(), names);
}
