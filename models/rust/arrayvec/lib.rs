//! `arrayvec`: a vector and a string of fixed capacity.
//! Versions: >=0.6, <0.8
use std::fmt::{self, Debug, Display, Formatter};
use std::borrow::Borrow;
use std::ops::{Deref, DerefMut, RangeBounds};
use std::slice;

#[derive(Clone, Debug, Hash, PartialEq, Eq, PartialOrd, Ord)] pub struct ArrayVec<T, const CAP: usize>(T);
pub struct IntoIter<T, const CAP: usize>(T);
pub struct Drain<'a, T: 'a, const CAP: usize>(&'a mut T, T);
impl<T, const CAP: usize> ArrayVec<T, CAP> {
    pub fn new() -> Self;
    pub fn len(&self) -> usize;
    pub fn is_empty(&self) -> bool;
    pub fn capacity(&self) -> usize;
    pub fn as_slice(&self) -> &[T];
    pub fn as_ptr(&self) -> *const T;
    #[writes()] pub fn as_mut_slice(&mut self) -> &mut [T];
    #[writes()] pub fn as_mut_ptr(&mut self) -> *mut T;
    pub unsafe fn set_len(&mut self, len: usize);
    pub fn pop(&mut self) -> Option<T>;
    #[panics] pub fn insert(&mut self, index: usize, element: T);
    #[panics] pub fn remove(&mut self, index: usize) -> T;
    #[panics] pub fn swap_remove(&mut self, index: usize) -> T;
    #[drops(T)] pub fn clear(&mut self);
    #[drops(T)] pub fn truncate(&mut self, len: usize);
    #[drops(T, F)] pub fn retain<F: FnMut(&mut T) -> bool>(&mut self, f: F);
    #[panics] pub fn drain<R: RangeBounds<usize>>(&mut self, range: R) -> Drain<'_, T, CAP>;
    pub fn new_const() -> Self;
    pub fn is_full(&self) -> bool;
    pub fn remaining_capacity(&self) -> usize;
    #[panics] pub fn push(&mut self, element: T);
    pub fn try_push(&mut self, element: T) -> Result<(), CapacityError<T>>;
    pub unsafe fn push_unchecked(&mut self, element: T);
    #[panics] pub fn try_insert(&mut self, index: usize, element: T) -> Result<(), CapacityError<T>>;
    pub fn try_extend_from_slice(&mut self, other: &[T]) -> Result<(), CapacityError> where T: Copy;
    pub fn pop_at(&mut self, index: usize) -> Option<T>;
    pub fn swap_pop(&mut self, index: usize) -> Option<T>;
    pub fn take(&mut self) -> Self;
    pub fn into_inner(self) -> Result<[T; CAP], Self>;
}
impl<T, const CAP: usize> Default for ArrayVec<T, CAP> { fn default() -> Self; }
impl<T, const CAP: usize> Deref for ArrayVec<T, CAP> { type Target = [T]; fn deref(&self) -> &[T]; }
impl<T, const CAP: usize> DerefMut for ArrayVec<T, CAP> { #[writes()] fn deref_mut(&mut self) -> &mut [T]; }
impl<T, const CAP: usize> AsRef<[T]> for ArrayVec<T, CAP> { fn as_ref(&self) -> &[T]; }
impl<T, const CAP: usize> AsMut<[T]> for ArrayVec<T, CAP> { #[writes()] fn as_mut(&mut self) -> &mut [T]; }
impl<T, const CAP: usize> Borrow<[T]> for ArrayVec<T, CAP> { fn borrow(&self) -> &[T]; }
impl<T, const CAP: usize> Extend<T> for ArrayVec<T, CAP> { #[panics] fn extend<I: IntoIterator<Item = T>>(&mut self, iter: I); }
impl<T, const CAP: usize> FromIterator<T> for ArrayVec<T, CAP> { #[panics] fn from_iter<I: IntoIterator<Item = T>>(iter: I) -> Self; }
impl<T, const CAP: usize> IntoIterator for ArrayVec<T, CAP> { type Item = T; type IntoIter = IntoIter<T, CAP>; fn into_iter(self) -> IntoIter<T, CAP>; }
impl<'a, T, const CAP: usize> IntoIterator for &'a ArrayVec<T, CAP> { type Item = &'a T; type IntoIter = slice::Iter<'a, T>; fn into_iter(self) -> Self::IntoIter; }
impl<'a, T, const CAP: usize> IntoIterator for &'a mut ArrayVec<T, CAP> { type Item = &'a mut T; type IntoIter = slice::IterMut<'a, T>; #[writes()] fn into_iter(self) -> Self::IntoIter; }
impl<T, const CAP: usize> Iterator for IntoIter<T, CAP> { type Item = T; fn next(&mut self) -> Option<T>; }
impl<T, const CAP: usize> DoubleEndedIterator for IntoIter<T, CAP> { fn next_back(&mut self) -> Option<T>; }
impl<T, const CAP: usize> ExactSizeIterator for IntoIter<T, CAP> {}
impl<'a, T, const CAP: usize> Iterator for Drain<'a, T, CAP> { type Item = T; fn next(&mut self) -> Option<T>; }
impl<'a, T, const CAP: usize> DoubleEndedIterator for Drain<'a, T, CAP> { fn next_back(&mut self) -> Option<T>; }
impl<'a, T, const CAP: usize> ExactSizeIterator for Drain<'a, T, CAP> {}
impl<T, const CAP: usize> From<[T; CAP]> for ArrayVec<T, CAP> { fn from(array: [T; CAP]) -> Self; }
impl<T: Clone, const CAP: usize> TryFrom<&[T]> for ArrayVec<T, CAP> { type Error = CapacityError; fn try_from(slice: &[T]) -> Result<Self, CapacityError>; }
impl<const CAP: usize> std::io::Write for ArrayVec<u8, CAP> {
    fn write(&mut self, buf: &[u8]) -> std::io::Result<usize>;
    fn flush(&mut self) -> std::io::Result<()>;
}

#[derive(Clone, Copy, Debug, Default, Hash, PartialEq, Eq, PartialOrd, Ord)] pub struct ArrayString<const CAP: usize>(u8);
impl<const CAP: usize> ArrayString<CAP> {
    pub fn new() -> Self;
    pub fn new_const() -> Self;
    pub fn from(s: &str) -> Result<Self, CapacityError<&str>>;
    pub fn len(&self) -> usize;
    pub fn is_empty(&self) -> bool;
    pub fn is_full(&self) -> bool;
    pub fn capacity(&self) -> usize;
    pub fn remaining_capacity(&self) -> usize;
    pub fn as_str(&self) -> &str;
    #[panics] pub fn push(&mut self, c: char);
    #[panics] pub fn push_str(&mut self, s: &str);
    pub fn try_push(&mut self, c: char) -> Result<(), CapacityError<char>>;
    pub fn try_push_str<'a>(&mut self, s: &'a str) -> Result<(), CapacityError<&'a str>>;
    pub fn pop(&mut self) -> Option<char>;
    #[panics] pub fn remove(&mut self, index: usize) -> char;
    #[panics] pub fn truncate(&mut self, len: usize);
    pub fn clear(&mut self);
}
impl<const CAP: usize> Deref for ArrayString<CAP> { type Target = str; fn deref(&self) -> &str; }
impl<const CAP: usize> DerefMut for ArrayString<CAP> { #[writes()] fn deref_mut(&mut self) -> &mut str; }
impl<const CAP: usize> AsRef<str> for ArrayString<CAP> { fn as_ref(&self) -> &str; }
impl<const CAP: usize> PartialEq<str> for ArrayString<CAP> { fn eq(&self, other: &str) -> bool; }
impl<const CAP: usize> Display for ArrayString<CAP> { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl<const CAP: usize> fmt::Write for ArrayString<CAP> { fn write_str(&mut self, s: &str) -> fmt::Result; }

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)] pub struct CapacityError<T = ()>(T);
impl<T> CapacityError<T> {
    pub fn new(element: T) -> CapacityError<T>;
    pub fn element(self) -> T;
    pub fn simplify(self) -> CapacityError;
}
impl<T> Debug for CapacityError<T> { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl<T> Display for CapacityError<T> { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl<T: std::any::Any> std::error::Error for CapacityError<T> {}
