//! The transfer functions of the points-to analysis, apart from that of calls.

use std::borrow::Cow;

use super::coarse;
use super::memory::{Memory, State};
use super::shared::SharedSummary;
use super::summary::{Access, MethodSet, Summary};
use super::value::{Concrete, Content, Location, Pointee, Root, Value};
use crate::dataflow::solver;
use crate::ir::memory::{AccessKind, AccessPath, CallMode, Erase, Op, Program, Step, Update};
use crate::ir::{Ty, Tys};
use crate::lang::link::{Callee, LinkedProgram, MethodId};

/// Supplies the summaries of callees, and is told what each op turns out to do. An op may be
/// reported more than once. What is reported only grows as the analysis goes on.
pub(crate) trait Context {
    /// The summary of the program's direct callee at this index.
    fn summary(&mut self, callee: u32) -> SharedSummary;

    /// The summary of what a virtual call runs on a value erased from `concrete`, or on any value.
    fn devirtualise(
        &mut self,
        op: u32,
        method: MethodId,
        concrete: Option<Ty>,
        mode: CallMode,
    ) -> SharedSummary;

    fn access(&mut self, op: u32, kind: AccessKind, location: Location, mode: CallMode);

    /// The op makes virtual calls whose receiver only a caller can supply.
    fn pending(&mut self, op: u32, receiver: Location, methods: &MethodSet);

    /// The analysis has given up, and may begin again. How far it got depends on the order of ids, and
    /// so on thread timing, so what it has reported must be forgotten.
    fn start_over(&mut self) {}
}

pub(super) struct Analysis<'a> {
    pub(super) linked: &'a LinkedProgram,
    pub(super) context: &'a mut dyn Context,
    pub(super) memory: Memory,
    /// The accesses and the pending calls that have been found so far.
    pub(super) summary: Summary,
    /// The op at hand.
    pub(super) op: u32,
}

/// How much work a body may take, in facts handled.
struct Budget {
    base: usize,
    per_op: usize,
}

const FINE_BUDGET: Budget = Budget { base: 3_000, per_op: 60 };
const COARSE_BUDGET: Budget = Budget { base: 30_000, per_op: 100 };
/// About what it costs the fine analysis to apply one fact of a callee's summary.
const WORK_PER_FACT: usize = 60;

impl Budget {
    fn for_body(&self, program: &Program) -> usize {
        self.base + self.per_op * program.ops.len()
    }
}

/// Values can grow with the square of a body's size, so the fine analysis has a budget. Past that,
/// the coarse one takes over. `None` if that takes too long too, and the context's picture is incomplete.
pub(crate) fn analyse(linked: &LinkedProgram, context: &mut dyn Context) -> Option<Summary> {
    let program = &*linked.program;
    if program.ops.is_empty() {
        return Some(Summary::default());
    }
    let budget = FINE_BUDGET.for_body(program);
    if callee_weight(linked, context) * WORK_PER_FACT < budget {
        let memory = Memory::new(program.params, program.variables, budget as u64);
        let mut analysis = Analysis { linked, context, memory, summary: Summary::default(), op: 0 };
        // What was stored before a panic can be seen too, so every block without a successor is an exit.
        let is_exit = |_, successors: &[u32]| successors.is_empty();
        analysis.follow_blocks(State::default(), is_exit);
        analysis.summary.defers |= program.defers;
        // Deferred code may run at the very end, so the body runs again with all that it has stored.
        let mut start = State::default();
        while analysis.summary.defers && start.join_stores(&analysis.memory.state) {
            analysis.follow_blocks(start.clone(), is_exit);
        }
        analysis.summary.export(&analysis.memory, program.result());
        if !analysis.memory.is_exhausted() {
            return Some(analysis.summary);
        }
        context.start_over();
    }
    coarse::analyse(linked, context, COARSE_BUDGET.for_body(program))
}

/// The summary of a direct callee, in the caller's type parameters.
pub(super) fn callee_summary(
    context: &mut dyn Context,
    callee: u32,
    renaming: Option<Tys>,
) -> SharedSummary {
    let summary = context.summary(callee);
    renaming.and_then(|types| summary.renamed(&types)).map_or(summary, SharedSummary::new)
}

/// How many facts the summaries at all direct calls hold.
fn callee_weight(linked: &LinkedProgram, context: &mut dyn Context) -> usize {
    let weight = |op: &Op| match op {
        Op::Call(call) => match linked.callees[call.callee as usize].callee {
            Callee::Direct { .. } => context.summary(call.callee).weight(),
            Callee::Trivial | Callee::Virtual(_) => 0,
        },
        _ => 0,
    };
    linked.program.ops.iter().map(weight).sum()
}

impl Analysis<'_> {
    /// Leaves in memory the join of the states after the blocks that pass `is_exit`.
    pub(super) fn follow_blocks(&mut self, start: State, is_exit: impl Fn(usize, &[u32]) -> bool) {
        let program = &*self.linked.program;
        let mut starts = vec![None; program.blocks.len()];
        starts[0] = Some(start);
        let mut exit = State::default();
        solver::ascend(&mut starts, 0..program.blocks.len(), State::join, |index, state, send| {
            let block = &program.blocks[index];
            self.memory.spend(state.stores().len() * 2);
            self.memory.state = state;
            self.run(block.ops.clone());
            if self.memory.is_exhausted() {
                return;
            }
            let end = std::mem::take(&mut self.memory.state);
            if is_exit(index, program.successors_of(block)) {
                exit.join(&end);
            }
            for &next in program.successors_of(block) {
                send(next as usize, Cow::Borrowed(&end));
            }
        });
        self.memory.state = exit;
    }

    fn run(&mut self, ops: std::ops::Range<u32>) {
        for op in ops {
            if self.memory.is_exhausted() {
                return;
            }
            self.op = op;
            self.transfer(&self.linked.program.ops[op as usize]);
        }
    }

    fn transfer(&mut self, op: &Op) {
        match *op {
            Op::Assign { dest, source, update } => {
                let value = self.memory.evaluate(source);
                match update {
                    Update::Define => self.memory.define(dest.variable, dest.path, &value),
                    Update::Strong => self.memory.replace(dest, &value),
                    Update::Weak => {
                        let targets = self.memory.locate(dest);
                        self.store(&targets, &value);
                    }
                }
            }
            Op::Erase(ref erase) => {
                let value = self.erase(erase);
                self.memory.define(erase.dest, AccessPath::EMPTY, &value);
            }
            Op::Access(kind, lvalue) => {
                let targets = self.memory.locate(lvalue);
                self.access(kind, &targets, CallMode::PLAIN);
            }
            Op::Call(ref call) => self.call(call),
        }
    }

    pub(super) fn store(&mut self, targets: &[Pointee], value: &Value) {
        targets.iter().for_each(|target| self.memory.store(target.location, value));
    }

    pub(super) fn access(&mut self, kind: AccessKind, targets: &[Pointee], mode: CallMode) {
        for &Pointee { location, .. } in targets {
            self.context.access(self.op, kind, location, mode);
            if location.is_callers() {
                let object = Location { path: location.path.object(), ..location };
                let on_drop = mode.contains(CallMode::ON_DROP);
                self.summary.add_access(Access { object, kind, on_drop });
            }
        }
    }

    fn erase(&self, erase: &Erase) -> Value {
        let concrete = Concrete(self.linked.erased[erase.concrete as usize]);
        let source = self.memory.evaluate(erase.source);
        let Some(tail) = erase.inline_at else {
            // The thin pointer may be one that is not followed, and the wide one has a type all the same.
            let inert = Pointee::from(Location::new(Root::Inert));
            let pointees = source.pointees().chain([inert]);
            return Value::pointing_to(
                pointees.map(|it| Pointee { concrete: Some(concrete), ..it }),
            );
        };
        let mut value = Value::of(tail.then(Step::VTABLE), Content::Type(concrete));
        value.join_at(tail.then(Step::DATA), &source.project(tail));
        if !tail.is_empty() {
            value.join(&source);
        }
        value
    }
}
