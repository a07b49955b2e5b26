//! The shortest chain from every function to each of its effects, all at once.
//!
//! A chain is stored as its first *hop*: a line in the function, and the hop that follows in the
//! callee. With `a` calling `b` and `b` printing, `b`'s hop for `io` is the `println!`, and `a`'s is the
//! call, which leads to `b`'s. So the chains of a project take room in proportion to its functions,
//! however deep it is. One breadth-first search from the effects up to the callers finds them all.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::api::{Effect, Purity};
use crate::effects::Latency;

pub(super) struct Hop<'r> {
    /// The effect, such as `time` or `io fs`.
    pub(super) name: String,
    /// When it happens, if that is not simply when the function is called.
    pub(super) remark: &'static str,
    pub(super) line: u32,
    pub(super) via: Option<&'r str>,
    /// The index of the callee, and of its hop. `None` where the chain ends or leaves the project.
    pub(super) next: Option<(usize, usize)>,
}

/// A function's index and the index of one of its hops.
type Node = (usize, usize);

/// For each function, one hop for each effect that it has.
pub(super) fn first_hops(verdicts: &[Purity]) -> Vec<Vec<Hop<'_>>> {
    let mut hops: Vec<Vec<Hop<'_>>> = verdicts.iter().map(distinct_hops).collect();
    let mut by_name: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    for (index, purity) in verdicts.iter().enumerate() {
        by_name.entry(&purity.function.name).or_default().push(index);
    }

    // The edges from a callee's hop to each place that would lead to it, and the chains' ends.
    let mut callers: FxHashMap<Node, Vec<(Node, Hop<'_>)>> = FxHashMap::default();
    let mut ends: Vec<(Node, Hop<'_>)> = Vec::new();
    for (index, purity) in verdicts.iter().enumerate() {
        for site in sites(purity) {
            // An effect that the function simply has is not shown by way of a destructor.
            let own = position(&hops[index], &site.name);
            let Some(own) = own.filter(|&own| hops[index][own].remark == site.remark) else {
                continue;
            };
            let named = site.via.and_then(|name| by_name.get(name)).map_or(&[][..], Vec::as_slice);
            // A package's library and its binary may each have a function of one name.
            let nearby =
                named.iter().find(|&&it| verdicts[it].function.file == purity.function.file);
            let next = nearby
                .or(named.first())
                .and_then(|&callee| Some((callee, position(&hops[callee], &site.name)?)));
            match next {
                Some(next) => callers.entry(next).or_default().push(((index, own), site)),
                None => ends.push(((index, own), site)),
            }
        }
    }

    // The function's own effect makes a better end than a call into a dependency.
    ends.sort_by_key(|(_, site)| site.via.is_some());
    let mut queue = VecDeque::from(ends);
    let mut is_settled: Vec<Vec<bool>> = hops.iter().map(|own| vec![false; own.len()]).collect();
    while let Some((node @ (function, own), hop)) = queue.pop_front() {
        if std::mem::replace(&mut is_settled[function][own], true) {
            continue;
        }
        hops[function][own] = hop;
        let above = callers.remove(&node).into_iter().flatten();
        queue.extend(above.map(|(caller, site)| (caller, Hop { next: Some(node), ..site })));
    }
    hops
}

/// The first place of each effect.
fn distinct_hops(purity: &Purity) -> Vec<Hop<'_>> {
    let mut hops: Vec<Hop<'_>> = Vec::new();
    for site in sites(purity) {
        match position(&hops, &site.name) {
            None => hops.push(site),
            Some(known) if site.remark.is_empty() && !hops[known].remark.is_empty() => {
                hops[known] = site
            }
            Some(_) => {}
        }
    }
    hops
}

fn sites(purity: &Purity) -> impl Iterator<Item = Hop<'_>> {
    let actual = purity.effects.iter().map(|effect| {
        hop(effect, if effect.on_drop { "only when a value is dropped" } else { "" })
    });
    let latent = purity.latent_effects.iter().map(|latent| match latent.when {
        Latency::ResultRuns => hop(&latent.effect, "latent: when its result is run"),
        Latency::Implementation => hop(&latent.effect, "latent: in some implementations"),
    });
    actual.chain(latent)
}

fn hop<'r>(effect: &'r Effect, remark: &'static str) -> Hop<'r> {
    Hop {
        name: effect.names().collect::<Vec<_>>().join(" "),
        remark,
        line: effect.line,
        via: effect.via.as_deref(),
        next: None,
    }
}

fn position(hops: &[Hop<'_>], name: &str) -> Option<usize> {
    hops.iter().position(|hop| hop.name == name)
}
