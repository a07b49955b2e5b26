//! Tells prints and logs from other I/O.

use rustc_hash::FxHashSet;

use crate::base::{Db, Def, Pos};
use crate::effects::{EffectSite, Resource, purity};
use crate::ir::*;
use crate::lang;
use crate::lang::rust::calls::contains;
use crate::lang::rust::qualified_name;

/// How many functions below a call are searched before it is taken to do more than log.
const MAX_LOGGERS: usize = 64;

/// The functions and types of std that write to the console.
const CONSOLE_OUTPUT: [&str; 7] =
    ["__print", "Stdout", "StdoutLock", "Stderr", "StderrLock", "stdout", "stderr"];

/// Whether all I/O at the site, and in the callees below it, is a print or a log.
pub(super) fn only_logs(db: &dyn Db, function: Def, site: EffectSite) -> bool {
    let mut waiting = vec![(function, site)];
    let mut seen = FxHashSet::default();
    while let Some((function, site)) = waiting.pop() {
        match (site.resource, site.via) {
            (Some(Resource::Log), _) => {}
            (Some(Resource::Console), None) if is_print(db, function, site.pos) => {}
            (Some(Resource::Console), Some(callee)) if !seen.insert(callee) => {}
            (Some(Resource::Console), Some(callee)) => {
                let effects = purity(db, callee).effects.iter();
                let mut io = effects.filter(|inner| inner.kind == site.kind).peekable();
                // A generic callee may owe its I/O to this caller's types.
                if io.peek().is_none() || seen.len() > MAX_LOGGERS {
                    return false;
                }
                waiting.extend(io.map(|&inner| (callee, inner)));
            }
            _ => return false,
        }
    }
    true
}

/// The console is standard input too.
fn is_print(db: &dyn Db, function: Def, pos: Pos) -> bool {
    let is_output = |def: Def| {
        CONSOLE_OUTPUT.contains(&def.name(db).as_str())
            && qualified_name(db, def).as_str().starts_with("std::")
    };
    let mut is_handle = |ty: Ty| matches!(ty.kind(), TyKind::Adt(def, _) if is_output(def));
    let statements = lang::cfg(db, function).statements.iter();
    statements.filter(|statement| statement.pos == pos).any(|statement| match &statement.kind {
        StatementKind::Drop(_, ty) => contains(*ty, &mut is_handle),
        StatementKind::Assign { value: Rvalue::Call(call), .. } => {
            let Callee::Function(callee, types) = call.callee else { return false };
            is_output(callee) || types.first().is_some_and(|&ty| contains(ty, &mut is_handle))
        }
        _ => false,
    })
}
