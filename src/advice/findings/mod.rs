//! What `check` reports: broken contracts, and code that is wasted or bound to fail.
//!
//! `policy` holds what the configuration asks for and `directives` what comments do. `contracts` and
//! `lints` find the faults in one function, and this file weighs them.

mod contracts;
pub(crate) mod directives;
mod lints;
mod pattern;
mod policy;
mod rule;

pub(crate) use pattern::Pattern;
pub(crate) use policy::{Contract, Mistake, Policy, Requirement, choices};
pub use rule::{Rule, Severity};

use crate::base::{Db, File, Language, Location};
use crate::lang::FunctionInfo;

/// One place in a function that a rule objects to.
#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub(crate) rule: Rule,
    pub(crate) location: Location,
    pub(crate) message: String,
    /// How it comes about, from cause to consequence or from caller to callee.
    pub(crate) steps: Vec<Step>,
    /// The file and line of the contract that is broken.
    pub(crate) contract: Option<(File, u32)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub(crate) file: File,
    pub(crate) location: Location,
    pub(crate) message: String,
}

/// What the rules that are on, and that no comment silences, find in one function.
pub(crate) fn findings(db: &dyn Db, policy: &Policy, function: &FunctionInfo) -> Vec<Finding> {
    let allowed = directives::directives(db, function.def.file(db));
    let mut found = lints::lint(db, policy, function.def);
    found.retain(|finding| {
        !allowed.allows(finding.rule, finding.location.line..=finding.location.line)
    });
    found.extend(broken_contract(db, policy, function));
    found
}

/// The first contract that the function breaks, unless that is silenced.
pub(crate) fn broken_contract(
    db: &dyn Db,
    policy: &Policy,
    function: &FunctionInfo,
) -> Option<Finding> {
    let head = function.start_line..=function.location.line;
    let is_silenced =
        || directives::directives(db, function.def.file(db)).allows(Rule::PurityContract, head);
    if !has_contract(db, policy, function) || is_silenced() {
        return None;
    }
    contracts::binding(db, policy, function)
        .find_map(|contract| contracts::breach(db, function, &contract))
}

/// Whether checking the function takes its verdict, so that it is best prepared together with the others.
pub(crate) fn needs_verdict(db: &dyn Db, policy: &Policy, function: &FunctionInfo) -> bool {
    has_contract(db, policy, function)
        || policy.is_on(Rule::UnusedPureResult) && lints::discards_result(db, function.def)
}

pub(crate) fn has_contract(db: &dyn Db, policy: &Policy, function: &FunctionInfo) -> bool {
    policy.is_on(Rule::PurityContract)
        && function.def.file(db).language(db) == Language::Rust
        && contracts::binding(db, policy, function).next().is_some()
}
