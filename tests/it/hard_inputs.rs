//! Awkward call graphs, extreme code and what the fuzzers found, through the library on an ordinary 2 MiB stack.
//!
//! Each input is just large enough that a recursion over it would overflow, or that it passes a limit.

use std::num::NonZeroUsize;

use purelens::{FlowDirection, Host, Language, Level, Options, Snapshot};

use crate::support::Folder;

/// More than the limit on nesting.
const TOO_DEEP: usize = 4_100;

/// Runs `test` on one file, with one job, so that all the work and the final drop happen on the small stack.
fn on_small_stack(file: &str, text: &str, test: impl FnOnce(&Snapshot) + Send) {
    let mut options = Options::default();
    options.jobs = Some(NonZeroUsize::MIN);
    let name = format!("{file}: {}", text.chars().take(80).collect::<String>());
    std::thread::scope(|scope| {
        let work = || test(&Host::from_files([(file, text)], &options).unwrap().snapshot());
        std::thread::Builder::new()
            .name(name)
            .stack_size(2 << 20)
            .spawn_scoped(scope, work)
            .unwrap();
    });
}

/// `part`, `count` times, with `#` for its number and `@` for the next.
fn numbered(part: &str, count: usize) -> String {
    (0..count)
        .map(|index| part.replace('#', &index.to_string()).replace('@', &(index + 1).to_string()))
        .collect()
}

fn nested(open: &str, inner: &str, close: &str, depth: usize) -> String {
    [&open.repeat(depth), inner, &close.repeat(depth)].concat()
}

/// A function `f` of `x` that prints after `body`, and then a plain function `after`.
fn wrapped(file: &str, body: &str) -> String {
    match file {
        "a.rs" => {
            format!("fn f(mut x: u64) {{\n{body};\nprintln!(\"{{x}}\") }}\nfn after() {{}}\n")
        }
        "a.py" => format!("def f(x):\n {body}\n print(x)\ndef after(): pass\n"),
        "a.ts" => format!("function f(x) {{\n{body};\nconsole.log(x) }}\nfunction after() {{}}\n"),
        _ => format!("package a\nfunc f(x int) {{\n{body}\nprintln(x) }}\nfunc after() {{}}\n"),
    }
}

/// Puts `f` through every analysis. If it is within the limits, each must see to its end. If not, it must be
/// refused with a diagnostic, and spare the rest of the file.
fn check(file: &str, body: &str, is_within_limits: bool) {
    on_small_stack(file, &wrapped(file, body), |snapshot| {
        let (function, after) =
            (snapshot.find_function("f").unwrap(), snapshot.find_function("after").unwrap());
        let (flow, diagnostics) =
            (snapshot.dataflow(&function).unwrap(), snapshot.diagnostics().unwrap());
        assert_eq!(diagnostics.is_empty(), is_within_limits, "{diagnostics:?}");
        assert!(
            diagnostics.iter().all(|diagnostic| !diagnostic.message.contains("internal error")),
            "{diagnostics:?}"
        );
        assert_eq!(snapshot.gaps(&function).unwrap().is_empty(), is_within_limits);
        assert_eq!(snapshot.gaps(&after).unwrap(), []);
        let blocks = snapshot.cfg(&function).unwrap().blocks.len();
        assert_eq!(snapshot.available_expressions(&function).unwrap().avail_in.len(), blocks);
        assert_eq!(snapshot.abstract_values(&function, None).unwrap().state_in.len(), blocks);
        if is_within_limits {
            assert!(
                flow.def_use.iter().any(|definition| definition.uses.contains(&function.end_line))
            );
        }
        if Language::from_path(file.as_ref()) == Some(Language::Rust) {
            let verdict = snapshot.purity(&function).unwrap();
            assert!(
                verdict.level == Level::Impure || !is_within_limits && !verdict.certain,
                "{verdict:?}"
            );
            if is_within_limits {
                assert!(!snapshot.flow(file, 1, 10, FlowDirection::Forward).unwrap().truncated);
            }
        }
    });
}

fn check_language(file: &str, within_limits: &[String], too_deep: &[String]) {
    let common = |depth| {
        [
            nested("(", "x", " + 1)", depth),
            nested("- ", "x", "", depth),
            nested("", "x", " + 1", depth),
        ]
        .map(|value| format!("x = {value}"))
    };
    common(1_000).iter().chain(within_limits).for_each(|body| check(file, body, true));
    common(TOO_DEEP).iter().chain(too_deep).for_each(|body| check(file, body, false));
}

#[test]
fn long_and_deep_rust() {
    let within_limits = [
        numbered("let v# = x + #; if v# > 9 { x ^= v#; }\n", 150),
        format!("x = match x {{ {} _ => 0 }}", numbered("# => x + #,\n", 1_000)),
        numbered("if x == # {} else ", 300) + "{}",
        format!("x = x{}", ".wrapping_add(1)".repeat(1_000)),
        nested("{", "x += 1", "}", 1_000),
        nested("while x > 0 {", "x -= 1", "}", 100),
        format!("let _ = {}", nested("|| ", "x", "", 300)),
        format!("let {} = x", nested("(", "_", ")", 1_000)),
        format!("let _: {}", nested("&", "u8", "", 1_000)),
    ];
    let too_deep = [
        nested("{", "", "}", TOO_DEEP),
        format!("let _ = {}", nested("|| ", "x", "", TOO_DEEP)),
        format!("let _ = {}", nested("!", "x", "", 200_000)),
        format!("x = x{}", ".wrapping_add(1)".repeat(TOO_DEEP)),
        format!("let _: {}", nested("Box<", "u8", ">", TOO_DEEP)),
        "macro_rules! again { () => { again!() } } again!()".into(),
        "macro_rules! again { ($($t:tt)*) => { again!($($t)* $($t)* $($t)* $($t)*) } } again!(x)"
            .into(),
    ];
    check_language("a.rs", &within_limits, &too_deep);
}

#[test]
#[cfg(feature = "python")]
fn long_and_deep_python() {
    let within_limits = [
        numbered("v# = x + #\n if v# > 9: x ^= v#\n ", 150),
        format!("match x:{}", numbered("\n  case #: x += #", 1_000)),
        format!("if x: pass{}", numbered("\n elif x == #: pass", 300)),
        format!("x = x{}", ".add(1)".repeat(1_000)),
        format!("g = {}", nested("lambda: ", "x", "", 300)),
    ];
    let too_deep = [
        nested("lambda: ", "x", "", TOO_DEEP),
        nested("[", "x", "]", TOO_DEEP),
        nested("[", "x", "]", 100_000) + " = x",
        nested("", "x", "+x", 200_000),
        nested("", "x", " or x", TOO_DEEP),
    ];
    check_language("a.py", &within_limits, &too_deep);
}

#[test]
#[cfg(feature = "typescript")]
fn long_and_deep_typescript() {
    let within_limits = [
        numbered("let v# = x + #; if (v# > 9) { x ^= v#; }\n", 150),
        format!("switch (x) {{ {} }}", numbered("case #: x += #; break;\n", 1_000)),
        numbered("if (x == #) {} else ", 300) + "{}",
        format!("x = x{}", "?.add(1)".repeat(300)),
        nested("try { if (x) return;", "", "} finally { x++ }", 30),
        nested("try { x++ } finally {", "", "}", 30),
        format!("let g = {}", nested("() => ", "x", "", 300)),
    ];
    let too_deep = [nested("() => ", "x", "", TOO_DEEP), nested("{", "", "}", TOO_DEEP)];
    check_language("a.ts", &within_limits, &too_deep);
}

#[test]
#[cfg(feature = "go")]
fn long_and_deep_go() {
    let within_limits = [
        numbered("v# := x + #; if v# > 9 { x ^= v# }\n", 150),
        format!("switch x {{\n{} }}", numbered("case #: x += #\n", 1_000)),
        numbered("if x == # {} else ", 300) + "{}",
        numbered("if x > # { defer println(x) }\n", 100),
        format!("_ = {}", nested("func() { _ = ", "x", "}", 300)),
    ];
    let too_deep = [nested("go func() {", "", "}()", TOO_DEEP), nested("{", "", "}", TOO_DEEP)];
    check_language("a.go", &within_limits, &too_deep);
}

#[test]
fn listings_for_each_block_are_cut_and_the_conclusions_are_not() {
    const SIZE: usize = 800;
    let stores = numbered("let v# = x + #; if v# > 9 { x.count_ones(); }\n", SIZE);
    let body = format!("{stores}{} let last = 7; x = x + 0", numbered("drop(v#);", SIZE));
    on_small_stack("a.rs", &wrapped("a.rs", &body), |snapshot| {
        let function = snapshot.find_function("f").unwrap();
        let graph = snapshot.cfg(&function).unwrap();
        assert!(graph.truncated && graph.blocks[0].live_in == ["x"]);
        let available = snapshot.available_expressions(&function).unwrap();
        assert!(available.truncated && available.avail_out.len() == graph.blocks.len());
        assert_eq!(available.redundant_computations[0].redundant_at as usize, SIZE + 2);
        let values = snapshot.abstract_values(&function, None).unwrap();
        assert!(values.truncated && values.unreachable_blocks.is_empty());
        assert_eq!(values.constants["last"].to_string(), "7");
        assert!(!snapshot.abstract_values(&function, Some("x")).unwrap().truncated);
    });
}

#[test]
fn values_stay_sound_in_deeply_nested_loops() {
    let loops = nested("while x > 0 {", "x -= 1; n += 1", "}", 300);
    let text = format!("fn f(mut x: u8) {{\nlet (mut n, kept) = (0_u8, 7);\n{loops}\ndrop(n) }}");
    on_small_stack("a.rs", &text, |snapshot| {
        let state =
            snapshot.values_at_line(&snapshot.find_function("f").unwrap(), 4, None).unwrap().state;
        let range = |name: &str| serde_json::to_string(&state[name].range).unwrap();
        assert_eq!(["x", "n", "kept"].map(range), ["[0,0]", "[0,255]", "[7,7]"]);
    });
}

#[test]
fn a_question_about_code_that_was_not_read_says_so() {
    on_small_stack("a.rs", &wrapped("a.rs", &nested("{", "", "}", TOO_DEEP)), |snapshot| {
        let error = snapshot.flow("a.rs", 1, 10, FlowDirection::Forward).unwrap_err().to_string();
        assert!(error.contains("was not analysed"), "{error}");
    });
    on_small_stack("a.rs", "fn first() {}\n/* fn second() {}", |snapshot| {
        let error = snapshot.find_function("second").unwrap_err().to_string();
        assert!(error.contains("it may be hidden by a.rs:2: syntax error"), "{error}");
    });
}

#[test]
fn a_half_typed_enum_is_no_state_machine() {
    let text = "enum Door { <, Open, Shut }
        struct House { door: Door }
        fn shut(house: &mut House) { if let Door::Open = house.door { house.door = Door::Shut } }";
    on_small_stack("a.rs", text, |snapshot| {
        let report = snapshot.state_machines().unwrap();
        assert_eq!(report.machines, []);
        assert!(
            report.diagnostics.iter().any(|it| it.message.ends_with("variants has a syntax error")),
            "{report:?}"
        );
    });
}

#[test]
fn a_line_end_inside_a_string_is_one_character() {
    let text = "/// Two\n/// lines.\nfn f() {\n    let text = \"a\nb\\\n    c\";\n    let bytes = b\"a\nb\";\n}\n";
    on_small_stack("a.rs", &text.replace('\n', "\r\n"), |snapshot| {
        assert_eq!(snapshot.diagnostics().unwrap(), []);
        let values = snapshot.abstract_values(&snapshot.find_function("f").unwrap(), None).unwrap();
        assert_eq!(values.constants["text"].to_string(), r#""a\nbc""#);
    });
}

#[test]
fn an_effect_crosses_any_call_graph() {
    const SIZE: usize = 3_000;
    let shapes: [fn(usize) -> Vec<usize>; 4] = [
        |index| Vec::from_iter((index + 1 < SIZE).then_some(index + 1)),
        |index| vec![(index + 1) % SIZE],
        |index| vec![index.saturating_sub(1), (index + 1).min(SIZE - 1)],
        |index| vec![(index + 1) % SIZE, index * 7_919 % SIZE, index * 104_729 % SIZE],
    ];
    for callees in shapes {
        let function = |index| {
            let calls: String =
                callees(index).iter().map(|callee| format!("f{callee}(n);")).collect();
            format!(
                "fn f{index}(n: u8) {{ {calls} {} }}\n",
                if index == SIZE - 1 { "println!()" } else { "" }
            )
        };
        on_small_stack("a.rs", &(0..SIZE).map(function).collect::<String>(), |snapshot| {
            // Asked alone, the first function leads through all the others.
            assert_eq!(
                snapshot.purity(&snapshot.find_function("f0").unwrap()).unwrap().level,
                Level::Impure
            );
            let verdicts = snapshot.purity_report().unwrap().functions;
            assert_eq!(
                verdicts.iter().filter(|verdict| verdict.level == Level::Impure).count(),
                SIZE
            );
            let steps = snapshot.flow("a.rs", 1, 7, FlowDirection::Forward).unwrap().steps;
            assert!(steps.iter().any(|step| step.line as usize == SIZE));
        });
    }
}

#[test]
fn endless_and_long_definitions_hide_no_effect() {
    // `a.go()` can reach the printing method only through the hard definition.
    let loud =
        |name: &str| format!("struct {name}; impl {name} {{ fn go(&self) {{ println!() }} }}");
    let deref = |from: &str, to: &str| {
        format!("impl std::ops::Deref for {from} {{ type Target = {to};")
            + &format!("fn deref(&self) -> &{to} {{ &self.0 }} }}")
    };
    let endless_go = "fn go(&self) { (self, self).go(); println!() }";
    let items = [
        "type A = B; type B = A;".into(),
        "use self::A as B; use self::B as A;".into(),
        "struct A(A); trait T: T { fn go(&self) { println!() } } impl<X: T> T for X {}".into(),
        format!("struct A(A); {}", deref("A", "A")),
        format!("struct A; trait T {{ fn go(&self); }} impl<X> T for X {{ {endless_go} }}"),
        format!("macro_rules! again {{ () => {{ again!(); again!(); {} }} }} again!();", loud("A")),
        numbered("type A# = A@;", 2_000) + "type A = A0;" + &loud("A2000"),
        numbered("type A# = (A@, A@);", 100)
            + "type A = A0; struct A100; impl T for A100 { fn go(&self) { println!() } }
               trait T { fn go(&self); } impl<X: T> T for (X, X) { fn go(&self) { self.0.go() } }",
        numbered("struct A#(A@);", 2_000)
            + "type A = A0; impl A0 { fn go(self) {} }
               struct A2000; impl Drop for A2000 { fn drop(&mut self) { println!() } }",
        numbered(&format!("struct A#(A@); {}", deref("A#", "A@")), 100)
            + "type A = A0;"
            + &loud("A100"),
        numbered("mod m# { pub use crate::m@::*; }", 300)
            + "use m0::*; mod m300 { pub struct A; impl A { pub fn go(&self) { println!() } } }",
        "struct A;".to_owned()
            + &nested(
                "mod m {",
                "impl crate::A { pub fn go(&self) { println!() } }",
                "}",
                TOO_DEEP,
            ),
    ];
    for items in items {
        let text = format!("{items}\nfn through(a: A) {{ a.go() }}\nfn after() {{ println!() }}");
        on_small_stack("a.rs", &text, |snapshot| {
            let report = snapshot.purity_report().unwrap();
            let [.., through, after] = &report.functions[..] else { panic!("{report:?}") };
            assert!(through.level == Level::Impure || !through.certain, "{through:?}");
            assert_eq!(after.level, Level::Impure, "{:?}", report.diagnostics);
        });
    }
}

#[test]
fn files_are_read_as_people_save_them() {
    let files = [
        ("a.rs", true),
        ("a.py", cfg!(feature = "python")),
        ("a.ts", cfg!(feature = "typescript")),
        ("a.go", cfg!(feature = "go")),
    ];
    for (file, _) in files.into_iter().filter(|&(_, is_built)| is_built) {
        let text = wrapped(file, "y = \"café\"");
        let folder = Folder::new(&[]);
        let places = |bytes: &[u8]| {
            folder.write(file, bytes);
            let functions = Host::load(folder.root(), &Options::default())
                .unwrap()
                .snapshot()
                .functions()
                .unwrap();
            functions
                .into_iter()
                .map(|it| (it.name, it.line, it.column, it.end_line))
                .collect::<Vec<_>>()
        };
        let expected = places(text.as_bytes());
        assert_eq!(expected.len(), 2);
        folder
            .write(&file.replace("a.", "binary."), Vec::from_iter((0..=255).cycle().take(10_000)));
        let forms: [Vec<u8>; 4] = [
            text.replace('\n', "\r\n").into(),
            format!("\u{feff}{text}").into(),
            format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.chars().map(|latin1| latin1 as u8).collect(),
        ];
        forms.iter().for_each(|bytes| assert_eq!(places(bytes), expected, "{file}"));
    }
}

#[test]
#[cfg(feature = "kotlin")]
fn kotlin_that_stalls_the_grammar_gets_a_diagnostic() {
    let sources = [
        "class A {\n val a = 1\n @B",
        "class A {\n val a = 1\n @B(",
        "{0\n    february\n  \x19\x19\x19\x19  valelse -> 31\n    }\n  ys\n}\nfun printT2itaeble(cells: MutableList<Int>) {\n    for (day in 1..5) {\n     : Runnable {\n        override fun run()   for (hour in 0 until 8) {\n            cells.ad  return days\n}\nfun printTimetable(cells: MutableList<Int>) {\n    for (day in 1..5) {\n        for (hour in 0 until 8) {\n            cells.add(day * hour)\n        }\n    }\n}",
    ];
    for source in sources {
        on_small_stack("a.kt", source, |snapshot| {
            assert_ne!(snapshot.diagnostics().unwrap(), []);
        });
    }
}
