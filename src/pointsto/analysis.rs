//! The transfer functions of the points-to analysis, apart from that of calls.

use std::borrow::Cow;
use std::sync::Arc;

use super::memory::{Memory, State};
use super::summary::{Access, MethodSet, Summary};
use super::value::{Concrete, Content, Location, Pointee, Root, Value};
use crate::dataflow::solver;
use crate::ir::Ty;
use crate::ir::memory::{AccessKind, AccessPath, CallMode, Erase, Op, Step, Update};
use crate::lang::link::{LinkedProgram, MethodId};

/// Supplies the summaries of callees, and is told what each op turns out to do. An op may be
/// reported more than once. What is reported only grows as the analysis goes on.
pub(crate) trait Context {
    /// The summary of the program's direct callee at this index.
    fn summary(&mut self, callee: u32) -> Arc<Summary>;

    /// The summary of what a virtual call runs on a value erased from `concrete`, or on any value.
    fn devirtualise(
        &mut self,
        op: u32,
        method: MethodId,
        concrete: Option<Ty>,
        mode: CallMode,
    ) -> Arc<Summary>;

    fn access(&mut self, op: u32, kind: AccessKind, location: Location, mode: CallMode);

    /// The op makes virtual calls whose receiver only a caller can supply.
    fn pending(&mut self, op: u32, receiver: Location, methods: &MethodSet);
}

pub(super) struct Analysis<'a> {
    pub(super) linked: &'a LinkedProgram,
    pub(super) context: &'a mut dyn Context,
    pub(super) memory: Memory,
    /// The accesses and the pending calls that have been found so far.
    pub(super) summary: Summary,
    /// The op at hand.
    pub(super) op: u32,
    precision: Precision,
}

/// Values can grow with the square of a body's size, and so a body gets a budget for each of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Precision {
    /// Flow-sensitive, with heap objects of its own for each call.
    Fine,
    /// The order of the ops is ignored, and all calls share their heap objects.
    Coarse,
}

impl Precision {
    /// In facts compared.
    fn budget(self, ops: usize) -> u64 {
        static K: std::sync::LazyLock<Vec<u64>> = std::sync::LazyLock::new(|| std::env::var("K").unwrap_or("20000,500,500000,2000".into()).split(',').map(|it| it.parse().unwrap()).collect());
        let (base, per_op) = match self {
            Precision::Fine => (K[0], K[1]),
            Precision::Coarse => (K[2], K[3]),
        };
        base + per_op * ops as u64
    }
}

/// `None` if even a coarse analysis takes too long. What the context has been told is then incomplete.
pub(crate) fn analyse(linked: &LinkedProgram, context: &mut dyn Context) -> Option<Summary> {
    let program = &*linked.program;
    if program.ops.is_empty() {
        return Some(Summary::default());
    }
    [Precision::Fine, Precision::Coarse].into_iter().find_map(|precision| {
        let budget = precision.budget(program.ops.len());
        let memory = Memory::new(program.params, program.variables, budget);
        let summary = Summary::default();
        let mut analysis = Analysis { linked, context, memory, summary, op: 0, precision };
        match precision {
            Precision::Fine => analysis.follow_blocks(),
            Precision::Coarse => analysis.repeat_ops(),
        }
        analysis.summary.export(&analysis.memory, program.result());
        tracing::trace!(?precision, ops = program.ops.len(), work = budget - analysis.memory.left(), over = analysis.memory.is_exhausted());
        (!analysis.memory.is_exhausted()).then_some(analysis.summary)
    })
}

impl Analysis<'_> {
    /// Leaves the state at the exit in memory.
    fn follow_blocks(&mut self) {
        let program = &*self.linked.program;
        let mut starts = vec![None; program.blocks.len()];
        starts[0] = Some(State::default());
        // What was stored before a panic can be seen too, so every block without a successor is an exit.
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
            if block.successors.is_empty() {
                exit.join(&end);
            }
            for &next in program.successors_of(block) {
                send(next as usize, Cow::Borrowed(&end));
            }
        });
        self.memory.state = exit;
    }

    fn repeat_ops(&mut self) {
        let mut before = None;
        while before.replace(self.memory.growth()) != Some(self.memory.growth()) {
            self.run(0..self.linked.program.ops.len() as u32);
        }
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

    /// What names the heap objects that the op at hand makes.
    pub(super) fn site(&self) -> u32 {
        if self.precision == Precision::Fine { self.op } else { 0 }
    }

    fn transfer(&mut self, op: &Op) {
        match *op {
            Op::Assign { dest, source, update } => {
                let value = self.memory.evaluate(source);
                match update {
                    Update::Define => self.memory.define(dest.variable, dest.path, &value),
                    Update::Strong if self.precision == Precision::Fine => {
                        self.memory.replace(dest, &value)
                    }
                    Update::Strong | Update::Weak => {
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
