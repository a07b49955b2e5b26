//! Which variables may be read or written by code that does not name them here.
//!
//! A variable is exposed from the point where a closure captures it or, in Go, its address is taken.
//! Rust's borrow checker rules that out, so there only a raw pointer exposes one.

use rustc_hash::FxHashMap;

use super::Bits;
use super::solver::{Analysis, Direction, solve};
use crate::ir::{
    BlockId, BodyId, Cfg, Local, Rvalue, Statement, StatementId, StatementKind, Ty, TyKind,
};

/// Sets of locals. It is empty for most functions.
#[derive(Default)]
pub(super) struct Exposure {
    /// The statements that expose something.
    sites: FxHashMap<StatementId, Vec<Local>>,
    before: Vec<Bits>,
    at_end: Vec<Bits>,
}

impl Exposure {
    pub(super) fn new(cfg: &Cfg) -> Exposure {
        let mut exposure = Exposure { sites: sites(cfg), ..Exposure::default() };
        if exposure.sites.is_empty() {
            return exposure;
        }
        let mut before = vec![Bits::default(); cfg.statements.len()];
        let mut at_end = vec![Bits::default(); cfg.blocks.len()];
        for body in cfg.body_ids() {
            let solution = solve(cfg, body, &exposure);
            for &block in solution.order().blocks() {
                let end = solution.replay(cfg, &exposure, block, |state, id, _| {
                    before[id.index()] = state.clone()
                });
                at_end[block.index()] = end.unwrap_or_default();
            }
        }
        (exposure.before, exposure.at_end) = (before, at_end);
        exposure
    }

    pub(super) fn before(&self, statement: StatementId) -> Option<&Bits> {
        self.before.get(statement.index())
    }

    pub(super) fn at_end(&self, block: BlockId) -> Option<&Bits> {
        self.at_end.get(block.index())
    }
}

impl Analysis for Exposure {
    type State = Bits;

    const DIRECTION: Direction = Direction::Forward;

    fn initial(&self, _body: BodyId) -> Bits {
        Bits::default()
    }

    fn join(&self, state: &mut Bits, other: &Bits) -> bool {
        state.union(other)
    }

    fn statement(&self, state: &mut Bits, id: StatementId, _statement: &Statement) {
        self.sites.get(&id).into_iter().flatten().for_each(|local| state.insert(local.index()));
    }
}

fn sites(cfg: &Cfg) -> FxHashMap<StatementId, Vec<Local>> {
    let is_exclusive = cfg.semantics().exclusive_borrows;
    let raw = if is_exclusive { raw_pointer_sources(cfg) } else { Bits::default() };
    let site = |(index, statement): (usize, &Statement)| {
        let StatementKind::Assign { dest, value, .. } = &statement.kind else { return None };
        let exposed = match value {
            Rvalue::Borrow(_, place)
                if !place.is_indirect() && (!is_exclusive || raw.contains(dest.local.index())) =>
            {
                vec![place.local]
            }
            Rvalue::Closure(body) if !is_exclusive => {
                cfg[*body].captures.iter().map(|capture| capture.local).collect()
            }
            _ => return None,
        };
        Some((StatementId::new(index), exposed))
    };
    cfg.statements.iter().enumerate().filter_map(site).collect()
}

/// The locals that hold a raw pointer, or a reference that one is made from.
fn raw_pointer_sources(cfg: &Cfg) -> Bits {
    let is_raw = |ty: Ty| matches!(ty.kind(), TyKind::Ptr(..));
    let mut pending: Vec<Local> =
        (0..cfg.locals.len()).map(Local::new).filter(|&id| is_raw(cfg[id].ty)).collect();
    let mut made_from: FxHashMap<Local, Vec<Local>> = FxHashMap::default();
    for statement in &cfg.statements {
        if let StatementKind::Assign { dest, value: Rvalue::Call(call), .. } = &statement.kind
            && call.std_name.is_some_and(|name| name.as_str().starts_with("NonNull::"))
        {
            pending.push(dest.local);
        }
    }
    if pending.is_empty() {
        return Bits::default();
    }
    for statement in &cfg.statements {
        if let StatementKind::Assign { dest, value, .. } = &statement.kind {
            value.for_each_place(|place, _| {
                if matches!(cfg[place.local].ty.kind(), TyKind::Ref(..) | TyKind::Unknown) {
                    made_from.entry(dest.local).or_default().push(place.local);
                }
            });
        }
    }
    let mut sources = Bits::default();
    while let Some(local) = pending.pop() {
        sources.insert(local.index());
        pending.extend(made_from.remove(&local).unwrap_or_default());
    }
    sources
}
