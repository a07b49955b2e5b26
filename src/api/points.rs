//! From a line or a block to a point in a function's graph, and what each name means there.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use super::{Error, Result};
use crate::base::{Db, Pos, SourceMap, Symbol};
use crate::ir::{BlockId, BodyId, Cfg, Local, StatementId, StatementKind, Terminator};
use crate::lang::{self, FunctionInfo};

/// How many empty blocks are passed over in search of a position.
const EMPTY_RUN: usize = 16;

pub(super) struct Points<'db> {
    pub(super) cfg: &'db Cfg,
    pub(super) map: SourceMap,
    info: &'db FunctionInfo,
    text: &'db str,
    lines: OnceCell<Vec<&'db str>>,
    /// The locals that the user can name, in the order in which they become visible.
    by_name: FxHashMap<Symbol, Vec<Local>>,
    /// By body, the last position at which its outermost variables are visible.
    ends: Vec<Pos>,
}

/// Just before a statement of the source.
pub(super) struct Point {
    pub(super) body: BodyId,
    pub(super) pos: Pos,
    /// Each copy of it in the graph. There is none at the function's exit.
    pub(super) statements: Vec<(BlockId, StatementId)>,
}

impl<'db> Points<'db> {
    pub(super) fn new(db: &'db dyn Db, info: &'db FunctionInfo) -> Points<'db> {
        let (cfg, map) = (lang::cfg(db, info.def), lang::source_map(db, info.def));
        let last = Pos(map.tokens.len().saturating_sub(1) as u32);
        let mut by_name: FxHashMap<Symbol, Vec<Local>> = FxHashMap::default();
        let mut ends = vec![Pos(0); cfg.bodies.len()];
        for (index, local) in cfg.locals.iter().enumerate().filter(|(_, local)| !local.from_macro) {
            let Some(name) = local.name else { continue };
            by_name.entry(name).or_default().push(Local::new(index));
            ends[local.body.index()] = ends[local.body.index()].max(local.visible_to.min(last));
        }
        by_name
            .values_mut()
            .for_each(|locals| locals.sort_by_key(|&local| cfg[local].visible_from));
        Points {
            cfg,
            map,
            info,
            text: info.def.file(db).contents(db).text(),
            lines: OnceCell::new(),
            by_name,
            ends,
        }
    }

    /// The function's own name, without its path.
    pub(super) fn own_name(&self, db: &dyn Db) -> String {
        self.info.def.name(db).to_string()
    }

    /// The line's first statement. For a line without one, it is what the line evaluates first, or else the next statement.
    pub(super) fn at_line(&self, line: u32) -> Result<Point> {
        let (cfg, FunctionInfo { name, start_line, end_line, .. }) = (self.cfg, self.info);
        if !(start_line..=end_line).contains(&&line) {
            return Err(Error::InvalidArgument(format!(
                "line {line} is outside `{name}`; give a line from {start_line} to {end_line}"
            )));
        }
        let all = || {
            cfg.block_ids()
                .flat_map(|block| cfg.statements_of(block).map(move |(id, _)| (block, id)))
        };
        let is_start = |id: StatementId| cfg[id].kind == StatementKind::Begin;
        let line_of = |id: StatementId| self.map.line(cfg[id].pos);
        let next_start = all()
            .filter(|&(_, id)| is_start(id) && line_of(id) >= line)
            .min_by_key(|&(_, id)| cfg[id].pos);
        let is_continuation = |&(_, id): &(BlockId, StatementId)| {
            line_of(id) == line
                && line > self.info.location.line
                && matches!(cfg[id].kind, StatementKind::Assign { .. })
        };
        let first = next_start
            .filter(|&(_, id)| line_of(id) == line)
            .or_else(|| all().find(is_continuation))
            .or(next_start);
        let Some((block, first)) = first else {
            return Ok(Point { body: BodyId::FUNCTION, pos: self.ends[0], statements: Vec::new() });
        };
        let (body, pos) = (cfg[block].body, cfg[first].pos);
        let mut statements: Vec<_> = all()
            .filter(|&(block, id)| {
                cfg[block].body == body && cfg[id].pos == pos && is_start(id) == is_start(first)
            })
            .collect();
        statements.dedup_by_key(|(block, _)| *block);
        Ok(Point { body, pos, statements })
    }

    /// The positions of a block's start and end.
    pub(super) fn span(&self, block: BlockId) -> [Pos; 2] {
        let cfg = self.cfg;
        let positions = |block| cfg.statements_of(block).map(|(_, statement)| statement.pos);
        let next = |&block: &BlockId| {
            if let Terminator::Goto(next) = cfg[block].terminator { Some(next) } else { None }
        };
        let start = std::iter::successors(Some(block), next)
            .take(EMPTY_RUN)
            .find_map(|block| positions(block).next());
        let start = start.unwrap_or(self.ends[cfg[block].body.index()]);
        [start, positions(block).max().unwrap_or(start)]
    }

    pub(super) fn names(&self) -> impl Iterator<Item = Symbol> {
        self.by_name.keys().copied()
    }

    pub(super) fn locals_named(&self, name: Symbol) -> &[Local] {
        self.by_name.get(&name).map_or(&[], Vec::as_slice)
    }

    /// The variable that `name` means at `pos` in `body`.
    pub(super) fn resolve(&self, name: Symbol, body: BodyId, pos: Pos) -> Option<Local> {
        let (cfg, locals) = (self.cfg, self.locals_named(name));
        let declared = &locals[..locals.partition_point(|&local| cfg[local].visible_from <= pos)];
        let encloses = |outer| {
            std::iter::successors(Some(body), |&body| cfg[body].parent).any(|body| body == outer)
        };
        declared
            .iter()
            .copied()
            .rfind(|&local| cfg[local].visible_to >= pos && encloses(cfg[local].body))
    }

    /// Whether a `*` stands right before the token.
    pub(super) fn is_starred(&self, pos: Pos) -> bool {
        let location = self.map.locate(pos);
        let line =
            self.lines.get_or_init(|| self.text.lines().collect()).get(location.line as usize - 1);
        line.zip(location.column.checked_sub(2))
            .is_some_and(|(line, before)| line.chars().nth(before as usize) == Some('*'))
    }
}
