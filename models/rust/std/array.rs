//! The methods, conversions and by-value iterator of arrays.

use crate::borrow::{Borrow, BorrowMut};
use crate::convert::TryFrom;
use crate::error::Error;
use crate::fmt::{self, Display, Formatter};
use crate::iter::FusedIterator;
use crate::ops::{Index, IndexMut};
use crate::slice::{Iter, IterMut};

impl<T, const N: usize> [T; N] {
    #[drops(F)] pub fn map<F: FnMut(T) -> U, U>(self, f: F) -> [U; N];
    pub fn as_slice(&self) -> &[T];
    #[writes()] pub fn as_mut_slice(&mut self) -> &mut [T];
    pub fn each_ref(&self) -> [&T; N];
    #[writes()] pub fn each_mut(&mut self) -> [&mut T; N];
}

pub fn from_fn<T, const N: usize, F: FnMut(usize) -> T>(f: F) -> [T; N];
pub fn from_ref<T>(item: &T) -> &[T; 1];
#[writes()] pub fn from_mut<T>(item: &mut T) -> &mut [T; 1];
pub fn repeat<T: Clone, const N: usize>(value: T) -> [T; N];

impl<T, I, const N: usize> Index<I> for [T; N] where [T]: Index<I> {
    type Output = <[T] as Index<I>>::Output;
    fn index(&self, index: I) -> &Self::Output { <[T] as Index<I>>::index(self.as_slice(), index) }
}
impl<T, I, const N: usize> IndexMut<I> for [T; N] where [T]: IndexMut<I> {
    fn index_mut(&mut self, index: I) -> &mut <[T] as Index<I>>::Output { <[T] as IndexMut<I>>::index_mut(self.as_mut_slice(), index) }
}
impl<T, const N: usize> AsRef<[T]> for [T; N] { fn as_ref(&self) -> &[T]; }
impl<T, const N: usize> AsMut<[T]> for [T; N] { #[writes()] fn as_mut(&mut self) -> &mut [T]; }
impl<T, const N: usize> Borrow<[T]> for [T; N] { fn borrow(&self) -> &[T]; }
impl<T, const N: usize> BorrowMut<[T]> for [T; N] { #[writes()] fn borrow_mut(&mut self) -> &mut [T]; }
impl<T, const N: usize> IntoIterator for [T; N] { type Item = T; type IntoIter = IntoIter<T, N>; fn into_iter(self) -> IntoIter<T, N>; }
impl<'a, T, const N: usize> IntoIterator for &'a [T; N] { type Item = &'a T; type IntoIter = Iter<'a, T>; fn into_iter(self) -> Iter<'a, T>; }
impl<'a, T, const N: usize> IntoIterator for &'a mut [T; N] { type Item = &'a mut T; type IntoIter = IterMut<'a, T>; #[writes()] fn into_iter(self) -> IterMut<'a, T>; }

impl<'a, T: Copy, const N: usize> TryFrom<&'a [T]> for [T; N] { type Error = TryFromSliceError; #[calls()] fn try_from(slice: &'a [T]) -> Result<Self, TryFromSliceError>; }
impl<'a, T: Copy, const N: usize> TryFrom<&'a mut [T]> for [T; N] { type Error = TryFromSliceError; #[writes()] #[calls()] fn try_from(slice: &'a mut [T]) -> Result<Self, TryFromSliceError>; }
impl<'a, T, const N: usize> TryFrom<&'a [T]> for &'a [T; N] { type Error = TryFromSliceError; fn try_from(slice: &'a [T]) -> Result<&'a [T; N], TryFromSliceError>; }
impl<'a, T, const N: usize> TryFrom<&'a mut [T]> for &'a mut [T; N] { type Error = TryFromSliceError; #[writes()] fn try_from(slice: &'a mut [T]) -> Result<&'a mut [T; N], TryFromSliceError>; }

macro_rules! tuples {
    ($($array:ty => $tuple:ty;)*) => {$(
        impl<T> From<$array> for $tuple { fn from(array: $array) -> Self; }
        impl<T> From<$tuple> for $array { fn from(tuple: $tuple) -> Self; }
    )*};
}
tuples! {
    [T; 1] => (T,);
    [T; 2] => (T, T);
    [T; 3] => (T, T, T);
    [T; 4] => (T, T, T, T);
}

macro_rules! comparisons {
    ($($left:ty, $right:ty;)*) => {$(
        impl<'a, T: PartialEq<U>, U, const N: usize> PartialEq<$right> for $left { fn eq(&self, other: &$right) -> bool; }
    )*};
}
comparisons! {
    [T; N], [U];
    [T; N], &'a [U];
    [T; N], &'a mut [U];
    [T], [U; N];
    &'a [T], [U; N];
    &'a mut [T], [U; N];
}

#[derive(Clone, Debug)] pub struct IntoIter<T, const N: usize>(T);
impl<T, const N: usize> IntoIter<T, N> {
    pub fn new(array: [T; N]) -> Self;
    pub fn as_slice(&self) -> &[T];
    #[writes()] pub fn as_mut_slice(&mut self) -> &mut [T];
}
impl<T, const N: usize> Iterator for IntoIter<T, N> { type Item = T; fn next(&mut self) -> Option<T>; }
impl<T, const N: usize> DoubleEndedIterator for IntoIter<T, N> { fn next_back(&mut self) -> Option<T>; }
impl<T, const N: usize> ExactSizeIterator for IntoIter<T, N> {}
impl<T, const N: usize> FusedIterator for IntoIter<T, N> {}

#[derive(Clone, Copy, Debug)] pub struct TryFromSliceError(());
impl Display for TryFromSliceError { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl Error for TryFromSliceError {}
