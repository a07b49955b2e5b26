//! `smallvec` 1: a vector, wherever its elements are kept. Indexing goes through the slice.
//! Versions: 1
use std::borrow::Borrow;
use std::ops::{Deref, DerefMut, RangeBounds};
use std::slice;

#[macro_export] macro_rules! smallvec {
    ($element:expr; $count:expr) => { $crate::SmallVec::from_elem($element, $count) };
    ($($element:expr),* $(,)?) => { $crate::SmallVec::from_vec(::std::vec![$($element),*]) };
}
#[macro_export] macro_rules! smallvec_inline { ($($elements:tt)*) => { $crate::SmallVec::from_buf([$($elements)*]) }; }

pub unsafe trait Array { type Item; }
unsafe impl<T, const N: usize> Array for [T; N] { type Item = T; }

#[derive(Clone, Debug, Hash, PartialEq, Eq, PartialOrd, Ord)] #[heap] pub struct SmallVec<A: Array>(A);
#[heap] pub struct IntoIter<A: Array>(A);
pub struct Drain<'a, A: Array>(&'a mut A, A);
impl<T, const N: usize> SmallVec<[T; N]> {
    #[hazard(no_alloc)] pub fn new() -> Self;
    pub fn new_const() -> Self;
    pub fn len(&self) -> usize;
    pub fn is_empty(&self) -> bool;
    pub fn capacity(&self) -> usize;
    pub fn as_slice(&self) -> &[T];
    pub fn as_ptr(&self) -> *const T;
    #[writes()] pub fn as_mut_slice(&mut self) -> &mut [T];
    #[writes()] pub fn as_mut_ptr(&mut self) -> *mut T;
    pub unsafe fn set_len(&mut self, len: usize);
    #[hazard(no_alloc)] pub fn pop(&mut self) -> Option<T>;
    #[panics] pub fn insert(&mut self, index: usize, element: T);
    #[panics] pub fn remove(&mut self, index: usize) -> T;
    #[panics] pub fn swap_remove(&mut self, index: usize) -> T;
    #[drops(T)] #[hazard(no_alloc)] pub fn clear(&mut self);
    #[drops(T)] #[hazard(no_alloc)] pub fn truncate(&mut self, len: usize);
    #[drops(T, F)] pub fn retain<F: FnMut(&mut T) -> bool>(&mut self, f: F);
    #[panics] pub fn drain<R: RangeBounds<usize>>(&mut self, range: R) -> Drain<'_, [T; N]>;
    pub fn with_capacity(n: usize) -> Self;
    pub fn from_vec(vec: Vec<T>) -> Self;
    pub fn from_buf(buf: [T; N]) -> Self;
    pub fn from_slice(slice: &[T]) -> Self where T: Copy;
    pub fn from_elem(elem: T, n: usize) -> Self where T: Clone;
    pub fn inline_size(&self) -> usize;
    pub fn spilled(&self) -> bool;
    pub fn push(&mut self, value: T);
    pub fn append<B: Array<Item = T>>(&mut self, other: &mut SmallVec<B>);
    pub fn extend_from_slice(&mut self, slice: &[T]) where T: Copy;
    #[panics] pub fn insert_from_slice(&mut self, index: usize, slice: &[T]) where T: Copy;
    #[panics] pub fn insert_many<I: IntoIterator<Item = T>>(&mut self, index: usize, iterable: I);
    pub fn reserve(&mut self, additional: usize);
    pub fn reserve_exact(&mut self, additional: usize);
    pub fn shrink_to_fit(&mut self);
    #[drops(T)] pub fn resize(&mut self, len: usize, value: T) where T: Clone;
    #[drops(T, F)] pub fn resize_with<F: FnMut() -> T>(&mut self, len: usize, f: F);
    #[drops(T, F)] pub fn retain_mut<F: FnMut(&mut T) -> bool>(&mut self, f: F);
    #[drops(T)] pub fn dedup(&mut self) where T: PartialEq;
    #[drops(T, F)] pub fn dedup_by<F: FnMut(&mut T, &mut T) -> bool>(&mut self, same: F);
    #[drops(T, F, K)] pub fn dedup_by_key<F: FnMut(&mut T) -> K, K: PartialEq>(&mut self, key: F);
    pub fn into_vec(self) -> Vec<T>;
    pub fn into_boxed_slice(self) -> Box<[T]>;
    pub fn into_inner(self) -> Result<[T; N], Self>;
}
impl<T, const N: usize> Default for SmallVec<[T; N]> { fn default() -> Self; }
impl<T, const N: usize> Deref for SmallVec<[T; N]> { type Target = [T]; fn deref(&self) -> &[T]; }
impl<T, const N: usize> DerefMut for SmallVec<[T; N]> { #[writes()] fn deref_mut(&mut self) -> &mut [T]; }
impl<T, const N: usize> AsRef<[T]> for SmallVec<[T; N]> { fn as_ref(&self) -> &[T]; }
impl<T, const N: usize> AsMut<[T]> for SmallVec<[T; N]> { #[writes()] fn as_mut(&mut self) -> &mut [T]; }
impl<T, const N: usize> Borrow<[T]> for SmallVec<[T; N]> { fn borrow(&self) -> &[T]; }
impl<T, const N: usize> Extend<T> for SmallVec<[T; N]> { fn extend<I: IntoIterator<Item = T>>(&mut self, iter: I); }
impl<T, const N: usize> FromIterator<T> for SmallVec<[T; N]> { fn from_iter<I: IntoIterator<Item = T>>(iter: I) -> Self; }
impl<T, const N: usize> IntoIterator for SmallVec<[T; N]> { type Item = T; type IntoIter = IntoIter<[T; N]>; fn into_iter(self) -> IntoIter<[T; N]>; }
impl<'a, T, const N: usize> IntoIterator for &'a SmallVec<[T; N]> { type Item = &'a T; type IntoIter = slice::Iter<'a, T>; fn into_iter(self) -> Self::IntoIter; }
impl<'a, T, const N: usize> IntoIterator for &'a mut SmallVec<[T; N]> { type Item = &'a mut T; type IntoIter = slice::IterMut<'a, T>; #[writes()] fn into_iter(self) -> Self::IntoIter; }
impl<T, const N: usize> Iterator for IntoIter<[T; N]> { type Item = T; fn next(&mut self) -> Option<T>; }
impl<T, const N: usize> DoubleEndedIterator for IntoIter<[T; N]> { fn next_back(&mut self) -> Option<T>; }
impl<T, const N: usize> ExactSizeIterator for IntoIter<[T; N]> {}
impl<'a, T, const N: usize> Iterator for Drain<'a, [T; N]> { type Item = T; fn next(&mut self) -> Option<T>; }
impl<'a, T, const N: usize> DoubleEndedIterator for Drain<'a, [T; N]> { fn next_back(&mut self) -> Option<T>; }
impl<'a, T, const N: usize> ExactSizeIterator for Drain<'a, [T; N]> {}
impl<T, const N: usize> From<[T; N]> for SmallVec<[T; N]> { fn from(array: [T; N]) -> Self; }
impl<T, const N: usize> From<Vec<T>> for SmallVec<[T; N]> { fn from(vec: Vec<T>) -> Self; }
impl<'a, T, const N: usize> From<&'a [T]> for SmallVec<[T; N]> where T: Clone { fn from(slice: &'a [T]) -> Self; }
impl<const N: usize> std::io::Write for SmallVec<[u8; N]> {
    fn write(&mut self, buf: &[u8]) -> std::io::Result<usize>;
    fn flush(&mut self) -> std::io::Result<()>;
}
