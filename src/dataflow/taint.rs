//! Which values come from a mutation or an impure call, and whether the result is one of them.

use std::cell::RefCell;

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::points_to::PointsTo;
use super::runs::{Boundary, Runs};
use super::solver::{Analysis, Direction, solve};
use super::steps::{Handling, Mutation, Step, Steps, may_mutate};
use super::{Bits, CallEffects, Mutations};
use crate::base::Pos;
use crate::ir::{BodyId, Cfg, Local, Statement, StatementId};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Taint {
    pub(crate) return_tainted: bool,
    /// Each place where a variable is given a tainted value, in source order.
    pub(crate) variables: Box<[Tainted]>,
    pub(crate) mutations: Mutations,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Tainted {
    pub(crate) pos: Pos,
    pub(crate) local: Local,
    pub(crate) source: TaintSource,
}

/// Where taint starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum TaintSource {
    /// A change to a value that the function owns.
    LocalMutation,
    /// A change to memory outside the function, through a parameter or in a global.
    ExternalMutation,
    /// A call that has an effect.
    ImpureCall,
}

impl TaintSource {
    const ALL: [TaintSource; 3] =
        [TaintSource::LocalMutation, TaintSource::ExternalMutation, TaintSource::ImpureCall];

    /// The name used in JSON, such as `impure_call`.
    pub fn name(self) -> &'static str {
        match self {
            TaintSource::LocalMutation => "local_mutation",
            TaintSource::ExternalMutation => "external_mutation",
            TaintSource::ImpureCall => "impure_call",
        }
    }

    fn flag(self) -> u8 {
        1 << self as u8
    }
}

impl Taint {
    /// Most functions have no source of taint, and then neither closure is called.
    pub(crate) fn new<'a>(
        cfg: &Cfg,
        calls: &CallEffects,
        points_to: impl FnOnce() -> Option<&'a PointsTo>,
        mutations: impl FnOnce() -> Mutations,
    ) -> Taint {
        if !may_mutate(cfg, calls) && !calls.iter().any(|(_, effect)| effect.is_impure) {
            return Taint::default();
        }
        let steps = Steps::new(cfg, calls, points_to());
        let function = Function { runs: Runs::new(&steps), steps, found: RefCell::default() };
        let exit = function.solve(BodyId::FUNCTION, &Boundary::default());
        let mut variables: Vec<Tainted> = function.found.into_inner().into_iter().collect();
        variables.sort_unstable();
        let mutations =
            if function.steps.has_mutation() { mutations() } else { Mutations::default() };
        Taint { return_tainted: exit.value != 0, variables: variables.into(), mutations }
    }
}

struct Function<'a> {
    steps: Steps<'a>,
    runs: Runs,
    /// Taint only grows, so noting it while solving is exact.
    found: RefCell<FxHashSet<Tainted>>,
}

impl Function<'_> {
    fn solve(&self, body: BodyId, entry: &Boundary) -> Boundary {
        let cfg = self.steps.cfg;
        let solution = solve(cfg, body, &Sources { function: self, entry });
        let end = solution
            .end(cfg, &Sources { function: self, entry }, cfg[body].exit)
            .unwrap_or_default();
        let value = self.steps.outputs(body).fold(0, |flags, slot| flags | end.flags(slot));
        Boundary { value, shared: end }
    }

    fn step(&self, taint: &mut Bits, step: &Step) {
        let writes = self.steps.writes(step);
        let reads =
            self.steps.reads(step).iter().filter(|read| read.handling != Handling::Captured);
        let mut flags = reads.fold(0, |flags, read| flags | taint.flags(read.slot.index()));
        for &closure in self.steps.runs(step) {
            flags |= self.runs.run(closure, taint, flags, |entry| self.solve(closure, entry));
        }
        if step.is_impure {
            flags |= TaintSource::ImpureCall.flag();
        }
        // A call may return what it has just written, so its result shares the taint of its mutations.
        for write in writes {
            flags |= match write.mutation {
                Some(Mutation::Local) => TaintSource::LocalMutation.flag(),
                Some(Mutation::External) => TaintSource::ExternalMutation.flag(),
                None => 0,
            };
        }
        for write in writes {
            let kept = if write.kills { 0 } else { taint.flags(write.slot.index()) };
            taint.set_flags(write.slot.index(), kept | flags);
            if let Some(local) = self.steps.variable(write.slot).filter(|_| flags != 0) {
                let sources =
                    TaintSource::ALL.into_iter().filter(|source| flags & source.flag() != 0);
                self.found.borrow_mut().extend(sources.map(|source| Tainted {
                    pos: write.pos,
                    local,
                    source,
                }));
            }
        }
    }
}

/// The sources of each slot's present value, given those at the body's entry.
struct Sources<'a> {
    function: &'a Function<'a>,
    entry: &'a Boundary,
}

impl Analysis for Sources<'_> {
    type State = Bits;

    const DIRECTION: Direction = Direction::Forward;

    fn initial(&self, body: BodyId) -> Bits {
        let mut taint = self.entry.shared.clone();
        self.function.steps.cfg[body]
            .params
            .iter()
            .for_each(|param| taint.add_flags(param.index(), self.entry.value));
        taint
    }

    fn join(&self, taint: &mut Bits, other: &Bits) -> bool {
        taint.union(other)
    }

    fn statement(&self, taint: &mut Bits, id: StatementId, _statement: &Statement) {
        self.function
            .steps
            .of_statement(id)
            .iter()
            .for_each(|step| self.function.step(taint, step));
    }
}
