//! Chains that lose a hash collection's order, and those that only seem to.

use std::collections::{BTreeMap, HashMap, HashSet};

pub fn doubled(stock: &HashMap<String, u32>) -> BTreeMap<String, u32> { //~ no-hazard nondeterminism
    stock.iter().map(|(name, count)| (name.clone(), count * 2)).collect()
}

pub fn inverted(stock: &HashMap<String, u32>) -> BTreeMap<u32, String> { //~ hazard nondeterminism
    stock.iter().map(|(name, count)| (*count, name.clone())).collect()
}

pub fn last_tested(ids: &HashSet<u32>) -> u32 { //~ hazard nondeterminism
    let mut last = 0;
    ids.iter().all(|&id| {
        last = id;
        true
    });
    last
}

pub fn any_shown(ids: &HashSet<u32>) -> bool { //~ hazard nondeterminism
    ids.iter().any(|id| {
        println!("{id}");
        *id > 3
    })
}

pub fn rest_after_match(ids: &HashSet<u32>) -> usize { //~ hazard nondeterminism
    let mut all = ids.iter();
    all.any(|id| *id > 3);
    all.count()
}

pub fn first_before_sort(ids: &HashSet<u32>) -> Option<u32> { //~ hazard nondeterminism
    let mut all: Vec<u32> = ids.iter().copied().collect();
    let first = all.first().copied();
    all.sort();
    first
}

pub fn keep_even(ids: &mut HashSet<u32>) { //~ no-hazard nondeterminism
    ids.retain(|id| id % 2 == 0);
}

pub fn appended(list: &mut Vec<u32>, ids: HashSet<u32>) { //~ hazard nondeterminism
    list.extend(ids);
}
