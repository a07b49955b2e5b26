//! The methods of slices, slice indexing and the slice iterators.

use crate::borrow::Borrow;
use crate::cmp::Ordering;
use crate::error::Error;
use crate::fmt::{self, Display, Formatter};
use crate::iter::FusedIterator;
use crate::mem::MaybeUninit;
use crate::ops::{Bound, Index, IndexMut, Range, RangeBounds, RangeFrom, RangeFull, RangeInclusive, RangeTo, RangeToInclusive};
use crate::str::Utf8Chunks;

impl<T> [T] {
    pub fn len(&self) -> usize;
    pub fn is_empty(&self) -> bool;
    pub fn first(&self) -> Option<&T>;
    pub fn last(&self) -> Option<&T>;
    pub fn split_first(&self) -> Option<(&T, &[T])>;
    pub fn split_last(&self) -> Option<(&T, &[T])>;
    pub fn first_chunk<const N: usize>(&self) -> Option<&[T; N]>;
    pub fn last_chunk<const N: usize>(&self) -> Option<&[T; N]>;
    pub fn split_first_chunk<const N: usize>(&self) -> Option<(&[T; N], &[T])>;
    pub fn split_last_chunk<const N: usize>(&self) -> Option<(&[T], &[T; N])>;
    #[calls()] pub fn get<I: SliceIndex<[T]>>(&self, index: I) -> Option<&I::Output>;
    #[calls()] pub unsafe fn get_unchecked<I: SliceIndex<[T]>>(&self, index: I) -> &I::Output;
    pub fn as_ptr(&self) -> *const T;
    pub fn as_ptr_range(&self) -> Range<*const T>;
    pub fn as_array<const N: usize>(&self) -> Option<&[T; N]>;
    #[panics] pub fn element_offset(&self, element: &T) -> Option<usize>;
    pub fn iter(&self) -> Iter<'_, T>;
    #[panics] pub fn windows(&self, size: usize) -> Windows<'_, T>;
    #[panics] pub fn array_windows<const N: usize>(&self) -> ArrayWindows<'_, T, N>;
    #[panics] pub fn chunks(&self, size: usize) -> Chunks<'_, T>;
    #[panics] pub fn chunks_exact(&self, size: usize) -> ChunksExact<'_, T>;
    #[panics] pub fn rchunks(&self, size: usize) -> RChunks<'_, T>;
    #[panics] pub fn rchunks_exact(&self, size: usize) -> RChunksExact<'_, T>;
    #[panics] pub fn as_chunks<const N: usize>(&self) -> (&[[T; N]], &[T]);
    #[panics] pub fn as_rchunks<const N: usize>(&self) -> (&[T], &[[T; N]]);
    pub unsafe fn as_chunks_unchecked<const N: usize>(&self) -> &[[T; N]];
    pub fn chunk_by<F: FnMut(&T, &T) -> bool>(&self, predicate: F) -> ChunkBy<'_, T, F>;
    #[panics] pub fn split_at(&self, mid: usize) -> (&[T], &[T]);
    pub fn split_at_checked(&self, mid: usize) -> Option<(&[T], &[T])>;
    pub unsafe fn split_at_unchecked(&self, mid: usize) -> (&[T], &[T]);
    pub fn split<F: FnMut(&T) -> bool>(&self, predicate: F) -> Split<'_, T, F>;
    pub fn split_inclusive<F: FnMut(&T) -> bool>(&self, predicate: F) -> SplitInclusive<'_, T, F>;
    pub fn rsplit<F: FnMut(&T) -> bool>(&self, predicate: F) -> RSplit<'_, T, F>;
    pub fn splitn<F: FnMut(&T) -> bool>(&self, n: usize, predicate: F) -> SplitN<'_, T, F>;
    pub fn rsplitn<F: FnMut(&T) -> bool>(&self, n: usize, predicate: F) -> RSplitN<'_, T, F>;
    pub unsafe fn align_to<U>(&self) -> (&[T], &[U], &[T]);

    pub fn contains(&self, item: &T) -> bool where T: PartialEq;
    pub fn starts_with(&self, prefix: &[T]) -> bool where T: PartialEq;
    pub fn ends_with(&self, suffix: &[T]) -> bool where T: PartialEq;
    #[calls(T)] pub fn strip_prefix<P: SlicePattern<Item = T> + ?Sized>(&self, prefix: &P) -> Option<&[T]> where T: PartialEq;
    #[calls(T)] pub fn strip_suffix<P: SlicePattern<Item = T> + ?Sized>(&self, suffix: &P) -> Option<&[T]> where T: PartialEq;
    pub fn binary_search(&self, item: &T) -> Result<usize, usize> where T: Ord;
    pub fn binary_search_by<'a, F: FnMut(&'a T) -> Ordering>(&'a self, f: F) -> Result<usize, usize>;
    #[drops(B, F)] pub fn binary_search_by_key<'a, B: Ord, F: FnMut(&'a T) -> B>(&'a self, key: &B, f: F) -> Result<usize, usize>;
    pub fn partition_point<P: FnMut(&T) -> bool>(&self, predicate: P) -> usize;
    pub fn is_sorted(&self) -> bool where T: PartialOrd;
    pub fn is_sorted_by<'a, F: FnMut(&'a T, &'a T) -> bool>(&'a self, compare: F) -> bool;
    #[drops(F, K)] pub fn is_sorted_by_key<'a, F: FnMut(&'a T) -> K, K: PartialOrd>(&'a self, f: F) -> bool;
    pub fn to_vec(&self) -> Vec<T> where T: Clone;
    #[hazard(no_alloc)] pub fn into_vec(self: Box<Self>) -> Vec<T>;
    pub fn repeat(&self, n: usize) -> Vec<T> where T: Copy;
    // Real, but left out of the comparison with std: rustc 1.95 crashes on a call that lacks the unstable bound.
    #[doc(hidden)] pub fn concat<Item: ?Sized>(&self) -> <[T] as Concat<Item>>::Output where [T]: Concat<Item>;
    pub fn join<Separator>(&self, separator: Separator) -> <[T] as Join<Separator>>::Output where [T]: Join<Separator>;
    pub fn connect<Separator>(&self, separator: Separator) -> <[T] as Join<Separator>>::Output where [T]: Join<Separator>;

    #[writes()] pub fn first_mut(&mut self) -> Option<&mut T>;
    #[writes()] pub fn last_mut(&mut self) -> Option<&mut T>;
    #[writes()] pub fn split_first_mut(&mut self) -> Option<(&mut T, &mut [T])>;
    #[writes()] pub fn split_last_mut(&mut self) -> Option<(&mut T, &mut [T])>;
    #[writes()] pub fn first_chunk_mut<const N: usize>(&mut self) -> Option<&mut [T; N]>;
    #[writes()] pub fn last_chunk_mut<const N: usize>(&mut self) -> Option<&mut [T; N]>;
    #[writes()] pub fn split_first_chunk_mut<const N: usize>(&mut self) -> Option<(&mut [T; N], &mut [T])>;
    #[writes()] pub fn split_last_chunk_mut<const N: usize>(&mut self) -> Option<(&mut [T], &mut [T; N])>;
    #[writes()] #[calls()] pub fn get_mut<I: SliceIndex<[T]>>(&mut self, index: I) -> Option<&mut I::Output>;
    #[writes()] #[calls()] pub unsafe fn get_unchecked_mut<I: SliceIndex<[T]>>(&mut self, index: I) -> &mut I::Output;
    #[writes()] #[calls()] pub fn get_disjoint_mut<I: GetDisjointMutIndex + SliceIndex<[T]>, const N: usize>(&mut self, indices: [I; N]) -> Result<[&mut I::Output; N], GetDisjointMutError>;
    #[writes()] #[calls()] pub unsafe fn get_disjoint_unchecked_mut<I: GetDisjointMutIndex + SliceIndex<[T]>, const N: usize>(&mut self, indices: [I; N]) -> [&mut I::Output; N];
    #[writes()] pub fn as_mut_ptr(&mut self) -> *mut T;
    #[writes()] pub fn as_mut_ptr_range(&mut self) -> Range<*mut T>;
    #[writes()] pub fn as_mut_array<const N: usize>(&mut self) -> Option<&mut [T; N]>;
    #[writes()] pub fn iter_mut(&mut self) -> IterMut<'_, T>;
    #[writes()] #[panics] pub fn chunks_mut(&mut self, size: usize) -> ChunksMut<'_, T>;
    #[writes()] #[panics] pub fn chunks_exact_mut(&mut self, size: usize) -> ChunksExactMut<'_, T>;
    #[writes()] #[panics] pub fn rchunks_mut(&mut self, size: usize) -> RChunksMut<'_, T>;
    #[writes()] #[panics] pub fn rchunks_exact_mut(&mut self, size: usize) -> RChunksExactMut<'_, T>;
    #[writes()] #[panics] pub fn as_chunks_mut<const N: usize>(&mut self) -> (&mut [[T; N]], &mut [T]);
    #[writes()] #[panics] pub fn as_rchunks_mut<const N: usize>(&mut self) -> (&mut [T], &mut [[T; N]]);
    #[writes()] pub unsafe fn as_chunks_unchecked_mut<const N: usize>(&mut self) -> &mut [[T; N]];
    #[writes()] pub fn chunk_by_mut<F: FnMut(&T, &T) -> bool>(&mut self, predicate: F) -> ChunkByMut<'_, T, F>;
    #[writes()] #[panics] pub fn split_at_mut(&mut self, mid: usize) -> (&mut [T], &mut [T]);
    #[writes()] pub fn split_at_mut_checked(&mut self, mid: usize) -> Option<(&mut [T], &mut [T])>;
    #[writes()] pub unsafe fn split_at_mut_unchecked(&mut self, mid: usize) -> (&mut [T], &mut [T]);
    #[writes()] pub fn split_mut<F: FnMut(&T) -> bool>(&mut self, predicate: F) -> SplitMut<'_, T, F>;
    #[writes()] pub fn split_inclusive_mut<F: FnMut(&T) -> bool>(&mut self, predicate: F) -> SplitInclusiveMut<'_, T, F>;
    #[writes()] pub fn rsplit_mut<F: FnMut(&T) -> bool>(&mut self, predicate: F) -> RSplitMut<'_, T, F>;
    #[writes()] pub fn splitn_mut<F: FnMut(&T) -> bool>(&mut self, n: usize, predicate: F) -> SplitNMut<'_, T, F>;
    #[writes()] pub fn rsplitn_mut<F: FnMut(&T) -> bool>(&mut self, n: usize, predicate: F) -> RSplitNMut<'_, T, F>;
    #[writes()] pub unsafe fn align_to_mut<U>(&mut self) -> (&mut [T], &mut [U], &mut [T]);

    #[panics] pub fn swap(&mut self, a: usize, b: usize);
    pub fn reverse(&mut self);
    #[panics] pub fn rotate_left(&mut self, mid: usize);
    #[panics] pub fn rotate_right(&mut self, k: usize);
    #[drops(T)] pub fn fill(&mut self, value: T) where T: Clone;
    #[drops(T, F)] pub fn fill_with<F: FnMut() -> T>(&mut self, f: F);
    #[drops(T)] #[panics] pub fn clone_from_slice(&mut self, source: &[T]) where T: Clone;
    #[calls()] #[panics] pub fn copy_from_slice(&mut self, source: &[T]) where T: Copy;
    #[calls(R)] #[panics] pub fn copy_within<R: RangeBounds<usize>>(&mut self, source: R, dest: usize) where T: Copy;
    #[panics] pub fn swap_with_slice(&mut self, other: &mut [T]);
    // A sort panics only if the order is not total. `Ord` promises that it is; a closure does not.
    #[hazard(allocates)] pub fn sort(&mut self) where T: Ord;
    #[panics] #[hazard(allocates)] pub fn sort_by<F: FnMut(&T, &T) -> Ordering>(&mut self, compare: F);
    #[drops(K, F)] #[hazard(panics, allocates)] pub fn sort_by_key<K: Ord, F: FnMut(&T) -> K>(&mut self, f: F);
    #[drops(K, F)] #[hazard(allocates)] pub fn sort_by_cached_key<K: Ord, F: FnMut(&T) -> K>(&mut self, f: F);
    pub fn sort_unstable(&mut self) where T: Ord;
    #[panics] pub fn sort_unstable_by<F: FnMut(&T, &T) -> Ordering>(&mut self, compare: F);
    #[drops(K, F)] #[hazard(panics)] pub fn sort_unstable_by_key<K: Ord, F: FnMut(&T) -> K>(&mut self, f: F);
    #[panics] pub fn select_nth_unstable(&mut self, index: usize) -> (&mut [T], &mut T, &mut [T]) where T: Ord;
    #[panics] pub fn select_nth_unstable_by<F: FnMut(&T, &T) -> Ordering>(&mut self, index: usize, compare: F) -> (&mut [T], &mut T, &mut [T]);
    #[drops(K, F)] #[panics] pub fn select_nth_unstable_by_key<K: Ord, F: FnMut(&T) -> K>(&mut self, index: usize, f: F) -> (&mut [T], &mut T, &mut [T]);
    #[calls()] pub fn split_off<'a, R: OneSidedRange<usize>>(self: &mut &'a Self, range: R) -> Option<&'a [T]>;
    #[calls()] pub fn split_off_mut<'a, R: OneSidedRange<usize>>(self: &mut &'a mut Self, range: R) -> Option<&'a mut [T]>;
    pub fn split_off_first<'a>(self: &mut &'a Self) -> Option<&'a T>;
    pub fn split_off_first_mut<'a>(self: &mut &'a mut Self) -> Option<&'a mut T>;
    pub fn split_off_last<'a>(self: &mut &'a Self) -> Option<&'a T>;
    pub fn split_off_last_mut<'a>(self: &mut &'a mut Self) -> Option<&'a mut T>;
}
impl<T, const N: usize> [[T; N]] {
    pub fn as_flattened(&self) -> &[T];
    #[writes()] pub fn as_flattened_mut(&mut self) -> &mut [T];
}
impl<T> [MaybeUninit<T>] {
    pub unsafe fn assume_init_ref(&self) -> &[T];
    #[writes()] pub unsafe fn assume_init_mut(&mut self) -> &mut [T];
    #[drops(T)] pub unsafe fn assume_init_drop(&mut self);
    #[panics] pub fn write_clone_of_slice(&mut self, source: &[T]) -> &mut [T] where T: Clone;
    #[calls()] #[panics] pub fn write_copy_of_slice(&mut self, source: &[T]) -> &mut [T] where T: Copy;
}
impl [u8] {
    pub fn is_ascii(&self) -> bool;
    pub fn eq_ignore_ascii_case(&self, other: &[u8]) -> bool;
    pub fn make_ascii_uppercase(&mut self);
    pub fn make_ascii_lowercase(&mut self);
    pub fn to_ascii_uppercase(&self) -> Vec<u8>;
    pub fn to_ascii_lowercase(&self) -> Vec<u8>;
    pub fn escape_ascii(&self) -> EscapeAscii<'_>;
    pub fn trim_ascii(&self) -> &[u8];
    pub fn trim_ascii_start(&self) -> &[u8];
    pub fn trim_ascii_end(&self) -> &[u8];
    pub fn utf8_chunks(&self) -> Utf8Chunks<'_>;
}

pub fn from_ref<T>(item: &T) -> &[T];
#[writes()] pub fn from_mut<T>(item: &mut T) -> &mut [T];
pub unsafe fn from_raw_parts<'a, T>(data: *const T, len: usize) -> &'a [T];
pub unsafe fn from_raw_parts_mut<'a, T>(data: *mut T, len: usize) -> &'a mut [T];

pub unsafe trait SliceIndex<T: ?Sized> { type Output: ?Sized; }
unsafe impl<T> SliceIndex<[T]> for usize { type Output = T; }
macro_rules! range_indices {
    ($($range:ty),*) => {$(
        unsafe impl<T> SliceIndex<[T]> for $range { type Output = [T]; }
        unsafe impl SliceIndex<str> for $range { type Output = str; }
    )*};
}
range_indices!(Range<usize>, RangeFrom<usize>, RangeTo<usize>, RangeInclusive<usize>, RangeToInclusive<usize>, RangeFull, (Bound<usize>, Bound<usize>));
impl<T, I: SliceIndex<[T]>> Index<I> for [T] { type Output = I::Output; #[calls()] #[panics] fn index(&self, index: I) -> &I::Output; }
impl<T, I: SliceIndex<[T]>> IndexMut<I> for [T] { #[writes()] #[calls()] #[panics] fn index_mut(&mut self, index: I) -> &mut I::Output; }

#[doc(hidden)] pub trait GetDisjointMutIndex {}
impl GetDisjointMutIndex for usize {}
impl GetDisjointMutIndex for Range<usize> {}
impl GetDisjointMutIndex for RangeInclusive<usize> {}
#[doc(hidden)] pub trait OneSidedRange<T> {}
impl<T> OneSidedRange<T> for RangeFrom<T> {}
impl<T> OneSidedRange<T> for RangeTo<T> {}
impl<T> OneSidedRange<T> for RangeToInclusive<T> {}
#[doc(hidden)] pub trait SlicePattern { type Item; }
impl<T> SlicePattern for [T] { type Item = T; }
impl<T, const N: usize> SlicePattern for [T; N] { type Item = T; }

#[doc(hidden)] pub trait Concat<Item: ?Sized> { type Output; fn concat(slice: &Self) -> Self::Output; }
impl<S: Borrow<str>> Concat<str> for [S] { type Output = String; fn concat(slice: &Self) -> String; }
impl<T: Clone, V: Borrow<[T]>> Concat<T> for [V] { type Output = Vec<T>; fn concat(slice: &Self) -> Vec<T>; }
#[doc(hidden)] pub trait Join<Separator> { type Output; fn join(slice: &Self, separator: Separator) -> Self::Output; }
impl<'a, S: Borrow<str>> Join<&'a str> for [S] { type Output = String; fn join(slice: &Self, separator: &'a str) -> String; }
impl<'a, T: Clone, V: Borrow<[T]>> Join<&'a T> for [V] { type Output = Vec<T>; fn join(slice: &Self, separator: &'a T) -> Vec<T>; }
impl<'a, T: Clone, V: Borrow<[T]>> Join<&'a [T]> for [V] { type Output = Vec<T>; fn join(slice: &Self, separator: &'a [T]) -> Vec<T>; }

impl<T> AsRef<[T]> for [T] { fn as_ref(&self) -> &[T]; }
impl<T> AsMut<[T]> for [T] { #[writes()] fn as_mut(&mut self) -> &mut [T]; }
impl<T> Default for &[T] { fn default() -> Self; }
impl<T> Default for &mut [T] { fn default() -> Self; }
impl<T: Clone> ToOwned for [T] {
    type Owned = Vec<T>;
    fn to_owned(&self) -> Vec<T>;
    #[drops(T)] fn clone_into(&self, target: &mut Vec<T>);
}
impl<'a, T> IntoIterator for &'a [T] { type Item = &'a T; type IntoIter = Iter<'a, T>; fn into_iter(self) -> Iter<'a, T>; }
impl<'a, T> IntoIterator for &'a mut [T] { type Item = &'a mut T; type IntoIter = IterMut<'a, T>; #[writes()] fn into_iter(self) -> IterMut<'a, T>; }

#[derive(Clone, Debug, PartialEq, Eq)] pub enum GetDisjointMutError { IndexOutOfBounds, OverlappingIndices }
impl Display for GetDisjointMutError { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl Error for GetDisjointMutError {}

macro_rules! iterators {
    ($([$($g:tt)*] $t:ty => $item:ty;)*) => {$(
        impl<$($g)*> Iterator for $t { type Item = $item; fn next(&mut self) -> Option<$item>; }
        impl<$($g)*> DoubleEndedIterator for $t { fn next_back(&mut self) -> Option<$item>; }
        impl<$($g)*> ExactSizeIterator for $t {}
        impl<$($g)*> FusedIterator for $t {}
    )*};
}
macro_rules! views {
    ($($name:ident => $item:ty;)*) => {$(
        #[derive(Debug)] pub struct $name<'a, T>(&'a [T]);
        impl<'a, T> Clone for $name<'a, T> { fn clone(&self) -> Self; }
        iterators! { ['a, T] $name<'a, T> => $item; }
    )*};
}
views! {
    Iter => &'a T;
    Windows => &'a [T];
    Chunks => &'a [T];
    ChunksExact => &'a [T];
    RChunks => &'a [T];
    RChunksExact => &'a [T];
}
#[derive(Debug)] pub struct ArrayWindows<'a, T, const N: usize>(&'a [T]);
#[derive(Debug)] pub struct IterMut<'a, T>(&'a mut [T]);
#[derive(Debug)] pub struct ChunksMut<'a, T>(&'a mut [T]);
#[derive(Debug)] pub struct ChunksExactMut<'a, T>(&'a mut [T]);
#[derive(Debug)] pub struct RChunksMut<'a, T>(&'a mut [T]);
#[derive(Debug)] pub struct RChunksExactMut<'a, T>(&'a mut [T]);
iterators! {
    ['a, T, const N: usize] ArrayWindows<'a, T, N> => &'a [T; N];
    ['a, T] IterMut<'a, T> => &'a mut T;
    ['a, T] ChunksMut<'a, T> => &'a mut [T];
    ['a, T] ChunksExactMut<'a, T> => &'a mut [T];
    ['a, T] RChunksMut<'a, T> => &'a mut [T];
    ['a, T] RChunksExactMut<'a, T> => &'a mut [T];
}
impl<'a, T> Iter<'a, T> {
    pub fn as_slice(&self) -> &'a [T];
}
impl<'a, T> IterMut<'a, T> {
    pub fn as_slice(&self) -> &[T];
    pub fn into_slice(self) -> &'a mut [T];
}
impl<'a, T> AsRef<[T]> for Iter<'a, T> { fn as_ref(&self) -> &[T]; }
impl<'a, T> Default for Iter<'a, T> { fn default() -> Self; }
impl<'a, T> Default for IterMut<'a, T> { fn default() -> Self; }
impl<'a, T> ChunksExact<'a, T> { pub fn remainder(&self) -> &'a [T]; }
impl<'a, T> RChunksExact<'a, T> { pub fn remainder(&self) -> &'a [T]; }
impl<'a, T> ChunksExactMut<'a, T> { pub fn into_remainder(self) -> &'a mut [T]; }
impl<'a, T> RChunksExactMut<'a, T> { pub fn into_remainder(self) -> &'a mut [T]; }

macro_rules! splitters {
    ($($name:ident => $part:ty;)*) => {$(
        pub struct $name<'a, T: 'a, P: FnMut(&T) -> bool>($part, P);
        impl<'a, T, P: FnMut(&T) -> bool> Iterator for $name<'a, T, P> { type Item = $part; fn next(&mut self) -> Option<$part>; }
        impl<'a, T, P: FnMut(&T) -> bool> FusedIterator for $name<'a, T, P> {}
    )*};
}
splitters! {
    Split => &'a [T];
    SplitInclusive => &'a [T];
    RSplit => &'a [T];
    SplitN => &'a [T];
    RSplitN => &'a [T];
    SplitMut => &'a mut [T];
    SplitInclusiveMut => &'a mut [T];
    RSplitMut => &'a mut [T];
    SplitNMut => &'a mut [T];
    RSplitNMut => &'a mut [T];
}
macro_rules! reversible_splitters {
    ($($name:ident)*) => {$(
        impl<'a, T, P: FnMut(&T) -> bool> DoubleEndedIterator for $name<'a, T, P> { fn next_back(&mut self) -> Option<<Self as Iterator>::Item>; }
    )*};
}
reversible_splitters!(Split SplitInclusive RSplit SplitMut SplitInclusiveMut RSplitMut);
impl<'a, T, P: Clone + FnMut(&T) -> bool> Clone for Split<'a, T, P> { fn clone(&self) -> Self; }

pub struct ChunkBy<'a, T, P>(&'a [T], P);
impl<'a, T, P: FnMut(&T, &T) -> bool> Iterator for ChunkBy<'a, T, P> { type Item = &'a [T]; fn next(&mut self) -> Option<&'a [T]>; }
impl<'a, T, P: FnMut(&T, &T) -> bool> DoubleEndedIterator for ChunkBy<'a, T, P> { fn next_back(&mut self) -> Option<&'a [T]>; }
pub struct ChunkByMut<'a, T, P>(&'a mut [T], P);
impl<'a, T, P: FnMut(&T, &T) -> bool> Iterator for ChunkByMut<'a, T, P> { type Item = &'a mut [T]; fn next(&mut self) -> Option<&'a mut [T]>; }
impl<'a, T, P: FnMut(&T, &T) -> bool> DoubleEndedIterator for ChunkByMut<'a, T, P> { fn next_back(&mut self) -> Option<&'a mut [T]>; }

#[derive(Clone, Debug)] pub struct EscapeAscii<'a>(&'a [u8]);
impl<'a> Iterator for EscapeAscii<'a> { type Item = u8; fn next(&mut self) -> Option<u8>; }
impl<'a> DoubleEndedIterator for EscapeAscii<'a> { fn next_back(&mut self) -> Option<u8>; }
impl<'a> Display for EscapeAscii<'a> { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
