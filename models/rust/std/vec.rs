//! `Vec`, its iterators, and the conversions between it, slices, arrays and `Cow<[T]>`.

use crate::borrow::{Borrow, BorrowMut, Cow};
use crate::collections::TryReserveError;
use crate::convert::TryFrom;
use crate::iter::{FromIterator, FusedIterator};
use crate::mem::MaybeUninit;
use crate::ops::{Deref, DerefMut, Index, IndexMut, RangeBounds};
use crate::slice::{Iter, IterMut, SliceIndex};

#[derive(Clone, Debug, Hash, Eq, PartialOrd, Ord)] #[heap] pub struct Vec<T>(T);
impl<T> Vec<T> {
    #[hazard(no_alloc)] pub fn new() -> Vec<T>;
    pub fn with_capacity(capacity: usize) -> Vec<T>;
    // The new owner will change or free what the pointer leads to.
    #[writes(buffer)] #[hazard(no_alloc)] pub unsafe fn from_raw_parts(buffer: *mut T, length: usize, capacity: usize) -> Vec<T>;
    #[hazard(no_alloc)] pub fn into_raw_parts(self) -> (*mut T, usize, usize);
    pub fn into_boxed_slice(self) -> Box<[T]>;
    #[hazard(no_alloc)] pub fn leak<'a>(self) -> &'a mut [T];
    pub fn len(&self) -> usize;
    pub fn is_empty(&self) -> bool;
    pub fn capacity(&self) -> usize;
    pub fn as_slice(&self) -> &[T];
    pub fn as_ptr(&self) -> *const T;
    #[writes()] pub fn as_mut_slice(&mut self) -> &mut [T];
    #[writes()] pub fn as_mut_ptr(&mut self) -> *mut T;
    #[writes()] pub fn spare_capacity_mut(&mut self) -> &mut [MaybeUninit<T>];
    pub fn reserve(&mut self, additional: usize);
    pub fn reserve_exact(&mut self, additional: usize);
    pub fn try_reserve(&mut self, additional: usize) -> Result<(), TryReserveError>;
    pub fn try_reserve_exact(&mut self, additional: usize) -> Result<(), TryReserveError>;
    pub fn shrink_to_fit(&mut self);
    pub fn shrink_to(&mut self, capacity: usize);
    #[hazard(no_alloc)] pub unsafe fn set_len(&mut self, len: usize);
    pub fn push(&mut self, value: T);
    pub fn push_mut(&mut self, value: T) -> &mut T;
    #[hazard(no_alloc)] pub fn pop(&mut self) -> Option<T>;
    #[hazard(no_alloc)] pub fn pop_if(&mut self, predicate: impl FnOnce(&mut T) -> bool) -> Option<T>;
    pub fn append(&mut self, other: &mut Vec<T>);
    pub fn extend_from_slice(&mut self, other: &[T]) where T: Clone;
    #[panics] pub fn extend_from_within<R: RangeBounds<usize>>(&mut self, range: R) where T: Clone;
    #[panics] pub fn insert(&mut self, index: usize, value: T);
    #[panics] pub fn insert_mut(&mut self, index: usize, value: T) -> &mut T;
    #[panics] #[hazard(no_alloc)] pub fn remove(&mut self, index: usize) -> T;
    #[panics] #[hazard(no_alloc)] pub fn swap_remove(&mut self, index: usize) -> T;
    #[panics] pub fn split_off(&mut self, at: usize) -> Vec<T>;
    #[panics] #[hazard(no_alloc)] pub fn drain<R: RangeBounds<usize>>(&mut self, range: R) -> Drain<'_, T>;
    #[panics] pub fn splice<R: RangeBounds<usize>, I: IntoIterator<Item = T>>(&mut self, range: R, replacement: I) -> Splice<'_, I::IntoIter>;
    #[panics] #[hazard(no_alloc)] pub fn extract_if<F: FnMut(&mut T) -> bool, R: RangeBounds<usize>>(&mut self, range: R, filter: F) -> ExtractIf<'_, T, F>;
    #[drops(T)] #[hazard(no_alloc)] pub fn clear(&mut self);
    #[drops(T)] #[hazard(no_alloc)] pub fn truncate(&mut self, len: usize);
    #[drops(T)] pub fn resize(&mut self, len: usize, value: T) where T: Clone;
    #[drops(T, F)] pub fn resize_with<F: FnMut() -> T>(&mut self, len: usize, f: F);
    #[drops(T, F)] #[hazard(no_alloc)] pub fn retain<F: FnMut(&T) -> bool>(&mut self, f: F);
    #[drops(T, F)] #[hazard(no_alloc)] pub fn retain_mut<F: FnMut(&mut T) -> bool>(&mut self, f: F);
    #[drops(T)] #[hazard(no_alloc)] pub fn dedup(&mut self) where T: PartialEq;
    #[drops(T, F)] #[hazard(no_alloc)] pub fn dedup_by<F: FnMut(&mut T, &mut T) -> bool>(&mut self, same: F);
    #[drops(T, F, K)] #[hazard(no_alloc)] pub fn dedup_by_key<F: FnMut(&mut T) -> K, K: PartialEq>(&mut self, key: F);
}
impl<T, const N: usize> Vec<[T; N]> {
    #[hazard(no_alloc)] pub fn into_flattened(self) -> Vec<T>;
}

#[doc(hidden)] #[drops(T)] pub fn from_elem<T: Clone>(value: T, n: usize) -> Vec<T>;

impl<T> Default for Vec<T> { #[hazard(no_alloc)] fn default() -> Vec<T>; }
impl<T> Deref for Vec<T> { type Target = [T]; fn deref(&self) -> &[T]; }
impl<T> DerefMut for Vec<T> { #[writes()] fn deref_mut(&mut self) -> &mut [T]; }
impl<T, I: SliceIndex<[T]>> Index<I> for Vec<T> { type Output = I::Output; #[calls()] #[panics] fn index(&self, index: I) -> &I::Output; }
impl<T, I: SliceIndex<[T]>> IndexMut<I> for Vec<T> { #[writes()] #[calls()] #[panics] fn index_mut(&mut self, index: I) -> &mut I::Output; }
impl<T> AsRef<[T]> for Vec<T> { fn as_ref(&self) -> &[T]; }
impl<T> AsRef<Vec<T>> for Vec<T> { fn as_ref(&self) -> &Vec<T>; }
impl<T> AsMut<[T]> for Vec<T> { #[writes()] fn as_mut(&mut self) -> &mut [T]; }
impl<T> AsMut<Vec<T>> for Vec<T> { #[writes()] fn as_mut(&mut self) -> &mut Vec<T>; }
impl<T> Borrow<[T]> for Vec<T> { fn borrow(&self) -> &[T]; }
impl<T> BorrowMut<[T]> for Vec<T> { #[writes()] fn borrow_mut(&mut self) -> &mut [T]; }
impl<T> FromIterator<T> for Vec<T> { fn from_iter<I: IntoIterator<Item = T>>(iter: I) -> Vec<T>; }
impl<T> Extend<T> for Vec<T> { fn extend<I: IntoIterator<Item = T>>(&mut self, iter: I); }
impl<'a, T: Copy + 'a> Extend<&'a T> for Vec<T> { fn extend<I: IntoIterator<Item = &'a T>>(&mut self, iter: I); }
impl<T> IntoIterator for Vec<T> { type Item = T; type IntoIter = IntoIter<T>; #[hazard(no_alloc)] fn into_iter(self) -> IntoIter<T>; }
impl<'a, T> IntoIterator for &'a Vec<T> { type Item = &'a T; type IntoIter = Iter<'a, T>; #[hazard(no_alloc)] fn into_iter(self) -> Iter<'a, T>; }
impl<'a, T> IntoIterator for &'a mut Vec<T> { type Item = &'a mut T; type IntoIter = IterMut<'a, T>; #[writes()] #[hazard(no_alloc)] fn into_iter(self) -> IterMut<'a, T>; }

impl<'a, T: Clone> From<&'a [T]> for Vec<T> { fn from(items: &'a [T]) -> Vec<T>; }
impl<'a, T: Clone> From<&'a mut [T]> for Vec<T> { #[writes()] fn from(items: &'a mut [T]) -> Vec<T>; }
impl<'a, T: Clone, const N: usize> From<&'a [T; N]> for Vec<T> { fn from(items: &'a [T; N]) -> Vec<T>; }
impl<'a, T: Clone, const N: usize> From<&'a mut [T; N]> for Vec<T> { #[writes()] fn from(items: &'a mut [T; N]) -> Vec<T>; }
impl<T, const N: usize> From<[T; N]> for Vec<T> { fn from(items: [T; N]) -> Vec<T>; }
impl<T> From<Box<[T]>> for Vec<T> { fn from(items: Box<[T]>) -> Vec<T>; }
impl<'a, T: Clone> From<Cow<'a, [T]>> for Vec<T> { fn from(items: Cow<'a, [T]>) -> Vec<T>; }
impl<T, const N: usize> TryFrom<Vec<T>> for [T; N] { type Error = Vec<T>; fn try_from(items: Vec<T>) -> Result<[T; N], Vec<T>>; }
impl<'a, T: Clone> From<&'a [T]> for Cow<'a, [T]> { #[calls()] fn from(items: &'a [T]) -> Cow<'a, [T]>; }
impl<'a, T: Clone, const N: usize> From<&'a [T; N]> for Cow<'a, [T]> { #[calls()] fn from(items: &'a [T; N]) -> Cow<'a, [T]>; }
impl<'a, T: Clone> From<&'a Vec<T>> for Cow<'a, [T]> { #[calls()] fn from(items: &'a Vec<T>) -> Cow<'a, [T]>; }
impl<'a, T: Clone> From<Vec<T>> for Cow<'a, [T]> { #[calls()] fn from(items: Vec<T>) -> Cow<'a, [T]>; }
impl<'a, T: Clone> FromIterator<T> for Cow<'a, [T]> { #[calls(I)] fn from_iter<I: IntoIterator<Item = T>>(iter: I) -> Self; }

macro_rules! comparisons {
    ($([$($g:tt)*] $left:ty, $right:ty;)*) => {$(
        impl<'a, T: PartialEq<U>, U, $($g)*> PartialEq<$right> for $left { fn eq(&self, other: &$right) -> bool; }
    )*};
}
comparisons! {
    [] Vec<T>, Vec<U>;
    [] Vec<T>, [U];
    [] Vec<T>, &'a [U];
    [] Vec<T>, &'a mut [U];
    [const N: usize] Vec<T>, [U; N];
    [const N: usize] Vec<T>, &'a [U; N];
    [] [T], Vec<U>;
    [] &'a [T], Vec<U>;
    [] &'a mut [T], Vec<U>;
}
impl<'a, T: PartialEq<U> + Clone, U> PartialEq<Vec<U>> for Cow<'a, [T]> { fn eq(&self, other: &Vec<U>) -> bool; }
impl<'a, 'b, T: PartialEq<U> + Clone, U> PartialEq<&'b [U]> for Cow<'a, [T]> { fn eq(&self, other: &&'b [U]) -> bool; }

#[derive(Clone, Debug)] #[heap] pub struct IntoIter<T>(T);
impl<T> IntoIter<T> {
    pub fn as_slice(&self) -> &[T];
    #[writes()] pub fn as_mut_slice(&mut self) -> &mut [T];
}
impl<T> Default for IntoIter<T> { #[hazard(no_alloc)] fn default() -> Self; }
#[derive(Debug)] pub struct Drain<'a, T>(&'a mut T, T);
impl<'a, T> Drain<'a, T> {
    pub fn as_slice(&self) -> &[T];
}
pub struct Splice<'a, I: Iterator + 'a>(&'a mut I::Item, I::Item, I);
impl<'a, I: Iterator> Drop for Splice<'a, I> { fn drop(&mut self); }
pub struct ExtractIf<'a, T, F>(&'a mut T, F);
impl<'a, T, F: FnMut(&mut T) -> bool> Iterator for ExtractIf<'a, T, F> { type Item = T; #[hazard(no_alloc)] fn next(&mut self) -> Option<T>; }

macro_rules! iterators {
    ($([$($g:tt)*] $t:ty => $item:ty;)*) => {$(
        impl<$($g)*> Iterator for $t { type Item = $item; #[hazard(no_alloc)] fn next(&mut self) -> Option<$item>; }
        impl<$($g)*> DoubleEndedIterator for $t { #[hazard(no_alloc)] fn next_back(&mut self) -> Option<$item>; }
        impl<$($g)*> ExactSizeIterator for $t {}
    )*};
}
iterators! {
    [T] IntoIter<T> => T;
    ['a, T] Drain<'a, T> => T;
    ['a, I: Iterator] Splice<'a, I> => I::Item;
}
impl<T> FusedIterator for IntoIter<T> {}
impl<'a, T> FusedIterator for Drain<'a, T> {}
