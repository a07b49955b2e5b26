//! What `almost-pure` and `state-machines` print. `tests/cases/advice` holds what they find.

use expect_test::expect;
use serde_json::json;

use crate::support::{Folder, PACKAGE};

const SHOP: &str = r#"pub fn lonely(due: u64) -> bool {
    std::time::UNIX_EPOCH.elapsed().unwrap().as_secs() > due
}
pub fn tax(cents: u32) -> u32 {
    println!("taxing {cents}");
    cents / 5
}
pub fn gross(cents: u32) { tax(cents); }
pub fn both(cents: u32) { gross(cents); tax(cents); }
pub fn loud_anyway(cents: u32) { println!("{}", tax(cents)) }
pub fn jitter(delay: u32) -> u32 { delay + fastrand::u32(..10) }
"#;

const DOOR: &str = "pub enum Door { Shut, Open, Gone }
pub fn push(door: &mut Door) {
    match door {
        Door::Shut => *door = Door::Open,
        Door::Open => *door = Door::Shut,
        Door::Gone => {}
    }
}
pub fn pull(door: &mut Door) { if let Door::Shut = door { *door = Door::Open } }
pub fn remove(door: &mut Door) { *door = Door::Gone }
";

fn shop() -> Folder {
    Folder::new(&[
        ("Cargo.toml", &format!("{PACKAGE}[dependencies]\nfastrand = \"2\"\n")),
        ("src/lib.rs", SHOP),
    ])
}

#[test]
fn suggestions_name_the_line_and_rank_by_the_callers_freed() {
    expect![[r#"
        extract_logging: shop::tax
         --> src/lib.rs:5:5
          |
        5 |     println!("taxing {cents}");
          |     ^^^^^^^ does I/O
          |
          = help: Move `println!` on line 5 to the caller, and return any value that it needs.
          = note: low effort; 2 callers would turn pure with it

        parameterize_time: shop::lonely
         --> src/lib.rs:2:27
          |
        2 |     std::time::UNIX_EPOCH.elapsed().unwrap().as_secs() > due
          |                           ^^^^^^^ reads a clock
          |
          = help: Replace `std::time::UNIX_EPOCH.elapsed` on line 2 with a parameter, and read the clock in the caller.
          = note: low effort

        inject_random: shop::jitter
          --> src/lib.rs:11:54
           |
        11 | pub fn jitter(delay: u32) -> u32 { delay + fastrand::u32(..10) }
           |                                                      ^^^ draws a random value
           |
           = help: Replace `fastrand::u32` on line 11 with a parameter of type `u32`, and draw the value in the caller.
           = note: low effort

        3 almost pure functions
    "#]]
    .assert_eq(&shop().run(&["almost-pure"]).stdout);
    let limited = shop().run(&["almost-pure", "--limit", "1"]).stdout;
    assert!(limited.contains("1 shown") && !limited.contains("jitter"), "{limited}");
    expect![[r#"{"callers_freed":2,"certain":true,"column":8,"effort":"low","end_line":7,"file":"src/lib.rs","line":4,"name":"shop::tax","strategy":"extract_logging","suggestion":"Move `println!` on line 5 to the caller, and return any value that it needs.","violations":[{"column":5,"kind":"io","length":7,"line":5,"via":null}]}"#]].assert_eq(&shop().json(&["almost-pure"])["functions"][0].to_string());
}

#[test]
fn a_machine_is_shown_in_each_format() {
    let folder = Folder::new(&[("door.rs", DOOR)]);
    let show = |format| folder.run(&["state-machines", "--format", format]).stdout;
    expect![[r#"
        door::Door  door.rs:1, confidence 0.83
          states: Shut, Open, Gone
          Shut -> Open       push  door.rs:4
          Shut -> Open       pull  door.rs:9
          Open -> Shut       push  door.rs:5
          any state -> Gone  remove  door.rs:10

        1 state machine
    "#]]
    .assert_eq(&show("text"));
    expect![[r#"
        stateDiagram-v2
          state "door#58;#58;Door" as m0 {
            state "Shut" as m0s0
            state "Open" as m0s1
            state "Gone" as m0s2
            state "any state" as m0s3
            m0s0 --> m0s1: pull, push
            m0s1 --> m0s0: push
            m0s3 --> m0s2: remove
          }
    "#]]
    .assert_eq(&show("mermaid"));
    expect![[r#"
        digraph machines {
          graph [rankdir=LR, fontname=Helvetica, color=gray70, style=rounded];
          node [shape=box, style="rounded,filled", fillcolor=aliceblue, fontname=Helvetica];
          edge [fontname=Helvetica, fontsize=10];
          subgraph cluster_0 {
            label=<<b>door::Door</b>>;
            m0s0 [label=<Shut>];
            m0s1 [label=<Open>];
            m0s2 [label=<Gone>];
            m0s3 [label=<any state>, style="rounded,dashed"];
            m0s0 -> m0s1 [label=< pull, push >];
            m0s1 -> m0s0 [label=< push >];
            m0s3 -> m0s2 [label=< remove >];
          }
        }
    "#]]
    .assert_eq(&show("dot"));
    let machine = &folder.json(&["state-machines"])["machines"][0];
    assert_eq!(
        (&machine["type"], &machine["states"]),
        (&json!("door::Door"), &json!(["Shut", "Open", "Gone"]))
    );
    let last = json!({"from": null, "to": "Gone", "function": "door::remove", "file": "door.rs", "line": 10});
    assert_eq!(machine["transitions"][3], last);
}

#[test]
fn a_stored_input_with_many_variants_is_no_machine_and_a_huge_enum_is_a_diagnostic() {
    let report = |count: usize| {
        let variants: String = (0..count).map(|n| format!("K{n},")).collect();
        let arms: String = (0..count).map(|n| format!("{n} => Key::K{n},")).collect();
        let code = format!(
            "enum Key {{ {variants} }}
            fn read(code: u32) -> Key {{ match code {{ {arms} _ => Key::K0 }} }}
            fn press(last: &mut Key, code: u32) {{ if let Key::K0 = last {{ *last = read(code) }} }}"
        );
        crate::support::snapshot("keys.rs", &code).state_machines().unwrap()
    };
    assert_eq!(report(4).machines[0].transitions.len(), 3);
    let input = report(26);
    assert_eq!((input.machines.len(), input.diagnostics.len()), (0, 0));
    assert!(report(300).diagnostics[0].message.ends_with("it has more than 256 variants"));
}

#[test]
#[cfg(unix)]
fn a_hostile_file_name_stays_text_in_pictures() {
    let folder = Folder::new(&[("<b>\"};\n%%{x}\u{1b}.rs", DOOR)]);
    let show = |format| folder.run(&["state-machines", "--format", format]).stdout;
    let titles = ["text", "mermaid", "dot"].map(|format| {
        show(format).lines().find(|line| line.contains("Door")).unwrap().to_owned() + "\n"
    });
    expect![[r##"
        <b>"};\n%%{x}\u{1b}::Door  <b>"};\n%%{x}\u{1b}.rs:1, confidence 0.83
          state "#60;b#62;#34;#125;#59;#92;#8203;n#37;#37;#123;x#125;#92;u#123;1b#125;#58;#58;Door" as m0 {
            label=<<b>&lt;b&gt;"};\\n%%{x}\\u{1b}::Door</b>>;
    "##]]
    .assert_eq(&titles.concat());
}
