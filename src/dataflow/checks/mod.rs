//! Proofs that a check cannot fail: an index, a division, an `unwrap`, a `panic!` that no run reaches.
//!
//! It is a forward abstract interpretation over *terms*, the values and lengths of places. It keeps
//! an interval for each, a bound on the difference of two (the zone domain), and the variants of
//! enums. A *guard* holds back a fact until a test has shown its condition:
//!
//! ```text
//! n = len(v)         n - |v| <= 0, |v| - n <= 0
//! t = i < n          if t is true: i - n <= -1
//! branch t           i - n <= -1, and so i - |v| <= -1
//! x = v[i]           needs i - |v| <= -1: proved
//! ```
//!
//! There is no alias analysis. A borrow gets a copy of the facts about its place, and a mutable one
//! makes the place forget its own. That is sound because a mutable borrow is exclusive.

mod arithmetic;
mod facts;
mod layout;
mod transfer;

use fixedbitset::FixedBitSet;

use super::operands::assignment;
use super::solver::{Analysis, solve};
use crate::base::Pos;
use crate::ir::*;
use crate::lang::link::hazards::{Claim, Quantity, Semantics};
use facts::Facts;
use layout::Layout;

/// A longer function gets no proofs.
const MAX_STATEMENTS: usize = 20_000;

pub(crate) struct Checks {
    /// The blocks that no run enters.
    pub(crate) unreachable: FixedBitSet,
    /// The language's own checks that may fail.
    pub(crate) unproved: Vec<(BlockId, Pos, Check)>,
    /// The calls of library functions whose own check passes.
    pub(crate) passed: Vec<StatementId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Check {
    Index,
    Division,
}

impl Checks {
    pub(crate) fn new(cfg: &Cfg, semantics: &dyn Semantics) -> Checks {
        let layout = Layout::new(cfg, semantics);
        let unreachable = FixedBitSet::with_capacity(cfg.blocks.len());
        let mut checks = Checks { unreachable, unproved: Vec::new(), passed: Vec::new() };
        // Most functions have no check that needs a fact.
        cfg.block_ids().for_each(|block| checks.block(&layout, block, None));
        let required = layout.contracts.values().filter(|it| it.requires.is_some()).count();
        let may_be_dead = |block: &Block| match block.terminator {
            Terminator::Branch { condition, .. } => condition.place().is_none(),
            ref terminator => *terminator == Terminator::Diverge,
        };
        let is_settled = checks.unproved.is_empty()
            && checks.passed.len() == required
            && !cfg.blocks.iter().any(may_be_dead);
        if is_settled || cfg.statements.len() > MAX_STATEMENTS {
            return checks;
        }
        checks.unproved.clear();
        checks.passed.clear();
        let solutions: Vec<_> = cfg.body_ids().map(|body| solve(cfg, body, &layout)).collect();
        for block in cfg.block_ids() {
            match solutions[cfg[block].body.index()].start(block) {
                Some(facts) => checks.block(&layout, block, Some(facts.clone())),
                None => checks.unreachable.insert(block.index()),
            }
        }
        checks
    }

    /// Without facts, only literals and types prove anything.
    fn block(&mut self, layout: &Layout<'_>, block: BlockId, start: Option<Facts>) {
        let has_facts = start.is_some();
        let mut facts = start.unwrap_or_default();
        for (id, statement) in layout.cfg.statements_of(block) {
            statement.for_each_place(|place, _| self.indices(layout, &facts, block, place));
            if let Some((dest, &Rvalue::Binary(BinaryOp::Div | BinaryOp::Rem, _, divisor), _)) =
                assignment(statement)
                && !is_safe_division(layout, &facts, dest, divisor)
            {
                self.unproved.push((block, statement.pos, Check::Division));
            }
            if let Some(required) = layout.contracts.get(&id).and_then(|it| it.requires.as_ref())
                && required.iter().all(|&claim| layout.proves(&facts, claim))
            {
                self.passed.push(id);
            }
            if has_facts {
                layout.statement(&mut facts, id, statement);
            }
        }
        let terminator = &layout.cfg[block].terminator;
        terminator.for_each_place(|place, _| self.indices(layout, &facts, block, place));
    }

    fn indices(&mut self, layout: &Layout<'_>, facts: &Facts, block: BlockId, place: Place) {
        for (depth, step) in place.path.iter().enumerate() {
            let &Projection::Index(index) = step else { continue };
            let list = Place { path: Path::new(&place.path[..depth]), ..place };
            let index = Quantity::Value(Operand::Copy(Place::new(index, place.pos)));
            if !layout.proves(facts, Claim::AtMost(index, Quantity::Length(list), -1)) {
                self.unproved.push((block, place.pos, Check::Index));
            }
        }
    }
}

fn is_safe_division(layout: &Layout<'_>, facts: &Facts, dest: Place, divisor: Operand) -> bool {
    let is_written_nonzero = matches!(divisor, Operand::Const(constant) if match constant.literal() {
        Literal::BigInt(_) | Literal::Float(_) => true,
        _ => layout.integer(constant).is_some_and(|value| value != 0),
    });
    is_written_nonzero
        || matches!(layout.semantics.ty(dest).kind(), TyKind::Float(_))
        || layout.proves(facts, Claim::Differ(Quantity::Value(divisor), Quantity::Number(0)))
}
