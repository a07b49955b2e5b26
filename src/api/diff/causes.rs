//! Tracing each changed verdict to the edit that it comes from.
//!
//! A function *inherits* a change from a callee if an effect that it gained comes through that
//! callee, and the callee gained it too; likewise for a loss. An *origin* is an edited function with
//! a change that it inherits from none. If `total` calls `audit`, and `audit` now calls a new
//! function that prints, then `audit` is the origin, and the cause of both changes.

use std::collections::{BTreeSet, VecDeque};

use rustc_hash::FxHashMap;

use super::FunctionChange;
use super::pairing::{Pair, Pairs};
use crate::api::Purity;
use crate::api::effect_names::{EffectNames, Profile, routes};

struct Changed<'a> {
    pair: &'a Pair<'a>,
    gained: EffectNames,
    lost: EffectNames,
    cause: Option<&'a str>,
    /// How many calls lie between it and its cause.
    distance: usize,
}

/// The functions whose level or effects differ, and those in which only the doubt does.
/// `dependencies` names the packages whose code differs.
pub(super) fn changes(
    pairs: &Pairs<'_>,
    dependencies: &BTreeSet<String>,
) -> (Vec<FunctionChange>, Vec<FunctionChange>) {
    let mut changed = Vec::new();
    let mut doubt_changed = Vec::new();
    for pair in &pairs.kept {
        let (gained, lost) = Profile::of(pair.new).difference_from(&Profile::of(pair.old));
        let mut change = Changed { pair, gained, lost, cause: None, distance: 0 };
        if pair.old.level != pair.new.level || !(gained | lost).is_empty() {
            changed.push(change);
        } else if pair.old.unknown_calls.is_empty() != pair.new.unknown_calls.is_empty() {
            change.cause = pair.is_edited.then_some(&pair.new.function.name);
            doubt_changed.push(change);
        }
    }
    find_causes(&mut changed, pairs, dependencies);

    // The sorts are stable, so file and line order decides the rest.
    let mut group_order: FxHashMap<Option<&str>, usize> = FxHashMap::default();
    for (index, change) in changed.iter().enumerate().filter(|(_, it)| it.distance == 0) {
        group_order.entry(change.cause).or_insert(index);
    }
    group_order.insert(None, usize::MAX);
    changed.sort_by_key(|change| {
        let is_caller = change.cause != Some(&change.pair.new.function.name);
        (group_order.get(&change.cause).copied(), is_caller, change.distance)
    });
    doubt_changed.sort_by_key(|change| change.cause.is_none());
    (changed.iter().map(describe).collect(), doubt_changed.iter().map(describe).collect())
}

fn find_causes<'a>(
    changed: &mut [Changed<'a>],
    pairs: &Pairs<'a>,
    dependencies: &BTreeSet<String>,
) {
    let (heirs, uninherited) = inheritance(changed);
    let name = |change: &Changed<'a>| change.pair.new.function.name.as_str();
    let novel: BTreeSet<&str> =
        pairs.added.iter().chain(&pairs.removed).map(|it| it.function.name.as_str()).collect();
    let crates: BTreeSet<String> = dependencies.iter().map(|it| it.replace('-', "_")).collect();
    let is_in_dependency =
        |callee: &str| callee.split("::").next().is_some_and(|it| crates.contains(it));

    // An edited function is an origin. So is a new or removed one that unedited code calls, such
    // as a destructor, and so is a function of a dependency that has changed.
    spread(changed, &heirs, |index, change| {
        let is_origin = !uninherited[index].is_empty() || (change.gained | change.lost).is_empty();
        if change.pair.is_edited {
            return is_origin.then(|| name(change));
        }
        let through =
            callees_behind(change).filter(|(_, names)| !(*names & uninherited[index]).is_empty());
        through.map(|(callee, _)| callee).find(|it| novel.contains(it) || is_in_dependency(it))
    });
    // In a cycle of calls, each inherits from the next.
    spread(changed, &heirs, |_, change| change.pair.is_edited.then(|| name(change)));
    // Generic code hides which implementation it reaches. If only one origin fits, that is it.
    let origins: Vec<(&str, EffectNames, EffectNames)> = (changed.iter())
        .filter(|change| change.cause == Some(name(change)))
        .map(|change| (name(change), change.gained, change.lost))
        .collect();
    spread(changed, &heirs, |index, change| {
        let mut fitting = origins.iter().filter(|(_, gained, lost)| {
            (change.gained - *gained).is_empty() && (change.lost - *lost).is_empty()
        });
        let is_indirect = callees_behind(change).next().is_some() && !uninherited[index].is_empty();
        let only = fitting.next().filter(|_| is_indirect && fitting.next().is_none());
        only.map(|origin| origin.0)
    });
}

/// For each function, those that inherit from it, and the part of its own change that it does not inherit.
fn inheritance(changed: &[Changed<'_>]) -> (Vec<Vec<usize>>, Vec<EffectNames>) {
    let mut by_name: FxHashMap<&str, BTreeSet<usize>> = FxHashMap::default();
    for (index, change) in changed.iter().enumerate() {
        for purity in [change.pair.old, change.pair.new] {
            by_name.entry(&purity.function.name).or_default().insert(index);
        }
    }
    let mut heirs = vec![Vec::new(); changed.len()];
    let mut uninherited = Vec::new();
    for (index, change) in changed.iter().enumerate() {
        let mut own = change.gained | change.lost;
        for (callee, names) in callees_behind(change) {
            for &other in by_name.get(callee).into_iter().flatten().filter(|&&it| it != index) {
                let theirs = &changed[other];
                let shared = names & (change.gained & theirs.gained | change.lost & theirs.lost);
                // What a callee writes through an argument may be a global here.
                let inherited = shared | names.writes_matching(theirs.gained | theirs.lost);
                if !inherited.is_empty() {
                    heirs[other].push(index);
                    own = own - inherited;
                }
            }
        }
        uninherited.push(own);
    }
    (heirs, uninherited)
}

/// The callees that the gains come through, and that the losses came through.
fn callees_behind<'a>(
    change: &Changed<'a>,
) -> impl Iterator<Item = (&'a str, EffectNames)> + use<'a> {
    let among = |purity: &'a Purity, wanted: EffectNames| {
        let routes = routes(purity).filter_map(move |(via, names)| Some((via?, names & wanted)));
        routes.filter(|(_, names)| !names.is_empty())
    };
    among(change.pair.new, change.gained).chain(among(change.pair.old, change.lost))
}

/// Gives a cause to the functions that `seed` knows one for, and from there to their heirs, nearest first.
fn spread<'a>(
    changed: &mut [Changed<'a>],
    heirs: &[Vec<usize>],
    seed: impl Fn(usize, &Changed<'a>) -> Option<&'a str>,
) {
    let mut pending = VecDeque::new();
    for (index, change) in changed.iter_mut().enumerate().filter(|(_, it)| it.cause.is_none()) {
        change.cause = seed(index, change);
        pending.extend(change.cause.map(|_| index));
    }
    while let Some(index) = pending.pop_front() {
        let Changed { cause, distance, .. } = changed[index];
        for &heir in &heirs[index] {
            if changed[heir].cause.is_none() {
                changed[heir].cause = cause;
                changed[heir].distance = distance + 1;
                pending.push_back(heir);
            }
        }
    }
}

fn describe(change: &Changed<'_>) -> FunctionChange {
    let Pair { old, new, .. } = *change.pair;
    let profile = Profile::of(new);
    FunctionChange {
        name: new.function.name.clone(),
        file: new.function.file.clone(),
        line: new.function.line,
        before: old.level,
        after: new.level,
        gained: change.gained.list(),
        lost: change.lost.list(),
        cause: change.cause.map(String::from),
        latent: (change.gained - profile.actual).list(),
        on_drop: (change.gained & profile.only_on_drop).list(),
        had_unknown_calls: !old.unknown_calls.is_empty(),
        verdict: new.clone(),
    }
}
