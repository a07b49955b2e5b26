//! Process-wide interning, so that names, types and paths are four bytes and compare by identity.
//!
//! These values are too many and too small for salsa's interning, which records a dependency for each
//! read. They are never freed; their number follows the distinct spellings seen, not the edits made.

use std::hash::{BuildHasher, Hash};
use std::num::NonZeroU32;
use std::sync::atomic::{AtomicU32, Ordering};

use hashbrown::HashTable;
use parking_lot::Mutex;
use rustc_hash::FxBuildHasher;

/// Gives equal values one id. Ids depend on thread timing, so output must never be ordered by them.
pub(crate) struct Interner<T: ?Sized + 'static> {
    /// Each id with half of its value's hash, which is a third of the room that a map from values takes.
    shards: [Mutex<HashTable<(u32, NonZeroU32)>>; SHARDS],
    values: boxcar::Vec<&'static T>,
    /// By hash, the id that was last asked for. It spares the map's lock for the values that code repeats.
    recent: Box<[AtomicU32]>,
}

const SHARDS: usize = 16;
const RECENT_SLOTS: usize = 1 << 14;

impl<T: ?Sized + Eq + Hash + 'static> Interner<T> {
    pub(crate) fn new() -> Self {
        Self {
            shards: Default::default(),
            values: boxcar::Vec::new(),
            recent: std::iter::repeat_with(AtomicU32::default).take(RECENT_SLOTS).collect(),
        }
    }

    #[inline]
    pub(crate) fn intern(&self, value: &T, own: impl FnOnce() -> Box<T>) -> NonZeroU32 {
        let hash = FxBuildHasher.hash_one(value) as u32;
        let slot = &self.recent[hash as usize % RECENT_SLOTS];
        if let Some(id) =
            NonZeroU32::new(slot.load(Ordering::Acquire)).filter(|id| self.get(id.get()) == value)
        {
            return id;
        }
        let id = self.find_or_add(hash, value, own);
        slot.store(id.get(), Ordering::Release);
        id
    }

    #[inline(never)]
    fn find_or_add(&self, hash: u32, value: &T, own: impl FnOnce() -> Box<T>) -> NonZeroU32 {
        let widen = |hash: u32| u64::from(hash).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(26);
        let is_same =
            |&(known, id): &(u32, NonZeroU32)| known == hash && self.get(id.get()) == value;
        let add =
            || (hash, NonZeroU32::MIN.saturating_add(self.values.push(Box::leak(own())) as u32));
        let mut shard = self.shards[(hash >> 24) as usize % SHARDS].lock();
        shard.entry(widen(hash), is_same, |(known, _)| widen(*known)).or_insert_with(add).get().1
    }

    #[inline]
    pub(crate) fn get(&self, id: u32) -> &'static T {
        self.values[id as usize - 1]
    }
}

/// Declares a `Copy` handle to an interned slice. The empty slice needs no lookup.
macro_rules! interned_list {
    ($(#[$doc:meta])* $name:ident, $item:ty, $table:ident) => {
        static $table: std::sync::LazyLock<$crate::base::intern::Interner<[$item]>> =
            std::sync::LazyLock::new($crate::base::intern::Interner::new);

        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, Hash, Default, serde::Serialize, serde::Deserialize)]
        pub(crate) struct $name(u32);

        impl $name {
            pub(crate) const EMPTY: Self = Self(0);

            pub(crate) fn new(items: &[$item]) -> Self {
                if items.is_empty() { Self::EMPTY } else { Self($table.intern(items, || items.into()).get()) }
            }

            #[inline]
            pub(crate) fn as_slice(self) -> &'static [$item] {
                if self.0 == 0 { &[] } else { $table.get(self.0) }
            }
        }

        impl std::ops::Deref for $name {
            type Target = [$item];

            #[inline]
            fn deref(&self) -> &[$item] {
                self.as_slice()
            }
        }

        impl FromIterator<$item> for $name {
            fn from_iter<I: IntoIterator<Item = $item>>(items: I) -> Self {
                Self::new(&items.into_iter().collect::<smallvec::SmallVec<[$item; 8]>>())
            }
        }

        impl std::fmt::Debug for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.as_slice().fmt(f)
            }
        }
    };
}

/// Declares a small typed index into an arena.
macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
        pub(crate) struct $name(pub(crate) u32);

        impl $name {
            #[inline]
            pub(crate) fn new(index: usize) -> Self {
                Self(index as u32)
            }

            #[inline]
            #[allow(dead_code, reason = "some ids are only compared")]
            pub(crate) fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

pub(crate) use {index_type, interned_list};
