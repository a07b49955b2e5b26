//! What `check` reports: broken contracts, and code that is wasted or bound to fail.
//!
//! `policy` holds what the configuration asks for and `directives` what comments do. `binding` says
//! which contracts a function is under. `breach`, `lints` and the rules with files of their own find
//! the faults in one function, and this file weighs them.

mod assertions;
mod binding;
mod blocking;
mod breach;
mod calls;
pub(crate) mod directives;
mod lints;
mod pattern;
mod policy;
mod rule;
mod trail;
mod violation;

pub(crate) use calls::CallSearches;
pub(crate) use pattern::Pattern;
pub(crate) use policy::{Concern, Contract, Mistake, Policy, Requirement, choices};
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
    /// What to do, where that is more than the rule's usual advice.
    pub(crate) help: Option<String>,
    /// What a baseline knows it by: words that hold no position. The message is about the first.
    pub(crate) causes: Vec<String>,
    /// It is at most a note, whatever the severity of its rule.
    pub(crate) is_minor: bool,
}

impl Finding {
    /// A finding whose only cause is what its message says.
    fn new(rule: Rule, location: Location, message: String) -> Finding {
        Finding {
            rule,
            location,
            causes: vec![message.clone()],
            message,
            steps: Vec::new(),
            contract: None,
            help: None,
            is_minor: false,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub(crate) file: File,
    pub(crate) location: Location,
    pub(crate) message: String,
}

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

/// How the function breaks its contracts, unless that is silenced. Only causes that are `wanted` count.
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

/// Whether checking the function takes its verdict, so that it is best prepared together with the others.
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
