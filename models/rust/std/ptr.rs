//! Raw pointers. A volatile read counts as reading a cell, since the memory may change by itself.
use crate::fmt::{self, Formatter};
use crate::hash::Hasher;

pub use crate::{__addr_of as addr_of, __addr_of_mut as addr_of_mut};

pub fn null<T>() -> *const T;
pub fn null_mut<T>() -> *mut T;
pub fn dangling<T>() -> *const T;
pub fn dangling_mut<T>() -> *mut T;
pub fn without_provenance<T>(addr: usize) -> *const T { addr as *const T }
pub fn without_provenance_mut<T>(addr: usize) -> *mut T { addr as *mut T }
pub fn with_exposed_provenance<T>(addr: usize) -> *const T { addr as *const T }
pub fn with_exposed_provenance_mut<T>(addr: usize) -> *mut T { addr as *mut T }
pub fn from_ref<T: ?Sized>(r: &T) -> *const T;
#[writes()] pub fn from_mut<T: ?Sized>(r: &mut T) -> *mut T;
pub fn slice_from_raw_parts<T>(data: *const T, len: usize) -> *const [T];
pub fn slice_from_raw_parts_mut<T>(data: *mut T, len: usize) -> *mut [T];
pub fn eq<T: ?Sized>(a: *const T, b: *const T) -> bool;
#[doc(hidden)] pub trait FnPtr {}
#[calls()] pub fn fn_addr_eq<T: FnPtr, U: FnPtr>(f: T, g: U) -> bool;
pub fn addr_eq<T: ?Sized, U: ?Sized>(p: *const T, q: *const U) -> bool;
#[hazard(nondeterministic)] pub fn hash<T: ?Sized, S: Hasher>(hashee: *const T, into: &mut S);
pub unsafe fn read<T>(src: *const T) -> T;
pub unsafe fn read_unaligned<T>(src: *const T) -> T;
#[reads(src)] pub unsafe fn read_volatile<T>(src: *const T) -> T;
#[writes(dst)] pub unsafe fn write<T>(dst: *mut T, src: T);
#[writes(dst)] pub unsafe fn write_unaligned<T>(dst: *mut T, src: T);
#[writes(dst)] pub unsafe fn write_volatile<T>(dst: *mut T, src: T);
#[writes(dst)] pub unsafe fn write_bytes<T>(dst: *mut T, val: u8, count: usize);
#[writes(dst)] pub unsafe fn copy<T>(src: *const T, dst: *mut T, count: usize);
#[writes(dst)] pub unsafe fn copy_nonoverlapping<T>(src: *const T, dst: *mut T, count: usize);
#[writes(dst)] pub unsafe fn replace<T>(dst: *mut T, src: T) -> T;
#[writes(x, y)] pub unsafe fn swap<T>(x: *mut T, y: *mut T);
#[writes(x, y)] pub unsafe fn swap_nonoverlapping<T>(x: *mut T, y: *mut T, count: usize);
#[writes(to_drop)] #[drops(T)] pub unsafe fn drop_in_place<T: ?Sized>(to_drop: *mut T);

// `$Const` and `$Mut` are the types that the methods take for other pointers.
macro_rules! reading {
    ($Ptr:ty, $Const:ty, $Mut:ty) => {
        impl<T: ?Sized> $Ptr {
            #[hazard(nondeterministic)] pub fn is_aligned(self) -> bool where T: Sized;
            #[panics] #[hazard(nondeterministic)] pub fn align_offset(self, align: usize) -> usize where T: Sized;
            pub unsafe fn offset(self, count: isize) -> Self where T: Sized;
            pub unsafe fn add(self, count: usize) -> Self where T: Sized;
            pub unsafe fn sub(self, count: usize) -> Self where T: Sized;
            pub unsafe fn byte_offset(self, count: isize) -> Self;
            pub unsafe fn byte_add(self, count: usize) -> Self;
            pub unsafe fn byte_sub(self, count: usize) -> Self;
            pub unsafe fn offset_from(self, origin: $Const) -> isize where T: Sized;
            pub unsafe fn offset_from_unsigned(self, origin: $Const) -> usize where T: Sized;
            pub unsafe fn read(self) -> T where T: Sized;
            pub unsafe fn read_unaligned(self) -> T where T: Sized;
            #[reads(self)] pub unsafe fn read_volatile(self) -> T where T: Sized;
            #[writes(dest)] pub unsafe fn copy_to(self, dest: $Mut, count: usize) where T: Sized;
            #[writes(dest)] pub unsafe fn copy_to_nonoverlapping(self, dest: $Mut, count: usize) where T: Sized;
        }
    };
}
reading!(*const T, *const T, *mut T);
reading!(*mut T, *const T, *mut T);
reading!(NonNull<T>, NonNull<T>, NonNull<T>);

macro_rules! writing {
    ($Ptr:ty, $Const:ty) => {
        impl<T: ?Sized> $Ptr {
            #[writes(self)] pub unsafe fn write(self, val: T) where T: Sized;
            #[writes(self)] pub unsafe fn write_unaligned(self, val: T) where T: Sized;
            #[writes(self)] pub unsafe fn write_volatile(self, val: T) where T: Sized;
            #[writes(self)] pub unsafe fn write_bytes(self, val: u8, count: usize) where T: Sized;
            #[writes(self)] pub unsafe fn copy_from(self, src: $Const, count: usize) where T: Sized;
            #[writes(self)] pub unsafe fn copy_from_nonoverlapping(self, src: $Const, count: usize) where T: Sized;
            #[writes(self)] pub unsafe fn replace(self, src: T) -> T where T: Sized;
            #[writes(self, with)] pub unsafe fn swap(self, with: Self) where T: Sized;
            #[writes(self)] #[drops(T)] pub unsafe fn drop_in_place(self);
        }
    };
}
writing!(*mut T, *const T);
writing!(NonNull<T>, NonNull<T>);

macro_rules! raw {
    ($($kind:tt)*) => {$(
        impl<T: ?Sized> *$kind T {
            pub fn is_null(self) -> bool;
            pub fn cast<U>(self) -> *$kind U;
            #[hazard(nondeterministic)] pub fn addr(self) -> usize;
            #[hazard(nondeterministic)] pub fn expose_provenance(self) -> usize;
            pub fn with_addr(self, addr: usize) -> Self;
            #[hazard(nondeterministic)] pub fn map_addr(self, f: impl FnOnce(usize) -> usize) -> Self;
            pub fn wrapping_offset(self, count: isize) -> Self where T: Sized;
            pub fn wrapping_add(self, count: usize) -> Self where T: Sized;
            pub fn wrapping_sub(self, count: usize) -> Self where T: Sized;
            pub fn wrapping_byte_offset(self, count: isize) -> Self;
            pub fn wrapping_byte_add(self, count: usize) -> Self;
            pub fn wrapping_byte_sub(self, count: usize) -> Self;
            pub unsafe fn byte_offset_from<U: ?Sized>(self, origin: *const U) -> isize;
            pub unsafe fn as_ref<'a>(self) -> Option<&'a T>;
            pub unsafe fn as_ref_unchecked<'a>(self) -> &'a T;
        }
        impl<T> *$kind [T] {
            pub fn len(self) -> usize;
            pub fn is_empty(self) -> bool;
        }
    )*};
}
raw!(const mut);
impl<T: ?Sized> *const T { pub fn cast_mut(self) -> *mut T; }
impl<T: ?Sized> *mut T {
    pub fn cast_const(self) -> *const T;
    pub unsafe fn as_mut<'a>(self) -> Option<&'a mut T>;
    pub unsafe fn as_mut_unchecked<'a>(self) -> &'a mut T;
}

#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq, PartialOrd, Ord)] pub struct NonNull<T: ?Sized>(*mut T);
impl<T> NonNull<T> { pub fn dangling() -> Self; }
impl<T: ?Sized> NonNull<T> {
    pub fn new(ptr: *mut T) -> Option<Self>;
    pub unsafe fn new_unchecked(ptr: *mut T) -> Self;
    pub fn from_ref(r: &T) -> Self;
    #[writes()] pub fn from_mut(r: &mut T) -> Self;
    pub fn as_ptr(self) -> *mut T;
    pub fn cast<U>(self) -> NonNull<U>;
    #[hazard(nondeterministic)] pub fn addr(self) -> crate::num::NonZero<usize>;
    pub unsafe fn as_ref<'a>(&self) -> &'a T;
    #[writes()] pub unsafe fn as_mut<'a>(&mut self) -> &'a mut T;
}
impl<T> NonNull<[T]> {
    pub fn slice_from_raw_parts(data: NonNull<T>, len: usize) -> Self;
    pub fn len(self) -> usize;
    pub fn is_empty(self) -> bool;
}
impl<T: ?Sized> From<&T> for NonNull<T> { fn from(r: &T) -> Self; }
impl<T: ?Sized> From<&mut T> for NonNull<T> { #[writes()] fn from(r: &mut T) -> Self; }
impl<T: ?Sized> fmt::Pointer for NonNull<T> { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
