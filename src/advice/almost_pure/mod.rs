//! Functions that compute a result, and that one or two effects keep from being pure.
//!
//! Most such functions are there *for* their effect: `data_dir` asks the environment, and `exists`
//! asks the disk. Nobody would make those pure. Advice is given only where a calculation is worth
//! testing by itself, and the effect gets in the way of that:
//!
//! ```text
//! fn now() -> u64 { clock() }                       how the program reads the clock
//! fn is_expired(due: u64) -> bool { now() > due }   a decision about `due`: pass the time in
//! ```
//!
//! `violations` finds the places with an effect, `work` measures the calculation around them, and
//! `worth` weighs the two. `wording` says what to change, and `freed` counts the callers that gain.

mod freed;
mod logging;
mod paths;
mod strategy;
mod violations;
mod wording;
mod work;
mod worth;

pub(crate) use freed::freed_callers;
pub use strategy::{Effort, Strategy};

use crate::base::{Db, Def};
use crate::effects::purity;
use crate::ir::*;
use crate::lang;
use crate::lang::rust::calls::{contains, is_async, is_trait_method, signature};
use violations::{Violation, is_nothing};

pub(crate) struct Advice {
    pub(crate) violations: Vec<Violation>,
    /// The hardest that a violation calls for.
    pub(crate) strategy: Strategy,
    pub(crate) effort: Effort,
    pub(crate) suggestion: String,
}

/// What would make `function` pure, if it is almost so and a maintainer would make the change.
pub(crate) fn advise(db: &dyn Db, function: Def) -> Option<Advice> {
    // An async function is there to wait for something, and `main` has no caller.
    let is_outermost = is_async(db, function) || function.name(db).as_str() == "main";
    if purity(db, function).effects.is_empty() || is_outermost || !has_result(db, function) {
        return None;
    }
    let violations = violations::if_few(db, function)?;
    let strategy = violations.iter().map(|violation| violation.strategy).max()?;
    if !worth::is_worth_doing(db, function, &violations) {
        return None;
    }
    Some(Advice {
        effort: effort(db, function, strategy, &violations),
        suggestion: wording::suggestion(db, function, &violations),
        violations,
        strategy,
    })
}

fn effort(db: &dyn Db, function: Def, strategy: Strategy, violations: &[Violation]) -> Effort {
    let adds_one_parameter = strategy <= Strategy::ParameterizeState && violations.len() == 1;
    let is_simple = strategy == Strategy::ExtractLogging || adds_one_parameter;
    let is_repeated = violations.iter().any(|violation| violation.is_repeated);
    let is_awkward = is_repeated || is_trait_method(db, function);
    match (is_simple, is_awkward) {
        (true, false) => Effort::Low,
        (true, true) | (false, false) => Effort::Medium,
        (false, true) => Effort::High,
    }
}

/// `()` and `Result<()>` are no result, and a `&mut` is only a way to write more.
fn has_result(db: &dyn Db, function: Def) -> bool {
    let result = signature(db, function).result;
    // The type may be an alias that could not be resolved.
    let is_alias_of_nothing = result.has_unknown() && returns_ok_unit(lang::cfg(db, function));
    let mut is_mutable_borrow = |ty: Ty| matches!(ty.kind(), TyKind::Ref(Mutability::Mutable, _));
    !is_nothing(db, result) && !is_alias_of_nothing && !contains(result, &mut is_mutable_borrow)
}

fn returns_ok_unit(cfg: &Cfg) -> bool {
    cfg.statements.iter().any(|statement| {
        let StatementKind::Assign { dest, value: Rvalue::Aggregate(made), .. } = &statement.kind
        else {
            return false;
        };
        let [(_, Operand::Const(contents))] = made.fields[..] else { return false };
        dest.local == cfg.function().result && contents.literal() == Literal::Unit
    })
}
