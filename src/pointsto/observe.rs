//! What each variable of a body holds at any time, for those who look inside the body.

use super::analysis::{Analysis, Context};
use super::memory::{Memory, State};
use super::summary::Summary;
use super::value::{Content, Location, Root, Value};
use crate::ir::Ty;
use crate::ir::memory::{AccessPath, Variable};
use crate::lang::link::{LinkedProgram, bit};

/// In facts compared. Past that, what has been found so far stands. No effect rests on it.
const BASE_BUDGET: u64 = 100_000;
const BUDGET_PER_OP: u64 = 1_000;

pub(crate) struct Observation(Memory);

/// The part of a variable at `at` leads to `location`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Held {
    pub(crate) at: AccessPath,
    pub(crate) location: Location,
    /// The part is a copy of what the caller has there, and not its address.
    pub(crate) is_copy: bool,
}

/// What the erased values that a variable leads to may be.
#[derive(Debug, Default)]
pub(crate) struct ErasedValues {
    /// In an order that depends on thread timing.
    pub(crate) concrete: Vec<Ty>,
    /// A bit for each input whose erased values are among them.
    pub(crate) inputs: u32,
    pub(crate) has_unknown: bool,
}

/// Analyses a program as [`super::analyse`] does, and keeps its memory in place of a summary.
pub(crate) fn observe(linked: &LinkedProgram, context: &mut dyn Context) -> Observation {
    // Control may stay in a loop for ever, so the end of each is observed too.
    let is_end = |index: usize, successors: &[u32]| {
        successors.is_empty() || successors.iter().any(|&next| next as usize <= index)
    };
    let program = &*linked.program;
    let budget = BASE_BUDGET + BUDGET_PER_OP * program.ops.len() as u64;
    let memory = Memory::new(program.params, program.variables, budget);
    let mut analysis = Analysis { linked, context, memory, summary: Summary::default(), op: 0 };
    analysis.follow_blocks(State::default(), is_end);
    analysis.memory.lift_budget();
    Observation(analysis.memory)
}

impl Observation {
    fn value(&self, variable: Variable) -> Value {
        self.0.history(Root::Variable(variable))
    }

    pub(crate) fn pointers(&self, variable: Variable) -> Vec<Held> {
        let held = |at, content| match content {
            Content::Address(to) => Some(Held { at, location: to.location, is_copy: false }),
            Content::Initial(location) => Some(Held { at, location, is_copy: true }),
            Content::Type(_) | Content::UnknownType => None,
        };
        self.value(variable).facts().iter().filter_map(|it| held(it.at, it.content)).collect()
    }

    pub(crate) fn erased_values(&self, variable: Variable) -> ErasedValues {
        let own = self.value(variable);
        let reachable = self.0.reachable(own.pointees().collect());
        let mut found = ErasedValues::default();
        for fact in own.facts().iter().chain(self.0.load_all(&reachable).facts()) {
            match fact.content {
                Content::Address(pointee) => found.concrete.extend(pointee.concrete.map(|it| it.0)),
                Content::Type(concrete) => found.concrete.push(concrete.0),
                Content::Initial(Location { root: Root::Input(index), .. }) => {
                    found.inputs |= bit(index.into());
                }
                Content::Initial(_) | Content::UnknownType => found.has_unknown = true,
            }
        }
        found.concrete.sort_unstable_by_key(|ty| ty.id());
        found.concrete.dedup();
        found
    }
}
