//! `BinaryHeap`, its guard and its iterators.

use crate::collections::TryReserveError;
use crate::iter::{FromIterator, FusedIterator};
use crate::ops::{Deref, DerefMut};

#[derive(Clone, Debug)] #[heap] pub struct BinaryHeap<T>(T);
impl<T> BinaryHeap<T> {
    #[hazard(no_alloc)] pub fn new() -> BinaryHeap<T>;
    pub fn with_capacity(capacity: usize) -> BinaryHeap<T>;
    pub fn len(&self) -> usize;
    pub fn is_empty(&self) -> bool;
    pub fn iter(&self) -> Iter<'_, T>;
    pub fn capacity(&self) -> usize;
    pub fn peek(&self) -> Option<&T>;
    pub fn as_slice(&self) -> &[T];
    #[hazard(no_alloc)] pub fn into_vec(self) -> Vec<T>;
    pub fn reserve_exact(&mut self, additional: usize);
    pub fn try_reserve_exact(&mut self, additional: usize) -> Result<(), TryReserveError>;
    pub fn reserve(&mut self, additional: usize);
    pub fn try_reserve(&mut self, additional: usize) -> Result<(), TryReserveError>;
    pub fn shrink_to_fit(&mut self);
    pub fn shrink_to(&mut self, capacity: usize);
    #[drops(T)] #[hazard(no_alloc)] pub fn clear(&mut self);
    #[hazard(no_alloc)] pub fn drain(&mut self) -> Drain<'_, T>;
}
impl<T: Ord> BinaryHeap<T> {
    // Stands for the comparisons that restore the order when the guard is dropped.
    #[writes()] pub fn peek_mut(&mut self) -> Option<PeekMut<'_, T>>;
    pub fn push(&mut self, value: T);
    #[hazard(no_alloc)] pub fn pop(&mut self) -> Option<T>;
    pub fn append(&mut self, other: &mut Self);
    #[hazard(no_alloc)] pub fn into_sorted_vec(self) -> Vec<T>;
    #[drops(T, F)] #[hazard(no_alloc)] pub fn retain<F: FnMut(&T) -> bool>(&mut self, f: F);
}
impl<T> Default for BinaryHeap<T> { #[hazard(no_alloc)] fn default() -> Self; }
impl<T: Ord> From<Vec<T>> for BinaryHeap<T> { fn from(items: Vec<T>) -> BinaryHeap<T>; }
impl<T: Ord, const N: usize> From<[T; N]> for BinaryHeap<T> { fn from(items: [T; N]) -> BinaryHeap<T>; }
impl<T> From<BinaryHeap<T>> for Vec<T> { fn from(heap: BinaryHeap<T>) -> Vec<T>; }
impl<T: Ord> FromIterator<T> for BinaryHeap<T> { fn from_iter<I: IntoIterator<Item = T>>(iter: I) -> Self; }
impl<T: Ord> Extend<T> for BinaryHeap<T> { fn extend<I: IntoIterator<Item = T>>(&mut self, iter: I); }
impl<'a, T: Ord + Copy + 'a> Extend<&'a T> for BinaryHeap<T> { fn extend<I: IntoIterator<Item = &'a T>>(&mut self, iter: I); }
impl<T> IntoIterator for BinaryHeap<T> { type Item = T; type IntoIter = IntoIter<T>; #[hazard(no_alloc)] fn into_iter(self) -> IntoIter<T>; }
impl<'a, T> IntoIterator for &'a BinaryHeap<T> { type Item = &'a T; type IntoIter = Iter<'a, T>; #[hazard(no_alloc)] fn into_iter(self) -> Iter<'a, T>; }

pub struct PeekMut<'a, T: Ord>(&'a mut T);
impl<'a, T: Ord> PeekMut<'a, T> {
    #[writes(this)] #[hazard(no_alloc)] pub fn pop(this: PeekMut<'a, T>) -> T;
}
impl<'a, T: Ord> Deref for PeekMut<'a, T> { type Target = T; #[calls()] fn deref(&self) -> &T; }
impl<'a, T: Ord> DerefMut for PeekMut<'a, T> { #[writes()] fn deref_mut(&mut self) -> &mut T; }

#[derive(Debug)] pub struct Iter<'a, T>(&'a T);
#[derive(Clone, Debug)] #[heap] pub struct IntoIter<T>(T);
pub struct Drain<'a, T>(&'a mut T, T);
impl<'a, T> Clone for Iter<'a, T> { fn clone(&self) -> Self; }

macro_rules! iterators {
    ($([$($g:tt)*] $t:ty => $item:ty;)*) => {$(
        impl<$($g)*> Iterator for $t { type Item = $item; fn next(&mut self) -> Option<$item>; }
        impl<$($g)*> DoubleEndedIterator for $t { fn next_back(&mut self) -> Option<$item>; }
        impl<$($g)*> ExactSizeIterator for $t {}
        impl<$($g)*> FusedIterator for $t {}
    )*};
}
iterators! {
    ['a, T] Iter<'a, T> => &'a T;
    [T] IntoIter<T> => T;
    ['a, T] Drain<'a, T> => T;
}
