//! The crate-internal results of both analyses: faults, and repeated arithmetic.

use std::fs;
use std::path::Path;

use crate::api::{Host, Options, Snapshot};
use crate::dataflow::available::repeated_arithmetic;
use crate::dataflow::values::{HazardKind, faults};
use crate::lang;

/// Each result as its line, its rule, its text, and the line that it goes back to.
fn results(snapshot: &Snapshot) -> Vec<(u32, &'static str, String, u32)> {
    let mut all = Vec::new();
    for function in snapshot.functions().unwrap() {
        let collect = |db: &dyn crate::base::Db| {
            let def = snapshot.resolve(db, &function)?.def;
            let map = lang::source_map(db, def);
            for fault in faults(db, def) {
                let rule = match fault.kind {
                    HazardKind::DivisionByZero => "division-by-zero",
                    HazardKind::NullDereference => "null-dereference",
                    HazardKind::UnwrapOnNone => "unwrap-on-none",
                };
                all.push((map.line(fault.pos), rule, fault.subject.clone(), map.line(fault.origin)));
            }
            for repeat in repeated_arithmetic(db, def) {
                all.push((map.line(repeat.pos), "redundant-computation", repeat.text.clone(), map.line(repeat.first)));
            }
            Ok(())
        };
        snapshot.query(collect).unwrap();
    }
    all.sort();
    all.dedup();
    all
}

fn snapshot(name: &str, text: &str) -> Snapshot {
    Host::from_files([(name, text)], &Options::default()).unwrap().snapshot()
}

/// The file has exactly the results that it marks with `~ finding RULE`.
fn check(name: &str) {
    let text = fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/faults").join(name)).unwrap();
    let marked = (1..).zip(text.lines()).filter_map(|(line, text)| Some((line, text.split_once("~ finding ")?.1)));
    let found: Vec<_> = results(&snapshot(name, &text)).into_iter().map(|(line, rule, ..)| (line, rule)).collect();
    assert_eq!(found, marked.collect::<Vec<_>>());
}

#[test]
fn rust_supplies_zeros_and_nones() {
    check("unwrapped_none.rs");
    check("correlated.rs");
}

#[test]
fn results_name_the_operand_and_its_origin() {
    let name = "zero_divisors.rs";
    let found = results(&snapshot(name, include_str!("../../../tests/cases/faults/zero_divisors.rs")));
    let expected = [
        (10, "division-by-zero", "count".to_owned(), 5),
        (15, "division-by-zero", "shards".to_owned(), 14),
        (32, "redundant-computation", "width + margin".to_owned(), 31),
    ];
    assert_eq!(found, expected);
}

#[test]
#[cfg(feature = "python")]
fn python_supplies_zeros_and_nulls() {
    check("supplied.py");
}

#[test]
#[cfg(feature = "typescript")]
fn typescript_supplies_nulls() {
    check("supplied.ts");
}

#[test]
#[cfg(feature = "go")]
fn go_supplies_zeros_and_nils() {
    check("supplied.go");
}
