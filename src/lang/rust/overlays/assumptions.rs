//! The rules that the user gives under `[assume]`.
//!
//! A key is a path from a crate's name, in which `*` stands for any text. Unlike a model's pattern it
//! may leave nothing out, since the user cannot be asked to know what else it would then match. It may
//! go through re-exports: with `pub use inner::Client` in `sdk`, the key `sdk::Client::*` also reads
//! `sdk::inner::Client::*`.

use super::pattern::{fits, letters};
use super::rule::Rule;
use super::subject::implementing_type;
use crate::base::{Db, Def, Project, Symbol};
use crate::lang::rust::items::{crate_root, impl_or_trait, qualified_name};
use crate::lang::rust::names::{Meaning, Namespace, Resolver, SimplePath};
use crate::lang::rust::report::member_crates;

#[derive(Debug, PartialEq, Eq)]
struct Assumption {
    spellings: Vec<String>,
    rule: Rule,
}

/// What the user vouches that a function does.
pub(crate) fn assumed(db: &dyn Db, function: Def) -> Option<&Rule> {
    let all = assumptions(db, db.project());
    if all.is_empty() {
        return None;
    }
    let names = names_of(db, function);
    most_specific(all, |spelling| names.iter().any(|name| fits(spelling, name)))
}

/// The same for a call or a macro that could not be resolved.
pub(crate) fn assumed_by_name(db: &dyn Db, name: Symbol) -> Option<&Rule> {
    most_specific(assumptions(db, db.project()), |spelling| fits_unresolved(spelling, name))
}

/// Such a call may be known only as it is written, so the end of a key is enough.
pub(super) fn fits_unresolved(spelling: &str, name: Symbol) -> bool {
    let name = name.as_str().trim_start_matches("::");
    let start = spelling.strip_suffix(name);
    fits(spelling, name) || start.is_some_and(|start| start.ends_with("::"))
}

/// Among equals, the one read last wins: that of the innermost configuration.
fn most_specific(all: &[Assumption], matches: impl Fn(&str) -> bool) -> Option<&Rule> {
    let ranked = all.iter().filter_map(|assumption| {
        let matching = assumption.spellings.iter().filter(|spelling| matches(spelling));
        let rank = matching.map(|spelling| (!spelling.contains('*'), letters(spelling))).max()?;
        Some((rank, &assumption.rule))
    });
    ranked.max_by_key(|(rank, _)| *rank).map(|(_, rule)| rule)
}

/// Its qualified name, and for a method also its type's path with its own name.
pub(super) fn names_of(db: &dyn Db, function: Def) -> Vec<String> {
    let mut names = vec![qualified_name(db, function).to_string()];
    let ty = impl_or_trait(db, function).and_then(|owner| implementing_type(db, owner));
    names.extend(ty.map(|ty| format!("{}::{}", qualified_name(db, ty), function.name(db))));
    names
}

#[salsa::tracked(returns(deref))]
fn assumptions(db: &dyn Db, project: Project) -> Vec<Assumption> {
    let read = |(key, words): &(String, Vec<String>)| {
        let effects = words.iter().map(|word| Symbol::new(word)).collect();
        Assumption { spellings: spellings(db, key), rule: Rule { effects, ..Rule::default() } }
    };
    project.assumptions(db).iter().map(read).collect()
}

/// The key as it is written, and as it reads from where its items are defined.
pub(crate) fn spellings(db: &dyn Db, key: &str) -> Vec<String> {
    let mut all = vec![key.to_owned()];
    for (meaning, rest) in resolutions(db, key) {
        if let Meaning::Def(def) = meaning {
            all.push(format!("{}{rest}", qualified_name(db, def)));
        }
    }
    all.sort();
    all.dedup();
    all
}

/// What the start of a key means in each of the workspace's crates, with the rest of the key.
pub(super) fn resolutions<'k>(db: &dyn Db, key: &'k str) -> Vec<(Meaning, &'k str)> {
    let is_name = |segment: &&str| segment.chars().all(|it| it.is_alphanumeric() || it == '_');
    let names: Vec<&str> = key.split("::").take_while(is_name).collect();
    let mut found = Vec::new();
    for &krate in member_crates(db) {
        let mut path = SimplePath::default();
        path.segments.extend(names.iter().map(|name| Symbol::new(name)));
        if let Some(head) = path.segments.first_mut().filter(|head| **head == krate.name(db)) {
            *head = crate::base::sym::crate_root;
        }
        for namespace in [Namespace::Types, Namespace::Values, Namespace::Macros] {
            let resolved = Resolver::new(db).prefix(crate_root(db, krate), &path, namespace);
            if let Some((meaning, used)) = resolved {
                found.push((meaning, &key[names[..used].join("::").len()..]));
            }
        }
    }
    found
}
