//! Weighs each dead store: a warning if a maintainer would change it, and a note if it does no harm.

use rustc_hash::FxHashMap;

use super::lint::Lint;
use crate::dataflow::callee_path;
use crate::dataflow::liveness::DeadStore;
use crate::ir::*;
use crate::lang;

/// How a name says that its value is not meant to be used, where `_` is not allowed or not usual.
const UNUSED_NAMES: [&str; 3] = ["unused", "ignore", "dummy"];

/// How many temporaries a value is followed back through.
const MOST_COPIES: usize = 4;

/// What the function does with each local that has a dead store, and with each temporary.
#[derive(Default)]
struct History<'c> {
    /// In source order.
    stores: Vec<(Place, &'c Rvalue, Store)>,
    is_read: bool,
}

pub(super) fn lints(
    cfg: &Cfg,
    dead_stores: &[DeadStore],
    is_exercise: impl FnOnce() -> bool,
) -> Vec<Lint> {
    if dead_stores.is_empty() {
        return Vec::new();
    }
    let mut histories: FxHashMap<Local, History<'_>> = FxHashMap::default();
    for statement in &cfg.statements {
        statement.for_each_place(|place, access| {
            histories.entry(place.local).or_default().is_read |= access != Access::Write;
        });
        if let StatementKind::Assign { dest, value, store } = &statement.kind
            && let Some(local) = dest.as_local()
        {
            histories.entry(local).or_default().stores.push((*dest, value, *store));
        }
    }
    for block in &cfg.blocks {
        let read = |place: Place, _| histories.entry(place.local).or_default().is_read = true;
        block.terminator.for_each_place(read);
    }
    histories.values_mut().for_each(|it| it.stores.sort_by_key(|(dest, ..)| dest.pos));
    let is_exercise = is_exercise();
    dead_stores.iter().filter_map(|dead| weigh(cfg, &histories, dead, is_exercise)).collect()
}

fn weigh<'c>(
    cfg: &'c Cfg,
    histories: &FxHashMap<Local, History<'c>>,
    dead: &DeadStore,
    is_exercise: bool,
) -> Option<Lint> {
    let StatementKind::Assign { value, store, .. } = &cfg[dead.statement].kind else { return None };
    let history = histories.get(&dead.local)?;
    let name = cfg[dead.local].name?.as_str();
    let source = source(cfg, histories, value);
    let index = history.stores.partition_point(|(dest, ..)| dest.pos < dead.pos);
    let has_held_a_value = cfg[dead.local].kind != LocalKind::Variable
        || history.stores[..index].iter().any(|(_, value, _)| !is_null(value));
    let is_release = is_null(source) && has_held_a_value;
    // Such a variable is there to keep its object alive until then.
    let is_held = history.stores[index..].iter().skip(1).any(|(_, value, _)| is_null(value))
        && !is_default(source);
    if (is_release || is_held) && cfg.semantics().counts_references {
        return None;
    }
    let next = history.stores[index..].iter().find(|(dest, _, store)| {
        dest.pos > dead.pos && !matches!(store, Store::Compound | Store::Hidden)
    });
    if is_error(name) && !is_default(source) && *store != Store::Compound && history.is_read {
        let fate =
            if next.is_some() { "overwritten before it is checked" } else { "never checked" };
        let cause = next.map(|(dest, ..)| (dest.pos, "overwritten here".to_owned()));
        let message = format!("the error stored in `{name}` is {fate}");
        return Some(Lint { cause, ..Lint::new(dead.pos, message) });
    }
    let is_initialiser = !has_held_a_value && next.is_some() && history.is_read;
    // The last `items[next++] = ..` of a row is written like the others on purpose.
    let is_last_step = *store == Store::Compound
        && matches!(value, Rvalue::Binary(BinaryOp::Add | BinaryOp::Sub, ..))
        && history.stores[..index].iter().any(|(.., store)| *store == Store::Compound);
    let call = if let Rvalue::Call(call) = source { Some(&**call) } else { None };
    // `set()` or `new Date()`.
    let is_empty_object = call.is_some_and(|call| call.args.is_empty() && !has_receiver(call));
    // The call must stay, and the name says what it passes over: `int version = in.readShort()`.
    let is_skipped_field = call
        .zip(lang::library(cfg.language))
        .is_some_and(|(call, library)| library.consumes(&callee_path(cfg, dead.statement, call)));
    let may_run_getter = matches!(source, Rvalue::Use(Operand::Copy(it)) if it.is_indirect());
    let is_minor = cfg.unpacked.binary_search(&dead.pos).is_ok()
        || is_initialiser && (is_constant(cfg, histories, source) || is_empty_object)
        || is_skipped_field
        || is_exercise && (call.is_some() || may_run_getter)
        || is_release
        || is_last_step
        || UNUSED_NAMES.iter().any(|start| name.starts_with(start));
    let message = format!("the value stored in `{name}` is never read");
    Some(Lint { is_minor, ..Lint::new(dead.pos, message) })
}

/// What was computed, behind the temporaries of `a = b = None` and of a conversion.
fn source<'c>(
    cfg: &Cfg,
    histories: &FxHashMap<Local, History<'c>>,
    value: &'c Rvalue,
) -> &'c Rvalue {
    let earlier = |value: &&'c Rvalue| {
        let (Rvalue::Use(from) | Rvalue::Cast(from, _)) = value else { return None };
        let temporary = from.place()?.as_local().filter(|&local| cfg[local].name.is_none())?;
        let [(_, only, _)] = histories.get(&temporary)?.stores[..] else { return None };
        Some(only)
    };
    std::iter::successors(Some(value), earlier).take(MOST_COPIES).last().unwrap_or(value)
}

fn is_error(name: &str) -> bool {
    matches!(name, "err" | "error")
        || ["Err", "Error", "_err", "_error"].iter().any(|end| name.ends_with(end))
            && !["is", "has"].iter().any(|start| name.starts_with(start))
}

/// Whether it is a default, a converted literal, or a member of a type or a package, like `Double.NaN`.
fn is_constant(cfg: &Cfg, histories: &FxHashMap<Local, History<'_>>, value: &Rvalue) -> bool {
    let is_global = |local: Local| match (cfg[local].name, histories.get(&local)) {
        (Some(name), _) => name.as_str().contains('.'),
        (None, history) => {
            history.is_some_and(|it| matches!(it.stores[..], [(_, only, _)] if is_default(only)))
        }
    };
    match value {
        Rvalue::Use(Operand::Copy(place)) => is_global(place.local),
        Rvalue::Unknown(from) => !from.is_empty() && from.iter().all(|it| it.place().is_none()),
        _ => is_default(value),
    }
}

fn has_receiver(call: &Call) -> bool {
    matches!(call.callee, Callee::Value(callee) if callee.place().is_some())
}

fn is_null(value: &Rvalue) -> bool {
    matches!(value, Rvalue::Use(Operand::Const(it)) if matches!(it.literal(), Literal::Null(_)))
}

/// Whether it is a constant or an empty collection.
fn is_default(value: &Rvalue) -> bool {
    match value {
        Rvalue::Use(operand) | Rvalue::Cast(operand, _) => operand.place().is_none(),
        Rvalue::Aggregate(aggregate) => aggregate.fields.iter().all(|(_, it)| it.place().is_none()),
        _ => false,
    }
}
