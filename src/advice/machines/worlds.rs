//! The lattice: one world for each variant that the state may have.
//!
//! Inside a world the state is known exactly, and so are its copies and the flags computed from it.
//! Keeping the worlds apart is what ties `Red` to `Green` in
//! `next = match light { Red => Green, .. }`.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::rc::Rc;

use smallvec::{SmallVec, smallvec};

use super::places::CanonicalPlace;
use crate::base::intern::index_type;
use crate::ir::{Path, Projection};

index_type!(
    /// A place in the source that names a variant.
    Origin
);

/// A value that may come from more mentions than this is an input, such as a key or a token, and is
/// not followed.
const MAX_MENTIONS: usize = 24;

/// A variant's index. For a flag, 1 is `true`, `Some` or `Ok`.
pub(super) type Tag = u16;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Value {
    /// Sorted. One without an origin was read from the state itself.
    pub(super) tags: SmallVec<[(Tag, Option<Origin>); 2]>,
    /// A `bool`, an `Option` or a `Result`, and not the enum.
    pub(super) is_flag: bool,
    /// It may also be something else.
    pub(super) is_open: bool,
    /// It went past [`MAX_MENTIONS`], and takes on no tags again.
    is_lost: bool,
}

/// What is known of a value and of its parts, by the way to each.
pub(super) type Parts = Vec<(Path, Value)>;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Stage {
    pub(super) variant: Tag,
    /// What `mem::replace` has left in its place, if known. That is a transition only if it stays.
    pub(super) placeholder: Option<(Option<Tag>, Origin)>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct World {
    pub(super) stage: Stage,
    /// Some path here has looked at the state.
    pub(super) is_tested: bool,
    pub(super) cells: Rc<Vec<(CanonicalPlace, Value)>>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Worlds(BTreeMap<Stage, World>);

impl Value {
    pub(super) fn variant(tag: Tag, origin: Option<Origin>) -> Value {
        Value { tags: smallvec![(tag, origin)], is_flag: false, is_open: false, is_lost: false }
    }

    pub(super) fn flag(is_set: bool) -> Value {
        Value { is_flag: true, ..Value::variant(is_set.into(), None) }
    }

    /// Its tag, if it can have no other.
    pub(super) fn only(&self) -> Option<Tag> {
        let (first, _) = *self.tags.first()?;
        let (last, _) = *self.tags.last()?;
        (first == last && !self.is_open).then_some(first)
    }

    pub(super) fn is_from_state(&self) -> bool {
        !self.is_flag && self.tags.iter().any(|(_, origin)| origin.is_none())
    }

    pub(super) fn whole(self) -> Parts {
        vec![(Path::EMPTY, self)]
    }

    fn union(&self, other: &Value) -> Value {
        let mut tags: SmallVec<_> = self.tags.iter().chain(&other.tags).copied().collect();
        tags.sort_unstable();
        tags.dedup();
        let is_lost = self.is_lost || other.is_lost || tags.len() > MAX_MENTIONS;
        let tags = if is_lost { SmallVec::new() } else { tags };
        Value {
            tags,
            is_flag: self.is_flag,
            is_open: self.is_open || other.is_open || is_lost,
            is_lost,
        }
    }
}

/// What is known of the value itself.
pub(super) fn outermost(parts: Parts) -> Option<Value> {
    parts.into_iter().find(|(path, _)| path.is_empty()).map(|(_, value)| value)
}

impl World {
    /// What it costs to run a statement in it.
    pub(super) fn size(&self) -> usize {
        1 + self.cells.iter().map(|(_, value)| 1 + value.tags.len()).sum::<usize>()
    }

    pub(super) fn read(&self, location: CanonicalPlace) -> Parts {
        self.cells
            .iter()
            .filter_map(|(cell, value)| Some((Path::new(cell.inside(location)?), value.clone())))
            .collect()
    }

    pub(super) fn write(&mut self, location: CanonicalPlace, parts: Parts) {
        if !parts.is_empty() || self.cells.iter().any(|(cell, _)| cell.inside(location).is_some()) {
            let cells = Rc::make_mut(&mut self.cells);
            cells.retain(|(cell, _)| cell.inside(location).is_none());
            cells.extend(parts.into_iter().map(|(path, value)| (location.join(&path), value)));
        }
    }

    fn join(&mut self, other: &World) -> bool {
        let is_newly_tested = other.is_tested && !self.is_tested;
        self.is_tested |= other.is_tested;
        if Rc::ptr_eq(&self.cells, &other.cells) {
            return is_newly_tested;
        }
        // A variant's contents are missing where the value is another variant, and that leaves no
        // doubt.
        let one_sided = |location: CanonicalPlace, value: &Value| {
            let is_contents =
                location.path.iter().any(|step| matches!(step, Projection::Variant(_)));
            (!value.is_flag).then(|| {
                (location, Value { is_open: value.is_open || !is_contents, ..value.clone() })
            })
        };
        let ours = self.cells.iter().filter_map(|(location, value)| {
            match other.cells.iter().find(|(cell, _)| cell == location) {
                Some((_, theirs)) => Some((*location, value.union(theirs))),
                None => one_sided(*location, value),
            }
        });
        let theirs = other
            .cells
            .iter()
            .filter(|(location, _)| self.cells.iter().all(|(cell, _)| cell != location));
        let cells: Vec<_> = ours
            .chain(theirs.filter_map(|(location, value)| one_sided(*location, value)))
            .collect();
        let has_changed = cells != *self.cells;
        if has_changed {
            self.cells = Rc::new(cells);
        }
        has_changed || is_newly_tested
    }
}

impl Worlds {
    /// Tells whether that changed anything.
    pub(super) fn add(&mut self, world: World) -> bool {
        match self.0.entry(world.stage) {
            Entry::Occupied(known) => known.into_mut().join(&world),
            Entry::Vacant(free) => {
                free.insert(world);
                true
            }
        }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &World> {
        self.0.values()
    }

    pub(super) fn take(&mut self) -> impl Iterator<Item = World> + use<> {
        std::mem::take(&mut self.0).into_values()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl FromIterator<World> for Worlds {
    fn from_iter<I: IntoIterator<Item = World>>(worlds: I) -> Worlds {
        let mut all = Worlds::default();
        for world in worlds {
            all.add(world);
        }
        all
    }
}
