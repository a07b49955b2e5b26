//! `purelens explain`.

use expect_test::expect;
use serde_json::json;

use crate::support::{Folder, PACKAGE, snapshot};

const SHOP: &str = r#"mod audit;
pub fn checkout(prices: &[u32], log: &mut Vec<u32>, round: impl Fn(u32) -> u32) -> u32 {
    let mut due = 0;
    for price in prices {
        due += tax(*price);
    }
    let mut seen = Vec::new();
    seen.push(due);
    slow(due);
    audit::record(due);
    log.push(due);
    round(due) + signed()
}
fn tax(cents: u32) -> u32 { cents / 5 }
fn slow(due: u32) { audit::record(due) }
fn signed() -> u32 { sdk::sign() }
"#;

fn shop() -> Folder {
    let audit = "pub fn record(due: u32) {\n    println!(\"{due}\");\n}\n";
    Folder::new(&[("Cargo.toml", PACKAGE), ("src/lib.rs", SHOP), ("src/audit.rs", audit)])
}

/// The function and line of each step, for each kind of effect of `top`.
fn chains(code: &str) -> Vec<String> {
    let snapshot = snapshot("a.rs", code);
    let found = snapshot.explain(&snapshot.find_function("top").unwrap()).unwrap();
    let effects = found.effect_chains.iter().map(|chain| (chain.kind.name(), &chain.steps));
    let all =
        effects.chain(found.unknown_chains.iter().map(|chain| (chain.name.as_str(), &chain.steps)));
    let step = |it: &purelens::ChainStep| format!(" {}@{}", it.function, it.line);
    all.map(|(name, steps)| format!("{name}:{}", steps.iter().map(step).collect::<String>()))
        .collect()
}

#[test]
fn the_text_shows_chains_callees_and_evidence() {
    expect![[r#"
        shop::checkout is impure  src/lib.rs:2

        effect: io (console)
          --> src/lib.rs:10:12
           |
        10 |     audit::record(due);
           |            ^^^^^^ calls `shop::audit::record`
           |
          ::: src/audit.rs:2:5
           |
         2 |     println!("{due}");
           |     ^^^^^^^ uses the console, in `shop::audit::record`
           |
           = note: `shop::checkout` also has this effect on line 9

        effect: writes_argument
          --> src/lib.rs:11:9
           |
        11 |     log.push(due);
           |         ^^^^ writes through an argument

        hazard: allocate
         --> src/lib.rs:8:10
          |
        8 |     seen.push(due);
          |          ^^^^ comes from Vec::push

        hazard: panic
          --> src/lib.rs:9:5
           |
         9 |     slow(due);
           |     ^^^^ calls `shop::slow`
           |
          ::: src/lib.rs:15:28
           |
        15 | fn slow(due: u32) { audit::record(due) }
           |                            ^^^^^^ calls `shop::audit::record`
           |
          ::: src/audit.rs:2:5
           |
         2 |     println!("{due}");
           |     ^^^^^^^ comes from print!, in `shop::audit::record`

        unknown: sdk::sign
          --> src/lib.rs:12:18
           |
        12 |     round(due) + signed()
           |                  ^^^^^^ calls `shop::signed`
           |
          ::: src/lib.rs:16:27
           |
        16 | fn signed() -> u32 { sdk::sign() }
           |                           ^^^^ reaches the unknown call, in `shop::signed`

        Callees
          analysed pure    shop::tax  line 5
          known pure       std::vec::Vec::new  line 7
          analysed impure  shop::slow  line 9
          analysed impure  shop::audit::record  line 10
          known impure     std::vec::Vec::push  line 11
          parameter        round  line 12
          analysed pure?   shop::signed  line 12

        Confidence 0.96, not certain
          mutations            1 live, 1 dead, 1 escaping
          return dependencies  4 (due, price, prices, round)
          calls resolved       10 of 10
          depends on           1 (round)
          may panic            yes
    "#]]
    .assert_eq(&shop().run(&["explain", ".", "checkout"]).stdout);
    expect![[r#"
        shop::tax is pure  src/lib.rs:14

        Confidence 0.99, certain
          mutations            0 live, 0 dead, 0 escaping
          return dependencies  1 (cents)
          calls resolved       0 of 0
          may panic            no
    "#]]
    .assert_eq(&shop().run(&["explain", ".", "tax"]).stdout);
}

#[test]
fn json_adds_the_reasons_to_the_verdict() {
    let folder = shop();
    let (found, purity) = (
        folder.json(&["explain", ".", "checkout"]),
        folder.json(&["purity", "--function", "checkout"]),
    );
    for (key, value) in purity["functions"][0].as_object().unwrap() {
        assert_eq!(&found[key], value, "{key}");
    }
    let steps = json!([
        {"file": "src/lib.rs", "line": 10, "column": 12, "length": 6, "function": "shop::checkout"},
        {"file": "src/audit.rs", "line": 2, "column": 5, "length": 7, "function": "shop::audit::record"},
    ]);
    let chain = json!({"kind": "io", "resource": "console", "on_drop": false, "steps": steps});
    assert_eq!(found["effect_chains"][0], chain);
    assert_eq!(found["unknown_chains"][0]["steps"][1]["function"], "shop::signed");
    let tax = json!({"name": "shop::tax", "line": 5, "standing": "analysed_pure", "certain": true});
    assert!(found["callees"].as_array().unwrap().contains(&tax), "{found}");
    assert_eq!((&found["schema"], &found["mutations"]["dead"]), (&json!(1), &json!(1)));
}

#[test]
fn chains_pass_through_cycles_destructors_generics_and_callbacks() {
    let cycle =
        "fn top(n: u32) { odd(n) }\nfn odd(n: u32) { top(n); end() }\nfn end() { println!() }";
    assert_eq!(chains(cycle), ["io: a::top@1 a::odd@2 a::end@3"]);
    let guard = "struct G;\nimpl Drop for G { fn drop(&mut self) { mystery(); } }\nfn top() { let _g = G; }";
    assert!(
        chains(guard).contains(&"mystery: a::top@3 a::<G as Drop>::drop@2".into()),
        "{:?}",
        chains(guard)
    );
    assert_eq!(
        chains(&guard.replace("mystery", "println!")),
        ["io: a::top@3 a::<G as Drop>::drop@2"]
    );
    let generic = "trait T { fn go(&self); }\nimpl T for u8 { fn go(&self) { println!() } }
fn run(it: impl T) { it.go() }\nfn top() { run(1u8) }";
    assert!(chains(generic)[0].ends_with("a::<u8 as T>::go@2"), "{:?}", chains(generic));
    let callback =
        "fn show(n: &u32) { println!(\"{n}\") }\nfn top(all: &[u32]) { all.iter().for_each(show) }";
    assert_eq!(chains(callback), ["io: a::top@2 a::show@1"]);
    assert_eq!(
        chains(&callback.replace("println!", "mystery!"))[0],
        "mystery!: a::top@2 a::show@1"
    );
    let global = "static mut N: u32 = 0;\nfn bump(n: &mut u32) { *n = 1 }\nfn top() { unsafe { bump(&mut N) } }";
    assert!(
        chains(global).contains(&"writes_global: a::top@3 a::bump@2".into()),
        "{:?}",
        chains(global)
    );
}

#[test]
fn a_long_chain_is_cut_in_text_and_whole_in_json() {
    let calls: String = (0..40).map(|n| format!("fn f{n}() {{ f{}() }}\n", n + 1)).collect();
    let folder =
        Folder::new(&[("a.rs", &format!("{calls}fn f40() {{ println!(\"\u{1b}[2J\u{202e}\") }}"))]);
    let text = folder.run(&["explain", "a.rs", "f0"]).stdout;
    assert!(
        text.contains("29 calls are left out")
            && text.contains("uses the console")
            && !text.contains("f20()"),
        "{text}"
    );
    assert!(!text.contains(['\u{1b}', '\u{202e}']));
    assert_eq!(
        folder.json(&["explain", "a.rs", "f0"])["effect_chains"][0]["steps"]
            .as_array()
            .unwrap()
            .len(),
        41
    );
}

#[test]
fn a_wrong_name_fails_with_the_nearest() {
    let run = shop().run(&["explain", ".", "chekout"]);
    assert!(
        run.code == 2 && run.stdout.is_empty() && run.stderr.contains("shop::checkout"),
        "{run:?}"
    );
}

#[test]
fn resources_destructors_and_latent_effects_are_shown() {
    let code = r#"struct Noisy;
impl Drop for Noisy { fn drop(&mut self) { println!("gone") } }
pub fn top() -> impl Fn() -> bool {
    let _held = Noisy;
    std::fs::remove_file("a").ok();
    || std::env::var("B").is_ok()
}
"#;
    let text = Folder::new(&[("a.rs", code)]).run(&["explain", "a.rs", "top"]).stdout;
    let titles: Vec<_> = text.lines().filter(|line| line.contains("effect: ")).collect();
    assert_eq!(titles, ["effect: io (console) on drop", "effect: io (fs)", "latent effect: env"]);
}
