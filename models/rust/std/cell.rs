//! Cells. Borrowing one only reads it: a write through the guard is seen where it happens.
use crate::cmp::Ordering;
use crate::fmt::{self, Debug, Display, Formatter};
use crate::ops::{Deref, DerefMut};

macro_rules! cells {
    ($($Cell:ident)*) => {$(
        #[cell] #[derive(Default)] pub struct $Cell<T: ?Sized>(T);
        impl<T> $Cell<T> {
            pub fn new(value: T) -> $Cell<T>;
            pub fn into_inner(self) -> T;
        }
        impl<T: ?Sized> $Cell<T> { #[writes()] pub fn get_mut(&mut self) -> &mut T; }
        impl<T> From<T> for $Cell<T> { fn from(value: T) -> $Cell<T>; }
    )*};
}
cells!(Cell RefCell UnsafeCell);

macro_rules! by_content {
    ($(#[$borrows:meta])? $Cell:ident: $($Bound:ident)*) => {
        impl<T: Clone $(+ $Bound)*> Clone for $Cell<T> { #[reads(self)] $(#[$borrows])? fn clone(&self) -> Self; }
        impl<T: Debug $(+ $Bound)*> Debug for $Cell<T> { #[reads(self)] fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
        impl<T: PartialEq $(+ $Bound)*> PartialEq for $Cell<T> { #[reads(self, other)] $(#[$borrows])? fn eq(&self, other: &Self) -> bool; }
        impl<T: Eq $(+ $Bound)*> Eq for $Cell<T> {}
    };
}
by_content!(Cell: Copy);
by_content!(#[panics] RefCell:);
by_content!(OnceCell:);

impl<T> Cell<T> {
    #[writes(self)] #[drops(T)] pub fn set(&self, val: T);
    #[reads(self)] #[writes(self)] pub fn replace(&self, val: T) -> T;
    #[reads(self, other)] #[writes(self, other)] pub fn swap(&self, other: &Self);
}
impl<T: Copy> Cell<T> {
    #[reads(self)] #[calls()] pub fn get(&self) -> T;
    #[reads(self)] #[writes(self)] pub fn update(&self, f: impl FnOnce(T) -> T);
}
impl<T: Default> Cell<T> { #[reads(self)] #[writes(self)] pub fn take(&self) -> T; }
impl<T: ?Sized> Cell<T> {
    #[reads(self)] pub fn as_ptr(&self) -> *mut T;
    #[writes()] pub fn from_mut(t: &mut T) -> &Cell<T>;
}
impl<T> Cell<[T]> { pub fn as_slice_of_cells(&self) -> &[Cell<T>]; }
impl<T: PartialOrd + Copy> PartialOrd for Cell<T> { #[reads(self, other)] fn partial_cmp(&self, other: &Self) -> Option<Ordering>; }
impl<T: Ord + Copy> Ord for Cell<T> { #[reads(self, other)] fn cmp(&self, other: &Self) -> Ordering; }

impl<T> RefCell<T> {
    #[reads(self)] #[writes(self)] #[panics] pub fn replace(&self, t: T) -> T;
    #[reads(self)] #[writes(self)] #[panics] pub fn replace_with<F: FnOnce(&mut T) -> T>(&self, f: F) -> T;
    #[reads(self, other)] #[writes(self, other)] #[panics] pub fn swap(&self, other: &Self);
}
impl<T: Default> RefCell<T> { #[reads(self)] #[writes(self)] #[panics] pub fn take(&self) -> T; }
impl<T: ?Sized> RefCell<T> {
    #[reads(self)] #[panics] pub fn borrow(&self) -> Ref<'_, T>;
    #[reads(self)] #[panics] pub fn borrow_mut(&self) -> RefMut<'_, T>;
    #[reads(self)] pub fn try_borrow(&self) -> Result<Ref<'_, T>, BorrowError>;
    #[reads(self)] pub fn try_borrow_mut(&self) -> Result<RefMut<'_, T>, BorrowMutError>;
    #[reads(self)] pub unsafe fn try_borrow_unguarded(&self) -> Result<&T, BorrowError>;
    #[reads(self)] pub fn as_ptr(&self) -> *mut T;
}
impl<T: ?Sized + PartialOrd> PartialOrd for RefCell<T> { #[reads(self, other)] #[panics] fn partial_cmp(&self, other: &Self) -> Option<Ordering>; }
impl<T: ?Sized + Ord> Ord for RefCell<T> { #[reads(self, other)] #[panics] fn cmp(&self, other: &Self) -> Ordering; }

#[derive(Debug)] pub struct BorrowError(());
#[derive(Debug)] pub struct BorrowMutError(());
impl Display for BorrowError { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl Display for BorrowMutError { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl crate::error::Error for BorrowError {}
impl crate::error::Error for BorrowMutError {}

#[derive(Debug)] pub struct Ref<'b, T: ?Sized + 'b>(&'b T);
#[derive(Debug)] pub struct RefMut<'b, T: ?Sized + 'b>(&'b mut T);
impl<'b, T: ?Sized> Ref<'b, T> {
    pub fn clone(orig: &Ref<'b, T>) -> Ref<'b, T>;
    pub fn map<U: ?Sized, F: FnOnce(&T) -> &U>(orig: Ref<'b, T>, f: F) -> Ref<'b, U>;
    pub fn filter_map<U: ?Sized, F: FnOnce(&T) -> Option<&U>>(orig: Ref<'b, T>, f: F) -> Result<Ref<'b, U>, Self>;
    pub fn map_split<U: ?Sized, V: ?Sized, F: FnOnce(&T) -> (&U, &V)>(orig: Ref<'b, T>, f: F) -> (Ref<'b, U>, Ref<'b, V>);
}
impl<'b, T: ?Sized> RefMut<'b, T> {
    pub fn map<U: ?Sized, F: FnOnce(&mut T) -> &mut U>(orig: RefMut<'b, T>, f: F) -> RefMut<'b, U>;
    pub fn filter_map<U: ?Sized, F: FnOnce(&mut T) -> Option<&mut U>>(orig: RefMut<'b, T>, f: F) -> Result<RefMut<'b, U>, Self>;
    pub fn map_split<U: ?Sized, V: ?Sized, F: FnOnce(&mut T) -> (&mut U, &mut V)>(orig: RefMut<'b, T>, f: F) -> (RefMut<'b, U>, RefMut<'b, V>);
}
macro_rules! guards {
    ($($Guard:ident)*) => {$(
        impl<T: ?Sized> Deref for $Guard<'_, T> { type Target = T; fn deref(&self) -> &T; }
        impl<T: ?Sized + Display> Display for $Guard<'_, T> { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
        impl<T: ?Sized> Drop for $Guard<'_, T> { #[writes()] fn drop(&mut self); }
    )*};
}
guards!(Ref RefMut);
impl<T: ?Sized> DerefMut for RefMut<'_, T> { #[writes()] fn deref_mut(&mut self) -> &mut T; }

impl<T: ?Sized> UnsafeCell<T> {
    #[reads(self)] pub fn get(&self) -> *mut T;
    #[reads(this)] pub fn raw_get(this: *const Self) -> *mut T;
    #[writes()] pub fn from_mut(value: &mut T) -> &mut UnsafeCell<T>;
}
impl<T: ?Sized> Debug for UnsafeCell<T> { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }

#[cell] pub struct OnceCell<T>(T);
impl<T> OnceCell<T> {
    pub fn new() -> OnceCell<T>;
    #[reads(self)] pub fn get(&self) -> Option<&T>;
    #[writes()] pub fn get_mut(&mut self) -> Option<&mut T>;
    #[writes(self)] pub fn set(&self, value: T) -> Result<(), T>;
    #[once(self)] #[hazard(panics)] pub fn get_or_init<F: FnOnce() -> T>(&self, f: F) -> &T;
    pub fn into_inner(self) -> Option<T>;
    pub fn take(&mut self) -> Option<T>;
}
impl<T> Default for OnceCell<T> { fn default() -> Self; }
impl<T> From<T> for OnceCell<T> { fn from(value: T) -> Self; }

#[lazy] pub struct LazyCell<T, F = fn() -> T>(T, F);
impl<T, F: FnOnce() -> T> LazyCell<T, F> {
    #[drops(F)] pub fn new(f: F) -> LazyCell<T, F>;
    #[calls()] #[once(this)] #[hazard(panics)] pub fn force(this: &LazyCell<T, F>) -> &T;
    #[calls()] #[writes()] #[once(this)] #[hazard(panics)] pub fn force_mut(this: &mut LazyCell<T, F>) -> &mut T;
}
impl<T, F> LazyCell<T, F> { #[reads(this)] pub fn get(this: &LazyCell<T, F>) -> Option<&T>; }
impl<T, F: FnOnce() -> T> Deref for LazyCell<T, F> { type Target = T; #[calls()] #[once(self)] #[hazard(panics)] fn deref(&self) -> &T; }
impl<T, F: FnOnce() -> T> DerefMut for LazyCell<T, F> { #[calls()] #[writes()] #[once(self)] #[hazard(panics)] fn deref_mut(&mut self) -> &mut T; }
impl<T: Default> Default for LazyCell<T> { fn default() -> Self; }
impl<T: Debug, F> Debug for LazyCell<T, F> { #[reads(self)] fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
