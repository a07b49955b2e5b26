//! `effect-in-assertion`: a write inside the arguments of a macro that may not evaluate them.
//!
//! A release build leaves `debug_assert!(seen.insert(id))` out whole, and a logging macro evaluates
//! nothing while its level is off. Such a macro is *optional* here. A write in its arguments is
//! harmless only if nothing but optional macros can see it.

use rustc_hash::FxHashSet;

use super::finding::{Finding, Step};
use super::rule::Rule;
use crate::base::{Db, Def, File, Language, Pos, SourceMap};
use crate::dataflow::TaintSource;
use crate::effects::local::taint;
use crate::effects::{EffectKind, Resource, purity};
use crate::ir::{Cfg, Local, Place, Rvalue, StatementKind, Store};
use crate::lang::rust::{MacroCall, macro_calls};
use crate::lang::{self, FunctionInfo};

const ASSERTIONS: [&str; 3] = ["debug_assert", "debug_assert_eq", "debug_assert_ne"];
/// A macro with one of these names counts only where it does log.
const LOGGING: [&str; 7] = ["trace", "debug", "info", "warn", "error", "log", "event"];

/// Whether the function has an optional macro whose arguments could write at all. It takes no
/// verdict.
pub(super) fn is_suspect(db: &dyn Db, function: &FunctionInfo) -> bool {
    Optional::of(db, function).is_some()
}

pub(super) fn findings(db: &dyn Db, function: &FunctionInfo) -> Vec<Finding> {
    let Some(optional) = Optional::of(db, function) else { return Vec::new() };
    let describe = |call: &MacroCall| {
        let (pos, target) = optional.lasting_write(db, call)?;
        let when = match ASSERTIONS.contains(&call.name) {
            true => "a release build leaves that out",
            false if optional.logs(db, call) => "that is left out while its log level is off",
            false => return None,
        };
        let message = format!("an argument of `{}!` writes {target}, and {when}", call.name);
        let step = Step {
            file: function.def.file(db),
            location: optional.map.locate(pos),
            message: "the write".to_owned(),
        };
        let finding = Finding::new(Rule::EffectInAssertion, call.location, message);
        Some(Finding { steps: vec![step], ..finding })
    };
    optional.calls.iter().filter_map(describe).collect()
}

#[salsa::tracked(returns(deref))]
fn optional_calls(db: &dyn Db, file: File) -> Vec<MacroCall> {
    if file.language(db) != Language::Rust {
        return Vec::new();
    }
    macro_calls(file.contents_once(db).text(), &[&ASSERTIONS[..], &LOGGING].concat())
}

/// A function with its optional macros.
struct Optional<'db> {
    function: Def,
    cfg: &'db Cfg,
    map: SourceMap,
    calls: &'db [MacroCall],
}

impl<'db> Optional<'db> {
    /// `None` if no argument of one calls or assigns anything.
    fn of(db: &'db dyn Db, function: &FunctionInfo) -> Option<Optional<'db>> {
        let in_file = optional_calls(db, function.def.file(db));
        let first = in_file.partition_point(|call| call.location.line < function.start_line);
        let end = in_file.partition_point(|call| call.location.line <= function.end_line);
        let calls = in_file.get(first..end).filter(|calls| !calls.is_empty())?;
        let optional = Optional {
            function: function.def,
            cfg: lang::cfg(db, function.def),
            map: lang::source_map(db, function.def),
            calls,
        };
        let may_write = |kind: &StatementKind| match kind {
            StatementKind::Assign { value: Rvalue::Call(call), .. } if !call.implicit => true,
            StatementKind::Assign { store, .. } => matches!(store, Store::Assign | Store::Compound),
            _ => false,
        };
        let mut writers = optional.cfg.statements.iter().filter(|it| may_write(&it.kind));
        let is_suspect = optional.cfg.gaps.is_empty() && writers.any(|it| optional.holds(it.pos));
        is_suspect.then_some(optional)
    }

    /// The first write in the call's arguments that outlives it, and what is written.
    fn lasting_write(&self, db: &dyn Db, call: &MacroCall) -> Option<(Pos, String)> {
        let is_inside = |pos| self.is_in(call, pos);
        let variables = taint(db, self.function).variables.iter();
        let mut written =
            variables.filter(|it| is_inside(it.pos) && !is_inside(self.cfg[it.local].pos));
        let variable = written.find(|it| match it.source {
            TaintSource::ExternalMutation => true,
            TaintSource::LocalMutation => self.is_used_after(it.local, call),
            TaintSource::ImpureCall => false,
        });
        if let Some(variable) = variable {
            return Some((variable.pos, format!("to `{}`", self.cfg[variable.local].name?)));
        }
        let mut sites = purity(db, self.function).effects.iter().filter(|site| is_inside(site.pos));
        sites.find_map(|site| match site.kind {
            EffectKind::WritesArgument => Some((site.pos, "to an argument".to_owned())),
            EffectKind::WritesGlobal => Some((site.pos, "global state".to_owned())),
            _ => None,
        })
    }

    /// Whether code that always runs can use the variable once the call is over.
    fn is_used_after(&self, variable: Local, call: &MacroCall) -> bool {
        let cfg = self.cfg;
        let statements = |block| cfg.statements_of(block).map(|(_, statement)| statement);
        let holds_call = |&block: &_| statements(block).any(|it| self.is_in(call, it.pos));
        let start: Vec<_> = cfg.block_ids().filter(holds_call).collect();
        // Only a loop leads back to what comes before the call in its own block.
        let mut reached = FxHashSet::default();
        let mut pending = start.clone();
        while let Some(block) = pending.pop() {
            pending.extend(cfg[block].terminator.successors().filter(|&next| reached.insert(next)));
        }
        let mut is_used = false;
        for block in cfg.block_ids() {
            // A closure's writes are seen by whatever comes after it.
            let is_elsewhere = start.iter().all(|&own| cfg[own].body != cfg[block].body);
            let mut note = |place: Place, _| {
                let is_later = self.point(place.pos) > call.arguments.end;
                let may_follow = reached.contains(&block)
                    || is_later && (is_elsewhere || start.contains(&block));
                let is_declaration = place.pos == cfg[variable].pos;
                is_used |= place.local == variable
                    && may_follow
                    && !is_declaration
                    && !self.holds(place.pos);
            };
            statements(block).for_each(|statement| statement.for_each_place(&mut note));
            cfg[block].terminator.for_each_place(&mut note);
        }
        is_used
    }

    fn logs(&self, db: &dyn Db, call: &MacroCall) -> bool {
        let mut sites = purity(db, self.function).effects.iter();
        sites.any(|site| {
            site.resource == Some(Resource::Log) && self.map.locate(site.pos) == call.location
        })
    }

    /// Whether the position is in the arguments of any optional macro.
    fn holds(&self, pos: Pos) -> bool {
        self.calls.iter().any(|call| self.is_in(call, pos))
    }

    fn is_in(&self, call: &MacroCall, pos: Pos) -> bool {
        call.arguments.contains(&self.point(pos))
    }

    fn point(&self, pos: Pos) -> (u32, u32) {
        let location = self.map.locate(pos);
        (location.line, location.column)
    }
}
