//! The rules of a macro `m`, then a line of `---`, then the arguments of one call a line.
//! Each call is made in every position, so that most mutations reach the matcher and the transcriber.

#![no_main]

use std::fmt::Write;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let input = String::from_utf8_lossy(bytes);
    let (rules, calls) = input.split_once("\n---\n").unwrap_or((&input, "x"));
    let mut text = format!("macro_rules! m {{\n{rules}\n}}\n");
    for (index, arguments) in calls.lines().take(4).enumerate() {
        let call = format!("m!({arguments})");
        writeln!(text, "mod item{index} {{ {call}; struct S; impl S {{ {call}; }} }}").unwrap();
        writeln!(text, "fn statement{index}(mut x: u32) -> u32 {{ {call}; x }}").unwrap();
        writeln!(text, "fn expression{index}(mut x: u32) -> u32 {{ let y = {call}; y }}").unwrap();
        writeln!(text, "fn pattern_and_type{index}(x: {call}) {{ let {call} = x; }}").unwrap();
    }
    purelens_fuzz::analyse("input.rs", &text);
});
