//! Moving and measuring values. `ManuallyDrop` and `MaybeUninit` are unions because a union never drops its field.
use crate::fmt::{self, Debug, Formatter};
use crate::marker::PhantomData;
use crate::ops::{Deref, DerefMut};

pub use crate::__offset_of as offset_of;

pub fn drop<T>(value: T);
#[drops()] pub fn forget<T>(value: T);
pub fn swap<T>(x: &mut T, y: &mut T);
pub fn take<T: Default>(dest: &mut T) -> T;
pub fn replace<T>(dest: &mut T, src: T) -> T;
pub fn size_of<T>() -> usize;
pub fn size_of_val<T: ?Sized>(val: &T) -> usize;
pub fn align_of<T>() -> usize;
pub fn align_of_val<T: ?Sized>(val: &T) -> usize;
pub fn min_align_of<T>() -> usize;
pub fn needs_drop<T: ?Sized>() -> bool;
pub fn discriminant<T>(v: &T) -> Discriminant<T>;
pub unsafe fn zeroed<T>() -> T;
pub unsafe fn uninitialized<T>() -> T;
#[reinterprets] pub unsafe fn transmute<Src, Dst>(src: Src) -> Dst;
pub unsafe fn transmute_copy<Src, Dst>(src: &Src) -> Dst { transmute(crate::ptr::read(src)) }

#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq)] pub struct Discriminant<T>(PhantomData<T>);

pub union ManuallyDrop<T: ?Sized> { value: T }
impl<T> ManuallyDrop<T> {
    pub fn new(value: T) -> ManuallyDrop<T>;
    pub fn into_inner(slot: ManuallyDrop<T>) -> T;
    pub unsafe fn take(slot: &mut ManuallyDrop<T>) -> T;
}
impl<T: ?Sized> ManuallyDrop<T> { #[drops(T)] pub unsafe fn drop(slot: &mut ManuallyDrop<T>); }
impl<T: ?Sized> Deref for ManuallyDrop<T> { type Target = T; fn deref(&self) -> &T; }
impl<T: ?Sized> DerefMut for ManuallyDrop<T> { #[writes()] fn deref_mut(&mut self) -> &mut T; }
impl<T: Clone> Clone for ManuallyDrop<T> { fn clone(&self) -> Self; }
impl<T: Copy> Copy for ManuallyDrop<T> {}
impl<T: Default> Default for ManuallyDrop<T> { fn default() -> Self; }
impl<T: ?Sized + PartialEq> PartialEq for ManuallyDrop<T> { fn eq(&self, other: &Self) -> bool; }
impl<T: ?Sized + Eq> Eq for ManuallyDrop<T> {}
impl<T: ?Sized + Debug> Debug for ManuallyDrop<T> { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }

pub union MaybeUninit<T> { value: T }
impl<T> MaybeUninit<T> {
    pub fn new(val: T) -> MaybeUninit<T>;
    pub fn uninit() -> MaybeUninit<T>;
    pub fn zeroed() -> MaybeUninit<T>;
    pub fn write(&mut self, val: T) -> &mut T;
    pub fn as_ptr(&self) -> *const T;
    #[writes()] pub fn as_mut_ptr(&mut self) -> *mut T;
    pub unsafe fn assume_init(self) -> T;
    pub unsafe fn assume_init_read(&self) -> T;
    #[drops(T)] pub unsafe fn assume_init_drop(&mut self);
    pub unsafe fn assume_init_ref(&self) -> &T;
    #[writes()] pub unsafe fn assume_init_mut(&mut self) -> &mut T;
}
impl<T: Copy> Clone for MaybeUninit<T> { #[calls()] fn clone(&self) -> Self; }
impl<T: Copy> Copy for MaybeUninit<T> {}
impl<T> Debug for MaybeUninit<T> { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
