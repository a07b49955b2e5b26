//! The places where async code waits, and the shortest way from each to a wait that matters.
//!
//! The solved hazards know only the nearest cause, which may be one that the asker passes over. So
//! this searches breadth first, and only among the nodes that do block.

use std::collections::VecDeque;
use std::hash::Hash;

use rustc_hash::FxHashSet;

use super::equation::{Equation, Link};
use super::trace::{Found, Trace, with_trace};
use super::{Hop, LONGEST_CHAIN};
use crate::base::{Db, Def, Pos, Symbol};
use crate::effects::fixpoint::NodeId;
use crate::ir::hazard::{HazardKind, Mark};
use crate::lang::link::Code;

/// What the asker remembers of the calls so far, to decide whether a wait behind them matters.
pub(crate) trait CallContext: Copy + Default + Eq + Hash {
    /// `None` if no wait under this callee matters.
    fn enter(self, db: &dyn Db, callee: Def) -> Option<Self>;

    fn matters(self, cause: Symbol) -> bool;
}

pub(crate) struct Wait {
    /// The first is the call in the async body.
    pub(crate) hops: Vec<Hop>,
    pub(crate) cause: Symbol,
}

/// One for each place in the function's own async code, in source order.
pub(crate) fn waits_in_async<C: CallContext>(db: &dyn Db, function: Def) -> Vec<Wait> {
    with_trace(db, function, |trace| {
        let mut found: Vec<&Found> = trace.found.iter().collect();
        found.retain(|it| it.site.kind == HazardKind::Block && it.in_async);
        found.sort_by_key(|it| (it.site.pos, it.distance, it.site.cause.as_str()));
        let wait_at = |here: &[&Found]| {
            here.iter().find_map(|it| {
                let first = Hop { function, pos: it.site.pos };
                match it.lead {
                    Some((callee, _)) => search::<C>(trace, first, callee),
                    None if C::default().matters(it.site.cause) => {
                        Some(Wait { hops: vec![first], cause: it.site.cause })
                    }
                    None => None,
                }
            })
        };
        found.chunk_by(|a, b| a.site.pos == b.site.pos).filter_map(wait_at).collect()
    })
}

/// A node that the search has come to.
struct Visit<C> {
    node: NodeId,
    /// That of its caller.
    context: C,
    /// The last hop on the way here, as an index into the trail.
    last_hop: usize,
    hop_count: usize,
}

fn search<C: CallContext>(trace: &Trace<'_>, first: Hop, callee: NodeId) -> Option<Wait> {
    let db = trace.context.db;
    // Each hop, with the index of the one before it.
    let mut trail = vec![(first, None)];
    let mut seen = FxHashSet::default();
    let start = Visit { node: callee, context: C::default(), last_hop: 0, hop_count: 1 };
    let mut queue = VecDeque::from([start]);
    while let Some(visit) = queue.pop_front() {
        let instance = trace.context.graph[visit.node];
        let context = match instance.code {
            Code::Body(_) => visit.context.enter(db, instance.owner),
            Code::Synthetic(_) => Some(visit.context),
        };
        let Some(context) = context.filter(|&it| seen.insert((visit.node, it))) else { continue };
        let equation = trace.context.equation(visit.node);
        let mut hop_at = |pos: Pos| {
            if !equation.is_visible {
                return visit.last_hop;
            }
            trail.push((Hop { function: instance.owner, pos }, Some(visit.last_hop)));
            trail.len() - 1
        };

        let own = equation.causes.iter().filter(|it| it.marks.contains(Mark::SynchronousBlock));
        let own = own.filter(|it| context.matters(it.name)).min_by_key(|it| it.pos);
        let end = match own {
            Some(cause) => Some((hop_at(cause.pos), cause.name)),
            None if visit.hop_count == LONGEST_CHAIN => {
                Some((visit.last_hop, trace.value(visit.node).get(Mark::SynchronousBlock)?.cause))
            }
            None => None,
        };
        if let Some((last, cause)) = end {
            let indices = std::iter::successors(Some(last), |&index| trail[index].1);
            let mut hops: Vec<Hop> = indices.map(|index| trail[index].0).collect();
            hops.reverse();
            return Some(Wait { hops, cause });
        }

        let hop_count = visit.hop_count + usize::from(equation.is_visible);
        for link in blocking_links(trace, &equation) {
            let next = Visit { node: link.callee, context, last_hop: hop_at(link.pos), hop_count };
            // Code that nobody wrote makes a chain no longer.
            match link.is_callee_visible {
                true => queue.push_back(next),
                false => queue.push_front(next),
            }
        }
    }
    None
}

/// In an order that holds from run to run.
fn blocking_links<'e>(trace: &Trace<'_>, equation: &'e Equation) -> Vec<&'e Link> {
    let blocks = |link: &&Link| {
        let mut brought = equation.through(link, trace.value(link.callee));
        brought.any(|(mark, ..)| mark == Mark::SynchronousBlock)
    };
    let mut links: Vec<&Link> = equation.links.iter().filter(blocks).collect();
    links.sort_by_key(|link| (link.pos, trace.name(link.callee)));
    links
}
