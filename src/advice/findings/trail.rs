//! The call chain behind a finding, as words for its message and as steps.

use super::finding::Step;
use crate::advice::chain::{Chain, Lead, Link, search};
use crate::base::{Db, Def};
use crate::effects::hazards::LONGEST_CHAIN;
use crate::lang;
use crate::lang::rust::qualified_name;

/// A message names this many callees of a chain.
const NAMED_CALLEES: usize = 6;

/// A longer chain keeps only this many steps at each end.
const STEPS_AT_EACH_END: usize = 12;

/// The shortest chain that starts with one of `first`, and goes on with the leads of each callee.
pub(super) fn follow<G: Copy + Eq + std::hash::Hash>(
    function: Def,
    first: Vec<Lead<G>>,
    leads_of: impl Fn(Def, G) -> Vec<Lead<G>>,
) -> Chain {
    search(function, LONGEST_CHAIN, first, leads_of)
}

/// ` through a -> b`, or nothing if the chain stays in its first function.
pub(super) fn through(db: &dyn Db, chain: &[Link]) -> String {
    let name = |link: &Link| qualified_name(db, link.function).as_str();
    let names = |links: &[Link]| links.iter().map(name).collect::<Vec<_>>().join(" -> ");
    match chain.get(1..).unwrap_or_default() {
        [] => String::new(),
        callees @ [.., last] if callees.len() > NAMED_CALLEES => {
            format!(" through {} -> .. -> {}", names(&callees[..NAMED_CALLEES - 1]), name(last))
        }
        callees => format!(" through {}", names(callees)),
    }
}

/// The links that lie in the user's own code. A dependency's files are on this machine only, and
/// nothing can be fixed there.
pub(super) fn steps(db: &dyn Db, chain: &[Link], action: &str) -> Vec<Step> {
    let mut shown: Vec<usize> = (0..chain.len()).collect();
    shown.retain(|&index| !chain[index].function.file(db).is_fixed(db));
    if shown.len() > 2 * STEPS_AT_EACH_END {
        shown.drain(STEPS_AT_EACH_END..shown.len() - STEPS_AT_EACH_END);
    }
    let step = |(place, &index): (usize, &usize)| {
        let link = chain[index];
        let callee = chain.get(index + 1).map(|next| qualified_name(db, next.function));
        let words = match (callee, shown.get(place + 1)) {
            (None, _) if chain.len() == LONGEST_CHAIN => {
                "calls on; `purelens explain` has the rest".into()
            }
            (None, _) => action.to_owned(),
            (Some(callee), None) => format!("calls `{callee}`, which {action}"),
            (Some(callee), Some(&next)) if next == index + 1 => format!("calls `{callee}`"),
            (Some(callee), Some(&next)) => {
                format!("calls `{callee}`, {} calls before the next step", next - index - 1)
            }
        };
        Step {
            file: link.function.file(db),
            location: lang::source_map(db, link.function).locate(link.pos),
            message: format!("`{}` {words}", link.function.name(db)),
        }
    };
    shown.iter().enumerate().map(step).collect()
}
