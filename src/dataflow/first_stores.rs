//! Tells a variable's first assignment, which is no mutation, from a reassignment.

use super::Bits;
use super::liveness::stored_variable;
use super::solver::{Analysis, Direction, solve};
use crate::ir::{Access, BlockId, BodyId, Cfg, Local, LocalKind, Statement, StatementId, Store};

/// The assignments that no other store to their variable comes before, as a set of statements.
pub(super) fn first_stores(cfg: &Cfg) -> Bits {
    let stores = || cfg.statements.iter().filter_map(|statement| stored_variable(cfg, statement));
    // A declaration with a value comes before every assignment, except where scopes are whole functions.
    let has_value =
        |store: Store| matches!(store, Store::Declare | Store::Bind) && !cfg.semantics().hoists;
    let declared: Bits = stores()
        .filter(|(_, store)| has_value(*store))
        .map(|(dest, _)| dest.local.index())
        .collect();
    let mut first = Bits::default();
    if !stores().any(|(dest, store)| {
        store == Store::Assign
            && cfg[dest.local].kind == LocalKind::Variable
            && !declared.contains(dest.local.index())
    }) {
        return first;
    }
    let analysis = MaybeAssigned(cfg);
    for body in cfg.body_ids() {
        let solution = solve(cfg, body, &analysis);
        for &block in solution.order().blocks() {
            solution.replay(cfg, &analysis, block, |assigned, id, statement| {
                if let Some((dest, Store::Assign)) = stored_variable(cfg, statement)
                    && (cfg[dest.local].kind, cfg[dest.local].body) == (LocalKind::Variable, body)
                    && !assigned.contains(dest.local.index())
                    && !reads(statement, dest.local)
                {
                    first.insert(id.index());
                }
            });
        }
    }
    first
}

fn reads(statement: &Statement, local: Local) -> bool {
    let mut found = false;
    statement
        .for_each_place(|place, access| found |= place.local == local && access != Access::Write);
    found
}

/// The variables that have had a value. Go's zero value counts once it has been read.
struct MaybeAssigned<'a>(&'a Cfg);

impl Analysis for MaybeAssigned<'_> {
    type State = Bits;

    const DIRECTION: Direction = Direction::Forward;

    fn initial(&self, _body: BodyId) -> Bits {
        Bits::default()
    }

    fn join(&self, assigned: &mut Bits, other: &Bits) -> bool {
        assigned.union(other)
    }

    /// A loop's next round does not count: the variable is declared anew, or used as if it were.
    fn widen(&self, _assigned: &mut Bits, _other: &Bits, _head: BlockId, _round: usize) -> bool {
        false
    }

    fn statement(&self, assigned: &mut Bits, _id: StatementId, statement: &Statement) {
        let is_hidden = matches!(stored_variable(self.0, statement), Some((_, Store::Hidden)));
        statement.for_each_place(|place, access| {
            if self.0[place.local].name.is_some()
                && !(is_hidden && access == Access::Write)
                && access != Access::Drop
            {
                assigned.insert(place.local.index());
            }
        });
    }
}
