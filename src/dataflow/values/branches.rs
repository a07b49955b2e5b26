//! What the branches of a body test, and how free each is to go either way.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::state::State;
use super::transfer::Interpreter;
use crate::base::Symbol;
use crate::dataflow::operands::assignment;
use crate::dataflow::solver::Solution;
use crate::ir::*;

/// A condition computed from more locals than this is taken to depend on everything.
const MAX_INPUTS: usize = 48;
/// How many clauses of a handler are read.
const MAX_CLAUSES: usize = 8;

/// How free a branch is to go either way.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Freedom {
    /// It is the first test of some parameters.
    Open,
    /// It tests what the function computed, such as a flag, or what a call gave.
    Computed,
    /// An earlier branch tests one of its inputs, or the source has no such test, as when a `with` swallows an error.
    Decided,
}

/// The local that the statement compares with null, if the source spells that comparison out.
pub(super) fn tested_for_null(statement: &Statement) -> Option<Local> {
    use BinaryOp::{Eq, Is, IsNot, Ne};
    let (_, Rvalue::Binary(Eq | Ne | Is | IsNot, left, right), Store::Temporary) =
        assignment(statement)?
    else {
        return None;
    };
    match (*left, *right) {
        (Operand::Copy(place), Operand::Const(other))
        | (Operand::Const(other), Operand::Copy(place)) => {
            place.as_local().filter(|_| matches!(other.literal(), Literal::Null(_)))
        }
        _ => None,
    }
}

/// The statement that computes the condition of the block's branch.
pub(super) fn condition_of(cfg: &Cfg, block: BlockId) -> Option<&Statement> {
    let Terminator::Branch { condition, .. } = cfg[block].terminator else { return None };
    let (_, last) = cfg.statements_of(block).next_back()?;
    (assignment(last)?.0.as_local()? == condition.place()?.as_local()?).then_some(last)
}

/// The variable that is the whole condition of the block's branch.
pub(super) fn flag_of(cfg: &Cfg, block: BlockId) -> Option<Local> {
    let Terminator::Branch { condition, .. } = cfg[block].terminator else { return None };
    condition.place()?.as_local().filter(|&local| cfg[local].name.is_some())
}

/// The hidden counter, if the block ends in the test of a counting loop. Its first round always has the start value.
pub(super) fn counter_of(cfg: &Cfg, block: BlockId) -> Option<Local> {
    match assignment(cfg.statements_of(block).next_back()?.1)? {
        (_, Rvalue::Binary(_, counter, _), Store::Hidden) => {
            counter.place()?.as_local().filter(|&local| cfg[local].name.is_none())
        }
        _ => None,
    }
}

/// The names that the nearest handler of the block tests an exception against.
pub(super) fn caught_classes(cfg: &Cfg, block: BlockId) -> Vec<Symbol> {
    let statements = clauses(cfg, block).flat_map(|block| cfg.statements_of(block));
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

/// The blocks that choose among the clauses of the block's nearest handler.
fn clauses(cfg: &Cfg, block: BlockId) -> impl Iterator<Item = BlockId> {
    let next_clause = |&block: &BlockId| match cfg[block].terminator {
        Terminator::Branch { otherwise, .. } => Some(otherwise),
        _ => None,
    };
    let chain = std::iter::successors(cfg[block].unwind, next_clause).take(MAX_CLAUSES);
    chain.filter(move |block| next_clause(block).is_some())
}

/// The freedom of each block that ends in a choice.
pub(super) fn classify(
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
    // Any of a handler's clauses may be the one that matches.
    for clause in order.blocks().iter().flat_map(|&block| clauses(cfg, block)) {
        let tested = cfg.statements_of(clause).next_back().and_then(|(_, last)| assignment(last));
        if matches!(tested, Some((_, Rvalue::Unknown(_), Store::Hidden))) {
            freedom.insert(clause, Freedom::Open);
        }
    }
    freedom
}
