//! Futures.
use crate::marker::PhantomData;
use crate::ops::DerefMut;
use crate::pin::Pin;
use crate::task::{Context, Poll};

#[steps] pub trait Future {
    type Output;
    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output>;
}
impl<F: ?Sized + Future + Unpin> Future for &mut F { type Output = F::Output; fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<F::Output>; }
impl<F: ?Sized + Future + Unpin> Future for Box<F> { type Output = F::Output; fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<F::Output>; }
impl<F: ?Sized + Future, P: DerefMut<Target = F>> Future for Pin<P> { type Output = F::Output; fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<F::Output>; }

pub trait IntoFuture {
    type Output;
    type IntoFuture: Future<Output = Self::Output>;
    fn into_future(self) -> Self::IntoFuture;
}
impl<F: Future> IntoFuture for F { type Output = F::Output; type IntoFuture = F; #[calls()] fn into_future(self) -> F; }

#[derive(Clone, Debug)] pub struct Ready<T>(T);
pub fn ready<T>(t: T) -> Ready<T>;
impl<T> Ready<T> { #[panics] pub fn into_inner(self) -> T; }
impl<T> Future for Ready<T> { type Output = T; #[writes(self)] fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<T>; }

pub struct Pending<T>(PhantomData<T>);
pub fn pending<T>() -> Pending<T>;
impl<T> Future for Pending<T> { type Output = T; #[writes()] fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<T>; }

pub struct PollFn<F>(F);
pub fn poll_fn<T, F: FnMut(&mut Context<'_>) -> Poll<T>>(f: F) -> PollFn<F>;
impl<T, F: FnMut(&mut Context<'_>) -> Poll<T>> Future for PollFn<F> { type Output = T; fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<T>; }
