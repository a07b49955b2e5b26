//! Polling and waking. Waking runs the executor's code, which cannot be seen from the call.
use crate::sync::Arc;

pub use crate::__ready as ready;

#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq, PartialOrd, Ord)] pub enum Poll<T> { Ready(T), Pending }
impl<T> Poll<T> {
    pub fn map<U, F: FnOnce(T) -> U>(self, f: F) -> Poll<U>;
    pub fn is_ready(&self) -> bool;
    pub fn is_pending(&self) -> bool;
}
impl<T, E> Poll<Result<T, E>> {
    pub fn map_ok<U, F: FnOnce(T) -> U>(self, f: F) -> Poll<Result<U, E>>;
    pub fn map_err<U, F: FnOnce(E) -> U>(self, f: F) -> Poll<Result<T, U>>;
}
impl<T> From<T> for Poll<T> { fn from(t: T) -> Poll<T>; }

#[derive(Debug)] pub struct Context<'a>(&'a Waker);
impl<'a> Context<'a> {
    pub fn from_waker(waker: &'a Waker) -> Self;
    pub fn waker(&self) -> &'a Waker;
}

#[derive(Debug)] pub struct Waker(*const ());
impl Clone for Waker { #[unknown] fn clone(&self) -> Waker; }
impl Drop for Waker { #[unknown] fn drop(&mut self); }
impl Waker {
    #[effect(thread)] #[unknown] pub fn wake(self);
    #[effect(thread)] #[unknown] pub fn wake_by_ref(&self);
    pub fn will_wake(&self, other: &Waker) -> bool;
    pub fn noop() -> &'static Waker;
    pub fn data(&self) -> *const ();
    pub unsafe fn new(data: *const (), vtable: &'static RawWakerVTable) -> Self;
    pub unsafe fn from_raw(waker: RawWaker) -> Waker;
}
pub trait Wake {
    fn wake(self: Arc<Self>);
    fn wake_by_ref(self: &Arc<Self>);
}
impl<W: Wake + Send + Sync + 'static> From<Arc<W>> for Waker { #[calls()] fn from(waker: Arc<W>) -> Waker; }

#[derive(Debug, PartialEq)] pub struct RawWaker(*const ());
impl RawWaker { pub fn new(data: *const (), vtable: &'static RawWakerVTable) -> RawWaker; }
#[derive(Clone, Copy, Debug, PartialEq)] pub struct RawWakerVTable(());
impl RawWakerVTable {
    #[calls()] pub fn new(clone: unsafe fn(*const ()) -> RawWaker, wake: unsafe fn(*const ()), wake_by_ref: unsafe fn(*const ()), drop: unsafe fn(*const ())) -> Self;
}
