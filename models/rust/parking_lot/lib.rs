//! `parking_lot`: locks that behave as std's do. Locking only reads; a write through the guard is seen where it happens.
//! Versions: >=0.11, <0.14
use std::fmt::{self, Debug, Display, Formatter};
use std::ops::{Deref, DerefMut};
use std::time::{Duration, Instant};

macro_rules! locks {
    ($($Lock:ident $constructor:ident)*) => {$(
        #[cell] #[derive(Default)] pub struct $Lock<T: ?Sized>(T);
        pub fn $constructor<T>(value: T) -> $Lock<T>;
        impl<T> $Lock<T> {
            pub fn new(value: T) -> $Lock<T>;
            pub fn into_inner(self) -> T;
        }
        impl<T: ?Sized> $Lock<T> {
            #[writes()] pub fn get_mut(&mut self) -> &mut T;
            #[reads(self)] pub fn is_locked(&self) -> bool;
            #[reads(self)] pub fn data_ptr(&self) -> *mut T;
        }
        impl<T> From<T> for $Lock<T> { fn from(value: T) -> Self; }
        impl<T: ?Sized + Debug> Debug for $Lock<T> { #[reads(self)] fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
    )*};
}
locks!(Mutex const_mutex FairMutex const_fair_mutex ReentrantMutex const_reentrant_mutex RwLock const_rwlock);

macro_rules! locking {
    ($($Lock:ident $Guard:ident: $wait:ident $attempt:ident $attempt_for:ident $attempt_until:ident;)*) => {$(
        impl<T: ?Sized> $Lock<T> {
            #[reads(self)] pub fn $wait(&self) -> $Guard<'_, T>;
            #[reads(self)] pub fn $attempt(&self) -> Option<$Guard<'_, T>>;
            #[effect(time)] #[reads(self)] pub fn $attempt_for(&self, timeout: Duration) -> Option<$Guard<'_, T>>;
            #[effect(time)] #[reads(self)] pub fn $attempt_until(&self, timeout: Instant) -> Option<$Guard<'_, T>>;
        }
    )*};
}
locking! {
    Mutex MutexGuard: lock try_lock try_lock_for try_lock_until;
    FairMutex FairMutexGuard: lock try_lock try_lock_for try_lock_until;
    ReentrantMutex ReentrantMutexGuard: lock try_lock try_lock_for try_lock_until;
    RwLock RwLockReadGuard: read try_read try_read_for try_read_until;
    RwLock RwLockReadGuard: read_recursive try_read_recursive try_read_recursive_for try_read_recursive_until;
    RwLock RwLockWriteGuard: write try_write try_write_for try_write_until;
    RwLock RwLockUpgradableReadGuard: upgradable_read try_upgradable_read try_upgradable_read_for try_upgradable_read_until;
}

macro_rules! guards {
    ($($Guard:ident($($mutable:tt)?))*) => {$(
        #[derive(Debug)] pub struct $Guard<'a, T: ?Sized>(&'a $($mutable)? T);
        impl<'a, T: ?Sized> Deref for $Guard<'a, T> { type Target = T; fn deref(&self) -> &T; }
        impl<'a, T: ?Sized + Display> Display for $Guard<'a, T> { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
        impl<'a, T: ?Sized> Drop for $Guard<'a, T> { #[writes()] fn drop(&mut self); }
    )*};
}
guards!(ReentrantMutexGuard() RwLockReadGuard() MappedRwLockReadGuard() RwLockUpgradableReadGuard(mut));
macro_rules! exclusive_guards {
    ($($Guard:ident $Mapped:ident)*) => {$(
        guards!($Guard(mut));
        impl<'a, T: ?Sized> DerefMut for $Guard<'a, T> { #[writes()] fn deref_mut(&mut self) -> &mut T; }
        impl<'a, T: ?Sized> $Guard<'a, T> {
            pub fn map<U: ?Sized, F: FnOnce(&mut T) -> &mut U>(s: Self, f: F) -> $Mapped<'a, U>;
            pub fn try_map<U: ?Sized, F: FnOnce(&mut T) -> Option<&mut U>>(s: Self, f: F) -> Result<$Mapped<'a, U>, Self>;
            pub fn unlock_fair(s: Self);
        }
    )*};
}
exclusive_guards!(MutexGuard MappedMutexGuard MappedMutexGuard MappedMutexGuard);
exclusive_guards!(FairMutexGuard MappedFairMutexGuard MappedFairMutexGuard MappedFairMutexGuard);
exclusive_guards!(RwLockWriteGuard MappedRwLockWriteGuard MappedRwLockWriteGuard MappedRwLockWriteGuard);
impl<'a, T: ?Sized> RwLockReadGuard<'a, T> {
    pub fn map<U: ?Sized, F: FnOnce(&T) -> &U>(s: Self, f: F) -> MappedRwLockReadGuard<'a, U>;
    pub fn try_map<U: ?Sized, F: FnOnce(&T) -> Option<&U>>(s: Self, f: F) -> Result<MappedRwLockReadGuard<'a, U>, Self>;
}
impl<'a, T: ?Sized> RwLockWriteGuard<'a, T> { pub fn downgrade(s: Self) -> RwLockReadGuard<'a, T>; }
impl<'a, T: ?Sized> RwLockUpgradableReadGuard<'a, T> {
    pub fn upgrade(s: Self) -> RwLockWriteGuard<'a, T>;
    pub fn downgrade(s: Self) -> RwLockReadGuard<'a, T>;
}

#[cell] #[derive(Debug, Default)] pub struct Condvar(());
impl Condvar { pub fn new() -> Condvar; }
#[effect(thread)] impl Condvar {
    pub fn notify_one(&self) -> bool;
    pub fn notify_all(&self) -> usize;
    #[hazard(blocks)] pub fn wait<T: ?Sized>(&self, guard: &mut MutexGuard<'_, T>);
    #[hazard(blocks)] pub fn wait_for<T: ?Sized>(&self, guard: &mut MutexGuard<'_, T>, timeout: Duration) -> WaitTimeoutResult;
    #[hazard(blocks)] pub fn wait_until<T: ?Sized>(&self, guard: &mut MutexGuard<'_, T>, timeout: Instant) -> WaitTimeoutResult;
    #[hazard(blocks)] pub fn wait_while<T: ?Sized, F: FnMut(&mut T) -> bool>(&self, guard: &mut MutexGuard<'_, T>, condition: F);
}
#[derive(Clone, Copy, Debug, PartialEq, Eq)] pub struct WaitTimeoutResult(bool);
impl WaitTimeoutResult { pub fn timed_out(self) -> bool; }

#[cell] #[derive(Debug, Default)] pub struct Once(bool);
impl Once {
    pub fn new() -> Once;
    #[once(self)] pub fn call_once<F: FnOnce()>(&self, f: F);
}
