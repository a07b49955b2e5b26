//! Atomics: cells whose loads read and whose stores write.
use crate::fmt::{self, Debug, Formatter};

#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq)] pub enum Ordering { Relaxed, Release, Acquire, AcqRel, SeqCst }
#[hazard(panics)] pub fn fence(order: Ordering);
#[hazard(panics)] pub fn compiler_fence(order: Ordering);
pub fn spin_loop_hint();

macro_rules! atomic {
    ($Atomic:ident $(<$T:ident>)?, $Value:ty, $($fetch:ident)*) => {
        #[cell] pub struct $Atomic$(<$T>)?($Value);
        impl$(<$T>)? $Atomic$(<$T>)? {
            pub fn new(v: $Value) -> Self;
            pub fn into_inner(self) -> $Value;
            pub unsafe fn from_ptr<'a>(ptr: *mut $Value) -> &'a Self;
            #[writes()] pub fn get_mut(&mut self) -> &mut $Value;
            #[reads(self)] pub fn as_ptr(&self) -> *mut $Value;
            #[reads(self)] #[hazard(panics)] pub fn load(&self, order: Ordering) -> $Value;
            #[writes(self)] #[hazard(panics)] pub fn store(&self, val: $Value, order: Ordering);
            #[reads(self)] #[writes(self)] pub fn swap(&self, val: $Value, order: Ordering) -> $Value;
            #[reads(self)] #[writes(self)] pub fn compare_and_swap(&self, current: $Value, new: $Value, order: Ordering) -> $Value;
            #[reads(self)] #[writes(self)] #[hazard(panics)] pub fn compare_exchange(&self, current: $Value, new: $Value, success: Ordering, failure: Ordering) -> Result<$Value, $Value>;
            #[reads(self)] #[writes(self)] #[hazard(panics)] pub fn compare_exchange_weak(&self, current: $Value, new: $Value, success: Ordering, failure: Ordering) -> Result<$Value, $Value>;
            #[reads(self)] #[writes(self)] #[hazard(panics)] pub fn fetch_update<F: FnMut($Value) -> Option<$Value>>(&self, set: Ordering, fetch: Ordering, f: F) -> Result<$Value, $Value>;
            #[reads(self)] #[writes(self)] #[hazard(panics)] pub fn try_update(&self, set: Ordering, fetch: Ordering, f: impl FnMut($Value) -> Option<$Value>) -> Result<$Value, $Value>;
            #[reads(self)] #[writes(self)] #[hazard(panics)] pub fn update(&self, set: Ordering, fetch: Ordering, f: impl FnMut($Value) -> $Value) -> $Value;
            $(#[reads(self)] #[writes(self)] pub fn $fetch(&self, val: $Value, order: Ordering) -> $Value;)*
        }
        impl$(<$T>)? Default for $Atomic$(<$T>)? { fn default() -> Self; }
        impl$(<$T>)? From<$Value> for $Atomic$(<$T>)? { fn from(v: $Value) -> Self; }
        impl$(<$T>)? Debug for $Atomic$(<$T>)? { #[reads(self)] fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
    };
}
macro_rules! integers {
    ($($Atomic:ident $int:ident)*) => {$(
        atomic!($Atomic, $int, fetch_add fetch_sub fetch_and fetch_nand fetch_or fetch_xor fetch_max fetch_min);
    )*};
}
integers!(AtomicU8 u8 AtomicU16 u16 AtomicU32 u32 AtomicU64 u64 AtomicUsize usize);
integers!(AtomicI8 i8 AtomicI16 i16 AtomicI32 i32 AtomicI64 i64 AtomicIsize isize);
atomic!(AtomicBool, bool, fetch_and fetch_nand fetch_or fetch_xor);
atomic!(AtomicPtr<T>, *mut T,);
impl AtomicBool { #[reads(self)] #[writes(self)] pub fn fetch_not(&self, order: Ordering) -> bool; }
pub const ATOMIC_BOOL_INIT: AtomicBool;
pub const ATOMIC_USIZE_INIT: AtomicUsize;
pub const ATOMIC_ISIZE_INIT: AtomicIsize;
