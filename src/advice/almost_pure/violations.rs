//! The places where a function has effects, and whether they can be taken out of it.

use rustc_hash::FxHashSet;

use super::{MOST_VIOLATIONS, Strategy, is_nothing};
use crate::base::{Db, Def, Pos};
use crate::dataflow::Order;
use crate::effects::{EffectKind, EffectSite, purity};
use crate::ir::*;
use crate::lang::rust::calls::{contains, is_write_dictated};
use crate::lang::{self, rust::qualified_name};

/// How many functions below a call are searched before it is taken to do more than log.
const MOST_LOGGERS: usize = 64;

/// Methods of std that only repackage a value.
const PLUMBING: [&str; 30] = [
    "and_then",
    "as_mut",
    "as_ref",
    "borrow",
    "borrow_mut",
    "clone",
    "cloned",
    "copied",
    "default",
    "expect",
    "from",
    "into",
    "is_err",
    "is_none",
    "is_ok",
    "is_some",
    "last_os_error",
    "lock",
    "map",
    "map_err",
    "new",
    "ok",
    "ok_or",
    "ok_or_else",
    "to_owned",
    "to_string",
    "unwrap",
    "with",
    "as_ptr",
    "as_mut_ptr",
];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Violation {
    pub(crate) site: EffectSite,
    pub(crate) strategy: Strategy,
    /// The type of what the call there gives, if it is kept.
    pub(super) value: Option<Ty>,
    /// It stands in a loop or a closure.
    pub(super) is_repeated: bool,
}

/// The violations, if they are few and a computation is left without them.
pub(super) fn separable(db: &dyn Db, function: Def) -> Option<Vec<Violation>> {
    let cfg = lang::cfg(db, function);
    let sites = distinct_sites(db, function);
    if sites.len() > MOST_VIOLATIONS || !computes(db, cfg, &purity(db, function).effects) {
        return None;
    }
    let violation = |site: EffectSite| {
        let here =
            cfg.block_ids().flat_map(|block| cfg.statements_of(block).map(move |(_, statement)| (block, statement)));
        let (block, statement) = here
            .filter(|(_, statement)| statement.pos == site.pos)
            .max_by_key(|(_, statement)| call_of(statement).is_some_and(|call| !call.implicit))
            .unzip();
        let value = statement.and_then(|statement| kept_value(db, cfg, statement));
        let is_repeated = block.is_some_and(|block| cfg[block].body != BodyId::FUNCTION || is_in_loop(cfg, block));
        Violation { site, strategy: strategy(db, function, site), value, is_repeated }
    };
    let violations: Vec<Violation> = sites.into_iter().map(violation).collect();
    // A write that hands back a value, such as `pop` or a parser's `bump`, is how the function gets its input.
    let is_consuming =
        |violation: &Violation| violation.site.kind == EffectKind::WritesArgument && violation.value.is_some();
    (!violations.iter().any(is_consuming)).then_some(violations)
}

/// One site for each effect of each statement and line.
fn distinct_sites(db: &dyn Db, function: Def) -> Vec<EffectSite> {
    let (cfg, map) = (lang::cfg(db, function), lang::source_map(db, function));
    let positions = |is_wanted: fn(&StatementKind) -> bool| {
        let mut found: Vec<Pos> = cfg.statements.iter().filter(|it| is_wanted(&it.kind)).map(|it| it.pos).collect();
        found.sort_unstable();
        found
    };
    let starts = positions(|kind| matches!(kind, StatementKind::Begin));
    let drops = positions(|kind| matches!(kind, StatementKind::Drop(..)));
    let assignments = positions(|kind| matches!(kind, StatementKind::Assign { .. }));
    let place = |site: &EffectSite| (starts.partition_point(|&start| start <= site.pos), map.line(site.pos));
    let is_drop =
        |site: &EffectSite| drops.binary_search(&site.pos).is_ok() && assignments.binary_search(&site.pos).is_err();

    let mut sites = purity(db, function).effects.to_vec();
    if is_write_dictated(db, function) {
        sites.retain(|site| site.kind != EffectKind::WritesArgument);
    }
    // Closing a file goes wherever opening it goes, and an update reads what it writes.
    let explicit: FxHashSet<EffectKind> = sites.iter().filter(|site| !is_drop(site)).map(|site| site.kind).collect();
    let is_write = |site: &&EffectSite| matches!(site.kind, EffectKind::WritesArgument | EffectKind::WritesGlobal);
    let written: FxHashSet<_> = sites.iter().filter(is_write).map(place).collect();
    let mut seen = FxHashSet::default();
    sites.retain(|site| {
        let is_implied = (is_drop(site) && explicit.contains(&site.kind))
            || (site.kind == EffectKind::ReadsState && written.contains(&place(site)));
        !is_implied && seen.insert((site.kind, place(site)))
    });
    sites
}

/// Whether the function does more than pass values to and from its effects.
fn computes(db: &dyn Db, cfg: &Cfg, effects: &[EffectSite]) -> bool {
    let is_effect = |pos: Pos| effects.binary_search_by_key(&pos, |site| site.pos).is_ok();
    let is_work = |statement: &Statement| match &statement.kind {
        _ if is_effect(statement.pos) => false,
        StatementKind::Assign { value: Rvalue::Binary(..), store, .. } => *store != Store::Compound,
        StatementKind::Assign { value: Rvalue::Call(call), .. } => match call.callee {
            Callee::Function(callee, _) => {
                let name = callee.name(db).as_str();
                let is_operator = call.std_name.is_some_and(|name| {
                    ["Partial", "Add", "Sub", "Mul"].iter().any(|it| name.as_str().starts_with(it))
                });
                is_operator || !(call.implicit || name.starts_with("__") || PLUMBING.contains(&name))
            }
            _ => true,
        },
        _ => false,
    };
    let is_choice = |block: &Block| match &block.terminator {
        Terminator::Switch { cases, .. } => {
            cases.len() > 1 || matches!(cases[..], [(Case::Equals(_) | Case::Range(..), _)])
        }
        _ => false,
    };
    let is_formatted = |statement: &Statement| {
        call_of(statement).and_then(|call| call.std_name).is_some_and(|name| name.as_str().ends_with("format"))
    };
    cfg.statements.iter().any(|it| is_work(it) || is_formatted(it)) || cfg.blocks.iter().any(is_choice)
}

fn call_of(statement: &Statement) -> Option<&Call> {
    if let StatementKind::Assign { value: Rvalue::Call(call), .. } = &statement.kind { Some(call) } else { None }
}

fn kept_value(db: &dyn Db, cfg: &Cfg, statement: &Statement) -> Option<Ty> {
    let StatementKind::Assign { dest, value: Rvalue::Call(_), store } = &statement.kind else { return None };
    Some(cfg[dest.as_local()?].ty).filter(|&ty| *store != Store::Discard && !is_nothing(db, ty))
}

fn is_in_loop(cfg: &Cfg, block: BlockId) -> bool {
    let order = Order::new(cfg, BodyId::FUNCTION);
    order
        .rank(block)
        .is_some_and(|rank| order.parts(cfg).into_iter().any(|(part, is_loop)| is_loop && part.contains(&rank)))
}

fn strategy(db: &dyn Db, function: Def, site: EffectSite) -> Strategy {
    match site.kind {
        EffectKind::Io | EffectKind::ReadsState if only_logs(db, function, site) => Strategy::ExtractLogging,
        EffectKind::Io | EffectKind::Thread | EffectKind::Foreign => Strategy::SeparateIo,
        EffectKind::ReadsState | EffectKind::Env => Strategy::ParameterizeState,
        EffectKind::Time => Strategy::ParameterizeTime,
        EffectKind::Random => Strategy::InjectRandom,
        EffectKind::WritesArgument | EffectKind::WritesGlobal => Strategy::ReturnInsteadOfMutate,
    }
}

/// Whether every effect of the site's kind, there and in the callees below it, is a print or a log.
fn only_logs(db: &dyn Db, function: Def, site: EffectSite) -> bool {
    let (mut waiting, mut seen) = (vec![(function, site)], FxHashSet::default());
    while let Some((function, site)) = waiting.pop() {
        match site.via {
            None if !is_log(db, function, site.pos) => return false,
            Some(callee) if seen.insert(callee) => {
                let before = waiting.len();
                let inner = purity(db, callee).effects.iter().filter(|inner| inner.kind == site.kind);
                waiting.extend(inner.map(|&inner| (callee, inner)));
                if waiting.len() == before || seen.len() > MOST_LOGGERS {
                    return false;
                }
            }
            _ => {}
        }
    }
    true
}

fn is_log(db: &dyn Db, function: Def, pos: Pos) -> bool {
    let is_logger = |def: Def| {
        let name = qualified_name(db, def).as_str();
        let is_console = ["::__print", "::Stdout", "::StdoutLock", "::Stderr", "::StderrLock", "::stdout", "::stderr"];
        matches!(name.split("::").next(), Some("log" | "tracing"))
            || (name.starts_with("std::") && is_console.iter().any(|it| name.ends_with(it)))
    };
    let mut is_of_logger = |ty: Ty| matches!(ty.kind(), TyKind::Adt(def, _) if is_logger(def));
    let mut here = lang::cfg(db, function).statements.iter().filter(|statement| statement.pos == pos);
    // The effect of `#[instrument]` stands at the function's first token.
    pos == Pos(0)
        || here.any(|statement| match (&statement.kind, call_of(statement).map(|call| &call.callee)) {
            (&StatementKind::Drop(_, ty), _) => contains(ty, &mut is_of_logger),
            (_, Some(&Callee::Function(callee, types))) => {
                is_logger(callee) || types.first().is_some_and(|&ty| contains(ty, &mut is_of_logger))
            }
            _ => false,
        })
}
