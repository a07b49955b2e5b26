//! The rules that need no contract: each turns one analysis of a function into findings.

mod dead_stores;
mod leniency;
mod lint;

use std::cell::LazyCell;

use super::finding::{Finding, Step};
use super::policy::Policy;
use super::rule::Rule;
use crate::base::{Db, Def, Language, Location, Pos};
use crate::dataflow::available::repeated_arithmetic;
use crate::dataflow::liveness::{Liveness, liveness};
use crate::dataflow::values::{Fault, FaultKind, faults, faults_in};
use crate::ir::*;
use crate::lang::rust::calls::contains;
use crate::{effects, lang};
use lint::Lint;

/// The functions of std that are called for what they keep from happening: an optimisation, or a drop. And
/// those that let a drop happen after all.
const CALLED_FOR_NOTHING: [&str; 6] = [
    "::black_box",
    "::leak",
    "::into_raw",
    "ManuallyDrop::new",
    "ManuallyDrop::into_inner",
    "::assume_init",
];

pub(super) fn lint(db: &dyn Db, policy: &Policy, function: Def) -> Vec<Finding> {
    let file = function.file(db);
    // Where nothing will ask again, keeping each graph and result would cost more than the rules do.
    let unshared = lang::unshared_cfg(db, function);
    let cfg = unshared.as_ref().unwrap_or_else(|| lang::cfg(db, function));
    // What was not understood may set or read anything.
    if !cfg.gaps.is_empty() {
        return Vec::new();
    }
    let map = LazyCell::new(|| lang::source_map(db, function));
    let is_exercise = || leniency::is_exercise(file.path(db));
    let mut found = Vec::new();
    let mut report = |rule, Lint { pos, message, cause, is_minor }| {
        let step = |(pos, message)| Step { file, location: map.locate(pos), message };
        let steps = cause.filter(|(origin, _)| *origin != pos).into_iter().map(step).collect();
        found.push(Finding { steps, is_minor, ..Finding::new(rule, map.locate(pos), message) });
    };
    if policy.is_on(Rule::DeadStore) {
        let own = unshared.as_ref().map(|cfg| Liveness::new(db, cfg));
        let unread = &own.as_ref().unwrap_or_else(|| liveness(db, function)).dead_stores;
        for mut lint in dead_stores::lints(cfg, unread, is_exercise) {
            lint.is_minor |= leniency::is_excused(db, file, map.line(lint.pos));
            report(Rule::DeadStore, lint);
        }
    }
    if policy.is_on(Rule::UnusedPureResult) {
        for (pos, call, result) in discarded_calls(cfg) {
            if is_pointless(db, function, call, result)
                && !is_macro_call(file.contents(db).text(), map.locate(pos))
            {
                let callee = match call.callee {
                    Callee::Function(callee, _) => format!("`{}`", callee.name(db)),
                    _ => "this call".to_owned(),
                };
                let message =
                    format!("the result of {callee} is discarded, and the call does nothing else");
                report(Rule::UnusedPureResult, Lint::new(pos, message));
            }
        }
    }
    if policy.is_on(Rule::RedundantComputation) {
        for repeated in repeated_arithmetic(db, function) {
            let message = format!("`{}` is computed again with unchanged operands", repeated.text);
            let first = (repeated.first, "first computed here".to_owned());
            report(
                Rule::RedundantComputation,
                Lint { cause: Some(first), ..Lint::new(repeated.pos, message) },
            );
        }
    }
    if [Rule::DivisionByZero, Rule::NullDereference, Rule::UnwrapOnNone]
        .into_iter()
        .any(|rule| policy.is_on(rule))
    {
        let own = unshared.as_ref().map(|cfg| faults_in(db, cfg));
        let all = own.as_ref().unwrap_or_else(|| faults(db, function));
        for (rule, lint) in all.iter().map(|fault| describe(cfg, fault, is_exercise)) {
            if policy.is_on(rule) {
                report(rule, lint);
            }
        }
    }
    found
}

fn describe(
    cfg: &Cfg,
    Fault { kind, pos, subject, origin }: &Fault,
    is_exercise: impl FnOnce() -> bool,
) -> (Rule, Lint) {
    let Semantics { null_words, checks_null, .. } = *cfg.semantics();
    let (rule, value, action) = match kind {
        FaultKind::DivisionByZero => (Rule::DivisionByZero, "zero".into(), "used as a divisor"),
        FaultKind::NullDereference => {
            let action = if checks_null { "unwrapped" } else { "dereferenced" };
            (Rule::NullDereference, null_words.join(" or "), action)
        }
        FaultKind::UnwrapOnNone => (Rule::UnwrapOnNone, "`None`".into(), "unwrapped"),
    };
    if subject.starts_with(|it: char| it.is_ascii_digit()) || null_words.contains(&subject.as_str())
    {
        // `1 / 0` is how a test raises an error.
        let lint = Lint::new(*pos, format!("`{subject}` is {action}"));
        return (rule, Lint { is_minor: is_exercise(), ..lint });
    }
    let cause = match origin.unless_exit {
        Some(call) => (call, "unless this call never returns"),
        None if origin.is_test => (origin.pos, "it is tested for here, and the code carries on"),
        None => (origin.pos, "that value comes from here"),
    };
    let lint = Lint {
        pos: *pos,
        message: format!("`{subject}` can be {value} when it is {action}"),
        cause: Some((cause.0, cause.1.to_owned())),
        // A test that is sure to fail here means to.
        is_minor: origin.unless_exit.is_some() || origin.pos == *pos && is_exercise(),
    };
    (rule, lint)
}

pub(super) fn discards_result(db: &dyn Db, function: Def) -> bool {
    function.file(db).language(db) == Language::Rust
        && discarded_calls(lang::cfg(db, function)).next().is_some()
}

/// Each with the type of its result. Outside Rust no call is known to be pure, so there are none.
fn discarded_calls(cfg: &Cfg) -> impl Iterator<Item = (Pos, &Call, Ty)> {
    let statements = if cfg.language == Language::Rust { &cfg.statements[..] } else { &[] };
    statements.iter().filter_map(|Statement { pos, kind }| match kind {
        StatementKind::Assign { dest, value: Rvalue::Call(call), store: Store::Discard } => {
            Some((*pos, &**call, cfg[dest.local].ty))
        }
        _ => None,
    })
}

fn is_pointless(db: &dyn Db, function: Def, call: &Call, result: Ty) -> bool {
    let cfg = lang::cfg(db, function);
    let is_exempt = call
        .std_name
        .is_some_and(|name| CALLED_FOR_NOTHING.iter().any(|end| name.as_str().ends_with(end)));
    // `Box::from_raw(pointer);` frees memory, which is no effect and yet its purpose.
    let mut arguments = call.args.iter().filter_map(|argument| argument.place());
    let may_free = arguments.any(|place| matches!(cfg[place.local].ty.kind(), TyKind::Ptr(..)))
        && matches!(result.kind(), TyKind::Adt(..));
    // An adaptor's closure is charged where it is passed, and runs only when something such as `count` pulls.
    let mut is_code = |ty: Ty| {
        matches!(
            ty.kind(),
            TyKind::Closure(..) | TyKind::Function(..) | TyKind::FnPtr(_) | TyKind::Opaque(..)
        )
    };
    let mut types =
        call.args.iter().filter_map(|argument| argument.place()).map(|place| cfg[place.local].ty);
    let may_drive =
        types.any(|ty| !matches!(ty.kind(), TyKind::Closure(..)) && contains(ty, &mut is_code));
    // Any closure counts as having a destructor, but one that borrows all it uses has none.
    let owns = |place: Place| match cfg[place.local].ty.kind() {
        TyKind::Closure(owner, body, _) if owner == function => {
            cfg[body].captures.iter().any(|it| it.mode == CaptureMode::Value)
        }
        _ => lang::rust::shape(db, cfg[place.local].ty).needs_drop(),
    };
    let is_adaptor = call.std_name.is_some_and(|name| name.as_str().starts_with("Iterator::"))
        && contains(result, &mut is_code)
        && !call.args.iter().filter_map(|argument| argument.place()).any(owns);
    !is_exempt
        && !ignores_error(cfg, call)
        && !may_free
        && !may_drive
        && !result.has_unknown()
        && (is_adaptor || !lang::rust::shape(db, result).needs_drop())
        && effects::does_nothing(db, function, call)
}

/// `flush().ok();` says what `let _ =` says: without that last call, the compiler would warn of
/// an unused `Result`.
fn ignores_error(cfg: &Cfg, call: &Call) -> bool {
    let method = call.std_name.and_then(|name| name.as_str().strip_prefix("Result::"));
    let receiver = call.args.first().and_then(|receiver| receiver.place());
    let is_temporary = receiver.is_some_and(|place| cfg[place.local].name.is_none());
    matches!(method, Some("ok"))
        || is_temporary && matches!(method, Some("err" | "unwrap_or" | "unwrap_or_default"))
}

/// What a macro's own text does is placed at the macro's name, and its user cannot change it.
fn is_macro_call(text: &str, Location { line, column, length }: Location) -> bool {
    let line = text.lines().nth(line as usize - 1).unwrap_or_default();
    line.chars().nth((column + length) as usize - 1) == Some('!')
}
