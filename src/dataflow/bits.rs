//! The set that the analyses keep for each block.
//!
//! Copies share their chunks until one is written, so a function with tens of thousands of blocks and
//! as many locals does not pay for their product.

use std::borrow::Cow;
use std::ops::Range;
use std::rc::Rc;

use smallvec::SmallVec;

const WORDS: usize = 32;
type Chunk = [u64; WORDS];

/// A set of indices. It also serves as a table of four flags for each slot.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Bits {
    /// No chunk is all zeros and the last is not `None`, so equal sets compare equal.
    chunks: SmallVec<[Option<Rc<Chunk>>; 2]>,
}

impl Bits {
    pub(crate) fn contains(&self, index: usize) -> bool {
        self.word(index / 64) >> (index % 64) & 1 != 0
    }

    pub(crate) fn insert(&mut self, index: usize) {
        self.update(index / 64, |word| word | 1 << (index % 64));
    }

    pub(crate) fn remove(&mut self, index: usize) {
        self.update(index / 64, |word| word & !(1 << (index % 64)));
    }

    pub(crate) fn remove_range(&mut self, range: Range<usize>) {
        masks(range).for_each(|(index, mask)| self.update(index, |word| word & !mask));
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        self.iter_range(0..self.chunks.len() * WORDS * 64)
    }

    pub(crate) fn iter_range(&self, range: Range<usize>) -> impl Iterator<Item = usize> + '_ {
        masks(range).flat_map(|(index, mask)| ones(index, self.word(index) & mask))
    }

    /// The set without `other`'s members.
    pub(crate) fn without(&self, other: &Bits) -> Cow<'_, Bits> {
        let mut left = Cow::Borrowed(self);
        for (index, (ours, theirs)) in self.chunks.iter().zip(&other.chunks).enumerate() {
            if let (Some(ours), Some(theirs)) = (ours, theirs) {
                let words = std::array::from_fn(|word| ours[word] & !theirs[word]);
                left.to_mut().chunks[index] = Some(Rc::new(words));
            }
        }
        left
    }

    /// Adds `other`'s members, and tells whether any was new.
    pub(crate) fn union(&mut self, other: &Bits) -> bool {
        if self.chunks.len() < other.chunks.len() {
            self.chunks.resize(other.chunks.len(), None);
        }
        let mut changed = false;
        for (ours, theirs) in self.chunks.iter_mut().zip(&other.chunks) {
            let Some(theirs) = theirs else { continue };
            match ours {
                Some(ours) if Rc::ptr_eq(ours, theirs) || is_subset(theirs, ours) => continue,
                Some(ours) if !is_subset(ours, theirs) => {
                    Rc::make_mut(ours)
                        .iter_mut()
                        .zip(theirs.iter())
                        .for_each(|(ours, theirs)| *ours |= theirs);
                }
                _ => *ours = Some(theirs.clone()),
            }
            changed = true;
        }
        changed
    }

    pub(crate) fn flags(&self, slot: usize) -> u8 {
        (self.word(slot / 16) >> (slot % 16 * 4)) as u8 & 0xf
    }

    pub(crate) fn add_flags(&mut self, slot: usize, flags: u8) {
        self.update(slot / 16, |word| word | u64::from(flags) << (slot % 16 * 4));
    }

    pub(crate) fn set_flags(&mut self, slot: usize, flags: u8) {
        let shift = slot % 16 * 4;
        self.update(slot / 16, |word| word & !(0xf << shift) | u64::from(flags) << shift);
    }

    #[inline]
    fn word(&self, index: usize) -> u64 {
        self.chunks
            .get(index / WORDS)
            .and_then(Option::as_ref)
            .map_or(0, |chunk| chunk[index % WORDS])
    }

    #[inline]
    fn update(&mut self, index: usize, change: impl FnOnce(u64) -> u64) {
        let old = self.word(index);
        let new = change(old);
        if new != old {
            self.set_word(index, new);
        }
    }

    fn set_word(&mut self, index: usize, word: u64) {
        if self.chunks.len() <= index / WORDS {
            self.chunks.resize(index / WORDS + 1, None);
        }
        let slot = &mut self.chunks[index / WORDS];
        let chunk = Rc::make_mut(slot.get_or_insert_with(|| Rc::new([0; WORDS])));
        chunk[index % WORDS] = word;
        if word == 0 && *chunk == [0; WORDS] {
            *slot = None;
            let used = self.chunks.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
            self.chunks.truncate(used);
        }
    }
}

impl FromIterator<usize> for Bits {
    fn from_iter<I: IntoIterator<Item = usize>>(indices: I) -> Bits {
        let mut bits = Bits::default();
        indices.into_iter().for_each(|index| bits.insert(index));
        bits
    }
}

/// The members that the word at `index` stands for.
fn ones(index: usize, word: u64) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(move |rest| index * 64 + rest.trailing_zeros() as usize)
}

fn is_subset(part: &Chunk, whole: &Chunk) -> bool {
    part.iter().zip(whole).fold(0, |extra, (part, whole)| extra | part & !whole) == 0
}

/// Each word that the range touches, with the bits of it that the range covers.
fn masks(range: Range<usize>) -> impl Iterator<Item = (usize, u64)> {
    (range.start / 64..range.end.div_ceil(64)).map(move |index| {
        let from = |bit: usize| {
            u64::MAX.checked_shl(bit.saturating_sub(index * 64).min(64) as u32).unwrap_or(0)
        };
        (index, from(range.start) & !from(range.end))
    })
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::Bits;

    #[test]
    fn behaves_like_an_ordered_set() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut sets = vec![(Bits::default(), BTreeSet::new()); 3];
        for _ in 0..4000 {
            let (other_bits, other) = sets[random.usize(..3)].clone();
            let (bits, model) = &mut sets[random.usize(..3)];
            let index = random.usize(..7000);
            match random.u8(..8) {
                0 => {
                    assert_eq!(bits.union(&other_bits), !other.is_subset(model));
                    model.extend(&other);
                }
                1 => {
                    let range = index / 2..index + random.usize(..130);
                    assert!(bits.iter_range(range.clone()).eq(model.range(range.clone()).copied()));
                    bits.remove_range(range.clone());
                    model.retain(|member| !range.contains(member));
                }
                2 => {
                    let first = model.pop_first().unwrap_or(index);
                    bits.remove(first);
                }
                _ => {
                    bits.insert(index);
                    model.insert(index);
                }
            }
            assert!(bits.iter().eq(model.iter().copied()));
            assert_eq!(*bits == other_bits, *model == other);
        }
    }
}
