//! Marker traits and the types that hold nothing.

use crate::cmp::Ordering;
use crate::fmt::{self, Debug, Formatter};
use crate::hash::{Hash, Hasher};

pub trait Sized {}
pub trait Copy: Clone {}
pub unsafe trait Send {}
pub unsafe trait Sync {}
pub trait Unpin {}

#[derive(Clone, Copy, Debug, Default, Hash, PartialEq, Eq, PartialOrd, Ord)] pub struct PhantomPinned;

// Written out because a derive would ask for the same trait of `T`.
pub struct PhantomData<T: ?Sized>;
impl<T: ?Sized> Clone for PhantomData<T> { fn clone(&self) -> Self; }
impl<T: ?Sized> Copy for PhantomData<T> {}
impl<T: ?Sized> Default for PhantomData<T> { fn default() -> Self; }
impl<T: ?Sized> PartialEq for PhantomData<T> { fn eq(&self, other: &Self) -> bool; }
impl<T: ?Sized> Eq for PhantomData<T> {}
impl<T: ?Sized> PartialOrd for PhantomData<T> { fn partial_cmp(&self, other: &Self) -> Option<Ordering>; }
impl<T: ?Sized> Ord for PhantomData<T> { fn cmp(&self, other: &Self) -> Ordering; }
impl<T: ?Sized> Hash for PhantomData<T> { #[writes()] #[calls()] fn hash<H: Hasher>(&self, state: &mut H); }
impl<T: ?Sized> Debug for PhantomData<T> { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
