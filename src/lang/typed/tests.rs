//! What the typed front ends promise beyond the marked cases: names, reuse after an edit, and coping
//! with any text.
#![cfg(all(feature = "java", feature = "kotlin", feature = "csharp", feature = "swift"))]

use crate::base::limits;
use crate::ir::GapKind;
use crate::lang;
use crate::lang::tree::fixture::Fixture;

/// Each language's path, and a class with the methods `first` and `second`.
const SAMPLES: [(&str, &str); 4] = [
    (
        "/A.java",
        "class A {\n  int first(int x) {\n    return x + 1;\n  }\n  void second() {\n  }\n}\n",
    ),
    (
        "/A.cs",
        "class A {\n  int first(int x) {\n    return x + 1;\n  }\n  void second() {\n  }\n}\n",
    ),
    (
        "/A.kt",
        "class A {\n  fun first(x: Int): Int {\n    return x + 1;\n  }\n  fun second() {\n  }\n}\n",
    ),
    (
        "/A.swift",
        "class A {\n  func first(x: Int) -> Int {\n    return x + 1\n  }\n  func second() {\n  }\n}\n",
    ),
];

const CORNERS: [(&str, &str); 4] = [
    ("/A.java", include_str!("../../../tests/cases/values/java/corners.java")),
    ("/A.cs", include_str!("../../../tests/cases/values/csharp/corners.cs")),
    ("/A.kt", include_str!("../../../tests/cases/values/kotlin/corners.kt")),
    ("/A.swift", include_str!("../../../tests/cases/values/swift/corners.swift")),
];

fn gaps(fixture: &Fixture) -> Vec<Option<GapKind>> {
    fixture.graphs().iter().map(|graph| graph.gaps.first().map(|gap| gap.kind)).collect()
}

#[test]
fn accessors_and_constructors_have_dotted_names() {
    let names = |path, text| Fixture::new(path, text).names().join(" ");
    let java = "class A { A() {} static {} Runnable r = () -> {}; interface I { void f(); default void g() {} } }";
    assert_eq!(names("/A.java", java), "A.A A.static A.r A.I.g");
    let csharp = "class A { int P { get => 1; set {} } int Q => 2; int R { get; } void F() { void G() {} } }";
    assert_eq!(names("/A.cs", csharp), "A.P.get A.P.set A.Q A.F A.F.G");
    let kotlin = "class A {\n init {}\n val p: Int\n get() = 1\n companion object {\n fun `a b`() {}\n }\n}\n";
    assert_eq!(names("/A.kt", kotlin), "A.init A.p.get A.a b");
    let swift =
        "extension A {\n init() {}\n var p: Int { 1 }\n var q: Int {\n get { 1 }\n set {}\n }\n}\n";
    assert_eq!(names("/A.swift", swift), "A.init A.p A.q.get A.q.set");
}

#[test]
fn an_edit_rebuilds_one_graph_and_a_comment_none() {
    for (path, text) in SAMPLES {
        let mut fixture = Fixture::new(path, text);
        assert_eq!(
            fixture.rebuilt_by(&format!("// new\n{}", text.replace("x + 1", "x  +  1"))),
            0,
            "{path}"
        );
        assert_eq!(fixture.rebuilt_by(&text.replace("x + 1", "x + 2")), 1, "{path}");
    }
}

#[test]
fn half_typed_code_spares_the_other_functions() {
    for (path, text) in SAMPLES {
        let fixture = Fixture::new(path, &text.replace("    return", "    call(x, \n    return"));
        assert_eq!(fixture.names(), ["A.first", "A.second"], "{path}");
        assert_eq!(gaps(&fixture), [Some(GapKind::SyntaxError), None], "{path}");
    }
}

#[test]
fn long_chains_are_analysed_and_deeper_nesting_is_refused() {
    for (path, text) in SAMPLES {
        let chained =
            |link: &str, links| Fixture::new(path, &text.replace(" + 1", &link.repeat(links)));
        for link in [" + 1", ".add(1)"] {
            assert_eq!(gaps(&chained(link, limits::NESTING - 20)), [None, None], "{path}: {link}");
        }
        assert_eq!(
            gaps(&chained(" + 1", limits::NESTING + 1)),
            [Some(GapKind::Limit), None],
            "{path}"
        );
    }
}

#[test]
fn every_construct_of_the_corner_cases_is_lowered() {
    for (path, text) in CORNERS {
        let fixture = Fixture::new(path, text);
        assert_eq!(lang::diagnostics(&fixture.db, fixture.file), [], "{path}");
        assert!(gaps(&fixture).iter().all(Option::is_none), "{path}");
    }
}

#[test]
fn mangled_code_is_lowered_without_a_panic() {
    CORNERS
        .into_iter()
        .for_each(|(path, text)| crate::lang::tree::fixture::check_mangled(path, text));
}

/// Each is valid, holds one function, and needs a repair or the mask.
fn check_accepted(path: &str, sources: &[&str]) {
    for source in sources {
        let fixture = Fixture::new(path, &format!("{source}\n"));
        assert_eq!(lang::diagnostics(&fixture.db, fixture.file), [], "{source}");
        assert_eq!(gaps(&fixture), [None], "{source}");
    }
}

#[test]
fn kotlin_that_the_grammar_lacks_is_accepted() {
    let sources = [
        "fun f() {\n val id = rows.add { } get rows.id\n}",
        "fun f() {\n val model = 1\n get(\"/\") { show(model) }\n}",
        "fun f(a: Any) = when (a) {\n is List<*> if a.isEmpty() -> 1\n else -> 2\n}",
        "context(log: Log)\nfun f(block: suspend context(a.Log) () -> Unit) {}",
        "class A<\n T,\n> @Inject\ninternal constructor(val a: T) {\n fun f() {}\n}",
        "enum class A {\n B { override fun f() = 1 },\n}",
        "fun f() = g(String?::plus, $$\"$a $${b}\", \"\"\"\"a\"\"\"\", '\"')",
        "fun f(dynamic: Int, suspend: (Int) -> Boolean) = dynamic > 3 && suspend(1)",
        "class A {\n val all: List<B>\n  field = rows()\n fun f() {\n val set1 = 1\n set1 to 2\n }\n}",
        "fun f(a: Int) = when (a) {\n else if ready() -> 1\n else -> 2\n}",
        "annotation class A(val all: Array<Int> = [])\nfun f() = rows[\n 1,\n]",
        "import a.B\n\n@B\nactual object A {\n actual val a: Int\n  get() = 1\n}",
        "fun f() {\n val a = false\n ::g.start(a) /* a /* nested */ comment */\n}",
    ];
    check_accepted("/A.kt", &sources);
}

#[test]
fn swift_that_the_grammar_lacks_is_accepted() {
    let sources = [
        "func f(a: A) {\n switch a {\n case .done():\n ()\n case .min..<0:\n g { _ in () }\n }\n}",
        "func f(a: Int) {\n switch a {\n case (b + 1)...c:\n if a > 0 { fallthrough }\n default: break\n }\n}",
        "@_lifetime(borrow a)\n__consuming func f(a: __owned A) {}",
        "func f<A, B>(a: A, b: B)\n where A: P,\n B == Pair<\n A, A\n >\n{}",
        "func f() async {\n if let a = await rows.first, ready {\n g(a)\n }\n}",
        "func f() {\n g(/^\"(\\d+)$/, (() throws -> T).self, \\.[id: 1], /Action.view)\n}",
        "func f() {\n g { 1 }\n onError: { 2 }\n}",
        "func f() {\n prefix = store._$id\n g(\"\"\"\n a \\\n \"b\" \\(prefix)\n \"\"\", #\"\\(\"#)\n}",
    ];
    check_accepted("/A.swift", &sources);
}

#[test]
fn csharp_that_the_grammar_lacks_is_accepted() {
    check_accepted("/A.cs", &["class A { unsafe void F(byte* p) { *p++ = 1; *(p + 1) = *p++; } }"]);
}
