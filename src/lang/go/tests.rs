//! The shapes of Go's graphs that the analyses rely on.

use expect_test::expect;

use crate::lang::tree::fixture::{Fixture, check_graph};

#[test]
fn functions_have_dotted_names() {
    let source = "package p
func (l *List[T]) Push(item T) { grow := func() {}; run(func() {}) }
func assembly(n int) int
var hooks = []func(){func() {}}
var handle = func() {}
";
    assert_eq!(
        Fixture::new("/a.go", source).names(),
        ["List.Push", "List.Push.grow", "<anonymous>", "handle"]
    );
}

#[test]
fn deferred_calls_run_before_named_results_are_read() {
    let source = "package p
func f(log func(int)) (n int) {
	defer log(n)
	return 2
}";
    check_graph(
        "/a.go",
        source,
        expect![[r#"
        function(log):
          bb0:
            n = 0
            _3 = log
            _4 = n
            n = 2
            goto -> bb2
          bb1:
            return _0
          bb2:
            _5 = from()
            if _5 -> true: bb4, false: bb3
          bb3:
            _0 = n
            goto -> bb1
          bb4:
            _6 = _3(_4)
            goto -> bb3
    "#]],
    );
}

#[test]
fn only_pointers_are_dereferenced() {
    let source = "package p
type point struct{ x int }
func f(value point, pointer *point, list []point) int { return value.x + pointer.x + list[0].x }";
    check_graph(
        "/a.go",
        source,
        expect![[r#"
        function(value, pointer, list):
          bb0:
            _4 = value.x + pointer.x
            _5 = 0
            _0 = _4 + (*list)[_5].x
            goto -> bb1
          bb1:
            return _0
    "#]],
    );
}
