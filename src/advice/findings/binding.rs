//! Which contracts a Rust function is under.

use super::directives::directives;
use super::policy::{Concern, Contract, Policy};
use crate::base::{Db, Def, DefKind};
use crate::effects::Level;
use crate::lang::{self, FunctionInfo};

/// Those of the comments around it, of the trait that it implements, and of `purelens.toml`.
/// None of the three can relax another.
pub(super) fn contracts(db: &dyn Db, policy: &Policy, function: &FunctionInfo) -> Vec<Contract> {
    let mut all = from_comments(db, policy, surroundings(db, function.def));
    // A library's comments are not addressed to its users' checks.
    let declaration = lang::rust::declaration(db, function.def)
        .filter(|[method, _]| !method.file(db).is_fixed(db));
    all.extend(from_comments(db, policy, declaration.into_iter().flatten()));
    let name = function.name.as_str();
    let required = policy.requirements.iter().filter(|requirement| requirement.covers(name));
    all.extend(required.map(|requirement| requirement.contract.clone()));
    all
}

/// The function, then the items around it whose contracts reach it.
fn surroundings(db: &dyn Db, function: Def) -> impl Iterator<Item = Def> {
    let mut is_nested = false;
    std::iter::successors(Some(function), |inner| inner.parent(db)).filter(move |&item| {
        // A function inside another is its private business: what it does counts where it is
        // called.
        is_nested |= item != function && item.kind(db) == DefKind::Function;
        !is_nested || item.kind(db) == DefKind::Module
    })
}

/// `items` come nearest first. The nearest level overrides those further out, while hazard words
/// add up, as far as an `impure`.
fn from_comments(db: &dyn Db, policy: &Policy, items: impl Iterator<Item = Def>) -> Vec<Contract> {
    let mut found = Vec::new();
    let mut has_level = false;
    for item in items {
        let files = [item.file(db)].into_iter().chain(lang::rust::module_file(db, item));
        let mut levels = Vec::new();
        for file in files {
            for promise in directives(db, file).contracts.get(&item).into_iter().flatten() {
                levels.extend(promise.level);
                found.push(Contract {
                    level: promise.level.filter(|_| !has_level).unwrap_or(Level::Impure),
                    forbid: promise.hazards.iter().copied().map(Concern::Hazard).collect(),
                    allows_unknown_calls: policy.allows_unknown_calls == Some(true),
                    ..Contract::at(file, promise.line)
                });
            }
        }
        if levels.contains(&Level::Impure) {
            break;
        }
        has_level |= !levels.is_empty();
    }
    found
}
