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
