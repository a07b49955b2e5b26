//! Calls whose result is discarded, and that are there for something else.

use std::mem::ManuallyDrop;

fn show(value: &u32) {
    println!("{value}");
}

pub fn drive(values: &[u32], out: &mut Vec<u32>) {
    values.iter().map(|value| out.push(*value)).count(); //~ no-finding unused-pure-result
    values.iter().map(show).last(); //~ no-finding unused-pure-result
    let lazy = values.iter().inspect(|value| println!("{value}"));
    lazy.count(); //~ no-finding unused-pure-result
    values.iter().map(|value| *value); //~ finding unused-pure-result
    values.iter().count(); //~ finding unused-pure-result
}

pub fn free(text: ManuallyDrop<String>, pointer: *mut u32) {
    ManuallyDrop::into_inner(text); //~ no-finding unused-pure-result
    unsafe { Box::from_raw(pointer) }; //~ no-finding unused-pure-result
}

pub fn exempt(name: &str, apply: impl Fn(&str) -> usize) {
    let _ = name.trim(); //~ no-finding unused-pure-result
    std::hint::black_box(name); //~ no-finding unused-pure-result
    apply(name); //~ no-finding unused-pure-result
    mystery(name); //~ no-finding unused-pure-result
}
