//! The finding for a Rust function that breaks its contracts.
//!
//! A function has one finding, however many violations it has. The finding lists them all as its
//! causes, for baselines, and tells the story of the first: only that one needs a call chain.

use super::calls::CallSearches;
use super::finding::Finding;
use super::policy::{Concern, Contract, Policy};
use super::rule::Rule;
use super::trail;
use super::violation::{Story, violations};
use crate::base::Db;
use crate::effects::Level;
use crate::lang::FunctionInfo;

/// Only the causes that are `wanted` count.
pub(super) fn breach(
    db: &dyn Db,
    policy: &Policy,
    searches: &CallSearches<'_>,
    function: &FunctionInfo,
    contracts: &[Contract],
    wanted: &dyn Fn(&str) -> bool,
) -> Option<Finding> {
    let def = function.def;
    let mut first = None;
    let mut causes = Vec::new();
    for contract in contracts {
        for violation in violations(db, policy, searches, def, contract) {
            let cause = violation.cause();
            if wanted(&cause) && !causes.contains(&cause) {
                causes.push(cause);
                first = first.or(Some((contract, violation)));
            }
        }
    }
    let (contract, violation) = first?;
    let Story { fault, action, chain } = violation.story(db, searches, def);
    let through = trail::through(db, &chain);
    let message =
        format!("`{}` must be {}, but it {fault}{through}", def.name(db), demand(contract));
    Some(Finding {
        steps: trail::steps(db, &chain, &action),
        contract: Some((contract.file, contract.line)),
        help: violation.help(db, contract, &chain),
        causes,
        ..Finding::new(Rule::PurityContract, function.location, message)
    })
}

/// The contract in words that follow "must be".
fn demand(contract: &Contract) -> String {
    let list = |words: &[Concern]| words.iter().map(|it| it.name()).collect::<Vec<_>>().join(", ");
    let mut parts = Vec::new();
    match contract.level {
        Level::StrictlyPure => parts.push("strictly pure".to_owned()),
        Level::LocallyPure => parts.push("pure".to_owned()),
        Level::ReadOnly => parts.push("read-only".to_owned()),
        Level::Impure => {}
    }
    if !contract.forbid.is_empty() {
        parts.push(format!("free of {}", list(&contract.forbid)));
    }
    if !contract.forbid_calls.is_empty() {
        let patterns: Vec<_> = contract.forbid_calls.iter().map(|(it, _)| it.as_str()).collect();
        parts.push(format!("free of calls to {}", patterns.join(", ")));
    }
    if let Some(first) = parts.first_mut().filter(|_| !contract.allow.is_empty()) {
        *first += &format!(" apart from {}", list(&contract.allow));
    }
    parts.join(" and ")
}
