//! What `check` reports: broken contracts, and code that is wasted or bound to fail.
//!
//! `policy` holds what the configuration asks for and `directives` what comments do. `binding` says
//! which contracts a function is under. `breach`, `lints` and the rules with files of their own
//! find the faults in one function, and this file weighs them.

mod assertions;
mod binding;
mod blocking;
mod breach;
mod calls;
pub(crate) mod choices;
pub(crate) mod directives;
mod finding;
mod lints;
mod pattern;
mod policy;
mod rule;
mod trail;
mod violation;

pub(crate) use calls::CallSearches;
pub(crate) use finding::{Finding, Step};
pub(crate) use pattern::Pattern;
pub(crate) use policy::{Concern, Contract, Mistake, Policy, Requirement};
pub use rule::{Rule, Severity};

use crate::base::{Db, Language};
use crate::lang::FunctionInfo;

/// What the rules that are on, and that no comment silences, find in one function.
pub(crate) fn findings(
    db: &dyn Db,
    policy: &Policy,
    searches: &CallSearches<'_>,
    function: &FunctionInfo,
) -> Vec<Finding> {
    let allowed = directives::directives(db, function.def.file(db));
    let mut found = lints::lint(db, policy, function.def);
    if policy.is_on(Rule::EffectInAssertion) {
        found.extend(assertions::findings(db, function));
    }
    if policy.is_on(Rule::BlockingInAsync) {
        found.extend(blocking::findings(db, function.def));
    }
    found.retain(|finding| {
        !allowed.allows(finding.rule, finding.location.line..=finding.location.line)
    });
    found.extend(broken_contract(db, policy, searches, function, &|_| true));
    found
}

/// How the function breaks its contracts, unless that is silenced. Only causes that are `wanted`
/// count.
pub(crate) fn broken_contract(
    db: &dyn Db,
    policy: &Policy,
    searches: &CallSearches<'_>,
    function: &FunctionInfo,
    wanted: &dyn Fn(&str) -> bool,
) -> Option<Finding> {
    let contracts = contracts(db, policy, function);
    let head = function.start_line..=function.location.line;
    let is_silenced =
        || directives::directives(db, function.def.file(db)).allows(Rule::PurityContract, head);
    if contracts.is_empty() || is_silenced() {
        return None;
    }
    breach::breach(db, policy, searches, function, &contracts, wanted)
}

/// Whether checking the function takes its verdict, so that it is best prepared together with the
/// others.
pub(crate) fn needs_verdict(db: &dyn Db, policy: &Policy, function: &FunctionInfo) -> bool {
    has_contract(db, policy, function)
        || policy.is_on(Rule::UnusedPureResult) && lints::discards_result(db, function.def)
        || policy.is_on(Rule::EffectInAssertion) && assertions::is_suspect(db, function)
}

/// Like [`needs_verdict`], for its hazards.
pub(crate) fn needs_hazards(db: &dyn Db, policy: &Policy, function: &FunctionInfo) -> bool {
    contracts(db, policy, function).iter().any(|contract| contract.hazards().next().is_some())
        || policy.is_on(Rule::BlockingInAsync) && blocking::has_async_code(db, function.def)
}

/// Whether an edit that changes no verdict can break or heal one of its contracts.
pub(crate) fn has_contract_beyond_verdict(
    db: &dyn Db,
    policy: &Policy,
    function: &FunctionInfo,
) -> bool {
    let is_beyond = |contract: &Contract| {
        contract.hazards().next().is_some() || !contract.forbid_calls.is_empty()
    };
    contracts(db, policy, function).iter().any(is_beyond)
}

pub(crate) fn has_contract(db: &dyn Db, policy: &Policy, function: &FunctionInfo) -> bool {
    !contracts(db, policy, function).is_empty()
}

/// Whether the function would meet a contract, if it were under it.
pub(crate) fn meets(
    db: &dyn Db,
    policy: &Policy,
    function: &FunctionInfo,
    contract: &Contract,
) -> bool {
    violation::violations(db, policy, &CallSearches::new(db), function.def, contract).is_empty()
}

fn contracts(db: &dyn Db, policy: &Policy, function: &FunctionInfo) -> Vec<Contract> {
    let is_checked =
        policy.is_on(Rule::PurityContract) && function.def.file(db).language(db) == Language::Rust;
    if is_checked { binding::contracts(db, policy, function) } else { Vec::new() }
}
