//! Parts of a value by the names that the source gives them.
//!
//! A pointer is treated as the value that it points to, so `(*p).items[i].name` and
//! `p.items[0].name` have the same [`FieldPath`]: `items`, an element, `name`.

use super::{BodyId, Local, Place, Projection};
use crate::base::Symbol;
use crate::base::intern::interned_list;

/// A longer path is cut, and then stands for all that lies below it.
const MAX_KEYS: usize = 6;

interned_list!(FieldPath, Key, FIELD_PATHS);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Key {
    Field(Symbol),
    Variant(Symbol),
    /// Any element of an array, a slice or a collection.
    Element,
    /// What a closure holds of a variable.
    Capture(BodyId, Local),
}

impl FieldPath {
    pub(crate) fn of(place: Place) -> FieldPath {
        let keys = place.path.iter().filter_map(|step| match *step {
            Projection::Deref(_) => None,
            Projection::Field(name) => Some(Key::Field(name)),
            Projection::Variant(name) => Some(Key::Variant(name)),
            Projection::Index(_) | Projection::Element => Some(Key::Element),
        });
        keys.take(MAX_KEYS).collect()
    }

    #[must_use]
    pub(crate) fn join(self, rest: &[Key]) -> FieldPath {
        if rest.is_empty() {
            return self;
        }
        self.iter().chain(rest).copied().take(MAX_KEYS).collect()
    }

    /// Whether it names one piece of memory, so that a store to it replaces what was there.
    pub(crate) fn is_singular(self) -> bool {
        self.len() < MAX_KEYS && !self.contains(&Key::Element)
    }

    /// Whether one is a part of the other.
    pub(crate) fn overlaps(self, other: FieldPath) -> bool {
        self.starts_with(&other) || other.starts_with(&self)
    }
}
