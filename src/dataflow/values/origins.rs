//! Decides which hazards are the function's own doing.
//!
//! The values say that a literal zero, null or `None` may reach a use, but know nothing of how conditions
//! relate: `if found { best.unwrap() }` is fine when `found` is set together with `best`. So this walks
//! back from the use to the literal, and only along branches that nothing suggests are decided already.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::layout::Spot;
use super::state::State;
use super::transfer::Interpreter;
use super::value::Value;
use super::{Hazard, HazardKind};
use crate::base::{Pos, Symbol};
use crate::dataflow::operands::assignment;
use crate::dataflow::solver::{Analysis, Solution};
use crate::ir::*;

/// The statements and edges that one body's walks may visit. Past it, the remaining hazards go unreported.
const BUDGET: usize = 400_000;
/// A condition computed from more locals than this is taken to depend on everything.
const MAX_INPUTS: usize = 48;
/// How many clauses of a handler are read.
const MAX_CLAUSES: usize = 8;

/// How free a branch is to go either way.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Freedom {
    /// It is the first test of some parameters.
    Open,
    /// It tests what the function computed, such as a flag, or what a call gave.
    Computed,
    /// An earlier branch tests one of its inputs, or the source has no such test, as when a `with` swallows an error.
    Decided,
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
    /// A computed branch lies ahead. It may tell this path from others, so none must have joined by then.
    is_doubtful: bool,
}

impl<'a> Tracer<'a> {
    pub(super) fn new(interpreter: Interpreter<'a>, solution: &'a Solution<State>) -> Tracer<'a> {
        let cfg = interpreter.cfg;
        let mut predecessors: FxHashMap<BlockId, Vec<_>> = FxHashMap::default();
        for &block in solution.order().blocks() {
            let edges = cfg[block]
                .terminator
                .edges()
                .chain(cfg[block].unwind.map(|handler| (Edge::Unwind, handler)));
            edges.for_each(|(edge, target)| {
                predecessors.entry(target).or_default().push((block, edge))
            });
        }
        Tracer {
            interpreter,
            solution,
            predecessors,
            freedom: classify(&interpreter, solution),
            budget: BUDGET,
        }
    }

    /// Where the function supplies the value that makes the hazard fail, if it does.
    pub(super) fn origin(&mut self, hazard: &Hazard) -> Option<Pos> {
        let (cfg, semantics) = (self.interpreter.cfg, self.interpreter.semantics);
        let errors = if hazard.kind == HazardKind::DivisionByZero {
            semantics.division_errors
        } else {
            semantics.null_errors
        };
        if caught_classes(cfg, hazard.block).iter().any(|class| errors.contains(&class.as_str())) {
            return None;
        }
        let state = self.state_before(hazard.block, hazard.before)?;
        let value = self.interpreter.operand(&state, hazard.subject);
        let is_certain = hazard.kind.is_certain(&value);
        let Some(place) = hazard.subject.place() else { return is_certain.then_some(hazard.pos) };
        let start = Point {
            block: hazard.block,
            before: hazard.before,
            local: place.as_local()?,
            is_doubtful: false,
        };
        let (mut pending, mut seen) = (vec![start], FxHashSet::default());
        while let Some(point) = pending.pop().filter(|_| self.budget > 0) {
            if seen.insert(point)
                && let Some(origin) = self.step_back(point, hazard, &mut pending)
            {
                return Some(origin);
            }
        }
        is_certain.then_some(hazard.pos)
    }

    /// Goes back to the store of the value, or else to the blocks before this one.
    fn step_back(
        &mut self,
        point: Point,
        hazard: &Hazard,
        pending: &mut Vec<Point>,
    ) -> Option<Pos> {
        let (interpreter, cfg, kind) = (self.interpreter, self.interpreter.cfg, hazard.kind);
        let value_in = |state: &State| interpreter.read(state, Spot::whole(point.local));
        let mut statements =
            self.spend(cfg[point.block].statements.start..point.before)?.rev().map(StatementId);
        let stores = |id| {
            assignment(&cfg[id])
                .filter(|(dest, ..)| dest.as_local() == Some(point.local))
                .map(|all| (id, all))
        };
        if let Some((id, (dest, value, _))) = statements.find_map(stores) {
            let source = match value {
                Rvalue::Use(operand) | Rvalue::Cast(operand, _) => {
                    operand.place().map(|place| interpreter.spot(place))
                }
                Rvalue::Call(call)
                    if interpreter
                        .layout
                        .stores
                        .known_call(cfg, interpreter.semantics, call, dest)
                        .is_some() =>
                {
                    call.args
                        .first()
                        .and_then(|&argument| interpreter.layout.referent(cfg, argument))
                }
                _ => None,
            };
            let Some(source) = source else {
                return kind
                    .is_certain(&value_in(&self.state_before(point.block, id.0 + 1)?))
                    .then_some(cfg[id].pos);
            };
            pending.extend(source.path.is_empty().then_some(Point {
                before: id.0,
                local: source.local,
                ..point
            }));
            return None;
        }
        if point.is_doubtful && !kind.is_certain(&value_in(self.solution.start(point.block)?)) {
            return None;
        }
        for (block, edge) in self.predecessors.get(&point.block).cloned().unwrap_or_default() {
            // A `try` whose handler fills the variable may be there because its body always raises.
            if edge != Edge::Unwind
                && cfg[block].unwind != cfg[hazard.block].unwind
                && !caught_classes(cfg, block).is_empty()
            {
                continue;
            }
            let is_call = |id: &u32| {
                matches!(assignment(&cfg[StatementId(*id)]), Some((_, Rvalue::Call(_), _)))
            };
            // An exception is only believed to come from a call.
            let before = if edge == Edge::Unwind {
                cfg[block].statements.clone().find(is_call)
            } else {
                Some(cfg[block].statements.end)
            };
            let Some((before, mut state)) =
                before.and_then(|before| Some((before, self.state_before(block, before)?)))
            else {
                continue;
            };
            let is_certain = kind.is_certain(&value_in(&state));
            if edge != Edge::Unwind {
                interpreter.terminator(&mut state, block);
            }
            let leaving = interpreter.edge(&state, block, edge).map(|state| value_in(&state));
            if !leaving.is_some_and(|value| value.supplied && kind.is_possible(&value)) {
                continue;
            }
            let is_doubtful = match self.freedom.get(&block).filter(|_| edge != Edge::Unwind) {
                None | Some(Freedom::Open) => point.is_doubtful,
                Some(Freedom::Computed) if counter_of(cfg, block) == Some(point.local) => {
                    point.is_doubtful
                }
                Some(Freedom::Computed) if is_certain => true,
                Some(Freedom::Computed | Freedom::Decided) => continue,
            };
            pending.push(Point { block, before, local: point.local, is_doubtful });
        }
        None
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

impl HazardKind {
    pub(super) fn is_certain(self, value: &Value) -> bool {
        match self {
            HazardKind::DivisionByZero => value.is_zero(),
            HazardKind::NullDereference => value.is_only_null(),
            HazardKind::UnwrapOnNone => {
                value.only_variant().is_some_and(|name| name.as_str() == Semantics::ABSENT)
            }
        }
    }

    fn is_possible(self, value: &Value) -> bool {
        match self {
            HazardKind::DivisionByZero => value.has_zero(),
            HazardKind::NullDereference => value.nulls != 0,
            HazardKind::UnwrapOnNone => value.may_be_variant(Semantics::ABSENT),
        }
    }
}

/// The hidden counter, if the block ends in the test of a counting loop. Its first round always has the start value.
fn counter_of(cfg: &Cfg, block: BlockId) -> Option<Local> {
    match assignment(cfg.statements_of(block).next_back()?.1)? {
        (_, Rvalue::Binary(_, counter, _), Store::Hidden) => {
            counter.place()?.as_local().filter(|&local| cfg[local].name.is_none())
        }
        _ => None,
    }
}

/// The names that the nearest handler of the block tests an exception against.
fn caught_classes(cfg: &Cfg, block: BlockId) -> Vec<Symbol> {
    let next_clause = |&block: &BlockId| match cfg[block].terminator {
        Terminator::Branch { otherwise, .. } => Some(otherwise),
        _ => None,
    };
    let clauses = std::iter::successors(cfg[block].unwind, next_clause).take(MAX_CLAUSES);
    let statements = clauses
        .filter(|block| next_clause(block).is_some())
        .flat_map(|block| cfg.statements_of(block));
    let mut classes = Vec::new();
    for (_, value, _) in statements.filter_map(|(_, statement)| assignment(statement)) {
        value.for_each_operand(|operand| {
            if let (Rvalue::Unknown(_) | Rvalue::Aggregate(_), Operand::Const(constant)) =
                (value, operand)
                && let Literal::Opaque(name) = constant.literal()
            {
                classes.push(name);
            }
        });
    }
    classes
}

/// The freedom of each block that ends in a choice.
fn classify(
    interpreter: &Interpreter<'_>,
    solution: &Solution<State>,
) -> FxHashMap<BlockId, Freedom> {
    let (cfg, order) = (interpreter.cfg, solution.order());
    let mut values: FxHashMap<Local, SmallVec<[&Rvalue; 1]>> = FxHashMap::default();
    let mut heads = FxHashSet::default();
    for &block in order.blocks() {
        for (dest, value, _) in
            cfg.statements_of(block).filter_map(|(_, statement)| assignment(statement))
        {
            values.entry(dest.local).or_default().push(value);
        }
        heads.extend(
            cfg[block].terminator.successors().filter(|&target| order.is_back_edge(block, target)),
        );
    }
    let (mut tested, mut freedom) = (FxHashSet::default(), FxHashMap::default());
    for &block in
        order.blocks().iter().filter(|&&block| cfg[block].terminator.successors().nth(1).is_some())
    {
        let mut inputs: SmallVec<[Local; 8]> = SmallVec::new();
        cfg[block].terminator.for_each_place(|place, _| inputs.push(place.local));
        let (mut next, mut is_computed) = (0, false);
        while let Some(&local) = inputs.get(next).filter(|_| inputs.len() <= MAX_INPUTS) {
            next += 1;
            let stores = values.get(&local).map_or(&[][..], |stores| stores);
            // A loop's own counter is reassigned, and still the loop may not run at all.
            let is_reassigned =
                !interpreter.layout.stores.is_set_once(local) && !heads.contains(&block);
            is_computed |= is_reassigned
                || cfg[local].kind == LocalKind::Outer
                || interpreter.layout.is_lent(local);
            for value in stores.iter().take(MAX_INPUTS) {
                // A loop over a list that is written out always runs.
                is_computed |= matches!(value, Rvalue::Aggregate(list) if match list.kind {
                    AggregateKind::Named(_) => true,
                    AggregateKind::Tuple => !interpreter.semantics.exclusive_borrows,
                    AggregateKind::Adt(..) => false,
                });
                value.for_each_place(|place, _| {
                    inputs.extend((!inputs.contains(&place.local)).then_some(place.local))
                });
            }
        }
        is_computed |= inputs.len() > MAX_INPUTS;
        let is_parameter =
            |local: &Local| matches!(cfg[*local].kind, LocalKind::Parameter | LocalKind::Receiver);
        let is_open = !is_computed && inputs.iter().any(is_parameter);
        let repeats = inputs.iter().filter(|&&local| !tested.insert(local)).count();
        let tested_value =
            inputs.first().and_then(|&local| interpreter.layout.stores.only_value(cfg, local));
        let is_unwritten = matches!(tested_value, Some(Rvalue::Call(call)) if matches!(call.callee, Callee::Foreign(_)));
        let kind = if is_open { Freedom::Open } else { Freedom::Computed };
        freedom.insert(block, if repeats > 0 || is_unwritten { Freedom::Decided } else { kind });
    }
    freedom
}
