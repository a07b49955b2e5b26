//! Works out one node's summary from its facts and the present summaries of what it calls.
//!
//! A callee's pending requests are resumed here with the caller's types and arguments, which is what
//! makes `apply(f)` exactly as pure as `f`.

use rustc_hash::FxHashSet;

use super::dispatch::{Behaviour, MOST_STEPS, Node, Target};
use super::erased::{listed_trait, narrowed, unlisted};
use super::facts::{Action, BodyFacts, Site, facts, generated_facts};
use super::given::Given;
use super::origins::{Args, Erased, Origins, SLOTS};
use super::summary::{Deeds, Pending, Request, Summary};
use crate::base::{CrateOrigin, Db, Def, Pos, Symbol, limits, sym};
use crate::ir::{BodyId, Ty, TyKind, Tys};
use crate::lang::rust::calls::*;

/// Where the summaries of callees come from.
pub(super) trait Summaries {
    /// `None` for a node of which nothing is known yet.
    fn summary(&mut self, node: Node) -> Option<&Summary>;

    fn behaviour(&mut self, db: &dyn Db, owner: Def, request: Request) -> &'static Behaviour;
}

/// Where something was found to happen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Source {
    pub(super) pos: Pos,
    /// The function that it happens in or under, if that is not the one being evaluated.
    pub(super) via: Option<Def>,
    taker: Taker,
}

/// Who uses the memory that a step hands back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Taker {
    Nobody,
    /// The node itself, which finds out whether that memory is global.
    Node,
    /// A callee, which took it not to be.
    Callee,
}

impl Source {
    pub(super) fn at(pos: Pos) -> Source {
        Source { pos, via: None, taker: Taker::Nobody }
    }

    fn of_site(site: &Site, own: &BodyFacts) -> Source {
        Source {
            taker: if site.result.meets(own.watched) { Taker::Node } else { Taker::Nobody },
            ..Source::at(site.pos)
        }
    }
}

/// Takes what an evaluation finds.
pub(super) trait Sink {
    /// Whether to look inside the function's own closures and inside generated code, for a better [`Source`].
    const TRACES: bool = false;

    fn deeds(&mut self, source: Source, deeds: &Deeds, args: Given);
    /// The requests come in the order of a summary.
    fn pending(&mut self, source: Source, pending: &[Pending]);
}

impl Sink for Summary {
    fn deeds(&mut self, _: Source, deeds: &Deeds, args: Given) {
        self.own.add_call(deeds, &args);
    }

    fn pending(&mut self, _: Source, pending: &[Pending]) {
        self.add_pending(pending);
    }
}

pub(super) fn facts_of(db: &dyn Db, node: Node) -> Option<&BodyFacts> {
    match node {
        Node::Body(function, body) => facts(db, function).bodies.get(body.index()),
        _ => Some(generated_facts(db, node)),
    }
}

pub(super) fn summarise(
    db: &dyn Db,
    node: Node,
    own: &BodyFacts,
    callees: &mut impl Summaries,
) -> Summary {
    let mut evaluate = |global_results: Origins, sites: &[Site]| {
        let mut summary = Summary { global_results, ..Summary::default() };
        Evaluator::new(db, node, callees, &mut summary).sites(own, sites, global_results);
        summary
    };
    let mut summary = evaluate(Origins::NONE, &own.sites);
    // Few callees hand back global memory, and only then does it matter which.
    if summary.own.exposes_global {
        let mut global_results = Origins::NONE;
        for site in own.sites.iter().filter(|site| site.result.meets(own.watched)) {
            if !global_results.meets(site.result)
                && evaluate(Origins::NONE, std::slice::from_ref(site)).own.exposes_global
            {
                global_results |= site.result;
            }
        }
        if !global_results.is_empty() {
            summary = evaluate(global_results, &own.sites);
        }
    }
    summary.own.may_panic |= own.may_panic;
    summary.own.exposes_global = own.exposed.meets(Origins::GLOBAL | summary.global_results);
    summary.own.restrict(own.cells);
    summary
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Step {
    target: Target,
    types: Tys,
    args: Given,
    source: Source,
}

pub(super) struct Evaluator<'a, C, S> {
    db: &'a dyn Db,
    node: Node,
    callees: &'a mut C,
    sink: &'a mut S,
    /// The results of the node's calls that lead to global memory.
    global_results: Origins,
    waiting: Vec<Step>,
    seen: FxHashSet<Step>,
    /// Room for a callee's requests: those that go on to this node's callers, and those that are resumed here.
    passed: Vec<Pending>,
    resumed: Vec<Pending>,
}

impl<'a, C: Summaries, S: Sink> Evaluator<'a, C, S> {
    pub(super) fn new(db: &'a dyn Db, node: Node, callees: &'a mut C, sink: &'a mut S) -> Self {
        let (global_results, waiting, seen, passed, resumed) = Default::default();
        Evaluator { db, node, callees, sink, global_results, waiting, seen, passed, resumed }
    }

    /// Evaluates some of the node's own sites.
    pub(super) fn sites(&mut self, own: &BodyFacts, sites: &[Site], global_results: Origins) {
        self.global_results = global_results;
        for site in sites {
            self.run(&site.action, site.args.settle(global_results), Source::of_site(site, own));
        }
    }

    pub(super) fn run(&mut self, action: &Action, args: Given, source: Source) {
        self.start(action, None, args, source);
        let mut steps = 0;
        while let Some(step) = self.waiting.pop() {
            // A summary needs each step once. A trace needs it once for each source, or the first to get there would win.
            let source =
                if S::TRACES { step.source } else { Source { pos: Pos(0), ..step.source } };
            if steps > MOST_STEPS {
                self.waiting.clear();
                self.unknown(step.source, sym::too_generic);
            } else if self.seen.insert(Step { source, ..step }) {
                steps += 1;
                self.step(step);
            }
        }
        if S::TRACES {
            self.seen.clear();
        }
    }

    /// `outer` gives the type arguments of the code that the action is written in, unless that is the node's own.
    fn start(&mut self, action: &Action, outer: Option<Tys>, args: Given, source: Source) {
        let retype = |types: Tys| outer.map_or(types, |outer| substitute_all(types, &outer));
        match *action {
            Action::Own(ref deeds) => self.sink.deeds(source, deeds, args),
            Action::Run(function, types) => {
                let target = Target::Node(Node::Body(function, BodyId::FUNCTION));
                self.waiting.push(Step { target, types: retype(types), args, source });
            }
            Action::Request(request) => {
                self.request(Request { types: retype(request.types), ..request }, args, source)
            }
        }
    }

    fn unknown(&mut self, source: Source, name: Symbol) {
        self.sink.deeds(source, &Deeds::of_unknown(name), Given::EMPTY);
    }

    fn request(&mut self, request: Request, args: Given, source: Source) {
        let found = self.callees.behaviour(self.db, self.node.owner(), request);
        self.sink.deeds(source, &found.deeds, args);
        let steps = found.onward.iter().map(|onward| Step {
            target: onward.target,
            types: onward.types,
            args: onward.args.in_caller(args, None),
            source,
        });
        self.waiting.extend(steps);
    }

    fn step(&mut self, Step { target, types, args, source }: Step) {
        match target {
            Target::Node(node) => self.enter(node, types, args, source),
            Target::Closure(function, body) => self.closure(function, body, types, args, source),
            Target::Generic(op) => self.postpone(Request { op, types }, args, false, source),
            Target::Erased(op) => self.erased(Request { op, types }, args, source),
            Target::Opaque(op) => {
                let revealed = types.iter().map(|&ty| self.reveal(ty, &mut 64)).collect();
                self.request(Request { op, types: revealed }, args, source);
            }
        }
    }

    fn postpone(&mut self, request: Request, args: Given, is_erased: bool, source: Source) {
        let is_result_used = source.taker != Taker::Nobody;
        self.sink.pending(source, &[Pending { request, args, is_erased, is_result_used }]);
    }

    fn enter(&mut self, node: Node, types: Tys, args: Given, mut source: Source) {
        let db = self.db;
        let Some(summary) = self.callees.summary(node) else { return };
        if summary.own.exposes_global && source.taker == Taker::Callee {
            self.sink.deeds(source, &Deeds::of_unknown(sym::lent_global), Given::EMPTY);
        }
        if S::TRACES {
            let is_own_closure = matches!(node, Node::Body(function, body) if body != BodyId::FUNCTION && function == self.node.owner());
            if is_own_closure
                || !matches!(node, Node::Body(..)) && summary.own.effects().next().is_some()
            {
                let global_results = summary.global_results;
                return self.look_inside(node, types, args, source, global_results);
            }
            let shows = !summary.own.is_silent() || !summary.pending.is_empty();
            if shows
                && matches!(node, Node::Body(function, _) if origin(db, function) != CrateOrigin::Model)
            {
                source.via = Some(node.owner());
            }
        }
        self.sink.deeds(source, &summary.own, args);
        if summary.pending.is_empty() {
            return;
        }
        // Most requests of a callee wait for a value that this node was given too. They are passed on unchanged.
        let mut last = (Given::EMPTY, Given::EMPTY, Erased::default());
        for pending in &summary.pending {
            if pending.args != last.0 {
                let mapped = pending.args.in_caller(args, Some(types));
                last = (pending.args, mapped, mapped.at(0).erased);
            }
            let (_, args, receiver) = last;
            if !pending.is_erased || !receiver.is_left_to_caller() {
                self.resumed.push(Pending { args, ..*pending });
            } else if !receiver.slots.is_empty() {
                self.passed.push(Pending { args, ..*pending });
            }
        }
        self.sink.pending(source, &self.passed);
        self.passed.clear();
        while let Some(pending) = self.resumed.pop() {
            self.resume(pending, types, source);
        }
    }

    fn resume(
        &mut self,
        Pending { request, args, is_erased, is_result_used }: Pending,
        types: Tys,
        source: Source,
    ) {
        let source =
            Source { taker: if is_result_used { Taker::Callee } else { Taker::Nobody }, ..source };
        if is_erased {
            return self.waiting.push(Step {
                target: Target::Erased(request.op),
                types: request.types,
                args,
                source,
            });
        }
        let request = Request { types: substitute_all(request.types, &types), ..request };
        if request.types.iter().any(|&ty| is_oversized(ty, limits::TYPE_SIZE)) {
            self.unknown(source, sym::too_generic);
        } else {
            self.request(request, args, source);
        }
    }

    fn look_inside(
        &mut self,
        node: Node,
        types: Tys,
        args: Given,
        source: Source,
        global_results: Origins,
    ) {
        let Some(inner) = facts_of(self.db, node) else { return };
        let mut panics = Deeds::default();
        panics.may_panic = inner.may_panic;
        self.sink.deeds(source, &panics, Given::EMPTY);
        for site in &inner.sites {
            let given = site.args.settle(global_results).in_caller(args, Some(types));
            // Of the nodes that are looked into, only a closure has positions.
            let source =
                if matches!(node, Node::Body(..)) { Source::of_site(site, inner) } else { source };
            self.start(&site.action, Some(types), given, source);
        }
    }

    /// A closure's slots are its parameters, then its captures.
    fn closure(&mut self, function: Def, body: BodyId, types: Tys, given: Given, source: Source) {
        let Some(closure) = facts_of(self.db, Node::Body(function, body)) else { return };
        let mut args: Args =
            (1..=closure.param_count).map(|index| given.at(index.min(SLOTS - 1))).collect();
        // Where it was made, each capture is known. Anywhere else, each may be anything that the closure holds.
        if closure.parent.is_some_and(|parent| self.node == Node::Body(function, parent)) {
            args.extend(closure.captures.iter().map(|capture| capture.settle(self.global_results)));
        } else {
            args.extend(std::iter::repeat_n(given.at(0).flattened(), closure.captures.len()));
        }
        self.enter(Node::Body(function, body), types, Given::of(&args), source);
    }

    fn erased(&mut self, request: Request, args: Given, source: Source) {
        let (db, owner, receiver) = (self.db, self.node.owner(), args.at(0).erased);
        let mut hidden = receiver.types.as_slice();
        let all;
        match listed_trait(db, request) {
            _ if !receiver.is_open => {}
            Some(trait_) if request.is_generic() => {
                all = [hidden, implementors(db, trait_)].concat();
                hidden = &all;
            }
            Some(trait_) => {
                let target = Target::Node(Node::Implementors(trait_, request));
                self.waiting.push(Step { target, types: Tys::EMPTY, args, source });
            }
            None => self.sink.deeds(source, unlisted(db, owner, request), Given::EMPTY),
        }
        for request in hidden.iter().filter_map(|&ty| narrowed(db, owner, request, ty)) {
            self.request(request, args, source);
        }
        if !receiver.slots.is_empty() {
            let mut left = Args::from_slice(&args);
            left[0].erased = Erased { slots: receiver.slots, ..Erased::default() };
            self.postpone(request, Given::of(&left), !request.is_generic(), source);
        }
    }

    /// Replaces each `impl Trait` with what its function returns.
    fn reveal(&mut self, ty: Ty, budget: &mut u32) -> Ty {
        match ty.kind() {
            _ if !ty.has_opaque() => ty,
            TyKind::Opaque(function, index, args) => {
                // Asking for the summary is what ties this node to that function's body.
                self.callees.summary(Node::Body(function, BodyId::FUNCTION));
                let is_declared_only =
                    trait_of(self.db, function).is_some() || !has_body(self.db, function);
                let Some(left) = budget.checked_sub(1).filter(|_| !is_declared_only) else {
                    return Ty::UNKNOWN;
                };
                *budget = left;
                let hidden = facts(self.db, function)
                    .hidden
                    .get(index as usize)
                    .copied()
                    .unwrap_or(Ty::UNKNOWN);
                self.reveal(substitute(hidden, &args), budget)
            }
            _ => map_children(ty, |child| self.reveal(child, budget)),
        }
    }
}
