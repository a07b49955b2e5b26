//! The shortest call chain from a function to one of its effects, or to an unknown call.
//!
//! Verdicts only say which callee an effect comes through. Chains are found afterwards, breadth
//! first and without recursion, so that they cost nothing until one is shown. Of equally short
//! chains, the one that comes first in the source wins.

use rustc_hash::FxHashSet;

use crate::base::{Db, Def, Pos, Symbol};
use crate::effects::hazards::Hop;
use crate::effects::{EffectKind, EffectSite, purity};

/// One function on a chain, and where in it the chain goes on or ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Link {
    pub(crate) function: Def,
    pub(crate) pos: Pos,
}

/// Starts in the function that was asked about, and ends at the effect or unknown call. Each link
/// but the last is a call of the next one's function. It is empty if there is no such effect or
/// call.
pub(crate) type Chain = Vec<Link>;

pub(crate) fn of_hops(hops: &[Hop]) -> Chain {
    hops.iter().map(|&Hop { function, pos }| Link { function, pos }).collect()
}

/// The shortest chain that starts at one of `sites`, which are effects of `function`.
pub(crate) fn through_sites(
    db: &dyn Db,
    function: Def,
    sites: impl IntoIterator<Item = EffectSite>,
) -> Chain {
    let lead =
        |site: EffectSite| Lead { pos: site.pos, via: site.via, goal: (site.kind, site.resource) };
    search(
        function,
        usize::MAX,
        sites.into_iter().map(lead).collect(),
        |callee, (kind, resource)| {
            let verdict = purity(db, callee);
            let of_kind = |kind| {
                let is_wanted = |site: &EffectSite| site.kind == kind && site.resource == resource;
                let mut sites: Vec<_> = verdict.effects.iter().copied().filter(is_wanted).collect();
                if sites.is_empty() {
                    sites.extend(verdict.latent.iter().map(|it| it.site).filter(is_wanted));
                }
                // What the callee does outright tells more than what its destructors do.
                if sites.iter().any(|site| !site.on_drop) {
                    sites.retain(|site| !site.on_drop);
                }
                sites.into_iter().map(lead).collect::<Vec<_>>()
            };
            match of_kind(kind) {
                // What the callee writes through an argument is a global where the caller passed
                // one.
                none if none.is_empty() && kind == EffectKind::WritesGlobal => {
                    of_kind(EffectKind::WritesArgument)
                }
                found => found,
            }
        },
    )
}

/// The shortest chain to the unknown call with this name.
pub(crate) fn to_unknown_call(db: &dyn Db, function: Def, name: Symbol) -> Chain {
    let leads = |function: Def, name: Symbol| {
        let calls = purity(db, function).unknown_calls.iter().filter(|site| site.name == name);
        calls.map(|site| Lead { pos: site.pos, via: site.via, goal: name }).collect()
    };
    search(function, usize::MAX, leads(function, name), leads)
}

/// A place where what is looked for happens, or with `via`, a call that leads to it.
pub(super) struct Lead<G> {
    pub(super) pos: Pos,
    pub(super) via: Option<Def>,
    pub(super) goal: G,
}

/// If the shortest chain has more than `longest` links, the result is some chain cut off there.
pub(super) fn search<G: Copy + Eq + std::hash::Hash>(
    start: Def,
    longest: usize,
    first: Vec<Lead<G>>,
    leads_of: impl Fn(Def, G) -> Vec<Lead<G>>,
) -> Chain {
    // It doubles as the queue.
    let mut found: Vec<Visit<G>> =
        first.into_iter().map(|lead| Visit { function: start, lead, previous: None }).collect();
    let mut seen = FxHashSet::default();
    // A generic callee may have the effect only with this caller's types. Then the call is the best
    // end there is.
    let mut dead_end = None;
    let mut next = 0;
    // The chains to the leads before `level_end` have `length` links.
    let mut length = 1;
    let mut level_end = found.len();
    while let Some(&Visit { lead: Lead { via: Some(callee), goal, .. }, .. }) = found.get(next) {
        if next == level_end {
            length += 1;
            level_end = found.len();
        }
        if length == longest {
            break;
        }
        if seen.insert((callee, goal)) {
            let leads = leads_of(callee, goal);
            dead_end = dead_end.or(leads.is_empty().then_some(next));
            let visit = |lead| Visit { function: callee, lead, previous: Some(next) };
            found.extend(leads.into_iter().map(visit));
        }
        next += 1;
    }
    let end = if next < found.len() { next } else { dead_end.unwrap_or(0) };
    let backwards = std::iter::successors(found.get(end), |visit| found.get(visit.previous?));
    let mut chain: Chain =
        backwards.map(|visit| Link { function: visit.function, pos: visit.lead.pos }).collect();
    chain.reverse();
    chain
}

struct Visit<G> {
    function: Def,
    lead: Lead<G>,
    /// The index of the visit that led here.
    previous: Option<usize>,
}
