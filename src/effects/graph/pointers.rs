//! The points-to summaries of all instances, and the effects that their accesses come to.

use super::instances::{Instances, Links};
use super::memo::{Inputs, Memo};
use super::{failure, guarded};
use crate::base::{Db, SolverStep};
use crate::effects::fixpoint::{Equations, NodeId, Values};
use crate::ir::memory::{AccessKind, CallMode, Op};
use crate::ir::{EffectKind, EffectSet, Effects, Ty};
use crate::lang::link::{Callee, MethodId, Operation, bit};
use crate::pointsto::{self, Location, MethodSet, Root, SharedSummary, Summary};

/// What the points-to analysis of one instance has found at its ops. Most find nothing.
#[derive(Clone, Debug, Default)]
pub(in crate::effects) struct Outcome(Option<Box<Findings>>);

/// Each list is in order.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Findings {
    landings: Vec<Landing>,
    resolved: Vec<Resolved>,
    /// The ops whose virtual calls wait for a caller, each with the parameters that they depend on.
    pending: Vec<(u32, u32)>,
    /// The closures and futures in its result whose type has been erased.
    returned_code: Vec<NodeId>,
    has_failed: bool,
}

/// An access that lands on memory which outlives the call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::effects) struct Landing {
    pub(in crate::effects) op: u32,
    pub(in crate::effects) effects: EffectSet,
    /// It is an effect of every caller too. Any other lands again on what each caller passes.
    pub(in crate::effects) is_global: bool,
    pub(in crate::effects) on_drop: bool,
}

/// What a virtual call has turned out to run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::effects) struct Resolved {
    pub(in crate::effects) op: u32,
    pub(in crate::effects) callee: NodeId,
    pub(in crate::effects) mode: CallMode,
}

impl Outcome {
    pub(in crate::effects) fn landings(&self) -> &[Landing] {
        self.0.as_ref().map_or(&[], |it| &it.landings)
    }

    pub(in crate::effects) fn resolved(&self) -> &[Resolved] {
        self.0.as_ref().map_or(&[], |it| &it.resolved)
    }

    pub(in crate::effects) fn pending(&self) -> &[(u32, u32)] {
        self.0.as_ref().map_or(&[], |it| &it.pending)
    }

    pub(in crate::effects) fn is_pending(&self, op: u32) -> bool {
        self.pending().binary_search_by_key(&op, |&(at, _)| at).is_ok()
    }

    pub(in crate::effects) fn returned_code(&self) -> &[NodeId] {
        self.0.as_ref().map_or(&[], |it| &it.returned_code)
    }

    pub(in crate::effects) fn failure(&self) -> Effects {
        if self.0.as_ref().is_some_and(|it| it.has_failed) { failure() } else { Effects::default() }
    }
}

impl Landing {
    pub(in crate::effects) fn as_effects(self) -> Effects {
        let effects = Effects::of(self.effects);
        if self.on_drop { effects.in_destructor() } else { effects }
    }
}

/// The effect that an access is, given where it lands.
fn effect_of(kind: AccessKind, location: Location) -> Option<EffectKind> {
    let is_global = location.root.is_global();
    if !is_global && !location.is_callers() {
        return None;
    }
    match kind {
        AccessKind::Write if is_global => Some(EffectKind::WritesGlobal),
        // A lazy static is a constant that is worked out late.
        AccessKind::Initialise if is_global => None,
        AccessKind::Write | AccessKind::Initialise => Some(EffectKind::WritesArgument),
        AccessKind::ReadCell => Some(EffectKind::ReadsState),
        AccessKind::ReadRaw => (location.root == Root::Volatile).then_some(EffectKind::ReadsState),
        AccessKind::Channel => Some(EffectKind::Thread),
    }
}

pub(super) struct PointerEquations<'a> {
    pub(super) db: &'a dyn Db,
    pub(super) instances: &'a Instances,
    pub(super) outcomes: &'a mut Vec<Outcome>,
    pub(super) memo: &'a mut Memo,
}

/// The analysis of one node.
struct Evaluation<'a, 'v> {
    db: &'a dyn Db,
    instances: &'a Instances,
    node: NodeId,
    links: &'a Links,
    summaries: &'a mut Values<'v, SharedSummary>,
    found: Findings,
    has_devirtualised: bool,
}

impl Equations for PointerEquations<'_> {
    type Value = SharedSummary;

    fn version(&mut self, node: NodeId) -> u64 {
        self.instances.links(self.db, node).pointer_version.into()
    }

    fn known_uses(&mut self, node: NodeId) -> Vec<NodeId> {
        self.instances.links(self.db, node).pointer_callees().iter().flatten().copied().collect()
    }

    fn evaluate(
        &mut self,
        node: NodeId,
        summaries: &mut Values<'_, SharedSummary>,
    ) -> SharedSummary {
        self.db.unwind_if_revision_cancelled();
        self.db.solver_work().count(SolverStep::PointsTo);
        let links = &self.instances.links(self.db, node);
        let mut evaluation = Evaluation {
            db: self.db,
            instances: self.instances,
            node,
            links,
            summaries,
            found: Findings::default(),
            has_devirtualised: false,
        };
        let summary = evaluation.analyse(self.memo);
        if self.instances.linker.is_visible(self.db, *self.instances.instance(node)) {
            evaluation.assume_any_receiver();
            evaluation.note_returned_code(&summary);
        }
        if self.outcomes.len() <= node.index() {
            self.outcomes.resize(node.index() + 1, Outcome::default());
        }
        self.outcomes[node.index()] = evaluation.finish();
        summary
    }

    fn join(&mut self, old: &SharedSummary, new: SharedSummary) -> SharedSummary {
        if *old == new {
            return new;
        }
        let mut joined = Summary::clone(old);
        joined.join(&new);
        self.memo.summaries.share(joined)
    }
}

impl Evaluation<'_, '_> {
    fn analyse(&mut self, memo: &mut Memo) -> SharedSummary {
        let linked = &self.links.unit.pointers;
        if linked.program.ops.is_empty() {
            return SharedSummary::default();
        }
        let is_instance = !self.instances.instance(self.node).types.is_empty();
        let inputs = is_instance
            .then(|| Inputs::of(linked, |callee| pointsto::Context::summary(self, callee)));
        if let Some((summary, found)) = inputs.as_ref().and_then(|inputs| memo.analysis(inputs)) {
            self.found = found;
            return summary;
        }
        let summary = guarded(|| pointsto::analyse(linked, self)).flatten();
        if summary.is_none() {
            self.found = Findings { has_failed: true, ..Findings::default() };
        }
        let summary = memo.summaries.share(summary.unwrap_or_default());
        // What a virtual call is resolved to is no part of the inputs.
        if let Some(inputs) = inputs.filter(|_| !self.has_devirtualised) {
            memo.remember(inputs, summary.clone(), self.found.clone());
        }
        summary
    }

    fn devirtualised(&self, method: MethodId, concrete: Option<Ty>) -> NodeId {
        let bounds = self.instances.instance(self.node).bounds;
        self.instances.node(self.instances.linker.devirtualise(self.db, bounds, method, concrete))
    }

    /// Finding no receiver for a written call is no evidence that it does nothing. It is for a drop,
    /// because an `Option` or a `Vec` of erased values may be empty.
    fn assume_any_receiver(&mut self) {
        let pointers = &self.links.unit.pointers;
        for (op, instruction) in (0..).zip(&pointers.program.ops) {
            if let Op::Call(call) = instruction
                && let Callee::Virtual(method) = pointers.callees[call.callee as usize].callee
                && method.get().request.operation != Operation::Drop
                && !self.found.resolved.iter().any(|it| it.op == op)
                && !self.found.pending.iter().any(|&(at, _)| at == op)
            {
                let callee = self.devirtualised(method, None);
                self.found.resolved.push(Resolved { op, callee, mode: call.mode });
            }
        }
    }

    fn note_returned_code(&mut self, summary: &Summary) {
        let bounds = self.instances.instance(self.node).bounds;
        for concrete in summary.returned_types() {
            let code = self.instances.linker.erased_code(bounds, concrete);
            self.found.returned_code.extend(code.into_iter().map(|it| self.instances.node(it)));
        }
    }

    fn finish(self) -> Outcome {
        fn tidy<T: Ord>(list: &mut Vec<T>) {
            list.sort_unstable();
            list.dedup();
            list.shrink_to_fit();
        }
        let mut found = self.found;
        tidy(&mut found.landings);
        tidy(&mut found.resolved);
        tidy(&mut found.pending);
        tidy(&mut found.returned_code);
        Outcome((found != Findings::default()).then(|| Box::new(found)))
    }

    fn land(&mut self, landing: Landing) {
        if self.found.landings.last() != Some(&landing) {
            self.found.landings.push(landing);
        }
    }
}

impl pointsto::Context for Evaluation<'_, '_> {
    fn summary(&mut self, callee: u32) -> SharedSummary {
        let node =
            self.links.pointer_callees()[callee as usize].expect("a direct callee has a node");
        self.summaries.get(node).clone()
    }

    fn devirtualise(
        &mut self,
        op: u32,
        method: MethodId,
        concrete: Option<Ty>,
        mode: CallMode,
    ) -> SharedSummary {
        let callee = self.devirtualised(method, concrete);
        self.has_devirtualised = true;
        self.found.resolved.push(Resolved { op, callee, mode });
        self.summaries.get(callee).clone()
    }

    fn start_over(&mut self) {
        self.found = Findings::default();
    }

    fn access(&mut self, op: u32, kind: AccessKind, location: Location, mode: CallMode) {
        if let Some(effect) = effect_of(kind, location) {
            let on_drop = mode.contains(CallMode::ON_DROP);
            self.land(Landing {
                op,
                effects: EffectSet::of(effect),
                is_global: location.root.is_global(),
                on_drop,
            });
        }
    }

    fn pending(&mut self, op: u32, receiver: Location, methods: &MethodSet) {
        // What a callback hands back depends on that callback, which is pending itself.
        let params = match receiver.root {
            Root::Input(index) if methods.is_run => bit(index.into()),
            _ => 0,
        };
        if self.found.pending.last() != Some(&(op, params)) {
            self.found.pending.push((op, params));
        }
        if !methods.implied.is_empty() {
            self.land(Landing { op, effects: methods.implied, is_global: false, on_drop: false });
        }
    }
}
