//! Puts positions back on a function's hazards, and follows one of them to its cause.

use rustc_hash::FxHashSet;

use super::Hop;
use super::equation::{Equation, Link, marks_of_effects};
use super::local::local_hazards;
use super::nearest::{Hazards, Nearest, carried};
use super::solution::Context;
use crate::base::{Db, Def, Pos, Symbol, grow_stack};
use crate::effects::fixpoint::{Fixpoint, NodeId};
use crate::effects::graph::call_graph;
use crate::ir::hazard::{HazardKind, Mark, Marks};
use crate::ir::{BodyId, Ty, TyKind};
use crate::lang::link::hazards::Filter;
use crate::lang::link::{Code, Instance, contains};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct HazardSite {
    pub(crate) kind: HazardKind,
    pub(crate) pos: Pos,
    /// The callee that it comes through. `None` for the function's own, or a model's.
    pub(crate) via: Option<Def>,
    /// What stands at the end of its chain: `Option::unwrap`, `an index`.
    pub(crate) cause: Symbol,
    /// False in an async block that the function neither runs nor returns, such as a spawned one.
    pub(crate) counts: bool,
}

/// All sites of a function, in source order. There is one for each kind at a position.
#[salsa::tracked(returns(deref))]
pub(crate) fn sites(db: &dyn Db, function: Def) -> Vec<HazardSite> {
    with_trace(db, function, |trace| {
        trace.merge();
        trace.found.iter().map(|it| it.site).collect()
    })
}

/// The shortest chain from one of a function's sites to its cause, cut off at `longest` hops. The
/// first hop is the site.
pub(crate) fn chain(db: &dyn Db, function: Def, site: &HazardSite, longest: usize) -> Vec<Hop> {
    with_trace(db, function, |trace| {
        trace.merge();
        let found = trace.found.iter().find(|it| it.site == *site);
        let steps = found.and_then(|it| it.lead).into_iter().flat_map(|lead| trace.descend(lead));
        let shown = steps.filter(|step| step.is_visible);
        let hops =
            shown.map(|it| Hop { function: trace.context.graph[it.node].owner, pos: it.pos });
        std::iter::once(Hop { function, pos: site.pos }).chain(hops).take(longest).collect()
    })
}

pub(super) fn with_trace<R>(
    db: &dyn Db,
    function: Def,
    read: impl FnOnce(&mut Trace<'_>) -> R,
) -> R {
    let graph = &*call_graph(db);
    let linker = graph.linker();
    let root = graph.root(db, function);
    let blocks = local_hazards(db, function).iter().flat_map(|it| &it.async_blocks);
    let node_of =
        |&body: &BodyId| graph.instances.node(Instance { code: Code::Body(body), ..graph[root] });
    let mut nodes: Vec<NodeId> = std::iter::once(root).chain(blocks.map(node_of)).collect();
    let bodies = nodes.len();
    let solution = &*graph.solved(db, &nodes);
    let returned = solution.returned_code(db, graph, root).into_iter();
    nodes.extend(returned.filter(|&node| linker.is_async(db, graph[node])));
    let context = Context { db, graph, solution };
    let values = &*context.solved(&nodes);
    let mut trace =
        Trace { context, values, function, seen: FxHashSet::default(), found: Vec::new() };

    let run = Route { counts: true, ..Route::default() };
    trace.body(root, run);
    trace.callers_memory(root, run);
    for &future in &nodes[bodies..] {
        // Another function's future is known here only as the result, at the end of the body.
        let filter = Filter::hiding(Marks::of(Mark::SynchronousBlock));
        trace.call(
            Link { pos: Pos(u32::MAX), callee: future, filter, is_callee_visible: true },
            run,
        );
    }
    for &block in &nodes[1..bodies] {
        trace.body(block, Route::default());
    }
    read(&mut trace)
}

pub(super) struct Trace<'a> {
    pub(super) context: Context<'a>,
    values: &'a Fixpoint<Hazards>,
    function: Def,
    seen: FxHashSet<(NodeId, Route)>,
    pub(super) found: Vec<Found>,
}

/// How the function gets to some of its own code.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Route {
    filter: Filter,
    counts: bool,
    in_async: bool,
}

/// A node, and the mark that is looked for under it.
type Lead = (NodeId, Mark);

pub(super) struct Found {
    pub(super) site: HazardSite,
    /// It lies in an async body or in a closure that one runs, and not behind another async body.
    pub(super) in_async: bool,
    pub(super) distance: u32,
    pub(super) lead: Option<Lead>,
}

/// A node on the way to a cause, and where in it the way goes on or ends.
struct Step {
    node: NodeId,
    pos: Pos,
    is_visible: bool,
}

impl Trace<'_> {
    pub(super) fn value(&self, node: NodeId) -> &Hazards {
        self.values.get(node).expect("what a solved node calls is solved")
    }

    pub(super) fn name(&self, node: NodeId) -> &'static str {
        let Context { db, graph, .. } = self.context;
        graph.linker().name(db, graph[node].owner).as_str()
    }

    fn is_own_closure(&self, node: NodeId) -> bool {
        let instance = self.context.graph[node];
        instance.owner == self.function
            && matches!(instance.code, Code::Body(body) if body != BodyId::FUNCTION)
    }

    fn is_given_own_closure(&self, node: NodeId) -> bool {
        let mut is_own =
            |ty: Ty| matches!(ty.kind(), TyKind::Closure(owner, ..) if owner == self.function);
        self.context.graph[node].types.iter().any(|&ty| contains(ty, &mut is_own))
    }

    /// Traces the function's body, or one of its closures.
    fn body(&mut self, node: NodeId, mut route: Route) {
        let equation = self.context.equation(node);
        if equation.is_async {
            route.in_async = true;
            if !route.filter.hidden.contains(Mark::Block) {
                route.filter.hidden = route.filter.hidden.without(Marks::BLOCK);
            }
        }
        // A proof is about the call itself, and says nothing of the closures that it runs.
        route.filter.hidden = route.filter.hidden.without(Marks::FAILED_CHECK);
        if !self.seen.insert((node, route)) {
            return;
        }
        for cause in &equation.causes {
            let nearest = Nearest { distance: 0, cause: cause.name };
            cause.marks.iter().for_each(|mark| self.add(cause.pos, mark, nearest, None, route));
        }
        for &link in &equation.links {
            grow_stack(|| self.call(link, route));
        }
    }

    /// Looks through models and synthetic code for the function's closures, whose hazards have
    /// places of their own. All others stand at the call.
    fn call(&mut self, link: Link, route: Route) {
        let mut seen = FxHashSet::default();
        let mut waiting = vec![(link, route.filter.and(link.filter))];
        while let Some((inner, filter)) = waiting.pop() {
            let route = Route { filter, ..route };
            let callee = inner.callee;
            let value = *self.value(callee);
            if self.is_own_closure(callee) {
                self.body(callee, route);
            } else if inner.is_callee_visible || !self.is_given_own_closure(callee) {
                for (mark, nearest) in value.iter() {
                    let nearest = nearest.behind_call(inner.is_callee_visible);
                    self.add(link.pos, mark, nearest, Some((callee, mark)), route);
                }
            } else if value != Hazards::default() && seen.insert((callee, filter)) {
                let equation = self.context.equation(callee);
                for cause in &equation.causes {
                    let nearest = Nearest { distance: 1, cause: cause.name };
                    cause
                        .marks
                        .iter()
                        .for_each(|mark| self.add(link.pos, mark, nearest, None, route));
                }
                waiting.extend(equation.links.iter().map(|&it| (it, filter.and(it.filter))));
            }
        }
    }

    /// Reading a cell or a channel of the caller's is a hazard of this function alone.
    fn callers_memory(&mut self, root: NodeId, route: Route) {
        let Context { db, graph, solution } = self.context;
        let template = graph.linker().template(db, self.function, graph[root].code);
        for landing in solution.outcome(root).landings().iter().filter(|it| !it.is_global) {
            if let Some((_, name)) = marks_of_effects(landing.effects) {
                let nearest = Nearest { distance: 0, cause: Symbol::new(name) };
                let pos = template.origins[landing.op as usize].pos;
                self.add(pos, Mark::Nondeterminism, nearest, None, route);
            }
        }
    }

    fn add(&mut self, pos: Pos, mark: Mark, nearest: Nearest, lead: Option<Lead>, route: Route) {
        let Some(kind) = carried(mark, route.filter, true).and_then(Mark::kind) else { return };
        let in_async = route.in_async && mark != Mark::Block;
        let site = HazardSite { kind, pos, via: None, cause: nearest.cause, counts: route.counts };
        self.found.push(Found { site, in_async, distance: nearest.distance, lead });
    }

    /// Keeps the nearest of the sites that have one kind and position, and finds its callee.
    fn merge(&mut self) {
        let mut found = std::mem::take(&mut self.found);
        found.sort_by_key(|Found { site, in_async, distance, .. }| {
            (site.pos, site.kind, !in_async, *distance, site.cause.as_str())
        });
        found.dedup_by(|later, first| {
            let is_same = (later.site.pos, later.site.kind) == (first.site.pos, first.site.kind);
            first.site.counts |= is_same && later.site.counts;
            is_same
        });
        for Found { site, lead, .. } in &mut found {
            let callee = lead.and_then(|lead| self.descend(lead).find(|step| step.is_visible));
            site.via = callee.map(|step| self.context.graph[step.node].owner);
        }
        self.found = found;
    }

    fn descend(&self, lead: Lead) -> impl Iterator<Item = Step> + '_ {
        let mut next = Some(lead);
        std::iter::from_fn(move || {
            let (node, mark) = next?;
            let equation = self.context.equation(node);
            let (pos, lead) = self.way_down(&equation, mark, self.value(node).get(mark)?)?;
            next = lead;
            Some(Step { node, pos, is_visible: equation.is_visible })
        })
    }

    /// The first place in a node that gives it `goal`, and the callee if that place is a call.
    fn way_down(
        &self,
        equation: &Equation,
        mark: Mark,
        goal: Nearest,
    ) -> Option<(Pos, Option<Lead>)> {
        if goal.distance == 0 {
            let causes = equation.causes.iter();
            let own = causes.filter(|it| it.marks.contains(mark) && it.name == goal.cause);
            return own.map(|cause| (cause.pos, None)).min_by_key(|(pos, _)| *pos);
        }
        let leads = equation.links.iter().filter_map(|link| {
            let mut brought = equation.through(link, self.value(link.callee));
            let (_, below, _) = brought.find(|&(here, _, it)| here == mark && it == goal)?;
            Some((link.pos, (link.callee, below)))
        });
        // The implementations behind a virtual call come in no fixed order.
        let first = leads.min_by_key(|&(pos, (callee, _))| (pos, self.name(callee)));
        first.filter(|_| goal.distance < u32::MAX).map(|(pos, lead)| (pos, Some(lead)))
    }
}
