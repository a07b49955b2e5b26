//! What points-to analysis finds inside one function, in terms of the graph's own locals and fields.
//!
//! ```text
//! fn record(log: &mut Log, urgent: bool) {
//!     let mut spare = Vec::new();
//!     let list = if urgent { &mut log.alerts } else { &mut spare };
//!     list.push(1);
//! }
//! ```
//!
//! Here `list` has a [`Reference`] to each of two pieces of [`Memory`], `log.alerts` of the caller's
//! and the function's own `spare`, and the call of `push` writes both.
//!
//! Escape, taint, value flow and state machines all read this, and it is computed from the same
//! summaries as purity. See `effects::places`.

use crate::base::Def;
use crate::ir::fields::FieldPath;
use crate::ir::{BodyId, Local, StatementId, Tys};
use crate::lang::link::Capabilities;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct PointsTo {
    /// By local.
    pub(crate) capabilities: Box<[Capabilities]>,
    pub(crate) references: Table<Local, Reference>,
    /// What each store through a pointer, and each call, may write.
    pub(crate) writes: Table<StatementId, Memory>,
    /// The function's own closures that each local may be or lead to.
    pub(crate) closures: Table<Local, BodyId>,
    pub(crate) erased: Table<Local, Erased>,
}

/// A part of a local, or of what is known by it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Memory {
    pub(crate) local: Local,
    pub(crate) storage: Storage,
    pub(crate) fields: FieldPath,
    /// If false, the memory lies somewhere inside `fields`.
    pub(crate) is_precise: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Storage {
    /// The local itself.
    Own,
    /// What the call that gives the local its value has allocated.
    Heap,
    /// What the caller of the function, or of a closure, lends it as this parameter.
    Lent,
    /// The static that the local points to.
    Static(Def),
    /// Other memory outside the function, which is reached through the local.
    Unknown,
}

/// A pointer in a local.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Reference {
    /// The part of the local that stands for `target`.
    pub(crate) at: FieldPath,
    /// It is precise only if the two have the same parts.
    pub(crate) target: Memory,
    /// If false, only a cell can be written through it.
    pub(crate) is_mutable: bool,
}

/// What the `dyn` values and function pointers that a local leads to may be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Erased {
    /// The types that they were made from, in an order that must never show.
    pub(crate) concrete: Tys,
    /// A bit for each parameter of the function that they may have come with.
    pub(crate) params: u32,
    pub(crate) has_unknown: bool,
}

/// A few values for each of a few keys.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Table<K, V> {
    /// In order.
    keys: Box<[K]>,
    values: Box<[V]>,
}

impl<K, V> Default for Table<K, V> {
    fn default() -> Self {
        Table { keys: Box::default(), values: Box::default() }
    }
}

impl<K: Copy + Ord, V: Copy + PartialEq> Table<K, V> {
    pub(crate) fn new(mut entries: Vec<(K, V)>) -> Table<K, V> {
        entries.sort_by_key(|&(key, _)| key);
        let mut keys = Vec::new();
        let mut values = Vec::new();
        for group in entries.chunk_by(|a, b| a.0 == b.0) {
            let first = values.len();
            for &(key, value) in group {
                if !values[first..].contains(&value) {
                    keys.push(key);
                    values.push(value);
                }
            }
        }
        Table { keys: keys.into(), values: values.into() }
    }

    pub(crate) fn of(&self, key: K) -> &[V] {
        let start = self.keys.partition_point(|&known| known < key);
        let count = self.keys[start..].iter().take_while(|&&known| known == key).count();
        &self.values[start..start + count]
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (K, V)> + '_ {
        self.keys.iter().copied().zip(self.values.iter().copied())
    }
}

impl Memory {
    pub(crate) fn overlaps(self, other: Memory) -> bool {
        self.local == other.local && self.fields.overlaps(other.fields)
    }
}
