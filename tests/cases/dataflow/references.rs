//! Taint and return dependencies through references, cells and closures.

use std::cell::RefCell;
use std::collections::HashMap;

pub fn through_a_borrow(step: u32) -> u32 { //~ tainted; result-needs step total
    let mut total = 0;
    let view = &mut total;
    *view += step;
    total
}

pub fn through_an_entry(word: &str) -> HashMap<&str, u32> { //~ tainted; escapes counts
    let mut counts = HashMap::new();
    *counts.entry(word).or_insert(0) += 1;
    counts
}

pub fn the_key_is_not_written(word: String) -> String { //~ untainted; stays counts
    let mut counts = HashMap::new();
    *counts.entry(&word).or_insert(0) += 1;
    word
}

pub fn through_an_iterator(mut values: Vec<u32>, step: u32) -> Vec<u32> { //~ tainted; result-needs step
    for value in values.iter_mut() {
        *value += step;
    }
    values
}

pub fn a_loop_alone_is_no_mutation(values: &[u32]) -> u32 { //~ untainted; result-needs values value
    for value in values {
        if *value > 3 {
            return *value;
        }
    }
    0
}

pub fn through_a_guard(item: u32) -> Vec<u32> { //~ tainted; result-needs item
    let items = RefCell::new(Vec::new());
    items.borrow_mut().push(item);
    items.into_inner()
}

pub fn cloned_before_the_mutation(mut values: Vec<u32>) -> Vec<u32> { //~ untainted; stays values
    let before = values.clone();
    values.push(1);
    before
}

pub fn assigned_once(flag: bool) -> u32 { //~ untainted; result-needs flag
    let level;
    if flag {
        level = 1;
    } else {
        level = 2;
    }
    level
}

pub fn a_move_closure_changes_its_copy(start: u32) -> u32 { //~ untainted
    let mut position = start;
    let mut advance = move || {
        position += 1;
        println!("{position}");
    };
    advance();
    position
}

pub fn a_closure_that_never_runs(start: u32) -> u32 { //~ untainted
    let mut position = start;
    let _advance = || position += 1;
    position
}

pub fn one_capture_feeds_the_result(width: u32, tag: &str) -> u32 { //~ result-needs width; result-ignores tag; escapes tag
    let measure = || {
        println!("{tag}");
        width
    };
    measure()
}

pub fn control_around_a_closure(values: &[u32], limit: u32, enabled: bool) -> u32 { //~ result-needs limit enabled values
    let mut count = 0;
    if enabled {
        values.iter().for_each(|value| {
            if *value > limit {
                count += 1;
            }
        });
    }
    count
}

pub fn an_assertion_decides_nothing(value: u32, limit: u32) -> u32 { //~ result-needs value; result-ignores limit
    assert!(limit > 0);
    value
}

pub struct Config {
    pub size: usize,
}

fn parse(text: &str) -> Config {
    Config { size: text.len() }
}

pub fn an_owned_result_holds_no_borrow(input: &str) -> Config { //~ stays text; result-needs text
    let text = input.to_lowercase();
    parse(&text)
}

pub fn summed(count: u32) -> (u32, Vec<String>) { //~ stays numbers; escapes words
    let numbers = vec![count; 3];
    let words = vec![String::new()];
    (numbers.iter().sum(), words.into_iter().rev().collect())
}
