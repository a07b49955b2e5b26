//! `Arc`, locks and write-once cells. Locking only reads: a write through the guard is seen where it happens.
use crate::borrow::{Borrow, Cow};
use crate::error::Error;
use crate::fmt::{self, Debug, Display, Formatter};
use crate::mem::MaybeUninit;
use crate::ops::{Deref, DerefMut};
use crate::pin::Pin;
use crate::time::Duration;

pub mod atomic;
pub mod mpsc;

#[shared] #[derive(Debug, Hash, PartialEq, Eq, PartialOrd, Ord)] pub struct Arc<T: ?Sized>(T);
impl<T> Arc<T> {
    pub fn new(value: T) -> Arc<T>;
    pub fn new_cyclic<F: FnOnce(&Weak<T>) -> T>(data_fn: F) -> Arc<T>;
    pub fn new_uninit() -> Arc<MaybeUninit<T>>;
    pub fn pin(value: T) -> Pin<Arc<T>>;
    pub fn try_unwrap(this: Self) -> Result<T, Self>;
    pub fn into_inner(this: Self) -> Option<T>;
}
impl<T: Clone> Arc<T> {
    pub fn make_mut(this: &mut Self) -> &mut T;
    pub fn unwrap_or_clone(this: Self) -> T;
}
impl<T: ?Sized> Arc<T> {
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
impl Arc<dyn crate::any::Any + Send + Sync> { #[calls()] #[hazard(no_alloc)] pub fn downcast<T: crate::any::Any + Send + Sync>(self) -> Result<Arc<T>, Self>; }
impl<T> Arc<[T]> { pub fn new_uninit_slice(len: usize) -> Arc<[MaybeUninit<T>]>; }
impl<T> Arc<MaybeUninit<T>> { #[hazard(no_alloc)] pub unsafe fn assume_init(self) -> Arc<T>; }
impl<T> Arc<[MaybeUninit<T>]> { #[hazard(no_alloc)] pub unsafe fn assume_init(self) -> Arc<[T]>; }
impl<T: ?Sized> Clone for Arc<T> { #[hazard(no_alloc)] fn clone(&self) -> Self; }
impl<T: ?Sized> Deref for Arc<T> { type Target = T; fn deref(&self) -> &T; }
impl<T: ?Sized> AsRef<T> for Arc<T> { fn as_ref(&self) -> &T; }
impl<T: ?Sized> Borrow<T> for Arc<T> { fn borrow(&self) -> &T; }
impl<T: ?Sized + Display> Display for Arc<T> { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl<T: ?Sized> fmt::Pointer for Arc<T> { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl<T: Default> Default for Arc<T> { fn default() -> Self; }
impl<T> Default for Arc<[T]> { fn default() -> Self; }
impl Default for Arc<str> { fn default() -> Self; }
impl<T> From<T> for Arc<T> { fn from(value: T) -> Self; }
impl<T: ?Sized> From<Box<T>> for Arc<T> { fn from(value: Box<T>) -> Self; }
impl<T> From<Vec<T>> for Arc<[T]> { fn from(value: Vec<T>) -> Self; }
impl<T: Clone> From<&[T]> for Arc<[T]> { fn from(value: &[T]) -> Self; }
impl<T, const N: usize> From<[T; N]> for Arc<[T]> { fn from(value: [T; N]) -> Self; }
impl From<&str> for Arc<str> { fn from(value: &str) -> Self; }
impl From<String> for Arc<str> { fn from(value: String) -> Self; }
impl From<Cow<'_, str>> for Arc<str> { fn from(value: Cow<'_, str>) -> Self; }
impl<T> FromIterator<T> for Arc<[T]> { fn from_iter<I: IntoIterator<Item = T>>(iter: I) -> Self; }

#[shared] pub struct Weak<T: ?Sized>(crate::mem::ManuallyDrop<T>);
impl<T> Weak<T> { #[hazard(no_alloc)] pub fn new() -> Weak<T>; }
impl<T: ?Sized> Weak<T> {
    #[hazard(no_alloc)] pub fn upgrade(&self) -> Option<Arc<T>>;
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

macro_rules! locks {
    ($($Lock:ident)*) => {$(
        #[cell] #[derive(Default)] pub struct $Lock<T: ?Sized>(T);
        impl<T> $Lock<T> {
            pub fn new(value: T) -> $Lock<T>;
            pub fn into_inner(self) -> LockResult<T>;
        }
        impl<T: ?Sized> $Lock<T> {
            #[writes()] pub fn get_mut(&mut self) -> LockResult<&mut T>;
            #[reads(self)] pub fn is_poisoned(&self) -> bool;
            #[writes(self)] pub fn clear_poison(&self);
        }
        impl<T> From<T> for $Lock<T> { fn from(value: T) -> Self; }
        impl<T: ?Sized + Debug> Debug for $Lock<T> { #[reads(self)] fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
    )*};
}
locks!(Mutex RwLock);
impl<T: ?Sized> Mutex<T> {
    #[reads(self)] pub fn lock(&self) -> LockResult<MutexGuard<'_, T>>;
    #[reads(self)] pub fn try_lock(&self) -> TryLockResult<MutexGuard<'_, T>>;
}
impl<T: ?Sized> RwLock<T> {
    #[reads(self)] pub fn read(&self) -> LockResult<RwLockReadGuard<'_, T>>;
    #[reads(self)] pub fn try_read(&self) -> TryLockResult<RwLockReadGuard<'_, T>>;
    #[reads(self)] pub fn write(&self) -> LockResult<RwLockWriteGuard<'_, T>>;
    #[reads(self)] pub fn try_write(&self) -> TryLockResult<RwLockWriteGuard<'_, T>>;
}

#[derive(Debug)] pub struct MutexGuard<'a, T: ?Sized + 'a>(&'a mut T);
#[derive(Debug)] pub struct RwLockReadGuard<'a, T: ?Sized + 'a>(&'a T);
#[derive(Debug)] pub struct RwLockWriteGuard<'a, T: ?Sized + 'a>(&'a mut T);
macro_rules! guards {
    ($($Guard:ident)*) => {$(
        impl<T: ?Sized> Deref for $Guard<'_, T> { type Target = T; fn deref(&self) -> &T; }
        impl<T: ?Sized + Display> Display for $Guard<'_, T> { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
        impl<T: ?Sized> Drop for $Guard<'_, T> { #[writes()] fn drop(&mut self); }
    )*};
}
guards!(MutexGuard RwLockReadGuard RwLockWriteGuard);
impl<T: ?Sized> DerefMut for MutexGuard<'_, T> { #[writes()] fn deref_mut(&mut self) -> &mut T; }
impl<T: ?Sized> DerefMut for RwLockWriteGuard<'_, T> { #[writes()] fn deref_mut(&mut self) -> &mut T; }
impl<'a, T: ?Sized> RwLockWriteGuard<'a, T> { pub fn downgrade(s: Self) -> RwLockReadGuard<'a, T>; }

pub type LockResult<T> = Result<T, PoisonError<T>>;
pub type TryLockResult<Guard> = Result<Guard, TryLockError<Guard>>;
pub struct PoisonError<T>(T);
impl<T> PoisonError<T> {
    pub fn new(data: T) -> PoisonError<T>;
    pub fn into_inner(self) -> T;
    pub fn get_ref(&self) -> &T;
    #[writes()] pub fn get_mut(&mut self) -> &mut T;
}
pub enum TryLockError<T> { Poisoned(PoisonError<T>), WouldBlock }
impl<T> From<PoisonError<T>> for TryLockError<T> { fn from(err: PoisonError<T>) -> Self; }
macro_rules! errors {
    ($($Error:ident)*) => {$(
        impl<T> Debug for $Error<T> { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
        impl<T> Display for $Error<T> { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
        impl<T> Error for $Error<T> {}
    )*};
}
errors!(PoisonError TryLockError);

#[cell] #[derive(Debug, Default)] pub struct Condvar(());
impl Condvar {
    pub fn new() -> Condvar;
    #[effect(thread)] #[hazard(blocks)] pub fn wait<'a, T>(&self, guard: MutexGuard<'a, T>) -> LockResult<MutexGuard<'a, T>>;
    #[effect(thread)] #[hazard(blocks)] pub fn wait_while<'a, T, F: FnMut(&mut T) -> bool>(&self, guard: MutexGuard<'a, T>, condition: F) -> LockResult<MutexGuard<'a, T>>;
    #[effect(thread)] #[hazard(blocks)] pub fn wait_timeout<'a, T>(&self, guard: MutexGuard<'a, T>, dur: Duration) -> LockResult<(MutexGuard<'a, T>, WaitTimeoutResult)>;
    #[effect(thread)] #[hazard(blocks)] pub fn wait_timeout_while<'a, T, F: FnMut(&mut T) -> bool>(&self, guard: MutexGuard<'a, T>, dur: Duration, condition: F) -> LockResult<(MutexGuard<'a, T>, WaitTimeoutResult)>;
    #[effect(thread)] #[hazard(no_alloc)] pub fn notify_one(&self);
    #[effect(thread)] #[hazard(no_alloc)] pub fn notify_all(&self);
}
#[derive(Clone, Copy, Debug, PartialEq, Eq)] pub struct WaitTimeoutResult(bool);
impl WaitTimeoutResult { pub fn timed_out(&self) -> bool; }

#[cell] #[derive(Debug)] pub struct Barrier(usize);
impl Barrier {
    pub fn new(n: usize) -> Barrier;
    #[effect(thread)] #[hazard(blocks)] pub fn wait(&self) -> BarrierWaitResult;
}
#[derive(Debug)] pub struct BarrierWaitResult(bool);
impl BarrierWaitResult { pub fn is_leader(&self) -> bool; }

#[cell] #[derive(Debug)] pub struct Once(bool);
pub const ONCE_INIT: Once;
impl Once {
    pub fn new() -> Once;
    #[writes(self)] #[hazard(panics)] pub fn call_once<F: FnOnce()>(&self, f: F);
    #[writes(self)] pub fn call_once_force<F: FnOnce(&OnceState)>(&self, f: F);
    #[reads(self)] pub fn is_completed(&self) -> bool;
    #[effect(thread)] #[reads(self)] #[hazard(panics, blocks)] pub fn wait(&self);
}
#[derive(Debug)] pub struct OnceState(bool);
impl OnceState { pub fn is_poisoned(&self) -> bool; }

#[cell] pub struct OnceLock<T>(T);
impl<T> OnceLock<T> {
    pub fn new() -> OnceLock<T>;
    #[reads(self)] pub fn get(&self) -> Option<&T>;
    #[writes()] pub fn get_mut(&mut self) -> Option<&mut T>;
    #[effect(thread)] #[reads(self)] #[hazard(blocks)] pub fn wait(&self) -> &T;
    #[writes(self)] pub fn set(&self, value: T) -> Result<(), T>;
    #[once(self)] pub fn get_or_init<F: FnOnce() -> T>(&self, f: F) -> &T;
    pub fn into_inner(self) -> Option<T>;
    pub fn take(&mut self) -> Option<T>;
}
impl<T> Default for OnceLock<T> { fn default() -> Self; }
impl<T> From<T> for OnceLock<T> { fn from(value: T) -> Self; }
impl<T: Clone> Clone for OnceLock<T> { #[reads(self)] fn clone(&self) -> Self; }
impl<T: Debug> Debug for OnceLock<T> { #[reads(self)] fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl<T: PartialEq> PartialEq for OnceLock<T> { #[reads(self, other)] fn eq(&self, other: &Self) -> bool; }
impl<T: Eq> Eq for OnceLock<T> {}

#[lazy] pub struct LazyLock<T, F = fn() -> T>(T, F);
impl<T, F: FnOnce() -> T> LazyLock<T, F> {
    #[drops(F)] pub fn new(f: F) -> LazyLock<T, F>;
    #[calls()] #[once(this)] #[hazard(panics)] pub fn force(this: &LazyLock<T, F>) -> &T;
    #[calls()] #[writes()] #[once(this)] #[hazard(panics)] pub fn force_mut(this: &mut LazyLock<T, F>) -> &mut T;
}
impl<T, F> LazyLock<T, F> { #[reads(this)] pub fn get(this: &LazyLock<T, F>) -> Option<&T>; }
impl<T, F: FnOnce() -> T> Deref for LazyLock<T, F> { type Target = T; #[calls()] #[once(self)] #[hazard(panics)] fn deref(&self) -> &T; }
impl<T, F: FnOnce() -> T> DerefMut for LazyLock<T, F> { #[calls()] #[writes()] #[once(self)] #[hazard(panics)] fn deref_mut(&mut self) -> &mut T; }
impl<T: Default> Default for LazyLock<T> { fn default() -> Self; }
impl<T: Debug, F> Debug for LazyLock<T, F> { #[reads(self)] fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
