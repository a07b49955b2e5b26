//! Catching panics, and the global panic hook.
use crate::any::Any;
use crate::fmt::{self, Display, Formatter};
use crate::future::Future;
use crate::ops::{Deref, DerefMut};
use crate::pin::Pin;
use crate::task::{Context, Poll};

pub trait UnwindSafe {}
pub trait RefUnwindSafe {}

#[inert] #[wraps] pub fn catch_unwind<F: FnOnce() -> R + UnwindSafe, R>(f: F) -> crate::thread::Result<R>;
// Whoever catches the panic drops its payload, and is not told its type.
pub fn resume_unwind(payload: Box<dyn Any + Send>) -> ! { drop(payload); panic_any(()) }
#[panics] #[calls()] #[drops(M)] pub fn panic_any<M: 'static + Any + Send>(msg: M) -> !;
#[effect(writes_global)] pub fn set_hook(hook: Box<dyn Fn(&PanicHookInfo<'_>) + Sync + Send + 'static>);
#[effect(writes_global)] pub fn take_hook() -> Box<dyn Fn(&PanicHookInfo<'_>) + Sync + Send + 'static>;

#[derive(Debug, Default)] pub struct AssertUnwindSafe<T>(pub T);
impl<T> Deref for AssertUnwindSafe<T> { type Target = T; fn deref(&self) -> &T; }
impl<T> DerefMut for AssertUnwindSafe<T> { #[writes()] fn deref_mut(&mut self) -> &mut T; }
#[doc(hidden)] impl<R, F: FnOnce() -> R> FnOnce<()> for AssertUnwindSafe<F> { type Output = R; fn call_once(self, args: ()) -> R; }
impl<F: Future> Future for AssertUnwindSafe<F> { type Output = F::Output; fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<F::Output>; }

#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq, PartialOrd, Ord)] pub struct Location<'a>(&'a str);
impl<'a> Location<'a> {
    pub fn caller() -> &'static Location<'static>;
    pub fn file(&self) -> &'a str;
    pub fn line(&self) -> u32;
    pub fn column(&self) -> u32;
}
impl Display for Location<'_> { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }

pub type PanicInfo<'a> = PanicHookInfo<'a>;
#[derive(Debug)] pub struct PanicHookInfo<'a>(&'a Location<'a>);
impl<'a> PanicHookInfo<'a> {
    pub fn payload(&self) -> &(dyn Any + Send);
    pub fn payload_as_str(&self) -> Option<&str>;
    pub fn location(&self) -> Option<&Location<'_>>;
}
impl Display for PanicHookInfo<'_> { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
