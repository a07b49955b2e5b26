//! Works out one node's summary from its facts and the present summaries of what it calls.
//!
//! A callee's pending requests are resumed here with the caller's types and arguments, which is what
//! makes `apply(f)` exactly as pure as `f`.

use rustc_hash::FxHashSet;

use super::EffectKind;
use super::dispatch::{MOST_STEPS, Node, Target, behaviour};
use super::facts::{Action, BodyFacts, Site, facts, generated_facts};
use super::origins::{Arg, Args, Erased, Origins};
use super::summary::{Deeds, Op, Request, Summary};
use crate::base::{CrateOrigin, Db, Def, Pos, Symbol, limits, sym};
use crate::ir::{BodyId, Ty, TyKind, Tys};
use crate::lang::rust::calls::*;
use crate::lang::rust::type_name;

/// Where the summaries of callees come from.
pub(super) trait Summaries {
    /// `None` for a node of which nothing is known yet.
    fn summary(&mut self, node: Node) -> Option<&Summary>;
}

/// Where something was found to happen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Source {
    pub(super) pos: Pos,
    /// The function that it happens in or under, if that is not the one being evaluated.
    pub(super) via: Option<Def>,
}

/// Takes what an evaluation finds.
pub(super) trait Sink {
    /// Whether to look inside the function's own closures and inside generated code, for a better [`Source`].
    const TRACES: bool = false;

    fn deeds(&mut self, source: Source, deeds: &Deeds, args: &[Arg]);
    fn pending(&mut self, source: Source, request: Request, args: &[Arg]);
}

impl Sink for Summary {
    fn deeds(&mut self, _: Source, deeds: &Deeds, args: &[Arg]) {
        self.own.add_call(deeds, args);
    }

    fn pending(&mut self, _: Source, request: Request, args: &[Arg]) {
        self.add_pending(request, args);
    }
}

pub(super) fn facts_of(db: &dyn Db, node: Node) -> Option<&BodyFacts> {
    match node {
        Node::Body(function, body) => facts(db, function).bodies.get(body.index()),
        _ => Some(generated_facts(db, node.owner(), node)),
    }
}

pub(super) fn summarise(db: &dyn Db, node: Node, own: &BodyFacts, callees: &mut impl Summaries) -> Summary {
    let mut summary = Summary::default();
    let global_results = Evaluator::new(db, node, callees, &mut summary).body(own);
    summary.own.may_panic |= own.may_panic;
    summary.own.exposes_global = own.exposed.meets(Origins::GLOBAL | global_results);
    summary.own.restrict(own.cells);
    summary
}

struct Step {
    target: Target,
    types: Tys,
    args: Args,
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
    seen: FxHashSet<(Target, Tys, Args)>,
}

impl<'a, C: Summaries, S: Sink> Evaluator<'a, C, S> {
    pub(super) fn new(db: &'a dyn Db, node: Node, callees: &'a mut C, sink: &'a mut S) -> Self {
        Evaluator {
            db,
            node,
            callees,
            sink,
            global_results: Origins::NONE,
            waiting: Vec::new(),
            seen: FxHashSet::default(),
        }
    }

    /// Evaluates every site, and tells which calls hand back global memory.
    pub(super) fn body(&mut self, own: &BodyFacts) -> Origins {
        self.global_results = self.find_global_results(self.node, own);
        for site in &own.sites {
            let args = site.args.iter().map(|arg| arg.settle(self.global_results)).collect();
            self.run(&site.action, args, Source { pos: site.pos, via: None });
        }
        self.global_results
    }

    fn find_global_results(&mut self, node: Node, own: &BodyFacts) -> Origins {
        let mut found = Origins::NONE;
        for site in own.sites.iter().filter(|site| site.result.meets(own.watched)) {
            let mut outcome = Summary::default();
            let args = site.args.iter().map(|arg| arg.settle(Origins::NONE)).collect();
            Evaluator::new(self.db, node, self.callees, &mut outcome).run(
                &site.action,
                args,
                Source { pos: site.pos, via: None },
            );
            found |= if outcome.own.exposes_global { site.result } else { Origins::NONE };
        }
        found
    }

    pub(super) fn run(&mut self, action: &Action, args: Args, source: Source) {
        self.start(action, None, args, source);
        while let Some(step) = self.waiting.pop() {
            if self.seen.len() > MOST_STEPS {
                self.waiting.clear();
                self.unknown(step.source, sym::too_generic);
            } else if self.seen.insert((step.target, step.types, step.args.clone())) {
                self.step(step);
            }
        }
        // A summary needs each step once. A trace needs it once for each site.
        if S::TRACES {
            self.seen.clear();
        }
    }

    /// `outer` gives the type arguments of the code that the action is written in, unless that is the node's own.
    fn start(&mut self, action: &Action, outer: Option<Tys>, args: Args, source: Source) {
        let retype = |types: Tys| outer.map_or(types, |outer| types.iter().map(|&ty| substitute(ty, &outer)).collect());
        match *action {
            Action::Own(ref deeds) => self.sink.deeds(source, deeds, &args),
            Action::Run(function, types) => {
                self.enter(Node::Body(function, BodyId::FUNCTION), retype(types), &args, source)
            }
            Action::Request(request) => {
                self.request(Request { types: retype(request.types), ..request }, &args, source)
            }
        }
    }

    fn unknown(&mut self, source: Source, name: Symbol) {
        self.sink.deeds(source, &Deeds::of_unknown(name), &[]);
    }

    fn request(&mut self, request: Request, args: &[Arg], source: Source) {
        let found = behaviour(self.db, self.node.owner(), request);
        self.sink.deeds(source, &found.deeds, args);
        for onward in &found.onward {
            let args = onward.args.iter().map(|arg| arg.in_caller(args, |ty| *ty)).collect();
            self.waiting.push(Step { target: onward.target, types: onward.types, args, source });
        }
    }

    fn step(&mut self, Step { target, types, args, source }: Step) {
        match target {
            Target::Node(node) => self.enter(node, types, &args, source),
            Target::Closure(function, body) => self.closure(function, body, types, &args, source),
            Target::Generic(op) => self.sink.pending(source, Request { op, types }, &args),
            Target::Erased(op) => self.erased(op, types, args, source),
            Target::Opaque(op) => {
                let revealed = types.iter().map(|&ty| self.reveal(ty, &mut 64)).collect();
                self.request(Request { op, types: revealed }, &args, source);
            }
        }
    }

    fn enter(&mut self, node: Node, types: Tys, args: &[Arg], mut source: Source) {
        let db = self.db;
        let Some(summary) = self.callees.summary(node) else { return };
        if S::TRACES {
            let is_own_closure =
                matches!(node, Node::Body(function, body) if body != BodyId::FUNCTION && function == self.node.owner());
            let is_seen_through = is_own_closure || !matches!(node, Node::Body(..));
            if is_seen_through && summary.own.effects().next().is_some() || is_own_closure {
                return self.look_inside(node, types, args, source, is_own_closure);
            }
            if matches!(node, Node::Body(function, _) if origin(db, function) != CrateOrigin::Model) {
                source.via = Some(node.owner());
            }
        }
        self.sink.deeds(source, &summary.own, args);
        for pending in summary.pending.clone() {
            let retype = |ty: &Ty| substitute(*ty, &types);
            let request = Request { types: pending.request.types.iter().map(retype).collect(), ..pending.request };
            if request.types.iter().any(|&ty| is_oversized(ty, limits::TYPE_SIZE)) {
                self.unknown(source, sym::too_generic);
            } else {
                self.request(
                    request,
                    &pending.args.iter().map(|arg| arg.in_caller(args, retype)).collect::<Args>(),
                    source,
                );
            }
        }
    }

    fn look_inside(&mut self, node: Node, types: Tys, args: &[Arg], source: Source, has_positions: bool) {
        let Some(inner) = facts_of(self.db, node) else { return };
        let global_results = self.find_global_results(node, inner);
        let mut panics = Deeds::default();
        panics.may_panic = inner.may_panic;
        self.sink.deeds(source, &panics, &[]);
        for Site { pos, action, args: given, .. } in &inner.sites {
            let given = given
                .iter()
                .map(|arg| arg.settle(global_results).in_caller(args, |ty| substitute(*ty, &types)))
                .collect();
            self.start(
                action,
                Some(types),
                given,
                if has_positions { Source { pos: *pos, via: None } } else { source },
            );
        }
    }

    /// A closure's slots are its parameters, then its captures.
    fn closure(&mut self, function: Def, body: BodyId, types: Tys, given: &[Arg], source: Source) {
        let Some(closure) = facts_of(self.db, Node::Body(function, body)) else { return };
        let arg = |index: usize| given.get(index.min(super::origins::SLOTS - 1)).copied().unwrap_or_default();
        let mut args: Args = (1..=closure.param_count).map(arg).collect();
        // Where it was made, each capture is known. Anywhere else, each may be anything that the closure holds.
        if closure.parent.is_some_and(|parent| self.node == Node::Body(function, parent)) {
            args.extend(closure.captures.iter().map(|capture| capture.settle(self.global_results)));
        } else {
            args.extend(std::iter::repeat_n(arg(0).flattened(), closure.captures.len()));
        }
        self.enter(Node::Body(function, body), types, &args, source);
    }

    fn erased(&mut self, op: Op, types: Tys, mut args: Args, source: Source) {
        let db = self.db;
        let erased = args.first().map_or_else(Erased::default, |receiver| receiver.erased);
        let trait_ = match types[0].kind() {
            TyKind::Dyn(bounds) => bounds.first().map(|bound| bound.trait_),
            _ => None,
        };
        let mut candidates = erased.types.to_vec();
        if erased.is_open {
            let is_listed = |trait_: &Def| {
                origin(db, *trait_) != CrateOrigin::Model || (op == Op::Drop && holds_only_data(db, *trait_))
            };
            match trait_.filter(is_listed) {
                Some(trait_) => candidates.extend(implementors(db, trait_)),
                None => self.unlisted(op, types[0], source),
            }
        }
        let mut solver = Solver::new(db, self.node.owner());
        for ty in candidates {
            // The value may hold several kinds of erased thing, and this call is on one of them.
            let is_callable = solver.call_signature(ty).is_some();
            let fits = match trait_ {
                Some(trait_) if !solver.known.is_fn_trait(trait_) => solver.probe(|solver| {
                    let mut args = solver.fresh_args(signature(db, trait_).generics.len().max(1));
                    args[0] = ty;
                    solver.select(trait_, &args) != Selection::None
                        || ty.has_param()
                        || solver.known.name(trait_) == sym::Any
                }),
                _ => {
                    is_callable
                        || ty.has_param()
                        || solver.callable_behind(ty).is_some()
                        || ty.has_opaque()
                        || op == Op::Drop
                }
            };
            if fits {
                let narrowed: Tys = std::iter::once(ty).chain(types[1..].iter().copied()).collect();
                self.request(Request { op, types: narrowed }, &args, source);
            }
        }
        if !erased.slots.is_empty() {
            args[0].erased = Erased { slots: erased.slots, ..Erased::default() };
            self.sink.pending(source, Request { op, types }, &args);
        }
    }

    /// A call on a value whose implementations cannot all be listed.
    fn unlisted(&mut self, op: Op, ty: Ty, source: Source) {
        let db = self.db;
        let receiver = type_name(db, self.node.owner(), ty);
        let mut deeds = Deeds::of_unknown(Symbol::new(&match op {
            Op::Call(method) => format!("<{receiver}>::{}", method.name(db)),
            Op::AnyMethod(trait_) => format!("<{receiver} as {}>::_", trait_.name(db)),
            Op::Invoke => format!("a `{receiver}` from elsewhere"),
            Op::Drop => format!("the drop of a `{receiver}`"),
        }));
        implied_effects(db, op).for_each(|kind| deeds.add_effect(kind));
        self.sink.deeds(source, &deeds, &[]);
    }

    /// Replaces each `impl Trait` with what its function returns.
    fn reveal(&mut self, ty: Ty, budget: &mut u32) -> Ty {
        match ty.kind() {
            _ if !ty.has_opaque() => ty,
            TyKind::Opaque(function, index, args) => {
                // Asking for the summary is what ties this node to that function's body.
                self.callees.summary(Node::Body(function, BodyId::FUNCTION));
                let is_declared_only = trait_of(self.db, function).is_some() || !has_body(self.db, function);
                let Some(left) = budget.checked_sub(1).filter(|_| !is_declared_only) else { return Ty::UNKNOWN };
                *budget = left;
                let hidden = facts(self.db, function).hidden.get(index as usize).copied().unwrap_or(Ty::UNKNOWN);
                self.reveal(substitute(hidden, &args), budget)
            }
            _ => map_children(ty, |child| self.reveal(child, budget)),
        }
    }
}

/// The traits of std whose `dyn` values are data, and never closures that hold who knows what.
fn holds_only_data(db: &dyn Db, trait_: Def) -> bool {
    known(db).name(trait_) == sym::Error
}

/// What an operation on a type that is not known does by its very trait, as `io::Write` does I/O.
pub(super) fn implied_effects(db: &dyn Db, op: Op) -> impl Iterator<Item = EffectKind> + '_ {
    let trait_ = match op {
        Op::Call(method) => trait_of(db, method),
        Op::AnyMethod(trait_) => Some(trait_),
        Op::Invoke | Op::Drop => None,
    };
    trait_
        .into_iter()
        .flat_map(move |trait_| trait_effects(db, trait_))
        .filter_map(|name| EffectKind::from_name(name.as_str()))
}
