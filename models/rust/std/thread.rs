//! Threads and thread-locals.
use crate::any::Any;
use crate::cell::{Cell, RefCell};
use crate::fmt::{self, Debug, Display, Formatter};
use crate::io;
use crate::marker::PhantomData;
use crate::time::Duration;

pub type Result<T> = crate::result::Result<T, Box<dyn Any + Send + 'static>>;

#[effect(thread)] #[spawns] #[hazard(panics)] pub fn spawn<F: FnOnce() -> T + Send + 'static, T: Send + 'static>(f: F) -> JoinHandle<T>;
#[effect(thread)] #[panics] #[hazard(blocks)] pub fn scope<'env, F: for<'scope> FnOnce(&'scope Scope<'scope, 'env>) -> T, T>(f: F) -> T;
#[effect(thread)] #[hazard(no_alloc, blocks)] pub fn sleep(dur: Duration);
#[effect(thread)] #[hazard(no_alloc, blocks)] pub fn sleep_ms(ms: u32);
#[effect(thread)] #[hazard(no_alloc)] pub fn yield_now();
#[effect(thread)] #[hazard(blocks)] pub fn park();
#[effect(thread)] #[hazard(blocks)] pub fn park_timeout(dur: Duration);
#[effect(reads_state)] #[hazard(allocates)] pub fn current() -> Thread;
#[effect(reads_state)] pub fn panicking() -> bool;
#[effect(env)] pub fn available_parallelism() -> io::Result<crate::num::NonZero<usize>>;

#[derive(Debug)] pub struct Builder(String);
impl Builder {
    pub fn new() -> Builder;
    pub fn name(self, name: String) -> Builder;
    pub fn stack_size(self, size: usize) -> Builder;
    #[effect(thread)] #[spawns] #[hazard(panics)] pub fn spawn<F: FnOnce() -> T + Send + 'static, T: Send + 'static>(self, f: F) -> io::Result<JoinHandle<T>>;
    #[effect(thread)] #[spawns] #[hazard(panics)] pub fn spawn_scoped<'scope, 'env, F: FnOnce() -> T + Send + 'scope, T: Send + 'scope>(self, scope: &'scope Scope<'scope, 'env>, f: F) -> io::Result<ScopedJoinHandle<'scope, T>>;
    #[effect(thread)] #[spawns] #[hazard(panics)] pub unsafe fn spawn_unchecked<F: FnOnce() -> T + Send, T: Send>(self, f: F) -> io::Result<JoinHandle<T>>;
}

#[derive(Clone, Debug)] #[frees] pub struct Thread(ThreadId);
impl Thread {
    pub fn id(&self) -> ThreadId;
    pub fn name(&self) -> Option<&str>;
    #[effect(thread)] #[hazard(no_alloc)] pub fn unpark(&self);
}
#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq)] pub struct ThreadId(u64);

#[heap] pub struct JoinHandle<T>(T);
impl<T> JoinHandle<T> {
    #[effect(thread)] #[inert] #[hazard(blocks)] pub fn join(self) -> Result<T>;
    #[effect(reads_state)] pub fn is_finished(&self) -> bool;
    pub fn thread(&self) -> &Thread;
}
impl<T> Debug for JoinHandle<T> { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }

pub struct Scope<'scope, 'env: 'scope>(PhantomData<&'scope &'env ()>);
impl<'scope, 'env> Scope<'scope, 'env> {
    #[effect(thread)] #[spawns] #[hazard(panics)] pub fn spawn<F: FnOnce() -> T + Send + 'scope, T: Send + 'scope>(&'scope self, f: F) -> ScopedJoinHandle<'scope, T>;
}
#[heap] pub struct ScopedJoinHandle<'scope, T>(T, PhantomData<&'scope ()>);
impl<'scope, T> ScopedJoinHandle<'scope, T> {
    #[effect(thread)] #[inert] #[hazard(blocks)] pub fn join(self) -> Result<T>;
    #[effect(reads_state)] pub fn is_finished(&self) -> bool;
    pub fn thread(&self) -> &Thread;
}

#[lazy] #[cell] pub struct LocalKey<T: 'static>(T);
impl<T: 'static> LocalKey<T> {
    #[doc(hidden)] pub fn new<F: FnOnce() -> T>(init: F) -> LocalKey<T>;
    #[reads(self)] #[hazard(panics)] pub fn with<F: FnOnce(&T) -> R, R>(&'static self, f: F) -> R;
    #[reads(self)] pub fn try_with<F: FnOnce(&T) -> R, R>(&'static self, f: F) -> crate::result::Result<R, AccessError>;
}
impl<T: 'static> LocalKey<Cell<T>> {
    #[reads(self)] #[calls()] #[hazard(panics)] pub fn get(&'static self) -> T where T: Copy;
    #[writes(self)] #[drops(T)] #[hazard(panics)] pub fn set(&'static self, value: T);
    #[reads(self)] #[writes(self)] #[hazard(panics)] pub fn take(&'static self) -> T where T: Default;
    #[reads(self)] #[writes(self)] #[hazard(panics)] pub fn replace(&'static self, value: T) -> T;
}
impl<T: 'static> LocalKey<RefCell<T>> {
    #[reads(self)] #[panics] pub fn with_borrow<F: FnOnce(&T) -> R, R>(&'static self, f: F) -> R;
    #[reads(self)] #[writes(self)] #[panics] pub fn with_borrow_mut<F: FnOnce(&mut T) -> R, R>(&'static self, f: F) -> R;
    #[writes(self)] #[drops(T)] #[panics] pub fn set(&'static self, value: T);
    #[reads(self)] #[writes(self)] #[panics] pub fn take(&'static self) -> T where T: Default;
    #[reads(self)] #[writes(self)] #[panics] pub fn replace(&'static self, value: T) -> T;
}
#[derive(Clone, Copy, Debug, PartialEq, Eq)] pub struct AccessError(());
impl Display for AccessError { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl crate::error::Error for AccessError {}
