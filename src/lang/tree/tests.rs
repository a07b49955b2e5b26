//! What Python, TypeScript and Go promise: names, positions, reuse after an edit, and coping with any text.
#![cfg(all(feature = "python", feature = "typescript", feature = "go"))]

use super::fixture::{Fixture, check_mangled};
use crate::base::{Contents, Location, limits};
use crate::ir::GapKind;
use crate::lang;

const PYTHON: &str = "import os\n\ndef first(a):\n    return a + 1\n\ndef second(b):\n    if b:\n        b = 2\n    return os.path(b)\n";
const SCRIPT: &str = "import os from 'os';\nfunction first(a) {\n  return a + 1;\n}\nfunction second(b) {\n  return os.path(b);\n}\n";
const GO: &str = "package p\nconst step = 3\nfunc first(a int) int {\n\treturn a + 1\n}\nfunc second(b int) int {\n\treturn b * step\n}\n";
const SAMPLES: [(&str, &str, &str); 4] =
    [("/a.py", PYTHON, "#"), ("/a.ts", SCRIPT, "//"), ("/a.js", SCRIPT, "//"), ("/a.go", GO, "//")];

fn diagnostics(fixture: &Fixture) -> Vec<(u32, String)> {
    lang::diagnostics(&fixture.db, fixture.file)
        .into_iter()
        .map(|found| (found.line, found.message))
        .collect()
}

fn gaps(fixture: &Fixture) -> Vec<Option<GapKind>> {
    fixture.graphs().iter().map(|graph| graph.gaps.first().map(|gap| gap.kind)).collect()
}

/// A file with one function around `body`, whose parameter is `x`.
fn wrapped(path: &str, body: &str) -> String {
    match path {
        "/a.py" => format!("def f(x):\n    {body}\n"),
        "/a.go" => format!("package p\nfunc f(x int) {{\n{body}\n}}\n"),
        _ => format!("function f(x) {{\n{body}\n}}\n"),
    }
}

#[test]
fn comments_and_layout_rebuild_nothing() {
    for (path, text, comment) in SAMPLES {
        let mut fixture = Fixture::new(path, text);
        assert_eq!(fixture.rebuilt_by(&format!("{comment} new\n\n{text}")), 0, "{path}");
        assert_eq!(
            fixture.rebuilt_by(
                &text.replace("a + 1", "a+1").replace('\n', &format!(" {comment} é\r\n"))
            ),
            0,
            "{path}"
        );
    }
}

#[test]
fn an_edit_rebuilds_one_graph() {
    for (path, text, _) in SAMPLES {
        assert_eq!(
            Fixture::new(path, text).rebuilt_by(&text.replace("a + 1", "a + 2")),
            1,
            "{path}"
        );
    }
    assert_eq!(
        Fixture::new("/a.py", PYTHON)
            .rebuilt_by(&PYTHON.replace("    return os", "        return os")),
        1
    );
}

#[test]
fn a_change_at_the_top_level_rebuilds_only_its_users() {
    assert_eq!(
        Fixture::new("/a.py", PYTHON).rebuilt_by(&PYTHON.replace("import os", "os = other = None")),
        1
    );
    assert_eq!(
        Fixture::new("/a.ts", SCRIPT)
            .rebuilt_by(&SCRIPT.replace("import os from 'os'", "let os, other")),
        1
    );
    assert_eq!(
        Fixture::new("/a.go", GO).rebuilt_by(&GO.replace("step = 3", "step, other = 4, 5")),
        1
    );
}

#[test]
fn a_removed_function_has_an_empty_graph() {
    let mut fixture = Fixture::new("/a.py", PYTHON);
    let def = lang::functions(&fixture.db, fixture.file)[0].def;
    fixture.db.set_contents(fixture.file, Contents::Missing);
    assert!(lang::cfg(&fixture.db, def).statements.is_empty());
    assert_eq!(diagnostics(&fixture), [(1, "the file does not exist; check its path".into())]);
}

#[test]
fn columns_count_characters() {
    let fixture = Fixture::new("/a.js", "// one\r\n/* é😀 */ function größe(ä) { return ä }\r\n");
    let function = &lang::functions(&fixture.db, fixture.file)[0];
    assert_eq!(function.location, Location { line: 2, column: 19, length: 5 });
    assert_eq!(
        lang::source_map(&fixture.db, function.def).tokens[7],
        Location { line: 2, column: 37, length: 1 }
    );
}

#[test]
fn half_typed_code_spares_the_other_functions() {
    for (path, text, _) in SAMPLES {
        let (indent, opened) =
            if path == "/a.py" { ("    ", "y = {a") } else { ("\t", "if (a) {") };
        for unfinished in ["y = a +* ", "y = call(a, ", "y = [1, 2", opened] {
            let at = text.find("return a").unwrap();
            let line = text[..at].lines().count() as u32;
            let own_indent = if path.ends_with('s') { "  " } else { indent };
            let fixture = Fixture::new(
                path,
                &format!("{}{unfinished}\n{own_indent}{}", &text[..at], &text[at..]),
            );
            assert_eq!(fixture.names(), ["first", "second"], "{path}: {unfinished}");
            assert_eq!(gaps(&fixture), [Some(GapKind::SyntaxError), None], "{path}: {unfinished}");
            assert!(diagnostics(&fixture)[0].0.abs_diff(line) <= 1, "{path}: {unfinished}");
        }
    }
}

#[test]
fn a_function_without_its_closing_brace_ends_where_its_indentation_does() {
    for (path, text, _) in &SAMPLES[1..] {
        let fixture = Fixture::new(path, &text.replacen("}\n", "", 1));
        assert_eq!(fixture.names(), ["first", "second"], "{path}");
        assert_eq!(gaps(&fixture), [Some(GapKind::SyntaxError), None], "{path}");
    }
}

#[test]
fn long_chains_are_analysed_and_deeper_nesting_is_refused() {
    for (path, ..) in SAMPLES {
        let ladder = if path == "/a.py" {
            format!("if x: pass{}", "\n    elif x > 1: pass".repeat(limits::NESTING - 10))
        } else {
            format!("{}{{}}", "if (x > 1) {} else ".repeat(limits::NESTING - 10))
        };
        let chain = |link: &str, links| format!("x = x{}", link.repeat(links));
        for body in
            [ladder, chain(".add(1)", limits::NESTING - 10), chain(" + 1", limits::NESTING - 10)]
        {
            let fixture = Fixture::new(path, &wrapped(path, &body));
            assert_eq!((gaps(&fixture), diagnostics(&fixture)), (vec![None], vec![]), "{path}");
        }
        let depth = limits::NESTING + 1;
        for body in
            [chain(" + 1", depth), format!("x = {}x{}", "x(".repeat(depth), ")".repeat(depth))]
        {
            let fixture = Fixture::new(path, &wrapped(path, &body));
            assert_eq!(gaps(&fixture), [Some(GapKind::Limit)], "{path}");
            assert!(
                matches!(&diagnostics(&fixture)[..], [(_, message)] if message.contains("nested")),
                "{path}"
            );
        }
    }
}

#[test]
fn nested_finally_blocks_take_linear_space() {
    let size = |opening: &str, closing: &str, depth| {
        let body = format!("{}{}", opening.repeat(depth), closing.repeat(depth));
        Fixture::new("/a.js", &wrapped("/a.js", &body)).graphs()[0].blocks.len()
    };
    for (opening, closing) in [
        ("try { if (x) return 1; } finally {", "}"),
        ("try { if (x) return 1; ", "} finally { x() }"),
    ] {
        assert!(size(opening, closing, 200) <= 2 * size(opening, closing, 100));
    }
}

#[test]
fn mangled_code_is_lowered_without_a_panic() {
    let sources = [
        ("/a.py", include_str!("../../../tests/cases/values/python/scopes_and_jumps.py")),
        ("/a.tsx", include_str!("../../../tests/cases/values/typescript/scopes_and_jumps.ts")),
        ("/a.js", include_str!("../../../tests/cases/values/typescript/scopes_and_jumps.ts")),
        ("/a.go", include_str!("../../../tests/cases/values/go/scopes_and_types.go")),
    ];
    for (path, source) in sources {
        check_mangled(path, source);
    }
}
