//! The rules that need no contract: each turns one analysis of a function into findings.

use std::cell::LazyCell;

use super::{Finding, Policy, Rule, Step};
use crate::base::{Db, Def, Language, Location, Pos};
use crate::dataflow::available::repeated_arithmetic;
use crate::dataflow::liveness::{DeadStore, liveness};
use crate::dataflow::values::{Fault, HazardKind, faults};
use crate::ir::*;
use crate::lang::rust::calls::contains;
use crate::{effects, lang};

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
    let (cfg, file) = (lang::cfg(db, function), function.file(db));
    // What was not understood may set or read anything.
    if !cfg.gaps.is_empty() {
        return Vec::new();
    }
    let map = LazyCell::new(|| lang::source_map(db, function));
    let mut found = Vec::new();
    let mut report = |rule, pos: Pos, message, cause: Option<(Pos, String)>| {
        let step = |(pos, message)| Step { file, location: map.locate(pos), message };
        let steps = cause.filter(|(origin, _)| *origin != pos).into_iter().map(step).collect();
        found.push(Finding { steps, ..Finding::new(rule, map.locate(pos), message) });
    };
    if policy.is_on(Rule::DeadStore) {
        for store in
            liveness(db, function).dead_stores.iter().filter(|store| !is_release(cfg, store))
        {
            let name = cfg[store.local].name.map_or("_", |name| name.as_str());
            report(
                Rule::DeadStore,
                store.pos,
                format!("the value stored in `{name}` is never read"),
                None,
            );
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
                report(Rule::UnusedPureResult, pos, message, None);
            }
        }
    }
    if policy.is_on(Rule::RedundantComputation) {
        for repeated in repeated_arithmetic(db, function) {
            let message = format!("`{}` is computed again with unchanged operands", repeated.text);
            let first = (repeated.first, "first computed here".to_owned());
            report(Rule::RedundantComputation, repeated.pos, message, Some(first));
        }
    }
    if [Rule::DivisionByZero, Rule::NullDereference, Rule::UnwrapOnNone]
        .into_iter()
        .any(|rule| policy.is_on(rule))
    {
        for Fault { kind, pos, subject, origin } in faults(db, function) {
            let null_words = lang::semantics(cfg.language).null_words;
            let (rule, value, action) = match kind {
                HazardKind::DivisionByZero => {
                    (Rule::DivisionByZero, "zero".to_owned(), "used as a divisor")
                }
                HazardKind::NullDereference => {
                    (Rule::NullDereference, null_words.join(" or "), "dereferenced")
                }
                HazardKind::UnwrapOnNone => (Rule::UnwrapOnNone, "`None`".to_owned(), "unwrapped"),
            };
            if policy.is_on(rule) {
                let cause = (*origin, "that value comes from here".to_owned());
                let is_literal = subject.starts_with(|it: char| it.is_ascii_digit())
                    || null_words.contains(&subject.as_str());
                let message = if is_literal {
                    format!("`{subject}` is {action}")
                } else {
                    format!("`{subject}` can be {value} when it is {action}")
                };
                report(rule, *pos, message, (!is_literal).then_some(cause));
            }
        }
    }
    found
}

/// Python frees an object with its last reference, so `frame = None` after a use is there to let go of it.
fn is_release(cfg: &Cfg, store: &DeadStore) -> bool {
    let stores = |local: Local| {
        cfg.statements.iter().filter_map(move |statement| match &statement.kind {
            StatementKind::Assign { dest, value, .. } if dest.as_local() == Some(local) => {
                Some((dest.pos, value))
            }
            _ => None,
        })
    };
    let is_null = |value: &Rvalue| matches!(value, Rvalue::Use(Operand::Const(it)) if matches!(it.literal(), Literal::Null(_)));
    // In `a = b = None`, both take it from a temporary.
    let gives_null = |value: &Rvalue| match value {
        Rvalue::Use(Operand::Copy(from) | Operand::Move(from))
            if cfg[from.local].name.is_none() =>
        {
            stores(from.local).all(|(_, value)| is_null(value))
        }
        _ => is_null(value),
    };
    cfg.language == Language::Python
        && stores(store.local).any(|(pos, value)| pos == store.pos && gives_null(value))
        && (cfg[store.local].kind != LocalKind::Variable
            || stores(store.local).any(|(pos, value)| pos < store.pos && !gives_null(value)))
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
        && !may_free
        && !may_drive
        && !result.has_unknown()
        && (is_adaptor || !lang::rust::shape(db, result).needs_drop())
        && effects::does_nothing(db, function, call)
}

/// What a macro's own text does is placed at the macro's name, and its user cannot change it.
fn is_macro_call(text: &str, Location { line, column, length }: Location) -> bool {
    let line = text.lines().nth(line as usize - 1).unwrap_or_default();
    line.chars().nth((column + length) as usize - 1) == Some('!')
}
