//! `forbid_calls`: whether a function reaches, by any chain, one that a pattern names.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::pattern::Pattern;
use crate::advice::chain::{self, Chain};
use crate::base::{Db, Def, Symbol};
use crate::effects::hazards::CallSearch;
use crate::lang::rust::overlays::spellings;

/// A search for each pattern. What one function's search finds out serves the next, so keep this
/// for as many functions as one thread checks.
pub(crate) struct CallSearches<'db> {
    db: &'db dyn Db,
    by_pattern: RefCell<FxHashMap<Symbol, CallSearch<'db>>>,
}

impl<'db> CallSearches<'db> {
    pub(crate) fn new(db: &'db dyn Db) -> CallSearches<'db> {
        CallSearches { db, by_pattern: RefCell::default() }
    }

    /// The path of the nearest function that the pattern names, and the chain to its call.
    pub(super) fn reach(&self, function: Def, pattern: Symbol) -> Option<(Symbol, Chain)> {
        let mut searches = self.by_pattern.borrow_mut();
        let search = searches.entry(pattern).or_insert_with(|| {
            // People write the path that they import, which is often a re-export.
            let patterns: Vec<Pattern> =
                spellings(self.db, pattern.as_str()).into_iter().map(Pattern).collect();
            CallSearch::new(self.db, move |path| patterns.iter().any(|it| it.matches(path)))
        });
        let (hops, callee) = search.chain(function)?;
        Some((callee, chain::of_hops(&hops)))
    }
}
