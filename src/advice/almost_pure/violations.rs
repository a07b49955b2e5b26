//! The places where a function has effects, each with the refactoring that it calls for.

use rustc_hash::FxHashSet;

use super::logging::only_logs;
use super::strategy::Strategy;
use crate::base::{Db, Def, Pos};
use crate::dataflow::Order;
use crate::effects::{EffectKind, EffectSite, purity};
use crate::ir::*;
use crate::lang;
use crate::lang::rust::calls::is_write_dictated;

const MAX_VIOLATIONS: usize = 2;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Violation {
    pub(crate) site: EffectSite,
    pub(super) strategy: Strategy,
    pub(super) block: BlockId,
    pub(super) statement: StatementId,
    /// The type of what the call there gives, if it is kept.
    pub(super) value: Option<Ty>,
    /// It stands in a loop or a closure.
    pub(super) is_repeated: bool,
}

impl Violation {
    pub(super) fn call<'c>(&self, cfg: &'c Cfg) -> Option<&'c Call> {
        call_in(&cfg[self.statement])
    }
}

/// The violations in source order, unless there are too many, or one has no line to move.
pub(super) fn if_few(db: &dyn Db, function: Def) -> Option<Vec<Violation>> {
    let sites = distinct_sites(db, function);
    let by_position: Vec<&[EffectSite]> = sites.chunk_by(|a, b| a.pos == b.pos).collect();
    if by_position.len() > MAX_VIOLATIONS {
        return None;
    }
    by_position.into_iter().map(|sites| violation(db, function, sites)).collect()
}

/// `sites` share one position. The one that is hardest to move stands for them.
fn violation(db: &dyn Db, function: Def, sites: &[EffectSite]) -> Option<Violation> {
    // The local time takes the zone from the environment, and one parameter replaces both.
    let reads_clock = sites.iter().any(|site| site.kind == EffectKind::Time);
    let sites = sites.iter().filter(|site| !(reads_clock && site.kind == EffectKind::Env));
    let strategies = sites.map(|&site| (site, strategy(db, function, site)));
    let (site, strategy) = strategies.max_by_key(|&(_, strategy)| strategy)?;
    // A destructor has no line to move. Nor has an attribute, whose code stands at the first token.
    if site.on_drop || site.pos == Pos(0) {
        return None;
    }
    let cfg = lang::cfg(db, function);
    let (block, statement) = statement_at(cfg, site.pos)?;
    let is_repeated = cfg[block].body != BodyId::FUNCTION || is_in_loop(cfg, block);
    let value = kept_value(db, cfg, &cfg[statement]);
    Some(Violation { site, strategy, block, statement, value, is_repeated })
}

fn strategy(db: &dyn Db, function: Def, site: EffectSite) -> Strategy {
    match site.kind {
        EffectKind::Io if only_logs(db, function, site) => Strategy::ExtractLogging,
        EffectKind::Io | EffectKind::Thread | EffectKind::Foreign => Strategy::SeparateIo,
        EffectKind::ReadsState | EffectKind::Env => Strategy::ParameterizeState,
        EffectKind::Time => Strategy::ParameterizeTime,
        EffectKind::Random => Strategy::InjectRandom,
        EffectKind::WritesArgument | EffectKind::WritesGlobal => Strategy::ReturnInsteadOfMutate,
    }
}

/// One site for each effect and callee of each statement and line.
fn distinct_sites(db: &dyn Db, function: Def) -> Vec<EffectSite> {
    let cfg = lang::cfg(db, function);
    let map = lang::source_map(db, function);
    let starts = positions(cfg, |kind| matches!(kind, StatementKind::Begin));
    let drops = positions(cfg, |kind| matches!(kind, StatementKind::Drop(..)));
    let assignments = positions(cfg, |kind| matches!(kind, StatementKind::Assign { .. }));
    let place = |site: &EffectSite| {
        let statement = starts.partition_point(|&start| start <= site.pos);
        (statement, map.line(site.pos))
    };
    let is_drop = |site: &EffectSite| {
        drops.binary_search(&site.pos).is_ok() && assignments.binary_search(&site.pos).is_err()
    };
    let is_write = |site: &&EffectSite| {
        matches!(site.kind, EffectKind::WritesArgument | EffectKind::WritesGlobal)
    };

    let mut sites = purity(db, function).effects.to_vec();
    if is_write_dictated(db, function) {
        sites.retain(|site| site.kind != EffectKind::WritesArgument);
    }
    // Closing a file goes wherever opening it goes.
    let explicit: FxHashSet<EffectKind> =
        sites.iter().filter(|site| !is_drop(site)).map(|site| site.kind).collect();
    sites.retain(|site| !(is_drop(site) && explicit.contains(&site.kind)));
    // An update reads what it writes.
    let written: FxHashSet<_> = sites.iter().filter(is_write).map(place).collect();
    sites.retain(|site| !(site.kind == EffectKind::ReadsState && written.contains(&place(site))));
    // The last call of a chain such as `File::open(path)?.read_to_end(..)` says what it is for.
    let mut seen = FxHashSet::default();
    sites.reverse();
    sites.retain(|site| seen.insert((site.kind, site.via, place(site))));
    sites.reverse();
    sites
}

/// Sorted.
fn positions(cfg: &Cfg, is_wanted: fn(&StatementKind) -> bool) -> Vec<Pos> {
    let wanted = cfg.statements.iter().filter(|statement| is_wanted(&statement.kind));
    let mut found: Vec<Pos> = wanted.map(|statement| statement.pos).collect();
    found.sort_unstable();
    found
}

/// Borrows and implicit calls share the position of the call that was written, which is preferred.
fn statement_at(cfg: &Cfg, pos: Pos) -> Option<(BlockId, StatementId)> {
    let in_block = |block| cfg.statements_of(block).map(move |(id, _)| (block, id));
    let here = cfg.block_ids().flat_map(in_block).filter(|&(_, id)| cfg[id].pos == pos);
    here.max_by_key(|&(_, id)| call_in(&cfg[id]).is_some_and(|call| !call.implicit))
}

fn call_in(statement: &Statement) -> Option<&Call> {
    match &statement.kind {
        StatementKind::Assign { value: Rvalue::Call(call), .. } => Some(call),
        _ => None,
    }
}

fn kept_value(db: &dyn Db, cfg: &Cfg, statement: &Statement) -> Option<Ty> {
    let StatementKind::Assign { dest, value: Rvalue::Call(_), store } = &statement.kind else {
        return None;
    };
    let ty = cfg[dest.as_local()?].ty;
    (*store != Store::Discard && !is_nothing(db, ty)).then_some(ty)
}

/// Whether the type is `()`, `!`, or a `Result` or `Poll` of one.
pub(super) fn is_nothing(db: &dyn Db, ty: Ty) -> bool {
    match ty.kind() {
        TyKind::Adt(def, args) if matches!(def.name(db).as_str(), "Result" | "Poll") => {
            args.first().is_some_and(|&inner| is_nothing(db, inner))
        }
        _ => ty == Ty::UNIT || ty == Ty::NEVER,
    }
}

fn is_in_loop(cfg: &Cfg, block: BlockId) -> bool {
    let order = Order::new(cfg, BodyId::FUNCTION);
    let Some(rank) = order.rank(block) else { return false };
    order.parts(cfg).into_iter().any(|(part, is_loop)| is_loop && part.contains(&rank))
}
