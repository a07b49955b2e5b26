//! Which writes inside a macro that may not run can be seen afterwards.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU32, Ordering};

static CALLS: AtomicU32 = AtomicU32::new(0);

pub fn counted() {
    debug_assert!(CALLS.fetch_add(1, Ordering::Relaxed) < 9); //~ finding effect-in-assertion
}

pub fn assigned(limit: u32) -> u32 {
    let mut tries = 0;
    debug_assert!({ tries += 1; tries < limit }); //~ finding effect-in-assertion
    tries
}

pub fn exhausted(line: &str) -> Option<&str> {
    let mut words = line.split(' ');
    let first = words.next();
    debug_assert!(words.next().is_none()); //~ no-finding effect-in-assertion
    first
}

pub fn seen_on_the_next_round(mut stack: Vec<u32>) -> u32 {
    let mut sum = 0;
    while let Some(top) = stack.pop() {
        sum += top;
        debug_assert_ne!(stack.pop(), Some(0)); //~ finding effect-in-assertion
    }
    sum
}

pub fn only_for_checking(ids: &[u32]) {
    let mut seen = BTreeSet::new();
    for id in ids {
        debug_assert!(seen.insert(id)); //~ no-finding effect-in-assertion
    }
}

pub fn only_read(ids: &mut Vec<u32>) {
    debug_assert!(ids.iter().all(|id| *id > 0)); //~ no-finding effect-in-assertion
    ids.clear();
}

macro_rules! error {
    ($code:expr) => { Err($code) };
}

pub fn no_logging(codes: &mut Vec<u32>) -> Result<(), Option<u32>> {
    error!(codes.pop()) //~ no-finding effect-in-assertion
}
