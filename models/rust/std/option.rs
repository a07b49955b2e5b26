//! `Option` and its iterators.

use crate::iter::{FromIterator, FusedIterator, Product, Sum};
use crate::ops::{Deref, DerefMut};
use crate::pin::Pin;

#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq, PartialOrd, Ord)] pub enum Option<T> { None, Some(T) }
impl<T> Option<T> {
    pub fn is_some(&self) -> bool;
    pub fn is_none(&self) -> bool;
    pub fn is_some_and(self, f: impl FnOnce(T) -> bool) -> bool;
    pub fn is_none_or(self, f: impl FnOnce(T) -> bool) -> bool;
    pub fn as_ref(&self) -> Option<&T>;
    #[writes()] pub fn as_mut(&mut self) -> Option<&mut T>;
    pub fn as_pin_ref<'a>(self: Pin<&'a Self>) -> Option<Pin<&'a T>>;
    #[writes()] pub fn as_pin_mut<'a>(self: Pin<&'a mut Self>) -> Option<Pin<&'a mut T>>;
    pub fn as_slice(&self) -> &[T];
    #[writes()] pub fn as_mut_slice(&mut self) -> &mut [T];
    pub fn as_deref(&self) -> Option<&T::Target> where T: Deref;
    #[writes()] pub fn as_deref_mut(&mut self) -> Option<&mut <T as Deref>::Target> where T: DerefMut;
    #[panics] pub fn expect(self, message: &str) -> T;
    #[panics] pub fn unwrap(self) -> T;
    #[drops(T)] pub fn unwrap_or(self, default: T) -> T;
    #[drops(F)] pub fn unwrap_or_else<F: FnOnce() -> T>(self, f: F) -> T;
    pub fn unwrap_or_default(self) -> T where T: Default;
    pub unsafe fn unwrap_unchecked(self) -> T;
    #[drops(F)] pub fn map<U, F: FnOnce(T) -> U>(self, f: F) -> Option<U>;
    #[drops(F)] pub fn inspect<F: FnOnce(&T)>(self, f: F) -> Self;
    #[drops(U, F)] pub fn map_or<U, F: FnOnce(T) -> U>(self, default: U, f: F) -> U;
    #[drops(D, F)] pub fn map_or_else<U, D: FnOnce() -> U, F: FnOnce(T) -> U>(self, default: D, f: F) -> U;
    #[drops(E)] pub fn ok_or<E>(self, error: E) -> Result<T, E>;
    #[drops(F)] pub fn ok_or_else<E, F: FnOnce() -> E>(self, error: F) -> Result<T, E>;
    pub fn iter(&self) -> Iter<'_, T>;
    #[writes()] pub fn iter_mut(&mut self) -> IterMut<'_, T>;
    #[drops(T, U)] pub fn and<U>(self, other: Option<U>) -> Option<U>;
    #[drops(F)] pub fn and_then<U, F: FnOnce(T) -> Option<U>>(self, f: F) -> Option<U>;
    #[drops(T, P)] pub fn filter<P: FnOnce(&T) -> bool>(self, predicate: P) -> Self;
    #[drops(T)] pub fn or(self, other: Option<T>) -> Option<T>;
    #[drops(F)] pub fn or_else<F: FnOnce() -> Option<T>>(self, f: F) -> Option<T>;
    #[drops(T)] pub fn xor(self, other: Option<T>) -> Option<T>;
    #[drops(T)] pub fn insert(&mut self, value: T) -> &mut T;
    #[drops(T)] pub fn get_or_insert(&mut self, value: T) -> &mut T;
    pub fn get_or_insert_default(&mut self) -> &mut T where T: Default;
    pub fn get_or_insert_with<F: FnOnce() -> T>(&mut self, f: F) -> &mut T;
    pub fn take(&mut self) -> Option<T>;
    pub fn take_if<P: FnOnce(&mut T) -> bool>(&mut self, predicate: P) -> Option<T>;
    pub fn replace(&mut self, value: T) -> Option<T>;
    #[drops(T, U)] pub fn zip<U>(self, other: Option<U>) -> Option<(T, U)>;
}
impl<T, U> Option<(T, U)> {
    pub fn unzip(self) -> (Option<T>, Option<U>);
}
impl<T> Option<&T> {
    #[calls()] pub fn copied(self) -> Option<T> where T: Copy;
    pub fn cloned(self) -> Option<T> where T: Clone;
}
impl<T> Option<&mut T> {
    #[calls()] pub fn copied(self) -> Option<T> where T: Copy;
    pub fn cloned(self) -> Option<T> where T: Clone;
}
impl<T, E> Option<Result<T, E>> {
    pub fn transpose(self) -> Result<Option<T>, E>;
}
impl<T> Option<Option<T>> {
    pub fn flatten(self) -> Option<T>;
}

impl<T> Default for Option<T> { fn default() -> Option<T>; }
impl<T> From<T> for Option<T> { fn from(value: T) -> Option<T>; }
impl<'a, T> From<&'a Option<T>> for Option<&'a T> { fn from(value: &'a Option<T>) -> Option<&'a T>; }
impl<'a, T> From<&'a mut Option<T>> for Option<&'a mut T> { #[writes()] fn from(value: &'a mut Option<T>) -> Option<&'a mut T>; }
impl<A, V: FromIterator<A>> FromIterator<Option<A>> for Option<V> { #[drops(I, V)] fn from_iter<I: IntoIterator<Item = Option<A>>>(iter: I) -> Option<V>; }
impl<T: Sum<U>, U> Sum<Option<U>> for Option<T> { #[drops(I, T)] fn sum<I: Iterator<Item = Option<U>>>(iter: I) -> Option<T>; }
impl<T: Product<U>, U> Product<Option<U>> for Option<T> { #[drops(I, T)] fn product<I: Iterator<Item = Option<U>>>(iter: I) -> Option<T>; }
impl<T> IntoIterator for Option<T> { type Item = T; type IntoIter = IntoIter<T>; fn into_iter(self) -> IntoIter<T>; }
impl<'a, T> IntoIterator for &'a Option<T> { type Item = &'a T; type IntoIter = Iter<'a, T>; fn into_iter(self) -> Iter<'a, T>; }
impl<'a, T> IntoIterator for &'a mut Option<T> { type Item = &'a mut T; type IntoIter = IterMut<'a, T>; #[writes()] fn into_iter(self) -> IterMut<'a, T>; }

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
