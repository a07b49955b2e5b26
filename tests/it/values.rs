//! The commands `available` and `abstract-interp`.

#![cfg(all(feature = "cli", feature = "python"))]

use expect_test::expect;
use purelens::{AbstractValues, AvailableExpressions};

use crate::support::{Folder, snapshot};

const SOURCE: &str = r#"def example(a, b, user):
    limit = 2 ** 130
    label, nothing = "a\x1b", None
    total = b + a
    if a > 0:
        step = 5
    else:
        step = 0

    return user.name, (a + b) / step
    unreached = 1 / a
"#;

fn folder() -> Folder {
    Folder::new(&[("demo.py", SOURCE), ("script", SOURCE)])
}

fn stdout(args: &str) -> String {
    let run = folder().run(&args.split(' ').collect::<Vec<_>>());
    assert_eq!((run.code, &*run.stderr), (0, ""));
    run.stdout
}

#[test]
fn available_prints_json_and_text() {
    expect![[r#"
        {"schema":1,"function":"example","entry_block":0,"avail_in":{"0":[],"1":[{"text":"a + b","operands":["a","b"],"line":4},{"text":"a > 0","operands":["a"],"line":5},{"text":"(a + b) / step","operands":["a","b","step"],"line":10}],"2":[{"text":"a + b","operands":["a","b"],"line":4},{"text":"a > 0","operands":["a"],"line":5}],"3":[{"text":"a + b","operands":["a","b"],"line":4},{"text":"a > 0","operands":["a"],"line":5}],"4":[{"text":"a + b","operands":["a","b"],"line":4},{"text":"a > 0","operands":["a"],"line":5}],"5":[]},"avail_out":{"0":[{"text":"a + b","operands":["a","b"],"line":4},{"text":"a > 0","operands":["a"],"line":5}],"1":[{"text":"a + b","operands":["a","b"],"line":4},{"text":"a > 0","operands":["a"],"line":5},{"text":"(a + b) / step","operands":["a","b","step"],"line":10}],"2":[{"text":"a + b","operands":["a","b"],"line":4},{"text":"a > 0","operands":["a"],"line":5},{"text":"(a + b) / step","operands":["a","b","step"],"line":10}],"3":[{"text":"a + b","operands":["a","b"],"line":4},{"text":"a > 0","operands":["a"],"line":5}],"4":[{"text":"a + b","operands":["a","b"],"line":4},{"text":"a > 0","operands":["a"],"line":5}],"5":[]},"all_expressions":[{"text":"a + b","operands":["a","b"],"line":4},{"text":"a > 0","operands":["a"],"line":5},{"text":"(a + b) / step","operands":["a","b","step"],"line":10},{"text":"1 / a","operands":["a"],"line":11}],"redundant_computations":[{"expr":"a + b","first_at":4,"redundant_at":10}],"diagnostics":[]}
    "#]].assert_eq(&stdout("available demo.py example"));
    expect![[r#"
        example  demo.py:1
          bb0
            in   nothing
            out  a + b, a > 0
          bb1
            in   a + b, a > 0, (a + b) / step
            out  a + b, a > 0, (a + b) / step
          bb2
            in   a + b, a > 0
            out  a + b, a > 0, (a + b) / step
          bb3
            in   a + b, a > 0
            out  a + b, a > 0
          bb4
            in   a + b, a > 0
            out  a + b, a > 0
          line 10: `a + b` was already computed on line 4
        4 expressions, 1 redundant computation
    "#]]
    .assert_eq(&stdout("available demo.py example --format text"));
    expect![[r#"
        {"schema":1,"expression":"a + b","available_in_blocks":[1,2,3,4],"is_redundant":true,"line":9,"reachable":true,"available_expressions":["a + b","a > 0"],"diagnostics":[]}
    "#]].assert_eq(&stdout("available script example --lang python --check (b+a) --at-line 9"));
    expect![[r#"
        example  demo.py:1
          `a + b` is computed again where it is available
          available on entry to bb1, bb2, bb3, bb4
          available before line 10:
            a + b
            a > 0
    "#]]
    .assert_eq(&stdout("available demo.py example --check b+a --at-line 10 --format text"));
}

#[test]
fn abstract_interp_prints_json_and_text() {
    expect![[r#"
        {"schema":1,"function":"example","state_in":{"0":{},"1":{"step":{"type":"int","range":[0,5],"nullable":"never"}},"2":{"step":{"type":"int","range":[0,5],"nullable":"never"}},"3":{},"4":{},"5":{}},"state_out":{"0":{},"1":{"step":{"type":"int","range":[0,5],"nullable":"never"}},"2":{"step":{"type":"int","range":[0,5],"nullable":"never"}},"3":{"step":{"type":"int","range":[0,0],"nullable":"never","constant":0}},"4":{"step":{"type":"int","range":[5,5],"nullable":"never","constant":5}},"5":{}},"unreachable_blocks":[5],"constants":{},"potential_div_zero":[{"line":10,"var":"step"}],"potential_null_deref":[{"line":10,"var":"user"}],"diagnostics":[]}
    "#]].assert_eq(&stdout("abstract-interp demo.py example --var step"));
    expect![[r#"
        {"schema":1,"line":10,"reachable":true,"state":{"a":{"type":null,"range":null,"nullable":"never"},"label":{"type":"str","range":[2,2],"nullable":"never","constant":"a\u001b"},"limit":{"type":"int","range":[1361129467683753853853498429727072845824,1361129467683753853853498429727072845824],"nullable":"never","constant":1361129467683753853853498429727072845824},"nothing":{"type":"NoneType","range":null,"nullable":"always","constant":null},"step":{"type":"int","range":[0,5],"nullable":"never"}},"potential_div_zero":[{"line":10,"var":"step"}],"potential_null_deref":[{"line":10,"var":"user"}],"diagnostics":[]}
    "#]].assert_eq(&stdout("abstract-interp demo.py example --line 10"));
    expect![[r#"
        {"schema":1,"line":11,"reachable":false,"state":{},"potential_div_zero":[],"potential_null_deref":[],"diagnostics":[]}
    "#]].assert_eq(&stdout("abstract-interp demo.py example --line 11"));
    expect![[r#"
        example  demo.py:1
          before line 10:
            a: any type, not null
            label: str = "a\u{1b}"
            limit: int = 1361129467683753853853498429727072845824
            nothing: null
            step: int, 0 to 5
          line 10: the divisor `step` may be zero
          line 10: the object `user` may be null
    "#]]
    .assert_eq(&stdout("abstract-interp demo.py example --line 10 --format text"));
    expect![[r#"
        example  demo.py:1
          bb1
            in   step: int, 0 to 5
          bb2
            in   step: int, 0 to 5
          bb3
            out  step: int = 0
          bb4
            out  step: int = 5
          constant at every exit: none
          line 10: the divisor `step` may be zero
          line 10: the object `user` may be null
    "#]]
    .assert_eq(&stdout("abstract-interp demo.py example --var step --format text"));
}

#[test]
fn bad_arguments_name_the_cause() {
    let commands = [
        "available --at-line 12",
        "abstract-interp --line 0",
        "abstract-interp --var stop",
        "available --check (a+",
    ];
    let errors = commands.map(|command| {
        let words: Vec<_> = command.split(' ').collect();
        let run = folder().run(&[words[0], "demo.py", "example", words[1], words[2]]);
        assert_eq!((run.code, &*run.stdout), (2, ""));
        run.stderr
    });
    expect![[r#"
        error: line 12 is outside `example`; give a line from 1 to 11
        error: line 0 is outside `example`; give a line from 1 to 11
        error: `example` has no variable `stop`; the nearest names are: step, a, b, total, user
        error: cannot read `(a+`: it ends where a name or a literal should follow; give an expression such as `a + b`
    "#]]
    .assert_eq(&errors.concat());
}

#[test]
fn results_come_back_from_json_unchanged() {
    let snapshot = snapshot("demo.py", SOURCE);
    let function = snapshot.find_function("example").unwrap();
    let values = snapshot.abstract_values(&function, None).unwrap();
    assert_eq!(
        serde_json::from_str::<AbstractValues>(&serde_json::to_string(&values).unwrap()).unwrap(),
        values
    );
    let available = snapshot.available_expressions(&function).unwrap();
    let json = serde_json::to_string(&available).unwrap();
    assert_eq!(serde_json::from_str::<AvailableExpressions>(&json).unwrap(), available);
}
