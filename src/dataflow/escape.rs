//! Where each value ends up: in the result, in a branch, or outside the function.
//!
//! One backward pass gives the escaping variables, the return dependencies and the fate of each mutation.

use std::cell::Cell;

use smallvec::SmallVec;

use super::control::controlling_branches;
use super::points_to::PointsTo;
use super::runs::{Boundary, Runs};
use super::solver::{Analysis, Direction, solve};
use super::steps::{Handling, Mutation, Step, Steps};
use super::{Bits, CallEffects, Liveness, Slot};
use crate::ir::*;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Escape {
    /// The variables whose value is returned, captured, stored outside or given to a callee that may keep it.
    pub(crate) escaping: Box<[Local]>,
    /// The variables that the result depends on, by data or by control.
    pub(crate) return_dependencies: Box<[Local]>,
    pub(crate) mutations: Mutations,
}

/// The mutations of a function and of the closures that it may run. Each counts once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Mutations {
    /// Of its own values, and able to reach its result or a branch.
    pub(crate) live: u32,
    /// Of its own values, and seen by nothing.
    pub(crate) dead: u32,
    /// Of memory outside it, or not live but able to reach such memory or an impure or unknown call.
    pub(crate) escaping: u32,
}

/// The result depends on the value.
const RESULT: u8 = 1;
/// A branch tests something computed from it.
const BRANCH: u8 = 2;
/// Something computed from it can be seen from outside.
const OBSERVED: u8 = 4;
/// The value itself leaves.
const ESCAPES: u8 = 8;

impl Mutations {
    pub(crate) fn of<'a>(
        cfg: &Cfg,
        liveness: impl FnOnce() -> &'a Liveness,
        calls: &CallEffects,
        points_to: &PointsTo,
    ) -> Mutations {
        let steps = Steps::new(cfg, calls, Some(points_to));
        if steps.has_mutation() {
            Escape::from_steps(steps, liveness()).mutations
        } else {
            Mutations::default()
        }
    }
}

impl Escape {
    /// Without `points_to`, each variable stands for the objects that it names.
    pub(crate) fn new(
        cfg: &Cfg,
        liveness: &Liveness,
        calls: &CallEffects,
        points_to: Option<&PointsTo>,
    ) -> Escape {
        Escape::from_steps(Steps::new(cfg, calls, points_to), liveness)
    }

    fn from_steps(steps: Steps<'_>, liveness: &Liveness) -> Escape {
        let cfg = steps.cfg;
        let has_result = cfg[cfg.function().result].ty != Ty::UNIT;
        let mut blocks = vec![BlockId(0); cfg.statements.len()];
        cfg.block_ids().for_each(|block| {
            cfg.statements_of(block).for_each(|(id, _)| blocks[id.index()] = block)
        });
        let function = Function {
            runs: Runs::new(&steps),
            liveness,
            blocks,
            branches: if has_result { controlling_branches(cfg) } else { Some(Vec::new()) },
            found: vec![Cell::new(0); steps.slots.len()],
            fates: vec![Cell::new(None); cfg.statements.len()],
            steps,
        };
        let value = if has_result { RESULT | ESCAPES } else { 0 };
        function.solve(BodyId::FUNCTION, &Boundary { shared: Bits::default(), value });
        for capture in cfg.bodies.iter().flat_map(|body| &body.captures) {
            function.found[capture.local.index()].update(|flags| flags | ESCAPES);
        }
        Escape {
            escaping: function.variables(ESCAPES),
            return_dependencies: function.variables(RESULT),
            mutations: function.mutations(),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fate {
    Dead,
    Escaping,
    Live,
}

struct Function<'a> {
    steps: Steps<'a>,
    runs: Runs,
    liveness: &'a Liveness,
    /// By statement.
    blocks: Vec<BlockId>,
    /// By block. Without it, every branch is taken to decide the result.
    branches: Option<Vec<SmallVec<[BlockId; 2]>>>,
    /// By slot, every flag that it has had. Flags only grow, so noting them while solving is exact.
    found: Vec<Cell<u8>>,
    /// By statement.
    fates: Vec<Cell<Option<Fate>>>,
}

impl Function<'_> {
    fn solve(&self, body: BodyId, exit: &Boundary) -> Boundary {
        let cfg = self.steps.cfg;
        let solution = solve(cfg, body, &Needs { function: self, exit });
        let shared = solution.start(cfg[body].entry).cloned().unwrap_or_default();
        let value =
            cfg[body].params.iter().fold(0, |flags, param| flags | shared.flags(param.index()));
        // A closure that does something for the result makes the branches around its run matter too.
        Boundary { value: value | shared.flags(self.decision(cfg[body].exit)), shared }
    }

    /// The extra slot which says that the result depends on a block's branch, or for an exit block, on
    /// its body being run at all.
    fn decision(&self, block: BlockId) -> usize {
        self.steps.slots.len() + block.index()
    }

    fn need_block(&self, needs: &mut Bits, block: BlockId) {
        let cfg = self.steps.cfg;
        let branches =
            self.branches.as_ref().and_then(|all| all.get(block.index())).into_iter().flatten();
        branches.for_each(|&branch| needs.add_flags(self.decision(branch), RESULT));
        if cfg[block].body != BodyId::FUNCTION {
            needs.add_flags(self.decision(cfg[cfg[block].body].exit), RESULT);
        }
    }

    fn need(&self, needs: &mut Bits, slot: Slot, flags: u8) {
        needs.add_flags(slot.index(), flags);
        self.found[slot.index()].update(|found| found | flags);
    }

    fn step(&self, needs: &mut Bits, id: StatementId, step: &Step) {
        let writes = self.steps.writes(step);
        let mut flags = if step.is_observed { OBSERVED } else { 0 };
        let mut mutation = None;
        for write in writes {
            flags |= needs.flags(write.slot.index());
            if write.mutation == Some(Mutation::External) {
                flags |= OBSERVED | ESCAPES;
            }
            if write.mutation.is_some() && mutation != Some(Mutation::Local) {
                mutation = write.mutation;
            }
        }
        if let Some(mutation) = mutation {
            let fate = match mutation {
                Mutation::Local if flags & (RESULT | BRANCH) != 0 => Fate::Live,
                _ if flags & OBSERVED != 0 => Fate::Escaping,
                _ => Fate::Dead,
            };
            let fate = if self.liveness.is_unread(id) { Fate::Dead } else { fate };
            self.fates[id.index()].update(|known| known.max(Some(fate)));
        }
        writes
            .iter()
            .filter(|write| write.kills)
            .for_each(|write| needs.set_flags(write.slot.index(), 0));
        let mut arguments = 0;
        for &closure in self.steps.runs(step) {
            arguments |= self.runs.run(closure, needs, flags, |exit| self.solve(closure, exit));
        }
        flags |= arguments & !ESCAPES;
        if flags & RESULT != 0 {
            self.need_block(needs, self.blocks[id.index()]);
        }
        for read in self.steps.reads(step) {
            match read.handling {
                Handling::Inspected => self.need(needs, read.slot, flags & !ESCAPES),
                Handling::Carried => self.need(needs, read.slot, flags),
                Handling::Kept => self.need(needs, read.slot, flags | ESCAPES),
                Handling::Captured => self.need(needs, read.slot, ESCAPES),
            }
        }
    }

    fn variables(&self, flag: u8) -> Box<[Local]> {
        let slots = (0..self.found.len()).filter(|&slot| self.found[slot].get() & flag != 0);
        let mut variables: Vec<Local> =
            slots.filter_map(|slot| self.steps.variable(Slot::new(slot))).collect();
        variables.sort_unstable();
        variables.dedup();
        variables.into()
    }

    fn mutations(&self) -> Mutations {
        // The copies that a macro or a `finally` block makes share a position, and count once.
        let positions = self.steps.cfg.statements.iter().map(|statement| statement.pos);
        let mut fates: Vec<_> =
            positions.zip(&self.fates).filter_map(|(pos, fate)| Some((pos, fate.get()?))).collect();
        fates.sort_unstable_by(|a, b| b.cmp(a));
        fates.dedup_by_key(|(pos, _)| *pos);
        let count = |wanted: Fate| fates.iter().filter(|(_, fate)| *fate == wanted).count() as u32;
        Mutations {
            live: count(Fate::Live),
            dead: count(Fate::Dead),
            escaping: count(Fate::Escaping),
        }
    }
}

/// The flags that each slot's present value has, given those at the body's exit.
struct Needs<'a> {
    function: &'a Function<'a>,
    exit: &'a Boundary,
}

impl Analysis for Needs<'_> {
    type State = Bits;

    const DIRECTION: Direction = Direction::Backward;

    fn initial(&self, _body: BodyId) -> Bits {
        Bits::default()
    }

    fn join(&self, needs: &mut Bits, other: &Bits) -> bool {
        needs.union(other)
    }

    fn statement(&self, needs: &mut Bits, id: StatementId, _statement: &Statement) {
        self.function
            .steps
            .of_statement(id)
            .iter()
            .rev()
            .for_each(|step| self.function.step(needs, id, step));
    }

    fn terminator(&self, needs: &mut Bits, block: BlockId) {
        let function = self.function;
        let cfg = function.steps.cfg;
        if matches!(cfg[block].terminator, Terminator::Return | Terminator::Diverge) {
            needs.union(&self.exit.shared);
        }
        if cfg[block].terminator == Terminator::Return {
            let outputs = function.steps.outputs(cfg[block].body);
            outputs.for_each(|slot| needs.add_flags(slot, self.exit.value));
        }
        for step in function.steps.of_terminator(block) {
            let decides = if function.branches.is_some() {
                needs.flags(function.decision(block))
            } else {
                RESULT
            };
            if decides != 0 {
                needs.set_flags(function.decision(block), 0);
                function.need_block(needs, block);
            }
            function
                .steps
                .reads(step)
                .iter()
                .for_each(|read| function.need(needs, read.slot, BRANCH | decides));
        }
    }
}
