//! The abstract domain: locations, and the values that point to them.

use std::cmp::Ordering;

use smallvec::SmallVec;

use crate::ir::Ty;
use crate::ir::memory::{AccessPath, Overlap, Step, Variable};

/// Past this many facts, a value trades precision for size.
const MAX_FACTS: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Root {
    /// The argument at this index as it was on entry. A path from it may follow pointers.
    Input(u16),
    /// All that the virtual calls which wait for a caller hand back.
    Returned,
    Variable(Variable),
    /// Memory that the call at this op has made.
    Heap(u32, Region),
    /// The statics that hold a cell, as one.
    Static,
    /// All memory that can change without a cell, as one.
    Volatile,
    /// Memory that can be neither written nor called through, and so is not followed.
    Inert,
}

/// The kinds of memory that one call makes. In a summary, all of a kind is one object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Region {
    /// What its result, or memory that it has written, leads to.
    Escaped,
    /// What only the arguments of its waiting virtual calls lead to.
    Lent,
    /// What a static's initialiser has made. It is global, and its contents are known.
    Constant,
    /// Holds what the virtual calls that it has resolved hand back.
    Returned,
    /// Holds the argument at this index, for a callee that takes its address.
    Argument(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Location {
    pub(crate) root: Root,
    pub(crate) path: AccessPath,
}

/// The type that an erased value had. Its order depends on thread timing, and must never show.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Concrete(pub(super) Ty);

/// What a pointer points to. A wide pointer carries the concrete type of its target.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Pointee {
    pub(super) location: Location,
    pub(super) concrete: Option<Concrete>,
}

pub(super) type Pointees = SmallVec<[Pointee; 4]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Content {
    Address(Pointee),
    /// Whatever this memory of the caller's held on entry, with all its parts.
    Initial(Location),
    /// The content of a vtable.
    Type(Concrete),
    /// The content of a vtable that could be any.
    UnknownType,
}

/// The part of a value at `at` may hold `content`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Fact {
    pub(super) at: AccessPath,
    pub(super) content: Content,
}

/// A set of facts, in order. No fact means no pointer that matters.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Value(SmallVec<[Fact; 1]>);

impl Root {
    /// Whether its contents on entry are the caller's to know.
    pub(crate) fn is_symbolic(self) -> bool {
        matches!(self, Root::Input(_) | Root::Returned)
    }

    pub(crate) fn is_global(self) -> bool {
        matches!(self, Root::Static | Root::Volatile | Root::Heap(_, Region::Constant))
    }

    /// Whether its parts, and what they hold, are followed.
    pub(super) fn has_parts(self) -> bool {
        !matches!(self, Root::Static | Root::Volatile | Root::Inert)
    }
}

impl Location {
    pub(super) const RETURNED: Location =
        Location { root: Root::Returned, path: AccessPath::of(Step::DEEP) };

    pub(super) fn new(root: Root) -> Location {
        Location { root, path: AccessPath::EMPTY }
    }

    /// Whether the caller can see this memory, through an argument or a virtual call's result.
    pub(crate) fn is_callers(self) -> bool {
        self.root.is_symbolic() && self.path.is_indirect()
    }

    #[must_use]
    pub(super) fn then(self, step: Step) -> Location {
        if self.root.has_parts() { Location { path: self.path.then(step), ..self } } else { self }
    }

    #[must_use]
    pub(super) fn join(self, rest: AccessPath) -> Location {
        if self.root.has_parts() { Location { path: self.path.join(rest), ..self } } else { self }
    }

    /// Any part of the object that it lies in.
    #[must_use]
    pub(super) fn blurred(self) -> Location {
        Location { path: self.path.object(), ..self }.then(Step::ANY_FIELD)
    }

    #[must_use]
    pub(super) fn widened(self) -> Location {
        if self.root.has_parts() { Location { path: self.path.widened(), ..self } } else { self }
    }

    #[inline]
    pub(super) fn covers(self, other: Location) -> bool {
        self.root == other.root && self.path.covers(other.path)
    }
}

impl Concrete {
    /// `None` for the target of a pointer that could be of any type.
    pub(super) fn known(self) -> Option<Ty> {
        (self.0 != Ty::UNKNOWN).then_some(self.0)
    }
}

impl Ord for Concrete {
    fn cmp(&self, other: &Concrete) -> Ordering {
        self.0.id().cmp(&other.0.id())
    }
}

impl PartialOrd for Concrete {
    fn partial_cmp(&self, other: &Concrete) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl From<Location> for Pointee {
    fn from(location: Location) -> Pointee {
        Pointee { location, concrete: None }
    }
}

impl Content {
    pub(super) fn address(location: Location) -> Content {
        Content::Address(location.into())
    }

    /// What it points to, if it is a pointer.
    pub(super) fn pointee(self) -> Option<Pointee> {
        match self {
            Content::Address(pointee) => Some(pointee),
            Content::Initial(location) => Some(location.then(Step::DEREF).into()),
            Content::Type(_) | Content::UnknownType => None,
        }
    }

    pub(super) fn map_location(self, change: impl FnOnce(Location) -> Location) -> Content {
        match self {
            Content::Address(pointee) => {
                Content::Address(Pointee { location: change(pointee.location), ..pointee })
            }
            Content::Initial(location) => Content::Initial(change(location)),
            Content::Type(_) | Content::UnknownType => self,
        }
    }

    #[inline]
    fn covers(self, other: Content) -> bool {
        match (self, other) {
            (Content::Address(own), Content::Address(theirs)) => {
                let is_any =
                    || own.concrete.zip(theirs.concrete).is_some_and(|it| it.0.known().is_none());
                own.location.covers(theirs.location)
                    && (own.concrete == theirs.concrete || is_any())
            }
            (Content::Initial(own), Content::Initial(theirs)) => own.covers(theirs),
            (Content::UnknownType, Content::Type(_)) => true,
            _ => self == other,
        }
    }
}

impl Fact {
    pub(super) fn new(at: AccessPath, content: Content) -> Fact {
        match content {
            Content::Initial(location)
                if at.ends_in_wildcard() && location.path.ends_in_wildcard() =>
            {
                Fact { at, content }
            }
            // A copy of a whole that lies anywhere may have any of its parts anywhere, and the reverse.
            Content::Initial(location)
                if at.ends_in_wildcard() || location.path.ends_in_wildcard() =>
            {
                let content = Content::Initial(location.then(Step::ANY_FIELD));
                Fact { at: at.then(Step::ANY_FIELD), content }
            }
            _ => Fact { at, content },
        }
    }

    /// Whether it may cover another.
    fn is_wide(&self) -> bool {
        self.at.has_wildcard()
            || match self.content {
                Content::Address(Pointee { location, concrete }) => {
                    location.path.has_wildcard() || concrete.is_some_and(|it| it.known().is_none())
                }
                Content::Initial(location) => location.path.has_wildcard(),
                Content::Type(_) => false,
                Content::UnknownType => true,
            }
    }

    #[inline]
    fn covers(&self, other: &Fact) -> bool {
        self.content.covers(other.content) && self.at.covers(other.at)
    }
}

impl Value {
    pub(super) fn of(at: AccessPath, content: Content) -> Value {
        Value(SmallVec::from_buf([Fact::new(at, content)]))
    }

    /// Of facts that seldom cover each other, so that looking for those is not worth its cost.
    pub(super) fn of_unrelated(facts: impl Iterator<Item = Fact>) -> Value {
        let mut facts: SmallVec<[Fact; 1]> = facts.collect();
        facts.sort_unstable();
        facts.dedup();
        Value(facts)
    }

    pub(super) fn shrink(&mut self) {
        self.0.shrink_to_fit();
    }

    pub(super) fn pointing_to(pointees: impl IntoIterator<Item = Pointee>) -> Value {
        let fact = |pointee| Fact::new(AccessPath::EMPTY, Content::Address(pointee));
        pointees.into_iter().map(fact).collect()
    }

    pub(super) fn facts(&self) -> &[Fact] {
        &self.0
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Tells whether the value says more than before.
    pub(super) fn insert(&mut self, fact: Fact) -> bool {
        let Err(index) = self.0.binary_search(&fact) else { return false };
        if self.0.iter().any(|known| known.covers(&fact)) {
            return false;
        }
        self.0.insert(index, fact);
        if fact.is_wide() {
            self.0.retain(|known| !fact.covers(known) || *known == fact);
        }
        true
    }

    /// Adds `other` as the part at `at`. Tells whether the value says more than before.
    pub(super) fn join_at(&mut self, at: AccessPath, other: &Value) -> bool {
        if self.is_empty() && at.is_empty() && other.0.len() <= MAX_FACTS {
            self.clone_from(other);
            return !other.is_empty();
        }
        let mut has_grown = false;
        for fact in other.facts() {
            has_grown |= self.insert(Fact::new(at.join(fact.at), fact.content));
        }
        if has_grown {
            self.keep_small();
        }
        has_grown
    }

    pub(super) fn keep_small(&mut self) {
        if self.0.len() > MAX_FACTS {
            self.widen();
        }
    }

    pub(super) fn join(&mut self, other: &Value) -> bool {
        self != other && self.join_at(AccessPath::EMPTY, other)
    }

    /// Forgets the layout first, then the paths of the locations, and last the concrete types.
    fn widen(&mut self) {
        let without_layout = |fact: Fact| Fact::new(fact.at.widened(), fact.content);
        let without_paths =
            |fact: Fact| Fact::new(fact.at, fact.content.map_location(Location::widened));
        let without_types = |fact: Fact| match fact.content {
            Content::Type(_) => Fact::new(fact.at, Content::UnknownType),
            Content::Address(Pointee { location, concrete: Some(_) }) => {
                let concrete = Some(Concrete(Ty::UNKNOWN));
                Fact::new(fact.at, Content::Address(Pointee { location, concrete }))
            }
            _ => fact,
        };
        for forget in [without_layout, without_paths, without_types] {
            if self.0.iter().any(|&fact| forget(fact) != fact) {
                *self = self.0.iter().copied().map(forget).collect();
            }
            if self.0.len() <= MAX_FACTS {
                return;
            }
        }
    }

    /// Adds to `part` what this value holds at `path`.
    pub(super) fn project_into(&self, path: AccessPath, part: &mut Value) {
        if path.is_empty() && part.is_empty() && self.0.iter().all(|fact| !fact.at.is_indirect()) {
            return part.clone_from(self);
        }
        for &Fact { at, content } in self.facts() {
            let fact = match (at.overlap(path), content) {
                (Overlap::None, _) => continue,
                (Overlap::Inside(rest), _) => Fact::new(rest, content),
                (Overlap::Around(rest), Content::Initial(whole)) => {
                    Fact::new(AccessPath::EMPTY, Content::Initial(whole.join(rest)))
                }
                // A pointer has no fields, so two views of the memory disagree about its layout.
                (Overlap::Around(_) | Overlap::Somewhere, _) => {
                    Fact::new(AccessPath::ANY_FIELD, content)
                }
            };
            part.insert(fact);
        }
    }

    pub(super) fn project(&self, path: AccessPath) -> Value {
        let mut part = Value::default();
        self.project_into(path, &mut part);
        part
    }

    /// Forgets what is known to lie at `path`, before that is overwritten.
    pub(super) fn remove(&mut self, path: AccessPath) {
        self.0.retain(|fact| !matches!(fact.at.overlap(path), Overlap::Inside(_)));
    }

    /// What the value points to, if it is a pointer.
    pub(super) fn pointees(&self) -> impl Iterator<Item = Pointee> + '_ {
        self.0.iter().filter_map(|fact| fact.content.pointee())
    }

    /// The same pointers, anywhere in a value and to anywhere in their objects.
    #[must_use]
    pub(super) fn reinterpreted(&self) -> Value {
        let mut result = Value::default();
        for fact in self.facts() {
            if let Some(pointee) = fact.content.pointee() {
                let content = Content::Address(pointee).map_location(Location::blurred);
                result.insert(Fact::new(AccessPath::ANY_FIELD, content));
            }
            if !matches!(fact.content, Content::Address(_)) {
                result.insert(Fact::new(AccessPath::ANY_FIELD, fact.content));
            }
        }
        result
    }
}

impl FromIterator<Fact> for Value {
    fn from_iter<I: IntoIterator<Item = Fact>>(facts: I) -> Value {
        let mut value = Value::default();
        for fact in facts {
            value.insert(fact);
        }
        value
    }
}
