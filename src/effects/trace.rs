//! Puts positions back on a solved function: which statement has which effect, and through whom.

use std::sync::Arc;

use super::dispatch::Node;
use super::erased::implied_effects;
use super::evaluate::{Evaluator, Sink, Source, Summaries};
use super::facts::{Action, facts, request_of};
use super::given::Given;
use super::origins::{Arg, Origins};
use super::summary::{Deeds, Op, Pending, Summary};
use super::{EffectSite, with_solved_graph};
use crate::base::{Db, Def, Pos, Symbol};
use crate::dataflow::{CallEffect, CallEffects};
use crate::ir::{BodyId, Ty, TyKind};
use crate::lang;
use crate::lang::rust::calls::{contains, signature};

#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Sites {
    pub(super) effects: Arc<[EffectSite]>,
    pub(super) unknown_calls: Arc<[(Symbol, Pos)]>,
    pub(super) depends_on: Arc<[Symbol]>,
    /// How many of the unknown calls are the function's own.
    pub(super) own_unknown_calls: usize,
    pub(super) may_panic: bool,
}

/// The door from the call graph back into salsa: it is asked again after every edit, and what depends on it only if the answer differs.
#[salsa::tracked]
pub(super) fn sites(db: &dyn Db, function: Def) -> Sites {
    let Some(own) = facts(db, function).bodies.first() else { return Sites::default() };
    let mut trace = Trace {
        db,
        function,
        cells: own.cells,
        effects: Vec::new(),
        unknown: Vec::new(),
        depends_on: Vec::new(),
        erased_slots: Origins::NONE,
        may_panic: own.may_panic,
    };
    with_solved_graph(db, function, |mut graph| {
        let node = Node::Body(function, BodyId::FUNCTION);
        let global_results =
            graph.summary(node).map_or(Origins::NONE, |summary| summary.global_results);
        Evaluator::new(db, node, &mut graph, &mut trace).sites(own, &own.sites, global_results);
    });
    let Trace { mut effects, mut unknown, mut depends_on, may_panic, .. } = trace;
    effects.sort_by(|a, b| {
        (a.pos, a.kind).cmp(&(b.pos, b.kind)).then_with(|| {
            let name = |site: &EffectSite| {
                site.via.map(|via| (lang::rust::qualified_name(db, via).as_str(), via.ordinal(db)))
            };
            if a.via == b.via { std::cmp::Ordering::Equal } else { name(a).cmp(&name(b)) }
        })
    });
    effects.dedup();
    unknown.sort_by_key(|&(name, pos, is_own)| (pos, name.as_str(), !is_own));
    unknown.dedup_by_key(|(name, pos, _)| (*name, *pos));
    depends_on.sort_by_key(|name| name.as_str());
    depends_on.dedup();
    Sites {
        effects: effects.into(),
        own_unknown_calls: unknown.iter().filter(|(.., is_own)| *is_own).count(),
        may_panic: may_panic || !unknown.is_empty(),
        unknown_calls: unknown.into_iter().map(|(name, pos, _)| (name, pos)).collect(),
        depends_on: depends_on.into(),
    }
}

/// What each call of a Rust function does to its arguments.
pub(super) fn effects_of_calls(db: &dyn Db, function: Def) -> CallEffects {
    let cfg = &lang::cfg_once(db, function);
    with_solved_graph(db, function, |mut graph| {
        CallEffects::new(cfg, |id, call| {
            let assumed = CallEffect::assumed(cfg, id, call);
            let Some(request) = request_of(cfg, call) else {
                return CallEffect {
                    is_impure: matches!(call.callee, crate::ir::Callee::Foreign(_)),
                    ..assumed
                };
            };
            let first = usize::from(request.op == Op::Invoke);
            let args: Given = (0..first)
                .map(|_| Arg::default())
                .chain((0..call.args.len()).map(Arg::slot))
                .collect();
            let mut outcome = Summary::default();
            // As seen from no body of this function, so that what a closure does to its captures is left out.
            let nowhere = Node::Body(function, BodyId(u32::MAX));
            Evaluator::new(db, nowhere, &mut graph, &mut outcome).run(
                &Action::Request(request),
                args,
                Source::at(Pos(0)),
            );
            let is_open = outcome.pending.iter().any(|pending| pending.request.op != Op::Drop)
                || !outcome.own.unknown.is_empty();
            let is_closure = |index: usize| {
                call.args[index]
                    .place()
                    .is_some_and(|place| matches!(cfg[place.local].ty.kind(), TyKind::Closure(..)))
            };
            let is_written = |&index: &usize| {
                (outcome.own.written().meets(Origins::slot(index)) && !is_closure(index))
                    || (is_open && assumed.writes.contains(index))
            };
            CallEffect {
                writes: (0..call.args.len()).filter(is_written).collect(),
                is_impure: outcome.own.has_outside_effect()
                    || outcome
                        .pending
                        .iter()
                        .any(|pending| implied_effects(db, pending.request.op).next().is_some()),
                is_unknown: !outcome.own.unknown.is_empty(),
                ..assumed
            }
        })
    })
}

/// Whether a call in `function` certainly has no effect, writes nothing that it is given and cannot panic.
pub(crate) fn does_nothing(db: &dyn Db, function: Def, call: &crate::ir::Call) -> bool {
    let Some(request) = request_of(lang::cfg(db, function), call) else { return false };
    let args = Given::slots(call.args.len() + usize::from(request.op == Op::Invoke));
    let (nowhere, source) = (Node::Body(function, BodyId(u32::MAX)), Source::at(Pos(0)));
    let mut outcome = Summary::default();
    with_solved_graph(db, function, |mut graph| {
        Evaluator::new(db, nowhere, &mut graph, &mut outcome).run(
            &Action::Request(request),
            args,
            source,
        );
    });
    let Summary { own, pending, .. } = outcome;
    pending.is_empty() && own.effects().next().is_none() && own.unknown.is_empty() && !own.may_panic
}

struct Trace<'db> {
    db: &'db dyn Db,
    function: Def,
    cells: Origins,
    effects: Vec<EffectSite>,
    /// Each with whether it is the function's own.
    unknown: Vec<(Symbol, Pos, bool)>,
    depends_on: Vec<Symbol>,
    /// The parameters whose `dyn` values and function pointers are already in `depends_on`.
    erased_slots: Origins,
    may_panic: bool,
}

impl Sink for Trace<'_> {
    const TRACES: bool = true;

    fn deeds(&mut self, Source { pos, via, .. }: Source, deeds: &Deeds, args: Given) {
        self.may_panic |= deeds.may_panic;
        if deeds.is_silent() {
            return;
        }
        let mut landed = Deeds::default();
        landed.add_call(deeds, &args);
        landed.restrict(self.cells);
        self.effects.extend(landed.effects().map(|kind| EffectSite { kind, pos, via }));
        self.unknown.extend(landed.unknown.iter().map(|&name| (name, pos, via.is_none())));
    }

    fn pending(&mut self, Source { pos, via, .. }: Source, all: &[Pending]) {
        for pending in all {
            self.effects.extend(
                implied_effects(self.db, pending.request.op).map(|kind| EffectSite {
                    kind,
                    pos,
                    via,
                }),
            );
            let slots = pending.args.at(0).erased.slots;
            if !pending.is_erased || !slots.without(self.erased_slots).is_empty() {
                self.depend_on(*pending);
                self.erased_slots |= if pending.is_erased { slots } else { Origins::NONE };
            }
        }
    }
}

impl Trace<'_> {
    fn depend_on(&mut self, Pending { request, args, .. }: Pending) {
        let declared = signature(self.db, self.function);
        let subject = request.types.first().copied().unwrap_or(Ty::UNKNOWN);
        let named = declared.param_names.iter().zip(declared.params.iter()).enumerate();
        let before = self.depends_on.len();
        if matches!(subject.kind(), TyKind::Dyn(_) | TyKind::FnPtr(_)) {
            let slots = args.at(0).erased.slots;
            self.depends_on.extend(
                named
                    .filter(|(slot, _)| slots.meets(Origins::near(*slot)))
                    .map(|(_, (name, _))| *name),
            );
        } else if request.op == Op::Drop {
            // Dropping a generic value is charged to the caller that supplies its type.
            return;
        } else {
            let subjects =
                if subject.has_param() { &request.types[..1] } else { &request.types[..] };
            let is_involved = |ty: Ty| {
                matches!(ty.kind(), TyKind::Param(_))
                    && subjects.iter().any(|&subject| contains(subject, &mut |inner| inner == ty))
            };
            self.depends_on.extend(
                named
                    .filter(|(_, (_, param))| contains(**param, &mut { is_involved }))
                    .map(|(_, (name, _))| *name),
            );
        }
        if self.depends_on.len() == before {
            self.depends_on.push(Symbol::new(&lang::rust::type_name(
                self.db,
                self.function,
                subject,
            )));
        }
    }
}
