//! Access paths, which say what part of a value is being followed, and how an edge changes them.

use crate::base::Symbol;
use crate::base::intern::interned_list;
use crate::dataflow::solver::Direction;
use crate::ir::{BodyId, Local, Place, Projection};

/// A longer path is cut, and then stands for all that lies below it.
const LONGEST: usize = 6;

interned_list!(
    /// A part of a value. A reference is treated as the value that it points to.
    AccessPath,
    Key,
    ACCESS_PATHS
);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Key {
    Field(Symbol),
    Variant(Symbol),
    /// Any element of an array or slice.
    Element,
    /// What a closure holds of a variable.
    Capture(BodyId, Local),
}

impl AccessPath {
    pub(super) fn of(place: Place) -> AccessPath {
        let keys = place.path.iter().filter_map(|step| match *step {
            Projection::Deref(_) => None,
            Projection::Field(name) => Some(Key::Field(name)),
            Projection::Variant(name) => Some(Key::Variant(name)),
            Projection::Index(_) | Projection::Element => Some(Key::Element),
        });
        keys.take(LONGEST).collect()
    }

    pub(super) fn join(self, rest: &[Key]) -> AccessPath {
        if rest.is_empty() {
            self
        } else {
            self.iter().chain(rest).copied().take(LONGEST).collect()
        }
    }

    /// Whether it names one piece of memory, so that a store to it replaces what was there.
    pub(super) fn is_exact(self) -> bool {
        self.len() < LONGEST && !self.contains(&Key::Element)
    }
}

/// What an edge does to a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Label {
    /// One part of the source becomes one part of the target, and keeps its structure.
    Copy(AccessPath, AccessPath),
    /// One part of the target is computed from one part of the source.
    Mix(AccessPath, AccessPath),
    /// Everything but this part stays as it was.
    Except(AccessPath),
}

impl Label {
    pub(super) const COPY: Label = Label::Copy(AccessPath::EMPTY, AccessPath::EMPTY);
    pub(super) const MIX: Label = Label::Mix(AccessPath::EMPTY, AccessPath::EMPTY);

    /// The part at the other end of the edge, if the followed part crosses it.
    pub(super) fn apply(self, path: AccessPath, direction: Direction) -> Option<AccessPath> {
        let (near, far) = match (self, direction) {
            (Label::COPY, _) => return Some(path),
            (Label::Except(replaced), _) => return (!path.starts_with(&replaced)).then_some(path),
            (Label::Copy(from, to) | Label::Mix(from, to), Direction::Forward) => (from, to),
            (Label::Copy(from, to) | Label::Mix(from, to), Direction::Backward) => (to, from),
        };
        match path.strip_prefix(&*near) {
            Some(rest) if matches!(self, Label::Copy(..)) => Some(far.join(rest)),
            Some(_) => Some(far),
            None => near.starts_with(&path).then_some(far),
        }
    }
}
