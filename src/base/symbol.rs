//! Interned text: identifiers, literals and the names shown in results.

use std::cell::RefCell;
use std::fmt;
use std::hash::BuildHasher;
use std::num::NonZeroU32;
use std::sync::LazyLock;

use rustc_hash::FxBuildHasher;

use super::intern::Interner;

/// Interned text. It has no order, because its id depends on thread timing: sort by [`Symbol::as_str`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Symbol(NonZeroU32);

static SYMBOLS: LazyLock<Interner<str>> = LazyLock::new(|| {
    let interner = Interner::new();
    for &text in sym::TEXTS {
        interner.intern(text, || text.into());
    }
    interner
});

const RECENT_SLOTS: usize = 4096;

thread_local! {
    /// Spares the shared table's lock for the names that code repeats.
    static RECENT: RefCell<Vec<(&'static str, Symbol)>> = RefCell::new(vec![("", sym::empty); RECENT_SLOTS]);
}

impl Symbol {
    pub(crate) fn new(text: &str) -> Symbol {
        let slot = FxBuildHasher.hash_one(text) as usize % RECENT_SLOTS;
        RECENT.with_borrow_mut(|recent| {
            if recent[slot].0 != text {
                let symbol = Symbol(SYMBOLS.intern(text, || text.into()));
                recent[slot] = (symbol.as_str(), symbol);
            }
            recent[slot].1
        })
    }

    #[inline]
    pub(crate) fn as_str(self) -> &'static str {
        SYMBOLS.get(self.0.get())
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}

macro_rules! symbols {
    ($($word:ident)* ; $($name:ident = $text:literal)*) => {
        /// Symbols that are known at compile time, and so usable in patterns.
        #[allow(non_upper_case_globals, non_camel_case_types, clippy::upper_case_acronyms)]
        pub(crate) mod sym {
            use super::{NonZeroU32, Symbol};

            enum Index { $($word,)* $($name,)* }

            pub(super) const TEXTS: &[&str] = &[$(stringify!($word),)* $($text,)*];
            $(pub(crate) const $word: Symbol = Symbol(NonZeroU32::MIN.saturating_add(Index::$word as u32));)*
            $(pub(crate) const $name: Symbol = Symbol(NonZeroU32::MIN.saturating_add(Index::$name as u32));)*
        }
    };
}

symbols! {
    std core alloc
    ;
    empty = ""
}
