//! Pinned pointers.
use crate::fmt::{self, Display, Formatter};
use crate::ops::{Deref, DerefMut};

pub use crate::__pin as pin;

#[derive(Clone, Copy, Debug)] pub struct Pin<Ptr>(Ptr);
impl<Ptr: Deref> Pin<Ptr> {
    #[calls()] pub fn new(pointer: Ptr) -> Pin<Ptr> where Ptr::Target: Unpin;
    #[calls()] pub unsafe fn new_unchecked(pointer: Ptr) -> Pin<Ptr>;
    #[calls()] pub fn into_inner(pin: Pin<Ptr>) -> Ptr where Ptr::Target: Unpin;
    #[calls()] pub unsafe fn into_inner_unchecked(pin: Pin<Ptr>) -> Ptr;
    pub fn as_ref(&self) -> Pin<&Ptr::Target>;
}
impl<Ptr: DerefMut> Pin<Ptr> {
    #[writes()] pub fn as_mut(&mut self) -> Pin<&mut Ptr::Target>;
    #[writes()] pub fn as_deref_mut(self: Pin<&mut Self>) -> Pin<&mut Ptr::Target>;
    pub fn set(&mut self, value: Ptr::Target) where Ptr::Target: Sized { *self.0 = value }
}
impl<'a, T: ?Sized> Pin<&'a T> {
    pub fn get_ref(self) -> &'a T;
    pub unsafe fn map_unchecked<U: ?Sized, F: FnOnce(&T) -> &U>(self, func: F) -> Pin<&'a U>;
}
impl<'a, T: ?Sized> Pin<&'a mut T> {
    #[writes()] pub fn into_ref(self) -> Pin<&'a T>;
    #[writes()] pub fn get_mut(self) -> &'a mut T where T: Unpin;
    #[writes()] pub unsafe fn get_unchecked_mut(self) -> &'a mut T;
    #[writes()] pub unsafe fn map_unchecked_mut<U: ?Sized, F: FnOnce(&mut T) -> &mut U>(self, func: F) -> Pin<&'a mut U>;
}
impl<T: ?Sized> Pin<&'static T> { pub fn static_ref(r: &'static T) -> Pin<&'static T>; }
impl<Ptr: Deref> Deref for Pin<Ptr> { type Target = Ptr::Target; fn deref(&self) -> &Ptr::Target; }
impl<Ptr: DerefMut> DerefMut for Pin<Ptr> where Ptr::Target: Unpin { #[writes()] fn deref_mut(&mut self) -> &mut Ptr::Target; }
impl<P: Deref, Q: Deref> PartialEq<Pin<Q>> for Pin<P> where P::Target: PartialEq<Q::Target> { fn eq(&self, other: &Pin<Q>) -> bool; }
impl<P: Deref> Eq for Pin<P> where P::Target: Eq {}
impl<P: Deref> crate::hash::Hash for Pin<P> where P::Target: crate::hash::Hash { fn hash<H: crate::hash::Hasher>(&self, state: &mut H); }
impl<Ptr: Display> Display for Pin<Ptr> { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl<T: ?Sized> From<Box<T>> for Pin<Box<T>> { fn from(boxed: Box<T>) -> Self; }
