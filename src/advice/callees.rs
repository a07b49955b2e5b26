//! What a function calls, and how each callee stands.

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use crate::base::{CrateOrigin, Db, Def, Pos, Symbol};
use crate::effects::{Verdict, purity};
use crate::ir::*;
use crate::lang;
use crate::lang::rust::calls::{origin, trait_of};
use crate::lang::rust::{call_target, qualified_name, type_name};

/// What is known about a callee.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Standing {
    /// It is modelled, and gives this caller no effect. It may write to the caller's own locals.
    KnownPure,
    /// Its body was analysed, and has no known effect.
    AnalysedPure,
    /// It comes from a parameter, and is as pure as what the caller is given.
    Parameter,
    /// It could not be resolved.
    Unknown,
    /// It is modelled or foreign, and gives this caller an effect.
    KnownImpure,
    /// Its body was analysed, and has an effect, if only on its arguments.
    AnalysedImpure,
}

/// One callee, at the first of the calls where it stands worst.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Called {
    pub(crate) name: Symbol,
    pub(crate) pos: Pos,
    pub(crate) standing: Standing,
    /// The function with a body behind it.
    pub(crate) target: Option<Def>,
}

/// In source order. Implicit calls into a model are left out unless they matter.
pub(crate) fn callees(db: &dyn Db, function: Def) -> Vec<Called> {
    let cfg = lang::cfg(db, function);
    let verdict = purity(db, function);
    let written = cfg.statements.iter().filter_map(|statement| match &statement.kind {
        StatementKind::Assign { value: Rvalue::Call(call), .. } => {
            called(db, function, verdict, statement.pos, call)
        }
        _ => None,
    });
    // Destructors, and what a model calls back, are no call statements.
    let reached = verdict.effects.iter().filter_map(|site| Some(analysed(db, site.via?, site.pos)));
    let mut found: Vec<Called> = written.chain(reached).collect();
    found.sort_by_key(|called| (std::cmp::Reverse(called.standing), called.pos));
    let mut seen = FxHashSet::default();
    found.retain(|called| seen.insert((called.name, called.target)));
    found.sort_by_key(|called| (called.pos, called.name.as_str()));
    found
}

fn analysed(db: &dyn Db, callee: Def, pos: Pos) -> Called {
    let standing = if purity(db, callee).level.is_pure() {
        Standing::AnalysedPure
    } else {
        Standing::AnalysedImpure
    };
    Called { name: qualified_name(db, callee), pos, standing, target: Some(callee) }
}

fn called(db: &dyn Db, caller: Def, verdict: &Verdict, pos: Pos, call: &Call) -> Option<Called> {
    let cfg = lang::cfg(db, caller);
    let from_here = &verdict.effects[verdict.effects.partition_point(|site| site.pos < pos)..];
    let has_effect =
        from_here.iter().take_while(|site| site.pos == pos).any(|site| site.via.is_none());
    let is_unknown = verdict.unknown_calls.binary_search_by_key(&pos, |site| site.pos).is_ok();
    let by_outcome = |is_open: bool| match () {
        _ if has_effect => Standing::KnownImpure,
        _ if is_unknown => Standing::Unknown,
        _ if is_open && !verdict.depends_on.is_empty() => Standing::Parameter,
        _ => Standing::KnownPure,
    };
    let (name, standing) = match call.callee {
        Callee::Unresolved(name) => {
            (name, if is_unknown { Standing::Unknown } else { by_outcome(false) })
        }
        Callee::Foreign(name) => (name, Standing::KnownImpure),
        Callee::Value(value) => {
            let local = &cfg[borrowed(cfg, value.place()?.local)];
            // A closure of its own is part of the function.
            if let TyKind::Closure(..) = local.ty.kind() {
                return None;
            }
            (local.name?, by_outcome(true))
        }
        Callee::Function(callee, types) => {
            if let Some(target) = call_target(db, caller, callee, types) {
                return Some(analysed(db, target, pos));
            }
            let receiver = trait_of(db, callee).zip(types.first().copied());
            let is_open = receiver.is_some_and(|(_, ty)| {
                matches!(ty.kind(), TyKind::Param(_) | TyKind::Assoc(..) | TyKind::Dyn(_))
            });
            let name = match receiver {
                Some((trait_, ty)) => Symbol::new(&format!(
                    "<{} as {}>::{}",
                    type_name(db, caller, ty),
                    trait_.name(db),
                    callee.name(db)
                )),
                None => qualified_name(db, callee),
            };
            // The implementations that a `dyn` value may have are listed in its place.
            if origin(db, callee) != CrateOrigin::Model
                && by_outcome(is_open) == Standing::KnownPure
            {
                let has_impure_target = from_here.first().is_some_and(|site| site.pos == pos);
                return (!has_impure_target).then_some(Called {
                    name,
                    pos,
                    standing: Standing::AnalysedPure,
                    target: None,
                });
            }
            if callee.name(db).as_str().starts_with("__") {
                (macro_name(db, caller, pos)?, by_outcome(false))
            } else if call.implicit
                && (by_outcome(is_open) == Standing::KnownPure
                    || macro_name(db, caller, pos).is_some())
            {
                return None;
            } else {
                (name, by_outcome(is_open))
            }
        }
    };
    Some(Called { name, pos, standing, target: None })
}

/// The variable behind a temporary that borrows it, as a call of an `Fn` does.
fn borrowed(cfg: &Cfg, local: Local) -> Local {
    let lender = |statement: &Statement| match statement.kind {
        StatementKind::Assign { dest, value: Rvalue::Borrow(_, place), .. }
            if dest.as_local() == Some(local) =>
        {
            Some(place.local)
        }
        _ => None,
    };
    if cfg[local].name.is_some() {
        local
    } else {
        cfg.statements.iter().find_map(lender).unwrap_or(local)
    }
}

/// The macro that is called at `pos`. Its name says more than the hidden function that models it.
pub(super) fn macro_name(db: &dyn Db, function: Def, pos: Pos) -> Option<Symbol> {
    let at = lang::source_map(db, function).locate(pos);
    let line = function.file(db).contents(db).text().lines().nth(at.line as usize - 1)?;
    let rest: String = line
        .chars()
        .skip(at.column as usize - 1)
        .take_while(|&c| c.is_alphanumeric() || "_:!".contains(c))
        .collect();
    rest.ends_with('!').then(|| Symbol::new(&rest))
}
