use std::cmp::Ordering;
use std::collections::{BTreeSet, HashSet};
use std::hash::{Hash, Hasher};

#[derive(Eq)]
struct Loud(u32);

impl Clone for Loud {
    fn clone(&self) -> Loud {
        println!("clone");
        Loud(self.0)
    }
}

impl Default for Loud {
    fn default() -> Loud {
        Loud(std::process::id())
    }
}

impl PartialEq for Loud {
    fn eq(&self, other: &Loud) -> bool {
        println!("eq");
        self.0 == other.0
    }
}

impl PartialOrd for Loud {
    fn partial_cmp(&self, other: &Loud) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Loud {
    fn cmp(&self, other: &Loud) -> Ordering {
        println!("cmp");
        self.0.cmp(&other.0)
    }
}

impl Hash for Loud {
    fn hash<H: Hasher>(&self, _: &mut H) {
        println!("hash");
    }
}

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Outer<T> {
    inner: Vec<(u8, Option<T>)>,
}

#[derive(Trace, Summary)]
struct Unseen;

trait Summary {
    fn summary(&self) -> u32;
}

fn cloned(outer: &Outer<Loud>) -> Outer<Loud> { //~ purity impure io
    outer.clone()
}

fn cloned_quietly(outer: &Outer<u32>) -> Outer<u32> { //~ purity pure certain
    outer.clone()
}

fn repeated(loud: Loud) -> Vec<Loud> { //~ purity impure io
    vec![loud; 3]
}

fn contained(all: &[Outer<Loud>], one: &Outer<Loud>) -> bool { //~ purity impure io
    all.contains(one)
}

fn sorted(mut all: Vec<Outer<Loud>>) -> Vec<Outer<Loud>> { //~ purity impure io
    all.sort();
    all
}

fn ordered(all: Vec<Loud>) -> BTreeSet<Loud> { //~ purity impure io
    all.into_iter().collect()
}

fn hashed(all: &HashSet<Outer<Loud>>, one: &Outer<Loud>) -> bool { //~ purity impure io
    all.contains(one)
}

fn defaulted(given: Option<Loud>) -> Loud { //~ never-certain-pure
    given.unwrap_or_default()
}

fn by_unseen_derive(unseen: &Unseen) -> u32 { //~ purity pure uncertain
    unseen.summary()
}

fn closure_cloned(loud: Loud) -> impl Fn() -> u32 { //~ purity impure io
    let get = move || {
        let whole = &loud;
        whole.0
    };
    get.clone()
}

fn chain_cloned(all: &[u32], least: u32) -> usize { //~ purity pure certain
    let large = all.iter().filter(|one| **one > least);
    large.clone().count() + large.count()
}
