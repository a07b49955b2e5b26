//! Functions that compute a result, and that one or two effects keep from being pure.
//!
//! `violations`, `purpose` and `work` choose them, `wording` says what to change, and `freed` counts the callers that gain.

mod freed;
mod purpose;
mod violations;
mod wording;
mod work;

use serde::{Deserialize, Serialize};

pub(crate) use freed::freed_callers;
pub(crate) use violations::Violation;

use crate::base::{Db, Def};
use crate::effects::purity;
use crate::ir::*;
use crate::lang;
use crate::lang::rust::calls::{contains, is_trait_method, signature};

const MOST_VIOLATIONS: usize = 2;

/// The refactoring that takes an effect out of a function, simplest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Strategy {
    /// Print or log in the caller.
    ExtractLogging,
    /// Take the time as a parameter.
    ParameterizeTime,
    /// Take the random value as a parameter.
    InjectRandom,
    /// Take what is read from shared state or the environment as a parameter.
    ParameterizeState,
    /// Return the change, and let the caller make it.
    ReturnInsteadOfMutate,
    /// Do the I/O, thread operation or foreign call in the caller.
    SeparateIo,
}

/// How much work a refactoring is, least first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Effort {
    /// Lines move to the caller, or one parameter is added.
    Low,
    /// The function is split, or its result changes, or it gains two parameters. Also a `Low` change where a trait
    /// fixes the signature, or the effect is repeated in a loop or a closure.
    Medium,
    /// A `Medium` change where a trait fixes the signature or the effect is repeated.
    High,
}

impl Strategy {
    /// The name used in JSON, such as `extract_logging`.
    pub fn name(self) -> &'static str {
        match self {
            Strategy::ExtractLogging => "extract_logging",
            Strategy::ParameterizeTime => "parameterize_time",
            Strategy::InjectRandom => "inject_random",
            Strategy::ParameterizeState => "parameterize_state",
            Strategy::ReturnInsteadOfMutate => "return_instead_of_mutate",
            Strategy::SeparateIo => "separate_io",
        }
    }
}

impl Effort {
    /// The name used in JSON, such as `low`.
    pub fn name(self) -> &'static str {
        match self {
            Effort::Low => "low",
            Effort::Medium => "medium",
            Effort::High => "high",
        }
    }
}

pub(crate) struct Advice {
    pub(crate) violations: Vec<Violation>,
    /// The hardest that a violation calls for.
    pub(crate) strategy: Strategy,
    pub(crate) effort: Effort,
    pub(crate) suggestion: String,
}

/// What would make `function` pure, if it is almost so.
pub(crate) fn advise(db: &dyn Db, function: Def) -> Option<Advice> {
    if purity(db, function).effects.is_empty() || !has_result(db, function) {
        return None;
    }
    let violations = violations::separable(db, function)?;
    let strategy = violations.iter().map(|violation| violation.strategy).max()?;
    // Where a trait fixes the signature, the writes and the I/O are what the method is for.
    if strategy > Strategy::ParameterizeState && is_trait_method(db, function) {
        return None;
    }
    // A listener or an iterator that is lent to it is written too, by calls that count as no violation.
    let is_open = |ty: Ty| matches!(ty.kind(), TyKind::Param(_) | TyKind::Dyn(_));
    let is_lent =
        |ty: &Ty| matches!(ty.kind(), TyKind::Ref(Mutability::Mutable, inner) if is_open(inner));
    if strategy == Strategy::ReturnInsteadOfMutate
        && signature(db, function).params.iter().any(is_lent)
    {
        return None;
    }
    let is_simple = strategy == Strategy::ExtractLogging
        || (strategy <= Strategy::ParameterizeState && violations.len() == 1);
    let is_awkward =
        is_trait_method(db, function) || violations.iter().any(|violation| violation.is_repeated);
    let effort = [Effort::Low, Effort::Medium, Effort::High]
        [usize::from(!is_simple) + usize::from(is_awkward)];
    Some(Advice {
        suggestion: wording::suggestion(db, function, &violations),
        violations,
        strategy,
        effort,
    })
}

/// `()` and `Result<()>` are no result, and a `&mut` is only a way to write more.
fn has_result(db: &dyn Db, function: Def) -> bool {
    let result = signature(db, function).result;
    // The type may be an alias that could not be resolved.
    let cfg = lang::cfg(db, function);
    let returns_unit = |statement: &Statement| match &statement.kind {
        StatementKind::Assign { dest, value: Rvalue::Aggregate(it), .. }
            if dest.local == cfg.function().result =>
        {
            matches!(it.fields[..], [(_, Operand::Const(inner))] if inner.literal() == Literal::Unit)
        }
        _ => false,
    };
    let is_empty =
        is_nothing(db, result) || result.has_unknown() && cfg.statements.iter().any(returns_unit);
    !is_empty
        && !contains(result, &mut |ty| matches!(ty.kind(), TyKind::Ref(Mutability::Mutable, _)))
}

fn is_nothing(db: &dyn Db, ty: Ty) -> bool {
    match ty.kind() {
        TyKind::Adt(def, args) if matches!(def.name(db).as_str(), "Result" | "Poll") => {
            args.first().is_some_and(|&inner| is_nothing(db, inner))
        }
        _ => ty == Ty::UNIT || ty == Ty::NEVER,
    }
}
