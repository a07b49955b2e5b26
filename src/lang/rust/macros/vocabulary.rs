//! The words that libraries' macros write.
//!
//! Hygiene does not cover items, so such a word may mean a user's function or type in code whose own
//! text never mentions it. An edit of an item with such a name is therefore taken to reach far.

use std::sync::LazyLock;

use dashmap::DashSet;
use rustc_hash::FxBuildHasher;

use crate::base::{Db, Def, Symbol};
use crate::lang::rust::syntax::{T, Token};

/// It only grows, and a word too many costs nothing but time.
static WORDS: LazyLock<DashSet<Symbol, FxBuildHasher>> = LazyLock::new(DashSet::default);

/// Notes the words of a macro that is about to be expanded.
pub(super) fn note_words(db: &dyn Db, macro_def: Def, tokens: &[Token]) {
    if db.is_frozen() || !macro_def.file(db).is_fixed(db) {
        return;
    }
    for pair in tokens.windows(2).filter(|pair| pair[0].kind != T![$] && pair[1].is_word()) {
        if !WORDS.contains(&pair[1].text) {
            WORDS.insert(pair[1].text);
        }
    }
}

/// Whether a library's macro that has been expanded may have written this word.
pub(crate) fn library_macros_mention(word: Symbol) -> bool {
    WORDS.contains(&word)
}
