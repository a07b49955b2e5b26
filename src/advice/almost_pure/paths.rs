//! The ways through a function, by whether they end in an `Err` or a `None`.

use rustc_hash::FxHashSet;

use super::work::variant_name;
use crate::ir::*;

pub(super) struct Paths<'c> {
    cfg: &'c Cfg,
    /// The blocks that make such a result.
    failures: FxHashSet<BlockId>,
    pub(super) returns_none: bool,
}

impl<'c> Paths<'c> {
    pub(super) fn new(cfg: &'c Cfg) -> Paths<'c> {
        let mut paths = Paths { cfg, failures: FxHashSet::default(), returns_none: false };
        for block in cfg.block_ids() {
            for (_, statement) in cfg.statements_of(block) {
                if let StatementKind::Assign { dest, value, .. } = &statement.kind
                    && dest.local == cfg.function().result
                    && let Some(variant @ ("Err" | "None")) = variant_name(value)
                {
                    paths.failures.insert(block);
                    paths.returns_none |= variant == "None";
                }
            }
        }
        paths
    }

    /// Whether every run through the block fails, and its caller can tell that failure from others.
    pub(super) fn only_fail_after(&self, block: BlockId) -> bool {
        let exit = self.cfg.function().exit;
        (self.failures.len() == 1 || !self.returns_none)
            && self.reaches(block, exit, |_| false)
            && !self.reaches(block, exit, |it| self.failures.contains(&it))
    }

    /// Whether every run that succeeds goes through the block.
    pub(super) fn succeed_only_by(&self, block: BlockId) -> bool {
        let Body { entry, exit, .. } = *self.cfg.function();
        !self.reaches(entry, exit, |it| it == block || self.failures.contains(&it))
    }

    fn reaches(&self, start: BlockId, end: BlockId, is_closed: impl Fn(BlockId) -> bool) -> bool {
        let mut seen = FxHashSet::default();
        let mut waiting = vec![start];
        while let Some(block) = waiting.pop() {
            if !is_closed(block) && seen.insert(block) {
                waiting.extend(self.cfg[block].terminator.successors());
            }
        }
        seen.contains(&end)
    }
}
