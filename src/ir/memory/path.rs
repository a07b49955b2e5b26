//! Access paths: the way from a variable to some memory, through fields and pointers.
//!
//! `(*p).items[i].name` is `p` with the path `*.0.2`: fields go by their index, and all elements of
//! an array are one. A path is bounded. Where it would grow too long it ends in a wildcard:
//! *any field* (`?`) stands for every part of the object reached so far, and *deep* (`**`) for
//! that and for all that can be reached from it.

use std::fmt;

/// The steps, one to a byte, followed by zeros.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct AccessPath([u8; CAPACITY]);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Step(u8);

const CAPACITY: usize = 12;
const MAX_FIELDS_IN_A_ROW: usize = 5;
const MAX_DEREFS: usize = 4;

impl Step {
    const FIELDS: usize = 240;
    /// Holds the concrete type of a `dyn` object or of a function pointer.
    pub(crate) const VTABLE: Step = Step(241);
    /// Holds the concrete value of a `dyn` object.
    pub(crate) const DATA: Step = Step(242);
    pub(crate) const DEREF: Step = Step(253);
    pub(crate) const ANY_FIELD: Step = Step(254);
    pub(crate) const DEEP: Step = Step(255);

    /// Fields past the last that has a step of its own are not told from the others.
    pub(crate) fn field(index: usize) -> Step {
        if index < Step::FIELDS { Step(index as u8 + 1) } else { Step::ANY_FIELD }
    }

    /// Whether it leads, or may lead, to another object.
    fn leaves_object(self) -> bool {
        self == Step::DEREF || self == Step::DEEP
    }
}

/// How the memory at one path lies to the memory at another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Overlap {
    None,
    /// It is the part of the other at these fields, or the same if there are none.
    Inside(AccessPath),
    /// The other is its part at these fields.
    Around(AccessPath),
    /// They may share memory, and a wildcard hides where.
    Somewhere,
}

#[inline]
fn used_bytes(word: u128) -> usize {
    16 - word.leading_zeros() as usize / 8
}

impl AccessPath {
    pub(crate) const EMPTY: AccessPath = AccessPath([0; CAPACITY]);
    pub(crate) const ANY_FIELD: AccessPath = AccessPath::of(Step::ANY_FIELD);

    pub(crate) const fn of(step: Step) -> AccessPath {
        let mut path = AccessPath::EMPTY;
        path.0[0] = step.0;
        path
    }

    fn from_bytes(bytes: &[u8]) -> AccessPath {
        let mut path = AccessPath::EMPTY;
        path.0[..bytes.len()].copy_from_slice(bytes);
        path
    }

    #[inline]
    fn padded(&self) -> [u8; 16] {
        let mut word = [0; 16];
        word[..CAPACITY].copy_from_slice(&self.0);
        word
    }

    /// The first step is its lowest byte.
    #[inline]
    fn word(self) -> u128 {
        u128::from_le_bytes(self.padded())
    }

    #[inline]
    fn from_word(word: u128) -> AccessPath {
        AccessPath::from_bytes(&word.to_le_bytes()[..CAPACITY])
    }

    #[inline]
    fn len(self) -> usize {
        used_bytes(self.word())
    }

    /// The high bit of each byte of the word that is a [`Step::DEREF`].
    #[inline]
    fn derefs(self) -> u128 {
        const ONES: u128 = u128::MAX / 0xff;
        const LOW_BITS: u128 = ONES * 0x7f;
        let zero_at_derefs = self.word() ^ (ONES * u128::from(Step::DEREF.0));
        !(((zero_at_derefs & LOW_BITS) + LOW_BITS) | zero_at_derefs | LOW_BITS)
    }

    #[inline]
    fn bytes(&self) -> &[u8] {
        &self.0[..self.len()]
    }

    pub(crate) fn steps(&self) -> impl DoubleEndedIterator<Item = Step> + ExactSizeIterator + '_ {
        self.bytes().iter().map(|&byte| Step(byte))
    }

    pub(crate) fn is_empty(self) -> bool {
        self.0[0] == 0
    }

    #[inline]
    pub(crate) fn last(self) -> Option<Step> {
        let before = self.len().checked_sub(1)?;
        Some(Step((self.word() >> (8 * before)) as u8))
    }

    /// Whether it follows a pointer.
    pub(crate) fn is_indirect(self) -> bool {
        self.steps().any(Step::leaves_object)
    }

    pub(crate) fn has_wildcard(self) -> bool {
        self.0.iter().fold(false, |found, &byte| found | (byte >= Step::ANY_FIELD.0))
    }

    pub(crate) fn ends_in_wildcard(self) -> bool {
        matches!(self.last(), Some(Step::ANY_FIELD | Step::DEEP))
    }

    #[must_use]
    #[inline]
    pub(crate) fn then(self, step: Step) -> AccessPath {
        let word = self.word();
        let len = self.len();
        let last = self.last();
        // The last two bytes are kept for the wildcards.
        let is_full = len + 2 >= CAPACITY;
        let step = match (last, step) {
            (Some(Step::DEEP), _) => return self,
            (_, Step::DEEP) => step,
            (_, Step::DEREF) => {
                let is_too_deep = is_full || self.derefs().count_ones() as usize == MAX_DEREFS;
                if is_too_deep { Step::DEEP } else { step }
            }
            (Some(Step::ANY_FIELD), _) => return self,
            _ => {
                let fields = len - used_bytes(self.derefs());
                if is_full || fields == MAX_FIELDS_IN_A_ROW { Step::ANY_FIELD } else { step }
            }
        };
        // A deep step takes the place of a wildcard before it, all of whose bits it has.
        let replaces_last = step == Step::DEEP && last == Some(Step::ANY_FIELD);
        let at = len - usize::from(replaces_last);
        AccessPath::from_word(word | u128::from(step.0) << (8 * at))
    }

    #[must_use]
    pub(crate) fn join(self, rest: AccessPath) -> AccessPath {
        if self.is_empty() { rest } else { rest.steps().fold(self, AccessPath::then) }
    }

    /// Without its last step.
    #[must_use]
    pub(crate) fn parent(self) -> AccessPath {
        AccessPath::from_bytes(self.bytes().split_last().map_or(&[], |(_, rest)| rest))
    }

    /// The path to the whole object that this one ends in.
    #[must_use]
    pub(crate) fn object(self) -> AccessPath {
        let end = self.steps().rposition(Step::leaves_object).map_or(0, |last| last + 1);
        AccessPath::from_bytes(&self.0[..end])
    }

    /// The fields up to the first step that leaves the object, then that step and what follows it.
    pub(crate) fn split_at_pointer(self) -> (AccessPath, Option<(Step, AccessPath)>) {
        let Some(at) = self.steps().position(Step::leaves_object) else { return (self, None) };
        let rest = AccessPath::from_bytes(&self.0[at + 1..]);
        (AccessPath::from_bytes(&self.0[..at]), Some((Step(self.0[at]), rest)))
    }

    /// A short path that covers this one: it keeps only how many pointers it follows, up to two.
    #[must_use]
    pub(crate) fn widened(self) -> AccessPath {
        let (fields, Some((step, rest))) = self.split_at_pointer() else {
            return AccessPath::ANY_FIELD;
        };
        let near = if fields.is_empty() { fields } else { AccessPath::ANY_FIELD }.then(step);
        match rest.split_at_pointer() {
            (_, None) => near.then(Step::ANY_FIELD),
            (_, Some((Step::DEEP, _))) => near.then(Step::DEEP),
            (_, Some(_)) => near.then(Step::ANY_FIELD).then(Step::DEREF).then(Step::DEEP),
        }
    }

    /// How the memory at this path lies to that at `other`, when both start at one variable.
    pub(crate) fn overlap(self, other: AccessPath) -> Overlap {
        if self == other && !self.ends_in_wildcard() {
            return Overlap::Inside(AccessPath::EMPTY);
        }
        let mut own = self.bytes();
        let mut theirs = other.bytes();
        loop {
            match (first(own), first(theirs)) {
                (Some(Step::DEEP), _) | (_, Some(Step::DEEP)) => return Overlap::Somewhere,
                (Some(Step::ANY_FIELD), _) | (_, Some(Step::ANY_FIELD)) => {
                    own = skip_fields(own);
                    theirs = skip_fields(theirs);
                    if own.is_empty() && theirs.is_empty() {
                        return Overlap::Somewhere;
                    }
                }
                (_, None) => return within_object(own, Overlap::Inside),
                (None, _) => return within_object(theirs, Overlap::Around),
                (Some(left), Some(right)) if left != right => return Overlap::None,
                _ => {
                    own = &own[1..];
                    theirs = &theirs[1..];
                }
            }
        }
    }

    /// Whether all that `other` may stand for is among what this path stands for.
    #[inline]
    pub(crate) fn covers(self, other: AccessPath) -> bool {
        self == other || self.has_wildcard() && self.matches(other)
    }

    fn matches(self, other: AccessPath) -> bool {
        let mut own = self.bytes();
        let mut theirs = other.bytes();
        loop {
            match (first(own), first(theirs)) {
                (Some(Step::DEEP), _) | (None, None) => return true,
                (Some(Step::ANY_FIELD), _) => {
                    own = &own[1..];
                    theirs = skip_fields(theirs);
                }
                (left, right) if left != right => return false,
                _ => {
                    own = &own[1..];
                    theirs = &theirs[1..];
                }
            }
        }
    }
}

/// By steps, compared as one number.
impl Ord for AccessPath {
    #[inline]
    fn cmp(&self, other: &AccessPath) -> std::cmp::Ordering {
        u128::from_be_bytes(self.padded()).cmp(&u128::from_be_bytes(other.padded()))
    }
}

impl PartialOrd for AccessPath {
    #[inline]
    fn partial_cmp(&self, other: &AccessPath) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

fn first(bytes: &[u8]) -> Option<Step> {
    bytes.first().map(|&byte| Step(byte))
}

fn skip_fields(bytes: &[u8]) -> &[u8] {
    let fields = bytes.iter().take_while(|&&byte| !Step(byte).leaves_object()).count();
    &bytes[fields..]
}

/// The overlap of two paths of which one goes on by `rest` where the other ends.
fn within_object(rest: &[u8], exact: fn(AccessPath) -> Overlap) -> Overlap {
    match first(skip_fields(rest)) {
        None => exact(AccessPath::from_bytes(rest)),
        Some(Step::DEEP) => Overlap::Somewhere,
        Some(_) => Overlap::None,
    }
}

impl fmt::Debug for AccessPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.steps().try_for_each(|step| match step {
            Step::VTABLE => f.write_str(".vtable"),
            Step::DATA => f.write_str(".data"),
            Step::DEREF => f.write_str(".*"),
            Step::ANY_FIELD => f.write_str(".?"),
            Step::DEEP => f.write_str(".**"),
            Step(byte) => write!(f, ".{}", byte - 1),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn random_path(random: &mut fastrand::Rng) -> AccessPath {
        let steps = [Step::field(0), Step::field(1), Step::DEREF, Step::DEREF, Step::ANY_FIELD];
        let count = random.usize(..20);
        (0..count).fold(AccessPath::EMPTY, |path, _| path.then(steps[random.usize(..steps.len())]))
    }

    #[test]
    fn a_long_path_ends_in_a_wildcard() {
        let repeated = |step| (0..30).fold(AccessPath::EMPTY, |path, _| path.then(step));
        assert_eq!(format!("{:?}", repeated(Step::field(3))), ".3.3.3.3.3.?");
        assert_eq!(format!("{:?}", repeated(Step::DEREF)), ".*.*.*.*.**");
    }

    #[test]
    fn widening_loses_no_memory_and_no_overlap() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let path = random_path(&mut random);
            let other = random_path(&mut random);
            let wide = path.widened();
            assert!(wide.covers(path), "{wide:?} {path:?}");
            let overlaps = path.overlap(other) != Overlap::None;
            assert_eq!(overlaps, other.overlap(path) != Overlap::None, "{path:?} {other:?}");
            assert!(!overlaps || wide.overlap(other) != Overlap::None, "{path:?} {other:?}");
        }
    }
}
