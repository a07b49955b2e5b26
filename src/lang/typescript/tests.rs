//! The shapes of the graphs of TypeScript and JavaScript that the analyses rely on.

use expect_test::expect;

use crate::ir::GapKind;
use crate::lang;
use crate::lang::tree::fixture::{Fixture, check_graph};

#[test]
fn functions_have_dotted_names() {
    let source = "
namespace Shop {
  export class Cart {
    @cached
    total() { const add = () => [].map(() => 1); }
    onClick = () => {};
  }
}
const api = { get() {}, 'put': function () {}, nested: { drop: (() => {}) as any } };
exports.load = function () {};
describe('cart', () => { function helper() {} });
export default function () {}
";
    let fixture = Fixture::new("/a.ts", source);
    let names = "Shop.Cart.total Shop.Cart.total.add Shop.Cart.onClick api.get api.put api.nested.drop exports.load \
                 <anonymous> <anonymous>.helper default";
    assert_eq!(fixture.names().join(" "), names);
    let total = &lang::functions(&fixture.db, fixture.file)[0];
    assert_eq!((total.start_line, total.location.line, total.end_line), (4, 5, 5));
}

#[test]
fn optional_chain_and_default() {
    check_graph(
        "/a.ts",
        "function f(user, { size = 1 }) { return user?.page.at(size); }",
        expect![[r#"
        function(user, _3):
          bb0:
            read _3
            _4 = _3.size
            _5 = _4 === undefined
            if _5 -> true: bb3, false: bb2
          bb1:
            return _0
          bb2:
            size = _4
            _6 = user == null
            if _6 -> true: bb4, false: bb5
          bb3:
            _4 = 1
            goto -> bb2
          bb4:
            _7 = undefined
            goto -> bb6
          bb5:
            _7 = user.page.at(size)
            goto -> bb6
          bb6:
            _0 = _7
            goto -> bb1
    "#]],
    );
}

#[test]
fn jsx_reads_components_and_expressions() {
    let source = "function f(Row, ui, div, rest, n) { return <div id='a' {...rest}><Row at={n + 1} />text<ui.Cell /></div>; }";
    for path in ["/a.tsx", "/a.jsx"] {
        check_graph(
            path,
            source,
            expect![[r#"
            function(Row, ui, div, rest, n):
              bb0:
                _6 = from(rest)
                _7 = n + 1
                _0 = object(_6, Row, _7, ui.Cell)
                goto -> bb1
              bb1:
                return _0
        "#]],
        );
    }
}

#[test]
fn with_is_a_gap() {
    let fixture = Fixture::new("/a.js", "function f(scope) { let n = 1; with (scope) { n = 2; } }");
    assert_eq!(
        fixture.graphs()[0].gaps.iter().map(|gap| gap.kind).collect::<Vec<_>>(),
        [GapKind::Unsupported]
    );
}
