//! `Box`, and the traits that it forwards to its contents.

use crate::borrow::{Borrow, BorrowMut, Cow};
use crate::cmp::Ordering;
use crate::convert::TryFrom;
use crate::fmt::{self, Debug, Display, Formatter, Pointer};
use crate::hash::{Hash, Hasher};
use crate::iter::{FromIterator, FusedIterator};
use crate::mem::MaybeUninit;
use crate::ops::{Deref, DerefMut};
use crate::pin::Pin;
use crate::slice::{Iter, IterMut};
use crate::vec::IntoIter;

#[heap] pub struct Box<T: ?Sized>(T);
impl<T> Box<T> {
    pub fn new(value: T) -> Box<T>;
    pub fn pin(value: T) -> Pin<Box<T>>;
    pub fn new_uninit() -> Box<MaybeUninit<T>>;
    pub fn new_zeroed() -> Box<MaybeUninit<T>>;
}
impl<T: ?Sized> Box<T> {
    // The new owner will change or free what the pointer leads to.
    #[writes(raw)] #[hazard(no_alloc)] pub unsafe fn from_raw(raw: *mut T) -> Box<T>;
    #[hazard(no_alloc)] pub fn into_raw(boxed: Box<T>) -> *mut T;
    #[hazard(no_alloc)] pub fn into_pin(boxed: Box<T>) -> Pin<Box<T>>;
    #[hazard(no_alloc)] pub fn leak<'a>(boxed: Box<T>) -> &'a mut T;
}
impl<T> Box<[T]> {
    pub fn new_uninit_slice(len: usize) -> Box<[MaybeUninit<T>]>;
    pub fn new_zeroed_slice(len: usize) -> Box<[MaybeUninit<T>]>;
}
impl<T> Box<MaybeUninit<T>> {
    #[hazard(no_alloc)] pub unsafe fn assume_init(self) -> Box<T>;
    #[hazard(no_alloc)] pub fn write(boxed: Self, value: T) -> Box<T>;
}
impl<T> Box<[MaybeUninit<T>]> {
    #[hazard(no_alloc)] pub unsafe fn assume_init(self) -> Box<[T]>;
}

impl<T: ?Sized> Deref for Box<T> { type Target = T; fn deref(&self) -> &T; }
impl<T: ?Sized> DerefMut for Box<T> { #[writes()] fn deref_mut(&mut self) -> &mut T; }
impl<T: ?Sized> AsRef<T> for Box<T> { fn as_ref(&self) -> &T; }
impl<T: ?Sized> AsMut<T> for Box<T> { #[writes()] fn as_mut(&mut self) -> &mut T; }
impl<T: ?Sized> Borrow<T> for Box<T> { fn borrow(&self) -> &T; }
impl<T: ?Sized> BorrowMut<T> for Box<T> { #[writes()] fn borrow_mut(&mut self) -> &mut T; }
impl<T: Clone> Clone for Box<T> { fn clone(&self) -> Self; }
impl<T: Clone> Clone for Box<[T]> { fn clone(&self) -> Self; }
impl Clone for Box<str> { fn clone(&self) -> Self; }
impl<T: Default> Default for Box<T> { fn default() -> Self; }
impl<T> Default for Box<[T]> { #[hazard(no_alloc)] fn default() -> Self; }
impl Default for Box<str> { #[hazard(no_alloc)] fn default() -> Self; }
impl<T: PartialEq + ?Sized> PartialEq for Box<T> { fn eq(&self, other: &Self) -> bool; }
impl<T: Eq + ?Sized> Eq for Box<T> {}
impl<T: PartialOrd + ?Sized> PartialOrd for Box<T> { fn partial_cmp(&self, other: &Self) -> Option<Ordering>; }
impl<T: Ord + ?Sized> Ord for Box<T> { fn cmp(&self, other: &Self) -> Ordering; }
impl<T: Hash + ?Sized> Hash for Box<T> { fn hash<H: Hasher>(&self, state: &mut H); }
impl<T: Debug + ?Sized> Debug for Box<T> { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl<T: Display + ?Sized> Display for Box<T> { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl<T: ?Sized> Pointer for Box<T> { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }

impl<T> From<T> for Box<T> { fn from(value: T) -> Box<T>; }
impl<T> From<Vec<T>> for Box<[T]> { fn from(items: Vec<T>) -> Box<[T]>; }
impl<T, const N: usize> From<[T; N]> for Box<[T]> { fn from(items: [T; N]) -> Box<[T]>; }
impl<'a, T: Clone> From<&'a [T]> for Box<[T]> { fn from(items: &'a [T]) -> Box<[T]>; }
impl<'a, T: Clone> From<&'a mut [T]> for Box<[T]> { #[writes()] fn from(items: &'a mut [T]) -> Box<[T]>; }
impl<'a, T: Clone> From<Cow<'a, [T]>> for Box<[T]> { fn from(items: Cow<'a, [T]>) -> Box<[T]>; }
impl<T, const N: usize> TryFrom<Box<[T]>> for Box<[T; N]> { type Error = Box<[T]>; fn try_from(items: Box<[T]>) -> Result<Self, Box<[T]>>; }
impl<T, const N: usize> TryFrom<Vec<T>> for Box<[T; N]> { type Error = Vec<T>; fn try_from(items: Vec<T>) -> Result<Self, Vec<T>>; }

impl<I: Iterator + ?Sized> Iterator for Box<I> {
    type Item = I::Item;
    #[hazard(no_alloc)] fn next(&mut self) -> Option<I::Item>;
    fn size_hint(&self) -> (usize, Option<usize>) { I::size_hint(&**self) }
}
impl<I: DoubleEndedIterator + ?Sized> DoubleEndedIterator for Box<I> { #[hazard(no_alloc)] fn next_back(&mut self) -> Option<I::Item>; }
impl<I: ExactSizeIterator + ?Sized> ExactSizeIterator for Box<I> { fn len(&self) -> usize { I::len(&**self) } }
impl<I: FusedIterator + ?Sized> FusedIterator for Box<I> {}
impl<T> FromIterator<T> for Box<[T]> { fn from_iter<I: IntoIterator<Item = T>>(iter: I) -> Box<[T]>; }
impl<T> IntoIterator for Box<[T]> { type Item = T; type IntoIter = IntoIter<T>; #[hazard(no_alloc)] fn into_iter(self) -> IntoIter<T>; }
impl<'a, T> IntoIterator for &'a Box<[T]> { type Item = &'a T; type IntoIter = Iter<'a, T>; #[hazard(no_alloc)] fn into_iter(self) -> Iter<'a, T>; }
impl<'a, T> IntoIterator for &'a mut Box<[T]> { type Item = &'a mut T; type IntoIter = IterMut<'a, T>; #[writes()] #[hazard(no_alloc)] fn into_iter(self) -> IterMut<'a, T>; }
