//! Decides which hazards are the function's own doing.
//!
//! The values say that a zero, null or `None` may reach a use, but know nothing of how conditions
//! relate: `if found { best.unwrap() }` is fine when `found` is set together with `best`. So this
//! walks back from the use to the value's *origin*: a store of it, or a test for it. The walk passes
//! a branch if the value arrives whichever way that goes, or if nothing suggests that it is decided.
//!
//! ```text
//! last = None              origin
//! if named: last = "x"     passed: the first test of a parameter may go either way
//! if noisy(): print()      passed: both ways lead on
//! if ready(): last.upper() stops the walk: `ready()` may well imply `named`
//! ```

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::branches::{self, Freedom, caught_classes};
use super::hazards::{FaultKind, Hazard, Trigger};
use super::layout::Spot;
use super::state::State;
use super::transfer::Interpreter;
use super::value::Value;
use crate::base::Pos;
use crate::dataflow::calls::callee_path;
use crate::dataflow::operands::assignment;
use crate::dataflow::solver::{Analysis, Solution};
use crate::ir::*;
use crate::lang::{self, Return};

/// The statements and edges that one body's walks may visit. Past it, the remaining hazards go unreported.
const BUDGET: usize = 400_000;

/// Where a function supplies the value that makes an operation fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Origin {
    /// That of the operation itself, if the value is written there or certain there.
    pub(crate) pos: Pos,
    /// The code tests for the value here and carries on, and does not store it.
    pub(crate) is_test: bool,
    /// A call that ends a branch on the way, and of which it is not known whether it returns.
    pub(crate) unless_exit: Option<Pos>,
}

pub(super) struct Tracer<'a> {
    interpreter: Interpreter<'a>,
    solution: &'a Solution<State>,
    predecessors: FxHashMap<BlockId, Vec<(BlockId, Edge)>>,
    freedom: FxHashMap<BlockId, Freedom>,
    budget: usize,
}

/// A point that the walk has reached, with the local that holds the value there.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Point {
    block: BlockId,
    before: u32,
    local: Local,
    ahead: Ahead,
}

/// What lies between a point and the use.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Ahead {
    /// A branch that must go one way.
    has_choice: bool,
    /// A computed branch. It may tell this path from others, so none must have joined by then.
    has_computed_choice: bool,
    /// A variable that such a branch tests, and the truth that it must have.
    flag: Option<(Local, bool)>,
    possible_exit: Option<Pos>,
}

/// The walk from one hazard.
struct Walk<'h> {
    hazard: &'h Hazard,
    trigger: Trigger,
    pending: Vec<Point>,
    /// The ways out of each branch on which the value has been found to go on.
    ways: FxHashMap<(BlockId, Local), Vec<(Edge, Ahead)>>,
}

impl<'a> Tracer<'a> {
    pub(super) fn new(interpreter: Interpreter<'a>, solution: &'a Solution<State>) -> Tracer<'a> {
        let cfg = interpreter.cfg;
        let mut predecessors: FxHashMap<BlockId, Vec<_>> = FxHashMap::default();
        for &block in solution.order().blocks() {
            let raising = cfg[block].unwind.map(|handler| (Edge::Unwind, handler));
            for (edge, target) in cfg[block].terminator.edges().chain(raising) {
                predecessors.entry(target).or_default().push((block, edge));
            }
        }
        let freedom = branches::classify(&interpreter, solution);
        Tracer { interpreter, solution, predecessors, freedom, budget: BUDGET }
    }

    /// Where the function supplies the value that makes the hazard fail, if it does.
    pub(super) fn origin(&mut self, hazard: &Hazard) -> Option<Origin> {
        let Interpreter { cfg, semantics, .. } = self.interpreter;
        let trigger = hazard.trigger?;
        let errors = match hazard.kind {
            FaultKind::DivisionByZero => semantics.division_errors,
            _ => semantics.null_errors,
        };
        if caught_classes(cfg, hazard.block).iter().any(|class| errors.contains(&class.as_str())) {
            return None;
        }
        let state = self.state_before(hazard.block, hazard.before)?;
        let is_certain = trigger.is_certain(&self.interpreter.operand(&state, hazard.subject));
        let mut best =
            is_certain.then_some(Origin { pos: hazard.pos, is_test: false, unless_exit: None });
        let Some(place) = hazard.subject.place() else { return best };
        let start = Point {
            block: hazard.block,
            before: hazard.before,
            local: place.as_local()?,
            ahead: Ahead::default(),
        };
        let mut walk = Walk { hazard, trigger, pending: vec![start], ways: FxHashMap::default() };
        let mut seen = FxHashSet::default();
        while let Some(point) = walk.pending.pop().filter(|_| self.budget > 0) {
            match seen.insert(point).then(|| self.step_back(point, &mut walk)).flatten() {
                Some(origin) if origin.unless_exit.is_none() => return Some(origin),
                found => best = best.or(found),
            }
        }
        best
    }

    /// Goes back to the store of the value, or else to the blocks before this one.
    fn step_back(&mut self, mut point: Point, walk: &mut Walk<'_>) -> Option<Origin> {
        let cfg = self.interpreter.cfg;
        for id in self.spend(cfg[point.block].statements.start..point.before)?.rev() {
            match assignment(&cfg[StatementId(id)]).and_then(|(dest, ..)| dest.as_local()) {
                Some(local) if local == point.local => {
                    return self.at_store(Point { before: id, ..point }, walk);
                }
                Some(local) if point.ahead.flag.is_some_and(|(flag, _)| flag == local) => {
                    point.ahead.flag = self.flag_before(point, id)?;
                }
                _ => {}
            }
        }
        let at_start = self.value(self.solution.start(point.block)?, point.local);
        if point.ahead.has_computed_choice && !walk.trigger.is_certain(&at_start) {
            return None;
        }
        let predecessors = self.predecessors.get(&point.block).cloned().unwrap_or_default();
        let is_join = predecessors.len() > 1;
        let mut found = None;
        for (block, edge) in predecessors {
            let mut ahead = point.ahead;
            match self.closing_call(block).filter(|_| is_join && edge == Edge::Goto) {
                Some((_, Return::Unlikely)) => continue,
                Some((pos, Return::Unknown)) => ahead.possible_exit = Some(pos),
                Some((_, Return::Known)) | None => {}
            }
            found = found.or(self.cross(Point { ahead, ..point }, block, edge, walk));
        }
        found
    }

    /// What must hold before the store `id` to the point's flag. `None` if nothing can make it so.
    fn flag_before(&mut self, point: Point, id: u32) -> Option<Option<(Local, bool)>> {
        let (_, truth) = point.ahead.flag?;
        match assignment(&self.interpreter.cfg[StatementId(id)])? {
            (_, Rvalue::Use(Operand::Copy(source)), _) => Some(Some((source.as_local()?, truth))),
            _ => {
                let state = self.state_before(point.block, id + 1)?;
                self.has_flag(&state, point.ahead).then_some(None)
            }
        }
    }

    /// `point` is just before a store to its local.
    fn at_store(&mut self, point: Point, walk: &mut Walk<'_>) -> Option<Origin> {
        let Interpreter { cfg, layout, semantics, .. } = self.interpreter;
        let statement = &cfg[StatementId(point.before)];
        let (dest, value, store) = assignment(statement)?;
        let source = match value {
            Rvalue::Use(operand) | Rvalue::Cast(operand, _) => {
                operand.place().map(|place| self.interpreter.spot(place))
            }
            Rvalue::Call(call)
                if layout.stores.known_call(cfg, semantics, call, dest).is_some() =>
            {
                call.args.first().and_then(|&argument| layout.referent(cfg, argument))
            }
            _ => None,
        };
        if let Some(source) = source {
            walk.pending
                .extend(source.path.is_empty().then_some(Point { local: source.local, ..point }));
            return None;
        }
        let state = self.state_before(point.block, point.before + 1)?;
        let stored = self.value(&state, point.local);
        let is_cut_short = store == Store::Hidden && stored.is_only_null() && !stored.supplied;
        let origin =
            Origin { pos: statement.pos, is_test: false, unless_exit: point.ahead.possible_exit };
        (walk.trigger.is_certain(&stored) && !is_cut_short && self.has_flag(&state, point.ahead))
            .then_some(origin)
    }

    /// Goes back over the edge from `block` to the start of the point's block.
    fn cross(
        &mut self,
        point: Point,
        block: BlockId,
        edge: Edge,
        walk: &mut Walk<'_>,
    ) -> Option<Origin> {
        let cfg = self.interpreter.cfg;
        let Point { local, mut ahead, .. } = point;
        let before = if edge == Edge::Unwind {
            // An exception is only believed to come from a call.
            let is_call = |id: &u32| {
                matches!(assignment(&cfg[StatementId(*id)]), Some((_, Rvalue::Call(_), _)))
            };
            cfg[block].statements.clone().find(is_call)?
        } else {
            // A `try` whose handler fills the variable may be there because its body always raises.
            let leaves_try = cfg[block].unwind != cfg[walk.hazard.block].unwind
                && !caught_classes(cfg, block).is_empty();
            (!leaves_try).then_some(cfg[block].statements.end)?
        };
        let mut state = self.state_before(block, before)?;
        let is_certain = walk.trigger.is_certain(&self.value(&state, local));
        if edge != Edge::Unwind {
            self.interpreter.terminator(&mut state, block);
        }
        let leaving = self.value(self.interpreter.edge(&state, block, edge)?.as_ref(), local);
        if !(leaving.supplied && walk.trigger.is_possible(&leaving)) {
            return None;
        }
        let mut go_on = |ahead| walk.pending.push(Point { block, before, local, ahead });
        let Some(freedom) = self.freedom.get(&block).copied().filter(|_| edge != Edge::Unwind)
        else {
            go_on(Ahead { has_choice: ahead.has_choice || edge == Edge::Unwind, ..ahead });
            return None;
        };
        let test = branches::condition_of(cfg, block)
            .filter(|test| branches::tested_for_null(test) == Some(local));
        if let Some(test) = test.filter(|_| !ahead.has_choice && walk.trigger.is_certain(&leaving))
        {
            return Some(Origin { pos: test.pos, is_test: true, unless_exit: ahead.possible_exit });
        }
        let ways = walk.ways.entry((block, local)).or_default();
        if ways.iter().all(|(known, _)| *known != edge) && ahead.flag.is_none() {
            ways.push((edge, ahead));
            if ways.len() == cfg[block].terminator.successors().count() {
                go_on(ways.iter().fold(ahead, |all, (_, way)| all.with(*way)));
            }
        }
        if self.leaves_unrelated_loop(block, point.block, local) {
            go_on(ahead);
            return None;
        }
        ahead.has_choice = true;
        match (freedom, branches::flag_of(cfg, block), edge) {
            (Freedom::Open, ..) => go_on(ahead),
            (Freedom::Computed, ..) if branches::counter_of(cfg, block) == Some(local) => {
                go_on(ahead);
            }
            (Freedom::Computed, ..) if is_certain => {
                go_on(Ahead { has_computed_choice: true, ..ahead });
            }
            (Freedom::Computed, Some(flag), Edge::Branch(truth))
                if ahead.flag.is_none() && flag != local =>
            {
                go_on(Ahead { flag: Some((flag, truth)), ..ahead });
            }
            (Freedom::Computed | Freedom::Decided, ..) => {}
        }
        None
    }

    /// Whether `head` starts a loop that never mentions `local`, and `target` lies after that loop.
    fn leaves_unrelated_loop(&mut self, head: BlockId, target: BlockId, local: Local) -> bool {
        let cfg = self.interpreter.cfg;
        let order = self.solution.order();
        let sources = self.predecessors.get(&head).into_iter().flatten().map(|(source, _)| *source);
        let mut pending: Vec<_> = sources.filter(|&from| order.is_back_edge(from, head)).collect();
        let mut inside = FxHashSet::from_iter([head]);
        let mut is_unrelated = !pending.is_empty();
        while let Some(block) = pending.pop().filter(|_| is_unrelated) {
            if inside.insert(block) {
                is_unrelated = self.spend(cfg[block].statements.clone()).is_some();
                let mut note = |place: Place, _| is_unrelated &= place.local != local;
                cfg.statements_of(block).for_each(|(_, it)| it.for_each_place(&mut note));
                cfg[block].terminator.for_each_place(&mut note);
                pending.extend(self.predecessors.get(&block).into_iter().flatten().map(|it| it.0));
            }
        }
        let mut leads_on = inside.iter().filter(|&&block| block != head);
        // A way out from the middle may be the guard that the use relies on.
        is_unrelated
            && !inside.contains(&target)
            && leads_on
                .all(|&it| cfg[it].terminator.successors().all(|next| inside.contains(&next)))
    }

    /// The call that is the block's last statement, and whether it comes back.
    fn closing_call(&self, block: BlockId) -> Option<(Pos, Return)> {
        let cfg = self.interpreter.cfg;
        let (id, last) = cfg.statements_of(block).next_back()?;
        let (_, Rvalue::Call(call), Store::Discard) = assignment(last)? else { return None };
        let library = lang::library(cfg.language).filter(|_| !call.implicit)?;
        Some((last.pos, library.returns(&callee_path(cfg, id, call))))
    }

    /// Whether the flag that a later branch tests, if there is one, is sure to send it the right way.
    fn has_flag(&self, state: &State, ahead: Ahead) -> bool {
        ahead.flag.is_none_or(|(flag, truth)| {
            self.value(state, flag).testing(!truth, self.interpreter.semantics).is_nothing()
        })
    }

    fn value(&self, state: &State, local: Local) -> Value {
        self.interpreter.read(state, Spot::whole(local))
    }

    fn state_before(&mut self, block: BlockId, before: u32) -> Option<State> {
        let cfg = self.interpreter.cfg;
        let mut state = self.solution.start(block)?.clone();
        for id in self.spend(cfg[block].statements.start..before)?.map(StatementId) {
            self.interpreter.statement(&mut state, id, &cfg[id]);
        }
        Some(state)
    }

    fn spend(&mut self, statements: Range<u32>) -> Option<Range<u32>> {
        self.budget = self.budget.saturating_sub(statements.len() + 1);
        (self.budget > 0).then_some(statements)
    }
}

impl Ahead {
    /// What lies ahead on either of two ways.
    fn with(self, other: Ahead) -> Ahead {
        Ahead {
            has_choice: self.has_choice || other.has_choice,
            has_computed_choice: self.has_computed_choice || other.has_computed_choice,
            flag: None,
            possible_exit: self.possible_exit.or(other.possible_exit),
        }
    }
}
