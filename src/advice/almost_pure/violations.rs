//! The places where a function has effects, and whether they can be taken out of it.

use rustc_hash::FxHashSet;

use super::purpose::is_purpose;
use super::work::Workings;
use super::{MOST_VIOLATIONS, Strategy, is_nothing};
use crate::base::{Db, Def, Pos};
use crate::dataflow::Order;
use crate::effects::{EffectKind, EffectSite, Resource, purity};
use crate::ir::*;
use crate::lang::rust::calls::{contains, is_write_dictated, signature};
use crate::lang::{self, rust::qualified_name};

/// How many functions below a call are searched before it is taken to do more than log.
const MOST_LOGGERS: usize = 64;
/// How many borrows and copies are followed back from an argument.
const MOST_HOPS: usize = 8;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Violation {
    pub(crate) site: EffectSite,
    pub(crate) strategy: Strategy,
    /// The type of what the call there gives, if it is kept.
    pub(super) value: Option<Ty>,
    /// It stands in a loop or a closure.
    pub(super) is_repeated: bool,
}

/// The violations, if they are few, each can be moved, and a computation is left without them.
pub(super) fn separable(db: &dyn Db, function: Def) -> Option<Vec<Violation>> {
    let sites = distinct_sites(db, function);
    let by_place = || sites.chunk_by(|a, b| a.pos == b.pos);
    if by_place().count() > MOST_VIOLATIONS {
        return None;
    }
    let cfg = lang::cfg(db, function);
    let workings = Workings::new(db, function);
    let violation = |sites: &[EffectSite]| {
        let here = cfg
            .block_ids()
            .flat_map(|block| cfg.statements_of(block).map(move |(_, it)| (block, it)));
        let (block, statement) = here
            .filter(|(_, statement)| statement.pos == sites[0].pos)
            .max_by_key(|(_, statement)| call_of(statement).is_some_and(|call| !call.implicit))
            .unzip();
        let value = statement.and_then(|statement| kept_value(db, cfg, statement));
        let strategies = sites.iter().map(|&site| (site, strategy(db, function, site)));
        let (site, strategy) = strategies.max_by_key(|(_, strategy)| *strategy)?;
        let is_repeated = block
            .is_some_and(|block| cfg[block].body != BodyId::FUNCTION || is_in_loop(cfg, block));
        let found = Violation { site, strategy, value, is_repeated };
        if is_purpose(db, function, &workings, &found) {
            return None;
        }
        // It turns pure with the callee that logs, and counts among the callers that this frees.
        if value.is_some()
            && site.via.is_some()
            && site.kind == EffectKind::Io
            && only_logs(db, function, site)
        {
            return None;
        }
        let writes = sites.iter().any(|site| site.kind == EffectKind::WritesArgument);
        let can_move =
            strategy == Strategy::ExtractLogging || can_move(db, cfg, &found, statement?, writes);
        (can_move && leaves_work(&workings, &found) && !hands_out(db, function, &workings, &found))
            .then_some(found)
    };
    by_place().map(violation).collect()
}

fn can_move(
    db: &dyn Db,
    cfg: &Cfg,
    violation: &Violation,
    statement: &Statement,
    writes_argument: bool,
) -> bool {
    let Violation { site, value, is_repeated, .. } = *violation;
    let arguments =
        call_of(statement).map_or(&[][..], |call| &call.args).iter().filter_map(|it| it.place());
    let places: Vec<Place> = arguments.collect();
    let types: Vec<Ty> = places.iter().map(|place| cfg[place.local].ty).collect();
    // A write that hands back a value, such as `pop`, a parser's `bump` or a read in a loop, is how the function
    // gets its input.
    let advances = is_repeated
        && types.iter().any(|ty| matches!(ty.kind(), TyKind::Ref(Mutability::Mutable, _)));
    let is_consuming = value.is_some() && (writes_argument || advances);
    // The place to change is inside a callee that does more than fetch a value or have one outside effect.
    let is_deeper = site.via.is_some_and(|callee| match value {
        Some(_) => {
            types.len() > 1
                || site.kind == EffectKind::WritesGlobal
                || Workings::new(db, callee).all().records > 0
        }
        None => {
            writes_argument
                || !matches!(distinct_sites(db, callee)[..], [EffectSite { via: None, .. }])
        }
    });
    // The caller cannot read a cell that only a match here finds.
    let is_found_here = site.kind == EffectKind::ReadsState
        && places.iter().any(|&place| is_in_variant(cfg, place));
    let is_written_out = matches!(statement.kind, StatementKind::Assign { .. })
        && call_of(statement).is_none_or(|call| !call.implicit || writes_argument);
    is_written_out && !is_consuming && !is_deeper && !is_found_here
}

/// Whether the place lies in a variant of a parameter, by the borrows and copies that lead to it.
fn is_in_variant(cfg: &Cfg, place: Place) -> bool {
    let source = |place: &Place| {
        cfg.statements.iter().find_map(|statement| match &statement.kind {
            StatementKind::Assign { dest, value, .. } if dest.as_local() == Some(place.local) => {
                match value {
                    Rvalue::Borrow(_, from)
                    | Rvalue::Use(Operand::Copy(from) | Operand::Move(from)) => Some(*from),
                    Rvalue::Call(call) if call.implicit => call.args.first()?.place(),
                    _ => None,
                }
            }
            _ => None,
        })
    };
    let way: Vec<Place> = std::iter::successors(Some(place), source).take(MOST_HOPS).collect();
    way.last().is_some_and(|root| cfg.function().params.contains(&root.local))
        && way
            .iter()
            .flat_map(|place| place.path.iter())
            .any(|step| matches!(step, Projection::Variant(_)))
}

/// Whether the result is a file, a guard or a reference that only the effect can give.
fn hands_out(
    db: &dyn Db,
    function: Def,
    workings: &Workings<'_>,
    Violation { site, strategy, .. }: &Violation,
) -> bool {
    let mut result = signature(db, function).result;
    while let TyKind::Adt(def, args) = result.kind()
        && let ("Result" | "Option", Some(&inner)) = (def.name(db).as_str(), args.first())
    {
        result = inner;
    }
    let is_resource =
        matches!(result.kind(), TyKind::Adt(..)) && lang::rust::shape(db, result).needs_drop();
    match site.kind {
        EffectKind::ReadsState => {
            (is_resource || matches!(result.kind(), TyKind::Ref(..)))
                && workings.decides_result(site.pos)
        }
        _ => is_resource && *strategy == Strategy::SeparateIo,
    }
}

fn leaves_work(
    workings: &Workings<'_>,
    Violation { site, strategy, value, .. }: &Violation,
) -> bool {
    match strategy {
        Strategy::ExtractLogging => workings.all().is_any(),
        Strategy::SeparateIo | Strategy::ReturnInsteadOfMutate
            if !workings.all().is_substantial() && value.is_none() =>
        {
            false
        }
        Strategy::SeparateIo if value.is_some() && workings.decides_result(site.pos) => {
            workings.after(site.pos).is_own() && workings.all().is_substantial()
        }
        _ if value.is_some() && workings.decides_result(site.pos) => {
            let work = workings.after(site.pos);
            work.is_own()
                && (site.kind != EffectKind::ReadsState || workings.all().is_substantial())
                || work.records > 0
        }
        _ => workings.all().is_own(),
    }
}

/// One site for each effect and callee of each statement and line.
fn distinct_sites(db: &dyn Db, function: Def) -> Vec<EffectSite> {
    let cfg = lang::cfg(db, function);
    let map = lang::source_map(db, function);
    let positions = |is_wanted: fn(&StatementKind) -> bool| {
        let mut found: Vec<Pos> =
            cfg.statements.iter().filter(|it| is_wanted(&it.kind)).map(|it| it.pos).collect();
        found.sort_unstable();
        found
    };
    let starts = positions(|kind| matches!(kind, StatementKind::Begin));
    let drops = positions(|kind| matches!(kind, StatementKind::Drop(..)));
    let assignments = positions(|kind| matches!(kind, StatementKind::Assign { .. }));
    let place = |site: &EffectSite| {
        (starts.partition_point(|&start| start <= site.pos), map.line(site.pos))
    };
    let is_drop = |site: &EffectSite| {
        drops.binary_search(&site.pos).is_ok() && assignments.binary_search(&site.pos).is_err()
    };

    let mut sites = purity(db, function).effects.to_vec();
    if is_write_dictated(db, function) {
        sites.retain(|site| site.kind != EffectKind::WritesArgument);
    }
    // Closing a file goes wherever opening it goes, and an update reads what it writes.
    let explicit: FxHashSet<EffectKind> =
        sites.iter().filter(|site| !is_drop(site)).map(|site| site.kind).collect();
    let is_write = |site: &&EffectSite| {
        matches!(site.kind, EffectKind::WritesArgument | EffectKind::WritesGlobal)
    };
    let written: FxHashSet<_> = sites.iter().filter(is_write).map(place).collect();
    let mut seen = FxHashSet::default();
    sites.retain(|site| {
        let is_implied = (is_drop(site) && explicit.contains(&site.kind))
            || (site.kind == EffectKind::ReadsState && written.contains(&place(site)));
        !is_implied && seen.insert((site.kind, site.via, place(site)))
    });
    sites
}

fn call_of(statement: &Statement) -> Option<&Call> {
    if let StatementKind::Assign { value: Rvalue::Call(call), .. } = &statement.kind {
        Some(call)
    } else {
        None
    }
}

fn kept_value(db: &dyn Db, cfg: &Cfg, statement: &Statement) -> Option<Ty> {
    let StatementKind::Assign { dest, value: Rvalue::Call(_), store } = &statement.kind else {
        return None;
    };
    Some(cfg[dest.as_local()?].ty).filter(|&ty| *store != Store::Discard && !is_nothing(db, ty))
}

fn is_in_loop(cfg: &Cfg, block: BlockId) -> bool {
    let order = Order::new(cfg, BodyId::FUNCTION);
    order.rank(block).is_some_and(|rank| {
        order.parts(cfg).into_iter().any(|(part, is_loop)| is_loop && part.contains(&rank))
    })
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

/// Whether every effect of the site's kind, there and in the callees below it, is a print or a log.
fn only_logs(db: &dyn Db, function: Def, site: EffectSite) -> bool {
    let mut waiting = vec![(function, site)];
    let mut seen = FxHashSet::default();
    while let Some((function, site)) = waiting.pop() {
        match site.via {
            _ if site.resource == Some(Resource::Log) => {}
            _ if site.resource != Some(Resource::Console) => return false,
            None if !is_print(db, function, site.pos) => return false,
            Some(callee) if seen.insert(callee) => {
                let before = waiting.len();
                let inner =
                    purity(db, callee).effects.iter().filter(|inner| inner.kind == site.kind);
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

/// The console is standard input too.
fn is_print(db: &dyn Db, function: Def, pos: Pos) -> bool {
    let is_output = |def: Def| {
        let name = qualified_name(db, def).as_str();
        let is_console = [
            "::__print",
            "::Stdout",
            "::StdoutLock",
            "::Stderr",
            "::StderrLock",
            "::stdout",
            "::stderr",
        ];
        name.starts_with("std::") && is_console.iter().any(|it| name.ends_with(it))
    };
    let mut is_of_output = |ty: Ty| matches!(ty.kind(), TyKind::Adt(def, _) if is_output(def));
    let mut here =
        lang::cfg(db, function).statements.iter().filter(|statement| statement.pos == pos);
    here.any(|statement| match (&statement.kind, call_of(statement).map(|call| &call.callee)) {
        (&StatementKind::Drop(_, ty), _) => contains(ty, &mut is_of_output),
        (_, Some(&Callee::Function(callee, types))) => {
            is_output(callee) || types.first().is_some_and(|&ty| contains(ty, &mut is_of_output))
        }
        _ => false,
    })
}
