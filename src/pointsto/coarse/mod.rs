//! Points-to analysis without fields or the order of statements, for bodies where those cost too much.
//!
//! It reads and writes the same summaries as the fine analysis, and all that that finds, it finds too.
//! Each op is a few operations on bits, and all are repeated until nothing grows.

mod calls;
mod digest;
mod export;
mod objects;

use smallvec::SmallVec;

use super::analysis::Context;
use super::shared::SharedSummary;
use super::summary::{MethodSet, Summary};
use super::value::Root;
use crate::ir::memory::{AccessKind, CallMode, Lvalue, Op, Source, Update, Variable};
use crate::lang::link::LinkedProgram;
use calls::{Activations, Translation};
pub(super) use digest::Digest;
use objects::{
    ANY_TYPE, Bits, Heap, MAX_PARAMETERS, Objects, Place, STATIC, Types, VOLATILE, near,
};

type Arguments = SmallVec<[Bits; 3]>;

struct Coarse<'a> {
    linked: &'a LinkedProgram,
    context: &'a mut dyn Context,
    heap: Heap,
    /// By variable, its value and, if its address is taken, its object.
    variables: Vec<(Bits, Objects)>,
    op: u32,
    defers: bool,
    /// How many more facts of callees' summaries may be applied.
    budget: usize,
    /// These two hold what the last pass has found.
    accesses: Vec<(u32, AccessKind, CallMode, Objects)>,
    pending: Vec<PendingCall>,
    translation: Translation,
}

struct PendingCall {
    op: u32,
    /// The symbolic objects that are receivers, and those beside whose pointers a receiver was held.
    pointed_to: Objects,
    copied: Objects,
    methods: MethodSet,
    args: Arguments,
}

/// `None` if it runs out of `budget`.
pub(super) fn analyse(
    linked: &LinkedProgram,
    context: &mut dyn Context,
    budget: usize,
) -> Option<Summary> {
    analyse_with(linked, context, budget, Types::Apart)
}

fn analyse_with(
    linked: &LinkedProgram,
    context: &mut dyn Context,
    budget: usize,
    types: Types,
) -> Option<Summary> {
    let program = &*linked.program;
    if program.params > MAX_PARAMETERS {
        return None;
    }
    let mut variables = vec![(Bits::default(), 0); program.variables as usize];
    for param in 0..program.params {
        variables[param as usize].0 = Bits::pointing_to(near(param));
    }
    let heap = Heap::new(program.params, types);
    let (accesses, pending, translation) = Default::default();
    let mut coarse = Coarse {
        linked,
        context,
        heap,
        variables,
        op: 0,
        defers: program.defers,
        budget,
        accesses,
        pending,
        translation,
    };
    let mut calls: Vec<Activations> = program.ops.iter().map(|_| Activations::default()).collect();
    loop {
        let changes_before = coarse.heap.changes;
        for ((index, op), activations) in (0..).zip(&program.ops).zip(&mut calls) {
            coarse.op = index;
            coarse.transfer(op, activations);
            if coarse.heap.has_too_many_types {
                context.start_over();
                return analyse_with(linked, context, budget, Types::AsOne);
            }
            if coarse.budget == 0 {
                return None;
            }
        }
        if coarse.heap.changes == changes_before {
            return Some(coarse.export());
        }
        coarse.accesses.clear();
        coarse.pending.clear();
    }
}

impl Coarse<'_> {
    fn transfer(&mut self, op: &Op, activations: &mut Activations) {
        self.spend(1);
        match *op {
            Op::Assign { dest, source, update } => {
                let value = self.evaluate(source);
                let place = self.locate(dest);
                if update == Update::Weak {
                    self.heap.store(place.address.objects, value);
                }
                if place.is_inside || update != Update::Weak {
                    self.define(dest.variable, value);
                }
            }
            Op::Erase(ref erase) => {
                let types = self.heap.type_bit(self.linked.erased[erase.concrete as usize]);
                let value = self.evaluate(erase.source) | Bits { objects: 0, types };
                self.define(erase.dest, value);
            }
            Op::Access(kind, lvalue) => {
                self.access(kind, self.locate(lvalue).address.objects, CallMode::PLAIN);
            }
            Op::Call(ref call) => self.call(call, activations),
        }
    }

    fn spend(&mut self, work: usize) {
        self.budget = self.budget.saturating_sub(work);
    }

    fn access(&mut self, kind: AccessKind, objects: Objects, mode: CallMode) {
        let visible = objects & !self.heap.locals();
        match self.accesses.last_mut() {
            Some(last) if (last.0, last.1, last.2) == (self.op, kind, mode) => last.3 |= visible,
            _ => self.accesses.extend((visible != 0).then_some((self.op, kind, mode, visible))),
        }
    }

    fn define(&mut self, variable: Variable, value: Bits) {
        let (held, object) = &mut self.variables[variable.index()];
        self.heap.changes += u32::from(held.join(value));
        self.heap.store(*object, value);
    }

    fn value(&self, variable: Variable) -> Bits {
        let (held, object) = self.variables[variable.index()];
        held | self.heap.stored(object)
    }

    fn locate(&self, lvalue: Lvalue) -> Place {
        let start =
            Place { held: self.value(lvalue.variable), is_inside: true, ..Place::default() };
        self.heap.follow(start, lvalue.path)
    }

    fn address_of(&mut self, variable: Variable) -> Bits {
        let (held, object) = &mut self.variables[variable.index()];
        if *object == 0 {
            *object = self.heap.local(Root::Variable(variable));
            self.heap.store(*object, *held);
            self.heap.changes += 1;
        }
        Bits::pointing_to(*object)
    }

    fn evaluate(&mut self, source: Source) -> Bits {
        match source {
            Source::Nothing => Bits::default(),
            Source::Copy(lvalue) | Source::Reinterpret(lvalue) => self.locate(lvalue).held,
            Source::Address(lvalue) => match self.locate(lvalue) {
                place if place.is_inside => place.address | self.address_of(lvalue.variable),
                place => place.address,
            },
            Source::Static => Bits::pointing_to(STATIC),
            Source::Volatile => Bits::pointing_to(VOLATILE),
            Source::UnknownType => Bits { objects: 0, types: ANY_TYPE },
        }
    }
}

/// Code that runs at a call site.
#[derive(Clone)]
struct Activation {
    summary: SharedSummary,
    args: Arguments,
    mode: CallMode,
    /// Its result is the call's, and not that of some call inside the callee.
    is_outermost: bool,
}
