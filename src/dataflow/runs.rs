//! Lets an analysis of flags per slot step into a closure at each call that may run it.

use std::cell::{Cell, RefCell};

use super::steps::Steps;
use super::{Bits, Slot};
use crate::base::{grow_stack, limits};
use crate::ir::BodyId;

/// A closure is solved for this many different states. After that the states are merged.
const MOST_CONTEXTS: usize = 8;
/// How many closures deep a run is followed.
const MOST_DEPTH: usize = 64;

/// The flags on one side of a closure's run: of the slots that it shares, and of its arguments or result.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Boundary {
    pub(super) shared: Bits,
    pub(super) value: u8,
}

pub(super) struct Runs {
    /// For each closure, the slots that it touches and that outlast a run.
    shared: Vec<Vec<Slot>>,
    answers: RefCell<Vec<Vec<(Boundary, Boundary)>>>,
    is_running: Vec<Cell<bool>>,
    depth: Cell<usize>,
    /// There are too many closures to step into. A run then only reads what its closure captures.
    is_coarse: bool,
}

impl Runs {
    pub(super) fn new(steps: &Steps<'_>) -> Runs {
        let count = steps.cfg.bodies.len();
        let is_coarse = count - 1 > limits::FOLLOWED_CLOSURES;
        let captured = |body| steps.slots.captures(steps.cfg, body).map(|(_, it)| it).collect();
        Runs {
            is_coarse,
            shared: if is_coarse {
                steps.cfg.body_ids().map(captured).collect()
            } else {
                shared_slots(steps)
            },
            answers: RefCell::new(vec![Vec::new(); count]),
            is_running: vec![Cell::new(false); count],
            depth: Cell::new(0),
        }
    }

    /// Runs `closure` any number of times over `state`. `value` enters at one end, and the flags that
    /// come out at the other are returned. `once` solves its body.
    pub(super) fn run(
        &self,
        closure: BodyId,
        state: &mut Bits,
        value: u8,
        once: impl Fn(&Boundary) -> Boundary,
    ) -> u8 {
        let slots = || self.shared[closure.index()].iter().map(|slot| slot.index());
        if self.is_coarse
            || self.is_running[closure.index()].get()
            || self.depth.get() >= MOST_DEPTH
        {
            return slots().fold(value, |flags, slot| flags | state.flags(slot));
        }
        let mut question = Boundary { shared: Bits::default(), value };
        slots().for_each(|slot| question.shared.add_flags(slot, state.flags(slot)));
        let answer = self.recall(closure, &mut question).unwrap_or_else(|| {
            self.is_running[closure.index()].set(true);
            self.depth.set(self.depth.get() + 1);
            let mut entering = question.clone();
            let value = loop {
                let leaving = grow_stack(|| once(&entering));
                let before = entering.shared.clone();
                slots()
                    .for_each(|slot| entering.shared.add_flags(slot, leaving.shared.flags(slot)));
                if entering.shared == before {
                    break leaving.value;
                }
            };
            self.depth.set(self.depth.get() - 1);
            self.is_running[closure.index()].set(false);
            let answer = Boundary { shared: entering.shared, value };
            self.answers.borrow_mut()[closure.index()].push((question, answer.clone()));
            answer
        });
        state.union(&answer.shared);
        answer.value
    }

    fn recall(&self, closure: BodyId, question: &mut Boundary) -> Option<Boundary> {
        let answers = &self.answers.borrow()[closure.index()];
        let find = |question: &Boundary| {
            answers.iter().find(|(known, _)| known == question).map(|(_, to)| to.clone())
        };
        find(question).or_else(|| {
            let (last, _) = answers.last().filter(|_| answers.len() >= MOST_CONTEXTS)?;
            question.shared.union(&last.shared);
            question.value |= last.value;
            find(question)
        })
    }
}

fn shared_slots(steps: &Steps<'_>) -> Vec<Vec<Slot>> {
    let cfg = steps.cfg;
    let mut shared = vec![Vec::new(); cfg.bodies.len()];
    let mut runs = vec![Vec::new(); cfg.bodies.len()];
    for block in cfg.block_ids().filter(|&block| cfg[block].body != BodyId::FUNCTION) {
        let body = cfg[block].body.index();
        let statements = cfg.statements_of(block).flat_map(|(id, _)| steps.of_statement(id));
        for step in statements.chain(steps.of_terminator(block)) {
            shared[body].extend(steps.reads(step).iter().map(|read| read.slot));
            shared[body].extend(steps.writes(step).iter().map(|write| write.slot));
            runs[body].extend(steps.runs(step));
        }
    }
    // A closure also touches what the closures that it runs do. Those come later if nested, else mostly earlier.
    for body in cfg.body_ids().rev().chain(cfg.body_ids()) {
        let mut slots = std::mem::take(&mut shared[body.index()]);
        slots.extend(runs[body.index()].iter().flat_map(|other: &BodyId| &shared[other.index()]));
        slots.retain(|&slot| !steps.slots.belongs_to(cfg, slot, body));
        slots.sort_unstable();
        slots.dedup();
        shared[body.index()] = slots;
    }
    shared
}
