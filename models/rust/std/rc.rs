//! `Rc` and its `Weak`. Reference counts are no effect.
use crate::borrow::{Borrow, Cow};
use crate::fmt::{self, Debug, Display, Formatter};
use crate::mem::MaybeUninit;
use crate::ops::Deref;
use crate::pin::Pin;

#[shared] #[derive(Debug, Hash, PartialEq, Eq, PartialOrd, Ord)] pub struct Rc<T: ?Sized>(T);
impl<T> Rc<T> {
    pub fn new(value: T) -> Rc<T>;
    pub fn new_cyclic<F: FnOnce(&Weak<T>) -> T>(data_fn: F) -> Rc<T>;
    pub fn new_uninit() -> Rc<MaybeUninit<T>>;
    pub fn pin(value: T) -> Pin<Rc<T>>;
    pub fn try_unwrap(this: Self) -> Result<T, Self>;
    pub fn into_inner(this: Self) -> Option<T>;
}
impl<T: Clone> Rc<T> {
    pub fn make_mut(this: &mut Self) -> &mut T;
    pub fn unwrap_or_clone(this: Self) -> T;
}
impl<T: ?Sized> Rc<T> {
    #[hazard(no_alloc)] pub fn downgrade(this: &Self) -> Weak<T>;
    pub fn strong_count(this: &Self) -> usize;
    pub fn weak_count(this: &Self) -> usize;
    pub fn ptr_eq(this: &Self, other: &Self) -> bool;
    #[writes()] pub fn get_mut(this: &mut Self) -> Option<&mut T>;
    pub fn as_ptr(this: &Self) -> *const T;
    #[hazard(no_alloc)] pub fn into_raw(this: Self) -> *const T;
    #[hazard(no_alloc)] pub unsafe fn from_raw(ptr: *const T) -> Self;
    pub unsafe fn increment_strong_count(ptr: *const T);
    #[drops(T)] pub unsafe fn decrement_strong_count(ptr: *const T);
}
impl Rc<dyn crate::any::Any> { #[calls()] #[hazard(no_alloc)] pub fn downcast<T: crate::any::Any>(self) -> Result<Rc<T>, Self>; }
impl<T> Rc<[T]> { pub fn new_uninit_slice(len: usize) -> Rc<[MaybeUninit<T>]>; }
impl<T> Rc<MaybeUninit<T>> { #[hazard(no_alloc)] pub unsafe fn assume_init(self) -> Rc<T>; }
impl<T> Rc<[MaybeUninit<T>]> { #[hazard(no_alloc)] pub unsafe fn assume_init(self) -> Rc<[T]>; }
impl<T: ?Sized> Clone for Rc<T> { #[hazard(no_alloc)] fn clone(&self) -> Self; }
impl<T: ?Sized> Deref for Rc<T> { type Target = T; fn deref(&self) -> &T; }
impl<T: ?Sized> AsRef<T> for Rc<T> { fn as_ref(&self) -> &T; }
impl<T: ?Sized> Borrow<T> for Rc<T> { fn borrow(&self) -> &T; }
impl<T: ?Sized + Display> Display for Rc<T> { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl<T: ?Sized> fmt::Pointer for Rc<T> { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl<T: Default> Default for Rc<T> { fn default() -> Self; }
impl<T> Default for Rc<[T]> { fn default() -> Self; }
impl Default for Rc<str> { fn default() -> Self; }
impl<T> From<T> for Rc<T> { fn from(value: T) -> Self; }
impl<T: ?Sized> From<Box<T>> for Rc<T> { fn from(value: Box<T>) -> Self; }
impl<T> From<Vec<T>> for Rc<[T]> { fn from(value: Vec<T>) -> Self; }
impl<T: Clone> From<&[T]> for Rc<[T]> { fn from(value: &[T]) -> Self; }
impl<T, const N: usize> From<[T; N]> for Rc<[T]> { fn from(value: [T; N]) -> Self; }
impl From<&str> for Rc<str> { fn from(value: &str) -> Self; }
impl From<String> for Rc<str> { fn from(value: String) -> Self; }
impl From<Cow<'_, str>> for Rc<str> { fn from(value: Cow<'_, str>) -> Self; }
impl<T> FromIterator<T> for Rc<[T]> { fn from_iter<I: IntoIterator<Item = T>>(iter: I) -> Self; }

#[shared] pub struct Weak<T: ?Sized>(crate::mem::ManuallyDrop<T>);
impl<T> Weak<T> { #[hazard(no_alloc)] pub fn new() -> Weak<T>; }
impl<T: ?Sized> Weak<T> {
    #[hazard(no_alloc)] pub fn upgrade(&self) -> Option<Rc<T>>;
    pub fn strong_count(&self) -> usize;
    pub fn weak_count(&self) -> usize;
    pub fn ptr_eq(&self, other: &Self) -> bool;
    pub fn as_ptr(&self) -> *const T;
    #[hazard(no_alloc)] pub fn into_raw(self) -> *const T;
    #[hazard(no_alloc)] pub unsafe fn from_raw(ptr: *const T) -> Self;
}
impl<T: ?Sized> Clone for Weak<T> { #[hazard(no_alloc)] fn clone(&self) -> Self; }
impl<T> Default for Weak<T> { #[hazard(no_alloc)] fn default() -> Self; }
impl<T: ?Sized> Debug for Weak<T> { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
