//! Puts positions back on a solved function: which statement has which effect, and through whom.
//!
//! A user knows only the functions that somebody wrote. So a trace looks through synthetic code and
//! models to the nearest such functions, the *frontier*, and goes into the function's own closures.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::fixpoint::NodeId;
use super::graph::{CallGraph, Edge, Landing, Solution, call_graph};
use super::verdict::{LatentSite, UnknownSite};
use super::{EffectKind, EffectSite, Latency};
use crate::base::{Db, Def, Pos, Symbol};
use crate::ir::memory::{AccessKind, CallMode, Op};
use crate::ir::{BodyId, EffectSet, Effects, Resource};
use crate::lang::link::{Code, Dependencies, Template};

/// A call on a `dyn` value may have one effect through hundreds of implementations.
const MAX_CALLEES_AT_A_SITE: usize = 3;

#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Sites {
    pub(super) effects: Arc<[EffectSite]>,
    pub(super) latent: Arc<[LatentSite]>,
    pub(super) unknown_calls: Arc<[UnknownSite]>,
    pub(super) depends_on: Arc<[Symbol]>,
    pub(super) may_panic: bool,
    pub(super) calls: u32,
    pub(super) may_mutate: bool,
}

/// One function's part of the call graph. It is asked again after every edit, and what depends on it
/// only if the answer differs.
#[salsa::tracked]
pub(super) fn sites(db: &dyn Db, function: Def) -> Sites {
    let graph = &*call_graph(db);
    let root = graph.root(db, function);
    let solution = &*graph.solved(db, &[root]);
    let total = solution.effects(root);
    let mut trace = Trace {
        db,
        graph,
        solution,
        function,
        has_own_seed: total.all().contains(EffectSet::MAKES_SEED),
        frontiers: FxHashMap::default(),
        seen: FxHashSet::default(),
        found: Found::default(),
    };
    trace.body(root, false);
    trace.callers_memory(root);
    let Found { mut effects, mut latent, mut unknown } = std::mem::take(&mut trace.found);
    latent.extend(trace.returned_code(root));
    trace.sort(&mut effects);
    trace.sort_latent(&mut latent, &effects);
    unknown.sort_by_key(|site| {
        (site.pos, site.name.as_str(), site.via.is_some(), trace.rank(site.via))
    });
    unknown.dedup_by_key(|site| (site.name, site.pos));
    let template = trace.template(root);
    Sites {
        effects: effects.into(),
        latent: latent.into(),
        may_panic: total.all().contains(EffectSet::PANICS) || !unknown.is_empty(),
        unknown_calls: unknown.into(),
        depends_on: trace.dependencies(root).into(),
        calls: template.calls,
        may_mutate: template.may_mutate,
    }
}

struct Trace<'a> {
    db: &'a dyn Db,
    graph: &'a CallGraph,
    solution: &'a Solution,
    function: Def,
    /// The function makes a random seed, so a hash from a seed may be from that one.
    has_own_seed: bool,
    frontiers: FxHashMap<NodeId, Rc<Frontier>>,
    /// The function's own bodies that have been traced, each with whether a destructor runs it.
    seen: FxHashSet<(NodeId, bool)>,
    found: Found,
}

#[derive(Default)]
struct Found {
    effects: Vec<EffectSite>,
    latent: Vec<LatentSite>,
    unknown: Vec<UnknownSite>,
}

/// The effects under a call, by the function that a user would blame.
#[derive(Default)]
struct Frontier {
    /// Without a function, they are a model's, and so the caller's own.
    effects: FxHashMap<Option<Def>, Effects>,
    /// The traced function's own closures that run there, each with whether a destructor runs it.
    closures: Vec<(NodeId, bool)>,
}

fn is_silent(effects: Effects) -> bool {
    effects.all().without(EffectSet::PANICS).is_empty() && effects.is_known()
}

fn in_context(effects: Effects, on_drop: bool) -> Effects {
    if on_drop { effects.in_destructor() } else { effects }
}

impl<'a> Trace<'a> {
    fn template(&self, node: NodeId) -> &'a Template {
        let instance = self.graph[node];
        self.graph.linker().template(self.db, instance.owner, instance.code)
    }

    fn is_visible(&self, node: NodeId) -> bool {
        self.graph.linker().is_visible(self.db, self.graph[node])
    }

    fn is_own_closure(&self, node: NodeId) -> bool {
        let instance = self.graph[node];
        instance.owner == self.function
            && matches!(instance.code, Code::Body(body) if body != BodyId::FUNCTION)
    }

    /// What a node does itself, as opposed to through its callees.
    fn own_effects(&self, node: NodeId) -> impl Iterator<Item = (Pos, Effects)> + use<'a> {
        let template = self.template(node);
        let outcome = self.solution.outcome(node);
        let global = outcome.landings().iter().filter(|landing| landing.is_global);
        let landed =
            global.map(|landing| (template.origins[landing.op as usize].pos, landing.as_effects()));
        let own = template.own.iter().map(|&(origin, effects)| (origin.pos, effects));
        own.chain(landed).chain([(Pos(0), outcome.failure())])
    }

    /// Traces the function's body, or one of its closures.
    fn body(&mut self, node: NodeId, on_drop: bool) {
        if !self.seen.insert((node, on_drop)) {
            return;
        }
        let template = self.template(node);
        for &(origin, effects) in &template.own {
            self.add(origin.pos, None, in_context(effects, on_drop));
        }
        self.add(Pos(0), None, self.solution.outcome(node).failure());
        for &landing in self.solution.outcome(node).landings().iter().filter(|it| it.is_global) {
            self.landing(node, landing, on_drop);
        }
        for edge in self.solution.edges(self.db, self.graph, node) {
            let carried = edge.carry(self.solution.effects(edge.callee));
            let pos = edge.origin(template).pos;
            for (kind, resource) in carried.latent.iter() {
                let via = self.latent_source(&edge, (kind, resource));
                let site = EffectSite { kind, resource, on_drop: false, pos, via };
                self.found.latent.push(LatentSite { site, when: Latency::Implementation });
            }
            if !is_silent(carried) {
                let on_drop = on_drop || edge.mode.contains(CallMode::ON_DROP);
                crate::base::grow_stack(|| self.call(pos, edge.callee, on_drop));
            }
        }
    }

    /// The nearest function under a call that gives it a latent effect: a callee that makes the
    /// virtual call, or one of the implementations behind that.
    fn latent_source(&self, call: &Edge, effect: (EffectKind, Option<Resource>)) -> Option<Def> {
        let mut level = vec![(call.callee, call.is_latent)];
        let mut seen = FxHashSet::from_iter(level.clone());
        while !level.is_empty() {
            let visible = level.iter().filter(|&&(node, _)| self.is_visible(node));
            let owners = visible.map(|&(node, _)| self.graph[node].owner);
            if let Some(first) = owners.min_by_key(|&owner| self.rank(Some(owner))) {
                return Some(first);
            }
            for (node, is_implementation) in std::mem::take(&mut level) {
                for edge in self.solution.edges(self.db, self.graph, node) {
                    let carried = edge.carry(self.solution.effects(edge.callee));
                    let latent = match is_implementation {
                        true => carried.latent | carried.all(),
                        false => carried.latent,
                    };
                    let next = (edge.callee, is_implementation || edge.is_latent);
                    if latent.iter().any(|it| it == effect) && seen.insert(next) {
                        level.push(next);
                    }
                }
            }
        }
        None
    }

    fn call(&mut self, pos: Pos, callee: NodeId, on_drop: bool) {
        if self.is_visible(callee)
            && self.graph[callee].types.is_empty()
            && !self.is_own_closure(callee)
        {
            let effects = in_context(self.solution.effects(callee), on_drop);
            return self.add(pos, Some(self.graph[callee].owner), effects);
        }
        let frontier = self.frontier(callee);
        for (&via, &effects) in &frontier.effects {
            self.add(pos, via, in_context(effects, on_drop));
        }
        for &(closure, in_destructor) in &frontier.closures {
            self.body(closure, on_drop || in_destructor);
        }
    }

    /// A generic function is blamed for what it does with any types. What its caller's types and
    /// closures add is blamed on those.
    fn frontier(&mut self, start: NodeId) -> Rc<Frontier> {
        if let Some(known) = self.frontiers.get(&start) {
            return known.clone();
        }
        let mut frontier = Frontier::default();
        let mut waiting = vec![(start, None, false)];
        let mut seen = FxHashSet::from_iter(waiting.clone());
        while let Some((node, generic, on_drop)) = waiting.pop() {
            let mut blame = |via, effects| {
                frontier.effects.entry(via).or_default().join(in_context(effects, on_drop))
            };
            let is_visible = self.is_visible(node);
            if self.is_own_closure(node) {
                frontier.closures.push((node, on_drop));
                continue;
            }
            if is_visible && !self.graph.is_specialised(self.db, node) {
                blame(Some(self.graph[node].owner), self.solution.effects(node));
                continue;
            }
            let via = generic.or(is_visible.then(|| self.graph[node].owner));
            self.own_effects(node).for_each(|(_, effects)| blame(via, effects));
            for edge in self.solution.edges(self.db, self.graph, node) {
                let carried = edge.carry(self.solution.effects(edge.callee));
                let next = (edge.callee, via, on_drop || edge.mode.contains(CallMode::ON_DROP));
                if is_silent(carried) {
                    continue;
                } else if via.is_some() && !edge.request(self.template(node)).is_generic() {
                    blame(via, carried);
                } else if seen.insert(next) {
                    waiting.push(next);
                }
            }
        }
        self.frontiers.entry(start).or_insert(Rc::new(frontier)).clone()
    }

    /// The accesses to what the caller passes, which are effects of this function alone.
    fn callers_memory(&mut self, root: NodeId) {
        for &landing in self.solution.outcome(root).landings().iter().filter(|it| !it.is_global) {
            self.landing(root, landing, false);
        }
    }

    /// An access that a call makes is shown in the closure that makes it, or through that callee.
    fn landing(&mut self, node: NodeId, landing: Landing, on_drop: bool) {
        let pos = self.template(node).origins[landing.op as usize].pos;
        let effects = in_context(landing.as_effects(), on_drop);
        let mut is_explained = false;
        for accessor in self.accessors(node, landing) {
            if !self.is_own_closure(accessor) {
                self.add(pos, Some(self.graph[accessor].owner), effects);
                is_explained = true;
                continue;
            }
            let inner = self.solution.outcome(accessor).landings().iter();
            for inner in
                inner.filter(|it| !it.is_global && is_same_access(it.effects, landing.effects))
            {
                let pos = self.template(accessor).origins[inner.op as usize].pos;
                let callee = self
                    .accessors(accessor, *inner)
                    .into_iter()
                    .find(|&it| !self.is_own_closure(it));
                self.add(pos, callee.map(|callee| self.graph[callee].owner), effects);
                is_explained = true;
            }
        }
        if !is_explained {
            self.add(pos, None, effects);
        }
    }

    /// The nearest functions under an op that make such an access to what they are passed.
    fn accessors(&self, node: NodeId, landing: Landing) -> Vec<NodeId> {
        let is_wanted = |kind: AccessKind| is_same_access(access_effect(kind), landing.effects);
        let leads_on = |edge: &Edge| {
            let is_run = !edge.is_latent && !edge.mode.contains(CallMode::DRY);
            is_run
                && edge.op().is_some()
                && self.solution.summary(edge.callee).access_kinds().any(is_wanted)
        };
        let is_direct = |template: &Template| {
            template
                .program
                .ops
                .iter()
                .any(|op| matches!(*op, Op::Access(kind, _) if is_wanted(kind)))
        };
        if matches!(self.template(node).program.ops[landing.op as usize], Op::Access(..)) {
            return Vec::new();
        }
        let edges = self.solution.edges(self.db, self.graph, node);
        let at_op = edges.iter().filter(|edge| edge.op() == Some(landing.op) && leads_on(edge));
        let mut waiting: Vec<NodeId> = at_op.map(|edge| edge.callee).collect();
        // What a model does itself needs no callee to explain it.
        if waiting
            .iter()
            .any(|&callee| !self.is_visible(callee) && is_direct(self.template(callee)))
        {
            return Vec::new();
        }
        let mut seen: FxHashSet<NodeId> = waiting.iter().copied().collect();
        let mut found = Vec::new();
        while let Some(next) = waiting.pop() {
            if self.is_visible(next) {
                found.push(next);
            } else {
                let edges = self.solution.edges(self.db, self.graph, next);
                waiting.extend(
                    edges
                        .iter()
                        .filter(|edge| leads_on(edge) && seen.insert(edge.callee))
                        .map(|edge| edge.callee),
                );
            }
        }
        found.sort_by_key(|&it| self.rank(Some(self.graph[it].owner)));
        found
    }

    fn add(&mut self, pos: Pos, via: Option<Def>, effects: Effects) {
        let with_random =
            |set: EffectSet| match self.has_own_seed && set.contains(EffectSet::USES_SEED) {
                true => set | EffectSet::of(EffectKind::Random),
                false => set,
            };
        let direct = with_random(effects.direct);
        for (set, on_drop) in
            [(direct, false), (with_random(effects.on_drop).without(direct), true)]
        {
            let sites =
                set.iter().map(|(kind, resource)| EffectSite { kind, resource, on_drop, pos, via });
            self.found.effects.extend(sites);
        }
        self.found.unknown.extend(effects.unknown_calls().map(|name| UnknownSite {
            name,
            pos,
            via,
        }));
    }

    /// What the closures and futures that it returns do when they are run.
    fn returned_code(&mut self, root: NodeId) -> Vec<LatentSite> {
        self.seen.clear();
        for code in self.solution.returned_code(self.db, self.graph, root) {
            // Another function's closure is known here only as the result, at the end of the body.
            self.call(Pos(u32::MAX), code, false);
        }
        let Found { effects, .. } = std::mem::take(&mut self.found);
        effects.into_iter().map(|site| LatentSite { site, when: Latency::ResultRuns }).collect()
    }

    fn dependencies(&self, root: NodeId) -> Vec<Symbol> {
        let pending = self.solution.outcome(root).pending().iter();
        let params = pending.fold(self.template(root).run_params, |all, &(_, params)| all | params);
        let on = Dependencies { params, generics: self.solution.effects(root).generics };
        let mut names = self.graph.linker().name_dependencies(self.db, self.function, on);
        names.sort_by_key(|name| name.as_str());
        names.dedup();
        names
    }

    /// An order of callees that holds from run to run.
    fn rank(&self, via: Option<Def>) -> Option<(&'static str, u32)> {
        via.map(|via| (self.graph.linker().name(self.db, via).as_str(), via.ordinal(self.db)))
    }

    fn sort(&self, sites: &mut Vec<EffectSite>) {
        let place = |site: &EffectSite| (site.pos, site.kind, site.resource);
        sites.sort_by(|a, b| {
            let by_callee = || {
                if a.via == b.via {
                    std::cmp::Ordering::Equal
                } else {
                    self.rank(a.via).cmp(&self.rank(b.via))
                }
            };
            (place(a), a.on_drop).cmp(&(place(b), b.on_drop)).then_with(by_callee)
        });
        sites.dedup();
        let groups = sites.chunk_by(|a, b| place(a) == place(b));
        *sites = groups
            .flat_map(|callees| callees.iter().take(MAX_CALLEES_AT_A_SITE))
            .copied()
            .collect();
    }

    /// Leaves out what the function does anyway, as when it passes a closure to `map`.
    fn sort_latent(&self, latent: &mut Vec<LatentSite>, effects: &[EffectSite]) {
        let by_time = [Latency::ResultRuns, Latency::Implementation].map(|when| {
            let of_time = latent.iter().filter(|it| it.when == when).map(|it| it.site);
            let mut sites: Vec<EffectSite> =
                of_time.filter(|site| !effects.contains(site)).collect();
            self.sort(&mut sites);
            sites.into_iter().map(move |site| LatentSite { site, when })
        });
        *latent = by_time.into_iter().flatten().collect();
    }
}

/// The effect that an access is when it lands on an argument.
fn access_effect(kind: AccessKind) -> EffectSet {
    EffectSet::of(match kind {
        AccessKind::Write | AccessKind::Initialise => EffectKind::WritesArgument,
        AccessKind::ReadCell | AccessKind::ReadRaw => EffectKind::ReadsState,
        AccessKind::Channel => EffectKind::Thread,
    })
}

/// Whether an effect on an argument is the `landed` one once that argument is known.
fn is_same_access(on_argument: EffectSet, landed: EffectSet) -> bool {
    let is_global_write = landed == EffectSet::of(EffectKind::WritesGlobal);
    on_argument == landed
        || is_global_write && on_argument == EffectSet::of(EffectKind::WritesArgument)
}
