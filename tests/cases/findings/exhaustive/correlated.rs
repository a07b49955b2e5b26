//! A path that an earlier condition may have ruled out gives no finding.

pub fn flagged(values: &[u32]) -> u32 {
    let (mut best, mut found) = (None, false);
    for &value in values {
        best = Some(value);
        found = true;
    }
    if found { best.unwrap() } else { 0 }
}

pub fn tested_twice(secure: bool) -> u16 {
    let port = if secure { Some(443) } else { None };
    if secure { port.unwrap() } else { 80 }
}

pub fn checked_for_emptiness(values: &[u32]) -> u32 {
    if values.is_empty() {
        return 0;
    }
    let mut count = 0;
    for _ in values {
        count += 1;
    }
    100 / count
}

pub fn always_loops() -> u32 {
    let mut count = 0;
    for _ in 0..10 {
        count += 1;
    }
    100 / count
}

pub fn always_loops_over_an_array(a: u32, b: u32) -> u32 {
    let mut last = None;
    for value in [a, b] {
        last = Some(value);
    }
    last.unwrap()
}

pub fn filled_by_a_callee(fill: impl Fn(&mut Option<u8>)) -> u8 {
    let mut slot = None;
    fill(&mut slot);
    slot.unwrap()
}

pub fn floats_do_not_fail(scale: bool) -> f64 {
    let divisor = if scale { 2.0 } else { 0.0 };
    1.0 / divisor
}

pub fn unrelated_test(id: u32, clustered: bool, verbose: bool) -> u32 {
    let shards = if clustered { 8 } else { 0 };
    if verbose {
        return 1;
    }
    id % shards //~ finding division-by-zero
}

pub fn inverted_guard(limit: Option<u32>) -> u32 {
    if limit.is_none() {
        return limit.expect("a limit"); //~ finding unwrap-on-none
    }
    1
}

pub fn borrowed(name: &str, wanted: bool) -> usize {
    let mut owned = None;
    if wanted {
        owned = Some(name.to_owned());
    }
    owned.as_ref().unwrap().len() //~ finding unwrap-on-none
}

pub fn counts_from_zero(total: u32) -> u32 {
    let mut sum = 0;
    for parts in 0..4 {
        sum += total / parts; //~ finding division-by-zero
    }
    sum
}
