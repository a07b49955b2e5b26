//! Which definitions of a variable may reach each use.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::exposure::Exposure;
use super::liveness::stored_variable;
use super::solver::{Analysis, Direction, Solution, solve};
use super::{Bits, Listing};
use crate::base::{Db, Def, Pos};
use crate::ir::*;
use crate::lang;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Reaching {
    /// By variable, then in source order.
    pub(crate) definitions: Box<[Definition]>,
    /// Later uses are missing, because there were too many.
    pub(crate) is_truncated: bool,
}

/// A parameter, or a store to a whole variable. The copies that a `finally` block or a macro makes are one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Definition {
    pub(crate) local: Local,
    /// Counts the variable's definitions, from 0.
    pub(crate) version: u32,
    pub(crate) pos: Pos,
    /// In source order.
    pub(crate) uses: Vec<Pos>,
}

#[salsa::tracked]
pub(crate) fn reaching(db: &dyn Db, function: Def) -> Reaching {
    Reaching::new(lang::cfg(db, function))
}

impl Reaching {
    pub(crate) fn new(cfg: &Cfg) -> Reaching {
        let mut analysis = ReachingDefinitions::new(cfg);
        let (mut uses, mut listing) = (vec![Vec::new(); analysis.sites.len()], Listing::default());
        analysis.solve_all(|analysis, solution, block| {
            let mut note = |state: &Bits, place: Place, access: Access| {
                let is_use = access != Access::Drop
                    && (access != Access::Write || place.as_local().is_none());
                if is_use && listing.has_room() {
                    for index in state.iter_range(analysis.of(place.local)) {
                        uses[index].push(place.pos);
                        listing.add(1);
                    }
                }
            };
            let end = solution.replay(cfg, analysis, block, |state, _, statement| {
                statement.for_each_place(|place, access| note(state, place, access));
            });
            if let Some(state) = end {
                cfg[block].terminator.for_each_place(|place, access| note(&state, place, access));
            }
        });
        let definition =
            |(index, (&(local, pos), mut uses)): (usize, (&(Local, Pos), Vec<Pos>))| {
                uses.sort_unstable();
                uses.dedup();
                Definition { local, version: (index - analysis.of(local).start) as u32, pos, uses }
            };
        let definitions = analysis.sites.iter().zip(uses).enumerate().map(definition).collect();
        Reaching { definitions, is_truncated: listing.is_truncated() }
    }
}

/// For each block that `listing` has room for, the indices in [`Reaching::definitions`] that reach its start.
/// They are too large to memoize.
pub(crate) fn reaching_sets(cfg: &Cfg, listing: &mut Listing) -> Vec<Vec<usize>> {
    let mut sets = vec![Vec::new(); cfg.blocks.len()];
    ReachingDefinitions::new(cfg).solve_all(|_, solution, block| {
        if let Some(start) = solution.start(block).filter(|_| listing.has_room()) {
            sets[block.index()].extend(start.iter());
            listing.add(sets[block.index()].len());
        }
    });
    sets
}

struct ReachingDefinitions<'a> {
    cfg: &'a Cfg,
    /// Sorted, so that a variable's definitions are one run of bits.
    sites: Vec<(Local, Pos)>,
    /// For each local, and once more at the end, its first index in `sites`.
    starts: Vec<u32>,
    exposure: Exposure,
    /// For each closure, the definitions of enclosing variables made in it or in a closure inside it.
    made_inside: Vec<Bits>,
    /// For each closure, what reaches the places where it is created.
    entries: Vec<Bits>,
    /// Outside Rust, the definitions that a closure created earlier can see.
    made_later: Bits,
    /// Outside Rust, the variables that a closure assigns, with those definitions. Any call may run it.
    assigned_by_calls: FxHashMap<Local, Bits>,
}

impl<'a> ReachingDefinitions<'a> {
    fn new(cfg: &'a Cfg) -> ReachingDefinitions<'a> {
        let params = cfg
            .bodies
            .iter()
            .flat_map(|body| &body.params)
            .filter(|&&param| cfg[param].name.is_some());
        let stores = cfg.statements.iter().filter_map(|statement| stored_variable(cfg, statement));
        let mut sites: Vec<_> = params
            .map(|&param| (param, cfg[param].pos))
            .chain(stores.map(|(dest, _)| (dest.local, dest.pos)))
            .collect();
        sites.sort_unstable();
        sites.dedup();
        let start = |local: usize| sites.partition_point(|site| site.0.index() < local) as u32;
        let mut analysis = ReachingDefinitions {
            cfg,
            starts: (0..=cfg.locals.len()).map(start).collect(),
            sites,
            exposure: if cfg.semantics().exclusive_borrows {
                Exposure::default()
            } else {
                Exposure::new(cfg)
            },
            made_inside: vec![Bits::default(); cfg.bodies.len()],
            entries: vec![Bits::default(); cfg.bodies.len()],
            made_later: Bits::default(),
            assigned_by_calls: FxHashMap::default(),
        };
        if cfg.bodies.len() > 1 {
            cfg.block_ids().for_each(|block| analysis.note_shared_stores(block));
        }
        analysis
    }

    fn note_shared_stores(&mut self, block: BlockId) {
        let cfg = self.cfg;
        for (id, statement) in cfg.statements_of(block) {
            let Some((Place { local, pos, .. }, _)) = stored_variable(cfg, statement) else {
                continue;
            };
            let index = self.index(local, pos);
            let mut body = cfg[block].body;
            if !cfg.semantics().exclusive_borrows
                && (body != cfg[local].body || self.is_exposed(id, local))
            {
                self.made_later.insert(index);
                if body != cfg[local].body {
                    self.assigned_by_calls.entry(local).or_default().insert(index);
                }
            }
            while let Some(parent) = cfg[body].parent.filter(|_| body != cfg[local].body) {
                self.made_inside[body.index()].insert(index);
                if !self.shares(body, local) {
                    break;
                }
                body = parent;
            }
        }
    }

    /// Solves each body before the closures in it, and visits every reachable block.
    fn solve_all(&mut self, mut visit: impl FnMut(&Self, &Solution<Bits>, BlockId)) {
        let cfg = self.cfg;
        for body in cfg.body_ids() {
            let solution = solve(cfg, body, self);
            let mut created = Vec::new();
            for &block in solution.order().blocks() {
                visit(self, &solution, block);
                if cfg.bodies.len() > 1 {
                    solution.replay(cfg, self, block, |state, _, statement| {
                        if let StatementKind::Assign { value: Rvalue::Closure(closure), .. } =
                            statement.kind
                        {
                            created.push((closure, state.clone()));
                        }
                    });
                }
            }
            created
                .iter()
                .for_each(|(closure, state)| _ = self.entries[closure.index()].union(state));
        }
    }

    fn of(&self, local: Local) -> Range<usize> {
        self.starts[local.index()] as usize..self.starts[local.index() + 1] as usize
    }

    fn index(&self, local: Local, pos: Pos) -> usize {
        let range = self.of(local);
        range.start + self.sites[range].partition_point(|site| site.1 < pos)
    }

    fn is_exposed(&self, id: StatementId, local: Local) -> bool {
        self.exposure.before(id).is_some_and(|exposed| exposed.contains(local.index()))
    }

    /// Whether the closure works on the variable itself, and not on a copy.
    fn shares(&self, closure: BodyId, local: Local) -> bool {
        !self.cfg[closure]
            .captures
            .iter()
            .any(|capture| capture.local == local && capture.mode == CaptureMode::Value)
    }
}

impl Analysis for ReachingDefinitions<'_> {
    type State = Bits;

    const DIRECTION: Direction = Direction::Forward;

    fn initial(&self, body: BodyId) -> Bits {
        let params = self.cfg[body].params.iter().filter(|&&param| self.cfg[param].name.is_some());
        let mut state: Bits = params.map(|&param| self.index(param, self.cfg[param].pos)).collect();
        for capture in &self.cfg[body].captures {
            for source in
                [&self.entries[body.index()], &self.made_inside[body.index()], &self.made_later]
            {
                source.iter_range(self.of(capture.local)).for_each(|index| state.insert(index));
            }
        }
        state
    }

    fn join(&self, state: &mut Bits, other: &Bits) -> bool {
        state.union(other)
    }

    fn statement(&self, state: &mut Bits, id: StatementId, statement: &Statement) {
        match statement.kind {
            StatementKind::Assign { value: Rvalue::Closure(closure), .. }
                if self.cfg.semantics().exclusive_borrows =>
            {
                // The borrow keeps everyone else away until the closure's last run, so it may as well run here.
                let shared = self.made_inside[closure.index()]
                    .iter()
                    .filter(|&i| self.shares(closure, self.sites[i].0));
                shared.for_each(|index| state.insert(index));
            }
            StatementKind::Assign { value: Rvalue::Call(_), .. } => {
                for (&local, definitions) in &self.assigned_by_calls {
                    if self.is_exposed(id, local) {
                        state.union(definitions);
                    }
                }
            }
            _ => {}
        }
        if let Some((dest, _)) = stored_variable(self.cfg, statement) {
            state.remove_range(self.of(dest.local));
            state.insert(self.index(dest.local, dest.pos));
        }
    }
}
