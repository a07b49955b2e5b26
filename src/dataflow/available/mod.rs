//! Available expressions: those that every path has computed, with no operand changed since.

mod nature;
mod table;
mod typed;

pub(crate) use table::Table;
pub(crate) use typed::Typed;

use super::operands::{Stores, assignment};
use super::solver::{Analysis, Direction, Solution, solve};
use super::sparse::SparseMap;
use super::spelling::Speller;
use crate::base::{Db, Def, Pos};
use crate::ir::{BinaryOp, BlockId, BodyId, Cfg, Place, Rvalue, Statement, StatementId};
use crate::lang;

/// The available expressions of a function and of its closures, each of which starts with none.
#[salsa::tracked(no_eq, lru = 64)]
pub(crate) fn available(db: &dyn Db, function: Def) -> Available {
    Available::new(lang::cfg(db, function))
}

/// The redundant computations on operands that are known or annotated to be numbers, in source order. Of
/// a repeated expression, only the whole is given and not its parts.
#[salsa::tracked]
pub(crate) fn repeated_arithmetic(db: &dyn Db, function: Def) -> Vec<Repetition> {
    let cfg = lang::cfg(db, function);
    let values = || cfg.statements.iter().filter_map(assignment).map(|(_, value, _)| value);
    if values().filter(|value| matches!(value, Rvalue::Binary(..))).nth(1).is_none() {
        return Vec::new();
    }
    // Not `available`, which would keep the sets of every function in the project.
    let Available { stores, table, mut redundant, .. } = Available::new(cfg);
    redundant.retain(|found| table.expressions[found.expression as usize].is_numeric);
    let mut is_part = vec![false; cfg.statements.len()];
    for (_, value, _) in redundant.iter().filter_map(|found| assignment(&cfg[found.statement])) {
        value.for_each_place(|place, _| {
            let store = stores.only(place.local).filter(|_| cfg[place.local].name.is_none());
            store.into_iter().for_each(|id| is_part[id.index()] = true);
        });
    }
    let speller = Speller { db, cfg, stores: &stores, is_starred: &|_| false, sorts: &|_| false };
    let wholes = redundant.iter().filter(|found| !is_part[found.statement.index()]);
    let describe = |&Redundant { statement, first, .. }| Repetition {
        text: speller.statement(statement),
        pos: cfg[statement].pos,
        first,
    };
    wholes.map(describe).collect()
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Repetition {
    /// As it is written where it is repeated.
    pub(crate) text: String,
    /// Its operator there, and where it was first computed.
    pub(crate) pos: Pos,
    pub(crate) first: Pos,
}

/// For each available expression, by its index in the table, the earliest computation that it comes from.
pub(crate) type Set = SparseMap<Pos>;

#[derive(Debug)]
pub(crate) struct Available {
    pub(crate) stores: Stores,
    pub(crate) table: Table,
    /// In source order.
    pub(crate) redundant: Vec<Redundant>,
    /// By body.
    solutions: Vec<Solution<Set>>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Redundant {
    pub(crate) expression: u32,
    pub(crate) statement: StatementId,
    pub(crate) first: Pos,
}

impl Available {
    fn new(cfg: &Cfg) -> Available {
        let stores = Stores::new(cfg);
        let table = Table::new(cfg, lang::semantics(cfg.language), &stores);
        let solutions: Vec<_> = cfg.body_ids().map(|body| solve(cfg, body, &table)).collect();
        let mut computations = Vec::new();
        for block in cfg.block_ids() {
            solutions[cfg[block].body.index()].replay(cfg, &table, block, |set, id, statement| {
                if let Some(expression) = table.computed(id) {
                    computations.push((
                        statement.pos,
                        expression,
                        id,
                        set.get(expression).copied(),
                    ));
                }
            });
        }
        // A `finally` block or a macro's argument may be in the graph twice. It counts if each copy does.
        computations.sort_unstable();
        let redundant =
            computations.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).filter_map(|copies| {
                let (pos, expression, statement, _) = copies[0];
                let first =
                    copies.iter().map(|copy| copy.3.filter(|&first| first != pos)).min()??;
                Some(Redundant { expression, statement, first })
            });
        Available { redundant: redundant.collect(), stores, table, solutions }
    }

    /// The operators whose operands may be swapped wherever they stand in an expression.
    pub(crate) fn swappable(&self, cfg: &Cfg, expression: u32) -> Vec<BinaryOp> {
        let (mut free, mut fixed) = (Vec::new(), Vec::new());
        let mut pending = vec![self.table.expressions[expression as usize].statement];
        while let Some(id) = pending.pop() {
            let Some((_, value, _)) = assignment(&cfg[id]) else { continue };
            if let Rvalue::Binary(op, ..) = value {
                if self.table.commutative.contains(id.index()) { &mut free } else { &mut fixed }
                    .push(*op);
            }
            let part = |place: Place| {
                self.stores
                    .only(place.local)
                    .filter(|&part| part < id && cfg[place.local].name.is_none())
            };
            value.for_each_place(|place, _| pending.extend(part(place)));
        }
        free.retain(|op| !fixed.contains(op));
        free
    }

    /// `None`, here and below, means that the point cannot be reached.
    pub(crate) fn at_start(&self, cfg: &Cfg, block: BlockId) -> Option<Set> {
        self.solutions[cfg[block].body.index()].start(block).cloned()
    }

    pub(crate) fn at_end(&self, cfg: &Cfg, block: BlockId) -> Option<Set> {
        self.solutions[cfg[block].body.index()].end(cfg, &self.table, block)
    }

    /// What is available before each of these statements.
    pub(crate) fn before(&self, cfg: &Cfg, statements: &[(BlockId, StatementId)]) -> Option<Set> {
        let sets = statements.iter().filter_map(|&(block, id)| {
            let mut set = self.at_start(cfg, block)?;
            for (earlier, statement) in
                cfg.statements_of(block).take_while(|(earlier, _)| *earlier < id)
            {
                self.table.statement(&mut set, earlier, statement);
            }
            Some(set)
        });
        sets.reduce(|mut set, other| {
            self.table.join(&mut set, &other);
            set
        })
    }
}

impl Analysis for Table {
    type State = Set;

    const DIRECTION: Direction = Direction::Forward;

    fn initial(&self, _body: BodyId) -> Set {
        Set::new(self.expressions.len())
    }

    fn join(&self, set: &mut Set, other: &Set) -> bool {
        set.intersect(other, |ours, theirs| (theirs < ours).then_some(*theirs))
    }

    fn statement(&self, set: &mut Set, id: StatementId, statement: &Statement) {
        if let Some(expression) = self
            .computed(id)
            .filter(|&expression| set.get(expression).is_none_or(|&first| statement.pos < first))
        {
            set.insert(expression, statement.pos);
        }
        self.spoiled(id).for_each(|expressions| set.remove_all(expressions));
    }
}
