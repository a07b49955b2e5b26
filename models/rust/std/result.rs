//! `Result` and its iterators.

use crate::fmt::Debug;
use crate::iter::{FromIterator, FusedIterator, Product, Sum};
use crate::ops::{Deref, DerefMut};

#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq, PartialOrd, Ord)] pub enum Result<T, E> { Ok(T), Err(E) }
impl<T, E> Result<T, E> {
    pub fn is_ok(&self) -> bool;
    pub fn is_err(&self) -> bool;
    pub fn is_ok_and(self, f: impl FnOnce(T) -> bool) -> bool;
    pub fn is_err_and(self, f: impl FnOnce(E) -> bool) -> bool;
    #[drops(E)] pub fn ok(self) -> Option<T>;
    #[drops(T)] pub fn err(self) -> Option<E>;
    pub fn as_ref(&self) -> Result<&T, &E>;
    #[writes()] pub fn as_mut(&mut self) -> Result<&mut T, &mut E>;
    pub fn as_deref(&self) -> Result<&T::Target, &E> where T: Deref;
    #[writes()] pub fn as_deref_mut(&mut self) -> Result<&mut <T as Deref>::Target, &mut E> where T: DerefMut;
    #[drops(F)] pub fn map<U, F: FnOnce(T) -> U>(self, f: F) -> Result<U, E>;
    #[drops(E, U, F)] pub fn map_or<U, F: FnOnce(T) -> U>(self, default: U, f: F) -> U;
    #[drops(D, F)] pub fn map_or_else<U, D: FnOnce(E) -> U, F: FnOnce(T) -> U>(self, default: D, f: F) -> U;
    #[drops(O)] pub fn map_err<F, O: FnOnce(E) -> F>(self, op: O) -> Result<T, F>;
    #[drops(F)] pub fn inspect<F: FnOnce(&T)>(self, f: F) -> Self;
    #[drops(F)] pub fn inspect_err<F: FnOnce(&E)>(self, f: F) -> Self;
    pub fn iter(&self) -> Iter<'_, T>;
    #[writes()] pub fn iter_mut(&mut self) -> IterMut<'_, T>;
    #[drops()] #[panics] pub fn expect(self, message: &str) -> T where E: Debug;
    #[drops()] #[panics] pub fn unwrap(self) -> T where E: Debug;
    #[drops()] #[panics] pub fn expect_err(self, message: &str) -> E where T: Debug;
    #[drops()] #[panics] pub fn unwrap_err(self) -> E where T: Debug;
    #[drops(T, E)] pub fn unwrap_or(self, default: T) -> T;
    #[drops(F)] pub fn unwrap_or_else<F: FnOnce(E) -> T>(self, f: F) -> T;
    #[drops(E)] pub fn unwrap_or_default(self) -> T where T: Default;
    #[drops()] pub unsafe fn unwrap_unchecked(self) -> T;
    #[drops()] pub unsafe fn unwrap_err_unchecked(self) -> E;
    #[drops(T, U, E)] pub fn and<U>(self, other: Result<U, E>) -> Result<U, E>;
    #[drops(F)] pub fn and_then<U, F: FnOnce(T) -> Result<U, E>>(self, f: F) -> Result<U, E>;
    #[drops(T, E, F)] pub fn or<F>(self, other: Result<T, F>) -> Result<T, F>;
    #[drops(O)] pub fn or_else<F, O: FnOnce(E) -> Result<T, F>>(self, op: O) -> Result<T, F>;
}
impl<T, E> Result<&T, E> {
    #[calls()] pub fn copied(self) -> Result<T, E> where T: Copy;
    pub fn cloned(self) -> Result<T, E> where T: Clone;
}
impl<T, E> Result<&mut T, E> {
    #[calls()] pub fn copied(self) -> Result<T, E> where T: Copy;
    pub fn cloned(self) -> Result<T, E> where T: Clone;
}
impl<T, E> Result<Option<T>, E> {
    pub fn transpose(self) -> Option<Result<T, E>>;
}
impl<T, E> Result<Result<T, E>, E> {
    pub fn flatten(self) -> Result<T, E>;
}

impl<A, E, V: FromIterator<A>> FromIterator<Result<A, E>> for Result<V, E> { #[drops(I, V)] fn from_iter<I: IntoIterator<Item = Result<A, E>>>(iter: I) -> Result<V, E>; }
impl<T: Sum<U>, U, E> Sum<Result<U, E>> for Result<T, E> { #[drops(I, T)] fn sum<I: Iterator<Item = Result<U, E>>>(iter: I) -> Result<T, E>; }
impl<T: Product<U>, U, E> Product<Result<U, E>> for Result<T, E> { #[drops(I, T)] fn product<I: Iterator<Item = Result<U, E>>>(iter: I) -> Result<T, E>; }
impl<T, E> IntoIterator for Result<T, E> { type Item = T; type IntoIter = IntoIter<T>; #[drops(E)] fn into_iter(self) -> IntoIter<T>; }
impl<'a, T, E> IntoIterator for &'a Result<T, E> { type Item = &'a T; type IntoIter = Iter<'a, T>; fn into_iter(self) -> Iter<'a, T>; }
impl<'a, T, E> IntoIterator for &'a mut Result<T, E> { type Item = &'a mut T; type IntoIter = IterMut<'a, T>; #[writes()] fn into_iter(self) -> IterMut<'a, T>; }

#[derive(Debug)] pub struct Iter<'a, T>(&'a T);
#[derive(Debug)] pub struct IterMut<'a, T>(&'a mut T);
#[derive(Clone, Debug)] pub struct IntoIter<T>(T);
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
    ['a, T] IterMut<'a, T> => &'a mut T;
    [T] IntoIter<T> => T;
}
